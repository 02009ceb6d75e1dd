//! Variables that disappear, and events that refine, extend or merge others.

use ebrust_kernel::model::Project;

use crate::event;

/// Checks refinements of this machine.
#[track_caller]
fn check(refinements: &str) -> Project {
    let abstraction = "machine m variables x invariants @i x ∈ ℕ events
          event INITIALISATION then @a x ≔ 0 end
          event step any p where @g p > x then @a x ≔ p end
        end";
    crate::check(&format!("{abstraction}\n{refinements}"))
}

#[test]
fn a_dropped_variable_is_for_invariants_guard_theorems_and_witnesses() {
    check(
        "
        machine n refines m variables y invariants @glue y = x
        variant x
        //      ^ E0210: `x` disappeared after `m`, so a variant cannot use it
        events
          event INITIALISATION then @a y ≔ 0 end
          event step refines step where theorem @t x = y with @p p = x + 1 end
          convergent event guard where @g x > 0 end
          //                              ^ E0210: `x` disappeared after `m`, so a guard cannot
          event read then @a y ≔ x end
          //                     ^ E0210
          event write then @a x ≔ y end
          //                  ^ E0210
        end",
    );
}

#[test]
fn a_variable_that_is_gone_stays_gone() {
    check(
        "
        machine n refines m events
          event INITIALISATION end
          event step refines step any p where @g p ∈ ℕ end
        end
        machine o refines n invariants @i x > 0 events
        //                                ^ E0210
          event INITIALISATION end
          event step extends step any x where @h x ∈ ℕ end
          //                          ^ E0306: `x` is already a variable of `m`
        end
        machine back refines n variables x events
        //                               ^ E0307
          event INITIALISATION then @a x ≔ 0 end
          event step extends step end
        end",
    );
}

#[test]
fn inherited_parts_come_first() {
    let project = check(
        "
        machine n refines m variables x y invariants @i y ∈ ℕ events
          event INITIALISATION extends INITIALISATION then @b y ≔ 0 end
          event step extends step any q where @h q = p then @b y ≔ q end
        end",
    );
    let step = event(&project, "n", "step");
    assert_eq!(step.parameters.iter().map(|p| &*p.name).collect::<Vec<_>>(), ["p", "q"]);
    assert_eq!(step.guards.iter().map(|g| &*g.label).collect::<Vec<_>>(), ["g", "h"]);
    assert_eq!(step.actions.iter().map(|a| &*a.label).collect::<Vec<_>>(), ["a", "b"]);
    assert_eq!(event(&project, "n", "INITIALISATION").refines, ["INITIALISATION".into()]);
}

#[test]
fn what_is_inherited_is_not_repeated() {
    check(
        "
        machine n refines m variables x events
          event INITIALISATION extends INITIALISATION then @b x ≔ 1 end
          //                                                  ^ E0409
          event step extends step where @g p > 1 end
          //                            ^^ E0405: the label `g` is already inherited
          event again extends step any p end
          //                           ^ E0306: `p` is already a parameter
        end",
    );
}

#[test]
fn inherited_clauses_use_no_dropped_variable() {
    check(
        "
        machine n refines m events
          event INITIALISATION end
          event step extends step end
          //                 ^^^^ E0404: the inherited guard `g` uses `x`
          //                 ^^^^ E0404: the inherited action `a` uses `x`
        end",
    );
}

#[test]
fn an_abstract_parameter_keeps_its_type_and_its_role() {
    check(
        "
        machine n refines m variables x events
          event INITIALISATION extends INITIALISATION end
          event step refines step any p where @g p ∈ BOOL end
          //                          ^ E0407: `p` has type BOOL here but ℤ in the abstract `step`
        end
        machine o refines m variables x p invariants @i p ∈ ℕ events
          event INITIALISATION extends INITIALISATION then @b p ≔ 0 end
          event step refines step with @p p = 1 end
          //                 ^^^^ E0306: `p` is both a parameter of the abstract `step` and a var
        end",
    );
}

#[test]
fn the_refined_event_must_exist() {
    check(
        "
        machine n refines m variables x events
          event INITIALISATION extends INITIALISATION end
          event a refines stop end
          //              ^^^^ E0401: `m` has no event `stop` | did you mean `step`?
          event b refines INITIALISATION end
          //              ^^^^^^^^^^^^^^ E0402
        end
        machine alone events
          event INITIALISATION extends INITIALISATION end
          event a refines step end
          //              ^^^^ E0401
        end",
    );
}

#[test]
fn an_abstract_event_that_nothing_refines() {
    let project = check(
        "
        machine n refines m variables x events
        //                ^ W0401: nothing refines the abstract event `step`
          event INITIALISATION extends INITIALISATION end
        end
        machine o refines m variables x events
          event INITIALISATION extends INITIALISATION end
          event step end
          //    ^^^^ W0402: `step` does not refine its namesake in `m`
        end",
    );
    assert!(project.machine("n").is_some());
}

#[test]
fn merged_events_agree() {
    crate::check(
        "
        machine m variables x invariants @i x ∈ ℕ events
          event INITIALISATION then @a x ≔ 0 end
          event a any p where @g p ∈ ℕ then @a x ≔ 1 end
          event b any p where @g p ∈ BOOL then @a x ≔ 1 end
          event c then @a x ≔ 2 end
          event d end
          event e end
        end
        machine n refines m variables x events
          event INITIALISATION extends INITIALISATION end
          event ab refines a b with @p p = p end
          //                 ^ E0407: `p` has type ℤ in `a` but BOOL in `b`
          event ac refines a c with @p p = 1 end
          //                 ^ E0406: `a` and `c` cannot be merged
          event cd refines c d end
          //                 ^ E0406
          event dc refines d c end
          //                 ^ E0406
          event both extends d e end
          //    ^^^^ E0403: `both` must extend one abstract event, not 2
          event de refines d e end
        end",
    );
}

#[test]
fn an_abstract_event_that_is_switched_off_needs_no_refinement() {
    crate::check(
        "
        machine m events event INITIALISATION end event off where @g ⊥ end end
        machine n refines m events event INITIALISATION end end",
    );
}

#[test]
fn initialisation_refines_only_its_namesake() {
    let project = check(
        "
        machine n refines m variables x events
          event INITIALISATION refines step then @a x ≔ 0 end
          //                           ^^^^ W0403
          event step extends step end
        end",
    );
    assert_eq!(event(&project, "n", "INITIALISATION").refines, ["INITIALISATION".into()]);
}

#[test]
fn an_inherited_theorem_that_reads_a_lost_variable_is_a_warning() {
    let project = crate::check(
        "
        machine m variables v w invariants @i v ∈ ℕ ∧ w ∈ ℕ events
          event INITIALISATION then @a v, w ≔ 0, 0 end
          event e where theorem @t v ≥ 0 theorem @kept w ≥ 0 end
        end
        machine n refines m variables w events
          event INITIALISATION then @a w ≔ 0 end
          event e extends e end
          //              ^ W0410: the inherited theorem `t` uses `v`, which has disappeared
        end
        machine o refines n variables w events
          event INITIALISATION then @a w ≔ 0 end
          event e extends e end
          //              ^ W0410: the inherited theorem `t` uses `v`
        end",
    );
    assert_eq!(crate::passed(&project), ["m", "n", "o"]);
}
