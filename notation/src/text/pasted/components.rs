//! The keywords of a copy of Rodin's screen, and what stands under each.

use std::ops::Range;

use ebrust_kernel::Diagnostic;
use ebrust_kernel::syntax::{self, Component, Convergence, Ident};

use super::lines::{Line, heading};
use super::{DEFINES, Reader};
use crate::codes;
use crate::lexer::{self, Kind};
use crate::quote::shortened;
use crate::text::COMPONENTS;
use crate::text::Keyword::{self, *};
use crate::unit::{Contents, Unit, empty_context, empty_machine};

const CONTEXT: &[Keyword] = &[Extends, Sets, Constants, Axioms, Theorems, End];
const MACHINE: &[Keyword] = &[Refines, Sees, Variables, Invariants, Theorems, Variant, Events, End];
const EVENT: &[Keyword] = &[Status, Refines, Extends, Any, Where, With, Then, End];

impl Reader<'_> {
    pub(super) fn contents(mut self) -> Contents {
        let mut units = Vec::new();
        self.skip_to(COMPONENTS, "`CONTEXT` or `MACHINE`");
        while let Some((keyword, first)) = self.keyword(COMPONENTS) {
            let name = self.title(first);
            let component = match keyword {
                Context => Component::Context(self.context(name)),
                _ => Component::Machine(self.machine(name)),
            };
            self.skip_to(COMPONENTS, "`CONTEXT` or `MACHINE`");
            self.diagnostics.extend(self.unmarked.take().map(theorems_unmarked));
            let unit = Unit::new(component, std::mem::take(&mut self.diagnostics));
            units.push(Unit { repeats_inherited: true, ..unit });
        }
        Contents { units, diagnostics: self.diagnostics, ..Contents::default() }
    }

    fn title(&mut self, first: Option<Line>) -> Ident {
        let is_named = self.heading(MACHINE).or(self.heading(CONTEXT)).is_none();
        let line = first.or_else(|| is_named.then(|| self.take()).flatten());
        let name = self.ident(&line.map_or(self.behind..self.behind, |line| line.bytes));
        if name.name.is_empty() {
            let error = Diagnostic::error(codes::STRUCTURE, "this component has no name");
            self.diagnostics.push(error.at(name.span));
        }
        name
    }

    fn context(&mut self, name: Ident) -> syntax::Context {
        let mut context = empty_context(name);
        while let Some((keyword, lines)) = self.section(CONTEXT, &context.name) {
            match keyword {
                Extends => context.extends.extend(self.references(&lines)),
                Sets => context.sets.extend(self.declarations(&lines)),
                Constants => context.constants.extend(self.declarations(&lines)),
                _ => context.axioms.extend(self.predicates(&lines, keyword)),
            }
        }
        context
    }

    fn machine(&mut self, name: Ident) -> syntax::Machine {
        let mut machine = empty_machine(name);
        while let Some((keyword, lines)) = self.section(MACHINE, &machine.name) {
            match keyword {
                Refines => machine.refines.extend(self.references(&lines)),
                Sees => machine.sees.extend(self.references(&lines)),
                Variables => machine.variables.extend(self.declarations(&lines)),
                Variant => machine.variants.extend(self.variants(&lines)),
                Events => {
                    while self.heading(MACHINE).or(self.heading(COMPONENTS)).is_none()
                        && let Some(line) = self.take()
                    {
                        machine.events.push(self.event(&line));
                    }
                }
                _ => machine.invariants.extend(self.predicates(&lines, keyword)),
            }
        }
        machine
    }

    fn event(&mut self, head: &Line) -> syntax::Event {
        let (text, Range { start, end }) = (self.text(&head.bytes), head.bytes.clone());
        let mark = text.rfind(DEFINES).map(|at| (at, DEFINES.len_utf8()));
        let (at, length) = mark.or(text.rfind(':').map(|at| (at, 1))).unwrap_or((text.len(), 0));
        let mut event = syntax::Event::empty(self.ident(&(start..start + at)));
        if length == 0 || event.name.name.is_empty() {
            self.unexpected(&head.bytes, "the name of an event, and then `:` or `≙`");
        }
        self.attributes(&(start + at + length..end), &mut event);
        for line in self.body(EVENT) {
            self.attributes(&line.bytes, &mut event);
        }
        while let Some((keyword, lines)) = self.section(EVENT, &event.name) {
            match keyword {
                Status => lines.iter().for_each(|line| self.attributes(&line.bytes, &mut event)),
                Refines | Extends => {
                    event.extended |= keyword == Extends;
                    event.refines.extend(self.references(&lines));
                }
                Any => event.parameters.extend(self.declarations(&lines)),
                Where => event.guards.extend(self.predicates(&lines, keyword)),
                With => event.witnesses.extend(self.predicates(&lines, keyword)),
                _ => event.actions.extend(self.actions(&lines)),
            }
        }
        event
    }

    fn attributes(&mut self, bytes: &Range<usize>, event: &mut syntax::Event) {
        let mut words = self.words(bytes).into_iter().peekable();
        while let Some(word) = words.next() {
            match self.text(&word) {
                "not" if words.next_if(|next| self.text(next) == "extended").is_some() => {}
                "extended" => event.extended = true,
                "convergent" => event.convergence = Convergence::Convergent,
                "anticipated" => event.convergence = Convergence::Anticipated,
                // The Decomposition plug-in calls each ordinary event internal.
                "ordinary" | "internal" => {}
                _ => return self.unexpected(&word, "`extended`, a status or a keyword"),
            }
        }
    }

    /// Passes the next keyword of a block and the lines under it, or else its `END`.
    fn section(&mut self, block: &[Keyword], name: &Ident) -> Option<(Keyword, Vec<Line>)> {
        self.skip_to(block, "a keyword in capitals");
        let Some((keyword, first)) = self.keyword(block) else {
            let message = format!("`{}` has no `END`", shortened(&name.name));
            let error = Diagnostic::error(codes::UNFINISHED, message);
            let error = error.at(self.span(&(self.behind..self.behind)));
            self.diagnostics.push(error.with_related(name.span, "it starts here"));
            return None;
        };
        if matches!(keyword, End | Events) {
            first.inspect(|rest| self.unexpected(&rest.bytes, "the end of the line"));
            return (keyword == Events).then(|| (keyword, Vec::new()));
        }
        Some((keyword, first.into_iter().chain(self.body(block)).collect()))
    }

    fn body(&mut self, block: &[Keyword]) -> Vec<Line> {
        let is_over = |reader: &Self| reader.heading(block).is_some();
        std::iter::from_fn(|| if is_over(self) { None } else { self.take() }).collect()
    }

    fn skip_to(&mut self, block: &[Keyword], expected: &str) {
        if let Some(first) = self.body(block).first() {
            self.unexpected(&first.bytes, expected);
        }
    }

    /// Passes a line that starts with one of `block`, and gives the rest of it.
    fn keyword(&mut self, block: &[Keyword]) -> Option<(Keyword, Option<Line>)> {
        let (keyword, line) = (self.heading(block)?, self.take()?);
        let rest = self.words(&line.bytes).get(1).map(|word| word.start..line.bytes.end);
        Some((keyword, rest.map(|bytes| Line { bytes, ..line })))
    }

    /// The keyword of `block` that starts the next line. A set or a constant may be spelt like one.
    fn heading(&self, block: &[Keyword]) -> Option<Keyword> {
        let (line, later) = self.lines.split_first()?;
        let text = self.text(&line.bytes);
        let (rest, word) = lexer::word(text).ok()?;
        let keyword = heading(word).filter(|keyword| block.contains(keyword))?;
        let goes_on = lexer::token(rest.trim_start_matches(lexer::is_space))
            .is_ok_and(|(_, kind)| !kind.starts_operand() && kind != Kind::Unknown);
        let is_element = line.has_bullet
            || goes_on
            || !(rest.is_empty() || rest.starts_with(lexer::is_space))
            || text.contains(DEFINES)
            || (line.is_closed && !keyword.starts_component());
        let ends_context = |next: &Line| {
            ["CONTEXT", "MACHINE"].iter().any(|word| self.text(&next.bytes).starts_with(word))
        };
        let is_name = keyword == End && block == CONTEXT && !later.first().is_none_or(ends_context);
        (!is_element && !is_name).then_some(keyword)
    }

    pub(super) fn unexpected(&mut self, bytes: &Range<usize>, expected: &str) {
        let message = format!("expected {expected}, found `{}`", shortened(self.text(bytes)));
        self.diagnostics.push(Diagnostic::error(codes::STRUCTURE, message).at(self.span(bytes)));
    }
}

fn theorems_unmarked(first: ebrust_kernel::Span) -> Diagnostic {
    let message = "Rodin's Pretty Print page does not mark theorems in its text, so any here is \
                   read as an axiom, an invariant or a guard";
    let help = "an axiom is assumed, not proved; write `theorem` after the formula of each \
                theorem, or copy from the editor";
    Diagnostic::warning(codes::DOUBTFUL, message).at(first).with_help(help)
}
