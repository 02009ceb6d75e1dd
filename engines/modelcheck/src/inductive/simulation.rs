//! Random runs that reach all parts of a large system, and keep them busy.
//!
//! A sweep offers each move to each run. Runs that take rare moves replace those that do not, since
//! a run that has jammed tells nothing new. In each run some moves of one event are slow, so that a
//! flow in one direction can get past its rivals. Others are held back for a while, so that queues form.

use std::array::from_fn;

use fastrand::Rng;

use super::lanes::{ALL, LANES, Lanes, Machine, WORDS, and, has, put};
use super::net::Net;
use super::slice::Run;

/// The sweeps between two rounds of replacement, and how many runs each replaces.
const GENERATION: usize = 16;
const REPLACED: usize = LANES / 8;
/// The first lanes start afresh after so many generations, and only then. Otherwise all runs would
/// come to share one ancestor, and its jams.
const YOUNG: usize = LANES / 4;
const LIFE: usize = 16;
/// A move is rare in a sweep if no more runs take it.
const RARE: u32 = LANES as u32 / 8;

/// Where a run has come from.
#[derive(Clone, Copy)]
pub(super) enum Ancestor {
    Lane(usize),
    Seed(usize),
}

pub(super) struct Simulation<'a> {
    net: &'a Net,
    /// The states in which runs start.
    seeds: &'a [Vec<bool>],
    pub machine: Machine<'a>,
    rng: Rng,
    pub sweeps: usize,
    /// The sweeps in which moves were taken for the first time.
    firsts: Vec<usize>,
    order: Vec<usize>,
    is_seen: Vec<bool>,
    /// For each move, the runs in which it is not held back.
    offered: Vec<Lanes>,
    /// For each move, the runs in which it is slow.
    slow: Vec<Lanes>,
    /// A run takes its slow moves in one sweep of two to this power.
    powers: [u32; LANES],
    scores: [f32; LANES],
    /// The sweep before which a lane got a new run, that lane, and from where.
    pub lineage: Vec<(usize, usize, Ancestor)>,
}

impl<'a> Simulation<'a> {
    /// It is the same each time, so a run can be had again without a record of it.
    pub fn new(net: &'a Net, seeds: &'a [Vec<bool>]) -> Simulation<'a> {
        let (count, rng) = (net.program.moves.len(), Rng::with_seed(0));
        let mut this = Simulation {
            net,
            seeds,
            machine: Machine::new(net),
            rng,
            sweeps: 0,
            firsts: Vec::new(),
            order: (0..count).collect(),
            is_seen: vec![false; count],
            offered: vec![ALL; count],
            slow: vec![[0; WORDS]; count],
            powers: [0; LANES],
            scores: [0.0; LANES],
            lineage: Vec::new(),
        };
        (0..LANES).for_each(|lane| this.replace(lane, Ancestor::Seed(lane % seeds.len())));
        this
    }

    /// The sweep by which all but a few of the moves so far had been taken.
    pub fn news(&self) -> usize {
        self.firsts.iter().rev().nth(self.firsts.len() / 200).copied().unwrap_or(0)
    }

    fn random(&mut self) -> Lanes {
        from_fn(|_| self.rng.u64(..))
    }

    /// `taken` gets each move with the runs that take it.
    pub fn sweep(&mut self, mut taken: impl FnMut(usize, Lanes)) {
        if self.sweeps.is_multiple_of(GENERATION) {
            self.select();
        }
        let mut asleep = ALL;
        (0..LANES)
            .for_each(|lane| put(&mut asleep, lane, self.rng.u32(..1 << self.powers[lane]) > 0));
        for at in 0..self.order.len() {
            let step = self.order[at];
            let awake = and(self.slow[step], asleep).map(|word| !word);
            let lanes = and(and(self.random(), self.offered[step]), awake);
            let fired = self.machine.fire(step, lanes);
            let count: u32 = fired.iter().map(|word| word.count_ones()).sum();
            if count > 0 {
                taken(step, fired);
                if !std::mem::replace(&mut self.is_seen[step], true) {
                    self.firsts.push(self.sweeps);
                }
            }
            for (base, mut word) in (0..).step_by(64).zip(fired).filter(|_| count <= RARE) {
                while word != 0 {
                    self.scores[base + word.trailing_zeros() as usize] += 1.0 / count as f32;
                    word &= word - 1;
                }
            }
        }
        self.sweeps += 1;
    }

    /// The run that was in this lane after so many sweeps of an equal simulation, from one of the seeds.
    pub fn repeat(
        mut self,
        lineage: &[(usize, usize, Ancestor)],
        sweeps: usize,
        mut lane: usize,
    ) -> Run {
        let (mut lanes, mut end, mut run) =
            (vec![None; sweeps], sweeps, Run { initial: 0, moves: Vec::new() });
        for &(sweep, replaced, ancestor) in lineage.iter().rev().filter(|own| own.0 < sweeps) {
            if replaced == lane {
                lanes[sweep..end].fill(Some(lane));
                match ancestor {
                    Ancestor::Lane(other) => (lane, end) = (other, sweep),
                    Ancestor::Seed(seed) => {
                        run.initial = seed;
                        break;
                    }
                }
            }
        }
        for lane in lanes {
            self.sweep(|step, fired| {
                run.moves.extend(lane.filter(|&own| has(&fired, own)).map(|_| step))
            });
        }
        run
    }

    fn select(&mut self) {
        self.rng.shuffle(&mut self.order);
        if self.sweeps.is_multiple_of(2 * GENERATION) {
            for at in 0..self.offered.len() {
                self.offered[at] =
                    (0..5).fold(ALL, |all, _| and(all, self.random())).map(|word| !word);
            }
        }
        let mut ranked: [usize; LANES] = from_fn(|lane| lane);
        self.rng.shuffle(&mut ranked);
        ranked.sort_by(|&a, &b| self.scores[a].total_cmp(&self.scores[b]));
        if self.sweeps == 0 {
            return;
        }
        for lane in (self.sweeps / GENERATION % LIFE..YOUNG).step_by(LIFE) {
            let seed = self.rng.usize(..self.seeds.len());
            self.replace(lane, Ancestor::Seed(seed));
        }
        for lane in ranked.into_iter().filter(|&own| own >= YOUNG).take(REPLACED) {
            let better = ranked[self.rng.usize(LANES / 2..LANES)];
            let fresh = Ancestor::Seed(self.rng.usize(..self.seeds.len()));
            let ancestor = if self.rng.u8(..8) == 0 { fresh } else { Ancestor::Lane(better) };
            self.scores[lane] = self.scores[better];
            self.replace(lane, ancestor);
        }
        self.scores.iter_mut().for_each(|own| *own /= 2.0);
    }

    /// All moves of a rule, or about half. A rule with few moves is likelier to steer the whole system.
    fn choose_slow(&mut self, lane: usize) {
        let moves = &self.net.program.moves;
        let rules = Vec::from_iter(moves.chunk_by(|a, b| a.rule == b.rule));
        let drawn = (0..3).filter_map(|_| self.rng.choice(&rules)).min_by_key(|own| own.len());
        let (rule, is_whole) = (drawn.map(|own| own[0].rule), self.rng.u8(..3) == 0);
        self.powers[lane] = self.rng.u32(..if is_whole { 7 } else { 16 });
        for (own, slow) in moves.iter().zip(&mut self.slow) {
            put(slow, lane, Some(own.rule) == rule && (is_whole || self.rng.bool()));
        }
    }

    fn replace(&mut self, lane: usize, ancestor: Ancestor) {
        for (at, own) in self.machine.state().iter_mut().enumerate() {
            let truth = match ancestor {
                Ancestor::Lane(other) => has(own, other),
                Ancestor::Seed(state) => self.seeds[state][at],
            };
            put(own, lane, truth);
        }
        match ancestor {
            Ancestor::Lane(other) if self.rng.u8(..8) > 0 => {
                self.powers[lane] = self.powers[other];
                for own in &mut self.slow {
                    let is_slow = has(own, other);
                    put(own, lane, is_slow);
                }
            }
            _ => self.choose_slow(lane),
        }
        self.lineage.push((self.sweeps, lane, ancestor));
    }
}
