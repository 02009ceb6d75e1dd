//! The premises of the rule with a ranking: those about one state, and those about each step.

use ebrust_kernel::model::{Event, Machine};
use ebrust_kernel::{Hypothesis, Op, Span, Term, Type, wd};
use ebrust_notation::liveness::{Property, Ranking};

use super::helpers::{Helper, put};
use super::{all, domain, implies};
use crate::index::Index;
use crate::scope::{Claim, Scope, hypothesis, is_trivial};
use crate::step::Step;
use crate::{Family, Obligation};

struct Rule<'a> {
    machine: &'a Machine,
    property: &'a Property,
    ranking: &'a Ranking,
    goal: &'a Term,
    pending: &'a Term,
    helpers: Vec<Helper<'a>>,
    out: Vec<Obligation>,
}

pub(super) fn generate(
    scope: &Scope,
    machine: &Machine,
    property: &Property,
    [trigger, goal]: &[Term; 2],
    ranking: &Ranking,
) -> Vec<Obligation> {
    let pending = ranking.pending.as_ref().map_or(trigger, |own| &own.formula);
    let helpers = ranking.helpers.iter().map(|own| Helper::new(machine, own)).collect();
    let mut rule = Rule { machine, property, ranking, goal, pending, helpers, out: Vec::new() };
    rule.states(scope, trigger);
    let index = Index::new(machine);
    for event in machine.events.iter().filter(|own| !own.is_initialisation()) {
        let mut scope = scope.clone().within(event);
        event.guards.iter().for_each(|guard| scope.assume(guard));
        rule.steps(&scope, &Step::new(&index, event));
    }
    rule.out
}

impl Rule<'_> {
    fn fact(&self, label: &str, predicate: Term) -> Hypothesis {
        hypothesis(&format!("{}/{}", self.machine.name, self.property.name), label, predicate)
    }

    /// The hypotheses of a state in which the goal is awaited.
    fn waiting(&self, rename: &impl Fn(&Term) -> Term) -> Vec<Hypothesis> {
        let facts = [
            ("any", domain(self.property)),
            ("eventually", !self.goal),
            ("while", self.pending.clone()),
        ];
        let facts = facts.into_iter().filter(|(_, own)| !is_trivial(own));
        facts.map(|(label, own)| self.fact(label, rename(&own))).collect()
    }

    fn oblige(
        &mut self,
        scope: &Scope,
        (kind, part, span): (Family, Option<&str>, Span),
        local: &[Hypothesis],
        goal: Term,
    ) {
        let label = Vec::from_iter([&*self.property.name].into_iter().chain(part)).join("/");
        self.out.extend(scope.demand(Claim::new(kind, &label, span, goal), local));
    }

    fn states(&mut self, scope: &Scope, trigger: &Term) {
        let (Rule { ranking, goal, pending, .. }, span) = (&*self, self.property.span);
        let (ranking, goal, pending, domain) = (*ranking, *goal, *pending, domain(self.property));
        let ranks = ranking.ranks.iter().map(|own| wd::declared(&own.formula));
        let argument = all(ranks.chain(self.helpers.iter().map(|own| own.defined.clone())));
        let argument =
            implies(!goal, all([wd::declared(pending), implies(pending.clone(), argument)]));
        let defined =
            implies(domain.clone(), all([wd::declared(trigger), wd::declared(goal), argument]));
        self.oblige(scope, (Family::Wd, None, span), &[], all([wd::declared(&domain), defined]));
        if let Some(own) = &ranking.pending {
            let local = [("any", domain), ("whenever", trigger.clone()), ("eventually", !goal)];
            let local = local.map(|(label, own)| self.fact(label, own));
            self.oblige(scope, (Family::Pnd, None, own.span), &local, pending.clone());
        }
        let waiting = self.waiting(&Term::clone);
        for rank in &ranking.ranks {
            let (kind, goal) = match rank.formula.ty() {
                Type::Pred => continue,
                Type::Int => {
                    (Family::Nat, Term::binary(Op::In, &rank.formula, &Term::app(Op::Naturals, [])))
                }
                _ => (Family::Fin, Term::unary(Op::Finite, &rank.formula)),
            };
            self.oblige(scope, (kind, Some(&rank.label), rank.span), &waiting, goal);
        }
        let some =
            Term::or(self.helpers.iter().map(|own| Term::exists(&own.variables, own.due.clone())));
        self.oblige(scope, (Family::Hlp, None, span), &waiting, some);
        let enabling =
            self.helpers.iter().filter_map(|own| Some((own.written, own.enabling.clone()?)));
        for (helper, goal) in Vec::from_iter(enabling) {
            self.oblige(scope, (Family::Enb, Some(&helper.label), helper.span), &waiting, goal);
        }
    }

    /// Gives each of the property's parameters a name that none of the event's has.
    fn renaming(&self, event: &Event) -> impl Fn(&Term) -> Term + use<> {
        let constants =
            self.machine.contexts.iter().flat_map(|own| own.sets.iter().chain(&own.constants));
        let variables =
            self.machine.abstractions().chain([self.machine]).flat_map(|own| &own.variables);
        let parameters = self.property.parameters.iter().map(|own| &own.0);
        let all = constants.chain(variables).chain(&event.parameters).chain(parameters.clone());
        let mut taken = Vec::from_iter(all.map(|own| own.name.to_string()));
        let (mut old, mut new) = (Vec::new(), Vec::new());
        for own in
            parameters.filter(|own| event.parameters.iter().any(|other| other.name == own.name))
        {
            let mut name = own.name.to_string();
            while taken.contains(&name) {
                name.push('_');
            }
            old.push(Term::from(own));
            new.push(Term::free(&*name, own.ty.clone()));
            taken.push(name);
        }
        move |term| put(term, &old, &new)
    }

    fn steps(&mut self, scope: &Scope, step: &Step) {
        let (ranking, rename) = (self.ranking, self.renaming(step.event));
        let (goal, pending) = (rename(self.goal), rename(self.pending));
        let (reached, still) = (step.after(&goal), step.after(&pending));
        let mut local = self.waiting(&rename);
        let changing =
            Vec::from_iter(self.machine.variables.iter().map(|own| step.after(&own.into())));
        local.extend(step.actions_for(&changing));
        let before = local.clone();
        local.extend((reached != goal).then(|| self.fact("eventually'", !&reached)));
        if still != pending {
            let span = ranking.pending.as_ref().map_or(self.property.span, |own| own.span);
            self.oblige(scope, (Family::Pnd, None, span), &local, still.clone());
            local.push(self.fact("while'", still));
        }
        let (unranked, mut changes) = (local.clone(), Vec::new());
        for rank in &ranking.ranks {
            let (old, new) = (rename(&rank.formula), step.after(&rename(&rank.formula)));
            if old != new {
                let (at_most, equal) = match old.ty() {
                    Type::Pred => (Op::Implies, Op::Iff),
                    Type::Int => (Op::Le, Op::Eq),
                    _ => (Op::SubsetEq, Op::Eq),
                };
                self.oblige(
                    scope,
                    (Family::Rnk, Some(&rank.label), rank.span),
                    &local,
                    Term::binary(at_most, &new, &old),
                );
                local.push(self.fact(&rank.label, Term::binary(equal, &new, &old)));
                changes.push(!&Term::binary(equal, &new, &old));
            }
        }
        let (waiting, progress) = match changes.is_empty() {
            true => (&before, reached),
            false => (&unranked, Term::or(changes)),
        };
        for at in 0..self.helpers.len() {
            let Helper { written, variables, due, occurrence, .. } = &self.helpers[at];
            let (due, written) = (rename(due), *written);
            let place = |kind: Family| (kind, Some(&*written.label), written.span);
            let is_own = occurrence.as_ref().filter(|(event, _)| **event == step.event.name).map(
                |(_, values)| {
                    all(values
                        .iter()
                        .map(|(parameter, value)| Term::binary(Op::Eq, &rename(value), parameter)))
                },
            );
            let claim = |premise: Term, goal: Term| {
                Term::forall(variables, implies(all([premise, due.clone()]), goal))
            };
            let lowers =
                is_own.clone().map(|own| (place(Family::Prg), claim(own, progress.clone())));
            let is_always_own = is_own.as_ref().is_some_and(|own| own.is(Op::Truth));
            let is_other = is_own.map_or(Term::truth(true), |own| !&own);
            let stays = (!is_always_own && step.after(&due) != due)
                .then(|| (place(Family::Per), claim(is_other, step.after(&due))));
            lowers.into_iter().for_each(|(place, goal)| self.oblige(scope, place, waiting, goal));
            stays.into_iter().for_each(|(place, goal)| self.oblige(scope, place, &local, goal));
        }
    }
}
