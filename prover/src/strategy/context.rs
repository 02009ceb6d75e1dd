//! A sequent's hypotheses, simplified and indexed. Neighbouring obligations share most of them.

use ebrust_kernel::{Hypotheses, Name, Op, Sequent, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::rewrite::{Facts, Simplifier};
use crate::shared;

/// A name, and whether it is a carrier set's.
pub(super) type Ident = (Name, bool);

/// One conjunct of a hypothesis.
pub(super) struct Premise {
    pub predicate: Term,
    /// Which of the sequent's hypotheses it is from.
    pub hypothesis: usize,
    /// Whether that is an event's guard, witness or action, and not an axiom or invariant.
    pub of_event: bool,
    /// The numbers of the names in it.
    pub names: Vec<usize>,
    /// The names that it types or defines.
    pub subjects: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Context {
    /// Whether the search takes notes for a certificate.
    pub records: bool,
    pub simplifier: Simplifier,
    /// The premises in order, and then the assumptions of the subgoal in hand.
    pub facts: Facts,
    pub premises: Vec<Premise>,
    distinct: FxHashSet<Term>,
    hypotheses: Hypotheses,
    numbers: FxHashMap<Ident, usize>,
    carriers: Vec<bool>,
}

impl Context {
    pub fn assume(&mut self, sequent: &Sequent) {
        let old = std::mem::replace(&mut self.hypotheses, sequent.hypotheses.clone());
        let same = shared::beginning(&old, &sequent.hypotheses);
        let pairs = shared::after(&old, same).zip(shared::after(&sequent.hypotheses, same));
        let kept = same + pairs.take_while(|(old, new)| old == new).count();
        while let Some(premise) = self.premises.pop_if(|premise| premise.hypothesis >= kept) {
            self.distinct.remove(&premise.predicate);
        }
        self.facts.truncate(self.premises.len());
        for (at, hypothesis) in (kept..).zip(shared::after(&sequent.hypotheses, kept)) {
            let of_event = hypothesis.origin.matches('/').count() > 1;
            for predicate in self.simplifier.simplify(&hypothesis.predicate).conjuncts() {
                if !self.distinct.insert(predicate.clone()) {
                    continue;
                }
                self.facts.add(&predicate);
                let names = self.number(&predicate);
                let subjects = subjects(&predicate).iter().map(|name| self.numbers[name]).collect();
                self.premises.push(Premise {
                    predicate,
                    hypothesis: at,
                    of_event,
                    names,
                    subjects,
                });
            }
        }
    }

    fn number(&mut self, term: &Term) -> Vec<usize> {
        let mut number = |name: Ident| {
            *self.numbers.entry(name).or_insert_with_key(|name| {
                self.carriers.push(name.1);
                self.carriers.len() - 1
            })
        };
        names_in(term).into_iter().map(&mut number).collect()
    }

    /// The numbers of those names in `term` that some premise has had.
    pub fn numbers_in(&self, term: &Term) -> Vec<usize> {
        names_in(term).iter().filter_map(|name| self.numbers.get(name).copied()).collect()
    }

    pub fn is_carrier(&self, name: usize) -> bool {
        self.carriers[name]
    }

    pub fn name_count(&self) -> usize {
        self.numbers.len()
    }

    /// The hypotheses behind some numbered facts. The subgoal's own assumptions have none.
    pub fn hypotheses_of(&self, facts: &[usize]) -> Vec<usize> {
        facts.iter().filter_map(|&at| Some(self.premises.get(at)?.hypothesis)).collect()
    }
}

/// The free names, and the carrier sets of every name's type, which simplification may have hidden.
pub(super) fn names_in(term: &Term) -> Vec<Ident> {
    let mut names: Vec<Ident> = Vec::new();
    let mut add = |name: Ident| {
        if !names.contains(&name) {
            names.push(name);
        }
    };
    term.walk(&mut |inner| {
        ident(inner).into_iter().for_each(&mut add);
        if inner.children().is_empty() {
            inner.ty().each_given(&mut |name| add((name.clone(), true)));
        }
    });
    names
}

fn ident(term: &Term) -> Option<Ident> {
    Some((term.as_free()?.clone(), term.is_type()))
}

/// The names that a premise such as `f ∈ A → B`, `c = E` or `partition(S, A, B)` is about.
pub(super) fn subjects(predicate: &Term) -> Vec<Ident> {
    let candidates = match predicate.as_app() {
        Some((Op::In | Op::SubsetEq | Op::Subset | Op::Eq | Op::Finite, [first, ..])) => {
            std::slice::from_ref(first)
        }
        Some((Op::Partition, all)) => all,
        _ => &[],
    };
    let named = |term: &Term| match term.as_app() {
        Some((Op::Enum, [only])) => ident(only),
        _ => ident(term),
    };
    candidates.iter().filter_map(named).collect()
}
