//! Which obligations a call is about.

use std::collections::{HashMap, HashSet};

use ebrust_kernel::model::{self, Context};
use ebrust_kernel::theory::Language;
use ebrust_kernel::{Diagnostic, Term, Type, wd};
use ebrust_machine::System;
use ebrust_machine::instance::Theory;
use ebrust_pog::Obligation;
pub use ebrust_verifier::full_name;
use globset::Glob;

use crate::settings::Placed;
use crate::{Log, Project, choices, codes};

/// Which obligations a call is about. By default, all that Rodin has, and those of liveness properties.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// Globs such as `m1/*/INV`. If there are any, an obligation must match one.
    pub only: Vec<String>,
    /// Whether to add, for each machine, the obligation that some event is enabled.
    pub deadlock_freedom: bool,
    /// A predicate. No event need be enabled where it is true, in each machine that has its names.
    pub final_states: Option<String>,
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
        let [selected, skipped] = selection.split(self, met, log);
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

    fn split(&self, of: &Project, met: &mut Matches, log: &mut Log) -> [Vec<Obligation>; 2] {
        let (project, mut all) = (&of.model, of.all_obligations(&of.model));
        if self.deadlock_freedom {
            all.extend(self.deadlock_freedom(project, log));
        }
        if self.deadlock_freedom || !of.liveness.all.is_empty() {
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

    /// A state is final only where the predicate is well defined.
    fn deadlock_freedom(&self, project: &model::Project, log: &mut Log) -> Vec<Obligation> {
        let mut all = ebrust_pog::deadlock_freedom(project);
        let Some(text) = &self.final_states else { return all };
        let text = Placed { text: text.clone(), span: log.source("--final", text) };
        let (mut errors, mut fits) = (Vec::new(), false);
        for (machine, obligation) in project.machines.iter().zip(&mut all) {
            let system = System::new(machine);
            match choices::formula(
                "",
                &text,
                &[Theory::of(&system).scope(""), system.variables].concat(),
                &Language::of(&machine.contexts),
            ) {
                Ok(own) if *own.ty() == Type::Pred => {
                    let is_final =
                        Term::and(wd::condition(&own).conjuncts().into_iter().chain([own]));
                    obligation.sequent.goal = Term::or([is_final, obligation.sequent.goal.clone()]);
                    fits = true;
                }
                Ok(_) => {
                    errors = vec![
                        Diagnostic::error(codes::CALL, "a final state is a predicate")
                            .at(text.span),
                    ]
                }
                Err(own) => errors = own,
            }
        }
        log.diagnose_all(errors.into_iter().filter(|_| !fits));
        all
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
