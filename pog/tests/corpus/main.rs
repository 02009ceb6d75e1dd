//! Compares names, goals and hypotheses with the `.bpo` files of a folder of Rodin projects.
//!
//! `cargo test -p ebrust-pog --test corpus` lists each difference, prints totals, and fails if a
//! difference has no known cause. `EBRUST_CORPUS` names another folder, from the workspace's root.

mod bpo;
mod compare;
mod explain;
mod normal;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use bpo::Fallible;
use compare::{Difference, Pair};
use ebrust_kernel::model::Project;

/// What a filter of `cargo test` is matched against.
const NAME: &str = "agreement_with_rodin";
const DEFAULT_CORPUS: &str = "../shared/corpus/rodin";

#[derive(Default)]
struct Totals {
    counts: BTreeMap<String, usize>,
    failures: usize,
}

fn main() -> ExitCode {
    let filters = Vec::from_iter(std::env::args().skip(1).filter(|word| !word.starts_with('-')));
    if !filters.is_empty() && !filters.iter().any(|filter| NAME.contains(filter)) {
        println!("{NAME}: filtered out");
        return ExitCode::SUCCESS;
    }
    let folder = std::env::var_os("EBRUST_CORPUS").unwrap_or_else(|| DEFAULT_CORPUS.into());
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(folder);
    let projects = projects(&corpus);
    if projects.is_empty() {
        eprintln!("error: no Rodin project with .bpo files in {}", corpus.display());
        return ExitCode::FAILURE;
    }
    let mut totals = Totals::default();
    for project in &projects {
        totals.count("projects");
        if let Err(error) = check(project, &mut totals) {
            println!("{}: FAILED: {error}", project.display());
            totals.failures += 1;
        }
    }
    println!();
    totals.counts.iter().for_each(|(what, count)| println!("{count:7}  {what}"));
    println!("{:7}  unexplained", totals.failures);
    if totals.failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// The folder itself if it is a project, and the projects in it.
fn projects(corpus: &Path) -> Vec<PathBuf> {
    let folders = std::iter::once(corpus.to_path_buf()).chain(entries(corpus));
    folders.filter(|folder| !stored_files(folder).is_empty()).collect()
}

/// The `.bpo` files whose source is there.
fn stored_files(folder: &Path) -> Vec<PathBuf> {
    let has_source = |file: &Path| ["bum", "buc"].iter().any(|e| file.with_extension(e).exists());
    let mut files = entries(folder);
    files.retain(|file| file.extension().is_some_and(|e| e == "bpo") && has_source(file));
    files
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let listing = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = listing.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn check(folder: &Path, totals: &mut Totals) -> Fallible<()> {
    let loaded = ebrust_pog::load(folder);
    let rejection = loaded.diagnostics.iter().find(|diagnostic| diagnostic.is_error());
    let obligations = ebrust_pog::obligations(&loaded.project);
    let mut compared = 0;
    for file in stored_files(folder) {
        let component = file.file_stem().unwrap_or_default().to_string_lossy();
        if rejection.is_some() && !has(&loaded.project, &component) {
            continue;
        }
        let place = format!("{}/{component}", folder.file_name().unwrap_or_default().display());
        let stored = bpo::read(&file).map_err(|error| format!("{component}.bpo: {error}"))?;
        let ours: Vec<_> = obligations.iter().filter(|o| *o.component == *component).collect();
        compared += ours.len();
        for pair in compare::compare(&ours, &stored) {
            totals.record(&place, &pair);
        }
    }
    (compared..obligations.len()).for_each(|_| totals.count("ours, in a component with no .bpo"));
    rejection.map_or(Ok(()), |error| Err(format!("rejected: {}", error.message).into()))
}

fn has(project: &Project, component: &str) -> bool {
    project.machine(component).is_some() || project.context(component).is_some()
}

impl Totals {
    fn count(&mut self, what: &str) {
        *self.counts.entry(what.to_string()).or_default() += 1;
    }

    fn record(&mut self, place: &str, pair: &Pair<'_>) {
        self.count(match pair.differences[..] {
            [] if pair.pruned_otherwise => "agree: same hypotheses, equivalent goal",
            [] => "agree: same hypotheses, same goal",
            [Difference::Missing] => "differ: only Rodin has it",
            [Difference::Extra] => "differ: only we have it",
            _ => "differ: in hypotheses or goal",
        });
        let causes: Vec<_> = pair.differences.iter().map(|d| explain::cause(pair, d)).collect();
        for (difference, cause) in pair.differences.iter().zip(&causes) {
            println!("{place} {}: {}\n    {difference}", pair.name, cause.unwrap_or("UNEXPLAINED"));
        }
        match causes.into_iter().collect::<Option<Vec<_>>>().as_deref() {
            Some([]) => {}
            Some([first, ..]) => self.count(&format!("explained: {first}")),
            None => self.failures += 1,
        }
    }
}
