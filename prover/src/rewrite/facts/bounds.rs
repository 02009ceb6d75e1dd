//! The terms that are known to lie around a term: chains of equalities and inclusions.

use std::rc::Rc;

use ebrust_kernel::{Binder, Op, Term};

use super::index::Link;
use super::search::Search;
use super::{Found, Why};
use crate::rewrite::forms::{Side, is_total, occurs, operands};

/// How many terms a closure may hold.
const WIDTH: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Closure {
    /// The term, and terms equal to it.
    Equal,
    /// The set, and sets that include it.
    Above,
    /// The set, and sets that it includes.
    Below,
    /// Sets that have the term as a member.
    Around,
}

impl Closure {
    /// What it means that `found` is in this closure of `term`.
    fn relating(self, term: &Term, found: &Term) -> Term {
        match self {
            Closure::Equal => Term::binary(Op::Eq, term, found),
            Closure::Above => Term::binary(Op::SubsetEq, term, found),
            Closure::Below => Term::binary(Op::SubsetEq, found, term),
            Closure::Around => Term::binary(Op::In, term, found),
        }
    }
}

impl Search<'_> {
    /// The nearest come first.
    pub(super) fn closure(&mut self, closure: Closure, term: &Term) -> Rc<[Found]> {
        let key = (closure, term.clone());
        if let Some(known) = self.closures.get(&key) {
            return known.clone();
        }
        let mut found = match closure {
            Closure::Around => self.containers(term),
            _ => vec![(term.clone(), Why::EVIDENT)],
        };
        if found.is_empty() {
            return Rc::default();
        }
        // A cycle of hypotheses finds this start instead of running for ever.
        self.closures.insert(key.clone(), found.clone().into());
        self.step(|search| {
            search.extend(closure, term, &mut found);
            Some(())
        });
        let found: Rc<[Found]> = found.into();
        self.closures.insert(key, found.clone());
        found
    }

    fn extend(&mut self, closure: Closure, start: &Term, found: &mut Vec<Found>) {
        let mut next = 0;
        while next < found.len() && found.len() < WIDTH {
            let (term, why) = found[next].clone();
            let mut neighbours = self.linked(Link::Equals, &term);
            match closure {
                Closure::Equal => {}
                Closure::Below => self.subsets(&term, &mut neighbours),
                Closure::Above | Closure::Around => self.supersets(&term, &mut neighbours),
            }
            for (neighbour, also) in neighbours {
                if found.len() < WIDTH && found.iter().all(|(known, _)| *known != neighbour) {
                    let link = if closure == Closure::Around { Closure::Above } else { closure };
                    let also = self.noted(also, || link.relating(&term, &neighbour));
                    let why = self.noted(also.and(&why), || closure.relating(start, &neighbour));
                    found.push((neighbour, why));
                }
            }
            next += 1;
        }
    }

    /// The sets that a hypothesis, or its being well defined, puts `x` or an equal of it in.
    fn containers(&mut self, x: &Term) -> Vec<Found> {
        let equals = match self.known(Link::Equals, x) {
            Some(_) => self.closure(Closure::Equal, x),
            None => Rc::from([(x.clone(), Why::EVIDENT)]),
        };
        let mut found = Vec::new();
        for (y, why) in equals.iter() {
            let stated = self.entries(Link::MemberOf, y).take(WIDTH);
            found.extend(
                stated.map(|entry| (entry.value.clone(), entry.why(self.records).and(why))),
            );
            match y.as_app() {
                Some((Op::Apply, [f, _])) => found.push((Side::Ran.column(f), why.clone())),
                Some((Op::Min | Op::Max, [set])) => found.push((set.clone(), why.clone())),
                _ => {}
            }
        }
        let noted = |(set, why): Found| {
            let why = self.noted(why, || Closure::Around.relating(x, &set));
            (set, why)
        };
        found.into_iter().map(noted).collect()
    }

    fn supersets(&mut self, set: &Term, found: &mut Vec<Found>) {
        use Op::*;
        found.extend(self.linked(Link::SubsetOf, set));
        for (family, why) in self.closure(Closure::Around, set).iter() {
            match family.as_app() {
                Some((Pow | Pow1, [whole])) => found.push((whole.clone(), why.clone())),
                Some((op, [a, b])) if op.arrow().is_some() => {
                    found.push((Term::binary(Product, a, b), why.clone()));
                }
                _ => {}
            }
        }
        let mut evident = |set: Term| found.push((set, Why::EVIDENT));
        match set.as_app() {
            Some((Diff | RanRes | RanSub, [whole, _]) | (DomRes | DomSub, [_, whole])) => {
                evident(whole.clone());
            }
            Some((Inter, parts)) => parts.iter().cloned().for_each(evident),
            Some((Override, parts)) => evident(Term::app(Union, parts)),
            Some((Image, [r, _])) => evident(self.simplify(&Side::Ran.column(r))),
            Some((Converse, [r])) => {
                for (whole, why) in &self.closure(Closure::Above, r)[1..] {
                    let converse = self.simplify(&Term::unary(Converse, whole));
                    found.push((converse, why.clone()));
                }
            }
            Some((op, [r])) if let Some(side) = Side::of(op) => {
                self.unfolded(side, r).into_iter().for_each(evident);
                for (whole, why) in self.closure(Closure::Above, r).iter() {
                    found.push((self.column_bound(side, whole), why.clone()));
                }
            }
            _ => comprehension_bound(set).into_iter().for_each(evident),
        }
    }

    fn subsets(&mut self, set: &Term, found: &mut Vec<Found>) {
        // A whole type includes everything anyway.
        if !set.is_type() {
            found.extend(self.linked(Link::Includes, set));
        }
        let Some((op, [r])) = set.as_app() else { return };
        let Some(side) = Side::of(op) else { return };
        found.extend(self.unfolded(side, r).map(|set| (set, Why::EVIDENT)));
        for (family, why) in self.closure(Closure::Around, r).iter() {
            if let Some((op, [a, b])) = family.as_app()
                && op.arrow().is_some_and(|arrow| side.pick(arrow.total, arrow.surjective))
            {
                found.push((side.pick(a, b).clone(), why.clone()));
            }
        }
        for link in [Link::Equals, Link::Includes] {
            for (part, why) in self.linked(link, r) {
                found.push((self.simplify(&side.column(&part)), why));
            }
        }
    }

    /// Another way to write the domain or range of `r`, in terms of the operands of `r`.
    fn unfolded(&mut self, side: Side, r: &Term) -> Option<Term> {
        use Op::*;
        let unfolded = match (side, r.as_app()) {
            (_, Some((Union, parts))) | (Side::Dom, Some((Override, parts))) => {
                Term::chain(Union, parts.iter().map(|part| side.column(part)))?
            }
            (Side::Dom, Some((DomRes, [set, r]))) | (Side::Ran, Some((RanRes, [r, set]))) => {
                Term::binary(Inter, set, &side.column(r))
            }
            (Side::Dom, Some((DomSub, [set, r]))) | (Side::Ran, Some((RanSub, [r, set]))) => {
                Term::binary(Diff, &side.column(r), set)
            }
            _ if r.as_free().is_some() => return None,
            _ => side.column(r),
        };
        Some(self.simplify(&unfolded))
    }

    /// A set that includes the domain or range of `r`.
    fn column_bound(&mut self, side: Side, r: &Term) -> Term {
        match r.as_app() {
            Some((Op::Product, [a, b])) => side.pick(a, b).clone(),
            Some((Op::Forward, [p, q])) => side.column(side.pick(p, q)),
            _ => side.column(r),
        }
    }
}

/// `S`, for `{x·… ∧ x ∈ S ∧ … ∣ x}`, unless the conjuncts before it may be its guard.
fn comprehension_bound(set: &Term) -> Option<Term> {
    (set.binder() == Some(Binder::Comprehension)).then_some(())?;
    let (variables, bodies) = set.open();
    bodies[0].conjuncts().iter().enumerate().find_map(|(index, conjunct)| {
        let [x, bound] = operands(conjunct, Op::In)? else { return None };
        let fixed = !variables.iter().any(|variable| occurs(variable, bound));
        (*x == bodies[1] && fixed && (index == 0 || is_total(bound))).then(|| bound.clone())
    })
}
