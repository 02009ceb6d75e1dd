//! A scheme plan: read or derived, checked, and diagnosed if it is unsafe.

use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;
use ebrust_machine::Limits;
use ebrust_project::Status;
use ebrust_railway::scheme::{self, Accident, Options, Outcome, Plan, Safety, Scheme};

use super::suspects::Diagnosis;
use super::{Args, Engine, json, text};
use crate::cluster::Cluster;
use crate::output::{self, Existing};
use crate::report::Report;
use crate::subject::section;
use crate::watchdog::Watchdog;

/// A check that has ended.
pub struct Findings<'a> {
    pub scheme: &'a Scheme,
    pub options: Options,
    pub outcome: Outcome,
    pub diagnosis: Option<Diagnosis>,
    /// The accidents that are left as the first suspects are repaired in turn.
    pub further: Vec<(Accident, Diagnosis)>,
}

pub fn run(args: &Args, report: &mut Report) {
    if let Some(refusal) = output::first_refusal(&args.svg, Existing::given(args.force)) {
        return report.diagnose(refusal);
    }
    let mut written = Vec::new();
    match args.generate {
        Some(routes) => args.generate(routes.into(), &mut written, report),
        None => args.verify(&mut written, report),
    };
    let written: Vec<String> = written.iter().map(|path| path.display().to_string()).collect();
    report.field("written", written.clone());
    section("wrote", written, report);
}

impl Args {
    /// `None` if an error, which is in the report, has ended the call. So too below.
    fn verify(&self, written: &mut Vec<PathBuf>, report: &mut Report) -> Option<()> {
        let (limits, options) = (self.limits(), self.options());
        let scheme = match &self.derive {
            Some(folder) => self.derived(folder, written, report)?,
            None => read(scheme::load(&self.path, &mut report.sources), report)?,
        };
        // Only now is it known which files are inputs.
        if let Some(refusal) = output::first_refusal(&self.svg, Existing::given(self.force)) {
            report.diagnose(refusal);
            return None;
        }
        if let Some(folder) = &self.emit {
            written.extend(self.write(folder, &scheme::components(&scheme, &options), report)?);
        }
        let cluster = self.cluster.cluster(self.jobs);
        let findings =
            Findings::new(&scheme, options, cluster, !self.no_diagnosis, &limits, report);
        if let Some((folder, invariant)) =
            self.emit.as_ref().zip(findings.outcome.invariant.as_ref())
        {
            for (name, text) in invariant.components(&scheme, &findings.outcome.options) {
                let path = folder.join(name);
                let is_ours = written.contains(&path);
                output::save(&path, &text, Existing::given(self.force || is_ours), report)
                    .then_some(())?;
                written.extend((!is_ours).then_some(path));
            }
        }
        if report.is_json() {
            json::write(&findings, report)
        } else {
            text::write(&findings, report)
        }
        self.draw(&scheme.plan, findings.accident(), written, report)
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.trains = self.trains.unwrap_or(options.trains);
        options.engine = match self.engine {
            Some(Engine::Explicit) => scheme::Engine::Explicit,
            Some(Engine::Symbolic) => scheme::Engine::Symbolic,
            Some(Engine::Inductive) => scheme::Engine::Inductive,
            None => scheme::Engine::Automatic,
        };
        options
    }

    /// The tables are read back from their text, so that what is checked is what was written.
    fn derived(
        &self,
        folder: &Path,
        written: &mut Vec<PathBuf>,
        report: &mut Report,
    ) -> Option<Scheme> {
        let plan = read(scheme::load_plan(&self.path, &mut report.sources), report)?;
        let tables = derived_tables(&plan);
        written.extend(self.write(folder, &tables, report)?);
        let text = report.sources.text(plan.tracks.first()?.span.source).to_owned();
        let (scheme, mut diagnostics) =
            scheme::parse(&text, &tables[0].1, &tables[1].1, &mut report.sources);
        // The plan's warnings have been given.
        diagnostics.retain(Diagnostic::is_error);
        let mut scheme = read((scheme, diagnostics), report)?;
        scheme.inputs.read = vec![report.sources.locate(plan.tracks[0].span).file];
        Some(scheme)
    }

    fn generate(
        &self,
        routes: usize,
        written: &mut Vec<PathBuf>,
        report: &mut Report,
    ) -> Option<()> {
        let text = self
            .irregular
            .map_or_else(|| scheme::generate(routes), |seed| scheme::irregular(routes, seed));
        let plan = read(scheme::parse_plan(&text, &mut report.sources), report)?;
        let files = [&[("station.plan".into(), text)], &derived_tables(&plan)[..]].concat();
        written.extend(self.write(&self.path, &files, report)?);
        json::plan(&plan, report);
        text::plan(&plan, report);
        self.draw(&plan, None, written, report)
    }

    fn draw(
        &self,
        plan: &Plan,
        accident: Option<&Accident>,
        written: &mut Vec<PathBuf>,
        report: &mut Report,
    ) -> Option<()> {
        if let Some(path) = &self.svg {
            let svg = scheme::draw(plan, accident);
            output::save(path, &svg, Existing::given(self.force), report).then_some(())?;
            written.push(path.clone());
        }
        Some(())
    }
}

impl<'a> Findings<'a> {
    /// The report gets its status, and the warnings of routes that cannot be set.
    pub fn new(
        scheme: &'a Scheme,
        options: Options,
        mut cluster: Option<Cluster>,
        diagnoses: bool,
        limits: &Limits,
        report: &mut Report,
    ) -> Findings<'a> {
        let watchdog = cluster.is_none().then(|| Watchdog::start(limits.until(), report));
        let outcome = match &mut cluster {
            Some(cluster) => scheme::check_on(cluster, scheme, &options, limits),
            None => scheme::check(scheme, &options, limits),
        };
        drop(watchdog);
        report.status = match outcome.verdict {
            Safety::Safe => Status::Holds,
            Safety::Unsafe(_) => Status::Refuted,
            Safety::Undecided(_) => Status::Undecided,
        };
        let (mut diagnosis, mut further) = (None, Vec::new());
        if let (Safety::Unsafe(accident), true) = (&outcome.verdict, diagnoses) {
            let suspects = match &mut cluster {
                Some(cluster) => scheme::diagnose_on(cluster, scheme, accident, &options, limits),
                None => scheme::diagnose(scheme, accident, &options, limits),
            };
            for (accident, suspects) in scheme::further_faults(scheme, &suspects, &options, limits)
            {
                let diagnosis = Diagnosis::new(scheme, &accident, suspects);
                further.push((accident, diagnosis));
            }
            diagnosis = Some(Diagnosis::new(scheme, accident, suspects));
        }
        cluster.into_iter().for_each(|mut cluster| cluster.tell(report));
        report.diagnose_all(scheme::unsettable(scheme, &options, limits));
        Findings { scheme, options, outcome, diagnosis, further }
    }

    pub fn accident(&self) -> Option<&Accident> {
        match &self.outcome.verdict {
            Safety::Unsafe(accident) => Some(accident),
            _ => None,
        }
    }
}

fn derived_tables(plan: &Plan) -> [(String, String); 2] {
    let tables = scheme::derive(plan);
    [
        ("control.csv".into(), tables.control_csv(plan)),
        ("release.csv".into(), tables.release_csv(plan)),
    ]
}

/// What was read, unless it has errors. Those become part of the report.
pub fn read<T>(
    (data, diagnostics): (Option<T>, Vec<Diagnostic>),
    report: &mut Report,
) -> Option<T> {
    report.diagnose_all(diagnostics);
    data.filter(|_| report.errors() == 0)
}
