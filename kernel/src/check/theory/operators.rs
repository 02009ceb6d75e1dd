//! Operators: direct and axiomatic ones, and what all kinds share.

use std::sync::Arc;

use super::super::formula::{PREDICATE, Place};
use super::super::scope::Scope;
use super::{Checker, PLACE, UNFOUNDED, Variables, defined_and, malformed};
use crate::eval::is_fixed_point;
use crate::infer::Expected;
use crate::syntax::{Defined, Definition, Flag, Form, Formula};
use crate::theory::{Meaning, Operator, Role, Symbol, equation, implies};
use crate::{Diagnostic, Name, Op, Term, Type, wd};

/// All of an operator that comes before its definition.
pub(super) struct Header<'a> {
    pub written: &'a Definition,
    /// As they are written.
    pub arguments: Vec<Term>,
    pub condition: Term,
    pub result: Option<Type>,
}

impl Header<'_> {
    pub fn expected(&self) -> Expected<'_> {
        self.result.as_ref().map_or(Expected::Expression, Expected::Type)
    }

    /// That `predicate` holds wherever the operator is defined.
    pub fn always(&self, predicate: Term) -> Term {
        if predicate.is(Op::Truth) {
            return predicate;
        }
        Term::forall(&self.arguments, implies(std::slice::from_ref(&self.condition), predicate))
    }

    fn operator(&self, body: &Term, meaning: Meaning, parameters: &[Name]) -> Operator {
        // A type parameter may come to stand for a carrier set that is called as an argument is.
        let fresh = Vec::from_iter(
            self.arguments.iter().map(|own| Term::fresh(&own.to_string(), own.ty().clone())),
        );
        let renamed = |term: &Term| {
            term.replace(&|part| {
                Some(fresh[self.arguments.iter().position(|own| own == part)?].clone())
            })
        };
        let Definition { name, flags, .. } = self.written;
        let new = Operator::new(&name.name, name.span, &fresh, renamed(body), meaning, parameters);
        Operator { infix: flags.contains(&Flag::Infix), condition: renamed(&self.condition), ..new }
    }
}

impl Checker<'_> {
    pub(super) fn operator(&mut self, written: &Definition) -> Option<()> {
        let mut scope = Scope::inside(&self.scope);
        let Variables { names, mut conditions } =
            Variables::declare(&written.arguments, &mut scope, self.report)?;
        for condition in &written.conditions {
            conditions.push(PLACE.term(condition, PREDICATE, &scope, self.report)?);
        }
        let parts = conditions.iter().flat_map(defined_and).flat_map(|own| own.conjuncts());
        let mut condition: Vec<Term> = Vec::new();
        parts.for_each(|part| condition.extend((!condition.contains(&part)).then_some(part)));
        let result = match (&written.result, written.kind) {
            (_, Defined::Predicate) => Some(Type::Pred),
            (Some(set), _) => {
                let term = PLACE.term(set, Expected::Expression, &scope, self.report)?;
                let ty = term.ty().member().filter(|_| term.is_type()).cloned();
                Some(ty.or_else(|| {
                    malformed(
                        set.span,
                        "expected a whole type, such as `ℤ` and not `ℕ`",
                        self.report,
                    )
                })?)
            }
            (None, _) => None,
        };
        let header = Header { written, arguments: names, condition: Term::and(condition), result };
        let (name, known) = (&written.name, self.theory.facts.len());
        let mentions_itself = |own: &Formula| own.any_name(&|used| *used == name.name);
        let mut outside_cases =
            written.arguments.iter().chain(&written.conditions).chain(&written.body);
        if let Some(formula) = outside_cases.find(|own| mentions_itself(own)) {
            let error =
                Diagnostic::error(UNFOUNDED, format!("`{}` is defined by itself", name.name));
            self.report.push(
                error
                    .at(formula.span)
                    .with_help("recursion is by `match` on an argument of a datatype"),
            );
            return None;
        }
        let operator = match (&written.body, &written.subject) {
            (Some(body), _) => {
                let place = Place { unfolds: true, ..PLACE };
                let body = place.term(body, header.expected(), &scope, self.report)?;
                self.direct(&header, &body.unguarded())
            }
            (_, Some(subject)) => self.recursive(header, subject)?,
            _ => self.axiomatic(&header)?,
        };
        let facts = self.theory.facts[known..].iter().map(|fact| &fact.predicate);
        let terms: Vec<&Term> = facts.chain([&operator.body, &operator.condition]).collect();
        let is_stray = |own: &&Name| {
            !operator.parameters.contains(own) && terms.iter().any(|term| term.has_type(own))
        };
        if let Some(stray) = self.theory.parameters.iter().find(is_stray) {
            let message =
                format!("`{stray}` is in the definition, but in the type of no argument or result");
            return malformed(name.span, &message, self.report);
        }
        self.properties(written, &operator)?;
        self.theory.operators.push(Arc::new(operator));
        Some(())
    }

    /// A fixed point stays a constant: provers match its theorems better so.
    fn direct(&mut self, header: &Header, body: &Term) -> Operator {
        self.well_defined(header, wd::declared(body));
        let open = header.operator(body, Meaning::Direct, &self.theory.parameters);
        let body = reduced(body);
        if header.arguments.is_empty() || !body.any(&mut is_fixed_point) {
            return open;
        }
        let (constant, call) = self.constant(header, body.ty(), true);
        self.equation(&constant, &header.always(equation(&call, &body)));
        Operator { meaning: Meaning::Folded(Arc::new(open)), ..constant }
    }

    fn axiomatic(&mut self, header: &Header) -> Option<Operator> {
        let name = &header.written.name;
        let Some(result) = &header.result else {
            let message = "an operator needs `≔` and its definition, or `⦂` and its type";
            return malformed(name.span, message, self.report);
        };
        // Its axioms compute it if they have equations for it, on values that are known.
        let is_abstract = |ty: &Type| {
            ty.any_basic(&mut |basic| {
                matches!(basic, Type::Given(own) if !basic.is_datatype() && !self.theory.parameters.contains(own))
            })
        };
        let mut axioms = self.written.axioms.iter().filter(|own| !own.theorem);
        let computed = !header.arguments.is_empty()
            && !header.arguments.iter().map(Term::ty).chain([result]).any(is_abstract)
            && axioms.any(|axiom| has_equation(&axiom.formula, &name.name));
        Some(self.constant(header, result, computed).0)
    }

    /// An operator that applies a new constant, and its use on its own arguments.
    pub(super) fn constant(
        &mut self,
        header: &Header,
        result: &Type,
        computed: bool,
    ) -> (Operator, Term) {
        let Definition { name, flags, .. } = header.written;
        let infix = flags.contains(&Flag::Infix) && header.arguments.len() == 2;
        let symbol = Symbol { name: &name.name, infix, computed, ..Symbol::default() };
        let (call, typing) = symbol.declared(&header.arguments, result, Op::TotalFun);
        let operator = header.operator(&call, Meaning::Constant, &self.theory.parameters);
        typing.inspect(|typing| self.equation(&operator, typing));
        (operator, call)
    }

    pub(super) fn equation(&mut self, operator: &Operator, predicate: &Term) {
        self.theory.define(&operator.decl(), &operator.name, operator.span, predicate);
    }

    pub(super) fn well_defined(&mut self, header: &Header, condition: Term) {
        let name = &header.written.name;
        self.claim_unless_true(
            format!("{}/Op-WD", name.name),
            name.span,
            &header.always(condition),
        );
    }

    /// What its flags say is a claim, or of an axiomatic operator an axiom.
    fn properties(&mut self, written: &Definition, operator: &Operator) -> Option<()> {
        let (name, span) = (&operator.name, operator.span);
        for &flag in &written.flags {
            let [a, b] = &operator.arguments[..] else {
                return malformed(span, "such an operator has two arguments", self.report);
            };
            let [x, y, z] = ["x", "y", "z"].map(|own| Term::fresh(own, a.ty().clone()));
            let on = |a: &Term, b: &Term| operator.on(&[a.clone(), b.clone()]);
            let (family, variables, left, right) = match flag {
                Flag::Infix => continue,
                Flag::Commutative if a.ty() == b.ty() => {
                    ("COMMUT", vec![x.clone(), y.clone()], on(&x, &y), on(&y, &x))
                }
                Flag::Associative if a.ty() == b.ty() && a.ty() == operator.body.ty() => (
                    "ASSOC",
                    vec![x.clone(), y.clone(), z.clone()],
                    on(&on(&x, &y), &z),
                    on(&x, &on(&y, &z)),
                ),
                _ => {
                    return malformed(
                        span,
                        "the types of this operator do not allow that property",
                        self.report,
                    );
                }
            };
            let law = equation(&left, &right);
            let law = Term::forall(&variables, implies(&[wd::declared(&law)], law));
            if written.body.is_none() && written.subject.is_none() {
                self.theory.add(
                    Role::Axiom,
                    &format!("{name}_{}", family.to_lowercase()).into(),
                    span,
                    &law,
                );
            } else {
                self.theory.claim(format!("{name}/Op-{family}"), span, &law);
            }
        }
        Some(())
    }
}

/// With each application of a lambda of one variable replaced by its value.
fn reduced(term: &Term) -> Term {
    let term = term.map_children(reduced);
    match term.as_app() {
        Some((Op::Apply, [lambda, argument])) if lambda.is_lambda() && lambda.binds() == 1 => {
            lambda.instantiate(std::slice::from_ref(argument))[1].children()[1].clone()
        }
        _ => term,
    }
}

/// Whether an axiom concludes `name(…) = E` or `name(…) ⇔ P`.
fn has_equation(axiom: &Formula, name: &Name) -> bool {
    match &axiom.form {
        Form::App(Op::Eq | Op::Iff, sides) => {
            sides[0].as_call().is_some_and(|(own, _)| own.name == *name)
        }
        Form::App(Op::And, parts) => parts.iter().any(|part| has_equation(part, name)),
        Form::App(Op::Implies, sides) => has_equation(&sides[1], name),
        Form::Bind(crate::Binder::Forall, _, bodies) => has_equation(&bodies[0], name),
        Form::Extended(inner, _) => has_equation(inner, name),
        _ => false,
    }
}
