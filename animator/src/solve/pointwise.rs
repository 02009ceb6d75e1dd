//! Sets and functions that predicates describe member by member.

use ebrust_kernel::{Binder, Decl, Op, Term};

/// The members that `predicates` ask the set `name` to have, as a formula without `name`.
///
/// They come from `f(A) = E`, `A ∈ s` and `A ∈ s ⇔ P`, perhaps under `∀` and `⇒`.
pub(super) fn members<'a>(name: &Decl, predicates: impl Iterator<Item = &'a Term>) -> Option<Term> {
    let (set, mut parts) = (Term::from(name), Vec::new());
    predicates.for_each(|predicate| collect(&set, predicate, &[], &[], &mut parts));
    parts.retain(|part| !part.mentions(&name.name));
    Term::chain(Op::Union, parts)
}

/// `predicate` holds for all values of `variables` that satisfy `conditions`.
fn collect(
    set: &Term,
    predicate: &Term,
    variables: &[Term],
    conditions: &[Term],
    parts: &mut Vec<Term>,
) {
    if predicate.binder() == Some(Binder::Forall) {
        let (more, body) = predicate.open();
        return collect(set, &body[0], &[variables, &more].concat(), conditions, parts);
    }
    let is_membership = |term: &Term| term.is(Op::In) && term.children()[1] == *set;
    let is_application = |term: &Term| term.is(Op::Apply) && term.children()[0] == *set;
    let member = match predicate.as_app() {
        Some((Op::And, all)) => {
            return all.iter().for_each(|one| collect(set, one, variables, conditions, parts));
        }
        Some((op @ (Op::Implies | Op::Iff), [condition, claim] | [claim, condition]))
            if op == Op::Implies || is_membership(claim) =>
        {
            let conditions = [conditions, std::slice::from_ref(condition)].concat();
            return collect(set, claim, variables, &conditions, parts);
        }
        Some((Op::Eq, [image, value] | [value, image])) if is_application(image) => {
            Term::binary(Op::Maplet, &image.children()[1], value)
        }
        _ if is_membership(predicate) => predicate.children()[0].clone(),
        _ => return,
    };
    let unconditional = variables.is_empty() && conditions.is_empty();
    parts.push(if unconditional {
        Term::unary(Op::Enum, &member)
    } else if variables.is_empty() {
        let x = Term::fresh("x", member.ty().clone());
        let condition =
            Term::and(conditions.iter().cloned().chain([Term::binary(Op::Eq, &x, &member)]));
        Term::bind(Binder::Comprehension, std::slice::from_ref(&x), &[condition, x.clone()])
    } else {
        Term::bind(Binder::Comprehension, variables, &[Term::and(conditions.to_vec()), member])
    });
}
