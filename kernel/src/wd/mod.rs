//! Well-definedness: the condition under which a formula means something.
//!
//! This is the left-to-right operator `L`, as in Rodin: in `P ∧ Q` and `P ⇒ Q`, `Q` need be
//! defined only where `P` holds, and in `P ∨ Q` only where it does not. A condition is itself
//! well defined, and is `⊤` when the formula's own guards visibly cover every partial operator.

mod connect;
mod subsume;

use crate::model::Assignment;
use crate::theory::Symbol;
use crate::{Binder, Kind, Op, Term, Type, ops};
use connect::{and, forall, implies, or};

/// A longer chain of `∧` or `∨` is halved, so that its condition does not nest as deep as the
/// chain is long.
const LONGEST_CHAIN: usize = 32;

/// The predicate that holds exactly where the closed term `formula` is well defined.
pub fn condition(formula: &Term) -> Term {
    subsume::without_repeats(&Reading::Plain.full(formula))
}

/// The predicate that holds exactly where `assignment` is well defined.
pub fn assignment_condition(assignment: &Assignment) -> Term {
    Reading::Plain.assignment(assignment)
}

/// As [`condition`], but a theory's operator asks for the condition that it declares. That this
/// makes its definition well defined is an obligation of the theory.
#[doc(hidden)]
pub fn declared(formula: &Term) -> Term {
    subsume::without_repeats(&Reading::Declared.full(&formula.unguarded()))
}

#[doc(hidden)]
pub fn declared_for_assignment(assignment: &Assignment) -> Term {
    Reading::Declared.assignment(assignment)
}

/// How the uses of a theory's operators are read.
#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Plain,
    Declared,
}

#[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
impl Reading {
    fn assignment(self, assignment: &Assignment) -> Term {
        let full = |term: &Term| match self {
            Reading::Plain => self.full(term),
            Reading::Declared => self.full(&term.unguarded()),
        };
        subsume::without_repeats(&match assignment {
            Assignment::Equal(_, values) => and(values.iter().map(full)),
            Assignment::Member(_, set) => full(set),
            Assignment::SuchThat(targets, predicate) => {
                let after: Vec<Term> = targets.iter().map(|x| Term::from(&x.primed())).collect();
                forall(&after, full(predicate))
            }
        })
    }

    fn full(self, formula: &Term) -> Term {
        let full = |term: &Term| self.full(term);
        if self == Reading::Declared {
            if let Some([test, a, b]) = formula.usage().map(|usage| &usage.arguments[..])
                && *test.ty() == Type::Pred
            {
                return and([full(test), implies(test, full(a)), implies(&!test, full(b))]);
            } else if let Some(usage) = formula.usage() {
                return and(usage.arguments.iter().map(full).chain([usage.condition.clone()]));
            } else if let Some((_, arguments)) = Symbol::applied(formula) {
                return and(arguments.iter().map(full));
            }
        }
        match formula.kind() {
            Kind::App(op @ (Op::And | Op::Or), operands) => self.chain(*op, operands),
            Kind::App(Op::Implies, sides) => {
                and([full(&sides[0]), implies(&sides[0], full(&sides[1]))])
            }
            Kind::App(op, operands) => and(operands.iter().map(full).chain(demands(*op, operands))),
            Kind::Bind(kind, ..) => self.binder(*kind, formula),
            Kind::Int(_) | Kind::Free(_) | Kind::Bound(_) => Term::truth(true),
        }
    }

    fn chain(self, op: Op, operands: &[Term]) -> Term {
        if let [only] = operands {
            return self.full(only);
        }
        let cut = if operands.len() > LONGEST_CHAIN { operands.len() / 2 } else { 1 };
        let (first, rest) = operands.split_at(cut);
        let before = if cut == 1 { first[0].clone() } else { Term::app(op, first) };
        let unless_decided = if op == Op::And { implies } else { or };
        and([self.chain(op, first), unless_decided(&before, self.chain(op, rest))])
    }

    fn binder(self, kind: Binder, formula: &Term) -> Term {
        let (variables, bodies) = formula.open();
        let predicate = &bodies[0];
        let expression = bodies.get(1).map(|expression| implies(predicate, self.full(expression)));
        let inside = forall(&variables, and([self.full(predicate)].into_iter().chain(expression)));
        match kind {
            Binder::Inter if predicate.is(Op::Truth) => inside,
            Binder::Inter => and([inside, Term::exists(&variables, predicate.clone())]),
            Binder::Forall | Binder::Exists | Binder::Comprehension | Binder::Union => inside,
        }
    }
}

/// What a partial operator asks of operands that are themselves well defined.
#[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
fn demands(op: Op, of: &[Term]) -> Vec<Term> {
    let from_zero = |order, number| Term::binary(order, &Term::int(0), number);
    match op {
        Op::Div => vec![Term::binary(Op::Neq, &of[1], &Term::int(0))],
        Op::Mod => vec![from_zero(Op::Le, &of[0]), from_zero(Op::Lt, &of[1])],
        Op::Power => vec![from_zero(Op::Le, &of[0]), from_zero(Op::Le, &of[1])],
        Op::Card => vec![Term::unary(Op::Finite, &of[0])],
        Op::InterAll => vec![inhabited(&of[0])],
        Op::Min => vec![inhabited(&of[0]), bounded(&of[0], Op::Le)],
        Op::Max => vec![inhabited(&of[0]), bounded(&of[0], Op::Ge)],
        Op::Apply if of[0].is_builtin_function() => Vec::new(),
        Op::Apply => {
            vec![Term::binary(Op::In, &of[1], &Term::unary(Op::Dom, &of[0])), functional(&of[0])]
        }
        ops!(total) => Vec::new(),
    }
}

fn inhabited(set: &Term) -> Term {
    Term::binary(Op::Neq, set, &Term::generic(Op::Empty, set.ty()))
}

/// `∃b·∀x·x ∈ set ⇒ b order x`
fn bounded(set: &Term, order: Op) -> Term {
    let (b, x) = (Term::fresh("b", Type::Int), Term::fresh("x", Type::Int));
    let beyond = [Term::binary(Op::In, &x, set), Term::binary(order, &b, &x)];
    Term::exists(&[b], Term::forall(&[x], Term::app(Op::Implies, beyond)))
}

fn functional(relation: &Term) -> Term {
    let (source, target) = relation.ty().source_and_target().expect("only relations are applied");
    let functions = Term::app(Op::PartialFun, [Term::all_of(source), Term::all_of(target)]);
    Term::binary(Op::In, relation, &functions)
}
