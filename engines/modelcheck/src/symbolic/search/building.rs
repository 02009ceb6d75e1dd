//! Making the diagrams of the moves, without letting a vast one hold up the search.
//!
//! A move of n glued variables can need 2ⁿ nodes over all states, and few where the invariants
//! hold. So when a move takes long, three ways take turns, with twice the steps each round: its
//! diagram over all states, its diagram over the *sound* ones, which are not suspect, and the
//! breadth-first search with moves that are made for each layer. The last costs what the
//! reachable states do, whatever the invariants say.
//!
//! To leave out the moves from suspect states changes no answer, as the first of them that is
//! reached ends the search.

use ebrust_circuit::gates::{Bit, Move};

use super::super::diagrams::{Bdd, Diagrams, Result, Stop};
use super::super::relation::{self, Builder, Relation};
use super::Search;

/// The steps that a diagram may take before the other ways get a turn. It is enough for the moves
/// of a large station, which are best left whole.
const PATIENCE: u64 = if cfg!(test) { 8 } else { 1 << 20 };

struct Building<'s, 'a> {
    search: &'s mut Search<'a>,
    steps: u64,
    is_prepared: bool,
    /// The conjuncts of "not suspect" that are not yet part of `sound`, the next one last.
    pending: Vec<Bit>,
    sound: Bdd,
}

/// `None` if the search has ended meanwhile, or if the moves do not fit into the memory.
/// Either way, the gates that the search needs are prepared.
pub(super) fn relation(search: &mut Search, dd: &mut Diagrams) -> Result<Option<Relation>> {
    let (task, height) = (search.task, dd.stack.len());
    let mut pending = task.program.circuit.conjuncts(!task.program.suspect);
    pending.reverse();
    let mut building =
        Building { search, steps: PATIENCE, is_prepared: false, pending, sound: dd.all };
    let built = Relation::new(dd, &mut building, &task.program.moves, task.places, task.is_ordered);
    dd.stack.truncate(height);
    match built {
        Ok(relation) => {
            // An image without clusters has the key of one that is closed from the first.
            if !building.search.layers.is_empty() {
                dd.cache.clear();
            }
            building.search.gates.prepare(dd, task.checks.iter().copied())?;
            Ok(Some(relation))
        }
        Err(Stop::Overtaken) => Ok(None),
        Err(Stop::Memory) => {
            building.search.tidy(dd);
            building.prepare(dd).map(|()| None)
        }
        Err(stop) => Err(stop),
    }
}

impl Builder for Building<'_, '_> {
    fn guard(&mut self, dd: &mut Diagrams, own: &Move) -> Result<Bdd> {
        loop {
            let gates = &mut self.search.gates;
            if let Some(guard) = dd.attempt(self.steps, |dd| gates.function(dd, own.enabled))? {
                return Ok(guard);
            }
            self.give_way(dd)?;
        }
    }

    fn effect(&mut self, dd: &mut Diagrams, guard: Bdd, writes: &[(usize, Bit)]) -> Result<Bdd> {
        let places = self.search.task.places;
        loop {
            let value = |dd: &mut Diagrams, bit| self.search.gates.function(dd, bit);
            let whole = |dd: &mut Diagrams| relation::effect(dd, guard, writes, places, value);
            if let Some(part) = dd.attempt(self.steps, whole)? {
                return Ok(part);
            }
            self.prepare(dd)?;
            if let Some(part) = dd.attempt(self.steps, |dd| self.where_sound(dd, guard, writes))? {
                return Ok(part);
            }
            self.give_way(dd)?;
        }
    }
}

impl Building<'_, '_> {
    /// The invariants are taken in their order, so each is cut down by those before it.
    fn where_sound(
        &mut self,
        dd: &mut Diagrams,
        guard: Bdd,
        writes: &[(usize, Bit)],
    ) -> Result<Bdd> {
        let Search { gates, task, .. } = &*self.search;
        while let Some(&conjunct) = self.pending.last() {
            self.sound = gates.within(dd, self.sound, conjunct)?;
            self.pending.pop();
        }
        let enabled = dd.and(self.sound, guard)?;
        relation::effect(dd, enabled, writes, task.places, |dd, bit| gates.on(dd, enabled, bit))
    }

    /// Gives the breadth-first search its turn, and begins the next round.
    fn give_way(&mut self, dd: &mut Diagrams) -> Result<()> {
        self.prepare(dd)?;
        dd.stack.push(self.sound);
        if dd.attempt(self.steps, |dd| self.search.advance(dd))?.is_some() {
            return Err(Stop::Overtaken);
        }
        self.steps = self.steps.saturating_mul(2);
        Ok(())
    }

    fn prepare(&mut self, dd: &mut Diagrams) -> Result<()> {
        if !self.is_prepared {
            let Search { gates, task, .. } = &mut *self.search;
            let bits = |own: &'_ Move| {
                Vec::from_iter(own.writes.iter().map(|own| own.1).chain([own.enabled]))
            };
            let bits = task.program.moves.iter().flat_map(bits);
            gates.prepare(dd, bits.chain(task.checks.iter().copied()))?;
            self.is_prepared = true;
        }
        Ok(())
    }
}
