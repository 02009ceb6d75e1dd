//! Fair accepted cycles: the components that have one, and a short lasso into them.

use std::rc::Rc;

use ebrust_machine::Limits;
use ebrust_machine::scc::Tarjan;
use rustc_hash::FxHashSet;

use super::demands::{Condition, Demands, Tally};
use super::product::{Link, Place, Product, Walk};

pub(super) const LOST: &str = "the counterexample could not be put together";

pub(super) struct Cycles<'a> {
    pub product: &'a Product,
    pub demands: &'a Demands<'a>,
    pub limits: &'a Limits,
}

/// Why a component is unfair as a whole.
#[derive(Default)]
struct Faults<'a> {
    /// A weak demand is enabled everywhere and never met, so every part is unfair too.
    is_hopeless: bool,
    /// Strong demands that are never met. A fair part avoids the states that enable them.
    starved: FxHashSet<usize>,
    /// Alternatives that are all unfair.
    choice: Option<&'a [Condition]>,
}

impl Cycles<'_> {
    /// Sets of these places, such that a cycle through all the links of one is fair and accepted.
    /// Every such cycle among the places lies in one of them.
    pub fn components(&self, places: &[Place]) -> Result<Vec<Vec<Place>>, String> {
        let mut tarjan = Tarjan::new(self.product.nodes.len());
        let mut split = |places: &[Place]| {
            let mut cyclic = Vec::new();
            let successors = |place| self.product.links(place).iter().map(|link| link.to);
            tarjan.components(places.iter().copied(), successors, |members, has_cycle| {
                cyclic.extend(has_cycle.then(|| members.to_vec()));
            });
            cyclic
        };
        let mut inside = vec![false; self.product.nodes.len()];
        let whole = Rc::new(vec![&self.demands.condition]);
        let mut work: Vec<_> = split(places).into_iter().map(|c| (c, whole.clone())).collect();
        let mut fair = Vec::new();
        while let Some((mut places, conditions)) = work.pop() {
            self.limits.interruption().map_or(Ok(()), Err)?;
            places.iter().for_each(|&place| inside[place as usize] = true);
            let tally = self.tally(&places, &|place| inside[place as usize]);
            places.iter().for_each(|&place| inside[place as usize] = false);
            let Some(tally) = tally else { continue };
            let (mut faults, mut rest) = (Faults::default(), Vec::new());
            conditions.iter().for_each(|own| self.blame(own, &tally, &mut faults, &mut rest));
            if faults.is_hopeless {
                continue;
            } else if !faults.starved.is_empty() {
                places.retain(|&place| {
                    let mut enabled = self.demands.enabled(self.product.nodes[place as usize]);
                    !enabled.any(|demand| faults.starved.contains(&demand))
                });
                work.extend(split(&places).into_iter().map(|c| (c, conditions.clone())));
            } else if let Some(choice) = faults.choice {
                let with = |chosen| Rc::new([&rest[..], &[chosen]].concat());
                work.extend(choice.iter().map(|chosen| (places.clone(), with(chosen))));
            } else {
                fair.push(places);
            }
        }
        Ok(fair)
    }

    /// Of a component's states and links, if a cycle through them all is accepted.
    fn tally(&self, places: &[Place], inside: &dyn Fn(Place) -> bool) -> Option<Tally<'_>> {
        let links = || places.iter().flat_map(|&p| self.product.links(p)).filter(|l| inside(l.to));
        (postponed(links()) == 0).then(|| {
            let mut tally = self.demands.tally();
            places.iter().for_each(|&place| tally.visit(self.product.nodes[place as usize]));
            links().for_each(|link| tally.take(link.label));
            tally
        })
    }

    /// Puts in `rest` all the conjuncts but the choice.
    fn blame<'c>(
        &self,
        condition: &'c Condition,
        tally: &Tally,
        faults: &mut Faults<'c>,
        rest: &mut Vec<&'c Condition>,
    ) {
        match condition {
            _ if tally.satisfies(condition) => {}
            Condition::All(parts) => {
                return parts.iter().for_each(|part| self.blame(part, tally, faults, rest));
            }
            Condition::Any(parts) if faults.choice.is_none() => return faults.choice = Some(parts),
            Condition::Any(_) => {}
            Condition::Demand(demand) if self.demands.is_strong[*demand] => {
                faults.starved.insert(*demand);
            }
            Condition::Demand(_) => faults.is_hopeless = true,
        }
        rest.push(condition);
    }

    /// A shortest way to one of the components, and a short fair cycle there.
    pub fn lasso(
        &self,
        sources: &[Place],
        within: &dyn Fn(Place) -> bool,
        components: &[Vec<Place>],
    ) -> Result<Walk, String> {
        let mut homes = vec![None; self.product.nodes.len()];
        for component in components {
            component.iter().for_each(|&place| homes[place as usize] = Some(component));
        }
        let stem = self.product.reach(sources, within, &|place| homes[place as usize].is_some());
        let mut walk = stem.ok_or(LOST)?;
        walk.extend(self.cycle(walk.last(), homes[walk.last() as usize].ok_or(LOST)?)?);
        Ok(walk)
    }

    /// Goes to the nearest link that meets an unmet condition, until the cycle that the shortest
    /// path back would close is fair and accepted.
    fn cycle(&self, first: Place, component: &[Place]) -> Result<Walk, String> {
        let Cycles { product, demands, limits } = *self;
        let mut members = vec![false; product.nodes.len()];
        component.iter().for_each(|&place| members[place as usize] = true);
        let inside = &|place: Place| members[place as usize];
        let whole = self.tally(component, inside).ok_or(LOST)?;
        let mut out = Walk { first, ..Walk::default() };
        loop {
            limits.interruption().map_or(Ok(()), Err)?;
            let mut links = out.links.clone();
            if links.is_empty() || out.last() != first {
                let back = product.cross(&[out.last()], inside, &|link| link.to == first);
                links.extend(back.ok_or(LOST)?.links);
            }
            let (mut tally, owed) = (demands.tally(), postponed(links.iter()));
            for link in &links {
                tally.visit(product.nodes[link.to as usize]);
                tally.take(link.label);
            }
            let is_fair = tally.satisfies(&demands.condition);
            if is_fair && owed == 0 {
                return Ok(Walk { first, links, lasso: Some(0) });
            }
            let is_due = |demand: usize| !is_fair && !tally.meets(demand) && whole.meets(demand);
            let weak = (0..demands.is_strong.len()).filter(|&d| !demands.is_strong[d] && is_due(d));
            let weak: Vec<usize> = weak.collect();
            let mends = |link: &Link| {
                let enabled = || demands.enabled(product.nodes[link.to as usize]);
                owed & !link.postponed != 0
                    || demands.of_label[link.label as usize].iter().any(|&demand| is_due(demand))
                    || weak.iter().any(|&demand| enabled().all(|other| other != demand))
            };
            let onward = product.cross(&[out.last()], inside, &|l| inside(l.to) && mends(l));
            out.extend(onward.ok_or(LOST)?);
        }
    }
}

fn postponed<'a>(links: impl Iterator<Item = &'a Link>) -> u64 {
    links.fold(u64::MAX, |all, link| all & link.postponed)
}
