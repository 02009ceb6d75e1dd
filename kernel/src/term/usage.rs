//! Uses of a theory's operators.
//!
//! A term is always plain Event-B: an operator has been replaced by its definition, or by the
//! application of a constant. The use is noted beside that, for printing and for the obligations
//! of well-definedness. Substitution keeps the note, and anything that rewrites the term drops it.

use std::sync::Arc;

use super::{Node, Term};
use crate::{Decl, Op, Type};

/// An operator with its arguments, each of which occurs in the term that the use stands for.
#[derive(Clone)]
pub(crate) struct Usage {
    /// Its name, with its type as a function of all its arguments.
    pub operator: Decl,
    pub infix: bool,
    pub arguments: Vec<Term>,
    /// What the operator asks of these arguments.
    pub condition: Term,
    /// Whether the term is [ill defined](Term::guarded) where the condition is false.
    pub guarded: bool,
}

impl Usage {
    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Usage {
        let (arguments, condition) =
            (self.arguments.iter().map(&mut change).collect(), change(&self.condition));
        Usage { operator: self.operator.clone(), arguments, condition, ..*self }
    }
}

impl Term {
    pub(crate) fn usage(&self) -> Option<&Usage> {
        self.0.usage.as_deref()
    }

    /// Its size with all the uses that are noted in it.
    pub(crate) fn weight(&self) -> usize {
        self.size().saturating_add(self.0.weight)
    }

    pub(crate) fn used_as(&self, usage: Usage) -> Term {
        let parts = usage.arguments.iter().chain([&usage.condition]);
        let weight = parts.map(Term::weight).fold(self.0.weight, usize::saturating_add);
        let (kind, ty, usage) = (self.kind().clone(), self.ty().clone(), Some(Arc::new(usage)));
        Term(Arc::new(Node { kind, ty, usage, weight, ..*self.0 }))
    }

    /// As [`Term::map_children`], but a use is kept, with the same change to its arguments.
    /// `change` is told how many variables this term binds around the part.
    pub(crate) fn map_parts(&self, mut change: impl FnMut(&Term, usize) -> Term) -> Term {
        let new = self.map_children(|child| change(child, self.binds()));
        match self.usage().filter(|_| !Arc::ptr_eq(&new.0, &self.0)) {
            Some(usage) => new.used_as(usage.map(|part| change(part, 0))),
            None => new,
        }
    }

    /// `{TRUE ↦ self}(bool(condition))`, so that whatever evaluates it checks the condition.
    pub(crate) fn guarded(&self, condition: &Term) -> Term {
        let truth = Term::app(Op::True, []);
        if *self.ty() == Type::Pred {
            return Term::binary(Op::Eq, &Term::unary(Op::BoolOf, self).guarded(condition), &truth);
        }
        let table = Term::unary(Op::Enum, &Term::binary(Op::Maplet, &truth, self));
        Term::binary(Op::Apply, &table, &Term::unary(Op::BoolOf, condition))
    }

    /// An equal term, which prints with this operator's definition in the place of its name.
    #[doc(hidden)]
    pub fn spelling_out(&self, operator: &str) -> Term {
        let new = self.map_parts(|part, _| part.spelling_out(operator));
        match new.usage().is_some_and(|own| !own.guarded && *own.operator.name == *operator) {
            true => Term::new(new.kind().clone(), new.ty().clone()),
            false => new,
        }
    }

    /// The same without the checks of its operators' conditions, for where it is known to be well
    /// defined.
    #[doc(hidden)]
    pub fn unguarded(&self) -> Term {
        match self.usage() {
            _ if self.0.weight == 0 => self.clone(),
            Some(usage) if usage.guarded => {
                let path: &[usize] =
                    if *self.ty() == Type::Pred { &[0, 0, 0, 1, 0] } else { &[0, 0, 1] };
                let inner = path.iter().fold(self, |term, &at| &term.children()[at]);
                inner.unguarded().used_as(Usage { guarded: false, ..usage.map(Term::unguarded) })
            }
            _ => self.map_parts(|part, _| part.unguarded()),
        }
    }
}
