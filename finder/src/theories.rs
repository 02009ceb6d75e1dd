//! Counterexamples to sequents that have the facts of theories among their hypotheses.
//!
//! A recursive datatype has no finite model, so grounding cannot serve it. The evaluator computes
//! datatypes and their operators, and its own search looks for the other values.

use std::ops::ControlFlow;

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::theory::{Language, Role, Symbol};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Deadline, Decl, Hypothesis, Name, Sequent, Term};

use super::problem::Problem;
use super::{Counterexample, OutOfTime, Pass, explain};

/// `None` if the sequent is one for grounding as it stands.
pub(super) fn refute(
    sequent: &Sequent,
    pass: Pass,
    deadline: &Deadline,
) -> Option<Result<Option<Counterexample>, OutOfTime>> {
    sequent.hypotheses.iter().find(|own| Role::of(&own.origin).is_some())?;
    let all: Vec<&Hypothesis> = sequent.hypotheses.iter().collect();
    let open = eval::unsettled(&all);
    let predicates: Vec<Term> =
        open.iter().map(|own| own.predicate.clone()).chain([!&sequent.goal]).collect();
    let mut is_computed = |term: &Term| {
        term.as_free().is_some_and(|name| Symbol::is_computed(name))
            || term.ty().any_basic(&mut |ty| ty.is_datatype())
    };
    if !predicates.iter().any(|predicate| predicate.any(&mut is_computed)) {
        let goal = sequent.goal.clone();
        return Some(super::refute(
            &Sequent::new(open.iter().map(|own| own.predicate.clone()), goal),
            pass,
            deadline,
        ));
    }
    let mut given = Env::default();
    given.set_deadline(deadline.clone());
    given.interpret(&Language::default(), all.iter().copied());
    let mut carriers: Vec<Name> = Vec::new();
    for term in sequent.assumptions().chain([&sequent.goal]) {
        term.walk(&mut |part| {
            part.ty().each_carrier(&mut |name| {
                carriers.extend((!carriers.contains(name)).then(|| name.clone()))
            })
        });
    }
    let problem =
        Problem::new(&Vec::from_iter(carriers.into_iter().map(Decl::carrier)), &predicates, &given);
    let (growth, budget) = if pass == Pass::Quick { (0..2, 30_000) } else { (0..4, 1_000_000) };
    Some(match growth.into_iter().find_map(|more| model(&problem, more, budget)) {
        Some(env) => Ok(Some(explain::counterexample(
            &problem,
            &sequent.goal,
            &problem.distances(open.len()),
            env,
        ))),
        None if deadline.passed().is_some() => Err(OutOfTime),
        None => Ok(None),
    })
}

/// With `more` elements in each carrier set than it seems to need.
fn model(problem: &Problem, more: usize, budget: u64) -> Option<Env> {
    let (mut env, mut unknowns) = (problem.given.clone(), Vec::new());
    for decl in problem.decls.iter().filter(|own| !Symbol::is_computed(&own.name)) {
        if decl.is_carrier() {
            let carrier = &problem.carriers[&decl.name];
            env.set_carrier(
                decl.name.clone(),
                carrier.size.unwrap_or(carrier.likely.max(carrier.named.len()).max(1) + more),
            );
        } else if let Some(index) = problem.place(decl).filter(|_| !decl.ty.is_datatype()) {
            env.set(decl.name.clone(), Value::element(decl.ty.to_string(), index));
        } else {
            unknowns.push(decl.clone());
        }
    }
    env.set_budget(budget);
    let (mut found, all) = (None, Term::and(problem.conditions.iter().map(|own| own.term.clone())));
    let search = eval::solutions(&unknowns, &all, &env, |values| {
        found = Some(values.to_vec());
        ControlFlow::Break(())
    });
    unknowns
        .into_iter()
        .zip(search.ok().and(found)?)
        .for_each(|(decl, value)| env.set(decl.name, value));
    env.set_deadline(Deadline::default());
    problem.conditions.iter().all(|own| eval::holds(&own.term, &env) == Ok(true)).then_some(env)
}
