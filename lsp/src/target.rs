//! What the cursor is on, and where that is defined.

use ebrust_kernel::Span;
use ebrust_kernel::syntax::{Assignment, Component, Event, Form, Formula, Ident};

use super::outline;
use super::scope::{Declaration, Site, refines};

pub enum Target<'a> {
    /// A name after `sees`, `extends` or a machine's `refines`.
    Component(&'a Ident),
    /// A name after an event's `refines` or `extends`.
    AbstractEvent(&'a Ident),
    /// A label, or the name of an event or a component where it is defined.
    Label(&'a Ident),
    /// An identifier that is free, declared or assigned.
    Name(&'a str, Span),
    /// The way down to a variable that this binds, or to its binder.
    Bound(&'a Ident, Span, Vec<&'a Formula>),
    /// The way down from a whole formula to a part that is no name.
    Part(Vec<&'a Formula>),
}

impl<'a> Site<'a> {
    pub fn target(&self) -> Option<Target<'a>> {
        let find = |idents: &'a [Ident]| idents.iter().find(|ident| self.touches(ident.span));
        let (references, names) = match self.component {
            Component::Context(c) => ([&c.extends[..], &[]], [&c.sets[..], &c.constants]),
            Component::Machine(m) => ([&m.refines[..], &m.sees], [&m.variables[..], &[]]),
        };
        let mut formulas: Vec<&Formula> =
            outline::clauses(self.component).into_iter().map(|clause| &clause.formula).collect();
        formulas.extend(self.component.definitions().iter().flat_map(|own| own.formulas()));
        let mut names = names.to_vec();
        names.extend(self.event.map(|event| &event.parameters[..]));
        for action in self.event.iter().flat_map(|event| &event.actions) {
            let (targets, values) = parts(&action.assignment);
            names.push(targets);
            formulas.extend(values);
        }
        let titles = [self.component.name()].into_iter().chain(self.event.map(|e| &e.name));
        let mut labels = titles.chain(outline::labels(self.component));

        (references.into_iter().find_map(find).map(Target::Component))
            .or_else(|| find(&self.event?.refines).map(Target::AbstractEvent))
            .or_else(|| names.into_iter().find_map(find).map(|n| Target::Name(&n.name, n.span)))
            .or_else(|| self.nearest(formulas).map(|formula| self.within(formula)))
            .or_else(|| labels.find(|label| self.touches(label.span)).map(Target::Label))
    }

    /// Of two that touch, the one that the cursor is on comes before the one that it is after.
    fn nearest(&self, formulas: impl IntoIterator<Item = &'a Formula>) -> Option<&'a Formula> {
        let touched = formulas.into_iter().filter(|formula| self.touches(formula.span));
        touched.min_by_key(|Formula { span, .. }| (span.end == self.offset, span.end - span.start))
    }

    fn within(&self, formula: &'a Formula) -> Target<'a> {
        let mut path = vec![formula];
        loop {
            let last = path[path.len() - 1];
            if let Form::Bind(_, bound, _) = &last.form
                && let Some(bound) = bound.iter().find(|each| self.touches(each.ident.span))
            {
                return Target::Bound(&bound.ident, bound.ident.span, path);
            }
            match (self.nearest(last.parts()), &last.form) {
                (Some(child), _) => path.push(child),
                (None, Form::Name(name)) => return resolve(name, last.span, path),
                (None, _) => return Target::Part(path),
            }
        }
    }

    /// The declarations of a name or of its unprimed form, the nearest first.
    pub fn lookup(&self, name: &str) -> Vec<Declaration<'a>> {
        let mut all = self.declarations();
        all.retain(|declaration| *declaration.ident.name == *name.trim_end_matches('\''));
        all
    }

    /// From a declaration that repeats one of an abstraction, it leads on to that one.
    pub fn definitions(&self) -> Vec<Span> {
        let declared = |name: &str, here: Span| {
            let spans = self.lookup(name).into_iter().map(|each| each.ident.span);
            Vec::from_iter(spans.min_by_key(|&span| span == here))
        };
        let abstract_events = |is_meant: &dyn Fn(&Event) -> bool| -> Vec<Span> {
            let events = self.machines().get(1).map_or(&[][..], |machine| &machine.events);
            events.iter().filter(|each| is_meant(each)).map(|each| each.name.span).collect()
        };
        match (self.target(), self.event) {
            (Some(Target::Component(name)), _) => {
                Vec::from_iter(self.analysis.component(&name.name).map(|it| it.name().span))
            }
            (Some(Target::AbstractEvent(name)), _) => {
                abstract_events(&|each| each.name.name == name.name)
            }
            (Some(Target::Name(name, span)), _) => declared(name, span),
            (Some(Target::Bound(ident, ..)), _) => vec![ident.span],
            (Some(Target::Label(label)), Some(event)) if label.span == event.name.span => {
                abstract_events(&|each| refines(event, each))
            }
            (Some(Target::Label(label)), Some(event))
                if event.witnesses.iter().any(|witness| witness.label.span == label.span) =>
            {
                declared(&label.name, label.span)
            }
            _ => Vec::new(),
        }
    }
}

fn resolve<'a>(name: &'a str, span: Span, mut path: Vec<&'a Formula>) -> Target<'a> {
    while let Some(&formula) = path.last() {
        if let Form::Bind(_, bound, _) = &formula.form
            && let Some(bound) = bound.iter().find(|each| *each.ident.name == *name)
        {
            return Target::Bound(&bound.ident, span, path);
        }
        path.pop();
    }
    Target::Name(name, span)
}

fn parts(assignment: &Assignment) -> (&[Ident], Vec<&Formula>) {
    match assignment {
        Assignment::Equal(targets, values) => (targets, values.iter().collect()),
        Assignment::Update { function, argument, value } => {
            (std::slice::from_ref(function), vec![argument, value])
        }
        Assignment::Member(target, set) => (std::slice::from_ref(target), vec![set]),
        Assignment::SuchThat(targets, predicate) => (targets, vec![predicate]),
        Assignment::Broken => (&[], Vec::new()),
    }
}
