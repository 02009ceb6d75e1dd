//! Hands a circuit to Z3 piece by piece, here or in a worker, and reads its choices back.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Mutex;
use std::time::Duration;

use ebrust_kernel::{Deadline, IBig};
use serde::{Deserialize, Serialize};

use super::arithmetic::{quotient, remainder};
use super::z3_copy::{Finding, Heuristics, Question, Reply, Z3Copy};
use super::{Bit, Bounds, Circuit, Gate, Num};
use crate::worker::{self, Fault, Launch, Process, Wait, line};

/// Workers that serve circuits, and have none now.
static IDLE: Mutex<Vec<Process>> = Mutex::new(Vec::new());

/// An incremental solver for one circuit.
pub struct Solver {
    heuristics: Heuristics,
    /// The constraints that Z3 has yet to be told.
    required: Vec<Bit>,
    unknowns: Vec<Num>,
    backend: Backend,
}

enum Backend {
    Unused,
    Here(Z3Copy),
    /// With the number of gates that it has been sent.
    Worker(Process, usize),
    Lost(String),
}

/// What a worker is sent for each check.
#[derive(Serialize, Deserialize)]
struct Request<'a> {
    /// Given if this begins a new circuit.
    heuristics: Option<Heuristics>,
    gates: Cow<'a, [(Gate, Bounds)]>,
    question: Question,
    time: Duration,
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
        let (heuristics, backend) = (Heuristics { seed, decides_all: false }, Backend::Unused);
        Solver { heuristics, required: Vec::new(), unknowns: Vec::new(), backend }
    }

    /// Has Z3 decide every gate, which is faster where nearly all of them matter.
    pub fn decide_all(&mut self) {
        self.heuristics.decides_all = true;
    }

    pub fn require(&mut self, bit: Bit) {
        self.required.push(bit);
    }

    /// The integer unknowns that the checks so far have met.
    pub fn unknowns(&self) -> &[Num] {
        &self.unknowns
    }

    /// What has become of the worker, if it answers no more.
    pub fn fault(&self) -> Option<&str> {
        if let Backend::Lost(what) = &self.backend { Some(what) } else { None }
    }

    /// Looks for a choice, and takes the work that it does from `fuel`, in Z3's resource units.
    pub fn check(
        &mut self,
        circuit: &Circuit,
        assumptions: &[Bit],
        fuel: &mut u32,
        deadline: &Deadline,
    ) -> Answer {
        if *fuel == 0 || deadline.passed().is_some() || self.fault().is_some() {
            return Answer::Unknown;
        }
        let required = std::mem::take(&mut self.required);
        let question = Question { required, assumptions: assumptions.to_vec(), fuel: *fuel };
        let reply = match self.ask(circuit, question, deadline) {
            Ok(reply) => reply,
            Err(fault) => {
                self.backend = Backend::Lost(format!("the solver {fault}"));
                return Answer::Unknown;
            }
        };
        *fuel = fuel.saturating_sub(reply.work);
        self.unknowns.extend(reply.unknowns);
        match reply.finding {
            Finding::Satisfied(chosen) => Answer::Satisfied(Assignment::new(circuit, chosen)),
            Finding::Conflict(blamed) => Answer::Conflict(blamed),
            Finding::Unknown => Answer::Unknown,
        }
    }

    fn ask(
        &mut self,
        circuit: &Circuit,
        question: Question,
        deadline: &Deadline,
    ) -> Result<Reply, Fault> {
        let has_passed = &|| deadline.passed().is_some();
        let wait = Wait::new(Duration::MAX, has_passed);
        if let Backend::Unused = self.backend {
            self.backend = match worker::isolation() {
                None => Backend::Here(Z3Copy::new(self.heuristics)),
                Some(launch) => {
                    let idle = IDLE.lock().ok().and_then(|mut idle| idle.pop());
                    Backend::Worker(idle.map_or_else(|| start(launch, wait), Ok)?, 0)
                }
            };
        }
        match &mut self.backend {
            Backend::Here(copy) => Ok(copy.answer(&circuit.gates, &question, deadline)),
            Backend::Worker(process, sent) => {
                let heuristics = (*sent == 0).then_some(self.heuristics);
                let gates = circuit.gates[std::mem::replace(sent, circuit.size())..].into();
                process.ask(&Request { heuristics, gates, question, time: deadline.left() }, wait)
            }
            Backend::Unused | Backend::Lost(_) => unreachable!("`check` asks no lost solver"),
        }
    }
}

fn start(launch: &Launch, wait: Wait) -> Result<Process, Fault> {
    let mut process = Process::start(launch, wait)?;
    process.send(&worker::CIRCUITS, wait)?;
    Ok(process)
}

impl Drop for Solver {
    fn drop(&mut self) {
        if let Backend::Worker(process, _) = std::mem::replace(&mut self.backend, Backend::Unused)
            && let Ok(mut idle) = IDLE.lock()
        {
            idle.push(process);
        }
    }
}

/// Keeps the answers of the solvers in `work` independent of what this thread solved before.
pub fn in_fresh_context<T: Send + Sync>(work: impl FnOnce() -> T + Send + Sync) -> T {
    match worker::isolation() {
        Some(_) => work(),
        None => z3::with_z3_config(&z3::Config::new(), work),
    }
}

/// The worker's end: it answers for one circuit after another, each in a context of its own.
pub fn serve_circuits(
    requests: impl Iterator<Item = io::Result<String>> + Send + Sync,
    mut replies: impl Write + Send + Sync,
) -> io::Result<()> {
    let read = |text: io::Result<String>| io::Result::Ok(serde_json::from_str::<Request>(&text?)?);
    let mut requests = requests.map(read);
    let mut next = requests.next();
    while let Some(first) = next.take() {
        in_fresh_context(|| -> io::Result<()> {
            let mut request = first?;
            let heuristics = request.heuristics.ok_or(io::ErrorKind::InvalidData)?;
            let (mut copy, mut gates) = (Z3Copy::new(heuristics), Vec::new());
            loop {
                gates.extend(request.gates.into_owned());
                let deadline = Deadline::default().within(request.time);
                replies.write_all(&line(&copy.answer(&gates, &request.question, &deadline))?)?;
                match requests.next() {
                    Some(Ok(more)) if more.heuristics.is_none() => request = more,
                    other => break next = other,
                }
            }
            Ok(())
        })?;
    }
    Ok(())
}

impl Assignment {
    /// Whatever Z3 was not asked about is false, or as near to zero as it can be.
    fn new(circuit: &Circuit, chosen: Vec<(usize, IBig)>) -> Assignment {
        let mut chosen = chosen.into_iter().peekable();
        let mut values = Assignment(Vec::with_capacity(circuit.size()));
        for (number, (gate, bounds)) in circuit.gates.iter().enumerate() {
            let own = chosen.next_if(|(own, _)| *own == number).map(|(_, value)| value);
            let value = match gate {
                Gate::True => IBig::ONE,
                Gate::Flag | Gate::Unknown => own.unwrap_or_else(|| bounds.smallest().into()),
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

    pub fn bit(&self, bit: Bit) -> bool {
        (self.0[bit.gate()] == IBig::ONE) != bit.is_negated()
    }

    pub fn num(&self, num: Num) -> &IBig {
        &self.0[num.0]
    }
}
