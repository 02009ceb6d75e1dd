//! What compiled formulas work on: values as machine words, and sets that are stored once.
//!
//! An integer, a Boolean or an element is one word. A pair is the words of its halves. A set is
//! [`Rows`], and as a part of another value it is the one word that numbers it in the pool.
//! A value that has no such form, as an infinite set or a huge integer, is *foreign*: its word
//! only names it, and no compiled formula is run on it.

use std::hash::BuildHasher;
use std::rc::Rc;

use ebrust_kernel::eval::Env;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Budget, Type};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub type Word = i64;

/// The words of a set's members, one after another, in strictly ascending order.
pub(super) type Rows = Rc<[Word]>;

/// The formula is ill defined or beyond the interpreter here, so the evaluator must decide.
#[derive(Clone, Copy, Debug)]
pub(super) struct Refer;

pub(super) type Outcome<T> = Result<T, Refer>;

/// Integers lie strictly between this and its negation, and foreign words below.
const LARGEST: Word = 1 << 62;
const WORK_BETWEEN_CLOCKS: u64 = 1 << 14;

pub(super) struct Store {
    /// The values of the variables, bound ones too.
    pub slots: Vec<Word>,
    /// Where values and sets are built.
    pub stack: Vec<Word>,
    /// The constants and the deadline, for the evaluator.
    pub env: Env,
    /// About how much the pool and the tables of results hold.
    pub bytes: usize,
    /// Once [`Store::work`] passes this, the formula at hand is given up.
    pub ceiling: u64,
    budget: Budget,
    /// The work that has yet to be charged to the budget.
    pending: u64,
    sets: Vec<Rows>,
    numbers: HashTable<u32>,
    foreign: Vec<Value>,
    foreign_words: FxHashMap<Value, Word>,
}

pub(super) fn width(ty: &Type) -> usize {
    ty.sides().map_or(1, |(left, right)| width(left) + width(right))
}

pub(super) fn is_foreign(word: Word) -> bool {
    word <= -LARGEST
}

/// The result of checked arithmetic, if it has a word.
pub(super) fn small(number: Option<Word>) -> Outcome<Word> {
    number.filter(|number| number.unsigned_abs() < LARGEST as u64).ok_or(Refer)
}

impl Store {
    pub fn new(env: &Env) -> Store {
        let mut env = env.clone();
        let budget = env.deadline().budget().cloned().unwrap_or_else(|| Budget::new(u64::MAX));
        env.set_deadline(env.deadline().clone().with_budget(Some(budget.clone())));
        let (slots, stack, sets, numbers, foreign, foreign_words) = Default::default();
        let (bytes, ceiling, pending) = (0, u64::MAX, 0);
        Store {
            slots,
            stack,
            env,
            bytes,
            ceiling,
            budget,
            pending,
            sets,
            numbers,
            foreign,
            foreign_words,
        }
    }

    /// All the work so far, the evaluator's too.
    pub fn work(&self) -> u64 {
        self.budget.spent() + self.pending
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Outcome<()> {
        self.pending += work as u64;
        if self.pending < WORK_BETWEEN_CLOCKS {
            return Ok(());
        }
        self.budget.charge(std::mem::take(&mut self.pending));
        let must_end = self.env.deadline().passed().is_some() || self.work() > self.ceiling;
        if must_end { Err(Refer) } else { Ok(()) }
    }

    #[inline]
    pub fn rows(&self, set: Word) -> Rows {
        self.sets[set as usize].clone()
    }

    pub fn intern(&mut self, rows: Rows) -> Word {
        let Store { sets, numbers, .. } = self;
        let hash = FxBuildHasher.hash_one(&*rows);
        self.pending += 4 + rows.len() as u64 / 4;
        if let Some(&number) = numbers.find(hash, |&at| sets[at as usize] == rows) {
            return number.into();
        }
        self.bytes += 64 + size_of_val(&*rows);
        sets.push(rows);
        let number = sets.len() as u32 - 1;
        numbers.insert_unique(hash, number, |&at| FxBuildHasher.hash_one(&*sets[at as usize]));
        number.into()
    }

    /// Takes the stack from `base` on, which is in order already, as a set.
    #[inline]
    pub fn take(&mut self, base: usize) -> Outcome<Rows> {
        let rows = Rows::from(&self.stack[base..]);
        self.stack.truncate(base);
        self.spend(6 + rows.len() / 4)?;
        Ok(rows)
    }

    /// As [`Store::take`], for members in any order.
    pub fn collect(&mut self, base: usize, width: usize) -> Outcome<Rows> {
        self.sort(base, width);
        self.take(base)
    }

    /// Puts the members on the stack from `base` on in order, each once.
    pub fn sort(&mut self, base: usize, width: usize) {
        let words = &mut self.stack[base..];
        if words.chunks_exact(width).is_sorted_by(|a, b| a < b) {
            return;
        }
        self.pending += 2 * words.len() as u64;
        let kept = match width {
            1 => sorted::<1>(words),
            2 => sorted::<2>(words),
            3 => sorted::<3>(words),
            _ => {
                let mut members: Vec<&[Word]> = words.chunks_exact(width).collect();
                members.sort();
                members.dedup();
                let all = members.concat();
                words[..all.len()].copy_from_slice(&all);
                all.len()
            }
        };
        self.stack.truncate(base + kept);
    }

    pub fn encode(&mut self, value: &Value, ty: &Type, words: &mut Vec<Word>) {
        let word = match (value, ty) {
            (Value::Pair(pair), Type::Pair(left, right)) => {
                self.encode(&pair.0, left, words);
                return self.encode(&pair.1, right, words);
            }
            (Value::Int(number), _) => small(number.try_into().ok()).ok(),
            (Value::Bool(holds), _) => Some((*holds).into()),
            (Value::Element(element), _) => small(element.index.try_into().ok()).ok(),
            _ => self.listed(value, ty).ok().map(|rows| self.intern(rows)),
        };
        words.push(word.unwrap_or_else(|| {
            *self.foreign_words.entry(value.clone()).or_insert_with(|| {
                self.bytes += 256 + crate::reference::weight(value);
                self.foreign.push(value.clone());
                Word::MIN + self.foreign.len() as Word - 1
            })
        }));
    }

    /// The rows of a set of the type `ty`, unless it is foreign.
    pub fn listed(&mut self, set: &Value, ty: &Type) -> Outcome<Rows> {
        let ((members, ty), mut words) = (set.members().zip(ty.member()).ok_or(Refer)?, Vec::new());
        members.iter().for_each(|member| self.encode(member, ty, &mut words));
        if words.iter().copied().any(is_foreign) {
            return Err(Refer);
        }
        let base = self.stack.len();
        self.pending += 4 * words.len() as u64;
        self.stack.append(&mut words);
        self.sort(base, width(ty));
        Ok(self.stack.split_off(base).into())
    }

    /// The value that `words` start with, which are then taken off.
    pub fn decode(&self, words: &mut &[Word], ty: &Type) -> Value {
        if let Some((left, right)) = ty.sides() {
            return Value::pair(self.decode(words, left), self.decode(words, right));
        }
        let word = *words.split_off_first().expect("each leaf has a word");
        match ty {
            _ if is_foreign(word) => self.foreign[(word - Word::MIN) as usize].clone(),
            Type::Bool => Value::Bool(word != 0),
            Type::Given(carrier) => Value::element(carrier.clone(), word as usize),
            Type::Set(member) => {
                let rows = self.sets[word as usize].chunks_exact(width(member));
                self.budget.charge(12 * rows.len() as u64);
                Value::set(rows.map(|mut row| self.decode(&mut row, member)))
            }
            _ => Value::int(word),
        }
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        self.budget.charge(self.pending);
    }
}

/// Sorts members of `N` words, and says how many words are left without the repeats.
fn sorted<const N: usize>(words: &mut [Word]) -> usize {
    let members = words.as_chunks_mut::<N>().0;
    members.sort();
    let mut kept = 0;
    for at in 0..members.len() {
        if kept == 0 || members[kept - 1] != members[at] {
            members[kept] = members[at];
            kept += 1;
        }
    }
    kept * N
}

/// The members that start with `prefix`.
#[inline]
pub(super) fn starting<'a>(rows: &'a [Word], width: usize, prefix: &[Word]) -> &'a [Word] {
    let start = |at: usize| &rows[at * width..][..prefix.len()];
    let count = rows.len() / width;
    let (mut low, mut high) = (0, count);
    while low < high {
        let middle = (low + high) / 2;
        if start(middle) < prefix { low = middle + 1 } else { high = middle }
    }
    let is_equal = |at: &usize| start(*at).iter().zip(prefix).all(|(a, b)| a == b);
    &rows[low * width..][..(low..count).take_while(is_equal).count() * width]
}

/// Whether no two members have the same first `left` words.
pub(super) fn is_function(rows: &[Word], width: usize, left: usize) -> bool {
    rows.chunks_exact(width).is_sorted_by(|a, b| a[..left] < b[..left])
}
