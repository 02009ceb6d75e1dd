//! `ebrust report`: a model and all that is known of it, as one page for an assessor.

mod assessment;
mod comments;
mod grade;
mod inputs;
mod listing;
mod page;
mod runs;

use std::env;
use std::path::PathBuf;

use ebrust_kernel::Diagnostic;
use serde_json::json;

use super::prove;
use crate::codes;
use crate::output::{self, Existing};
use crate::proof::Record;
use crate::report::{Format, Report, Status};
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
    let projects = ebrust_notation::projects(&args.proving.selection.path).unwrap_or_default();
    if let [first, _, ..] = &projects[..] {
        let message = format!("a report is of one project, and there are {}", projects.len());
        let help = format!("name one, such as `{}`", first.display());
        let mut report = Report::new(format);
        report.diagnose(Diagnostic::error(codes::CALL, message).with_help(help));
        return report.finish();
    }
    let write =
        |record: &Record, existing, report: &mut Report| args.write(record, existing, report);
    args.proving.run_with(Some(&args.output), format, write)
}

impl Args {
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
        report.field("headline", grade.headline());
        if output::save(&self.output, &html, existing, report) {
            let file = self.output.display().to_string();
            report.line(format_args!("wrote {file}: {}", grade.headline()));
            report.field("page", file);
        }
    }
}

/// The command line, as a shell would take it.
fn call() -> String {
    let is_bare = |c: char| c.is_alphanumeric() || "-_./=".contains(c);
    let quoted = |word: String| match !word.is_empty() && word.chars().all(is_bare) {
        true => format!(" {word}"),
        false => format!(" '{}'", word.replace('\'', r"'\''")),
    };
    let words = env::args_os().skip(1).map(|word| quoted(word.to_string_lossy().into()));
    format!("ebrust{}", words.collect::<String>())
}
