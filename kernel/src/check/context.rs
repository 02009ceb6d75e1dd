//! Contexts, and what a component gets from those that it extends or sees.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::formula::{self, Place};
use super::report::{Labels, Report};
use super::scope::{Role, Scope};
use crate::model::Context;
use crate::{Span, syntax};

pub(super) struct Outline {
    pub model: Arc<Context>,
    /// Whether `model` is the whole context, with no error in it or beneath it.
    pub sound: bool,
    pub scope: Scope<'static>,
}

/// The contexts that a component names, each with the place where it does.
pub(super) struct Imports<'a> {
    pub contexts: Vec<(&'a Outline, Span)>,
    /// Some reference of the component leads nowhere.
    pub incomplete: bool,
}

pub(super) fn check(written: &syntax::Context, imports: &Imports, report: &mut Report) -> Outline {
    let mut scope = imports.scope(&written.name, written.damaged, report);
    written.sets.iter().for_each(|set| scope.declare(set, Role::Set, report));
    written.constants.iter().for_each(|constant| scope.declare(constant, Role::Constant, report));
    let place = |_: &_| Place::concrete("an axiom");
    let axioms =
        formula::predicates(&written.axioms, place, &mut scope, &mut Labels::default(), report);
    let model = Context {
        name: written.name.name.clone(),
        span: written.name.span,
        ancestors: imports.closure(),
        sets: scope.settle(&written.sets, report),
        constants: scope.settle(&written.constants, report),
        axioms,
        theory: None,
    };
    Outline { model: Arc::new(model), sound: report.faults() == 0, scope }
}

impl Imports<'_> {
    /// How many names and contexts they bring.
    pub fn size(&self) -> usize {
        self.contexts.iter().map(|(c, _)| c.scope.size() + c.model.ancestors.len()).sum()
    }

    /// The scope that a component starts with.
    pub fn scope(
        &self,
        name: &syntax::Ident,
        damaged: bool,
        report: &mut Report,
    ) -> Scope<'static> {
        if damaged || self.incomplete || self.contexts.iter().any(|(context, _)| !context.sound) {
            report.fail();
        }
        let mut scope = Scope::new(&name.name, damaged || self.incomplete);
        for (context, span) in &self.contexts {
            scope.import(&context.scope, *span, report);
        }
        scope
    }

    /// These contexts and their ancestors: once each, and each after its own ancestors.
    pub fn closure(&self) -> Vec<Arc<Context>> {
        let mut met = FxHashSet::default();
        (self.contexts.iter())
            .flat_map(|(context, _)| context.model.ancestors.iter().chain([&context.model]))
            .filter(|context| met.insert(&context.name))
            .cloned()
            .collect()
    }
}
