//! The portfolio: which hypotheses, which encoding and which search, in the order of trial.
//!
//! No one setting suits all goals, and a query that will succeed usually does so at once. So many
//! short attempts prove more than a few long ones.

use crate::encode::Style;
use crate::smt::{Search, Tuning};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    Probe,
    Quick,
    Steady,
    Thorough,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Attempt {
    pub stage: Stage,
    /// How many of the most relevant premises it takes.
    pub breadth: usize,
    pub style: Style,
    pub tuning: Tuning,
    pub tactic: Tactic,
}

/// What an attempt does to the sequent before Z3 gets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tactic {
    None,
    /// Hypotheses with binders are left out, so that their instances do not use up the budget that
    /// an arithmetic goal needs.
    Ground,
    /// Of the premises, only those that type the subgoal's own names are kept.
    Local,
    /// Each conjunct of the encoded goal gets a query of its own.
    SplitGoal,
    /// Quantified sets are instantiated with guesses.
    InstantiateSets,
}

const LEAN: Style = Style {
    function_view: true,
    unfold: 40,
    domains: false,
    pairwise: false,
    counting: false,
    labels: true,
    seeds: false,
    regions: false,
};
const FOLDED: Style = Style { unfold: 0, ..LEAN };
const UNFOLDED: Style = Style { unfold: 400, domains: true, pairwise: true, ..LEAN };
const SEEDED: Style = Style { seeds: true, ..LEAN };
const COMPARING: Style = Style { unfold: 0, pairwise: true, ..SEEDED };
const UNLABELLED: Style = Style { labels: false, ..LEAN };
const RELATIONAL: Style = Style { function_view: false, unfold: 0, domains: true, ..UNLABELLED };
pub(super) const RICH: Style = Style { domains: true, pairwise: true, counting: true, ..LEAN };

/// `budget` is in thousands of Z3's units of work.
const fn tuning(search: Search, budget: u32, depth: u8) -> Tuning {
    Tuning { search, budget: 1000 * budget, depth, nonlinear: true }
}

const fn linear(tuning: Tuning) -> Tuning {
    Tuning { nonlinear: false, ..tuning }
}

const fn row(
    stage: Stage,
    breadth: usize,
    style: Style,
    tuning: Tuning,
    tactic: Tactic,
) -> Attempt {
    Attempt { stage, breadth, style, tuning, tactic }
}

pub(super) const ATTEMPTS: &[Attempt] = {
    use Search::{Both, Matching, Models};
    use Stage::{Probe, Quick, Steady, Thorough};
    &[
        row(Probe, 40, LEAN, tuning(Both, 20, 3), Tactic::None),
        row(Quick, 8, LEAN, tuning(Both, 30, 4), Tactic::None),
        row(Quick, 16, FOLDED, linear(tuning(Matching, 100, 4)), Tactic::None),
        row(Steady, 40, LEAN, tuning(Matching, 150, 3), Tactic::None),
        row(Steady, 6, FOLDED, tuning(Both, 100, 4), Tactic::InstantiateSets),
        row(Steady, 3, LEAN, tuning(Both, 400, 4), Tactic::None),
        row(Steady, 8, UNLABELLED, tuning(Both, 50, 3), Tactic::Ground),
        row(Steady, 16, SEEDED, tuning(Both, 100, 2), Tactic::None),
        row(Steady, 16, RICH, tuning(Both, 200, 5), Tactic::None),
        row(Thorough, 8, UNLABELLED, tuning(Models, 200, 10), Tactic::None),
        row(Thorough, 30, UNLABELLED, tuning(Both, 200, 10), Tactic::SplitGoal),
        row(Thorough, usize::MAX, LEAN, tuning(Matching, 300, 5), Tactic::None),
        row(Thorough, 12, RELATIONAL, tuning(Both, 100, 5), Tactic::None),
        row(Thorough, 30, UNFOLDED, tuning(Matching, 200, 7), Tactic::None),
        row(Thorough, 8, COMPARING, tuning(Matching, 300, 5), Tactic::None),
        row(Thorough, 24, LEAN, tuning(Matching, 700, 3), Tactic::None),
        row(Thorough, 5, FOLDED, tuning(Both, 400, 6), Tactic::InstantiateSets),
    ]
};

/// For the subgoals of a plan, which are many and often false.
pub(super) const BRIEF: &[Attempt] = &[
    row(Stage::Quick, 0, FOLDED, tuning(Search::Both, 25, 4), Tactic::Local),
    row(Stage::Quick, 10, LEAN, tuning(Search::Both, 25, 4), Tactic::None),
    row(Stage::Quick, 6, FOLDED, linear(tuning(Search::Matching, 30, 5)), Tactic::None),
];
/// For those that no guess has led to, and that are therefore true if the goal is.
pub(super) const FURTHER: &[Attempt] = &[
    row(Stage::Steady, 60, UNLABELLED, tuning(Search::Both, 100, 4), Tactic::Ground),
    row(Stage::Steady, 0, SEEDED, tuning(Search::Both, 100, 5), Tactic::Local),
];
/// For a subgoal whose assumptions have the instances that it needs.
pub(super) const INSTANTIATED: &[Attempt] = &[
    row(Stage::Quick, 0, FOLDED, linear(tuning(Search::Matching, 60, 4)), Tactic::Local),
    row(Stage::Quick, 0, FOLDED, tuning(Search::Matching, 60, 4), Tactic::Local),
    row(Stage::Quick, 8, FOLDED, linear(tuning(Search::Matching, 60, 3)), Tactic::None),
];
/// For a subgoal whose assumptions have a Venn diagram.
pub(super) const COUNTED: &[Attempt] = &[row(
    Stage::Steady,
    12,
    Style { regions: true, ..UNLABELLED },
    tuning(Search::Both, 400, 4),
    Tactic::None,
)];
/// For a subgoal that counts what quantified facts count.
pub(super) const COMPARED: &[Attempt] =
    &[row(Stage::Steady, 8, RICH, tuning(Search::Both, 150, 5), Tactic::None)];
