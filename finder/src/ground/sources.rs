//! Where the next variables of a binder take their values from.

use ebrust_kernel::{Op, Term, Type};

use super::binders::{Plan, is_unbound};
use super::symbolic::{Members, Scope, Set, Shape, Side, Sym};
use super::{Approximation, Ground, Grounded};
use crate::circuit::{Bit, Bounds, Num};

/// Candidates for a pattern that has unbound variables.
pub struct Source {
    pub pattern: Term,
    pub candidates: Members,
    /// The condition that says no more than that the pattern is one of the candidates.
    pub condition: Option<usize>,
}

/// A set that a pattern must belong to, and the condition that says exactly that.
type Bound = (Term, Set, Option<usize>);

impl Ground<'_> {
    /// The shortest list that leaves out no solution.
    pub(super) fn exact_source(
        &mut self,
        plan: &Plan,
        conditions: &[Term],
        scope: &mut Scope,
    ) -> Grounded<Option<Source>> {
        let stated = self.stated_bounds(conditions, scope)?;
        let (ranges, sets): (Vec<Bound>, Vec<Bound>) =
            stated.into_iter().partition(|(_, set, _)| self.is_open_range(*set));
        if let Some(source) = self.shortest(sets)? {
            return Ok(Some(source));
        }
        let (mut simple, mut compound) = (Vec::new(), Vec::new());
        for variable in unbound(plan, scope) {
            let group = if variable.ty().member().is_some() { &mut compound } else { &mut simple };
            group.push((variable.clone(), self.whole(variable.ty())?, None));
        }
        let implied = self.implied_ranges(plan, conditions, scope)?;
        for group in [simple, ranges, implied, compound] {
            if let Some(source) = self.shortest(group)? {
                return Ok(Some(source));
            }
        }
        Ok(None)
    }

    /// A sample, with a value of its own that the solver chooses.
    pub(super) fn sampled_source(
        &mut self,
        plan: &Plan,
        conditions: &[Term],
        scope: &mut Scope,
    ) -> Grounded<Source> {
        let (pattern, set) = match self.stated_bounds(conditions, scope)?.into_iter().next() {
            Some((pattern, set, _)) => (pattern, set),
            None => {
                let variable = unbound(plan, scope).remove(0);
                let whole = self.whole(variable.ty())?;
                (variable, whole)
            }
        };
        if self.approximation != Approximation::Sampling {
            return self.witness_source(pattern, set, conditions, scope);
        }
        let mut candidates = self.sample(set)?.to_vec();
        candidates.push((Bit::TRUE, self.fresh_in(set)?));
        Ok(Source { pattern, candidates: candidates.into(), condition: None })
    }

    /// A value that the solver chooses for this use of the quantifier alone, and a few likely ones.
    ///
    /// If the quantifier has an instance, the solver can choose that. So no model is lost, whether
    /// the quantifier is to be true or false.
    pub(super) fn witness_source(
        &mut self,
        pattern: Term,
        set: Set,
        conditions: &[Term],
        scope: &mut Scope,
    ) -> Grounded<Source> {
        self.witnessed = true;
        let mut values = Vec::new();
        if *pattern.ty() == Type::Int {
            let orderings: Vec<_> = conditions.iter().flat_map(orderings).collect();
            let mut numbers = vec![self.circuit.unknown(Bounds::NONE)];
            for (side, inwards) in [(Side::Left, 1), (Side::Right, -1)] {
                let end = self.end(&pattern, side, &orderings, scope, 3)?;
                let end = end.unwrap_or_else(|| self.circuit.constant(0));
                numbers.extend([end, self.circuit.plus(end, inwards)]);
            }
            values.extend(numbers.into_iter().map(Sym::Int));
        } else {
            values.push(self.fresh_in(set)?);
            let empty = pattern.ty().member().map(|ty| self.listed(Vec::new(), ty.clone()));
            values.extend(empty.map(Sym::Set));
        }
        let candidates = self.merged(values.into_iter().map(|value| (Bit::TRUE, value)).collect());
        Ok(Source { pattern, candidates, condition: None })
    }

    fn shortest(&mut self, bounds: Vec<Bound>) -> Grounded<Option<Source>> {
        let mut best: Option<Source> = None;
        for (pattern, set, condition) in bounds {
            let Some(candidates) = self.exactly(set)? else { continue };
            if best.as_ref().is_none_or(|best| candidates.len() < best.candidates.len()) {
                best = Some(Source { pattern, candidates, condition });
            }
        }
        Ok(best)
    }

    fn stated_bounds(&mut self, conditions: &[Term], scope: &mut Scope) -> Grounded<Vec<Bound>> {
        let mut bounds = Vec::new();
        for (place, condition) in conditions.iter().enumerate() {
            let Some((op @ (Op::Eq | Op::In | Op::SubsetEq | Op::Subset), [a, b])) =
                condition.as_app()
            else {
                continue;
            };
            let (pattern, other) = if op == Op::Eq && !binds(a, scope) { (b, a) } else { (a, b) };
            if !binds(pattern, scope) || !self.is_ready(other, scope) {
                continue;
            }
            let value = self.value(other, scope)?;
            match op {
                Op::Eq => {
                    let only = self.listed(vec![(Bit::TRUE, value)], other.ty().clone());
                    return Ok(vec![(pattern.clone(), only, Some(place))]);
                }
                Op::In => {
                    let (pattern, set) = self.narrowed(pattern, value.set(), scope)?;
                    bounds.push((pattern, set, Some(place)));
                }
                _ => bounds.push((pattern.clone(), self.powerset(value.set()), None)),
            }
        }
        Ok(bounds)
    }

    /// Turns `x ↦ y ∈ r` into `y ∈ r[{x}]` once `x` is known.
    fn narrowed(&mut self, pattern: &Term, set: Set, scope: &mut Scope) -> Grounded<(Term, Set)> {
        if let Some((Op::Maplet, [left, right])) = pattern.as_app() {
            for side in [Side::Left, Side::Right] {
                let (near, far) = side.first((left, right));
                if self.is_ready(near, scope) {
                    let known = self.value(near, scope)?;
                    let partners = self.partners(set, side, known)?;
                    return self.narrowed(far, partners, scope);
                }
            }
        }
        Ok((pattern.clone(), set))
    }

    /// The ranges that comparisons leave to integer variables.
    fn implied_ranges(
        &mut self,
        plan: &Plan,
        conditions: &[Term],
        scope: &mut Scope,
    ) -> Grounded<Vec<Bound>> {
        let orderings: Vec<_> = conditions.iter().flat_map(orderings).collect();
        for variable in unbound(plan, scope).into_iter().filter(|v| *v.ty() == Type::Int) {
            let low = self.end(&variable, Side::Left, &orderings, scope, 3)?;
            let high = self.end(&variable, Side::Right, &orderings, scope, 3)?;
            if let Some((low, high)) = low.zip(high) {
                return Ok(vec![(variable, self.make(Shape::Range(low, high), Type::Int), None)]);
            }
        }
        Ok(Vec::new())
    }

    /// The tightest bound on one side of a variable, through at most `depth` comparisons.
    fn end(
        &mut self,
        variable: &Term,
        side: Side,
        orderings: &[(Term, Term, i64)],
        scope: &mut Scope,
        depth: usize,
    ) -> Grounded<Option<Num>> {
        let mut best = None;
        for (smaller, larger, gap) in orderings {
            let (far, near) = side.first((smaller, larger));
            let end = match near == variable {
                true if self.is_ready(far, scope) => Some(self.num(far, scope)?),
                true if depth > 1 => self.end(far, side, orderings, scope, depth - 1)?,
                _ => None,
            };
            let Some(end) = end else { continue };
            let end = self.circuit.plus(end, side.first((*gap, -gap)).0);
            let (inner, outer) = side.first((end, best.unwrap_or(end)));
            let tighter = self.circuit.at_most(outer, inner);
            best = Some(self.circuit.choose_num(tighter, end, best.unwrap_or(end)));
        }
        Ok(best)
    }
}

/// What a condition says in the form `a + gap ≤ b`.
fn orderings(condition: &Term) -> Vec<(Term, Term, i64)> {
    let Some((op, [a, b])) = condition.as_app() else { return Vec::new() };
    let (a, b) = (a.clone(), b.clone());
    match (op, b.as_app()) {
        (Op::Le | Op::Lt, _) => vec![(a, b, i64::from(op == Op::Lt))],
        (Op::Ge | Op::Gt, _) => vec![(b, a, i64::from(op == Op::Gt))],
        (Op::In, Some((Op::Naturals, _))) => vec![(Term::int(0), a, 0)],
        (Op::In, Some((Op::Naturals1, _))) => vec![(Term::int(1), a, 0)],
        (Op::In, Some((Op::UpTo, [low, high]))) => {
            vec![(low.clone(), a.clone(), 0), (a, high.clone(), 0)]
        }
        _ => Vec::new(),
    }
}

/// Whether matching a value against this term would bind a variable.
fn binds(pattern: &Term, scope: &Scope) -> bool {
    pattern.leaves().iter().any(|leaf| is_unbound(leaf, scope))
}

fn unbound(plan: &Plan, scope: &Scope) -> Vec<Term> {
    let variables = plan.variables.iter().rev().enumerate().rev();
    let variables = variables.map(|(index, ty)| Term::bound(index, ty.clone()));
    variables.filter(|variable| is_unbound(variable, scope)).collect()
}
