//! Compares our obligations for one component with Rodin's.

use std::collections::{HashMap, HashSet};
use std::fmt;

use ebrust_kernel::{Op, Term};
use ebrust_pog::Obligation;

use crate::bpo::Stored;
use crate::normal::{implies, normal};

/// How the two sides differ on one name.
pub struct Pair<'a> {
    pub name: String,
    pub ours: Option<&'a Obligation>,
    pub differences: Vec<Difference>,
    /// The goals are not the same term, but each implies the other.
    pub pruned_otherwise: bool,
}

pub enum Difference {
    Missing,
    Extra,
    Goal { ours: Term, rodin: Term },
    ExtraHypothesis(Term),
    MissingHypothesis(Term),
}

pub fn compare<'a>(ours: &[&'a Obligation], rodin: &[Stored]) -> Vec<Pair<'a>> {
    let mut unmatched: HashMap<String, &Stored> =
        rodin.iter().map(|stored| (key(&stored.name), stored)).collect();
    let mut normals = HashMap::new();
    let mut pairs: Vec<Pair<'a>> = (ours.iter())
        .map(|&ours| match unmatched.remove(&key(&ours.name)) {
            Some(stored) => both(ours, stored, &mut normals),
            None => lone(&ours.name, Some(ours), Difference::Extra),
        })
        .collect();
    let missing = rodin.iter().filter(|stored| unmatched.contains_key(&key(&stored.name)));
    pairs.extend(missing.map(|stored| lone(&stored.name, None, Difference::Missing)));
    pairs
}

/// Rodin keeps stray white space in labels.
fn key(name: &str) -> String {
    name.split_whitespace().collect()
}

fn lone<'a>(name: &str, ours: Option<&'a Obligation>, difference: Difference) -> Pair<'a> {
    Pair { name: key(name), ours, differences: vec![difference], pruned_otherwise: false }
}

fn both<'a>(ours: &'a Obligation, rodin: &Stored, normals: &mut HashMap<Term, Term>) -> Pair<'a> {
    let mut cached =
        |term: &Term| normals.entry(term.clone()).or_insert_with(|| normal(term)).clone();
    let hypotheses: Vec<Term> = ours.sequent.assumptions().map(&mut cached).collect();
    let goal = normal(&ours.sequent.goal);
    let mut differences: Vec<Difference> = (absent(&hypotheses, &rodin.hypotheses).into_iter())
        .map(Difference::ExtraHypothesis)
        .chain(
            absent(&rodin.hypotheses, &hypotheses).into_iter().map(Difference::MissingHypothesis),
        )
        .collect();
    let same = goal == rodin.goal;
    let pruned_otherwise = !same && implies(&goal, &rodin.goal) && implies(&rodin.goal, &goal);
    if !same && !pruned_otherwise {
        differences.push(Difference::Goal { ours: goal, rodin: rodin.goal.clone() });
    }
    Pair { name: key(&ours.name), ours: Some(ours), differences, pruned_otherwise }
}

/// Those of `these` that say something and are not among `those`.
fn absent(these: &[Term], those: &[Term]) -> Vec<Term> {
    let those: HashSet<&Term> = those.iter().collect();
    these.iter().filter(|term| !those.contains(term) && !only_types(term)).cloned().collect()
}

fn only_types(predicate: &Term) -> bool {
    match predicate.as_app() {
        Some((Op::In | Op::SubsetEq, [_, set])) => set.is_type(),
        _ => predicate.is(Op::Truth),
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Difference::Missing => write!(f, "only Rodin has it"),
            Difference::Extra => write!(f, "only we have it"),
            Difference::Goal { ours, rodin } => write!(f, "we show {ours}\n    Rodin   {rodin}"),
            Difference::ExtraHypothesis(term) => write!(f, "only we assume {term}"),
            Difference::MissingHypothesis(term) => write!(f, "only Rodin assumes {term}"),
        }
    }
}
