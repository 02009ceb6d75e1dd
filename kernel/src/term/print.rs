//! Terms as Unicode text that reads back as the same term.

use std::fmt::{self, Formatter, Write};

use super::build::stem;
use super::{Kind, Term, Usage};
use crate::theory::{Symbol, shown};
use crate::{Binder, Decl, Fixity, IBig, Level, Op, Type};

impl fmt::Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Printer { out: f, scope: Vec::new() }.term(self)
    }
}

struct Printer<'a, 'f> {
    out: &'a mut Formatter<'f>,
    /// The names given to the enclosing binders' variables, outermost first.
    scope: Vec<String>,
}

#[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
impl Printer<'_, '_> {
    fn term(&mut self, term: &Term) -> fmt::Result {
        if let Some(call) = Call::of(term) {
            return self.call(&call, term);
        }
        match term.kind() {
            Kind::Int(value) if *value < IBig::ZERO => write!(self.out, "−{}", -value),
            Kind::Int(value) => write!(self.out, "{value}"),
            Kind::Free(name) => self.out.write_str(&shown(stem(name))),
            Kind::Bound(index) => match self.scope.iter().rev().nth(*index) {
                Some(name) => self.out.write_str(name),
                None => write!(self.out, "[[{index}]]"),
            },
            Kind::App(op @ (Op::Empty | Op::Id | Op::Prj1 | Op::Prj2), _)
                if self.out.alternate() =>
            {
                write!(self.out, "({} ⦂ {})", op.unicode(), term.ty())
            }
            Kind::App(op, operands) => self.application(*op, operands),
            Kind::Bind(binder, decls, bodies) => {
                let outer = self.scope.len();
                decls.iter().for_each(|decl| self.declare(decl, term));
                let written = self.binder(*binder, decls, bodies);
                self.scope.truncate(outer);
                written
            }
        }
    }

    fn call(&mut self, call: &Call, term: &Term) -> fmt::Result {
        match &call.arguments[..] {
            [] if self.out.alternate() && *term.ty() != Type::Pred => {
                write!(self.out, "({} ⦂ {})", call.name, term.ty())
            }
            [] => self.out.write_str(call.name),
            [left, right] if call.infix => {
                self.operand(left, level(left) == Level::Primary)?;
                write!(self.out, " {} ", call.name)?;
                self.operand(right, level(right) == Level::Primary)
            }
            arguments => {
                self.out.write_str(call.name)?;
                self.list('(', arguments, ')')
            }
        }
    }

    fn application(&mut self, op: Op, operands: &[Term]) -> fmt::Result {
        match op.fixity() {
            Fixity::Atom => self.out.write_str(op.unicode()),
            Fixity::Call => {
                self.out.write_str(op.unicode())?;
                self.list('(', operands, ')')
            }
            Fixity::Prefix(_) => {
                self.out.write_str(op.unicode())?;
                // `−(1)` is not the literal `−1`.
                let bare = level(&operands[0]) == Level::Primary && operands[0].as_int().is_none();
                self.operand(&operands[0], bare)
            }
            Fixity::Infix(own) => operands.iter().enumerate().try_for_each(|(at, operand)| {
                if at > 0 {
                    write!(self.out, " {} ", op.unicode())?;
                }
                let bare = level(operand) > own || (at == 0 && leads(operand, op));
                self.operand(operand, bare)
            }),
            Fixity::Brackets if op == Op::Enum => self.list('{', operands, '}'),
            Fixity::Postfix | Fixity::Brackets => {
                self.operand(&operands[0], level(&operands[0]) == Level::Primary)?;
                match *op.unicode().as_bytes() {
                    [open, close] if operands.len() > 1 => {
                        self.list(open.into(), &operands[1..], close.into())
                    }
                    _ => self.out.write_str(op.unicode()),
                }
            }
        }
    }

    fn binder(&mut self, binder: Binder, decls: &[Decl], bodies: &[Term]) -> fmt::Result {
        let symbol = match binder {
            Binder::Forall => '∀',
            Binder::Exists => '∃',
            Binder::Comprehension => '{',
            Binder::Union => '⋃',
            Binder::Inter => '⋂',
        };
        let names = &self.scope[self.scope.len() - decls.len()..];
        for (at, (name, decl)) in names.iter().zip(decls).enumerate() {
            write!(self.out, "{}{name}", if at == 0 { symbol } else { ',' })?;
            if self.out.alternate() {
                write!(self.out, "⦂{}", decl.ty)?;
            }
        }
        self.out.write_char('·')?;
        self.term(&bodies[0])?;
        if let Some(expression) = bodies.get(1) {
            self.out.write_str(" ∣ ")?;
            self.term(expression)?;
        }
        if binder == Binder::Comprehension { self.out.write_char('}') } else { Ok(()) }
    }

    /// Names a bound variable so that it hides nothing which `term` might mention.
    fn declare(&mut self, decl: &Decl, term: &Term) {
        let taken = |name: &str| {
            self.scope.iter().any(|other| other == name)
                || term.any(&mut |inner| {
                    inner.as_free().is_some_and(|free| shown(stem(free)) == name)
                        || inner.usage().is_some_and(|usage| *usage.operator.name == *name)
                })
        };
        let mut name = decl.name.to_string();
        let mut number = 0;
        while taken(&name) {
            name = format!("{}{number}", decl.name.trim_end_matches('\''));
            number += 1;
        }
        self.scope.push(name);
    }

    fn operand(&mut self, term: &Term, bare: bool) -> fmt::Result {
        if bare { self.term(term) } else { self.list('(', std::slice::from_ref(term), ')') }
    }

    fn list(&mut self, open: char, terms: &[Term], close: char) -> fmt::Result {
        self.out.write_char(open)?;
        for (at, term) in terms.iter().enumerate() {
            if at > 0 {
                self.out.write_str(", ")?;
            }
            self.term(term)?;
        }
        self.out.write_char(close)
    }
}

/// A theory's operator with its arguments.
struct Call<'a> {
    name: &'a str,
    infix: bool,
    arguments: Vec<Term>,
}

impl Call<'_> {
    fn of(term: &Term) -> Option<Call<'_>> {
        if let Some(Usage { operator, infix, arguments, .. }) = term.usage() {
            return Some(Call {
                name: &operator.name,
                infix: *infix,
                arguments: arguments.clone(),
            });
        }
        let (symbol, arguments) = Symbol::applied(term)?;
        Some(Call { name: symbol.name, infix: symbol.infix, arguments })
    }
}

fn level(term: &Term) -> Level {
    if let Some(call) = Call::of(term) {
        return if call.infix { Level::Arrow } else { Level::Primary };
    }
    match term.kind() {
        Kind::Int(value) if *value < IBig::ZERO => Level::Sum,
        Kind::App(op, _) => match op.fixity() {
            Fixity::Prefix(level) | Fixity::Infix(level) => level,
            _ => Level::Primary,
        },
        Kind::Bind(binder, ..) if *binder != Binder::Comprehension => Level::Quantifier,
        _ => Level::Primary,
    }
}

/// Whether `first` can stand bare before `op` though it binds no tighter.
fn leads(first: &Term, op: Op) -> bool {
    match op {
        _ if first.usage().is_some() => false,
        Op::Maplet | Op::Product | Op::Forward => first.is(op),
        Op::Add => level(first) == Level::Sum && !first.is(op),
        Op::Sub => level(first) == Level::Sum,
        _ => false,
    }
}
