//! Deciding a variable with infinitely many values by trying finitely many.
//!
//! Suppose that a variable occurs only in linear terms, and that those are only compared with known
//! values, tested for membership of known regions, or given to functions that are regions. Then
//! finitely many *points* cut its axis into *cells* on which the truth and the well-definedness of
//! the predicate are constant, and one value from each cell stands for all.
//!
//! The variable may also be *linked* to others of that kind, by comparisons `x ≤ y + d`.
//! Eliminating a quantifier over one of them at most doubles `|d| + 1`, so with `q` of them the
//! predicate is still constant on cells that are `2^q·(|d| + 1)` or more away from every point.

use std::collections::BTreeSet;
use std::sync::Arc;

use dashu_int::ops::Abs;

use super::Evaluator;
use super::expression::as_set;
use super::linear::Linear;
use super::search::{Aim, Goal, Search, Sweep, Variable};
use crate::value::{Region, Runs, Set, Value};
use crate::{IBig, Op, Term, Type};

const MAX_CELLS: u64 = 20_000;

/// A value that stands for its cell, and what the cell adds to a comprehension.
type Cell = (Value, Option<Sweep>);

/// What is known of how a predicate depends on a variable.
struct Survey {
    ty: Type,
    /// The slots of the variable and of those linked to it.
    linked: BTreeSet<usize>,
    points: BTreeSet<IBig>,
    /// The largest `|d|` of a link.
    offset: IBig,
}

impl Evaluator<'_> {
    /// One of the `open` variables that has fewer than `most` cells, and those cells.
    pub fn cells(
        &mut self,
        search: &Search,
        open: &[Variable],
        goals: &[&Goal],
        most: u64,
    ) -> Option<(usize, Vec<Cell>)> {
        open.iter().filter(|x| matches!(x.ty, Type::Int | Type::Given(_))).find_map(|variable| {
            let (survey, leaf) = self.on_share(4, |this| this.survey(search, variable, goals))?;
            let cells = self.cut(&survey, leaf, most.min(MAX_CELLS))?;
            Some((variable.slot, cells))
        })
    }

    /// Also gives the leaf of a comprehension's expression that follows the variable, if one does.
    fn survey(
        &mut self,
        search: &Search,
        variable: &Variable,
        goals: &[&Goal],
    ) -> Option<(Survey, Option<Leaf>)> {
        let mut survey = Survey {
            ty: variable.ty.clone(),
            linked: [variable.slot].into(),
            points: [IBig::ZERO].into(),
            offset: IBig::ZERO,
        };
        loop {
            let before = survey.linked.len();
            let leaf = match search.aim {
                Aim::Every => return None,
                Aim::Witness => None,
                Aim::Members(member) => self.following_leaf(&mut survey, member, variable.slot)?,
            };
            goals.iter().try_for_each(|goal| self.cut_term(&mut survey, &goal.term))?;
            if survey.linked.len() == before {
                // The members for a cell are a product only if the variables are independent.
                let own = search.variables.iter().filter(|x| survey.linked.contains(&x.slot));
                let independent = matches!(search.aim, Aim::Witness) || own.count() == 1;
                return independent.then_some((survey, leaf));
            }
        }
    }

    /// Fails unless each leaf is constant on cells, but for one that is `±variable + constant`.
    fn following_leaf(
        &mut self,
        survey: &mut Survey,
        member: &Term,
        slot: usize,
    ) -> Option<Option<Leaf>> {
        let mut found = None;
        for (index, leaf) in member.leaves().into_iter().enumerate() {
            if !self.mentions(leaf, slot) {
                continue;
            }
            match self.linear(leaf).and_then(|form| Some((form.only(slot)?, form.constant))) {
                Some((factor, _)) if factor.is_zero() => {}
                Some((factor, constant))
                    if found.is_none() && factor.clone().abs() == IBig::ONE =>
                {
                    found = Some(Leaf { index, factor, constant });
                }
                _ => self.cut_term(survey, leaf)?,
            }
        }
        Some(found)
    }

    fn varies(&mut self, survey: &Survey, term: &Term) -> bool {
        survey.linked.iter().any(|slot| self.mentions(term, *slot))
    }

    /// Adds the points that make `term` constant on each cell, and fails if none do.
    fn cut_term(&mut self, survey: &mut Survey, term: &Term) -> Option<()> {
        if !self.varies(survey, term) {
            return Some(());
        }
        self.spend(4).ok()?;
        match term.as_app() {
            Some((Op::Eq | Op::Neq | Op::Lt | Op::Le | Op::Gt | Op::Ge, [a, b])) => {
                self.cut_comparison(survey, a, b)
            }
            Some((Op::In | Op::NotIn, [member, set])) => self.cut_membership(survey, member, set),
            Some((Op::Apply, [function, argument])) if self.is_ready(function) => {
                self.cut_lookup(survey, function, argument)
            }
            Some((Op::Image, [relation, set])) if set.is(Op::Enum) && self.is_ready(relation) => {
                set.children().iter().try_for_each(|x| self.cut_lookup(survey, relation, x))
            }
            _ if self.slot_of(term).is_some() => None,
            _ => self.inside(term, |this| {
                term.children().iter().try_for_each(|child| this.cut_term(survey, child))
            }),
        }
    }

    fn known_region(&mut self, term: &Term) -> Option<Arc<Region>> {
        let set = self.known(term)?;
        self.region(as_set(&set).ok()?).ok()
    }

    fn cut_lookup(&mut self, survey: &mut Survey, relation: &Term, key: &Term) -> Option<()> {
        match self.known_region(relation) {
            Some(region) => self.locate(survey, key, &sides(&[&region]).0),
            None => self.cut_term(survey, key),
        }
    }

    fn cut_membership(&mut self, survey: &mut Survey, member: &Term, set: &Term) -> Option<()> {
        match (self.known_region(set), set.as_app()) {
            (Some(region), _) => self.locate(survey, member, &[&region]),
            (None, Some((Op::UpTo | Op::Enum, operands))) => {
                operands.iter().try_for_each(|other| self.cut_comparison(survey, member, other))
            }
            (None, Some((Op::Union | Op::Inter | Op::Diff, operands))) => {
                operands.iter().try_for_each(|part| self.cut_membership(survey, member, part))
            }
            _ => self.cut_term(survey, member).and_then(|()| self.cut_term(survey, set)),
        }
    }

    fn cut_comparison(&mut self, survey: &mut Survey, a: &Term, b: &Term) -> Option<()> {
        if !self.varies(survey, a) && !self.varies(survey, b) {
            return Some(());
        }
        if let (Some((Op::Maplet, a)), Some((Op::Maplet, b))) = (a.as_app(), b.as_app()) {
            return a.iter().zip(b).try_for_each(|(a, b)| self.cut_comparison(survey, a, b));
        }
        if let Some(difference) = self.difference(a, b) {
            return survey.compare_with_zero(&difference, *a.ty() == survey.ty);
        }
        for (own, other) in [(a, b), (b, a)] {
            if let Some(value) = self.known(other).filter(Value::is_canonical) {
                let region = self.region(&Set::of([value])).ok()?;
                return self.locate(survey, own, &[&region]);
            }
            if let Some((Op::Apply, [function, _])) = other.as_app()
                && let Some(region) = self.known_region(function)
            {
                self.cut_term(survey, other)?;
                return self.locate(survey, own, &sides(&[&region]).1);
            }
        }
        self.cut_term(survey, a).and_then(|()| self.cut_term(survey, b))
    }

    /// Adds the points that make it constant on each cell which of `regions` hold `term`.
    fn locate(&mut self, survey: &mut Survey, term: &Term, regions: &[&Region]) -> Option<()> {
        if !self.varies(survey, term) {
            return Some(());
        }
        if let Some((Op::Maplet, [left, right])) = term.as_app() {
            let (lefts, rights) = sides(regions);
            self.locate(survey, left, &lefts)?;
            return self.locate(survey, right, &rights);
        }
        let Some(mut form) = self.linear(term) else { return self.cut_term(survey, term) };
        let (constant, on_axis) = (form.constant.clone(), *term.ty() == survey.ty);
        for region in regions {
            let Region::Runs(runs) = region else { continue };
            self.spend(4 * runs.edges().len()).ok()?;
            for edge in runs.edges() {
                form.constant = &constant - edge;
                survey.compare_with_zero(&form, on_axis)?;
            }
        }
        Some(())
    }

    /// The cells, outward from zero, if there are fewer than `most`.
    fn cut(&mut self, survey: &Survey, leaf: Option<Leaf>, most: u64) -> Option<Vec<Cell>> {
        let radius = (&survey.offset + IBig::ONE) << (survey.linked.len() - 1);
        let radius = i64::from(u16::try_from(radius).ok()?);
        self.spend(survey.points.len() * radius as usize).ok()?;
        let near = |point| (1 - radius..=radius).map(move |distance| point + IBig::from(distance));
        let starts: BTreeSet<IBig> = survey.points.iter().flat_map(near).collect();
        let universe = self.universe(&survey.ty).ok()?;
        let universe = self.region(&universe).ok()?;
        let Region::Runs(axis) = &*universe else { return None };
        if starts.len() as u64 >= most {
            return None;
        }
        self.spend(8 * starts.len()).ok()?;
        let lows = [None].into_iter().chain(starts.iter().cloned().map(Some));
        let highs = starts.iter().map(|next| Some(next - 1)).chain([None]);
        let mut cells = Vec::new();
        for (low, high) in lows.zip(highs) {
            let cell = axis.combine(&Runs::between(low, high), |a, b| a && b);
            let wide = cell.size().is_none_or(|size| size > IBig::ONE);
            let sweep = leaf.as_ref().filter(|_| wide).and_then(|leaf| leaf.sweep(&cell));
            cells.extend(cell.iter().next().map(|value| (value, sweep)));
        }
        cells.sort_by_cached_key(|(value, _)| value.position().map(|(at, _)| at.abs()));
        Some(cells)
    }
}

impl Survey {
    /// Adds what makes the sign of `form` constant on each cell.
    fn compare_with_zero(&mut self, form: &Linear, on_axis: bool) -> Option<()> {
        if !form.coefficients.keys().any(|slot| self.linked.contains(slot)) {
            return Some(());
        }
        match form.coefficients.values().collect::<Vec<_>>()[..] {
            [factor] => {
                let root = -&form.constant / factor;
                if !(&form.constant % factor).is_zero() {
                    self.points.extend([&root - 1, &root + 1]);
                }
                self.points.insert(root);
            }
            [a, b] if on_axis && *a == -b => {
                self.linked.extend(form.coefficients.keys());
                let size = a.clone().abs();
                let offset: IBig = (form.constant.clone().abs() + &size - 1) / size;
                self.offset = offset.max(self.offset.clone());
            }
            _ => return None,
        }
        Some(())
    }
}

/// A leaf of a comprehension's expression that is `factor·variable + constant`, with a factor of
/// ±1.
struct Leaf {
    index: usize,
    factor: IBig,
    constant: IBig,
}

impl Leaf {
    fn sweep(&self, cell: &Runs) -> Option<Sweep> {
        let (low, high) = cell.intervals().pop()?;
        let [a, b] = [low, high].map(|end| end.map(|end| end * &self.factor + &self.constant));
        let values =
            if self.factor > IBig::ZERO { Runs::between(a, b) } else { Runs::between(b, a) };
        Some(Sweep { leaf: self.index, values: values.within(cell.carrier.clone()) })
    }
}

/// The left sides and the right sides of all the products in `relations`.
fn sides<'r>(relations: &[&'r Region]) -> (Vec<&'r Region>, Vec<&'r Region>) {
    relations.iter().flat_map(|relation| relation.blocks()).map(|(a, b)| (a, b)).unzip()
}
