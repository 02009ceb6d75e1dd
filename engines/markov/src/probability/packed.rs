//! The matrix from the circuit. The evaluator takes the states that the circuit finds suspect.

use ebrust_circuit::gates::Bit;
use ebrust_circuit::lower::{Layout, Weighted};
use ebrust_circuit::packed::lanes::{BATCH, Lanes};
use ebrust_circuit::packed::memory::Exhausted;
use ebrust_circuit::packed::stepper::{BATCHES_TO_INTERPRET, Stepper, fixed};
use ebrust_circuit::packed::widening::{Attempt, widening};
use ebrust_machine::State;
use ebrust_machine::scc::Node;

use super::Question;
use super::explore::{Explored, Search, Task, successors};
use super::matrix::{Ending, Matrix, Odds};
use super::store::Store;
use crate::Halt;

/// Why an attempt with one layout has no matrix.
enum Failure {
    Outgrown(Vec<State>),
    Halted(Halt),
}

/// The outer error says why the evaluator must be used.
pub(super) fn explore(task: &Task) -> Result<Result<Explored, Halt>, String> {
    widening(task.chain.instance(), &task.start, |layout| {
        let mut weighted = task.chain.lowered(layout)?;
        let scales = Scales::new(&mut weighted, task.question == Question::Cost);
        let stepper = Stepper::new(&weighted.program, None);
        let attempt = match stepper.words {
            1 => attempt::<1>,
            2 => attempt::<2>,
            3 => attempt::<3>,
            _ => attempt::<0>,
        };
        Ok(match attempt(task, layout, stepper, scales) {
            Ok(explored) => Attempt::Answered(Ok(explored)),
            Err(Failure::Halted(halt)) => Attempt::Answered(Err(halt)),
            Err(Failure::Outgrown(misfits)) => Attempt::Outgrown(misfits),
        })
    })
}

fn attempt<const WORDS: usize>(
    task: &Task,
    layout: &Layout,
    mut stepper: Stepper,
    mut scales: Scales,
) -> Result<Explored, Failure> {
    let words = fixed::<WORDS>(stepper.words);
    let (mut search, mut store) = (Search::new(task), Store::new(words)?);
    pack(task.start.iter(), layout, &mut store)?;
    let (mut batch, mut states, mut observed) = (stepper.batch(), Vec::new(), Vec::new());
    // For each lane, a word with a move and the hash of its successor, then that successor.
    let (mut lanes, mut targets) = (vec![Vec::<u64>::new(); BATCH], Vec::new());
    for round in 0.. {
        let Some(next) = search.next(store.len(), store.bytes()) else { break };
        if round == BATCHES_TO_INTERPRET {
            // The interpreter goes on if this fails.
            let _ = stepper.compile(&|| task.limits.interruption().is_some());
        }
        let lanes = &mut lanes[..next.len().min(BATCH)];
        store.states(next.start, lanes.len()).clone_into(&mut states);
        lanes.iter_mut().for_each(Vec::clear);
        let found = stepper.transitions(&states, 0, &mut batch, |lane, own, successor| {
            let successor = &successor[..fixed::<WORDS>(words)];
            lanes[lane].push((own as u64) << 32 | u64::from(store.announce(successor)));
            lanes[lane].extend_from_slice(successor);
        });
        observed.clear();
        observed.extend(stepper.observed(&batch));
        let is_at_horizon = search.is_at_horizon();
        for (lane, edges) in lanes.iter().enumerate() {
            let has = |lanes: Lanes| lanes >> lane & 1 == 1;
            if has(found.suspect) {
                evaluate(&mut search, layout, &mut store)?;
            } else if has(observed[0]) {
                search.matrix.end(Ending::Reached);
            } else if has(found.cut_off & !observed[1]) {
                search.stop_at_bound();
            } else if edges.is_empty() {
                search.matrix.end(Ending::Lost);
            } else if is_at_horizon {
                search.stop_at_horizon();
            } else {
                let edges = edges.chunks_exact(words + 1);
                store.reserve(edges.len())?;
                targets.clear();
                let number = |edge: &[u64]| store.number::<WORDS>(&edge[1..], edge[0] as u32);
                targets.extend(edges.clone().map(number));
                let moves = edges.map(|edge| (edge[0] >> 32) as usize);
                let law = scales.law(moves, |at| has(observed[at]), &mut search.matrix);
                search.matrix.push(&targets, law);
            }
        }
    }
    Ok(search.finish())
}

fn evaluate(search: &mut Search, layout: &Layout, store: &mut Store) -> Result<(), Failure> {
    let state = |node: Node| layout.decode(store.states(node as usize, 1));
    if let Some(branches) = search.evaluate(state).map_err(Failure::Halted)? {
        search.follow(&branches, &pack(successors(&branches), layout, store)?);
    }
    Ok(())
}

/// The numbers of these states.
fn pack<'a>(
    states: impl Iterator<Item = &'a State>,
    layout: &Layout,
    store: &mut Store,
) -> Result<Vec<Node>, Failure> {
    let (mut numbers, mut misfits) = (Vec::new(), Vec::new());
    for state in states {
        let Some(words) = layout.encode(state) else {
            misfits.push(state.clone());
            continue;
        };
        store.reserve(1)?;
        let hash = store.announce(&words);
        numbers.push(store.number::<0>(&words, hash));
    }
    if misfits.is_empty() { Ok(numbers) } else { Err(Failure::Outgrown(misfits)) }
}

impl From<Exhausted> for Failure {
    fn from(_: Exhausted) -> Failure {
        Failure::Halted(Halt::Undecided("the system has no more memory".into()))
    }
}

/// Reads weights and costs off the circuit.
struct Scales {
    /// The choice that each move belongs to.
    owners: Vec<usize>,
    /// The weight and the cost of each choice.
    amounts: Vec<[Amount; 2]>,
    /// If all moves are alike: the law for each number of them that has been met.
    uniform: Option<Vec<Option<u32>>>,
    odds: Vec<Odds>,
}

#[derive(PartialEq)]
struct Amount {
    constant: u64,
    /// The place of each other binary digit, and where it is among the observed bits.
    digits: Vec<(usize, usize)>,
}

impl Scales {
    /// Has the program observe the digits that depend on the state.
    fn new(weighted: &mut Weighted, with_costs: bool) -> Scales {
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
        Scales { owners, amounts, uniform, odds: Vec::new() }
    }

    /// The law of a state with these moves, in ascending order, and these observed bits.
    #[inline(always)]
    fn law(
        &mut self,
        moves: impl ExactSizeIterator<Item = usize>,
        observed: impl Fn(usize) -> bool,
        matrix: &mut Matrix,
    ) -> u32 {
        let count = moves.len();
        if let Some(law) = self.uniform.as_ref().and_then(|laws| laws[count]) {
            return law;
        }
        self.odds.clear();
        let mut owners = moves.map(|own| self.owners[own]).peekable();
        while let Some(owner) = owners.next() {
            let among = 1 + std::iter::from_fn(|| owners.next_if_eq(&owner)).count();
            let [weight, cost] = self.amounts[owner].each_ref().map(|own| own.read(&observed));
            self.odds
                .extend(std::iter::repeat_n(Odds { weight, among: among as u64, cost }, among));
        }
        let law = matrix.number(&self.odds);
        if let Some(laws) = &mut self.uniform {
            laws[count] = Some(law);
        }
        law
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
