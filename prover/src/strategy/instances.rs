//! Guesses for quantified sets, which the solver cannot invent.
//!
//! Each result is an instance of a hypothesis or of the denied goal, so a bad guess costs time and
//! nothing else. A certificate has the checker make the instance again.

use ebrust_checker::proof::Step;
use ebrust_kernel::{Binder, Op, Term, Type, wd};

use super::split::Subgoal;

const PER_VARIABLE: usize = 8;
const PER_QUANTIFIER: usize = 16;
const IN_ALL: usize = 64;

#[derive(Clone)]
pub(super) struct Instance {
    pub fact: Term,
    /// The hypothesis that it is from, or the denied goal.
    pub source: Term,
    pub step: Step,
}

/// Consequences of the hypotheses, the most relevant of which is first, and of the denied goal.
pub(super) fn of_set_quantifiers(hypotheses: &[Term], subgoal: &Subgoal) -> Vec<Instance> {
    let mut sets = motives(subgoal);
    let near = [&subgoal.goal].into_iter().chain(subgoal.assumptions.iter().rev());
    near.clone().chain(hypotheses).for_each(|term| collect_sets(term, &mut sets));
    let denial = !&subgoal.goal;
    let sources = [&denial].into_iter().chain(near.skip(1)).chain(hypotheses);
    let of = |source: &Term| {
        let (all, source) = (instances(source, true, &sets), source.clone());
        all.into_iter().map(move |(fact, step)| Instance { fact, source: source.clone(), step })
    };
    sources.flat_map(of).take(IN_ALL).collect()
}

/// For each variable of the goal, the set of its values for which the goal holds. That is what an
/// axiom of induction is used on.
fn motives(subgoal: &Subgoal) -> Vec<Term> {
    let about = |term: &&Term| term.any(&mut |inner| subgoal.variables.contains(inner));
    let premise = Term::and(subgoal.assumptions.iter().filter(about).cloned());
    let claim = Term::binary(Op::Implies, &premise, &subgoal.goal);
    let motive = |variable: &Term| {
        let others: Vec<Term> =
            subgoal.variables.iter().filter(|v| *v != variable).cloned().collect();
        let natural =
            (*variable.ty() == Type::Int).then(|| Term::binary(Op::Le, &Term::int(0), variable));
        let holds = Term::and(natural.into_iter().chain([Term::forall(&others, claim.clone())]));
        Term::bind(
            Binder::Comprehension,
            std::slice::from_ref(variable),
            &[holds, variable.clone()],
        )
    };
    subgoal.variables.iter().take(3).map(motive).collect()
}

fn collect_sets(term: &Term, sets: &mut Vec<Term>) {
    term.walk(&mut |inner| {
        let plain = inner.ty().member().is_some() && inner.is_closed() && !inner.is(Op::Empty);
        if plain && sets.len() < 500 && !sets.contains(inner) {
            sets.push(inner.clone());
        }
    });
}

/// Consequences of `formula`, or of its negation unless `positive`, with guesses filled in.
fn instances(formula: &Term, positive: bool, sets: &[Term]) -> Vec<(Term, Step)> {
    let guarded = |guard: Term, inner: Vec<(Term, Step)>| -> Vec<(Term, Step)> {
        inner
            .into_iter()
            .map(|(own, step)| (Term::binary(Op::Implies, &guard, &own), step))
            .collect()
    };
    match (formula.binder(), formula.as_app()) {
        (_, Some((Op::Not, [inner]))) => instances(inner, !positive, sets),
        (_, Some((Op::Implies, [premise, rest]))) if positive => {
            guarded(premise.clone(), instances(rest, true, sets))
        }
        (_, Some((Op::And, parts))) if positive => {
            parts.iter().flat_map(|part| instances(part, true, sets)).collect()
        }
        (_, Some((Op::Or, parts))) if !positive => {
            parts.iter().flat_map(|part| instances(part, false, sets)).collect()
        }
        (Some(binder), _) if (binder == Binder::Forall) == positive && binder.is_quantifier() => {
            fill(formula, positive, sets)
        }
        _ => Vec::new(),
    }
}

/// A set, and the new variables in it that the solver is left to choose.
struct Guess(Term, Vec<Term>);

fn fill(quantifier: &Term, positive: bool, sets: &[Term]) -> Vec<(Term, Step)> {
    let (names, bodies) = quantifier.open();
    let body = if positive { bodies[0].clone() } else { !&bodies[0] };
    let (of_sets, others): (Vec<Term>, Vec<Term>) =
        names.iter().cloned().partition(|name| name.ty().member().is_some());
    if of_sets.is_empty() {
        return Vec::new();
    }
    let mut partial = vec![(body, others, names.clone())];
    for (at, name) in of_sets.iter().enumerate() {
        let mut next = Vec::new();
        for (body, variables, values) in &partial {
            for Guess(set, new) in guesses(name, body, sets) {
                if set.any(&mut |term| of_sets[at..].contains(term)) {
                    continue;
                }
                let filled = |term: &Term| term.replace(&|own| (own == name).then(|| set.clone()));
                let instance = Term::binary(Op::Implies, &wd::condition(&set), &filled(body));
                let values: Vec<Term> = values.iter().map(filled).collect();
                next.push((instance, [&variables[..], &new].concat(), values));
            }
        }
        next.truncate(PER_QUANTIFIER);
        partial = next;
    }
    let instance = |(body, any, values): (Term, Vec<Term>, Vec<Term>)| {
        (Term::forall(&any, body), Step::Instance { quantifier: quantifier.clone(), values, any })
    };
    partial.into_iter().map(instance).collect()
}

fn guesses(name: &Term, body: &Term, sets: &[Term]) -> Vec<Guess> {
    let mut found = Vec::new();
    let single = |ty: &Type| {
        let member = Term::fresh("any", ty.member().cloned().unwrap_or(Type::Int));
        (Term::unary(Op::Enum, &member), vec![member])
    };
    let mut total = false;
    body.walk(&mut |atom| match atom.as_app().filter(|_| atom.is_closed()) {
        Some((Op::In, [own, family])) if own == name => {
            if let Some((op, [source, target])) =
                family.as_app().filter(|(op, _)| op.arrow().is_some())
            {
                total |= op.arrow().is_some_and(|arrow| arrow.total);
                let (value, new) = single(target.ty());
                found.push(Guess(Term::binary(Op::Product, source, &value), new));
                if source.ty() == target.ty() {
                    let id = Term::generic(Op::Id, name.ty());
                    found.push(Guess(Term::binary(Op::DomRes, source, &id), Vec::new()));
                }
            }
        }
        Some((Op::Eq | Op::SubsetEq, [own, other] | [other, own])) if own == name => {
            found.push(Guess(other.clone(), Vec::new()));
        }
        _ => {}
    });
    if !total {
        let (one, new) = single(name.ty());
        found.extend([Guess(Term::generic(Op::Empty, name.ty()), Vec::new()), Guess(one, new)]);
    }
    let seen = sets.iter().filter(|set| set.ty() == name.ty());
    found.extend(seen.take(PER_VARIABLE).map(|set| Guess(set.clone(), Vec::new())));
    found.truncate(PER_VARIABLE + 2);
    found
}
