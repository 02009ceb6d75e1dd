//! In these sequents `nx` is `{i ↦ (i + 7) mod ROWS}`, and `S` is a carrier set.

use ebrust_checker::{Replayed, check};
use ebrust_kernel::eval::{self, data};
use ebrust_kernel::random::Generator;
use ebrust_kernel::{Deadline, Decl, Hypothesis, Op, Sequent, Term, wd};
use rstest::rstest;

use crate::{Counterexample, Options, Prover, Verdict};

const ROWS: usize = 40;

fn table(rows: usize, more: &str) -> String {
    let pairs = Vec::from_iter((0..rows).map(|i| format!("{i} ↦ {}", (i + 7) % rows)));
    format!("nx = {{{}{more}}}", pairs.join(", "))
}

/// `H ;; H ⊢ G`, whose hypotheses are `c/h0`, `c/h1` and so on.
fn sequent(text: &str) -> Sequent {
    let text = text.replace('⊢', ";;");
    let texts: Vec<&str> = text.split(";;").collect();
    let mut terms = ebrust_notation::terms(&texts, &[Decl::carrier("S")]).unwrap();
    let goal = terms.pop().unwrap();
    let named = |(at, predicate)| Hypothesis { origin: format!("c/h{at}").into(), predicate };
    Sequent { hypotheses: terms.into_iter().enumerate().map(named).collect(), goal }
}

fn verdict(text: &str) -> Verdict {
    Prover::default().prove(&sequent(text), &Options::default())
}

fn refuted(text: &str) -> Counterexample {
    match verdict(text) {
        Verdict::Refuted(found) => found,
        other => panic!("{other:?}"),
    }
}

fn rows(found: &Counterexample) -> String {
    let rows = |fault: &crate::Fault| Vec::from_iter(fault.rows.iter().map(|row| row.join("↦")));
    Vec::from_iter(found.faults.iter().map(|fault| rows(fault).join(" "))).join("; ")
}

/// Each goal holds of the table, and with the further pair is broken by these rows.
#[rstest]
#[case::irreflexive("⊢ ∀a,b·a↦b ∈ nx ⇒ a ≠ b", "50↦50", "50↦50")]
#[case::functional("⊢ nx ∈ ℕ ⇸ ℕ", "3↦99", "3↦10 3↦99")]
#[case::injective("⊢ nx ∈ ℕ ⤔ ℕ", "50↦7", "0↦7 50↦7")]
#[case::out_of_range("⊢ nx ∈ 0‥39 ↔ 0‥39", "1↦40", "1↦40")]
#[case::total("⊢ nx ∈ dom(nx) ∪ ran(nx) → ℕ", "50↦51", "51")]
#[case::subset("⊢ ran(nx) ⊆ dom(nx)", "1↦77", "77")]
#[case::equal("⊢ ran(nx) = dom(nx)", "60↦77", "77; 60")]
#[case::partition("⊢ partition(dom(nx), 0‥9, nx∼[0‥6], 10‥32)", "5↦5", "5")]
#[case::defined_from_others(";; n = 20 ;; B = nx[0‥n] ⊢ B ⊆ 7‥27", "2↦1", "1")]
#[case::join(";; g = nx;nx ⊢ ∀a,b,c·a↦b ∈ nx ∧ c↦b ∈ g ⇒ c↦a ∈ nx", "50↦14", "50↦14↦0")]
#[case::by_image("⊢ ∀x,y·x∈dom(nx) ∧ y∈dom(nx) ∧ x<y ⇒ nx(x) ≠ nx(y)", "50↦7", "0↦50")]
#[case::exists("⊢ ∀a·a∈dom(nx) ⇒ (∃b·b↦a ∈ nx)", "50↦7", "50")]
#[case::counted("⊢ ∀a·a∈ran(nx) ⇒ card(nx ▷ {a}) = 1", "50↦7", "7")]
#[case::one_more("⊢ ∀a·a∈dom(nx) ⇒ a+1 ∈ (dom(nx) ∖ {a}) ∪ {40}", "50↦7", "50")]
#[case::owner(
    ";; g = (λa·a∈dom(nx) ∣ nx[{a}]) ⊢ ∀t·t∈dom(nx) ⇒ (∃a·a∈dom(g) ∧ t∈g(a))",
    "50↦7",
    "50"
)]
#[case::source("⊢ ∀t·t∈dom(nx) ⇒ (∃a·t∈nx[{a}])", "50↦7", "50")]
#[case::default(";; g = (0‥99 × {1}) <+ nx ⊢ g ∈ 0‥99 → 0‥39", "50↦77", "50↦77")]
#[case::beside_a_set(";; A ⊆ ℕ ⊢ ∀y·y∈A ⇒ nx ∈ ℤ ⇸ ℤ", "3↦99", "")]
#[case::variable(";; x ∈ dom(nx) ;; y = nx(x) ⊢ y ∈ dom(nx)", "50↦51", "")]
#[case::other_names(";; A ⊆ S ;; s ∈ A ;; k > card(nx) ⊢ 50 ∉ dom(nx)", "50↦7", "")]
fn rules(#[case] rest: &str, #[case] wrong: &str, #[case] at_fault: &str) {
    let right = sequent(&format!("{} {rest}", table(ROWS, "")));
    let (verdict, proof) = Prover::default().certify(&right, &Options::default());
    assert!(matches!(&verdict, Verdict::Proved(own) if own.method == "evaluation"), "{verdict:?}");
    assert!(matches!(check(&right, &proof.clone().unwrap()), Ok(Replayed::Evaluated(_))));
    let broken = format!("{} {rest}", table(ROWS, &format!(", {wrong}")));
    assert_eq!(rows(&refuted(&broken)), at_fault);
    assert!(check(&sequent(&broken), &proof.unwrap()).is_err());
}

#[rstest]
#[case::partition("partition(S, {a}, {b}, {c})", true)]
#[case::nested("partition(S, A, {c}) ;; partition(A, {a}, {b})", true)]
#[case::distinct("S = {a, b, c} ;; a ≠ b ;; ¬ c = a ;; b ≠ c", true)]
#[case::counted("S = {a, b, c} ;; card(S) = 3", true)]
#[case::two_may_be_one("S = {a, b, c} ;; a ≠ b ;; a ≠ c", false)]
#[case::part_of_two("partition(S, {a}, {b, c})", false)]
#[case::miscounted("S = {a, b, c} ;; card(S) = 2", false)]
#[case::count_of_the_whole("partition(S, {a, b}, A) ;; A = {c} ;; card(S) = 2", false)]
#[case::there_may_be_more("partition(S, {a}, {b}, {c}, A)", false)]
#[case::cyclic("partition(S, A) ;; partition(A, S) ;; {a, b, c} ⊆ A", false)]
fn enumerations(#[case] axioms: &str, #[case] fix: bool) {
    let own = sequent(&format!("{axioms} ⊢ {{a↦b, b↦c, c↦a}} ∈ S ⤖ S ∧ card(S) = 3"));
    let premises = Vec::from_iter(own.assumptions().cloned());
    assert_eq!(
        data::follows(&[], &premises, &own.goal, 100_000, &Deadline::default()) == Ok(true),
        fix
    );
}

#[rstest]
#[case::all_points("f ∈ 1‥4 → ℕ", true)]
#[case::one_is_missing("f ∈ 1‥5 → ℕ", false)]
#[case::partial("f ∈ 1‥5 ⇸ ℕ", false)]
fn functions_by_points(#[case] typing: &str, #[case] fix: bool) {
    let points = "f(1) = 5 ;; f(2) = 6 ;; f(3) = 7 ;; f(4) = 8 ;; A = ran(f)";
    let own = sequent(&format!("{typing} ;; {points} ⊢ A = 5‥8"));
    let premises = Vec::from_iter(own.assumptions().cloned());
    assert_eq!(
        data::follows(&[], &premises, &own.goal, 10_000, &Deadline::default()) == Ok(true),
        fix
    );
}

#[rstest]
#[case::false_hypothesis(";; card(nx) = 3 ⊢ 1↦1 ∈ nx")]
#[case::no_value_for_another_name(";; k ∈ dom(nx) ;; k > 99 ⊢ 1↦1 ∈ nx")]
#[case::ill_defined_hypothesis(";; ∀x·x∈0‥99 ⇒ nx(x) < 99 ⊢ 1↦1 ∈ nx")]
#[case::ill_defined_goal("⊢ ∀x·x∈0‥99 ⇒ nx(x) < 9")]
fn not_refuted(#[case] rest: &str) {
    let text = format!("{} {rest}", table(ROWS, ""));
    let (own, end) = (sequent(&text), Deadline::default());
    let premises = data::Premises::of(&own);
    assert!(ebrust_finder::refute_data(&own, &premises, 1_000_000, true, &end).is_err());
}

#[test]
fn a_false_theorem_does_not_hide_the_next() {
    let text = format!("{} ;; card(nx) = 3 ⊢ ran(nx) ⊆ 1‥39", table(ROWS, ""));
    let Verdict::Unknown(why) = verdict(&text) else { panic!() };
    assert!(why.reason.contains("for x = 0, but so is its hypothesis `c/h1`"), "{}", why.reason);
}

/// The budget is far below what every two rows would take.
#[rstest]
#[case("∀x,y·x∈0‥1999 ∧ y∈0‥1999 ∧ x≠y ⇒ x ∈ dom(nx) ∧ y ∈ dom(nx) ∧ nx(x) ≠ nx(y)")]
#[case("∀a,b,c·a↦b ∈ nx ∧ c↦b ∈ nx;nx ⇒ c↦a ∈ nx")]
#[case("∀a·a∈dom(nx) ⇒ card(nx ▷ {a}) = 1 ∧ (∃b·b↦a ∈ nx ∧ nx ∈ ℕ ⇸ ℕ)")]
#[case("∀a,b,c,d·a↦(b↦c) ∈ nx ⊗ nx ∧ d↦(c↦b) ∈ nx ⊗ nx ⇒ a = d")]
#[case("∀t·t∈dom(nx) ⇒ (∃a·a∈dom(nx) ∧ t∈(λx·x∈dom(nx) ∣ nx[{x}])(a))")]
#[case("∀a,b·a↦b ∈ nx ⇒ b∗b ≥ b ∧ b∗b ≥ 0 ∧ (b∗b) mod 4 < 2 ∧ b∗b∗b ≠ 2 ∧ b∗b ≠ 3")]
fn joins_take_steps_in_proportion(#[case] goal: &str) {
    let own = sequent(&format!("{} ⊢ {goal}", table(2000, "")));
    let premises = Vec::from_iter(own.assumptions().cloned());
    assert_eq!(data::follows(&[], &premises, &own.goal, 600_000, &Deadline::default()), Ok(true));
}

#[test]
fn the_search_is_spared_a_long_table_and_claims_nothing_without_it() {
    let text = format!("{} ;; A ⊆ dom(nx) ;; x ∈ A ⊢ ", table(1500, ""));
    assert!(matches!(verdict(&format!("{text} A ∖ {{x}} ⊂ dom(nx)")), Verdict::Proved(_)));
    refuted(&format!("{text} ∀s,t·s∈S ∧ t∈S ⇒ s = t ∨ nx(x) > 7"));
    let found = refuted(&format!("{text} A ⊆ 1‥1499"));
    assert!(found.values.contains(&("x".into(), "0".into())), "{found:?}");
    assert!(found.values.iter().any(|(_, value)| value.ends_with("…} (1500 members)")));
}

#[test]
fn agrees_with_the_reference_on_random_predicates() {
    let mut compared = 0;
    for seed in 0..600 {
        let mut generator = Generator::new(seed);
        let (predicate, env) = (generator.predicate(3), &mut generator.env());
        env.set_budget(20_000);
        if eval::holds(&wd::condition(&predicate), env) == Ok(true)
            && let (Ok(a), Ok(b)) = (eval::holds(&predicate, env), data::holds(&predicate, env))
        {
            assert_eq!(a, b, "{predicate} in {env:?}");
            compared += 1;
        }
    }
    assert!(compared > 250, "{compared}");
}

/// Each row has a definition that gives two values, and a condition that mends it.
#[rstest]
#[case::integers("∀x,y·x∈ℕ ∧ y∈0‥3 MORE ⇒ f(x) = x + y", "∧ y = x mod 2")]
#[case::functions(
    "partition(S, {a}, {b}) ;; W = 0‥31 → S ;; ∀i,v,w·i∈0‥3 ∧ v∈0‥3→W ∧ w∈W MORE ⇒ v(i) = g(w ↦ i)",
    "∧ v(i) = w"
)]
fn a_definition_with_two_values_proves_anything(#[case] axioms: &str, #[case] cure: &str) {
    let own = |more| sequent(&format!("{} ⊢ k > 0", axioms.replace("MORE", more)));
    let found = |own: &Sequent| super::ambiguity::contradiction(own, &Deadline::default());
    let (_, proof) = found(&own("")).unwrap();
    assert!(matches!(check(&own(""), &proof), Ok(Replayed::Evaluated(_))));
    assert!(found(&own(cure)).is_none());
}

fn is_exhausted(sequent: &Sequent) -> bool {
    super::exhaustion::proof(sequent, &Deadline::default()).is_some()
}

#[rstest]
#[case::pigeons("partition(S, {a}, {b}) ;; f ∈ S → S ;; g = f;f ⊢ g;g = g", true)]
#[case::a_third_pigeon("partition(S, {a}, {b}, {c}) ;; f ∈ S → S ;; g = f;f ⊢ g;g = g", false)]
#[case::true_only_of_small_sets("f ∈ S → S ;; g = f;f ⊢ g;g = g", false)]
#[case::true_only_of_few_integers("s ⊆ ℕ ;; finite(s) ⊢ card(s) < 40", false)]
#[case::true_only_of_small_integers("n ∈ ℕ ⊢ 0‥n ⊆ 0‥5000", false)]
fn exhaustion_leaves_no_value_out(#[case] text: &str, #[case] is_valid: bool) {
    assert_eq!(is_exhausted(&sequent(text)), is_valid);
}

#[test]
fn exhaustion_never_denies_what_the_evaluator_has_found() {
    let mut controls = 0;
    for seed in 0..300 {
        let mut generator = Generator::new(seed);
        let (predicate, env) = (generator.predicate(3), &mut generator.env());
        env.set_budget(20_000);
        let defined = wd::condition(&predicate);
        let (Ok(true), Ok(truth)) = (eval::holds(&defined, env), eval::holds(&predicate, env))
        else {
            continue;
        };
        let fact = if truth { predicate } else { !&predicate };
        let mut hypotheses = Vec::new();
        for set in generator.scope().iter().filter(|own| own.is_carrier()).map(Term::from) {
            let size = eval::value(&set, env).unwrap().members().unwrap().len() as i64;
            let card = Term::binary(Op::Eq, &Term::unary(Op::Card, &set), &Term::int(size));
            hypotheses.extend([Term::unary(Op::Finite, &set), card]);
        }
        hypotheses.push(defined);
        assert!(!is_exhausted(&Sequent::new(hypotheses.clone(), !&fact)), "{fact} in {env:?}");
        hypotheses.push(fact.clone());
        controls += usize::from(is_exhausted(&Sequent::new(hypotheses, fact)));
    }
    assert!(controls > 40, "{controls}");
}
