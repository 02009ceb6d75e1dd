//! Finds a candidate that excludes a counterexample.

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::{Binder, Deadline, Op, Term};

use super::{Candidate, Check, Level, Search, Status, reads};
use crate::learn::Cube;
use crate::phrase::Clause;

/// A weakest precondition with more nodes is of no use to a reader.
const LARGEST: usize = 250;

impl Search<'_> {
    /// Whether something is assumed now that may let the check pass.
    pub(super) fn strengthen(
        &mut self,
        check: Check,
        state: Option<&Env>,
        level: &Level,
        deadline: &Deadline,
    ) -> bool {
        let (premises, goal) = self.sequent(check);
        if self.task.premises[premises].is_initial {
            return false;
        }
        let is_false = |own: &Candidate| {
            state.is_some_and(|state| eval::holds(&own.predicate, state) == Ok(false))
        };
        if let Some(spare) =
            self.candidates.iter_mut().find(|own| own.status == Status::Spare && is_false(own))
        {
            spare.status = Status::Assumed;
            return true;
        }
        let focus = reads(self.task, premises, &goal);
        // The sequent is false whatever values the other variables have. So a clause that reads one
        // may exclude this counterexample and leave the next, which differs only there.
        for (scope, cost) in [(focus, level.confined), (u128::MAX, level.cost)] {
            if cost > 0 && state.is_some_and(|own| self.learn(own, [focus, scope], cost, deadline))
            {
                return true;
            }
        }
        let depth = match check {
            Check::Goal(_) => 1,
            Check::Step(candidate, _) if self.candidates[candidate].cube.is_none() => {
                self.candidates[candidate].depth + 1
            }
            Check::Step(..) => return false,
        };
        depth <= level.depth && self.precondition(premises, &goal, state, depth)
    }

    fn learn(
        &mut self,
        state: &Env,
        [focus, scope]: [u128; 2],
        cost: u8,
        deadline: &Deadline,
    ) -> bool {
        let mut negative = self.learner.negative(state.clone(), scope);
        while let Some(cube) = self.learner.separate(&mut negative, focus, cost, deadline) {
            let (variables, facts) = self.learner.literals(&cube);
            let predicate = self.worded(Clause::excluding(variables, facts));
            if let Some(reached) = self.explorer.refute(&predicate) {
                self.allow(reached, false);
            } else if eval::holds(&predicate, state) == Ok(false)
                && self.assume(predicate, Some(&cube), 0)
            {
                return true;
            }
            // The sample may not refute the cube, where the evaluator gives up on a literal.
            self.learner.ban(&cube);
        }
        false
    }

    fn worded(&mut self, clause: Clause) -> Term {
        clause.guarded(|premises, condition| self.oracle.implies(premises, condition)).predicate()
    }

    /// Assumes that the guards imply the goal, with as few of them as the states allow.
    fn precondition(
        &mut self,
        premises: usize,
        goal: &Term,
        state: Option<&Env>,
        depth: usize,
    ) -> bool {
        let guards =
            self.task.local_hypotheses(premises).iter().flat_map(Term::conjuncts).collect();
        let mut clauses = Vec::new();
        split(
            Clause { variables: Vec::new(), premises: guards, conclusions: Vec::new() },
            goal,
            &mut clauses,
        );
        for mut clause in clauses {
            let all = Term::and(clause.premises.iter().chain(&clause.conclusions).cloned());
            let names = all.free_names();
            clause.variables = names
                .iter()
                .filter(|own| !self.task.is_lasting(&own.name))
                .map(Term::from)
                .collect();
            clause.simplify();
            let exact = self.worded(clause.clone());
            let is_true = state.map_or_else(
                || self.oracle.implies(&[], &exact),
                |own| eval::holds(&exact, own) == Ok(true),
            );
            if is_true || exact.size() > LARGEST || !self.is_allowed(&exact) {
                continue;
            }
            for at in (0..clause.premises.len()).rev() {
                let mut stronger = clause.clone();
                stronger.premises.remove(at);
                stronger.simplify();
                let predicate = self.worded(stronger.clone());
                let is_seen =
                    self.learner.states().any(|own| eval::holds(&predicate, own) == Ok(true));
                if stronger.premises.len() + 1 == clause.premises.len()
                    && is_seen
                    && self.is_allowed(&predicate)
                {
                    clause = stronger;
                }
            }
            let general = self.worded(clause);
            if [general, exact]
                .into_iter()
                .any(|own| self.task.is_in_scope(&own) && self.assume(own, None, depth))
            {
                return true;
            }
        }
        false
    }

    fn is_allowed(&mut self, predicate: &Term) -> bool {
        self.learner.states().all(|own| eval::holds(predicate, own) != Ok(false))
            && self.explorer.refute(predicate).is_none()
    }

    /// `false` if it is assumed already, or has been dropped in this attempt.
    fn assume(&mut self, predicate: Term, cube: Option<&Cube>, depth: usize) -> bool {
        if let Some(known) = self.candidates.iter_mut().find(|own| own.predicate == predicate) {
            let is_free = matches!(known.status, Status::Spare | Status::Forgotten);
            if is_free {
                (known.status, known.depth) = (Status::Assumed, depth);
            }
            return is_free;
        }
        let step = |(at, own): (usize, &crate::task::Transition)| {
            let is_initial = self.task.premises[own.premises].is_initial;
            Some((at, own.after(&predicate).or(is_initial.then(|| predicate.clone()))?))
        };
        let steps = self.task.transitions.iter().enumerate().filter_map(step).collect();
        self.candidates.push(Candidate {
            predicate,
            cube: cube.cloned(),
            depth,
            steps,
            status: Status::Assumed,
        });
        true
    }
}

/// One clause for each conjunct of the goal, with what the goal assumes among its premises.
fn split(mut clause: Clause, goal: &Term, clauses: &mut Vec<Clause>) {
    match goal.as_app() {
        Some((Op::And, parts)) => parts.iter().for_each(|own| split(clause.clone(), own, clauses)),
        Some((Op::Implies, [premise, rest])) => {
            clause.premises.extend(premise.conjuncts());
            split(clause, rest, clauses);
        }
        _ if goal.binder() == Some(Binder::Forall) => split(clause, &goal.open().1[0], clauses),
        _ => clauses.push(Clause { conclusions: vec![goal.clone()], ..clause }),
    }
}
