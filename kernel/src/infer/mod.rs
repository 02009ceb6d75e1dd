//! Type inference: from a formula as it was written to the term that it means.
//!
//! As in Rodin, each formula must settle all of its own types: nothing is left for a later one.

mod constrain;
mod draft;
mod unify;
mod uses;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::syntax::Formula;
use crate::theory::{Language, Operator};
use crate::{Decl, Diagnostic, Name, Span, Term, Type};

/// Types a predicate or an expression, and keeps its shape.
///
/// An identifier that is not in `scope` gets the type that the formula implies, which
/// [`Term::free_names`] shows. After `⦂`, such an identifier is a carrier set.
///
/// # Errors
/// Every independent type error. A [broken](crate::syntax::Form::Broken) part fails without a
/// diagnostic, because the reader has given one, so the list may be empty.
pub fn formula(formula: &Formula, scope: &[Decl]) -> Result<Term, Vec<Diagnostic>> {
    let types = by_name(scope);
    within(formula, Expected::Anything, None, &mut |name, _| {
        types.get(name).map_or(Meaning::Undeclared, |&ty| Meaning::Typed(ty.clone()))
    })
}

/// Like [`formula`], but an identifier that is not in `scope` is an error.
pub fn closed(formula: &Formula, scope: &[Decl]) -> Result<Term, Vec<Diagnostic>> {
    closed_in(formula, scope, &Language::default())
}

/// Like [`closed`], with the operators of some theories.
pub fn closed_in(
    formula: &Formula,
    scope: &[Decl],
    language: &Language,
) -> Result<Term, Vec<Diagnostic>> {
    let types = by_name(scope);
    let mut errors = Vec::new();
    let find = |name: &Name| language.operator(name).filter(|_| !types.contains_key(name)).cloned();
    let operators = (!language.is_empty()).then_some(&find as Operators);
    let term =
        within(formula, Expected::Anything, operators, &mut |name, span| match types.get(name) {
            Some(&ty) => Meaning::Typed(ty.clone()),
            None => {
                errors.push(undeclared(name, span, types.keys().copied()));
                Meaning::Excused
            }
        });
    match term {
        Ok(term) if errors.is_empty() => return Ok(term),
        Ok(_) => {}
        Err(more) => errors.extend(more),
    }
    errors.sort_by_key(|error| error.span);
    Err(errors)
}

fn by_name(scope: &[Decl]) -> FxHashMap<&Name, &Type> {
    scope.iter().map(|decl| (&decl.name, &decl.ty)).collect()
}

/// What the surroundings of a formula know of one of its free identifiers.
pub(crate) enum Meaning {
    Typed(Type),
    /// A constant, variable or parameter, which this formula must give a type.
    Untyped,
    /// Like `Untyped`, but it may also be a carrier set.
    Undeclared,
    /// It has no type because of an error that has been reported, so the formula may leave types
    /// open without a further report.
    Excused,
}

#[derive(Clone, Copy)]
pub(crate) enum Expected<'a> {
    Anything,
    Expression,
    Type(&'a Type),
    /// An expression whose type is unknown because of an error that has been reported.
    Excused,
}

/// Finds an operator of the theories in scope.
pub(crate) type Operators<'a> = &'a dyn Fn(&Name) -> Option<Arc<Operator>>;

/// Types a formula. `lookup` is asked once for each free identifier that is no operator, with its
/// first place.
pub(crate) fn within(
    formula: &Formula,
    expected: Expected<'_>,
    operators: Option<Operators<'_>>,
    lookup: &mut dyn FnMut(&Name, Span) -> Meaning,
) -> Result<Term, Vec<Diagnostic>> {
    constrain::constrain(formula, expected, operators, lookup)?.finish()
}

pub(crate) fn undeclared<'a>(
    name: &str,
    span: Span,
    known: impl IntoIterator<Item = &'a Name>,
) -> Diagnostic {
    Diagnostic::error("E0201", format!("`{name}` is not declared")).at(span).suggesting(name, known)
}
