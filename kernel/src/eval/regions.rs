//! The algebra of [regions](Region), which every set operator but `ℙ` and the arrows stays within.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Evaluator, Result, Stuck};
use crate::Op;
use crate::value::{Region, Repr, Set, Side, Value};

type Keep = fn(bool, bool) -> bool;

const UNION: Keep = |a, b| a || b;
const INTER: Keep = |a, b| a && b;
const DIFF: Keep = |a, b| a && !b;

impl Evaluator<'_> {
    /// The region of a [normal](Set::is_normal) set.
    pub fn region(&mut self, set: &Set) -> Result<Arc<Region>> {
        match set.repr() {
            Repr::Region(region) => Ok(region.clone()),
            Repr::Listed(listed) => {
                self.spend(2 * listed.members().len())?;
                Ok(Arc::new(Region::of(listed.members())))
            }
            _ => Err(Stuck::too_large()),
        }
    }

    pub fn region_contains(&mut self, region: &Region, member: &Value) -> Result<bool> {
        match region {
            Region::Empty => Ok(false),
            Region::Runs(runs) => {
                Ok(runs.contains(&member.position().ok_or_else(Stuck::mistyped)?.0))
            }
            Region::Atoms(atoms) => self.is_among(atoms, member),
            Region::Blocks(blocks) => self.any(blocks, |this, (left, right)| {
                this.all([(left, Side::Left), (right, Side::Right)], |this, (region, side)| {
                    this.region_contains(region, side.of(member))
                })
            }),
        }
    }

    pub fn region_union(&mut self, regions: impl IntoIterator<Item = Region>) -> Result<Region> {
        regions.into_iter().try_fold(Region::Empty, |all, next| self.combine(&all, &next, UNION))
    }

    /// The members of `region` whose `side` is, or is not, inside `by`.
    pub fn region_filter(
        &mut self,
        region: &Region,
        side: Side,
        by: &Region,
        inside: bool,
    ) -> Result<Region> {
        let keep = if inside { INTER } else { DIFF };
        if side == Side::Whole {
            return self.combine(region, by, keep);
        }
        let mut blocks = Vec::new();
        for (left, right) in region.blocks() {
            blocks.push(match side {
                Side::Left => (self.combine(left, by, keep)?, right.clone()),
                _ => (left.clone(), self.combine(right, by, keep)?),
            });
        }
        self.tidy(blocks)
    }

    pub fn region_side(&mut self, relation: &Region, side: Side) -> Result<Region> {
        let pick =
            |(a, b): &(Region, Region)| if side == Side::Left { a.clone() } else { b.clone() };
        self.region_union(relation.blocks().iter().map(pick))
    }

    pub fn region_converse(&mut self, relation: &Region) -> Result<Region> {
        let swap = |(a, b): &(Region, Region)| Region::product(b.clone(), a.clone());
        self.region_union(relation.blocks().iter().map(swap))
    }

    /// `first ; second`, `first ⊗ second` or `first ∥ second`.
    pub fn region_join(&mut self, op: Op, first: &Region, second: &Region) -> Result<Region> {
        let product = |a: &Region, b: &Region| Region::product(a.clone(), b.clone());
        let mut blocks = Vec::new();
        for (a, b) in first.blocks() {
            if op == Op::Forward {
                let reached = self.region_filter(second, Side::Left, b, true)?;
                blocks.push((a.clone(), self.region_side(&reached, Side::Right)?));
                continue;
            }
            for (c, d) in second.blocks() {
                self.spend(a.weight() + b.weight() + c.weight() + d.weight())?;
                let left =
                    if op == Op::Parallel { product(a, c) } else { self.combine(a, c, INTER)? };
                blocks.push((left, product(b, d)));
            }
        }
        self.tidy(blocks)
    }

    /// The values of which `keep` holds, given their membership of `a` and of `b`.
    fn combine(&mut self, a: &Region, b: &Region, keep: Keep) -> Result<Region> {
        self.spend(a.weight() + b.weight())?;
        let only = |region: &Region, kept| if kept { region.clone() } else { Region::Empty };
        match (a, b) {
            (_, Region::Empty) => Ok(only(a, keep(true, false))),
            (Region::Empty, _) => Ok(only(b, keep(false, true))),
            (Region::Runs(a), Region::Runs(b)) => Ok(a.combine(b, keep).into()),
            (Region::Atoms(a), Region::Atoms(b)) => {
                let kept =
                    |x: &&Value| keep(a.binary_search(x).is_ok(), b.binary_search(x).is_ok());
                let mut atoms: Vec<Value> = a.iter().chain(b).filter(kept).cloned().collect();
                atoms.sort();
                atoms.dedup();
                Ok(Region::of(&atoms))
            }
            (Region::Blocks(_), Region::Blocks(_)) => self.combine_relations(a, b, keep),
            _ => Err(Stuck::mistyped()),
        }
    }

    fn combine_relations(&mut self, a: &Region, b: &Region, keep: Keep) -> Result<Region> {
        let mut blocks = Vec::new();
        for (a_left, a_right) in a.blocks() {
            for (b_left, b_right) in b.blocks() {
                let common = self.combine(a_left, b_left, INTER)?;
                if common != Region::Empty {
                    blocks.push((common, self.combine(a_right, b_right, keep)?));
                }
            }
        }
        for (own, other, kept) in [(a, b, keep(true, false)), (b, a, keep(false, true))] {
            if kept {
                let domain = self.region_side(other, Side::Left)?;
                blocks.extend_from_slice(
                    self.region_filter(own, Side::Left, &domain, false)?.blocks(),
                );
            }
        }
        self.tidy(blocks)
    }

    /// The union of products whose left sides are disjoint.
    fn tidy(&mut self, blocks: Vec<(Region, Region)>) -> Result<Region> {
        let mut lefts: BTreeMap<Region, Region> = BTreeMap::new();
        for (left, right) in blocks {
            if left != Region::Empty && right != Region::Empty {
                let all = lefts.entry(right).or_insert(Region::Empty);
                *all = self.combine(all, &left, UNION)?;
            }
        }
        let blocks: Vec<_> = lefts.into_iter().map(|(right, left)| (left, right)).collect();
        Ok(if blocks.is_empty() { Region::Empty } else { Region::Blocks(blocks) })
    }
}
