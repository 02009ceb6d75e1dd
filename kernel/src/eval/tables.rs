//! What keeps a rule about long tables from taking time for every two of their rows.
//!
//! Only an evaluation of [data](super::data) has these. It takes its formula to be well defined,
//! so its searches have no barrier.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::choice::Choice;
use super::evaluator::MAX_MEMBERS;
use super::expression::as_set;
use super::search::{Goal, Variable};
use super::{Evaluator, Result, Stuck};
use crate::value::{Filter, Set, Side, Value};
use crate::{Op, Term};

/// A list of at most this many members needs no index.
const SHORT: usize = 16;
/// A table may be made anew for each row of another, so the indices are not kept for ever.
const MOST_INDICES: usize = 64;

/// The way from a row to one of its parts.
type Column = Vec<Side>;
/// What an index finds rows by.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Columns(Vec<Column>),
    /// Each member of the set on a row's right.
    Members,
}

/// For each key, the values of one column.
type Index = Rc<FxHashMap<Vec<Value>, Set>>;

#[derive(Default)]
pub(super) struct Tables {
    /// Whether to give up on a variable whose values cannot be listed.
    pub only_rows: bool,
    /// The values of closed terms.
    known: FxHashMap<Term, Value>,
    /// By the address of the rows, which stays theirs while the set is held here.
    indices: FxHashMap<(*const Value, Key, Column), (Set, Index)>,
}

impl Evaluator<'_> {
    /// Whether `term` has one value for all rows, which is worth [remembering](Self::remembered).
    pub fn is_constant(&self, term: &Term) -> bool {
        self.tables.is_some() && term.is_closed() && !self.stack.is_empty() && term.size() > 1
    }

    pub fn remembered(&mut self, term: &Term) -> Result<Value> {
        if let Some(value) = self.tables.as_ref().and_then(|own| own.known.get(term)) {
            return Ok(value.clone());
        }
        let stack = std::mem::take(&mut self.stack);
        let value = match *term.ty() == crate::Type::Pred {
            true => self.holds(term).map(Value::Bool),
            false => self.value(term),
        };
        self.stack = stack;
        if let (Some(tables), Ok(value)) = (&mut self.tables, &value) {
            tables.known.insert(term.clone(), value.clone());
        }
        value
    }

    /// The next variable of a search, if all its goals leave one few enough values to list.
    pub fn choose_row(&mut self, open: &[Variable], goals: &[&Goal]) -> Result<Option<Choice>> {
        let choice = self.tables.is_some().then(|| self.choose(open, goals, true)).transpose()?;
        match choice.filter(|choice| choice.breadth <= MAX_MEMBERS) {
            None if self.tables.as_ref().is_some_and(|own| own.only_rows) => {
                Err(Stuck::too_large())
            }
            choice => Ok(choice),
        }
    }

    /// For `pattern ∈ set`: a part of the pattern that has the variable, and a set that it is in.
    pub fn look_up<'t>(
        &mut self,
        variable: &Variable,
        pattern: &'t Term,
        set: &Set,
    ) -> Option<(&'t Term, Set)> {
        let members = set.members().filter(|_| self.tables.is_some())?;
        match pattern.as_app()? {
            (Op::Apply, [function, argument]) if members.len() <= SHORT => {
                let function = self.known(function)?;
                let keys = members.iter().map(|image| vec![image.clone()]);
                let (by, wanted) = (Key::Columns(vec![vec![Side::Right]]), vec![Side::Left]);
                Some((argument, self.select_rows(as_set(&function).ok()?, by, keys, wanted)?))
            }
            (Op::Maplet, _) if members.len() > SHORT => {
                let (mut by, mut key, mut open) = (Vec::new(), Vec::new(), Vec::new());
                for (column, part) in columns(pattern) {
                    if let Some(value) = self.known(part).filter(Value::is_canonical) {
                        by.push(column);
                        key.push(value);
                    } else if self.mentions(part, variable.slot) {
                        open.push((column, part));
                    }
                }
                let (wanted, part) = open.into_iter().min_by_key(|(_, part)| part.size())?;
                Some((part, self.select_rows(set, Key::Columns(by), [key].into_iter(), wanted)?))
            }
            _ => None,
        }
    }

    /// For `member ∈ f(x)` or `member ∈ r[{x}]`: `x`, and a set that it is in.
    pub fn owners<'t>(&mut self, member: &Term, set: &'t Term) -> Option<(&'t Term, Set)> {
        let (table, argument, by) = match set.as_app().filter(|_| self.tables.is_some())? {
            (Op::Apply, [function, x]) => (function, x, Key::Members),
            (Op::Image, [relation, one]) if let Some((Op::Enum, [x])) = one.as_app() => {
                (relation, x, Key::Columns(vec![vec![Side::Right]]))
            }
            _ => return None,
        };
        let (table, member) = (self.known(table)?, self.known(member).filter(Value::is_canonical)?);
        let keys = [vec![member]].into_iter();
        Some((argument, self.select_rows(as_set(&table).ok()?, by, keys, vec![Side::Left])?))
    }

    /// The rows that pass a filter which lets few values through.
    pub fn filter_rows(&mut self, set: &Set, filter: &Filter) -> Option<Set> {
        let repeats = self.tables.is_some() && !self.stack.is_empty() && filter.inside;
        let (rows, few) = set.members().zip(filter.set.members()).filter(|_| repeats)?;
        let keys = few.iter().map(|value| vec![value.clone()]);
        (few.len() * SHORT < rows.len()).then(|| {
            self.select_rows(set, Key::Columns(vec![vec![filter.side]]), keys, Vec::new())
        })?
    }

    /// The column `wanted` of the rows that have one of `keys`.
    fn select_rows(
        &mut self,
        table: &Set,
        by: Key,
        keys: impl Iterator<Item = Vec<Value>>,
        wanted: Column,
    ) -> Option<Set> {
        let index = self.index(table, by, wanted)?;
        let mut found: Vec<Set> = keys.filter_map(|key| index.get(&key).cloned()).collect();
        self.spend(2).ok()?;
        if found.len() == 1 { found.pop() } else { self.union_of(&found).ok() }
    }

    fn index(&mut self, table: &Set, by: Key, wanted: Column) -> Option<Index> {
        let rows = table.members()?;
        let name = (rows.as_ptr(), by, wanted);
        if let Some((_, index)) = self.tables.as_ref()?.indices.get(&name) {
            return Some(index.clone());
        }
        let cell = |row, column: &Column| column.iter().fold(row, |own, side| side.of(own)).clone();
        let mut groups: FxHashMap<Vec<Value>, Vec<Value>> = FxHashMap::default();
        for row in rows {
            let keys: Vec<Vec<Value>> = match &name.1 {
                Key::Columns(by) => vec![by.iter().map(|column| cell(row, column)).collect()],
                Key::Members => Side::Right.of(row).members()?.chunks(1).map(Vec::from).collect(),
            };
            self.spend(1 + 7 * keys.len()).ok()?;
            keys.into_iter()
                .for_each(|key| groups.entry(key).or_default().push(cell(row, &name.2)));
        }
        let index: Index = Rc::new(groups.into_iter().map(|(k, all)| (k, Set::of(all))).collect());
        let indices = &mut self.tables.as_mut()?.indices;
        if indices.len() == MOST_INDICES {
            indices.clear();
        }
        indices.insert(name, (table.clone(), index.clone()));
        Some(index)
    }
}

/// The leaves of a tree of maplets.
fn columns(pattern: &Term) -> Vec<(Column, &Term)> {
    let Some((Op::Maplet, halves)) = pattern.as_app() else { return vec![(Vec::new(), pattern)] };
    let within = |(side, half)| {
        columns(half).into_iter().map(move |(rest, leaf)| ([vec![side], rest].concat(), leaf))
    };
    [Side::Left, Side::Right].into_iter().zip(halves).flat_map(within).collect()
}
