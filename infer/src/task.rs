//! What has to be shown: the open obligations, and that each event preserves a new invariant.

use std::sync::Arc;

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::model::Machine;
use ebrust_kernel::{Decl, Hypotheses, Name, Term};
use ebrust_machine::System;
use ebrust_pog::Obligation;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) struct Task {
    pub machine: Arc<Machine>,
    /// Those that a new invariant may mention: the machine's own and its abstraction's.
    pub variables: Vec<Decl>,
    /// The carrier sets and the constants.
    pub constants: Vec<Decl>,
    /// The axioms and the invariants.
    pub invariants: Hypotheses,
    pub premises: Vec<Premises>,
    /// The open obligations that would have a new invariant among their hypotheses.
    pub goals: Vec<Goal>,
    /// The initialisation is the first.
    pub transitions: Vec<Transition>,
    /// Every name but those of parameters and after-values.
    lasting: FxHashSet<Name>,
}

/// The hypotheses that some sequents share.
pub(crate) struct Premises {
    pub hypotheses: Hypotheses,
    /// The same without the theorems of contexts, which add nothing to a search for values.
    pub predicates: Vec<Term>,
    /// All that a counterexample must give a value to.
    pub names: Vec<Decl>,
    /// Whether there is no state before, so that no invariant may be assumed.
    pub is_initial: bool,
}

pub(crate) struct Goal {
    pub name: String,
    pub premises: usize,
    pub predicate: Term,
}

pub(crate) struct Transition {
    pub premises: usize,
    after: FxHashMap<Name, Term>,
}

impl Task {
    pub fn new(machine: &Arc<Machine>, open: &[Obligation]) -> Task {
        let system = System::new(machine);
        let is_visible = |own: &&Decl| {
            let levels = [&**machine].into_iter().chain(machine.abstraction.as_deref());
            levels.flat_map(|level| &level.variables).any(|other| other == *own)
        };
        let invariants = ebrust_pog::invariants(machine);
        let contexts = machine.expanded_contexts();
        let constants = contexts.iter().flat_map(|own| own.sets.iter().chain(&own.constants));
        let constants = Vec::from_iter(constants.cloned());
        let mentioned = invariants.iter().flat_map(|own| own.predicate.free_names());
        let lasting = mentioned.chain(constants.clone()).chain(system.variables.clone());
        let mut task = Task {
            machine: machine.clone(),
            variables: system.variables.iter().filter(is_visible).cloned().collect(),
            lasting: lasting.map(|own| own.name).collect(),
            constants,
            invariants,
            premises: Vec::new(),
            goals: Vec::new(),
            transitions: Vec::new(),
        };
        let mut transitions = ebrust_pog::transitions(machine);
        transitions.sort_by_key(|own| !own.is_initialisation);
        for own in transitions {
            let values = own.after.iter().map(|(_, value)| value);
            let premises = task.share(&own.hypotheses, own.is_initialisation, values);
            task.transitions.push(Transition { premises, after: own.after.into_iter().collect() });
        }
        let is_step = |own: &&Obligation| {
            let event = own.event.as_ref().and_then(|name| machine.event(name));
            own.property.is_some() || event.is_some_and(|event| !event.is_initialisation())
        };
        for Obligation { name, sequent, .. } in open.iter().filter(is_step) {
            let premises = task.share(&sequent.hypotheses, false, [&sequent.goal]);
            task.goals.push(Goal { name: name.clone(), premises, predicate: sequent.goal.clone() });
        }
        task
    }

    /// The place of these hypotheses, under which the `terms` will be evaluated.
    fn share<'a>(
        &mut self,
        hypotheses: &Hypotheses,
        is_initial: bool,
        terms: impl IntoIterator<Item = &'a Term>,
    ) -> usize {
        let is_same =
            |own: &Premises| own.is_initial == is_initial && own.hypotheses == *hypotheses;
        let place = self.premises.iter().position(is_same).unwrap_or_else(|| {
            let axioms = self.machine.contexts.iter().flat_map(|context| &context.axioms);
            let theorems = FxHashSet::from_iter(axioms.filter(|a| a.theorem).map(|a| &a.formula));
            let all = hypotheses.iter().map(|own| &own.predicate);
            let predicates = all.filter(|own| !theorems.contains(own)).cloned().collect();
            let variables = self.variables.iter().filter(|_| !is_initial);
            let names = self.constants.iter().chain(variables).cloned().collect();
            let hypotheses = hypotheses.clone();
            self.premises.push(Premises { hypotheses, predicates, names, is_initial });
            self.premises.len() - 1
        });
        let names = &mut self.premises[place].names;
        for decl in terms.into_iter().flat_map(Term::free_names) {
            if !names.contains(&decl) {
                names.push(decl);
            }
        }
        place
    }

    /// The guards, and what else these premises add to the invariants.
    pub fn local_hypotheses(&self, premises: usize) -> Vec<Term> {
        let all = self.premises[premises].hypotheses.iter();
        all.skip(self.invariants.len()).map(|own| own.predicate.clone()).collect()
    }

    /// Whether it means the same in all events, unlike a parameter or an after-value.
    pub fn is_lasting(&self, name: &str) -> bool {
        self.lasting.contains(name)
    }

    /// Whether an invariant may mention all its names. Only the nearest abstraction is in scope.
    pub fn is_in_scope(&self, term: &Term) -> bool {
        let above = self.machine.abstractions().skip(1).flat_map(|level| &level.variables);
        !above.filter(|own| !self.variables.contains(own)).any(|own| term.mentions(&own.name))
    }

    /// The variables that it mentions, one bit for each. The last bit stands for all further ones.
    pub fn reads(&self, term: &Term) -> u128 {
        let place = |own: &Decl| self.variables.iter().position(|other| other == own);
        term.free_names().iter().filter_map(place).fold(0, |all, at| all | 1 << at.min(127))
    }
}

impl Transition {
    /// What a predicate says of the state after it, or `None` if that is what it said before.
    pub fn after(&self, predicate: &Term) -> Option<Term> {
        let after = predicate.substitute(&|name| self.after.get(name).cloned());
        (after != *predicate).then_some(after)
    }

    /// The state that it leads to, with the parameters and choices in `env`.
    pub fn apply(&self, env: &Env) -> Option<Env> {
        let mut after = env.clone();
        for (name, value) in &self.after {
            after.set(name.clone(), eval::value(value, env).ok()?);
        }
        Some(after)
    }
}
