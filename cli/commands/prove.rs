//! `ebrust prove`

use std::cell::Cell;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use ebrust_kernel::Diagnostic;
use ebrust_project::prove::{Options, Proofs, Remote, Round};
use ebrust_project::{Status, settings};
use ebrust_verifier::EXTENSION;

use super::seconds;
use crate::output::{self, Existing};
use crate::proof::{self, Suites};
use crate::report::{Format, Report};
use crate::{cluster, process, queries, selection, watch};

#[derive(clap::Args)]
#[group(id = "proving")]
pub struct Args {
    #[command(flatten)]
    pub selection: selection::Args,
    /// The time for each obligation [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// How many obligations to prove at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZero<usize>>,
    /// The memory for each worker, in MiB
    #[arg(long, value_name = "MIB", default_value_t = 4096)]
    #[arg(value_parser = clap::value_parser!(u32).range(64..))]
    memory: u32,
    /// Neither read nor write the cache
    #[arg(long)]
    no_cache: bool,
    /// Show every open subgoal of what is unknown, with the hypotheses that hints have added
    #[arg(long)]
    show: bool,
    /// Do not fail for the unknown obligations that this TOML file lists
    #[arg(long, value_name = "FILE")]
    accept: Option<PathBuf>,
    /// Also write each obligation to this folder, as an SMT-LIB query
    #[arg(long, value_name = "DIR")]
    smt: Option<PathBuf>,
    /// Also write a certificate for each proof to this folder, and verify it
    #[arg(long, value_name = "DIR")]
    certify: Option<PathBuf>,
    /// Also write the results as JUnit XML, for a CI system
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Replace the files that are in the way
    #[arg(long)]
    pub force: bool,
    /// Run again whenever the model is saved, until Ctrl-C
    #[arg(long)]
    watch: bool,
    /// Let the workers write to standard error
    #[arg(long)]
    verbose: bool,
    /// For the language server: before the report, write each verdict on a line as it arrives
    #[arg(long, hide = true)]
    stream: bool,
    #[command(flatten)]
    cluster: cluster::Args,
}

pub fn run(args: &Args, format: Format) -> Status {
    args.run_with(None, &[], format, |_, _, _| {})
}

impl Args {
    /// Proves, once or at each change, and leaves each project's proofs to `then`, which may write `page`.
    ///
    /// `inputs` are the files that `then` reads beside the model.
    pub fn run_with(
        &self,
        page: Option<&PathBuf>,
        inputs: &[PathBuf],
        format: Format,
        then: impl Fn(&Proofs, Existing, &mut Report),
    ) -> Status {
        let existing = Cell::new(Existing::given(self.force));
        let inputs = &[inputs, self.accept.as_slice()].concat();
        inputs.iter().for_each(|file| ebrust_notation::inputs::note(file));
        let outputs = page.into_iter().chain(&self.junit);
        let refusal = output::first_refusal_for(&self.selection.path, outputs, existing.get())
            .or_else(|| self.folder_refusal(self.smt.as_ref()?, ".smt2", existing.get()))
            .or_else(|| self.folder_refusal(self.certify.as_ref()?, EXTENSION, existing.get()));
        if let Some(refusal) = refusal {
            return Report::refuse(format, refusal);
        }
        let interrupted = process::stop();
        // What a later round finds in its way is from the first.
        let job = |stop: &AtomicBool| {
            self.prove(format, stop, existing.replace(Existing::Replace), &then)
        };
        match self.watch {
            true => watch::watch(&self.selection.path, inputs, interrupted, job),
            false => job(interrupted).finish(),
        }
    }

    /// What decides the verdicts beside the model, in words.
    pub fn conditions(&self) -> Vec<(&'static str, String)> {
        let cache = if self.no_cache { "not used" } else { "used; such verdicts are marked" };
        let certificates = match self.certify {
            Some(_) => {
                "each proof is marked checked (by the checker alone), confirmed (by the checker \
                        and cvc5), evaluated (by those and the evaluator) or \
                        solver (it rests on the search and Z3)"
            }
            None => "none, so each proof rests on the search and Z3, or on the evaluator",
        };
        let accepted =
            self.accept.iter().map(|own| ("Accepted unknowns", own.display().to_string()));
        let mut all = vec![
            ("Time for each obligation", format!("{} s", self.options().timeout.as_secs_f64())),
            ("Memory for each worker", format!("{} MiB", self.memory)),
            ("Cache of earlier verdicts", cache.into()),
            ("Certificates", certificates.into()),
        ];
        all.extend(accepted);
        all
    }

    /// Each of several projects has a folder of its own, below the one that is named.
    fn folder_refusal(
        &self,
        folder: &Path,
        ending: &str,
        existing: Existing,
    ) -> Option<Diagnostic> {
        let path = &self.selection.path;
        let homes = ebrust_notation::projects(path).unwrap_or_default();
        let inner =
            homes.iter().filter_map(|home| Some(folder.join(home.strip_prefix(path).ok()?)));
        let mut all = [folder.to_owned()].into_iter().chain(inner);
        all.find_map(|own| output::folder_refusal(&own, ending, existing))
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.selection = self.selection.selection();
        options.timeout = self.timeout.unwrap_or(options.timeout);
        (options.jobs, options.verbose) = (self.jobs, self.verbose);
        (options.certify, options.subgoals) = (self.certify.is_some(), self.show);
        options.memory = u64::from(self.memory) << 20;
        options.cache = options.cache.filter(|_| !self.no_cache);
        options
    }

    fn prove(
        &self,
        format: Format,
        stop: &AtomicBool,
        existing: Existing,
        then: &impl Fn(&Proofs, Existing, &mut Report),
    ) -> Report {
        let (mut report, mut suites) = (Report::new(format), Suites::default());
        // A mistake in the list is told before the proofs, and once for all projects.
        if self.accept.as_ref().is_some_and(|file| settings::accepted(file, &mut report).is_none())
        {
            return report;
        }
        let mut cluster = self.cluster.cluster(self.jobs);
        let (options, workers) = (self.options(), process::workers());
        let statuses = self.selection.each(&mut report, |project, obligations, report| {
            let plan = project.plan(obligations, &options, report);
            if let Some(folder) = &self.smt {
                queries::write(
                    &report.own_folder(folder),
                    &plan.obligations.selected,
                    stop,
                    existing,
                    report,
                );
            }
            let remote = cluster.as_mut().map(|cluster| cluster as &mut dyn Remote);
            let mut progress: Box<dyn FnMut(Round)> = match self.stream {
                true => Box::new(proof::stream(project, &plan.obligations.selected, report)),
                false => Box::new(proof::progress()),
            };
            let mut proofs = plan.run(&workers, remote, stop, &mut progress, report);
            self.accept.iter().for_each(|file| proofs.accept(file, report));
            if let Some(folder) = &self.certify {
                proof::save_certificates(&proofs, &report.own_folder(folder), existing, report);
            }
            proof::present(&proofs, self.show, report);
            if self.junit.is_some() {
                suites.add(&proofs, report);
            }
            then(&proofs, existing, report);
        });
        if let Some(path) = &self.junit {
            output::deliver(path, &suites.xml(&report), existing, &mut report);
        }
        let is_whole = !options.selection.is_partial() && self.accept.is_none();
        let good = if is_whole { "proved" } else { "without failures" };
        report.tally(&statuses, good);
        report
    }
}
