//! `ebrust modelcheck`

mod files;
pub mod json;
mod properties;
mod text;

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use ebrust_project::{Project, Setup, modelcheck, why_no_instance};

use super::seconds;
use crate::meter::Meter;
use crate::report::Report;
use crate::watchdog::Watchdog;
use crate::{process, running};

#[derive(clap::Args)]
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

#[derive(Clone, Copy, clap::ValueEnum)]
enum Engine {
    /// List the states of one instance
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

#[derive(Clone, Copy, clap::ValueEnum)]
enum Refines {
    /// The abstraction can do whatever the machine does
    Traces,
    /// It can also refuse whatever the machine refuses, and the machine does not diverge
    Failures,
}

pub fn run(args: &Args, report: &mut Report) {
    let options = args.options();
    let watchdog = Watchdog::start(options.limits.until(), report);
    let (project, meter) = (Project::open(&args.path), Meter::new());
    let refusal = |setup: &Setup| args.files.refusal(&args.path, setup);
    let checked = project.modelcheck_with(&options, refusal, &|own| meter.show(own), report);
    drop((meter, watchdog));
    let Some(checked) = checked else {
        return json::no_instance(&why_no_instance(&options.limits.until()), report);
    };
    args.files.write(&checked, report);
    if report.is_json() { json::write(&checked, report) } else { text::write(&checked, report) }
}

impl Args {
    fn options(&self) -> modelcheck::Options {
        let mut options = modelcheck::Options::default();
        (options.config, options.properties) =
            (self.running.config(), self.properties.properties());
        options.limits = process::limits(self.jobs, self.timeout);
        (options.limits.depth, options.limits.deadlock) = (self.depth, !self.no_deadlock);
        process::cap(&mut options.limits, self.max_states, self.memory);
        (options.symmetry, options.graph) = (self.symmetry, self.files.graph.is_some());
        options.engine = match self.engine {
            Engine::Explicit => modelcheck::Engine::Explicit,
            Engine::Bounded => modelcheck::Engine::Bounded,
            Engine::Symbolic => modelcheck::Engine::Symbolic,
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
