//! Probes that can be proved only if a model's assumptions contradict each other.

use ebrust_kernel::model::{Clause, Context, Machine};
use ebrust_kernel::theory::Language;
use ebrust_kernel::{Span, Term};

use crate::scope::{Claim, Scope};
use crate::{Family, Obligation};

pub(crate) fn of_context(context: &Context, out: &mut Vec<Obligation>) {
    if let Some(theory) = context.theory.as_ref().filter(|own| own.axioms().next().is_some()) {
        let facts = Language::of(&context.ancestors).facts_for(
            theory,
            &Term::truth(false),
            theory.facts.len(),
        );
        out.push(probe(
            &Scope::without_theorems(&context.name, &facts, &[]),
            Family::Axioms,
            context.span,
        ));
    } else if assumes(&context.axioms) || joins(&context.ancestors) {
        let scope = Scope::without_theorems(&context.name, &context.facts(), &context.ancestors);
        out.push(probe(&scope.with(&context.name, &context.axioms), Family::Axioms, context.span));
    }
}

pub(crate) fn of_machine(machine: &Machine, out: &mut Vec<Obligation>) {
    let axioms = Scope::without_theorems(&machine.name, &machine.facts(), &machine.contexts);
    let inherited = machine.abstraction.as_ref().map_or(0, |above| above.contexts.len());
    if machine.contexts.len() > inherited && joins(&machine.contexts) {
        out.push(probe(&axioms, Family::Axioms, machine.span));
    }
    let invariants = axioms.with_invariants(machine);
    if assumes(&machine.invariants) {
        out.push(probe(&invariants, Family::Invariants, machine.span));
    }
    for event in machine.events.iter().filter(|event| assumes(&event.guards)) {
        let mut scope = invariants.clone().within(event);
        event.guards.iter().for_each(|guard| scope.assume(guard));
        out.push(probe(&scope, Family::Guards, event.span));
    }
}

fn assumes(clauses: &[Clause]) -> bool {
    clauses.iter().any(|clause| !clause.theorem)
}

/// Whether axioms meet here that no single one of `contexts` has in scope together.
fn joins(contexts: &[std::sync::Arc<Context>]) -> bool {
    let assuming: Vec<_> = contexts.iter().filter(|context| assumes(&context.axioms)).collect();
    let sees = |one: &Context, other: &Context| {
        one.name == other.name || one.ancestors.iter().any(|above| above.name == other.name)
    };
    assuming.len() > 1 && !contexts.iter().any(|one| assuming.iter().all(|other| sees(one, other)))
}

fn probe(scope: &Scope, kind: Family, span: Span) -> Obligation {
    scope.oblige(Claim::unlabelled(kind, span, Term::truth(false)), &[])
}
