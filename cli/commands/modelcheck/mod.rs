//! `ebrust modelcheck`

mod files;
pub mod json;
mod junit;
mod properties;
pub mod text;

use std::num::NonZero;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use ebrust_project::modelcheck::{self, Farm, Setups};
use ebrust_project::{Project, Setup, why_no_instance};
use serde::{Deserialize, Serialize};

use super::seconds;
use crate::meter::Meter;
use crate::report::Report;
use crate::watchdog::Watchdog;
use crate::{cluster, process, running};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    call: Call,
    #[command(flatten)]
    files: files::Args,
    #[command(flatten)]
    cluster: cluster::Args,
}

/// The flags that say what is checked, which a cluster's workers get too.
#[derive(Clone, clap::Args, Serialize, Deserialize)]
pub struct Call {
    /// A folder, a file or a Rodin zip
    pub path: PathBuf,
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
    /// Allow states that enable no event where this is true
    #[arg(long = "final", value_name = "PREDICATE", allow_hyphen_values = true)]
    final_states: Option<String>,
    /// How many instances to search where sizes or constants are open [default: a second's worth]
    #[arg(long, value_name = "N|all", value_parser = setups)]
    setups: Option<Setups>,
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
}

#[derive(Clone, Copy, clap::ValueEnum, Serialize, Deserialize)]
enum Engine {
    /// List the states of one instance
    Explicit,
    /// Unroll the machine in Z3, for every instance that the flags allow
    Bounded,
    /// Hold the states of one instance as decision diagrams
    Symbolic,
    /// Look for an inductive invariant of one instance
    Inductive,
}

#[derive(Clone, Copy, clap::ValueEnum, Serialize, Deserialize)]
enum Order {
    /// What is about one element, or is touched by one event, lies together
    Structure,
    /// One variable after another, as they are declared
    Declaration,
}

#[derive(Clone, Copy, clap::ValueEnum, Serialize, Deserialize)]
enum Refines {
    /// The abstraction can do whatever the machine does
    Traces,
    /// It can also refuse whatever the machine refuses, and the machine does not diverge
    Failures,
}

fn setups(text: &str) -> Result<Setups, &'static str> {
    match text {
        "all" => Ok(Setups::All),
        _ => text.parse().map(Setups::AtMost).map_err(|_| "expected `all`, or a number from 1"),
    }
}

pub fn run(Args { call, files, cluster }: &Args, report: &mut Report) {
    let (mut options, started) = (call.options(), Instant::now());
    options.graph = files.graph.is_some();
    let mut cluster = cluster.cluster(call.jobs);
    let watchdog = cluster.is_none().then(|| Watchdog::start(options.limits.until(), report));
    let (project, meter) = (Project::open(&call.path), Meter::new());
    let mut farm = cluster.as_mut().map(|cluster| cluster::Searches::new(cluster, call, &project));
    let farm = farm.as_mut().map(|own| own as &mut dyn Farm);
    let refusal = |setup: &Setup| files.refusal(&call.path, setup);
    let checked = project.modelcheck_with(&options, refusal, farm, &|own| meter.show(own), report);
    drop((meter, watchdog));
    cluster.iter_mut().for_each(|cluster| cluster.tell(report));
    let reason = why_no_instance(&options.limits.until());
    checked.iter().for_each(|checked| files.write(checked, report));
    files.write_junit(
        |report| junit::xml(checked.as_ref().ok_or(&*reason), started.elapsed(), report),
        report,
    );
    match &checked {
        None => json::no_instance(&reason, report),
        Some(checked) if report.is_json() => json::write(checked, report),
        Some(checked) => text::write(checked, report),
    }
}

impl Call {
    pub fn options(&self) -> modelcheck::Options {
        let mut options = modelcheck::Options::default();
        (options.config, options.properties) =
            (self.running.config(), self.properties.properties());
        options.limits = process::limits(self.jobs, self.timeout);
        (options.limits.depth, options.limits.deadlock) = (self.depth, !self.no_deadlock);
        process::cap(&mut options.limits, self.max_states, self.memory);
        (options.symmetry, options.setups) = (self.symmetry, self.setups.unwrap_or_default());
        options.config.final_states.clone_from(&self.final_states);
        options.engine = match self.engine {
            Engine::Explicit => modelcheck::Engine::Explicit,
            Engine::Bounded => modelcheck::Engine::Bounded,
            Engine::Symbolic => modelcheck::Engine::Symbolic,
            Engine::Inductive => modelcheck::Engine::Inductive,
        };
        options.order = self.order.map(|order| match order {
            Order::Structure => modelcheck::Order::Structure,
            Order::Declaration => modelcheck::Order::Declaration,
        });
        options.refines = self.refines.map(|refines| match refines {
            Refines::Traces => modelcheck::Semantics::Traces,
            Refines::Failures => modelcheck::Semantics::Failures,
        });
        options
    }
}
