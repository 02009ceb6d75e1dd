//! Set operators in place of bound variables.

use ebrust_kernel::{Binder, Op, Term};

use super::{Clause, negation};

/// The same literal with what varies on the left, and `dom` or `ran` in place of an `∃`.
pub(super) fn tidied(literal: &Term) -> Term {
    match literal.as_app() {
        Some((Op::Not, [own])) => negation(&tidied(own)),
        Some((op @ (Op::Lt | Op::Le | Op::Gt | Op::Ge), [a, b]))
            if a.as_int().is_some() || (op == Op::Ge && b.as_int().is_none()) =>
        {
            let mirrored = [(Op::Lt, Op::Gt), (Op::Le, Op::Ge), (Op::Gt, Op::Lt), (Op::Ge, Op::Le)];
            let op = mirrored.iter().find(|own| own.0 == op).expect("it is one of them").1;
            Term::binary(op, b, a)
        }
        _ if literal.binder() == Some(Binder::Exists) => {
            let (mut variables, bodies) = literal.open();
            let projected = projected(&bodies[0], &variables);
            variables.retain(|own| projected.any(&mut |part| part == own));
            if variables.is_empty() { projected } else { literal.clone() }
        }
        _ => literal.clone(),
    }
}

/// A membership without the sides of its tuple that consist of `lonely` variables.
fn projected(literal: &Term, lonely: &[Term]) -> Term {
    let Some((Op::In, [member, set])) = literal.as_app() else { return literal.clone() };
    let is_lonely = |own: &Term| own.leaves().iter().all(|leaf| lonely.contains(leaf));
    let part = |member: &Term, op: Op| {
        projected(&Term::binary(Op::In, member, &Term::unary(op, set)), lonely)
    };
    match member.as_app() {
        _ if is_lonely(member) => Term::binary(Op::Neq, set, &Term::generic(Op::Empty, set.ty())),
        Some((Op::Maplet, [a, b])) if is_lonely(b) => part(a, Op::Dom),
        Some((Op::Maplet, [a, b])) if is_lonely(a) => part(b, Op::Ran),
        _ => literal.clone(),
    }
}

/// Removes the variables that occur once, in a membership that is assumed or denied.
pub(super) fn project(clause: &mut Clause) {
    let count = |clause: &Clause, variable: &Term| {
        let mut count = 0;
        let parts = clause.premises.iter().chain(&clause.conclusions);
        parts.for_each(|own| own.walk(&mut |part| count += usize::from(part == variable)));
        count
    };
    let lonely =
        Vec::from_iter(clause.variables.iter().filter(|own| count(clause, own) == 1).cloned());
    clause.premises.iter_mut().for_each(|own| *own = projected(own, &lonely));
    for conclusion in clause.conclusions.iter_mut().filter(|own| own.is(Op::NotIn)) {
        *conclusion = negation(&projected(&negation(conclusion), &lonely));
    }
    clause.variables =
        clause.variables.iter().filter(|own| count(clause, own) > 0).cloned().collect();
}

/// Says it with `⊆`, `∩` or `⇸` if all that it says of its variables is where they are members.
pub(super) fn sets(clause: &mut Clause) {
    let is_bound = |term: &Term| term.any(&mut |part| clause.variables.contains(part));
    let facts = clause.premises.iter().cloned().chain(clause.conclusions.iter().map(negation));
    let (open, closed): (Vec<Term>, Vec<Term>) = facts.partition(is_bound);
    let folded = inclusion(&open, &clause.variables).or_else(|| function(&open, &clause.variables));
    if let Some(folded) = folded {
        *clause = Clause { variables: Vec::new(), premises: closed, conclusions: vec![folded] };
    }
}

/// The set that a literal is about, if its member is the `tuple` or its mirror image.
fn set_of(literal: &Term, tuple: &Term, variables: &[Term]) -> Option<Term> {
    let Some((Op::In | Op::NotIn, [member, set])) = literal.as_app() else { return None };
    (!set.any(&mut |part| variables.contains(part))).then_some(())?;
    match (member.as_app(), tuple.as_app()) {
        _ if member == tuple => Some(set.clone()),
        (Some((Op::Maplet, [a, b])), Some((Op::Maplet, [c, d]))) if (a, b) == (d, c) => {
            Some(Term::unary(Op::Converse, set))
        }
        _ => None,
    }
}

fn is_pattern(tuple: &Term, variables: &[Term]) -> bool {
    let leaves = tuple.leaves();
    leaves.len() == variables.len() && variables.iter().all(|own| leaves.contains(&own))
}

fn inclusion(facts: &[Term], variables: &[Term]) -> Option<Term> {
    let tuple = facts.first()?.children().first().filter(|own| is_pattern(own, variables))?;
    let sets = |op: Op| -> Option<Vec<Term>> {
        facts
            .iter()
            .filter(|own| own.is(Op::In) == (op == Op::In))
            .map(|own| set_of(own, tuple, variables))
            .collect()
    };
    let (inside, outside) =
        (Term::chain(Op::Inter, sets(Op::In)?), Term::chain(Op::Union, sets(Op::NotIn)?));
    Some(match (inside, outside) {
        (Some(inside), Some(outside)) => Term::binary(Op::SubsetEq, &inside, &outside),
        (Some(inside), None) => {
            Term::binary(Op::Eq, &inside, &Term::generic(Op::Empty, inside.ty()))
        }
        (None, outside) => Term::binary(Op::Eq, &outside?, &Term::all_of(tuple.ty())),
    })
}

/// For two pairs of a relation that share one side and differ on the other.
fn function(facts: &[Term], variables: &[Term]) -> Option<Term> {
    let (pairs, others): (Vec<&Term>, Vec<&Term>) = facts.iter().partition(|own| own.is(Op::In));
    let ([first, second], [difference]) = (&pairs[..], &others[..]) else { return None };
    let (Some((Op::Neq, [x, y])), [one, relation]) = (difference.as_app(), first.children()) else {
        return None;
    };
    let (Some((Op::Maplet, [a, b])), Some((Op::Maplet, [c, d]))) =
        (one.as_app(), second.children()[0].as_app())
    else {
        return None;
    };
    let is_bound = relation.any(&mut |part| variables.contains(part));
    let are_they = |p: &Term, q: &Term| (p, q) == (x, y) || (p, q) == (y, x);
    let (relation, key) = match () {
        () if is_bound || second.children()[1] != *relation => return None,
        () if a == c && are_they(b, d) => (relation.clone(), a),
        () if b == d && are_they(a, c) => (Term::unary(Op::Converse, relation), b),
        () => return None,
    };
    is_pattern(&Term::binary(Op::Maplet, key, &Term::binary(Op::Maplet, x, y)), variables)
        .then_some(())?;
    let functions = Term::binary(Op::PartialFun, &Term::all_of(key.ty()), &Term::all_of(x.ty()));
    Some(Term::binary(Op::In, &relation, &functions))
}
