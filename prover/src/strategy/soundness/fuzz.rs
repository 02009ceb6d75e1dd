//! Random false sequents, put to the whole prover and straight to the encoder.

use std::collections::BTreeSet;
use std::time::Duration;

use ebrust_kernel::eval;
use ebrust_kernel::{Op, Sequent, Term};

use super::cases::Case;
use super::{is_defined, seeds};
use crate::encode::{Query, Style};
use crate::smt::{self, Answer, Search, Tuning};
use crate::strategy::instances;
use crate::strategy::plans::tests::planned;
use crate::strategy::split::Subgoal;
use crate::{Options, Prover, Verdict};

/// One case in this many is also tried with its goal negated, which shows that the test is sharp.
const CONTROL: u64 = 5;

#[test]
fn nothing_false_is_proved_and_nothing_true_is_refuted() {
    let options = Options { timeout: Duration::from_millis(150), ..Options::default() };
    // A control that ran out of time on a busy machine would count as not proved.
    let patient = Options { timeout: Duration::from_secs(2), ..Options::default() };
    let (mut prover, mut controls, mut proved) = (Prover::default(), 0, 0);
    for seed in seeds(60) {
        let case = Case::new(seed);
        let mut prove =
            |goal, options| prover.prove(&Sequent::new(case.hypotheses.clone(), goal), options);
        let verdict = prove(case.goal.clone(), &options);
        assert!(!matches!(verdict, Verdict::Proved(_)), "proved: {}", show(seed, &case));
        if case.pinned {
            let verdict = prove(!&case.goal, &patient);
            assert!(!matches!(verdict, Verdict::Refuted(_)), "{verdict:?}: {}", show(seed, &case));
            controls += 1;
            proved += usize::from(matches!(verdict, Verdict::Proved(_)));
        }
    }
    println!("{} false sequents; {proved} of {controls} true ones proved", seeds(60).count());
    assert!(controls < 20 || 4 * proved > 3 * controls, "a prover that proves little would pass");
}

/// Rewriting closes or hides much, so here Z3 gets the formulas as they were generated.
#[test]
fn no_false_sequent_has_an_unsatisfiable_query() {
    let (mut controls, mut proved) = (0, 0);
    for seed in seeds(450) {
        let (case, style) = (Case::new(seed), style(seed));
        let mut hypotheses = case.hypotheses.clone();
        if seed % 7 < 3 {
            hypotheses.extend(guesses(&case));
        }
        let wrong = is_proved(&hypotheses, &case.goal, style, seed % 11 == 0);
        assert!(!wrong, "proved with {style:?}: {}", show(seed, &case));
        if case.pinned && seed % CONTROL == 0 {
            controls += 1;
            proved += usize::from(is_proved(&hypotheses, &!&case.goal, style, false));
        }
    }
    println!("{} false sequents; {proved} of {controls} true ones proved", seeds(450).count());
    assert!(controls < 20 || 2 * proved > controls, "the budget is too small to show a fault");
}

/// The attempts leave few random sequents to plans, so here plans get each at once.
#[test]
fn no_plan_proves_a_false_sequent() {
    let mut prover = Prover::default();
    for seed in seeds(40) {
        let case = Case::new(seed);
        let sequent = Sequent::new(case.hypotheses.clone(), case.goal.clone());
        assert!(planned(&mut prover, &sequent, 0.08).is_none(), "proved: {}", show(seed, &case));
    }
}

#[test]
fn guesses_are_well_defined_consequences() {
    let mut checked = 0;
    for seed in seeds(300) {
        let case = Case::new(seed);
        for guess in guesses(&case) {
            let defined = eval::holds(&ebrust_kernel::wd::condition(&guess), &case.env);
            let holds = eval::holds(&guess, &case.env);
            assert!(defined != Ok(false) && holds != Ok(false), "{guess}: {}", show(seed, &case));
            checked += usize::from(holds.is_ok());
        }
    }
    assert!(checked > 0 || seeds(300).count() < 300);
}

#[test]
fn the_cases_are_false_and_cover_the_language() {
    let (mut ops, mut binders) = (BTreeSet::new(), BTreeSet::new());
    for case in (0..450).map(Case::new) {
        let all = Term::and(case.hypotheses.iter().cloned().chain([!&case.goal]));
        for predicate in all.children() {
            assert!(is_defined(predicate, &case.env), "{predicate}");
            assert_eq!(eval::holds(predicate, &case.env), Ok(true), "{predicate}");
        }
        case.goal.walk(&mut |term| {
            ops.extend(term.as_app().map(|(op, _)| op));
            binders.extend(term.binder().map(|binder| format!("{binder:?}")));
        });
    }
    assert_eq!(Vec::from_iter(Op::ALL.iter().filter(|op| !ops.contains(op))), [&Op::Not; 0]);
    assert_eq!(binders.len(), 5);
}

/// Successive seeds go through every combination. A new field needs a bit of its own here.
fn style(seed: u64) -> Style {
    let bit = |at: u32| (seed >> at) & 1 == 1;
    Style {
        function_view: bit(0),
        unfold: if bit(1) { 40 } else { 0 },
        domains: bit(2),
        pairwise: bit(3),
        counting: bit(4),
        labels: bit(5),
        seeds: bit(6),
        regions: bit(7),
    }
}

fn guesses(case: &Case) -> Vec<Term> {
    let subgoal = Subgoal {
        variables: Vec::new(),
        assumptions: Vec::new(),
        goal: case.goal.clone(),
        notes: Default::default(),
    };
    instances::of_set_quantifiers(&case.hypotheses, &subgoal)
        .into_iter()
        .map(|own| own.fact)
        .collect()
}

fn is_proved(hypotheses: &[Term], goal: &Term, style: Style, by_part: bool) -> bool {
    let Some(mut query) = Query::new(hypotheses, goal, style) else { return false };
    let tuning = Tuning { search: Search::Both, budget: 30_000, depth: 5, nonlinear: true };
    let scripts = match by_part {
        _ if query.is_trivial() => return true,
        true => query.scripts_by_part(4, tuning.search),
        false => vec![query.script(tuning.search)],
    };
    scripts.iter().all(|script| {
        let answer = smt::solve(script, tuning, Duration::from_secs(2));
        assert!(!matches!(answer, Answer::Failed(_)), "{answer:?} on\n{script}");
        answer == Answer::Unsatisfiable
    })
}

fn show(seed: u64, case: &Case) -> String {
    let sequent = Sequent::new(case.hypotheses.clone(), case.goal.clone());
    format!("seed {seed}\n{sequent}\nis false in {:?}", case.env)
}
