//! Which variable of a binder to unroll next, and over which values.
//!
//! Candidates need only include every solution: each conjunct is still tested afterwards.

use ebrust_kernel::{Binder, Op, Term, Type};

use super::lazy::Lazy;
use super::listing::Items;
use super::names::Slot;
use super::{Lowering, MAX_MEMBERS, Result, Sym};
use crate::gates::Bit;

enum Candidates {
    /// An equation gives the value, which stays symbolic.
    One(Sym),
    Among(Sym),
}

/// Candidates, and where the terms that they come from are well defined.
struct Source(Candidates, Bit);

impl Source {
    fn size(&self) -> usize {
        match &self.0 {
            Candidates::One(_) => 0,
            Candidates::Among(set) => set.size().unwrap_or(usize::MAX),
        }
    }
}

impl Lowering {
    /// The variable with the fewest candidates. Where two conditions hold, the values differ.
    pub(super) fn next_variable(
        &mut self,
        open: &[(Slot, &Term)],
        conjuncts: &[Term],
    ) -> Result<(Slot, Items)> {
        let mut sources = Vec::new();
        for &(slot, _) in open {
            sources.extend(self.best_source(slot, conjuncts).map(|source| (slot, source)));
        }
        if sources.iter().all(|source| source.1.size() > 1) {
            let intervals = self.intervals(open, conjuncts);
            for &(slot, variable) in open {
                let all = match (variable.ty(), intervals.get(&slot)) {
                    (Type::Int, Some(&(Some(low), Some(high)))) => {
                        Lazy::formed(Op::UpTo, vec![Sym::int(low), Sym::int(high)])
                    }
                    (Type::Int, _) => continue,
                    (ty, _) => self.value(&Term::all_of(ty))?,
                };
                sources.push((slot, Source(Candidates::Among(all), Bit::TRUE)));
            }
        }
        sources.sort_by_key(|source| source.1.size());
        for (slot, source) in sources.iter().take_while(|source| source.1.size() <= MAX_MEMBERS) {
            if let Ok(items) = self.spelt_out(source) {
                return Ok((*slot, items));
            }
        }
        self.spend(0)?;
        let name = self.names.name(open[0].0).split('#').next().unwrap_or_default();
        Err(format!("`{name}` has infinitely many values, or too many to unroll"))
    }

    fn spelt_out(&mut self, Source(candidates, defined): &Source) -> Result<Items> {
        let mut items = match candidates {
            Candidates::One(value) => vec![(value.clone(), Bit::TRUE)],
            Candidates::Among(set) => {
                let listing = self.list(set)?;
                let mut items = self.distinct(&Sym::Set(listing.clone()))?;
                if listing.loose.is_empty() {
                    // The conjunct says as much, and different constants need no condition.
                    items.iter_mut().for_each(|item| item.1 = Bit::TRUE);
                    return Ok(items);
                }
                items
            }
        };
        // A meaningless value could satisfy conjuncts that no real value does.
        items.iter_mut().for_each(|item| item.1 = self.circuit.and(item.1, *defined));
        Ok(items)
    }

    fn best_source(&mut self, slot: Slot, conjuncts: &[Term]) -> Option<Source> {
        let mut best: Option<Source> = None;
        for conjunct in conjuncts {
            let size = best.as_ref().map_or(usize::MAX, Source::size);
            if size > 0
                && self.names.mentions(conjunct, slot)
                && let Ok((Some(found), ill)) = self.watch(|this| this.candidates(slot, conjunct))
            {
                let source = Source(found, !ill);
                best = if source.size() < size { Some(source) } else { best };
            }
        }
        best.or_else(|| {
            let set = self.watch(|this| this.by_implications(slot, conjuncts)).ok()?.0?;
            Some(Source(Candidates::Among(set), Bit::TRUE))
        })
    }

    /// The candidates of a case split such as `(P ⇒ x = a) ∧ (¬P ⇒ x = b)` that plainly has no gap.
    fn by_implications(&mut self, slot: Slot, all: &[Term]) -> Result<Option<Sym>> {
        let (mut covered, mut items) = (Bit::FALSE, Vec::new());
        for conjunct in all {
            if let Some((Op::Implies, [case, claim])) = conjunct.as_app()
                && self.names.mentions(claim, slot)
                && self.names.is_ready(case)
                && let Some(source) = self.best_source(slot, &claim.conjuncts_for(true))
            {
                let applies = self.holds(case)?;
                covered = self.circuit.or(covered, applies);
                items.extend(self.spelt_out(&source)?);
            }
        }
        (covered == Bit::TRUE).then(|| self.collect(items)).transpose()
    }

    fn candidates(&mut self, slot: Slot, conjunct: &Term) -> Result<Option<Candidates>> {
        use Op::*;
        let among = |set: Option<Sym>| Ok(set.map(Candidates::Among));
        match conjunct.as_app() {
            Some((Eq, [a, b])) => {
                let (pattern, known) = if self.names.is_ready(a) { (b, a) } else { (a, b) };
                if !self.names.is_ready(known) {
                    return Ok(None);
                }
                let value = self.value(known)?;
                match self.spells(pattern, slot) {
                    true => self.solved(slot, pattern, value).map(|x| Some(Candidates::One(x))),
                    false => among(self.within(slot, pattern, value)?),
                }
            }
            Some((In, [pattern, set])) if self.spells(pattern, slot) => {
                let set = self.superset(set)?;
                among(set.map(|set| self.projected(slot, pattern, set)).transpose()?)
            }
            Some((SubsetEq | Subset | Partition, [a, b @ ..])) => {
                let (whole, parts) = match b {
                    [whole] if !conjunct.is(Partition) => (whole, std::slice::from_ref(a)),
                    _ => (a, b),
                };
                let part = parts.iter().find(|part| self.names.mentions(part, slot));
                let (Some(part), Some(whole)) = (part, self.superset(whole)?) else {
                    return Ok(None);
                };
                among(self.within(slot, part, whole)?)
            }
            Some((Or, cases)) => among(self.in_some_case(slot, cases)?),
            None if conjunct.binder() == Some(Binder::Exists) => {
                let opened = self.names.open(conjunct);
                let Some(source) = self.best_source(slot, &opened.conjuncts) else {
                    return Ok(None);
                };
                let items = self.spelt_out(&source)?;
                among(Some(self.collect(items)?))
            }
            _ => Ok(None),
        }
    }

    fn in_some_case(&mut self, slot: Slot, cases: &[Term]) -> Result<Option<Sym>> {
        let mut items = Vec::new();
        for case in cases {
            let Some(source) = self.best_source(slot, &case.conjuncts_for(true)) else {
                return Ok(None);
            };
            items.extend(self.spelt_out(&source)?);
        }
        self.collect(items).map(Some)
    }

    /// A set that includes this one, whatever values its other variables will get.
    fn superset(&mut self, set: &Term) -> Result<Option<Sym>> {
        if self.names.is_ready(set) {
            return self.value(set).map(Some);
        }
        match set.as_app() {
            Some((Op::Diff | Op::RanRes | Op::RanSub, [whole, _]))
            | Some((Op::DomRes | Op::DomSub, [_, whole])) => self.superset(whole),
            _ => Ok(None),
        }
    }

    /// Whether the variable is the pattern, or one of the parts that `↦` joins into it.
    fn spells(&mut self, pattern: &Term, slot: Slot) -> bool {
        pattern.leaves().iter().any(|leaf| self.names.slot(leaf) == Some(slot))
    }

    /// The variable's value, given that of a pattern that spells it.
    fn solved(&mut self, slot: Slot, pattern: &Term, value: Sym) -> Result<Sym> {
        let Some((Op::Maplet, halves)) = pattern.as_app() else { return Ok(value) };
        let side = usize::from(!self.spells(&halves[0], slot));
        let half = self.half(&value, side)?;
        self.solved(slot, &halves[side], half)
    }

    /// The variable's values, given that the set `part` is included in `whole`.
    fn within(&mut self, slot: Slot, part: &Term, whole: Sym) -> Result<Option<Sym>> {
        match part.as_app() {
            Some((Op::Enum, members)) => {
                let member = members.iter().find(|member| self.spells(member, slot));
                member.map(|member| self.projected(slot, member, whole)).transpose()
            }
            Some((Op::Union, parts)) => match parts.iter().find(|x| self.names.mentions(x, slot)) {
                Some(part) => self.within(slot, part, whole),
                None => Ok(None),
            },
            _ => {
                Ok((self.names.slot(part) == Some(slot))
                    .then(|| Lazy::formed(Op::Pow, vec![whole])))
            }
        }
    }

    /// The variable's values, given that a pattern that spells it is a member of `set`.
    fn projected(&mut self, slot: Slot, pattern: &Term, set: Sym) -> Result<Sym> {
        let Some((Op::Maplet, halves)) = pattern.as_app() else { return Ok(set) };
        let side = usize::from(!self.spells(&halves[0], slot));
        let other = &halves[1 - side];
        let half = match &set {
            Sym::Lazy(lazy) if let Lazy::Formed(Op::Product, sets) = &**lazy => sets[side].clone(),
            _ if self.names.is_ready(other) => {
                let relation = match side {
                    0 => self.listed_operator(Op::Converse, &[set])?,
                    _ => set,
                };
                let other = self.value(other)?;
                let related = self.related(&relation, &other)?;
                self.collect(related)?
            }
            _ => self.listed_operator([Op::Dom, Op::Ran][side], &[set])?,
        };
        self.projected(slot, &halves[side], half)
    }
}
