//! A system with values for its carrier sets and constants.

mod blame;
mod confirm;
mod cuts;
mod derive;
mod draw;
mod elements;
mod proofs;
mod renaming;
mod sampler;
mod search;
mod setups;
mod solver;
mod tabulate;
mod theory;

use std::fmt;
use std::sync::{Arc, OnceLock};

use ebrust_kernel::eval::Env;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Deadline, Decl, Name, Term};

use crate::solve::Fact;
use crate::step::Problem;
use crate::system::Source;
use crate::{Ranges, State, Step, System};

#[doc(hidden)]
pub use setups::Setups;
pub use theory::Theory;
pub use theory::Valuation;

/// A system with values for its carrier sets and constants, ready to run.
#[derive(Clone)]
#[non_exhaustive]
pub struct Instance {
    pub system: System,
    /// The carrier sets and the constants, which satisfy the axioms, and the elements' names.
    pub env: Env,
    /// A predicate on the variables. A state where it is false is counted and its invariants are
    /// checked, but no event is tried in it, and it is no deadlock.
    pub bound: Option<Term>,
    /// A predicate on the variables. A state where it is true may enable no event.
    pub final_states: Option<Term>,
    /// The axioms that could not be confirmed. With any of these, nothing is said to hold,
    /// or to be violated.
    pub assumed: Vec<Assumption>,
    /// The carrier sets, and the constants that have a value.
    #[doc(hidden)]
    pub constants: Vec<Decl>,
    /// The names, such as `AGENT1`, of the elements that no constant enumerates.
    #[doc(hidden)]
    pub elements: Vec<Decl>,
    ranges: Ranges,
    theorems: Arc<OnceLock<Result<(), Problem>>>,
    /// The ranges that leave out values in some reachable state.
    within: Arc<OnceLock<Vec<String>>>,
    proofs: proofs::Proofs,
}

/// What the user asks of an instance. [`Theory::scope`] has the names that the terms may use.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Choices {
    pub sizes: Vec<(Name, usize)>,
    pub constants: Vec<(Name, Term)>,
    pub bound: Option<Term>,
    /// See [`Instance::final_states`].
    pub final_states: Option<Term>,
    /// For the choices that events make.
    pub ranges: Ranges,
    /// Further constants and elements that need a value, though the machine may not use them.
    #[doc(hidden)] // For the CLI.
    pub wanted: Vec<Decl>,
    /// Whether constants for which no value is found may go without. Their axioms are then assumed,
    /// and only the events that do not need them can be taken.
    #[doc(hidden)] // For the animator.
    pub is_lenient: bool,
    /// Decides among the values that the axioms leave open.
    pub seed: u64,
    /// Ends the search for the values. The instance that is found does not keep it.
    pub deadline: Deadline,
}

/// An axiom that is not known to be true, nor known to be false, of the chosen values.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assumption {
    pub source: Source,
    pub reason: String,
    /// A finite table stands for a constant of the axiom, so its theorems are not evaluated.
    pub(crate) approximate: bool,
}

/// Why there is no instance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unsettled {
    pub cause: Cause,
    pub message: String,
    /// The axiom at fault.
    pub source: Option<Source>,
    /// The carrier set or constant whose choice is at fault.
    pub choice: Option<Name>,
    /// The flag that would settle it.
    pub help: Option<String>,
}

/// The kinds of [`Unsettled`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// A choice makes no sense, whatever the axioms say.
    BadChoice,
    /// The axioms have no model, or none with these choices.
    Contradiction,
    /// An axiom has no meaning for the values that the choices and the axioms before it leave.
    IllDefined,
    /// There may be an instance, but none was found.
    NotFound,
}

impl Instance {
    /// Finds values that satisfy the axioms and the choices.
    pub fn new(system: System, choices: &Choices) -> Result<Instance, Box<Unsettled>> {
        let valuation = Theory::of(&system).solve(choices)?;
        Ok(Instance::of(system, valuation, choices))
    }

    fn of(system: System, valuation: Valuation, choices: &Choices) -> Instance {
        let Valuation { mut env, assumed, constants, elements } = valuation;
        env.set_budget(Env::DEFAULT_BUDGET);
        env.set_deadline(Deadline::default());
        let Choices { bound, final_states, ranges, .. } = choices.clone();
        let (theorems, within, proofs) = Default::default();
        let mut instance = Instance {
            system,
            env,
            bound,
            final_states,
            assumed,
            constants,
            elements,
            ranges,
            theorems,
            within,
            proofs,
        };
        instance.system.limit(&choices.ranges, &instance.env);
        instance
    }

    /// The same values and ranges for another system.
    #[doc(hidden)]
    pub fn with_system(&self, mut system: System) -> Instance {
        system.limit(&self.ranges, &self.env);
        Instance { system, within: Arc::default(), ..self.clone() }
    }

    /// What it asks of runs: its bound, its final states and its ranges.
    #[doc(hidden)]
    pub fn limits(&self) -> Choices {
        let Instance { bound, final_states, ranges, .. } = self.clone();
        Choices { bound, final_states, ranges, ..Choices::default() }
    }

    /// The instance with values that are known to satisfy these `axioms` of the system.
    #[doc(hidden)]
    pub fn with_values(
        system: System,
        mut env: Env,
        axioms: &[Term],
        choices: &Choices,
    ) -> Instance {
        let theory = Theory::of(&system);
        let facts: Vec<_> = axioms.iter().flat_map(Term::conjuncts).map(Fact::new).collect();
        let elements = theory.spelling.name_all(&derive::enumerating(&facts), &mut env);
        let valuation = Valuation { env, assumed: Vec::new(), constants: theory.decls, elements };
        Instance::of(system, valuation, choices)
    }

    /// The same, with a deadline for all that is evaluated, solved or unrolled on it.
    #[doc(hidden)]
    pub fn until(&self, deadline: Deadline) -> Instance {
        let mut instance = self.clone();
        instance.env.set_deadline(deadline);
        instance
    }

    /// Every name that a formula about a state may use.
    pub fn scope(&self) -> Vec<Decl> {
        [&self.constants[..], &self.elements, &self.system.variables].concat()
    }

    /// The values of the names in [`Instance::scope`].
    #[doc(hidden)]
    pub fn env_in(&self, state: &State) -> Env {
        let mut env = self.env.clone();
        for (variable, value) in self.system.variables.iter().zip(state.iter()) {
            env.set(variable.name.clone(), value.clone());
        }
        env
    }

    /// A value as a formula over [`Instance::scope`].
    pub fn show(&self, value: &Value) -> String {
        self.env.show(value)
    }

    /// The same values for [`System::concrete`], and what becomes of `trace` there.
    ///
    /// A bound or final states that need an abstract variable are dropped.
    pub fn concrete(&self, trace: &[Step]) -> (Instance, Vec<Step>) {
        let system = System::concrete(&self.system.machine);
        let kept = system.variables.len();
        let project = |step: &Step| {
            let event = self.system.rules[step.rule].event();
            let rule = system.rules.iter().position(|rule| rule.event() == event)?;
            let (parameters, state) = (step.parameters[..1].to_vec(), step.state[..kept].into());
            Some(Step { rule, parameters, state })
        };
        let trace = trace.iter().filter_map(project).collect();
        let dropped = &self.system.variables[kept..];
        let fits = |term: &Term| !dropped.iter().any(|x| term.mentions(&x.name));
        let (bound, final_states) =
            (self.bound.clone().filter(fits), self.final_states.clone().filter(fits));
        (Instance { bound, final_states, ..self.with_system(system) }, trace)
    }
}

impl Choices {
    /// The names in what it asks of runs.
    #[doc(hidden)]
    pub fn mentioned(&self) -> Vec<Decl> {
        let sets = self.ranges.sets.iter().map(|(.., set)| set);
        self.bound.iter().chain(&self.final_states).chain(sets).flat_map(Term::free_names).collect()
    }
}

impl Unsettled {
    fn new(cause: Cause, message: String) -> Box<Unsettled> {
        Box::new(Unsettled { cause, message, source: None, choice: None, help: None })
    }
}

impl fmt::Display for Unsettled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

impl std::error::Error for Unsettled {}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the axiom {} is assumed, not confirmed: {}", self.source, self.reason)
    }
}
