//! The text of one formula, which keeps its author's parentheses and line breaks.

use ebrust_kernel::syntax::{Assignment, Form, Formula};
use ebrust_kernel::{Fixity, Level, Op, Span};

use super::dedented;
use crate::format::{Spelling, respell};
use crate::formula::Parser;
use crate::lexer::{self, Kind, Token, is_space};

/// With plain spaces only, and with no blank line and no shared indent.
pub(super) fn plain(formula: &str) -> String {
    let spaced = formula.split(['\n', '\r']).map(|line| line.replace(is_space, " "));
    let lines: Vec<String> = spaced.filter(|line| !line.trim().is_empty()).collect();
    let lines: Vec<&str> = lines.iter().map(|line| line.trim_end()).collect();
    dedented(lines.join("\n").trim_start())
}

/// What is left when layout and spelling are set aside.
pub(super) fn symbols(formula: &str) -> String {
    respell(formula, Spelling::Unicode).replace(is_space, "")
}

/// A word such as `NAT`, which is a name in Rodin and a symbol in text.
pub(super) fn reserved_word(formula: &str) -> Option<&str> {
    let words = tokens(formula).into_iter().map(|token| &formula[token.span.start..token.span.end]);
    words.into_iter().find(|word| lexer::is_ascii_word(word))
}

/// In Rodin's symbols, and with the parentheses that Rodin puts in `f = (λx·P ∣ E)` and `a ∗ (−b)`.
pub(super) fn for_rodin(formula: &str, is_assignment: bool) -> String {
    let text = respell(formula, Spelling::Unicode);
    let tokens = tokens(&text);
    let parser = Parser::new(&text, &tokens, Span::default());
    let mut pending = match is_assignment {
        true => parser.whole_assignment().map(operands).unwrap_or_default(),
        false => Vec::from_iter(parser.whole_formula().ok()),
    };
    let mut marks = Vec::new();
    while let Some(Formula { form, span }) = pending.pop() {
        if is_bare_operand(&form, span, &tokens) {
            marks.extend([(span.start, '('), (span.end, ')')]);
        }
        match form {
            Form::App(_, parts) | Form::Bind(_, _, parts) => pending.extend(parts),
            Form::Typed(inner, _) => pending.push(*inner),
            _ => {}
        }
    }
    marks.sort();
    let (mut result, mut done) = (String::new(), 0);
    for (at, mark) in marks {
        result += &text[done..at];
        result.push(mark);
        done = at;
    }
    result + &text[done..]
}

fn is_bare_operand(form: &Form, span: Span, tokens: &[Token]) -> bool {
    let at = tokens.partition_point(|token| token.span.start < span.start);
    let (Some(before), Some(first)) = (tokens[..at].last(), tokens.get(at)) else { return false };
    let Kind::Op(op) = before.kind else { return false };
    match (form, first.kind) {
        (Form::Bind(binder, ..), Kind::Lambda | Kind::Binder(_)) => !binder.is_quantifier(),
        (Form::App(Op::Neg, _) | Form::Int(_), Kind::Op(Op::Sub)) => {
            matches!(op.fixity(), Fixity::Infix(level) if level >= Level::Sum)
        }
        _ => false,
    }
}

fn operands(assignment: Assignment) -> Vec<Formula> {
    match assignment {
        Assignment::Equal(_, values) => values,
        Assignment::Update { argument, value, .. } => vec![argument, value],
        Assignment::Member(_, formula) | Assignment::SuchThat(_, formula) => vec![formula],
        Assignment::Broken => Vec::new(),
    }
}

fn tokens(formula: &str) -> Vec<Token> {
    lexer::tokens(formula, 0, &|_| false)
}
