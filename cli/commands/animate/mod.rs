//! `ebrust animate`

mod editor;
mod front;
mod interrupt;
mod model;
mod server;
mod web;

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use ebrust_animator::page;
use ebrust_kernel::Diagnostic;
use ebrust_machine::trace;
use ebrust_project::codes;

use crate::output::{self, Existing};
use crate::report::Report;
use crate::running;
use model::Model;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("page").args(["web", "html"]).multiple(true))]
pub struct Args {
    /// A folder, a file, a Rodin zip or a scheme plan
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
    /// Show the session in a browser, at the address that is printed
    #[arg(long)]
    web: bool,
    /// The port on 127.0.0.1 [default: a free one]
    #[arg(long, value_name = "N", requires = "web")]
    port: Option<u16>,
    /// The picture, as VisB's JSON [default: MACHINE.visb.json beside the model]
    #[arg(long, value_name = "FILE", requires = "page")]
    visb: Option<PathBuf>,
    /// Write the run with its picture as one page, when the session ends
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Replace that file if it is in the way
    #[arg(long, requires = "html")]
    force: bool,
}

pub fn run(args: &Args, report: &mut Report) {
    // The script may come from a file.
    ebrust_notation::inputs::note("/dev/stdin".as_ref());
    let saved = match args.replay.as_deref().map(trace::load).transpose() {
        Ok(saved) => saved,
        Err(message) => return report.diagnose(Diagnostic::error(codes::TRACE_FILE, message)),
    };
    args.animate(&mut Model::new(args, saved), report);
}

impl Args {
    /// `None` if an error, which is in the report, has ended the call.
    fn animate(&self, model: &mut Model, report: &mut Report) -> Option<()> {
        let (mut session, existing) = (model.open(report)?, Existing::given(self.force));
        let has_page = self.web || self.html.is_some();
        let picture = if has_page { model.picture(&session) } else { Ok(None) };
        let picture = picture.map_err(|own| report.diagnose(*own)).ok()?;
        output::first_refusal(&self.html, existing)
            .map_or(Ok(()), Err)
            .map_err(|own| report.diagnose(own))
            .ok()?;
        if self.web {
            web::run(model, &mut session, picture, report);
        } else {
            let only_writes =
                self.html.is_some() && self.replay.is_some() && io::stdin().is_terminal();
            front::run(model, &mut session, !only_writes, report);
        }
        let path = self.html.as_ref()?;
        if session.saved().trace.is_empty() {
            report.diagnose(Diagnostic::error(
                codes::CALL,
                "the run has no step, so no page is written",
            ));
            return None;
        }
        let picture =
            model.picture(&session).map_err(|own| report.diagnose(*own)).unwrap_or_default();
        output::save(path, &page::recorded(&mut session, picture.as_ref()), existing, report)
            .then_some(())?;
        report.line(format_args!("wrote {}", path.display()));
        report.append("written", path.display().to_string());
        Some(())
    }
}
