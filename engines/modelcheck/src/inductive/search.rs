//! Backward reachability with guesses, after Conchon and others, "Invariants for finite instances
//! and beyond" (2013).
//!
//! Each cube of states that leads to a bad one is widened as far as the samples allow, and assumed to
//! be unreachable. Then the same is done for what leads into it. If that has a sample, the guess was
//! wrong: the next state becomes a sample too, and the guess is withdrawn.

use std::collections::VecDeque;

use ebrust_circuit::gates::Bit;
use ebrust_machine::Limits;

use super::lanes::LANES;
use super::lemmas::Lemmas;
use super::local::{self, Reply};
use super::net::{Literal, Net};
use super::probe;
use super::samples::Samples;
use super::sat::{self, Proof};

/// More guesses than this would not fit in memory.
const MOST: usize = 4_000_000;
/// The moments that are kept of each later simulation.
const SNAPSHOTS: usize = 128;
/// A literal that is true in this share of the samples does little to rule out a state.
const COMMON: f32 = 0.6;

/// A cube, and the literals that the lemmas imply of its states.
type Case = (Vec<Literal>, Vec<Literal>);

pub(super) enum End {
    Inductive(Proof),
    /// This sample is a bad state.
    Reached(usize),
}

#[derive(Clone, Copy)]
enum Check {
    /// That the lemmas cover these bad states.
    Bad(Bit),
    /// That the move does not lead into the lemma's cube.
    Step { lemma: u32, step: u32 },
}

#[derive(Default)]
struct Guess {
    /// The checks that have passed by it.
    dependants: Vec<Check>,
    /// The guesses that were made for its checks.
    children: Vec<u32>,
    /// How many of its checks are waiting.
    waiting: usize,
}

struct Search<'a> {
    net: &'a Net,
    samples: &'a mut Samples,
    lemmas: Lemmas,
    guesses: Vec<Guess>,
    /// For each signal, the guesses that have it.
    mentions: Vec<Vec<u32>>,
    queue: VecDeque<Check>,
    /// The samples that have refuted guesses since the last simulation.
    surprises: Vec<usize>,
}

pub(super) fn run(net: &Net, samples: &mut Samples, limits: &Limits) -> Result<End, String> {
    if let Some(sample) = samples.faulty {
        return Ok(End::Reached(sample));
    }
    let (lemmas, mentions) = (Lemmas::new(net), vec![Vec::new(); net.signals.len()]);
    let guesses = lemmas.cubes.iter().map(|_| Guess::default()).collect();
    let queue =
        net.program.circuit.conjuncts(!net.bad).into_iter().map(|own| Check::Bad(!own)).collect();
    let mut search =
        Search { net, samples, lemmas, guesses, mentions, queue, surprises: Vec::new() };
    // A simulation runs the whole system, so a larger one waits for more seeds.
    let patience = (net.signals.len() / 64).clamp(LANES / 4, LANES);
    let room = limits.with_default_memory().memory.map_or(usize::MAX, |own| own / 2);
    while let Some(check) = search.queue.pop_front() {
        if let Some(sample) = search.settle(check, limits)? {
            return Ok(End::Reached(sample));
        }
        if search.surprises.len() >= patience && search.samples.bytes() < room {
            search.resample(limits)?;
        }
        if let Some(sample) = search.samples.faulty {
            return Ok(End::Reached(sample));
        }
        if search.guesses.len() > MOST {
            return Err("its invariant would have too many clauses".into());
        }
    }
    let proof = search.proof();
    Ok(End::Inductive(proof))
}

impl Search<'_> {
    fn is_alive(&self, lemma: u32) -> bool {
        !self.lemmas.cubes[lemma as usize].is_empty()
    }

    /// Guesses until the check passes, or its lemma is withdrawn. The result is a bad sample.
    fn settle(&mut self, check: Check, limits: &Limits) -> Result<Option<usize>, String> {
        let bits = match check {
            Check::Bad(bit) => vec![bit],
            Check::Step { lemma, .. } if !self.is_alive(lemma) => return Ok(None),
            Check::Step { lemma, step } => {
                self.guesses[lemma as usize].waiting -= 1;
                self.net.before(step, &self.lemmas.cubes[lemma as usize])
            }
        };
        while let Some((mut cube, implied)) = self.solve(&bits, limits)? {
            limits.interruption().map_or(Ok(()), Err)?;
            self.samples.sort(&mut cube);
            match (self.samples.find(&cube).or_else(|| self.probe(&cube)), check) {
                (None, _) => {
                    self.guess(self.samples.generalised(&self.completed(cube, implied)), check)
                }
                (Some(sample), Check::Bad(_)) => return Ok(Some(sample)),
                (Some(sample), Check::Step { step, .. }) => {
                    let reached = self.reach(sample, step);
                    self.surprises.push(reached);
                    return Ok(None);
                }
            }
        }
        self.lemmas.used.sort_unstable();
        self.lemmas.used.dedup();
        for &used in self.lemmas.used.iter().filter(|&&own| own as usize >= self.lemmas.definitions)
        {
            self.guesses[used as usize].dependants.push(check);
        }
        Ok(None)
    }

    fn solve(&mut self, bits: &[Bit], limits: &Limits) -> Result<Option<Case>, String> {
        match local::solve(self.net, &mut self.lemmas, bits) {
            Reply::Cube(cube, implied) => Ok(Some((cube, implied))),
            Reply::Impossible => Ok(None),
            Reply::TooHard => {
                Ok(sat::solve(self.net, &mut self.lemmas, bits, limits)?
                    .map(|own| (own, Vec::new())))
            }
        }
    }

    /// Looks a few steps back from a cube for a sample, and goes from there into the cube. That
    /// refutes a wrong guess before more are made for it, each likelier to be wrong.
    fn probe(&mut self, cube: &[Literal]) -> Option<usize> {
        let (from, steps) = probe::run(self.net, &mut self.lemmas, self.samples, cube)?;
        Some(steps.into_iter().fold(from, |sample, step| self.reach(sample, step)))
    }

    /// The literals that a guess may be made of. Most that the lemmas imply are nearly always true.
    fn completed(&self, mut cube: Vec<Literal>, implied: Vec<Literal>) -> Vec<Literal> {
        cube.extend(implied.into_iter().filter(|&own| self.samples.share(own) < COMMON));
        cube.extend(Vec::from_iter(
            cube.iter().flat_map(|&own| &self.lemmas.implied[own as usize]).copied(),
        ));
        self.samples.sort(&mut cube);
        cube
    }

    fn guess(&mut self, mut cube: Vec<Literal>, check: Check) {
        self.samples.sort(&mut cube);
        let steps = self.net.entries(&cube);
        let lemma = self.guesses.len() as u32;
        cube.iter().for_each(|&own| self.mentions[own as usize / 2].push(lemma));
        self.lemmas.add(cube);
        self.guesses.push(Guess { waiting: steps.len(), ..Guess::default() });
        self.queue.extend(steps.into_iter().map(|step| Check::Step { lemma, step }));
        if let Check::Step { lemma: parent, .. } = check {
            self.guesses[parent as usize].children.push(lemma);
        }
    }

    /// Takes the step from a sample, and withdraws the guesses that have the new state.
    fn reach(&mut self, from: usize, step: u32) -> usize {
        let sample = self.samples.step(self.net, from, step);
        let near = self.net.effects(step).iter().flat_map(|own| &self.mentions[own.0 as usize]);
        let is_wrong = |own: &u32| {
            self.lemmas.cubes[*own as usize].iter().all(|&own| self.samples.holds(own, sample))
        };
        self.withdraw(near.copied().filter(is_wrong).collect());
        sample
    }

    /// Simulates from the states that have refuted guesses, since the samples are too few around them.
    fn resample(&mut self, limits: &Limits) -> Result<(), String> {
        let first = self.samples.simulate(
            self.net,
            std::mem::take(&mut self.surprises),
            SNAPSHOTS,
            limits,
        )?;
        let all = (0..).zip(&self.lemmas.cubes).skip(self.lemmas.definitions);
        let wrong =
            all.filter(|(_, cube)| !cube.is_empty() && self.samples.is_met_since(cube, first));
        self.withdraw(wrong.map(|own| own.0).collect());
        Ok(())
    }

    fn withdraw(&mut self, mut wrong: Vec<u32>) {
        while let Some(lemma) = wrong.pop() {
            self.lemmas.cubes[lemma as usize] = Vec::new();
            let Guess { dependants, children, .. } =
                std::mem::take(&mut self.guesses[lemma as usize]);
            // What was guessed for a wrong guess is likely to be wrong too, or needless.
            wrong
                .extend(children.into_iter().filter(|&own| self.guesses[own as usize].waiting > 0));
            for check in dependants {
                match check {
                    Check::Step { lemma, .. } if !self.is_alive(lemma) => continue,
                    Check::Step { lemma, .. } => self.guesses[lemma as usize].waiting += 1,
                    Check::Bad(_) => {}
                }
                self.queue.push_front(check);
            }
        }
    }

    /// The lemmas that the bad states need, themselves or through others.
    fn proof(&self) -> Proof {
        let (count, moves) = (self.guesses.len(), self.net.program.moves.len());
        let mut needs = vec![Vec::new(); count + 1];
        for (used, guess) in (0..).zip(&self.guesses) {
            for check in &guess.dependants {
                match *check {
                    Check::Bad(_) => needs[count].push((used, moves as u32)),
                    Check::Step { lemma, step } => needs[lemma as usize].push((used, step)),
                }
            }
        }
        let mut proof = Proof { cubes: Vec::new(), premises: vec![Vec::new(); moves + 1] };
        let (mut numbers, mut pending) = (vec![None; count], vec![count]);
        while let Some(at) = pending.pop() {
            for &(used, step) in &needs[at] {
                let number = *numbers[used].get_or_insert_with(|| {
                    pending.push(used);
                    proof.cubes.push(self.lemmas.cubes[used].clone());
                    proof.cubes.len() as u32 - 1
                });
                proof.premises[step as usize].push(number);
            }
        }
        for own in &mut proof.premises {
            own.sort_unstable();
            own.dedup();
        }
        proof
    }
}
