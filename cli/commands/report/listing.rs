//! A component's text in rows, each with the labels that stand in it.
//!
//! A text file is shown as it is. A Rodin file is written out as the text that says the same.

use std::ops::Range;

use ebrust_kernel::Span;
use ebrust_kernel::syntax::{Action, Clause, Component, Definition, Event, Ident};
use ebrust_notation::{RodinComments, Sources, definition_keyword};

/// Whole lines. A clause is never split between rows.
#[derive(Default)]
pub struct Row<'a> {
    /// The number of its first line, in a text file.
    pub line: Option<usize>,
    pub text: String,
    /// What it covers of the source.
    pub range: Range<usize>,
    pub marks: Vec<Mark<'a>>,
}

/// Something that obligations can be about.
#[derive(Clone, Copy)]
pub struct Mark<'a> {
    pub kind: Kind,
    pub name: &'a str,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Component,
    Event,
    Axiom,
    Clause,
}

/// `all` are the components of the project, some of which may share its file.
pub fn rows<'a>(component: &'a Component, all: &[Component], sources: &Sources) -> Vec<Row<'a>> {
    let span = component.name().span;
    let text = sources.text(span.source);
    if sources.locate(span).component.is_none() {
        return verbatim(component, text, share(span, all, text));
    }
    let mut writer = Writer {
        sources,
        comments: RodinComments::read(sources, span),
        in_event: false,
        rows: Vec::new(),
    };
    writer.component(component);
    writer.rows
}

/// A component's part of its file. The comment lines just above it are its own.
fn share(own: Span, all: &[Component], text: &str) -> Range<usize> {
    let line_of = |at: usize| text[..at].rfind('\n').map_or(0, |end| end + 1);
    let start = |name: usize| {
        let (mut start, keyword) = (line_of(name), text[..name].trim_end());
        let word = keyword.trim_end_matches(|c: char| !c.is_whitespace()).len();
        if word > start && !text[start..word].trim().is_empty() {
            return word;
        }
        start = line_of(word);
        while start > 0 && text[line_of(start - 1)..].trim_start_matches(' ').starts_with("//") {
            start = line_of(start - 1);
        }
        start
    };
    let names = all.iter().map(|other| other.name().span).filter(|s| s.source == own.source);
    let next = names.clone().map(|span| span.start).filter(|&at| at > own.start).min();
    let first = if names.clone().any(|span| span.start < own.start) { start(own.start) } else { 0 };
    first..next.map_or(text.len(), start).max(first)
}

fn verbatim<'a>(component: &'a Component, text: &str, share: Range<usize>) -> Vec<Row<'a>> {
    let mut marks = marks(component);
    marks.sort_by_key(|mark| mark.span.start);
    let (mut marks, mut rows) = (marks.into_iter().peekable(), Vec::<Row>::new());
    let (mut at, mut reach) = (share.start, 0);
    let lines = text[share.clone()].trim_end().split_inclusive('\n');
    for (line, number) in lines.zip(text[..at].matches('\n').count() + 1..) {
        if at >= reach {
            rows.push(Row { line: Some(number), range: at..at, ..Row::default() });
        }
        at += line.len();
        let row = rows.last_mut().expect("the first line opens a row");
        row.text += line;
        row.range.end = at;
        while let Some(mark) = marks.next_if(|mark| mark.span.start < at) {
            reach = reach.max(mark.span.end);
            row.marks.push(mark);
        }
    }
    if rows.is_empty() {
        rows.push(Row::default());
    }
    rows.last_mut().expect("there is a row").marks.extend(marks);
    rows
}

fn marks(component: &Component) -> Vec<Mark<'_>> {
    let mut all = vec![Mark::named(Kind::Component, component.name())];
    match component {
        Component::Context(context) => {
            all.extend(component.definitions().iter().map(Mark::definition));
            all.extend(context.axioms.iter().map(Mark::axiom));
        }
        Component::Machine(machine) => {
            all.extend(machine.invariants.iter().chain(&machine.variants).map(Mark::clause));
            for event in &machine.events {
                all.push(Mark::named(Kind::Event, &event.name));
                all.extend(event.guards.iter().chain(&event.witnesses).map(Mark::clause));
                all.extend(event.actions.iter().map(Mark::action));
            }
        }
    }
    all
}

impl<'a> Mark<'a> {
    fn named(kind: Kind, name: &'a Ident) -> Mark<'a> {
        Mark { kind, name: &name.name, span: name.span }
    }

    fn labelled(label: &'a Ident, formula: Span) -> Mark<'a> {
        let span = Span { start: label.span.start.min(formula.start), ..formula };
        Mark { kind: Kind::Clause, name: &label.name, span }
    }

    fn clause(clause: &'a Clause) -> Mark<'a> {
        Mark::labelled(&clause.label, clause.formula.span)
    }

    fn axiom(clause: &'a Clause) -> Mark<'a> {
        Mark {
            kind: if clause.theorem { Kind::Clause } else { Kind::Axiom },
            ..Mark::clause(clause)
        }
    }

    fn definition(definition: &'a Definition) -> Mark<'a> {
        Mark::labelled(&definition.name, definition.span)
    }

    fn action(action: &'a Action) -> Mark<'a> {
        Mark::labelled(&action.label, action.span)
    }
}

/// Writes out a component that came from Rodin.
struct Writer<'a, 's> {
    sources: &'s Sources,
    comments: RodinComments,
    in_event: bool,
    rows: Vec<Row<'a>>,
}

impl<'a> Writer<'a, '_> {
    fn component(&mut self, component: &'a Component) {
        let mark = Mark::named(Kind::Component, component.name());
        match component {
            Component::Context(own) => {
                let (noun, sets) = if component.is_theory() {
                    ("theory", "parameters")
                } else {
                    ("context", "sets")
                };
                let head = format!("{noun} {}{}", mark.name, links("extends", &own.extends));
                self.row(&head, mark.span, Some(mark));
                self.names(sets, &own.sets);
                for own in component.definitions() {
                    let text = format!(
                        "{} {}",
                        definition_keyword(own.kind),
                        self.sources.definition(own)
                    );
                    self.row(&text.replace('\n', "\n  "), own.span, Some(Mark::definition(own)));
                }
                self.names("constants", &own.constants);
                self.clauses("axioms", &own.axioms, Mark::axiom);
            }
            Component::Machine(own) => {
                let links = links("refines", &own.refines) + &links("sees", &own.sees);
                let head = format!("machine {}{links}", mark.name);
                self.row(&head, mark.span, Some(mark));
                self.names("variables", &own.variables);
                self.clauses("invariants", &own.invariants, Mark::clause);
                self.clauses("variant", &own.variants, Mark::clause);
                self.heading("events", &own.events);
                for (at, event) in own.events.iter().enumerate() {
                    self.rows.extend((at > 0).then(Row::default));
                    self.event(event);
                }
            }
        }
        self.line("end");
    }

    fn event(&mut self, event: &'a Event) {
        let mark = Mark::named(Kind::Event, &event.name);
        let convergence = event.convergence.prefix();
        let links = match (event.extended, &event.refines[..]) {
            (true, []) => format!(" extends {}", mark.name),
            (true, above) => links("extends", above),
            (false, above) => links("refines", above),
        };
        let head = format!("  {convergence}event {}{links}", mark.name);
        self.row(&head, mark.span, Some(mark));
        self.in_event = true;
        self.names("any", &event.parameters);
        self.clauses("where", &event.guards, Mark::clause);
        self.clauses("with", &event.witnesses, Mark::clause);
        self.heading("then", &event.actions);
        event.actions.iter().for_each(|action| self.labelled("", Mark::action(action)));
        self.line("end");
        self.in_event = false;
    }

    fn names(&mut self, heading: &str, names: &[Ident]) {
        self.heading(heading, names);
        names.iter().for_each(|own| self.row(&format!("  {}", own.name), own.span, None));
    }

    fn clauses(&mut self, heading: &str, all: &'a [Clause], mark: fn(&'a Clause) -> Mark<'a>) {
        self.heading(heading, all);
        for clause in all {
            self.labelled(if clause.theorem { "theorem " } else { "" }, mark(clause));
        }
    }

    fn labelled(&mut self, prefix: &str, mark: Mark<'a>) {
        let text = format!("  {prefix}{}", self.sources.excerpt(mark.span).trim_end());
        self.row(&text, mark.span, Some(mark));
    }

    fn heading<T>(&mut self, heading: &str, under: &[T]) {
        if !under.is_empty() {
            self.line(heading);
        }
    }

    fn line(&mut self, text: &str) {
        let indent = if self.in_event { "  " } else { "" };
        self.rows.push(Row { text: format!("{indent}{text}"), ..Row::default() });
    }

    fn row(&mut self, text: &str, span: Span, mark: Option<Mark<'a>>) {
        let comment = self.comments.at(self.sources, span).lines();
        let comment: Vec<String> = comment.map(|line| format!("  // {line}")).collect();
        self.line(&format!("{text}{}", comment.join("\n    ")));
        let row = self.rows.last_mut().expect("a line is a row");
        (row.range, row.marks) = (span.start..span.end + 1, Vec::from_iter(mark));
    }
}

fn links(keyword: &str, targets: &[Ident]) -> String {
    let names: String = targets.iter().map(|target| format!(" {}", target.name)).collect();
    if names.is_empty() { names } else { format!(" {keyword}{names}") }
}
