//! What to tell the user about a formula that does not parse.

use ebrust_kernel::{Diagnostic, Level, Op, Span};

use super::{MAX_DEPTH, Parser};
use crate::codes;
use crate::lexer::Kind;
use crate::quote::shortened;

/// A formula full of foreign characters has one cause, so the first few say enough.
const MAX_UNKNOWN: usize = 3;

impl Parser<'_> {
    pub(super) fn unknown_characters(&self) -> Vec<Diagnostic> {
        let unknown = self.tokens.iter().filter(|token| token.kind == Kind::Unknown);
        let error = |span| unknown_character(self.spelling(span)).at(span);
        unknown.take(MAX_UNKNOWN).map(|token| error(token.span)).collect()
    }

    pub(super) fn expected(&self, what: &str) -> Box<Diagnostic> {
        let found = self.peek();
        let message = match (found.kind, self.tokens.last()) {
            (Kind::End, Some(last)) => {
                format!("expected {what}, but the formula ends at `{}`", self.quote(last.span))
            }
            (Kind::End, None) => format!("expected {what}, but there is nothing here"),
            _ => format!("expected {what}, found `{}`", self.quote(found.span)),
        };
        Diagnostic::error(codes::UNEXPECTED, message).at(found.span).into()
    }

    pub(super) fn expected_name(&self) -> Box<Diagnostic> {
        let (error, word) = (self.expected("a name"), self.spelling(self.peek().span));
        if word.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return error.with_help(format!("`{word}` is reserved; choose another name")).into();
        }
        error
    }

    pub(super) fn expected_operand(&self) -> Box<Diagnostic> {
        let error = self.expected("an expression or a predicate");
        let before = self.next.checked_sub(1).map(|at| self.tokens[at].kind);
        let help = match (before, self.peek().kind) {
            (Some(Kind::Op(Op::Eq)), Kind::Op(Op::Eq)) => "equality is a single `=`",
            (Some(Kind::Op(Op::And)), Kind::Op(Op::And)) => "conjunction is `∧` (in ASCII `&`)",
            (Some(Kind::Op(Op::Eq)), Kind::Op(Op::Lt)) => "write `≤` (in ASCII `<=`)",
            (Some(Kind::Op(Op::Sub)), Kind::Op(Op::Gt)) => "write `→` (in ASCII `-->`)",
            (Some(Kind::Comma), Kind::Close(_)) => "remove the last comma",
            _ => return error,
        };
        error.with_help(help).into()
    }

    /// A formula is complete, and a token follows that cannot continue it.
    pub(super) fn left_over(&self) -> Box<Diagnostic> {
        let found = self.peek();
        if let Kind::Close(bracket) = found.kind {
            let error =
                Diagnostic::error(codes::BRACKET, format!("this `{bracket}` closes nothing"));
            return error.at(found.span).with_help("remove it, or open it earlier").into();
        }
        self.with_hint(self.expected("an operator or the end of the formula"))
    }

    pub(super) fn unclosed(&self, open: Span, closing: char) -> Box<Diagnostic> {
        let (found, opening) = (self.peek(), self.spelling(open));
        let error = match found.kind {
            Kind::End => {
                Diagnostic::error(codes::BRACKET, format!("this `{opening}` is never closed"))
                    .at(open)
                    .with_help(format!("add the missing `{closing}`"))
            }
            Kind::Close(other) => {
                Diagnostic::error(codes::BRACKET, format!("expected `{closing}`, found `{other}`"))
                    .at(found.span)
                    .with_related(open, "opened here")
                    .with_help(format!("close the `{opening}` with `{closing}` first"))
            }
            Kind::Comma if closing == ')' => self.expected("an operator or `)`").with_help(
                "a pair is written `a ↦ b`, as in `f(a ↦ b)`; \
                 only an operator of a theory that is in scope takes several arguments",
            ),
            _ => return self.with_hint(self.expected(&format!("an operator or `{closing}`"))),
        };
        error.into()
    }

    /// Adds the likely reason why the next token stands where an operator should.
    fn with_hint(&self, error: Box<Diagnostic>) -> Box<Diagnostic> {
        let found = self.peek();
        let help = match (found.kind, self.spelling(found.span)) {
            (Kind::Comma, _) => "a pair is written `a ↦ b` (in ASCII `a |-> b`)",
            (Kind::Becomes, _) => "`≔` makes an action; to compare, write `=`",
            (Kind::BecomesMember, _) => "`:∈` makes an action; for membership, write `∈`",
            (_, "and" | "AND") => "conjunction is `∧` (in ASCII `&`)",
            (_, "OR") => "disjunction is `∨` (in ASCII `or`)",
            (_, "in") => "membership is `∈` (in ASCII `:`)",
            (_, "div") => "division is `÷` (in ASCII `/`)",
            (_, "%") => "the remainder is `mod`",
            (_, "!") => "inequality is `≠` (in ASCII `/=`)",
            (kind, _) if kind.starts_operand() => "an operator or a label may be missing before it",
            _ => return error,
        };
        error.with_help(help).into()
    }

    pub(super) fn call_needs_parentheses(&self, word: Span) -> Box<Diagnostic> {
        let word = self.spelling(word);
        let help = format!("`{word}` is a reserved word, used as in `{word}(…)`");
        self.expected(&format!("`(` after `{word}`")).with_help(help).into()
    }

    /// `a first b second c` has two readings. `left` runs from `a` to `b`.
    pub(super) fn needs_parentheses(
        &self,
        level: Level,
        [first, second]: [Span; 2],
        [left, b, c]: [Span; 3],
    ) -> Box<Diagnostic> {
        let a = self.quote(Span { end: first.start, ..left });
        let (one, two) = (self.spelling(first), self.spelling(second));
        let (b, c) = (self.quote(b), self.quote(c));
        let (message, help) = match level {
            Level::Comparison => (
                format!("`{two}` cannot follow `{one}`: comparisons do not chain"),
                format!("join two comparisons, as in `{a} {one} {b} ∧ {b} {two} {c}`"),
            ),
            _ => (
                format!("`{two}` cannot follow `{one}` without parentheses"),
                format!("write `({a} {one} {b}) {two} {c}` or `{a} {one} ({b} {two} {c})`"),
            ),
        };
        Diagnostic::error(codes::GROUPING, message).at(second).with_help(help).into()
    }

    /// In `a ÷ −b ∗ c`, the sign might cover `b` or `b ∗ c`.
    pub(super) fn sign_needs_parentheses(&self, signed: Span) -> Box<Diagnostic> {
        Diagnostic::error(codes::GROUPING, "a minus sign inside a product needs parentheses")
            .at(signed)
            .with_help(format!("write `({})`", self.quote(signed)))
            .into()
    }

    fn quote(&self, span: Span) -> String {
        shortened(self.spelling(span))
    }
}

pub(super) fn too_deep(span: Span) -> Box<Diagnostic> {
    let message = format!("this formula nests deeper than the limit of {MAX_DEPTH} levels");
    let help = "split it, or name some of its parts";
    Diagnostic::error(codes::TOO_DEEP, message).at(span).with_help(help).into()
}

pub(super) fn too_many(whole: &str, limit: usize, parts: &str, span: Span) -> Box<Diagnostic> {
    let message = format!("this {whole} has more than the limit of {limit} {parts}");
    Diagnostic::error(codes::TOO_DEEP, message).at(span).into()
}

fn unknown_character(text: &str) -> Diagnostic {
    let code = text.chars().next().map_or(0, u32::from);
    let message = format!("`{}` (U+{code:04X}) is no symbol of Event-B", shortened(text));
    let error = Diagnostic::error(codes::CHARACTER, message);
    error.with_help(match text {
        "⊕" => "overriding is `<+`",
        "⊇" | "⊃" => "turn the inclusion round, and write `⊆` or `⊂`",
        "…" => "an interval is `a‥b` (in ASCII `a..b`)",
        "'" | "′" | "’" => "a prime stands once, straight after a variable's name",
        "\"" => "Event-B has no strings; declare constants of a carrier set",
        _ => "docs/reference/notation.md lists every symbol",
    })
}
