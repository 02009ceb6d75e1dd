//! The typing of a theory's operators, whose type parameters are new unknowns at each use.

use std::sync::Arc;

use super::constrain::Walk;
use super::draft::Step;
use super::unify::Ty;
use crate::syntax::{Form, Formula};
use crate::theory::{Meaning, Operator};
use crate::{Diagnostic, Name, Op, Span};

const MISUSED: &str = "E0209";

impl<'f> Walk<'f, '_> {
    /// The operator that `formula` uses, with the arguments. In `c(x)`, a constant `c` has none.
    pub fn operator(&self, formula: &'f Formula) -> Option<(Arc<Operator>, &'f [Formula])> {
        let find = self.operators?;
        let (head, arguments) = match &formula.form {
            Form::App(Op::Apply, parts) => parts.split_first()?,
            _ => (formula, &[][..]),
        };
        let operator = find(self.free_head(head)?)?;
        (arguments.len() != 1 || !operator.arguments.is_empty()).then_some((operator, arguments))
    }

    fn free_head(&self, head: &'f Formula) -> Option<&'f Name> {
        let Form::Name(name) = &head.form else { return None };
        self.bound.iter().all(|(bound, _)| *bound != name).then_some(name)
    }

    pub fn used(
        &mut self,
        operator: Arc<Operator>,
        arguments: &'f [Formula],
        whole: &Formula,
    ) -> Option<Ty> {
        let parameters = self.unknowns(&operator);
        let mut fits = self.is_well_formed(&operator, arguments, whole);
        for (at, argument) in arguments.iter().enumerate() {
            let found = self.infer(argument);
            if let Some(own) = operator.arguments.get(at) {
                let expected = self.draft.table.instance(own.ty(), &parameters);
                fits &= self.agree(expected, found, argument.span);
            }
        }
        let ty = self.draft.table.instance(operator.body.ty(), &parameters);
        self.draft.steps.push(Step::Use(operator, parameters, ty, whole.span));
        fits.then_some(ty)
    }

    fn unknowns(&mut self, operator: &Operator) -> Vec<(Name, Ty)> {
        operator.parameters.iter().map(|own| (own.clone(), self.draft.table.unknown())).collect()
    }

    fn is_well_formed(
        &mut self,
        operator: &Operator,
        arguments: &[Formula],
        whole: &Formula,
    ) -> bool {
        let (name, count) = (&operator.name, operator.arguments.len());
        let message = if arguments.len() != count {
            let plural = if count == 1 { "" } else { "s" };
            format!("`{name}` takes {count} argument{plural}, and has {} here", arguments.len())
        } else if is_infix(whole.parts()) == operator.infix {
            return true;
        } else if operator.infix {
            format!("`{name}` stands between its arguments, as in `a {name} b`")
        } else {
            format!("`{name}` stands before its arguments, as in `{name}(a, b)`")
        };
        let error = Diagnostic::error(MISUSED, message).at(whole.span);
        self.errors.push(error.with_related(operator.span, "defined here"));
        false
    }

    /// The type that the name of a datatype spells with these arguments.
    pub fn named_type(
        &mut self,
        operator: &Operator,
        arguments: &'f [Formula],
        span: Span,
    ) -> Option<Ty> {
        let Meaning::Type(ty) = &operator.meaning else { return self.not_a_type(span) };
        if arguments.len() != operator.parameters.len() {
            return self.not_a_type(span);
        }
        let types: Option<Vec<Ty>> = arguments.iter().map(|own| self.written_type(own)).collect();
        let parameters = Vec::from_iter(operator.parameters.iter().cloned().zip(types?));
        Some(self.draft.table.instance(ty, &parameters))
    }

    /// Whether the parts of an application have several arguments, or start with a name that might
    /// have been an operator but for an error.
    pub fn is_no_function(&mut self, parts: &'f [Formula]) -> bool {
        self.operators.is_some()
            && parts.first().is_some_and(|head| parts.len() > 2 || self.is_excused(head))
    }

    fn is_excused(&mut self, head: &'f Formula) -> bool {
        self.free_head(head).is_some_and(|name| {
            self.operators.is_some_and(|find| find(name).is_none()) && {
                self.free_name(name, head.span);
                self.excused.contains(&name)
            }
        })
    }

    pub fn no_operator(&mut self, parts: &'f [Formula]) -> Option<Ty> {
        self.broken = true;
        if !self.is_excused(&parts[0]) {
            let error =
                Diagnostic::error(MISUSED, "this is no operator of a theory").at(parts[0].span);
            self.errors.push(match is_infix(parts.iter().collect()) {
                true => error.with_help("an operator may be missing before it"),
                false => error.with_help("a function takes one argument: write `f(a ↦ b)`"),
            });
        }
        parts[1..].iter().for_each(|argument| _ = self.infer(argument));
        None
    }
}

fn is_infix(parts: Vec<&Formula>) -> bool {
    matches!(parts[..], [head, left, _] if left.span.start < head.span.start)
}
