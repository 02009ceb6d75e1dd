# Writes a project for bench/scale to `folder`: `chains` chains of `levels` machines.
#
# Each machine replaces all the `variables` of the one above, which are counters and sets in turn.
# Each variable has `invariants` invariants, a gluing invariant, and `events` events that change it.
BEGIN {
    print "context c sets ITEM constants room axioms @room room ∈ ℕ1 end" >(folder "/c.eventb")
    for (chain = 1; chain <= chains; chain++)
        for (level = 1; level <= levels; level++) machine()
}

function put(line) { print line >file }

function name(k, at) { return "v" chain "_" at "_" k }

function machine(    k, j) {
    file = folder "/m" chain "_" level ".eventb"
    put("machine m" chain "_" level (level > 1 ? " refines m" chain "_" (level - 1) : "") " sees c")
    put("variables")
    for (k = 1; k <= variables; k++) put("  " name(k, level))
    put("invariants")
    for (k = 1; k <= variables; k++) {
        put("  @type" k " " name(k, level) (k % 2 ? " ∈ ℕ" : " ⊆ ℕ × ITEM"))
        if (level > 1) put("  @glue" k " " name(k, level) " = " name(k, level - 1))
        for (j = 2; j <= invariants; j++) put("  @bound" k "_" j " " bound(k, j))
    }
    put("events\n  event INITIALISATION then")
    for (k = 1; k <= variables; k++) put("    @a" k " " name(k, level) " ≔ " (k % 2 ? "0" : "∅"))
    put("  end")
    for (k = 1; k <= variables; k++)
        for (j = 1; j <= events; j++) event(k, j)
    put("end")
    close(file)
}

function bound(k, j) {
    if (k % 2) return name(k, level) " ≤ room + " j
    return "dom(" name(k, level) ") ⊆ 0‥room + " j
}

function event(k, j,    v) {
    v = name(k, level)
    put("  event e" k "_" j (level > 1 ? " refines e" k "_" j : ""))
    if (k % 2) put("  where @fits " v " + " j " ≤ room then @a " v " ≔ " v " + " j " end")
    else put("  any i where @new " j " ↦ i ∉ " v " @fits " j " ≤ room then @a " v " ≔ " v " ∪ {" j " ↦ i} end")
}
