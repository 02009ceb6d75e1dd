//! Counting the sets that the goal counts, without general axioms.
//!
//! The lemmas on any set and on any two sets are instantiated here, with the set expressions
//! unfolded in place. So no handle needs a definition, and no instance leads to another.

use ebrust_kernel::{Name, Op, Term};

use super::reify::holds_set;
use super::value::{Set, Val};
use super::{Encoder, Role, lemmas};
use crate::smt::Id;

/// How many sets one that the goal counts is compared with.
const PARTNERS: usize = 4;
const AT_MOST: usize = 60;

/// A set whose cardinality occurs outside the reach of any quantifier.
pub(super) struct Counted {
    handle: Id,
    set: Term,
    in_goal: bool,
}

impl Encoder {
    pub(super) fn note_counted(&mut self, handle: Id, set: &Set) {
        if self.style.counting || self.inert || !self.logic.is_ground(handle) {
            return;
        }
        let (set, in_goal) = (self.name(set), !self.muted);
        // Where a binder is ill defined, it may unfold to another set than its handle stands for.
        if self.has_doubtful_binder(&set) {
            return;
        }
        match self.counted.iter_mut().find(|counted| counted.handle == handle) {
            Some(counted) => counted.in_goal |= in_goal,
            None => self.counted.push(Counted { handle, set, in_goal }),
        }
    }

    /// A template differs from its binder in two ways: a literal exponent becomes a parameter, and
    /// nothing is known of a set that an outer binder binds.
    fn has_doubtful_binder(&self, set: &Term) -> bool {
        let bound = |name: &Name| self.bindings.contains_key(name);
        set.any(&mut |term| match term.as_free() {
            Some(name) => match (self.definitions.get(name), self.bindings.get(name)) {
                (Some(term), _) | (_, Some(Val::Set(Set::Expression(term)))) => {
                    self.has_doubtful_binder(term)
                }
                (_, Some(Val::Set(Set::Conditional(..)) | Val::Pair(_))) => holds_set(term.ty()),
                _ => false,
            },
            None => {
                term.binder().is_some()
                    && (term.any(&mut |inner| inner.is(Op::Power))
                        || term.free_names().iter().any(|d| holds_set(&d.ty) && bound(&d.name)))
            }
        })
    }

    pub(super) fn state_sizes(&mut self) {
        let mut counted = std::mem::take(&mut self.counted);
        if self.style.regions {
            return self.state_inert(counted.iter().map(|own| lemmas::on_two_members(&own.set)));
        }
        counted.sort_by_key(|counted| !counted.in_goal);
        counted.truncate(AT_MOST);
        let mut sets: Vec<Term> = counted.iter().map(|counted| counted.set.clone()).collect();
        let mut lemmas = Vec::new();
        for (at, own) in counted.iter().enumerate().filter(|(_, counted)| counted.in_goal) {
            let base = without_updates(&own.set);
            let later = counted[at + 1..].iter().map(|other| &other.set);
            let mut partners: Vec<&Term> = later.filter(|set| set.ty() == own.set.ty()).collect();
            partners.sort_by_key(|set| without_updates(set) != base);
            partners.truncate(PARTNERS);
            if base != own.set && !partners.contains(&&base) {
                partners.push(&base);
                sets.push(base.clone());
            }
            for other in partners {
                lemmas.push(lemmas::on_two_cards(own.set.ty()).at(&[&own.set, other]));
                sets.extend(
                    [(&own.set, other), (other, &own.set)]
                        .map(|(a, b)| Term::binary(Op::Diff, a, b)),
                );
            }
        }
        lemmas.extend(sets.iter().map(|set| lemmas::on_card(set.ty()).at(&[set])));
        self.state_inert(lemmas.into_iter());
    }

    fn state_inert(&mut self, lemmas: impl Iterator<Item = Term>) {
        self.inert = true;
        for lemma in lemmas {
            self.assert(|this| this.predicate(&lemma, Role::Either));
        }
        self.inert = false;
    }
}

/// The set as it probably was before an event added or removed a few members.
fn without_updates(set: &Term) -> Term {
    let is_small = |term: &Term| term.any(&mut |inner| inner.is(Op::Enum)) && term.size() < 12;
    match set.as_app() {
        Some((Op::Union | Op::Override | Op::Diff | Op::RanSub, [old, changes @ ..]))
            if changes.iter().all(is_small) =>
        {
            without_updates(old)
        }
        Some((Op::DomSub, [change, old])) if is_small(change) => without_updates(old),
        Some((Op::Enum | Op::Apply | Op::BoolOf, _)) | None => set.clone(),
        Some(_) => set.map_children(without_updates),
    }
}
