//! Reads properties in ProB's syntax, which docs/reference/temporal.md describes.
//!
//! The spans of diagnostics count bytes of the text that was given, and name source 0.

mod events;
mod fairness;
mod grammar;
mod operators;
mod parser;
#[cfg(test)]
mod tests;

use ebrust_kernel::eval;
use ebrust_kernel::{Decl, Diagnostic, Name, Span, Term, Type};
use ebrust_machine::Instance;
use ebrust_machine::trace::text;

use super::{Events, Fairness, Formula, Group, Property};
use operators::{Prefix, not, or};
use parser::Parser;

/// The codes of the diagnostics. docs/reference/diagnostics.md explains each.
mod codes {
    pub const SYNTAX: &str = "E0901";
    pub const EVENT: &str = "E0902";
    pub const VALUE: &str = "E0903";
    pub const UNSUPPORTED: &str = "E0904";
    pub const TOO_LARGE: &str = "E0905";
    pub const GROUPING: &str = "W0901";
}

/// The kinds of [`Property`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Logic {
    Ltl,
    Ctl,
    /// A list of the events that count as progress.
    Progress,
}

/// The names that a property may use: those of an instance, and any that [`Scope::each`] adds.
#[derive(Clone)]
pub struct Scope<'a> {
    instance: &'a Instance,
    bindings: Vec<(Name, Term)>,
}

/// What a text means, and where it may not mean what its author thinks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed<T> {
    pub value: T,
    pub warnings: Vec<Diagnostic>,
}

type Checked<T> = Result<T, Vec<Diagnostic>>;

impl<'a> Scope<'a> {
    pub fn new(instance: &'a Instance) -> Scope<'a> {
        Scope { instance, bindings: Vec::new() }
    }

    /// Reads a property, which may begin with `FAIRNESS =>`.
    pub fn property(&self, logic: Logic, text: &str) -> Checked<Parsed<Property>> {
        let parser = Parser::new(self, text);
        parser.finish(parser.property(logic, text))
    }

    /// Reads demands for fairness, for [`Property::assuming`].
    pub fn fairness(&self, text: &str) -> Checked<Parsed<Fairness>> {
        let parser = Parser::new(self, text);
        parser.finish(parser.fairness(text))
    }

    /// One scope for each member of a set of constants, in which `name` stands for that member.
    pub fn each(&self, name: &str, set: &str) -> Checked<Vec<Scope<'a>>> {
        let wrong = |message: String| mistake(codes::VALUE, message, set);
        if self.names().iter().any(|decl| *decl.name == *name) {
            return Err(wrong(format!("`{name}` already has a meaning: choose another name")));
        }
        self.members(name, &self.constant(set, None)?).map_err(wrong)
    }

    /// As [`Scope::each`], for a set that has been read.
    #[doc(hidden)]
    pub fn members(&self, name: &str, set: &Term) -> Result<Vec<Scope<'a>>, String> {
        let value = eval::value(&self.bound(set), &self.instance.env).ok();
        let members = value.as_ref().and_then(|value| value.members());
        let (Some(ty), Some(members)) = (set.ty().member(), members) else {
            return Err("expected a finite set whose members can be listed".into());
        };
        let names = self.instance.scope();
        let bind = |member| {
            let shown = self.instance.show(member);
            let term = text::formula(&shown, &names, &self.instance.env.language(), Some(ty))
                .map_err(|_| format!("the member {shown} has no name in this instance"))?;
            let mut scope = self.clone();
            scope.bindings.push((name.into(), term));
            Ok(scope)
        };
        members.iter().map(bind).collect()
    }

    /// `G ({trigger} => F {goal})`. A demand is an event of the machine, the parameters for whose
    /// values it is made apart, and whether it is strong.
    #[doc(hidden)]
    pub fn response<'b>(
        &self,
        predicates: &[Term; 2],
        demands: impl Iterator<Item = (&'b Name, &'b [Decl], bool)>,
    ) -> Property {
        let demand = |(name, each, is_strong): (&Name, &[Decl], bool)| {
            let event = self.instance.system.machine.event(name).expect("it is the machine's");
            let each =
                (0..event.parameters.len()).filter(|&at| each.contains(&event.parameters[at]));
            let group = Group {
                events: Events { event: name.clone(), arguments: Vec::new() },
                each: each.collect(),
            };
            if is_strong { Fairness::Strong(group) } else { Fairness::Weak(group) }
        };
        let [trigger, goal] = predicates.each_ref().map(|own| Formula::Holds(self.bound(own)));
        let formula = Prefix::Globally.apply(or(not(trigger), Prefix::Finally.apply(goal)));
        Property::Ltl { fairness: Fairness::And(demands.map(demand).collect()), formula }
    }

    fn bound(&self, term: &Term) -> Term {
        term.substitute(&|name| Some(self.bindings.iter().find(|(x, _)| x == name)?.1.clone()))
    }

    /// The names that [`Scope::each`] has added, with their values.
    pub fn bindings(&self) -> &[(Name, Term)] {
        &self.bindings
    }

    fn names(&self) -> Vec<Decl> {
        let bound = self.bindings.iter().map(|(x, value)| Decl::new(x.clone(), value.ty().clone()));
        self.instance.scope().into_iter().chain(bound).collect()
    }

    fn term(&self, text: &str, ty: Option<&Type>) -> Checked<Term> {
        Ok(self.bound(&text::formula(text, &self.names(), &self.instance.env.language(), ty)?))
    }

    fn predicate(&self, text: &str) -> Checked<Term> {
        let term = self.term(text, None)?;
        match term.ty() {
            Type::Pred => Ok(term),
            _ => Err(mistake(codes::VALUE, "expected a predicate, found an expression", text)),
        }
    }

    /// An expression that has one value in all states.
    fn constant(&self, text: &str, ty: Option<&Type>) -> Checked<Term> {
        let term = self.term(text, ty)?;
        let variable = self.instance.system.variables.iter().find(|x| term.mentions(&x.name));
        let message = match variable {
            Some(x) => format!("`{}` is a variable, but only constants may stand here", x.name),
            None if *term.ty() == Type::Pred => "expected an expression, found a predicate".into(),
            None => match eval::value(&term, &self.instance.env) {
                Ok(_) => return Ok(term),
                Err(stuck) => format!("this has no value: {stuck}"),
            },
        };
        Err(mistake(codes::VALUE, message, text))
    }
}

impl Property {
    /// The property of those runs that are fair in this way too.
    pub fn assuming(mut self, more: Fairness) -> Property {
        let (Property::Ltl { fairness, .. }
        | Property::Ctl { fairness, .. }
        | Property::Progress { fairness, .. }) = &mut self;
        *fairness = fairness::both(fairness.clone(), more);
        self
    }
}

/// An error about the whole of a text.
fn mistake(code: &'static str, message: impl Into<String>, text: &str) -> Vec<Diagnostic> {
    vec![Diagnostic::error(code, message).at(Span { source: 0, start: 0, end: text.len() })]
}
