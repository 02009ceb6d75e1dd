//! Quantifiers, comprehensions and lambdas.

use ebrust_kernel::{Binder, Op, Term};

use super::comparisons::equality;
use crate::rewrite::forms::{empty, halves, is_total, maplet, occurs, operands, universe};

/// Substitution may not grow a term beyond this size: each one in a chain can double it.
const LARGEST: usize = 4096;

pub(super) fn step(binder: Binder, term: &Term) -> Option<Term> {
    let (variables, bodies) = term.open();
    let scope = Scope { binder, variables, bodies };
    let special = match binder {
        Binder::Forall | Binder::Exists => scope.quantifier(),
        _ => scope.set(term),
    };
    special.or_else(|| scope.without_unused()).or_else(|| affordable(scope.one_point()?, term))
}

fn affordable(new: Term, old: &Term) -> Option<Term> {
    (new.size() <= LARGEST.max(old.size())).then_some(new)
}

/// SIMP_IN_COMPSET: `member ∈ {x·P ∣ E}` is `∃x·P ∧ E = member`.
///
/// The parts of `E` that need no guard go in front of `P`, where the one-point rule can use them.
pub(super) fn membership(member: &Term, set: &Term) -> Option<Term> {
    let (variables, bodies) = set.open();
    let (before, after): (Vec<_>, Vec<_>) =
        aligned(&bodies[1], member).into_iter().partition(|(part, _)| is_total(part));
    let equations = |pairs: Vec<(Term, Term)>| {
        pairs.into_iter().map(|(part, value)| Term::app(Op::Eq, [part, value]))
    };
    let conjuncts = equations(before).chain([bodies[0].clone()]).chain(equations(after));
    Some(Term::exists(&variables, Term::and(conjuncts)))
}

/// SIMP_FUNIMAGE_LAMBDA, for any comprehension whose variables can be read off the argument.
pub(super) fn application(f: &Term, argument: &Term) -> Option<Term> {
    let (variables, bodies) = f.open();
    let parts = aligned(maplet(&bodies[1])?.0, argument);
    let value = |variable| parts.iter().find(|(part, _)| part == variable).map(|p| p.1.clone());
    let values: Vec<Term> = variables.iter().map(value).collect::<Option<_>>()?;
    affordable(maplet(&f.instantiate(&values)[1])?.1.clone(), f)
}

/// Each leaf of a tree of maplets, with the part of `value` that stands in its place.
fn aligned(tree: &Term, value: &Term) -> Vec<(Term, Term)> {
    match maplet(tree).and_then(|sides| Some((sides, halves(value)?))) {
        Some(((a, b), (left, right))) => [aligned(a, &left), aligned(b, &right)].concat(),
        None => vec![(tree.clone(), value.clone())],
    }
}

/// A binder that has been opened.
struct Scope {
    binder: Binder,
    variables: Vec<Term>,
    bodies: Vec<Term>,
}

impl Scope {
    fn binds_in(&self, term: &Term) -> bool {
        term.any(&mut |part| self.variables.contains(part))
    }

    /// Whether `tree` is made of the variables, each once, so that it takes every value.
    fn is_pattern(&self, tree: &Term) -> bool {
        let leaves = tree.leaves();
        leaves.len() == self.variables.len() && self.variables.iter().all(|x| leaves.contains(&x))
    }

    /// `S` and `x`, if the predicate is `x ∈ S` for a pattern `x` and a fixed set `S`.
    fn range(&self) -> Option<(&Term, &Term)> {
        let [x, set] = operands(&self.bodies[0], Op::In)? else { return None };
        (self.is_pattern(x) && !self.binds_in(set)).then_some((set, x))
    }

    fn quantifier(&self) -> Option<Term> {
        // SIMP_FORALL and SIMP_EXISTS of nested quantifiers
        if self.bodies[0].binder() == Some(self.binder) {
            let (inner, bodies) = self.bodies[0].open();
            return Some(Term::bind(self.binder, &[&self.variables[..], &inner].concat(), &bodies));
        }
        // `∃x·x ∈ S` is only worth turning into `S ≠ ∅` if a rule then applies.
        let (set, _) = self.range().filter(|_| self.binder == Binder::Exists)?;
        Some(!&equality(set, &empty(set.ty()))?)
    }

    fn set(&self, term: &Term) -> Option<Term> {
        let [predicate, value] = &self.bodies[..] else { return None };
        if predicate.is(Op::Falsity) {
            return (self.binder != Binder::Inter).then(|| empty(term.ty()));
        }
        if predicate.is(Op::Truth) && !self.binds_in(value) {
            return Some(self.of_one(value));
        }
        if self.binder != Binder::Comprehension || !self.is_pattern(value) {
            return None;
        }
        // SIMP_SPECIAL_COMPSET_BTRUE and SIMP_COMPSET_IN
        if predicate.is(Op::Truth) {
            return universe(term);
        }
        self.range().filter(|(_, x)| *x == value).map(|(set, _)| set.clone())
    }

    /// What this binder makes of a single value.
    fn of_one(&self, value: &Term) -> Term {
        match self.binder {
            Binder::Comprehension => Term::unary(Op::Enum, value),
            _ => value.clone(),
        }
    }

    /// This binder over other variables and bodies. One that makes a set needs a variable.
    fn rebound(&self, variables: &[Term], bodies: &[Term]) -> Option<Term> {
        match bodies {
            [predicate, value] if variables.is_empty() => {
                predicate.is(Op::Truth).then(|| self.of_one(value))
            }
            _ => Some(Term::bind(self.binder, variables, bodies)),
        }
    }

    /// No type is empty, so a variable that is not used makes no difference.
    fn without_unused(&self) -> Option<Term> {
        let used = |variable: &&Term| self.bodies.iter().any(|body| occurs(variable, body));
        let kept: Vec<Term> = self.variables.iter().filter(used).cloned().collect();
        (kept.len() < self.variables.len()).then(|| self.rebound(&kept, &self.bodies))?
    }

    /// The conjuncts that select the values of the variables, and what `∀` then claims of them.
    fn conditions(&self) -> Option<(Vec<Term>, Option<Term>)> {
        match (self.binder, self.bodies[0].as_app()) {
            (Binder::Forall, Some((Op::Implies, [p, q]))) => Some((p.conjuncts(), Some(q.clone()))),
            (Binder::Forall, Some((Op::Not, [p]))) => {
                Some((p.conjuncts(), Some(Term::truth(false))))
            }
            (Binder::Forall, _) => None,
            _ => Some((self.bodies[0].conjuncts(), None)),
        }
    }

    /// Replaces a variable by the one value that an equation leaves it.
    fn one_point(&self) -> Option<Term> {
        let (conditions, claim) = self.conditions()?;
        (0..conditions.len()).find_map(|index| {
            let [a, b] = operands(&conditions[index], Op::Eq)? else { return None };
            let (before, after) = (&conditions[..index], &conditions[index + 1..]);
            let (equations, position) =
                self.solved(a, b, before).or_else(|| self.solved(b, a, before))?;
            let (variable, value) = &equations[position];
            let others = equations.iter().enumerate().filter(|(other, _)| *other != position);
            let others = others.map(|(_, (a, b))| Term::binary(Op::Eq, a, b));
            let rest = Term::and(before.iter().cloned().chain(others).chain(after.iter().cloned()));
            let mut bodies = self.bodies.clone();
            bodies[0] =
                claim.as_ref().map_or(rest.clone(), |q| Term::binary(Op::Implies, &rest, q));
            let assign = |body: &Term| body.replace(&|t| (t == variable).then(|| value.clone()));
            let kept: Vec<Term> =
                self.variables.iter().filter(|x| *x != variable).cloned().collect();
            self.rebound(&kept, &bodies.iter().map(assign).collect::<Vec<_>>())
        })
    }

    /// `tree = value` as an equation for each leaf, and which of them defines a variable.
    ///
    /// The conjuncts `before` may guard `value`, so it goes into one of them only if it is total.
    fn solved(
        &self,
        tree: &Term,
        value: &Term,
        before: &[Term],
    ) -> Option<(Vec<(Term, Term)>, usize)> {
        let defined = |x: &&Term| {
            self.variables.contains(x)
                && !occurs(x, value)
                && (is_total(value) || !before.iter().any(|guard| occurs(x, guard)))
        };
        let position = tree.leaves().iter().position(defined)?;
        Some((aligned(tree, value), position))
    }
}
