//! Hands a circuit to Z3 piece by piece, and reads its choices back.

use std::time::Instant;

use ebrust_kernel::IBig;
use z3::ast::{Bool, Int};
use z3::{Model, Params, SatResult, StatisticsValue};

use super::arithmetic::{quotient, remainder};
use super::{Bit, Circuit, Gate, Num};

/// An incremental solver for one circuit, in the thread's current Z3 context.
pub struct Solver {
    z3: z3::Solver,
    /// Z3's copy of each gate that a constraint has reached.
    copies: Vec<Option<Twin>>,
    /// How deeply each copy nests.
    depths: Vec<usize>,
    unknowns: Vec<Num>,
}

enum Twin {
    Bool(Bool),
    Int(Int),
}

pub enum Answer {
    Satisfied(Assignment),
    /// No choice satisfies the constraints together with these of the assumptions.
    Conflict(Vec<Bit>),
    Unknown,
}

/// The value of every gate, with 0 and 1 for the truth values.
pub struct Assignment(Vec<IBig>);

impl Solver {
    pub fn new(seed: Option<u32>) -> Solver {
        let (z3, mut params) = (z3::Solver::new(), Params::new());
        // The terminal's interrupt is for the program, and Z3 would take it for itself.
        params.set_bool("ctrl_c", false);
        if let Some(seed) = seed {
            const RANDOM_PHASE: u32 = 5;
            params.set_u32("random_seed", seed);
            params.set_u32("phase_selection", RANDOM_PHASE);
        }
        z3.set_params(&params);
        // An open scope makes Z3 go straight to its incremental core, without setting up tactics.
        z3.push();
        Solver { z3, copies: Vec::new(), depths: Vec::new(), unknowns: Vec::new() }
    }

    /// Has Z3 decide every gate, which is faster where nearly all of them matter.
    pub fn decide_all(&mut self) {
        let mut params = Params::new();
        params.set_u32("relevancy", 0);
        self.z3.set_params(&params);
    }

    pub fn require(&mut self, circuit: &Circuit, bit: Bit) {
        let constraint = self.translate(circuit, bit);
        self.z3.assert(constraint);
    }

    /// The integer unknowns that the constraints mention.
    pub fn unknowns(&self) -> &[Num] {
        &self.unknowns
    }

    /// Looks for a choice, and takes the work that it does from `fuel`, in Z3's resource units.
    pub fn check(
        &mut self,
        circuit: &Circuit,
        assumptions: &[Bit],
        fuel: &mut u32,
        deadline: Instant,
    ) -> Answer {
        let left = deadline.saturating_duration_since(Instant::now()).as_millis();
        if *fuel == 0 || left == 0 {
            return Answer::Unknown;
        }
        let literals: Vec<Bool> = assumptions.iter().map(|&a| self.translate(circuit, a)).collect();
        let mut params = Params::new();
        params.set_u32("rlimit", *fuel);
        params.set_u32("timeout", u32::try_from(left + 2).unwrap_or(u32::MAX));
        self.z3.set_params(&params);
        let before = self.work();
        let result = self.z3.check_assumptions(&literals);
        *fuel = fuel.saturating_sub(self.work().wrapping_sub(before));
        match result {
            SatResult::Sat => match self.z3.get_model() {
                Some(model) => Answer::Satisfied(self.read(circuit, &model)),
                None => Answer::Unknown,
            },
            SatResult::Unsat => {
                let core = self.z3.get_unsat_core();
                let blamed = assumptions.iter().zip(&literals).filter(|(_, l)| core.contains(l));
                Answer::Conflict(blamed.map(|(&bit, _)| bit).collect())
            }
            SatResult::Unknown => Answer::Unknown,
        }
    }

    fn work(&self) -> u32 {
        match self.z3.get_statistics().value("rlimit count") {
            Some(StatisticsValue::UInt(count)) => count,
            Some(StatisticsValue::Double(count)) => count as u32,
            None => 0,
        }
    }

    fn translate(&mut self, circuit: &Circuit, bit: Bit) -> Bool {
        self.copies.resize_with(circuit.size(), || None);
        self.depths.resize(circuit.size(), 0);
        let mut stack = vec![bit.gate()];
        while let Some(&gate) = stack.last() {
            let depth = stack.len();
            if self.copies[gate].is_none() {
                let inputs = circuit.gates[gate].0.inputs();
                stack.extend(inputs.iter().filter(|&&input| self.copies[input].is_none()));
                if stack.len() > depth {
                    continue;
                }
                self.depths[gate] = inputs.iter().map(|&i| self.depths[i] + 1).max().unwrap_or(0);
                let copy = self.copy(circuit, gate);
                self.copies[gate] = Some(self.shallow(copy, gate));
            }
            stack.pop();
        }
        self.bool(bit)
    }

    /// Gives a deep formula a name. Z3 flattens what is asserted, outside any of its limits, and
    /// that takes minutes for a long chain of shared conjunctions.
    fn shallow(&mut self, copy: Twin, gate: usize) -> Twin {
        const DEEPEST: usize = 10;
        match copy {
            Twin::Bool(formula) if self.depths[gate] >= DEEPEST => {
                let name = Bool::new_const(format!("b{gate}"));
                self.z3.assert(name.iff(formula));
                self.depths[gate] = 0;
                Twin::Bool(name)
            }
            copy => copy,
        }
    }

    fn copy(&mut self, circuit: &Circuit, number: usize) -> Twin {
        let (gate, bounds) = &circuit.gates[number];
        match gate {
            Gate::True => Twin::Bool(Bool::from_bool(true)),
            Gate::Flag => Twin::Bool(Bool::new_const(format!("b{number}"))),
            Gate::And(bits) => {
                Twin::Bool(Bool::and(&bits.iter().map(|&bit| self.bool(bit)).collect::<Vec<_>>()))
            }
            Gate::Iff(a, b) => Twin::Bool(self.bool(*a).iff(self.bool(*b))),
            Gate::AtMost(a, b) => Twin::Bool(self.int(*a).le(self.int(*b))),
            Gate::Equal(a, b) => Twin::Bool(self.int(*a).eq(self.int(*b))),
            Gate::Constant(value) => Twin::Int(numeral(value)),
            Gate::Unknown => {
                let unknown = Int::new_const(format!("n{number}"));
                bounds.low.into_iter().for_each(|low| self.z3.assert(unknown.ge(low)));
                bounds.high.into_iter().for_each(|high| self.z3.assert(unknown.le(high)));
                self.unknowns.push(Num(number));
                Twin::Int(unknown)
            }
            Gate::Sum(terms) => {
                Twin::Int(Int::add(&terms.iter().map(|&term| self.int(term)).collect::<Vec<_>>()))
            }
            Gate::Product(a, b) => Twin::Int(Int::mul(&[self.int(*a), self.int(*b)])),
            Gate::Quotient(a, b) => {
                // SMT-LIB's division rounds towards zero only if the dividend is not negative.
                let (a, b) = (self.int(*a), self.int(*b));
                let truncated = a.ge(0).ite(&a.div(&b), &a.unary_minus().div(&b).unary_minus());
                Twin::Int(b.eq(0).ite(&Int::from_i64(0), &truncated))
            }
            Gate::Remainder(a, b) => {
                let (a, b) = (self.int(*a), self.int(*b));
                Twin::Int(b.gt(0).ite(&a.modulo(&b), &Int::from_i64(0)))
            }
            Gate::If(test, a, b) => Twin::Int(self.bool(*test).ite(&self.int(*a), &self.int(*b))),
        }
    }

    fn bool(&self, bit: Bit) -> Bool {
        match &self.copies[bit.gate()] {
            Some(Twin::Bool(copy)) if bit.is_negated() => copy.not(),
            Some(Twin::Bool(copy)) => copy.clone(),
            _ => unreachable!("inputs are copied before their gate"),
        }
    }

    fn int(&self, num: Num) -> Int {
        match &self.copies[num.0] {
            Some(Twin::Int(copy)) => copy.clone(),
            _ => unreachable!("inputs are copied before their gate"),
        }
    }

    /// Whatever Z3 was not asked about is false, or as near to zero as it can be.
    fn read(&self, circuit: &Circuit, model: &Model) -> Assignment {
        let mut values = Assignment(Vec::with_capacity(circuit.size()));
        for (number, (gate, bounds)) in circuit.gates.iter().enumerate() {
            let chosen = || self.copies.get(number)?.as_ref()?.chosen(model);
            let value = match gate {
                Gate::True => IBig::ONE,
                Gate::Flag | Gate::Unknown => chosen().unwrap_or_else(|| bounds.smallest().into()),
                Gate::And(bits) => bits.iter().all(|&bit| values.bit(bit)).into(),
                Gate::Iff(a, b) => (values.bit(*a) == values.bit(*b)).into(),
                Gate::AtMost(a, b) => (values.num(*a) <= values.num(*b)).into(),
                Gate::Equal(a, b) => (values.num(*a) == values.num(*b)).into(),
                Gate::Constant(value) => value.clone(),
                Gate::Sum(terms) => terms.iter().map(|&term| values.num(term)).sum(),
                Gate::Product(a, b) => values.num(*a) * values.num(*b),
                Gate::Quotient(a, b) => quotient(values.num(*a), values.num(*b)),
                Gate::Remainder(a, b) => remainder(values.num(*a), values.num(*b)),
                Gate::If(test, a, b) => values.num(if values.bit(*test) { *a } else { *b }).clone(),
            };
            values.0.push(value);
        }
        values
    }
}

impl Twin {
    fn chosen(&self, model: &Model) -> Option<IBig> {
        match self {
            Twin::Bool(flag) => model.get_const_interp(flag)?.as_bool().map(IBig::from),
            Twin::Int(unknown) => {
                let value = model.get_const_interp(unknown)?;
                // Z3 writes a negative numeral as `(- 5)`.
                let parsed = || value.to_string().replace(['(', ')', ' '], "").parse().ok();
                value.as_i64().map(IBig::from).or_else(parsed)
            }
        }
    }
}

impl Assignment {
    pub fn bit(&self, bit: Bit) -> bool {
        (self.0[bit.gate()] == IBig::ONE) != bit.is_negated()
    }

    pub fn num(&self, num: Num) -> &IBig {
        &self.0[num.0]
    }
}

fn numeral(value: &IBig) -> Int {
    match i64::try_from(value) {
        Ok(word) => Int::from_i64(word),
        Err(_) => value.to_string().parse().expect("Z3 reads decimal numerals"),
    }
}
