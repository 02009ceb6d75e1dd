//! A system with values for its carrier sets and constants.

mod blame;
mod confirm;
mod derive;
mod draw;
mod elements;
mod sampler;
mod search;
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
use crate::{State, Step, System};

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
    /// The axioms that could not be confirmed. With any of these, nothing is said to hold,
    /// or to be violated.
    pub assumed: Vec<Assumption>,
    /// The carrier sets, and the constants that have a value.
    #[doc(hidden)]
    pub constants: Vec<Decl>,
    /// The names, such as `AGENT1`, of the elements that no constant enumerates.
    #[doc(hidden)]
    pub elements: Vec<Decl>,
    theorems: Arc<OnceLock<Result<(), Problem>>>,
}

/// What the user asks of an instance. [`Theory::scope`] has the names that the terms may use.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Choices {
    pub sizes: Vec<(Name, usize)>,
    pub constants: Vec<(Name, Term)>,
    pub bound: Option<Term>,
    /// Further constants and elements that need a value, though the machine may not use them.
    #[doc(hidden)] // For the CLI.
    pub wanted: Vec<Decl>,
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
        let Valuation { mut env, assumed, constants, elements } =
            Theory::of(&system).solve(choices)?;
        env.set_budget(Env::DEFAULT_BUDGET);
        let (bound, theorems) = (choices.bound.clone(), Arc::default());
        Ok(Instance { system, env, bound, assumed, constants, elements, theorems })
    }

    /// The instance with values that are known to satisfy these `axioms` of the system.
    #[doc(hidden)]
    pub fn with_values(
        system: System,
        mut env: Env,
        axioms: &[Term],
        bound: Option<Term>,
    ) -> Instance {
        let theory = Theory::of(&system);
        env.set_deadline(Deadline::default());
        let facts: Vec<_> = axioms.iter().flat_map(Term::conjuncts).map(Fact::new).collect();
        let elements = theory.spelling.name_all(&derive::enumerating(&facts), &mut env);
        let (constants, assumed, theorems) = (theory.decls, Vec::new(), Arc::default());
        Instance { system, env, bound, assumed, constants, elements, theorems }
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
    /// A bound that needs an abstract variable is dropped.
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
        let bound = self.bound.clone().filter(|b| !dropped.iter().any(|x| b.mentions(&x.name)));
        (Instance { system, bound, ..self.clone() }, trace)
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
