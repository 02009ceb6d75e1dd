//! States that are known to be reachable, as a column of bits for each signal.

use ebrust_machine::Limits;

use super::lanes::{LANES, Lanes, Machine, Routine, WORDS, has, put};
use super::net::{Literal, Net};
use super::simulation::{Ancestor, Simulation};
use super::slice::Run;

/// The fewest and the most moments of the first simulation whose states are kept.
const SNAPSHOTS: [usize; 2] = [256, 1024];
/// The longest cube that is sought by trying all, and the most that are tried.
const LONGEST: usize = 6;
const TRIALS: usize = 3000;
/// The words of a column that are searched at once.
const BLOCK: usize = 16;

pub(super) struct Samples {
    columns: Vec<Vec<u64>>,
    count: usize,
    /// For each signal, the share of the first simulation's states in which it is true.
    shares: Vec<f32>,
    /// Each with the number of its first sample.
    origins: Vec<(usize, Origin)>,
    /// A bad state that a simulation has met.
    pub faulty: Option<usize>,
}

enum Origin {
    Initial(usize),
    Step(usize, u32),
    /// A simulation from these samples, and the sweeps before each snapshot of its runs.
    Runs {
        seeds: Vec<usize>,
        snapshots: Vec<usize>,
        lineage: Vec<(usize, usize, Ancestor)>,
    },
}

fn sign(literal: Literal) -> u64 {
    u64::from(literal & 1).wrapping_neg()
}

impl Samples {
    pub fn new(net: &Net, limits: &Limits) -> Result<Samples, String> {
        let columns = vec![Vec::new(); net.signals.len()];
        let mut this =
            Samples { columns, count: 0, shares: Vec::new(), origins: Vec::new(), faulty: None };
        let (mut machine, signals) = (Machine::new(net), Routine::new(net, &net.signals));
        for (at, state) in net.initial.iter().enumerate() {
            machine.load(state);
            let values = Vec::from_iter(machine.evaluate(&signals).map(|own| has(&own, 0)));
            this.push(Origin::Initial(at), |_, signal| values[signal]);
        }
        let wanted = net.signals.len().clamp(SNAPSHOTS[0], SNAPSHOTS[1]);
        let first = this.simulate(net, Vec::from_iter(0..this.count), wanted, limits)? / 64;
        let ones = |own: &Vec<u64>| own[first..].iter().map(|word| word.count_ones()).sum::<u32>();
        this.shares = this
            .columns
            .iter()
            .map(|own| ones(own) as f32 / (this.count - 64 * first) as f32)
            .collect();
        Ok(this)
    }

    /// Adds snapshots of runs from the `seeds`, and gives the number of the first new sample.
    /// The first simulation goes on for as long as it comes upon new moves.
    pub fn simulate(
        &mut self,
        net: &Net,
        seeds: Vec<usize>,
        wanted: usize,
        limits: &Limits,
    ) -> Result<usize, String> {
        let (starts, first) = (self.states(net, &seeds), self.count.next_multiple_of(64));
        let (mut simulation, bad) = (Simulation::new(net, &starts), Routine::new(net, &[net.bad]));
        let (mut states, mut stride) = (Vec::<(usize, Vec<Lanes>)>::new(), 2);
        let patience = if self.shares.is_empty() { 2 } else { 0 };
        while self.faulty.is_none()
            && (states.len() < wanted || simulation.sweeps < patience * simulation.news())
        {
            limits.interruption().map_or(Ok(()), Err)?;
            if states.len() >= wanted + wanted / 2 {
                let mut keeps = [true, false].into_iter().cycle();
                states.retain(|_| keeps.next() == Some(true));
                stride *= 2;
            }
            (0..stride).for_each(|_| simulation.sweep(|_, _| {}));
            let lanes = simulation.machine.evaluate(&bad).next().unwrap_or_default();
            self.faulty = (0..LANES)
                .find(|&lane| has(&lanes, lane))
                .map(|lane| first + LANES * states.len() + lane);
            states.push((simulation.sweeps, simulation.machine.state().to_vec()));
        }
        let (signals, mut snapshots) = (Routine::new(net, &net.signals), Vec::new());
        self.count = first + LANES * states.len();
        let words = (self.count / 64).next_multiple_of(BLOCK);
        for column in &mut self.columns {
            column.reserve_exact((words + 4 * BLOCK).saturating_sub(column.len()));
            column.resize(words, 0);
        }
        for (at, (sweeps, state)) in (first / 64..).step_by(WORDS).zip(states) {
            simulation.machine.state().copy_from_slice(&state);
            for (column, lanes) in
                self.columns.iter_mut().zip(simulation.machine.evaluate(&signals))
            {
                column[at..at + WORDS].copy_from_slice(&lanes);
            }
            snapshots.push(sweeps);
        }
        self.origins.push((first, Origin::Runs { seeds, snapshots, lineage: simulation.lineage }));
        Ok(first)
    }

    fn states(&self, net: &Net, samples: &[usize]) -> Vec<Vec<bool>> {
        let columns = &self.columns[..net.program.width];
        samples.iter().map(|&sample| columns.iter().map(|own| has(own, sample)).collect()).collect()
    }

    /// The rest of a new word repeats its first state.
    fn push(&mut self, origin: Origin, value: impl Fn(&[u64], usize) -> bool) -> usize {
        let sample = self.count;
        for (signal, column) in self.columns.iter_mut().enumerate() {
            let truth = value(column, signal);
            if sample.is_multiple_of(64) {
                column.resize((sample / 64 + 1).next_multiple_of(BLOCK), 0);
                column[sample / 64] = u64::from(truth).wrapping_neg();
            }
            put(column, sample, truth);
        }
        self.origins.push((sample, origin));
        self.count += 1;
        sample
    }

    /// Adds the state that an enabled move leads to.
    pub fn step(&mut self, net: &Net, from: usize, step: u32) -> usize {
        let effects = net.effects(step);
        let values = net.values(effects.iter().map(|own| own.1), |at| has(&self.columns[at], from));
        self.push(Origin::Step(from, step), |column, signal| {
            let place = effects.binary_search_by_key(&(signal as u32), |own| own.0);
            place.map_or_else(|_| has(column, from), |at| values.of(effects[at].1))
        })
    }

    pub fn holds(&self, literal: Literal, sample: usize) -> bool {
        self.word(literal, sample / 64) >> (sample % 64) & 1 == 1
    }

    fn word(&self, literal: Literal, at: usize) -> u64 {
        self.columns[literal as usize / 2][at] ^ sign(literal)
    }

    pub fn share(&self, literal: Literal) -> f32 {
        let share = self.shares[literal as usize / 2];
        (if literal & 1 == 0 { share } else { 1.0 - share }).max(1e-6)
    }

    /// The share of the states that a cube would have if its literals were independent.
    pub fn likelihood(&self, cube: &[Literal]) -> f32 {
        cube.iter().map(|&own| self.share(own)).product()
    }

    /// Puts the rarest first, and drops repeats.
    pub fn sort(&self, cube: &mut Vec<Literal>) {
        cube.sort_unstable_by(|a, b| self.share(*a).total_cmp(&self.share(*b)).then(a.cmp(b)));
        cube.dedup();
    }

    /// The last word before `end` with states in the cube, and those states.
    fn last(&self, cube: &[Literal], end: usize) -> Option<(usize, u64)> {
        let blocks = (0..end.div_ceil(BLOCK)).rev().map(|block| {
            let mut states = [u64::MAX; BLOCK];
            for &literal in cube {
                let (words, flip) =
                    (&self.columns[literal as usize / 2][BLOCK * block..][..BLOCK], sign(literal));
                states.iter_mut().zip(words).for_each(|(own, word)| *own &= word ^ flip);
                if states.iter().fold(0, |any, own| any | own) == 0 {
                    return None;
                }
            }
            let at = states[..BLOCK.min(end - BLOCK * block)].iter().rposition(|own| *own != 0)?;
            Some((BLOCK * block + at, states[at]))
        });
        blocks.flatten().next()
    }

    pub fn bytes(&self) -> usize {
        8 * self.words() * self.columns.len()
    }

    fn words(&self) -> usize {
        self.count.div_ceil(64)
    }

    /// A sample in the cube. It is found sooner if the rarest literals come first.
    pub fn find(&self, cube: &[Literal]) -> Option<usize> {
        self.last(cube, self.words()).map(|(at, word)| 64 * at + word.trailing_zeros() as usize)
    }

    /// Some of the literals, which no sample has all of: few and common ones, since that those never
    /// meet is least likely to be chance. No sample may have all the literals.
    pub fn generalised(&self, literals: &[Literal]) -> Vec<Literal> {
        let mut choice = Choice { samples: self, cube: Vec::new(), best: None, trials: TRIALS };
        for length in 1..=LONGEST {
            choice.extend(literals, length, self.words());
        }
        if let Some((_, cube)) = choice.best {
            return cube;
        }
        let mut cube = literals.to_vec();
        for at in (0..cube.len()).rev() {
            let literal = cube.remove(at);
            if self.find(&cube).is_some() {
                cube.insert(at, literal);
            }
        }
        cube
    }

    /// Whether a sample from this one on is in the cube.
    pub fn is_met_since(&self, cube: &[Literal], first: usize) -> bool {
        (first / 64..self.words())
            .any(|at| cube.iter().fold(u64::MAX, |all, &own| all & self.word(own, at)) != 0)
    }

    /// The moves that have led to a sample.
    pub fn run(&self, net: &Net, mut sample: usize) -> Run {
        let mut moves = Vec::new();
        loop {
            match &self.origins[self.origins.partition_point(|own| own.0 <= sample) - 1] {
                (_, Origin::Initial(initial)) => {
                    moves.reverse();
                    return Run { initial: *initial, moves };
                }
                (_, Origin::Step(from, step)) => {
                    moves.push(*step as usize);
                    sample = *from;
                }
                (first, Origin::Runs { seeds, snapshots, lineage }) => {
                    let (sweeps, lane) =
                        (snapshots[(sample - first) / LANES], (sample - first) % LANES);
                    let run = Simulation::new(net, &self.states(net, seeds))
                        .repeat(lineage, sweeps, lane);
                    moves.extend(run.moves.into_iter().rev());
                    sample = seeds[run.initial];
                }
            }
        }
    }
}

/// A search for a short cube: each sample that is still in it needs a literal that it lacks.
struct Choice<'a> {
    samples: &'a Samples,
    cube: Vec<Literal>,
    best: Option<(f32, Vec<Literal>)>,
    trials: usize,
}

impl Choice<'_> {
    /// No word from `end` on has a state in the cube so far.
    fn extend(&mut self, literals: &[Literal], room: usize, end: usize) {
        let score = self.samples.likelihood(&self.cube) / 2f32.powi(self.cube.len() as i32);
        if self.trials == 0 || self.best.as_ref().is_some_and(|best| best.0 >= score) {
            return;
        }
        self.trials -= 1;
        let Some((at, mut states)) = self.samples.last(&self.cube, end) else {
            self.best = Some((score, self.cube.clone()));
            return;
        };
        if room == 0 {
            return;
        }
        let (mut lacking, mut rest) = (Vec::new(), Vec::with_capacity(literals.len()));
        for &literal in literals {
            match states & self.samples.word(literal, at) {
                0 => lacking.push(literal),
                fewer => {
                    states = fewer;
                    rest.push(literal);
                }
            }
        }
        while let Some(literal) = lacking.pop() {
            self.cube.push(literal);
            self.extend(&[&lacking[..], &rest].concat(), room - 1, at + 1);
            self.cube.pop();
        }
    }
}
