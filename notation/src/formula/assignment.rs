//! The four forms of action.

use ebrust_kernel::syntax::{Assignment, Ident};
use ebrust_kernel::{Diagnostic, Op, Span};

use super::{Parsed, Parser};
use crate::codes;
use crate::lexer::Kind;

impl Parser<'_> {
    pub(super) fn assignment(&mut self) -> Parsed<Assignment> {
        let mut targets = self.list(Self::ident)?;
        let symbol = self.peek();
        match symbol.kind {
            Kind::Open('(') if targets.len() == 1 => self.update(targets.remove(0)),
            Kind::Becomes => self.values(targets),
            Kind::BecomesMember if targets.len() == 1 => {
                self.advance();
                Ok(Assignment::Member(targets.remove(0), self.any_formula()?.formula))
            }
            Kind::BecomesMember => Err(malformed(
                "`:∈` takes one variable",
                symbol.span,
                "write an action for each, or `x, y :∣ x' ↦ y' ∈ S`",
            )),
            Kind::BecomesSuchThat => {
                self.advance();
                Ok(Assignment::SuchThat(targets, self.any_formula()?.formula))
            }
            _ => Err(self.expected_becomes("`≔`, `:∈` or `:∣`")),
        }
    }

    fn values(&mut self, targets: Vec<Ident>) -> Parsed<Assignment> {
        let symbol = self.advance().span;
        let values = self.list(Self::any_formula)?;
        if values.len() != targets.len() && self.peek().kind == Kind::End {
            let (targets, values) =
                (count(targets.len(), "variable"), count(values.len(), "value"));
            let message = format!("this action has {targets} and {values}");
            return Err(malformed(&message, symbol, "give each variable one value"));
        }
        Ok(Assignment::Equal(targets, values.into_iter().map(|value| value.formula).collect()))
    }

    fn update(&mut self, function: Ident) -> Parsed<Assignment> {
        let argument = self.enclosed(')')?.formula;
        if self.eat(Kind::Becomes).is_none() {
            return Err(self.expected_becomes("`≔`"));
        }
        Ok(Assignment::Update { function, argument, value: self.any_formula()?.formula })
    }

    fn expected_becomes(&self, symbols: &str) -> Box<Diagnostic> {
        let mut error = self.expected(symbols);
        error.code = codes::ASSIGNMENT;
        let help = match self.peek().kind {
            Kind::Op(Op::Eq) => "`=` compares; to assign, write `≔` (in ASCII `:=`)",
            Kind::Op(Op::In) => "to choose a member of a set, write `:∈` (in ASCII `::`)",
            _ => "an action is `x ≔ E`, `f(x) ≔ E`, `x :∈ S` or `x :∣ P`",
        };
        error.with_help(help).into()
    }
}

fn malformed(message: &str, span: Span, help: &str) -> Box<Diagnostic> {
    Diagnostic::error(codes::ASSIGNMENT, message).at(span).with_help(help).into()
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
