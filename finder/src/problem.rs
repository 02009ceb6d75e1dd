//! Predicates, taken apart for the search.

use std::ops::RangeInclusive;

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Kind, Name, Op, Term, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::carriers::{Carrier, Facts};
use super::hints::Hints;
use super::normal::{Witness, skolemise};

pub(super) struct Problem<'a> {
    pub predicates: &'a [Term],
    pub given: &'a Env,
    /// Together they imply the predicates.
    pub conditions: Vec<Condition>,
    /// Each variable of an `∃` that has become an unknown, with the predicate that it is from.
    pub witnesses: Vec<(usize, Term)>,
    /// Every identifier, in order of appearance, with each carrier set before its first use.
    pub decls: Vec<Decl>,
    pub hints: Hints,
    pub carriers: FxHashMap<Name, Carrier>,
    /// The carrier sets whose elements a given value may tell apart.
    fixed: FxHashSet<Name>,
}

pub(super) struct Condition {
    pub term: Term,
    /// The predicate that it is from.
    pub origin: usize,
    /// Its identifiers and the carrier sets in its types, as places in `decls`.
    pub reads: Vec<usize>,
}

/// Numbers identifiers as they appear.
#[derive(Default)]
struct Register {
    decls: Vec<Decl>,
    places: FxHashMap<Name, usize>,
}

impl<'a> Problem<'a> {
    pub fn new(unknowns: &[Decl], predicates: &'a [Term], given: &'a Env) -> Problem<'a> {
        let (mut register, mut hints) = (Register::default(), Hints::default());
        unknowns.iter().for_each(|decl| register.add(&decl.name, &decl.ty, &mut Vec::new()));
        let (mut conditions, mut witnesses) = (Vec::new(), Vec::new());
        for (origin, predicate) in predicates.iter().enumerate() {
            let mut found = Vec::new();
            for term in skolemise(predicate, &mut found).conjuncts() {
                hints.note(&term, |_| true);
                conditions.push(Condition { reads: register.reads(&term), term, origin });
            }
            for Witness { variable, conditions } in found {
                conditions
                    .iter()
                    .for_each(|c| hints.note(c, |own| variable.as_free() == Some(own)));
                register.reads(&variable);
                witnesses.push((origin, variable));
            }
        }
        hints.settle();
        let (decls, mut fixed) = (register.decls, FxHashSet::default());
        for decl in decls.iter().filter(|d| !d.is_carrier() && given.get(&d.name).is_some()) {
            decl.ty.each_given(&mut |carrier| fixed.extend([carrier.clone()]));
        }
        let facts = Facts::new(conditions.iter().map(|condition| &condition.term));
        let carriers =
            decls.iter().filter(|decl| decl.is_carrier()).map(|Decl { name, .. }| {
                let mut carrier = facts.carrier(name);
                carrier.size =
                    given.get(name).map(|set| size_of(name, set, given)).or(carrier.size);
                if fixed.contains(name)
                    || carrier.size.is_some_and(|size| size < carrier.named.len())
                {
                    carrier.named.clear();
                }
                (name.clone(), carrier)
            });
        let carriers = carriers.collect();
        Problem { predicates, given, conditions, witnesses, decls, hints, carriers, fixed }
    }

    /// The element that an identifier is pinned to.
    pub fn place(&self, decl: &Decl) -> Option<usize> {
        let Type::Given(carrier) = &decl.ty else { return None };
        self.carriers[carrier].named.iter().position(|name| *name == decl.name)
    }

    pub fn is_symmetric(&self, carrier: &Name) -> bool {
        !self.fixed.contains(carrier)
    }

    /// Whether some condition could need a set to be infinite.
    pub fn doubts_finiteness(&self) -> bool {
        let mut terms = self.conditions.iter().map(|condition| &condition.term);
        terms.any(|term| !term.is(Op::Finite) && term.any(&mut |part| part.is(Op::Finite)))
    }

    /// The types of the members of those sets whose size the predicates speak of.
    pub fn counted_types(&self) -> Vec<Type> {
        let mut types = Vec::new();
        for condition in &self.conditions {
            condition.term.walk(&mut |term| match term.as_app() {
                Some((Op::Card, [set])) => types.extend(set.ty().member().cloned()),
                Some((Op::TotalInj | Op::Bijection, [from, to])) if from.is(Op::UpTo) => {
                    types.extend(to.ty().member().cloned());
                }
                _ => {}
            });
        }
        types.sort();
        types.dedup();
        types
    }

    /// Sizes just beyond the numerals of the predicates, at which a counted set may overflow.
    pub fn capacities(&self) -> Vec<usize> {
        let mut numerals = Vec::new();
        for condition in &self.conditions {
            condition.term.walk(&mut |term| {
                numerals.extend(term.as_int().and_then(|n| usize::try_from(n).ok()));
            });
        }
        if self.counted_types().is_empty() {
            return Vec::new();
        }
        let largest =
            |range| numerals.iter().filter(|n| RangeInclusive::contains(&range, *n)).max();
        [4..=32, 33..=128, 129..=1024].into_iter().filter_map(largest).map(|n| n + 2).collect()
    }

    /// How many conditions lie between each identifier and those of one predicate.
    pub fn distances(&self, origin: usize) -> Vec<usize> {
        let mut distances = vec![usize::MAX; self.decls.len()];
        let mut next: Vec<&Condition> =
            self.conditions.iter().filter(|c| c.origin == origin).collect();
        for distance in 0.. {
            let mut reached = false;
            for &place in next.iter().flat_map(|condition| &condition.reads) {
                reached |= distances[place] > distance;
                distances[place] = distances[place].min(distance);
            }
            if !reached {
                break;
            }
            // Nearly everything mentions a carrier set, so sharing one makes no neighbours.
            let link =
                |&place: &usize| distances[place] == distance && !self.decls[place].is_carrier();
            next = self.conditions.iter().filter(|c| c.reads.iter().any(link)).collect();
        }
        distances
    }
}

/// The size of a given carrier set. A few elements stand for an infinite one.
fn size_of(name: &Name, set: &Value, given: &Env) -> usize {
    const FEW: usize = 16;
    let card = || eval::type_size(&Type::Given(name.clone()), given);
    set.members().map(<[Value]>::len).or_else(card).unwrap_or(FEW).max(1)
}

impl Register {
    fn reads(&mut self, term: &Term) -> Vec<usize> {
        let mut places = Vec::new();
        term.walk(&mut |part| match part.kind() {
            Kind::Free(name) => self.add(name, part.ty(), &mut places),
            Kind::Bind(_, decls, _) => {
                decls.iter().for_each(|decl| self.add_carriers(&decl.ty, &mut places));
            }
            _ if part.children().is_empty() => self.add_carriers(part.ty(), &mut places),
            _ => {}
        });
        places.sort_unstable();
        places.dedup();
        places
    }

    fn add(&mut self, name: &Name, ty: &Type, places: &mut Vec<usize>) {
        self.add_carriers(ty, places);
        places.push(self.place(name, || Decl::new(name.clone(), ty.clone())));
    }

    fn add_carriers(&mut self, ty: &Type, places: &mut Vec<usize>) {
        ty.each_given(&mut |name| places.push(self.place(name, || Decl::carrier(name.clone()))));
    }

    fn place(&mut self, name: &Name, decl: impl FnOnce() -> Decl) -> usize {
        *self.places.entry(name.clone()).or_insert_with(|| {
            self.decls.push(decl());
            self.decls.len() - 1
        })
    }
}
