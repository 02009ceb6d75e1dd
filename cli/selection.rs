//! Which obligations a command is about.

use std::collections::HashMap;
use std::path::PathBuf;

use ebrust_kernel::Diagnostic;
use ebrust_kernel::model::Project;
use ebrust_pog::Obligation;
use globset::{GlobBuilder, GlobMatcher};
use serde_json::{Value, json};

use crate::codes;
use crate::report::Report;

#[derive(clap::Args)]
pub struct Selection {
    /// A folder, a file or a Rodin zip
    pub path: PathBuf,
    /// Keep the obligations whose COMPONENT/NAME matches, as in 'm1/*/INV'; may be repeated
    #[arg(long, value_name = "GLOB")]
    only: Vec<String>,
    /// Add, for each machine, the obligation that some event is enabled
    #[arg(long)]
    deadlock_freedom: bool,
}

impl Selection {
    pub fn is_partial(&self) -> bool {
        !self.only.is_empty()
    }

    /// The project's obligations that are asked for, and those that are not.
    pub fn split(&self, project: &Project, report: &mut Report) -> [Vec<Obligation>; 2] {
        let mut all = ebrust_pog::obligations(project);
        if self.deadlock_freedom {
            all.extend(ebrust_pog::deadlock_freedom(project));
            let order: HashMap<&str, usize> = components(project).into_iter().zip(0..).collect();
            all.sort_by_cached_key(|each| order.get(&*each.component).copied());
        }
        if !self.is_partial() {
            return [all, Vec::new()];
        }
        let mut wanted = vec![false; all.len()];
        for pattern in &self.only {
            match matches(pattern, &all) {
                Ok(indices) => indices.into_iter().for_each(|index| wanted[index] = true),
                Err(diagnostic) => report.diagnose(*diagnostic),
            }
        }
        let mut wanted = wanted.into_iter();
        all.into_iter().partition(|_| wanted.next() == Some(true)).into()
    }
}

fn matches(pattern: &str, all: &[Obligation]) -> Result<Vec<usize>, Box<Diagnostic>> {
    let glob = GlobBuilder::new(pattern).build().map(|glob| glob.compile_matcher());
    // Rodin's labels may hold brackets and braces, so a name always matches itself.
    let fits = |name: String| {
        name == pattern || glob.as_ref().is_ok_and(|glob: &GlobMatcher| glob.is_match(name))
    };
    let indices: Vec<usize> = (0..all.len()).filter(|&at| fits(full_name(&all[at]))).collect();
    if !indices.is_empty() {
        return Ok(indices);
    }
    let diagnostic = match (glob, all.first()) {
        (Err(error), _) => Diagnostic::error(codes::CALL, format!("`--only`: {error}")),
        (Ok(_), example) => {
            let message = format!("no obligation matches `{pattern}`");
            let help = example.map_or("there are no obligations at all".into(), |example| {
                let name = full_name(example);
                format!("the pattern must match a whole name like `{name}`; `*` matches any text")
            });
            Diagnostic::error(codes::NO_MATCH, message).with_help(help)
        }
    };
    Err(Box::new(diagnostic))
}

/// The components' names, each after those that it depends on.
pub fn components(project: &Project) -> Vec<&str> {
    let contexts = project.contexts.iter().map(|context| &*context.name);
    contexts.chain(project.machines.iter().map(|machine| &*machine.name)).collect()
}

pub fn full_name(obligation: &Obligation) -> String {
    format!("{}/{}", obligation.component, obligation.name)
}

/// The fields that `obligations` and `prove` have in common.
pub fn describe(obligation: &Obligation, report: &Report) -> Value {
    let Obligation { component, name, kind, sequent, span, .. } = obligation;
    let (kind, goal) = (kind.to_string(), sequent.goal.to_string());
    let object = json!({"component": component, "name": name, "kind": kind, "goal": goal});
    report.placed(object, Some(*span))
}
