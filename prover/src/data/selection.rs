//! The hypotheses that an evaluation of the goal needs, and its proof for the checker.

use std::collections::BTreeSet;

use ebrust_checker::proof::{Proof, Step};
use ebrust_kernel::eval::Stuck;
use ebrust_kernel::eval::data::{self, Conjunct, Definition, Meaning, Premises};
use ebrust_kernel::{Deadline, Decl, Hypothesis, Name, Op, Sequent, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{LARGE, has_table};

pub(super) struct Selection<'a> {
    sequent: &'a Sequent,
    conjuncts: Vec<&'a Conjunct>,
    facts: &'a [Hypothesis],
    /// Whether all names in it have values.
    pub is_closed: bool,
    /// Whether the goal is about a table.
    pub has_table: bool,
    /// Whether the goal has a set that is not fixed, and so too many cases to try them all.
    pub has_set: bool,
}

impl<'a> Selection<'a> {
    pub fn new(sequent: &'a Sequent, premises: &'a Premises) -> Selection<'a> {
        let (all, goal) = (&premises.conjuncts, data::names(&sequent.goal));
        let definitions = premises.definitions.iter();
        let defined: FxHashMap<&Name, &Definition> =
            definitions.flat_map(|own| own.names().map(move |name| (name, own))).collect();
        let is_open = |decl: &&Decl| !defined.contains_key(&decl.name);
        let mut open: FxHashSet<&Decl> = goal.iter().filter(is_open).collect();
        let has_set = open.iter().any(|decl| is_set(decl));
        let mut chosen = constraints(sequent, all, &mut open, &is_open);

        let mut needed: Vec<&Decl> =
            chosen.iter().flat_map(|&at| &all[at].names).chain(&goal).collect();
        let (mut seen, mut is_table) = (FxHashSet::default(), has_table(&sequent.goal));
        while let Some(decl) = needed.pop() {
            let Some(own) = defined.get(&decl.name).filter(|own| seen.insert(&own.subject.name))
            else {
                continue;
            };
            is_table |= matches!(&own.meaning, Meaning::Equal(value) if has_table(value));
            needed.extend(own.sources.iter().flat_map(|&at| &all[at].names));
            chosen.extend(&own.sources);
        }
        let conjuncts = chosen.into_iter().map(|at| &all[at]).collect();
        Selection {
            sequent,
            conjuncts,
            facts: &premises.facts,
            is_closed: open.is_empty(),
            has_table: is_table,
            has_set,
        }
    }

    pub fn size(&self) -> usize {
        self.conjuncts.iter().map(|own| own.term.size()).sum::<usize>() + self.sequent.goal.size()
    }

    pub fn premises(&self) -> Premises {
        let premises = Premises::new(self.conjuncts.iter().map(|own| &own.term));
        Premises { facts: self.facts.to_vec(), ..premises }
    }

    /// The hypotheses that the conjuncts are from, and those that are cited by their origins.
    pub fn used(&self) -> Vec<usize> {
        let own: BTreeSet<usize> = self.conjuncts.iter().map(|own| own.premise).collect();
        let (tables, all) = (self.tables(), self.sequent.hypotheses.iter().enumerate());
        all.filter(|(at, h)| own.contains(at) || tables.contains(&h.origin)).map(|h| h.0).collect()
    }

    /// The origins of the facts and of the large hypotheses. A hint's own have no component in theirs.
    fn tables(&self) -> Vec<Name> {
        let all = self.sequent.hypotheses.iter();
        let hypotheses = self.conjuncts.iter().map(|own| all.as_slice()[own.premise]);
        let is_cited = |own: &&Hypothesis| own.predicate.size() > LARGE && own.origin.contains('/');
        let origins: BTreeSet<Name> =
            hypotheses.filter(is_cited).chain(self.facts).map(|h| h.origin.clone()).collect();
        origins.into_iter().collect()
    }

    /// Evaluates just what the checker will. `None` if the goal does not follow.
    pub fn prove(&self, steps: u64, deadline: &Deadline) -> Result<Option<Proof>, Stuck> {
        let (tables, all) = (self.tables(), self.sequent.hypotheses.iter());
        let cited = tables.iter().flat_map(|origin| all.clone().filter(|h| h.origin == *origin));
        let small = self.conjuncts.iter().map(|own| (all.as_slice()[own.premise], &own.term));
        let (mut stated, premises): (Vec<Step>, Vec<Term>) = small
            .filter(|(whole, _)| !tables.contains(&whole.origin))
            .map(|(whole, own)| (Step::Hypothesis(whole.predicate.clone()), own.clone()))
            .unzip();
        let cited: Vec<&Hypothesis> = cited.collect();
        let claim = self.sequent.goal.clone();
        Ok(data::follows(&cited, &premises, &claim, steps, deadline)?.then(|| {
            stated.dedup();
            stated.push(Step::Evaluate { tables, premises, claim, steps });
            Proof { equations: Vec::new(), steps: stated }
        }))
    }
}

/// The conjuncts that bear on the `open` names, to which it adds others that are no sets.
///
/// Of the conjuncts about data alone, a goal `⊥` needs all, and any other goal the guards.
fn constraints<'a>(
    sequent: &Sequent,
    all: &'a [Conjunct],
    open: &mut FxHashSet<&'a Decl>,
    is_open: &impl Fn(&&Decl) -> bool,
) -> BTreeSet<usize> {
    let (hypotheses, mut chosen) = (sequent.hypotheses.iter(), BTreeSet::new());
    let is_guard =
        |own: &Conjunct| hypotheses.as_slice()[own.premise].origin.matches('/').count() > 1;
    loop {
        let before = open.len();
        for (at, conjunct) in all.iter().enumerate().filter(|(_, own)| !own.is_spent) {
            let names: Vec<&Decl> = conjunct.names.iter().filter(is_open).collect();
            let bears = match names.is_empty() {
                true => sequent.goal.is(Op::Falsity) || is_guard(conjunct),
                false => names.iter().any(|decl| open.contains(decl)),
            };
            if bears && names.iter().all(|decl| open.contains(decl) || !is_set(decl)) {
                open.extend(names);
                chosen.insert(at);
            }
        }
        if open.len() == before {
            return chosen;
        }
    }
}

fn is_set(decl: &Decl) -> bool {
    decl.ty.member().is_some()
}
