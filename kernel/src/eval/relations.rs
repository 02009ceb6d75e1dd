//! Operators on relations and functions.

use super::sets::parts_of;
use super::{Evaluator, Result, Stuck};
use crate::value::{Filter, Repr, Set, Side, Value};
use crate::{IBig, Op, Term, Type};

impl Evaluator<'_> {
    /// The domain or the range.
    pub fn project(&mut self, relation: &Set, side: Side) -> Result<Set> {
        if let Some(pairs) = relation.items() {
            self.spend(pairs.len())?;
            return Ok(Set::of(pairs.iter().map(|pair| side.of(pair).clone())));
        }
        match (relation.repr(), relation.as_formed()) {
            (Repr::Region(region), _) => Ok(self.region_side(region, side)?.into()),
            (Repr::Closure(closure), _) => self.closure_side(closure, side),
            (Repr::Filtered(parts), _) if parts.1.side == side => {
                let all = self.project(&parts.0, side)?;
                self.filter(&all, &parts.1.on(Side::Whole))
            }
            (_, Some((Op::Union, parts))) => {
                self.union_over(parts, |this, part| this.project(part, side))
            }
            (_, Some((Op::Product, [a, b]))) => {
                let (own, other) = if side == Side::Left { (a, b) } else { (b, a) };
                Ok(if self.is_empty(other)? { Set::empty() } else { own.clone() })
            }
            _ => {
                let listed = self.expand(relation)?;
                self.project(&listed, side)
            }
        }
    }

    pub fn converse(&mut self, relation: &Set) -> Result<Set> {
        if let Some(pairs) = relation.items() {
            self.spend(pairs.len())?;
            let swap =
                |pair| Value::pair(Side::Right.of(pair).clone(), Side::Left.of(pair).clone());
            return Ok(Set::of(pairs.iter().map(swap)));
        }
        match (relation.repr(), relation.as_formed()) {
            (Repr::Region(region), _) => Ok(self.region_converse(region)?.into()),
            (Repr::Closure(closure), _) => self.closure_converse(closure),
            (Repr::Filtered(parts), _) => {
                let (base, mut filter) =
                    (self.converse(&parts.0)?, parts.1.on(parts.1.side.opposite()));
                if filter.side == Side::Whole {
                    filter.set = self.converse(&filter.set)?;
                }
                self.filter(&base, &filter)
            }
            (_, Some((Op::Union, parts))) => self.union_over(parts, Self::converse),
            (_, Some((Op::Product, [a, b]))) => self.product(b, a),
            _ => Err(Stuck::mistyped()),
        }
    }

    pub fn image(&mut self, relation: &Set, set: &Set) -> Result<Set> {
        if let (Repr::Listed(listed), Some(members)) = (relation.repr(), set.members()) {
            let pairs = members.iter().flat_map(|member| listed.starting_at(member));
            let image: Vec<Value> = pairs.map(|pair| Side::Right.of(pair).clone()).collect();
            self.spend(members.len() + image.len())?;
            return Ok(Set::of(image));
        }
        let restricted = self.filter(relation, &Filter::keep(Side::Left, set))?;
        self.project(&restricted, Side::Right)
    }

    pub fn overridden(&mut self, old: &Set, new: &Set) -> Result<Set> {
        let domain = self.project(new, Side::Left)?;
        let kept = self.filter(old, &Filter::remove(Side::Left, &domain))?;
        self.union(&kept, new)
    }

    /// `first ; second`, `first ⊗ second` or `first ∥ second`, each operand with its type.
    pub fn join(&mut self, op: Op, first: (&Set, &Type), second: (&Set, &Type)) -> Result<Set> {
        let ((a, a_type), (b, b_type)) = (first, second);
        if let Some(pairs) = a.items() {
            return self.union_over(pairs, |this, pair| this.join_pair(op, pair, b));
        }
        if a.is_normal() && b.is_normal() {
            let (a, b) = (self.region(a)?, self.region(b)?);
            return Ok(self.region_join(op, &a, &b)?.into());
        }
        self.union_over(parts_of(a), |this, a| {
            this.union_over(parts_of(b), |this, b| this.closure_join(op, (a, a_type), (b, b_type)))
        })
    }

    /// What one pair of the first operand of a join contributes.
    fn join_pair(&mut self, op: Op, pair: &Value, second: &Set) -> Result<Set> {
        let [x, y] = [Side::Left, Side::Right].map(|side| Set::of([side.of(pair).clone()]));
        match op {
            Op::Forward => {
                let reached = self.image(second, &y)?;
                self.product(&x, &reached)
            }
            Op::DirectProduct => {
                let reached = self.image(second, &x)?;
                let right = self.product(&y, &reached)?;
                self.product(&x, &right)
            }
            _ if let Repr::Region(region) = second.repr()
                && pair.is_canonical() =>
            {
                let first = self.region(&Set::of([pair.clone()]))?;
                Ok(self.region_join(op, &first, region)?.into())
            }
            _ => {
                let both = |other: &Value, side: Side| {
                    Value::pair(side.of(pair).clone(), side.of(other).clone())
                };
                let others = self.listing(second)?;
                self.spend(others.len())?;
                let joined = |other| Value::pair(both(other, Side::Left), both(other, Side::Right));
                Ok(Set::of(others.iter().map(joined)))
            }
        }
    }

    /// `function(argument)`, which is the expression `term`.
    pub fn apply(&mut self, term: &Term, function: &Set, argument: &Value) -> Result<Value> {
        if !self.is_function(function)? {
            return Err(self.ill_defined(term, "the relation is not a function"));
        }
        let result = self.lookup(function, argument)?;
        result.ok_or_else(|| self.ill_defined(term, "the argument is outside the domain"))
    }

    /// The image of `argument` under what is known to be a function.
    fn lookup(&mut self, function: &Set, argument: &Value) -> Result<Option<Value>> {
        match (function.repr(), function.as_formed()) {
            (Repr::Listed(listed), _) if argument.is_canonical() => {
                Ok(listed.starting_at(argument).first().map(|pair| Side::Right.of(pair).clone()))
            }
            (Repr::Closure(closure), _) if closure.is_lambda() => {
                self.call_lambda(closure, argument)
            }
            (_, Some((Op::Union, parts))) => {
                parts.iter().find_map(|part| self.lookup(part, argument).transpose()).transpose()
            }
            _ => {
                let image = self.image(function, &Set::of([argument.clone()]))?;
                self.some_member(&image)
            }
        }
    }

    pub fn is_function(&mut self, relation: &Set) -> Result<bool> {
        match (relation.repr(), relation.as_formed()) {
            (Repr::Listed(listed), _) => Ok(listed.is_functional()),
            (Repr::Region(region), _) => {
                self.all(region.blocks(), |_, (_, image)| Ok(image.size() == Some(IBig::ONE)))
            }
            (Repr::Loose(pairs), _) => self.all_pairs(pairs, |this, a, b| {
                this.any([(Side::Left, false), (Side::Right, true)], |this, (side, wanted)| {
                    Ok(this.equal(side.of(a), side.of(b))? == wanted)
                })
            }),
            (Repr::Closure(closure), _) => self.closure_is_function(closure),
            (Repr::Filtered(parts), _) if self.is_function(&parts.0) == Ok(true) => Ok(true),
            (_, Some((Op::Product, [a, b]))) => {
                Ok(self.is_empty(a)? || self.size(b)?.is_some_and(|size| size <= IBig::ONE))
            }
            (_, Some((Op::Union, parts))) => {
                Ok(self.all(parts, Self::is_function)? && self.all_pairs(parts, Self::agree)?)
            }
            _ => {
                let listed = self.expand(relation)?;
                self.is_function(&listed)
            }
        }
    }

    /// Whether two functions are equal where both are defined.
    fn agree(&mut self, f: &Set, g: &Set) -> Result<bool> {
        let domain = self.project(g, Side::Left)?;
        let overlap = self.filter(f, &Filter::keep(Side::Left, &domain))?;
        self.subset(&overlap, g)
    }

    /// Whether `test` holds of every two of `items`.
    fn all_pairs<T>(
        &mut self,
        items: &[T],
        mut test: impl FnMut(&mut Self, &T, &T) -> Result<bool>,
    ) -> Result<bool> {
        let pairs =
            items.iter().enumerate().flat_map(|(at, a)| items[..at].iter().map(move |b| (a, b)));
        self.all(pairs, |this, (a, b)| test(this, a, b))
    }
}
