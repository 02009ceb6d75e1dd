//! The abstraction made deterministic, as far as it is needed: each *subset* holds the states that
//! it may be in after some trace.

use std::hash::Hash;
use std::rc::Rc;

use ebrust_machine::reference::weight;
use ebrust_machine::{Occurrence, State};
use rustc_hash::FxHashMap;

use super::abstraction::{Abstraction, Known};
use super::view::{Kept, Shown, covers};

pub(super) type Id = u32;

/// Roughly the bytes of an entry in a table.
const ENTRY: usize = 64;
/// So many states are kept of a subset that is a mere sample anyway.
const SAMPLE: usize = 256;

pub(super) struct NormalForm<'a> {
    abstraction: &'a Abstraction<'a>,
    shown: Numbered<Shown>,
    kept: Numbered<Kept>,
    states: Numbered<State>,
    subsets: Numbered<Known<Id>>,
    /// From a subset, what is shown and what is kept, to a subset.
    moves: FxHashMap<(Option<Id>, Id, Id), Id>,
    /// The minimal acceptances of each subset.
    acceptances: FxHashMap<Id, Vec<Known<Occurrence>>>,
    pub bytes: usize,
}

struct Numbered<T> {
    values: Vec<Rc<T>>,
    numbers: FxHashMap<Rc<T>, Id>,
}

impl<'a> NormalForm<'a> {
    pub fn new(abstraction: &'a Abstraction) -> NormalForm<'a> {
        let (shown, kept, states, subsets, moves, acceptances, bytes) = Default::default();
        NormalForm { abstraction, shown, kept, states, subsets, moves, acceptances, bytes }
    }

    pub fn number_shown(&mut self, shown: Shown) -> Id {
        self.shown.number(shown, |_| {})
    }

    pub fn number_kept(&mut self, kept: Kept) -> Id {
        let size = |own: &(_, _)| size_of_val(own) + weight(&own.1);
        self.kept.number(kept, |new| self.bytes += ENTRY + new.iter().map(size).sum::<usize>())
    }

    pub fn subset(&self, subset: Id) -> &Known<Id> {
        self.subsets.get(subset)
    }

    /// The subset after a step. `None` is the one before the initialisation.
    pub fn after(&mut self, from: Option<Id>, shown: Id, kept: Id) -> Id {
        if let Some(&known) = self.moves.get(&(from, shown, kept)) {
            return known;
        }
        let before = from.map(|from| Rc::clone(&self.subsets.values[from as usize]));
        let mut doubt = before.as_ref().and_then(|before| before.doubt.clone());
        let mut members = Vec::new();
        let sources = before.iter().flat_map(|before| before.members.iter().copied().map(Some));
        for source in sources.chain(from.is_none().then_some(None)) {
            let source = source.map(|source| self.states.get(source));
            let after = self.abstraction.follow(source, self.shown.get(shown), self.kept.get(kept));
            doubt = doubt.or(after.doubt);
            members.extend(after.members.into_iter().map(|state| self.number_state(state)));
        }
        members.sort_unstable();
        members.dedup();
        members.truncate(if doubt.is_some() { SAMPLE } else { usize::MAX });
        self.bytes += ENTRY + size_of_val(&members[..]);
        let subset = self.subsets.number(Known { members, doubt }, |_| self.bytes += 2 * ENTRY);
        self.moves.insert((from, shown, kept), subset);
        subset
    }

    fn number_state(&mut self, state: State) -> Id {
        self.states.number(state, |new| {
            self.bytes += ENTRY + size_of_val(&**new) + new.iter().map(weight).sum::<usize>();
        })
    }

    /// Whether all that goes wrong from `large` goes wrong from `small` too, and as certainly.
    pub fn subsumes(&self, small: Id, large: Id) -> bool {
        let (small, large) = (self.subset(small), self.subset(large));
        (small.doubt.is_none() || large.doubt.is_some()) && includes(&large.members, &small.members)
    }

    /// As [`refusal`], for the states of a subset and a concrete state that offers these.
    pub fn refusal(&mut self, subset: Id, offers: &[Id]) -> Result<Vec<Occurrence>, String> {
        let Known { members, doubt } = self.subsets.get(subset);
        let acceptances = self.acceptances.entry(subset).or_insert_with(|| {
            let states = members.iter().map(|&state| self.states.get(state));
            let least = minimal(states.map(|state| self.abstraction.acceptance(state)).collect());
            self.bytes +=
                least.iter().map(|own| 2 * ENTRY * (1 + own.members.len())).sum::<usize>();
            least
        });
        let offers: Vec<_> = offers.iter().flat_map(|&offer| self.shown.get(offer)).collect();
        refusal(acceptances, doubt.as_ref(), &offers)
    }
}

/// Events that are not among the `offers`, and of which each acceptance has one.
///
/// There are none if some acceptance is offered in full. The error says why that is not known;
/// `doubt` says why there may be more acceptances.
pub(super) fn refusal<'a>(
    acceptances: &'a [Known<Occurrence>],
    mut doubt: Option<&'a String>,
    offers: &[&Occurrence],
) -> Result<Vec<Occurrence>, String> {
    let mut refused: Vec<&Occurrence> = Vec::new();
    for Known { members, doubt: own } in acceptances {
        match members.iter().find(|wanted| !offers.iter().any(|offer| covers(offer, wanted))) {
            Some(_) if refused.iter().any(|event| members.contains(event)) => {}
            Some(event) => refused.push(event),
            None if own.is_none() => return Ok(Vec::new()),
            None => doubt = doubt.or(own.as_ref()),
        }
    }
    refused.sort();
    doubt.cloned().map_or_else(|| Ok(refused.into_iter().cloned().collect()), Err)
}

/// A state that accepts more than another allows no refusal that the other does not.
fn minimal(mut all: Vec<Known<Occurrence>>) -> Vec<Known<Occurrence>> {
    all.sort_by_key(|acceptance| acceptance.members.len());
    let mut least: Vec<Known<Occurrence>> = Vec::new();
    for next in all {
        if !least.iter().any(|own| own.doubt.is_none() && includes(&next.members, &own.members)) {
            least.push(next);
        }
    }
    least
}

/// `large` must be sorted.
fn includes<T: Ord>(large: &[T], small: &[T]) -> bool {
    small.len() <= large.len() && small.iter().all(|member| large.binary_search(member).is_ok())
}

impl<T: Eq + Hash> Numbered<T> {
    fn get(&self, number: Id) -> &T {
        &self.values[number as usize]
    }

    fn number(&mut self, value: T, if_new: impl FnOnce(&T)) -> Id {
        if let Some(&number) = self.numbers.get(&value) {
            return number;
        }
        if_new(&value);
        let (number, value) = (self.values.len() as Id, Rc::new(value));
        self.values.push(Rc::clone(&value));
        self.numbers.insert(value, number);
        number
    }
}

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Numbered { values: Vec::new(), numbers: FxHashMap::default() }
    }
}
