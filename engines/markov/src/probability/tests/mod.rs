//! Chains whose answers are known in closed form.

mod dense;

use std::sync::atomic::Ordering::Relaxed;

use ebrust_machine::testing::{WIDE_LEVELS, predicate};
use ebrust_machine::updated;
use rstest::rstest;

use super::*;
use crate::testing::chain;

/// Knuth and Yao (1976): a die from a fair coin. Nodes 1 to 7 toss, and 8 to 13 are the faces.
const DIE: &str = "
machine m variables x invariants @x x ∈ 1‥13 events
  event INITIALISATION then @x x ≔ 1 end
  event toss where @g x ∈ {1, 2, 3} then @x x :∈ {2 ∗ x, 2 ∗ x + 1} end
  event low where @g x = 4 then @x x :∈ {2, 8} end
  event middle where @g x ∈ {5, 6} then @x x :∈ {2 ∗ x − 1, 2 ∗ x} end
  event high where @g x = 7 then @x x :∈ {3, 13} end
end";

/// A walk on the natural numbers that ends at 0.
const ENDLESS: &str = "
machine m variables x invariants @x x ∈ ℕ events
  event INITIALISATION then @x x ≔ 1 end
  event up where @g x > 0 then @x x ≔ x + 1 end
  event down where @g x > 0 then @x x ≔ x − 1 end
end";

fn gambler(start: &str, top: u32) -> String {
    format!(
        "machine m variables x invariants @x x ∈ 0‥{top} events
           event INITIALISATION then @x x :∈ {start} end
           event up where @g x ∈ 1‥{top} − 1 then @x x ≔ x + 1 end
           event down where @g x ∈ 1‥{top} − 1 then @x x ≔ x − 1 end
         end"
    )
}

fn limited(chain: &Chain, question: Question, limits: &Limits) -> Solution {
    solve(chain, &Options { question, ..Options::default() }, limits, &|_| {}).unwrap()
}

fn solved(chain: &Chain, question: Question) -> Solution {
    let solution = limited(chain, question, &Limits::default());
    assert_eq!((&solution.shortfall, &solution.notes[..]), (&None, &[][..]), "{solution:?}");
    solution
}

fn halt(chain: &Chain) -> Halt {
    solve(chain, &Options::default(), &Limits::default(), &|_| {}).unwrap_err()
}

#[track_caller]
fn assert_holds(interval: Interval, expected: f64) {
    assert!(interval.low <= expected && expected <= interval.high, "{expected} ∉ {interval:?}");
}

#[rstest]
fn each_face_of_the_die_is_as_likely(#[values(8, 9, 10, 11, 12, 13)] face: u8) {
    let solution = solved(&chain(DIE, "", &format!("x = {face}")), Question::Cost);
    assert_holds(solution.probability, 1.0 / 6.0);
    assert_eq!(solution.cost, Some(Interval::point(f64::INFINITY)));
    assert_holds(solution.cost_if_reached.unwrap(), 11.0 / 3.0);
}

#[test]
fn the_die_surely_ends_after_eleven_thirds_of_a_toss() {
    let solution = solved(&chain(DIE, "", "x ≥ 8"), Question::Cost);
    assert_eq!(solution.probability, Interval::ONE);
    assert_holds(solution.cost.unwrap(), 11.0 / 3.0);
}

#[rstest]
#[case(0, 0.0)]
#[case(2, 0.0)]
#[case(3, 0.75)]
#[case(4, 0.75)]
#[case(5, 0.9375)]
#[case(usize::MAX, 1.0)]
fn the_die_within_some_tosses(#[case] most: usize, #[case] expected: f64) {
    let probability = solved(&chain(DIE, "", "x ≥ 8"), Question::Within(most)).probability;
    assert_holds(probability, expected);
    assert_eq!(probability.is_exact(), expected == 0.0);
}

#[test]
fn a_goal_that_is_never_met_has_exactly_0() {
    let solution = solved(&chain(DIE, "", "x = 0"), Question::Cost);
    assert_eq!((solution.probability, solution.cost_if_reached), (Interval::ZERO, None));
}

#[rstest]
#[case::fair("{3}", 10, "", 0.3)]
#[case::long("{300}", 1500, "", 0.2)]
#[case::biased("{3}", 10, "down: 2", 7.0 / 1023.0)]
#[case::several_starts("{0, 2, 10}", 10, "", 0.4)]
fn gamblers_ruin(#[case] start: &str, #[case] top: u32, #[case] odds: &str, #[case] wins: f64) {
    let chain = chain(&gambler(start, top), odds, &format!("x = {top}"));
    assert_holds(solved(&chain, Question::Eventually).probability, wins);
}

#[test]
fn a_fair_game_lasts_the_product_of_the_fortunes() {
    let chain = chain(&gambler("{300}", 1000), "up: 1, 3; down: 1, 3", "x ∈ {0, 1000}");
    assert_holds(solved(&chain, Question::Cost).cost.unwrap(), 3.0 * 300.0 * 700.0);
}

#[test]
fn a_tiny_chance_of_failure_makes_the_cost_infinite() {
    let chain = chain(&gambler("{90}", 100), "up: 1000000", "x = 100");
    let solution = solved(&chain, Question::Cost);
    assert!(!solution.probability.is_exact() && solution.probability.high == 1.0);
    assert_eq!(solution.cost, Some(Interval::point(f64::INFINITY)));
}

/// Haddad and Monmege (RP 2014). Each end is `n` lucky tosses away, and any bad luck starts over,
/// so plain value iteration moves by about 2^−n in a step and stops near 0.
#[rstest]
fn a_chain_on_which_value_iteration_stops_early(#[values(40, 1200)] n: u32) {
    let model = format!(
        "machine m variables x invariants @x x ∈ −{n}‥{n} events
           event INITIALISATION then @x x ≔ 0 end
           event left where @g x = 0 then @x x ≔ −1 end
           event right where @g x = 0 then @x x ≔ 1 end
           event down where @g x ∈ 1 − {n}‥−1 then @x x :∈ {{x − 1, 0}} end
           event up where @g x ∈ 1‥{n} − 1 then @x x :∈ {{x + 1, 0}} end
         end"
    );
    let chain = chain(&model, "left: 7; right: 3", &format!("x = −{n}"));
    assert_holds(solved(&chain, Question::Eventually).probability, 0.7);
}

/// The first return takes 2k + 1 steps with probability Catalan(k) ÷ 2^(2k + 1).
#[test]
fn an_infinite_chain_is_explored_only_as_far_as_the_steps_go() {
    let solution = solved(&chain(ENDLESS, "", "x = 0"), Question::Within(301));
    let terms = (0..=150).scan(0.5, |term, k| {
        let next = *term * f64::from(2 * k + 1) / f64::from(2 * k + 4);
        Some(std::mem::replace(term, next))
    });
    assert_holds(solution.probability, terms.sum());
    assert_eq!((solution.covered.states, solution.covered.depth), (303, 301));
}

#[rstest]
#[case::states(updated!(Limits::default(), states = Some(10)), "there are more than 10 states")]
#[case::depth(updated!(Limits::default(), depth = Some(9)), "there may be states beyond depth 9")]
#[case::memory(updated!(Limits::default(), memory = Some(9000)), "the memory limit was reached")]
fn a_limit_widens_the_interval(#[case] limits: Limits, #[case] reason: &str) {
    let solution = limited(&chain(ENDLESS, "", "x = 0"), Question::Cost, &limits);
    assert_eq!(solution.shortfall.as_deref(), Some(reason));
    assert!((0.85..0.999).contains(&solution.probability.low), "{solution:?}");
    assert_eq!((solution.probability.high, solution.cost.unwrap().high), (1.0, f64::INFINITY));
    assert!(solution.cost.unwrap().low.is_finite());
}

#[test]
fn a_limit_that_few_runs_meet_leaves_an_answer() {
    let limits = updated!(Limits::default(), states = Some(60));
    let solution = limited(&chain(ENDLESS, "down: 3", "x = 0"), Question::Eventually, &limits);
    assert!(solution.shortfall.is_none() && !solution.probability.is_exact());
    assert_holds(solution.probability, 1.0);
}

#[test]
fn runs_that_leave_the_bound_may_go_either_way() {
    let mut chain = chain(ENDLESS, "", "x = 0");
    chain.instance.bound = Some(predicate(&chain.instance, "x < 4"));
    let solution = limited(&chain, Question::Eventually, &Limits::default());
    assert_eq!(solution.shortfall.as_deref(), Some("some runs leave the bound"));
    assert!((solution.probability.low - 0.75).abs() < 1e-12 && solution.probability.high == 1.0);
    // No run is beyond the bound with a step to spare.
    assert_holds(solved(&chain, Question::Within(3)).probability, 0.625);
}

#[test]
fn an_endless_search_can_be_interrupted() {
    let (chain, limits) = (chain(ENDLESS, "up: 2", "x = 0"), Limits::default());
    let stop = |_| limits.stop.store(true, Relaxed);
    let solution = solve(&chain, &Options::default(), &limits, &stop).unwrap();
    assert_eq!(solution.shortfall.as_deref(), limits.interruption());
    assert_holds(solution.probability, 0.5);
}

#[test]
fn a_fault_comes_with_a_shortest_run_that_the_chain_can_take() {
    let model = "machine m variables x invariants @x x ∈ 0‥5 events
        event INITIALISATION then @x x ≔ 0 end
        event never then @x x ≔ x + 2 end
        event one then @x x ≔ x + 1 end
        event two then @x x ≔ x + 2 end end";
    let faulty = chain(model, "never: 0", "⊥");
    let Halt::Violated(violation) = halt(&faulty) else { panic!() };
    let event =
        |step: &ebrust_machine::Step| faulty.instance.system.rules[step.rule].event().to_string();
    let events: Vec<String> = violation.trace.iter().map(event).collect();
    assert_eq!(events, ["INITIALISATION", "two", "two", "two"]);
    let Halt::Misweighted(fault) = halt(&chain(model, "one: 2 − x", "⊥")) else { panic!() };
    assert_eq!((&fault.events[..], fault.trace.len()), (&["one".into()][..], 3));
}

#[test]
fn a_false_theorem_of_a_context_leaves_no_answer() {
    let context = "context c constants k axioms @k k = 1 theorem @wrong k = 2 end";
    let model = format!("{context}{}", DIE.replace("machine m", "machine m sees c"));
    assert!(matches!(halt(&chain(&model, "", "x = 8")), Halt::Violated(_)));
}

#[test]
fn an_axiom_that_is_only_assumed_leaves_no_answer() {
    let context = "context c constants k axioms @k k = 3
        @hard ∀a, b, c·a > 0 ∧ b > 0 ∧ c > 0 ⇒ a ^ k + b ^ k ≠ c ^ k end";
    let model = format!("{context}{}", DIE.replace("machine m", "machine m sees c"));
    let Halt::Undecided(reason) = halt(&chain(&model, "", "x = 8")) else { panic!() };
    assert!(reason.contains("hard"), "{reason}");
}

#[test]
fn what_cannot_be_lowered_runs_on_the_evaluator() {
    let model = "machine m variables s invariants @s s ⊆ ℤ events
        event INITIALISATION then @s s ≔ ℕ end
        event take any n where @g n ∈ 1‥3 ∧ s = ℕ then @s s ≔ {n} end end";
    let solution = limited(&chain(model, "take: n", "s = {2}"), Question::Cost, &Limits::default());
    assert!(solution.notes[0].starts_with("the search ran on the evaluator"), "{solution:?}");
    assert_holds(solution.probability, 1.0 / 3.0);
}

#[rstest]
#[case::whole(Limits::default(), true)]
#[case::depth(updated!(Limits::default(), depth = Some(2)), false)]
#[case::states(updated!(Limits::default(), states = Some(7000)), false)]
#[case::memory(updated!(Limits::default(), memory = Some(500_000)), false)]
fn the_answer_does_not_depend_on_the_jobs(#[case] limits: Limits, #[case] is_whole: bool) {
    let chain = chain(WIDE_LEVELS, "swap: x + 1, y", "z = 3 ∧ x < 20");
    let [alone, shared] =
        [1, 3].map(|jobs| limited(&chain, Question::Cost, &updated!(limits.clone(), jobs)));
    assert_eq!((alone.shortfall.is_none(), alone.covered.states == 1 << 14), (is_whole, is_whole));
    assert_eq!(format!("{alone:?}"), format!("{shared:?}"));
}

#[test]
fn the_run_to_a_fault_does_not_depend_on_the_jobs() {
    let chain = chain(&WIDE_LEVELS.replace("@z z ∈", "@few z < 2 ∨ x + y < 120 @z z ∈"), "", "⊥");
    let [alone, shared] = [1, 3].map(|jobs| {
        match solve(&chain, &Options::default(), &updated!(Limits::default(), jobs), &|_| {}) {
            Err(Halt::Violated(violation)) => violation.trace,
            other => panic!("{other:?}"),
        }
    });
    assert_eq!((alone.len(), alone), (3, shared));
}
