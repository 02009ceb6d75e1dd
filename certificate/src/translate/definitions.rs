//! Each operator by its definition, in terms of membership.
//!
//! Each result is equivalent to what it defines under the checker's total interpretation. There
//! `x ∈ dom(f)` says the same as `x ↦ f(x) ∈ f`, which is the form to use where it is `assumed`.

use ebrust_kernel::{Arrow, Binder, Op, Term, Type, ops};

/// A simpler way to say an atom. `None` for the atoms that the solver gets as they are.
#[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
pub(super) fn of_atom(op: Op, of: &[Term], assumed: bool) -> Option<Term> {
    use Op::*;
    Some(match op {
        Neq | NotIn | NotSubset | NotSubsetEq => !&Term::app(op.negated()?, of),
        In => return membership(&of[0], &of[1], assumed),
        Eq if of[0].ty().sides().is_some() => {
            let ((a, b), (c, d)) = (halves(&of[0]), halves(&of[1]));
            Term::and([equal(&a, &c), equal(&b, &d)])
        }
        SubsetEq if of[0].is(Enum) => Term::and(of[0].children().iter().map(|x| has(&of[1], x))),
        SubsetEq => every(&of[0], |x| implies(has(&of[0], x), has(&of[1], x))),
        Subset => Term::and([Term::app(SubsetEq, of), !&subset(&of[1], &of[0])]),
        Partition => {
            let (whole, parts) = of.split_first()?;
            let union = Term::chain(Union, parts.to_vec());
            let cover = equal(whole, &union.unwrap_or_else(|| Term::generic(Empty, whole.ty())));
            let apart = |a: &Term, b: &Term| match a.children() {
                [x] if a.is(Enum) => !&has(b, x),
                _ => every(a, |x| !&Term::and([has(a, x), has(b, x)])),
            };
            let pairs = (0..parts.len()).flat_map(|j| (0..j).map(move |i| (&parts[i], &parts[j])));
            Term::and([cover].into_iter().chain(pairs.map(|(a, b)| apart(a, b))))
        }
        Eq | Lt | Le | Gt | Ge | Finite | ops!(connective | integer | any_set | other) => {
            return None;
        }
    })
}

/// Two sets have the same members.
pub(super) fn extensionality(a: &Term, b: &Term) -> Term {
    Term::and([subset(a, b), subset(b, a)])
}

/// `x ∈ set`. `None` if the set is a name, or the value of a function.
#[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
pub(super) fn membership(x: &Term, set: &Term, assumed: bool) -> Option<Term> {
    use Op::*;
    if set.is_type() {
        return Some(Term::truth(true));
    }
    if let Some(binder) = set.binder() {
        let (names, bodies) = set.open();
        let (range, value) = (bodies[0].clone(), bodies.get(1)?);
        return Some(match binder {
            Binder::Comprehension => Term::exists(&names, Term::and([equal(x, value), range])),
            Binder::Union => Term::exists(&names, Term::and([range, has(value, x)])),
            Binder::Inter => Term::forall(&names, implies(range, has(value, x))),
            Binder::Forall | Binder::Exists => return None,
        });
    }
    let (op, of) = set.as_app()?;
    let at_most = |a: &Term, b: &Term| Term::binary(Le, a, b);
    Some(match op {
        Integers | Bools => Term::truth(true),
        Empty => Term::truth(false),
        Naturals => at_most(&Term::int(0), x),
        Naturals1 => at_most(&Term::int(1), x),
        UpTo => Term::and([at_most(&of[0], x), at_most(x, &of[1])]),
        Enum => Term::or(of.iter().map(|member| equal(x, member))),
        Union => Term::or(of.iter().map(|part| has(part, x))),
        Inter => Term::and(of.iter().map(|part| has(part, x))),
        Diff => Term::and([has(&of[0], x), !&has(&of[1], x)]),
        Pow => subset(x, &of[0]),
        Pow1 => Term::and([subset(x, &of[0]), some(x, |y| has(x, y))]),
        UnionAll => some(&of[0], |part| Term::and([has(&of[0], part), has(part, x)])),
        InterAll => every(&of[0], |part| implies(has(&of[0], part), has(part, x))),
        Dom if assumed || of[0].as_free().is_some() => maps(&of[0], x, &apply(&of[0], x)),
        Dom => some(&Term::unary(Ran, &of[0]), |y| maps(&of[0], x, y)),
        Ran => some(&Term::unary(Dom, &of[0]), |y| maps(&of[0], y, x)),
        Image => some(&of[1], |y| Term::and([has(&of[1], y), maps(&of[0], y, x)])),
        ops!(arrow) => in_arrow(x, op.arrow()?, &of[0], &of[1], assumed),
        ops!(relation) => related(op, of, &halves(x))?,
        ops!(predicate | integer | other) => return None,
    })
}

/// `x ↦ y` is in the relation that `op` makes.
#[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
fn related(op: Op, of: &[Term], (x, y): &(Term, Term)) -> Option<Term> {
    use Op::*;
    let through = |p: &Term, q: &Term| {
        some(&Term::unary(Ran, p), |z| Term::and([maps(p, x, z), maps(q, z, y)]))
    };
    Some(match op {
        Id => equal(x, y),
        Prj1 => equal(&halves(x).0, y),
        Prj2 => equal(&halves(x).1, y),
        Succ => equal(&Term::binary(Add, x, &Term::int(1)), y),
        Pred => equal(&Term::binary(Sub, x, &Term::int(1)), y),
        Product => Term::and([has(&of[0], x), has(&of[1], y)]),
        Converse => maps(&of[0], y, x),
        DomRes => Term::and([has(&of[0], x), maps(&of[1], x, y)]),
        DomSub => Term::and([!&has(&of[0], x), maps(&of[1], x, y)]),
        RanRes => Term::and([maps(&of[0], x, y), has(&of[1], y)]),
        RanSub => Term::and([maps(&of[0], x, y), !&has(&of[1], y)]),
        Forward => through(&of[0], &of[1]),
        Backward => through(&of[1], &of[0]),
        Override => {
            let (last, others) = of.split_last()?;
            let before = maps(&Term::chain(Override, others.to_vec())?, x, y);
            Term::or([maps(last, x, y), Term::and([!&has(&Term::unary(Dom, last), x), before])])
        }
        DirectProduct => {
            let (a, b) = halves(y);
            Term::and([maps(&of[0], x, &a), maps(&of[1], x, &b)])
        }
        Parallel => {
            let ((a, b), (c, d)) = (halves(x), halves(y));
            Term::and([maps(&of[0], &a, &c), maps(&of[1], &b, &d)])
        }
        ops!(predicate | integer | arrow | set | other) => return None,
    })
}

fn in_arrow(f: &Term, arrow: Arrow, source: &Term, target: &Term, assumed: bool) -> Term {
    let (dom, ran) = (Term::unary(Op::Dom, f), Term::unary(Op::Ran, f));
    let mut parts = vec![subset(f, &Term::binary(Op::Product, source, target))];
    if arrow.functional {
        parts.push(every(f, |pair| {
            let (x, y) = halves(pair);
            let unique = match assumed {
                true => equal(&y, &apply(f, &x)),
                false => every(&ran, |z| implies(maps(f, &x, z), equal(&y, z))),
            };
            implies(has(f, pair), unique)
        }));
    }
    if arrow.injective {
        parts.push(every(f, |pair| {
            let (x, y) = halves(pair);
            every(&dom, |z| implies(Term::and([has(f, pair), maps(f, z, &y)]), equal(&x, z)))
        }));
    }
    parts.extend(arrow.total.then(|| subset(source, &dom)));
    parts.extend(arrow.surjective.then(|| subset(target, &ran)));
    Term::and(parts)
}

/// The axiom of the total interpretation, for a relation that is a name: `x ↦ y ∈ f ⇒ x ↦ f(x) ∈ f`.
pub(super) fn choice(f: &Term) -> Term {
    every(f, |pair| implies(has(f, pair), maps(f, &halves(pair).0, &apply(f, &halves(pair).0))))
}

/// The two sides of a pair, by projection if it is no maplet.
fn halves(pair: &Term) -> (Term, Term) {
    if let Some((Op::Maplet, [left, right])) = pair.as_app() {
        return (left.clone(), right.clone());
    }
    let (left, right) = pair.ty().sides().expect("it is a pair");
    let side = |op: Op, ty: &Type| {
        apply(&Term::generic(op, &Type::relation(pair.ty().clone(), ty.clone())), pair)
    };
    (side(Op::Prj1, left), side(Op::Prj2, right))
}

/// `∀x·claim(x)`, over the type of the set's members.
fn every(set: &Term, claim: impl FnOnce(&Term) -> Term) -> Term {
    let x = Term::fresh("x", set.ty().member().expect("it is a set").clone());
    Term::forall(std::slice::from_ref(&x), claim(&x))
}

fn some(set: &Term, claim: impl FnOnce(&Term) -> Term) -> Term {
    !&every(set, |x| !&claim(x))
}

fn has(set: &Term, x: &Term) -> Term {
    Term::binary(Op::In, x, set)
}

fn maps(relation: &Term, x: &Term, y: &Term) -> Term {
    has(relation, &Term::binary(Op::Maplet, x, y))
}

fn apply(f: &Term, x: &Term) -> Term {
    Term::binary(Op::Apply, f, x)
}

fn equal(a: &Term, b: &Term) -> Term {
    Term::binary(Op::Eq, a, b)
}

fn subset(a: &Term, b: &Term) -> Term {
    Term::binary(Op::SubsetEq, a, b)
}

fn implies(premise: Term, conclusion: Term) -> Term {
    Term::app(Op::Implies, [premise, conclusion])
}
