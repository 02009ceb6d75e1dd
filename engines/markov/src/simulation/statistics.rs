//! The ends of confidence intervals.

use statrs::function::beta::beta_reg;

/// With more degrees of freedom, Student's factor falls by less than a thousandth of itself.
const MAX_FREEDOM: u64 = 10_000;

/// The lower limit of Clopper and Pearson (1934): the probability of success at which so many
/// successes or more have the chance `tail`.
pub(super) fn least_proportion(successes: u64, trials: u64, tail: f64) -> f64 {
    if successes == 0 { 0.0 } else { last_that(|p| at_least(successes, trials, p) <= tail) }
}

/// The binomial tail. The terms are summed outwards from the greatest, in proportion to that.
///
/// `beta_reg` will not do here: near the mean of millions of trials, it stops before it converges.
fn at_least(successes: u64, trials: u64, p: f64) -> f64 {
    let (mode, odds) = ((((trials as f64 + 1.0) * p) as u64).min(trials), p / (1.0 - p));
    let rise = |to: u64| odds * (trials - to + 1) as f64 / to as f64;
    let mut sums = [0.0; 2];
    let mut add = |count: u64, term: f64| sums[usize::from(count >= successes)] += term;
    add(mode, 1.0);
    let upwards = (mode..trials).map(|from| (from + 1, rise(from + 1)));
    let downwards = (0..mode).rev().map(|to| (to, 1.0 / rise(to + 1)));
    for side in [&mut { upwards } as &mut dyn Iterator<Item = _>, &mut { downwards }] {
        let mut term = 1.0;
        for (count, ratio) in side {
            term *= ratio;
            if term < 1e-40 {
                break;
            }
            add(count, term);
        }
    }
    sums[1] / (sums[0] + sums[1])
}

/// The `t` for which Student's distribution lies between `−t` and `t` with this probability.
pub(super) fn student(confidence: f64, freedom: u64) -> f64 {
    let freedom = freedom.min(MAX_FREEDOM) as f64;
    // Abramowitz and Stegun 26.7.1: `t² / (freedom + t²)` has a beta distribution.
    let share = last_that(|share| beta_reg(0.5, freedom / 2.0, share) <= confidence);
    (freedom * share / (1.0 - share)).sqrt()
}

/// By bisection, the greatest number below 1 that passes a test, which all smaller ones pass too.
fn last_that(passes: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..52 {
        let middle = (low + high) / 2.0;
        if passes(middle) { low = middle } else { high = middle }
    }
    low
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case::all(20, 20, 0.025f64.powf(1.0 / 20.0))]
    #[case::one(1, 1_000_000, 1.0 - 0.975f64.powf(1e-6))]
    // Newcombe (1998), table II.
    #[case::published(81, 263, 0.2527)]
    #[case::published_near_0(15, 148, 0.0578)]
    fn clopper_pearson(#[case] successes: u64, #[case] trials: u64, #[case] expected: f64) {
        let found = least_proportion(successes, trials, 0.025);
        assert!((found / expected - 1.0).abs() < 1e-3, "{found}");
    }

    /// So many trials are as good as normal, with a deviation of 1 ÷ 20,000.
    #[rstest]
    #[case(0.025, 1.960)]
    #[case(0.45, 0.126)]
    fn clopper_pearson_for_a_hundred_million_trials(#[case] tail: f64, #[case] deviations: f64) {
        let found = least_proportion(50_000_000, 100_000_000, tail);
        assert!(((0.5 - found) * 20_000.0 - deviations).abs() < 1e-3, "{found}");
    }

    #[rstest]
    #[case(0.95, 1, 12.706)]
    #[case(0.95, 2, 4.303)]
    #[case(0.99, 5, 4.032)]
    #[case(0.90, 30, 1.697)]
    #[case(0.95, u64::MAX, 1.960)]
    fn students_table(#[case] confidence: f64, #[case] freedom: u64, #[case] expected: f64) {
        assert!((student(confidence, freedom) - expected).abs() < 1e-3);
    }
}
