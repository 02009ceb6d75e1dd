//! `ebrust animate`

mod editor;
mod front;
mod interrupt;

use std::path::PathBuf;
use std::time::Duration;

use ebrust_animator::repl::{Options, Session};
use ebrust_kernel::Diagnostic;
use ebrust_machine::trace::{self, Saved};
use ebrust_project::{Project, codes};

use crate::report::Report;
use crate::running;

#[derive(clap::Args)]
pub struct Args {
    /// A folder, a file or a Rodin zip
    path: PathBuf,
    #[command(flatten)]
    running: running::Args,
    /// Start from a saved trace or a .prob2trace, with its machine and instance
    #[arg(long, value_name = "FILE", conflicts_with_all = ["size", "constants", "draw"])]
    replay: Option<PathBuf>,
    /// The seed of the first `random` [default: a new one each time]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Do not take a deadlock for a violation
    #[arg(long)]
    no_deadlock: bool,
    /// Allow states that enable no event where this is true
    #[arg(long = "final", value_name = "PREDICATE", allow_hyphen_values = true)]
    final_states: Option<String>,
    /// How long each `find` may search [default: 20]
    #[arg(long, value_name = "SECONDS", value_parser = super::seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
}

pub fn run(args: &Args, report: &mut Report) {
    // The script may come from a file.
    ebrust_notation::inputs::note("/dev/stdin".as_ref());
    let saved = match args.replay.as_deref().map(trace::load).transpose() {
        Ok(saved) => saved,
        Err(message) => return report.diagnose(Diagnostic::error(codes::TRACE_FILE, message)),
    };
    let Some(mut session) = args.open(saved.as_ref(), report) else { return };
    front::run(&mut session, saved.as_ref(), report);
}

impl Args {
    fn open(&self, saved: Option<&Saved>, report: &mut Report) -> Option<Session> {
        let mut options = Options::default();
        options.seed = self.seed;
        options.deadlock = !self.no_deadlock;
        options.stop = interrupt::flag();
        options.search_time = self.timeout.unwrap_or(options.search_time);
        let mut config = self.running.config();
        config.final_states.clone_from(&self.final_states);
        Project::open(&self.path).animate(&config, saved, options, report)
    }
}
