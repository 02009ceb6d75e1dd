//! Formulas without the parentheses that change nothing, as in `(a + b) + c`.

use std::collections::HashMap;

use ebrust_kernel::model::Assignment;
use ebrust_kernel::{Hypothesis, Sequent, Term};

pub fn term(formula: &Term) -> Term {
    let formula = formula.map_children(term);
    match formula.as_app() {
        Some((op, operands)) if op.is_associative() && operands.iter().any(|o| o.is(op)) => {
            let parts = |o: &Term| if o.is(op) { o.children().to_vec() } else { vec![o.clone()] };
            Term::app(op, operands.iter().flat_map(parts).collect::<Vec<_>>())
        }
        _ => formula,
    }
}

pub fn assignment(assignment: &Assignment) -> Assignment {
    match assignment.clone() {
        Assignment::Equal(targets, values) => {
            Assignment::Equal(targets, values.iter().map(term).collect())
        }
        Assignment::Member(target, set) => Assignment::Member(target, term(&set)),
        Assignment::SuchThat(targets, predicate) => Assignment::SuchThat(targets, term(&predicate)),
    }
}

/// Sequents share their hypotheses, so each is flattened once.
#[derive(Default)]
pub struct Sequents(HashMap<Term, Term>);

impl Sequents {
    pub fn flat(&mut self, sequent: &Sequent) -> Sequent {
        let flat = |Hypothesis { origin, predicate }: &Hypothesis| Hypothesis {
            origin: origin.clone(),
            predicate: self.0.entry(predicate.clone()).or_insert_with_key(term).clone(),
        };
        let hypotheses = sequent.hypotheses.iter().map(flat).collect();
        Sequent { hypotheses, goal: term(&sequent.goal) }
    }
}
