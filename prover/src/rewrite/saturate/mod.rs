//! Equality saturation, for the algebra of sets and relations, where no one order of rules will do.
//!
//! An e-graph forgets guards, so every term in it is read under the checker's total interpretation,
//! under which each of its laws is valid.

mod graph;
mod rules;

use std::rc::Rc;

use ebrust_kernel::{Op, Term};

use super::forms::{Side, emptiness};
use crate::certify::Note;
use graph::Graph;

/// The limits are counts and not times, so that load changes no verdict.
const ROUNDS: usize = 8;
const NODES: usize = 500;
const HYPOTHESES: usize = 24;
const HYPOTHESIS_SIZE: usize = 24;

/// `Some` if the simplified goal was found to follow from the simplified hypotheses. It has notes for
/// a certificate if it `records`.
pub(crate) fn entails(hypotheses: &[Term], goal: &Term, records: bool) -> Option<Vec<Rc<Note>>> {
    if goal.size() > NODES / 2 || !is_algebraic(goal) {
        return None;
    }
    let (mut graph, mut notes) = (Graph::new(records), Vec::new());
    let target = graph.add(goal);
    for hypothesis in relevant(hypotheses, goal) {
        for fact in [hypothesis.clone()].into_iter().chain(consequences(&hypothesis)) {
            assume(&mut graph, &fact);
            notes.extend(
                records.then(|| Note::claim(fact, [Note::Given(hypothesis.clone()).into()])),
            );
        }
    }
    for _ in 0..ROUNDS {
        if graph.proves(target) || graph.size() >= NODES || !graph.grow(rules::all(), NODES) {
            break;
        }
    }
    let proves = graph.proves(target);
    notes.extend(graph.instances.map(|instances| Note::Instances(instances).into()));
    proves.then_some(notes)
}

/// Whether the goal changes or combines sets outside binders. If not, the rules have little to say.
fn is_algebraic(goal: &Term) -> bool {
    use Op::*;
    goal.as_app().is_some_and(|(op, operands)| {
        matches!(op, Union | Inter | Diff | Override | DomRes | DomSub | RanRes | RanSub | Forward)
            || operands.iter().any(is_algebraic)
    })
}

/// The latest small hypotheses that name something that the goal names, other than a type.
fn relevant(hypotheses: &[Term], goal: &Term) -> Vec<Term> {
    let names: Vec<Term> =
        goal.free_names().iter().filter(|name| !name.is_carrier()).map(Term::from).collect();
    let useful = |p: &Term| {
        p.size() <= HYPOTHESIS_SIZE
            && p.binder().is_none()
            && p.any(&mut |part| part.as_free().is_some() && names.contains(part))
    };
    hypotheses.iter().rev().flat_map(Term::conjuncts).filter(useful).take(HYPOTHESES).collect()
}

fn assume(graph: &mut Graph, hypothesis: &Term) {
    match hypothesis.as_app() {
        Some((Op::Eq, [a, b])) => graph.merge(a, b),
        Some((Op::Not, [p])) => graph.merge(p, &Term::truth(false)),
        _ => graph.merge(hypothesis, &Term::truth(true)),
    }
}

/// The equations and inclusions that an arrow or a partition in two implies.
fn consequences(hypothesis: &Term) -> Vec<Term> {
    match hypothesis.as_app() {
        Some((Op::In, [f, family])) => match family.as_app() {
            Some((op, [a, b])) if let Some(arrow) = op.arrow() => {
                let ends = [(Side::Dom, a, arrow.total), (Side::Ran, b, arrow.surjective)];
                let relation = |all: bool| if all { Op::Eq } else { Op::SubsetEq };
                ends.map(|(side, set, all)| Term::binary(relation(all), &side.column(f), set))
                    .into()
            }
            _ => Vec::new(),
        },
        Some((Op::Partition, [whole, a, b])) => vec![
            Term::binary(Op::Eq, whole, &Term::binary(Op::Union, a, b)),
            emptiness(&Term::binary(Op::Inter, a, b)),
        ],
        _ => Vec::new(),
    }
}
