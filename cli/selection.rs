//! The flags that say which obligations a command is about.

use std::path::PathBuf;

use ebrust_pog::Obligation;
use ebrust_project::{Log, Matches, Obligations, Project, Selection, Status};
use serde_json::{Value, json};

use crate::report::Report;

#[derive(clap::Args)]
#[group(id = "selection")]
pub struct Args {
    /// A folder, a file or a Rodin zip
    pub path: PathBuf,
    /// Keep the obligations whose COMPONENT/NAME matches, as in 'm1/*/INV'; may be repeated
    #[arg(long, value_name = "GLOB")]
    only: Vec<String>,
    /// Add, for each machine, the obligation that some event is enabled
    #[arg(long)]
    deadlock_freedom: bool,
    /// With --deadlock-freedom, no event need be enabled where this is true
    #[arg(long = "final", value_name = "PREDICATE", allow_hyphen_values = true)]
    #[arg(requires = "deadlock_freedom")]
    final_states: Option<String>,
}

impl Args {
    pub fn selection(&self) -> Selection {
        let mut selection = Selection::default();
        (selection.only, selection.deadlock_freedom) = (self.only.clone(), self.deadlock_freedom);
        selection.final_states.clone_from(&self.final_states);
        selection
    }

    /// Opens each project and does `job` for it, as [`Report::each_project`] does.
    pub fn each(
        &self,
        report: &mut Report,
        mut job: impl FnMut(&Project, Obligations, &mut Report),
    ) -> Vec<Status> {
        let (selection, mut met) = (self.selection(), Matches::default());
        let statuses = report.each_project(&self.path, |path, report| {
            let project = Project::open(path);
            job(&project, project.select(&selection, &mut met, report), report);
        });
        if !statuses.is_empty() {
            selection.report_unmatched(&met, report);
        }
        statuses
    }
}

/// The fields that `obligations` and `prove` have in common.
pub fn describe(obligation: &Obligation, report: &Log) -> Value {
    let Obligation { component, name, kind, event, sequent, span, .. } = obligation;
    let (component, kind, goal) =
        (report.qualified(component), kind.to_string(), sequent.goal.to_string());
    let object =
        json!({"component": component, "name": name, "kind": kind, "event": event, "goal": goal});
    report.placed(object, Some(*span))
}
