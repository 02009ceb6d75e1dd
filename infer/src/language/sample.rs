//! A state, in which each pattern is evaluated once for each choice of arguments.

use std::rc::Rc;

use ebrust_kernel::Type;
use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::value::Value;
use rustc_hash::FxHashMap;

use super::{ARITY, Language};

/// An integer, a truth value as 0 or 1, or the number of any other value.
pub(crate) type Word = i32;

/// For what is ill defined, too large or beyond the evaluator.
pub(crate) const UNDEFINED: Word = Word::MIN;
/// The evaluator's steps for one pattern.
const STEPS: u64 = 20_000;
/// A range with more members is not listed.
const MEMBERS: usize = 256;

#[derive(Default)]
pub(super) struct Interner {
    values: Vec<Value>,
    numbers: FxHashMap<Value, Word>,
}

pub(crate) struct Sample {
    pub env: Env,
    /// The values of the patterns that have no holes.
    closed: Vec<Option<Word>>,
    applied: FxHashMap<(u32, [Word; ARITY]), Word>,
    /// The leaves of the members of each range, one member after another.
    listings: Vec<Option<Option<Rc<[Word]>>>>,
}

impl Interner {
    fn word(&mut self, value: &Value) -> Word {
        match value {
            Value::Int(number) => Word::try_from(number).unwrap_or(UNDEFINED),
            Value::Bool(truth) => Word::from(*truth),
            _ => self.numbers.get(value).copied().unwrap_or_else(|| {
                self.numbers.insert(value.clone(), self.values.len() as Word);
                self.values.push(value.clone());
                self.values.len() as Word - 1
            }),
        }
    }

    fn value(&self, word: Word, ty: &Type) -> Value {
        match ty {
            Type::Int => Value::int(word),
            Type::Bool => Value::Bool(word == 1),
            _ => self.values[word as usize].clone(),
        }
    }

    fn leaves(&mut self, value: &Value, ty: &Type, words: &mut Vec<Word>) {
        match value.as_pair().zip(ty.sides()) {
            Some(((left, right), types)) => {
                self.leaves(left, types.0, words);
                self.leaves(right, types.1, words);
            }
            None => words.push(self.word(value)),
        }
    }
}

impl Sample {
    pub fn new(language: &Language, mut env: Env) -> Sample {
        env.set_budget(STEPS);
        let (closed, listings) =
            (vec![None; language.patterns.len()], vec![None; language.ranges.len()]);
        Sample { env, closed, applied: FxHashMap::default(), listings }
    }

    /// `None` if the range is too large, or has no value here.
    pub fn listing(&mut self, language: &Language, range: usize) -> Option<&Rc<[Word]>> {
        let listing = self.listings[range].get_or_insert_with(|| {
            let set = &language.ranges[range].set;
            let (value, ty) = (eval::value(set, &self.env).ok()?, set.ty().member()?);
            let (mut words, mut interner) = (Vec::new(), language.interner.borrow_mut());
            let members = value.members().filter(|all| all.len() <= MEMBERS)?;
            members.iter().for_each(|member| interner.leaves(member, ty, &mut words));
            Some(words.into())
        });
        listing.as_ref()
    }

    /// The members of a set that is the value of a variable.
    pub fn members(language: &Language, set: Word) -> Vec<Word> {
        let mut interner = language.interner.borrow_mut();
        let set = interner.values[set as usize].clone();
        set.members().unwrap_or_default().iter().map(|member| interner.word(member)).collect()
    }

    pub fn apply(&mut self, language: &Language, pattern: usize, arguments: &[Word]) -> Word {
        if arguments.is_empty() {
            let known = self.closed[pattern];
            let word = known.unwrap_or_else(|| self.evaluate(language, pattern, &[]));
            self.closed[pattern] = Some(word);
            return word;
        } else if arguments.contains(&UNDEFINED) {
            return UNDEFINED;
        } else if let Some(word) = self.look_up(language, pattern, arguments) {
            return word;
        }
        let mut key = (pattern as u32, [0; ARITY]);
        key.1[..arguments.len()].copy_from_slice(arguments);
        self.applied.get(&key).copied().unwrap_or_else(|| {
            let word = self.evaluate(language, pattern, arguments);
            self.applied.insert(key, word);
            word
        })
    }

    fn look_up(&mut self, language: &Language, pattern: usize, arguments: &[Word]) -> Option<Word> {
        let lookup = language.patterns[pattern].lookup.as_ref()?;
        let width = language.ranges[lookup.range].leaves.len();
        let fits =
            |row: &&[Word]| lookup.columns.iter().zip(arguments).all(|(&at, own)| row[at] == *own);
        let mut rows = self.listing(language, lookup.range)?.chunks_exact(width).filter(fits);
        Some(match (lookup.result, rows.next()) {
            (None, row) => Word::from(row.is_some()),
            (Some(at), Some(row)) if rows.next().is_none() => row[at],
            (Some(_), _) => UNDEFINED,
        })
    }

    fn evaluate(&mut self, language: &Language, pattern: usize, arguments: &[Word]) -> Word {
        let (pattern, mut interner) = (&language.patterns[pattern], language.interner.borrow_mut());
        for (hole, &word) in pattern.holes.iter().zip(arguments) {
            let name = hole.as_free().expect("a hole is a name").clone();
            self.env.set(name, interner.value(word, hole.ty()));
        }
        eval::value(&pattern.body, &self.env).map_or(UNDEFINED, |value| interner.word(&value))
    }
}
