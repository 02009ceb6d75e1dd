//! Contexts, machines and events: clauses in any order, and then `end`.

use ebrust_kernel::Diagnostic;
use ebrust_kernel::syntax::{self, Convergence, Ident};

use super::keyword::Keyword::{self, *};
use super::names::name_length;
use super::{COMPONENTS, Reader, Role, UNCONVERTED, camillex, typed};
use crate::codes;
use crate::quote::shortened;
use crate::unit::{empty_context, empty_machine};

/// Something that runs to an `end`.
pub(super) struct Block {
    pub noun: &'static str,
    pub clauses: &'static [Keyword],
    pub short: &'static [(&'static str, Keyword)],
    /// The keywords which show that its `end` was forgotten.
    pub followers: &'static [Keyword],
}

const CONTEXT: &Block = &Block {
    noun: "context",
    clauses: &[Extends, Sets, Constants, Axioms, Theorems, End],
    short: camillex::IN_CONTEXT,
    followers: COMPONENTS,
};

pub(super) const MACHINE: &Block = &Block {
    noun: "machine",
    clauses: &[
        Refines,
        Sees,
        Variables,
        Invariants,
        Theorems,
        Variant,
        Events,
        Event,
        Ordinary,
        Convergent,
        Anticipated,
        End,
    ],
    short: camillex::IN_MACHINE,
    followers: COMPONENTS,
};

const EVENT: &Block = &Block {
    noun: "event",
    clauses: &[
        Refines,
        Extends,
        Status,
        Ordinary,
        Convergent,
        Anticipated,
        Any,
        Where,
        With,
        Then,
        End,
    ],
    short: &[],
    followers: &[Event, Context, Machine, Theory],
};

impl Reader<'_> {
    pub(super) fn context(&mut self) -> syntax::Context {
        let mut context = empty_context(self.title(CONTEXT));
        while let Some(keyword) = self.next_clause(CONTEXT, &context.name) {
            match keyword {
                Extends => self.references(CONTEXT, &mut context.extends),
                Sets => self.declarations(CONTEXT, keyword, &mut context.sets),
                Constants => self.declarations(CONTEXT, keyword, &mut context.constants),
                Constant => self.constant(CONTEXT, &mut context),
                _ => self.predicates(CONTEXT, keyword, &mut context.axioms),
            }
        }
        context
    }

    pub(super) fn machine(&mut self) -> syntax::Machine {
        let mut machine = empty_machine(self.title(MACHINE));
        let mut values = Vec::new();
        while let Some(keyword) = self.next_clause(MACHINE, &machine.name) {
            match keyword {
                Refines => self.references(MACHINE, &mut machine.refines),
                Sees => self.references(MACHINE, &mut machine.sees),
                Variables => self.declarations(MACHINE, keyword, &mut machine.variables),
                Variable => values.extend(self.variable(MACHINE, &mut machine)),
                Invariants | Theorems | Theorem => {
                    self.predicates(MACHINE, keyword, &mut machine.invariants)
                }
                Variant => self.variants(MACHINE, &mut machine.variants),
                Events => self.bare_events(&mut machine.events),
                _ => machine.events.push(self.event(keyword)),
            }
        }
        typed::initialise(&mut machine, values);
        machine
    }

    /// CamilleX 1 has no keyword before an event.
    fn bare_events(&mut self, events: &mut Vec<syntax::Event>) {
        while self.cursor.at_bare_event() {
            let length = name_length(self.cursor);
            let name = self.cursor.rest()[..length].into();
            let event = syntax::Event::empty(Ident { name, span: self.cursor.span(length) });
            self.pass(Role::Event, length);
            events.push(self.event_clauses(event));
        }
    }

    /// `first` is the keyword just passed: `event`, or a status before it.
    fn event(&mut self, first: Keyword) -> syntax::Event {
        if first != Event && self.clause_keyword(&[Event]).is_none() {
            self.report(self.unexpected("`event`"));
        }
        let mut event = syntax::Event::empty(self.title(EVENT));
        event.convergence = convergence(first);
        self.event_clauses(event)
    }

    fn event_clauses(&mut self, mut event: syntax::Event) -> syntax::Event {
        while let Some(keyword) = self.next_clause(EVENT, &event.name) {
            match keyword {
                Refines | Extends => {
                    event.extended |= keyword == Extends;
                    self.references(EVENT, &mut event.refines);
                }
                Extended => event.extended = true,
                Any => self.declarations(EVENT, keyword, &mut event.parameters),
                Where => self.predicates(EVENT, keyword, &mut event.guards),
                With => self.predicates(EVENT, keyword, &mut event.witnesses),
                Then => self.actions(EVENT, &mut event.actions),
                _ => self.status(keyword, &mut event),
            }
        }
        event
    }

    /// `convergent`, or `status convergent`, after the event's name.
    fn status(&mut self, first: Keyword, event: &mut syntax::Event) {
        let statuses = [Ordinary, Convergent, Anticipated];
        let status = if first == Status { self.clause_keyword(&statuses) } else { Some(first) };
        let Some(status) = status.map(convergence) else {
            return self.report(self.unexpected("`ordinary`, `convergent` or `anticipated`"));
        };
        if ![Convergence::Ordinary, status].contains(&event.convergence) {
            let error = Diagnostic::error(codes::STRUCTURE, "this event already has a status");
            self.report(error.at(self.cursor.behind()).with_help("keep one of the two"));
        }
        event.convergence = status;
    }

    /// Passes the keyword of the block's next clause, or its `end`. A `theorem` is left for its
    /// formula.
    pub(super) fn next_clause(&mut self, block: &Block, name: &Ident) -> Option<Keyword> {
        let is_event = block.clauses.contains(&Any);
        loop {
            let short = self.short(block);
            let keyword = self.cursor.keyword().or(short);
            if keyword == Some(Foreign) {
                self.extensions();
            }
            if self.is_abandoned {
                return None;
            }
            if keyword == Some(Theorem) && !is_event && self.cursor.after_word().at_label() {
                return keyword;
            }
            if short.is_some() {
                return self.pass_short(block);
            }
            if is_event && self.cursor.word() == Some("extended") {
                self.pass(Role::Keyword(Extended), "extended".len());
                return Some(Extended);
            }
            if self.has_left(block) {
                if !is_event && !name.name.is_empty() && self.may_stop() {
                    return None;
                }
                if name.name.is_empty() {
                    // That it stops short has been reported already.
                    return None;
                }
                let message = format!("{} `{}` has no `end`", block.noun, shortened(&name.name));
                let error = Diagnostic::error(codes::UNFINISHED, message).at(self.cursor.behind());
                self.report(error.with_related(name.span, "it starts here").with_help("add `end`"));
                return None;
            }
            if let Some(keyword) = self.clause_keyword(block.clauses) {
                return Some(keyword).filter(|keyword| *keyword != End);
            }
            self.report(self.no_clause(block));
            self.skip_until(|cursor| {
                let known = |k| block.clauses.contains(&k) || block.followers.contains(&k);
                let is_definition = block.is_theory()
                    && cursor.starts_line()
                    && block.short.iter().any(|(word, _)| cursor.word() == Some(word));
                is_definition
                    || cursor.keyword().is_some_and(known)
                        && (cursor.starts_line() || cursor.keyword_fits())
            });
        }
    }

    pub(super) fn pass_short(&mut self, block: &Block) -> Option<Keyword> {
        let keyword = self.short(block)?;
        self.pass(Role::Keyword(keyword), self.cursor.word()?.len());
        self.signs.seen |= !block.is_theory();
        Some(keyword)
    }

    fn has_left(&self, block: &Block) -> bool {
        let keyword = if self.cursor.at_event() { Some(Event) } else { self.cursor.keyword() };
        self.cursor.at_end() || keyword.is_some_and(|keyword| block.followers.contains(&keyword))
    }

    fn no_clause(&self, block: &Block) -> Diagnostic {
        let found = self.cursor.run();
        if found == UNCONVERTED {
            let message = "a part of this component could not be imported from Rodin";
            return Diagnostic::error(codes::UNSUPPORTED, message)
                .at(self.cursor.span(found.len()))
                .with_help("write that part as plain Event-B, and then delete this line");
        }
        let main = block.clauses.iter().filter(|k| !k.is_status() && ![Status, End].contains(k));
        let own = block.short.iter().filter(|_| block.is_theory()).map(|(word, _)| *word);
        let words = main.map(|keyword| keyword.spelling()).chain(own);
        let list: Vec<String> = words.map(|word| format!("`{word}`")).collect();
        self.unexpected(&format!("a clause of this {} or its `end`", block.noun))
            .with_help(format!("a clause starts with one of {}", list.join(", ")))
    }
}

fn convergence(keyword: Keyword) -> Convergence {
    match keyword {
        Convergent => Convergence::Convergent,
        Anticipated => Convergence::Anticipated,
        _ => Convergence::Ordinary,
    }
}
