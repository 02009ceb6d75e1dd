//! What makes a Markov chain of an instance: weights and costs for its events, and a goal.

use ebrust_kernel::Term;

/// Weights and costs lie below 2 to this power, so that a float holds each exactly.
pub const AMOUNT_BITS: usize = 53;

/// The terms are integers over the event's parameters and the state before it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Weighting {
    pub weight: Term,
    pub cost: Term,
    /// While it is enabled with a weight above 0, only immediate events are taken.
    pub immediate: bool,
}

/// Predicates on the state. A run ends where either holds, and has succeeded if `reach` does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Goal {
    pub reach: Term,
    pub avoid: Term,
}

impl Default for Weighting {
    /// Weight 1 and cost 1.
    fn default() -> Weighting {
        Weighting { weight: Term::int(1), cost: Term::int(1), immediate: false }
    }
}

impl Goal {
    /// With nothing to avoid.
    pub fn reaching(reach: Term) -> Goal {
        Goal { reach, avoid: Term::truth(false) }
    }
}
