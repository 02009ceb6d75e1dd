//! Breadth-first search on the interpreter. It can be paused, and gives the reference's answers.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{Interpreter, States, Word};
use crate::scc::Node;
use crate::step::{self, Coverage, Problem};
use crate::{Answer, Instance, Limits, Progress, Start, State, Verdict, Violation, never_fired};

const WORK_BETWEEN_REPORTS: u64 = 10_000_000;
const WORK_BETWEEN_CLOCKS: u64 = 20_000;

pub struct Search<'a> {
    instance: &'a Instance,
    limits: &'a Limits,
    interpreter: Interpreter,
    states: States,
    /// For each state, the one that it was reached from. An initial state has itself.
    parents: Vec<Node>,
    /// The next state to be checked, its depth, and the first state that is deeper.
    next: usize,
    depth: usize,
    level_end: usize,
    state: Vec<Word>,
    rules: Vec<usize>,
    fired: Vec<bool>,
    covered: Progress,
    cut_off: u64,
    /// The limit that has left states out, and the first thing that was undecided.
    limit: Option<String>,
    doubt: Option<String>,
}

impl<'a> Search<'a> {
    pub fn new(instance: &'a Instance, start: &Start, limits: &'a Limits) -> Search<'a> {
        let (mut interpreter, mut states) = (Interpreter::new(instance), States::default());
        start.states.iter().for_each(|state| _ = states.number(&interpreter.encode(state), true));
        let (rules, doubt) = (interpreter.rules(), start.doubt.clone());
        let (parents, level_end) = ((0..states.count() as Node).collect(), states.count());
        let (next, depth, state, covered, cut_off, limit) = Default::default();
        let fired = vec![false; rules.len()];
        Search {
            instance,
            limits,
            interpreter,
            states,
            parents,
            next,
            depth,
            level_end,
            state,
            rules,
            fired,
            covered,
            cut_off,
            limit,
            doubt,
        }
    }

    /// The work for each state so far, and the number of states that wait their turn.
    pub fn pace(&self) -> (u64, usize) {
        (self.interpreter.work() / self.next.max(1) as u64, self.states.count() - self.next)
    }

    /// Whether something was undecided, which no other way to search would mend.
    pub fn has_doubt(&self) -> bool {
        self.doubt.is_some()
    }

    /// Goes on to an answer, or until its work in all has reached `work`.
    pub fn run(&mut self, work: u64, progress: &dyn Fn(Progress)) -> Option<Answer> {
        let (mut clock, mut report) = (0, self.interpreter.work() + WORK_BETWEEN_REPORTS);
        let verdict = loop {
            self.covered.states = self.states.count() as u64;
            if self.next == self.states.count() {
                break self.shortfall(None);
            }
            let done = self.interpreter.work();
            if done >= clock {
                clock = done + WORK_BETWEEN_CLOCKS;
                if let Some(halt) = self.halt() {
                    break self.shortfall(Some(halt));
                } else if done >= work {
                    return None;
                } else if done >= report {
                    report = done + WORK_BETWEEN_REPORTS;
                    progress(self.covered);
                }
            }
            match self.step() {
                Ok(Continue(())) => {}
                Ok(Break(())) => {
                    let halt = self.halt().unwrap_or("the search was interrupted");
                    break self.shortfall(Some(halt));
                }
                Err(violation) => break self.traced(*violation),
            }
        };
        Some(self.answer(verdict))
    }

    /// Checks and expands states, and says of each whether to go on. It goes on past violations.
    /// The result says whether all states were visited.
    pub fn visit(&mut self, mut visit: impl FnMut(&State) -> ControlFlow<()>) -> bool {
        while self.next < self.states.count() && self.halt().is_none() {
            let is_cut = matches!(self.step(), Ok(Break(())) | Err(_));
            if is_cut || visit(&self.interpreter.state()).is_break() {
                return false;
            }
        }
        self.next == self.states.count() && self.limit.is_none() && self.doubt.is_none()
    }

    fn halt(&mut self) -> Option<&'static str> {
        self.covered.memory =
            self.states.bytes() + self.interpreter.bytes() + size_of_val(&self.parents[..]);
        let is_full = self.limits.memory.is_some_and(|limit| self.covered.memory > limit);
        self.limits.interruption().or(is_full.then_some("the memory limit was reached"))
    }

    fn step(&mut self) -> Result<ControlFlow<()>, Box<Violation>> {
        if self.next == self.level_end {
            (self.depth, self.level_end) = (self.depth + 1, self.states.count());
        }
        self.states.read(self.next, &mut self.state);
        self.interpreter.load(&self.state);
        self.next += 1;
        if let Some(variable) = self.interpreter.incomparable() {
            let name = &variable.name;
            self.doubt.get_or_insert(format!(
                "values of `{name}` cannot be compared, so states are not counted"
            ));
        }
        let checked = self.interpreter.check_invariants();
        self.note(checked)?;
        match self.interpreter.within_bound() {
            Ok(true) => self.expand(),
            outside => {
                self.cut_off += 1;
                self.note(outside.map(drop).map_err(Problem::Undecided)).map(Continue)
            }
        }
    }

    fn note(&mut self, outcome: Result<(), Problem>) -> Result<(), Box<Violation>> {
        match outcome {
            Ok(()) => {}
            Err(Problem::Undecided(reason)) => _ = self.doubt.get_or_insert(reason),
            Err(Problem::Violated(violation)) => return Err(violation),
        }
        Ok(())
    }

    fn expand(&mut self) -> Result<ControlFlow<()>, Box<Violation>> {
        let (limits, mut is_stuck) = (self.limits, true);
        let too_deep = limits.depth.filter(|&limit| self.depth >= limit);
        for event in 0..self.rules.len() {
            let coverage = self.interpreter.successors(event, |_, successor| {
                (self.fired[event], is_stuck) = (true, false);
                let too_many = limits.states.filter(|&limit| self.parents.len() as u64 >= limit);
                let Some(node) =
                    self.states.number(successor, too_deep.is_none() && too_many.is_none())
                else {
                    self.limit.get_or_insert_with(|| match too_deep {
                        Some(limit) => format!("there are states beyond depth {limit}"),
                        None => format!("there are more than {} states", self.parents.len()),
                    });
                    return Continue(());
                };
                if node as usize == self.parents.len() {
                    self.parents.push(self.next as Node - 1);
                    self.covered.depth = self.depth + 1;
                }
                self.covered.transitions += 1;
                Continue(())
            })?;
            match coverage {
                Coverage::Complete => {}
                Coverage::Stopped => return Ok(Break(())),
                Coverage::Incomplete(reason) => {
                    (is_stuck, _) = (false, self.doubt.get_or_insert(reason))
                }
            }
        }
        if is_stuck && limits.deadlock {
            self.note(step::check_stop(self.instance, &self.interpreter.state()))?;
        }
        Ok(Continue(()))
    }

    /// A limit is named first, and then what would have left the search incomplete anyway.
    fn shortfall(&self, halt: Option<&str>) -> Verdict {
        let doubt =
            self.doubt.as_deref().filter(|doubt| halt.is_none_or(|halt| !doubt.contains(halt)));
        match (halt.or(self.limit.as_deref()), doubt) {
            (Some(limit), Some(doubt)) if limit != doubt => {
                Verdict::Incomplete(format!("{limit}; and {doubt}"))
            }
            (Some(reason), _) | (_, Some(reason)) => Verdict::Incomplete(reason.into()),
            (None, None) => Verdict::Holds,
        }
    }

    /// The evaluator takes the steps to the state at hand again.
    fn traced(&mut self, violation: Violation) -> Verdict {
        let before =
            |&node: &usize| Some(self.parents[node] as usize).filter(|parent| *parent != node);
        let mut nodes: Vec<usize> = std::iter::successors(Some(self.next - 1), before).collect();
        nodes.reverse();
        let (mut path, mut hints, mut words) = (Vec::new(), Vec::new(), Vec::new());
        for &node in &nodes {
            self.states.read(node, &mut words);
            hints.push((!path.is_empty()).then(|| self.occurrence(&words)).flatten());
            path.push(self.interpreter.decode(&words));
            self.interpreter.load(&words);
        }
        let instance = &self.instance.until(self.limits.grace());
        let mut trace = step::connect(instance, &path[..1]);
        for ([before, after], hint) in path.array_windows().zip(&hints[1..]) {
            trace = trace.and_then(|mut trace| {
                trace.push(match hint {
                    Some(occurrence) => step::take(instance, before, occurrence, after)?,
                    None => step::link(instance, Some(before), after)?,
                });
                instance.env.deadline().passed().is_none().then_some(trace)
            });
        }
        match (trace, instance.env.deadline().passed()) {
            (Some(trace), _) => Verdict::Violated(Box::new(Violation { trace, ..violation })),
            (_, Some(why)) => {
                Verdict::Incomplete(format!("{why} while a violation was being confirmed"))
            }
            _ => Verdict::Incomplete("the evaluator cannot follow the path to a violation".into()),
        }
    }

    /// What leads from the loaded state to this one.
    fn occurrence(&mut self, target: &[Word]) -> Option<crate::Occurrence> {
        (0..self.rules.len()).find_map(|event| {
            let mut found = None;
            _ = self.interpreter.successors(event, |values, successor| {
                found = (successor == target).then(|| values.to_vec());
                if found.is_some() { Break(()) } else { Continue(()) }
            });
            let values = self.interpreter.parameters(event, &found?);
            Some(self.instance.system.rules[self.rules[event]].occurrence(&values))
        })
    }

    fn answer(&mut self, verdict: Verdict) -> Answer {
        self.covered.states = self.states.count() as u64;
        let has_fired = |rule| self.rules.iter().zip(&self.fired).any(|own| own == (&rule, &true));
        let never_fired = never_fired(self.instance, has_fired);
        let (covered, cut_off) = (self.covered, self.cut_off);
        Answer { covered, cut_off, never_fired, ..self.instance.qualify(verdict) }.unless_vacuous()
    }
}
