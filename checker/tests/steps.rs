//! Each step with what it must refuse. The sequents that are refused are false.

use ebrust_checker::proof::{Equation, Primitive, Proof, Reason, Step};
use ebrust_checker::{Replayed, Shapes, check, is_primitive, laws};
use ebrust_kernel::eval;
use ebrust_kernel::random::Generator;
use ebrust_kernel::{Decl, Op, Sequent, Term, Type, wd};
use rstest::rstest;

fn term(text: &str) -> Term {
    let (int, set) = (Type::Int, Type::set(Type::Int));
    let scope = [("m", &int), ("n", &int), ("k", &int), ("a", &set), ("b", &set)];
    let mut scope = Vec::from(scope.map(|(name, ty)| Decl::new(name, ty.clone())));
    scope.extend([Decl::new("f", Type::relation(Type::Int, Type::Int)), Decl::carrier("S")]);
    ebrust_notation::term(text, &scope).unwrap()
}

fn outcome(hypotheses: &[&str], goal: &str, equations: Vec<Equation>, steps: Vec<Step>) -> String {
    let sequent = Sequent::new(hypotheses.iter().map(|own| term(own)), term(goal));
    match check(&sequent, &Proof { equations, steps }) {
        Ok(Replayed::Theorem(theorem)) if *theorem.sequent() == sequent => "theorem".into(),
        Ok(_) => "unless".into(),
        Err(rejection) => rejection.to_string(),
    }
}

fn given(text: &str) -> Step {
    Step::Hypothesis(term(text))
}

fn witness(quantifier: &str, name: &str) -> Step {
    Step::Witness { quantifier: term(quantifier), names: vec![term(name)] }
}

fn instance(quantifier: &str, value: &str, any: &[&str]) -> Step {
    let any = any.iter().map(|name| term(name)).collect();
    Step::Instance { quantifier: term(quantifier), values: vec![term(value)], any }
}

fn linear(pairs: &[(&str, i32)]) -> Step {
    Step::Linear(pairs.iter().map(|(own, factor)| (term(own), Term::int(*factor))).collect())
}

fn named(text: &str) -> String {
    laws::all().iter().find(|law| law.text == text).unwrap().name.into()
}

const NO_PROOF: &str = "the steps do not prove the goal";

#[rstest]
#[case(&["m = n", "m ∈ a"], "n ∈ a", vec![given("m = n"), given("m ∈ a")], "theorem")]
#[case(&["m ∈ a ∨ m ∈ b"], "m ∈ a", vec![given("m ∈ a ∨ m ∈ b")], NO_PROOF)]
#[case(&["m ∈ a"], "n ∈ a", vec![given("n ∈ a")], "no such hypothesis")]
#[case(&["∀x·x ∈ a"], "m ∈ a", vec![given("∀x·x ∈ a"), instance("∀x·x ∈ a", "m", &[])], "theorem")]
#[case(&["∃x·x ∈ a"], "m ∈ a", vec![given("∃x·x ∈ a"), instance("∃x·x ∈ a", "m", &[])], NO_PROOF)]
#[case(&["∃x·x ∈ a"], "m ∈ a", vec![given("∃x·x ∈ a"), witness("∃x·x ∈ a", "m")], "is not new")]
#[case(&["m ∈ a"], "∀x·x ∈ a", vec![witness("∀x·x ∈ a", "m"), given("m ∈ a")], "for a witness")]
#[case(&[], "∀s·s = S", vec![witness("∀s·s = S", "S")], "not distinct names")]
#[case(&[], "∀x·x = 1", vec![witness("∀x·x = 1", "1")], "not distinct names")]
#[case(&[], "⊥", vec![instance("∀x·x ∈ a ⇒ m ∈ a", "n", &["m"])], "is to be bound")]
#[case(&[], "⊥", vec![instance("∀x·x ∈ a", "a", &[])], "do not fit")]
#[case(&["m < n"], "m ≤ n", vec![given("m < n"), linear(&[("m < n", 1), ("n < m", 1)])], "theorem")]
#[case(&[], "m < n", vec![linear(&[("m ≤ n", 1), ("n ≤ m", 1)])], "no contradiction")]
#[case(&[], "m < n", vec![linear(&[("0 ≤ 1", -1)])], "negative factor")]
#[case(&[], "m ∈ a", vec![Step::Deny(term("m ∈ a")), Step::Conclude], "do not prove the lemma")]
#[case(&[], "m ∈ a", vec![Step::Deny(term("m ∉ a"))], "has no end")]
#[case(&[], "m ∈ a", vec![Step::Conclude], "no lemma is denied")]
#[case(&[], "m ∈ a", vec![Step::Deny(term("m ∉ a")), Step::Conclude], NO_PROOF)]
#[case(&[], "m ∈ a", vec![Step::Solver { premises: vec![term("m ∉ a")], tactic: 1 }], "unless")]
#[case(&["f(m) = 1"], "m ∈ dom(f)", vec![given("f(m) = 1"), Step::Defined(term("f(m)"))], "theorem")]
#[case(&[], "m ∈ dom(f)", vec![Step::Defined(term("f(m)"))], NO_PROOF)]
fn a_step_adds_only_what_follows(
    #[case] hypotheses: &[&str],
    #[case] goal: &str,
    #[case] steps: Vec<Step>,
    #[case] expected: &str,
) {
    let found = outcome(hypotheses, goal, Vec::new(), steps);
    assert!(found.contains(expected), "{found}");
}

/// `f(m)` is in the range only where the guard holds, and a rewrite is no fact.
#[rstest]
#[case(&["n ∈ a ⇒ f(m) = 1"], NO_PROOF)]
#[case(&["n ∈ a ∨ f(m) = 1"], NO_PROOF)]
#[case(&["n ∈ a ⇒ f(m) = 1", "n ∈ a"], "theorem")]
fn only_a_marked_term_is_rewritten(#[case] hypotheses: &[&str], #[case] expected: &str) {
    let (name, values) = (named("f(x) ∈ ran(f) ⇔ ⊤"), vec![term("f"), term("m")]);
    let by = Reason::Law { name: name.clone(), values: values.clone(), conditions: Vec::new() };
    let equation = Equation { from: term("f(m) ∈ ran(f)"), to: term("⊤"), by };
    let mut steps = Vec::from_iter(hypotheses.iter().map(|own| given(own)));
    steps.extend([Step::Rewrite(0), instance("∃x·x ∈ ran(f)", "f(m)", &[])]);
    assert_eq!(outcome(hypotheses, "∃x·x ∈ ran(f)", vec![equation], steps), expected);
    let as_fact = vec![Step::Law { name, values, any: Vec::new() }];
    assert!(outcome(&[], "⊥", Vec::new(), as_fact).contains("no such law"));
}

#[rstest]
#[case(Primitive::Shape, "{m, n} ∪ a", "a ∪ {n} ∪ {m}", true)]
#[case(Primitive::Shape, "m ≠ 0 ∧ 1 ÷ m = n", "1 ÷ m = n ∧ m ≠ 0", false)]
#[case(Primitive::Shape, "m + m", "m", false)]
#[case(Primitive::Shape, "f <+ {1 ↦ 2}", "{1 ↦ 2} <+ f", false)]
#[case(Primitive::Shape, "partition(a, b, b)", "partition(a, b)", false)]
#[case(Primitive::Connectives, "m < n ⇒ n ≤ m ∨ k = 1", "m < n ⇒ ⊥ ∨ k = 1", true)]
#[case(Primitive::Connectives, "m < n ∨ (m < n ∧ k = 1)", "m < n ∨ (⊤ ∧ k = 1)", false)]
#[case(Primitive::Arithmetic, "m + n − m + 7 ÷ 2", "n + 3", true)]
#[case(Primitive::Arithmetic, "n", "n + f(m) − f(m)", false)]
#[case(Primitive::Arithmetic, "m < m", "⊤", false)]
#[case(Primitive::Binder, "∃x·x = m ∧ x ∈ a", "m ∈ a", true)]
#[case(Primitive::Binder, "∃x·x = x + 1", "⊤", false)]
#[case(Primitive::Partition, "partition(a, b, {m})", "a = b ∪ {m}", false)]
fn primitives(
    #[case] rule: Primitive,
    #[case] from: &str,
    #[case] to: &str,
    #[case] expected: bool,
) {
    assert_eq!(is_primitive(rule, &term(from), &term(to), &mut Shapes::default()), expected);
}

/// Each has few distinct nodes, and would take hours if its work were done before it is counted.
#[test]
fn a_step_on_a_huge_tree_is_refused() {
    let doubled = |leaf: Term| (0..20).fold(leaf, |own, _| Term::binary(Op::Add, &own, &own));
    let zero = |sum: Term| Term::binary(Op::Eq, &sum, &Term::int(0));
    let quantifier = Term::forall(&[term("k")], zero(doubled(term("k"))));
    let steps = [
        Step::Instance {
            quantifier: quantifier.clone(),
            values: vec![doubled(term("m"))],
            any: vec![term("n")],
        },
        Step::Defined(doubled(term("f(m)"))),
    ];
    let equation =
        Equation { from: quantifier, to: term("⊤"), by: Reason::Primitive(Primitive::Binder) };
    for (equations, steps) in
        steps.map(|own| (vec![], vec![own])).into_iter().chain([(vec![equation], vec![])])
    {
        assert!(outcome(&[], "⊥", equations, steps).contains("more work than is allowed"));
    }
}

/// A query in a lemma's proof counts for the whole proof.
#[test]
fn a_lemma_keeps_its_queries() {
    let query = Step::Solver { premises: vec![term("m ∉ a")], tactic: 1 };
    let steps = vec![Step::Deny(term("m ∈ a")), query, Step::Conclude];
    assert_eq!(outcome(&[], "m ∈ a", Vec::new(), steps), "unless");
}

/// The term with one operand dropped, repeated, swapped, or replaced by a truth value.
fn variants(term: &Term) -> Vec<Term> {
    let mut found = Vec::from_iter(ebrust_checker::binders::rewrite(term));
    found.extend(ebrust_checker::partition::definition(term));
    let Some((op, operands)) = term.as_app() else { return found };
    let mut lists = vec![operands.iter().rev().cloned().collect(), [operands, operands].concat()];
    for at in 0..operands.len() {
        lists.push([&operands[..at], &operands[at + 1..]].concat());
        lists.extend(
            [true, false]
                .map(|own| [&operands[..at], &[Term::truth(own)], &operands[at + 1..]].concat()),
        );
    }
    for (op, list) in [Some(op), op.negated()]
        .into_iter()
        .flatten()
        .flat_map(|op| lists.iter().map(move |own| (op, own)))
    {
        found.extend(Term::try_app(op, list.clone(), Some(term.ty())));
    }
    found.extend(operands.iter().cloned().chain([
        Term::truth(true),
        Term::truth(false),
        Term::int(0),
    ]));
    found.retain(|own| own.ty() == term.ty() && own != term);
    found
}

#[test]
fn whatever_a_primitive_accepts_keeps_value_and_definedness() {
    use Primitive::*;
    let mut confirmed = [0; 5];
    for seed in 0..1500 {
        let mut generator = Generator::new(seed);
        let (predicate, envs) = (generator.predicate(3), [(); 3].map(|()| generator.env()));
        let twice =
            Term::binary([Op::And, Op::Or, Op::Implies][seed as usize % 3], &predicate, &predicate);
        let mut terms = Vec::new();
        twice.walk(&mut |own| terms.extend(own.is_closed().then(|| own.clone())));
        for (from, to) in
            terms.iter().flat_map(|from| variants(from).into_iter().map(move |to| (from, to)))
        {
            let rules = [Shape, Connectives, Arithmetic, Binder, Partition];
            let Some(rule) =
                rules.iter().position(|&own| is_primitive(own, from, &to, &mut Shapes::default()))
            else {
                continue;
            };
            let same =
                Term::binary(if *to.ty() == Type::Pred { Op::Iff } else { Op::Eq }, from, &to);
            for env in envs.iter().filter(|env| eval::holds(&wd::condition(from), env) == Ok(true))
            {
                let (defined, holds) =
                    (eval::holds(&wd::condition(&to), env), eval::holds(&same, env));
                assert!(
                    defined != Ok(false) && holds != Ok(false),
                    "{:?}: {same} in {env:?}",
                    rules[rule]
                );
                confirmed[rule] += usize::from(holds.is_ok());
            }
        }
    }
    assert!(confirmed.iter().all(|&count| count >= 10), "{confirmed:?}");
}

#[rstest]
#[case::follows(&["n = 3"], &["n = 3"], "n ∗ n = 9", "unless")]
#[case::other_names(&["a = {1, 2}", "n ∈ a"], &["a = {1, 2}", "n ∈ a"], "n < 3", "unless")]
#[case::is_false(&["n = 3"], &["n = 3"], "n ∗ n = 8", "finds the claim false")]
#[case::not_fixed(&["n ∈ {3, 4}"], &["n ∈ {3, 4}"], "n = 3", "finds the claim false")]
#[case::premise_is_no_fact(&["n ∈ ℕ"], &["n = 3"], "n ∗ n = 9", "do not prove the goal")]
#[case::carrier_is_not_listed(&[], &[], "finite(S)", "no axiom lists")]
fn evaluation(
    #[case] hypotheses: &[&str],
    #[case] premises: &[&str],
    #[case] goal: &str,
    #[case] expected: &str,
) {
    let premises = premises.iter().map(|own| term(own)).collect();
    let last = Step::Evaluate { tables: Vec::new(), premises, claim: term(goal), steps: 1000 };
    let steps = hypotheses.iter().map(|own| given(own)).chain([last]).collect();
    let found = outcome(hypotheses, goal, Vec::new(), steps);
    assert!(found.contains(expected), "{found}");
}

#[test]
fn an_evaluation_does_not_read_a_table_about_a_witness() {
    let (tables, premises) = (vec!["".into()], Vec::new());
    let last = Step::Evaluate { tables, premises, claim: term("n = 3"), steps: 1000 };
    let found = outcome(&["n = 3"], "∀k·k = 3", Vec::new(), vec![witness("∀k·k = 3", "n"), last]);
    assert!(found.contains("taken for a witness"), "{found}");
}
