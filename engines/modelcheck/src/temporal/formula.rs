//! Temporal formulas, with their predicates checked.
//!
//! A library user makes them from text alone, so their forms are hidden and free to change.

use ebrust_kernel::{Name, Term};

/// A formula of LTL or of CTL. It is true or false at a position of a run.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Formula {
    /// `true` and `false`
    Constant(bool),
    /// `{predicate}`
    Holds(Term),
    /// `e(event)`
    Enabled(Events),
    /// `[event]`: the next step is one of these.
    Occurs(Events),
    /// `deadlock`
    Deadlock,
    Not(Box<Formula>),
    And(Box<Formula>, Box<Formula>),
    Or(Box<Formula>, Box<Formula>),
    /// `X`: there is a next position, and the formula is true there.
    Next(Box<Formula>),
    /// `U`. With negation it gives `F`, `G`, `W` and `R`.
    Until(Box<Formula>, Box<Formula>),
    /// `Y`: there is a position before, and the formula is true there.
    Yesterday(Box<Formula>),
    /// `S`. With negation it gives `O`, `H` and `T`.
    Since(Box<Formula>, Box<Formula>),
    /// `E`: some run from this state satisfies the formula. With negation it gives `A`.
    Exists(Box<Formula>),
}

/// Some of the occurrences of one event.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Events {
    pub event: Name,
    /// The parameters that must have some value: their places, and expressions over constants.
    pub arguments: Vec<(usize, Term)>,
}

/// What an endless run must do to count.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fairness {
    /// `WF`: if they are enabled from some point on, they occur again and again.
    #[doc(hidden)]
    Weak(Group),
    /// `SF`: if they are enabled again and again, they occur again and again.
    #[doc(hidden)]
    Strong(Group),
    #[doc(hidden)]
    And(Vec<Fairness>),
    #[doc(hidden)]
    Or(Vec<Fairness>),
}

/// The occurrences that a demand for fairness is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    pub events: Events,
    /// The places of parameters. The demand is made apart for each of their values.
    pub each: Vec<usize>,
}

/// What [`check`](super::check) decides. A [`Scope`](super::parse::Scope) reads one from text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// Every fair run satisfies the formula, which has no `E` or `A`.
    #[doc(hidden)]
    Ltl { fairness: Fairness, formula: Formula },
    /// Every initial state satisfies the formula, whose quantifiers range over fair runs.
    #[doc(hidden)]
    Ctl { fairness: Fairness, formula: Formula },
    /// No fair run goes on for ever without one of these.
    #[doc(hidden)]
    Progress { fairness: Fairness, events: Vec<Events> },
}
