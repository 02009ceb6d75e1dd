//! Random runs of small instances: the states that every invariant must allow, or a violation.

mod forest;
mod saturate;

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;
use std::time::Duration;

use ebrust_kernel::eval::Env;
use ebrust_kernel::model::Machine;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Deadline, Name, Term, Type};
use ebrust_machine::instance::Setups;
use ebrust_machine::interpreter::{Interpreter, Search, Word};
use ebrust_machine::step::{self, Problem};
use ebrust_machine::system::Kind;
use ebrust_machine::{
    Choices, Instance, Limits, Start, State, System, Verdict, Violation, updated,
};
use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use forest::Forest;
use saturate::saturated;

/// In the first round: the instances of each family, the states of each instance, and the time.
const INSTANCES: usize = 6;
const STATES: usize = 500;
const TIME: Duration = Duration::from_millis(600);
/// Where there are few instances, each gets so many times the states.
const DEEP: usize = 24;
/// The size of the carrier sets in each family of instances, where `None` is small ones first, and
/// how many times the states each of its instances gets.
const FAMILIES: [(Option<usize>, usize); 3] = [(None, 1), (Some(3), 4), (Some(2), 1)];
/// With each round, the sets of a state may gain so many more members. Large states cost much to
/// evaluate, and tell no more than small ones.
const GROWTH: usize = 10;
/// An event's transitions beyond these are not looked at.
const CHOICES: usize = 64;
/// The most states of an instance whose successors are all taken.
const WHOLE: usize = 1_000_000;
/// The interpreter's work on the search for a shorter trace.
const SHORTENING: u64 = 100_000_000;

pub(crate) struct Explorer {
    system: System,
    axioms: Vec<Term>,
    deadline: Deadline,
    rng: Rng,
    round: u32,
    visited: Vec<Visited>,
    /// The constants of the instances that need not be run in this round, and whether the runs have
    /// ceased to find new states there.
    known: FxHashMap<Vec<Option<Value>>, bool>,
    pub violation: Option<(Instance, Violation)>,
}

/// The states that were reached in one instance.
struct Visited {
    instance: Instance,
    interpreter: Interpreter,
    states: Vec<Vec<Word>>,
    /// The predicates that none of them refutes.
    allowed: FxHashSet<Term>,
}

impl Explorer {
    pub fn new(machine: &Arc<Machine>, deadline: &Deadline) -> Explorer {
        let (system, deadline, rng) = (System::new(machine), deadline.clone(), Rng::with_seed(0));
        let (round, visited, known, violation) = Default::default();
        let axioms = machine.contexts.iter().flat_map(|own| &own.axioms);
        let axioms = axioms.filter(|own| !own.theorem).map(|own| own.formula.clone()).collect();
        Explorer { system, axioms, deadline, rng, round, visited, known, violation }
    }

    pub fn states(&self) -> usize {
        self.visited.iter().map(|own| own.states.len()).sum()
    }

    fn choices(&self) -> Choices {
        let mut choices = Choices::default();
        choices.ranges.ints = Some(-1..=3 + i64::from(self.round));
        choices
    }

    /// Runs more instances than the last time, and for longer.
    pub fn extend(&mut self) {
        let growth = self.round.min(2);
        let time = (TIME * (1 + growth)).min(self.deadline.left() / 30).max(TIME / 3);
        let (mut deferred, earlier) = (Vec::new(), self.visited.len());
        for (size, factor) in FAMILIES {
            let deadline = self.deadline.within(time);
            for (at, instance) in self.family(size, &mut deferred, &deadline).enumerate() {
                self.run(instance, (factor * STATES) << growth, time / 3);
                let is_late = deadline.passed().is_some() && (self.states() > 0 || at > INSTANCES);
                if self.violation.is_some() || is_late {
                    break;
                }
            }
        }
        self.known.retain(|_, is_whole| *is_whole);
        // A model with few instances has the time for longer runs of each.
        let few = self
            .visited
            .get(earlier..)
            .filter(|own| own.len() <= INSTANCES / 2)
            .unwrap_or_default();
        for instance in Vec::from_iter(few.iter().map(|own| own.instance.clone())) {
            self.run(instance, (DEEP * STATES) << growth, time);
        }
        self.known.retain(|_, is_whole| *is_whole);
        self.round += 1;
    }

    /// Instances whose `deferred` sets have this size. The family without one names those sets.
    fn family(
        &self,
        size: Option<usize>,
        deferred: &mut Vec<Name>,
        deadline: &Deadline,
    ) -> Box<dyn Iterator<Item = Instance>> {
        let mut choices = updated!(self.choices(), deadline = deadline.clone());
        let sized = |size: usize| deferred.iter().map(move |set| (set.clone(), size));
        choices.sizes = size.into_iter().flat_map(sized).collect();
        let (system, common) = (self.system.clone(), choices.clone());
        let earlier = INSTANCES * self.round as usize;
        let mut drawn = (earlier as u64..(earlier + INSTANCES) as u64).map_while(move |seed| {
            Instance::new(system.clone(), &updated!(common.clone(), seed)).ok()
        });
        let Some(first) = drawn.next() else { return Box::new(std::iter::empty()) };
        if size.is_none() {
            for element in &first.elements {
                element.ty.each_given(&mut |set| deferred.push(set.clone()));
            }
            deferred.dedup();
            // Small instances have the cases that random ones lack, such as empty sets.
            let small = Setups::new(&first, &choices).skip(2 * earlier).take(2 * INSTANCES);
            return Box::new(Vec::from_iter([first.clone()].into_iter().chain(small)).into_iter());
        }
        let axioms = self.axioms.clone();
        let others = drawn.zip(0..).map(move |(own, at)| {
            if at % 3 == 2 { own } else { saturated(own, &axioms, at, &choices) }
        });
        Box::new([first].into_iter().chain(others))
    }

    /// Runs the instance of a counterexample, whose constants may be unlike any so far.
    pub fn include(&mut self, env: &Env) {
        let (system, choices) = (self.system.clone(), self.choices());
        let instance = Instance::with_values(system, env.clone(), &self.axioms, &choices);
        self.run(instance, 2 * STATES, TIME / 10);
    }

    fn run(&mut self, instance: Instance, most: usize, time: Duration) {
        let values = constants(&instance);
        if self.violation.is_some() || self.known.contains_key(&values) {
            return;
        }
        self.known.insert(values.clone(), false);
        let timed = instance.until(self.deadline.within(time));
        let (mut walker, mut forest) = (Interpreter::new(&timed), Forest::default());
        let instance = instance.until(self.deadline.clone());
        if let Err(last) = self.walk(&timed, &mut walker, &mut forest, most) {
            let path = std::iter::successors(last, |&at| forest.states[at].1);
            let mut path = Vec::from_iter(path.map(|at| walker.decode(&forest.states[at].0)));
            path.reverse();
            self.violation = self.confirmed(&instance, &path).map(|own| (instance, own));
            return;
        }
        self.known
            .insert(values, forest.states.len() < most && timed.env.deadline().passed().is_none());
        // The walker answers no more once its time is over.
        let mut interpreter = Interpreter::new(&instance);
        let states = forest.chosen(most / 2).map(|own| interpreter.encode(&walker.decode(own)));
        let states: Vec<_> = states.collect();
        if !states.is_empty() {
            self.visited.push(Visited {
                instance,
                interpreter,
                states,
                allowed: FxHashSet::default(),
            });
        }
    }

    /// The error is the state in which something is wrong, or `None` for the initialisation.
    fn walk(
        &mut self,
        instance: &Instance,
        walker: &mut Interpreter,
        forest: &mut Forest,
        most: usize,
    ) -> Result<(), Option<usize>> {
        let is_wrong = |problem: &Problem| matches!(problem, Problem::Violated(_));
        let check = |walker: &mut Interpreter, forest: &Forest, at: usize| {
            walker.load(&forest.states[at].0);
            let is_broken = walker.check_invariants().is_err_and(|problem| is_wrong(&problem));
            if is_broken { Err(Some(at)) } else { Ok(()) }
        };
        let mut events = Vec::from_iter(0..walker.rules().len());
        let (mut idle, mut length) = (0, 16);
        while forest.states.len() < most && idle < 12 && instance.env.deadline().passed().is_none()
        {
            let before = forest.states.len();
            let mut at = if before == 0 || self.rng.u8(..4) == 0 {
                let draw = step::random(instance, None, &mut self.rng);
                match draw.step {
                    Some(step) => {
                        let state = walker.encode(&step.state);
                        forest.number(state, None, walker)
                    }
                    None if draw.problems.iter().any(is_wrong) => return Err(None),
                    None => return Ok(()),
                }
            } else {
                forest.rare(&mut self.rng)
            };
            let largest =
                members(walker, &forest.states[0].0) + GROWTH * (2 + self.round.min(4) as usize);
            // Each run favours some events, so that it gets further in one direction.
            let favour: Vec<f64> = events.iter().map(|_| 0.1 + self.rng.f64().powi(2)).collect();
            // Some runs are long, for the states that only many events lead to.
            for _ in 0..if self.rng.u8(..16) == 0 { 16 * length } else { length } {
                check(walker, forest, at)?;
                events.sort_by_cached_key(|&own| (-self.rng.f64().ln() / favour[own] * 1e6) as u64);
                match self.successor(walker, &events, forest, at).map_err(|()| Some(at))? {
                    Some(next) if members(walker, &next) <= largest => {
                        at = forest.number(next, Some(at), walker)
                    }
                    _ => break,
                }
            }
            check(walker, forest, at)?;
            idle = if forest.states.len() == before { idle + 1 } else { 0 };
            length += usize::from(forest.states.len() - before < length / 4);
        }
        Ok(())
    }

    /// A state after the first of these events that changes anything, and a new one if there is one.
    fn successor(
        &mut self,
        walker: &mut Interpreter,
        events: &[usize],
        forest: &Forest,
        at: usize,
    ) -> Result<Option<Vec<Word>>, ()> {
        let mut old = None;
        for &event in events {
            let (mut chosen, mut new, mut all) = (None, 0, 0);
            let visited = walker.successors(event, |_, after| {
                all += 1;
                if !forest.numbers.contains_key(after) {
                    new += 1;
                    chosen = (self.rng.usize(..new) == 0).then(|| after.to_vec()).or(chosen.take());
                } else if after != forest.states[at].0 && (old.is_none() || self.rng.u8(..4) == 0) {
                    old = Some(after.to_vec());
                }
                if all < CHOICES { Continue(()) } else { Break(()) }
            });
            visited.map_err(drop)?;
            if chosen.is_some() {
                return Ok(chosen);
            }
        }
        Ok(old)
    }

    /// The violation at the end of the path, or a shorter one, if it is the machine's own fault.
    fn confirmed(&self, instance: &Instance, path: &[State]) -> Option<Violation> {
        let limits = updated!(Limits::default(), deadlock = false);
        let instance = &instance.until(self.deadline.within(Duration::from_secs(5)));
        let own = |verdict: Verdict| match verdict {
            Verdict::Violated(found) if is_own(instance, &found) => Some(*found),
            _ => None,
        };
        instance.assumed.is_empty().then_some(())?;
        let found = own(step::confirm(instance, step::connect(instance, path)?, &limits))?;
        let few = updated!(limits.clone(), states = Some(200_000));
        let shortest = (found.trace.len() > 2).then(|| Start::of(instance, &few)).flatten();
        let shortest =
            shortest.and_then(|start| Search::new(instance, &start, &few).run(SHORTENING, &|_| {}));
        shortest.and_then(|answer| own(answer.verdict)).or(Some(found))
    }

    /// Adds all that can be reached from the states so far, as far as the time goes.
    pub fn exhaust(&mut self, deadline: &Deadline) {
        let mut seen = FxHashSet::default();
        self.visited.retain(|own| seen.insert(constants(&own.instance)));
        for Visited { interpreter, states, allowed, .. } in &mut self.visited {
            let mut known = FxHashSet::from_iter(states.iter().cloned());
            let mut next = 0;
            while next < states.len().min(WHOLE) && deadline.passed().is_none() {
                interpreter.load(&states[next]);
                for event in 0..interpreter.rules().len() {
                    _ = interpreter.successors(event, |_, after| {
                        if !known.contains(after) {
                            known.insert(after.to_vec());
                            states.push(after.to_vec());
                        }
                        Continue(())
                    });
                }
                next += 1;
            }
            allowed.clear();
        }
    }

    /// A few states of each instance.
    pub fn some_states(&mut self, count: usize) -> Vec<Env> {
        let each = count.div_ceil(self.visited.len().max(1));
        let chosen = self.visited.iter().flat_map(|own| {
            let step = own.states.len().div_ceil(each);
            own.states.iter().step_by(step).map(|state| own.env(state))
        });
        let mut chosen: Vec<Env> = chosen.collect();
        self.rng.shuffle(&mut chosen);
        chosen
    }

    /// A state that was reached and in which the predicate is false.
    pub fn refute(&mut self, predicate: &Term) -> Option<Env> {
        debug_assert_eq!(*predicate.ty(), Type::Pred);
        let (place, env) = self.visited.iter_mut().enumerate().rev().find_map(|(place, own)| {
            (self.deadline.passed().is_none() && !own.allowed.contains(predicate)).then_some(())?;
            let formula = own.interpreter.formula(predicate, None);
            let at = own.states.iter().position(|state| {
                own.interpreter.load(state);
                own.interpreter.value(&formula) == Some(0)
            });
            own.allowed.extend(at.is_none().then(|| predicate.clone()));
            Some((place, own.env(&own.states[at?])))
        })?;
        // What has refuted one guess is likely to refute the next, and the last is tried first.
        self.visited[place..].rotate_left(1);
        Some(env)
    }
}

fn constants(instance: &Instance) -> Vec<Option<Value>> {
    instance.constants.iter().map(|own| instance.env.get(&own.name).cloned()).collect()
}

fn members(interpreter: &Interpreter, state: &[Word]) -> usize {
    interpreter.decode(state).iter().filter_map(Value::members).map(<[Value]>::len).sum()
}

/// Whether an obligation of this machine is false, and not one of a context or an abstraction.
fn is_own(instance: &Instance, violation: &Violation) -> bool {
    let machine = &instance.system.machine;
    let is_above = |name: &str| machine.abstraction.as_ref().is_some_and(|own| *own.name == *name);
    violation.source.as_ref().is_some_and(|source| {
        source.component == machine.name
            || (violation.kind == Kind::Refinement && is_above(&source.component))
    })
}

impl Visited {
    fn env(&self, state: &[Word]) -> Env {
        self.instance.env_in(&self.interpreter.decode(state))
    }
}
