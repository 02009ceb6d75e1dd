//! Predicates, expressions and assignments, by precedence climbing over tokens.
//!
//! Predicates and expressions share one grammar. The type checker tells them apart.

mod assignment;
mod binders;
mod definition;
mod mistakes;
mod operators;
mod primary;

use ebrust_kernel::syntax::{Assignment, Form, Formula, Ident};
use ebrust_kernel::{Diagnostic, Level, Name, Op, Span};

use crate::lexer::{Kind, PRIMES, Token, is_symbol};
pub use definition::definition_keyword;
pub(crate) use definition::{FLAGS, KINDS};

/// How deep a formula may nest. Every later stage recurses over formulas, and relies on this.
pub const MAX_DEPTH: usize = 200;
/// The tokens of one formula.
pub(crate) const MAX_TOKENS: usize = 1_000_000;
const MAX_DIGITS: usize = 10_000;
/// The variables of one binder. Each use of a name is looked up among them.
const MAX_BOUND: usize = 1000;

/// The box keeps the frames of the recursive functions small.
type Parsed<T> = Result<T, Box<Diagnostic>>;

/// A formula, with what the parser must know to build on it.
struct Node {
    formula: Formula,
    /// Its span with any parentheses around it.
    outer: Span,
    depth: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Parser<'a> {
    /// The source that the tokens' spans refer to.
    text: &'a str,
    tokens: &'a [Token],
    next: usize,
    /// The empty span after the last token.
    end: Span,
    nesting: usize,
    /// Whether it takes `f(a, b)` and `a f b`, and symbols as names, as theories need.
    is_extended: bool,
}

impl<'a> Parser<'a> {
    /// `start` is where an error goes if there are no tokens.
    pub(crate) fn new(text: &'a str, tokens: &'a [Token], start: Span) -> Parser<'a> {
        let last = tokens.last().map_or(start, |token| token.span);
        let end = Span { start: last.end, ..last };
        Parser { text, tokens, next: 0, end, nesting: 0, is_extended: false }
    }

    /// Only the static checks know whether a theory is in scope, so what parses with theories alone
    /// comes back as [`Form::Extended`].
    pub(crate) fn whole_formula(self) -> Result<Formula, Vec<Diagnostic>> {
        self.whole(Parser::any).or_else(|errors| match self.extended().whole(Parser::any) {
            Ok(formula) => Ok(extended(formula, errors)),
            Err(_) => Err(errors),
        })
    }

    pub(crate) fn whole_assignment(self) -> Result<Assignment, Vec<Diagnostic>> {
        self.whole(Parser::assignment).or_else(|errors| {
            let Ok(mut assignment) = self.extended().whole(Parser::assignment) else {
                return Err(errors);
            };
            let first = match &mut assignment {
                Assignment::Equal(_, values) => &mut values[0],
                Assignment::Update { argument: own, .. }
                | Assignment::Member(_, own)
                | Assignment::SuchThat(_, own) => own,
                Assignment::Broken => return Err(errors),
            };
            *first = extended(first.clone(), errors);
            Ok(assignment)
        })
    }

    fn extended(self) -> Parser<'a> {
        Parser { is_extended: true, ..self }
    }

    fn any(&mut self) -> Parsed<Formula> {
        Ok(self.formula(Level::Quantifier)?.formula)
    }

    fn whole<T>(mut self, rule: fn(&mut Self) -> Parsed<T>) -> Result<T, Vec<Diagnostic>> {
        if self.tokens.len() > MAX_TOKENS {
            return Err(vec![*mistakes::too_many(
                "formula",
                MAX_TOKENS,
                "symbols",
                self.peek().span,
            )]);
        }
        let unknown = self.unknown_characters();
        if !unknown.is_empty() && !self.is_extended {
            return Err(unknown);
        }
        let parsed = rule(&mut self).map_err(|error| vec![*error])?;
        if self.peek().kind == Kind::End { Ok(parsed) } else { Err(vec![*self.left_over()]) }
    }

    fn peek(&self) -> Token {
        self.ahead(0)
    }

    fn ahead(&self, count: usize) -> Token {
        match self.tokens.get(self.next + count) {
            Some(&Token { kind: Kind::Unknown, span })
                if self.is_extended && is_symbol(self.spelling(span)) =>
            {
                Token { kind: Kind::Name, span }
            }
            token => token.copied().unwrap_or(Token { kind: Kind::End, span: self.end }),
        }
    }

    fn advance(&mut self) -> Token {
        let token = self.peek();
        self.next = self.tokens.len().min(self.next + 1);
        token
    }

    fn eat(&mut self, kind: Kind) -> Option<Token> {
        (self.peek().kind == kind).then(|| self.advance())
    }

    fn expect(&mut self, kind: Kind, what: &str) -> Parsed<Token> {
        self.eat(kind).ok_or_else(|| self.expected(what))
    }

    fn spelling(&self, span: Span) -> &'a str {
        &self.text[span.start..span.end]
    }

    fn ident(&mut self) -> Parsed<Ident> {
        let span = self.eat(Kind::Name).ok_or_else(|| self.expected_name())?.span;
        let text = self.spelling(span);
        let name = match text.strip_suffix(PRIMES) {
            Some(stem) => format!("{stem}'").into(),
            None => Name::from(text),
        };
        Ok(Ident { name, span })
    }

    /// One or more of `item`, with commas between them.
    fn list<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(Kind::Comma).is_some() {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Runs `rule` one level further down, which bounds the parser's own recursion.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == MAX_DEPTH {
            return Err(mistakes::too_deep(self.peek().span));
        }
        self.nesting += 1;
        let parsed = rule(self);
        self.nesting -= 1;
        parsed
    }
}

fn extended(formula: Formula, errors: Vec<Diagnostic>) -> Formula {
    Formula { span: formula.span, form: Form::Extended(formula.into(), errors) }
}

impl Node {
    fn leaf(form: Form, span: Span) -> Node {
        Node { formula: Formula { form, span }, outer: span, depth: 1 }
    }

    /// A node whose deepest child has depth `below`. Chains such as `a − b − c` deepen the tree
    /// though the parser does not recurse, so the limit is checked here too.
    fn above(below: usize, form: Form, span: Span) -> Parsed<Node> {
        if below >= MAX_DEPTH {
            return Err(mistakes::too_deep(span));
        }
        Ok(Node { depth: below + 1, ..Node::leaf(form, span) })
    }

    fn app(op: Op, operands: Vec<Node>, span: Span) -> Parsed<Node> {
        let below = operands.iter().map(|operand| operand.depth).max().unwrap_or(0);
        let operands = operands.into_iter().map(|operand| operand.formula).collect();
        Node::above(below, Form::App(op, operands), span)
    }
}
