//! Deciding a claim by evaluation, where premises fix the values of its names.
//!
//! The checker trusts [`follows`]. It rests on two facts. Every model of the premises gives the
//! [defined](Premises) names the same values, but for a renaming of the elements of carrier sets.
//! And the evaluator's search passes over no values on which its goals are well defined and true.
//!
//! Nothing here looks for ill-defined cases: see [`is_defined`].

mod definitions;

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::{Coverage, Env, Evaluator, Result, Stuck};
use crate::theory::{Language, Role};
use crate::value::Value;
use crate::{Binder, Budget, Deadline, Decl, Hypothesis, Kind, Op, Term, wd};

pub use definitions::{Conjunct, Definition, Meaning, Premises, names};

/// The units of a [`Budget`] for each step that one evaluation may take. It allows two such.
const WORK: u64 = 2 * super::evaluator::WORK_OF_STEP;

/// Whether the claim is true wherever it is well defined and the premises are well defined and true.
///
/// Only `true` is certain, as the values that break the claim may be ill defined for it.
/// The `cited` hypotheses are premises too, or else the facts of theories.
pub fn follows(
    cited: &[&Hypothesis],
    premises: &[Term],
    claim: &Term,
    steps: u64,
    deadline: &Deadline,
) -> Result<bool> {
    let (facts, tables): (Vec<&Hypothesis>, Vec<_>) =
        cited.iter().partition(|own| Role::of(&own.origin).is_some());
    let mut premises = Premises::new(tables.iter().map(|own| &own.predicate).chain(premises));
    premises.facts = facts.into_iter().cloned().collect();
    let (own, mut types) = (names(claim), FxHashMap::default());
    let mut all = premises.conjuncts.iter().flat_map(|conjunct| &conjunct.names).chain(&own);
    if all.any(|decl| *types.entry(&decl.name).or_insert(&decl.ty) != &decl.ty) {
        return Err(Stuck::undecided("a name has two types"));
    }
    let env = premises.values(steps, deadline)?;
    let rest = Vec::from_iter(premises.conjuncts.iter().filter(|conjunct| !conjunct.is_spent));
    let mut open: Vec<&Decl> = rest.iter().flat_map(|own| &own.names).chain(&own).collect();
    open.retain(|decl| env.get(&decl.name).is_none());
    open.sort();
    open.dedup();
    if let Some(carrier) = open.iter().find(|decl| decl.is_carrier()) {
        return Err(Stuck::undecided(format!("no axiom lists the elements of `{}`", carrier.name)));
    }
    let whole = Case {
        variables: open.into_iter().map(Term::from).collect(),
        conditions: rest.iter().map(|conjunct| conjunct.term.clone()).collect(),
        claim: claim.clone(),
    };
    Ok(whole.first_broken(&env)?.is_none())
}

/// The truth of a predicate that is well defined.
pub fn holds(predicate: &Term, env: &Env) -> Result<bool> {
    Ok(Case::of(predicate).first_broken(env)?.is_none())
}

/// Whether a closed formula is well defined.
pub fn is_defined(formula: &Term, env: &Env) -> Result<bool> {
    Ok(!formula.any(&mut Term::is_partial) || holds(&wd::condition(formula), env)?)
}

/// The claim `∀variables·conditions ⇒ claim`, with its variables free.
#[derive(Clone)]
pub struct Case {
    pub variables: Vec<Term>,
    pub conditions: Vec<Term>,
    pub claim: Term,
}

impl Case {
    pub fn of(claim: &Term) -> Case {
        Case { variables: Vec::new(), conditions: Vec::new(), claim: claim.clone() }
    }

    /// Cases that together say the same, split at `∧`, `⇒` and `∀`. Each is well defined wherever
    /// the whole is and the cases before it hold.
    pub fn parts(mut self) -> Vec<Case> {
        let claim = self.claim.clone();
        match claim.as_app() {
            Some((Op::And, parts)) => {
                let own = |claim: &Term| Case { claim: claim.clone(), ..self.clone() }.parts();
                return parts.iter().flat_map(own).collect();
            }
            Some((Op::Implies, [condition, rest])) => {
                self.conditions.extend(condition.conjuncts());
                self.claim = rest.clone();
            }
            Some((Op::Not, [some])) if some.binder() == Some(Binder::Exists) => {
                let (variables, body) = some.open();
                self.variables.extend(variables);
                self.claim = !&body[0];
            }
            // The evaluator knows some claims about all sets by their form.
            _ if claim.binder() == Some(Binder::Forall) && !is_about_a_set(&claim) => {
                let (variables, mut body) = claim.open();
                self.variables.extend(variables);
                self.claim = body.remove(0);
            }
            _ => return vec![self],
        }
        self.parts()
    }

    /// The first of the [parts](Case::parts) that is false.
    pub fn first_broken(self, env: &Env) -> Result<Option<Case>> {
        let mut evaluator = evaluator(env)?;
        for part in self.parts() {
            let mut is_broken = |case: &Case, only_rows: bool| {
                evaluator.tables.get_or_insert_default().only_rows = only_rows;
                let some = Term::exists(&case.variables, case.breach());
                evaluator.on_share(if only_rows { 4 } else { 1 }, |this| this.holds(&some))
            };
            let is_settled =
                part.without_bystanders().is_some_and(|own| is_broken(&own, true) == Ok(false));
            if !is_settled && is_broken(&part, false)? {
                return Ok(Some(part));
            }
        }
        Ok(None)
    }

    /// A stronger case without the variables that the claim does not mention, if there are any.
    /// They would multiply the values to try.
    fn without_bystanders(&self) -> Option<Case> {
        let occurs = |variable: &Term, term: &Term| term.any(&mut |part| part == variable);
        let (variables, others): (Vec<Term>, Vec<Term>) =
            self.variables.iter().cloned().partition(|variable| occurs(variable, &self.claim));
        let is_own = |term: &&Term| !others.iter().any(|other| occurs(other, term));
        let conditions = self.conditions.iter().filter(is_own).cloned().collect();
        (!others.is_empty()).then(|| Case { variables, conditions, claim: self.claim.clone() })
    }

    /// What holds of the values that break it.
    pub fn breach(&self) -> Term {
        Term::and(self.conditions.iter().cloned().chain(self.claim.conjuncts_for(false)))
    }

    /// Visits the values that break it, as [`solutions`](super::solutions) does.
    pub fn breaches(
        &self,
        env: &Env,
        mut visit: impl FnMut(&[Value]) -> ControlFlow<()>,
    ) -> Result<Coverage> {
        let variables: Vec<Decl> = self.variables.iter().flat_map(Term::free_names).collect();
        evaluator(env)?.solutions(&variables, &self.breach(), 1, &mut visit)
    }
}

impl Premises {
    /// The values of the defined names, with a budget of `steps` for each evaluation and of twice
    /// that for all. A function with too few points gets none, nor does what depends on it.
    pub fn values(&self, steps: u64, deadline: &Deadline) -> Result<Env> {
        let (mut env, budget) = (Env::default(), Budget::new(steps.saturating_mul(WORK)));
        env.set_budget(steps);
        if !self.facts.is_empty() {
            env.interpret(&Language::default(), &self.facts);
        }
        env.set_deadline(deadline.clone().with_budget(Some(budget)));
        for Definition { subject, meaning, sources } in &self.definitions {
            let names = sources.iter().flat_map(|&at| &self.conjuncts[at].names);
            let term = match meaning {
                Meaning::Elements(names) => {
                    env.set_carrier(subject.name.clone(), names.len());
                    for (index, name) in names.iter().enumerate() {
                        env.set(name.clone(), Value::element(subject.name.clone(), index));
                    }
                    continue;
                }
                _ if names.into_iter().any(|x| x != subject && env.get(&x.name).is_none()) => {
                    continue;
                }
                Meaning::Equal(term) => term,
                Meaning::Points { pairs, domain } => {
                    let covers = Term::binary(Op::Eq, &Term::unary(Op::Dom, pairs), domain);
                    let true = holds(&covers, &env)? else { continue };
                    pairs
                }
            };
            let value = evaluator(&env)
                .and_then(|mut own| own.value(term).and_then(|value| own.settled(value)))?;
            env.set(subject.name.clone(), value);
        }
        Ok(env)
    }
}

fn evaluator(env: &Env) -> Result<Evaluator<'_>> {
    let mut evaluator = Evaluator::new(env)?;
    evaluator.tables = Some(Default::default());
    Ok(evaluator)
}

/// Whether it is `∀s·s ⊆ … ⇒ …`.
fn is_about_a_set(claim: &Term) -> bool {
    let Some((Op::Implies, [premise, _])) = claim.children()[0].as_app() else { return false };
    let bounds = |own: &Term| matches!(own.as_app(), Some((Op::SubsetEq, [set, _])) if matches!(set.kind(), Kind::Bound(0)));
    claim.binds() == 1 && premise.conjuncts().iter().any(bounds)
}
