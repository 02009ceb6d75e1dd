//! Values that depend on the state.

use std::rc::Rc;

use ebrust_kernel::value::Value;

use super::constants::small;
use super::lazy::Lazy;
use super::listing::Listing;
use super::word::{self, Word};
use super::{Lowering, MAX_MEMBERS, Result};
use crate::gates::Bit;

/// An integer with more values than this is held as a [`Word`].
pub(super) const FEW: usize = 16;

/// Ascending values, each with a condition.
pub(super) type Cases = Vec<(Value, Bit)>;

#[derive(Clone, PartialEq)]
pub(super) enum Sym {
    /// The same in every state. All sets in it are listed.
    Known(Value),
    /// Exactly one of the conditions holds.
    Cases(Rc<Cases>),
    Word(Rc<Word>),
    Pair(Rc<(Sym, Sym)>),
    Set(Rc<Listing>),
    /// A set that is tested rather than listed.
    Lazy(Rc<Lazy>),
    /// The value of a predicate.
    Truth(Bit),
}

impl Sym {
    /// What stands for a term that is ill defined in every state.
    pub fn nothing() -> Sym {
        Sym::Cases(Rc::default())
    }

    pub fn int(value: i128) -> Sym {
        Sym::Known(Value::int(value))
    }

    pub fn pair(left: Sym, right: Sym) -> Sym {
        match (left, right) {
            (Sym::Known(left), Sym::Known(right)) => Sym::Known(Value::pair(left, right)),
            halves => Sym::Pair(Rc::new(halves)),
        }
    }

    pub fn of_cases(mut cases: Cases) -> Sym {
        if cases.len() == 1 { Sym::Known(cases.remove(0).0) } else { Sym::Cases(Rc::new(cases)) }
    }

    /// How many cases [`Lowering::cases`] would give.
    pub fn count(&self) -> usize {
        match self {
            Sym::Known(_) => 1,
            Sym::Cases(cases) => cases.len(),
            Sym::Word(word) => word.span(),
            Sym::Pair(pair) => pair.0.count().saturating_mul(pair.1.count()),
            Sym::Set(set) => set.subsets(),
            Sym::Lazy(_) | Sym::Truth(_) => usize::MAX,
        }
    }

    /// Whether its cases are the best way to work with it.
    pub fn has_few_cases(&self) -> bool {
        match self {
            Sym::Known(_) | Sym::Cases(_) => true,
            Sym::Word(word) => word.span() <= FEW,
            Sym::Pair(pair) => {
                pair.0.has_few_cases() && pair.1.has_few_cases() && self.count() <= FEW * FEW
            }
            Sym::Set(_) | Sym::Lazy(_) | Sym::Truth(_) => false,
        }
    }

    /// The least and the greatest value of an integer.
    pub fn interval(&self) -> Option<(i128, i128)> {
        match self {
            Sym::Known(value) => small(value).zip(small(value)),
            Sym::Cases(cases) if cases.is_empty() => Some((0, 0)),
            Sym::Cases(cases) => small(&cases.first()?.0).zip(small(&cases.last()?.0)),
            Sym::Word(word) => Some((word.low, word.high)),
            _ => None,
        }
    }
}

impl From<Word> for Sym {
    fn from(word: Word) -> Sym {
        if word.low == word.high { Sym::int(word.low) } else { Sym::Word(Rc::new(word)) }
    }
}

/// The condition that goes with a value.
pub(super) fn condition_of(cases: &[(Value, Bit)], value: &Value) -> Bit {
    cases.binary_search_by(|case| case.0.cmp(value)).map_or(Bit::FALSE, |at| cases[at].1)
}

impl Lowering {
    /// Sorts values, and joins the conditions of those that repeat.
    pub(super) fn merged(&mut self, mut cases: Cases) -> Result<Cases> {
        self.spend(cases.len())?;
        cases.retain(|case| case.1 != Bit::FALSE);
        cases.sort_by(|a, b| a.0.cmp(&b.0));
        let join = |same: &[(Value, Bit)]| match same {
            [only] => only.clone(),
            _ => (same[0].0.clone(), self.circuit.any(same.iter().map(|case| case.1))),
        };
        Ok(cases.chunk_by(|a, b| a.0 == b.0).map(join).collect())
    }

    /// Each value that `sym` can have, with where it has that value and `within` is true.
    pub(super) fn cases(&mut self, sym: &Sym, within: Bit) -> Result<Cases> {
        if sym.count() > MAX_MEMBERS {
            return Err("an expression has too many possible values to list".into());
        }
        self.spend(sym.count())?;
        let mut cases = match sym {
            Sym::Known(value) => vec![(value.clone(), Bit::TRUE)],
            Sym::Cases(cases) => cases.to_vec(),
            Sym::Word(word) => (word.low..=word.high)
                .map(|n| (Value::int(n), word.equals(&Word::constant(n), &mut self.circuit)))
                .collect(),
            Sym::Pair(pair) => {
                let mut cases = Vec::new();
                for (left, holds) in self.cases(&pair.0, Bit::TRUE)? {
                    let rights = self.cases(&pair.1, holds)?.into_iter();
                    cases.extend(rights.map(|(right, c)| (Value::pair(left.clone(), right), c)));
                }
                cases
            }
            _ => self.set_cases(sym)?,
        };
        cases.iter_mut().for_each(|case| case.1 = self.circuit.and(case.1, within));
        cases.retain(|case| case.1 != Bit::FALSE);
        Ok(cases)
    }

    /// Whether `test` holds of the value, judged case by case.
    pub(super) fn by_cases(
        &mut self,
        sym: &Sym,
        mut test: impl FnMut(&mut Self, &Value) -> Result<Bit>,
    ) -> Result<Bit> {
        let mut outcomes = Vec::new();
        for (value, holds) in self.cases(sym, Bit::TRUE)? {
            outcomes.push((test(self, &value)?, holds));
        }
        // One case holds, so it is enough to rule out the failing ones, if those are fewer.
        let count = |bit: Bit| outcomes.iter().filter(|outcome| outcome.0 == bit).count();
        let negate = count(Bit::TRUE) > count(Bit::FALSE);
        Ok(self.some(outcomes, |_, outcome| Ok(outcome.negated_if(negate)))?.negated_if(negate))
    }

    pub(super) fn word(&mut self, sym: &Sym) -> Result<Word> {
        let constant = |value| small(value).map(Word::constant).ok_or_else(word::too_large);
        match sym {
            Sym::Word(word) => Ok((**word).clone()),
            Sym::Known(value) => constant(value),
            Sym::Cases(cases) => {
                self.spend(cases.len())?;
                let options = cases.iter().map(|(value, holds)| Ok((constant(value)?, *holds)));
                Ok(Word::select(&options.collect::<Result<Vec<_>>>()?, &mut self.circuit))
            }
            _ => Err("a value is not the integer that its type promises".into()),
        }
    }

    /// The left (0) or right (1) half of a pair.
    pub(super) fn half(&mut self, pair: &Sym, side: usize) -> Result<Sym> {
        if let Sym::Pair(pair) = pair {
            return Ok([&pair.0, &pair.1][side].clone());
        }
        let half = |(pair, holds): (Value, Bit)| {
            pair.as_pair().map(|(left, right)| ([left, right][side].clone(), holds))
        };
        let halves = self.cases(pair, Bit::TRUE)?.into_iter().filter_map(half).collect();
        Ok(Sym::of_cases(self.merged(halves)?))
    }

    pub(super) fn halves(&mut self, pair: &Sym) -> Result<(Sym, Sym)> {
        match pair {
            Sym::Known(Value::Pair(pair)) => {
                Ok((Sym::Known(pair.0.clone()), Sym::Known(pair.1.clone())))
            }
            _ => Ok((self.half(pair, 0)?, self.half(pair, 1)?)),
        }
    }

    /// The value of the option that holds. It is meaningless where none does, or two that differ.
    pub(super) fn select(&mut self, mut options: Vec<(Sym, Bit)>) -> Result<Sym> {
        options.retain(|(sym, holds)| *holds != Bit::FALSE && sym.count() > 0);
        if let Some(sure) = options.iter().find(|own| own.1 == Bit::TRUE || options.len() == 1) {
            return Ok(sure.0.clone());
        }
        let is_spelt = |sym: &&Sym| matches!(sym, Sym::Known(_) | Sym::Cases(_));
        match options.iter().map(|option| &option.0).find(|sym| !is_spelt(sym)) {
            None => {
                let cases = self.all_cases(&options)?;
                Ok(Sym::of_cases(cases))
            }
            Some(Sym::Word(_)) => {
                let words = options.iter().map(|(sym, holds)| Ok((self.word(sym)?, *holds)));
                let words = words.collect::<Result<Vec<_>>>()?;
                Ok(Word::select(&words, &mut self.circuit).into())
            }
            Some(Sym::Pair(_)) => {
                let [left, right] = [0, 1].map(|side| {
                    let halves = options.iter().map(|(x, holds)| Ok((self.half(x, side)?, *holds)));
                    let halves = halves.collect::<Result<_>>()?;
                    self.select(halves)
                });
                Ok(Sym::pair(left?, right?))
            }
            Some(_) => self.union_of(options),
        }
    }

    /// Each value that one of the options can have, with where one that holds has it.
    pub(super) fn all_cases(&mut self, options: &[(Sym, Bit)]) -> Result<Cases> {
        let mut cases = Vec::new();
        for (sym, holds) in options {
            cases.extend(self.cases(sym, *holds)?);
        }
        self.merged(cases)
    }

    pub(super) fn equal(&mut self, a: &Sym, b: &Sym) -> Result<Bit> {
        self.spend(1)?;
        match (a, b) {
            (Sym::Known(a), Sym::Known(b)) => Ok(Bit::of(a == b)),
            (Sym::Known(value), Sym::Cases(cases)) | (Sym::Cases(cases), Sym::Known(value)) => {
                Ok(condition_of(cases, value))
            }
            _ if a == b => Ok(Bit::TRUE),
            (Sym::Cases(a), Sym::Cases(b)) => {
                self.some(a.iter().cloned(), |_, value| Ok(condition_of(b, &value)))
            }
            (Sym::Word(_), _) | (_, Sym::Word(_)) => {
                Ok(self.word(a)?.equals(&self.word(b)?, &mut self.circuit))
            }
            (Sym::Pair(_), _) | (_, Sym::Pair(_)) => {
                let (a, b) = (self.halves(a)?, self.halves(b)?);
                let left = self.equal(&a.0, &b.0)?;
                let right = if left == Bit::FALSE { left } else { self.equal(&a.1, &b.1)? };
                Ok(self.circuit.and(left, right))
            }
            _ => self.same_set(a, b),
        }
    }
}
