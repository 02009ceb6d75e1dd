//! Sets that are infinite, or larger than their description, and are listed only on demand.

use std::rc::Rc;

use ebrust_kernel::value::Value;
use ebrust_kernel::{Op, Term, Type};

use super::constants::is_listed;
use super::listing::Items;
use super::names::{Binding, Slot};
use super::word::Word;
use super::{Lowering, MAX_MEMBERS, Result, Sym};
use crate::gates::Bit;

pub(super) enum Lazy {
    Formed(Op, Vec<Sym>),
    /// A set that only the evaluator can answer for, and the type of its members.
    Constant(Value, Type),
    /// A comprehension that cannot be unrolled, with the values of the names that it mentions.
    Comprehension(Term, Vec<(Slot, Binding)>),
}

impl PartialEq for Lazy {
    fn eq(&self, other: &Lazy) -> bool {
        match (self, other) {
            (Lazy::Formed(f, a), Lazy::Formed(g, b)) => f == g && a == b,
            _ => std::ptr::eq(self, other),
        }
    }
}

fn unlistable() -> String {
    "a set is infinite or too large to list".into()
}

fn power(base: usize, exponent: usize) -> usize {
    base.saturating_pow(exponent.try_into().unwrap_or(u32::MAX))
}

impl Lazy {
    pub fn formed(op: Op, operands: Vec<Sym>) -> Sym {
        Sym::Lazy(Rc::new(Lazy::Formed(op, operands)))
    }

    fn size(&self) -> Option<usize> {
        use Op::*;
        let Lazy::Formed(op, operands) = self else { return None };
        match (*op, &operands[..]) {
            (UpTo, [low, high]) => {
                let span = high.interval()?.1 - low.interval()?.0 + 1;
                Some(span.max(0).try_into().unwrap_or(usize::MAX))
            }
            (Pow | Pow1, [set]) => Some(power(2, set.size()?)),
            (Product, [a, b]) => Some(a.size()?.saturating_mul(b.size()?)),
            (Union | Override, _) => {
                operands.iter().try_fold(0, |sum: usize, set| Some(sum.saturating_add(set.size()?)))
            }
            (Inter, _) => operands.iter().filter_map(Sym::size).min(),
            (DomRes, [set, relation]) => relation.size().or(set.size()),
            (Diff | RanRes | RanSub | Dom | Converse, [set, ..]) | (DomSub, [_, set]) => set.size(),
            (_, [a, b]) => {
                let (arrow, a, b) = (op.arrow()?, a.size()?, b.size()?);
                let images = b.saturating_add(usize::from(!arrow.total));
                Some(power(if arrow.functional { images } else { power(2, b) }, a))
            }
            _ => None,
        }
    }
}

impl Sym {
    /// About how long the listing of this set is, if it is known to be finite or, as with `s ◁ r`
    /// for a finite `s`, if listing it is worth a try.
    pub fn size(&self) -> Option<usize> {
        let members = |set: &Value| set.members().map_or(0, <[Value]>::len);
        match self {
            Sym::Known(set) => Some(members(set)),
            Sym::Cases(sets) => Some(sets.iter().map(|set| members(&set.0)).sum()),
            Sym::Set(listing) => Some(listing.len()),
            Sym::Lazy(lazy) => lazy.size(),
            _ => None,
        }
    }

    /// Whether this set is plainly infinite.
    pub fn is_infinite(&self) -> bool {
        let Sym::Lazy(lazy) = self else { return false };
        matches!(**lazy, Lazy::Formed(Op::Integers | Op::Naturals | Op::Naturals1, _))
    }

    /// Whether this set is plainly finite.
    pub fn is_finite(&self) -> bool {
        let Sym::Lazy(lazy) = self else { return true };
        let Lazy::Formed(op, operands) = &**lazy else { return false };
        *op == Op::UpTo || (op.preserves_finiteness() && operands.iter().all(Sym::is_finite))
    }

    /// A value that the evaluator gave.
    pub fn constant(value: Value, ty: &Type) -> Sym {
        match (&value, ty) {
            _ if is_listed(&value) => Sym::Known(value),
            (Value::Pair(pair), Type::Pair(left, right)) => {
                Sym::pair(Sym::constant(pair.0.clone(), left), Sym::constant(pair.1.clone(), right))
            }
            _ => Sym::Lazy(Rc::new(Lazy::Constant(value, ty.member().unwrap_or(ty).clone()))),
        }
    }
}

impl Lowering {
    /// The same set, listed.
    pub(super) fn expand(&mut self, lazy: &Lazy) -> Result<Sym> {
        let (Lazy::Formed(op, operands), Some(0..=MAX_MEMBERS)) = (lazy, lazy.size()) else {
            return Err(unlistable());
        };
        let mut items = Vec::new();
        match (*op, &operands[..]) {
            (Op::UpTo, [low, high]) => {
                let (low, high) = low.interval().zip(high.interval()).ok_or_else(unlistable)?;
                items.extend((low.0..=high.1).map(Sym::int));
            }
            (Op::Pow | Op::Pow1, [set]) => {
                let members = self.possible_members(set)?;
                items = self.subsets(members.into_iter().map(|x| vec![Some(x), None]).collect())?;
            }
            (_, [a, b]) if let Some(arrow) = op.arrow() => {
                let (lefts, rights) = (self.possible_members(a)?, self.possible_members(b)?);
                let mut choices = Vec::new();
                for left in lefts {
                    let pairs = rights.iter().map(|y| Some(Value::pair(left.clone(), y.clone())));
                    let needed = self.contains(a, &Sym::Known(left.clone()))? == Bit::TRUE;
                    let none = (!arrow.total || !needed).then_some(None);
                    match arrow.functional {
                        true => choices.push(pairs.chain(none).collect()),
                        false => choices.extend(pairs.map(|pair| vec![pair, None])),
                    }
                }
                items = self.subsets(choices)?;
            }
            _ => return self.listed_operator(*op, operands),
        }
        let set = Lazy::formed(*op, operands.clone());
        let tested = items.into_iter().map(|x| Ok((x.clone(), self.contains(&set, &x)?)));
        let tested = tested.collect::<Result<_>>()?;
        self.collect(tested)
    }

    fn possible_members(&mut self, set: &Sym) -> Result<Vec<Value>> {
        let items = self.items(set)?;
        Ok(self.all_cases(&items)?.into_iter().map(|case| case.0).collect())
    }

    /// The sets that come of making each of these choices of a member or none.
    fn subsets(&mut self, choices: Vec<Vec<Option<Value>>>) -> Result<Vec<Sym>> {
        let mut sets = vec![(Vec::new(), Bit::TRUE)];
        for choice in choices {
            if sets.len() * choice.len() > MAX_MEMBERS {
                return Err(unlistable());
            }
            let ways: Vec<_> = choice.into_iter().map(|way| (way, Bit::TRUE)).collect();
            sets = self.extended(&sets, &ways)?;
        }
        Ok(sets.into_iter().map(|set| Sym::Known(Value::set(set.0))).collect())
    }

    pub(super) fn lazily_related(&mut self, lazy: &Lazy, left: &Sym) -> Result<Items> {
        use Op::*;
        let Lazy::Formed(op, operands) = lazy else { return self.described_related(lazy, left) };
        let (mut rights, within) = match (*op, &operands[..]) {
            (Id, _) => (vec![(left.clone(), Bit::TRUE)], Bit::TRUE),
            (Prj1 | Prj2, _) => {
                (vec![(self.half(left, usize::from(*op == Prj2))?, Bit::TRUE)], Bit::TRUE)
            }
            (Succ | Pred, _) => {
                let step = Sym::int(if *op == Succ { 1 } else { -1 });
                (vec![(self.calculate(Add, left, &step)?, Bit::TRUE)], Bit::TRUE)
            }
            (Product, [a, b]) => (self.items(b)?, self.contains(a, left)?),
            (DomRes | DomSub, [s, r]) => {
                (self.related(r, left)?, self.contains(s, left)?.negated_if(*op == DomSub))
            }
            (Override | Union, [old @ .., new]) => {
                let old = if let [only] = old { only } else { &Lazy::formed(*op, old.to_vec()) };
                let kept = if *op == Union { Bit::TRUE } else { !self.relates(new, left)? };
                let mut rights = self.related(old, left)?;
                rights.iter_mut().for_each(|right| right.1 = self.circuit.and(right.1, kept));
                ([rights, self.related(new, left)?].concat(), Bit::TRUE)
            }
            (RanRes | RanSub, [r, s]) => {
                let mut rights = self.related(r, left)?;
                for (right, holds) in &mut rights {
                    let kept = self.contains(s, right)?.negated_if(*op == RanSub);
                    *holds = self.circuit.and(*holds, kept);
                }
                (rights, Bit::TRUE)
            }
            _ => {
                let listed = self.expand(lazy)?;
                return self.related(&listed, left);
            }
        };
        rights.iter_mut().for_each(|right| right.1 = self.circuit.and(right.1, within));
        Ok(rights)
    }

    pub(super) fn is_lazily_functional(&mut self, lazy: &Lazy) -> Result<Bit> {
        use Op::*;
        let parts = match lazy {
            Lazy::Formed(Id | Prj1 | Prj2 | Succ | Pred, _) => Some(&[][..]),
            Lazy::Formed(Override, parts) => Some(&parts[..]),
            Lazy::Formed(DomRes | DomSub, parts) => Some(&parts[1..]),
            Lazy::Formed(RanRes | RanSub | Diff | Inter, parts) => Some(&parts[..1]),
            Lazy::Formed(Product, sets) if sets[1].is_finite() && sets[1].size() == Some(1) => {
                Some(&[][..])
            }
            Lazy::Formed(..) => None,
            Lazy::Comprehension(term, _) => self.is_plainly_functional(term).then_some(&[][..]),
            Lazy::Constant(relation, pair) => {
                let (source, target) = pair.sides().ok_or_else(unlistable)?;
                let functions = Term::app(PartialFun, [source, target].map(Term::all_of));
                let is_function = self.ask(relation, pair, None, |relation, _| {
                    Term::binary(In, relation, &functions)
                })?;
                return Ok(Bit::of(is_function == Value::Bool(true)));
            }
        };
        if parts.is_some_and(|all| all.iter().all(|r| self.is_functional(r) == Ok(Bit::TRUE))) {
            return Ok(Bit::TRUE);
        }
        let listed = self.expand(lazy)?;
        self.is_functional(&listed)
    }

    /// What the evaluator makes of a question about a constant set and, perhaps, another value.
    fn ask(
        &mut self,
        set: &Value,
        member: &Type,
        other: Option<&Value>,
        question: impl FnOnce(&Term, &dyn Fn(&Type) -> Term) -> Term,
    ) -> Result<Value> {
        // No identifier of a model has a `#`.
        let (set_name, other_name) = ("set#", "value#");
        let set_term = Term::free(set_name, Type::set(member.clone()));
        let question = question(&set_term, &|ty| Term::free(other_name, ty.clone()));
        let other = other.map(|value| (other_name.into(), value.clone()));
        let names = [(set_name.into(), set.clone())].into_iter().chain(other).collect();
        self.spend(10)?;
        self.constants.value(&question, names).map_err(|stuck| stuck.to_string())
    }

    /// Membership of a set that is not [formed](Lazy::Formed).
    pub(super) fn described_contains(&mut self, lazy: &Lazy, member: &Sym) -> Result<Bit> {
        match (lazy, member) {
            (Lazy::Constant(set, _), Sym::Word(word)) => {
                self.constant_contains(set, word, word.low, word.high)
            }
            (Lazy::Constant(set, ty), _) => self.by_cases(member, |this, value| {
                let is_member = this.ask(set, ty, Some(value), |set, value| {
                    Term::binary(Op::In, &value(ty), set)
                })?;
                Ok(Bit::of(is_member == Value::Bool(true)))
            }),
            (Lazy::Comprehension(term, captured), _) => {
                let matches = self.matches(term, captured, member, false)?;
                Ok(self.circuit.any(matches.iter().map(|found| found.1)))
            }
            (Lazy::Formed(..), _) => Err(unlistable()),
        }
    }

    /// Whether a word is a member between `low` and `high`, by halving until the answer is plain.
    fn constant_contains(
        &mut self,
        set: &Value,
        word: &Word,
        low: i128,
        high: i128,
    ) -> Result<Bit> {
        let run = Term::app(Op::UpTo, [Term::int(low), Term::int(high)]);
        let count = self.ask(set, &Type::Int, None, |set, _| {
            Term::unary(Op::Card, &Term::binary(Op::Inter, &run, set))
        })?;
        if count == Value::int(0) {
            return Ok(Bit::FALSE);
        }
        if count == Value::int(high - low + 1) {
            return Ok(word.is_within(low, high, &mut self.circuit));
        }
        let middle = low + (high - low) / 2;
        let halves = [((low, middle), Bit::TRUE), ((middle + 1, high), Bit::TRUE)];
        self.some(halves, |this, (low, high)| this.constant_contains(set, word, low, high))
    }

    fn described_related(&mut self, lazy: &Lazy, left: &Sym) -> Result<Items> {
        if let Lazy::Comprehension(term, captured) = lazy {
            return self.matches(term, captured, left, true);
        }
        let Lazy::Constant(relation, pair @ Type::Pair(source, target)) = lazy else {
            return Err(unlistable());
        };
        let mut rights = Vec::new();
        for (left, holds) in self.cases(left, Bit::TRUE)? {
            let image = self.ask(relation, pair, Some(&left), |relation, left| {
                Term::binary(Op::Image, relation, &Term::unary(Op::Enum, &left(source)))
            })?;
            let members = image.members().ok_or_else(unlistable)?;
            rights.extend(members.iter().map(|x| (Sym::constant(x.clone(), target), holds)));
        }
        Ok(rights)
    }
}
