//! The search over sets of packed states. It knows nothing of what their bits mean.
//!
//! Saturation finds the reachable set fastest, but says nothing until it ends and knows no
//! distances. So a breadth-first search runs beside it on a share of the steps. That finds a
//! shallow violation however deep the rest is, and goes on alone if a trace is needed.

mod building;

use std::rc::Rc;

use ebrust_circuit::gates::{Bit, Move, Program};
use ebrust_machine::{Counts, Progress, updated};
use rustc_hash::FxHashSet;

use super::count::Counter;
use super::diagrams::{BYTES_FOR_A_NODE, Bdd, Diagrams, Result, Stop};
use super::gates::Gates;
use super::images::Images;
use super::relation::{self, Point, Relation};

/// The steps that the breadth-first search has to itself, which are enough for a small instance.
const HEAD_START: u64 = if cfg!(test) { 1 } else { 1 << 15 };
/// After that, saturation takes this many steps for each of its steps.
const SHARE: u64 = 32;
/// How many offenders are given. Several let one widening of the layout serve several variables.
const OFFENDERS: usize = 32;
/// The steps allowed for counting what a search that was cut short has covered.
const GRACE: u64 = 1 << 21;

pub(super) struct Task<'a> {
    pub program: &'a Program,
    /// The place of each bit.
    pub places: &'a [u32],
    /// Whether the moves come in the order in which they are to be applied.
    pub is_ordered: bool,
    pub initial: &'a [Point],
    /// What no state may make true, the more telling first.
    pub checks: &'a [Bit],
    pub depth: Option<usize>,
}

pub(super) enum End {
    Complete,
    /// These states of the last layer fail a check. No earlier layer has any.
    Offenders(Vec<Point>),
    /// A shortest path to the offender that was blamed.
    Path(Vec<Point>),
    Depth,
    Stopped(Stop),
}

#[derive(Default)]
pub(super) struct Findings {
    pub counts: Counts,
    pub fired: FxHashSet<usize>,
    /// Bytes.
    pub memory: usize,
    /// Saturation has shown that a state which fails a check is reachable.
    pub is_suspect: bool,
    /// The counts are too low, as there was no time to finish them.
    pub is_uncounted: bool,
}

struct Search<'a> {
    task: &'a Task<'a>,
    gates: Gates<'a>,
    /// Until it is there, each layer gets the moves from its own states.
    relation: Option<Rc<Relation>>,
    progress: &'a dyn Fn(Progress),
    initial: Bdd,
    beyond_bound: Bdd,
    /// The states at each distance from the start. All have been checked.
    layers: Vec<Bdd>,
    /// Their union, or all the reachable states if saturation has found them sound.
    covered: Bdd,
    end: Option<End>,
    findings: Findings,
}

/// `blame` says to which of some offenders a path is wanted, if to any.
pub(super) fn run(
    dd: &mut Diagrams,
    task: &Task,
    progress: &dyn Fn(Progress),
    blame: impl FnOnce(&[Point]) -> Option<usize>,
) -> (End, Findings) {
    let mut gates = Gates::new(&task.program.circuit, task.places);
    let mut prepare = || {
        let beyond_bound = gates.function(dd, !task.program.within_bound)?;
        let initial = task.initial.iter().try_fold(dd.none, |set, point| {
            let own = relation::singleton(dd, point)?;
            dd.or(set, own)
        })?;
        Ok((beyond_bound, initial))
    };
    let (beyond_bound, initial) = match prepare() {
        Ok(prepared) => prepared,
        Err(stop) => return (End::Stopped(stop), Findings::default()),
    };
    let mut search = Search {
        task,
        gates,
        relation: None,
        progress,
        initial,
        beyond_bound,
        layers: Vec::new(),
        covered: dd.none,
        end: None,
        findings: Findings::default(),
    };
    let mut end = search.explore(dd).unwrap_or_else(End::Stopped);
    if let End::Offenders(offenders) = &end
        && let Some(at) = blame(offenders)
    {
        end = search.path_to(dd, offenders[at].clone()).map_or_else(End::Stopped, End::Path);
    }
    (search.conclude(dd, end), search.findings)
}

impl Search<'_> {
    fn explore(&mut self, dd: &mut Diagrams) -> Result<End> {
        self.relation = building::relation(self, dd)?.map(Rc::new);
        if let Some(relation) = self.relation.clone().filter(|_| self.task.depth.is_none()) {
            match self.saturate(dd, &relation) {
                Ok(reachable) if self.offenders(dd, reachable)? == dd.none => {
                    (self.covered, self.findings.counts.depth) = (reachable, None);
                    return Ok(End::Complete);
                }
                Ok(_) => self.findings.is_suspect = true,
                // The layers may still fit, and hold a violation.
                Err(Stop::Overtaken | Stop::Memory) => {}
                Err(stop) => return Err(stop),
            }
        }
        self.advance(dd)?;
        Ok(self.end.take().expect("the layers have been followed to an end"))
    }

    fn saturate(&mut self, dd: &mut Diagrams, relation: &Relation) -> Result<Bdd> {
        let (initial, clusters) = (self.initial, &relation.clusters);
        let (mut turn, mut allowance) = (0, HEAD_START);
        let mut pause = |dd: &mut Diagrams| {
            self.tidy(dd);
            if dd.steps >= turn {
                if dd.attempt(allowance, |dd| self.advance(dd))?.is_some() {
                    return Err(Stop::Overtaken);
                }
                turn = dd.steps + SHARE * allowance;
                allowance += allowance.div_ceil(2);
            }
            Ok(())
        };
        pause(dd)?;
        Images { dd, clusters, pause: &mut pause }.saturate(initial, 0)
    }

    /// Adds layers until the search ends. If it is stopped, it can be called again.
    fn advance(&mut self, dd: &mut Diagrams) -> Result<()> {
        while self.end.is_none() {
            self.tidy(dd);
            self.end = self.add_layer(dd)?;
        }
        Ok(())
    }

    fn add_layer(&mut self, dd: &mut Diagrams) -> Result<Option<End>> {
        let depth = self.layers.len();
        let next = match self.layers.last() {
            Some(&last) => self.successors(dd, last)?,
            None => self.initial,
        };
        let layer = dd.and(next, !self.covered)?;
        if layer == dd.none {
            return Ok(Some(End::Complete));
        } else if self.task.depth.is_some_and(|limit| depth > limit) {
            return Ok(Some(End::Depth));
        }
        let offenders = self.offenders(dd, layer)?;
        let covered = dd.or(self.covered, layer)?;
        let offenders = self.samples(dd, offenders)?;
        (self.covered, self.findings.counts.depth) = (covered, Some(depth));
        self.layers.push(layer);
        (self.progress)(updated!(Progress::default(), depth, memory = self.findings.memory));
        Ok((!offenders.is_empty()).then_some(End::Offenders(offenders)))
    }

    fn successors(&self, dd: &mut Diagrams, set: Bdd) -> Result<Bdd> {
        if let Some(relation) = &self.relation {
            let clusters = &relation.clusters;
            return Images { dd, clusters, pause: &mut |_| Ok(()) }.successors(set, 0);
        }
        self.moves_from(dd, set)?.into_iter().try_fold(dd.none, |all, own| {
            let image = Images { dd, clusters: &[], pause: &mut |_| Ok(()) }.image(set, own, 0)?;
            dd.or(all, image)
        })
    }

    /// Diagrams of the moves that are right for the states of this set.
    fn moves_from(&self, dd: &mut Diagrams, set: Bdd) -> Result<Vec<Bdd>> {
        if let Some(relation) = &self.relation {
            return Ok(relation.moves().collect());
        }
        let from_set = |own: &Move| {
            let enabled = self.gates.within(dd, set, own.enabled)?;
            let value = |dd: &mut Diagrams, bit| self.gates.on(dd, enabled, bit);
            relation::effect(dd, enabled, &own.writes, self.task.places, value)
        };
        self.task.program.moves.iter().map(from_set).collect()
    }

    /// The states of the set that fail the first check that any of them fails.
    fn offenders(&self, dd: &mut Diagrams, set: Bdd) -> Result<Bdd> {
        for &check in self.task.checks {
            let failing = self.gates.within(dd, set, check)?;
            if failing != dd.none {
                return Ok(failing);
            }
        }
        Ok(dd.none)
    }

    /// A shortest path to a state of the last layer.
    fn path_to(&self, dd: &mut Diagrams, target: Point) -> Result<Vec<Point>> {
        let mut path = vec![target];
        for &layer in self.layers.iter().rev().skip(1) {
            let moves = self.moves_from(dd, layer)?;
            let origin = relation::origin(dd, &moves, layer, &path[path.len() - 1]);
            path.push(origin.expect("a state comes from the layer before its own"));
        }
        path.reverse();
        Ok(path)
    }

    fn samples(&self, dd: &mut Diagrams, mut set: Bdd) -> Result<Vec<Point>> {
        let mut points = Vec::new();
        while set != dd.none && points.len() < OFFENDERS {
            let point = relation::least(dd, set, self.task.places.len());
            let taken = relation::singleton(dd, &point)?;
            set = dd.and(set, !taken)?;
            points.push(point);
        }
        Ok(points)
    }

    fn tidy(&mut self, dd: &mut Diagrams) {
        self.findings.memory = self.findings.memory.max(dd.nodes * BYTES_FOR_A_NODE);
        if dd.is_crowded() {
            let own = [self.initial, self.beyond_bound, self.covered].into_iter();
            let model = self.gates.roots().chain(self.relation.iter().flat_map(|own| own.roots()));
            // SAFETY: this is called between layers and in the pauses of saturation and of building,
            // where the only other diagrams in use are on the stack.
            unsafe { dd.collect(own.chain(model).chain(self.layers.iter().copied())) };
        }
    }

    /// Counts what has been covered. A search is not complete without its counts.
    fn conclude(&mut self, dd: &mut Diagrams, mut end: End) -> End {
        if !matches!(end, End::Stopped(_)) {
            match (self.count(dd), &end) {
                (Ok(()), _) => return end,
                (Err(_), End::Path(_)) => {}
                (Err(stop), _) => end = End::Stopped(stop),
            }
        }
        dd.limits = None;
        self.findings.is_uncounted = dd.attempt(GRACE, |dd| self.count(dd)) != Ok(Some(()));
        end
    }

    fn count(&mut self, dd: &mut Diagrams) -> Result<()> {
        // The gates may not have been prepared then.
        if self.covered == dd.none {
            return Ok(());
        }
        let guard = |own: &Move| Ok((self.gates.on(dd, self.covered, own.enabled)?, own.rule));
        let guards = match &self.relation {
            Some(relation) => relation.guards.clone(),
            None => self.task.program.moves.iter().map(guard).collect::<Result<_>>()?,
        };
        let (all, counts) = (dd.all, &mut self.findings.counts);
        let mut counter = Counter::new(dd, self.task.places.len());
        counts.states = counter.states(self.covered, all)?;
        counts.cut_off = counter.states(self.covered, self.beyond_bound)?;
        counts.transitions = counter.transitions(self.covered, &guards)?;
        self.findings.fired = counter.fired;
        Ok(())
    }
}
