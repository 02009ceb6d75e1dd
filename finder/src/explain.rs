//! Says a counterexample in the model's own names.

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::theory::{Symbol, shown};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Binder, Decl, Kind, Name, Op, Term};
use serde::{Deserialize, Serialize};

use super::Fault;
use super::problem::Problem;

/// Values on which the evaluator has found every hypothesis true and the goal false.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// Each identifier with its value as text. Those that the goal depends on come first.
    pub values: Vec<(String, String)>,
    /// How many of `values` the goal depends on.
    pub relevant: usize,
    /// The conjunct of the goal that is false.
    pub failing: String,
    /// The rows that break the goal, if it is about data that the hypotheses fix.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub faults: Vec<Fault>,
}

/// The last predicate of the problem is the negation of the goal, and `env` is a model.
pub(super) fn counterexample(
    problem: &Problem,
    goal: &Term,
    distances: &[usize],
    mut env: Env,
) -> Counterexample {
    let element_names = name_elements(problem, &mut env);
    let of_goal =
        problem.witnesses.iter().filter(|(origin, _)| origin + 1 == problem.predicates.len());
    let candidates: Vec<&Term> = of_goal.map(|(_, variable)| variable).collect();
    let culprit = culprit(goal, &candidates, &env);
    let Culprit { failing, witnesses, env } =
        culprit.unwrap_or_else(|| Culprit { failing: goal.clone(), witnesses: Vec::new(), env });

    let is_witness = |name: &Name| problem.witnesses.iter().any(|(_, w)| w.as_free() == Some(name));
    let (in_failing, in_goal) = (failing.free_names(), goal.free_names());
    let mut ranked: Vec<(usize, &Decl)> = (problem.decls.iter().zip(distances))
        .filter(|(decl, _)| !element_names.contains(&decl.name) && !is_witness(&decl.name))
        .filter(|(decl, _)| !Symbol::is_computed(&decl.name))
        .map(|(decl, distance)| match (in_failing.contains(decl), in_goal.contains(decl)) {
            (true, _) => (0, decl),
            (_, true) => (1, decl),
            _ => (distance.saturating_add(2), decl),
        })
        .collect();
    ranked.sort_by_key(|&(rank, decl)| (rank, decl.is_carrier()));
    let relevant = witnesses.len() + ranked.iter().filter(|(rank, _)| *rank < 2).count();
    let names = witnesses.iter().chain(ranked.iter().map(|(_, decl)| &decl.name));
    let values = names.filter_map(|name| Some((shown(name).into(), env.show(env.get(name)?))));
    let (failing, faults) = (failing.to_string(), Vec::new());
    Counterexample { values: values.collect(), relevant, failing, faults }
}

/// Calls the elements of enumerated carrier sets by their constants, and returns those.
pub(super) fn name_elements(problem: &Problem, env: &mut Env) -> Vec<Name> {
    let (mut elements, mut names) = (Vec::new(), Vec::new());
    for name in problem.carriers.values().flat_map(|carrier| &carrier.constants) {
        if let Some(Value::Element(element)) = env.get(name).cloned()
            && !elements.contains(&element)
        {
            env.name_element(element.clone(), name.clone());
            elements.push(element);
            names.push(name.clone());
        }
    }
    names
}

/// A false part of a goal, with the variables of the `∀`s around it and their values.
struct Culprit {
    failing: Term,
    witnesses: Vec<Name>,
    env: Env,
}

/// `candidates` are the unknowns that stood for the variables of each `∀`, side by side.
fn culprit(goal: &Term, candidates: &[&Term], env: &Env) -> Option<Culprit> {
    let inner = match goal.kind() {
        Kind::App(Op::And, parts) => parts.iter().find_map(|part| culprit(part, candidates, env)),
        Kind::App(Op::Implies, sides) if eval::holds(&sides[0], env) == Ok(true) => {
            culprit(&sides[1], candidates, env)
        }
        Kind::Bind(Binder::Forall, decls, _) => (candidates.windows(decls.len()).enumerate())
            .filter(|(_, window)| window.iter().map(|w| w.ty()).eq(decls.iter().map(|d| &d.ty)))
            .find_map(|(start, window)| {
                // Those of an inner `∀` come earlier.
                instance(goal, decls, window, &candidates[..start], env)
            }),
        _ => None,
    };
    let whole = || Culprit { failing: goal.clone(), witnesses: Vec::new(), env: env.clone() };
    inner.or_else(|| (eval::holds(goal, env) == Ok(false)).then(whole))
}

fn instance(
    goal: &Term,
    decls: &[Decl],
    unknowns: &[&Term],
    rest: &[&Term],
    env: &Env,
) -> Option<Culprit> {
    let (mut env, mut names, mut variables) = (env.clone(), Vec::new(), Vec::new());
    for (decl, unknown) in decls.iter().zip(unknowns) {
        let numbered = (0..).map(|number| format!("{}{number}", decl.name).into());
        let name: Name =
            [decl.name.clone()].into_iter().chain(numbered).find(|n| env.get(n).is_none())?;
        env.set(name.clone(), env.get(unknown.as_free()?)?.clone());
        variables.push(Term::free(name.clone(), decl.ty.clone()));
        names.push(name);
    }
    let mut culprit = culprit(&goal.instantiate(&variables)[0], rest, &env)?;
    culprit.witnesses.splice(0..0, names);
    Some(culprit)
}
