//! How components refer to each other, and the names and labels in them.

use crate::{check, passed};

#[test]
fn components_come_after_those_they_depend_on() {
    let project = check(
        "
        machine m1 refines m0 sees d events event INITIALISATION end end
        context d extends b c end
        machine m0 sees c events event INITIALISATION end end
        context c extends a end
        context b extends a end
        context a sets S end",
    );
    assert_eq!(passed(&project), ["a", "c", "b", "d", "m0", "m1"]);
    let contexts = &project.machine("m1").unwrap().contexts;
    assert_eq!(contexts.iter().map(|c| &*c.name).collect::<Vec<_>>(), ["a", "b", "c", "d"]);
}

#[test]
fn a_component_is_not_offered_its_own_name() {
    check(
        "
        machine base1 refines base0 events event INITIALISATION end end
        //                    ^^^^^ E0302: there is no machine `base0` | did you mean `base2`?
        machine base2 events event INITIALISATION end end",
    );
}

#[test]
fn faulty_references() {
    let project = check(
        "
        context base end
        context c extends bass end
        //                ^^^^ E0302: there is no context `bass` | did you mean `base`?
        machine m events event INITIALISATION end end
        machine n sees m events event INITIALISATION end end
        //             ^ E0303: `m` is a machine, not a context
        machine o refines base events event INITIALISATION end end
        //                ^^^^ E0303: `base` is a context, not a machine
        machine p refines m n events event INITIALISATION end end
        //                  ^ E0305
        context twice extends base base end
        //                         ^^^^ W0301",
    );
    assert_eq!(passed(&project), ["base", "twice", "m"]);
}

#[test]
fn neither_of_two_namesakes_is_used() {
    let project = check(
        "
        context c end
        context c constants k axioms @a k = 1 end
        //      ^ E0301
        context d extends c axioms @a k = 1 end",
    );
    assert_eq!(passed(&project), [""; 0]);
}

#[test]
fn a_cycle_is_reported_once() {
    let project = check(
        "
        context a extends b constants k axioms @a k = 1 end
        context b extends a axioms @a k = 1 end
        //                ^ E0304: `a` depends on itself: a → b → a
        context above extends b end
        machine m refines m events event INITIALISATION end end
        //                ^ E0304",
    );
    assert_eq!(passed(&project), [""; 0]);
}

#[test]
fn contexts_that_meet_share_no_name() {
    check(
        "
        context a sets S end
        context b constants S axioms @a S = 1 end
        context c extends a b axioms @a S = TRUE end
        //                  ^ E0306: `S` is both a carrier set of `a` and a constant of `b`
        context d extends a b c end
        //                  ^ E0306
        context e extends c a end",
    );
}

#[test]
fn a_name_is_declared_once() {
    check(
        "
        context c sets S constants k k axioms @a k ∈ S end
        //                           ^ E0306: `k` is already a constant of `c`
        context d sets T end
        machine m sees d variables T x invariants @i T ∈ ℕ ∧ x ∈ ℕ
        //                         ^ E0306: `T` is already a carrier set of `d`
        events
          event INITIALISATION then @a x, T ≔ 0, 0 end
          event e any x where @g x = TRUE end
          //          ^ E0306: `x` is already a variable of `m`
        end",
    );
}

#[test]
fn a_variable_clashes_with_a_context_seen_later() {
    check(
        "
        machine m variables x invariants @i x ∈ ℕ events event INITIALISATION then @a x ≔ 0 end end
        context c constants x axioms @a x ∈ ℕ end
        machine n refines m sees c events event INITIALISATION end end
        //                ^ E0306: `x` is both a constant of `c` and a variable of `m`",
    );
}

#[test]
fn every_name_needs_a_type() {
    check(
        "
        context c constants k end
        //                  ^ E0308: the constant `k` has no type | add an axiom
        machine m sees c variables x events
        //                         ^ E0308: the variable `x` has no type | add an invariant
          event INITIALISATION then @a x ≔ k end
          event e any p then @a x ≔ p end
          //          ^ E0308: the parameter `p` has no type | add a guard
        end",
    );
}

#[test]
fn labels_differ() {
    check(
        "
        machine m variables x invariants
          @i x ∈ ℕ
          @i x > 0
        //^^ E0309: the label `i` is already in use
        events
          event INITIALISATION then @i x ≔ 1 end
          event e where @l x > 0 then @l x ≔ 1 end
          //                          ^^ E0309
          event e end
          //    ^ E0309
        end",
    );
}

#[test]
fn an_unseen_context_of_the_abstraction_stays_in_scope() {
    let project = check(
        "
        context a sets S end
        context b extends a end
        context other end
        machine m sees b events event INITIALISATION end end
        machine n refines m sees other events event INITIALISATION end end
        //                ^ W0302: `m` sees `b`, but this machine does not",
    );
    let contexts = &project.machine("n").unwrap().contexts;
    assert_eq!(contexts.iter().map(|c| &*c.name).collect::<Vec<_>>(), ["other", "a", "b"]);
}
