//! One run reports every independent error, and none that follows from another.

use crate::{check, passed};

#[test]
fn dependents_of_a_faulty_component_are_checked_but_withheld() {
    let project = check(
        "
        context good end
        context bad constants k n axioms
          @a1 k ∈ Nowhere
          //      ^^^^^^^ E0201
          @a2 n ∈ ℕ
          @a3 k = k
        end
        context blameless extends bad end
        machine m sees bad variables x y invariants
          @i1 x = k
          @i2 y ∈ 0‥n
        events event INITIALISATION then
          @a1 x ≔ ∅
          @a2 y ≔ TRUE
          //      ^^^^ E0202
        end end",
    );
    assert_eq!(passed(&project), ["good"]);
}

#[test]
fn a_faulty_clause_excuses_only_the_names_in_it() {
    check(
        "
        context c constants a b axioms
        //                    ^ E0308
          @a1 a ∈ 1
          //      ^ E0202
        end",
    );
}

#[test]
fn a_missing_component_may_have_declared_anything() {
    let project = check(
        "
        machine m refines gone variables x events
        //                ^^^^ E0302
          event INITIALISATION extends INITIALISATION end
          event e extends e where @g p > k then @a x ≔ p end
          event f refines f with @q q = 1 then @a x ≔ 1 + TRUE end
          //                                              ^^^^ E0202
        end
        machine n refines m variables x events
          event INITIALISATION extends INITIALISATION end
          event e extends e where @h p > 0 end
          event f refines f end
        end",
    );
    assert_eq!(passed(&project), [""; 0]);
}

#[test]
fn a_faulty_abstract_event_leaves_its_refinements_in_peace() {
    check(
        "
        machine m variables x invariants @i x ∈ ℕ events
          event INITIALISATION then @a x :∈ 1 end
          //                                ^ E0202
          event e any p where @g p ∈ TRUE end
          //                         ^^^^ E0202
        end
        machine n refines m events
          event INITIALISATION with @x' x' = 1 end
          event e extends e where @h p = p end
          event f refines e with @p p = 1 end
        end",
    );
}

#[test]
fn a_clause_that_does_not_parse_is_reported_once() {
    let text = "context c constants k axioms @a1 k ∈ ( @a2 k = k @a3 1 = TRUE end";
    let loaded = ebrust_notation::load_text("test.eventb", text);
    let codes: Vec<&str> = loaded.diagnostics.iter().map(|diagnostic| diagnostic.code).collect();
    assert!(matches!(codes[..], [syntax, "E0202"] if syntax < "E0200"), "{codes:?}");
    assert_eq!(passed(&loaded.project), [""; 0]);
}

#[test]
fn a_clause_that_does_not_parse_hides_no_undeclared_name() {
    let text = "context c constants k axioms @a1 k ∈ ( @a2 kk = 1 end
        machine m sees c events event INITIALISATION end event e then @a ≔ @b y ≔ k end end";
    let loaded = ebrust_notation::load_text("test.eventb", text);
    let codes = loaded.diagnostics.iter().map(|diagnostic| diagnostic.code);
    assert_eq!(codes.filter(|&code| code >= "E0200").collect::<Vec<_>>(), ["E0201", "E0201"]);
    assert_eq!(passed(&loaded.project), [""; 0]);
}
