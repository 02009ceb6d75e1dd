//! Listing the members of a set.

use ebrust_kernel::{Op, Type};

use super::symbolic::{Member, Members, Set, Shape, Sym};
use super::{Approximation, Ground, Grounded, Halt, listable};
use crate::circuit::{Bit, Bounds, Num};

/// How much of a set a list must cover. Whatever it has is a true member either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reach {
    Exact,
    /// A few members stand for those that are too many, and one of them is left to the solver,
    /// so that it can find any single member that it needs.
    Sample,
}

/// The most members in a list.
const LONGEST: usize = 2048;
/// The most subsets or functions in a list, which cost far more to compare than other members.
const MOST_SETS: usize = 256;
/// An integer that no small model uses, so that a sample shows what lies beyond the exceptions.
const FAR: i64 = 1_000_003;

impl Ground<'_> {
    /// All members if they can be listed, or else a sample.
    pub(super) fn sample(&mut self, set: Set) -> Grounded<Members> {
        self.members(set, Reach::Sample)
    }

    pub(super) fn exactly(&mut self, set: Set) -> Grounded<Option<Members>> {
        listable(self.members(set, Reach::Exact))
    }

    pub(super) fn members(&mut self, set: Set, reach: Reach) -> Grounded<Members> {
        if let Shape::Listed(members) = self.shape(set) {
            return Ok(members);
        }
        if let Some(known) = self.memo.members.get(&(set, reach)) {
            return known.clone().ok_or(Halt::Unlisted);
        }
        if reach == Reach::Sample
            && let Some(members) = self.exactly(set)?
        {
            return Ok(members);
        }
        self.sampled |= reach == Reach::Sample;
        // Listing by type tests membership, which for some operators asks for this very list.
        self.memo.members.insert((set, reach), None);
        let members = match listable(self.by_shape(set, reach))? {
            Some(members) if members.len() <= LONGEST => Some(members),
            _ => listable(self.by_type(set, reach))?,
        };
        self.spend(members.as_ref().map_or(1, Vec::len))?;
        let members = members.map(|members| self.merged(members));
        self.memo.members.insert((set, reach), members.clone());
        members.ok_or(Halt::Unlisted)
    }

    fn by_type(&mut self, set: Set, reach: Reach) -> Grounded<Vec<Member>> {
        let whole = self.whole(&self.member_type(set))?;
        let candidates = match reach {
            Reach::Exact if whole == set => return Err(Halt::Unlisted),
            Reach::Exact => self.members(whole, reach)?.to_vec(),
            Reach::Sample => {
                let mut candidates = vec![(Bit::TRUE, self.fresh_in(set)?)];
                match self.member_type(set) {
                    Type::Set(member) => {
                        let empty = self.listed(Vec::new(), Type::clone(&member));
                        candidates.push((Bit::TRUE, Sym::Set(empty)));
                    }
                    _ if whole != set => candidates.extend(&*self.sample(whole)?),
                    _ => {}
                }
                candidates
            }
        };
        self.within(&candidates, set)
    }

    pub(super) fn within(&mut self, candidates: &[Member], set: Set) -> Grounded<Vec<Member>> {
        self.filter(candidates, |ground, value| ground.contains(set, value))
    }

    pub(super) fn filter(
        &mut self,
        candidates: &[Member],
        mut test: impl FnMut(&mut Self, Sym) -> Grounded<Bit>,
    ) -> Grounded<Vec<Member>> {
        let mut kept = Vec::new();
        for &(guard, value) in candidates {
            kept.push((self.and_then(guard, |ground| test(ground, value))?, value));
        }
        kept.retain(|&(guard, _)| guard != Bit::FALSE);
        Ok(kept)
    }

    /// For each of `outer`, the members of the set that `inner` gives, as `join` makes them.
    pub(super) fn nested(
        &mut self,
        outer: &[Member],
        reach: Reach,
        mut inner: impl FnMut(&mut Self, Sym) -> Grounded<Set>,
        mut join: impl FnMut(&mut Self, Sym, Sym) -> Sym,
    ) -> Grounded<Vec<Member>> {
        let mut members = Vec::new();
        for &(guard, value) in outer {
            let set = inner(self, value)?;
            let found = self.members(set, reach)?;
            self.spend(found.len())?;
            for &(also, other) in found.iter() {
                members.push((self.circuit.and(guard, also), join(self, value, other)));
            }
            if members.len() > 8 * LONGEST {
                return Err(Halt::Unlisted);
            }
        }
        Ok(self.merged(members).to_vec())
    }

    fn by_shape(&mut self, set: Set, reach: Reach) -> Grounded<Vec<Member>> {
        let (op, operands) = match self.shape(set) {
            Shape::Listed(members) => return Ok(members.to_vec()),
            Shape::Family(parts) => {
                let parts: Vec<Member> = parts.iter().map(|&(g, set)| (g, Sym::Set(set))).collect();
                return self.union(&parts, reach);
            }
            Shape::Range(low, high) if reach == Reach::Exact => return self.range(low, high),
            Shape::Range(low, high) => return self.some_integers(set, &[low, high]),
            Shape::Comprehension(term, scope) => return self.comprehension(&term, scope, reach),
            Shape::Partners(relation, side, value) => {
                let pairs = self.members(relation, reach)?;
                let mut partners = self.listed_partners(&pairs, side, value)?;
                if reach == Reach::Sample {
                    partners.extend(self.by_type(set, reach)?);
                }
                return Ok(partners);
            }
            Shape::Given(value) => return self.given_members(value, &self.member_type(set), reach),
            Shape::App(op, operands) => (op, operands),
        };
        match (op, &operands[..]) {
            (Op::Integers | Op::Naturals | Op::Naturals1, _) if reach == Reach::Sample => {
                self.some_integers(set, &[])
            }
            (Op::Inter, &[a, b]) => {
                let (a, b) = if self.is_open_range(a) { (b, a) } else { (a, b) };
                let (members, other) = self.either(a, b, reach)?;
                self.within(&members, other)
            }
            (Op::Diff, &[a, b]) => {
                let members = self.members(a, reach)?;
                self.filter(&members, |ground, value| Ok(!ground.contains(b, value)?))
            }
            (Op::UnionAll | Op::InterAll, &[sets]) => {
                let sets = self.members(sets, reach)?;
                let union = self.union(&sets, reach)?;
                if op == Op::UnionAll { Ok(union) } else { self.within(&union, set) }
            }
            (Op::Pow | Op::Pow1, &[of]) if reach == Reach::Exact => {
                let subsets = self.subsets(of)?;
                if op == Op::Pow { Ok(subsets) } else { self.within(&subsets, set) }
            }
            (_, &[from, to]) if op.arrow().is_some() && reach == Reach::Exact => {
                let candidates = self.relations(op, from, to)?;
                self.within(&candidates, set)
            }
            _ => self.relational_members(set, op, &operands, reach),
        }
    }

    /// The members of one set, the first if it can be listed, and the other set.
    pub(super) fn either(&mut self, a: Set, b: Set, reach: Reach) -> Grounded<(Members, Set)> {
        if let Some(members) = self.exactly(a)? {
            return Ok((members, b));
        }
        match self.exactly(b)? {
            Some(members) => Ok((members, a)),
            None => Ok((self.members(a, reach)?, b)),
        }
    }

    fn union(&mut self, sets: &[Member], reach: Reach) -> Grounded<Vec<Member>> {
        self.nested(sets, reach, |_, set| Ok(set.set()), |_, _, member| member)
    }

    /// Whether this is a range that can be listed only on the assumption that it is short.
    pub(super) fn is_open_range(&self, set: Set) -> bool {
        matches!(self.shape(set), Shape::Range(low, high) if self.extent(low, high).is_none())
    }

    /// Constants between which the range lies, if they are worth listing.
    fn extent(&self, low: Num, high: Num) -> Option<(i64, i64)> {
        let (least, most) = (self.circuit.bounds(low).low?, self.circuit.bounds(high).high?);
        let fixed = [low, high].iter().all(|&end| self.circuit.as_constant(end).is_some());
        (fixed || most.saturating_sub(least) < self.sizes.counted.max(3 * self.sizes.window) as i64)
            .then_some((least, most))
    }

    fn range(&mut self, low: Num, high: Num) -> Grounded<Vec<Member>> {
        let candidates: Vec<Num> = match self.extent(low, high) {
            Some((least, most)) if most.saturating_sub(least) >= self.sizes.range as i64 => {
                self.limited |= self.approximation != Approximation::Covering;
                return Err(Halt::Unlisted);
            }
            None if self.approximation == Approximation::Covering => return Err(Halt::Unlisted),
            Some((least, most)) => (least..=most).map(|n| self.circuit.constant(n)).collect(),
            None => {
                let window = self.sizes.window as i64;
                let end = self.circuit.plus(low, window);
                let short = self.circuit.at_most(high, end);
                self.assume_softly(short);
                let last = self.circuit.choose_num(short, end, high);
                (0..window).map(|step| self.circuit.plus(low, step)).chain([last]).collect()
            }
        };
        Ok(candidates.into_iter().map(|n| (self.between(low, n, high), Sym::Int(n))).collect())
    }

    pub(super) fn between(&mut self, low: Num, value: Num, high: Num) -> Bit {
        let (above, below) = (self.circuit.at_most(low, value), self.circuit.at_most(value, high));
        self.circuit.and(above, below)
    }

    fn some_integers(&mut self, set: Set, ends: &[Num]) -> Grounded<Vec<Member>> {
        let mut candidates = vec![self.circuit.unknown(Bounds::NONE)];
        candidates.extend(ends);
        let near = [0, 1, -1, FAR, -FAR].into_iter().chain(2..self.sizes.slots as i64);
        candidates.extend(near.map(|n| self.circuit.constant(n)));
        let candidates: Vec<Member> =
            candidates.iter().map(|&n| (Bit::TRUE, Sym::Int(n))).collect();
        self.within(&candidates, set)
    }

    fn subsets(&mut self, of: Set) -> Grounded<Vec<Member>> {
        let members = self.members(of, Reach::Exact)?;
        let choices: Vec<Vec<Option<Member>>> =
            members.iter().map(|&m| vec![None, Some(m)]).collect();
        self.combinations(&choices, self.member_type(of))
    }

    /// Sets among which are all members of an arrow.
    fn relations(&mut self, op: Op, from: Set, to: Set) -> Grounded<Vec<Member>> {
        let product = self.product(from, to);
        let Some(arrow) = op.arrow().filter(|arrow| arrow.functional) else {
            return self.subsets(product);
        };
        let (sources, targets) =
            (self.members(from, Reach::Exact)?, self.members(to, Reach::Exact)?);
        self.spend(sources.len() * targets.len().min(MOST_SETS))?;
        let mut choices = Vec::new();
        for &(present, source) in sources.iter() {
            let mut options =
                Vec::from_iter((!arrow.total || present != Bit::TRUE).then_some(None));
            for &(guard, target) in targets.iter().take(MOST_SETS + 1) {
                options.push(Some((self.circuit.and(present, guard), self.pair(source, target))));
            }
            choices.push(options);
        }
        self.combinations(&choices, self.member_type(product))
    }

    /// Every set that takes one option from each choice.
    fn combinations(&mut self, choices: &[Vec<Option<Member>>], ty: Type) -> Grounded<Vec<Member>> {
        if choices.iter().fold(1usize, |count, c| count.saturating_mul(c.len())) > MOST_SETS {
            return Err(Halt::Unlisted);
        }
        let mut sets = vec![(Bit::TRUE, Vec::new())];
        for options in choices {
            self.spend(sets.len() * options.len())?;
            let mut longer = Vec::new();
            for (guard, members) in &sets {
                for option in options {
                    let also = option.map_or(Bit::TRUE, |(also, _)| also);
                    let added = option.map(|(_, value)| (Bit::TRUE, value));
                    let members: Vec<Member> = members.iter().copied().chain(added).collect();
                    longer.push((self.circuit.and(*guard, also), members));
                }
            }
            sets = longer;
        }
        Ok(sets.into_iter().map(|(g, set)| (g, Sym::Set(self.listed(set, ty.clone())))).collect())
    }
}
