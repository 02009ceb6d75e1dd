//! Which witnesses an event needs, and what they may mention.

use ebrust_kernel::model::Project;

use crate::{check, event};

fn witnesses(project: &Project, name: &str) -> Vec<String> {
    let witnesses = &event(project, "n", name).witnesses;
    witnesses.iter().map(|witness| format!("{}: {}", witness.label, witness.formula)).collect()
}

#[test]
fn a_dropped_variable_needs_one_unless_its_value_is_determined() {
    let project = check(
        "
        machine m variables x invariants @i x ∈ ℕ events
          event INITIALISATION then @a x ≔ 1 end
          event choose then @a x :∈ 1‥3 end
        end
        machine n refines m events
          event INITIALISATION with @x' x' = 1 end
          //                        ^^^ W0409: `x'` needs no witness
          event given refines choose with @x' x' = 2 end
          event absent refines choose end
          //    ^^^^^^ W0408: `absent` has no witness for `x'`
          event slip refines choose with @x x' = 2 end
          //    ^^^^ W0408
          //                             ^^ W0409: `x` needs no witness, so this one is ignored | did
        end
        machine kept refines m variables x events
          event INITIALISATION then @a x ≔ 1 end
          event choose refines choose then @a x ≔ 2 end
        end",
    );
    assert_eq!(witnesses(&project, "INITIALISATION"), [""; 0]);
    assert_eq!(witnesses(&project, "given"), ["x': x' = 2"]);
    assert_eq!(witnesses(&project, "absent"), ["x': ⊤"]);
    assert_eq!(witnesses(&project, "slip"), ["x': ⊤"]);
}

#[test]
fn the_parameters_of_every_merged_event_can_be_witnessed() {
    let project = check(
        "
        machine m events
          event INITIALISATION end
          event a any p both kept where @g p + both + kept ∈ ℕ end
          event b any q both where @g q + both ∈ ℕ end
        end
        machine n refines m events
          event INITIALISATION end
          event ab refines a b any kept where @g kept ∈ ℕ
          with @q q = kept @p p = 1 @both both = 2 end
        end",
    );
    assert_eq!(witnesses(&project, "ab"), ["q: q = kept", "p: p = 1", "both: both = 2"]);
}

#[test]
fn a_witness_mentions_no_other_abstract_unknown() {
    check(
        "
        machine m variables x y invariants @i x + y ∈ ℕ events
          event INITIALISATION then @a x, y :∣ x' = y' end
          event e any p q where @g p > q end
        end
        machine n refines m variables z invariants @i z ∈ ℕ events
          event INITIALISATION with
            @x' x' = z' + z
            //            ^ E0211
            @y' y' = x'
            //       ^^ E0212
          then @a z ≔ 0 end
          event e refines e with
            @p p = x + z + z'
            @q q = p
            //     ^ E0201
            @p p = TRUE
          //^^ E0309
            //     ^^^^ E0202
          end
        end",
    );
}
