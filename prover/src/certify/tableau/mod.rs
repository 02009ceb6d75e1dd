//! A tableau, for claims that need cases or instances. Many that Z3 has proved are that easy.
//!
//! It unfolds each atom that has a truth value, and splits the oldest junction that is still open.

mod consequences;
mod instances;
mod unfolding;
mod view;

use ebrust_checker::decisive;
use ebrust_checker::proof::Step;
use ebrust_kernel::{Op, Term};
use rustc_hash::FxHashSet;

use super::builder::Builder;
use crate::rewrite::forms::maplet;
use consequences::{contradiction, last_resorts, memberships, partitions};
use unfolding::{is_due, unfold};
use view::View;

/// The limits are counts, so that load changes no evidence: of nodes in all states that are looked
/// at, of steps, and of rounds of instances on one branch.
const WORK: usize = 60_000;
const STEPS: usize = 1_200;
const ROUNDS: usize = 4;

/// Whether the facts were brought to a conflict. If not, no step was taken.
/// `patience` multiplies the limits.
pub(super) fn refutes(builder: &mut Builder, patience: usize) -> bool {
    let start = builder.checkpoint();
    let (unfolded, taken) = Default::default();
    let mut tableau = Tableau { builder, unfolded, taken, patience, work: 0, steps: 0 };
    let is_refuted = tableau.refutes(0);
    if !is_refuted {
        builder.go_back(start);
    }
    is_refuted
}

struct Tableau<'a, 'b> {
    builder: &'a mut Builder<'b>,
    /// On this branch.
    unfolded: FxHashSet<Term>,
    taken: FxHashSet<Step>,
    patience: usize,
    work: usize,
    steps: usize,
}

impl Tableau<'_, '_> {
    fn refutes(&mut self, mut rounds: usize) -> bool {
        while !self.builder.conflicts() {
            let view = View::of(self.builder);
            self.work += view.nodes.len();
            if self.work > WORK * self.patience
                || self.steps > STEPS * self.patience
                || self.builder.deadline.passed().is_some()
            {
                return false;
            }
            let mut unfoldings = Vec::new();
            for node in &view.nodes {
                if is_due(node, &mut self.builder.rewrites)
                    && self.unfolded.insert(node.term.clone())
                {
                    unfoldings.extend(unfold(node, &mut self.builder.rewrites));
                }
            }
            if self.take([unfoldings, memberships(&view), partitions(&view)].concat())
                || self.take(Vec::from_iter(contradiction(&view)))
            {
                continue;
            }
            let case = open_case(&view);
            let may_instantiate = rounds == 0 || (case.is_none() && rounds < ROUNDS);
            if may_instantiate && self.take(instances::of_quantifiers(&view, false)) {
                rounds += 1;
                continue;
            }
            match &case {
                Some(case) if self.splits(case.clone(), rounds) => {}
                None if rounds < ROUNDS && self.take(last_resorts(&view)) => rounds += 1,
                _ => return false,
            }
        }
        true
    }

    /// Refutes the case in which the predicate is false.
    fn splits(&mut self, predicate: Term, rounds: usize) -> bool {
        let before = (self.unfolded.clone(), self.taken.clone());
        let start = self.builder.checkpoint();
        self.builder.take(Step::Deny(predicate));
        if !self.refutes(rounds) {
            return false;
        }
        self.builder.conclude(start);
        (self.unfolded, self.taken) = before;
        true
    }

    /// Whether any of the steps is new.
    fn take(&mut self, steps: Vec<Step>) -> bool {
        let before = self.steps;
        for step in steps {
            if self.taken.insert(step.clone()) {
                self.builder.take(step);
                self.steps += 1;
            }
        }
        self.steps > before
    }
}

/// An operand of the oldest junction whose truth value its operands do not yet account for.
fn open_case(view: &View) -> Option<Term> {
    view.nodes.iter().find_map(|node| {
        let (op @ (Op::And | Op::Or | Op::Implies | Op::Iff), parts) = node.term.as_app()? else {
            return None;
        };
        let open = parts.iter().enumerate().find(|(_, part)| view.truth(part).is_none());
        let decides = |(at, part): (usize, &Term)| view.truth(part) == Some(decisive(op, at));
        let is_open = match op {
            // A law or a rewrite relates two atoms, of which neither may matter.
            Op::Iff => node.truth.is_some() && node.is_marked && !parts.iter().any(is_restated),
            _ => node.truth == Some(op != Op::And) && !parts.iter().enumerate().any(decides),
        };
        let (at, part) = open.filter(|_| is_open)?;
        // First the case that settles the junction.
        Some(if decisive(op, at) { !part } else { part.clone() })
    })
}

fn is_restated(side: &Term) -> bool {
    side.is(Op::In) && maplet(&side.children()[0]).is_some_and(|(_, value)| value.is(Op::Apply))
}
