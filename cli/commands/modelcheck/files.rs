//! The files that a search is asked to leave: its trace, and pictures.

use std::path::{Path, PathBuf};

use ebrust_animator::chart;
use ebrust_kernel::Diagnostic;
use ebrust_machine::trace::Saved;
use ebrust_project::modelcheck::Checked;
use ebrust_project::{Setup, codes};

use crate::output::{self, Existing};
use crate::report::Report;
use crate::violation;

#[derive(clap::Args)]
#[group(id = "files")]
pub struct Args {
    /// Save the trace of a violation, for `animate` to replay, or as a .prob2trace for ProB
    #[arg(long, value_name = "FILE")]
    save_trace: Option<PathBuf>,
    /// Draw the trace of a violation as a message sequence chart
    #[arg(long, value_name = "FILE.svg")]
    chart: Option<PathBuf>,
    /// Draw the state graph of a small instance
    #[arg(long, value_name = "FILE.svg")]
    pub graph: Option<PathBuf>,
    /// Write the instance as a circuit in binary AIGER, for a hardware model checker
    #[arg(long, value_name = "FILE")]
    aiger: Option<PathBuf>,
    /// Write the verdicts as JUnit XML
    #[arg(long, value_name = "FILE.xml")]
    junit: Option<PathBuf>,
    /// Replace the files that are in the way
    #[arg(long)]
    force: bool,
}

impl Args {
    /// What can be seen to fail before a long search has been spent on it.
    pub fn refusal(&self, model: &Path, setup: &Setup) -> Option<Diagnostic> {
        if self.chart.is_some() && setup.participants.is_none() {
            let message = "`--chart` needs to know which actor each event belongs to";
            let help = "list them as `actors` under `[chart]` in the model's ebrust.toml";
            return Some(Diagnostic::error(codes::CALL, message).with_help(help));
        }
        let paths = [&self.save_trace, &self.chart, &self.graph, &self.aiger, &self.junit]
            .into_iter()
            .flatten();
        output::first_refusal_for(model, paths, Existing::given(self.force))
    }

    /// A call that has failed gets one too, unless the file itself was refused.
    pub fn write_junit(&self, xml: impl FnOnce(&Report) -> String, report: &mut Report) {
        let existing = Existing::given(self.force);
        let is_refused =
            |path: &PathBuf| report.errors() > 0 && output::refusal(path, existing).is_some();
        if let Some(path) = self.junit.as_ref().filter(|path| !is_refused(path)) {
            output::deliver(path, &xml(report), existing, report);
        }
    }

    pub fn write(&self, checked: &Checked, report: &mut Report) {
        let existing = Existing::given(self.force);
        if let Some((instance, violation)) = checked.violation() {
            if let Some(path) = &self.save_trace {
                let saved = Saved::new(instance, &violation.trace, Some(violation));
                output::deliver(path, &saved.text_for(path, instance), existing, report);
            }
            if let (Some(path), Some(participants)) = (&self.chart, &checked.setup.participants) {
                let svg = chart::svg(instance, participants, &violation.trace, violation.lasso);
                output::deliver(path, &svg, existing, report);
            }
        } else {
            for path in [&self.save_trace, &self.chart].into_iter().flatten() {
                report.diagnose(violation::unwritten(path));
            }
        }
        let graph = self.graph.as_ref().zip(checked.instance.as_ref());
        let graph = graph
            .map(|(path, own)| (path, chart::state_graph(own, &checked.limits).map(Vec::from)));
        for (path, bytes) in
            graph.into_iter().chain(self.aiger.as_ref().map(|path| (path, checked.aiger())))
        {
            match bytes {
                Ok(bytes) => _ = output::deliver(path, &bytes, existing, report),
                Err(why) => {
                    let message = format!("`{}` is not written: {why}", path.display());
                    report.diagnose(Diagnostic::error(codes::OUTPUT, message));
                }
            }
        }
    }
}
