//! Instances of the hypotheses at the goal's own terms, for quantifiers that no trigger reaches.

use rustc_hash::FxHashSet;

use super::{Builtin, Id, Logic, Node, Sort};

const TERMS_OF_A_SORT: usize = 8;
const PER_QUANTIFIER: usize = 40;
const TOTAL_SIZE: usize = 40_000;

impl Logic {
    /// A goal with new constants for its outer universal variables, which is valid if the goal is.
    pub fn without_universals(&mut self, goal: Id) -> Id {
        match self.node(goal).clone() {
            Node::Builtin(op @ (Builtin::And | Builtin::Or), parts) => {
                let parts: Vec<Id> = parts.iter().map(|&p| self.without_universals(p)).collect();
                self.apply(op, &parts)
            }
            Node::Quantifier { universal: true, variables, body, .. } => {
                let mut constant = |&variable: &Id| {
                    let symbol = self.declare("any".into(), Vec::new(), self.sort(variable));
                    (variable, self.call(symbol, &[]))
                };
                let constants: Vec<(Id, Id)> = variables.iter().map(&mut constant).collect();
                let body = self.substitute(body, &constants);
                self.without_universals(body)
            }
            _ => goal,
        }
    }

    /// Consequences of the universal formulas among `facts`, about the terms in `source`.
    pub fn instances(&mut self, facts: &[Id], source: Id) -> Vec<Id> {
        let mut terms = Vec::new();
        self.collect_terms(source, &mut FxHashSet::default(), &mut terms);
        let (mut instances, mut size) = (Vec::new(), 0);
        for &fact in facts {
            let Node::Quantifier { universal: true, variables, triggers, body } =
                self.node(fact).clone()
            else {
                continue;
            };
            let mut tuples = vec![Vec::new()];
            for &variable in variables.iter() {
                let fitting = terms.iter().filter(|&&term| self.sort(term) == self.sort(variable));
                let extend = |&term: &Id| {
                    tuples.iter().map(move |tuple| [&tuple[..], &[(variable, term)]].concat())
                };
                tuples =
                    fitting.take(TERMS_OF_A_SORT).flat_map(extend).take(PER_QUANTIFIER).collect();
            }
            let cost = self.size(body).saturating_mul(tuples.len());
            if triggers.is_empty() && cost <= TOTAL_SIZE - size {
                size += cost;
                instances.extend(tuples.iter().map(|tuple| self.substitute(body, tuple)));
            }
        }
        instances
    }

    /// The ground terms that are no formulas, no literals and no conditionals, inner ones first.
    fn collect_terms(&self, id: Id, seen: &mut FxHashSet<Id>, terms: &mut Vec<Id>) {
        if !seen.insert(id) {
            return;
        }
        let children = match self.node(id) {
            Node::Call(_, children) | Node::Builtin(_, children) => children,
            Node::Quantifier { body, .. } => std::slice::from_ref(body),
            _ => &[][..],
        };
        children.iter().for_each(|&child| self.collect_terms(child, seen, terms));
        let plain = !matches!(self.node(id), Node::Int(_) | Node::Builtin(Builtin::Ite, _));
        if plain && self.is_ground(id) && self.sort(id) != Sort::Bool {
            terms.push(id);
        }
    }
}
