use ebrust_checker::{check, proof};
use ebrust_kernel::random::Generator;
use ebrust_kernel::{Hypothesis, Sequent, Term, Type, eval, wd};
use rstest::rstest;

use super::{Branch, Definition, Duty, Misfit, Step};
use crate::certify;

/// The hypotheses are labelled `c/h0`, `c/h1` and so on. The last formula is the goal.
fn branch(formulas: &[&str]) -> Branch {
    labelled(ebrust_notation::terms(formulas, &[]).unwrap())
}

fn labelled(mut terms: Vec<Term>) -> Branch {
    let goal = terms.pop().unwrap();
    let label = |(at, predicate)| Hypothesis { origin: format!("c/h{at}").into(), predicate };
    Branch::new(&Sequent { hypotheses: terms.into_iter().enumerate().map(label).collect(), goal })
}

/// The branches after a step, the main one last, each on one line.
fn after(mut branch: Branch, step: impl Fn(Term) -> Step, formula: &str) -> Vec<String> {
    let step = step(ebrust_notation::term(formula, branch.scope()).unwrap());
    let all = branch.apply(&step).unwrap().into_iter().map(|(_, side)| side).chain([branch]);
    all.map(|each| each.to_string().trim().replace("\n  ", ", ").replace('\n', " ")).collect()
}

fn instantiate(label: &str, name: &str, value: Term) -> Step {
    Step::Instantiate { label: label.into(), values: vec![(name.into(), value)] }
}

#[test]
fn a_cut_is_well_defined_and_proved_before_it_is_used() {
    let cut = |predicate| Step::Cut { label: None, predicate };
    let expected = ["n > 1 ⊢ n ≠ 0", "n > 1 ⊢ 1 ÷ n = 0", "n > 1, 1 ÷ n = 0 ⊢ n > 0"];
    assert_eq!(after(branch(&["n > 1", "n > 0"]), cut, "1 ÷ n = 0"), expected);
}

#[test]
fn a_case_leaves_its_negation() {
    let expected = ["n = 0 ⊢ n > 0", "¬n = 0 ⊢ n > 0"];
    let found = after(branch(&["∀n·n > 0"]), Step::Case, "n = 0");
    assert_eq!(Vec::from_iter(found.iter().map(|each| each.replace(['(', ')'], ""))), expected);
}

#[test]
fn a_variable_of_the_goal_never_takes_a_name_in_use() {
    let branch = branch(&["n > 0", "n_ > 0", "∀n·n > 0"]);
    assert!(branch.to_string().ends_with("⊢ n__ > 0"), "{branch}");
}

#[test]
fn an_instance_captures_nothing() {
    let mut branch = branch(&["y > 0", "y > 1 ∧ (∀x,y·x > y)", "⊥"]);
    branch.apply(&instantiate("h1", "x", Term::free("y", Type::Int))).unwrap();
    let expected = ebrust_notation::term("∀z·y > z", &[]).unwrap();
    assert_eq!(branch.sequent().hypotheses[2].predicate, expected);
}

#[test]
fn use_only_keeps_the_premises_of_the_goal() {
    let mut branch = branch(&["n > 0", "n > 1", "n > 2 ⇒ n > 3"]);
    branch.apply(&Step::UseOnly(vec!["c/h1".into()])).unwrap();
    assert_eq!(branch.to_string(), "  n > 1\n  n > 2\n⊢ n > 3");
}

#[rstest]
#[case::part_of_a_label(instantiate("0", "x", Term::int(1)), Misfit::NoLabel("0".into()))]
#[case::other_variable(instantiate("h0", "y", Term::int(1)), Misfit::NoQuantifier)]
#[case::existential_hypothesis(instantiate("h1", "x", Term::int(1)), Misfit::NoQuantifier)]
#[case::other_type(instantiate("h0", "x", Term::all_of(&Type::Int)), Misfit::NoQuantifier)]
#[case::no_existential(Step::Witness(vec![("x".into(), Term::int(1))]), Misfit::NoQuantifier)]
#[case::no_predicate(Step::Case(Term::int(1)), Misfit::Formula(Term::int(1)))]
#[case::foreign_name(
    instantiate("h0", "x", Term::free("z", Type::Int)),
    Misfit::Formula(Term::free("z", Type::Int))
)]
fn a_step_that_does_not_fit_changes_nothing(#[case] step: Step, #[case] misfit: Misfit) {
    let mut branch = branch(&["∀x·x > 0", "∃x·x > 0", "⊤ ∧ (∀x·x > 1)"]);
    let before = branch.sequent();
    assert_eq!(branch.apply(&step).err(), Some(misfit));
    assert_eq!(branch.sequent(), before);
}

/// A state that breaks a sequent also breaks one of its branches, and that one is well defined.
#[test]
fn no_step_loses_a_counterexample() {
    let mut checked = 0;
    for seed in 0..1500 {
        let mut generator = Generator::new(seed).finite();
        let (env, step) = (generator.env(), seed % 5);
        let range = ["∀x·x ∈ M ⇒ x ≥ m", "∃x·x ∈ N ∧ x > n"];
        let [all, some] = range.map(|text| ebrust_notation::term(text, generator.scope()).unwrap());
        let named = generator.scope().iter().map(Term::from);
        let named = Term::and(named.map(|x| Term::binary(ebrust_kernel::Op::Eq, &x, &x)));
        let mut branch = labelled(vec![named, all, some]);
        if is_broken(&branch, &env) != Some(true) {
            continue;
        }
        let (predicate, value) = (generator.predicate(2), generator.term(&Type::Int, 2));
        let step = match step {
            0 => instantiate("h1", "x", value),
            1 => Step::Witness(vec![("x".into(), value)]),
            2 => Step::Case(predicate),
            3 => Step::Cut { label: None, predicate },
            _ => Step::UseOnly(vec!["h0".into()]),
        };
        let sides = branch.apply(&step).unwrap().into_iter().map(|(_, side)| side);
        let answers: Vec<_> = sides.chain([branch]).map(|each| is_broken(&each, &env)).collect();
        assert!(answers.iter().any(|answer| *answer != Some(false)), "seed {seed}: {step:?}");
        checked += usize::from(answers.contains(&Some(true)));
    }
    assert!(checked > 200, "{checked}");
}

fn unfold(name: &str, target: Option<&str>) -> Step {
    let (definition, target) = (Definition::Of(name.into()), target.map(Into::into));
    Step::Unfold { definition, target, values: Vec::new() }
}

fn apply(label: &str) -> Step {
    Step::Apply { label: label.into(), values: Vec::new() }
}

fn obtain(name: &str, source: &str) -> Step {
    Step::Obtain { label: None, names: vec![name.into()], source: source.into() }
}

fn induct(variable: &str, general: &[&str]) -> Step {
    let general = general.iter().map(|&own| own.into()).collect();
    Step::Induct { variable: variable.into(), general, start: None, principle: None }
}

#[rstest]
#[case::obtain(&["n > 0 ⇒ (∃x·x > n)", "⊥"], obtain("y", "h0"), &["⊢ n > 0", "n > 0, y > n ⊢ ⊥"])]
#[case::apply(&["∀x·x > 0 ⇒ x ∈ s", "n > 1 ∧ n + 1 ∈ s"], apply("h0"), &["⊢ n > 1 ∧ n + 1 > 0"])]
#[case::apply_by_another_spelling(&["∀x·x ∈ s ⇒ 0 < x", "n > 0"], apply("h0"), &["⊢ n ∈ s"])]
#[case::apply_to_a_guarded_value(
    &["∀x·x ∈ s ⇒ n = 0 ∨ x > 0", "n = 0 ∨ 1 ÷ n > 0"], apply("h0"), &["⊢ n ≠ 0 ∧ 1 ÷ n ∈ s"]
)]
#[case::unfold_a_constant(&["c = 1 ‥ n", "0 ∉ c"], unfold("c", None), &["⊢ 0 ∉ 1 ‥ n"])]
#[case::unfold_under_guards(
    &["∀x·x > 0 ⇒ f(x) = x + 1", "∃k·k = 0 ∨ f(k) = 2"],
    unfold("f", None),
    &["¬(k = 0) ⊢ k > 0", "∀k·¬(k = 0) ⇒ k > 0 ⊢ ∃k·k = 0 ∨ k + 1 = 2"]
)]
#[case::unfold_the_case_that_is_known(
    &["(∀x·x < 0 ⇒ f(x) = 0) ∧ (∀x·x ≥ 0 ⇒ f(x) = 1)", "n ≥ 0", "f(n) > 0"],
    unfold("f", None),
    &["⊢ n ≥ 0", "n ≥ 0 ⊢ 1 > 0"]
)]
#[case::unfold_a_hypothesis(
    &["∀x·p(x) = TRUE ⇔ x > 1", "p(n) = TRUE", "⊥"], unfold("p", Some("h1")), &["n > 1 ⊢ ⊥"]
)]
#[case::induct_from_a_stated_bound(
    &["∀n·n > 1 ⇒ n ∈ s"],
    induct("n", &[]),
    &["2 > 1 ⊢ 2 ∈ s", "2 ≤ n, n > 1 ⇒ n ∈ s, n + 1 > 1 ⊢ n + 1 ∈ s", "n > 1, ¬(2 ≤ n) ⊢ n ∈ s"]
)]
#[case::induct_for_any(
    &["∀n,a·n + a ∈ s"],
    induct("n", &["a"]),
    &["⊢ 0 + a ∈ s", "0 ≤ n, ∀a·n + a ∈ s ⊢ (n + 1) + a ∈ s", "¬(0 ≤ n) ⊢ n + a ∈ s"]
)]
fn a_step_leaves(#[case] formulas: &[&str], #[case] step: Step, #[case] expected: &[&str]) {
    let mut branch = branch(formulas);
    let sides = branch.apply(&step).unwrap().into_iter();
    let all = sides.filter(|own| own.0 != Duty::Justification).map(|own| own.1).chain([branch]);
    let line = |own: Branch| {
        let added = Vec::from_iter(own.added().map(|(_, predicate)| predicate.to_string()));
        format!("{} ⊢ {}", added.join(", "), own.goal()).trim().to_owned()
    };
    assert_eq!(Vec::from_iter(all.map(line)), expected);
}

#[test]
fn an_operator_is_unfolded_by_the_name_that_it_prints_as() {
    let terms = ebrust_notation::terms(&["c = 1", "c > 0"], &[]).unwrap();
    let marked = |term: &Term| term.substitute(&|_| Some(Term::free("c#ℤ", Type::Int)));
    let mut branch = labelled(terms.iter().map(marked).collect());
    branch.apply(&unfold("c", None)).unwrap();
    assert_eq!(branch.goal().to_string(), "1 > 0");
}

#[test]
fn a_variable_that_the_match_leaves_open_needs_a_value() {
    let mut branch = branch(&["∀x,y,z·x < y ∧ y < z ⇒ x < z", "m < n"]);
    assert_eq!(branch.apply(&apply("h0")).err(), Some(Misfit::NoValue("y".into())));
    let values = vec![("y".into(), Term::int(0))];
    branch.apply(&Step::Apply { label: "h0".into(), values }).unwrap();
    assert_eq!(branch.goal().to_string(), "m < 0 ∧ 0 < n");
}

#[test]
fn unfolding_does_not_double_a_formula_for_ever() {
    let mut branch = branch(&["c = c + c", "c > 0"]);
    assert_eq!(
        (0..99).find_map(|_| branch.apply(&unfold("c", None)).err()),
        Some(Misfit::TooLarge)
    );
}

/// The same for steps that match. `Q` is a random predicate, and `E` a random integer that may be
/// ill defined. A branch that only a certificate proves is never broken, and the checker
/// finds that the branches imply the sequent.
#[rstest]
#[case("∀x·x ∈ M ⇒ (x ∈ N ⇔ x ≥ m)", "(Q ⇒ E ∈ N) ∧ (∃y·y ∈ 0 ‥ 2 ∧ y + n ∈ N)", unfold("N", None))]
#[case("∀x·x ∈ M ⇒ (x ∈ N ⇔ x ≥ m)", "¬(Q ∨ (∀y·y ∈ M ⇒ y ∉ N ∨ E ∈ N))", unfold("N", None))]
#[case("m = n", "Q ∨ E > m", unfold("m", None))]
#[case("∀x·x ∈ M ∧ x > n ⇒ n = 0 ∨ x ∈ N", "Q ∧ (n = 0 ∨ E ∈ N)", apply("h1"))]
#[case("Q ⇒ (∃x·x ∈ M ∧ x > E)", "m > 0", obtain("new", "h1"))]
#[case("n ∈ −1 ‥ 3", "Q ∨ E > n", induct("n", &["m"]))]
#[case("⊤", "∀j·j ∈ 0 ‥ 3 ⇒ Q ∨ E > j", induct("j", &[]))]
#[case("⊤", "Q ∨ E ∉ M", induct("M", &[]))]
fn no_match_loses_a_counterexample(#[case] known: &str, #[case] goal: &str, #[case] step: Step) {
    let mut checked = 0;
    for seed in 0..250 {
        let mut generator = Generator::new(seed).finite();
        let (env, q, e) = (generator.env(), generator.predicate(1), generator.term(&Type::Int, 1));
        let formula = |text: &str| {
            let text = text.replace('E', &format!("({e:#})")).replace('Q', &format!("({q:#})"));
            ebrust_notation::term(&text, generator.scope()).unwrap()
        };
        let [named, known, goal] = ["m = m ∧ n = n ∧ M = M", known, goal].map(formula);
        let whole = Sequent::new([named.clone(), known.clone()], goal.clone());
        let mut branch = labelled(vec![named, known, goal]);
        if is_broken(&branch, &env) != Some(true) {
            continue;
        }
        let (mut answers, mut steps) = (Vec::new(), branch.record());
        for (duty, mut side) in branch.apply(&step).unwrap() {
            steps.extend(granted(&mut side).into_iter().chain([proof::Step::Conclude]));
            let answer = is_broken(&side, &env);
            // Its formulas may rest on the branches before it.
            let is_sure = duty == Duty::Justification && answers.iter().all(|a| *a == Some(false));
            assert!(!is_sure || answer != Some(true), "seed {seed}: {side}");
            answers.extend((duty != Duty::Justification).then_some(answer));
        }
        answers.push(is_broken(&branch, &env));
        steps.extend(granted(&mut branch));
        let mut proof = proof::Proof::default();
        certify::append(&mut proof, &whole, proof::Proof { equations: Vec::new(), steps });
        assert_eq!(check(&whole, &proof).err(), None, "seed {seed}: {whole}");
        assert!(answers.iter().any(|answer| *answer != Some(false)), "seed {seed}: {branch}");
        checked += usize::from(answers.contains(&Some(true)));
    }
    assert!(checked > 8, "{checked}");
}

/// The checker's steps for a branch, whose proof is left to a solver. That must be given the
/// conditions of well-definedness too, which are true only if the steps have shown them.
fn granted(branch: &mut Branch) -> Vec<proof::Step> {
    let (mut steps, sequent) = (branch.record(), branch.sequent());
    let formulas = Vec::from_iter(sequent.assumptions().cloned().chain([!&sequent.goal]));
    steps.extend(sequent.assumptions().cloned().map(proof::Step::Hypothesis));
    steps.extend(formulas.iter().cloned().map(proof::Step::Defined));
    let premises = formulas.iter().map(wd::condition).chain(formulas.clone()).collect();
    steps.push(proof::Step::Solver { premises, tactic: 0 });
    steps
}

/// An ill-defined branch is not broken: the prover may prove it. `None` if the evaluator gives up.
fn is_broken(branch: &Branch, env: &eval::Env) -> Option<bool> {
    let Sequent { hypotheses, goal } = branch.sequent();
    let denial = Term::and(hypotheses.iter().map(|each| each.predicate.clone()).chain([!&goal]));
    let names = denial.free_names();
    let new = names.iter().filter(|decl| env.get(&decl.name).is_none()).map(Term::from);
    match eval::holds(&Term::exists(&new.collect::<Vec<_>>(), denial), env) {
        Err(eval::Stuck::Undecided(_)) => None,
        answer => Some(answer == Ok(true)),
    }
}
