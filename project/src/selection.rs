//! Which obligations a call is about.

use std::collections::{HashMap, HashSet};

use ebrust_kernel::Diagnostic;
use ebrust_kernel::model::{self, Context};
use ebrust_pog::Obligation;
use globset::Glob;

use crate::{Log, Project, codes};

/// Which obligations a call is about. By default, all that Rodin has.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// Globs such as `m1/*/INV`. If there are any, an obligation must match one.
    pub only: Vec<String>,
    /// Whether to add, for each machine, the obligation that some event is enabled.
    pub deadlock_freedom: bool,
}

/// The obligations of the components that are free of errors.
#[derive(Debug)]
#[non_exhaustive]
pub struct Obligations {
    /// Those that are asked for.
    pub selected: Vec<Obligation>,
    /// The others.
    pub skipped: Vec<Obligation>,
}

impl Project {
    /// Generates the obligations. A glob that matches none is an error.
    pub fn obligations(&self, selection: &Selection, log: &mut Log) -> Obligations {
        self.select(selection, &mut Matches::default(), log)
    }

    /// In a workspace, the caller reports what has matched nothing in any project.
    #[doc(hidden)]
    pub fn select(&self, selection: &Selection, met: &mut Matches, log: &mut Log) -> Obligations {
        self.begin(log);
        let [selected, skipped] = selection.split(&self.model, met, log);
        if log.project().is_none() {
            selection.report_unmatched(met, log);
        }
        Obligations { selected, skipped }
    }
}

/// What the patterns have met so far. One may be for a single project of several.
#[derive(Default)]
pub struct Matches {
    patterns: HashSet<String>,
    example: Option<String>,
}

impl Selection {
    /// Whether obligations may be left out.
    pub fn is_partial(&self) -> bool {
        !self.only.is_empty()
    }

    fn split(
        &self,
        project: &model::Project,
        met: &mut Matches,
        log: &Log,
    ) -> [Vec<Obligation>; 2] {
        let mut all = ebrust_pog::obligations(project);
        if self.deadlock_freedom {
            all.extend(ebrust_pog::deadlock_freedom(project));
            let order: HashMap<&str, usize> = components(project).into_iter().zip(0..).collect();
            all.sort_by_cached_key(|each| order.get(&*each.component).copied());
        }
        if !self.is_partial() {
            return [all, Vec::new()];
        }
        let names: Vec<String> = all.iter().map(|each| log.qualified(full_name(each))).collect();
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

    #[doc(hidden)]
    pub fn report_unmatched(&self, met: &Matches, log: &mut Log) {
        for pattern in self.only.iter().filter(|pattern| !met.patterns.contains(*pattern)) {
            log.diagnose(no_match(pattern, met.example.as_deref()));
        }
    }
}

/// The indices of the names that match.
pub fn matches(pattern: &str, names: &[String]) -> Vec<usize> {
    let fits = matcher(pattern);
    (0..names.len()).filter(|&at| fits(&names[at])).collect()
}

/// Rodin's names may hold brackets and braces, so a name always matches itself.
pub fn matcher(pattern: &str) -> impl Fn(&str) -> bool {
    let glob = Glob::new(pattern).map(|glob| glob.compile_matcher());
    move |name| name == pattern || glob.as_ref().is_ok_and(|glob| glob.is_match(name))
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
pub fn components(project: &model::Project) -> Vec<&str> {
    let contexts = project.contexts.iter().map(|context| &*context.name);
    contexts.chain(project.machines.iter().map(|machine| &*machine.name)).collect()
}

pub fn full_name(obligation: &Obligation) -> String {
    format!("{}/{}", obligation.component, obligation.name)
}

/// The component itself, and those that it extends, sees or refines.
pub fn foundations<'a>(project: &'a model::Project, name: &'a str) -> Vec<&'a str> {
    let names = |contexts: &'a [std::sync::Arc<Context>]| contexts.iter().map(|c| &*c.name);
    let mut all = vec![name];
    if let Some(context) = project.context(name) {
        all.extend(names(&context.ancestors));
    }
    if let Some(machine) = project.machine(name) {
        all.extend(names(&machine.contexts));
        all.extend(machine.abstractions().map(|abstraction| &*abstraction.name));
    }
    all
}
