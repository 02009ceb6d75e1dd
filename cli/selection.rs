//! Which obligations a command is about.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;
use ebrust_kernel::model::Project;
use ebrust_kernel::syntax::Component;
use ebrust_pog::Obligation;
use globset::Glob;
use serde_json::{Value, json};

use crate::codes;
use crate::report::{Report, Status};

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

/// One project, with the obligations that are asked for and those that are not.
pub struct Chosen<'a> {
    pub path: &'a Path,
    pub project: Project,
    /// With the components that have errors.
    pub written: Vec<Component>,
    pub obligations: Vec<Obligation>,
    pub skipped: Vec<Obligation>,
}

/// What the patterns have met so far. One may be for a single project of several.
#[derive(Default)]
struct Met {
    patterns: HashSet<String>,
    example: Option<String>,
}

impl Selection {
    pub fn is_partial(&self) -> bool {
        !self.only.is_empty()
    }

    /// Loads each project and does `job` for it, as [`Report::each_project`] does.
    pub fn each(
        &self,
        report: &mut Report,
        mut job: impl FnMut(Chosen, &mut Report),
    ) -> Vec<Status> {
        let mut met = Met::default();
        let statuses = report.each_project(&self.path, |path, report| {
            let (project, written) = report.load_written(path);
            let [obligations, skipped] = self.split(&project, &mut met, report);
            if report.project().is_none() {
                self.report_unmatched(&met, report);
            }
            job(Chosen { path, project, written, obligations, skipped }, report);
        });
        if !statuses.is_empty() {
            self.report_unmatched(&met, report);
        }
        statuses
    }

    fn split(&self, project: &Project, met: &mut Met, report: &Report) -> [Vec<Obligation>; 2] {
        let mut all = ebrust_pog::obligations(project);
        if self.deadlock_freedom {
            all.extend(ebrust_pog::deadlock_freedom(project));
            let order: HashMap<&str, usize> = components(project).into_iter().zip(0..).collect();
            all.sort_by_cached_key(|each| order.get(&*each.component).copied());
        }
        if !self.is_partial() {
            return [all, Vec::new()];
        }
        let names: Vec<String> = all.iter().map(|each| report.qualified(full_name(each))).collect();
        met.example = met.example.take().or_else(|| names.first().cloned());
        let mut wanted = vec![false; all.len()];
        for pattern in &self.only {
            let found = matches(pattern, &names);
            met.patterns.extend(found.first().map(|_| pattern.clone()));
            found.into_iter().for_each(|index| wanted[index] = true);
        }
        let mut wanted = wanted.into_iter();
        all.into_iter().partition(|_| wanted.next() == Some(true)).into()
    }

    fn report_unmatched(&self, met: &Met, report: &mut Report) {
        for pattern in self.only.iter().filter(|pattern| !met.patterns.contains(*pattern)) {
            report.diagnose(no_match(pattern, met.example.as_deref()));
        }
    }
}

/// Rodin's labels may hold brackets and braces, so a name always matches itself.
pub fn matches(pattern: &str, names: &[String]) -> Vec<usize> {
    let glob = Glob::new(pattern).map(|glob| glob.compile_matcher());
    let fits = |name: &str| name == pattern || glob.as_ref().is_ok_and(|glob| glob.is_match(name));
    (0..names.len()).filter(|&at| fits(&names[at])).collect()
}

fn no_match(pattern: &str, example: Option<&str>) -> Diagnostic {
    if let Err(error) = Glob::new(pattern) {
        return Diagnostic::error(codes::CALL, format!("`--only`: {error}"));
    }
    let help = example.map_or("there are no obligations at all".into(), |name| {
        format!("the pattern must match a whole name like `{name}`; `*` matches any text")
    });
    Diagnostic::error(codes::NO_MATCH, format!("no obligation matches `{pattern}`")).with_help(help)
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
    let Obligation { component, name, kind, event, sequent, span, .. } = obligation;
    let (component, kind, goal) =
        (report.qualified(component), kind.to_string(), sequent.goal.to_string());
    let object =
        json!({"component": component, "name": name, "kind": kind, "event": event, "goal": goal});
    report.placed(object, Some(*span))
}
