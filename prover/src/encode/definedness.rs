//! Using the well-definedness of the formulas.
//!
//! In a well-defined formula, the truth value of an atom does not matter wherever that atom is ill
//! defined. So each occurrence may take the value that suits the proof: an assumed atom also
//! asserts that its terms are defined, and a sought one may assume it.

use ebrust_kernel::{Op, Term};

use super::value::Val;
use super::{Encoder, Role};
use crate::smt::Id;

impl Encoder {
    pub(super) fn given_definedness(&mut self, operands: &[Term], atom: Id, role: Role) -> Id {
        if role == Role::Either || self.inert {
            return atom;
        }
        let mut facts = Vec::new();
        operands.iter().for_each(|operand| self.collect_facts(operand, &mut facts));
        let facts = self.logic.and(facts);
        match role {
            Role::Assumed => self.logic.and([atom, facts]),
            _ => self.logic.implies(facts, atom),
        }
    }

    /// What holds if `term` is well defined. A binder or `bool` may guard its parts, so the search
    /// stops there.
    fn collect_facts(&mut self, term: &Term, facts: &mut Vec<Id>) {
        let Some((op, operands)) = term.as_app().filter(|(op, _)| *op != Op::BoolOf) else {
            return;
        };
        operands.iter().for_each(|operand| self.collect_facts(operand, facts));
        let zero = Term::int(0);
        match (op, operands) {
            (Op::Apply, [function, argument]) => {
                let function = self.set(function);
                if !self.is_function(&function) {
                    let maplet = Val::pair(&self.val(argument), &self.val(term));
                    facts.push(self.member(&maplet, &function, Role::Assumed));
                    if self.style.domains {
                        facts.push(self.functional(&function, Role::Assumed));
                    }
                } else if self.style.domains {
                    let argument = self.val(argument);
                    facts.push(self.in_domain(&argument, &function, Role::Assumed));
                }
            }
            (Op::Card, [set]) => {
                let empty = Term::binary(Op::Eq, set, &Term::generic(Op::Empty, set.ty()));
                let none = Term::binary(Op::Eq, term, &zero);
                self.fact(Op::Ge, term, &zero, facts);
                self.fact(Op::Iff, &none, &empty, facts);
                let set = self.set(set);
                facts.push(self.finite(&set));
            }
            (Op::Min | Op::Max, [set]) if !set.is(Op::Enum) => {
                let (set, extremum) = (self.set(set), self.val(term));
                facts.push(self.member(&extremum, &set, Role::Assumed));
                facts.push(self.each(&set, Role::Sought, &mut |this, member| match op {
                    Op::Min => this.logic.le(extremum.scalar(), member.scalar()),
                    _ => this.logic.le(member.scalar(), extremum.scalar()),
                }));
            }
            (Op::Div, [_, divisor]) => self.fact(Op::Neq, divisor, &zero, facts),
            (Op::Mod | Op::Power, [a, b]) => {
                self.fact(Op::Ge, a, &zero, facts);
                self.fact(if op == Op::Mod { Op::Gt } else { Op::Ge }, b, &zero, facts);
            }
            _ => {}
        }
    }

    fn fact(&mut self, op: Op, left: &Term, right: &Term, facts: &mut Vec<Id>) {
        facts.push(self.predicate(&Term::binary(op, left, right), Role::Either));
    }
}
