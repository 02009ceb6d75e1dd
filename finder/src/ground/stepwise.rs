//! Identifiers that get their values one after another, as the states of a run do.

use ebrust_kernel::{Decl, Name, Op, Term, Type};
use rustc_hash::FxHashMap;

use super::symbolic::{Member, Scope, Set, Shape, Sym};
use super::{Ground, Grounded};
use crate::circuit::Bit;

/// The most values that an integer may have if it is to be split into cases.
const FEW_INTEGERS: i64 = 32;
/// The most cases that a member is split into, and the most members that one is chosen among.
const MOST_CASES: usize = 512;

impl Ground<'_> {
    pub fn define(&mut self, name: &Name, value: &Term) -> Grounded<()> {
        let value = self.value(value, &mut Scope::new())?;
        self.names.insert(name.clone(), Some(value));
        Ok(())
    }

    pub fn defined(&self, name: &Name) -> Option<Sym> {
        *self.names.get(name)?
    }

    /// Gives the names values that can be any on which all conjuncts hold, and perhaps others.
    pub fn leave_open(&mut self, names: &[Decl], conjuncts: &[Term]) -> Grounded<()> {
        let mut open = names.to_vec();
        while let Some(first) = open.first().cloned() {
            let known = |term: &Term| !open.iter().any(|decl| term.mentions(&decl.name));
            let plain = open.iter().find(|decl| matches!(decl.ty, Type::Given(_) | Type::Bool));
            let equation = conjuncts.iter().flat_map(equations);
            let mut equation = equation.filter(|(x, value)| binds(x, &open) && known(value));
            let (pattern, value) = if let Some((pattern, value)) = equation.next() {
                (pattern.clone(), self.value(value, &mut Scope::new())?)
            } else if let Some(decl) = plain {
                (decl.into(), self.fresh_of(&decl.ty)?)
            } else {
                let ranges = conjuncts.iter().filter_map(range);
                let ranges = ranges.filter(|(x, set)| binds(x, &open) && known(set)).collect();
                match self.within_narrowest(ranges)? {
                    Some(found) => found,
                    None => ((&first).into(), self.fresh_of(&first.ty)?),
                }
            };
            self.destructure(&pattern, value, &mut open);
        }
        Ok(())
    }

    /// One of the patterns, with a value that can be any member of its set.
    fn within_narrowest(&mut self, ranges: Vec<(Term, Term)>) -> Grounded<Option<(Term, Sym)>> {
        let mut ranked = Vec::new();
        for (pattern, set) in ranges {
            let set = self.set(&set, &mut Scope::new())?;
            ranked.push((self.looseness(set)?, pattern, set));
        }
        let Some((_, pattern, set)) = ranked.into_iter().min_by_key(|entry| entry.0) else {
            return Ok(None);
        };
        let shaped = pattern.ty().member().is_some() || matches!(self.shape(set), Shape::Range(..));
        let members = if shaped { None } else { self.exactly(set)? };
        let value = match members.filter(|members| (1..=MOST_CASES).contains(&members.len())) {
            Some(members) => {
                let flagged = self.flagged(&members);
                self.pick(&flagged, pattern.ty())?
            }
            None => self.fresh_in(set)?,
        };
        Ok(Some((pattern, value)))
    }

    /// A rank that is low if a value shaped by the set is small and leaves out no member.
    fn looseness(&mut self, set: Set) -> Grounded<usize> {
        let (base, rank) = match self.shape(set) {
            Shape::App(op, sides) if op.arrow().is_some_and(|a| a.functional) => (sides[0], 0),
            Shape::App(op, sides) if op.arrow().is_some() => (self.product(sides[0], sides[1]), 1),
            Shape::App(Op::Pow | Op::Pow1, base) => (base[0], 1),
            _ => (set, 1),
        };
        Ok(if self.exactly(base)?.is_some() { rank } else { rank + 2 })
    }

    fn destructure(&mut self, pattern: &Term, value: Sym, open: &mut Vec<Decl>) {
        if let Some((Op::Maplet, [left, right])) = pattern.as_app() {
            let sides = self.sides(value);
            self.destructure(left, sides.0, open);
            self.destructure(right, sides.1, open);
        } else if let Some(at) = open.iter().position(|d| Some(&d.name) == pattern.as_free()) {
            self.names.insert(open.remove(at).name, Some(value));
        }
    }

    /// Defines a name as the value of the case that holds, of which there is at most one.
    ///
    /// A set is listed with one entry for each member that it can have, so that it does not grow
    /// from step to step. The images of a `function` are left as they are.
    pub fn select(
        &mut self,
        name: &Name,
        cases: &[(Bit, Term)],
        otherwise: &Term,
        function: bool,
    ) -> Grounded<()> {
        let mut value = self.value(otherwise, &mut Scope::new())?;
        value = self.spelt_out(value, function)?;
        for (condition, case) in cases {
            let case = self.value(case, &mut Scope::new())?;
            let case = self.spelt_out(case, function)?;
            value = self.merge(*condition, case, value);
        }
        self.names.insert(name.clone(), Some(value));
        Ok(())
    }

    fn spelt_out(&mut self, value: Sym, function: bool) -> Grounded<Sym> {
        let Sym::Set(set) = value else { return Ok(value) };
        let members = if self.is_open_range(set) { None } else { self.exactly(set)? };
        let Some(members) = members else { return Ok(value) };
        let mut spelt = Vec::new();
        for &(guard, member) in members.iter() {
            let cases = self.split(member, function);
            self.spend(cases.len())?;
            spelt.extend(cases.into_iter().map(|(bit, x)| (self.circuit.and(guard, bit), x)));
        }
        Ok(Sym::Set(self.listed(spelt, self.member_type(set))))
    }

    /// The literals that a value can be, as far as they are few.
    fn split(&mut self, value: Sym, left_only: bool) -> Vec<Member> {
        let whole = vec![(Bit::TRUE, value)];
        match value {
            Sym::Bool(bit) => vec![(!bit, Sym::Bool(Bit::FALSE)), (bit, Sym::Bool(Bit::TRUE))],
            Sym::Element(element) => (self.cases(element).iter())
                .map(|&(index, bit)| (bit, self.element([(index, Bit::TRUE)])))
                .collect(),
            Sym::Int(num) => {
                let bounds = self.circuit.bounds(num);
                let ends = bounds.low.zip(bounds.high);
                let few = ends.filter(|&(low, high)| high.saturating_sub(low) < FEW_INTEGERS);
                let Some((low, high)) = few else { return whole };
                let case = |n| {
                    let n = self.circuit.constant(n);
                    (self.circuit.equal(num, n), Sym::Int(n))
                };
                (low..=high).map(case).collect()
            }
            Sym::Pair(_) => {
                let (left, right) = self.sides(value);
                let lefts = self.split(left, false);
                let rights =
                    if left_only { vec![(Bit::TRUE, right)] } else { self.split(right, false) };
                if lefts.len() * rights.len() > MOST_CASES {
                    return whole;
                }
                let both = lefts.iter().flat_map(|left| rights.iter().map(move |r| (left, r)));
                both.map(|(l, r)| (self.circuit.and(l.0, r.0), self.pair(l.1, r.1))).collect()
            }
            Sym::Set(_) => whole,
        }
    }

    /// Like [`Ground::choose`], but two lists give a list, in which what both have is shared.
    fn merge(&mut self, condition: Bit, then: Sym, otherwise: Sym) -> Sym {
        let (Sym::Set(a), Sym::Set(b)) = (then, otherwise) else {
            return self.choose(condition, then, otherwise);
        };
        let (Shape::Listed(new), Shape::Listed(old)) = (self.shape(a), self.shape(b)) else {
            return self.choose(condition, then, otherwise);
        };
        let mut guards: FxHashMap<Sym, Bit> = new.iter().map(|&(guard, x)| (x, guard)).collect();
        let mut members = Vec::new();
        for (before, member) in old.iter().copied() {
            let after = guards.remove(&member).unwrap_or(Bit::FALSE);
            members.push((self.circuit.choose_bit(condition, after, before), member));
        }
        for &(guard, member) in new.iter().filter(|(_, member)| guards.contains_key(member)) {
            members.push((self.circuit.and(condition, guard), member));
        }
        Sym::Set(self.listed(members, self.member_type(a)))
    }

    /// Defines a name as a relation with one image for each argument, which it equals if that is
    /// a function.
    pub fn define_function(&mut self, name: &Name, relation: &Term) -> Grounded<()> {
        let mut set = self.set(relation, &mut Scope::new())?;
        if let (Shape::Listed(pairs), Some((_, target))) =
            (self.shape(set), relation.ty().source_and_target())
        {
            let (mut places, mut groups) = (FxHashMap::default(), Vec::new());
            for &(guard, pair) in pairs.iter() {
                let (argument, image) = self.sides(pair);
                let place = *places.entry(argument).or_insert(groups.len());
                if place == groups.len() {
                    groups.push((argument, Vec::new()));
                }
                groups[place].1.push((guard, image));
            }
            let mut members = Vec::new();
            for (argument, images) in groups {
                let guard = self.circuit.any(images.iter().map(|image| image.0));
                let image = self.pick(&images, target)?;
                let image = self.spelt_out(image, false)?;
                members.push((guard, self.pair(argument, image)));
            }
            set = self.listed(members, self.member_type(set));
        }
        self.names.insert(name.clone(), Some(Sym::Set(set)));
        Ok(())
    }

    /// A condition that holds wherever two values differ. It holds always if they cannot be listed.
    pub fn may_differ(&mut self, a: &Term, b: &Term) -> Grounded<Bit> {
        let (a, b) = (self.value(a, &mut Scope::new())?, self.value(b, &mut Scope::new())?);
        let comparable = a == b || (self.is_spelt(a) && self.is_spelt(b));
        Ok(if comparable { !self.equal(a, b)? } else { Bit::TRUE })
    }

    fn is_spelt(&self, value: Sym) -> bool {
        match value {
            Sym::Pair(_) => {
                self.is_spelt(self.sides(value).0) && self.is_spelt(self.sides(value).1)
            }
            Sym::Set(set) => match self.shape(set) {
                Shape::Listed(members) => members.iter().all(|member| self.is_spelt(member.1)),
                _ => false,
            },
            _ => true,
        }
    }
}

fn equations(conjunct: &Term) -> Vec<(&Term, &Term)> {
    match conjunct.as_app() {
        Some((Op::Eq, [a, b])) => vec![(a, b), (b, a)],
        _ => Vec::new(),
    }
}

/// A pattern, and a set that the conjunct puts it in.
fn range(conjunct: &Term) -> Option<(Term, Term)> {
    match conjunct.as_app()? {
        (Op::In, [x, set]) => Some((x.clone(), set.clone())),
        (Op::SubsetEq | Op::Subset, [x, set]) => Some((x.clone(), Term::unary(Op::Pow, set))),
        _ => None,
    }
}

fn binds(pattern: &Term, open: &[Decl]) -> bool {
    pattern.leaves().iter().any(|leaf| open.iter().any(|x| Some(&x.name) == leaf.as_free()))
}
