//! Sets and functions over integers that a `∀` describes member by member.

use ebrust_kernel::{Binder, Op, Term, Type, wd};

use super::{Rule, applications, occurs};

/// The hypotheses with `f = λx·P ∣ E` for `∀x·P ⇒ f(x) = E`, and `S = {x ∣ P}` for `∀x·x∈S ⇔ P`.
///
/// They imply the original ones. `None` if there is no such hypothesis.
pub(super) fn as_definitions(hypotheses: &[Term]) -> Option<Vec<Term>> {
    let (mut rest, mut pieces) = (Vec::new(), Vec::<(Term, bool, Vec<Term>)>::new());
    for hypothesis in hypotheses {
        match Rule::of(hypothesis).and_then(|rule| piece(&rule)) {
            Some((name, is_function, piece)) => {
                match pieces.iter_mut().find(|(own, ..)| *own == name) {
                    None => pieces.push((name, is_function, vec![piece])),
                    Some((_, true, all)) if is_function => all.push(piece),
                    Some(_) => rest.push(hypothesis.clone()),
                }
            }
            None => rest.push(hypothesis.clone()),
        }
    }
    let mut definitions = Vec::new();
    for (name, is_function, mut all) in pieces {
        all.extend(rest.iter().filter(|_| is_function).filter_map(|own| point(&name, own)));
        let value = Term::chain(Op::Union, all)?;
        definitions.extend([Term::binary(Op::Eq, &name, &value), wd::condition(&value)]);
        if let Some((from, to)) = name.ty().source_and_target().filter(|_| is_function) {
            let functions = Term::app(Op::PartialFun, [from, to].map(Term::all_of));
            definitions.push(Term::binary(Op::In, &name, &functions));
        }
    }
    (!definitions.is_empty()).then(|| [definitions, rest].concat())
}

/// A name, whether it is a function, and the members that the rule gives it.
fn piece(Rule { variables, conditions, claim }: &Rule) -> Option<(Term, bool, Term)> {
    // With each variable in the pattern, no two values of them speak of one member.
    let fits = |name: &Term, pattern: &Term, other: &Term| {
        let leaves = pattern.leaves();
        leaves.len() == variables.len()
            && pattern.ty().any_basic(&mut |ty| *ty == Type::Int)
            && variables.iter().all(|variable| leaves.contains(&variable))
            && name.as_free().is_some()
            && !name.is_type()
            && !variables.contains(name)
            && !conditions.iter().chain([other]).any(|term| occurs(name, term))
    };
    let set = |more: Option<&Term>, member: Term| {
        let condition = Term::and(conditions.iter().chain(more).cloned());
        Term::bind(Binder::Comprehension, variables, &[condition, member])
    };
    if let Some((Op::Iff, [a, b])) = claim.as_app() {
        return [(a, b), (b, a)].into_iter().find_map(|(own, other)| match own.as_app()? {
            (Op::In, [pattern, name]) if fits(name, pattern, other) => {
                Some((name.clone(), false, set(Some(other), pattern.clone())))
            }
            _ => None,
        });
    }
    let [name, pattern, value] = applications(claim).into_iter().find(|[f, x, e]| fits(f, x, e))?;
    Some((name.clone(), true, set(None, Term::binary(Op::Maplet, pattern, value))))
}

/// `{x ↦ E}`, for the hypothesis `function(x) = E`.
fn point(function: &Term, hypothesis: &Term) -> Option<Term> {
    let is_own = |[f, x, e]: &[&Term; 3]| *f == function && !occurs(f, x) && !occurs(f, e);
    let [_, argument, value] = applications(hypothesis).into_iter().find(is_own)?;
    Some(Term::unary(Op::Enum, &Term::binary(Op::Maplet, argument, value)))
}
