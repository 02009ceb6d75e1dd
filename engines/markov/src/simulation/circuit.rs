//! One random step as a circuit: from a state and random bits to the next state.
//!
//! # Fair draws
//!
//! A number below a total is drawn by taking as many random bits as the total has, until they make
//! less than it. The circuit tries a few times, and where every try fails the run stays where it
//! is. So no outcome is favoured, whatever the total.

use std::collections::BTreeMap;
use std::ops::Range;

use ebrust_circuit::gates::{Bit, Circuit, Move};
use ebrust_circuit::lower::{Choice, Weighted};

/// Each try succeeds half of the time at least.
const TRIES: usize = 5;
/// How many groups a choice is compared with, to find one whose members all exclude it.
const NEIGHBOURS: usize = 512;

/// The inputs are the registers, and then the random bits.
pub(super) struct Step {
    pub circuit: Circuit,
    /// The next value of each register: the state's bits, and then those of the cost so far.
    pub next: Vec<Bit>,
    /// The random words that pick a choice, and those that pick among its after-states.
    pub words: [usize; 2],
    pub flags: Flags<Bit>,
}

#[derive(Clone, Copy)]
pub(super) struct Flags<T> {
    /// The evaluator must take this step, and the other flags mean nothing.
    pub suspect: T,
    pub reached: T,
    pub avoided: T,
    pub within_bound: T,
    /// Some choice can be taken.
    pub going: T,
    /// The first draw has succeeded. Its bits must be kept until the second does too, or choices
    /// with awkward numbers of after-states would be made less often.
    pub chosen: T,
    pub moved: T,
}

impl<T> Flags<T> {
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Flags<U> {
        Flags {
            suspect: change(self.suspect),
            reached: change(self.reached),
            avoided: change(self.avoided),
            within_bound: change(self.within_bound),
            going: change(self.going),
            chosen: change(self.chosen),
            moved: change(self.moved),
        }
    }
}

/// A natural number, from its lowest bit up.
#[derive(Clone, Default)]
struct Number {
    bits: Vec<Bit>,
    greatest: u128,
}

fn digits(number: u128) -> usize {
    (u128::BITS - number.leading_zeros()) as usize
}

impl Number {
    fn new(bits: Vec<Bit>) -> Number {
        let possible = bits.iter().enumerate().filter(|bit| *bit.1 != Bit::FALSE);
        Number { greatest: possible.map(|(at, _)| 1 << at).sum(), bits }
    }

    fn bit(&self, at: usize) -> Bit {
        self.bits.get(at).copied().unwrap_or(Bit::FALSE)
    }
}

impl Step {
    /// The cost register has room for so many steps.
    pub fn new(Weighted { program, choices }: Weighted, steps: u64) -> Step {
        let dearest = choices.iter().map(|own| Number::new(own.cost.clone()).greatest).max();
        let cost = program.width..program.width + digits(dearest.unwrap_or(0) * u128::from(steps));
        let mut builder = Builder { circuit: program.circuit, inputs: cost.end };
        let (picked, going, chosen) = builder.choose(&choices);
        let first_words = (builder.inputs - cost.end) / 64;
        let (made, moved) = builder.resolve(&choices, &picked, &program.moves, chosen);
        let mut next = builder.written(program.width, &program.moves, &made);
        next.extend(builder.paid(cost.clone(), &choices, &picked, moved));
        let (suspect, within_bound) = (program.suspect, program.within_bound);
        let (reached, avoided) = (program.observed[0], program.observed[1]);
        let flags = Flags { suspect, reached, avoided, within_bound, going, chosen, moved };
        let words = [first_words, (builder.inputs - cost.end) / 64 - first_words];
        Step { circuit: builder.circuit, next, words, flags }
    }
}

struct Builder {
    circuit: Circuit,
    inputs: usize,
}

impl Builder {
    /// Where each choice is picked, where one can be, and where one is.
    fn choose(&mut self, choices: &[Choice]) -> (Vec<Bit>, Bit, Bit) {
        let groups = self.rivals(choices);
        let weight = |group: &Vec<usize>| {
            let taken = self.circuit.any(group.iter().map(|&at| choices[at].taken));
            let bits = choices[group[0]].weight.iter();
            Number::new(bits.map(|&bit| self.circuit.and(bit, taken)).collect())
        };
        let weights = groups.iter().map(weight).collect();
        let (drawn, going, chosen) = self.pick(weights);
        let mut picked = vec![Bit::FALSE; choices.len()];
        for (group, drawn) in groups.iter().zip(drawn) {
            for &at in group {
                let is_alone = group.len() == 1;
                picked[at] =
                    self.circuit.and(drawn, if is_alone { drawn } else { choices[at].taken });
            }
        }
        (picked, going, chosen)
    }

    /// Groups of choices with one weight, of which at most one is taken. Each needs only one adder.
    fn rivals(&self, choices: &[Choice]) -> Vec<Vec<usize>> {
        let (mut groups, mut by_weight) = (Vec::<Vec<usize>>::new(), BTreeMap::<_, Vec<_>>::new());
        for (at, choice) in choices.iter().enumerate() {
            let alike: &mut Vec<usize> = by_weight.entry(&choice.weight).or_default();
            let excludes =
                |&other: &usize| self.circuit.excludes(choices[other].taken, choice.taken);
            let admits = |&&group: &&usize| {
                groups[group].len() < NEIGHBOURS && groups[group].iter().all(excludes)
            };
            match alike.iter().rev().take(NEIGHBOURS).find(admits) {
                Some(&group) => groups[group].push(at),
                None => {
                    alike.push(groups.len());
                    groups.push(vec![at]);
                }
            }
        }
        groups
    }

    /// Where each move is made, and where one is.
    fn resolve(
        &mut self,
        choices: &[Choice],
        picked: &[Bit],
        moves: &[Move],
        chosen: Bit,
    ) -> (Vec<Bit>, Bit) {
        let (mut made, mut open) = (vec![Bit::FALSE; moves.len()], Vec::new());
        for (choice, &picked) in choices.iter().zip(picked) {
            match choice.moves.len() {
                1 => made[choice.moves.start] = picked,
                _ => open.extend(choice.moves.clone().map(|at| (at, picked))),
            }
        }
        let weight = |&(at, picked): &(usize, Bit)| {
            Number::new(vec![self.circuit.and(picked, moves[at].enabled)])
        };
        let weights = open.iter().map(weight).collect();
        let (drawn, is_needed, succeeds) = self.pick(weights);
        open.iter().zip(drawn).for_each(|(own, drawn)| made[own.0] = drawn);
        let is_settled = self.circuit.or(!is_needed, succeeds);
        (made, self.circuit.and(chosen, is_settled))
    }

    /// Draws an item in proportion to its weight, by descending a tree of sums. Says where each is
    /// drawn, where the total is above 0, and where the draw succeeds.
    fn pick(&mut self, weights: Vec<Number>) -> (Vec<Bit>, Bit, Bit) {
        let mut levels = vec![weights];
        while let Some(last) = levels.last().filter(|last| last.len() > 1) {
            let sum = |pair: &[Number]| match pair {
                [a, b] => self.sum(a, b),
                _ => pair[0].clone(),
            };
            levels.push(last.chunks(2).map(sum).collect());
        }
        let total = levels.pop().and_then(|mut top| top.pop()).unwrap_or_default();
        let (mut rest, is_positive, succeeds) = self.below(&total);
        let mut here = vec![succeeds];
        for level in levels.iter().rev() {
            // One node of a level is on the path, so one comparison serves them all.
            let lefts = level.iter().step_by(2).map(|left| &left.bits[..]);
            let left = self.selected(lefts.zip(here.iter().copied()));
            let (less, goes_left) = self.difference(&rest, &left);
            let width = digits(level.iter().map(|own| own.greatest).max().unwrap_or(0));
            let bit = |at| self.circuit.choose(goes_left, rest.bit(at), less.bit(at));
            rest = Number::new((0..width).map(bit).collect());
            let child =
                |at: usize| self.circuit.and(here[at / 2], goes_left.negated_if(at % 2 == 1));
            here = (0..level.len()).map(child).collect();
        }
        (here, is_positive, succeeds)
    }

    /// A random number below the total, where the total is above 0, and where the draw succeeds.
    fn below(&mut self, total: &Number) -> (Number, Bit, Bit) {
        let (mut mask, mut is_positive) = (total.bits.clone(), Bit::FALSE);
        for bit in mask.iter_mut().rev() {
            is_positive = self.circuit.or(is_positive, *bit);
            *bit = is_positive;
        }
        let (mut drawn, mut succeeds, width) = (Number::default(), Bit::FALSE, mask.len());
        for attempt in 0..TRIES {
            let first = self.inputs + attempt * width;
            let bit = |at: usize| {
                let random = self.circuit.input(first + at);
                self.circuit.and(random, mask[at])
            };
            let tried = Number::new((0..width).map(bit).collect());
            let bit = |at| self.circuit.choose(succeeds, drawn.bit(at), tried.bit(at));
            drawn = Number::new((0..width).map(bit).collect());
            let fits = self.difference(&tried, total).1;
            succeeds = self.circuit.or(succeeds, fits);
        }
        self.inputs += (TRIES * width).next_multiple_of(64);
        (drawn, is_positive, succeeds)
    }

    /// The state after whichever move is made.
    fn written(&mut self, width: usize, moves: &[Move], made: &[Bit]) -> Vec<Bit> {
        let mut writers = vec![Vec::new(); width];
        for (own, &made) in moves.iter().zip(made) {
            own.writes.iter().for_each(|&(at, value)| writers[at].push((value, made)));
        }
        let bit = |(at, writers): (usize, Vec<(Bit, Bit)>)| {
            let is_written = self.circuit.any(writers.iter().map(|writer| writer.1));
            let old = self.circuit.input(at);
            let (kept, new) = (self.circuit.and(old, !is_written), self.one_of(writers));
            self.circuit.or(kept, new)
        };
        writers.into_iter().enumerate().map(bit).collect()
    }

    /// The cost register after the step.
    fn paid(
        &mut self,
        at: Range<usize>,
        choices: &[Choice],
        picked: &[Bit],
        moved: Bit,
    ) -> Vec<Bit> {
        let before = Number::new(at.clone().map(|at| self.circuit.input(at)).collect());
        let costs = choices.iter().map(|choice| &choice.cost[..]);
        let cost = self.selected(costs.zip(picked.iter().copied())).bits;
        let cost = Number::new(cost.into_iter().map(|bit| self.circuit.and(bit, moved)).collect());
        self.sum(&before, &cost).bits[..at.len()].to_vec()
    }

    /// The number whose condition holds, or 0.
    fn selected<'a>(&mut self, options: impl Iterator<Item = (&'a [Bit], Bit)>) -> Number {
        let mut columns: Vec<Vec<(Bit, Bit)>> = Vec::new();
        for (bits, holds) in options {
            columns.resize(columns.len().max(bits.len()), Vec::new());
            columns.iter_mut().zip(bits).for_each(|(column, &bit)| column.push((bit, holds)));
        }
        Number::new(columns.into_iter().map(|column| self.one_of(column)).collect())
    }

    /// The value whose condition holds, or false.
    fn one_of(&mut self, mut options: Vec<(Bit, Bit)>) -> Bit {
        options.retain(|option| option.0 != Bit::FALSE);
        options.sort_by_key(|option| option.0);
        let term = |same: &[(Bit, Bit)]| {
            let holds = self.circuit.any(same.iter().map(|option| option.1));
            self.circuit.and(same[0].0, holds)
        };
        let terms: Vec<Bit> = options.chunk_by(|a, b| a.0 == b.0).map(term).collect();
        self.circuit.any(terms)
    }

    fn sum(&mut self, a: &Number, b: &Number) -> Number {
        let (greatest, mut carry) = (a.greatest + b.greatest, Bit::FALSE);
        let bit = |at| self.add(a.bit(at), b.bit(at), &mut carry);
        Number { bits: (0..digits(greatest)).map(bit).collect(), greatest }
    }

    /// `a − b`, and where that is negative instead.
    fn difference(&mut self, a: &Number, b: &Number) -> (Number, Bit) {
        let mut carry = Bit::TRUE;
        let bit = |at| self.add(a.bit(at), !b.bit(at), &mut carry);
        (Number::new((0..a.bits.len().max(b.bits.len())).map(bit).collect()), !carry)
    }

    fn add(&mut self, a: Bit, b: Bit, carry: &mut Bit) -> Bit {
        let half = self.circuit.xor(a, b);
        let digit = self.circuit.xor(half, *carry);
        let (made, passed) = (self.circuit.and(a, b), self.circuit.and(half, *carry));
        *carry = self.circuit.or(made, passed);
        digit
    }
}
