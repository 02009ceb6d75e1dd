//! Opaque names for statements about quantified sets.
//!
//! To use `∀f·f ∈ A → B ⇒ P(f)`, the solver would have to prove the unfolded premise again, and it
//! has no trigger for `A` or `B`. A label is an atom with the same meaning: an assumed statement
//! asserts its label too, and a sought one is settled by it.

use ebrust_kernel::{Kind, Op, Term, Type};

use super::reify::holds_set;
use super::symbols::Key;
use super::value::{Set, Val};
use super::{Encoder, Role};
use crate::smt::Id;

impl Encoder {
    /// Notes the types of the sets that `formula` quantifies over, openly or by its operators.
    pub(super) fn note_quantified(&mut self, formula: &Term) {
        formula.walk(&mut |term| match (term.kind(), term.ty().member()) {
            (Kind::Bind(_, decls, _), _) => decls.iter().for_each(|decl| self.note_type(&decl.ty)),
            (Kind::Free(_), Some(member)) => self.note_type(member.sides().map_or(member, |s| s.0)),
            _ => {}
        });
    }

    fn note_type(&mut self, ty: &Type) {
        match ty {
            Type::Pair(left, right) => [left, right].into_iter().for_each(|ty| self.note_type(ty)),
            Type::Set(_) => drop(self.quantified.insert(ty.clone())),
            _ => {}
        }
    }

    /// Labels `unfolded`, which says that the first of `sets` is related by `op` to the others.
    pub(super) fn labelled(&mut self, op: Op, sets: &[&Set], unfolded: Id, role: Role) -> Id {
        if role == Role::Either || !self.quantified.contains(sets[0].ty()) {
            return unfolded;
        }
        let mut handles = Vec::new();
        for (at, set) in sets.iter().enumerate() {
            // The definition of a set of sets costs more than it gives.
            handles.push(self.reify_undefined(set, at > 0 && holds_set(set.member_type())));
        }
        let label =
            self.test(Key::Label(op, sets.iter().map(|set| set.ty().clone()).collect()), &handles);
        self.either(label, unfolded, role)
    }

    /// Labels a quantifier over sets, whose witness the solver could not find again.
    pub(super) fn labelled_quantifier(&mut self, term: &Term, unfolded: Id, role: Role) -> Id {
        let Kind::Bind(_, decls, _) = term.kind() else { return unfolded };
        if role == Role::Either || !decls.iter().any(|decl| self.quantified.contains(&decl.ty)) {
            return unfolded;
        }
        let (template, parts) = self.binder_template(term);
        let values: Vec<Val> = parts.iter().map(|part| self.val(part)).collect();
        let arguments: Vec<Id> = values.iter().flat_map(|value| self.flatten(value)).collect();
        let label = self.test(Key::Statement(template), &arguments);
        self.either(label, unfolded, role)
    }

    fn either(&mut self, label: Id, unfolded: Id, role: Role) -> Id {
        match role {
            Role::Assumed => self.logic.and([label, unfolded]),
            _ => self.logic.or([label, unfolded]),
        }
    }
}
