//! Theories: the order of their parts, their axioms and their theorems.
//!
//! Definitions may stand in any order. Each is checked after those that it mentions, and an axiom
//! as soon as all that it mentions is there. Theorems and then rules come last. A claim may assume
//! only what has been checked before it, so no two rest on each other.

mod datatypes;
mod operators;
mod recursion;
mod rules;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::context::{Imports, Outline};
use super::formula::{self, PREDICATE, Place};
use super::report::{Labels, Report};
use super::scope::{Role, Scope};
use crate::model::{Clause, Context};
use crate::syntax::{self, Defined, Definition, Formula};
use crate::theory::{self, Theory};
use crate::{Diagnostic, Name, Op, Span, Term, wd};

/// A definition is malformed.
const MALFORMED: &str = "E0313";
/// A definition might have no model, and would then prove everything.
const UNFOUNDED: &str = "E0314";
const PLACE: Place<'static> = Place::concrete("a theory");

struct Checker<'a> {
    written: &'a syntax::Context,
    theory: Theory,
    scope: Scope<'static>,
    report: &'a mut Report,
}

pub(super) fn check(
    written: &syntax::Context,
    definitions: &[Definition],
    imports: &Imports,
    report: &mut Report,
) -> Outline {
    let mut scope = imports.scope(&written.name, written.damaged, report);
    scope.has_theories = true;
    for (other, span) in imports.contexts.iter().filter(|(own, _)| own.model.theory.is_none()) {
        let message =
            format!("`{}` is a context, and a theory extends only theories", other.model.name);
        report.error("E0303", *span, message);
    }
    written.sets.iter().for_each(|parameter| scope.declare(parameter, Role::Set, report));
    let mut labels = Labels::default();
    for definition in definitions {
        definition.declared().iter().for_each(|name| scope.declare(name, Role::Operator, report));
        if is_rule(definition) {
            labels.claim(&definition.name, report);
        }
    }
    written.axioms.iter().for_each(|clause| labels.claim(&clause.label, report));
    let parameters = written.sets.iter().map(|own| own.name.clone()).collect();
    let theory = Theory { name: written.name.name.clone(), parameters, ..Theory::default() };
    let mut checker = Checker { written, theory, scope, report };
    checker.definitions_and_axioms(definitions);
    written.axioms.iter().filter(|own| own.theorem).for_each(|own| checker.clause(own));
    definitions.iter().filter(|own| is_rule(own)).for_each(|own| checker.rule(own));
    let Checker { theory, mut scope, .. } = checker;
    scope.forget_sets();
    let (sets, constants, axioms) = Default::default();
    let (name, span, ancestors) = (written.name.name.clone(), written.name.span, imports.closure());
    let theory = Some(Arc::new(theory));
    let model = Context { name, span, ancestors, sets, constants, axioms, theory };
    Outline { model: Arc::new(model), sound: report.faults() == 0, scope }
}

fn is_rule(definition: &Definition) -> bool {
    matches!(definition.kind, Defined::Rewrite | Defined::Inference)
}

impl Checker<'_> {
    fn definitions_and_axioms(&mut self, definitions: &[Definition]) {
        let mut axioms = self.written.axioms.iter().filter(|own| !own.theorem).peekable();
        let mut waiting: Vec<&Definition> =
            definitions.iter().filter(|own| !is_rule(own)).collect();
        let names = |own: &Definition| own.declared().into_iter().map(|ident| ident.name);
        let mut missing: FxHashSet<Name> = waiting.iter().flat_map(|own| names(own)).collect();
        loop {
            while let Some(axiom) =
                axioms.next_if(|own| !own.formula.any_name(&|x| missing.contains(x)))
            {
                self.clause(axiom);
            }
            let is_ready = |definition: &&Definition| {
                let own: Vec<Name> = names(definition).collect();
                let is_missing = |name: &Name| missing.contains(name) && !own.contains(name);
                !definition.formulas().iter().any(|formula| formula.any_name(&is_missing))
            };
            let Some(next) = waiting.iter().position(is_ready) else { break };
            let (definition, known) = (waiting.remove(next), self.theory.operators.len());
            let done = match definition.kind {
                Defined::Datatype => self.datatype(definition),
                _ => self.operator(definition),
            };
            done.unwrap_or_else(|| self.report.fail());
            self.theory.operators[known..].iter().for_each(|new| self.scope.define(new));
            names(definition).for_each(|name| _ = missing.remove(&name));
        }
        if let [first, ..] = waiting[..] {
            let names =
                Vec::from_iter(waiting.iter().take(10).map(|own| &*own.name.name)).join("`, `");
            let message = format!("none of `{names}` can be defined before the others");
            let help = "a definition may be recursive, but not by way of another";
            self.report
                .push(Diagnostic::error(UNFOUNDED, message).at(first.name.span).with_help(help));
        }
    }

    fn clause(&mut self, written: &syntax::Clause) {
        let Some(term) = self.predicate(&written.formula) else { return };
        let Clause { label, span, theorem, formula } = formula::checked(written, term);
        let (role, family) =
            if theorem { (theory::Role::Theorem, "THM") } else { (theory::Role::Axiom, "AXM") };
        self.claim_unless_true(format!("{label}/WD-{family}"), span, &wd::declared(&formula));
        if theorem {
            self.theory.claim(format!("{label}/S-THM"), span, &formula);
        }
        self.theory.add(role, &label, span, &formula);
    }

    fn predicate(&mut self, formula: &Formula) -> Option<Term> {
        PLACE.term(formula, PREDICATE, &self.scope, self.report)
    }

    fn claim_unless_true(&mut self, name: String, span: Span, goal: &Term) {
        if !goal.is(Op::Truth) {
            self.theory.claim_defined(name, span, goal);
        }
    }
}

/// The variables of a definition, and what their declarations ask of them beyond their types.
#[derive(Default)]
struct Variables {
    /// As they are written.
    names: Vec<Term>,
    conditions: Vec<Term>,
}

impl Variables {
    /// Declares each `x ∈ S` or `x ⊆ S` in `scope`.
    fn declare(written: &[Formula], scope: &mut Scope, report: &mut Report) -> Option<Variables> {
        let mut variables = Variables::default();
        for formula in written {
            let Some((name, _)) = formula.as_declaration() else {
                return malformed(
                    formula.span,
                    "expected a name with its set, as in `x ∈ ℕ` or `s ⊆ T`",
                    report,
                );
            };
            scope.declare(&name, Role::Parameter, report);
            let term = PLACE.term(formula, PREDICATE, scope, report)?;
            let [name, set] = term.children() else { return None };
            name.as_free()?;
            scope.learn(&term);
            variables.names.push(name.clone());
            variables.conditions.extend((!set.is_type()).then_some(term));
        }
        Some(variables)
    }
}

/// `predicate`, after its own condition of well-definedness.
fn defined_and(predicate: &Term) -> [Term; 2] {
    [wd::declared(predicate), predicate.unguarded()]
}

fn malformed<T>(span: Span, message: &str, report: &mut Report) -> Option<T> {
    report.error(MALFORMED, span, message);
    None
}
