//! The types within one formula.

use ebrust_kernel::{Decl, Type, infer};
use ebrust_notation::{parse_formula, term};
use rstest::rstest;

use crate::check;

#[rstest]
#[case::from_a_later_conjunct("x = y ∧ y ∈ ℕ", "x: ℤ, y: ℤ")]
#[case::application("f(1) = TRUE", "f: ℙ(ℤ × BOOL)")]
#[case::composition("r ; s ⊆ ℕ × BOOL ∧ ran(r) = {∅ ∪ ℕ}", "r: ℙ(ℤ × ℙ(ℤ)), s: ℙ(ℙ(ℤ) × BOOL)")]
#[case::projection("prj1(3 ↦ TRUE) = x", "x: ℤ")]
#[case::each_empty_set_has_its_own_type("a = ∅ ∧ b = ∅ ∧ 1 ∈ a ∧ TRUE ∈ b", "a: ℙ(ℤ), b: ℙ(BOOL)")]
#[case::lambda("f = (λx·x ∈ ℕ ∣ bool(x > 0))", "f: ℙ(ℤ × BOOL)")]
#[case::union("s = (⋃x·x ∈ ℕ ∣ {x})", "s: ℙ(ℤ)")]
#[case::bound_name_hides_a_free_one("x = TRUE ∧ (∀x·x > 0) ∧ y = x", "x: BOOL, y: BOOL")]
#[case::annotation_names_a_carrier_set("s = (∅ ⦂ ℙ(S × ℤ))", "s: ℙ(S × ℤ)")]
#[case::carrier_set_used_before_its_annotation("x ∈ S ∧ (∀y⦂S·y = y)", "x: S, S: ℙ(S)")]
fn free_names_get_types(#[case] text: &str, #[case] expected: &str) {
    let names = term(text, &[]).unwrap().free_names();
    let shown: Vec<String> = names.iter().map(|x| format!("{}: {}", x.name, x.ty)).collect();
    assert_eq!(shown.join(", "), expected);
}

#[rstest]
#[case::undetermined("x = y", &["E0203"])]
#[case::two_undetermined("x = x ∧ y = y", &["E0203", "E0203"])]
#[case::generic_operator("∅ = ∅", &["E0203"])]
#[case::unused_bound_name("∀x, y·x > 0", &["E0203"])]
#[case::own_member("x ∈ x", &["E0204"])]
#[case::own_member_at_a_remove("x ∈ y ∧ y ↦ 1 ∈ x", &["E0204"])]
#[case::independent_errors("1 = TRUE ∧ 2 ∈ 3", &["E0202", "E0202"])]
#[case::no_error_follows_from_another("card(1 + TRUE) = x", &["E0202"])]
#[case::carrier_sets_differ("(∅ ⦂ ℙ(S)) = (∅ ⦂ ℙ(T))", &["E0202"])]
#[case::union_of_numbers("(⋃x·x > 0 ∣ x) = ∅", &["E0202"])]
#[case::naturals_are_no_type("(∅ ⦂ ℙ(ℕ)) = ∅", &["E0206"])]
#[case::bound_name_is_no_type("∀S·S ⊆ ℤ ⇒ (∅ ⦂ ℙ(S)) = ∅", &["E0206"])]
fn ill_typed(#[case] text: &str, #[case] expected: &[&str]) {
    let codes: Vec<&str> = term(text, &[]).unwrap_err().iter().map(|error| error.code).collect();
    assert_eq!(codes, expected);
}

#[test]
fn scope_gives_types() {
    let scope = [Decl::new("x", Type::Bool)];
    assert_eq!(*term("{x}", &scope).unwrap().ty(), Type::set(Type::Bool));
    assert_eq!(term("x + 1", &scope).unwrap_err()[0].message, "expected ℤ, found BOOL");
}

#[test]
fn a_closed_formula_infers_no_name() {
    let scope = [Decl::new("count", Type::Int)];
    let closed = |text| infer::closed(&parse_formula(text, 0).unwrap(), &scope);
    assert_eq!(closed("∃n·n > count"), term("∃n·n > count", &scope));
    let [error] = &closed("cuont > 0 ∧ cuont < 9").unwrap_err()[..] else { panic!("one error") };
    assert_eq!((error.code, error.help.as_deref()), ("E0201", Some("did you mean `count`?")));
}

#[test]
fn common_slips_get_their_fix() {
    check(
        "
        context c constants r axioms
          @a1 r ⊆ ℕ ↔ ℕ
          @a2 dom(r) = ℕ
          //      ^ E0202: expected a relation, found ℙ(ℙ(ℤ × ℤ)) | this is a set of sets
          @a3 1 → {2} ∈ ℕ × ℙ(ℕ)
          //  ^ E0202: expected a set, found ℤ | `→` makes a set of functions
        end",
    );
}

#[test]
fn bound_names_point_at_their_own_binders() {
    let [a, b, other] = ["∀x,y·∃z·x − y = z", "∀y,z·∃x·y − z = x", "∀y,x·∃z·x − y = z"];
    assert_eq!(term(a, &[]), term(b, &[]));
    assert_ne!(term(a, &[]), term(other, &[]));
}

#[rstest]
#[case::doubling_forwards(|i| format!("x{} = x{i} ↦ x{i}", i + 1))]
#[case::doubling_backwards(|i| format!("x{i} = x{0} ↦ x{0}", i + 1))]
#[case::ever_deeper(|i| format!("x{} ∈ x{i}", i + 1))]
fn huge_types_are_refused(#[case] conjunct: fn(usize) -> String) {
    let conjuncts: Vec<String> = (0..3000).map(conjunct).collect();
    assert_eq!(term(&conjuncts.join(" ∧ "), &[]).unwrap_err()[0].code, "E0205");
}

#[test]
fn a_mismatch_points_at_the_operand() {
    check(
        "
        context c sets S constants k axioms
          @a1 k ∈ ℕ
          @a2 k = TRUE
          //      ^^^^ E0202: expected ℤ, found BOOL
          @a3 k ∈ S
          //      ^ E0202: expected ℙ(ℤ), found ℙ(S)
          @a4 card(k) = 1
          //       ^ E0202: expected a set, found ℤ
          @a5 k(1) = 1
          //  ^ E0202: expected a relation, found ℤ
          @a6 ℕ ∪ k = ℕ
          //      ^ E0202: expected ℙ(ℤ), found ℤ | the set that holds just
          @a7 k ↦ k = TRUE ↦ k
          //          ^^^^^^^^ E0202: expected ℤ × ℤ, found BOOL × ℤ
        end",
    );
}

#[test]
fn a_bound_name_takes_no_type_from_a_constant() {
    check(
        "
        context c constants x axioms
          @a1 x ∈ ℕ
          @a2 ∀x·x=x
          //   ^ E0203: the type of `x` cannot be inferred
        end",
    );
}

#[test]
fn each_formula_settles_its_own_types() {
    check(
        "
        context c constants a b axioms
          @a1 a = b
          //  ^ E0203
          @a2 a ∈ ℕ
        end",
    );
}

#[test]
fn only_a_declared_carrier_set_is_a_type() {
    check(
        "
        context c sets Item constants k axioms
          @a1 ∀x⦂k·x = x
          //     ^ E0206
          @a2 ∀x⦂Itme·x = x
          //     ^^^^ E0201: `Itme` is not declared | did you mean `Item`?
          @a3 ∀x⦂Item·x = x
          @a4 k ⊆ Item
        end",
    );
}
