//! `WWD` and `WFIS`: a witness means something, and some value satisfies it.

use std::slice::from_ref;

use ebrust_kernel::model::Clause;
use ebrust_kernel::{Term, wd};

use crate::scope::{Claim, Scope, is_trivial};
use crate::step::{Step, defined_value};
use crate::{Family, Obligation};

pub(crate) fn generate(scope: &Scope, step: &Step<'_>, out: &mut Vec<Obligation>) {
    for witness in &step.event.witnesses {
        let goals =
            [(Family::Wwd, wd::declared(&witness.formula)), (Family::Wfis, exists(witness))];
        for (kind, goal) in goals.into_iter().filter(|(_, goal)| !is_trivial(goal)) {
            let goal = step.resolve_concrete(&goal);
            let choices = step.actions_for(from_ref(&goal));
            out.push(scope.oblige(Claim::new(kind, &witness.label, witness.span, goal), &choices));
        }
    }
}

fn exists(witness: &Clause) -> Term {
    if defined_value(witness).is_some() || is_trivial(&witness.formula) {
        return Term::truth(true);
    }
    let names = witness.formula.free_names();
    let witnessed = names.iter().find(|decl| decl.name == witness.label).map(Term::from);
    Term::exists(witnessed.as_slice(), witness.formula.clone())
}
