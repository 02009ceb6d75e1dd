//! A circuit in the binary AIGER format of hardware model checkers.
//!
//! The inputs are the number of a move, which is taken if it is enabled. Latches start at 0, so each
//! holds the difference from the first initial state. A first step may go to any other.

use ebrust_circuit::gates::{Bit, Gate, Move};

use super::net::Net;

pub(super) fn write(mut net: Net) -> Vec<u8> {
    let (circuit, width) = (&mut net.program.circuit, net.program.width);
    let has_others = net.initial.len() > 1;
    let (latches, started) = (width + usize::from(has_others), circuit.input(width));
    let jumps = net.initial[1..]
        .iter()
        .map(|own| (!started, own.iter().map(|&bit| Bit::of(bit)).enumerate().collect()));
    let moves =
        net.program.moves.iter().map(|Move { enabled, writes, .. }| (*enabled, writes.clone()));
    let moves: Vec<(Bit, Vec<(usize, Bit)>)> = moves.chain(jumps).collect();
    let digits = moves.len().next_power_of_two().trailing_zeros() as usize;
    let inputs = Vec::from_iter((0..digits).map(|at| circuit.input(latches + at)));
    let mut flips = vec![Vec::new(); width];
    for (number, (enabled, writes)) in moves.into_iter().enumerate() {
        let chosen =
            circuit.all((0..digits).map(|at| inputs[at].negated_if(number >> at & 1 == 0)));
        let taken = circuit.and(chosen, enabled);
        for (at, new) in writes {
            let differs = circuit.xor(new, net.signals[at]);
            flips[at].push(circuit.and(taken, differs));
        }
    }
    let next = flips.into_iter().enumerate().map(|(at, own)| {
        let flip = circuit.any(own);
        circuit.xor(net.signals[at], flip).negated_if(net.initial[0][at])
    });
    let outputs = Vec::from_iter(next.chain(has_others.then_some(Bit::TRUE)).chain([net.bad]));

    let mut file = File { first: 1 + digits + latches, gates: Vec::new() };
    let mut literals = vec![0; circuit.gates().len()];
    let literal =
        |literals: &[usize], bit: Bit| literals[bit.gate()] ^ usize::from(bit.is_negated());
    for gate in circuit.cone(outputs.iter().copied(), |_| true) {
        literals[gate] = match circuit.gates()[gate] {
            Gate::False => 0,
            Gate::Input(at) if at >= latches => 2 * (1 + at - latches),
            Gate::Input(at) => {
                2 * (1 + digits + at) + usize::from(at < width && net.initial[0][at])
            }
            Gate::And(a, b) => file.and(literal(&literals, a), literal(&literals, b)),
            Gate::Xor(a, b) => {
                let (a, b) = (literal(&literals, a), literal(&literals, b));
                let (both, neither) = (file.and(a, b), file.and(a ^ 1, b ^ 1));
                file.and(both ^ 1, neither ^ 1)
            }
        };
    }
    let count = file.gates.len();
    let mut text = format!("aig {} {digits} {latches} 1 {count}\n", digits + latches + count);
    text.extend(outputs.iter().map(|&own| format!("{}\n", literal(&literals, own))));
    [text.into_bytes(), file.bytes()].concat()
}

struct File {
    /// The variable of the first gate.
    first: usize,
    gates: Vec<[usize; 2]>,
}

impl File {
    fn and(&mut self, a: usize, b: usize) -> usize {
        self.gates.push([a.max(b), a.min(b)]);
        2 * (self.first + self.gates.len() - 1)
    }

    /// Each gate is two differences, in groups of seven bits.
    fn bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (own, &[a, b]) in (self.first..).zip(&self.gates) {
            for mut rest in [2 * own - a, a - b] {
                while rest >= 0x80 {
                    bytes.push(rest as u8 | 0x80);
                    rest >>= 7;
                }
                bytes.push(rest as u8);
            }
        }
        bytes
    }
}
