//! The successors of a set of states, and all that it reaches.
//!
//! A set is *closed from* a cluster if no move of that cluster or a later one leads out of it.
//! Saturation (Ciardo, Lüttgen and Siminiceanu, 2001) closes each node as soon as it is made,
//! from the bottom up, and so avoids the large diagrams of "the states within k steps".

use super::cache::Operator;
use super::diagrams::{Bdd, Diagrams, Result};
use super::relation::{Cluster, cases};

pub(super) struct Images<'a, 'd> {
    pub dd: &'a mut Diagrams<'d>,
    pub clusters: &'a [Cluster],
    /// Called between the moves of a saturation, when all that it needs is on the stack.
    pub pause: &'a mut dyn FnMut(&mut Diagrams<'d>) -> Result<()>,
}

impl Images<'_, '_> {
    /// The states that one move of the clusters from `first` leads to.
    pub fn successors(&mut self, set: Bdd, first: usize) -> Result<Bdd> {
        if set == self.dd.none || first == self.clusters.len() {
            return Ok(self.dd.none);
        }
        let key = (Operator::successors(first), set, set);
        if let Some(known) = self.dd.cache.get(key) {
            return Ok(known);
        }
        self.dd.step()?;
        let (place, next) = self.descend(self.dd.place(set), first);
        let [low, high] = self.dd.branches(set, 2 * place);
        let branches = [self.successors(low, next)?, self.successors(high, next)?];
        let mut result = self.dd.node(2 * place, branches)?;
        for &own in self.clusters[first..next].iter().flat_map(|cluster| &cluster.moves) {
            let image = self.image(set, own, self.clusters.len())?;
            result = self.dd.or(result, image)?;
        }
        Ok(self.dd.cache.put(key, result))
    }

    /// The least superset that is closed from `first`.
    pub fn saturate(&mut self, set: Bdd, first: usize) -> Result<Bdd> {
        if set == self.dd.none || set == self.dd.all || first == self.clusters.len() {
            return Ok(set);
        }
        let key = (Operator::saturate(first), set, set);
        if let Some(known) = self.dd.cache.get(key) {
            return Ok(known);
        }
        let (place, next) = self.descend(self.dd.place(set), first);
        let [low, high] = self.dd.branches(set, 2 * place);
        let low = self.saturate(low, next)?;
        let high = self.keeping([low], |this| this.saturate(high, next))?;
        let result = self.close(place, [low, high], first)?;
        Ok(self.dd.cache.put(key, result))
    }

    /// The place to split at, which skips no cluster, and the first cluster below it.
    fn descend(&self, place: u32, first: usize) -> (u32, usize) {
        match self.clusters.get(first) {
            Some(cluster) if cluster.place <= place => (cluster.place, first + 1),
            _ => (place, first),
        }
    }

    /// The node with these branches, which are closed from the first cluster below it, closed
    /// from `first`.
    fn close(&mut self, place: u32, mut branches: [Bdd; 2], first: usize) -> Result<Bdd> {
        if let Some(cluster) = self.clusters.get(first).filter(|own| own.place == place) {
            // A move that has added nothing rests until no other adds anything.
            let mut busy = cluster.moves.clone();
            loop {
                let mut fruitful = Vec::new();
                let is_full = busy.len() == cluster.moves.len();
                for own in busy {
                    let before = branches;
                    self.keeping(before, |this| (this.pause)(this.dd))?;
                    branches = self.keeping(before, |this| {
                        this.add_images(before, before, own, place, first + 1)
                    })?;
                    fruitful.extend((branches != before).then_some(own));
                }
                if is_full && fruitful.is_empty() {
                    break;
                }
                busy = if fruitful.is_empty() { cluster.moves.clone() } else { fruitful };
            }
        }
        self.dd.node(2 * place, branches)
    }

    /// The image under one move of a set that is closed from `first`, closed likewise.
    ///
    /// Each bit's old value is quantified away at its own level, on the way back up.
    pub fn image(&mut self, set: Bdd, own: Bdd, first: usize) -> Result<Bdd> {
        if set == self.dd.none || own == self.dd.none {
            return Ok(self.dd.none);
        } else if own == self.dd.all {
            return Ok(set);
        }
        self.image_onto::<false>(set, own, first)
    }

    /// The union of a set with its [`image`](Self::image). Above the bits that the move writes,
    /// this makes nodes only where there is something to add.
    fn with_image(&mut self, set: Bdd, own: Bdd, first: usize) -> Result<Bdd> {
        if own == self.dd.all || set == self.dd.all {
            return Ok(set);
        }
        self.image_onto::<true>(set, own, first)
    }

    /// One level of the image, which is added to the set if that is `KEPT`, and else to nothing.
    #[inline]
    fn image_onto<const KEPT: bool>(&mut self, set: Bdd, own: Bdd, first: usize) -> Result<Bdd> {
        let operator = if KEPT { Operator::with_image(first) } else { Operator::image(first) };
        let key = (operator, set, own);
        if let Some(known) = self.dd.cache.get(key) {
            return Ok(known);
        }
        let (place, next) = self.descend(self.dd.place(set).min(self.dd.place(own)), first);
        let sets = self.dd.branches(set, 2 * place);
        let sums = if KEPT { sets } else { [self.dd.none; 2] };
        let branches = self.add_images(sums, sets, own, place, next)?;
        let result = if branches == sets { set } else { self.close(place, branches, first)? };
        Ok(self.dd.cache.put(key, result))
    }

    /// Adds to the branches of a node the images of the branches of another.
    fn add_images(
        &mut self,
        mut sums: [Bdd; 2],
        sets: [Bdd; 2],
        own: Bdd,
        place: u32,
        next: usize,
    ) -> Result<[Bdd; 2]> {
        self.dd.step()?;
        for (set, rests) in sets.into_iter().zip(cases(self.dd, own, place)) {
            for (after, rest) in rests.into_iter().enumerate() {
                if set == self.dd.none || rest == self.dd.none {
                    continue;
                } else if sums[after] == set {
                    sums[after] = self.keeping(sums, |this| this.with_image(set, rest, next))?;
                } else {
                    let image = self.keeping(sums, |this| this.image(set, rest, next))?;
                    sums[after] = self.dd.or(sums[after], image)?;
                }
            }
        }
        Ok(sums)
    }

    #[inline]
    fn keeping<const N: usize, T>(
        &mut self,
        needed: [Bdd; N],
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let height = self.dd.stack.len();
        self.dd.stack.extend(needed);
        let result = work(self);
        self.dd.stack.truncate(height);
        result
    }
}
