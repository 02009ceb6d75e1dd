//! One step of an event together with the abstract step that it stands for.
//!
//! The static checks have seen to it that an initialisation assigns every variable, and that a
//! witness mentions no other witnessed name.

use ebrust_kernel::model::{Action, Assignment, Clause, Event, Machine};
use ebrust_kernel::{Decl, Hypothesis, Name, Op, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::index::Index;
use crate::scope::hypothesis;

pub(crate) struct Step<'a> {
    pub machine: &'a Machine,
    pub index: &'a Index<'a>,
    pub event: &'a Event,
    /// The events that it refines. Merged events have the same actions.
    pub refined: Vec<&'a Event>,
    /// The variables that the event assigns.
    assigned: FxHashSet<&'a str>,
    /// The after-values `x'` and dropped parameters that are known, as terms over the state before,
    /// the parameters and the open choices. Those of variables that stay as they are are left out.
    known: FxHashMap<Name, Term>,
    /// The after-value of each variable that either step may change, under the variable's name.
    changed: FxHashMap<Name, Term>,
    /// Nondeterministic actions, then nondeterministic witnesses, which may depend on them.
    choices: Vec<Choice>,
}

/// Values that are left open, and all that is known of them.
struct Choice {
    names: Vec<Name>,
    constraint: Hypothesis,
}

impl<'a> Step<'a> {
    pub fn new(index: &'a Index<'a>, event: &'a Event) -> Step<'a> {
        let above = |name: &Name| index.abstract_event(name);
        let mut step = Step {
            machine: index.machine,
            index,
            event,
            assigned: assigned(&event.actions),
            refined: event.refines.iter().filter_map(above).collect(),
            known: FxHashMap::default(),
            changed: FxHashMap::default(),
            choices: Vec::new(),
        };
        step.take_actions();
        step.take_witnesses();
        step.take_abstract_actions();
        step.take_changes();
        step
    }

    fn take_actions(&mut self) {
        for Action { label, assignment, .. } in &self.event.actions {
            let names = assignment.targets().iter().map(|x| x.primed().name);
            if let Assignment::Equal(_, values) = assignment {
                self.known.extend(names.zip(values.iter().cloned()));
            } else {
                let constraint = self.hypothesis(label, assignment.before_after());
                let names = names.filter(|name| constraint.predicate.mentions(name)).collect();
                self.choices.push(Choice { names, constraint });
            }
        }
    }

    fn take_witnesses(&mut self) {
        let mut defined = Vec::new();
        for witness in self.event.witnesses.iter().filter(|w| !w.formula.is(Op::Truth)) {
            if let Some(value) = defined_value(witness) {
                defined.push((witness.label.clone(), self.resolve(value)));
            } else {
                let constraint = self.hypothesis(&witness.label, self.resolve(&witness.formula));
                self.choices.push(Choice { names: vec![witness.label.clone()], constraint });
            }
        }
        self.known.extend(defined);
    }

    /// `x ≔ E` is its own witness when `x` is dropped.
    fn take_abstract_actions(&mut self) {
        for action in self.abstract_actions() {
            let Assignment::Equal(targets, values) = &action.assignment else { continue };
            for (target, value) in targets.iter().zip(values) {
                if !self.keeps(target) {
                    self.known.insert(target.primed().name, self.resolve(value));
                }
            }
        }
    }

    fn take_changes(&mut self) {
        let actions = self.event.actions.iter().chain(self.abstract_actions());
        let variables = actions.flat_map(|action| action.assignment.targets());
        let after = |x: &Decl| (x.name.clone(), self.resolve(&Term::from(&x.primed())));
        self.changed = variables.map(after).collect();
    }

    pub fn abstract_actions(&self) -> &'a [Action] {
        self.refined.first().map_or(&[], |event| &event.actions)
    }

    /// Whether an abstract variable is still a variable of this machine.
    pub fn keeps(&self, variable: &Decl) -> bool {
        self.index.variable(&variable.name) == Some(variable)
    }

    /// Replaces the after-values and dropped parameters that are known, all at once.
    pub fn resolve(&self, term: &Term) -> Term {
        term.substitute(&|name| self.value(name))
    }

    fn value(&self, name: &str) -> Option<Term> {
        self.known.get(name).cloned().or_else(|| {
            let variable = self.index.variable(name.strip_suffix('\'')?)?;
            (!self.assigned.contains(&*variable.name)).then(|| variable.into())
        })
    }

    /// Replaces only the after-values of this machine's own variables.
    pub fn resolve_concrete(&self, term: &Term) -> Term {
        let own = |name: &str| self.index.variable(name).is_some();
        let is_concrete = |name: &Name| name.strip_suffix('\'').is_some_and(own);
        term.substitute(&|name| self.value(name).filter(|_| is_concrete(name)))
    }

    /// The invariants that it must establish, or with a variable that either step assigns.
    pub fn invariants_at_risk(&self) -> Vec<&'a Clause> {
        match self.event.is_initialisation() {
            true => self.machine.invariants.iter().collect(),
            false => self.index.invariants_on(self.changed.keys()),
        }
    }

    /// A term over the state, as it is after the step.
    pub fn after(&self, term: &Term) -> Term {
        term.substitute(&|name| self.changed.get(name).cloned())
    }

    /// The nondeterministic actions and witnesses that say something of the values in `terms`.
    pub fn choices_for(&self, terms: &[Term]) -> Vec<Hypothesis> {
        relevant(&self.choices, terms)
    }

    /// The nondeterministic actions alone that do.
    pub fn actions_for(&self, terms: &[Term]) -> Vec<Hypothesis> {
        let count = self.event.actions.iter().filter(|action| chooses(action)).count();
        relevant(&self.choices[..count], terms)
    }

    /// A hypothesis that comes from a clause of this event.
    pub fn hypothesis(&self, label: &str, predicate: Term) -> Hypothesis {
        hypothesis(&format!("{}/{}", self.machine.name, self.event.name), label, predicate)
    }
}

fn relevant(choices: &[Choice], terms: &[Term]) -> Vec<Hypothesis> {
    if choices.is_empty() {
        return Vec::new();
    }
    let names = |term: &Term| term.free_names().into_iter().map(|decl| decl.name);
    let mut needed: FxHashSet<Name> = terms.iter().flat_map(names).collect();
    let mut found = Vec::new();
    for choice in choices.iter().rev() {
        if choice.names.iter().any(|name| needed.contains(name)) {
            needed.extend(names(&choice.constraint.predicate));
            found.push(choice.constraint.clone());
        }
    }
    found.reverse();
    found
}

/// The names of the variables that `actions` assign.
pub(crate) fn assigned(actions: &[Action]) -> FxHashSet<&str> {
    actions.iter().flat_map(|action| action.assignment.targets()).map(|x| &*x.name).collect()
}

pub(crate) fn chooses(action: &Action) -> bool {
    !matches!(action.assignment, Assignment::Equal(..))
}

/// `E`, if the witness for `x` is `x = E` and `x` does not occur in `E`.
pub(crate) fn defined_value(witness: &Clause) -> Option<&Term> {
    let Some((Op::Eq, [left, value])) = witness.formula.as_app() else { return None };
    (left.as_free() == Some(&witness.label) && !value.mentions(&witness.label)).then_some(value)
}
