//! Model checking of a scenario: invariants, deadlock, temporal properties and refinement.

mod cases;
mod checked;
mod findings;
mod request;
mod setups;

use ebrust_kernel::Diagnostic;
use ebrust_machine::{Instance, Limits, Progress, updated};
use ebrust_modelcheck::{bounded, explicit, inductive, refines, symbolic};
use ebrust_notation::Sources;

use crate::{Config, Log, Project, Setup, Status, codes};
use request::Request;

pub use checked::Checked;
pub use ebrust_animator::{Answer, Verdict, refines::Semantics, symbolic::Order};
pub use findings::Finding;
pub use request::Properties;
pub use setups::{Covered, Setups};
#[doc(hidden)]
pub use {
    findings::for_values,
    request::key,
    setups::{Farm, Searched},
};

/// What to check, and how. By default, all that the default scenario asks for, on one thread.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The machine and its instance.
    pub config: Config,
    /// A deadlock is a violation only if the scenario says so too.
    pub limits: Limits,
    /// How to search.
    pub engine: Engine,
    /// The order of the variables in the symbolic engine's diagrams.
    pub order: Option<Order>,
    /// Whether states that differ only in the naming of a carrier set's elements count as one.
    pub symmetry: bool,
    /// Check only that the machine refines its abstraction, with its new events hidden.
    pub refines: Option<Semantics>,
    /// The temporal properties.
    pub properties: Properties,
    /// How many instances to search, where sizes or constants are open.
    pub setups: Setups,
    /// The caller will draw the state graph.
    #[doc(hidden)]
    pub graph: bool,
}

/// How states are searched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Lists the states of one instance.
    #[default]
    Explicit,
    /// Unrolls the machine in Z3, for every instance that the configuration allows.
    Bounded,
    /// Holds the states of one instance as decision diagrams.
    Symbolic,
    /// Looks for an inductive invariant of one instance, and counts no states.
    Inductive,
}

/// An answer with its findings, and the instance that its trace is of.
type Answered = ((Answer, Vec<Finding>), Option<Instance>);

impl Project {
    /// Searches the states of a machine. `None` if there are errors, or no instance is found.
    pub fn modelcheck(&self, options: &Options, log: &mut Log) -> Option<Checked> {
        self.modelcheck_with(options, |_| None, None, &|_| {}, log)
    }

    /// `refusal` may end the call with an error, before time is spent on the search.
    #[doc(hidden)]
    pub fn modelcheck_with(
        &self,
        options: &Options,
        refusal: impl FnOnce(&Setup) -> Option<Diagnostic>,
        farm: Option<&mut dyn Farm>,
        progress: &(dyn Fn(Progress) + Sync),
        log: &mut Log,
    ) -> Option<Checked> {
        if let Some(message) = options.refusal() {
            log.restart(Sources::default());
            log.diagnose(Diagnostic::error(codes::CALL, message));
            return None;
        }
        let setup = options.config.setup(self, options.limits.until(), log)?;
        if let Some(error) = refusal(&setup).or_else(|| options.refines.and(no_abstraction(&setup)))
        {
            log.diagnose(error);
            return None;
        }
        options.search(setup, farm, progress, log)
    }
}

impl Options {
    /// An option that would be ignored.
    fn refusal(&self) -> Option<String> {
        if self.refines.is_some() && self.engine != Engine::Explicit {
            return Some("`--refines` needs the explicit engine".into());
        }
        if self.order.is_some() && self.engine != Engine::Symbolic {
            return Some("`--order` needs the symbolic engine".into());
        }
        if self.setups != Setups::Budgeted && self.engine == Engine::Bounded {
            return Some(
                "`--setups` needs another engine: the bounded one takes all at once".into(),
            );
        }
        let temporal = self.properties.flag().is_some() || !self.properties.fair.is_empty();
        if self.refines.is_some() && (temporal || self.symmetry || self.config.concrete) {
            return Some(
                "`--refines` does not go with properties, `--symmetry` or `--concrete`".into(),
            );
        }
        let for_listed_states = [
            (self.properties.flag().unwrap_or_default(), self.properties.flag().is_some()),
            ("--max-states", self.limits.states.is_some()),
            ("--memory", self.limits.memory.is_some() && self.engine != Engine::Symbolic),
            ("--depth", self.limits.depth.is_some() && self.engine == Engine::Inductive),
            ("--symmetry", self.symmetry),
            ("--graph", self.graph),
        ];
        let (flag, _) = for_listed_states.iter().find(|(_, given)| *given)?;
        let engine = self.engine.name();
        (self.engine != Engine::Explicit).then(|| {
            format!("`{flag}` needs the explicit engine, since the {engine} one lists no states")
        })
    }

    /// `None` if there is no instance to search. The log then says why.
    fn search(
        &self,
        setup: Setup,
        farm: Option<&mut dyn Farm>,
        progress: &(dyn Fn(Progress) + Sync),
        log: &mut Log,
    ) -> Option<Checked> {
        let (limits, mut request) = self.request(&setup, log)?;
        let (((mut answer, findings), instance), setups) = if self.engine == Engine::Bounded {
            setup.is_possible(log).then_some(())?;
            let (answer, instance) =
                bounded::check(&setup.system, &setup.choices, &limits, progress);
            let reason =
                "the bounded engine checks no properties; `--no-properties` leaves them out";
            ((request.decline(answer, reason), instance), None)
        } else {
            let task = setups::Task { options: self, setup: &setup, limits: &limits, progress };
            let (answered, covered) = task.run(&mut request, farm, log)?;
            (answered, Some(covered))
        };
        if let (Verdict::Holds, Some(file)) = (&answer.verdict, &setup.unread) {
            let reason = format!("the settings in `{}` were not read", file.display());
            answer.verdict = Verdict::Incomplete(reason);
        }
        log.status = match answer.verdict {
            Verdict::Holds => Status::Holds,
            Verdict::Violated(_) => Status::Refuted,
            Verdict::Incomplete(_) => Status::Undecided,
        };
        Some(Checked {
            setup,
            engine: self.engine,
            refines: self.refines,
            limits,
            answer,
            request,
            findings,
            instance,
            setups,
        })
    }

    /// The limits, with the scenario's word on deadlocks, and the properties.
    fn request(&self, setup: &Setup, log: &mut Log) -> Option<(Limits, Request)> {
        let limits =
            updated!(self.limits.clone(), deadlock = self.limits.deadlock && setup.deadlock);
        match self.refines {
            Some(_) => Some((limits, Request::default())),
            None => Some((limits, self.properties.request(setup, log)?)),
        }
    }

    /// All that is asked of one instance. `None` if a property has errors.
    fn check(
        &self,
        setup: &Setup,
        instance: Instance,
        request: &mut Request,
        limits: &Limits,
        progress: &(dyn Fn(Progress) + Sync),
        log: &mut Log,
    ) -> Option<Answered> {
        if let Some(semantics) = self.refines {
            let (answer, instance) = compare(&instance, semantics, limits, progress);
            return Some(((answer, Vec::new()), instance));
        }
        let cases = request.cases(setup, &instance, log)?;
        let usual = (!request.alone).then(|| self.explore(&instance, limits, progress));
        let (mut answer, findings) = request.check(usual, cases, &instance, limits, progress);
        if !request.is_empty() && (self.symmetry || self.engine != Engine::Explicit) {
            answer.notes.push("properties were checked on a list of all the states".into());
        }
        Some(((answer, findings), Some(instance)))
    }

    /// The search of one instance for a state that is wrong.
    fn explore(
        &self,
        instance: &Instance,
        limits: &Limits,
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Answer {
        if self.engine == Engine::Symbolic && limits.budget.is_none() {
            let mut options = symbolic::Options::default();
            options.order = self.order.clone().unwrap_or(options.order);
            return symbolic::check(instance, limits, &options, progress);
        }
        if self.engine == Engine::Inductive && limits.budget.is_none() {
            return inductive::check(instance, limits).0;
        }
        let mut options = explicit::Options::default();
        options.symmetry = self.symmetry;
        explicit::check(instance, limits, &options, progress)
    }
}

fn no_abstraction(setup: &Setup) -> Option<Diagnostic> {
    let machine = &setup.system.machine;
    machine.abstraction.is_none().then(|| {
        let message =
            format!("`--refines` needs an abstraction, but `{}` refines nothing", machine.name);
        Diagnostic::error(codes::CALL, message)
            .with_help("choose a machine that refines another with `--machine NAME`")
    })
}

/// The answer, and the machine alone, which its trace is of.
fn compare(
    instance: &Instance,
    semantics: Semantics,
    limits: &Limits,
    progress: &dyn Fn(Progress),
) -> (Answer, Option<Instance>) {
    let name = if semantics == Semantics::Traces { "traces" } else { "failures" };
    let mut answer = refines::check(instance, semantics, limits, progress);
    answer.notes.extend(instance.system.machine.abstraction.iter().map(|above| {
        format!("the {name} were compared with `{}`; invariants were not checked", above.name)
    }));
    (answer, Some(instance.concrete(&[]).0))
}

impl Engine {
    /// As `--engine` has it.
    pub fn name(self) -> &'static str {
        match self {
            Engine::Explicit => "explicit",
            Engine::Bounded => "bounded",
            Engine::Symbolic => "symbolic",
            Engine::Inductive => "inductive",
        }
    }
}
