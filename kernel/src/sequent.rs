//! Hypotheses and a goal.

use std::fmt;

use crate::{Hypotheses, Name, Term};

/// The claim that the goal holds wherever all hypotheses do.
///
/// Each hypothesis may be taken as well defined given those before it, and the goal given all.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sequent {
    pub hypotheses: Hypotheses,
    pub goal: Term,
}

/// A predicate that a sequent assumes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Hypothesis {
    /// Where it comes from: `component/label` or `machine/event/label`. Empty if from nowhere.
    pub origin: Name,
    pub predicate: Term,
}

impl Sequent {
    /// A sequent whose hypotheses have no origin.
    pub fn new(hypotheses: impl IntoIterator<Item = Term>, goal: Term) -> Sequent {
        let origin = Name::from("");
        let unnamed = |predicate| Hypothesis { origin: origin.clone(), predicate };
        Sequent { hypotheses: hypotheses.into_iter().map(unnamed).collect(), goal }
    }

    /// The hypotheses, without their origins.
    pub fn assumptions(&self) -> impl DoubleEndedIterator<Item = &Term> + Clone {
        self.hypotheses.iter().map(|hypothesis| &hypothesis.predicate)
    }
}

impl fmt::Display for Sequent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.assumptions().try_for_each(|predicate| writeln!(f, "  {predicate}"))?;
        write!(f, "⊢ {}", self.goal)
    }
}
