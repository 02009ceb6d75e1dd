//! Z3's copy of a circuit, which grows as constraints reach its gates.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use ebrust_kernel::{Deadline, IBig};
use serde::{Deserialize, Serialize};
use z3::ast::{Bool, Int};
use z3::{Model, Params, SatResult, StatisticsValue};

use super::{Bit, Bounds, Gate, Num};

type Gates = [(Gate, Bounds)];

/// An incremental solver for one circuit, in the thread's current Z3 context.
pub(super) struct Z3Copy {
    z3: z3::Solver,
    /// Z3's copy of each gate that a constraint has reached.
    copies: Vec<Option<Z3Term>>,
    /// How deeply each copy nests.
    depths: Vec<usize>,
    /// The integer unknowns that were copied since the last reply.
    unknowns: Vec<Num>,
}

/// A gate as a term of Z3.
enum Z3Term {
    Bool(Bool),
    Int(Int),
}

/// How Z3 chooses.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Heuristics {
    pub seed: Option<u32>,
    /// Has Z3 decide every gate, which is faster where nearly all of them matter.
    pub decides_all: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Question {
    /// New constraints, which last.
    pub required: Vec<Bit>,
    pub assumptions: Vec<Bit>,
    /// In Z3's resource units.
    pub fuel: u32,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Reply {
    pub finding: Finding,
    /// The fuel that was used.
    pub work: u32,
    /// The integer unknowns that this question was the first to mention.
    pub unknowns: Vec<Num>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Finding {
    /// Values for the flags and unknowns that Z3 has chosen, in the order of the gates.
    Satisfied(Vec<(usize, IBig)>),
    Conflict(Vec<Bit>),
    Unknown,
}

impl Z3Copy {
    pub fn new(heuristics: Heuristics) -> Z3Copy {
        let (z3, mut params) = (z3::Solver::new(), Params::new());
        // The terminal's interrupt is for the program, and Z3 would take it for itself.
        params.set_bool("ctrl_c", false);
        if let Some(seed) = heuristics.seed {
            const RANDOM_PHASE: u32 = 5;
            params.set_u32("random_seed", seed);
            params.set_u32("phase_selection", RANDOM_PHASE);
        }
        z3.set_params(&params);
        // An open scope makes Z3 go straight to its incremental core, without setting up tactics.
        z3.push();
        if heuristics.decides_all {
            let mut params = Params::new();
            params.set_u32("relevancy", 0);
            z3.set_params(&params);
        }
        Z3Copy { z3, copies: Vec::new(), depths: Vec::new(), unknowns: Vec::new() }
    }

    pub fn answer(&mut self, gates: &Gates, question: &Question, deadline: &Deadline) -> Reply {
        let Question { required, assumptions, fuel } = question;
        for &bit in required {
            let constraint = self.translate(gates, bit);
            self.z3.assert(constraint);
        }
        let literals: Vec<Bool> = assumptions.iter().map(|&a| self.translate(gates, a)).collect();
        let mut params = Params::new();
        params.set_u32("rlimit", *fuel);
        let milliseconds = deadline.left().as_millis() + 2;
        params.set_u32("timeout", u32::try_from(milliseconds).unwrap_or(u32::MAX));
        self.z3.set_params(&params);
        let before = self.work();
        let result = interruptible(deadline, || self.z3.check_assumptions(&literals));
        let work = self.work().wrapping_sub(before);
        let finding = match result {
            SatResult::Sat => match self.z3.get_model() {
                Some(model) => Finding::Satisfied(self.chosen(gates, &model)),
                None => Finding::Unknown,
            },
            SatResult::Unsat => {
                let core = self.z3.get_unsat_core();
                let blamed = assumptions.iter().zip(&literals).filter(|(_, l)| core.contains(l));
                Finding::Conflict(blamed.map(|(&bit, _)| bit).collect())
            }
            SatResult::Unknown => Finding::Unknown,
        };
        Reply { finding, work, unknowns: std::mem::take(&mut self.unknowns) }
    }

    fn chosen(&self, gates: &Gates, model: &Model) -> Vec<(usize, IBig)> {
        let value = |(number, copy): (usize, &Option<Z3Term>)| match gates[number].0 {
            Gate::Flag | Gate::Unknown => Some((number, copy.as_ref()?.chosen(model)?)),
            _ => None,
        };
        self.copies.iter().enumerate().filter_map(value).collect()
    }

    fn work(&self) -> u32 {
        match self.z3.get_statistics().value("rlimit count") {
            Some(StatisticsValue::UInt(count)) => count,
            Some(StatisticsValue::Double(count)) => count as u32,
            None => 0,
        }
    }

    fn translate(&mut self, gates: &Gates, bit: Bit) -> Bool {
        self.copies.resize_with(gates.len(), || None);
        self.depths.resize(gates.len(), 0);
        let mut stack = vec![bit.gate()];
        while let Some(&gate) = stack.last() {
            let depth = stack.len();
            if self.copies[gate].is_none() {
                let inputs = gates[gate].0.inputs();
                stack.extend(inputs.iter().filter(|&&input| self.copies[input].is_none()));
                if stack.len() > depth {
                    continue;
                }
                self.depths[gate] = inputs.iter().map(|&i| self.depths[i] + 1).max().unwrap_or(0);
                let copy = self.copy(gates, gate);
                self.copies[gate] = Some(self.shallow(copy, gate));
            }
            stack.pop();
        }
        self.bool(bit)
    }

    /// Gives a deep formula a name. Z3 flattens what is asserted, outside any of its limits, and
    /// that takes minutes for a long chain of shared conjunctions.
    fn shallow(&mut self, copy: Z3Term, gate: usize) -> Z3Term {
        const DEEPEST: usize = 10;
        match copy {
            Z3Term::Bool(formula) if self.depths[gate] >= DEEPEST => {
                let name = Bool::new_const(format!("b{gate}"));
                self.z3.assert(name.iff(formula));
                self.depths[gate] = 0;
                Z3Term::Bool(name)
            }
            copy => copy,
        }
    }

    fn copy(&mut self, gates: &Gates, number: usize) -> Z3Term {
        let (gate, bounds) = &gates[number];
        match gate {
            Gate::True => Z3Term::Bool(Bool::from_bool(true)),
            Gate::Flag => Z3Term::Bool(Bool::new_const(format!("b{number}"))),
            Gate::And(bits) => {
                Z3Term::Bool(Bool::and(&bits.iter().map(|&bit| self.bool(bit)).collect::<Vec<_>>()))
            }
            Gate::Iff(a, b) => Z3Term::Bool(self.bool(*a).iff(self.bool(*b))),
            Gate::AtMost(a, b) => Z3Term::Bool(self.int(*a).le(self.int(*b))),
            Gate::Equal(a, b) => Z3Term::Bool(self.int(*a).eq(self.int(*b))),
            Gate::Constant(value) => Z3Term::Int(numeral(value)),
            Gate::Unknown => {
                let unknown = Int::new_const(format!("n{number}"));
                bounds.low.into_iter().for_each(|low| self.z3.assert(unknown.ge(low)));
                bounds.high.into_iter().for_each(|high| self.z3.assert(unknown.le(high)));
                self.unknowns.push(Num(number));
                Z3Term::Int(unknown)
            }
            Gate::Sum(terms) => {
                Z3Term::Int(Int::add(&terms.iter().map(|&term| self.int(term)).collect::<Vec<_>>()))
            }
            Gate::Product(a, b) => Z3Term::Int(Int::mul(&[self.int(*a), self.int(*b)])),
            Gate::Quotient(a, b) => {
                // SMT-LIB's division rounds towards zero only if the dividend is not negative.
                let (a, b) = (self.int(*a), self.int(*b));
                let truncated = a.ge(0).ite(&a.div(&b), &a.unary_minus().div(&b).unary_minus());
                Z3Term::Int(b.eq(0).ite(&Int::from_i64(0), &truncated))
            }
            Gate::Remainder(a, b) => {
                let (a, b) = (self.int(*a), self.int(*b));
                Z3Term::Int(b.gt(0).ite(&a.modulo(&b), &Int::from_i64(0)))
            }
            Gate::If(test, a, b) => Z3Term::Int(self.bool(*test).ite(&self.int(*a), &self.int(*b))),
        }
    }

    fn bool(&self, bit: Bit) -> Bool {
        match &self.copies[bit.gate()] {
            Some(Z3Term::Bool(copy)) if bit.is_negated() => copy.not(),
            Some(Z3Term::Bool(copy)) => copy.clone(),
            _ => unreachable!("inputs are copied before their gate"),
        }
    }

    fn int(&self, num: Num) -> Int {
        match &self.copies[num.0] {
            Some(Z3Term::Int(copy)) => copy.clone(),
            _ => unreachable!("inputs are copied before their gate"),
        }
    }
}

impl Z3Term {
    fn chosen(&self, model: &Model) -> Option<IBig> {
        match self {
            Z3Term::Bool(flag) => model.get_const_interp(flag)?.as_bool().map(IBig::from),
            Z3Term::Int(unknown) => {
                let value = model.get_const_interp(unknown)?;
                // Z3 writes a negative numeral as `(- 5)`.
                let parsed = || value.to_string().replace(['(', ')', ' '], "").parse().ok();
                value.as_i64().map(IBig::from).or_else(parsed)
            }
        }
    }
}

fn numeral(value: &IBig) -> Int {
    match i64::try_from(value) {
        Ok(word) => Int::from_i64(word),
        Err(_) => value.to_string().parse().expect("Z3 reads decimal numerals"),
    }
}

/// Runs `solve`, and interrupts this thread's Z3 if the deadline passes before its time.
fn interruptible<T>(deadline: &Deadline, solve: impl FnOnce() -> T) -> T {
    const PAUSE: Duration = Duration::from_millis(20);
    if !deadline.is_interruptible() {
        return solve();
    }
    let context = z3::Context::thread_local();
    let (handle, (running, finished)) = (context.handle(), mpsc::channel::<()>());
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while finished.recv_timeout(PAUSE) == Err(RecvTimeoutError::Timeout) {
                if deadline.passed().is_some() {
                    handle.interrupt();
                }
            }
        });
        let _running = running;
        solve()
    })
}
