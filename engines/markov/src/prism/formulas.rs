//! Gates as expressions, with a `formula` for each that is shared.
//!
//! PRISM and Storm put a formula's text in the place of its name, so sharing saves them nothing.
//! Every expression therefore knows how large it is once that is done.

use std::fmt;

use ebrust_circuit::gates::{Bit, Circuit, Gate};
use rustc_hash::FxHashMap;

use super::shrink::shrink;

#[derive(Clone)]
pub(super) struct Expression {
    text: String,
    /// The operators and operands of its expansion.
    pub size: u64,
    /// How deeply they nest.
    pub depth: usize,
}

pub(super) struct Formulas {
    /// What is written in the place of a gate.
    smaller: FxHashMap<usize, Bit>,
    gates: FxHashMap<usize, Expression>,
    /// Each formula comes after those that it uses.
    pub definitions: String,
}

impl Formulas {
    /// `inputs` names the bits of a state. Only `outputs` may be asked for.
    pub fn new(circuit: &mut Circuit, inputs: &[String], outputs: &[Bit]) -> Formulas {
        let smaller = shrink(circuit, outputs);
        let outputs: Vec<Bit> = outputs.iter().map(|bit| smaller[&bit.gate()]).collect();
        let cone = circuit.cone(outputs.iter().copied(), |_| true);
        let mut uses = vec![0; circuit.gates().len()];
        outputs.iter().for_each(|bit| uses[bit.gate()] += 1);
        for &gate in &cone {
            if let Gate::And(a, b) | Gate::Xor(a, b) = circuit.gates()[gate] {
                uses[a.gate()] += 1;
                uses[b.gate()] += 1;
            }
        }
        let mut this =
            Formulas { smaller, gates: FxHashMap::default(), definitions: String::new() };
        for gate in cone {
            let expression = match circuit.gates()[gate] {
                Gate::False => continue,
                Gate::Input(at) => Expression::atom(&inputs[at]),
                Gate::And(a, b) => {
                    this.gate(gate, this.wire(a).with("&", &this.wire(b)), uses[gate])
                }
                Gate::Xor(a, b) => {
                    this.gate(gate, this.wire(a).with("!=", &this.wire(b)), uses[gate])
                }
            };
            this.gates.insert(gate, expression);
        }
        this
    }

    fn gate(&mut self, gate: usize, body: Expression, uses: usize) -> Expression {
        /// Lines stay readable, and a long chain of gates is not copied over and over.
        const LONGEST_INLINE: usize = 200;
        let is_named = uses > 1 || body.text.len() > LONGEST_INLINE;
        if is_named { self.define(&format!("g{gate}"), body) } else { body }
    }

    pub fn define(&mut self, name: &str, body: Expression) -> Expression {
        self.definitions += &format!("formula {name} = {body};\n");
        Expression { text: name.into(), ..body }
    }

    pub fn bit(&self, bit: Bit) -> Expression {
        self.wire(self.smaller[&bit.gate()].negated_if(bit.is_negated()))
    }

    fn wire(&self, bit: Bit) -> Expression {
        if bit.is_constant() {
            return Expression::atom(bit == Bit::TRUE);
        }
        let plain = self.gates[&bit.gate()].clone();
        if bit.is_negated() { Expression::over(format!("!{plain}"), &[&plain]) } else { plain }
    }

    /// The value of some bits, from the lowest up.
    pub fn number(&self, bits: &[Bit]) -> Expression {
        let digits = || bits.iter().enumerate().map(|(at, &bit)| (1u64 << at, bit));
        let fixed: u64 = digits().filter(|digit| digit.1 == Bit::TRUE).map(|digit| digit.0).sum();
        let varying = digits().filter(|digit| !digit.1.is_constant());
        let mut terms: Vec<Expression> =
            varying.map(|(value, bit)| Expression::real(value).only_if(&self.bit(bit))).collect();
        terms.extend((fixed > 0).then(|| Expression::real(fixed)));
        Expression::sum(&terms)
    }
}

impl Expression {
    pub fn atom(text: impl ToString) -> Expression {
        Expression { text: text.to_string(), size: 1, depth: 1 }
    }

    /// With a decimal point, since PRISM's integers have 32 bits.
    pub fn real(number: u64) -> Expression {
        Expression::atom(format!("{number}.0"))
    }

    pub fn with(&self, operator: &str, right: &Expression) -> Expression {
        Expression::over(format!("({self} {operator} {right})"), &[self, right])
    }

    /// 0 where the condition is false.
    pub fn only_if(&self, condition: &Expression) -> Expression {
        Expression::over(format!("({condition} ? {self} : 0.0)"), &[condition, self])
    }

    pub fn at_least_1(&self) -> Expression {
        Expression::over(format!("max({self}, 1.0)"), &[self])
    }

    /// Balanced, since the checkers recurse over expressions.
    pub fn sum(terms: &[Expression]) -> Expression {
        match terms {
            [] => Expression::real(0),
            [only] => only.clone(),
            _ => {
                let (left, right) = terms.split_at(terms.len() / 2);
                Expression::sum(left).with("+", &Expression::sum(right))
            }
        }
    }

    fn over(text: String, operands: &[&Expression]) -> Expression {
        let size = operands.iter().fold(1u64, |size, own| size.saturating_add(own.size));
        let depth = 1 + operands.iter().map(|own| own.depth).max().unwrap_or(0);
        Expression { text, size, depth }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
