//! The names and the labelled formulas in a copy of Rodin's screen.

use std::ops::Range;

use ebrust_kernel::syntax::{Action, Assignment, Clause, Form, Formula, Ident};
use ebrust_kernel::{Diagnostic, Op, Span};

use super::Reader;
use super::lines::{Line, colon};
use crate::formula::Parser;
use crate::lexer::{self, Kind, Token, is_space};
use crate::text::Keyword;
use crate::text::names::{is_identifier, no_identifier};
use crate::unit::VARIANT_LABEL;

/// What ProB and the Decomposition plug-in show after a name in the editor.
const AFTER_NAME: [&str; 3] = ["not", "symbolic", "private"];

/// A label, if there is one, and the tokens after it.
struct Element {
    label: Option<Ident>,
    tokens: Vec<Token>,
    bytes: Range<usize>,
}

impl Reader<'_> {
    /// Without the white space around it.
    pub(super) fn ident(&self, bytes: &Range<usize>) -> Ident {
        let text = self.text(bytes).trim_start_matches(is_space);
        let (start, name) = (bytes.end - text.len(), text.trim_end_matches(is_space));
        Ident { name: name.into(), span: self.span(&(start..start + name.len())) }
    }

    pub(super) fn words(&self, bytes: &Range<usize>) -> Vec<Range<usize>> {
        let (mut words, mut at) = (Vec::new(), bytes.start);
        for part in self.text(bytes).split_inclusive(is_space) {
            let length = part.trim_end_matches(is_space).len();
            words.extend((length > 0).then_some(at..at + length));
            at += part.len();
        }
        words
    }

    pub(super) fn references(&self, lines: &[Line]) -> Vec<Ident> {
        lines.iter().map(|line| self.ident(&line.bytes)).collect()
    }

    pub(super) fn declarations(&mut self, lines: &[Line]) -> Vec<Ident> {
        let mut names = Vec::new();
        for line in lines {
            let mut words = self.words(&line.bytes);
            while words.len() > 1
                && words.last().is_some_and(|w| AFTER_NAME.contains(&self.text(w)))
            {
                words.pop();
            }
            let end = words.last().map_or(line.bytes.end, |word| word.end);
            let name = self.ident(&(line.bytes.start..end));
            match is_identifier(&name.name) {
                true => names.push(name),
                false => self.diagnostics.push(no_identifier(&name.name).at(name.span)),
            }
        }
        names
    }

    pub(super) fn predicates(&mut self, lines: &[Line], heading: Keyword) -> Vec<Clause> {
        let mut clauses = Vec::new();
        for mut element in self.elements(lines) {
            let Some(label) = self.label(&element) else { continue };
            let marked = self.take_mark(&mut element.tokens).filter(|_| heading != Keyword::With);
            if marked.is_none() && !matches!(heading, Keyword::With | Keyword::Theorems) {
                self.unmarked.get_or_insert(label.span);
            }
            let theorem = marked.unwrap_or(heading == Keyword::Theorems);
            clauses.push(Clause { label, theorem, formula: self.formula(&element) });
        }
        clauses
    }

    pub(super) fn variants(&mut self, lines: &[Line]) -> Vec<Clause> {
        let elements = self.elements(lines);
        let clause = |element: Element| {
            let formula = self.formula(&element);
            let unnamed = Ident { name: VARIANT_LABEL.into(), span: formula.span };
            Clause { label: element.label.unwrap_or(unnamed), theorem: false, formula }
        };
        elements.into_iter().map(clause).collect()
    }

    pub(super) fn actions(&mut self, lines: &[Line]) -> Vec<Action> {
        let elements = self.elements(lines);
        let action = |element: Element| {
            let label = self.label(&element)?;
            let (assignment, span) = self.parsed(&element, |parser| parser.whole_assignment());
            Some(Action { label, assignment: assignment.unwrap_or(Assignment::Broken), span })
        };
        elements.into_iter().filter_map(action).collect()
    }

    /// A formula may run over several lines.
    fn elements(&self, lines: &[Line]) -> Vec<Element> {
        let goes_on = |last: &Line, next: &Line| {
            !last.is_closed && !next.has_bullet && colon(self.text(&next.bytes)).is_none()
        };
        let element = |own: &[Line]| {
            let bytes = own[0].bytes.start..own[own.len() - 1].bytes.end;
            let colon = colon(self.text(&own[0].bytes)).map(|at| bytes.start + at);
            let start = colon.map_or(bytes.start, |colon| colon + 1);
            let mut tokens = lexer::tokens(&self.code[start..bytes.end], self.source, &|_| false);
            for Token { span, .. } in &mut tokens {
                (span.start, span.end) = (span.start + start, span.end + start);
            }
            Element { label: colon.map(|colon| self.ident(&(bytes.start..colon))), tokens, bytes }
        };
        lines.chunk_by(goes_on).map(element).collect()
    }

    fn label(&mut self, element: &Element) -> Option<Ident> {
        if element.label.is_none() {
            self.unexpected(&element.bytes, "a label and a colon");
        }
        element.label.clone()
    }

    /// Takes `theorem` or `not theorem` off the end, and says which it was.
    fn take_mark(&self, tokens: &mut Vec<Token>) -> Option<bool> {
        let spelt = |token: &Token| &self.code[token.span.start..token.span.end];
        let [.., before, last] = &tokens[..] else { return None };
        let is_denied = before.kind == Kind::Op(Op::Not) && spelt(before) == "not";
        if spelt(last) != "theorem" || !(is_denied || before.kind.ends_operand()) {
            return None;
        }
        tokens.truncate(tokens.len() - 1 - usize::from(is_denied));
        Some(!is_denied)
    }

    fn formula(&mut self, element: &Element) -> Formula {
        let (formula, span) = self.parsed(element, |parser| parser.whole_formula());
        formula.unwrap_or(Formula { form: Form::Broken, span })
    }

    fn parsed<T>(
        &mut self,
        Element { tokens, bytes, .. }: &Element,
        rule: fn(Parser) -> Result<T, Vec<Diagnostic>>,
    ) -> (Option<T>, Span) {
        let ends = tokens.first().zip(tokens.last());
        let span = ends.map_or(self.span(&(bytes.end..bytes.end)), |(a, b)| a.span.to(b.span));
        let parsed = rule(Parser::new(self.code, tokens, span));
        (parsed.map_err(|errors| self.diagnostics.extend(errors)).ok(), span)
    }
}
