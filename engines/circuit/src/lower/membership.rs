//! The predicates on sets.

use ebrust_kernel::value::Value;
use ebrust_kernel::{Arrow, Op};

use super::constants::small;
use super::lazy::Lazy;
use super::symbolic::condition_of;
use super::{Lowering, Result, Sym};
use crate::gates::Bit;

impl Lowering {
    pub(super) fn contains(&mut self, set: &Sym, member: &Sym) -> Result<Bit> {
        let known = if let Sym::Known(set) = set { set.members() } else { None };
        match (set, known, member) {
            (Sym::Lazy(lazy), ..) => self.lazily_contains(lazy, member),
            (_, Some(members), _) if member.has_few_cases() => {
                self.by_cases(member, |_, value| Ok(Bit::of(members.binary_search(value).is_ok())))
            }
            (_, Some(members), Sym::Word(word)) => {
                self.spend(members.len() / 16)?;
                let numbers: Vec<i128> = members.iter().filter_map(small).collect();
                let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| (run, Bit::TRUE));
                self.some(runs, |this, run| {
                    Ok(word.is_within(run[0], run[run.len() - 1], &mut this.circuit))
                })
            }
            _ => {
                let listing = self.list(set)?;
                self.listed_contains(&listing, member)
            }
        }
    }

    /// A set in the form that is quickest to test many times.
    pub(super) fn for_tests(&mut self, set: &Sym) -> Result<Sym> {
        Ok(if let Sym::Cases(_) = set { Sym::Set(self.list(set)?) } else { set.clone() })
    }

    pub(super) fn is_subset(&mut self, part: &Sym, whole: &Sym) -> Result<Bit> {
        if part == whole {
            return Ok(Bit::TRUE);
        }
        if part.is_infinite() && whole.size().is_some() {
            return Ok(Bit::FALSE);
        }
        let (items, whole) = (self.items(part)?, self.for_tests(whole)?);
        Ok(!self.some(items, |this, member| Ok(!this.contains(&whole, &member)?))?)
    }

    pub(super) fn same_set(&mut self, a: &Sym, b: &Sym) -> Result<Bit> {
        if (a.is_infinite() && b.size().is_some()) || (b.is_infinite() && a.size().is_some()) {
            return Ok(Bit::FALSE);
        }
        let (first, second) = (self.list(a)?, self.list(b)?);
        if !first.loose.is_empty() || !second.loose.is_empty() {
            let (a, b) = (Sym::Set(first), Sym::Set(second));
            let (within, around) = (self.is_subset(&a, &b)?, self.is_subset(&b, &a)?);
            return Ok(self.circuit.and(within, around));
        }
        self.spend(first.len() + second.len())?;
        let differs = |(value, holds): &(Value, Bit)| {
            self.circuit.xor(*holds, condition_of(&second.plain, value))
        };
        let mut differences: Vec<Bit> = first.plain.iter().map(differs).collect();
        let extra = second.plain.iter().filter(|x| condition_of(&first.plain, &x.0) == Bit::FALSE);
        differences.extend(extra.map(|member| member.1));
        Ok(!self.circuit.any(differences))
    }

    pub(super) fn is_inhabited(&mut self, set: &Sym) -> Result<Bit> {
        if set.is_infinite() {
            return Ok(Bit::TRUE);
        }
        let items = self.items(set)?;
        Ok(self.circuit.any(items.iter().map(|item| item.1)))
    }

    pub(super) fn is_partition(&mut self, whole: &Sym, parts: &[Sym]) -> Result<Bit> {
        let mut overlaps = Vec::new();
        let covered = self.union_by_halves(parts, &mut overlaps)?;
        let (overlap, same) = (self.circuit.any(overlaps), self.equal(whole, &covered)?);
        Ok(self.circuit.and(same, !overlap))
    }

    /// Notes where two parts meet. By halves, so that no member is copied for each part.
    fn union_by_halves(&mut self, parts: &[Sym], overlaps: &mut Vec<Bit>) -> Result<Sym> {
        let (left, right) = match parts {
            [] => return Ok(Sym::Known(Value::set([]))),
            [only] => return Ok(only.clone()),
            _ => parts.split_at(parts.len() / 2),
        };
        let left = self.union_by_halves(left, overlaps)?;
        let right = self.union_by_halves(right, overlaps)?;
        let items = self.items(&right)?;
        overlaps.push(self.some(items, |this, member| this.contains(&left, &member))?);
        self.union_of(vec![(left, Bit::TRUE), (right, Bit::TRUE)])
    }

    fn lazily_contains(&mut self, lazy: &Lazy, x: &Sym) -> Result<Bit> {
        use Op::*;
        let Lazy::Formed(op, operands) = lazy else { return self.described_contains(lazy, x) };
        let conditions = match (*op, &operands[..]) {
            (Integers, _) => vec![],
            (Naturals, _) => vec![!self.is_below(x, &Sym::int(0))?],
            (Naturals1, _) => vec![self.is_below(&Sym::int(0), x)?],
            (UpTo, [low, high]) => vec![!self.is_below(x, low)?, !self.is_below(high, x)?],
            (Pow, [set]) => vec![self.is_subset(x, set)?],
            (Pow1, [set]) => vec![self.is_subset(x, set)?, self.is_inhabited(x)?],
            (Union, _) => {
                let sets = operands.iter().map(|set| (set, Bit::TRUE));
                vec![self.some(sets, |this, set| this.contains(set, x))?]
            }
            (Inter, _) => operands.iter().map(|s| self.contains(s, x)).collect::<Result<_>>()?,
            (Diff, [a, b]) => vec![self.contains(a, x)?, !self.contains(b, x)?],
            (Dom, [relation]) => vec![self.relates(relation, x)?],
            (_, [source, target]) if let Some(arrow) = op.arrow() => {
                self.arrow_conditions(arrow, source, target, x)?
            }
            _ => self.pair_conditions(lazy, *op, operands, x)?,
        };
        Ok(self.circuit.all(conditions))
    }

    /// Whether `left` is in the domain of a relation.
    pub(super) fn relates(&mut self, relation: &Sym, left: &Sym) -> Result<Bit> {
        let rights = self.related(relation, left)?;
        Ok(self.circuit.any(rights.iter().map(|right| right.1)))
    }

    fn pair_conditions(&mut self, lazy: &Lazy, op: Op, sets: &[Sym], x: &Sym) -> Result<Vec<Bit>> {
        use Op::*;
        let (left, right) = self.halves(x)?;
        Ok(match (op, sets) {
            (Product, [a, b]) => vec![self.contains(a, &left)?, self.contains(b, &right)?],
            (Converse, [r]) => vec![self.contains(r, &Sym::pair(right, left))?],
            (DomRes | DomSub, [s, r]) => {
                vec![self.contains(s, &left)?.negated_if(op == DomSub), self.contains(r, x)?]
            }
            (RanRes | RanSub, [r, s]) => {
                vec![self.contains(s, &right)?.negated_if(op == RanSub), self.contains(r, x)?]
            }
            _ => {
                let rights = self.lazily_related(lazy, &left)?;
                vec![self.some(rights, |this, own| this.equal(&own, &right))?]
            }
        })
    }

    fn arrow_conditions(&mut self, arrow: Arrow, a: &Sym, b: &Sym, r: &Sym) -> Result<Vec<Bit>> {
        let Arrow { functional, injective, total, surjective } = arrow;
        let pairs = Lazy::formed(Op::Product, vec![a.clone(), b.clone()]);
        let mut conditions = vec![self.is_subset(r, &pairs)?];
        if functional {
            conditions.push(self.is_functional(r)?);
        }
        if injective {
            let converse = self.listed_operator(Op::Converse, std::slice::from_ref(r))?;
            conditions.push(self.is_functional(&converse)?);
        }
        for (wanted, set, side) in [(total, a, Op::Dom), (surjective, b, Op::Ran)] {
            if wanted {
                let reached = self.listed_operator(side, std::slice::from_ref(r))?;
                conditions.push(self.is_subset(set, &reached)?);
            }
        }
        Ok(conditions)
    }
}
