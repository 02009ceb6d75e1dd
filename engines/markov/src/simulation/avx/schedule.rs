//! The order in which gates are worked out, and which of them share an instruction.

use ebrust_circuit::gates::{Bit, Circuit, Gate};

/// What the code does next.
#[derive(Clone, Copy)]
pub(super) enum Job {
    Compute(usize),
    Output(usize, Bit),
}

pub(super) struct Schedule {
    pub jobs: Vec<Job>,
    /// For each gate that is computed, the two or three gates that it is a function of.
    pub leaves: Vec<Vec<usize>>,
}

fn operands(gate: Gate) -> Vec<usize> {
    match gate {
        Gate::And(a, b) | Gate::Xor(a, b) => vec![a.gate(), b.gate()],
        Gate::False | Gate::Input(_) => Vec::new(),
    }
}

impl Schedule {
    /// Depth first, so that most values are used as soon as they are made. A gate that has one
    /// reader is a part of that, if they have no more than `inputs` inputs together.
    pub fn new(circuit: &Circuit, outputs: &[Bit], inputs: usize) -> Schedule {
        let gates = circuit.gates();
        let mut readers = vec![0_u32; gates.len()];
        outputs.iter().for_each(|bit| readers[bit.gate()] += 2);
        for at in (0..gates.len()).rev() {
            if readers[at] > 0 {
                operands(gates[at]).into_iter().for_each(|operand| readers[operand] += 1);
            }
        }
        let (mut jobs, mut leaves) = (Vec::new(), vec![Vec::new(); gates.len()]);
        // The flags come last among the outputs, and most of the others depend on them.
        for (at, &output) in outputs.iter().enumerate().rev() {
            let mut pending = vec![(output.gate(), false)];
            while let Some((gate, is_ready)) = pending.pop() {
                if is_ready {
                    jobs.push(Job::Compute(gate));
                } else if leaves[gate].is_empty() && !operands(gates[gate]).is_empty() {
                    leaves[gate] = cut(gates, &readers, gate, inputs);
                    pending.push((gate, true));
                    pending.extend(leaves[gate].iter().map(|&leaf| (leaf, false)));
                }
            }
            jobs.push(Job::Output(at, output));
        }
        Schedule { jobs, leaves }
    }
}

fn cut(gates: &[Gate], readers: &[u32], gate: usize, inputs: usize) -> Vec<usize> {
    let mut leaves = operands(gates[gate]);
    loop {
        let opened = |at: usize| {
            let own = operands(gates[leaves[at]]);
            let mut wider = leaves.clone();
            (readers[wider.remove(at)] == 1 && !own.is_empty()).then_some(())?;
            let new: Vec<usize> = own.into_iter().filter(|leaf| !wider.contains(leaf)).collect();
            wider.splice(at..at, new);
            (inputs > 2 && wider.len() <= inputs).then_some(wider)
        };
        match (0..leaves.len()).find_map(opened) {
            Some(wider) => leaves = wider,
            None => return leaves,
        }
    }
}
