//! The obligations of a liveness property. docs/reference/liveness.md has the rule, and why it is sound.

mod helpers;
mod ranking;

use ebrust_kernel::model::Machine;
use ebrust_kernel::{Hypothesis, Op, Term};
use ebrust_notation::liveness::{self, Argument, Property};

use super::deadlock::{enabled, live};
use crate::scope::{Claim, Scope, hypothesis};
use crate::{Family, Obligation};

pub(crate) fn generate(machine: &Machine, property: &Property) -> Vec<Obligation> {
    // A theory's facts are instantiated for the formulas that a machine has.
    let formulas = formulas(property).into_iter().map(|own| (property.name.clone(), own));
    let facts = machine.with_invariants(formulas).facts();
    let scope = Scope::new(&machine.name, &facts, &machine.contexts).with_invariants(machine);
    let mut all = match &property.claim {
        liveness::Claim::NoDeadlock(lemmas) => {
            let lemmas = Vec::from_iter(lemmas.iter().filter_map(|own| at_the_end(own)));
            vec![scope.oblige(
                Claim::new(Family::Dlf, &property.name, property.span, live(machine)),
                &lemmas,
            )]
        }
        liveness::Claim::Response(_, Argument::Carried(above)) => {
            carried(&scope, machine, property, above)
        }
        liveness::Claim::Response(predicates, Argument::Ranking(own)) => {
            ranking::generate(&scope, machine, property, predicates, own)
        }
    };
    all.iter_mut().for_each(|own| own.property = Some(property.name.clone()));
    all
}

fn formulas(property: &Property) -> Vec<Term> {
    let mut all = Vec::new();
    for own in property.premises().into_iter().map(|own| &**own).chain([property]) {
        all.extend(own.parameters.iter().map(|(_, set)| set.clone()));
        if let liveness::Claim::Response(predicates, _) = &own.claim {
            all.extend(predicates.clone());
        }
    }
    if let liveness::Claim::Response(_, Argument::Ranking(own)) = &property.claim {
        all.extend(own.pending.iter().chain(&own.ranks).map(|own| own.formula.clone()));
        all.extend(own.helpers.iter().map(|own| own.condition.clone()));
    }
    all
}

/// What a property says of the last state of a run, where nothing comes later.
fn at_the_end(lemma: &Property) -> Option<Hypothesis> {
    let liveness::Claim::Response([trigger, goal], _) = &lemma.claim else { return None };
    let parameters = Vec::from_iter(lemma.parameters.iter().map(|own| Term::from(&own.0)));
    let fact = implies(all([domain(lemma), trigger.clone()]), goal.clone());
    Some(hypothesis(&lemma.machine, &lemma.name, Term::forall(&parameters, fact)))
}

/// Where a fair event of the abstraction is enabled, so is the one that refines it.
fn carried(
    scope: &Scope,
    machine: &Machine,
    property: &Property,
    above: &Property,
) -> Vec<Obligation> {
    let abstraction = machine.abstractions().find(|own| own.name == above.machine);
    let abstraction = abstraction.expect("the reader has checked the refinement");
    let mut all: Vec<Obligation> = Vec::new();
    for (demand, earlier) in property.fairness.iter().zip(&above.fairness) {
        let values =
            Vec::from_iter(demand.each.iter().map(|own| Term::fresh(&own.name, own.ty.clone())));
        let [before, now] = [(abstraction, earlier), (machine, demand)].map(|(machine, own)| {
            enabled(machine.event(&own.event).expect("a demand names an event"), &own.each, &values)
        });
        if before != now {
            let (label, goal) = (format!("{}/{demand}", property.name), implies(before, now));
            all.push(scope.oblige(
                Claim::new(Family::Enb, &label, demand.span, Term::forall(&values, goal)),
                &[],
            ));
        }
    }
    all
}

/// That the parameters are in their sets.
fn domain(property: &Property) -> Term {
    all(property.parameters.iter().map(|(own, set)| Term::binary(Op::In, &own.into(), set)))
}

fn all(parts: impl IntoIterator<Item = Term>) -> Term {
    Term::and(parts.into_iter().flat_map(|own| own.conjuncts()).filter(|own| !own.is(Op::Truth)))
}

fn implies(premise: Term, conclusion: Term) -> Term {
    match premise.is(Op::Truth) || conclusion.is(Op::Truth) {
        true => conclusion,
        false => Term::binary(Op::Implies, &premise, &conclusion),
    }
}
