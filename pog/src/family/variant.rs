//! `VWD`, `FIN`, `NAT` and `VAR`: convergent events cannot go on for ever.

use ebrust_kernel::model::{Clause, Convergence, Event, Machine};
use ebrust_kernel::{Op, Term, Type, wd};

use crate::scope::{Claim, Scope};
use crate::step::Step;
use crate::{Family, Obligation};

pub(crate) fn of_machine(scope: &Scope, machine: &Machine, out: &mut Vec<Obligation>) {
    for variant in &machine.variants {
        let goal = wd::declared(&variant.formula);
        out.extend(scope.demand(claim(Family::Vwd, machine, variant, goal), &[]));
        let may_be_infinite = |ty: &Type| ty.any_basic(&mut |basic| *basic != Type::Bool);
        if variant.formula.ty().member().is_some_and(may_be_infinite) {
            let goal = Term::unary(Op::Finite, &variant.formula);
            out.push(scope.oblige(claim(Family::Fin, machine, variant, goal), &[]));
        }
    }
}

/// The order is lexicographic: a variant matters only where those before it keep their values.
pub(crate) fn of_event(scope: &Scope, step: &Step<'_>, out: &mut Vec<Obligation>) {
    let Step { machine, event, .. } = *step;
    let convergent = event.convergence == Convergence::Convergent;
    if event.convergence == Convergence::Ordinary || (convergent && inherits(step)) {
        return;
    }
    let mut variants: Vec<&Clause> =
        machine.variants.iter().filter(|v| step.after(&v.formula) != v.formula).collect();
    if convergent && variants.is_empty() {
        variants.extend(machine.variants.last());
    }
    let (mut afters, mut ties) = (Vec::new(), Vec::new());
    for (index, variant) in variants.iter().enumerate() {
        let (before, after) = (&variant.formula, step.after(&variant.formula));
        let last = index + 1 == variants.len();
        let mut oblige = |kind, goal, afters: &[Term]| {
            let local = [step.actions_for(afters), ties.clone()].concat();
            out.push(scope.oblige(claim(kind, machine, variant, goal), &local));
        };
        // Lowering this variant frees an anticipated event to raise the later ones, so that too
        // must come to an end.
        if (convergent || !last) && *before.ty() == Type::Int {
            let naturals = Term::app(Op::Naturals, []);
            oblige(Family::Nat, Term::binary(Op::In, before, &naturals), &afters);
        }
        afters.push(after.clone());
        let order = order(before.ty(), convergent && last);
        oblige(Family::Var, Term::binary(order, &after, before), &afters);
        ties.push(step.hypothesis(&variant.label, Term::binary(Op::Eq, &after, before)));
    }
}

/// Whether every event that this one refines has been shown to converge.
fn inherits(step: &Step<'_>) -> bool {
    let converges = |event: &&Event| event.convergence == Convergence::Convergent;
    !step.refined.is_empty() && step.refined.iter().all(converges)
}

fn order(ty: &Type, strict: bool) -> Op {
    match (ty, strict) {
        (Type::Int, true) => Op::Lt,
        (Type::Int, false) => Op::Le,
        (_, true) => Op::Subset,
        (_, false) => Op::SubsetEq,
    }
}

/// Names leave out the label of a lone variant that has the default one.
fn claim<'a>(kind: Family, machine: &Machine, variant: &'a Clause, goal: Term) -> Claim<'a> {
    let label = Some(&*variant.label).filter(|&label| machine.variants.len() > 1 || label != "vrn");
    Claim { kind, label, span: variant.span, goal }
}
