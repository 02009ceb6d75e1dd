//! What is put to CaDiCaL: the search's hard questions, and the check of its invariant.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use cadical::{Callbacks, Solver};
use ebrust_circuit::gates::{Bit, Gate, Move};
use ebrust_machine::Limits;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lemmas::Lemmas;
use super::local::ways;
use super::net::{Literal, Net};

const TRUE: i32 = 1;
const WRONG: &str = "the check of the invariant has failed, which is a bug in ebrust";

/// An invariant, as the cubes that it excludes.
pub(super) struct Proof {
    pub cubes: Vec<Vec<Literal>>,
    /// For each move, and last for the bad states, the cubes that its check is likely to need.
    pub premises: Vec<Vec<u32>>,
}

struct Watch<'a>(&'a Limits);

impl Callbacks for Watch<'_> {
    fn terminate(&mut self) -> bool {
        self.0.interruption().is_some()
    }
}

/// Gates as clauses, over a state and the one after a move.
struct Encoder<'a> {
    net: &'a Net,
    limits: &'a Limits,
    solver: Solver<Watch<'a>>,
    variables: i32,
    /// By gate: before the move, and after it.
    known: [FxHashMap<usize, i32>; 2],
    shared: FxHashMap<(i32, i32, bool), i32>,
}

impl<'a> Encoder<'a> {
    fn new(net: &'a Net, limits: &'a Limits) -> Encoder<'a> {
        let mut solver = Solver::new();
        solver.set_callbacks(Some(Watch(limits)));
        solver.add_clause([TRUE]);
        Encoder {
            net,
            limits,
            solver,
            variables: TRUE,
            known: Default::default(),
            shared: FxHashMap::default(),
        }
    }

    fn fresh(&mut self) -> i32 {
        self.variables += 1;
        self.variables
    }

    fn take(&mut self, step: &Move) {
        for &(at, bit) in &step.writes {
            let value = self.encode(bit, false);
            self.known[1].insert(self.net.signals[at].gate(), value);
        }
        let enabled = self.encode(step.enabled, false);
        self.solver.add_clause([enabled]);
    }

    fn encode(&mut self, bit: Bit, is_after: bool) -> i32 {
        let (side, circuit) = (usize::from(is_after), &self.net.program.circuit);
        let sign = |bit: Bit| if bit.is_negated() { -1 } else { 1 };
        if let Some(known) = self.known[side].get(&bit.gate()) {
            return sign(bit) * known;
        }
        for gate in circuit.cone([bit], |own| !self.known[side].contains_key(&own)) {
            let value = match circuit.gates()[gate] {
                Gate::False => -TRUE,
                Gate::Input(at) if is_after => self.encode(self.net.signals[at], false),
                Gate::Input(_) => self.fresh(),
                own @ (Gate::And(a, b) | Gate::Xor(a, b)) => {
                    let [a, b] = [a, b].map(|bit| sign(bit) * self.known[side][&bit.gate()]);
                    self.gate(a, b, matches!(own, Gate::Xor(..)))
                }
            };
            self.known[side].insert(gate, value);
        }
        sign(bit) * self.known[side][&bit.gate()]
    }

    fn gate(&mut self, a: i32, b: i32, is_xor: bool) -> i32 {
        match (a, b) {
            _ if is_xor => {}
            (TRUE, other) | (other, TRUE) => return other,
            _ if a == -TRUE || b == -TRUE => return -TRUE,
            _ => {}
        }
        if let Some(&known) = self.shared.get(&(a, b, is_xor)) {
            return known;
        }
        let own = self.fresh();
        let clauses: &[&[i32]] = match is_xor {
            true => &[&[-own, a, b], &[-own, -a, -b], &[own, -a, b], &[own, a, -b]],
            false => &[&[-own, a], &[-own, b], &[own, -a, -b]],
        };
        clauses.iter().for_each(|clause| self.solver.add_clause(clause.iter().copied()));
        self.shared.insert((a, b, is_xor), own);
        own
    }

    fn cube(&mut self, cube: &[Literal], is_after: bool) -> Vec<i32> {
        cube.iter().map(|&own| self.encode(self.net.bit(own), is_after)).collect()
    }

    /// That the state before is outside the cube, wherever `condition` is true.
    fn exclude(&mut self, cube: &[Literal], condition: i32) {
        let literals = self.cube(cube, false);
        self.solver.add_clause(literals.into_iter().chain([condition]).map(|own| -own));
    }

    fn is_possible(&mut self, assumptions: impl IntoIterator<Item = i32>) -> Result<bool, String> {
        let answer = self.solver.solve_with(assumptions);
        answer.ok_or_else(|| {
            self.limits.interruption().unwrap_or("the SAT solver has given up").into()
        })
    }
}

/// As [`solve`](super::local::solve), with `None` for impossible.
pub(super) fn solve(
    net: &Net,
    lemmas: &mut Lemmas,
    bits: &[Bit],
    limits: &Limits,
) -> Result<Option<Vec<Literal>>, String> {
    let (mut encoder, mut switches) = (Encoder::new(net, limits), Vec::new());
    for (number, cube) in
        (0..).zip(&lemmas.cubes).skip(lemmas.definitions).filter(|own| !own.1.is_empty())
    {
        let switch = encoder.fresh();
        encoder.exclude(cube, switch);
        switches.push((number, switch));
    }
    for &bit in bits {
        let own = encoder.encode(bit, false);
        encoder.solver.add_clause([own]);
    }
    if !encoder.is_possible(switches.iter().map(|own| own.1))? {
        lemmas.used = switches
            .into_iter()
            .filter(|own| encoder.solver.failed(own.1))
            .map(|own| own.0)
            .collect();
        return Ok(None);
    }
    let input = |at: usize| {
        let variable = encoder.known[0].get(&net.signals[at].gate());
        variable.is_some_and(|&own| {
            own <= encoder.solver.max_variable() && encoder.solver.value(own) == Some(true)
        })
    };
    let values = net.values(bits.iter().copied().chain([Bit::TRUE]), input);
    let (mut pending, mut seen, mut cube) =
        (bits.to_vec(), FxHashSet::from_iter([Bit::TRUE]), Vec::new());
    while let Some(bit) = pending.pop() {
        match (net.literal(bit), net.gate(bit)) {
            _ if !seen.insert(bit) => {}
            (Some(literal), _) => cube.push(literal),
            (_, Gate::And(a, b)) if !bit.is_negated() => pending.extend([a, b]),
            _ => {
                let way =
                    ways(net, bit).into_iter().find(|own| own.iter().all(|&bit| values.of(bit)));
                pending.extend(way.ok_or("the SAT solver's answer is wrong")?);
            }
        }
    }
    Ok(Some(cube))
}

/// Checks that the cubes have no initial state, that no move leads into one from outside them all,
/// and that they cover the bad states. It takes from the search nothing but which cubes to assume.
pub(super) fn certify(net: &Net, proof: &Proof, limits: &Limits) -> Result<(), String> {
    for state in &net.initial {
        let values = net.values(net.signals.iter().copied(), |at| state[at]);
        let is_in = |cube: &Vec<Literal>| cube.iter().all(|&own| values.of(net.bit(own)));
        (!proof.cubes.iter().any(is_in)).then_some(()).ok_or(WRONG)?;
    }
    let mut mentions = vec![Vec::new(); net.signals.len()];
    for (number, cube) in proof.cubes.iter().enumerate() {
        cube.iter().for_each(|&own| mentions[own as usize / 2].push(number));
    }
    let next = AtomicUsize::new(0);
    let work = || loop {
        let at = next.fetch_add(1, Ordering::Relaxed);
        if at > net.program.moves.len() {
            return Ok(());
        }
        limits.interruption().map_or(Ok(()), Err)?;
        let mut encoder = Encoder::new(net, limits);
        proof.premises[at]
            .iter()
            .for_each(|&own| encoder.exclude(&proof.cubes[own as usize], TRUE));
        let faults = match net.program.moves.get(at) {
            Some(step) => entered(&mut encoder, step, proof, &mentions),
            None => vec![encoder.encode(net.bad, false)],
        };
        encoder.solver.add_clause(faults.into_iter().chain([-TRUE]));
        if encoder.is_possible([])? {
            return Err(String::from(WRONG));
        }
    };
    thread::scope(|scope| {
        let others = Vec::from_iter((1..limits.jobs).map(|_| scope.spawn(work)));
        let own = work();
        others
            .into_iter()
            .map(|own| own.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .fold(own, Result::and)
    })
}

/// For each cube that the move may touch, a variable that implies that it leads into that cube.
fn entered(encoder: &mut Encoder, step: &Move, proof: &Proof, mentions: &[Vec<usize>]) -> Vec<i32> {
    encoder.take(step);
    let signals =
        FxHashSet::from_iter(step.writes.iter().flat_map(|own| &encoder.net.readers[own.0]));
    let touched =
        FxHashSet::from_iter(signals.into_iter().flat_map(|&own| &mentions[own as usize]));
    let mut faults = Vec::new();
    for cube in touched.into_iter().map(|&own| &proof.cubes[own]) {
        let after = encoder.cube(cube, true);
        if !after.contains(&-TRUE) {
            encoder.exclude(cube, TRUE);
            let fault = encoder.fresh();
            after.into_iter().for_each(|own| encoder.solver.add_clause([-fault, own]));
            faults.push(fault);
        }
    }
    faults
}
