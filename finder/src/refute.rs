//! Counterexamples to sequents.

use ebrust_kernel::eval::Env;
use ebrust_kernel::{Deadline, Decl, Sequent, Term};

use super::problem::Problem;
use super::restate::{Restated, restated};
use super::search::{Budget, search};
use super::{Found, explain};
use crate::Counterexample;

/// How hard to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// The smallest sizes only: cheap enough to try before a proof.
    Quick,
    Thorough,
}

/// The deadline ended the search, so that another run may find more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfTime;

/// Looks for small values on which the evaluator finds each hypothesis true and the goal false.
pub fn refute(
    sequent: &Sequent,
    pass: Pass,
    deadline: &Deadline,
) -> Result<Option<Counterexample>, OutOfTime> {
    if let Some(answer) = super::theories::refute(sequent, pass, deadline) {
        return answer;
    }
    if let Some(found) = directly(sequent, pass, deadline)? {
        return Ok(Some(found));
    }
    for Restated { sequent, prefixes, pass } in restated(sequent, pass) {
        let Some(mut found) = directly(&sequent, pass, deadline)? else { continue };
        for (name, value) in &mut found.values {
            let is_prefix = prefixes.iter().any(|own| own.mentions(name));
            if let Some(first) = value.strip_suffix('}').filter(|_| is_prefix) {
                *value = format!("{first}, …}}");
            }
        }
        return Ok(Some(found));
    }
    Ok(None)
}

/// As [`refute`], but it gives the values themselves, and gives one to each of `names` too.
/// A recursive function has only the first of its values.
pub fn countermodel(
    sequent: &Sequent,
    names: &[Decl],
    pass: Pass,
    deadline: &Deadline,
) -> Option<Env> {
    let values = |own: &Sequent, pass| model(own, names, pass, deadline, |_, _, env| env).ok()?;
    let restated =
        || restated(sequent, pass).into_iter().find_map(|own| values(&own.sequent, own.pass));
    values(sequent, pass).or_else(restated)
}

fn directly(
    sequent: &Sequent,
    pass: Pass,
    deadline: &Deadline,
) -> Result<Option<Counterexample>, OutOfTime> {
    model(sequent, &[], pass, deadline, |problem, distances, env| {
        explain::counterexample(problem, &sequent.goal, distances, env)
    })
}

/// `read` gets the values, and how far each identifier is from the goal.
fn model<T>(
    sequent: &Sequent,
    names: &[Decl],
    pass: Pass,
    deadline: &Deadline,
    read: impl FnOnce(&Problem, &[usize], Env) -> T,
) -> Result<Option<T>, OutOfTime> {
    let budget = match pass {
        Pass::Quick => Budget { grows: false, steps: 150_000, fuel: 150_000, evaluation: 30_000 },
        Pass::Thorough => {
            Budget { grows: true, steps: 600_000, fuel: 1_000_000, evaluation: 150_000 }
        }
    };
    let predicates: Vec<Term> = sequent.assumptions().cloned().chain([!&sequent.goal]).collect();
    let (mut given, goal) = (Env::default(), sequent.hypotheses.len());
    given.set_deadline(deadline.clone());
    let problem = Problem::new(names, &predicates, &given);
    let distances = problem.distances(goal);
    // The goal, and what is said of its identifiers alone, most often settle the matter.
    let near = |place: &usize| distances[*place] == 0 || problem.decls[*place].is_carrier();
    let conditions = problem.conditions.iter().enumerate().rev();
    let first: Vec<usize> = conditions
        .filter(|(_, c)| c.origin == goal || (!c.reads.is_empty() && c.reads.iter().all(near)))
        .map(|c| c.0)
        .collect();
    match search(&problem, &first, budget, None) {
        Found::Model(mut env) => {
            env.set_deadline(Deadline::default());
            Ok(Some(read(&problem, &distances, env)))
        }
        _ if deadline.passed().is_some() => Err(OutOfTime),
        _ => Ok(None),
    }
}
