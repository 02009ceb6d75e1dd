use ebrust_machine::step;
use ebrust_machine::testing::{instance, predicate};
use ebrust_machine::weights::Goal;
use ebrust_machine::{Verdict, updated};
use rstest::rstest;

use super::*;
use crate::testing::chain;

const FORK: &str = "
machine m variables x invariants @x x ∈ 0‥9 events
  event INITIALISATION then @x x ≔ 0 end
  event pick any n where @g x = 0 ∧ n ∈ 1‥2 then @x x ≔ n end
  event toss where @g x = 0 then @x x :∈ 3‥6 end
  event pay where @g x ∈ 1‥6 then @x x ≔ 9 end
end";

/// No invariant bounds the capital, so its field must grow.
const GAMBLER: &str = "
machine m variables x invariants @x x ∈ ℕ events
  event INITIALISATION then @x x ≔ 2 end
  event win where @g x > 0 then @x x ≔ x + 1 end
  event lose where @g x > 0 then @x x ≔ x − 1 end
end";

/// A run counts its heads. Few get far, so some outgrow the layout of the pilots.
const STREAK: &str = "
machine m variables x over invariants @x x ∈ ℕ @over over ∈ BOOL events
  event INITIALISATION then @x x ≔ 0 @over over ≔ FALSE end
  event heads then @x x ≔ x + 1 end
  event tails then @over over ≔ TRUE end
end";

fn options(runs: u64) -> Options {
    Options { runs, ..Options::default() }
}

fn on(jobs: usize, chain: &Chain, options: &Options) -> Result<Estimate, Halt> {
    run(chain, options, &updated!(Limits::default(), jobs), &|_| {})
}

/// Whether a count lies within 4.5 standard deviations of what a probability makes likely.
fn agrees(count: u64, runs: u64, probability: f64) -> bool {
    let expected = runs as f64 * probability;
    (count as f64 - expected).abs() <= 4.5 * (expected * (1.0 - probability)).sqrt()
}

fn assert_costs(tally: &Tally, shares: &[u32]) {
    let total = f64::from(shares.iter().sum::<u32>());
    for (cost, &share) in (1..).zip(shares) {
        let count = tally.costs.get(&cost).copied().unwrap_or(0);
        assert!(agrees(count, tally.runs(), f64::from(share) / total), "{cost}: {tally:?}");
    }
}

#[rstest]
#[case::uniform("pick: 1, 0; toss: 1, 0", &[4, 4, 1, 1, 1, 1])]
#[case::by_parameter("pick: 3 ∗ n, 0; toss: 8, 0", &[3, 6, 2, 2, 2, 2])]
#[case::immediate("pick!: n, 0; toss: 100, 0", &[1, 2, 0, 0, 0, 0])]
#[case::weight_0("pick: n − 1, 0; toss: 4, 0", &[0, 1, 1, 1, 1, 1])]
#[case::vast("pick: n ∗ 2 ^ 51, 0; toss: 2 ^ 52, 0", &[2, 4, 1, 1, 1, 1])]
fn outcomes_are_as_likely_as_their_weights_say(#[case] weights: &str, #[case] shares: &[u32]) {
    let chain = chain(FORK, &format!("{weights}; pay: 1, x"), "x = 9");
    let tally = on(1, &chain, &options(20_000)).unwrap().tally;
    assert_eq!((tally.reached, tally.steps, tally.notes.len()), (20_000, 40_000, 0));
    assert_costs(&tally, shares);
}

/// Drawing one of four after-states fails once in 32 rounds, which must not favour `pick`.
#[test]
fn a_choice_stands_while_its_after_state_is_drawn() {
    let tally = on(1, &chain(FORK, "toss: 2", "x > 2 ∧ x < 9"), &options(150_000)).unwrap().tally;
    assert!(agrees(tally.reached, 150_000, 0.5), "{tally:?}");
}

#[test]
fn initial_states_are_equally_likely() {
    let die = FORK.replace("x ≔ 0", "x :∈ 1‥6");
    assert_costs(
        &on(1, &chain(&die, "pay: 1, x", "x = 9"), &options(6000)).unwrap().tally,
        &[1; 6],
    );
}

#[rstest]
#[case::fair("", 2.0 / 20.0)]
#[case::favoured("win: 2", 0.75 / (1.0 - 0.5f64.powi(20)))]
// These weights make 1/(x + 1) a martingale.
#[case::by_state("win: x + 2; lose: x", (1.0 - 1.0 / 3.0) / (1.0 - 1.0 / 21.0))]
fn gamblers_ruin(#[case] weights: &str, #[case] expected: f64) {
    let tally = on(1, &chain(GAMBLER, weights, "x = 20"), &options(4000)).unwrap().tally;
    assert!(agrees(tally.reached, 4000, expected), "{tally:?}");
    assert_eq!((tally.reached + tally.deadlocked, tally.notes.len()), (4000, 0));
}

/// From 2, a fair game gets to 5 with probability 2/5, and then in (5² − 2²)/3 steps on average.
#[test]
fn intervals_cover_the_exact_answers_at_their_stated_rate() {
    let chain = chain(&GAMBLER.replace("ℕ", "0‥6"), "", "x = 5");
    let covers = |[low, high]: [f64; 2], exact| u64::from(low <= exact && exact <= high);
    let (mut probability, mut cost) = (0, 0);
    for seed in 0..300 {
        let estimate = on(1, &chain, &Options { seed, confidence: 0.8, ..options(300) }).unwrap();
        probability += covers(estimate.interval, 0.4);
        cost += covers(estimate.costs.unwrap().interval.unwrap(), 7.0);
    }
    assert!(agrees(probability, 300, 0.8) && agrees(cost, 300, 0.8), "{probability} {cost}");
}

#[test]
fn neither_jobs_nor_ranges_change_the_result_though_runs_outgrow_the_layout() {
    let (chain, options) = (chain(STREAK, "heads: 3; tails: 2", "over = TRUE"), options(20_000));
    let alone = on(1, &chain, &options).unwrap();
    assert!(alone.costs.as_ref().unwrap().maximum > 16 && alone.tally.notes.is_empty());
    let long = alone.tally.costs.range(9..).map(|cost| cost.1).sum();
    assert!(agrees(long, 20_000, 0.6f64.powi(8)));
    assert_eq!(on(3, &chain, &options).unwrap(), alone);
    assert_eq!(on(1, &chain, &Options { is_wide: false, ..options }).unwrap(), alone);
    let part = |numbers| tally(&chain, numbers, &options, &Limits::default(), &|_| {}).unwrap();
    let mut merged = part(777..20_000);
    merged.merge(&part(0..777));
    assert_eq!(merged, alone.tally);
    assert_ne!(on(1, &chain, &Options { seed: 1, ..options }).unwrap(), alone);
}

#[test]
fn a_violation_is_the_same_for_any_jobs_and_replays() {
    let chain = chain(&GAMBLER.replace("x ∈ ℕ", "x ∈ ℕ @modest x ≠ 18"), "", "x = 30");
    let [alone, shared] = [1, 4].map(|jobs| match on(jobs, &chain, &options(2000)) {
        Err(Halt::Violated(violation)) => violation,
        other => panic!("{other:?}"),
    });
    assert_eq!(alone.trace, shared.trace);
    assert!(alone.message.contains("modest"), "{}", alone.message);
    let verdict = step::confirm(chain.instance(), alone.trace, &Limits::default());
    assert!(matches!(verdict, Verdict::Violated(_)));
}

#[test]
fn a_negative_weight_comes_with_the_run_to_it() {
    let found = on(2, &chain(STREAK, "tails: 2 − x", "over = TRUE"), &options(500));
    let Err(Halt::Misweighted(misweight)) = found else { panic!("{found:?}") };
    assert_eq!((&*misweight.events[0], misweight.trace.len()), ("tails", 4));
}

#[test]
fn runs_that_are_cut_off_count_against_both_ends_of_the_interval() {
    let chain = chain(STREAK, "", "over = TRUE");
    let estimate = on(1, &chain, &Options { steps: 2, ..options(4000) }).unwrap();
    assert!(agrees(estimate.tally.out_of_steps, 4000, 0.25), "{estimate:?}");
    assert!(estimate.interval[0] < estimate.probability && estimate.interval[1] == 1.0);
    assert_eq!(estimate.costs.unwrap().maximum, 2);
}

#[test]
fn avoided_runs_and_those_beyond_the_bound_are_counted_apart() {
    let mut fork = instance(FORK);
    fork.bound = Some(predicate(&fork, "x < 3"));
    let goal =
        updated!(Goal::reaching(predicate(&fork, "x = 9")), avoid = predicate(&fork, "x = 1"));
    let tally = on(1, &Chain::new(&fork, &[], goal).unwrap(), &options(3000)).unwrap().tally;
    for count in [tally.reached, tally.avoided, tally.beyond_bound] {
        assert!(agrees(count, 3000, 1.0 / 3.0), "{tally:?}");
    }
}

#[test]
fn what_cannot_be_lowered_runs_on_the_evaluator() {
    let model = FORK.replace("variables x invariants", "variables x s invariants @s s ⊆ ℤ");
    let model = model.replace("x ≔ 0", "x, s ≔ 0, ℕ");
    let chain = chain(&model, "pick: 3 ∗ n, 0; toss: 8, 0; pay: 1, x", "x = 9");
    let [alone, shared] = [1, 3].map(|jobs| on(jobs, &chain, &options(1000)).unwrap().tally);
    assert!(alone.notes.iter().any(|note| note.contains("interpreter")), "{alone:?}");
    assert_costs(&alone, &[3, 6, 2, 2, 2, 2]);
    assert_eq!(alone, shared);
}

#[test]
fn runs_under_way_when_time_is_up_are_finished() {
    let (chain, limits) = (chain(GAMBLER, "", "x = 20"), Limits::default());
    let stop = |begun| limits.stop.store(begun > 500, std::sync::atomic::Ordering::Relaxed);
    let stopped = run(&chain, &options(100_000), &limits, &stop).unwrap().tally;
    assert!(stopped.runs() < 100_000);
    let whole = on(1, &chain, &options(stopped.runs())).unwrap().tally;
    // A busy machine may not get through them in the time of grace.
    assert!(stopped == whole || stopped.unfinished > 0);
}

#[test]
fn a_false_theorem_of_the_context_gives_no_estimate() {
    let model = FORK.replace("machine m", "context c axioms theorem @t 1 = 2 end machine m sees c");
    assert!(matches!(on(1, &chain(&model, "", "x = 9"), &options(9)), Err(Halt::Violated(_))));
}

#[test]
fn costs_are_summarised() {
    let costs = [(1, 50), (2, 25), (45, 25)].into();
    let costs =
        Estimate::of(Tally { reached: 100, costs, ..Tally::default() }, 0.95).unwrap().costs;
    let Costs { mean, quantiles, histogram, .. } = costs.unwrap();
    assert_eq!((mean, &quantiles[2..5]), (12.25, &[(50, 1), (75, 2), (95, 45)][..]));
    assert_eq!((histogram.len(), &histogram[0]), (10, &Bin { low: 0, high: 4, runs: 75 }));
}
