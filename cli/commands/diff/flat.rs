//! Formulas without the parentheses that change nothing, as in `(a + b) + c`.

use std::collections::HashMap;

use ebrust_kernel::model::Assignment;
use ebrust_kernel::{Sequent, Term};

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
        let mut flat =
            Sequent { hypotheses: sequent.hypotheses.clone(), goal: term(&sequent.goal) };
        for hypothesis in &mut flat.hypotheses {
            let known = self.0.entry(hypothesis.predicate.clone()).or_insert_with_key(term);
            hypothesis.predicate = known.clone();
        }
        flat
    }
}
