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

use std::rc::Rc;

use ebrust_kernel::{Decl, Term};

use index::Index;
use search::Search;

use crate::certify::Note;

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

    /// Why the simplified `goal` follows, with notes for a certificate if it `records`.
    ///
    /// `None` says nothing about the goal. Other hypotheses may be needed to make it well defined.
    pub(crate) fn entails(&self, goal: &Term, records: bool) -> Proof {
        let mut search = Search::new(&self.index, records);
        let mut why = search.decide(goal)?;
        // The checker learns that such a binder is well defined from the term that it comes from.
        // A name that the search has opened is not known to it yet.
        let is_known = |name: &Decl| !name.name.contains('#') || goal.mentions(&name.name);
        let known =
            search.simplified.into_iter().filter(|own| own.free_names().iter().all(is_known));
        why.notes.splice(..0, known.map(|own| Rc::new(Note::Simplified(own))));
        why.numbers.sort_unstable();
        Some(why)
    }
}

/// What a conclusion rests on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Why {
    /// The numbers of the hypotheses.
    pub numbers: Vec<usize>,
    /// What it follows from directly.
    pub notes: Vec<Rc<Note>>,
}

impl Why {
    const EVIDENT: Why = Why { numbers: Vec::new(), notes: Vec::new() };

    fn and(mut self, other: &Why) -> Why {
        for number in &other.numbers {
            if !self.numbers.contains(number) {
                self.numbers.push(*number);
            }
        }
        self.notes.extend(other.notes.iter().cloned());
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
