//! `finite`, `card`, `min` and `max`, which first-order logic cannot define.

use ebrust_kernel::{Binder, Op, Term, Type};

use super::symbols::Key;
use super::theory::Pending;
use super::value::Set;
use super::{Encoder, Role};
use crate::smt::{Builtin, Id, Sort};

/// An enumeration up to this long is counted by comparing its members.
const SHORT_LIST: usize = 40;

impl Encoder {
    pub(super) fn finite(&mut self, set: &Set) -> Id {
        if let Set::Conditional(condition, cases) = set {
            return self.by_cases(*condition, cases, Self::finite);
        }
        let mut each = Vec::new();
        if self.carriers_if_finite(set.member_type(), &mut each) && each.is_empty() {
            return self.logic.bool(true);
        }
        let handle = self.reify_to_count(set);
        if !self.inert {
            self.request_about(handle, Pending::Finiteness);
        }
        self.test(Key::Finite { set: set.ty().clone(), inert: self.inert }, &[handle])
    }

    /// Whether a type is finite if the carrier sets added to `carriers` are.
    pub(super) fn carriers_if_finite(&self, ty: &Type, carriers: &mut Vec<Term>) -> bool {
        match ty {
            Type::Int | Type::Pred => return false,
            Type::Set(member) => return self.carriers_if_finite(member, carriers),
            Type::Pair(a, b) => {
                return self.carriers_if_finite(a, carriers)
                    && self.carriers_if_finite(b, carriers);
            }
            Type::Given(_) if !self.enumerated.contains(ty) => carriers.push(Term::all_of(ty)),
            Type::Given(_) | Type::Bool => {}
        }
        true
    }

    pub(super) fn card(&mut self, set: &Set) -> Id {
        if let Set::Conditional(condition, cases) = set {
            return self.by_cases(*condition, cases, Self::card);
        }
        let handle = self.reify_to_count(set);
        let inert = self.inert || self.muted;
        let closed_form = |(op, _)| {
            matches!(op, Op::Empty | Op::Bools | Op::Enum | Op::UpTo | Op::Product | Op::Pow)
        };
        if (!inert && self.style.counting) || set.as_app().is_some_and(closed_form) {
            self.request_about(handle, Pending::Cardinality);
        }
        self.note_counted(handle, set);
        self.call(Key::Card { set: set.ty().clone(), inert }, &[handle], Sort::Int)
    }

    /// How many different values a short list holds.
    pub(super) fn count_distinct(&mut self, members: &[Term]) -> Option<Id> {
        if members.len() > SHORT_LIST {
            return None;
        }
        let values: Vec<_> = members.iter().map(|member| self.val(member)).collect();
        let (zero, one) = (self.logic.int(0), self.logic.int(1));
        let mut counts = Vec::new();
        for (at, value) in values.iter().enumerate() {
            let earlier: Vec<Id> =
                values[..at].iter().map(|other| self.equal(value, other, Role::Either)).collect();
            let repeated = self.logic.or(earlier);
            counts.push(self.logic.ite(repeated, zero, one));
        }
        Some(self.logic.apply(Builtin::Add, &counts))
    }

    pub(super) fn extremum(&mut self, op: Op, set: &Set) -> Id {
        let Some((Op::Enum, [first, others @ ..])) = set.as_app() else {
            let handle = self.reify_to_count(set);
            return self.call(
                if op == Op::Min { Key::Min } else { Key::Max },
                &[handle],
                Sort::Int,
            );
        };
        let mut best = self.scalar(first);
        for other in others {
            let other = self.scalar(other);
            let (low, high) = if op == Op::Min { (best, other) } else { (other, best) };
            let keep = self.logic.le(low, high);
            best = self.logic.ite(keep, best, other);
        }
        best
    }

    /// Where a bound for a set is sought, it is enough that the set is finite or that 0 is one.
    pub(super) fn with_bounds(&mut self, term: &Term, exists: Id, role: Role) -> Id {
        let Some(set) = bounded_set(term).filter(|_| role == Role::Sought) else { return exists };
        let set = self.set(&set);
        let at_zero = self.predicate(&term.instantiate(&[Term::int(0)])[0], role);
        let finite = self.finite(&set);
        self.logic.or([exists, at_zero, finite])
    }

    /// The conjunction of lemmas that follow from an assumed atom, if counting matters.
    pub(super) fn consequences(
        &mut self,
        role: Role,
        lemmas: impl FnOnce(&mut Self) -> Vec<Term>,
    ) -> Id {
        if !self.counting || self.inert || role != Role::Assumed {
            return self.logic.bool(true);
        }
        let counted = |lemma: &Term| lemma.any(&mut |term| term.is(Op::Card));
        let mut parts = Vec::new();
        for lemma in lemmas(self) {
            // These cardinalities are many, and few of them are worth comparing with others.
            self.inert = counted(&lemma);
            if self.cardinals || !self.inert {
                parts.push(self.predicate(&lemma, Role::Either));
            }
        }
        self.inert = false;
        self.logic.and(parts)
    }
}

/// `S`, if the term is `∃b·∀x·x ∈ S ⇒ b ≤ x` or the like for an upper bound.
pub(crate) fn bounded_set(term: &Term) -> Option<Term> {
    let inner = term.children().first().filter(|_| term.binder() == Some(Binder::Exists))?;
    if term.binds() != 1 || inner.binder() != Some(Binder::Forall) {
        return None;
    }
    let (bound, bodies) = term.open();
    let (names, bodies) = bodies[0].open();
    let (Op::Implies, [range, comparison]) = bodies[0].as_app()? else { return None };
    let (Op::Le | Op::Ge | Op::Lt | Op::Gt, [a, b]) = comparison.as_app()? else { return None };
    let member = if *a == bound[0] { b } else { (*b == bound[0]).then_some(a)? };
    let bound = bound[0].as_free()?;
    if range.mentions(bound) || member.mentions(bound) {
        return None;
    }
    match (range.as_app(), &names[..]) {
        (Some((Op::In, [x, set])), [name])
            if x == name && member == name && !set.mentions(name.as_free()?) =>
        {
            Some(set.clone())
        }
        _ => Some(Term::bind(Binder::Comprehension, &names, &[range.clone(), member.clone()])),
    }
}
