//! Sets and functions that predicates describe member by member.

use ebrust_kernel::{Binder, Decl, Op, Term};

/// `member` is in the set for all values of `variables` that satisfy `condition`.
pub(crate) struct Clause {
    pub variables: Vec<Term>,
    pub condition: Term,
    pub member: Term,
    /// It comes from `y = f(x) ⇔ P`, which gives no formula for `y`.
    pub implicit: bool,
}

/// What `f(A) = E`, `A ∈ s` and `A ∈ s ⇔ P`, perhaps under `∀` and `⇒`, ask of the set `name`.
pub fn clauses<'a>(name: &Decl, predicates: impl Iterator<Item = &'a Term>) -> Vec<Clause> {
    let (set, mut clauses) = (Term::from(name), Vec::new());
    predicates.for_each(|predicate| collect(&set, predicate, &[], &[], &mut clauses));
    clauses
}

/// The members that the clauses which are not recursive ask `name` to have.
pub(super) fn members<'a>(name: &Decl, predicates: impl Iterator<Item = &'a Term>) -> Option<Term> {
    let parts = clauses(name, predicates)
        .into_iter()
        .filter(|clause| !clause.implicit)
        .map(|clause| clause.members());
    Term::chain(Op::Union, parts.filter(|part| !part.mentions(&name.name)))
}

impl Clause {
    pub fn members(&self) -> Term {
        let Clause { variables, condition, member, .. } = self;
        // A comprehension must bind something.
        let spare = [Term::fresh("x", member.ty().clone())];
        match &variables[..] {
            [] => {
                let condition =
                    Term::and([condition.clone(), Term::binary(Op::Eq, &spare[0], member)]);
                Term::bind(Binder::Comprehension, &spare, &[condition, spare[0].clone()])
            }
            _ => Term::bind(Binder::Comprehension, variables, &[condition.clone(), member.clone()]),
        }
    }
}

/// `predicate` holds for all values of `variables` that satisfy `conditions`.
fn collect(
    set: &Term,
    predicate: &Term,
    variables: &[Term],
    conditions: &[Term],
    out: &mut Vec<Clause>,
) {
    if predicate.binder() == Some(Binder::Forall) {
        let (more, body) = predicate.open();
        return collect(set, &body[0], &[variables, &more].concat(), conditions, out);
    }
    let is_membership = |term: &Term| term.is(Op::In) && term.children()[1] == *set;
    let is_application = |term: &Term| term.is(Op::Apply) && term.children()[0] == *set;
    let member = match predicate.as_app() {
        Some((Op::And, all)) => {
            return all.iter().for_each(|one| collect(set, one, variables, conditions, out));
        }
        Some((op @ (Op::Implies | Op::Iff), [condition, claim] | [claim, condition]))
            if op == Op::Implies || is_membership(claim) =>
        {
            let conditions = [conditions, std::slice::from_ref(condition)].concat();
            return collect(set, claim, variables, &conditions, out);
        }
        Some((Op::Iff, [claim, condition] | [condition, claim]))
            if claim.is(Op::Eq) && claim.children().iter().any(is_application) =>
        {
            let (conditions, known) =
                ([conditions, std::slice::from_ref(condition)].concat(), out.len());
            collect(set, claim, variables, &conditions, out);
            return out[known..].iter_mut().for_each(|clause| clause.implicit = true);
        }
        Some((Op::Eq, [image, value] | [value, image])) if is_application(image) => {
            Term::binary(Op::Maplet, &image.children()[1], value)
        }
        _ if is_membership(predicate) => predicate.children()[0].clone(),
        _ => return,
    };
    let condition = Term::and(conditions.to_vec());
    out.push(Clause { variables: variables.to_vec(), condition, member, implicit: false });
}
