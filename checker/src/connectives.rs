//! Rewriting an operand of `∧`, `∨` or `⇒` by what the operands before it say.
//!
//! An operand is evaluated only where those before it have not decided, so it may assume that.

use ebrust_kernel::{Op, Term};

use crate::closure::decisive;
use crate::shape::{Shape, Shapes};

/// Whether `to` is `from`, with truth values for some parts that must have them.
pub(crate) fn follows(from: &Term, to: &Term, shapes: &mut Shapes) -> bool {
    let known = vec![shapes.of(&Term::truth(true))];
    Context { shapes, known }.follows(from, to)
}

struct Context<'a> {
    shapes: &'a mut Shapes,
    /// The predicates that are true here.
    known: Vec<Shape>,
}

impl Context<'_> {
    fn follows(&mut self, from: &Term, to: &Term) -> bool {
        match (from.as_app(), to.as_app()) {
            (_, Some((op @ (Op::Truth | Op::Falsity), _))) => {
                self.truth(from) == Some(op == Op::Truth)
            }
            _ if self.shapes.same(from, to) => true,
            (Some((op @ (Op::And | Op::Or | Op::Implies), old)), Some((other, new))) => {
                let known = self.known.len();
                let mut pairs = old.iter().zip(new).enumerate();
                let all = pairs.all(|(at, (old, new))| {
                    let follows = self.follows(old, new);
                    self.assume(old, !decisive(op, at));
                    follows
                });
                self.known.truncate(known);
                all && op == other && old.len() == new.len()
            }
            _ => false,
        }
    }

    fn truth(&mut self, predicate: &Term) -> Option<bool> {
        let shape = self.shapes.of(predicate);
        if let Some(known) = self.known.iter().find(|known| known.form == shape.form) {
            return Some(*known == shape);
        }
        let (op @ (Op::And | Op::Or | Op::Implies), operands) = predicate.as_app()? else {
            return None;
        };
        let (known, decided) = (self.known.len(), op != Op::And);
        let mut result = Some(!decided);
        for (at, operand) in operands.iter().enumerate() {
            match self.truth(operand) {
                Some(truth) if truth == decisive(op, at) => {
                    result = Some(decided);
                    break;
                }
                Some(_) => {}
                None => result = None,
            }
            self.assume(operand, !decisive(op, at));
        }
        self.known.truncate(known);
        result
    }

    fn assume(&mut self, predicate: &Term, truth: bool) {
        let shape = self.shapes.of(predicate);
        self.known.push(if truth { shape } else { !shape });
        if let (Some((Op::And, parts)), true) = (predicate.as_app(), truth) {
            parts.iter().for_each(|part| self.assume(part, true));
        }
    }
}
