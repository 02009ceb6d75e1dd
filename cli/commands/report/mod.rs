//! `ebrust report`: a model and all that is known of it, as one page for an assessor.

mod listing;
mod page;

use std::collections::BTreeSet;
use std::env;
use std::path::PathBuf;
use std::time::Duration;

use ebrust_kernel::Diagnostic;
use ebrust_project::prove::Proofs;
use ebrust_project::review::{self, Assessment};
use ebrust_project::{Project, Status, codes, paths, settings};
use ebrust_railway::scheme;
use serde_json::json;

use super::{prove, railway, seconds};
use crate::output::{self, Existing};
use crate::report::{Format, Report};
use crate::{process, running, terminal};
use page::Page;

#[derive(clap::Args)]
pub struct Args {
    /// Write the page to this file
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// For a scheme plan: how many trains may be on it at once [default: any]
    #[arg(long, value_name = "N|any", value_parser = railway::trains)]
    trains: Option<usize>,
    #[command(flatten)]
    proving: prove::Args,
    #[command(flatten, next_help_heading = "Model checking and traces")]
    runs: Runs,
}

#[derive(clap::Args)]
#[group(id = "runs")]
struct Runs {
    #[command(flatten)]
    running: running::Args,
    /// The time for the search of each instance
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    #[arg(allow_negative_numbers = true)]
    search_timeout: Duration,
    /// Search no instance
    #[arg(long)]
    no_search: bool,
    /// Replay a saved trace, and show it; may be repeated
    #[arg(long, value_name = "FILE")]
    trace: Vec<PathBuf>,
}

impl Runs {
    fn conditions(&self) -> Vec<(&'static str, String)> {
        let time = format!("explicit engine, {} s an instance", self.search_timeout.as_secs_f64());
        vec![("Model checking", if self.no_search { "turned off".into() } else { time })]
    }
}

pub fn run(args: &Args, format: Format) -> Status {
    let path = &args.proving.selection.path;
    if railway::is_scheme(path) {
        let mut report = Report::new(format);
        args.write_railway(&mut report);
        return report.finish();
    } else if args.trains.is_some() {
        return Report::refuse(
            format,
            Diagnostic::error(codes::CALL, "`--trains` needs a scheme plan"),
        );
    }
    if !ebrust_notation::projects(path).is_ok_and(|projects| projects.len() == 1) {
        // The reader says why the path is not that of one project.
        let mut report = Report::new(format);
        Project::open(path).begin(&mut report);
        if report.errors() > 0 {
            return report.finish();
        }
    }
    let write =
        |proofs: &Proofs, existing, report: &mut Report| args.write(proofs, existing, report);
    args.proving.run_with(Some(&args.output), &args.other_inputs(), format, write)
}

impl Args {
    /// `None` if the report says why there is no page.
    fn write_railway(&self, report: &mut Report) -> Option<()> {
        let scheme = railway::scheme::read(
            scheme::load(&self.proving.selection.path, &mut report.sources),
            report,
        )?;
        let existing = Existing::given(self.proving.force);
        output::refusal(&self.output, existing)
            .map_or(Ok(()), Err)
            .map_err(|own| report.diagnose(own))
            .ok()?;
        let mut options = scheme::Options::default();
        (options.trains, options.engine) =
            (self.trains.unwrap_or(scheme::Options::ANY_NUMBER), scheme::Engine::Automatic);
        let limits = process::limits(self.proving.jobs, self.proving.timeout);
        let findings =
            railway::scheme::Findings::new(&scheme, options, None, true, &limits, report);
        let (html, headline) =
            (page::railway::html(&findings, &call(), report), railway::text::verdict(&findings));
        report.field("verdict", page::railway::grade(&findings).word());
        report.field("headline", headline.clone());
        output::save(&self.output, &html, existing, report).then_some(())?;
        let file = self.output.display().to_string();
        report.line(format_args!("wrote {file}: {headline}"));
        report.append("written", file);
        Some(())
    }

    /// The traces, and each place where the settings may be or may appear.
    fn other_inputs(&self) -> Vec<PathBuf> {
        let path = &self.proving.selection.path;
        let models = paths::stamps(path).into_iter().map(|(file, _)| file);
        let beside = models.map(|file| file.with_file_name(settings::FILE));
        let all = beside.chain([path.join(settings::FILE)]).chain(self.runs.trace.clone());
        BTreeSet::from_iter(all).into_iter().collect()
    }

    fn write(&self, proofs: &Proofs, existing: Existing, report: &mut Report) {
        let path = &self.proving.selection.path;
        let mut options = review::Options::default();
        (options.config, options.traces) = (self.runs.running.config(), self.runs.trace.clone());
        options.limits = process::limits(self.proving.jobs, None);
        options.search = Some(self.runs.search_timeout).filter(|_| !self.runs.no_search);
        let review = proofs.review(&options, report);
        let assessment = &Assessment::new(proofs, &review.runs, report);
        let conditions =
            [vec![("Command", call())], self.proving.conditions(), self.runs.conditions()];
        let conditions = &conditions.concat();
        let fields = &Vec::from_iter(review.runs.iter().map(page::fields));
        let page = Page { path, assessment, review: &review, fields, conditions, report };
        let (html, grade) = (page.html(), review.grade);
        for run in &review.runs {
            report.line(format_args!("{}: {}", run.title, run.grade.word()));
        }
        let object = |run: &review::Run| json!({"name": run.title, "verdict": run.grade.word()});
        report.field("runs", Vec::from_iter(review.runs.iter().map(object)));
        report.field("inputs", review.inputs.json());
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
