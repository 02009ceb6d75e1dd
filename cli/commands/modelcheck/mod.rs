//! `ebrust modelcheck`

mod files;
mod json;
mod outcome;
mod properties;
mod refines;
mod text;

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ebrust_animator::chart;
use ebrust_kernel::Diagnostic;
use ebrust_machine::{Answer, Instance, Limits, Progress, Verdict};
use ebrust_modelcheck::{bounded, explicit, symbolic};

use super::seconds;
use crate::codes;
use crate::meter::Meter;
use crate::process;
use crate::report::{Report, Status};
use crate::running::{self, Setup};
use crate::watchdog::Watchdog;
use outcome::Outcome;
use properties::{Finding, Request};
use refines::Refines;

#[derive(Default, clap::Args)]
pub struct Args {
    /// A folder, a file or a Rodin zip
    path: PathBuf,
    #[command(flatten)]
    running: running::Args,
    /// How to search
    #[arg(long, value_enum, default_value_t = Engine::Explicit)]
    engine: Engine,
    /// Follow at most K events after the initialisation [default for the bounded engine: 20]
    #[arg(long, value_name = "K")]
    depth: Option<usize>,
    /// How many threads search [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Allow states that enable no event
    #[arg(long)]
    no_deadlock: bool,
    /// Stop at this many states
    #[arg(long, value_name = "N")]
    max_states: Option<NonZero<u64>>,
    /// Stop after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// Stop when the states take this much memory, in MiB [default: 3/4 of what is free]
    #[arg(long, value_name = "MIB")]
    memory: Option<NonZero<u32>>,
    /// Count as one the states that differ only in the naming of a carrier set's elements
    #[arg(long)]
    symmetry: bool,
    /// The order of the variables in the symbolic engine's diagrams [default: structure]
    #[arg(long, value_enum)]
    order: Option<Order>,
    /// Check only that the machine refines its abstraction, with its new events hidden
    #[arg(long, value_enum, value_name = "SEMANTICS")]
    #[arg(conflicts_with_all = ["symmetry", "concrete"])]
    refines: Option<Refines>,
    #[command(flatten)]
    properties: properties::Args,
    #[command(flatten)]
    files: files::Args,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Engine {
    /// List the states of one instance
    #[default]
    Explicit,
    /// Unroll the machine in Z3, for every instance that the flags allow
    Bounded,
    /// Hold the states of one instance as decision diagrams
    Symbolic,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Order {
    /// What is about one element, or is touched by one event, lies together
    Structure,
    /// One variable after another, as they are declared
    Declaration,
}

/// An answer with its findings, and the instance that its trace is of.
type Checked = ((Answer, Vec<Finding>), Option<Instance>);

pub fn run(args: &Args, report: &mut Report) {
    if let Some(refusal) = args.refusal() {
        return report.diagnose(Diagnostic::error(codes::CALL, refusal));
    }
    let limits = args.limits();
    let watchdog = Watchdog::start(limits.until(), report);
    let Some(setup) = args.running.setup(&args.path, limits.until(), report) else { return };
    if let Some(refusal) =
        args.files.refusal(&args.path, &setup).or_else(|| args.refines?.refusal(&setup))
    {
        return report.diagnose(refusal);
    }
    let outcome = args.search(&setup, limits, report);
    drop(watchdog);
    let Some(outcome) = outcome else { return json::no_instance(&setup, report) };
    report.status = match outcome.answer.verdict {
        Verdict::Holds => Status::Holds,
        Verdict::Violated(_) => Status::Refuted,
        Verdict::Incomplete(_) => Status::Undecided,
    };
    args.files.write(&outcome, report);
    if report.is_json() { json::write(&outcome, report) } else { text::write(&outcome, report) }
}

/// The search that needs no flags of its own, as the fields of `report`. It gives the sequence
/// chart of a violation, if the settings name actors.
pub fn usual(
    path: &Path,
    running: &running::Args,
    limits: Limits,
    report: &mut Report,
) -> Option<String> {
    let setup = running.setup(path, limits.until(), report)?;
    let Some(outcome) = Args::default().search(&setup, limits, report) else {
        json::no_instance(&setup, report);
        return None;
    };
    json::write(&outcome, report);
    report.field("description", setup.scenario.clone().and_then(|(_, description)| description));
    let (instance, violation) = outcome.violation()?;
    Some(chart::svg(instance, setup.cast.as_ref()?, &violation.trace, violation.lasso))
}

impl Args {
    fn refusal(&self) -> Option<String> {
        if self.refines.is_some() && self.engine != Engine::Explicit {
            return Some("`--refines` needs the explicit engine".into());
        }
        if self.order.is_some() && self.engine != Engine::Symbolic {
            return Some("`--order` needs the symbolic engine".into());
        }
        let for_listed_states = [
            (self.properties.flag().unwrap_or_default(), self.properties.flag().is_some()),
            ("--max-states", self.max_states.is_some()),
            ("--memory", self.memory.is_some() && self.engine == Engine::Bounded),
            ("--symmetry", self.symmetry),
            ("--graph", self.files.graph.is_some()),
        ];
        let (flag, _) = for_listed_states.iter().find(|(_, given)| *given)?;
        let engine = self.engine.name();
        (self.engine != Engine::Explicit).then(|| {
            format!("`{flag}` needs the explicit engine, since the {engine} one lists no states")
        })
    }

    fn limits(&self) -> Limits {
        let mut limits = process::limits(self.jobs, self.timeout);
        limits.depth = self.depth;
        limits.states = self.max_states.map(NonZero::get);
        limits.memory = self.memory.map(|mib| (mib.get() as usize).saturating_mul(1 << 20));
        limits
    }

    /// `None` if there is no instance to search. The report then says why.
    fn search<'a>(
        &self,
        setup: &'a Setup,
        mut limits: Limits,
        report: &mut Report,
    ) -> Option<Outcome<'a>> {
        limits.deadlock = setup.deadlock && !self.no_deadlock;
        let mut request = match self.refines {
            Some(_) => Request::default(),
            None => self.properties.request(setup, report)?,
        };
        let meter = Meter::new();
        let progress = |progress| meter.show(progress);
        let ((mut answer, findings), instance) = if self.engine == Engine::Bounded {
            setup.is_possible(report).then_some(())?;
            let (answer, instance) =
                bounded::check(&setup.system, &setup.choices, &limits, &progress);
            let reason =
                "the bounded engine checks no properties; `--no-properties` leaves them out";
            (request.decline(answer, reason), instance)
        } else {
            let mut check = |instance: Instance, report: &mut Report| {
                self.check(setup, instance, &mut request, &limits, &progress, report)
            };
            let first = setup.instance(report)?;
            let found = check(first.clone(), report)?;
            let is_violated =
                |((answer, _), _): &Checked| matches!(answer.verdict, Verdict::Violated(_));
            let others =
                found.0.0.unconfirmed.is_some().then(|| first.alternatives(&setup.choices));
            let mut others = others.into_iter().flatten().filter_map(|own| check(own, report));
            others.find(is_violated).unwrap_or(found)
        };
        if let (Verdict::Holds, Some(file)) = (&answer.verdict, &setup.unread) {
            let reason = format!("the settings in `{}` were not read", file.display());
            answer.verdict = Verdict::Incomplete(reason);
        }
        Some(Outcome {
            setup,
            engine: self.engine,
            refines: self.refines,
            limits,
            answer,
            request,
            findings,
            instance,
        })
    }

    /// All that is asked of one instance. `None` if a property has errors.
    fn check(
        &self,
        setup: &Setup,
        instance: Instance,
        request: &mut Request,
        limits: &Limits,
        progress: &(dyn Fn(Progress) + Sync),
        report: &mut Report,
    ) -> Option<Checked> {
        if let Some(refines) = self.refines {
            let (answer, instance) = refines.check(&instance, limits, progress);
            return Some(((answer, Vec::new()), instance));
        }
        let cases = request.cases(setup, &instance, report)?;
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
        if self.engine == Engine::Symbolic {
            let mut options = symbolic::Options::default();
            if let Some(Order::Declaration) = self.order {
                options.order = symbolic::Order::Declaration;
            }
            return symbolic::check(instance, limits, &options, progress);
        }
        let mut options = explicit::Options::default();
        options.symmetry = self.symmetry;
        explicit::check(instance, limits, &options, progress)
    }
}

impl Engine {
    fn name(self) -> &'static str {
        match self {
            Engine::Explicit => "explicit",
            Engine::Bounded => "bounded",
            Engine::Symbolic => "symbolic",
        }
    }
}
