//! Kinds of fault that other provers for Event-B have shipped.

use ebrust_kernel::{Decl, Sequent, Term, wd};
use rstest::rstest;

use crate::{Options, Prover, Verdict};

/// Reads `hypothesis; hypothesis ⊢ goal`, over the carrier set `S`.
fn sequent(text: &str) -> Sequent {
    let texts: Vec<&str> = text.split([';', '⊢']).filter(|part| !part.is_empty()).collect();
    let mut terms = ebrust_notation::terms(&texts, &[Decl::carrier("S")]).unwrap();
    let goal = terms.pop().unwrap();
    Sequent::new(terms, goal)
}

fn prove(sequent: &Sequent) -> Verdict {
    Prover::default().prove(sequent, &Options::default())
}

#[rstest]
#[case::no_injection_into_a_smaller_set("⊢ {1,2} ↣ {7} = ∅")]
#[case::other_arrows_have_members("⊢ {1,2} → {7} ≠ ∅")]
#[case::guarded_division_is_well_defined_and_false("⊢ 4 ∉ {x·∃y·y<y ∧ y=x÷0 ∣ x}")]
#[case::a_carrier_set_is_inhabited("⊢ S∩S ≠ ∅")]
#[case::division_rounds_towards_zero("⊢ (−7)÷2 = −3 ∧ (−7)÷(−2) = 3")]
#[case::so_it_does_for_the_solver("a < −6; a > −8; b∗b = 4; b > 0 ⊢ a÷b = −3 ∧ a÷(−b) = 3")]
#[case::names_of_the_solver("Int ∈ ℕ; div > Int; select ∈ ℕ → ℕ ⊢ select(div) + div > 0")]
fn is_proved(#[case] text: &str) {
    let verdict = prove(&sequent(text));
    assert!(matches!(verdict, Verdict::Proved(_)), "{verdict:?}");
}

#[rstest]
#[case::one_arrows_rule_for_another("⊢ {1,2} → {7} = ∅")]
#[case::capture_in_a_lambda("⊢ ∀m·m∈ℕ ⇒ (λn·n∈ℕ ∣ {m·m>n ∣ m})(m) = ∅")]
#[case::term_lifted_out_of_its_guard("⊢ 4 ∈ {x·∃y·y<y ∧ y=x÷0 ∣ x}")]
#[case::cancelled_equivalence("on=FALSE; u∈ℤ; u=v ⊢ on=TRUE ⇔ u=v")]
#[case::sets_of_one_type("A⊆S; B⊆S; e∈A ⊢ e∈B")]
#[case::empty_carrier_set("⊢ S∩S = ∅")]
#[case::listed_members_may_be_equal("S={a,b} ⊢ a≠b")]
#[case::floor_division("⊢ (−7)÷2 = −4")]
#[case::euclidean_division("a < −6; a > −8 ⊢ a÷(−2) = 4")]
#[case::names_of_the_solver("Int ∈ ℕ; div > Int; select ∈ ℕ → ℕ ⊢ select(div) > Int")]
fn is_refuted(#[case] text: &str) {
    let verdict = prove(&sequent(text));
    assert!(matches!(verdict, Verdict::Refuted(_)), "{verdict:?}");
}

#[rstest]
fn a_carrier_set_may_be_finite_or_not(#[values("⊢ finite(S)", "⊢ ¬finite(S)")] text: &str) {
    assert!(!matches!(prove(&sequent(text)), Verdict::Proved(_)));
}

#[rstest]
#[case("4 ∈ {x·∃y·y<y ∧ y=x÷0 ∣ x}", true)]
#[case("7 mod 2", true)]
#[case("{1↦5, 2↦7}(2)", true)]
#[case("(−7) mod 2", false)]
#[case("7 mod (−2)", false)]
#[case("2^(−1)", false)]
#[case("(−2)^2", false)]
#[case("{1↦5, 1↦6, 2↦7}(2)", false)]
fn well_definedness_is_decided(#[case] text: &str, #[case] defined: bool) {
    let condition = wd::condition(&ebrust_notation::term(text, &[]).unwrap());
    let holds = |goal: Term| matches!(prove(&Sequent::new([], goal)), Verdict::Proved(_));
    assert_eq!((holds(condition.clone()), holds(!&condition)), (defined, !defined));
}
