//! The names that a scenario defines with `let` or draws with `random`.
//!
//! The model does not know them, so they are replaced by what they stand for wherever they occur.

use ebrust_kernel::theory::Language;
use ebrust_kernel::{Decl, Diagnostic, Name, Span, Term, Type};
use ebrust_machine::instance::Theory;
use ebrust_machine::{Choices, Unsettled};

use super::choices;
use crate::settings::Placed;
use crate::{Log, codes};

#[derive(Clone, Default)]
pub struct Locals {
    /// Until the draw, a name that is to be drawn stands for itself.
    values: Vec<(Decl, Term)>,
    /// What is to be drawn, constants included, and from which set.
    sets: Vec<(Decl, Term)>,
    /// The number of the draw and what it gave, if anything is drawn.
    pub drawn: Option<(u64, Vec<(Name, Term)>)>,
    language: Language,
}

pub struct Definition {
    pub name: Placed,
    pub text: Placed,
    /// The text is a set to draw from, and not the value.
    pub is_drawn: bool,
}

impl Locals {
    /// The definitions may mention one another in any order. What is wrong goes to the log.
    pub(crate) fn new(mut open: Vec<Definition>, theory: &Theory, log: &mut Log) -> Locals {
        let mut locals = Locals { language: theory.language.clone(), ..Locals::default() };
        let read = |locals: &Locals, own: &Definition| {
            locals.formula("", &own.text, &theory.scope(&own.text.text))
        };
        while let Some((at, term)) =
            open.iter().enumerate().find_map(|(at, own)| Some((at, read(&locals, own).ok()?)))
        {
            if let Err(error) = locals.define(&open.remove(at), term, theory) {
                log.diagnose(*error);
                return locals;
            }
        }
        let waits = |own: &Definition| open.iter().any(|other| own.text.has_word(&other.name.text));
        let faulty = open.iter().filter(|own| !waits(own));
        let mut errors: Vec<_> =
            faulty.filter_map(|own| read(&locals, own).err()).flatten().collect();
        if errors.is_empty() && !open.is_empty() {
            let names: Vec<_> = open.iter().map(|own| format!("`{}`", own.name.text)).collect();
            let message = format!("these names are defined in a circle: {}", names.join(", "));
            errors.push(Diagnostic::error(codes::SETTING_VALUE, message).at(open[0].name.span));
        }
        log.diagnose_all(errors);
        locals
    }

    fn define(
        &mut self,
        own: &Definition,
        term: Term,
        theory: &Theory,
    ) -> Result<(), Box<Diagnostic>> {
        let name = &*own.name.text;
        let ty = if own.is_drawn { term.ty().member() } else { Some(term.ty()) };
        let Some(ty) = ty.filter(|ty| **ty != Type::Pred) else {
            let message = if own.is_drawn { "expected a set" } else { "expected an expression" };
            return Err(misfit(message.into(), own.text.span));
        };
        let decl = Decl::new(name, ty.clone());
        let is_constant = theory.scope("").iter().any(|x| *x.name == *name && !x.is_carrier());
        match theory.scope(name).into_iter().find(|known| *known.name == *name) {
            None if own.is_drawn => self.values.push((decl.clone(), Term::from(&decl))),
            None => self.values.push((decl.clone(), term.clone())),
            Some(_) if !(own.is_drawn && is_constant) => {
                let table = if is_constant { ": give its value under `constants`" } else { "" };
                return Err(misfit(format!("the model has `{name}` itself{table}"), own.name.span));
            }
            Some(known) if known.ty != decl.ty => {
                let message = format!("`{name}` has the type {}, not {}", known.ty, decl.ty);
                return Err(misfit(message, own.text.span));
            }
            Some(_) => {}
        }
        self.sets.extend(own.is_drawn.then_some((decl, term)));
        Ok(())
    }

    /// As `choices::formula`, with these names too, unless `scope` hides them.
    pub fn formula(
        &self,
        prefix: &str,
        text: &Placed,
        scope: &[Decl],
    ) -> Result<Term, Vec<Diagnostic>> {
        let is_seen = |(own, _): &&(Decl, Term)| scope.iter().all(|other| other.name != own.name);
        let seen: Vec<_> = self.values.iter().filter(is_seen).collect();
        let scope: Vec<Decl> = scope.iter().chain(seen.iter().map(|(x, _)| x)).cloned().collect();
        let value = |name: &Name| Some(seen.iter().find(|(x, _)| x.name == *name)?.1.clone());
        Ok(choices::formula(prefix, text, &scope, &self.language)?.substitute(&value))
    }

    /// Draws the names, and puts their values into the choices.
    pub fn draw(
        &mut self,
        number: u64,
        theory: &Theory,
        choices: &mut Choices,
    ) -> Result<(), Box<Unsettled>> {
        if !self.sets.is_empty() {
            let values = theory.draw(choices, &self.sets, number)?;
            *choices = theory.with_drawn(choices, &self.sets, &values);
            let drawn: Vec<_> = self.sets.iter().map(|(x, _)| x.name.clone()).zip(values).collect();
            let value = |name: &Name| Some(drawn.iter().find(|(own, _)| own == name)?.1.clone());
            self.values.iter_mut().for_each(|(_, term)| *term = term.substitute(&value));
            self.drawn = Some((number, drawn));
        }
        choices.wanted.extend(self.values.iter().flat_map(|(_, term)| term.free_names()));
        Ok(())
    }

    /// The names that are not drawn, with what they stand for.
    pub fn defined(&self) -> Vec<(Name, Term)> {
        let values = self.values.iter().filter(|(x, _)| self.sets.iter().all(|(own, _)| own != x));
        values.map(|(x, term)| (x.name.clone(), term.clone())).collect()
    }
}

fn misfit(message: String, span: Span) -> Box<Diagnostic> {
    Box::new(Diagnostic::error(codes::SETTING_VALUE, message).at(span))
}
