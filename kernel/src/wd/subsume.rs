//! Drops from a condition what its own antecedents, or the conjuncts before it, already give.
//!
//! Rodin also drops a conjunct in favour of a stronger one that comes later. That can leave the
//! conjuncts in between ill defined, and a prover may assume that a goal is well defined, so here
//! knowledge only flows from left to right.

use rustc_hash::{FxHashMap, FxHashSet};

use super::connect::{and, forall, implies};
use crate::{Binder, Kind, Op, Term};

/// An equivalent predicate, well defined wherever `condition` is.
pub(super) fn without_repeats(condition: &Term) -> Term {
    Knowledge::default().prune(condition)
}

/// What holds at one point of a walk from left to right.
///
/// A universal variable is named after its depth, so that `∀x·P(x)` is seen to repeat `∀y·P(y)`.
#[derive(Default)]
struct Knowledge {
    depth: usize,
    /// The conjuncts of the enclosing antecedents.
    antecedents: Vec<Term>,
    /// Those, and instances of the universal ones among them.
    assumed: FxHashSet<Term>,
    /// For each predicate that was demanded, the antecedents of each demand. Such a lemma holds
    /// for all values of its universal variables, so it outlives their scope.
    lemmas: FxHashMap<Term, Vec<Vec<Term>>>,
}

impl Knowledge {
    fn prune(&mut self, condition: &Term) -> Term {
        match condition.as_app() {
            Some((Op::And, conjuncts)) => and(conjuncts.iter().map(|each| self.prune(each))),
            Some((Op::Implies, [left, right])) => self.implication(left, right),
            _ if condition.binder() == Some(Binder::Forall) => self.universal(condition),
            _ if self.gives(condition) => Term::truth(true),
            _ => {
                self.lemmas.entry(condition.clone()).or_default().push(self.antecedents.clone());
                condition.clone()
            }
        }
    }

    fn gives(&self, predicate: &Term) -> bool {
        let applies = |needs: &Vec<Term>| needs.iter().all(|need| self.assumed.contains(need));
        self.assumed.contains(predicate)
            || self.lemmas.get(predicate).is_some_and(|lemmas| lemmas.iter().any(applies))
    }

    fn implication(&mut self, left: &Term, right: &Term) -> Term {
        let (outer, mut added) = (self.antecedents.len(), Vec::new());
        for conjunct in left.conjuncts() {
            if !self.gives(&conjunct) {
                self.antecedents.push(conjunct.clone());
            }
            self.assume(&conjunct, self.depth, &mut added);
        }
        let right = self.prune(right);
        for fact in &added {
            self.assumed.remove(fact);
        }
        implies(&Term::and(self.antecedents.split_off(outer)), right)
    }

    fn assume(&mut self, fact: &Term, depth: usize, added: &mut Vec<Term>) {
        if self.assumed.insert(fact.clone()) {
            added.push(fact.clone());
        }
        if fact.binder() == Some(Binder::Forall) {
            let (variables, instance) = open_at(depth, fact);
            for conjunct in instance.conjuncts() {
                self.assume(&conjunct, depth + variables.len(), added);
            }
        }
    }

    fn universal(&mut self, condition: &Term) -> Term {
        let (variables, body) = open_at(self.depth, condition);
        self.depth += variables.len();
        let body = self.prune(&body);
        self.depth -= variables.len();
        // Binding them again under their own names keeps the condition readable.
        let (named, _) = condition.open();
        let rename = |term: &Term| Some(named[variables.iter().position(|v| v == term)?].clone());
        forall(&named, body.replace(&rename))
    }
}

/// A quantifier's variables, numbered from `depth`, and its body over them.
fn open_at(depth: usize, quantifier: &Term) -> (Vec<Term>, Term) {
    let Kind::Bind(_, decls, _) = quantifier.kind() else { unreachable!("{quantifier} binds") };
    let variables: Vec<Term> = (decls.iter().zip(depth..))
        .map(|(decl, level)| Term::free(format!("#depth{level}"), decl.ty.clone()))
        .collect();
    let body = quantifier.instantiate(&variables).swap_remove(0);
    (variables, body)
}
