//! The steps of runs on the interpreter, for chains that have no circuit.
//!
//! A step works out the guards and weights of all events, but the actions of only the one that it
//! takes. Whatever is unusual about a state is left to the evaluator.

use std::rc::Rc;

use ebrust_machine::State;
use ebrust_machine::interpreter::{Formula, Interpreter, Word};
use ebrust_machine::weights::AMOUNT_BITS;

use super::Task;
use super::tally::End;
use super::walk::Walk;

/// An interpreter never forgets a set, so one that holds so many bytes is replaced.
const MOST_BYTES: usize = 32 << 20;

pub(super) struct Interpreted<'a> {
    task: &'a Task<'a>,
    interpreter: Interpreter,
    /// The goal's `reach` and `avoid`.
    ends: [Formula; 2],
    events: Vec<Event>,
    state: Vec<Word>,
    branches: Vec<Branch>,
}

struct Event {
    weight: Formula,
    cost: Formula,
    is_immediate: bool,
    /// Words are in the order of their values unless they number sets.
    has_sets: bool,
    enabled: Rc<[Word]>,
}

struct Branch {
    event: usize,
    /// The words of its parameters among [`Event::enabled`].
    words: std::ops::Range<usize>,
    weight: u64,
}

impl<'a> Interpreted<'a> {
    pub fn new(task: &'a Task<'a>) -> Interpreted<'a> {
        let (chain, mut interpreter) = (task.chain, Interpreter::new(&task.chain.instance));
        let ends = [&chain.goal.reach, &chain.goal.avoid].map(|own| interpreter.formula(own, None));
        let rules = interpreter.rules().into_iter().enumerate();
        let events = rules.map(|(at, rule)| {
            let (own, parameters) =
                (&chain.weightings[rule], &chain.instance.system.rules[rule].levels[0].parameters);
            let [weight, cost] =
                [&own.weight, &own.cost].map(|term| interpreter.formula(term, Some(at)));
            let has_sets = parameters.iter().any(|own| has_set(&own.ty));
            Event { weight, cost, is_immediate: own.immediate, has_sets, enabled: Rc::default() }
        });
        let events = events.collect();
        Interpreted { task, interpreter, ends, events, state: Vec::new(), branches: Vec::new() }
    }

    /// Takes a run on by at most so many steps. It stops short in a state that the evaluator must
    /// look at. The result has its end, or else whether it took them all.
    pub fn run(&mut self, walk: &mut Walk, state: &mut State, steps: usize) -> Result<bool, End> {
        if self.interpreter.bytes() > MOST_BYTES {
            *self = Interpreted::new(self.task);
        }
        self.state = self.interpreter.encode(state);
        let mut is_whole = true;
        for _ in 0..steps {
            // The evaluator draws again from the same numbers.
            let random = walk.random.clone();
            match self.step(walk) {
                Some(None) => {}
                Some(Some(end)) => return Err(end),
                None => (walk.random, is_whole) = (random, false),
            }
            if !is_whole {
                break;
            }
        }
        *state = self.interpreter.decode(&self.state);
        Ok(is_whole)
    }

    fn step(&mut self, walk: &mut Walk) -> Option<Option<End>> {
        self.interpreter.load(&self.state);
        self.interpreter.check_invariants().ok()?;
        for (predicate, end) in self.ends.iter().zip([End::Reached, End::Avoided]) {
            if self.interpreter.value(predicate)? == 1 {
                return Some(Some(end));
            }
        }
        if !self.interpreter.within_bound().ok()? {
            return Some(Some(End::BeyondBound));
        } else if !self.gather()? {
            return Some(Some(End::Deadlocked));
        } else if walk.steps == self.task.options.steps {
            return Some(Some(End::OutOfSteps));
        }
        let Branch { event, words, .. } = walk.draw(&self.branches, |own| own.weight);
        self.interpreter.select(*event, &self.events[*event].enabled[words.clone()]);
        let (cost, mut afters) =
            (amount(self.interpreter.value(&self.events[*event].cost)?)?, Vec::new());
        self.interpreter.after_states(*event, |after| afters.push(after.to_vec()))?;
        afters.sort_by_cached_key(|after| self.interpreter.decode(after));
        let count = Some(afters.len() as u64).filter(|count| *count > 0)?;
        self.state = afters.swap_remove(walk.random.u64(..count) as usize);
        walk.count(cost, || self.interpreter.decode(&self.state));
        Some(None)
    }

    /// Lists the branches that compete, and says whether any event is enabled.
    fn gather(&mut self) -> Option<bool> {
        let Interpreted { interpreter, events, branches, .. } = self;
        let mut is_enabled = false;
        branches.clear();
        for (at, event) in events.iter_mut().enumerate() {
            let (first, width);
            (first, (event.enabled, width)) = (branches.len(), interpreter.enabled(at)?);
            is_enabled |= !event.enabled.is_empty();
            for start in (0..event.enabled.len()).step_by(width) {
                interpreter.select(at, &event.enabled[start..start + width]);
                let weight = amount(interpreter.value(&event.weight)?)?;
                branches.extend((weight > 0).then_some(Branch {
                    event: at,
                    words: start..start + width,
                    weight,
                }));
            }
            if event.has_sets {
                let values = |own: &Branch| {
                    interpreter.parameters(at, &event.enabled[own.words.clone()][1..])
                };
                branches[first..].sort_by_cached_key(values);
            }
        }
        if branches.iter().any(|own| events[own.event].is_immediate) {
            branches.retain(|own| events[own.event].is_immediate);
        }
        (!is_enabled || !branches.is_empty()).then_some(is_enabled)
    }
}

fn amount(word: Word) -> Option<u64> {
    u64::try_from(word).ok().filter(|amount| amount >> AMOUNT_BITS == 0)
}

fn has_set(ty: &ebrust_kernel::Type) -> bool {
    ty.sides().map_or(ty.member().is_some(), |(left, right)| has_set(left) || has_set(right))
}
