//! Formulas compiled once to closures over machine words: the tier between circuits and the
//! reference evaluator.
//!
//! It loops where a circuit unrolls, so a step costs what its event touches. No guard, action or
//! invariant is worked out again while what it reads is unchanged, and costly ones keep all their
//! results. It only ever finds that all is well. Where a formula is false, ill defined or beyond
//! it, the evaluator says what is the case, for that formula in that state alone.

mod arrays;
mod compiler;
mod dive;
mod events;
mod loops;
mod predicates;
mod search;
mod sets;
mod states;
mod store;
#[cfg(test)]
mod tests;
mod values;

use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;

use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Term};

use crate::step::{self, Coverage, Problem};
use crate::system::Kind;
use crate::{Instance, State, Violation};
use compiler::{Code, Compiler, Weigh, code, tabulated};
use events::{Event, Scope};
use store::{Outcome, Refer, Rows, Store, is_foreign};

pub use dive::dive;
pub use search::Search;
pub use states::States;
pub use store::Word;

/// A theorem that costs so much in one state is offered to the prover.
const COSTLY_THEOREM: u64 = 400_000;
const WORK_FOR_START: u64 = 1 << 30;

/// An instance, ready to run on one thread. Its questions are about the state that was loaded last.
pub struct Interpreter {
    instance: Rc<Instance>,
    store: Store,
    compiler: Compiler,
    scope: Scope,
    /// The words in a state, which has the first slots.
    width: usize,
    invariants: Vec<Code<Option<Rc<Problem>>>>,
    bound: Option<Formula>,
    /// With the scope of its parameters, and the code that has the evaluator take it.
    events: Vec<(Event, Scope, Code<Rc<Evaluated>>)>,
    has_foreign: bool,
    successor: Vec<Word>,
}

/// A compiled expression that has one word, or a predicate, whose word is 0 or 1.
#[derive(Clone)]
pub struct Formula(Code<Word>);

/// The transitions of an event as the evaluator has found them.
struct Evaluated {
    /// The words of the parameters, and an after-state as in [`Event::effect`].
    transitions: Vec<(Vec<Word>, Vec<Word>)>,
    coverage: Result<Coverage, Box<Violation>>,
}

impl Weigh for Option<Rc<Problem>> {}
impl Weigh for Word {}

impl Weigh for Rc<Evaluated> {
    fn bytes(&self) -> usize {
        self.transitions.iter().map(|(own, after)| 80 + 8 * (own.len() + after.len())).sum()
    }
}

impl Interpreter {
    pub fn new(instance: &Instance) -> Interpreter {
        let store = Store::new(&instance.env);
        let instance = Rc::new(instance.until(store.env.deadline().clone()));
        let (mut compiler, mut scope) = (Compiler::new(&store.env), Scope::default());
        let width = scope.declare(&instance.system.variables, &mut compiler).len();
        let (invariants, bound, events, has_foreign, successor) = Default::default();
        let mut this = Interpreter {
            instance: instance.clone(),
            store,
            compiler,
            scope,
            width,
            invariants,
            bound,
            events,
            has_foreign,
            successor,
        };
        let system = &instance.system;
        this.invariants = (0..system.invariants.len()).map(|at| this.invariant(at)).collect();
        this.bound = instance.bound.as_ref().map(|bound| this.formula(bound, None));
        let mut first = 0;
        for own in system.rules.chunk_by(|a, b| a.event() == b.event()) {
            let rules = first..first + own.len();
            first = rules.end;
            if !own[0].is_initialisation() {
                let (event, scope) = Event::new(
                    &system.rules,
                    rules,
                    &system.variables,
                    &this.scope,
                    &mut this.compiler,
                );
                let evaluated = this.evaluated(&event);
                this.events.push((event, scope, evaluated));
            }
        }
        this.store.slots.resize(this.compiler.slot_count(), 0);
        this
    }

    /// All the initial states, unless the evaluator must be asked.
    pub fn initial_states(instance: &Instance) -> Option<Vec<State>> {
        let (system, mut store) = (&instance.system, Store::new(&instance.env));
        let (mut compiler, mut scope) = (Compiler::new(&store.env), Scope::default());
        scope.declare(&system.variables, &mut compiler);
        let at = system.rules.iter().position(|rule| rule.is_initialisation())?;
        let (event, _) =
            Event::new(&system.rules, at..at + 1, &system.variables, &scope, &mut compiler);
        (system.rules[at].writes.len() == system.variables.len() && event.inputs.is_empty())
            .then_some(())?;
        store.slots.resize(compiler.slot_count(), 0);
        store.ceiling = store.work() + WORK_FOR_START;
        let all = (event.effect)(&mut store).ok()?;
        Some(
            all.chunks_exact(1 + event.written.len())
                .map(|own| decode(&store, &own[1..], &system.variables).into())
                .collect(),
        )
    }

    /// Compiles a term over the state, and perhaps the parameters of an event.
    pub fn formula(&mut self, term: &Term, event: Option<usize>) -> Formula {
        let term = event.map_or(&self.scope, |at| &self.events[at].1).apply(term);
        let run = if *term.ty() == ebrust_kernel::Type::Pred {
            let holds = self.compiler.holds(&term);
            code(move |store| holds(store).map(Word::from))
        } else {
            self.compiler.word(&term)
        };
        self.store.slots.resize(self.compiler.slot_count(), 0);
        let inputs = self.compiler.inputs(&term);
        Formula(tabulated(inputs.clone(), native(inputs, run)))
    }

    fn invariant(&mut self, at: usize) -> Code<Option<Rc<Problem>>> {
        let instance = self.instance.clone();
        let check = &instance.system.invariants[at];
        let (predicate, is_theorem) =
            (self.scope.apply(&check.predicate), check.kind == Kind::Theorem);
        let inputs = self.compiler.inputs(&predicate);
        let holds = native(inputs.clone(), self.compiler.holds(&predicate));
        let run = code(move |store| {
            let mut truth = Err(Refer);
            if is_theorem && instance.is_known_to_follow(at) != Some(false) {
                if instance.is_known_to_follow(at).is_none() {
                    store.ceiling = store.work() + COSTLY_THEOREM;
                    (truth, store.ceiling) = (holds(store), u64::MAX);
                }
                if truth.is_err() && instance.follows(at) {
                    return Ok(None);
                }
            }
            if let Ok(true) = truth.or_else(|_| holds(store)) {
                return Ok(None);
            }
            let env =
                instance.env_in(&decode(store, &store.slots, &instance.system.variables).into());
            Ok(instance.check_invariant(at, &env).err().map(Rc::new))
        });
        tabulated(inputs, run)
    }

    fn evaluated(&self, event: &Event) -> Code<Rc<Evaluated>> {
        let (instance, rules, written) =
            (self.instance.clone(), event.rules.clone(), event.written.clone());
        let run = code(move |store| {
            let (system, mut transitions) = (&instance.system, Vec::new());
            let state: State = decode(store, &store.slots, &system.variables).into();
            let mut coverage = Ok(Coverage::Complete);
            for rule in rules.clone() {
                let own = step::successors(&instance, Some(&state), rule, |step| {
                    let after = encode(store, &step.state, &system.variables);
                    let after =
                        [0].into_iter().chain(written.iter().map(|&slot| after[slot])).collect();
                    let names = &system.rules[rule].levels[0].parameters;
                    transitions.push((encode(store, &step.parameters[0], names), after));
                    if store.env.deadline().passed().is_some() { Break(()) } else { Continue(()) }
                });
                if coverage.is_ok() && (own.is_err() || matches!(coverage, Ok(Coverage::Complete)))
                {
                    coverage = own;
                }
            }
            Ok(Rc::new(Evaluated { transitions, coverage }))
        });
        // Where the code is missing, what it would have read is not known.
        let reads = self.instance.system.formulas_of(event.rules.clone());
        let reads =
            reads.into_iter().flat_map(|term| self.compiler.inputs(&self.scope.apply(term)));
        let kept = event.written.iter().filter(|_| event.rules.len() > 1).copied();
        tabulated(
            std::collections::BTreeSet::from_iter(reads.chain(kept)).into_iter().collect(),
            run,
        )
    }

    pub fn encode(&mut self, state: &State) -> Vec<Word> {
        encode(&mut self.store, state, &self.instance.system.variables)
    }

    pub fn decode(&self, state: &[Word]) -> State {
        decode(&self.store, state, &self.instance.system.variables).into()
    }

    pub fn load(&mut self, state: &[Word]) {
        self.store.slots[..self.width].copy_from_slice(state);
        self.has_foreign = state.iter().copied().any(is_foreign);
        // The caller sees for itself that the deadline has passed.
        _ = self.store.spend(self.width + self.invariants.len() + self.events.len());
    }

    pub fn state(&self) -> State {
        self.decode(&self.store.slots)
    }

    /// A variable of the state whose value may be equal to one that looks different.
    pub fn incomparable(&self) -> Option<&Decl> {
        let state = self.has_foreign.then(|| self.state())?;
        Some(&self.instance.system.variables[state.iter().position(|own| !own.is_canonical())?])
    }

    /// All the work so far, in the units of a [`Budget`](ebrust_kernel::Budget).
    pub fn work(&self) -> u64 {
        self.store.work()
    }

    /// What it holds besides the states.
    pub fn bytes(&self) -> usize {
        self.store.bytes
    }

    fn run<T>(&mut self, run: &Code<T>) -> Outcome<T> {
        self.store.stack.clear();
        run(&mut self.store)
    }

    /// `None` if the evaluator must be asked.
    pub fn value(&mut self, formula: &Formula) -> Option<Word> {
        self.run(&formula.0).ok()
    }

    /// As [`step::check_invariants`].
    pub fn check_invariants(&mut self) -> Result<(), Problem> {
        let mut doubt = Ok(());
        self.store.stack.clear();
        for check in &self.invariants {
            match check(&mut self.store).as_ref().map(Option::as_deref) {
                Ok(None) => {}
                Ok(Some(violated @ Problem::Violated(_))) => return Err(violated.clone()),
                Ok(Some(undecided)) => doubt = doubt.and(Err(undecided.clone())),
                Err(Refer) => doubt = doubt.and(Err(Problem::Undecided(self.interruption()))),
            }
        }
        doubt
    }

    /// As [`step::within_bound`].
    pub fn within_bound(&mut self) -> Result<bool, String> {
        match self.bound.clone().map_or(Some(1), |bound| self.value(&bound)) {
            Some(truth) => Ok(truth == 1),
            None => step::within_bound(&self.instance, &self.state()),
        }
    }

    fn interruption(&self) -> String {
        self.store.env.deadline().passed().unwrap_or("the search was interrupted").into()
    }

    /// For each event but the initialisation, its first rule. Events are numbered in this order.
    pub fn rules(&self) -> Vec<usize> {
        self.events.iter().map(|(event, ..)| event.rules.start).collect()
    }

    pub fn parameters(&self, event: usize, words: &[Word]) -> Vec<Value> {
        let rule = &self.instance.system.rules[self.events[event].0.rules.start];
        decode(&self.store, words, &rule.levels[0].parameters)
    }

    /// The values of an event's parameters that enable it, and how many words each has. The first
    /// of them is no parameter's. `None` if the evaluator must be asked.
    pub fn enabled(&mut self, event: usize) -> Option<(Rc<[Word]>, usize)> {
        let event = &self.events[event].0;
        self.store.stack.clear();
        let is_native =
            !self.has_foreign || !event.inputs.iter().any(|&at| is_foreign(self.store.slots[at]));
        Some((
            is_native.then(|| (event.guards)(&mut self.store))?.ok()?,
            1 + event.parameters.len(),
        ))
    }

    /// Gives an event's parameters one of the values that [`Interpreter::enabled`] has listed.
    pub fn select(&mut self, event: usize, values: &[Word]) {
        let slots = &mut self.store.slots[self.events[event].0.parameters.clone()];
        slots.iter_mut().zip(&values[1..]).for_each(|(slot, word)| *slot = *word);
    }

    /// Visits the after-states for the selected parameters. `None` if the evaluator must be asked.
    pub fn after_states(&mut self, event: usize, mut visit: impl FnMut(&[Word])) -> Option<()> {
        let effects = self.effect(event).ok()?;
        let event = &self.events[event].0;
        self.successor.clear();
        self.successor.extend_from_slice(&self.store.slots[..self.width]);
        for after in effects.chunks_exact(1 + event.written.len()) {
            event.apply(after, &mut self.successor);
            visit(&self.successor);
        }
        Some(())
    }

    fn effect(&mut self, event: usize) -> Outcome<Rows> {
        self.store.stack.clear();
        self.store.spend(4)?;
        (self.events[event].0.effect)(&mut self.store)
    }

    /// Visits the parameters and the after-state of each transition, as [`step::successors`] does.
    pub fn successors(
        &mut self,
        event: usize,
        mut visit: impl FnMut(&[Word], &[Word]) -> ControlFlow<()>,
    ) -> Result<Coverage, Box<Violation>> {
        let compiled = self.enabled(event).and_then(|(enabled, width)| {
            let effect = |values: &[Word]| {
                self.select(event, values);
                self.effect(event).ok()
            };
            Some((
                enabled.chunks_exact(width).map(effect).collect::<Option<Vec<Rows>>>()?,
                enabled,
                width,
            ))
        });
        if compiled.as_ref().is_some_and(|(effects, ..)| effects.is_empty()) {
            return Ok(Coverage::Complete);
        }
        let (event, _, evaluated) = &self.events[event];
        self.successor.clear();
        self.successor.extend_from_slice(&self.store.slots[..self.width]);
        let mut take = |values: &[Word], after: &[Word]| {
            event.apply(after, &mut self.successor);
            visit(values, &self.successor)
        };
        let (flow, count, coverage) = if let Some((effects, enabled, width)) = &compiled {
            let mut all = enabled.chunks_exact(*width).zip(effects);
            let flow = all.try_for_each(|(values, effect)| {
                effect
                    .chunks_exact(1 + event.written.len())
                    .try_for_each(|after| take(&values[1..], after))
            });
            (
                flow,
                effects.iter().map(|own| own.len() / (1 + event.written.len())).sum(),
                Ok(Coverage::Complete),
            )
        } else {
            self.store.stack.clear();
            let Ok(found) = evaluated(&mut self.store) else { return Ok(Coverage::Stopped) };
            let flow = found.transitions.iter().try_for_each(|(values, after)| take(values, after));
            (flow, found.transitions.len(), found.coverage.clone())
        };
        let is_late = self.store.spend(count * (12 + self.width)).is_err();
        if flow.is_break() || is_late { coverage.and(Ok(Coverage::Stopped)) } else { coverage }
    }
}

/// Code that runs only where none of its `inputs` is foreign.
fn native<T: 'static>(inputs: Vec<usize>, run: Code<T>) -> Code<T> {
    code(move |store| match inputs.iter().any(|&slot| is_foreign(store.slots[slot])) {
        true => Err(Refer),
        false => run(store),
    })
}

fn encode(store: &mut Store, values: &[Value], names: &[Decl]) -> Vec<Word> {
    let mut words = Vec::new();
    values.iter().zip(names).for_each(|(value, decl)| store.encode(value, &decl.ty, &mut words));
    words
}

fn decode(store: &Store, mut words: &[Word], names: &[Decl]) -> Vec<Value> {
    names.iter().map(|decl| store.decode(&mut words, &decl.ty)).collect()
}
