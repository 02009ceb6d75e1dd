//! Quantifiers and comprehensions, unrolled over the sets that bound their variables.

use std::rc::Rc;

use ebrust_kernel::{Binder, Kind, Op, Term, Type};

use super::members::Reach;
use super::symbolic::{Member, Scope, Side, Sym};
use super::{Ground, Grounded, Halt};
use crate::circuit::Bit;
use crate::normal::conjuncts;

/// A binder as a search for values of its variables. That of `∀` is for those that falsify it.
pub struct Plan {
    /// The innermost last. They include those of any `∃` among the conditions.
    pub variables: Vec<Type>,
    conditions: Vec<Term>,
    result: Term,
}

/// Equalities that a pattern leaves over, to be checked when its variables are bound.
type Pending = Vec<(Term, Sym)>;

/// Values for all variables of a plan, and the condition on which they satisfy it.
type Instance = (Bit, Scope);

impl Ground<'_> {
    /// Whether `∃` has a witness, or `∀` a counterexample.
    pub(super) fn has_instance(&mut self, quantifier: &Term, scope: &Scope) -> Grounded<Bit> {
        let key = (quantifier.clone(), self.captured(quantifier, scope));
        if let Some(&known) = self.memo.quantifiers.get(&key) {
            return Ok(known);
        }
        let (plan, scope) = self.enter(quantifier, key.1.clone());
        let instances = self.instances(&plan, scope, &[], Reach::Sample)?;
        let bit = self.circuit.any(instances.into_iter().map(|(guard, _)| guard));
        self.memo.quantifiers.insert(key, bit);
        Ok(bit)
    }

    pub(super) fn comprehension(
        &mut self,
        term: &Term,
        scope: Scope,
        reach: Reach,
    ) -> Grounded<Vec<Member>> {
        let (plan, scope) = self.enter(term, scope);
        let instances = self.instances(&plan, scope, &[], reach)?;
        self.results(&plan.result, instances)
    }

    pub(super) fn comprehends(&mut self, term: &Term, scope: Scope, value: Sym) -> Grounded<Bit> {
        let (plan, mut scope) = self.enter(term, scope);
        let pending = self.bind(&plan.result, value, &mut scope);
        let instances = self.instances(&plan, scope, &pending, Reach::Sample)?;
        Ok(self.circuit.any(instances.into_iter().map(|(guard, _)| guard)))
    }

    pub(super) fn comprehended_partners(
        &mut self,
        term: &Term,
        scope: Scope,
        side: Side,
        value: Sym,
    ) -> Grounded<Vec<Member>> {
        let (plan, mut scope) = self.enter(term, scope);
        let Some((Op::Maplet, [left, right])) = plan.result.as_app() else {
            return Err(Halt::Unlisted);
        };
        let (near, far) = side.first((left, right));
        let pending = self.bind(near, value, &mut scope);
        let instances = self.instances(&plan, scope, &pending, Reach::Exact)?;
        self.results(far, instances)
    }

    fn results(&mut self, result: &Term, instances: Vec<Instance>) -> Grounded<Vec<Member>> {
        let member = |(guard, mut scope)| Ok((guard, self.value(result, &mut scope)?));
        instances.into_iter().map(member).collect()
    }

    fn enter(&mut self, binder: &Term, mut scope: Scope) -> (Rc<Plan>, Scope) {
        let plan = self.memo.plans.entry(binder.clone()).or_insert_with(|| Rc::new(plan(binder)));
        scope.extend(plan.variables.iter().map(|_| None));
        (plan.clone(), scope)
    }

    fn instances(
        &mut self,
        plan: &Plan,
        scope: Scope,
        pending: &[(Term, Sym)],
        reach: Reach,
    ) -> Grounded<Vec<Instance>> {
        let mut instances = Vec::new();
        self.unroll(plan, &plan.conditions, (Bit::TRUE, scope), reach, &mut instances)?;
        for (guard, scope) in &mut instances {
            *guard = self.and_then(*guard, |ground| ground.settle(pending, scope))?;
        }
        instances.retain(|(guard, _)| *guard != Bit::FALSE);
        Ok(instances)
    }

    fn settle(&mut self, pending: &[(Term, Sym)], scope: &mut Scope) -> Grounded<Bit> {
        self.every(pending, |ground, (term, expected)| {
            let value = ground.value(term, scope)?;
            ground.equal(value, *expected)
        })
    }

    fn unroll(
        &mut self,
        plan: &Plan,
        conditions: &[Term],
        (guard, mut scope): Instance,
        reach: Reach,
        found: &mut Vec<Instance>,
    ) -> Grounded<()> {
        self.spend(1 + conditions.len())?;
        let (ready, waiting): (Vec<Term>, Vec<Term>) =
            conditions.iter().cloned().partition(|condition| self.is_ready(condition, &scope));
        let guard = self.and_then(guard, |g| g.every(&ready, |g, c| g.holds(c, &mut scope)))?;
        if guard == Bit::FALSE {
            return Ok(());
        }
        if scope.iter().rev().take(plan.variables.len()).all(Option::is_some) {
            found.push((guard, scope));
            return Ok(());
        }
        let source = match self.exact_source(plan, &waiting, &mut scope)? {
            Some(source) => source,
            None => match waiting.iter().position(|condition| condition.is(Op::Or)) {
                Some(place) => {
                    let mut rest = waiting;
                    for case in rest.remove(place).children() {
                        let conditions = [conjuncts(case, true), rest.clone()].concat();
                        self.unroll(plan, &conditions, (guard, scope.clone()), reach, found)?;
                    }
                    return Ok(());
                }
                None if reach == Reach::Exact => return Err(Halt::Unlisted),
                None => self.sampled_source(plan, &waiting, &mut scope)?,
            },
        };
        for &(present, value) in source.candidates.iter() {
            let (mut scope, mut conditions) = (scope.clone(), waiting.clone());
            let pending = self.bind(&source.pattern, value, &mut scope);
            let mut guard = self.circuit.and(guard, present);
            if pending.iter().all(|(term, _)| self.is_ready(term, &scope)) {
                guard = self.and_then(guard, |ground| ground.settle(&pending, &mut scope))?;
                if let Some(place) = source.condition {
                    conditions.remove(place);
                }
            }
            self.unroll(plan, &conditions, (guard, scope), reach, found)?;
        }
        Ok(())
    }

    /// Gives the unbound variables in a pattern their parts of a value.
    fn bind(&self, pattern: &Term, value: Sym, scope: &mut Scope) -> Pending {
        match pattern.kind() {
            Kind::Bound(index) if is_unbound(pattern, scope) => {
                let place = scope.len() - 1 - index;
                scope[place] = Some(value);
                Pending::new()
            }
            Kind::App(Op::Maplet, sides) => {
                let (left, right) = self.sides(value);
                [self.bind(&sides[0], left, scope), self.bind(&sides[1], right, scope)].concat()
            }
            _ => vec![(pattern.clone(), value)],
        }
    }

    pub(super) fn is_ready(&mut self, term: &Term, scope: &Scope) -> bool {
        term.is_closed() || self.loose(term).iter().all(|i| scope[scope.len() - 1 - i].is_some())
    }

    /// The part of a scope that a term reads, so that equal closures are shared.
    pub(super) fn captured(&mut self, term: &Term, scope: &Scope) -> Scope {
        let loose = self.loose(term);
        let depth = loose.iter().max().map_or(0, |index| index + 1);
        let value =
            |index: usize| scope[scope.len() - 1 - index].filter(|_| loose.contains(&index));
        (0..depth).rev().map(value).collect()
    }

    fn loose(&mut self, term: &Term) -> Rc<[usize]> {
        fn collect(term: &Term, depth: usize, indices: &mut Vec<usize>) {
            match term.kind() {
                Kind::Bound(index) => indices.extend(index.checked_sub(depth)),
                _ if term.is_closed() => {}
                _ => term.children().iter().for_each(|c| collect(c, depth + term.binds(), indices)),
            }
        }
        let indices = self.memo.loose.entry(term.clone()).or_insert_with(|| {
            let mut indices = Vec::new();
            collect(term, 0, &mut indices);
            indices.sort_unstable();
            indices.dedup();
            indices.into()
        });
        indices.clone()
    }
}

pub fn is_unbound(term: &Term, scope: &Scope) -> bool {
    matches!(term.kind(), Kind::Bound(index) if scope[scope.len() - 1 - index].is_none())
}

fn plan(binder: &Term) -> Plan {
    let (mut variables, bodies) = binder.open();
    let mut open = conjuncts(&bodies[0], binder.binder() != Some(Binder::Forall));
    let mut conditions = Vec::new();
    open.reverse();
    while let Some(condition) = open.pop() {
        if condition.binder() == Some(Binder::Exists) {
            let (more, body) = condition.open();
            variables.extend(more);
            open.extend(conjuncts(&body[0], true).into_iter().rev());
        } else {
            conditions.push(condition);
        }
    }
    let result = bodies.get(1).cloned().unwrap_or_else(|| Term::int(0));
    let closed = Term::bind(Binder::Comprehension, &variables, &[Term::and(conditions), result]);
    Plan {
        variables: variables.iter().map(|variable| variable.ty().clone()).collect(),
        conditions: closed.children()[0].conjuncts(),
        result: closed.children()[1].clone(),
    }
}
