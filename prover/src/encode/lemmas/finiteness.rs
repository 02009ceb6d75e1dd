//! When a set is finite, by the way in which it is written.

use ebrust_kernel::{Binder, Op, Term};

use super::{finite, is_empty, is_function, is_injective, op1, op2, range_of, when};

/// When an operator's result is finite. An associative operator has two operands here.
pub(crate) fn finiteness(set: &Term) -> Vec<Term> {
    let own = finite(set);
    let from = |part: &Term| when([finite(part)], own.clone());
    let from_both = |a: &Term, b: &Term| when([finite(a), finite(b)], own.clone());
    let exactly = |condition: Term| op2(&own, Op::Iff, &condition);
    let Some((op, operands)) = set.as_app() else { return finiteness_of_binder(set) };
    match (op, operands) {
        (Op::Empty | Op::Enum | Op::UpTo | Op::Bools, _) => vec![own],
        (Op::Integers | Op::Naturals | Op::Naturals1 | Op::Succ | Op::Pred, _) => vec![!&own],
        (Op::Union, [a, b]) => vec![exactly(Term::and([finite(a), finite(b)]))],
        (Op::Inter, [a, b]) => vec![from(a), from(b)],
        (Op::Diff, [a, b]) => vec![from(a), when([own.clone(), finite(b)], finite(a))],
        (Op::Pow | Op::Pow1 | Op::Converse, [a]) => vec![exactly(finite(a))],
        (Op::Product, [a, b]) => {
            vec![exactly(Term::or([is_empty(a), is_empty(b), Term::and([finite(a), finite(b)])]))]
        }
        (Op::Dom, [r]) => vec![from(r), when([own.clone(), is_function(r)], finite(r))],
        (Op::Ran, [r]) => vec![from(r), when([own.clone(), is_injective(r)], finite(r))],
        (Op::Image, [r, s]) => {
            vec![from(&op1(Op::Ran, r)), when([finite(s), is_function(r)], own.clone())]
        }
        (Op::DomRes, [s, r]) => vec![from(r), when([finite(s), is_function(r)], own.clone())],
        (Op::DomSub, [_, r]) | (Op::RanRes | Op::RanSub, [r, _]) => vec![from(r)],
        (Op::Forward, [r, s]) | (Op::Backward, [s, r]) => {
            vec![from_both(r, s), when([finite(r), is_function(s)], own.clone())]
        }
        (Op::Override | Op::DirectProduct | Op::Parallel, [a, b]) => vec![from_both(a, b)],
        (Op::UnionAll | Op::InterAll, [family]) => {
            let member = Term::fresh("s", set.ty().clone());
            let (inside, small) = (op2(&member, Op::In, family), finite(&member));
            match op {
                Op::UnionAll => {
                    let all = Term::forall(&[member], when([inside], small));
                    vec![when([finite(family), all], own)]
                }
                _ => vec![when([Term::exists(&[member], Term::and([inside, small]))], own)],
            }
        }
        (_, [a, b]) if op.arrow().is_some() => vec![from_both(a, b)],
        _ => Vec::new(),
    }
}

/// The sets that a binder's predicate confines each of its variables to, if it confines them all.
fn confines(binder: &Term) -> Option<Vec<Term>> {
    let (names, bodies) = binder.open();
    let (mut loose, mut sets) = (names.clone(), Vec::new());
    // A later conjunct is defined only where the earlier ones hold, so its set must be total.
    let usable = |set: &Term| {
        !set.any(&mut |t| names.contains(t)) && ebrust_kernel::wd::condition(set).is(Op::Truth)
    };
    let (mut lows, mut highs) = (Vec::new(), Vec::new());
    for conjunct in bodies[0].conjuncts() {
        let before = loose.len();
        match conjunct.as_app() {
            Some((Op::In, [x, set])) if set.is(Op::Naturals) || set.is(Op::Naturals1) => {
                lows.push(x.clone())
            }
            Some((Op::In, [pattern, set])) if usable(set) => {
                let leaves = pattern.leaves();
                loose.retain(|name| !leaves.contains(&name));
                sets.extend((loose.len() < before).then(|| set.clone()));
            }
            Some((Op::Le | Op::Lt, [a, b]) | (Op::Ge | Op::Gt, [b, a])) => {
                lows.extend(usable(a).then(|| b.clone()));
                highs.extend(usable(b).then(|| a.clone()));
            }
            _ => {}
        }
    }
    loose.iter().all(|name| lows.contains(name) && highs.contains(name)).then_some(sets)
}

fn finiteness_of_binder(set: &Term) -> Vec<Term> {
    if set.binder() != Some(Binder::Comprehension) {
        return Vec::new();
    }
    let range = range_of(set);
    let mut lemmas = Vec::new();
    lemmas.extend((range != *set).then(|| when([finite(&range)], finite(set))));
    lemmas
        .extend(confines(set).map(|sets| when([Term::and(sets.iter().map(finite))], finite(set))));
    lemmas
}
