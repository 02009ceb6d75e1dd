//! The variables, parameters and bound variables in scope, and facts about the terms over them.

use std::rc::Rc;

use ebrust_kernel::eval::Env;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Binder, Decl, Name, Term};
use ebrust_machine::Instance;
use rustc_hash::FxHashMap;

use super::Sym;

/// The number of a name that is no constant.
pub(super) type Slot = usize;

#[derive(Clone)]
pub(super) struct Binding {
    pub value: Sym,
    /// Bindings with the same number have the same value.
    number: u32,
}

pub(super) struct Facts {
    /// The names that it mentions, ascending.
    pub slots: Vec<Slot>,
    /// Whether it contains an operator that can be ill defined.
    pub partial: bool,
}

/// A binder over fresh names.
pub(super) struct Opened {
    pub variables: Vec<Term>,
    /// What the variables satisfy. For `∀` that is what a counterexample satisfies.
    pub conjuncts: Vec<Term>,
    pub expression: Option<Term>,
}

pub(super) struct Names {
    constants: Env,
    slots: FxHashMap<Name, Slot>,
    bindings: Vec<(Name, Option<Binding>)>,
    numbers: FxHashMap<Value, u32>,
    last_number: u32,
    facts: FxHashMap<Term, Rc<Facts>>,
    opened: FxHashMap<Term, Rc<Opened>>,
}

impl Names {
    pub fn new(instance: &Instance) -> Names {
        let mut names = Names {
            constants: instance.env.clone(),
            slots: FxHashMap::default(),
            bindings: Vec::new(),
            numbers: FxHashMap::default(),
            last_number: 0,
            facts: FxHashMap::default(),
            opened: FxHashMap::default(),
        };
        let levels = instance.system.rules.iter().flat_map(|rule| &rule.levels);
        for decl in instance.system.variables.iter().chain(levels.flat_map(|l| &l.parameters)) {
            names.declare(&decl.name);
        }
        names
    }

    fn declare(&mut self, name: &Name) -> Slot {
        *self.slots.entry(name.clone()).or_insert_with(|| {
            self.bindings.push((name.clone(), None));
            self.bindings.len() - 1
        })
    }

    /// The slot of a term that is a name and no constant.
    pub fn slot(&mut self, term: &Term) -> Option<Slot> {
        let name = term.as_free()?;
        let known = self.slots.get(name).copied();
        known.or_else(|| self.constants.get(name).is_none().then(|| self.declare(name)))
    }

    pub fn slots_of(&mut self, variables: &[Term]) -> Vec<Slot> {
        variables.iter().filter_map(Term::as_free).map(|name| self.declare(name)).collect()
    }

    pub fn name(&self, slot: Slot) -> &Name {
        &self.bindings[slot].0
    }

    pub fn get(&self, slot: Slot) -> Option<&Binding> {
        self.bindings[slot].1.as_ref()
    }

    /// Gives back what the slot held.
    pub fn replace(&mut self, slot: Slot, binding: Option<Binding>) -> Option<Binding> {
        std::mem::replace(&mut self.bindings[slot].1, binding)
    }

    pub fn binding(&mut self, value: Sym) -> Binding {
        self.last_number += 1;
        let number = match &value {
            Sym::Known(known) => *self.numbers.entry(known.clone()).or_insert(self.last_number),
            _ => self.last_number,
        };
        Binding { value, number }
    }

    pub fn define(&mut self, decl: &Decl, value: Sym) {
        let (slot, binding) = (self.declare(&decl.name), self.binding(value));
        self.replace(slot, Some(binding));
    }

    /// What a term's value depends on, if all of its names have values.
    pub fn key(&self, facts: &Facts) -> Option<Vec<u32>> {
        facts.slots.iter().map(|&slot| Some(self.get(slot)?.number)).collect()
    }

    /// The values of a term's names, if they are the same in every state.
    pub fn known(&self, facts: &Facts) -> Option<Vec<(Name, Value)>> {
        let known = |&slot: &Slot| match &self.get(slot)?.value {
            Sym::Known(value) => Some((self.name(slot).clone(), value.clone())),
            _ => None,
        };
        facts.slots.iter().map(known).collect()
    }

    /// Whether all of a term's names have values.
    pub fn is_ready(&mut self, term: &Term) -> bool {
        self.facts(term).slots.iter().all(|&slot| self.get(slot).is_some())
    }

    pub fn mentions(&mut self, term: &Term, slot: Slot) -> bool {
        self.facts(term).slots.contains(&slot)
    }

    pub fn facts(&mut self, term: &Term) -> Rc<Facts> {
        if let Some(facts) = self.facts.get(term) {
            return facts.clone();
        }
        let mut facts = Facts { slots: Vec::from_iter(self.slot(term)), partial: is_partial(term) };
        for child in term.children() {
            let inner = self.facts(child);
            facts.partial |= inner.partial;
            facts.slots.extend(&inner.slots);
        }
        facts.slots.sort_unstable();
        facts.slots.dedup();
        self.facts.entry(term.clone()).or_insert(Rc::new(facts)).clone()
    }

    pub fn open(&mut self, binder: &Term) -> Rc<Opened> {
        let opened = self.opened.entry(binder.clone()).or_insert_with(|| {
            let (variables, bodies) = binder.open();
            let conjuncts = bodies[0].conjuncts_for(binder.binder() != Some(Binder::Forall));
            Rc::new(Opened { variables, conjuncts, expression: bodies.get(1).cloned() })
        });
        opened.clone()
    }
}

/// Whether the term's own operator or binder is partial, whatever its operands are.
pub(super) fn is_partial(term: &Term) -> bool {
    term.is_partial() || term.as_app().is_some_and(|(op, _)| op.is_partial())
}
