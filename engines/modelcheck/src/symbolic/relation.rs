//! The transition relation, with a diagram for each move over the bits that it touches.
//!
//! A move is deterministic, so each path of its diagram tests the after-value of every bit that
//! it writes. A bit whose after-value is not tested therefore keeps its value.

use ebrust_circuit::gates::{Bit, Move};
use rustc_hash::{FxHashMap, FxHashSet};

use super::diagrams::{Bdd, Diagrams, Result};

pub(super) struct Relation {
    /// From the top of the order down.
    pub clusters: Vec<Cluster>,
    /// Where each move is enabled, with its rule.
    pub guards: Vec<(Bdd, usize)>,
}

/// The moves that touch this place and none above it, in the order in which they are applied.
pub(super) struct Cluster {
    pub place: u32,
    pub moves: Vec<Bdd>,
}

/// The value of the bit at each place.
pub(super) type Point = Vec<bool>;

/// Makes the diagrams of moves, which may take long.
pub(super) trait Builder {
    /// Where the move is enabled.
    fn guard(&mut self, dd: &mut Diagrams, own: &Move) -> Result<Bdd>;
    /// As [`effect`]. It may leave out states from which the search never goes on.
    fn effect(&mut self, dd: &mut Diagrams, guard: Bdd, writes: &[(usize, Bit)]) -> Result<Bdd>;
}

/// The pairs of a state of the set and its successor. `value` need be right only within the set.
pub(super) fn effect(
    dd: &mut Diagrams,
    set: Bdd,
    writes: &[(usize, Bit)],
    places: &[u32],
    mut value: impl FnMut(&mut Diagrams, Bit) -> Result<Bdd>,
) -> Result<Bdd> {
    let mut writes = writes.to_vec();
    writes.sort_by_key(|&(bit, _)| std::cmp::Reverse(places[bit]));
    writes.into_iter().try_fold(set, |part, (bit, written)| {
        let (after, value) = (dd.variable(2 * places[bit] + 1)?, value(dd, written)?);
        let differs = dd.xor(after, value)?;
        dd.and(part, !differs)
    })
}

impl Relation {
    /// Unless the moves are `ordered`, those of a cluster are applied from the top down, so that
    /// each finds the states that its neighbours have just added.
    ///
    /// The builder may collect garbage, so all that is needed later is left on the stack.
    pub fn new(
        dd: &mut Diagrams,
        builder: &mut impl Builder,
        moves: &[Move],
        places: &[u32],
        ordered: bool,
    ) -> Result<Relation> {
        // Moves that write the same values become one, which is still deterministic.
        let (mut guards, mut effects, mut known) = (Vec::new(), Vec::new(), FxHashMap::default());
        for own in moves {
            let guard = builder.guard(dd, own)?;
            guards.push((guard, own.rule));
            let at = *known.entry(&own.writes).or_insert(effects.len());
            match effects.get_mut(at) {
                Some((_, either)) => *either = dd.or(*either, guard)?,
                None => effects.push((&own.writes, guard)),
            }
            dd.stack.extend([guard, effects[at].1]);
        }
        let (mut parts, mut seen) = (Vec::new(), FxHashSet::default());
        for (writes, guard) in effects.into_iter().filter(|(writes, _)| !writes.is_empty()) {
            let part = builder.effect(dd, guard, writes)?;
            dd.stack.push(part);
            if part != dd.none && seen.insert(part) {
                let mut written = Vec::from_iter(writes.iter().map(|write| places[write.0]));
                written.sort_unstable();
                let middle = written[written.len() / 2];
                parts.push((dd.place(part), if ordered { 0 } else { middle }, part));
            }
        }
        parts.sort_by_key(|&(top, middle, _)| (top, middle));
        let clusters = parts.chunk_by(|a, b| a.0 == b.0).map(|own| Cluster {
            place: own[0].0,
            moves: own.iter().map(|&(.., part)| part).collect(),
        });
        Ok(Relation { clusters: clusters.collect(), guards })
    }

    pub fn moves(&self) -> impl Iterator<Item = Bdd> {
        self.clusters.iter().flat_map(|cluster| cluster.moves.iter().copied())
    }

    pub fn roots(&self) -> impl Iterator<Item = Bdd> {
        self.moves().chain(self.guards.iter().map(|guard| guard.0))
    }
}

/// A state of the set from which one of the moves leads to the target.
pub(super) fn origin(dd: &Diagrams, moves: &[Bdd], set: Bdd, target: &Point) -> Option<Point> {
    let mut origin = Origin { dd, target, found: target.clone(), tried: FxHashSet::default() };
    moves.iter().any(|&own| origin.exists(set, own, 0)).then_some(origin.found)
}

/// What is left of a move, by the values of the bit at a place before and after it.
#[inline]
pub(super) fn cases(dd: &Diagrams, own: Bdd, place: u32) -> [[Bdd; 2]; 2] {
    let [low, high] = dd.branches(own, 2 * place);
    let after = |rest, kept| match dd.level(rest) == 2 * place + 1 {
        true => dd.branches(rest, 2 * place + 1),
        false => kept,
    };
    [after(low, [low, dd.none]), after(high, [dd.none, high])]
}

struct Origin<'a> {
    dd: &'a Diagrams<'a>,
    target: &'a Point,
    found: Point,
    tried: FxHashSet<(Bdd, Bdd, u32)>,
}

impl Origin<'_> {
    fn exists(&mut self, set: Bdd, own: Bdd, place: u32) -> bool {
        if set == self.dd.none || own == self.dd.none {
            return false;
        }
        let Some(&after) = self.target.get(place as usize) else { return true };
        if self.dd.place(own) == place && !self.tried.insert((set, own, place)) {
            return false;
        }
        let (sets, cases) = (self.dd.branches(set, 2 * place), cases(self.dd, own, place));
        (0..2).any(|before| {
            self.found[place as usize] = before == 1;
            self.exists(sets[before], cases[before][usize::from(after)], place + 1)
        })
    }
}

/// The set of one state.
pub(super) fn singleton(dd: &mut Diagrams, point: &Point) -> Result<Bdd> {
    point.iter().enumerate().rev().try_fold(dd.all, |rest, (place, &value)| {
        dd.node(2 * place as u32, if value { [dd.none, rest] } else { [rest, dd.none] })
    })
}

/// The least state of a set that is not empty.
pub(super) fn least(dd: &Diagrams, mut set: Bdd, places: usize) -> Point {
    let choose = |place| {
        let [low, high] = dd.branches(set, 2 * place);
        set = if low == dd.none { high } else { low };
        low == dd.none
    };
    (0..places as u32).map(choose).collect()
}
