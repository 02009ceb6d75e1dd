//! Names and formulas, which Rodin keeps in attributes.

use ebrust_kernel::syntax::{Assignment, Form, Formula, Ident};
use ebrust_kernel::{Diagnostic, Span};
use roxmltree::{Attribute, Node};

use super::{CORE, Reader, THEORY};
use crate::codes;
use crate::formula::Parser;
use crate::lexer::{self, Kind, PRIMES, Token};
use crate::quote::shortened;

pub(crate) fn attribute<'a, 'i>(node: Node<'a, 'i>, name: &str) -> Option<Attribute<'a, 'i>> {
    let is_it =
        |whole: &str| [CORE, THEORY].iter().any(|own| whole.strip_prefix(own) == Some(name));
    // A deployed theory has each identifier as the name of its element.
    let is_deployed = name == "identifier"
        && node.tag_name().name().strip_prefix(THEORY).is_some_and(|tag| tag.starts_with("sc"));
    node.attributes().find(|own| if is_deployed { own.name() == "name" } else { is_it(own.name()) })
}

impl Reader {
    /// Adds an attribute to the open entry. One that is missing or blank is an error.
    fn value(&mut self, node: Node, name: &str, prefix: &str) -> Result<Span, Span> {
        let (span, fault) = match attribute(node, name) {
            Some(found) => {
                let range = self.transcript.push(prefix, found.value(), found.range_value());
                let span = Span { source: self.source, start: range.start, end: range.end };
                if !found.value().chars().all(lexer::is_space) {
                    return Ok(span);
                }
                (span, "an empty")
            }
            None => (self.made_up(node, prefix, ""), "no"),
        };
        let element = node.tag_name().name().rsplit('.').next().unwrap_or_default();
        let error =
            Diagnostic::error(codes::ATTRIBUTE, format!("this {element} has {fault} {name}"));
        self.report(error.at(span).with_help("fill it in, or delete the element"));
        Err(span)
    }

    /// Adds text to the open entry that is in no attribute of `node`.
    pub(super) fn made_up(&mut self, node: Node, prefix: &str, text: &str) -> Span {
        let at = node.range().start;
        let range = self.transcript.push(prefix, text, at..at);
        Span { source: self.source, start: range.start, end: range.end }
    }

    fn spelling(&self, span: Span) -> &str {
        &self.transcript.text()[span.start..span.end]
    }

    /// A name exactly as it is written, since Rodin tells `a` from `a `.
    pub(super) fn required(&mut self, node: Node, name: &str, prefix: &str) -> Ident {
        let (Ok(span) | Err(span)) = self.value(node, name, prefix);
        Ident { name: self.spelling(span).into(), span }
    }

    /// Opens the entry of a labelled element.
    pub(super) fn label(&mut self, node: Node) -> Ident {
        self.open(node, attribute(node, "label").map(|label| label.value().into()));
        self.required(node, "label", "@")
    }

    pub(super) fn target(&mut self, node: Node, prefix: &str) -> Option<Ident> {
        self.open(node, None);
        let span = self.value(node, "target", prefix).ok()?;
        Some(Ident { name: self.spelling(span).into(), span })
    }

    pub(super) fn declaration(&mut self, node: Node, prefix: &str) -> Option<Ident> {
        self.open(node, None);
        let span = self.value(node, "identifier", prefix).ok()?;
        let text = shortened(self.spelling(span));
        let diagnostic = match self.tokens(span)[..] {
            [Token { kind: Kind::Name, span }] if !text.ends_with(PRIMES) => {
                return Some(Ident { name: self.spelling(span).into(), span });
            }
            [_] => Diagnostic::error(codes::NAME, format!("`{text}` cannot be declared"))
                .with_help("choose a name that is no reserved word and has no prime"),
            // No formula can mention it, so the model means the same without it.
            _ => Diagnostic::warning(codes::LEFT_OUT, format!("`{text}` is no identifier"))
                .with_help("it is left out, as Rodin leaves it out; rename it or delete it"),
        };
        self.report(diagnostic.at(span));
        None
    }

    /// An attribute that is false unless it is there. An error about it goes to `owner`.
    pub(super) fn flag(&mut self, node: Node, name: &str, owner: &Ident) -> bool {
        let value = attribute(node, name).map_or("false", |found| found.value());
        if !matches!(value, "true" | "false") {
            let message = format!("`{name}` is `{}`, not `true` or `false`", shortened(value));
            self.report(Diagnostic::error(codes::ATTRIBUTE, message).at(owner.span));
        }
        value == "true"
    }

    pub(super) fn formula(&mut self, node: Node, name: &str) -> Formula {
        let (formula, span) = self.parsed(node, name, |parser| parser.whole_formula());
        formula.unwrap_or(Formula { form: Form::Broken, span })
    }

    pub(super) fn assignment(&mut self, node: Node) -> (Assignment, Span) {
        let (assignment, span) =
            self.parsed(node, "assignment", |parser| parser.whole_assignment());
        (assignment.unwrap_or(Assignment::Broken), span)
    }

    fn parsed<T>(
        &mut self,
        node: Node,
        name: &str,
        rule: fn(Parser) -> Result<T, Vec<Diagnostic>>,
    ) -> (Option<T>, Span) {
        let span = match self.value(node, name, " ") {
            Ok(span) => span,
            Err(span) => return (None, span),
        };
        let parsed = rule(Parser::new(self.transcript.text(), &self.tokens(span), span));
        (parsed.map_err(|errors| self.diagnostics.extend(errors)).ok(), span)
    }

    /// Rodin stores Unicode, so every word that only ASCII reserves is a name.
    fn tokens(&self, span: Span) -> Vec<Token> {
        let mut tokens = lexer::tokens(self.spelling(span), self.source, &|_| true);
        for token in &mut tokens {
            token.span.start += span.start;
            token.span.end += span.start;
        }
        tokens
    }
}
