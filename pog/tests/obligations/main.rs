//! Small models, each with its obligations spelt out.

mod clauses;
mod extras;
mod refinement;
mod traps;
mod variants;
mod wd;
mod wd_random;

use ebrust_kernel::model::Project;
use ebrust_pog::Obligation;

fn project(model: &str) -> Project {
    let loaded = ebrust_notation::load_text("model.eventb", model);
    let errors: Vec<_> = loaded.diagnostics.iter().filter(|d| d.is_error()).collect();
    assert!(errors.is_empty(), "{errors:#?}");
    loaded.project
}

/// `name: hypothesis, hypothesis ⊢ goal`
fn line(obligation: &Obligation) -> String {
    let hypotheses: Vec<_> = obligation.sequent.assumptions().map(|h| format!(" {h}")).collect();
    format!("{}:{} ⊢ {}", obligation.name, hypotheses.join(","), obligation.sequent.goal)
}

/// Asserts that `expected` is all the obligations of `component`, in order.
#[track_caller]
fn check(model: &str, component: &str, expected: &[&str]) {
    let all = ebrust_pog::obligations(&project(model));
    let own: Vec<String> = all.iter().filter(|o| *o.component == *component).map(line).collect();
    assert_eq!(own.join("\n"), expected.join("\n"), "\n{}\n", own.join("\n"));
}
