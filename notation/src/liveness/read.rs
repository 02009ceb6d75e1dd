//! The layout of a file: a block for each machine, and in it one for each property.

use std::sync::Arc;

use ebrust_kernel::model::Machine;
use ebrust_kernel::syntax::Ident;
use ebrust_kernel::{Name, Span};

use super::clauses::Scope;
use super::{Claim, Properties, Property, carry, mistake};
use crate::Loaded;
use crate::hints::lines::{self, Line};
use crate::hints::rest::{Parsed, Rest};

const FORMAT: &str = "1";
const PARTS: &str = "under `liveness of` go `weakly fair`, `strongly fair`, `let`, `carry to`, `property` and `lemma`";

/// The text without its comments, and the number of its source.
#[derive(Clone, Copy)]
pub(super) struct Text<'a>(&'a str, usize);

struct Reader<'a> {
    loaded: &'a Loaded,
    text: Text<'a>,
    is_whole: bool,
    properties: &'a mut Properties,
}

pub(super) fn file(
    loaded: &Loaded,
    (text, source): (&str, usize),
    is_whole: bool,
    properties: &mut Properties,
) {
    let code = lines::without_comments(text);
    let mut reader = Reader { loaded, text: Text(&code, source), is_whole, properties };
    for (head, body) in lines::blocks(&lines::split(&code)) {
        let mut rest = reader.text.rest(head, &[]);
        if !rest.eat("format") {
            let read = reader.machine(rest, body);
            reader.note(read);
        } else if rest.text() != FORMAT || !body.is_empty() {
            let error = mistake(format!("this release reads format {FORMAT} only"), rest.span);
            return reader.properties.diagnostics.push(error);
        }
    }
}

impl<'a> Text<'a> {
    /// A line with those that are indented under it.
    pub fn rest(self, head: Line, body: &[Line]) -> Rest<'a> {
        let end = body.last().unwrap_or(&head).end;
        Rest { code: self.0, span: Span { source: self.1, start: head.start, end } }
    }
}

impl<'a> Reader<'a> {
    fn note<T>(&mut self, read: Parsed<T>) -> Option<T> {
        read.map_err(|errors| self.properties.diagnostics.extend(errors)).ok()
    }

    /// `None` for one that has errors of its own, or that was not asked for.
    fn find(&self, name: &Ident) -> Parsed<Option<&'a Arc<Machine>>> {
        let project = &self.loaded.project;
        let is_written = self.loaded.written.iter().any(|own| own.name().name == name.name);
        let is_excused = !self.is_whole || (is_written && project.context(&name.name).is_none());
        match project.machine(&name.name) {
            None if !is_excused => {
                let error =
                    mistake(format!("there is no machine called `{}`", name.name), name.span);
                Err(vec![
                    error.suggesting(&name.name, project.machines.iter().map(|own| &own.name)),
                ])
            }
            found => Ok(found),
        }
    }

    fn machine(&mut self, mut head: Rest, body: &[Line]) -> Parsed<()> {
        let help = "a block starts with a line like `liveness of m1`";
        head.keyword("liveness", help)?;
        head.keyword("of", help)?;
        let name = head.name("the name of a machine")?;
        head.end(help)?;
        let Some(machine) = self.find(&name)? else { return Ok(()) };
        let (mut scope, mut targets, first) =
            (Scope::new(machine), Vec::new(), self.properties.all.len());
        for (line, inner) in lines::blocks(body) {
            let mut rest = self.text.rest(line, inner);
            let read = match rest.word() {
                "property" | "lemma" => self.property(&scope, line, inner),
                "carry" => self.targets(rest).map(|more| targets.extend(more)),
                _ => scope
                    .shared(&mut rest)
                    .unwrap_or_else(|| Err(rest.expected("a part of the block", PARTS))),
            };
            self.note(read);
        }
        let is_carried =
            |own: &&Arc<Property>| !own.is_lemma && matches!(own.claim, Claim::Response(..));
        let carried =
            Vec::from_iter(self.properties.all[first..].iter().filter(is_carried).cloned());
        for (target, span) in targets {
            for property in &carried {
                let added = carry::to(target, span, property).and_then(|own| self.add(target, own));
                self.note(added);
            }
        }
        Ok(())
    }

    fn targets(&self, mut rest: Rest) -> Parsed<Vec<(&'a Arc<Machine>, Span)>> {
        let help = "write `carry to m2, m3`";
        rest.keyword("carry", help)?;
        rest.keyword("to", help)?;
        let mut targets = Vec::new();
        for name in rest.list(|rest| rest.short_name("the name of a machine"))? {
            targets.extend(self.find(&name)?.map(|own| (own, name.span)));
        }
        rest.end(help).map(|()| targets)
    }

    fn property(&mut self, scope: &Scope, head: Line, body: &[Line]) -> Parsed<()> {
        let mut rest = self.text.rest(head, &[]);
        let is_lemma = !rest.eat("property") && rest.eat("lemma");
        let name = rest.identifier("write `property served`")?;
        rest.end("its clauses go on the lines under it")?;
        let text = self.text;
        let clauses = lines::blocks(body).map(|(line, more)| text.rest(line, more));
        let property =
            scope.clone().property(name, is_lemma, clauses.collect(), &self.properties.all)?;
        self.add(scope.machine, property)
    }

    /// Its name is a part of the names of its obligations, so nothing else in the machine may have it.
    fn add(&mut self, machine: &Machine, property: Property) -> Parsed<()> {
        let clauses = machine.invariants.iter().chain(&machine.variants).map(|own| &own.label);
        let others = self.properties.all.iter().filter(|own| own.machine == machine.name);
        let mut taken = clauses
            .chain(machine.events.iter().map(|own| &own.name))
            .chain(others.map(|own| &own.name));
        if taken.any(|own: &Name| *own == property.name) {
            let message =
                format!("`{}` already has something called `{}`", machine.name, property.name);
            return Err(vec![mistake(message, property.span)]);
        }
        self.properties.all.push(property.into());
        Ok(())
    }
}

impl Rest<'_> {
    /// A name that a comma or a bracket may follow.
    pub(super) fn short_name(&mut self, what: &str) -> Parsed<Ident> {
        let is_end = |c: char| c.is_whitespace() || "(),".contains(c);
        match self.text().split(is_end).next().unwrap_or_default() {
            _ if self.text().starts_with('"') => self.name(what),
            "" => Err(self.expected(what, "a name with spaces, commas or brackets goes in quotes")),
            name => Ok(Ident { name: name.into(), span: self.pass(name.len()) }),
        }
    }

    /// One or more, with commas between them.
    pub(super) fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.symbol(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub(super) fn symbol(&mut self, symbol: &str) -> bool {
        self.text().starts_with(symbol).then(|| self.pass(symbol.len())).is_some()
    }

    /// `name`, or `name(x, y)`.
    pub(super) fn call(&mut self, what: &str) -> Parsed<(Ident, Option<Vec<Ident>>)> {
        let (name, help) =
            (self.short_name(what)?, "write names in the brackets, as in `send(a, r)`");
        if !self.symbol("(") {
            return Ok((name, None));
        }
        let arguments = self.identifiers(help)?;
        if self.symbol(")") { Ok((name, Some(arguments))) } else { Err(self.expected("`)`", help)) }
    }
}
