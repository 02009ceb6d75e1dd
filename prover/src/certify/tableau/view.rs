//! A copy of the checker's state, to look things up in.

use ebrust_kernel::{Op, Term};
use rustc_hash::FxHashMap;

use crate::certify::builder::Builder;
use crate::rewrite::forms::operands;

/// What the checker knows of a term.
pub(super) struct Node {
    pub term: Term,
    pub class: usize,
    pub truth: Option<bool>,
    pub is_marked: bool,
}

pub(super) struct View {
    pub nodes: Vec<Node>,
    places: FxHashMap<Term, usize>,
}

impl View {
    pub fn of(builder: &mut Builder) -> View {
        let facts = &mut builder.replay.facts;
        let terms: Vec<(Term, bool)> =
            facts.terms().map(|(term, mark)| (term.clone(), mark)).collect();
        let mut view = View { nodes: Vec::new(), places: FxHashMap::default() };
        for (id, (term, is_marked)) in terms.into_iter().enumerate() {
            view.places.insert(term.clone(), id);
            view.nodes.push(Node {
                term,
                class: facts.class(id),
                truth: facts.truth(id),
                is_marked,
            });
        }
        view
    }

    pub fn get(&self, term: &Term) -> Option<&Node> {
        Some(&self.nodes[*self.places.get(term)?])
    }

    pub fn same(&self, a: &Term, b: &Term) -> bool {
        a == b || self.get(a).zip(self.get(b)).is_some_and(|(a, b)| a.class == b.class)
    }

    pub fn truth(&self, predicate: &Term) -> Option<bool> {
        self.get(predicate)?.truth
    }

    /// The operands of each node of this operator, with its truth value.
    pub fn all(&self, op: Op) -> impl Iterator<Item = (&[Term], Option<bool>)> {
        self.nodes.iter().filter_map(move |node| Some((operands(&node.term, op)?, node.truth)))
    }
}
