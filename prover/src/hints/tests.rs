use ebrust_kernel::random::Generator;
use ebrust_kernel::{Hypothesis, Sequent, Term, Type, eval};
use rstest::rstest;

use super::{Branch, Misfit, Step};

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

/// An ill-defined branch is not broken: the prover may prove it. `None` if the evaluator gives up.
fn is_broken(branch: &Branch, env: &eval::Env) -> Option<bool> {
    let Sequent { hypotheses, goal } = branch.sequent();
    let denial = Term::and(hypotheses.iter().map(|each| each.predicate.clone()).chain([!&goal]));
    let new = branch.scope().iter().filter(|decl| env.get(&decl.name).is_none()).map(Term::from);
    match eval::holds(&Term::exists(&new.collect::<Vec<_>>(), denial), env) {
        Err(eval::Stuck::Undecided(_)) => None,
        answer => Some(answer == Ok(true)),
    }
}
