//! `prove --smt DIR`: each obligation as a script for any SMT solver.

use std::collections::HashSet;
use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use ebrust_kernel::Diagnostic;
use ebrust_pog::Obligation;
use ebrust_project::{codes, full_name};
use ebrust_prover::Prover;
use serde_json::json;

use crate::output::{self, Existing};
use crate::report::Report;
use crate::terminal;

/// Well below what any file system allows, with room for a number and the extension.
const LONGEST_STEM: usize = 120;

/// A folder that has queries is refused as a whole, so that those of two runs do not mix unasked.
pub fn refusal(folder: &Path, existing: Existing) -> Option<Diagnostic> {
    if folder.exists() && !folder.is_dir() {
        return Some(output::failure(folder, &"it is not a folder"));
    }
    let paths = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
    let first = paths.filter(|path| path.extension().is_some_and(|end| end == "smt2")).min()?;
    output::refusal(&first, existing)
}

pub fn write(
    folder: &Path,
    obligations: &[Obligation],
    stop: &AtomicBool,
    existing: Existing,
    report: &mut Report,
) {
    if let Err(error) = fs::create_dir_all(folder) {
        return report.diagnose(output::failure(folder, &error));
    }
    let (mut prover, mut taken, mut written) = (Prover::default(), HashSet::new(), Vec::new());
    for obligation in obligations.iter().take_while(|_| !stop.load(Ordering::Relaxed)) {
        let name = full_name(obligation);
        let Some(script) = prover.smt_script(&obligation.sequent) else {
            let message = format!("the goal of `{name}` is too large to write as a query");
            report.diagnose(Diagnostic::warning(codes::NO_QUERY, message).at(obligation.span));
            continue;
        };
        let path = folder.join(file_name(&name, &mut taken));
        let name = terminal::plain(name);
        let text = format!("; {name}\n; `unsat` proves it. `sat` does not refute it.\n{script}");
        if !output::save(&path, &text, existing, report) {
            break;
        }
        let Obligation { component, name, .. } = obligation;
        let file = path.display().to_string();
        written.push(json!({"component": report.qualified(component), "name": name, "file": file}));
    }
    report.field("queries", written);
}

/// A plain name that differs from those `taken` even where a file system ignores case.
fn file_name(obligation: &str, taken: &mut HashSet<String>) -> String {
    let safe = |(at, c): (usize, char)| match c {
        '/' if at > 0 => '-',
        _ if c.is_ascii_alphanumeric() => c,
        _ => '_',
    };
    let stem: String = obligation.chars().take(LONGEST_STEM).enumerate().map(safe).collect();
    let mut candidates = (1..).map(|number| match number {
        1 => format!("{stem}.smt2"),
        _ => format!("{stem}.{number}.smt2"),
    });
    candidates.find(|name| taken.insert(name.to_lowercase())).expect("the numbers do not end")
}
