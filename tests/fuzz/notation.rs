//! Models, formulas and hints.

use ebrust_notation::{Spelling, format, hints, load_text, term};

use crate::{fuzz, lines, shipped, sound, sound_in};

const FORMULAS: &str = "\
    x ∈ ℕ ∧ (∀y·y ∈ 0‥x ⇒ (∃z·z ∗ z ≤ y ∨ ¬(z mod 2 = y ÷ 3 ^ 2)))
    x : NAT & (!y.y : 0..x => (#z.z * z <= y or not(z mod 2 = y / 3))) & f : NAT +-> BOOL
    f ∈ ℕ ⇸ ℤ ∧ ({1} ⩤ f) <+ {1 ↦ −2} = (f ; succ) ▷ ran(f∼) ∧ f[{1, 2}] ⊂ dom(f ⊗ f)
    (λa ↦ b·a ∈ ℤ ∧ b ∈ BOOL ∣ bool(a > 0))(1 ↦ TRUE) = FALSE ⇔ ⊤
    (⋃s·s ∈ ℙ1(1‥3) ∣ s) ∩ (⋂{t} ∣ t ∈ ℕ1) = {n·n > 0 ∣ n + 1} ∖ {m ∣ m < min({4})}
    partition(s, {1}, ∅ ⦂ ℙ(ℤ)) ∧ finite(s) ∧ card(union({s})) ≥ max(s) ∧ (prj1 ∘ id)(1 ↦ 2) = x'
    (%a.a : INT | a - 1) : INT >->> INT & {1 |-> 2} <<| {} = {} oftype POW(INT ** INT ** BOOL)";

const CONTEXT: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<~contextFile ~configuration="org.eventb.core.fwd" version="3">
<~carrierSet name="a" ~identifier="S" ~comment="one&#10;two"/>
<~constant name="b" ~identifier="k"/>
<~axiom name="c" ~label="axm1" ~predicate="k ∈ S → ℕ"/>
<~axiom name="d" ~label="thm 1" ~predicate="∀s·k(s) &gt; −1" ~theorem="true"/>
<de.prob.units.unit name="e"><!-- a plug-in's --></de.prob.units.unit>
</~contextFile>"#;

const MACHINE: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<~machineFile version="5">
<~event ~convergence="0" ~extended="false" ~label="INITIALISATION">
<~action ~label="a" ~assignment="x :∣ x' ∈ ℕ"/>
</~event>
<~variable ~identifier="x"/>
<~invariant ~label="i" ~predicate="x ∈ ℕ"/>
<~variant ~expression="card({y ∣ y ∈ 0‥x ∧ y &lt; 9} ∪&#10;{1, 2, 3}) − x"/>
<~event ~convergence="1" ~label="go on">
<~parameter ~identifier="p"/>
<~guard ~label="g" ~predicate="p ∈ ℕ ∧ (∀q·q &gt; p ⇒ (λr·r ∈ ℤ ∣ r + x)(q) &gt; 0)"/>
<~action ~label="a" ~assignment="x ≔ x + p"/>
</~event>
</~machineFile>"#;

const CAMILLEX: &str = r#""A // context" context c set S "why" cst k : ℕ = 3 thm @a b: "k > 0" theorem
end machine m sees c
var n : ℕ = k
events
  up ordinary when "so" @g: n < 9 then @a: n ≔ n + 1 end"#;

const PASTED: &str = "MACHINE\n\tm \t›one\n\t \ttwo\nVARIABLES\n⚬\tn\t ›\nINVARIANTS
⚬\ti:\tn ∈ ℕ ∧\n \tn < 9 not theorem ›\nEVENTS\n⚬\tINITIALISATION:\t not extended ordinary ›
\tTHEN\n\t⚬\ta:\tn ≔ 0 ›\n\tEND\nEND\nMACHINE\nr\nREFINES\nm\nVARIABLES\nn // é\nEVENTS
INITIALISATION   ≙\nextended\nSTATUS\nordinary\nBEGIN\na   :   n ≔ 0\nEND\nEND";

fn models() -> Vec<String> {
    vec![
        shipped(&["cash-machine/c0.eventb", "cash-machine/m0.eventb", "cash-machine/m1.eventb"]),
        shipped(&["platforms/layout.eventb", "platforms/station.eventb"]),
        shipped(&["lanes/c0.eventb", "lanes/negotiation.eventb", "lanes/timed.eventb"]),
        CAMILLEX.into(),
        PASTED.into(),
    ]
}

/// Whatever passes the static checks must have obligations that can be printed.
fn loads(file: &str, text: &str) -> bool {
    let loaded = load_text(file, text);
    for obligation in ebrust_pog::obligations(&loaded.project) {
        assert!(!obligation.sequent.goal.to_string().is_empty());
    }
    sound(&loaded.diagnostics, &loaded.sources)
}

#[test]
fn text() {
    fuzz("text", 100, models(), |_, text| loads("m.eventb", text));
}

#[test]
fn rodin_files() {
    let samples = [CONTEXT, MACHINE].map(|xml| xml.replace('~', "org.eventb.core."));
    fuzz("xml", 400, samples.into(), |index, xml| loads(["c.buc", "m.bum"][index], xml));
}

#[test]
fn formulas() {
    fuzz("formula", 600, lines(FORMULAS), |_, text| match term(text, &[]) {
        Ok(read) => {
            // Printing may add brackets, and so pass the limit on depth.
            let again = term(&format!("{read:#}"), &read.free_names());
            assert!(again.as_ref().map_or(text.len() > 300, |again| *again == read), "{again:?}");
            true
        }
        Err(errors) => sound_in(&errors, text),
    });
}

#[test]
fn hints() {
    let others = "proof \"m/se \\\"perdre/inv1/INV\" m/*/GRD\n  witness x, y ≔ 1, {2}\n  time 2.5\n  \
                  case x > 0 // why\n    use only @\"my label\" @m0/inv1\n";
    let samples = vec![shipped(&["safety-logic/proofs.hints"]), others.into()];
    fuzz("hints", 400, samples, |_, text| sound_in(&hints::parse(text, 0).diagnostics, text));
}

#[test]
fn liveness() {
    let model =
        ebrust_notation::load_text("m.eventb", &shipped(&["alternating-bit/protocol.eventb"]));
    let samples = vec![shipped(&["alternating-bit/protocol.liveness"])];
    fuzz("liveness", 300, samples, move |_, text| {
        let read = ebrust_notation::liveness::parse(&model, text, 0);
        read.all.iter().for_each(|own| drop(ebrust_pog::premises(&model.project, own)));
        sound_in(&read.diagnostics, text)
    });
}

#[test]
fn formatting() {
    let axioms = FORMULAS.lines().zip(0..).map(|(text, n)| format!("@a{n} /* a */ {text} // b\n"));
    let dense = format!("CONTEXT c AXIOMS {} END", axioms.collect::<String>());
    let samples = [models()[..2].to_vec(), vec![dense, CAMILLEX.into(), PASTED.into()]].concat();
    fuzz("format", 100, samples, |_, text| {
        let spelling = [None, Some(Spelling::Unicode), Some(Spelling::Ascii)][text.len() % 3];
        match format(text, spelling) {
            Ok(tidy) => {
                assert_eq!(format(&tidy, spelling).as_ref(), Ok(&tidy));
                true
            }
            Err(errors) => sound_in(&errors, text),
        }
    });
}
