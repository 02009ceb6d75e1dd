//! The generalised Büchi automaton of a formula's negation, built as far as a graph needs it.
//!
//! A state says what must be true at a position, and what was true at the one before. A move is
//! worked out for one state and step of the graph, so every atom has a known truth. A run is
//! accepted unless it postpones one `U` for ever.

use std::rc::Rc;

use ebrust_machine::Limits;
use rustc_hash::FxHashMap;

use super::table::{Atoms, Id, Part, Truth, and, not, or};
use crate::graph::Node;

const MOST_STATES: usize = 1 << 17;
const MOST_COVERS: usize = 1 << 12;
const TOO_LARGE: &str = "the formula's automaton is too large: split the property";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Fact {
    /// The truth that a part is obliged to have at this position.
    Must(Id, bool),
    /// The truth that a part had at the position before, for the past operators.
    Was(Id, bool),
}

/// One branch of a formula's tableau expansion at a position.
#[derive(Clone, Default)]
struct Cover {
    /// For the next position, sorted.
    facts: Vec<Fact>,
    postponed: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Move {
    pub to: u32,
    /// A bit for each `U` whose goal is put off.
    pub postponed: u64,
}

/// State 0 is the initial one.
pub(super) struct Automaton<'a> {
    atoms: &'a Atoms<'a>,
    limits: &'a Limits,
    states: Vec<Rc<[Fact]>>,
    numbers: FxHashMap<Rc<[Fact]>, u32>,
    /// The parts whose truth the next position may ask for.
    remembered: Vec<Id>,
    untils: Vec<Id>,
}

/// A position that has a next one.
struct Position<'a> {
    automaton: &'a Automaton<'a>,
    facts: &'a [Fact],
    node: Node,
    label: u32,
    known: FxHashMap<(Id, bool), Vec<Cover>>,
}

impl<'a> Automaton<'a> {
    pub fn new(atoms: &'a Atoms, limits: &'a Limits) -> Result<Automaton<'a>, String> {
        let (mut remembered, mut untils) = (Vec::new(), Vec::new());
        for (id, part) in atoms.table.parts.iter().enumerate() {
            match *part {
                Part::Yesterday(p) => remembered.push(p),
                Part::Since(..) => remembered.push(id),
                Part::Until(..) => untils.push(id),
                Part::Exists(_) => return Err("LTL has no `E` or `A`".into()),
                _ => {}
            }
        }
        if untils.len() > u64::BITS as usize {
            return Err(TOO_LARGE.into());
        }
        let first: Rc<[Fact]> = Rc::new([Fact::Must(atoms.table.root, false)]);
        let numbers = [(first.clone(), 0)].into_iter().collect();
        Ok(Automaton { atoms, limits, states: vec![first], numbers, remembered, untils })
    }

    /// Whether the runs that go on from a state of the graph are all accepted, or none of them,
    /// as far as that state alone tells. It always tells in a deadlock.
    pub fn accepts(&self, state: u32, node: Node) -> Truth {
        let facts = &self.states[state as usize];
        let later = self.atoms.graph.is_deadlock(node).then_some(false);
        let mut truths: Vec<Truth> = Vec::new();
        for (id, &part) in self.atoms.table.parts.iter().enumerate() {
            let was = |id| Some(facts.contains(&Fact::Was(id, true)));
            truths.push(match part {
                Part::Not(p) => not(truths[p]),
                Part::And(p, q) => and(truths[p], truths[q]),
                Part::Or(p, q) => or(truths[p], truths[q]),
                Part::Next(_) => later,
                Part::Until(p, q) => or(truths[q], and(truths[p], later)),
                Part::Yesterday(p) => was(p),
                Part::Since(p, q) => or(truths[q], and(truths[p], was(id))),
                atom => self.atoms.truth(atom, node),
            });
        }
        let met = facts.iter().filter_map(|fact| match *fact {
            Fact::Must(id, wanted) => Some(truths[id].map(|truth| truth == wanted)),
            Fact::Was(..) => None,
        });
        met.fold(Some(true), and)
    }

    /// The moves that go with a step of the graph.
    pub fn moves(&mut self, state: u32, node: Node, label: u32) -> Result<Vec<Move>, String> {
        let facts = &self.states[state as usize];
        let known = FxHashMap::default();
        let covers = Position { automaton: self, facts, node, label, known }.all()?;
        let number = |Cover { facts, postponed }| {
            let to = *self.numbers.entry(facts.into()).or_insert_with_key(|facts| {
                self.states.push(facts.clone());
                self.states.len() as u32 - 1
            });
            Move { to, postponed }
        };
        let moves = covers.into_iter().map(number).collect();
        if self.states.len() > MOST_STATES { Err(TOO_LARGE.into()) } else { Ok(moves) }
    }
}

impl Position<'_> {
    fn all(mut self) -> Result<Vec<Cover>, String> {
        let mut all = given(true);
        for fact in self.facts {
            if let Fact::Must(id, wanted) = *fact {
                let covers = self.covers(id, wanted)?;
                all = self.join(true, &all, &covers)?;
            }
        }
        // A part that looks ahead is guessed here, and the guess must then come true.
        for &id in &self.automaton.remembered {
            let mut guesses = Vec::new();
            for truth in [true, false] {
                let covers = self.covers(id, truth)?;
                guesses.extend(self.join(true, &covers, &leaving(Fact::Was(id, truth), 0))?);
            }
            all = self.join(true, &all, &guesses)?;
        }
        Ok(all)
    }

    fn covers(&mut self, id: Id, wanted: bool) -> Result<Vec<Cover>, String> {
        if let Some(covers) = self.known.get(&(id, wanted)) {
            return Ok(covers.clone());
        }
        let Automaton { atoms, untils, .. } = self.automaton;
        let was = |id| given(self.facts.contains(&Fact::Was(id, true)) == wanted);
        let covers = match atoms.table.parts[id] {
            Part::Not(p) => self.covers(p, !wanted)?,
            part @ (Part::And(p, q) | Part::Or(p, q)) => {
                let (p, q) = (self.covers(p, wanted)?, self.covers(q, wanted)?);
                self.join(matches!(part, Part::And(..)) == wanted, &p, &q)?
            }
            Part::Next(p) => leaving(Fact::Must(p, wanted), 0),
            Part::Until(p, q) => {
                let postponed = u64::from(wanted) << untils.partition_point(|&other| other < id);
                self.unfold(p, q, wanted, &leaving(Fact::Must(id, wanted), postponed))?
            }
            Part::Yesterday(p) => was(p),
            Part::Since(p, q) => self.unfold(p, q, wanted, &was(id))?,
            Part::Occurs(pattern) => given(atoms.matches[pattern][self.label as usize] == wanted),
            atom => given(atoms.truth(atom, self.node) == Some(wanted)),
        };
        self.known.insert((id, wanted), covers.clone());
        Ok(covers)
    }

    /// `q or (p & again)`, or its negation, for which `again` is negated already.
    fn unfold(
        &mut self,
        p: Id,
        q: Id,
        wanted: bool,
        again: &[Cover],
    ) -> Result<Vec<Cover>, String> {
        let (p, q) = (self.covers(p, wanted)?, self.covers(q, wanted)?);
        self.join(!wanted, &q, &self.join(wanted, &p, again)?)
    }

    /// The covers of a conjunction, or else a disjunction, without those that another subsumes.
    fn join(&self, both: bool, left: &[Cover], right: &[Cover]) -> Result<Vec<Cover>, String> {
        let mut least: Vec<Cover> = Vec::new();
        let mut add = |cover: Cover| {
            if !least.iter().any(|other| other.is_within(&cover)) {
                least.retain(|other| !cover.is_within(other));
                least.push(cover);
            }
            let excess = (least.len() > MOST_COVERS).then_some(TOO_LARGE);
            excess.or_else(|| self.automaton.limits.interruption()).map_or(Ok(()), Err)
        };
        if both {
            let pairs = left.iter().flat_map(|one| right.iter().map(|other| one.with(other)));
            pairs.into_iter().try_for_each(&mut add)?;
        } else {
            left.iter().chain(right).cloned().try_for_each(&mut add)?;
        }
        Ok(least)
    }
}

impl Cover {
    fn with(&self, other: &Cover) -> Cover {
        let mut facts = [&self.facts[..], &other.facts].concat();
        facts.sort_unstable();
        facts.dedup();
        Cover { facts, postponed: self.postponed | other.postponed }
    }

    fn is_within(&self, other: &Cover) -> bool {
        self.postponed & !other.postponed == 0
            && self.facts.iter().all(|fact| other.facts.binary_search(fact).is_ok())
    }
}

fn given(truth: bool) -> Vec<Cover> {
    if truth { vec![Cover::default()] } else { Vec::new() }
}

fn leaving(fact: Fact, postponed: u64) -> Vec<Cover> {
    vec![Cover { facts: vec![fact], postponed }]
}
