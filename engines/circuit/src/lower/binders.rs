//! Binders and choices, unrolled over the values that their variables can take.

use std::rc::Rc;

use ebrust_kernel::{Binder, Op, Term, wd};

use super::lazy::Lazy;
use super::listing::Items;
use super::names::{Binding, Opened, Slot, is_partial};
use super::{Lowering, MAX_MEMBERS, Result, Sym};
use crate::gates::Bit;

/// Values for some variables, and where they satisfy the conjuncts.
///
/// Two solutions that hold in the same state differ in a value there.
pub(super) struct Solution {
    pub bindings: Vec<(Slot, Binding)>,
    pub holds: Bit,
}

impl Lowering {
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub(super) fn binder(&mut self, binder: Binder, term: &Term) -> Result<Sym> {
        let opened = self.names.open(term);
        match binder {
            Binder::Forall | Binder::Exists => {
                let variables = self.mentioned(&opened.variables, &opened.conjuncts);
                let solutions = self.solutions(&variables, &opened.conjuncts)?;
                let exists = self.circuit.any(solutions.iter().map(|solution| solution.holds));
                Ok(Sym::Truth(exists.negated_if(binder == Binder::Forall)))
            }
            Binder::Comprehension => match self.unrolled(&opened) {
                Ok(items) => self.collect(items),
                Err(_) => self.described(term),
            },
            Binder::Union => self.unrolled(&opened).and_then(|sets| self.union_of(sets)),
            Binder::Inter => self.unrolled(&opened).and_then(|sets| self.intersection_of(sets)),
        }
    }

    /// The values of a set binder's expression.
    fn unrolled(&mut self, opened: &Opened) -> Result<Items> {
        let expression = opened.expression.as_ref().expect("a set binder has one");
        let bodies = [&opened.conjuncts[..], std::slice::from_ref(expression)].concat();
        let variables = self.mentioned(&opened.variables, &bodies);
        self.guarded(Bit::TRUE, |this| {
            let solutions = this.solutions(&variables, &opened.conjuncts)?;
            this.each_value(solutions, expression)
        })
    }

    /// Those of the variables that occur in the terms. The others do not matter: no type is empty.
    fn mentioned(&mut self, variables: &[Term], terms: &[Term]) -> Vec<Term> {
        let slots = self.names.slots_of(variables);
        let mut occurs = |slot| terms.iter().any(|term| self.names.mentions(term, slot));
        variables.iter().zip(slots).filter(|own| occurs(own.1)).map(|own| own.0.clone()).collect()
    }

    fn each_value(&mut self, solutions: Vec<Solution>, expression: &Term) -> Result<Items> {
        let value = |Solution { bindings, holds }| {
            let value = |this: &mut Self| this.guarded(holds, |this| this.value(expression));
            Ok((self.with(&bindings, value)?, holds))
        };
        solutions.into_iter().map(value).collect()
    }

    pub(super) fn with<T>(
        &mut self,
        bindings: &[(Slot, Binding)],
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.rebound(bindings.iter().map(|(slot, own)| (*slot, Some(own.clone()))), work)
    }

    fn rebound<T>(
        &mut self,
        bindings: impl Iterator<Item = (Slot, Option<Binding>)>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let old: Vec<_> = bindings.map(|(at, new)| (at, self.names.replace(at, new))).collect();
        let result = work(self);
        for (slot, binding) in old.into_iter().rev() {
            self.names.replace(slot, binding);
        }
        result
    }

    /// The solutions of the conjuncts, which must be well defined for all values of the variables.
    pub(super) fn solutions(
        &mut self,
        variables: &[Term],
        conjuncts: &[Term],
    ) -> Result<Vec<Solution>> {
        let solutions = self.search(variables, conjuncts)?;
        for (at, conjunct) in conjuncts.iter().enumerate() {
            for risky in self.risky_parts(conjunct) {
                self.demand_defined(variables, &conjuncts[..at], &risky)?;
            }
        }
        Ok(solutions)
    }

    /// Subterms that are all well defined exactly where the term is.
    fn risky_parts(&mut self, term: &Term) -> Vec<Term> {
        match term.as_app() {
            _ if !self.names.facts(term).partial => Vec::new(),
            Some((Op::And | Op::Or | Op::Implies, _)) | None => vec![term.clone()],
            _ if is_partial(term) => vec![term.clone()],
            Some((_, operands)) => operands.iter().flat_map(|x| self.risky_parts(x)).collect(),
        }
    }

    fn demand_defined(&mut self, variables: &[Term], given: &[Term], term: &Term) -> Result<()> {
        let all = self.mentioned(variables, &[given, std::slice::from_ref(term)].concat());
        let solutions = self.search(&all, given).or_else(|_| {
            // Conjuncts over variables that the term does not need may have infinitely many
            // solutions. To leave them out asks for more, which is safe.
            let needed = self.mentioned(variables, std::slice::from_ref(term));
            let others: Vec<Term> = all.iter().filter(|x| !needed.contains(x)).cloned().collect();
            let apart = |conjunct: &&Term| {
                self.mentioned(&others, std::slice::from_ref(*conjunct)).is_empty()
            };
            let given: Vec<Term> = given.iter().filter(apart).cloned().collect();
            self.search(&needed, &given)
        })?;
        self.each_value(solutions, term).map(drop)
    }

    /// The solutions, whether or not the conjuncts are well defined.
    fn search(&mut self, variables: &[Term], conjuncts: &[Term]) -> Result<Vec<Solution>> {
        let slots = self.names.slots_of(variables);
        let variables: Vec<(Slot, &Term)> = slots.iter().copied().zip(variables).collect();
        let mut found = Vec::new();
        self.rebound(slots.iter().map(|&slot| (slot, None)), |this| {
            this.watch(|this| this.extend(&variables, conjuncts, Bit::TRUE, &mut found))
        })?;
        Ok(found)
    }

    /// Tests the conjuncts whose names all have values, and then gives one more variable a value.
    fn extend(
        &mut self,
        variables: &[(Slot, &Term)],
        conjuncts: &[Term],
        mut holds: Bit,
        found: &mut Vec<Solution>,
    ) -> Result<()> {
        let open = variables.iter().filter(|variable| self.names.get(variable.0).is_none());
        let open: Vec<(Slot, &Term)> = open.copied().collect();
        let mut waiting = Vec::new();
        for conjunct in conjuncts {
            if !open.is_empty() && !self.names.is_ready(conjunct) {
                waiting.push(conjunct.clone());
            } else if holds != Bit::FALSE {
                let (also, _) = self.watch(|this| this.holds(conjunct))?;
                holds = self.circuit.and(holds, also);
            }
        }
        if holds == Bit::FALSE {
            return Ok(());
        }
        if open.is_empty() {
            let bound = |&(slot, _): &(Slot, &Term)| Some((slot, self.names.get(slot)?.clone()));
            found.push(Solution { bindings: variables.iter().filter_map(bound).collect(), holds });
            if found.len() > MAX_MEMBERS {
                return Err(format!("a choice has more than {MAX_MEMBERS} cases"));
            }
            return Ok(());
        }
        let (slot, candidates) = self.next_variable(&open, &waiting)?;
        for (value, possible) in candidates {
            self.spend(1)?;
            let (binding, holds) = (self.names.binding(value), self.circuit.and(holds, possible));
            self.with(&[(slot, binding)], |this| this.extend(variables, &waiting, holds, found))?;
        }
        Ok(())
    }

    /// A comprehension as a set that can be tested.
    fn described(&mut self, term: &Term) -> Result<Sym> {
        let facts = self.names.facts(term);
        if facts.partial {
            let defined = self.watch(|this| this.holds(&wd::condition(term)))?.0;
            self.demand(defined);
        }
        let captured = facts.slots.iter().filter_map(|&at| Some((at, self.names.get(at)?.clone())));
        Ok(Sym::Lazy(Rc::new(Lazy::Comprehension(term.clone(), captured.collect()))))
    }

    /// Whether a comprehension's members are pairs whose left half settles all of its variables.
    /// Unlike [`Term::is_lambda`], this allows other leaves there, as in `{x·P ∣ x ↦ 0 ↦ E}`.
    pub(super) fn is_plainly_functional(&mut self, term: &Term) -> bool {
        let opened = self.names.open(term);
        let Some(Some((Op::Maplet, [left, _]))) = opened.expression.as_ref().map(Term::as_app)
        else {
            return false;
        };
        opened.variables.iter().all(|variable| left.leaves().contains(&variable))
    }

    /// The members of a comprehension that equal `value`; or the right halves of those whose left
    /// half does, if `by_left`.
    pub(super) fn matches(
        &mut self,
        term: &Term,
        captured: &[(Slot, Binding)],
        value: &Sym,
        by_left: bool,
    ) -> Result<Items> {
        let opened = self.names.open(term);
        let member = opened.expression.as_ref();
        let (pattern, result) = match (member, member.and_then(Term::as_app)) {
            (_, Some((Op::Maplet, [left, right]))) if by_left => (left, right),
            (Some(member), _) if !by_left => (member, member),
            _ => return Err(format!("`{term}` is infinite or too large to list")),
        };
        let wanted = [Term::fresh("member", pattern.ty().clone())];
        let binding = (self.names.slots_of(&wanted)[0], self.names.binding(value.clone()));
        let equation = [Term::binary(Op::Eq, pattern, &wanted[0])];
        let conjuncts = [&opened.conjuncts[..], &equation].concat();
        let found = self.with(&[captured, &[binding]].concat(), |this| {
            this.watch(|this| {
                let solutions = this.search(&opened.variables, &conjuncts)?;
                this.each_value(solutions, result)
            })
        });
        Ok(found?.0)
    }
}
