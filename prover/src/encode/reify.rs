//! Handles for set expressions.
//!
//! An expression becomes a solver function of its parts, so that `s ∪ {x}` under a quantifier
//! matches `A ∪ {a}` in the goal. The function is named by a *template*: the expression with a
//! parameter in the place of each part.

use std::cell::RefCell;

use ebrust_kernel::{Op, Term, Type};

use super::symbols::Key;
use super::theory::Pending;
use super::value::{Set, Val};
use super::{Encoder, Role};
use crate::smt::Id;

impl Encoder {
    pub(super) fn flatten(&mut self, value: &Val) -> Vec<Id> {
        match value {
            Val::Scalar(id) => vec![*id],
            Val::Pair(pair) => [self.flatten(&pair.0), self.flatten(&pair.1)].concat(),
            Val::Set(set) => vec![self.reify(set)],
        }
    }

    /// A handle that is only there to be counted. The lean theory never looks inside it.
    pub(super) fn reify_to_count(&mut self, set: &Set) -> Id {
        self.reify_undefined(set, !self.style.counting)
    }

    pub(super) fn reify_undefined(&mut self, set: &Set, undefined: bool) -> Id {
        let outer = self.undefined;
        self.undefined |= undefined;
        let handle = self.reify(set);
        self.undefined = outer;
        handle
    }

    pub(super) fn reify(&mut self, set: &Set) -> Id {
        if !self.undefined {
            self.link_views(set.ty());
        }
        let term = match set {
            Set::Handle(handle, _) => return *handle,
            Set::Conditional(condition, cases) => {
                let (then, otherwise) = (self.reify(&cases.0), self.reify(&cases.1));
                return self.logic.ite(*condition, then, otherwise);
            }
            Set::Expression(term) => term,
        };
        let (template, parts) = self.template(term);
        let mut arguments = Vec::new();
        for part in &parts {
            let value = self.val(part);
            arguments.extend(self.flatten(&value));
        }
        let parameters = parts.iter().enumerate().map(|(at, part)| parameter(at, part)).collect();
        let sort = self.sort(term.ty());
        let handle = self.call(Key::Template(template, parameters), &arguments, sort);
        if self.may_step() && !self.undefined {
            self.request_about(handle, Pending::Definition);
        }
        handle
    }

    fn template(&self, term: &Term) -> (Term, Vec<Term>) {
        let parts = match term.as_app() {
            _ if term.is_type() => return (term.clone(), Vec::new()),
            Some((op, [first @ .., last])) if op.is_associative() => {
                let first = Term::chain(op, first.iter().cloned());
                first.into_iter().chain([last.clone()]).collect()
            }
            Some((_, operands)) => operands.to_vec(),
            None => return self.binder_template(term),
        };
        let (op, _) = term.as_app().expect("binders have returned");
        let parameters = parts.iter().enumerate().map(|(at, part)| parameter(at, part)).collect();
        let template = Term::try_app(op, parameters, Some(term.ty()));
        (template.expect("parameters have the types of their parts"), parts)
    }

    /// The parts of a binder are its closed scalar terms and the sets that outer binders bind.
    pub(super) fn binder_template(&self, binder: &Term) -> (Term, Vec<Term>) {
        let parts = RefCell::new(Vec::new());
        let local = |term: &Term| term.as_free().is_some_and(|n| self.bindings.contains_key(n));
        let template = binder.replace(&|term| {
            let scalar = matches!(term.ty(), Type::Int | Type::Given(_));
            (scalar || local(term)).then(|| {
                parts.borrow_mut().push(term.clone());
                parameter(parts.borrow().len() - 1, term)
            })
        });
        (template, parts.into_inner())
    }

    /// Asks for facts about a template's call. Arguments with variables in them are left open.
    pub(super) fn request_about(&mut self, handle: Id, about: fn(Call) -> Pending) {
        let Some((key @ Key::Template(template, parameters), arguments)) = self.called(handle)
        else {
            return;
        };
        // How an ill-defined body is encoded depends on what is known of the sets in it. One
        // symbol must have one meaning, so a binder learns nothing about its set parameters.
        let blind = template.binder().is_some() && parameters.iter().any(|p| holds_set(p.ty()));
        let fixed = |&argument: &Id| (!blind && self.logic.is_ground(argument)).then_some(argument);
        let call = Call { key: key.clone(), arguments: arguments.iter().map(fixed).collect() };
        self.request(about(call));
    }

    /// The call with a variable for each open argument, the variables, and the template over them.
    pub(super) fn instantiate(&mut self, call: &Call) -> (Id, Vec<Id>, Term) {
        let Key::Template(template, parameters) = &call.key else {
            unreachable!("only a template's call is requested")
        };
        let sorts: Vec<_> = parameters.iter().flat_map(|p| self.sorts(p.ty())).collect();
        let mut variables = Vec::new();
        let mut arguments = Vec::new();
        for (fixed, sort) in call.arguments.iter().zip(sorts) {
            arguments.push(fixed.unwrap_or_else(|| {
                variables.push(self.logic.variable(sort));
                variables[variables.len() - 1]
            }));
        }
        let mut components = arguments.iter().copied();
        let mut names = Vec::new();
        for parameter in parameters {
            names.push(Term::fresh("p", parameter.ty().clone()));
            self.bind(&names[names.len() - 1], Val::assemble(parameter.ty(), &mut components));
        }
        let position = |term: &Term| parameters.iter().position(|parameter| parameter == term);
        let instance = template.replace(&|term| Some(names[position(term)?].clone()));
        let sort = self.sort(template.ty());
        (self.call(call.key.clone(), &arguments, sort), variables, instance)
    }

    /// The axiom that says what the members of a template's set are.
    pub(super) fn definition(&mut self, call: &Call) -> Id {
        let (handle, variables, instance) = self.instantiate(call);
        let (named, spelt) =
            (Set::Handle(handle, instance.ty().clone()), Set::Expression(instance));
        let mut claims = vec![
            self.subset(&named, &spelt, Role::Either),
            self.subset(&spelt, &named, Role::Either),
        ];
        if !matches!(spelt.as_app(), Some((Op::Empty, _))) && self.is_function(&spelt) {
            claims.push(self.test(Key::Functional(named.ty().clone()), &[handle]));
        }
        if self.counting && !variables.is_empty() {
            self.request(Pending::Finiteness(call.clone()));
            if self.cardinals {
                self.request(Pending::Cardinality(call.clone()));
            }
        }
        let body = self.logic.and(claims);
        self.logic.axiom(&variables, vec![vec![handle]], body)
    }
}

/// A template and its arguments, of which some may be open.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Call {
    key: Key,
    arguments: Vec<Option<Id>>,
}

fn parameter(index: usize, part: &Term) -> Term {
    Term::free(format!("?{index}"), part.ty().clone())
}

pub(super) fn holds_set(ty: &Type) -> bool {
    match ty {
        Type::Pair(left, right) => holds_set(left) || holds_set(right),
        _ => ty.member().is_some(),
    }
}
