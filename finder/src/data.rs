//! Counterexamples to sequents whose hypotheses fix long tables, which are never grounded.

use std::ops::ControlFlow;

use ebrust_kernel::eval::data::{self, Case, Meaning, Premises};
use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::theory::{Symbol, shown};
use ebrust_kernel::value::{Element, Value};
use ebrust_kernel::{Deadline, Decl, Name, Sequent, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::faults::{self, abridged};
use crate::union_find::representatives;
use crate::{Counterexample, Fault, Found, Options, find_model};

/// The steps in which the evaluator may find values for names that are not fixed, besides those
/// for each node of the hypotheses.
const SEARCH: (u64, u64) = (500_000, 50);

/// The sizes that the evaluator tries for carrier sets that are not fixed, before the solver does.
const CARRIER_SIZES: [usize; 2] = [1, 3];

/// Why there is no counterexample.
pub enum Unrefuted {
    /// The goal is false of the data, with these faults, but the hypothesis at this place is not
    /// confirmed. It is false unless there is another reason.
    Hypothesis {
        place: usize,
        reason: Option<String>,
        faults: Vec<Fault>,
    },
    Undecided(String),
}

/// Looks for a counterexample with the values that `premises`, the sequent's hypotheses, define.
///
/// The evaluator looks for values of the other names, and then with `grounds` the solver.
pub fn refute_data(
    sequent: &Sequent,
    premises: &Premises,
    steps: u64,
    grounds: bool,
    deadline: &Deadline,
) -> Result<Counterexample, Unrefuted> {
    let mut env = premises.values(steps, deadline)?;
    env.set_deadline(deadline.clone());
    let (goal, own) = (&sequent.goal, data::names(&sequent.goal));
    let (denial, is_fixed) = (!goal, own.iter().all(|decl| env.get(&decl.name).is_some()));
    let all = premises.conjuncts.iter().map(|conjunct| (&conjunct.term, &conjunct.names[..]));
    complete(all.chain([(&denial, &own[..])]).collect(), grounds, &mut env)?;
    if confirms(goal, &env)? {
        return Err(Unrefuted::Undecided("the goal is not false of the values found".into()));
    }
    let found = counterexample(goal, own, premises, env.clone());
    for conjunct in &premises.conjuncts {
        let reason = match confirms(&conjunct.term, &env) {
            Ok(true) => continue,
            Ok(false) => None,
            Err(stuck) if is_fixed => Some(abridged(stuck.to_string(), None)),
            Err(stuck) => return Err(stuck.into()),
        };
        return Err(Unrefuted::Hypothesis {
            place: conjunct.premise,
            reason,
            faults: found.faults,
        });
    }
    Ok(found)
}

/// The faults of a goal that is known to be refuted, and whose names the premises define.
pub fn rows_at_fault(
    goal: &Term,
    premises: &Premises,
    steps: u64,
    deadline: &Deadline,
) -> Vec<Fault> {
    let Ok(mut env) = premises.values(steps, deadline) else { return Vec::new() };
    name_elements(premises, &mut env);
    faults::of(goal, &env).2
}

/// Whether a predicate is true. It is an error if it is ill defined.
fn confirms(predicate: &Term, env: &Env) -> Result<bool, Stuck> {
    match data::is_defined(predicate, env) {
        // The reference knows more of infinite sets, but must not spend its budget on a table again.
        Ok(true) => data::holds(predicate, env).or_else(|stuck| {
            let mut brief = env.clone();
            brief.set_budget(SEARCH.0);
            eval::holds(predicate, &brief).or(Err(stuck))
        }),
        Ok(false) => Err(Stuck::Undecided("it is ill defined".into())),
        Err(stuck) => Err(stuck),
    }
}

/// Proposes values for the other names, for each group of predicates that share some.
fn complete(
    predicates: Vec<(&Term, &[Decl])>,
    grounds: bool,
    env: &mut Env,
) -> Result<(), Unrefuted> {
    let size = predicates.iter().map(|(term, _)| term.size() as u64).sum::<u64>();
    let (mut open, mut places) = (Vec::new(), FxHashMap::default());
    let mut place = |decl: &Decl| {
        *places.entry(decl.name.clone()).or_insert_with(|| {
            open.push(decl.clone());
            open.len() - 1
        })
    };
    let unset = |decl: &&Decl| env.get(&decl.name).is_none();
    // The goal comes first, since it is the most likely to have no solution.
    let links: Vec<Vec<usize>> = (predicates.iter().rev())
        .map(|(_, names)| names.iter().filter(unset).map(&mut place).collect())
        .collect();
    let groups = representatives(open.len(), links.iter().map(|link| link.iter().copied()));
    let (mut done, steps) = (FxHashSet::default(), env.budget());
    env.set_budget(steps.min(SEARCH.0 + SEARCH.1 * size));
    for &group in groups.iter().filter(|&&group| done.insert(group)) {
        let names = open.iter().zip(&groups).filter(|(_, own)| **own == group);
        let is_own = |link: &[usize]| link.first().is_some_and(|&at| groups[at] == group);
        let own = predicates.iter().zip(links.iter().rev()).filter(|(_, link)| is_own(link));
        let names: Vec<Decl> = names.map(|(decl, _)| decl.clone()).collect();
        solve(&names, own.map(|((term, _), _)| (*term).clone()).collect(), grounds, env)?;
    }
    env.set_budget(steps);
    Ok(())
}

fn solve(
    names: &[Decl],
    conditions: Vec<Term>,
    grounds: bool,
    env: &mut Env,
) -> Result<(), Unrefuted> {
    let (carriers, others): (Vec<&Decl>, Vec<&Decl>) = names.iter().partition(|x| x.is_carrier());
    let variables = others.iter().copied().map(Term::from).collect();
    let case = Case { variables, conditions, claim: Term::truth(false) };
    for &size in &CARRIER_SIZES[..if carriers.is_empty() { 1 } else { CARRIER_SIZES.len() }] {
        let (mut sized, mut values) = (env.clone(), None);
        carriers.iter().for_each(|carrier| sized.set_carrier(carrier.name.clone(), size));
        let _ = case.breaches(&sized, |found| {
            values = Some(found.to_vec());
            ControlFlow::Break(())
        });
        if let Some(values) = values {
            *env = sized;
            others.iter().zip(values).for_each(|(x, own)| env.set(x.name.clone(), own));
            return Ok(());
        }
    }
    // Grounding would take a datatype for a small carrier set.
    let mut is_computed = |term: &Term| {
        term.as_free().is_some_and(|name| Symbol::is_computed(name))
            || term.ty().any_basic(&mut |ty| ty.is_datatype())
    };
    let is_plain = grounds && !case.conditions.iter().any(|own| own.any(&mut is_computed));
    match is_plain.then(|| find_model(names, &case.conditions, env, &Options::default())) {
        Some(Found::Model(model)) => *env = model,
        _ => return Err(Unrefuted::Undecided("no values were found for the other names".into())),
    }
    Ok(())
}

fn counterexample(
    goal: &Term,
    own: Vec<Decl>,
    premises: &Premises,
    mut env: Env,
) -> Counterexample {
    let mut hidden = name_elements(premises, &mut env);
    let (failing, mut values, faults) = faults::of(goal, &env);
    let direct = goal.free_names();
    let is_fixed = |name: &Name| premises.definitions.iter().any(|own| own.subject.name == *name);
    let show = |name: &Name, value: &Value| match is_fixed(name) {
        true => abridged(env.show(value), value.members().map(<[Value]>::len)),
        false => env.show(value),
    };
    let mut line = |Decl { name, .. }: &Decl| {
        hidden
            .insert(name.clone())
            .then(|| Some((shown(name).to_string(), show(name, env.get(name)?))))?
    };
    values.extend(direct.iter().filter_map(&mut line));
    let relevant = values.len();
    let others = own.iter().chain(premises.conjuncts.iter().flat_map(|own| &own.names));
    values.extend(others.filter_map(line));
    Counterexample { values, relevant, failing, faults }
}

/// Calls the elements of carrier sets by their constants, and returns those.
fn name_elements(premises: &Premises, env: &mut Env) -> FxHashSet<Name> {
    let mut all = FxHashSet::default();
    for definition in &premises.definitions {
        let Meaning::Elements(names) = &definition.meaning else { continue };
        for (index, name) in names.iter().enumerate() {
            let carrier = definition.subject.name.clone();
            env.name_element(Element { index, carrier }, name.clone());
            all.insert(name.clone());
        }
    }
    all
}

impl From<Stuck> for Unrefuted {
    fn from(stuck: Stuck) -> Unrefuted {
        Unrefuted::Undecided(abridged(stuck.to_string(), None))
    }
}
