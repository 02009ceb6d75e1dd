//! Infix and prefix operators: how tightly they bind, and which may follow which.

use ebrust_kernel::syntax::{Form, Ident};
use ebrust_kernel::{Fixity, Level, Op, Span};

use super::{Node, Parsed, Parser};
use crate::lexer::Kind;

/// The operator that was applied last, with where its right operand stands.
#[derive(Clone, Copy)]
struct Link {
    op: Op,
    symbol: Span,
    right: Span,
}

impl Parser<'_> {
    /// A formula whose infix operators bind at least as tightly as `floor`.
    pub(super) fn formula(&mut self, floor: Level) -> Parsed<Node> {
        self.nested(|parser| {
            let first = parser.operand(floor)?;
            parser.chain(first, floor)
        })
    }

    pub(super) fn any_formula(&mut self) -> Parsed<Node> {
        self.formula(Level::Quantifier)
    }

    fn chain(&mut self, mut left: Node, floor: Level) -> Parsed<Node> {
        let mut last: Option<Link> = None;
        while let Some((op, level)) = self.infix().filter(|(_, level)| *level >= floor) {
            let symbol = self.advance().span;
            let right = self.formula(tighter(level))?;
            let rival = last.filter(|link| link.op.fixity() == op.fixity());
            if let Some(link) = rival.filter(|link| !may_follow(link.op, op)) {
                let operands = [left.outer, link.right, right.outer];
                return Err(self.needs_parentheses(level, [link.symbol, symbol], operands));
            }
            last = Some(Link { op, symbol, right: right.outer });
            left = join(left, op, right, rival.is_some_and(|link| link.op == op))?;
        }
        Ok(left)
    }

    fn infix(&self) -> Option<(Op, Level)> {
        let Kind::Op(op) = self.peek().kind else { return None };
        let Fixity::Infix(level) = op.fixity() else { return None };
        Some((op, level))
    }

    fn operand(&mut self, floor: Level) -> Parsed<Node> {
        match self.peek().kind {
            Kind::Op(Op::Not) => self.negation(),
            Kind::Op(Op::Sub) => self.minus(floor),
            Kind::Binder(binder) => self.binder(binder),
            Kind::Lambda => self.lambda(),
            _ => self.infixed(),
        }
    }

    /// A theory's infix operator binds most tightly, and only the same one may follow it.
    fn infixed(&mut self) -> Parsed<Node> {
        let (mut left, first) = (self.postfixed()?, self.spelling(self.peek().span));
        while self.is_extended
            && self.peek().kind == Kind::Name
            && self.spelling(self.peek().span) == first
            && self.ahead(1).kind.starts_operand()
        {
            let Ident { name, span } = self.ident()?;
            let right = self.postfixed()?;
            let whole = left.outer.to(right.outer);
            left =
                Node::app(Op::Apply, vec![Node::leaf(Form::Name(name), span), left, right], whole)?;
        }
        Ok(left)
    }

    fn negation(&mut self) -> Parsed<Node> {
        let symbol = self.advance().span;
        let operand = self.formula(Level::Negation)?;
        let span = symbol.to(operand.outer);
        Node::app(Op::Not, vec![operand], span)
    }

    /// As in Rodin, the sign covers a whole product, and makes a literal only of bare digits that
    /// touch it: `−2^2` is `−(2^2)`.
    fn minus(&mut self, floor: Level) -> Parsed<Node> {
        let symbol = self.advance().span;
        let operand = self.formula(floor.max(Level::Factor))?;
        let span = symbol.to(operand.outer);
        if floor > Level::Factor && self.infix().is_some_and(|(_, next)| next == Level::Factor) {
            return Err(self.sign_needs_parentheses(span));
        }
        match &operand.formula.form {
            Form::Int(value) if self.is_digits(Span { start: symbol.end, ..span }) => {
                Ok(Node::leaf(Form::Int(-value), span))
            }
            _ => Node::app(Op::Neg, vec![operand], span),
        }
    }

    fn is_digits(&self, span: Span) -> bool {
        self.spelling(span).bytes().all(|byte| byte.is_ascii_digit())
    }
}

/// Applies `op`. An associative operator that `repeats` gives `left` one more operand instead.
fn join(left: Node, op: Op, right: Node, repeats: bool) -> Parsed<Node> {
    let span = left.outer.to(right.outer);
    match left.formula.form {
        Form::App(_, mut operands) if repeats && op.is_associative() => {
            operands.push(right.formula);
            Node::above(right.depth.max(left.depth - 1), Form::App(op, operands), span)
        }
        _ => Node::app(op, vec![left, right], span),
    }
}

fn tighter(level: Level) -> Level {
    use Level::*;
    match level {
        Quantifier => Implication,
        Implication => Junction,
        Junction => Negation,
        Negation => Comparison,
        Comparison => Maplet,
        Maplet => Arrow,
        Arrow => Set,
        Set => Interval,
        Interval => Sum,
        Sum => Factor,
        Factor => Power,
        Power | Primary => Primary,
    }
}

/// Whether `a first b second c` may stand for `(a first b) second c`, for operators of one level.
/// See table 3.2 of Métayer and Voisin, *The Event-B Mathematical Language*.
fn may_follow(first: Op, second: Op) -> bool {
    use Op::*;
    match first {
        Add | Sub | Mul | Div | Mod => true,
        And | Or | Maplet | Union | Product | Backward | Override => second == first,
        Inter => matches!(second, Inter | Diff | RanRes | RanSub),
        Forward => matches!(second, Forward | RanRes | RanSub),
        DomRes | DomSub => {
            matches!(second, Inter | Diff | Forward | DirectProduct | RanRes | RanSub)
        }
        _ => false,
    }
}
