//! Reading words, names and formulas from a line.

use ebrust_kernel::syntax::{Form, Formula, Ident};
use ebrust_kernel::{Diagnostic, Span};

use super::lines;
use crate::codes;
use crate::formula::Parser;
use crate::lexer::{self, is_space};
use crate::quote::shortened;

pub(crate) type Parsed<T> = Result<T, Vec<Diagnostic>>;

/// What is left of one line. It never starts with white space.
pub(crate) struct Rest<'a> {
    pub code: &'a str,
    pub span: Span,
}

impl<'a> Rest<'a> {
    pub fn identifiers(&mut self, help: &str) -> Parsed<Vec<Ident>> {
        let mut names = vec![self.identifier(help)?];
        while self.text().starts_with(',') {
            self.pass(1);
            names.push(self.identifier(help)?);
        }
        Ok(names)
    }

    pub fn identifier(&mut self, help: &str) -> Parsed<Ident> {
        let span = Span { end: self.span.start + self.word().len(), ..self.span };
        match (Rest { code: self.code, span }).formula(|parser| parser.whole_formula()) {
            Ok(Formula { form: Form::Name(name), .. }) => {
                Ok(Ident { name, span: self.pass(span.end - span.start) })
            }
            _ => Err(self.expected("a name", help)),
        }
    }

    pub fn end(&self, help: &str) -> Parsed<()> {
        if self.text().is_empty() {
            Ok(())
        } else {
            Err(self.expected("the end of the line", help))
        }
    }

    pub fn eat(&mut self, keyword: &str) -> bool {
        self.keyword(keyword, "").is_ok()
    }

    pub fn text(&self) -> &'a str {
        &self.code[self.span.start..self.span.end]
    }

    pub fn word(&self) -> &'a str {
        lexer::word(self.text()).map_or("", |(_, word)| word)
    }

    /// Passes `length` bytes, and gives their place.
    pub fn pass(&mut self, length: usize) -> Span {
        let passed = Span { end: self.span.start + length, ..self.span };
        self.span.start = self.span.end - self.text()[length..].trim_start_matches(is_space).len();
        passed
    }

    pub fn keyword(&mut self, keyword: &str, help: &str) -> Parsed<Span> {
        match self.word() == keyword {
            true => Ok(self.pass(keyword.len())),
            false => Err(self.expected(&format!("`{keyword}`"), help)),
        }
    }

    pub fn name(&mut self, what: &str) -> Parsed<Ident> {
        let help = r#"a name with spaces goes in quotes, where `\"`, `\\` and `\n` are escapes"#;
        let (after, name) = lines::name(self.text()).map_err(|_| self.expected(what, help))?;
        Ok(Ident { name: name.into(), span: self.pass(self.text().len() - after.len()) })
    }

    pub fn label(&mut self) -> Parsed<Ident> {
        if !self.text().starts_with('@') {
            return Err(self.expected("a label", "write it with its `@`, as in `@inv1`"));
        }
        let at = self.pass(1);
        let label = self.name("a label")?;
        Ok(Ident { span: at.to(label.span), ..label })
    }

    /// Reads all that is left by one of the rules for formulas.
    pub fn formula<T>(&self, rule: impl FnOnce(Parser<'_>) -> Parsed<T>) -> Parsed<T> {
        let mut tokens = lexer::tokens(self.text(), self.span.source, &|_| false);
        for token in &mut tokens {
            token.span.start += self.span.start;
            token.span.end += self.span.start;
        }
        rule(Parser::new(self.code, &tokens, self.span))
    }

    pub fn expected(&self, what: &str, help: &str) -> Vec<Diagnostic> {
        let message = match self.text() {
            "" => format!("expected {what}, but the line ends"),
            text => format!("expected {what}, found `{}`", shortened(text)),
        };
        error(&message, self.span, help)
    }
}

pub(crate) fn error(message: &str, span: Span, help: &str) -> Vec<Diagnostic> {
    vec![Diagnostic::error(codes::HINT_SYNTAX, message).at(span).with_help(help)]
}
