//! Cuts a long random run down to the moves that its last, bad state needs.

use std::collections::BTreeSet;

use ebrust_circuit::gates::{Bit, Gate};
use ebrust_machine::Limits;

use super::lanes::{ALL, Machine, Routine, has};
use super::net::Net;

/// The number of an initial state, and moves that can be taken from it in turn.
pub(super) struct Run {
    pub initial: usize,
    pub moves: Vec<usize>,
}

impl Run {
    /// Its states, as far as the first that is bad. After that the circuit may have left the machine.
    pub fn states(&self, net: &Net) -> Vec<Vec<bool>> {
        let (mut machine, bad) = (Machine::new(net), Routine::new(net, &[net.bad]));
        let mut states = vec![net.initial[self.initial].clone()];
        machine.load(&states[0]);
        for &step in &self.moves {
            if machine.holds(&bad) {
                break;
            }
            machine.fire(step, ALL);
            states.push(machine.state().iter().map(|own| has(own, 0)).collect());
        }
        states
    }
}

struct Slicer<'a> {
    net: &'a Net,
    machine: Machine<'a>,
    whole: Run,
    /// For each bit, the times at which the whole run writes it, and what.
    history: Vec<Vec<(usize, bool)>>,
}

pub(super) fn shortened(net: &Net, whole: Run, limits: &Limits) -> Result<Run, String> {
    let (mut machine, mut history) = (Machine::new(net), vec![Vec::new(); net.program.width]);
    machine.load(&net.initial[whole.initial]);
    for (time, &step) in whole.moves.iter().enumerate() {
        machine.fire(step, ALL);
        for &(at, _) in &net.program.moves[step].writes {
            history[at].push((time, has(&machine.state()[at], 0)));
        }
    }
    let values = net.values([net.bad], |at| has(&machine.slots()[at], 0));
    let mut faults = net.program.circuit.conjuncts(!net.bad).into_iter().map(|own| !own);
    let target = faults.find(|&own| values.of(own)).ok_or("a run does not repeat itself")?;
    let (mut slicer, mut kept) = (Slicer { net, machine, whole, history }, BTreeSet::new());
    let goal = Routine::new(net, &[target]);
    loop {
        limits.interruption().map_or(Ok(()), Err)?;
        let end = slicer.whole.moves.len();
        let (time, bit) = match slicer.replay(&kept, end) {
            Some(time) => (time, net.program.moves[slicer.whole.moves[time]].enabled),
            None if slicer.machine.holds(&goal) => break,
            None => (end, target),
        };
        kept.insert(slicer.missing(&kept, time, bit));
    }
    let moves = kept.into_iter().map(|time| slicer.whole.moves[time]).collect();
    Ok(Run { initial: slicer.whole.initial, moves: slicer.pruned(moves, &goal, limits) })
}

impl Slicer<'_> {
    /// Takes the kept moves before `end`, and gives the time of the first that is not enabled.
    fn replay(&mut self, kept: &BTreeSet<usize>, end: usize) -> Option<usize> {
        self.machine.load(&self.net.initial[self.whole.initial]);
        kept.range(..end)
            .copied()
            .find(|&time| !has(&self.machine.fire(self.whole.moves[time], ALL), 0))
    }

    /// The value of a bit of the state in the whole run, before the move at this time.
    fn value(&self, at: usize, time: usize) -> bool {
        let earlier = &self.history[at][..self.history[at].partition_point(|own| own.0 < time)];
        earlier.last().map_or(self.net.initial[self.whole.initial][at], |own| own.1)
    }

    /// A move that has a part in the bit's value at this time, which the machine now has otherwise.
    fn missing(&mut self, kept: &BTreeSet<usize>, mut time: usize, mut bit: Bit) -> usize {
        loop {
            let whole = self.net.values([bit], |at| self.value(at, time));
            let part = self.net.values([bit], |at| has(&self.machine.slots()[at], 0));
            let at = loop {
                bit = match self.net.gate(bit) {
                    Gate::And(a, b) | Gate::Xor(a, b) => {
                        if whole.of(a) != part.of(a) {
                            a
                        } else {
                            b
                        }
                    }
                    Gate::Input(at) => break at,
                    Gate::False => unreachable!("a constant has one value"),
                };
            };
            let (wanted, history) = (self.value(at, time), &self.history[at]);
            let earlier = &history[..history.partition_point(|own| own.0 < time)];
            let last = earlier.iter().rposition(|own| kept.contains(&own.0));
            if let Some((written, _)) = last.map(|own| earlier[own]).filter(|own| own.1 == wanted) {
                // A kept move has written another value than in the whole run.
                let writes = &self.net.program.moves[self.whole.moves[written]].writes;
                (time, bit) =
                    (written, writes.iter().find(|own| own.0 == at).expect("it has written it").1);
                self.replay(kept, time);
                continue;
            }
            // The first move that undoes a kept one is its counterpart, and later ones are others'.
            let mut since =
                earlier[last.map_or(0, |own| own + 1)..].iter().filter(|own| own.1 == wanted);
            let is_undone = wanted == self.net.initial[self.whole.initial][at];
            return if is_undone { since.next() } else { since.next_back() }
                .expect("the value has a cause")
                .0;
        }
    }

    /// Leaves out each move that the goal can do without, with those that it alone enables.
    fn pruned(&mut self, mut moves: Vec<usize>, goal: &Routine, limits: &Limits) -> Vec<usize> {
        loop {
            let (before, mut at) = (moves.len(), 0);
            while at < moves.len() && limits.interruption().is_none() {
                self.machine.load(&self.net.initial[self.whole.initial]);
                let others = moves[..at].iter().chain(&moves[at + 1..]).copied();
                let taken =
                    Vec::from_iter(others.filter(|&step| has(&self.machine.fire(step, ALL), 0)));
                if self.machine.holds(goal) { moves = taken } else { at += 1 }
            }
            if moves.len() == before {
                return moves;
            }
        }
    }
}
