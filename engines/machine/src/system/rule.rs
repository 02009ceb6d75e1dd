//! The instructions of an event, from its own clauses and those of the events that it refines.

use ebrust_kernel::model::{Action, Assignment, Clause, Convergence, Event, Machine};
use ebrust_kernel::{Decl, Name, Op, Term, Type};

use super::{Check, Condition, Instruction, Kind, Level, Rule, Source, ill_defined};

/// `chain` begins with the event's machine. `left_out` are abstract variables that have no value.
pub(super) fn rules(chain: &[&Machine], event: &Event, left_out: &[&Decl]) -> Vec<Rule> {
    let machine = chain[0];
    let mut builder = Builder::default();
    let guards = builder.guards(machine, event);
    builder.choose(event.parameters.clone(), guards, None);
    builder.enter(machine, event);
    for theorem in event.guards.iter().filter(|guard| guard.theorem) {
        if !left_out.iter().any(|variable| theorem.formula.mentions(&variable.name)) {
            builder.check(Check::of(machine, theorem, Kind::Theorem));
        }
    }
    event.actions.iter().for_each(|action| builder.perform(machine, action));
    builder.decrease(machine, event);
    builder.refine(chain, event)
}

#[derive(Clone, Default)]
struct Builder {
    levels: Vec<Level>,
    instructions: Vec<Instruction>,
    /// The variables that have an after-value by now.
    assigned: Vec<Decl>,
    /// What is known to hold, so that an inherited clause is not checked again.
    established: Vec<Term>,
    /// The abstract parameters in scope. Each has a fresh name, as a lower level may reuse its own.
    renamed: Vec<(Name, Term)>,
}

impl Builder {
    /// Adds what the machines above `chain[0]` do when it takes `event`.
    fn refine(mut self, chain: &[&Machine], event: &Event) -> Vec<Rule> {
        let [concrete, above, ..] = chain else {
            return vec![Rule {
                levels: self.levels,
                instructions: self.instructions,
                writes: Vec::new(),
            }];
        };
        let refined: Vec<&Event> = event.refines.iter().filter_map(|n| above.event(n)).collect();
        if refined.is_empty() {
            // A new event refines skip in every machine above.
            chain[1..].iter().for_each(|above| self.keep(concrete, event, above, &[]));
            return self.refine(&[], event);
        }
        self.witness_parameters(concrete, event, above, &refined);
        let mut rules = Vec::new();
        for (at, abstract_event) in refined.iter().enumerate() {
            let mut branch = self.clone();
            if at + 1 < refined.len() {
                // Of several merged events, the first whose guards hold is the one that is taken.
                let guards = self.guards(above, abstract_event);
                let predicate = !&Term::and(guards.iter().map(|guard| guard.predicate.clone()));
                let source = event_source(above, abstract_event);
                self.choose(Vec::new(), vec![Condition::new(predicate, source)], None);
                branch.choose(Vec::new(), guards, None);
            }
            branch.simulate(concrete, event, above, abstract_event);
            rules.extend(branch.refine(&chain[1..], abstract_event));
        }
        rules
    }

    fn witness_parameters(
        &mut self,
        own: &Machine,
        event: &Event,
        above: &Machine,
        refined: &[&Event],
    ) {
        let (mut dropped, mut conditions) = (Vec::new(), Vec::new());
        for parameter in refined.iter().flat_map(|event| &event.parameters) {
            if !event.parameters.contains(parameter) && !dropped.contains(parameter) {
                dropped.push(parameter.clone());
            }
        }
        let fresh: Vec<Term> = dropped.iter().map(|p| Term::fresh(&p.name, p.ty.clone())).collect();
        self.renamed.extend(dropped.iter().map(|p| p.name.clone()).zip(fresh.iter().cloned()));
        let witnesses: Vec<&Clause> =
            dropped.iter().filter_map(|p| witness(event, &p.name)).collect();
        conditions.extend(witnesses.iter().map(|witness| self.condition(own, witness)));
        let mut otherwise = Kind::Feasibility;
        if witnesses.len() < dropped.len() {
            // Without a witness, any value that the abstract guards allow is tried.
            let mut cases: Vec<_> = refined.iter().map(|event| self.guards(above, event)).collect();
            otherwise = Kind::Refinement;
            if cases.len() == 1 {
                conditions.append(&mut cases[0]);
            } else {
                let case =
                    |guards: Vec<Condition>| Term::and(guards.into_iter().map(|g| g.predicate));
                let predicate = Term::or(cases.into_iter().map(case));
                conditions.push(Condition::new(predicate, event_source(own, event)));
            }
        }
        if !dropped.is_empty() {
            self.choose(
                fresh.iter().flat_map(Term::free_names).collect(),
                conditions,
                Some(otherwise),
            );
        }
    }

    fn simulate(&mut self, concrete: &Machine, event: &Event, above: &Machine, refined: &Event) {
        self.enter(above, refined);
        for guard in &refined.guards {
            self.check(Check::of(above, guard, Kind::Refinement));
        }
        let dropped = |variable: &&Decl| !concrete.variables.contains(variable);
        for action in &refined.actions {
            let source = action_source(above, action);
            let lost: Vec<&Decl> = action.assignment.targets().iter().filter(dropped).collect();
            if let Assignment::Equal(targets, values) = &action.assignment {
                for (target, value) in targets.iter().zip(values).filter(|pair| dropped(&pair.0)) {
                    self.define(target, value, &source);
                }
            } else if !lost.is_empty() {
                self.witness_values(concrete, event, &lost, action, &source);
            }
            for predicate in action.assignment.before_after().conjuncts() {
                self.check(Check::new(&predicate, Kind::Refinement, source.clone()));
            }
        }
        self.keep(concrete, event, above, &refined.actions);
        self.decrease(above, refined);
    }

    fn witness_values(
        &mut self,
        own: &Machine,
        event: &Event,
        lost: &[&Decl],
        action: &Action,
        source: &Source,
    ) {
        self.assigned.extend(lost.iter().copied().cloned());
        let names: Vec<Decl> = lost.iter().map(|variable| variable.primed()).collect();
        let witnesses = names.iter().filter_map(|name| witness(event, &name.name));
        let mut conditions: Vec<Condition> = witnesses.map(|w| self.condition(own, w)).collect();
        let witnessed = conditions.len() == names.len();
        if !witnessed {
            let predicate = self.resolved(&action.assignment.before_after());
            conditions.push(Condition::new(predicate, source.clone()));
        }
        self.choose(
            names,
            conditions,
            Some(if witnessed { Kind::Feasibility } else { Kind::Refinement }),
        );
    }

    /// Checks that `event` changes no variable of `above` that `actions` leave alone.
    fn keep(&mut self, concrete: &Machine, event: &Event, above: &Machine, actions: &[Action]) {
        for action in &event.actions {
            for variable in action.assignment.targets() {
                let changes = |action: &Action| action.assignment.targets().contains(variable);
                if above.variables.contains(variable) && !actions.iter().any(changes) {
                    let after = Term::from(&variable.primed());
                    let predicate = Term::binary(Op::Eq, &after, &variable.into());
                    let source = action_source(concrete, action);
                    self.check(Check::new(&predicate, Kind::Refinement, source));
                }
            }
        }
    }

    fn perform(&mut self, machine: &Machine, action: &Action) {
        let (source, assignment) = (action_source(machine, action), &action.assignment);
        if let Assignment::Equal(targets, values) = assignment {
            return targets
                .iter()
                .zip(values)
                .for_each(|(x, value)| self.define(x, value, &source));
        }
        self.assigned.extend(assignment.targets().iter().cloned());
        let names = assignment.targets().iter().map(Decl::primed).collect();
        let condition = Condition::new(assignment.before_after(), source);
        self.choose(names, vec![condition], Some(Kind::Feasibility));
    }

    /// Checks the variant, unless the abstraction has already shown that the event converges.
    fn decrease(&mut self, machine: &Machine, event: &Event) {
        let converges = |name: &Name| {
            let refined = machine.abstraction.as_ref().and_then(|above| above.event(name));
            refined.is_some_and(|event| event.convergence == Convergence::Convergent)
        };
        let settled = !event.refines.is_empty() && event.refines.iter().all(converges);
        let Some(first) = machine.variants.first() else { return };
        if event.convergence == Convergence::Ordinary || settled {
            return;
        }
        let anticipated = event.convergence == Convergence::Anticipated;
        let (mut predicate, mut is_last) = (Term::truth(anticipated), true);
        for variant in machine.variants.iter().rev() {
            let before = &variant.formula;
            let after = before.substitute(&|name| {
                let variable = self.assigned.iter().find(|variable| variable.name == *name)?;
                Some(Term::from(&variable.primed()))
            });
            let (order, bounded) = match before.ty() {
                Type::Int => (Op::Lt, Term::binary(Op::Le, &Term::int(0), before)),
                _ => (Op::Subset, Term::unary(Op::Finite, before)),
            };
            // An anticipated event may go on for ever, unless that lets it raise a later variant.
            let bounded = (!(anticipated && is_last)).then_some(bounded);
            let falls = [Term::binary(order, &after, before)].into_iter().chain(bounded);
            is_last &= after == *before;
            let stays = Term::and([Term::binary(Op::Eq, &after, before), predicate]);
            predicate = Term::or([Term::and(falls), stays]);
        }
        self.check(Check::new(&predicate, Kind::Variant, Source::of(machine, first)));
    }

    fn enter(&mut self, machine: &Machine, event: &Event) {
        let named = |parameter: &Decl| self.resolved(&parameter.into()).free_names();
        let parameters = event.parameters.iter().flat_map(named).collect();
        self.levels.push(Level {
            machine: machine.name.clone(),
            event: event.name.clone(),
            parameters,
        });
    }

    fn guards(&self, machine: &Machine, event: &Event) -> Vec<Condition> {
        let plain = event.guards.iter().filter(|guard| !guard.theorem);
        plain.map(|guard| self.condition(machine, guard)).collect()
    }

    fn condition(&self, machine: &Machine, clause: &Clause) -> Condition {
        Condition::new(self.resolved(&clause.formula), Source::of(machine, clause))
    }

    /// `term` over the names that the instructions bind. An unchanged `x'` is `x`.
    fn resolved(&self, term: &Term) -> Term {
        term.replace(&|inner| {
            let name = inner.as_free()?;
            match name.strip_suffix('\'') {
                Some(variable) if self.assigned.iter().any(|own| *own.name == *variable) => None,
                Some(variable) => Some(Term::free(variable, inner.ty().clone())),
                None => {
                    self.renamed.iter().rfind(|pair| pair.0 == *name).map(|pair| pair.1.clone())
                }
            }
        })
    }

    fn choose(
        &mut self,
        names: Vec<Decl>,
        mut conditions: Vec<Condition>,
        otherwise: Option<Kind>,
    ) {
        for at in 0..conditions.len() {
            conditions[at].ill_defined =
                ill_defined(&names, &conditions[..at], &conditions[at].predicate);
        }
        self.established.extend(conditions.iter().flat_map(|c| c.predicate.conjuncts()));
        self.instructions.push(Instruction::Choose { names, conditions, otherwise });
    }

    fn define(&mut self, variable: &Decl, value: &Term, source: &Source) {
        let (name, value) = (variable.primed(), self.resolved(value));
        self.established.push(Term::binary(Op::Eq, &Term::from(&name), &value));
        self.assigned.push(variable.clone());
        self.instructions.push(Instruction::Define { name, value, source: source.clone() });
    }

    fn check(&mut self, check: Check) {
        let predicate = self.resolved(&check.predicate);
        if !predicate.conjuncts().iter().all(|conjunct| self.established.contains(conjunct)) {
            self.established.extend(predicate.conjuncts());
            self.instructions.push(Instruction::Check(Check::new(
                &predicate,
                check.kind,
                check.source,
            )));
        }
    }
}

/// The witness that the model gives for a name.
fn witness<'a>(event: &'a Event, name: &Name) -> Option<&'a Clause> {
    event.witnesses.iter().find(|witness| witness.label == *name && !witness.formula.is(Op::Truth))
}

fn action_source(machine: &Machine, action: &Action) -> Source {
    Source { component: machine.name.clone(), label: action.label.clone(), span: action.span }
}

fn event_source(machine: &Machine, event: &Event) -> Source {
    Source { component: machine.name.clone(), label: event.name.clone(), span: event.span }
}
