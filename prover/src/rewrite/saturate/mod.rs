//! Equality saturation, for the algebra of sets and relations, where no one order of rules will do.
//!
//! An e-graph forgets guards, so every term in it is read under **one total interpretation**:
//! `f(x)` is a value that depends on `f[{x}]` alone and lies in it if it can, and the other partial
//! operators have some value where they are not defined. A well-defined formula keeps its meaning
//! under it, and every rule is valid under it.

pub(super) mod graph;
pub(super) mod rules;

use ebrust_kernel::{Op, Term};

use super::forms::Side;
use graph::Graph;

/// The limits are counts and not times, so that load changes no verdict.
const ROUNDS: usize = 8;
const NODES: usize = 500;
const HYPOTHESES: usize = 24;
const HYPOTHESIS_SIZE: usize = 24;

/// Whether the simplified goal was found to follow from the simplified hypotheses.
pub(crate) fn entails(hypotheses: &[Term], goal: &Term) -> bool {
    if goal.size() > NODES / 2 || !is_algebraic(goal) {
        return false;
    }
    let mut graph = Graph::new();
    let target = graph.add(goal);
    for hypothesis in relevant(hypotheses, goal) {
        assume(&mut graph, &hypothesis);
    }
    for _ in 0..ROUNDS {
        if graph.proves(target) || graph.size() >= NODES || !graph.grow(rules::all(), NODES) {
            break;
        }
    }
    graph.proves(target)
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
    match hypothesis.as_app() {
        Some((Op::In, [f, family])) => {
            if let Some((op, [a, b])) = family.as_app()
                && let Some(arrow) = op.arrow()
            {
                for (side, set, all) in
                    [(Side::Dom, a, arrow.total), (Side::Ran, b, arrow.surjective)]
                {
                    let relation = if all { Op::Eq } else { Op::SubsetEq };
                    assume(graph, &Term::binary(relation, &side.column(f), set));
                }
            }
        }
        Some((Op::Partition, [whole, a, b])) => {
            graph.merge(whole, &Term::binary(Op::Union, a, b));
            graph.merge(&Term::binary(Op::Inter, a, b), &Term::generic(Op::Empty, a.ty()));
        }
        _ => {}
    }
}
