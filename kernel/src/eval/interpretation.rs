//! What the evaluator knows of the datatypes and computed operators of theories.
//!
//! It is read off their facts, so a process that has only a sequent can evaluate them too.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::datatypes::Table;
use crate::theory::{Language, Role, Symbol};
use crate::value::Value;
use crate::{Binder, Decl, Hypothesis, Name, Op, Term, Type};

#[derive(Default)]
pub(crate) struct Interpretation {
    /// Where the facts about further instances come from.
    pub language: Language,
    known: Mutex<Known>,
}

/// A datatype, and the carrier sets that its values are made of.
type Universe = (Name, Vec<Option<Value>>);

#[derive(Default)]
struct Known {
    facts: FxHashSet<Term>,
    /// The operators and datatypes whose facts have been asked for.
    sought: FxHashSet<Name>,
    equations: FxHashMap<Name, Arc<Vec<Equation>>>,
    constructors: FxHashMap<Name, Vec<Decl>>,
    tables: FxHashMap<Universe, Arc<Mutex<Table>>>,
}

/// `∀x·condition ⇒ f(pattern) = value`, where the variables are loose.
#[derive(Clone)]
pub(super) struct Equation {
    pub variables: usize,
    pub pattern: Term,
    pub condition: Term,
    pub value: Term,
    pub role: Role,
}

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The hypotheses that are left to check once the evaluator computes the operators of theories.
///
/// Theorems have obligations of their own, and definitions hold of what is computed from them. An
/// axiom about computed operators alone is taken on trust, if it constrains one that axioms define.
pub fn unsettled<'a>(hypotheses: &[&'a Hypothesis]) -> Vec<&'a Hypothesis> {
    let with_role = |role| hypotheses.iter().filter(move |own| Role::of(&own.origin) == Some(role));
    let heads = |role| -> FxHashSet<Name> {
        let all = with_role(role).flat_map(|own| equations(&own.predicate, role));
        all.map(|(name, _)| name).collect()
    };
    let axiomatic = &heads(Role::Axiom) - &heads(Role::Definition);
    let is_open = |own: &&&Hypothesis| {
        let names = || own.predicate.free_names();
        match Role::of(&own.origin) {
            None => true,
            Some(Role::Theorem) => false,
            Some(Role::Definition) => {
                !names().iter().any(|own| Symbol::is_computed(&own.name) && !own.is_carrier())
            }
            Some(Role::Axiom) => {
                !names().iter().any(|own| axiomatic.contains(&own.name))
                    || names()
                        .iter()
                        .any(|own| !own.is_carrier() && !Symbol::is_computed(&own.name))
            }
        }
    };
    hypotheses.iter().filter(is_open).copied().collect()
}

impl Interpretation {
    pub fn new<'a>(
        language: Language,
        facts: impl IntoIterator<Item = &'a Hypothesis>,
    ) -> Interpretation {
        let mut known = Known::default();
        facts.into_iter().for_each(|fact| known.learn(fact));
        Interpretation { language, known: Mutex::new(known) }
    }

    fn about(&self, term: &Term) -> MutexGuard<'_, Known> {
        let mut known = locked(&self.known);
        if term
            .as_free()
            .is_some_and(|name| !known.sought.contains(name) && known.sought.insert(name.clone()))
        {
            self.language.facts([term]).iter().for_each(|fact| known.learn(&fact.hypothesis()));
        }
        known
    }

    pub(super) fn equations(&self, operator: &Term) -> Arc<Vec<Equation>> {
        let known = self.about(operator);
        operator.as_free().and_then(|name| known.equations.get(name)).cloned().unwrap_or_default()
    }

    /// The numbering of a datatype's values, where `carrier` gives the other carrier sets.
    pub(super) fn table(
        &self,
        datatype: &Name,
        carrier: impl Fn(&Name) -> Option<Value>,
    ) -> Arc<Mutex<Table>> {
        let mut known = self.about(&Term::from(&Decl::carrier(datatype.clone())));
        let mut reached = vec![datatype.clone()];
        let mut next = 0;
        while let Some(name) = reached.get(next).cloned() {
            for constructor in known.constructors.get(&name).into_iter().flatten() {
                constructor.ty.each_given(&mut |own| {
                    reached.extend((!reached.contains(own)).then(|| own.clone()))
                });
            }
            next += 1;
        }
        let carriers =
            reached.iter().filter(|own| !Symbol::is_computed(own)).map(carrier).collect();
        let Known { constructors, tables, .. } = &mut *known;
        let new = || {
            Arc::new(Mutex::new(Table::new(
                constructors.get(datatype).cloned().unwrap_or_default(),
            )))
        };
        tables.entry((datatype.clone(), carriers)).or_insert_with(new).clone()
    }
}

impl Known {
    fn learn(&mut self, Hypothesis { origin, predicate }: &Hypothesis) {
        let Some(role @ (Role::Definition | Role::Axiom)) = Role::of(origin) else { return };
        if !self.facts.insert(predicate.clone()) {
            return;
        }
        for (name, equation) in equations(predicate, role) {
            Arc::make_mut(self.equations.entry(name).or_default()).push(equation);
        }
        // The fact that every value is built by a constructor has them all, in their order.
        let (variables, _) = predicate.open();
        if role == Role::Definition
            && origin.ends_with("_cases")
            && let [Type::Given(datatype)] =
                &Vec::from_iter(variables.iter().map(|x| x.ty().clone()))[..]
        {
            let is_constructor =
                |own: &Decl| Symbol::of(&own.name).is_some_and(|own| own.constructor);
            let all = predicate.free_names().into_iter().filter(is_constructor).collect();
            self.constructors.entry(datatype.clone()).or_insert(all);
        }
    }
}

/// Those that a fact concludes for computed operators, each with the operator's constant.
fn equations(fact: &Term, role: Role) -> Vec<(Name, Equation)> {
    fn gather(
        fact: &Term,
        variables: &[Term],
        conditions: &[Term],
        add: &mut dyn FnMut(&[Term], [Term; 3]),
    ) {
        match fact.as_app() {
            _ if fact.binder() == Some(Binder::Forall) => {
                let (more, body) = fact.open();
                gather(&body[0], &[variables, &more].concat(), conditions, add);
            }
            Some((Op::And, parts)) => {
                parts.iter().for_each(|own| gather(own, variables, conditions, add))
            }
            Some((Op::Implies, [premise, rest])) => {
                gather(rest, variables, &[conditions, std::slice::from_ref(premise)].concat(), add);
            }
            Some((Op::Eq, [call, value])) => {
                add(variables, [Term::and(conditions.to_vec()), call.clone(), value.clone()])
            }
            Some((Op::Iff, [call, value])) if Symbol::applied(call).is_some() => {
                let (call, value) = (call.children()[0].clone(), Term::unary(Op::BoolOf, value));
                add(variables, [Term::and(conditions.to_vec()), call, value]);
            }
            _ => {}
        }
    }
    let mut all = Vec::new();
    gather(fact, &[], &[], &mut |variables, [condition, call, value]| {
        let Some((Op::Apply, [constant, pattern])) = call.as_app() else { return };
        let is_defined =
            |name: &&Name| Symbol::of(name).is_some_and(|own| own.computed && !own.constructor);
        let Some(name) = constant.as_free().filter(is_defined) else { return };
        let mut parts = vec![condition, Term::binary(Op::Maplet, pattern, &value)];
        if !variables.is_empty() {
            parts = Term::bind(Binder::Comprehension, variables, &parts).children().to_vec();
        }
        let [pattern, value] = [0, 1].map(|at| parts[1].children()[at].clone());
        let condition = parts[0].clone();
        all.push((
            name.clone(),
            Equation { variables: variables.len(), pattern, condition, value, role },
        ));
    });
    all
}
