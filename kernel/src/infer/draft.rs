//! A formula that obeys the typing rules, on its way to a term once its types are settled.

use std::sync::Arc;

use super::unify::{LARGEST_TYPE, Table, Ty};
use crate::theory::{Operator, Types};
use crate::{Binder, Decl, Diagnostic, IBig, Name, Op, Span, Term};

/// The most nodes that the use of an operator may unfold to, and how deeply they may nest.
const LARGEST_USE: usize = 200_000;
const DEEPEST_USE: usize = 400;

pub(super) struct Draft<'f> {
    pub table: Table,
    /// The formula in postfix order.
    pub steps: Vec<Step<'f>>,
    /// Whether an error elsewhere explains any type that stays unknown.
    pub excused: bool,
    /// The identifiers whose types are to be inferred.
    names: Vec<(&'f Name, Ty, Span)>,
}

pub(super) enum Step<'f> {
    Int(&'f IBig),
    Free(&'f Name, Ty),
    Bound(usize, Ty),
    /// With the number of its operands.
    App(Op, usize, Ty, Span),
    Bind(Binder, Vec<(&'f Name, Ty)>, Ty, Span),
    /// A theory's operator, with the types of its parameters.
    Use(Arc<Operator>, Vec<(Name, Ty)>, Ty, Span),
}

impl<'f> Draft<'f> {
    pub fn new() -> Draft<'f> {
        Draft { table: Table::new(), steps: Vec::new(), excused: false, names: Vec::new() }
    }

    pub fn unknown_name(&mut self, name: &'f Name, span: Span) -> Ty {
        let ty = self.table.unknown();
        self.names.push((name, ty, span));
        ty
    }

    pub fn finish(mut self) -> Result<Term, Vec<Diagnostic>> {
        let errors = self.unsettled().map_err(|span| vec![too_large(span)])?;
        match (errors.is_empty(), self.excused) {
            (true, _) => self.build().map_err(|error| vec![*error]),
            (false, true) => Err(Vec::new()),
            (false, false) => Err(errors),
        }
    }

    /// One report for each group of types that stay unknown together, by preference at a name.
    /// Fails with the place of a type that is too large.
    fn unsettled(&mut self) -> Result<Vec<Diagnostic>, Span> {
        let mut errors = Vec::new();
        for &(name, ty, span) in &self.names {
            if !self.table.is_settled(ty).map_err(|_| span)? {
                let help = format!("say which set it belongs to, here or earlier: `{name} ∈ …`");
                errors.push(undetermined(name, span).with_help(help));
                self.table.give_up(ty);
            }
        }
        for step in &self.steps {
            let (&Step::App(.., ty, span) | &Step::Bind(.., ty, span) | &Step::Use(.., ty, span)) =
                step
            else {
                continue;
            };
            if !self.table.is_settled(ty).map_err(|_| span)? {
                // Operands come first and are settled by now, so this is a generic constant.
                let symbol = match step {
                    Step::App(op, ..) => op.unicode(),
                    Step::Use(operator, ..) => &operator.name,
                    _ => "this",
                };
                let help = format!("write its type: `({symbol} ⦂ ℙ(…))`");
                errors.push(undetermined(symbol, span).with_help(help));
                self.table.give_up(ty);
            }
        }
        Ok(errors)
    }

    fn build(&self) -> Result<Term, Box<Diagnostic>> {
        let export = |ty: &Ty| self.table.export(*ty);
        let mut stack: Vec<Term> = Vec::new();
        for step in &self.steps {
            let term = match step {
                Step::Int(value) => Ok(Term::int((*value).clone())),
                Step::Free(name, ty) => Ok(Term::free((*name).clone(), export(ty))),
                Step::Bound(index, ty) => Ok(Term::bound(*index, export(ty))),
                Step::App(op, 0, ty, _) => Term::try_app(*op, Vec::new(), Some(&export(ty))),
                Step::App(op, count, ..) => {
                    Term::try_app(*op, stack.split_off(stack.len() - count), None)
                }
                Step::Bind(binder, variables, ..) => {
                    let count = if binder.is_quantifier() { 1 } else { 2 };
                    let decls = variables.iter().map(|&(x, ty)| Decl::new(x.clone(), export(&ty)));
                    Term::try_binder(*binder, decls.collect(), stack.split_off(stack.len() - count))
                }
                Step::Use(operator, parameters, _, span) => {
                    let types = parameters.iter().map(|(name, ty)| (name.clone(), export(ty)));
                    let arguments = stack.split_off(stack.len() - operator.arguments.len());
                    let term = operator.applied(&Types(types.collect()), &arguments);
                    if term.weight() > LARGEST_USE.max(8 * self.steps.len())
                        || is_deeper(&term, DEEPEST_USE)
                    {
                        return Err(unfolds_too_far(&operator.name).at(*span).into());
                    }
                    Ok(term)
                }
            };
            stack.push(term.expect("inference and the constructors share their typing rules"));
        }
        Ok(stack.pop().expect("a formula has a root"))
    }
}

fn is_deeper(term: &Term, depth: usize) -> bool {
    term.size() > depth
        && (depth == 0 || term.children().iter().any(|own| is_deeper(own, depth - 1)))
}

fn unfolds_too_far(name: &str) -> Diagnostic {
    let message = format!("this use of `{name}` unfolds to a formula that is too large");
    Diagnostic::error("E0208", message)
        .with_help("give an inner part a name, as a constant or a parameter")
}

fn undetermined(what: &str, span: Span) -> Diagnostic {
    Diagnostic::error("E0203", format!("the type of `{what}` cannot be inferred")).at(span)
}

pub(super) fn too_large(span: Span) -> Diagnostic {
    let message = format!("the type of this has more than {LARGEST_TYPE} parts, the limit");
    Diagnostic::error("E0205", message).at(span)
}
