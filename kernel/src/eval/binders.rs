//! Quantifiers, comprehensions and enumeration, each as a [search](super::search).

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::closures::{Draft, Opened, pattern};
use super::evaluator::MAX_MEMBERS;
use super::expression::as_set;
use super::search::{Aim, FIRST_WINDOW, Search, Sweep};
use super::{Coverage, Evaluator, Result, Stuck};
use crate::value::{Closure, Repr, Set, Side, Value};
use crate::{Binder, Decl, Kind, Op, Term, Type};

/// A comprehension over more values than this is left unexpanded until its members are needed.
const EAGER: u64 = 4096;

/// The members that a search found for a comprehension, and whether they are all.
type Collected = (Set, bool);

impl Evaluator<'_> {
    /// Whether some values of `decls` give `body` the truth value `wanted`.
    pub fn witnessed(&mut self, decls: &[Decl], body: &Term, wanted: bool) -> Result<bool> {
        self.under(decls.iter().map(|_| None), |this| this.is_satisfiable(decls, body, wanted))
    }

    /// The same, where `decls` are the innermost variables, and some may have values.
    pub fn is_satisfiable(&mut self, decls: &[Decl], body: &Term, wanted: bool) -> Result<bool> {
        let mut search = Search::new(self.last_slots(decls), Aim::Witness, self.fuel);
        let goals = self.goals(body, wanted);
        match self.widen(&mut search, &goals, &mut |_, _| Ok(ControlFlow::Continue(()))) {
            Err(stuck) if stuck.is_ill_defined() => Err(stuck),
            _ if search.found() => Ok(true),
            outcome => outcome.and(search.covered()).map(|()| false),
        }
    }

    pub fn solutions(
        &mut self,
        variables: &[Decl],
        predicate: &Term,
        enough: usize,
        visit: &mut dyn FnMut(&[Value]) -> ControlFlow<()>,
    ) -> Result<Coverage> {
        let names: Vec<Term> = variables.iter().map(Term::from).collect();
        let bound = Term::exists(&names, predicate.clone());
        let body = if variables.is_empty() { predicate } else { &bound.children()[0] };
        self.stack.resize(variables.len(), None);
        let mut search = Search::new(self.last_slots(variables), Aim::Every, self.fuel);
        search.enough = enough;
        let goals = self.goals(body, true);
        // A wider round meets the earlier solutions again.
        let mut seen = FxHashSet::default();
        let outcome = self.widen(&mut search, &goals, &mut |this, _| {
            let values: Vec<Value> = this.stack.iter().flatten().cloned().collect();
            let values = values.into_iter().map(|x| this.settled(x)).collect::<Result<Vec<_>>>()?;
            Ok(if seen.insert(values.clone()) { visit(&values) } else { ControlFlow::Continue(()) })
        });
        let coverage = outcome.and_then(|flow| match flow {
            ControlFlow::Break(()) => Ok(Coverage::Stopped),
            ControlFlow::Continue(()) => search.covered().map(|()| Coverage::Complete),
        });
        match coverage {
            Err(Stuck::Undecided(reason)) => Ok(Coverage::Incomplete(reason)),
            coverage => coverage,
        }
    }

    pub fn comprehension(&mut self, term: &Term) -> Result<Set> {
        if let Some(set) = self.inside(term, |this| this.mere_range(term)) {
            return set;
        }
        let eager = if self.tables.is_some() && term.is_closed() { MAX_MEMBERS } else { EAGER };
        match self.on_share(2, |this| this.collect(term, eager, FIRST_WINDOW / 2, true)) {
            Ok((set, true)) => Ok(set),
            Err(stuck) if stuck.is_ill_defined() => Err(stuck),
            _ => Ok(Set::new(Repr::Closure(Arc::new(self.capture(term, &Draft::default())?)))),
        }
    }

    /// The value of `{x·x∈S ∣ x}` or `{x·x⊆S ∣ x}`, which is the domain of most lambdas.
    fn mere_range(&mut self, term: &Term) -> Option<Result<Set>> {
        let [condition, member] = term.children() else { return None };
        let (op @ (Op::In | Op::SubsetEq), [x, range]) = condition.as_app()? else { return None };
        let plain = x == member && matches!(x.kind(), Kind::Bound(0)) && self.is_ready(range);
        let wrap = |set| if op == Op::In { set } else { Set::formed(Op::Pow, [set]) };
        plain.then(|| self.set(range).map(wrap))
    }

    /// A closure's set in a form that is no closure.
    pub fn unfold(&mut self, closure: &Closure) -> Result<Set> {
        match self.enter(closure, |this| this.collect(&closure.term, MAX_MEMBERS, 1, false))? {
            (set, true) => Ok(set),
            _ => Err(Stuck::too_large()),
        }
    }

    /// Some members of a closure's set, and whether they are all.
    pub fn closure_sample(
        &mut self,
        closure: &Closure,
        window: usize,
    ) -> Result<(Vec<Value>, bool)> {
        // The window is for each variable.
        let window = (1..closure.term.binds()).fold(window, |window, _| window.isqrt() + 1);
        let limit = MAX_MEMBERS;
        let (set, all) =
            self.enter(closure, |this| this.collect(&closure.term, limit, window, false))?;
        Ok((set.items().ok_or_else(Stuck::too_large)?.to_vec(), all))
    }

    /// Searches once for the members of a comprehension, trying `window` values from any range
    /// wider than `limit`. With `sweep`, whole intervals are taken at once where that is exact.
    fn collect(
        &mut self,
        term: &Term,
        limit: u64,
        window: usize,
        sweep: bool,
    ) -> Result<Collected> {
        let Kind::Bind(_, decls, bodies) = term.kind() else { return Err(Stuck::mistyped()) };
        let (mut members, mut blocks) = (Vec::new(), Vec::new());
        let covered = self.inside(term, |this| {
            let aim = if sweep { Aim::Members(&bodies[1]) } else { Aim::Every };
            let mut search = Search::new(this.last_slots(decls), aim, limit);
            search.window = window;
            let goals = this.goals(&bodies[0], true);
            let flow = this.round(&mut search, &goals, &mut |this, sweeps| {
                let member = this.value(&bodies[1])?;
                match sweeps {
                    [] => members.push(member),
                    _ => blocks.push(this.swept(&bodies[1], &member, sweeps, &mut 0)?),
                }
                let full = members.len() as u64 > MAX_MEMBERS;
                Ok(if full { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            })?;
            Ok(flow.is_continue() && search.covered().is_ok())
        })?;
        blocks.push(if covered { self.set_of(members)? } else { Set::of(members) });
        let set = if blocks.len() == 1 { blocks.remove(0) } else { self.union_of(&blocks)? };
        Ok((set, covered))
    }

    /// The values of `term`, one of which is `value`, as its leaves range over their `sweeps`.
    fn swept(
        &mut self,
        term: &Term,
        value: &Value,
        sweeps: &[Sweep],
        leaf: &mut usize,
    ) -> Result<Set> {
        if let Some((Op::Maplet, [left, right])) = term.as_app() {
            let left = self.swept(left, Side::Left.of(value), sweeps, leaf)?;
            let right = self.swept(right, Side::Right.of(value), sweeps, leaf)?;
            return self.product(&left, &right);
        }
        *leaf += 1;
        match sweeps.iter().find(|sweep| sweep.leaf + 1 == *leaf) {
            Some(sweep) => Ok(sweep.values.clone().into()),
            None => self.set_of(vec![value.clone()]),
        }
    }

    /// `⋃x·P ∣ E` or `⋂x·P ∣ E`.
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub fn quantified_set(&mut self, term: &Term, binder: Binder) -> Result<Set> {
        let Kind::Bind(_, decls, bodies) = term.kind() else { return Err(Stuck::mistyped()) };
        let sets = Term::try_binder(Binder::Comprehension, decls.clone(), bodies.clone())
            .map_err(|_| Stuck::undecided(format!("`{term}` is not an expression")))?;
        self.spend(term.size())?;
        let family = self.comprehension(&sets)?;
        match binder {
            Binder::Union => self.generalised_union(&family, sets.ty()),
            Binder::Inter => self.generalised_intersection(term, &family, sets.ty()),
            Binder::Forall | Binder::Exists | Binder::Comprehension => Err(Stuck::mistyped()),
        }
    }

    /// `union(family)`, for a family of the type `ty`.
    pub fn generalised_union(&mut self, family: &Set, ty: &Type) -> Result<Set> {
        if let Some((Op::Pow | Op::Pow1, [base])) = family.as_formed() {
            return Ok(base.clone());
        }
        match self.member_sets(family)? {
            Some(sets) => self.union_of(&sets),
            None => self.quantified_over(family, ty, Binder::Exists),
        }
    }

    /// `inter(family)`, which is the expression `term`, for a family of the type `ty`.
    pub fn generalised_intersection(
        &mut self,
        term: &Term,
        family: &Set,
        ty: &Type,
    ) -> Result<Set> {
        if self.is_empty(family)? {
            return Err(self.ill_defined(term, "there is no set to intersect"));
        }
        if self.contains(family, &Value::set([])) == Ok(true) {
            return Ok(Set::empty());
        }
        match self.member_sets(family)?.as_deref() {
            Some([first, rest @ ..]) => self.intersection_of(first, rest),
            _ => self.quantified_over(family, ty, Binder::Forall),
        }
    }

    fn member_sets(&mut self, family: &Set) -> Result<Option<Vec<Set>>> {
        let members = match family.items() {
            Some(members) => members.to_vec(),
            None => match self.on_share(2, |this| this.listing(family)) {
                Err(Stuck::Undecided(_)) => return Ok(None),
                members => members?,
            },
        };
        members.iter().map(|member| as_set(member).cloned().map(Some)).collect()
    }

    /// The values that are in some set of the family, or in all.
    fn quantified_over(&mut self, family: &Set, ty: &Type, quantifier: Binder) -> Result<Set> {
        let mut draft = Draft::default();
        let sets = draft.open(family, ty);
        let mut variables = Vec::new();
        let member =
            pattern(sets.member.ty().member().ok_or_else(Stuck::mistyped)?, &mut variables);
        let op = if quantifier == Binder::Forall { Op::Implies } else { Op::And };
        let body = Term::binary(op, &sets.condition, &Term::binary(Op::In, &member, &sets.member));
        let condition = Term::bind(quantifier, &sets.variables, &[body]);
        self.drafted_set(&draft, Opened { variables, condition, member })
    }
}
