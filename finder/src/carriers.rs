//! What the predicates say outright about the sizes of carrier sets and their named elements.

use ebrust_kernel::{Name, Op, Term, Type};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Debug, Default)]
pub(super) struct Carrier {
    /// Identifiers that differ from each other, and so may as well be the first elements.
    pub named: Vec<Name>,
    /// The size, if the predicates fix it.
    pub size: Option<usize>,
    /// A guess at the least size that will do.
    pub likely: usize,
    /// The size to give it if the predicates allow.
    pub preferred: Option<usize>,
    /// The identifiers that enumerate it, wholly or in part.
    pub constants: Vec<Name>,
}

/// The conjuncts that bear on sizes.
#[derive(Default)]
pub(super) struct Facts<'a> {
    /// Each set with disjoint parts that make it up.
    partitions: Vec<(&'a Term, &'a [Term])>,
    different: FxHashSet<(&'a Name, &'a Name)>,
    /// The identifiers in `different`, in order of appearance.
    compared: Vec<&'a Term>,
    /// Each integer expression with one that it is at least, by how much, and whether exactly.
    at_least: Vec<(&'a Term, &'a Term, usize, bool)>,
    /// The sets on the two sides of an injection, the smaller first.
    embeddings: Vec<(&'a Term, &'a Term)>,
}

/// How many definitions deep a size is looked for.
const DEPTH: usize = 4;

impl<'a> Facts<'a> {
    pub fn new(conjuncts: impl Iterator<Item = &'a Term>) -> Facts<'a> {
        let mut facts = Facts::default();
        conjuncts.filter_map(Term::as_app).for_each(|(op, operands)| facts.note(op, operands));
        facts
    }

    fn note(&mut self, op: Op, operands: &'a [Term]) {
        match (op, operands) {
            (Op::Partition, [whole, parts @ ..]) => self.partitions.push((whole, parts)),
            (Op::Eq, [a, b]) if *a.ty() == Type::Int => {
                self.at_least.extend([(a, b, 0, true), (b, a, 0, true)]);
            }
            (Op::Eq, [a, _]) if is_named_set(a) => self.partitions.push((a, &operands[1..])),
            (Op::Eq, [_, b]) if is_named_set(b) => self.partitions.push((b, &operands[..1])),
            (Op::Ge | Op::Gt, [a, b]) => {
                self.at_least.push((a, b, usize::from(op == Op::Gt), false))
            }
            (Op::Le | Op::Lt, [b, a]) => {
                self.at_least.push((a, b, usize::from(op == Op::Lt), false))
            }
            (Op::Neq, [a, b]) => {
                if let Some((x, y)) = a.as_free().zip(b.as_free()).filter(|(x, y)| x != y) {
                    self.different.extend([(x, y), (y, x)]);
                    self.compared.extend([a, b]);
                }
            }
            (Op::In, [_, arrow]) => match arrow.as_app() {
                Some((Op::TotalInj, [a, b])) => self.embeddings.push((a, b)),
                Some((Op::TotalSurj | Op::PartialSurj, [a, b])) => self.embeddings.push((b, a)),
                Some((Op::Bijection, [a, b])) => self.embeddings.extend([(a, b), (b, a)]),
                _ => {}
            },
            _ => {}
        }
    }

    pub fn carrier(&self, name: &Name) -> Carrier {
        let element = Type::Given(name.clone());
        let whole = Term::all_of(&element);
        let (mut named, complete) = self.named(&whole, DEPTH);
        let constants = self.constants(&whole, DEPTH);
        if complete && !named.is_empty() {
            let size = named.len();
            return Carrier { size: Some(size), likely: size, named, preferred: None, constants };
        }
        let subsets = self.partitions.iter().filter(|(set, _)| set.ty() == whole.ty());
        let compared = self.compared.iter().copied().filter(|term| *term.ty() == element);
        let groups =
            subsets.map(|(set, _)| self.named(set, DEPTH).0).chain([self.clique(compared)]);
        for group in groups {
            if group.len() > named.len() {
                named = group;
            }
        }
        let stated = self.number(&Term::unary(Op::Card, &whole), true, DEPTH);
        let size = stated.filter(|&size| size >= named.len().max(1));
        let likely = self.likely(&whole).max(named.len());
        Carrier { size, likely, named, preferred: None, constants }
    }

    fn constants(&self, set: &Term, depth: usize) -> Vec<Name> {
        if let Some((Op::Enum, members)) = set.as_app() {
            return members.iter().filter_map(Term::as_free).cloned().collect();
        }
        let mut divisions = self.partitions.iter().filter(|(whole, _)| depth > 0 && *whole == set);
        let found = divisions.find_map(|(_, parts)| {
            let names: Vec<Name> =
                parts.iter().flat_map(|p| self.constants(p, depth - 1)).collect();
            (!names.is_empty()).then_some(names)
        });
        found.unwrap_or_default()
    }

    /// Members of a set that are known to differ, and whether they are all of it.
    fn named(&self, set: &Term, depth: usize) -> (Vec<Name>, bool) {
        if let Some((Op::Enum, members)) = set.as_app() {
            let named = self.clique(members.iter());
            let complete = named.len() == members.len();
            return (named, complete);
        }
        let divisions = self.partitions.iter().filter(|(whole, _)| depth > 0 && *whole == set);
        let found = divisions.map(|(_, parts)| {
            let (mut named, mut complete, mut seen) = (Vec::new(), true, FxHashSet::default());
            for (more, all) in parts.iter().map(|part| self.named(part, depth - 1)) {
                named.extend(more.into_iter().filter(|name| seen.insert(name.clone())));
                complete &= all;
            }
            (named, complete)
        });
        found.max_by_key(|(named, complete)| (*complete, named.len())).unwrap_or_default()
    }

    fn clique<'t>(&self, terms: impl Iterator<Item = &'t Term>) -> Vec<Name> {
        let mut clique: Vec<Name> = Vec::new();
        for name in terms.filter_map(Term::as_free) {
            if clique.iter().all(|other| self.different.contains(&(name, other))) {
                clique.push(name.clone());
            }
        }
        clique
    }

    /// A number that an expression is equal to or, unless `exact`, at least.
    fn number(&self, term: &Term, exact: bool, depth: usize) -> Option<usize> {
        if let Some(value) = term.as_int() {
            return usize::try_from(value).ok();
        }
        let facts = self.at_least.iter().filter(|fact| depth > 0 && fact.0 == term);
        (facts.filter(|fact| fact.3 || !exact))
            .filter_map(|(_, other, gap, _)| {
                self.number(other, exact, depth - 1)?.checked_add(*gap)
            })
            .max()
    }

    fn likely(&self, whole: &Term) -> usize {
        let mut counted = FxHashMap::default();
        for (term, ..) in &self.at_least {
            if let Some((Op::Card, [set])) = term.as_app()
                && set.ty() == whole.ty()
            {
                counted.insert(set, self.size(set, DEPTH));
            }
        }
        let sizes = self.partitions.iter().map(|(set, _)| *set).filter(|s| s.ty() == whole.ty());
        let sizes = sizes.chain([whole]).map(|set| self.size(set, DEPTH));
        sizes.chain(counted.into_values()).max().unwrap_or(0)
    }

    /// A guess at the least size of a set.
    fn size(&self, set: &Term, depth: usize) -> usize {
        let own = match set.as_app() {
            Some((Op::Enum, members)) => members.len(),
            Some((Op::UpTo, [low, high])) => {
                let [low, high] = [low, high].map(|end| self.number(end, false, DEPTH));
                high.unwrap_or(0).saturating_add(1).saturating_sub(low.unwrap_or(1))
            }
            _ => self.number(&Term::unary(Op::Card, set), false, DEPTH).unwrap_or(0),
        };
        if depth == 0 {
            return own;
        }
        let total = |parts: &[Term]| {
            parts.iter().fold(0, |sum: usize, part| sum.saturating_add(self.size(part, depth - 1)))
        };
        let divided = self.partitions.iter().filter(|p| p.0 == set).map(|p| total(p.1));
        let embedded = self.embeddings.iter().filter(|e| e.1 == set);
        divided.chain(embedded.map(|e| self.size(e.0, depth - 1))).fold(own, usize::max)
    }
}

fn is_named_set(term: &Term) -> bool {
    term.as_free().is_some() && term.ty().member().is_some()
}
