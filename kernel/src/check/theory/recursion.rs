//! Operators that are defined by structural recursion on an argument of a datatype.

use std::sync::Arc;

use super::super::formula::PREDICATE;
use super::super::scope::{Role, Scope};
use super::operators::Header;
use super::{Checker, PLACE, UNFOUNDED, malformed};
use crate::syntax::{Case, Form, Formula};
use crate::theory::{Meaning, Operator, Symbol, equation, implies};
use crate::{Diagnostic, Name, Op, Term, wd};

/// A case, typed.
struct Typed {
    variables: Vec<Term>,
    pattern: Term,
    body: Term,
}

impl Checker<'_> {
    pub(super) fn recursive(&mut self, mut header: Header, subject: &Formula) -> Option<Operator> {
        let (name, cases) = (&header.written.name, &header.written.cases);
        let is_subject =
            |own: &Term| matches!(&subject.form, Form::Name(x) if own.as_free() == Some(x));
        let Some(place) = header.arguments.iter().position(is_subject) else {
            return malformed(
                subject.span,
                "expected one of the operator's arguments",
                self.report,
            );
        };
        self.covers(cases, subject)?;
        if header.result.is_none() {
            let is_base =
                |own: &&Case| own.body.iter().all(|body| !body.any_name(&|x| *x == name.name));
            let base = cases.iter().find(is_base).unwrap_or(&cases[0]);
            header.result = Some(self.case(&header, subject, base)?.body.ty().clone());
        }
        let (operator, call) = self.constant(&header, header.result.as_ref()?, true);
        self.scope.define(&Arc::new(operator.clone()));
        let (argument, mut conditions, mut equations) =
            (&header.arguments[place], Vec::new(), Vec::new());
        for case in cases {
            let Typed { variables, pattern, body } = self.case(&header, subject, case)?;
            if !is_structural(&body, &call, place, &variables) {
                let message = format!(
                    "`{}` must recur on a field of this case, and at the same types",
                    name.name
                );
                let error = Diagnostic::error(UNFOUNDED, message).at(case.pattern.span);
                self.report.push(error.with_help("any other recursion might not end"));
                return None;
            }
            let (condition, matches) = (wd::declared(&body), equation(argument, &pattern));
            if !condition.is(Op::Truth) {
                conditions.push(Term::forall(&variables, implies(&[matches], condition)));
            }
            let law = implies(std::slice::from_ref(&header.condition), equation(&call, &body));
            let law = law.replace(&|part| (part == argument).then(|| pattern.clone()));
            let mut all = header.arguments.clone();
            all.splice(place..=place, variables);
            equations.push(Term::forall(&all, law));
        }
        self.well_defined(&header, Term::and(conditions));
        equations.iter().for_each(|own| self.equation(&operator, own));
        Some(operator)
    }

    /// That there is one case for each constructor.
    fn covers(&mut self, cases: &[Case], subject: &Formula) -> Option<()> {
        let (mut seen, mut all) = (Vec::new(), None);
        for Case { pattern, .. } in cases {
            let name = pattern.as_call().map(|(own, _)| own.name);
            let constructor = name.as_ref().and_then(|name| self.scope.operator(name));
            match constructor.as_ref().map(|own| (&own.name, &own.meaning)) {
                Some((name, Meaning::Constructor(siblings))) if !seen.contains(name) => {
                    seen.push(name.clone());
                    all = Some(siblings.clone());
                }
                None if name.is_some_and(|own| self.scope.role(&own) == Some(Role::Operator)) => {
                    return None;
                }
                _ => {
                    return malformed(
                        pattern.span,
                        "expected a constructor that has no case yet",
                        self.report,
                    );
                }
            }
        }
        let missing: Vec<&str> = all
            .iter()
            .flat_map(|own| own.iter())
            .filter(|own| !seen.contains(own))
            .map(|own| &**own)
            .collect();
        match (&missing[..], &all) {
            ([], Some(_)) => Some(()),
            ([], None) => malformed(subject.span, "this has no `case`", self.report),
            _ => malformed(
                subject.span,
                &format!("there is no case for `{}`", missing.join("`, `")),
                self.report,
            ),
        }
    }

    fn case(&mut self, header: &Header, subject: &Formula, case: &Case) -> Option<Typed> {
        let mut scope = Scope::inside(&self.scope);
        for argument in &header.arguments {
            scope.inherit(&argument.free_names()[0], subject.span);
        }
        let (Some(body), None) = (&case.body, &case.condition) else {
            return malformed(
                case.pattern.span,
                "expected `≔` and a value straight after this",
                self.report,
            );
        };
        let (faults, mut names) = (self.report.faults(), Vec::<Name>::new());
        for field in case.pattern.as_call()?.1 {
            let Some((name, [])) = field.as_call() else {
                return malformed(field.span, "expected a new name for this field", self.report);
            };
            scope.declare(&name, Role::Parameter, self.report);
            names.push(name.name);
        }
        let form = Form::App(Op::Eq, vec![subject.clone(), case.pattern.clone()]);
        let matches = PLACE.term(
            &Formula { form, span: case.pattern.span },
            PREDICATE,
            &scope,
            self.report,
        )?;
        scope.learn(&matches);
        let pattern = matches.children()[1].clone();
        let variables = pattern.free_names().into_iter().filter(|own| names.contains(&own.name));
        let variables = variables.map(|own| Term::from(&own)).collect();
        let body = PLACE.term(body, header.expected(), &scope, self.report)?.unguarded();
        (self.report.faults() == faults).then_some(Typed { variables, pattern, body })
    }
}

/// Whether each use in `body` of the operator of `call` has one of `fields` at this `place`.
fn is_structural(body: &Term, call: &Term, place: usize, fields: &[Term]) -> bool {
    let (constant, name) = match (call.free_names().into_iter().next(), Symbol::applied(call)) {
        (Some(constant), Some((symbol, _))) => (constant.name, symbol.name),
        _ => return false,
    };
    match Symbol::applied(body).filter(|(own, _)| own.name == name) {
        Some((_, arguments)) => {
            body.free_names()[0].name == constant
                && fields.contains(&arguments[place])
                && arguments.iter().all(|own| is_structural(own, call, place, fields))
        }
        None => {
            body.as_free().and_then(|own| Symbol::of(own)).is_none_or(|own| own.name != name)
                && body.children().iter().all(|own| is_structural(own, call, place, fields))
        }
    }
}
