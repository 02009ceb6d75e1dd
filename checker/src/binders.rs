//! The rules for quantifiers, comprehensions and lambdas, which no law can state.
//!
//! Like a law of rewriting, each keeps the value of a term that is well defined, and keeps it so.
//! Names in capitals are those of Rodin's catalogue of rules.

use ebrust_kernel::{Binder, Op, Term, Type};

use crate::{is_total, occurs};

/// Substitution may not grow a term beyond this size: each one in a chain can double it.
const LARGEST: usize = 4096;

/// What the first rule that applies makes of a binder, or of an operator on a comprehension.
pub fn rewrite(term: &Term) -> Option<Term> {
    use Op::*;
    if let Some(binder) = term.binder() {
        let (variables, bodies) = term.open();
        let scope = Scope { binder, variables, bodies };
        let special = if binder.is_quantifier() { scope.merged() } else { scope.set(term) };
        let general = || scope.without_unused().or_else(|| affordable(scope.one_point()?, term));
        return special.or_else(general);
    }
    let listed = |set: &Term| set.binder() == Some(Binder::Comprehension);
    match term.as_app()? {
        (In, [member, set]) if listed(set) => membership(member, set),
        (Apply, [f, argument]) if listed(f) => application(f, argument),
        (Eq, [set, empty]) if listed(set) && empty.is(Empty) => {
            let (variables, bodies) = set.open();
            Some(Term::forall(&variables, !&bodies[0]))
        }
        (op @ (Dom | Ran | Converse | Image), [r, others @ ..]) if listed(r) => {
            let (variables, bodies) = r.open();
            let (predicate, (a, b)) = (bodies[0].clone(), maplet(&bodies[1])?);
            let bodies = match (op, others) {
                (Dom, _) => [predicate, a.clone()],
                (Converse, _) => [predicate, Term::binary(Maplet, b, a)],
                (_, [set]) => [Term::and([predicate, Term::binary(In, a, set)]), b.clone()],
                _ => [predicate, b.clone()],
            };
            Some(Term::bind(Binder::Comprehension, &variables, &bodies))
        }
        _ => None,
    }
}

/// The operands of `term`, if its operator is `op`.
pub fn operands(term: &Term, op: Op) -> Option<&[Term]> {
    term.is(op).then(|| term.children())
}

pub fn maplet(pair: &Term) -> Option<(&Term, &Term)> {
    operands(pair, Op::Maplet).map(|sides| (&sides[0], &sides[1]))
}

/// The two halves of any pair, by projection if it is no maplet.
fn halves(pair: &Term) -> Option<(Term, Term)> {
    if let Some((left, right)) = maplet(pair) {
        return Some((left.clone(), right.clone()));
    }
    let (left, right) = pair.ty().sides()?;
    let project = |op: Op, ty: &Type| {
        let projection = Term::generic(op, &Type::relation(pair.ty().clone(), ty.clone()));
        Term::binary(Op::Apply, &projection, pair)
    };
    Some((project(Op::Prj1, left), project(Op::Prj2, right)))
}

fn affordable(new: Term, old: &Term) -> Option<Term> {
    (new.size() <= LARGEST.max(old.size())).then_some(new)
}

/// SIMP_IN_COMPSET: `member ∈ {x·P ∣ E}` is `∃x·P ∧ E = member`.
///
/// The parts of `E` that need no guard go in front of `P`, where the one-point rule can use them.
fn membership(member: &Term, set: &Term) -> Option<Term> {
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
fn application(f: &Term, argument: &Term) -> Option<Term> {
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

/// `S`, if the term is `∃x·x ∈ S` for a fixed set `S` and a pattern `x` of the variables.
pub fn inhabited(term: &Term) -> Option<Term> {
    // The simplifier asks this of every binder, and opening one copies its body.
    let may_be = term.binder() == Some(Binder::Exists) && term.children()[0].is(Op::In);
    let (variables, bodies) = may_be.then(|| term.open())?;
    Scope { binder: Binder::Exists, variables, bodies }.range().map(|(set, _)| set.clone())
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

    /// SIMP_FORALL and SIMP_EXISTS of nested quantifiers.
    fn merged(&self) -> Option<Term> {
        let (inner, bodies) =
            Some(&self.bodies[0]).filter(|p| p.binder() == Some(self.binder))?.open();
        Some(Term::bind(self.binder, &[&self.variables[..], &inner].concat(), &bodies))
    }

    fn set(&self, term: &Term) -> Option<Term> {
        let [predicate, value] = &self.bodies[..] else { return None };
        if predicate.is(Op::Falsity) {
            return (self.binder != Binder::Inter).then(|| Term::generic(Op::Empty, term.ty()));
        }
        if predicate.is(Op::Truth) && !self.binds_in(value) {
            return Some(self.of_one(value));
        }
        if self.binder != Binder::Comprehension || !self.is_pattern(value) {
            return None;
        }
        // SIMP_SPECIAL_COMPSET_BTRUE and SIMP_COMPSET_IN
        if predicate.is(Op::Truth) {
            return term.ty().member().map(Term::all_of);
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
