//! A normal form for the sets made from intervals and finite sets by `∪`, `∖` and `×`.

use std::collections::BTreeMap;

use super::{Runs, Side, Value};
use crate::IBig;

/// A set in a form that is unique to it, so that `==` is equality of sets.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Region {
    /// The only empty region.
    Empty,
    Runs(Runs),
    /// Booleans or canonical sets, ascending.
    Atoms(Vec<Value>),
    /// A relation as a union of products. No side is empty, the left sides are disjoint, and the
    /// right sides are strictly ascending: each left side is all that has that image.
    Blocks(Vec<(Region, Region)>),
}

impl Region {
    /// The region of a strictly ascending list of canonical values.
    pub fn of(members: &[Value]) -> Region {
        match members.first() {
            None => Region::Empty,
            Some(Value::Int(_) | Value::Element(_)) => Runs::of(members).into(),
            Some(Value::Bool(_) | Value::Set(_)) => Region::Atoms(members.to_vec()),
            Some(Value::Pair(_)) => {
                let mut lefts: BTreeMap<Region, Vec<Value>> = BTreeMap::new();
                for row in members.chunk_by(|a, b| Side::Left.of(a) == Side::Left.of(b)) {
                    let image: Vec<Value> = row.iter().map(|p| Side::Right.of(p).clone()).collect();
                    let left = Side::Left.of(&row[0]).clone();
                    lefts.entry(Region::of(&image)).or_default().push(left);
                }
                let block = |(right, left): (Region, Vec<Value>)| (Region::of(&left), right);
                Region::Blocks(lefts.into_iter().map(block).collect())
            }
        }
    }

    pub fn product(left: Region, right: Region) -> Region {
        if left == Region::Empty || right == Region::Empty {
            return Region::Empty;
        }
        Region::Blocks(vec![(left, right)])
    }

    pub fn blocks(&self) -> &[(Region, Region)] {
        match self {
            Region::Blocks(blocks) => blocks,
            _ => &[],
        }
    }

    /// The number of members, if it is finite.
    pub fn size(&self) -> Option<IBig> {
        match self {
            Region::Empty => Some(IBig::ZERO),
            Region::Runs(runs) => runs.size(),
            Region::Atoms(atoms) => Some(atoms.len().into()),
            Region::Blocks(blocks) => blocks.iter().map(|(a, b)| Some(a.size()? * b.size()?)).sum(),
        }
    }

    /// The size of the representation.
    pub fn weight(&self) -> usize {
        match self {
            Region::Empty => 1,
            Region::Runs(runs) => 1 + runs.edges().len(),
            Region::Atoms(atoms) => atoms.len(),
            Region::Blocks(blocks) => blocks.iter().map(|(a, b)| a.weight() + b.weight()).sum(),
        }
    }

    /// The members, each once. Of an infinite relation, some are never reached.
    pub fn iter(&self) -> Box<dyn Iterator<Item = Value>> {
        match self.clone() {
            Region::Empty => Box::new(std::iter::empty()),
            Region::Runs(runs) => Box::new(runs.iter()),
            Region::Atoms(atoms) => Box::new(atoms.into_iter()),
            Region::Blocks(blocks) => Box::new(blocks.into_iter().flat_map(|(left, right)| {
                let row = move |x: Value| right.iter().map(move |y| Value::pair(x.clone(), y));
                left.iter().flat_map(row)
            })),
        }
    }
}

impl From<Runs> for Region {
    fn from(runs: Runs) -> Region {
        if runs.is_empty() { Region::Empty } else { Region::Runs(runs) }
    }
}
