//! The search itself: its limits, its memory, and the rules of logic and equality.

use std::rc::Rc;

use ebrust_checker::proof::Step;
use ebrust_kernel::{Binder, Op, Term, Type};
use rustc_hash::FxHashMap;

use super::bounds::Closure;
use super::index::{Entry, Index, Link};
use super::{Found, Proof, Why, all, any, evident};
use crate::certify::Note;
use crate::rewrite::Simplifier;
use crate::rewrite::forms::{Side, differ, emptiness, is_function, is_total, negation, operands};

const DEPTH: usize = 24;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Claim {
    Holds(Term),
    /// No two pairs of the relation agree on this side: it is functional, or injective.
    Unique(Side, Term),
    Disjoint(Term, Term),
}

impl Claim {
    fn predicate(&self) -> Term {
        match self {
            Claim::Holds(predicate) => predicate.clone(),
            Claim::Unique(Side::Dom, r) => is_function(r),
            Claim::Unique(Side::Ran, r) => is_function(&Term::unary(Op::Converse, r)),
            Claim::Disjoint(a, b) => emptiness(&Term::binary(Op::Inter, a, b)),
        }
    }
}

pub(super) struct Search<'a> {
    pub(super) hypotheses: &'a Index,
    /// What the enclosing implications of the goal assume.
    assumed: Index,
    /// A claim that is still being tried counts as failed, which cuts cycles.
    tried: FxHashMap<Claim, Proof>,
    pub(super) closures: FxHashMap<(Closure, Term), Rc<[Found]>>,
    simplifier: Simplifier,
    /// If it records: the terms that it has simplified to a binder that may be ill defined.
    pub(super) simplified: Vec<Term>,
    /// Whether it takes notes for a certificate.
    pub(super) records: bool,
    steps: usize,
    depth: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(hypotheses: &'a Index, records: bool) -> Search<'a> {
        let (assumed, tried, closures, simplifier, simplified) = Default::default();
        Search {
            hypotheses,
            assumed,
            tried,
            closures,
            simplifier,
            simplified,
            records,
            steps: 0,
            depth: 0,
        }
    }

    /// Runs `work` with a new allowance of steps. Earlier failures may have been for want of them.
    pub(super) fn within(&mut self, steps: usize, work: impl FnOnce(&mut Self) -> Proof) -> Proof {
        self.steps = steps;
        self.tried.retain(|_, proof| proof.is_some());
        work(self)
    }

    pub(super) fn entries(&self, link: Link, key: &Term) -> impl Iterator<Item = &Entry> {
        self.assumed.get(link, key).chain(self.hypotheses.get(link, key))
    }

    pub(super) fn linked(&self, link: Link, key: &Term) -> Vec<Found> {
        self.entries(link, key)
            .map(|entry| (entry.value.clone(), entry.why(self.records)))
            .collect()
    }

    pub(super) fn known(&self, link: Link, key: &Term) -> Proof {
        self.entries(link, key).next().map(|entry| entry.why(self.records))
    }

    /// Runs `work` as one step, if the limits allow.
    pub(super) fn step<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.steps == 0 || self.depth == DEPTH {
            return None;
        }
        self.steps -= 1;
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    pub(super) fn attempt(&mut self, claim: Claim, work: impl FnOnce(&mut Self) -> Proof) -> Proof {
        if let Some(proof) = self.tried.get(&claim) {
            return proof.clone();
        }
        self.step(|search| {
            search.tried.insert(claim.clone(), None);
            let proof = work(search)?;
            let proof = search.noted(proof, || claim.predicate());
            search.tried.insert(claim, Some(proof.clone()));
            Some(proof)
        })
    }

    pub(super) fn simplify(&mut self, term: &Term) -> Term {
        let result = self.simplifier.simplify(term);
        let is_doubtful = |own: &Term| own.binder().is_some() && !is_total(own);
        if self.records
            && !self.simplified.contains(term)
            && result.any(&mut |own| is_doubtful(own))
        {
            self.simplified.push(term.clone());
        }
        result
    }

    /// Records that the claim follows from what the notes say.
    pub(super) fn noted(&self, mut why: Why, claim: impl FnOnce() -> Term) -> Why {
        if self.records {
            why.notes = vec![Note::claim(claim(), why.notes)];
        }
        why
    }

    /// Records a proof of `left op right`.
    pub(super) fn shown(&self, proof: Proof, left: &Term, op: Op, right: &Term) -> Proof {
        Some(self.noted(proof?, || Term::binary(op, left, right)))
    }

    /// Records a proof of the claim.
    pub(super) fn claimed(&self, proof: Proof, claim: impl FnOnce() -> Claim) -> Proof {
        Some(self.noted(proof?, || claim().predicate()))
    }

    /// A hypothesis says just this.
    pub(super) fn stated(&self, predicate: &Term) -> Proof {
        match operands(predicate, Op::Not) {
            Some(negated) => self.known(Link::Fails, &negated[0]),
            None => self.known(Link::Holds, predicate),
        }
    }

    pub(super) fn prove(&mut self, goal: &Term) -> Proof {
        self.stated(goal).or_else(|| {
            self.attempt(Claim::Holds(goal.clone()), |search| {
                search.by_shape(goal).or_else(|| {
                    any(&search.linked(Link::Follows, goal), |rule| {
                        search.prove(&rule.children()[0])
                    })
                })
            })
        })
    }

    pub(super) fn holds(&mut self, op: Op, left: &Term, right: &Term) -> Proof {
        match op {
            Op::Eq | Op::SubsetEq | Op::Le if left == right => Some(Why::EVIDENT),
            Op::In | Op::SubsetEq if right.is_type() => Some(Why::EVIDENT),
            _ => self.prove(&Term::binary(op, left, right)),
        }
    }

    pub(super) fn fails(&mut self, op: Op, left: &Term, right: &Term) -> Proof {
        match op {
            Op::Eq if differ(left, right) => Some(Why::EVIDENT),
            _ => self.prove(&!&Term::binary(op, left, right)),
        }
    }

    /// Proves `goal` where `premise` holds. Nothing learnt there is kept.
    pub(super) fn assuming(&mut self, premise: &Term, goal: &Term) -> Proof {
        let mut assumed = self.assumed.clone();
        assumed.assume(premise, None);
        let assumed = std::mem::replace(&mut self.assumed, assumed);
        let memory = (std::mem::take(&mut self.tried), std::mem::take(&mut self.closures));
        let proof = self.prove(goal);
        (self.assumed, (self.tried, self.closures)) = (assumed, memory);
        self.shown(proof, premise, Op::Implies, goal)
    }

    fn by_shape(&mut self, goal: &Term) -> Proof {
        use Op::*;
        match goal.binder() {
            Some(Binder::Forall) => {
                let (names, bodies) = goal.open();
                let mut why = self.prove(&bodies[0])?;
                let opened =
                    || Note::Step(Step::Witness { quantifier: goal.clone(), names }).into();
                why.notes.splice(..0, self.records.then(opened));
                return Some(why);
            }
            Some(_) => return self.existence(goal),
            None => {}
        }
        match goal.as_app()? {
            (Truth, _) => Some(Why::EVIDENT),
            (And, parts) => all(parts, |part| self.prove(part)),
            (Or, parts) => parts.iter().find_map(|part| self.prove(part)).or_else(|| {
                let (last, others) = parts.split_last()?;
                self.assuming(&Term::and(others.iter().map(negation)), last)
            }),
            (Implies, [p, q]) => self.assuming(p, q).or_else(|| self.prove(&negation(p))),
            (Iff, [p, q]) => Some(self.assuming(p, q)?.and(&self.assuming(q, p)?)),
            (Not, [p]) => self.refute(p),
            (Eq, [a, b]) => self.equal(a, b),
            (op @ (Le | Lt), [a, b]) => self.ordered(a, b, op == Lt),
            (In, [x, set]) => self.member(x, set),
            (SubsetEq, [a, b]) => self.subset(a, b),
            (Finite, [set]) => self.finite(set),
            (Partition, [whole, parts @ ..]) => self.partition(whole, parts),
            _ => None,
        }
    }

    fn refute(&mut self, p: &Term) -> Proof {
        use Op::*;
        match p.as_app()? {
            (And, parts) => parts.iter().find_map(|part| self.prove(&negation(part))),
            (Or, parts) => all(parts, |part| self.prove(&negation(part))),
            (Implies, [p, q]) => Some(self.prove(p)?.and(&self.prove(&negation(q))?)),
            (Eq, [set, other]) if other.is(Empty) => self.inhabited(set),
            (Eq, [a, b]) => self.distinct(a, b),
            (In, [x, set]) => self.outside(x, set),
            _ => None,
        }
    }

    fn existence(&mut self, goal: &Term) -> Proof {
        let (variables, bodies) = goal.open();
        let [variable] = &variables[..] else { return None };
        match bodies[0].as_app() {
            Some((Op::In, [x, set])) if x == variable && !set.any(&mut |part| part == x) => {
                self.nonempty(set)
            }
            _ => self.bounded(variable, &bodies[0]),
        }
    }

    fn equal(&mut self, a: &Term, b: &Term) -> Proof {
        let (left, right) = (self.closure(Closure::Equal, a), self.closure(Closure::Equal, b));
        let same = any(&left, |a| any(&right, |b| evident(a == b)));
        same.or_else(|| {
            any(&left, |a| {
                any(&right, |b| {
                    let proof = self.congruent(a, b);
                    self.shown(proof, a, Op::Eq, b)
                })
            })
        })
        .or_else(|| match a.ty() {
            Type::Int => Some(self.holds(Op::Le, a, b)?.and(&self.holds(Op::Le, b, a)?)),
            Type::Set(_) if b.is(Op::Empty) => self.holds(Op::SubsetEq, a, b),
            Type::Set(_) => {
                Some(self.holds(Op::SubsetEq, a, b)?.and(&self.holds(Op::SubsetEq, b, a)?))
            }
            _ => None,
        })
    }

    fn congruent(&mut self, a: &Term, b: &Term) -> Proof {
        let ((f, left), (g, right)) = (a.as_app()?, b.as_app()?);
        let pairs = || left.iter().zip(right);
        let comparable = |(a, b): (&Term, &Term)| a.ty() == b.ty() && *a.ty() != Type::Pred;
        evident(f == g && left.len() == right.len() && pairs().all(comparable))?;
        all(pairs(), |(a, b)| self.holds(Op::Eq, a, b))
    }

    fn distinct(&mut self, a: &Term, b: &Term) -> Proof {
        let (left, right) = (self.closure(Closure::Equal, a), self.closure(Closure::Equal, b));
        let denied = |search: &Self, a, b| search.known(Link::Fails, &Term::binary(Op::Eq, a, b));
        let direct = left.iter().find_map(|(a, why)| {
            right.iter().find_map(|(b, also)| {
                let proof = evident(differ(a, b)).or_else(|| denied(self, a, b));
                Some(proof.or_else(|| denied(self, b, a))?.and(why).and(also))
            })
        });
        direct.or_else(|| self.separated(a, b)).or_else(|| match (a.as_app(), b.as_app()) {
            (Some((Op::Maplet, [a, b])), Some((Op::Maplet, [c, d]))) => {
                self.fails(Op::Eq, a, c).or_else(|| self.fails(Op::Eq, b, d))
            }
            _ if *a.ty() == Type::Int => {
                self.holds(Op::Lt, a, b).or_else(|| self.holds(Op::Lt, b, a))
            }
            _ => None,
        })
    }
}
