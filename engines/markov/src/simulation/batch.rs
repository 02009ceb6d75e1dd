//! One thread's runs, each in a lane of the circuit. A lane is refilled as soon as its run ends.

use ebrust_machine::State;

use super::circuit::Flags;
use super::scheduler::{Place, Queue, Results, Scheduler};
use super::slice::{LANES, Slice};
use super::sliced::{Buffers, Sliced};
use super::tally::End;
use super::walk::Walk;

/// How many steps pass between looks at the clock.
const PATIENCE: usize = 64;

pub(super) struct Batch<'a> {
    scheduler: &'a Scheduler<'a>,
    sliced: &'a Sliced,
    queue: &'a Queue,
    walks: Vec<Option<Walk>>,
    busy: Slice,
    /// The lanes that have made their choice, and have yet to draw its after-state.
    stalled: Slice,
    /// The random words of each lane.
    random: Vec<u64>,
    buffers: Buffers,
    results: Results,
}

impl<'a> Batch<'a> {
    pub fn new(scheduler: &'a Scheduler, sliced: &'a Sliced, queue: &'a Queue) -> Batch<'a> {
        let walks = (0..LANES).map(|_| None).collect();
        let random = vec![0; LANES * (sliced.words[0] + sliced.words[1])];
        let (buffers, (busy, stalled, results)) = (sliced.buffers(), Default::default());
        Batch { scheduler, sliced, queue, walks, busy, stalled, random, buffers, results }
    }

    pub fn run(mut self) -> Results {
        (0..LANES).for_each(|lane| self.refill(lane));
        for round in 0.. {
            if round % PATIENCE == 0 {
                self.abandon();
            }
            if self.busy == Slice::default() {
                break;
            }
            let spent = self.draw();
            let flags = self.sliced.evaluate(&mut self.buffers, &self.random, self.busy);
            let leaving = self.busy & (flags.suspect | !flags.going | spent);
            let mut resumed = Vec::new();
            leaving.each(|lane| resumed.push((lane, self.leave(lane, &flags))));
            std::mem::swap(&mut self.buffers.now, &mut self.buffers.next);
            self.stalled = self.busy & flags.chosen & !flags.moved;
            (self.busy & flags.moved).each(|lane| self.count_step(lane));
            for (lane, resumed) in resumed {
                match resumed {
                    Some((walk, state)) => self.enter(lane, walk, &state),
                    None => self.refill(lane),
                }
            }
        }
        self.results
    }

    /// Ends the runs that are not worth finishing, or that there is no time for.
    fn abandon(&mut self) {
        let is_overdue = self.scheduler.is_overdue();
        for lane in 0..LANES {
            let is_lost = |walk: &mut Walk| is_overdue || self.scheduler.is_needless(walk.number);
            while let Some(walk) = self.walks[lane].take_if(is_lost) {
                self.results.end(&walk, End::Unfinished);
                self.busy.set(lane, false);
                self.refill(lane);
            }
        }
    }

    /// Gives each lane random bits from its own run, and says which have used up their steps.
    fn draw(&mut self) -> Slice {
        let ([first, second], mut spent) = (self.sliced.words, Slice::default());
        let (words, steps) = (first + second, self.scheduler.task.options.steps);
        self.busy.each(|lane| {
            let Some(walk) = &mut self.walks[lane] else { return };
            let kept = if self.stalled.get(lane) { first } else { 0 };
            self.random[lane * words..][kept..words].fill_with(|| walk.random.u64(..));
            if walk.steps == steps {
                spent.set(lane, true);
            }
        });
        spent
    }

    fn count_step(&mut self, lane: usize) {
        let Some(walk) = &mut self.walks[lane] else { return };
        walk.steps += 1;
        if let Some(path) = &mut walk.path {
            path.push(state(self.sliced, &self.buffers.now, lane));
        }
    }

    /// Takes a run out of its lane. If the evaluator takes it a step on, to a state that fits, it
    /// is handed back with that state.
    fn leave(&mut self, lane: usize, flags: &Flags<Slice>) -> Option<(Walk, Vec<u64>)> {
        let (mut walk, flags) = (self.walks[lane].take()?, flags.map(|own| own.get(lane)));
        self.busy.set(lane, false);
        let cost = self.buffers.now[self.sliced.layout.width()..self.sliced.registers].iter().rev();
        walk.cost += cost.fold(0, |high, slice| high << 1 | u128::from(slice.get(lane)));
        let end = match flags {
            Flags { suspect: true, .. } => {
                let mut state = state(self.sliced, &self.buffers.now, lane);
                let walk = self.scheduler.advance(walk, &mut state, &mut self.results)?;
                return self.packed(walk, state);
            }
            Flags { reached: true, .. } => End::Reached,
            Flags { avoided: true, .. } => End::Avoided,
            Flags { within_bound: false, .. } => End::BeyondBound,
            Flags { going: false, .. } => End::Deadlocked,
            _ => End::OutOfSteps,
        };
        self.results.end(&walk, end);
        None
    }

    fn packed(&mut self, walk: Walk, state: State) -> Option<(Walk, Vec<u64>)> {
        let Some(words) = self.sliced.layout.encode(&state) else {
            self.results.outgrown.push((walk, state));
            return None;
        };
        Some((walk, words))
    }

    fn refill(&mut self, lane: usize) {
        while let Some((walk, place)) = self.scheduler.next(self.queue) {
            match place {
                Place::Initial(at) => return self.enter(lane, walk, &self.sliced.start[at]),
                Place::Later(state) => {
                    if let Some((walk, words)) = self.packed(walk, state) {
                        return self.enter(lane, walk, &words);
                    }
                }
            }
        }
    }

    /// Puts a run in a lane, with 0 in the cost register.
    fn enter(&mut self, lane: usize, walk: Walk, state: &[u64]) {
        for (at, slice) in self.buffers.now[..self.sliced.registers].iter_mut().enumerate() {
            slice.set(lane, state.get(at / 64).is_some_and(|word| word >> (at % 64) & 1 == 1));
        }
        self.busy.set(lane, true);
        self.stalled.set(lane, false);
        self.walks[lane] = Some(walk);
    }
}

fn state(sliced: &Sliced, registers: &[Slice], lane: usize) -> State {
    let mut words = vec![0; sliced.layout.width().div_ceil(64).max(1)];
    for (at, slice) in registers[..sliced.layout.width()].iter().enumerate() {
        words[at / 64] |= u64::from(slice.get(lane)) << (at % 64);
    }
    sliced.layout.decode(&words)
}
