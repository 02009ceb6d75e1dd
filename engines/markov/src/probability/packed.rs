//! The matrix from the circuit. The evaluator takes the states that the circuit finds suspect.

use ebrust_circuit::gates::Bit;
use ebrust_circuit::lower::{Layout, Weighted};
use ebrust_circuit::packed::expander::{Expander, Expansion};
use ebrust_circuit::packed::lanes::Lanes;
use ebrust_circuit::packed::numbering::Numbering;
use ebrust_circuit::packed::widening::{Attempt, Failure, widening};
use ebrust_machine::scc::Node;

use super::Question;
use super::explore::{Explored, Search, Task, successors};
use super::matrix::{Absorbing, EdgeWeight, Matrix};
use crate::Halt;

/// The outer error says why the evaluator must be used.
pub(super) fn explore(task: &Task) -> Result<Result<Explored, Halt>, String> {
    widening(task.chain.instance(), &task.start, |layout| {
        let mut weighted = task.chain.lowered(layout)?;
        let weights = WeightReader::new(&mut weighted, task.question == Question::Cost);
        let expander = Expander::new(&weighted.program, task.limits);
        let attempt = match expander.words() {
            1 => attempt::<1>,
            2 => attempt::<2>,
            3 => attempt::<3>,
            _ => attempt::<0>,
        };
        Ok(Attempt::of(attempt(task, layout, expander, weights), Halt::Undecided))
    })
}

fn attempt<const WORDS: usize>(
    task: &Task,
    layout: &Layout,
    mut expander: Expander,
    mut weights: WeightReader,
) -> Result<Explored, Failure<Halt>> {
    let (mut search, mut states) = (Search::new(task), Numbering::new(expander.words())?);
    states.encode(layout, &task.start)?;
    let mut targets = Vec::new();
    while let Some(next) = search.next(states.count(), states.bytes()) {
        let expansion = expander.expand(&states, next, true);
        let Expansion { origins, findings, observed, transitions, .. } = expansion;
        let is_at_horizon = search.is_at_horizon();
        for lane in 0..origins.len() {
            let has = |lanes: Lanes| lanes >> lane & 1 == 1;
            if has(findings.suspect) {
                let state = |node: Node| layout.decode(states.states(node as usize, 1));
                if let Some(branches) = search.evaluate(state).map_err(Failure::Halted)? {
                    search.follow(&branches, &states.encode(layout, successors(&branches))?);
                }
            } else if has(observed[0]) {
                search.matrix.end(Absorbing::Reached);
            } else if has(findings.cut_off & !observed[1]) {
                search.stop_at_bound();
            } else if expansion.in_lane(lane).next().is_none() {
                search.matrix.end(Absorbing::Lost);
            } else if is_at_horizon {
                search.stop_at_horizon();
            } else {
                targets.clear();
                for at in expansion.in_lane(lane) {
                    targets.push(expansion.target::<WORDS>(at, &mut states)?);
                }
                let moves = expansion.in_lane(lane).map(|at| transitions[at].by as usize);
                let distribution = weights.distribution(
                    targets.len(),
                    moves,
                    |at| has(observed[at]),
                    &mut search.matrix,
                );
                search.matrix.push(&targets, distribution);
            }
        }
    }
    Ok(search.finish())
}

/// Reads weights and costs off the circuit.
struct WeightReader {
    /// The choice that each move belongs to.
    owners: Vec<usize>,
    /// The weight and the cost of each choice.
    amounts: Vec<[Amount; 2]>,
    /// If all moves are alike: the distribution for each number of them that has been met.
    uniform: Option<Vec<Option<u32>>>,
    odds: Vec<EdgeWeight>,
}

#[derive(PartialEq)]
struct Amount {
    constant: u64,
    /// The place of each other binary digit, and where it is among the observed bits.
    digits: Vec<(usize, usize)>,
}

impl WeightReader {
    /// Has the program observe the digits that depend on the state.
    fn new(weighted: &mut Weighted, with_costs: bool) -> WeightReader {
        let Weighted { program, choices } = weighted;
        let (mut owners, mut amounts) = (vec![0; program.moves.len()], Vec::new());
        for (at, choice) in choices.iter().enumerate() {
            owners[choice.moves.clone()].fill(at);
            let cost = if with_costs { &choice.cost[..] } else { &[] };
            amounts
                .push([&choice.weight, cost].map(|bits| Amount::new(bits, &mut program.observed)));
        }
        let is_uniform = choices.len() == owners.len()
            && amounts.iter().flatten().all(|amount| amount.digits.is_empty())
            && amounts.iter().all(|own| *own == amounts[0]);
        let uniform = is_uniform.then(|| vec![None; owners.len() + 1]);
        WeightReader { owners, amounts, uniform, odds: Vec::new() }
    }

    /// The distribution of a state with `count` moves, in ascending order, and these observed bits.
    #[inline(always)]
    fn distribution(
        &mut self,
        count: usize,
        moves: impl Iterator<Item = usize>,
        observed: impl Fn(usize) -> bool,
        matrix: &mut Matrix,
    ) -> u32 {
        if let Some(distribution) =
            self.uniform.as_ref().and_then(|distributions| distributions[count])
        {
            return distribution;
        }
        self.odds.clear();
        let mut owners = moves.map(|own| self.owners[own]).peekable();
        while let Some(owner) = owners.next() {
            let among = 1 + std::iter::from_fn(|| owners.next_if_eq(&owner)).count();
            let [weight, cost] = self.amounts[owner].each_ref().map(|own| own.read(&observed));
            self.odds.extend(std::iter::repeat_n(
                EdgeWeight { weight, among: among as u64, cost },
                among,
            ));
        }
        let distribution = matrix.number(&self.odds);
        if let Some(distributions) = &mut self.uniform {
            distributions[count] = Some(distribution);
        }
        distribution
    }
}

impl Amount {
    fn new(bits: &[Bit], observed: &mut Vec<Bit>) -> Amount {
        let mut amount = Amount { constant: 0, digits: Vec::new() };
        for (place, &bit) in bits.iter().enumerate() {
            if bit == Bit::TRUE {
                amount.constant |= 1 << place;
            } else if bit != Bit::FALSE {
                amount.digits.push((place, observed.len()));
                observed.push(bit);
            }
        }
        amount
    }

    fn read(&self, observed: impl Fn(usize) -> bool) -> u64 {
        let digits = self.digits.iter().map(|&(place, at)| u64::from(observed(at)) << place);
        digits.fold(self.constant, |amount, digit| amount | digit)
    }
}
