//! What the predicates say outright about each unknown: its value, or a set that it belongs to.

use ebrust_kernel::{Name, Op, Term};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub(super) enum Hint {
    Equals(Term),
    Within(Term),
}

/// The hints for each unknown, the most telling first.
#[derive(Default)]
pub(super) struct Hints(FxHashMap<Name, Vec<Hint>>);

impl Hint {
    pub fn term(&self) -> &Term {
        let (Hint::Equals(term) | Hint::Within(term)) = self;
        term
    }

    fn rank(&self) -> usize {
        let set = match self {
            Hint::Equals(value) => return usize::from(!value.free_names().is_empty()),
            Hint::Within(set) => set,
        };
        let infinite =
            set.any(&mut |t| t.is(Op::Integers) || t.is(Op::Naturals) || t.is(Op::Naturals1));
        let kind = match set.as_app().and_then(|(op, _)| op.arrow()) {
            _ if set.is_type() => 8,
            Some(arrow) if arrow.functional && arrow.total => 2,
            Some(arrow) if arrow.functional => 4,
            _ => 6,
        };
        kind + usize::from(infinite)
    }
}

impl Hints {
    pub fn of(&self, name: &Name) -> &[Hint] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    /// Learns from a conjunct about those of its identifiers that are `wanted`.
    pub fn note(&mut self, conjunct: &Term, wanted: impl Fn(&Name) -> bool) {
        let mut add = |subject: &Term, hint: Hint| {
            if let Some(name) = subject.as_free().filter(|&name| wanted(name))
                && !hint.term().mentions(name)
            {
                self.0.entry(name.clone()).or_default().push(hint);
            }
        };
        let subsets = |set| Hint::Within(Term::unary(Op::Pow, set));
        match conjunct.as_app() {
            Some((Op::Eq, [a, b])) => {
                add(a, Hint::Equals(b.clone()));
                add(b, Hint::Equals(a.clone()));
            }
            Some((Op::In, [member, set])) => add(member, Hint::Within(set.clone())),
            Some((Op::SubsetEq | Op::Subset, [subset, set])) => add(subset, subsets(set)),
            Some((Op::Partition, [whole, parts @ ..])) => {
                if let Some(union) = Term::chain(Op::Union, parts.iter().cloned()) {
                    add(whole, Hint::Equals(union));
                }
                parts.iter().for_each(|part| add(part, subsets(whole)));
            }
            _ => {}
        }
    }

    /// Orders the hints, and drops each definition that would cost another unknown its shape.
    pub fn settle(&mut self) {
        let shaped = |name: &Name| self.of(name).iter().map(Hint::rank).filter(|&r| r > 1).min();
        let harms = |name: &Name, value: &Term| match value.as_free() {
            // Of two equal identifiers, the one that is better described is searched for.
            Some(other) => shaped(name).unwrap_or(usize::MAX) < shaped(other).unwrap_or(usize::MAX),
            None => value.free_names().iter().any(|other| {
                let mut hints = self.of(&other.name).iter();
                hints.any(|hint| matches!(hint, Hint::Within(set) if set.mentions(name)))
            }),
        };
        let settled = self.0.iter().map(|(name, hints)| {
            let (mut kept, mut demoted): (Vec<Hint>, Vec<Hint>) = (hints.iter().cloned())
                .partition(|hint| !matches!(hint, Hint::Equals(value) if harms(name, value)));
            kept.sort_by_key(Hint::rank);
            // An identifier that equals a plain value is worth more than any shape.
            demoted.retain(|hint| self.is_plain(hint.term()));
            (name.clone(), [demoted, kept].concat())
        });
        self.0 = settled.collect();
    }

    fn is_plain(&self, term: &Term) -> bool {
        let defined =
            |hint: &Hint| matches!(hint, Hint::Equals(value) if value.as_free().is_none());
        term.as_free().is_some_and(|name| term.is_type() || self.of(name).iter().any(defined))
    }
}
