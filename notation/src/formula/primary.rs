//! Atoms, calls and brackets, with what may follow them: `(x)`, `[s]`, `∼` and `⦂ T`.

use ebrust_kernel::syntax::Form;
use ebrust_kernel::{Fixity, IBig, Level, Op, Span};

use super::{MAX_DIGITS, Node, Parsed, Parser, mistakes};
use crate::lexer::Kind;

impl Parser<'_> {
    pub(super) fn postfixed(&mut self) -> Parsed<Node> {
        let mut node = self.primary()?;
        loop {
            node = match self.peek().kind {
                Kind::Open('(')
                    if self.is_extended && matches!(node.formula.form, Form::Name(_)) =>
                {
                    self.arguments(node)
                }
                Kind::Open('(') => self.applied(node, Op::Apply, ')'),
                Kind::Open('[') => self.applied(node, Op::Image, ']'),
                Kind::Op(Op::Converse) => self.converse(node),
                Kind::OfType => return self.typed(node),
                _ => return Ok(node),
            }?;
        }
    }

    fn primary(&mut self) -> Parsed<Node> {
        match self.peek().kind {
            Kind::Name => self.ident().map(|ident| Node::leaf(Form::Name(ident.name), ident.span)),
            Kind::Int => self.integer(),
            Kind::Op(op) if op.fixity() == Fixity::Atom => {
                Node::app(op, Vec::new(), self.advance().span)
            }
            Kind::Op(op) if op.fixity() == Fixity::Call => self.call(op),
            Kind::Open('(') => self.enclosed(')'),
            Kind::Open('{') => self.braces(),
            _ => Err(self.expected_operand()),
        }
    }

    fn integer(&mut self) -> Parsed<Node> {
        let digits = self.spelling(self.peek().span);
        if digits.len() > MAX_DIGITS {
            return Err(mistakes::too_many("number", MAX_DIGITS, "digits", self.peek().span));
        }
        let value: IBig = digits.parse().map_err(|_| self.expected("a number"))?;
        Ok(Node::leaf(Form::Int(value), self.advance().span))
    }

    fn call(&mut self, op: Op) -> Parsed<Node> {
        let word = self.advance().span;
        if self.peek().kind != Kind::Open('(') {
            return Err(self.call_needs_parentheses(word));
        }
        let open = self.advance().span;
        let operands = match op {
            Op::Partition => self.list(Self::any_formula)?,
            _ => vec![self.any_formula()?],
        };
        Node::app(op, operands, word.to(self.close(open, ')')?))
    }

    /// One formula between the next token, which is an opening bracket, and `closing`.
    pub(super) fn enclosed(&mut self, closing: char) -> Parsed<Node> {
        let open = self.advance().span;
        let inner = self.any_formula()?;
        Ok(Node { outer: open.to(self.close(open, closing)?), ..inner })
    }

    pub(super) fn close(&mut self, open: Span, closing: char) -> Parsed<Span> {
        match self.eat(Kind::Close(closing)) {
            Some(token) => Ok(token.span),
            None => Err(self.unclosed(open, closing)),
        }
    }

    fn braces(&mut self) -> Parsed<Node> {
        let open = self.advance().span;
        if let Some(close) = self.eat(Kind::Close('}')) {
            return Node::app(Op::Empty, Vec::new(), open.to(close.span));
        }
        if self.at_bound_names() {
            return self.comprehension(open, None);
        }
        let mut members = self.list(Self::any_formula)?;
        if members.len() == 1 && self.peek().kind == Kind::Bar {
            return self.comprehension(open, members.pop());
        }
        Node::app(Op::Enum, members, open.to(self.close(open, '}')?))
    }

    fn applied(&mut self, relation: Node, op: Op, closing: char) -> Parsed<Node> {
        let argument = self.enclosed(closing)?;
        let span = relation.outer.to(argument.outer);
        Node::app(op, vec![relation, argument], span)
    }

    fn arguments(&mut self, operator: Node) -> Parsed<Node> {
        let open = self.advance().span;
        let arguments = self.list(Self::any_formula)?;
        let span = operator.outer.to(self.close(open, ')')?);
        Node::app(Op::Apply, [operator].into_iter().chain(arguments).collect(), span)
    }

    fn converse(&mut self, relation: Node) -> Parsed<Node> {
        let span = relation.outer.to(self.advance().span);
        Node::app(Op::Converse, vec![relation], span)
    }

    fn typed(&mut self, node: Node) -> Parsed<Node> {
        self.advance();
        let ty = self.formula(Level::Arrow)?;
        let (below, span) = (node.depth.max(ty.depth), node.outer.to(ty.outer));
        Node::above(below, Form::Typed(Box::new(node.formula), Box::new(ty.formula)), span)
    }
}
