//! `induct`: an instance of a principle of induction, for the set of values that satisfy the goal.

use ebrust_checker::{occurs, proof};
use ebrust_kernel::{Binder, Hypothesis, Name, Op, Term, wd};

use super::principle::Principle;
use super::{Branch, Duty, Misfit, OWN, Sides, declarations};

impl Branch {
    pub(super) fn induct(
        &mut self,
        variable: &Name,
        general: &[Name],
        start: Option<&Term>,
        label: Option<&Name>,
        sides: &mut Sides,
    ) -> Result<(), Misfit> {
        let mut varying = Vec::new();
        for name in [variable].into_iter().chain(general) {
            let decl = self.scope.iter().find(|own| own.name == *name && !own.is_carrier());
            let own = self.resolved(&decl.ok_or_else(|| Misfit::NoName(name.clone()))?.into());
            varying.extend((!varying.contains(&own)).then_some(own));
        }
        let (x, general) = (&varying[0], &varying[1..]);
        let principle = self.principle(&varying, start, label)?;
        self.record.push(principle.source.clone());
        if let Some(start) = start {
            self.justify_definedness(&principle.formula, &[start], sides);
        }
        let claim = self.claim(&varying, &principle, sides);
        self.prove_defined(&claim.set, sides);

        let (quantifier, values) = (principle.formula.clone(), vec![claim.set.clone()]);
        let mut given = quantifier.instantiate(&values);
        self.record.push(proof::Step::Instance { quantifier, values, any: Vec::new() });
        let defined = [&claim.set, &principle.formula];
        for case in &principle.cases {
            let lemma = claim.filled(case);
            self.justify_definedness(&lemma, &defined, sides);
            let mut side = self.lemma(&lemma);
            let gone = side.retire(&varying);
            sides.push((side.enter(case, &claim, &gone), side));
            given.push(lemma);
        }

        let (reached, holds) = (principle.reaches(x), claim.of(x));
        let conclusion = Term::binary(Op::Implies, &reached, &holds);
        self.justify_definedness(&conclusion, &defined, sides);
        self.justify(&conclusion, given, sides);
        if !general.is_empty() {
            let whole = if principle.within.is_some() { &holds.children()[1] } else { &holds };
            let (quantifier, values) = (whole.clone(), general.to_vec());
            self.record.push(proof::Step::Instance { quantifier, values, any: Vec::new() });
        }
        self.record.extend([proof::Step::Deny(!&reached), proof::Step::Conclude]);
        self.assume("case", !&reached);
        Ok(())
    }

    /// The goal under what is known of the names that vary. The first is that of the induction.
    fn claim(&mut self, varying: &[Term], principle: &Principle, sides: &mut Sides) -> Claim {
        let x = &varying[0];
        let k = Term::fresh(x.as_free().expect("it is a name"), x.ty().clone());
        let varies = |term: &Term| varying.iter().any(|name| occurs(name, term));
        // What the model says of `x` need not hold of smaller values, so it stays a fact about `x`.
        let order = principle.order.filter(|_| self.is_in_model(x));
        let mut premises = Vec::new();
        for Hypothesis { origin, predicate } in self.sequent.hypotheses.iter() {
            let is_kept = |own: &Term| match own.as_app() {
                _ if origin.starts_with(OWN) => varies(own),
                Some((Op::In | Op::SubsetEq, [name, set])) => {
                    varying[usize::from(order.is_some())..].contains(name) && !varies(set)
                }
                _ => false,
            };
            let kept = Vec::from_iter(predicate.conjuncts().into_iter().filter(is_kept));
            self.record.extend(kept.first().map(|_| proof::Step::Hypothesis(predicate.clone())));
            premises.extend(kept);
        }
        let at_k = |term: &Term| term.replace(&|own| (own == x).then(|| k.clone()));
        let mut guards = Vec::new();
        if let Some(order) = order {
            self.justify(&Term::binary(order, x, x), Vec::new(), sides);
            guards = vec![principle.reaches(&k), Term::binary(order, &k, x)];
        }
        let (premises, goal) =
            (guards.into_iter().chain(premises.iter().map(at_k)), at_k(self.goal()));
        let body = match Term::chain(Op::And, premises) {
            Some(premise) => Term::binary(Op::Implies, &premise, &goal),
            None => goal,
        };
        let within = principle.within.iter().map(|set| Term::binary(Op::In, &k, set));
        let body = Term::and(within.chain([Term::forall(&varying[1..], body)]));
        let set = Term::bind(Binder::Comprehension, std::slice::from_ref(&k), &[body, k.clone()]);
        Claim { name: principle.set.clone(), set }
    }

    /// The goal is known to be well defined for one value, and the claim must be so for all.
    fn prove_defined(&mut self, set: &Term, sides: &mut Sides) {
        let condition = wd::condition(set);
        self.record.extend([set, &self.stated].map(|own| proof::Step::Defined(own.clone())));
        if !condition.is(Op::Truth) {
            let mut side = self.lemma(&condition);
            side.assume("defined", wd::condition(&self.stated));
            side.aim_at(condition);
            sides.push((Duty::WellDefined, side));
        }
    }

    fn is_in_model(&self, name: &Term) -> bool {
        let mut all = self.sequent.hypotheses.iter();
        all.any(|own| !own.origin.starts_with(OWN) && occurs(name, &own.predicate))
    }

    /// Forgets the variables of which the model says nothing, so that a case can reuse their names.
    fn retire(&mut self, varying: &[Term]) -> Vec<Term> {
        let gone = Vec::from_iter(varying.iter().filter(|own| !self.is_in_model(own)).cloned());
        let is_gone = |term: &Term| gone.iter().any(|name| occurs(name, term));
        let mut rests = Vec::new();
        self.sequent.hypotheses.retain(|Hypothesis { origin, predicate }| {
            if is_gone(predicate) {
                let rest = predicate.conjuncts().into_iter().filter(|own| !is_gone(own));
                rests
                    .extend(rest.map(|predicate| Hypothesis { origin: origin.clone(), predicate }));
            }
            !is_gone(predicate)
        });
        rests.into_iter().for_each(|own| self.sequent.hypotheses.push(own));
        let (old, scope): (Vec<_>, _) =
            self.scope.iter().cloned().partition(|own| is_gone(&self.resolved(&own.into())));
        self.aliases.retain(|(_, variable)| !is_gone(variable));
        self.retired.extend(old.into_iter().map(|own| own.name));
        self.scope = scope;
        gone
    }

    /// Aims at a case of the principle, and labels the induction hypotheses.
    fn enter(&mut self, case: &Term, claim: &Claim, gone: &[Term]) -> Duty {
        let (mut case, mut duty) = (case.clone(), Duty::BaseCase);
        loop {
            case = match case.as_app() {
                Some((Op::Implies, [premise, conclusion])) => {
                    let is_kept = |own: &Term| !gone.iter().any(|name| occurs(name, own));
                    for own in premise.conjuncts().into_iter().filter(is_kept) {
                        let is_inductive = occurs(&claim.name, &own);
                        duty = if is_inductive { Duty::StepCase } else { duty };
                        self.assume(if is_inductive { "ih" } else { "case" }, claim.filled(&own));
                    }
                    conclusion.clone()
                }
                _ if case.binder() == Some(Binder::Forall) => {
                    let names = Vec::from_iter(declarations(&case).iter().map(|x| self.declare(x)));
                    let body = case.instantiate(&names).remove(0);
                    self.record
                        .push(proof::Step::Witness { quantifier: claim.filled(&case), names });
                    body
                }
                _ => break,
            };
        }
        self.aim_at(claim.filled(&case));
        duty
    }
}

/// What the induction shows.
struct Claim {
    /// The variable of the principle.
    name: Term,
    /// The comprehension that it stands for.
    set: Term,
}

impl Claim {
    fn of(&self, member: &Term) -> Term {
        self.set.instantiate(std::slice::from_ref(member)).remove(0)
    }

    /// A part of the principle, with the claim in the place of each membership.
    fn filled(&self, part: &Term) -> Term {
        match part.as_app() {
            Some((Op::In, [member, set])) if *set == self.name => self.of(&self.filled(member)),
            _ if *part == self.name => self.set.clone(),
            _ => part.map_children(|own| self.filled(own)),
        }
    }
}
