//! Guards and actions, and INITIALISATION.

use ebrust_kernel::model::{Assignment, Event};
use ebrust_kernel::{Decl, Term, Type};

use crate::{check, event};

/// The label and targets of each action.
fn actions(event: &Event) -> Vec<String> {
    let names = |a: &Assignment| a.targets().iter().map(|x| &*x.name).collect::<Vec<_>>().join(",");
    event.actions.iter().map(|a| format!("{} {}", a.label, names(&a.assignment))).collect()
}

#[test]
fn a_value_takes_its_type_from_the_variable() {
    let project = check(
        "
        machine m variables f invariants @i f ∈ ℕ ⇸ ℙ(ℕ) events
          event INITIALISATION then @a f ≔ ∅ end
          event e then @a f(1) ≔ ∅ end
        end",
    );
    let f = [Decl::new("f", Type::relation(Type::Int, Type::set(Type::Int)))];
    let overridden = ebrust_notation::term("f <+ {1 ↦ ∅}", &f).unwrap();
    let expected = Assignment::Equal(f.to_vec(), vec![overridden]);
    assert_eq!(event(&project, "m", "e").actions[0].assignment, expected);
}

#[test]
fn faulty_actions() {
    check(
        "
        context c constants k axioms @a k ∈ ℕ end
        machine m sees c variables count invariants @i count ∈ ℕ events
          event INITIALISATION then @a count ≔ 0 end
          event constant then @a k ≔ 1 end
          //                     ^ E0408: `k` cannot be assigned: it is a constant of `c`
          event parameter any p where @g p ∈ ℕ then @a p :∣ p' = 1 end
          //                                           ^ E0408
          event slip then @a cuont ≔ ∅ end
          //                 ^^^^^ E0201: `cuont` is not declared | did you mean `count`?
          event twice then @a count ≔ 1 @b count :∈ ℕ end
          //                               ^^^^^ E0409
          event twice_in_one then @a count, count ≔ 1, 2 end
          //                                ^^^^^ E0409
          event member then @a count :∈ BOOL end
          //                            ^^^^ E0202: expected ℙ(ℤ), found ℙ(BOOL)
          event update then @a count(1) ≔ 2 end
          //                   ^^^^^ E0202: expected a relation, found ℤ
        end",
    );
}

#[test]
fn after_values_belong_to_the_targets_of_such_that() {
    check(
        "
        machine m variables x y invariants
          @i1 x ∈ ℕ ∧ y ∈ ℕ
          @i2 x' > 0
          //  ^^ E0212
        events
          event INITIALISATION then @a x, y :∣ x' = y' end
          event other then @a x :∣ x' = y' end
          //                            ^^ E0212: `y'` cannot be used here: this action does not
          event equal then @a x ≔ x' end
          //                      ^^ E0212
          event guard where @g x' > 0 end
          //                   ^^ E0212
        end",
    );
}

#[test]
fn initialisation_reads_no_variable() {
    check(
        "
        machine m variables x y z f invariants @i x + y + z ∈ ℕ ∧ f ∈ ℕ ⇸ ℕ events
          event INITIALISATION then
            @a x ≔ 0
            @b y ≔ x
            //     ^ E0211: `x` has no value before INITIALISATION
            @c z :∣ z > 0
            //      ^ E0211
            @d f(0) ≔ 0
            // ^ E0211
          end
        end",
    );
}

#[test]
fn initialisation_is_unconditional() {
    check(
        "
        machine m events event INITIALISATION where @g 1 = 2 end end
        //                                          ^^ E0410
        machine n events event INITIALISATION any p where @g p = 2 end end
        //                                        ^ E0410",
    );
}

#[test]
fn a_variable_never_initialised_starts_with_any_value() {
    let project = check(
        "
        machine m variables x y invariants @i x + y ∈ ℕ events
          event INITIALISATION then @a x ≔ 0 end
          //    ^^^^^^^^^^^^^^ W0407: `y` is not initialised
        end
        machine n refines m variables x y z invariants @i z ∈ ℕ events
          event INITIALISATION extends INITIALISATION end
          //    ^^^^^^^^^^^^^^ W0407: `z` is not initialised
        end",
    );
    let repair = Assignment::SuchThat(vec![Decl::new("y", Type::Int)], Term::truth(true));
    assert_eq!(event(&project, "m", "INITIALISATION").actions[1].assignment, repair);
    assert_eq!(actions(event(&project, "n", "INITIALISATION")), ["a x", "GEN y", "GEN1 z"]);
}

#[test]
fn a_missing_initialisation_is_supplied() {
    let project = check(
        "
        machine m variables x y invariants @i x + y ∈ ℕ events event Initialization end end
        //      ^ W0304: `m` has no INITIALISATION | rename `Initialization`",
    );
    assert_eq!(actions(event(&project, "m", "INITIALISATION")), ["GEN x,y"]);
}

#[test]
fn an_implication_straight_under_exists_is_a_warning_in_any_formula() {
    crate::check(
        "
        machine m variables b invariants
          @i b ∈ BOOL ∧ (∀x·∃y·y > x ⇒ y > 0)
          //                   ^^^^^^^^^^^^^ W0201
          @bound ∃x·∀y·y ∈ ℕ ⇒ x ≤ y
          @deeper ∃x·x > 0 ∧ (x > 1 ⇒ x > 2)
          @outside (∃x·x > 0) ⇒ b = TRUE
          @equivalence ∃x·x > 0 ⇔ x > 1
        events
          event INITIALISATION then @a b ≔ bool(∃y·(y > 1 ⇒ y > 0)) end
          //                                        ^^^^^^^^^^^^^ W0201
        end",
    );
}
