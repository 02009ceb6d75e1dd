//! Datatypes, and types of which only axioms speak.

use std::sync::Arc;

use super::{Checker, PLACE, UNFOUNDED, malformed};
use crate::infer::Expected;
use crate::syntax::{Case, Definition, Form, Formula};
use crate::theory::{Constructor, Datatype, Meaning, Operator, datatype_named};
use crate::{Diagnostic, Name, Op, Term, Type};

impl Checker<'_> {
    pub(super) fn datatype(&mut self, written: &Definition) -> Option<()> {
        let name = &written.name;
        let mut parameters: Vec<Name> = Vec::new();
        for Formula { form, span } in &written.arguments {
            match form {
                Form::Name(own)
                    if self.theory.parameters.contains(own)
                        && !parameters.contains(own)
                        && !written.cases.is_empty() =>
                {
                    parameters.push(own.clone());
                }
                _ => {
                    let message = "expected one of the theory's `parameters`, each at most once, of a datatype that has cases";
                    return malformed(*span, message, self.report);
                }
            }
        }
        let types: Vec<Type> = parameters.iter().cloned().map(Type::Given).collect();
        let is_plain =
            types.is_empty() && written.cases.iter().all(|own| own.pattern.parts().is_empty());
        let ty = if is_plain {
            Type::Given(name.name.clone())
        } else {
            datatype_named(&name.name, &types)
        };
        // Its fields may name it, with its own parameters.
        let sets = Vec::from_iter(types.into_iter().map(|own| Term::fresh("s", Type::set(own))));
        let (body, meaning) = (Term::all_of(&ty), Meaning::Type(ty.clone()));
        self.scope.define(&Arc::new(Operator::new(
            &name.name,
            name.span,
            &sets,
            body,
            meaning,
            &parameters,
        )));
        let constructors = written.cases.iter().map(|case| self.constructor(case, written, &ty));
        let constructors: Vec<Constructor> =
            Vec::from_iter(constructors).into_iter().collect::<Option<_>>()?;
        let is_recursive = |own: &Constructor| own.fields.iter().any(|(_, x)| *x.ty() == ty);
        if !constructors.is_empty() && constructors.iter().all(is_recursive) {
            let message =
                format!("`{}` has no value: each of its constructors needs one", name.name);
            self.report.error(UNFOUNDED, name.span, message);
            return None;
        }
        let lookup = &|name: &Name| self.scope.operator(name);
        Datatype { name, ty, parameters, constructors, lookup }.add_to(&mut self.theory);
        Some(())
    }

    fn constructor(
        &mut self,
        case: &Case,
        datatype: &Definition,
        ty: &Type,
    ) -> Option<Constructor> {
        let Some((name, written)) = case.pattern.as_call() else {
            return malformed(
                case.pattern.span,
                "expected a constructor, as in `some(value ∈ T)`",
                self.report,
            );
        };
        let mut fields = Vec::new();
        for field in written {
            let declared =
                field.as_declaration().filter(|_| matches!(field.form, Form::App(Op::In, _)));
            let Some((name, set)) = declared else {
                return malformed(
                    field.span,
                    "expected a field with its type, as in `value ∈ T`",
                    self.report,
                );
            };
            let variable = Term::fresh(&name.name, self.field_type(set, datatype, ty)?);
            fields.push((name, variable));
        }
        Some(Constructor { name, fields })
    }

    fn field_type(&mut self, set: &Formula, datatype: &Definition, own: &Type) -> Option<Type> {
        let name = &datatype.name.name;
        // A deployed theory leaves out the parameters here.
        if matches!(&set.form, Form::Name(written) if written == name) {
            return Some(own.clone());
        }
        let term = PLACE.term(set, Expected::Expression, &self.scope, self.report)?;
        let Some(ty) = term.ty().member().filter(|_| term.is_type()) else {
            return malformed(
                set.span,
                "a field has a whole type, such as `ℤ` and not `ℕ`",
                self.report,
            );
        };
        if ty != own && set.any_name(&|used| used == name) {
            let message =
                format!("a field may be a `{own}`, but `{name}` cannot be part of its type");
            let help = "a set of its own values would make a type larger than itself; give a part of a pair a field of its own";
            self.report.push(Diagnostic::error(UNFOUNDED, message).at(set.span).with_help(help));
            return None;
        }
        match self.theory.parameters.iter().find(|other| ty.has(other) && !own.has(other)) {
            Some(other) => {
                malformed(set.span, &format!("`{other}` is no parameter of `{name}`"), self.report)
            }
            None => Some(ty.clone()),
        }
    }
}
