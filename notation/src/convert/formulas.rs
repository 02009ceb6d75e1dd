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

/// In Rodin's symbols, and with the parentheses that Rodin's grammar asks for and ours does not.
pub(super) fn for_rodin(formula: &str, is_assignment: bool) -> String {
    let text = respell(formula, Spelling::Unicode);
    let bare = bare_operands(&text, is_assignment).into_iter();
    let mut marks: Vec<_> =
        bare.flat_map(|Bare { span, .. }| [(span.start, '('), (span.end, ')')]).collect();
    marks.sort();
    let (mut result, mut done) = (String::new(), 0);
    for (at, mark) in marks {
        result += &text[done..at];
        result.push(mark);
        done = at;
    }
    result + &text[done..]
}

/// Whether Rodin refuses the symbols of the formula, or misses parentheses in it.
pub(super) fn must_be_rewritten(formula: &str, is_assignment: bool) -> bool {
    symbols(formula) != formula.replace(is_space, "").replace("{}", "∅")
        || bare_operands(formula, is_assignment).iter().any(|bare| !bare.is_tolerated)
}

/// An operand without the parentheses that Rodin's table of operators asks for.
struct Bare {
    span: Span,
    /// Rodin's parser lets a negative number pass. Straight before a closing bracket it compares a
    /// binder with the operator one further out, so it lets `(P ∧ ∃x·Q)` pass too.
    is_tolerated: bool,
}

fn bare_operands(text: &str, is_assignment: bool) -> Vec<Bare> {
    let tokens = tokens(text);
    let index = |offset| tokens.partition_point(|token| token.span.start < offset);
    let kind_at = |offset| tokens.get(index(offset)).map_or(Kind::End, |token| token.kind);
    let follows_operator = |span: Span| {
        tokens[..index(span.start)].last().is_some_and(|token| matches!(token.kind, Kind::Op(_)))
    };
    let mut all = Vec::new();
    each_part(text, &tokens, is_assignment, |part| {
        let Form::App(op, operands) = &part.form else { return };
        for (place, &Formula { ref form, span }) in operands.iter().enumerate() {
            // The span of an application takes in the parentheses around its operands.
            let is_bare = span.start == part.span.start || follows_operator(span);
            if is_bare && needs_parentheses(*op, place, form, kind_at(span.start)) {
                let is_last = matches!(kind_at(span.end), Kind::Close(_));
                let is_tolerated = match form {
                    Form::Bind(..) => is_last && !follows_operator(part.span),
                    _ => matches!(form, Form::Int(_)),
                };
                all.push(Bare { span, is_tolerated });
            }
        }
    });
    all
}

/// Whether Rodin refuses or misreads `operand`, whose first token is `first`, bare at this `place`
/// of `op`. Its table of operators is in `BMath.java`.
fn needs_parentheses(op: Op, place: usize, operand: &Form, first: Kind) -> bool {
    let (Fixity::Infix(level) | Fixity::Prefix(level)) = op.fixity() else { return false };
    let follows = place > 0 || op.fixity() == Fixity::Prefix(level);
    match operand {
        // A binder has the lowest priority, and on the left it would take in the operator too.
        Form::Bind(..) => first != Kind::Open('{'),
        // The priority of `⦂` lies between those of `↦` and the arrows.
        Form::Typed(..) => level >= Level::Arrow,
        Form::App(Op::Neg, _) | Form::Int(_) => {
            first == Kind::Op(Op::Sub) && follows && level >= Level::Sum
        }
        // A theory's infix operator has no priority against those that make expressions.
        Form::App(Op::Apply, parts) => {
            level > Level::Comparison && parts[1].span.start < parts[0].span.start
        }
        // Each may follow `∗` and the other, but not itself.
        Form::App(inner @ (Op::Div | Op::Mod), _) => *inner == op,
        _ => false,
    }
}

/// The first `E ⦂ T` that Rodin refuses, as it is written. There `E` must be a generic constant.
pub(super) fn foreign_typing(formula: &str, is_assignment: bool) -> Option<&str> {
    let is_generic = |inner: &Formula| {
        matches!(inner.form, Form::App(Op::Empty | Op::Id | Op::Prj1 | Op::Prj2, _))
    };
    let mut spans = Vec::new();
    each_part(formula, &tokens(formula), is_assignment, |part| match &part.form {
        Form::Typed(inner, _) if !is_generic(inner) => spans.push(part.span),
        _ => {}
    });
    spans.into_iter().min().map(|span| &formula[span.start..span.end])
}

/// Each identifier, free or bound, without its prime.
pub(super) fn names(formula: &str) -> impl Iterator<Item = &str> {
    let names = tokens(formula).into_iter().filter(|token| token.kind == Kind::Name);
    names.map(|token| formula[token.span.start..token.span.end].trim_end_matches(lexer::PRIMES))
}

/// Visits the formula and all that is in it, if it parses.
fn each_part(text: &str, tokens: &[Token], is_assignment: bool, mut visit: impl FnMut(&Formula)) {
    let parser = Parser::new(text, tokens, Span::default());
    let mut pending = match is_assignment {
        true => parser.whole_assignment().map(operands).unwrap_or_default(),
        false => Vec::from_iter(parser.whole_formula().ok()),
    };
    while let Some(part) = pending.pop() {
        visit(&part);
        match part.form {
            Form::App(_, parts) | Form::Bind(_, _, parts) => pending.extend(parts),
            Form::Typed(inner, _) | Form::Extended(inner, _) => pending.push(*inner),
            _ => {}
        }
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
