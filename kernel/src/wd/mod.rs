//! Well-definedness: the condition under which a formula means something.
//!
//! This is the left-to-right operator `L`, as in Rodin: in `P ∧ Q` and `P ⇒ Q`, `Q` need be
//! defined only where `P` holds, and in `P ∨ Q` only where it does not. A condition is itself
//! well defined, and is `⊤` when the formula's own guards visibly cover every partial operator.

mod connect;
mod subsume;

use crate::model::Assignment;
use crate::{Binder, Op, Term, Type};
use connect::{and, forall, implies, or};

/// A longer chain of `∧` or `∨` is halved, so that its condition does not nest as deep as the
/// chain is long.
const LONGEST_CHAIN: usize = 32;

/// The predicate that holds exactly where the closed term `formula` is well defined.
pub fn condition(formula: &Term) -> Term {
    subsume::without_repeats(&full(formula))
}

/// The predicate that holds exactly where `assignment` is well defined.
pub fn assignment_condition(assignment: &Assignment) -> Term {
    subsume::without_repeats(&match assignment {
        Assignment::Equal(_, values) => and(values.iter().map(full)),
        Assignment::Member(_, set) => full(set),
        Assignment::SuchThat(targets, predicate) => {
            let after: Vec<Term> = targets.iter().map(|x| Term::from(&x.primed())).collect();
            forall(&after, full(predicate))
        }
    })
}

fn full(formula: &Term) -> Term {
    match formula.as_app() {
        Some((Op::And, operands)) => chain(Op::And, operands),
        Some((Op::Or, operands)) => chain(Op::Or, operands),
        Some((Op::Implies, [left, right])) => and([full(left), implies(left, full(right))]),
        Some((op, operands)) => and(operands.iter().map(full).chain(demands(op, operands))),
        None => formula.binder().map_or_else(|| Term::truth(true), |kind| binder(kind, formula)),
    }
}

fn chain(op: Op, operands: &[Term]) -> Term {
    if let [only] = operands {
        return full(only);
    }
    let cut = if operands.len() > LONGEST_CHAIN { operands.len() / 2 } else { 1 };
    let (first, rest) = operands.split_at(cut);
    let before = if cut == 1 { first[0].clone() } else { Term::app(op, first) };
    let unless_decided = if op == Op::And { implies } else { or };
    and([chain(op, first), unless_decided(&before, chain(op, rest))])
}

fn binder(kind: Binder, formula: &Term) -> Term {
    let (variables, bodies) = formula.open();
    let predicate = &bodies[0];
    let expression = bodies.get(1).map(|expression| implies(predicate, full(expression)));
    let inside = forall(&variables, and([full(predicate)].into_iter().chain(expression)));
    if kind == Binder::Inter && !predicate.is(Op::Truth) {
        return and([inside, Term::exists(&variables, predicate.clone())]);
    }
    inside
}

/// What a partial operator asks of operands that are themselves well defined.
fn demands(op: Op, operands: &[Term]) -> Vec<Term> {
    let from_zero = |order, number| Term::binary(order, &Term::int(0), number);
    match (op, operands) {
        (Op::Div, [_, divisor]) => vec![Term::binary(Op::Neq, divisor, &Term::int(0))],
        (Op::Mod, [a, b]) => vec![from_zero(Op::Le, a), from_zero(Op::Lt, b)],
        (Op::Power, [a, b]) => vec![from_zero(Op::Le, a), from_zero(Op::Le, b)],
        (Op::Card, [set]) => vec![Term::unary(Op::Finite, set)],
        (Op::InterAll, [set]) => vec![inhabited(set)],
        (Op::Min, [set]) => vec![inhabited(set), bounded(set, Op::Le)],
        (Op::Max, [set]) => vec![inhabited(set), bounded(set, Op::Ge)],
        (Op::Apply, [function, argument]) if !is_total_function(function) => {
            vec![
                Term::binary(Op::In, argument, &Term::unary(Op::Dom, function)),
                functional(function),
            ]
        }
        _ => Vec::new(),
    }
}

fn is_total_function(term: &Term) -> bool {
    matches!(term.as_app(), Some((Op::Id | Op::Prj1 | Op::Prj2 | Op::Pred | Op::Succ, _)))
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
