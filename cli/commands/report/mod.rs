//! `ebrust report`: a model and all that is known of it, as one page for an assessor.

mod assessment;
mod comments;
mod grade;
mod inputs;
mod listing;
mod page;
mod runs;

use std::collections::BTreeSet;
use std::env;
use std::path::PathBuf;

use ebrust_kernel::Diagnostic;
use serde_json::json;

use super::prove;
use crate::output::{self, Existing};
use crate::proof::Record;
use crate::report::{Format, Report, Status};
use crate::{codes, settings, terminal, watch};
use assessment::Assessment;
use inputs::Inputs;
use page::Page;

#[derive(clap::Args)]
pub struct Args {
    /// Write the page to this file
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    proving: prove::Args,
    #[command(flatten, next_help_heading = "Model checking and traces")]
    runs: runs::Args,
}

pub fn run(args: &Args, format: Format) -> Status {
    let path = &args.proving.selection.path;
    if !ebrust_notation::projects(path).is_ok_and(|projects| projects.len() == 1) {
        // The reader says why the path is not that of one project.
        let mut report = Report::new(format);
        report.load(path);
        if report.errors() > 0 {
            return report.finish();
        }
    }
    let write =
        |record: &Record, existing, report: &mut Report| args.write(record, existing, report);
    args.proving.run_with(Some(&args.output), &args.other_inputs(), format, write)
}

impl Args {
    /// The traces, and each place where the settings may be or may appear.
    fn other_inputs(&self) -> Vec<PathBuf> {
        let path = &self.proving.selection.path;
        let models = watch::files(path).into_iter().map(|(file, _)| file);
        let beside = models.map(|file| file.with_file_name(settings::FILE));
        let all = beside.chain([path.join(settings::FILE)]).chain(self.runs.trace.clone());
        BTreeSet::from_iter(all).into_iter().collect()
    }

    fn write(&self, record: &Record, existing: Existing, report: &mut Report) {
        let path = &self.proving.selection.path;
        let mut inputs = Inputs::default();
        inputs.add_archive(path, report);
        inputs.add(&report.sources);
        let runs = self.runs.perform(&self.proving, record, &mut inputs, report);
        for name in &inputs.changed {
            let message = format!("`{name}` was changed while the report was being made");
            report.diagnose(Diagnostic::error(codes::CALL, message).with_help("make it again"));
        }
        let is_partial = self.proving.selection.is_partial();
        let assessment = Assessment::new(record, is_partial, &runs, report);
        let conditions =
            [vec![("Command", call())], self.proving.conditions(), self.runs.conditions()];
        let conditions = &conditions.concat();
        let page = Page { path, assessment: &assessment, inputs: &inputs, conditions, report };
        let (html, grade) = (page.html(), assessment.grade);
        for run in &runs {
            report.line(format_args!("{}: {}", run.title, run.grade.word()));
        }
        let object = |run: &runs::Run| json!({"name": run.title, "verdict": run.grade.word()});
        report.field("runs", Vec::from_iter(runs.iter().map(object)));
        report.field("inputs", inputs.json());
        report.field("verdict", grade.word());
        report.field("headline", grade.headline());
        if output::save(&self.output, &html, existing, report) {
            let file = self.output.display().to_string();
            report.line(format_args!("wrote {file}: {}", grade.headline()));
            report.append("written", file);
        }
    }
}

/// The command line, as a shell would take it.
fn call() -> String {
    let words = env::args_os().skip(1).map(|word| terminal::shell_word(&word.to_string_lossy()));
    format!("ebrust {}", Vec::from_iter(words).join(" "))
}
