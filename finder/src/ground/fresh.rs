//! New symbolic values, shaped by the set that they are to belong to.
//!
//! The shape only saves the solver work: a function gets one image for each argument, rather than
//! a flag for each pair. That the value is a member is still for the caller to require.

use ebrust_kernel::{Arrow, Op, Type};

use super::symbolic::{Member, Members, Set, Shape, Sym};
use super::{Ground, Grounded};
use crate::circuit::{Bit, Bounds};

impl Ground<'_> {
    pub(super) fn fresh_of(&mut self, ty: &Type) -> Grounded<Sym> {
        self.spend(1)?;
        Ok(match ty {
            Type::Int => Sym::Int(self.circuit.unknown(Bounds::NONE)),
            Type::Bool | Type::Pred => Sym::Bool(self.circuit.flag()),
            Type::Given(carrier) => {
                let present = self.choosable(carrier)?;
                // Elements are interchangeable, so a few of a large carrier set are enough.
                let reach = self.problem.carriers[carrier].named.len() + self.sizes.entries;
                let narrowed = self.problem.is_symmetric(carrier) && reach < present.len();
                self.limited |= narrowed;
                self.fresh_element(if narrowed { &present[..reach] } else { &present })?
            }
            Type::Pair(left, right) => {
                let (left, right) = (self.fresh_of(left)?, self.fresh_of(right)?);
                self.pair(left, right)
            }
            Type::Set(member) => {
                let whole = self.whole(member)?;
                Sym::Set(self.fresh_subset(whole)?)
            }
        })
    }

    /// The last element that is present and whose flag is up, or else the first of all.
    pub(super) fn fresh_element(&mut self, present: &[Bit]) -> Grounded<Sym> {
        self.spend(present.len())?;
        let (mut cases, mut none) = (Vec::new(), Bit::TRUE);
        for (index, &present) in present.iter().enumerate().skip(1).rev() {
            let flag = self.circuit.flag();
            let wanted = self.circuit.and(flag, present);
            cases.push((index, self.circuit.and(none, wanted)));
            none = self.circuit.and(none, !wanted);
        }
        cases.push((0, none));
        Ok(self.element(cases.into_iter().rev()))
    }

    pub(super) fn fresh_in(&mut self, set: Set) -> Grounded<Sym> {
        self.spend(1)?;
        let ty = self.member_type(set);
        let (op, operands) = match self.shape(set) {
            Shape::Range(low, high) => {
                let (low, high) = (self.circuit.bounds(low).low, self.circuit.bounds(high).high);
                return Ok(Sym::Int(self.circuit.unknown(Bounds { low, high })));
            }
            Shape::App(op, operands) => (op, operands),
            _ => return self.fresh_among(set),
        };
        Ok(match (op, op.arrow(), &operands[..]) {
            (Op::Naturals | Op::Naturals1, ..) => {
                let low = Some(i64::from(op == Op::Naturals1));
                Sym::Int(self.circuit.unknown(Bounds { low, high: None }))
            }
            (Op::Pow | Op::Pow1, _, &[of]) => Sym::Set(self.fresh_subset(of)?),
            (Op::Diff | Op::Inter, _, &[first, _]) => self.fresh_in(first)?,
            (Op::Product, _, &[left, right]) => {
                let (left, right) = (self.fresh_in(left)?, self.fresh_in(right)?);
                self.pair(left, right)
            }
            (_, Some(arrow), &[from, to]) if arrow.functional => {
                Sym::Set(self.fresh_function(arrow, from, to)?)
            }
            (_, Some(_), &[from, to]) => {
                let product = self.product(from, to);
                Sym::Set(self.fresh_subset(product)?)
            }
            _ if ty.member().is_none() => self.fresh_of(&ty)?,
            _ => self.fresh_among(set)?,
        })
    }

    /// A set that is to be one of several is chosen among them, since it may be of any size.
    fn fresh_among(&mut self, set: Set) -> Grounded<Sym> {
        let ty = self.member_type(set);
        let listed = if ty.member().is_some() { self.few(set)? } else { None };
        let Some(members) = listed else { return self.fresh_of(&ty) };
        let flagged = self.flagged(&members);
        self.pick(&flagged, &ty)
    }

    /// The members of a set, if each can have an entry of its own.
    fn few(&mut self, set: Set) -> Grounded<Option<Members>> {
        let most = match self.shape(set) {
            Shape::App(op, _) if op == Op::Pow || op == Op::Pow1 || op.arrow().is_some() => 8,
            _ if self.is_open_range(set) && self.sizes.long_ranges => 0,
            _ => self.sizes.entries,
        };
        let members = if most == 0 { None } else { self.exactly(set)? };
        let members = members.filter(|members| members.len() <= most);
        self.limited |= members.is_none();
        Ok(members)
    }

    pub(super) fn flagged(&mut self, members: &[Member]) -> Vec<Member> {
        let flagged = |&(guard, value): &Member| {
            let flag = self.circuit.flag();
            (self.circuit.and(guard, flag), value)
        };
        members.iter().map(flagged).collect()
    }

    fn fresh_subset(&mut self, of: Set) -> Grounded<Set> {
        let mut members = Vec::new();
        if let Some(all) = self.few(of)? {
            members = self.flagged(&all);
        } else if let Shape::App(Op::Product, sides) = self.shape(of)
            && let Some(sources) = self.few(sides[0])?
            && sources.len() <= 4 * self.sizes.slots
        {
            for &(present, source) in sources.iter() {
                let targets = self.fresh_subset(sides[1])?;
                for &(guard, target) in self.sample(targets)?.iter() {
                    members.push((self.circuit.and(present, guard), self.pair(source, target)));
                }
            }
        } else {
            members = self.slots(of)?;
        }
        self.spend(members.len())?;
        let listed = self.listed(members, self.member_type(of));
        if !self.sizes.infinite || self.exactly(of)?.is_some() {
            return Ok(listed);
        }
        let (others, ty) = (self.circuit.flag(), self.member_type(of));
        let complement = self.app(Op::Diff, &[of, listed], ty.clone());
        Ok(self.family(vec![(!others, listed), (others, complement)], ty))
    }

    /// A few members that the solver chooses, in use from the first on.
    fn slots(&mut self, of: Set) -> Grounded<Vec<Member>> {
        let (mut slots, mut used) = (Vec::new(), Bit::TRUE);
        let counted = self.counted.iter().any(|ty| *ty.sides().map_or(ty, |s| s.0) == Type::Int);
        if counted && self.member_type(of) == Type::Int {
            // Numerals are known to differ, which many chosen integers would have to be shown to.
            let numerals =
                (0..=self.sizes.counted).map(|n| (Bit::TRUE, Sym::Int(self.circuit.constant(n))));
            let numerals: Vec<Member> = numerals.collect();
            let numerals = self.within(&numerals, of)?;
            slots = self.flagged(&numerals);
        }
        for _ in 0..self.sizes.slots {
            let flag = self.circuit.flag();
            used = self.circuit.and(used, flag);
            slots.push((used, self.fresh_in(of)?));
        }
        Ok(slots)
    }

    /// A total function on a large domain is one default image, with a few exceptions.
    fn fresh_function(&mut self, arrow: Arrow, from: Set, to: Set) -> Grounded<Set> {
        let product = self.product(from, to);
        let ty = self.member_type(product);
        let (arguments, everywhere) = match self.few(from)? {
            Some(all) if arrow.total => (all.to_vec(), Bit::FALSE),
            Some(all) => (self.flagged(&all), Bit::FALSE),
            None if self.sizes.infinite && !arrow.total => (self.slots(from)?, self.circuit.flag()),
            None => (self.slots(from)?, Bit::from(arrow.total)),
        };
        let mut pairs = Vec::new();
        for (guard, argument) in arguments {
            let image = self.fresh_in(to)?;
            pairs.push((guard, self.pair(argument, image)));
        }
        let listed = self.listed(pairs, ty.clone());
        if everywhere == Bit::FALSE {
            return Ok(listed);
        }
        let default = self.fresh_in(to)?;
        let default = self.listed(vec![(everywhere, default)], self.member_type(to));
        let constant = self.product(from, default);
        Ok(self.app(Op::Override, &[constant, listed], ty))
    }
}
