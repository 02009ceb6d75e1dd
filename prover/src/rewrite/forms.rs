//! What can be told from the shape of a term alone.

pub(crate) use ebrust_checker::binders::{maplet, operands};
pub(crate) use ebrust_checker::{is_total, occurs};
use ebrust_kernel::{Op, Term, Type};

/// One of the two columns of a relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Dom,
    Ran,
}

impl Side {
    pub(crate) fn of(op: Op) -> Option<Side> {
        match op {
            Op::Dom | Op::DomRes | Op::DomSub => Some(Side::Dom),
            Op::Ran | Op::RanRes | Op::RanSub => Some(Side::Ran),
            _ => None,
        }
    }

    pub(crate) fn other(self) -> Side {
        self.pick(Side::Ran, Side::Dom)
    }

    pub(crate) fn pick<T>(self, left: T, right: T) -> T {
        if self == Side::Dom { left } else { right }
    }

    /// The domain or the range of `relation`.
    pub(crate) fn column(self, relation: &Term) -> Term {
        Term::unary(self.pick(Op::Dom, Op::Ran), relation)
    }
}

pub(crate) fn empty(ty: &Type) -> Term {
    Term::generic(Op::Empty, ty)
}

/// `set = ∅`.
pub(crate) fn emptiness(set: &Term) -> Term {
    Term::binary(Op::Eq, set, &empty(set.ty()))
}

/// The set of type `ty` that has just these members.
pub(crate) fn enumeration(members: impl IntoIterator<Item = Term>, ty: &Type) -> Term {
    let members: Vec<Term> = members.into_iter().collect();
    if members.is_empty() { empty(ty) } else { Term::app(Op::Enum, members) }
}

/// The whole type that `set` is a part of.
pub(crate) fn universe(set: &Term) -> Option<Term> {
    set.ty().member().map(Term::all_of)
}

pub(crate) fn singleton(set: &Term) -> Option<&Term> {
    match operands(set, Op::Enum)? {
        [member] => Some(member),
        _ => None,
    }
}

/// The pairs of an enumeration whose members are all maplets.
pub(crate) fn maplets(relation: &Term) -> Option<Vec<(&Term, &Term)>> {
    operands(relation, Op::Enum)?.iter().map(maplet).collect()
}

/// The negation of a predicate, in normal form if the predicate is.
pub(crate) fn negation(predicate: &Term) -> Term {
    opposite(predicate).unwrap_or_else(|| !predicate)
}

/// The negation of a predicate, if it can be said without a `¬` in front.
pub(crate) fn opposite(predicate: &Term) -> Option<Term> {
    use Op::*;
    Some(match predicate.as_app()? {
        (Truth, _) => Term::truth(false),
        (Falsity, _) => Term::truth(true),
        (Not, [p]) => p.clone(),
        (Le, [a, b]) => Term::binary(Lt, b, a),
        (Lt, [a, b]) => Term::binary(Le, b, a),
        (Eq, [a, b]) if b.is(True) => Term::binary(Eq, a, &Term::app(False, [])),
        (Eq, [a, b]) if b.is(False) => Term::binary(Eq, a, &Term::app(True, [])),
        _ => return None,
    })
}

/// Whether two terms never have the same value. Different names may.
pub(crate) fn differ(a: &Term, b: &Term) -> bool {
    use Op::*;
    match (a.as_app(), b.as_app()) {
        (Some((True, _)), Some((False, _))) | (Some((False, _)), Some((True, _))) => true,
        (Some((Maplet, [a, b])), Some((Maplet, [c, d]))) => differ(a, c) || differ(b, d),
        (Some((Empty, _)), _) => never_empty(b),
        (_, Some((Empty, _))) => never_empty(a),
        _ => a.as_int().zip(b.as_int()).is_some_and(|(a, b)| a != b),
    }
}

/// Whether the set has a member whatever its identifiers stand for.
pub(crate) fn never_empty(set: &Term) -> bool {
    use Op::*;
    match set.as_app() {
        Some((Enum | Naturals | Naturals1 | Pow | Rel | PartialFun | PartialInj, _)) => true,
        Some((Union | Override, parts)) => parts.iter().any(never_empty),
        Some((Product | Pow1 | Dom | Ran | Converse, parts)) => parts.iter().all(never_empty),
        Some((TotalFun | TotalRel, [_, target])) => never_empty(target),
        Some((UpTo, [low, high])) => low.as_int().zip(high.as_int()).is_some_and(|(a, b)| a <= b),
        _ => set.is_type() || set.is_builtin_function(),
    }
}

/// Whether `member` is in `set`, if both are spelt out enough to tell.
pub(crate) fn decide_membership(member: &Term, set: &Term) -> Option<bool> {
    let members = operands(set, Op::Enum)?;
    if members.contains(member) {
        return Some(true);
    }
    members.iter().all(|other| differ(member, other)).then_some(false)
}

/// `relation ∈ A ⇸ B`, for the whole types `A` and `B`.
pub(crate) fn is_function(relation: &Term) -> Term {
    let (source, target) = relation.ty().source_and_target().expect("a relation");
    let functions = Term::binary(Op::PartialFun, &Term::all_of(source), &Term::all_of(target));
    Term::binary(Op::In, relation, &functions)
}
