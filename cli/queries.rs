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
    let stem = ebrust_verifier::file_stem(obligation);
    let mut candidates = (1..).map(|number| match number {
        1 => format!("{stem}.smt2"),
        _ => format!("{stem}.{number}.smt2"),
    });
    candidates.find(|name| taken.insert(name.to_lowercase())).expect("the numbers do not end")
}
