//! A quick decision, by bounded backward chaining, of the goals that are mostly about typing.
//!
//! **Every subgoal is well defined** when the goal is. It is built by total operators from terms
//! that the goal or a hypothesis evaluates, so `f(x) ∈ ran(f)` may be used wherever `f(x)` occurs.
//! A guarded operand, like `Q` in `P ∨ Q`, is only tried where the goal is true if the guard fails.

mod bounds;
mod decide;
mod finite;
mod functions;
mod index;
mod integers;
mod search;
mod sets;

use ebrust_kernel::Term;

use index::Index;
use search::Search;

/// Simplified hypotheses, indexed by the terms that they speak of.
#[derive(Clone, Default)]
pub(crate) struct Facts {
    index: Index,
    count: usize,
}

impl Facts {
    /// Adds a hypothesis, whose number is how many there were before.
    pub(crate) fn add(&mut self, hypothesis: &Term) {
        self.index.assume(hypothesis, Some(self.count));
        self.count += 1;
    }

    /// How many hypotheses there are.
    pub(crate) fn len(&self) -> usize {
        self.count
    }

    /// Forgets all but the first `count` hypotheses.
    pub(crate) fn truncate(&mut self, count: usize) {
        self.index.forget_from(count);
        self.count = self.count.min(count);
    }

    /// The numbers, in order, of hypotheses from which the simplified `goal` follows.
    ///
    /// `None` says nothing about the goal. Others may be needed to make it well defined.
    pub(crate) fn entails(&self, goal: &Term) -> Option<Vec<usize>> {
        let Why(mut used) = Search::new(&self.index).decide(goal)?;
        used.sort_unstable();
        Some(used)
    }
}

/// The numbers of the hypotheses that a conclusion rests on.
#[derive(Clone, Debug, Default)]
struct Why(Vec<usize>);

impl Why {
    const EVIDENT: Why = Why(Vec::new());

    fn and(mut self, other: &Why) -> Why {
        for number in &other.0 {
            if !self.0.contains(number) {
                self.0.push(*number);
            }
        }
        self
    }
}

type Proof = Option<Why>;

/// A term that was found to stand in some relation to another, and why.
type Found = (Term, Why);

/// Proves something of each item.
fn all<T>(items: impl IntoIterator<Item = T>, mut prove: impl FnMut(T) -> Proof) -> Proof {
    items.into_iter().try_fold(Why::EVIDENT, |why, item| Some(why.and(&prove(item)?)))
}

/// Proves something of one of the terms, and adds the reason why that term was found.
fn any(found: &[Found], mut prove: impl FnMut(&Term) -> Proof) -> Proof {
    found.iter().find_map(|(term, why)| Some(prove(term)?.and(why)))
}

fn evident(holds: bool) -> Proof {
    holds.then_some(Why::EVIDENT)
}
