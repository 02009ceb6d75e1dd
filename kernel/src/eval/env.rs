//! The values of identifiers.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::interpretation::Interpretation;
use crate::theory::Language;
use crate::value::{Element, Runs, Set, Shown, Value};
use crate::{Deadline, Hypothesis, IBig, Name};

/// Carrier sets, values for other identifiers, a budget and a deadline.
/// Cloning takes constant time.
#[derive(Clone)]
pub struct Env {
    carriers: Arc<FxHashMap<Name, Value>>,
    values: Arc<FxHashMap<Name, Value>>,
    element_names: Arc<BTreeMap<Element, Name>>,
    interpretation: Option<Arc<Interpretation>>,
    budget: u64,
    deadline: Deadline,
}

impl Default for Env {
    fn default() -> Env {
        Env {
            carriers: Arc::default(),
            values: Arc::default(),
            element_names: Arc::default(),
            interpretation: None,
            budget: Env::DEFAULT_BUDGET,
            deadline: Deadline::default(),
        }
    }
}

impl Env {
    /// The budget of a new `Env`. Its size, and the work in one step, may change.
    pub const DEFAULT_BUDGET: u64 = 10_000_000;

    /// Makes `name` a carrier set, with the [elements](Value::element) 0 to `size − 1`.
    ///
    /// A carrier set is never empty, so with a size of 0 every formula is undecided.
    pub fn set_carrier(&mut self, name: impl Into<Name>, size: usize) {
        self.add_carrier(name.into(), Some(IBig::from(size) - 1));
    }

    /// Makes `name` a carrier set, with an [element](Value::element) for every index.
    pub fn set_infinite_carrier(&mut self, name: impl Into<Name>) {
        self.add_carrier(name.into(), None);
    }

    fn add_carrier(&mut self, name: Name, last: Option<IBig>) {
        let elements = Runs::between(Some(IBig::ZERO), last).within(Some(name.clone()));
        Arc::make_mut(&mut self.carriers).insert(name, Set::from(elements).into());
    }

    /// Gives an identifier a value, which must be of its type.
    pub fn set(&mut self, name: impl Into<Name>, value: Value) {
        Arc::make_mut(&mut self.values).insert(name.into(), value);
    }

    /// The value of an identifier or of a carrier set.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.values.get(name).or_else(|| self.carriers.get(name))
    }

    /// Sets the number of steps that each evaluation may take.
    pub fn set_budget(&mut self, steps: u64) {
        self.budget = steps;
    }

    /// The number of steps that each evaluation may take.
    pub fn budget(&self) -> u64 {
        self.budget
    }

    /// Once `deadline` has passed, every evaluation but a very short one is undecided.
    pub fn set_deadline(&mut self, deadline: Deadline) {
        self.deadline = deadline;
    }

    /// When evaluations end, whatever their budget.
    pub fn deadline(&self) -> &Deadline {
        &self.deadline
    }

    /// Has [`Env::show`] call an element by the name of the constant that enumerates it.
    pub fn name_element(&mut self, element: Element, name: impl Into<Name>) {
        Arc::make_mut(&mut self.element_names).insert(element, name.into());
    }

    /// A value as text, with the [names](Env::name_element) given to elements.
    pub fn show(&self, value: &Value) -> String {
        Shown(value, Some(self)).to_string()
    }

    pub(crate) fn name_of(&self, element: &Element) -> Option<&Name> {
        self.element_names.get(element)
    }

    /// Has the evaluator compute the datatypes and operators that these theories, or these facts of
    /// theories, define. Any values that they are given are then passed over.
    #[doc(hidden)]
    pub fn interpret<'a>(
        &mut self,
        language: &Language,
        facts: impl IntoIterator<Item = &'a Hypothesis>,
    ) {
        self.interpretation = Some(Arc::new(Interpretation::new(language.clone(), facts)));
    }

    /// The theories that it [interprets](Env::interpret).
    #[doc(hidden)]
    pub fn language(&self) -> Language {
        self.interpretation().map(|own| own.language.clone()).unwrap_or_default()
    }

    pub(super) fn interpretation(&self) -> Option<&Interpretation> {
        self.interpretation.as_deref()
    }

    pub(super) fn carrier(&self, name: &str) -> Option<&Value> {
        self.carriers.get(name).or_else(|| self.values.get(name))
    }

    pub(super) fn empty_carrier(&self) -> Option<&Name> {
        let empty = |set: &Value| set.members().is_some_and(<[Value]>::is_empty);
        self.carriers.iter().filter(|(_, set)| empty(set)).map(|(name, _)| name).min()
    }
}

impl fmt::Debug for Env {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sorted: BTreeMap<_, _> = self.carriers.iter().chain(self.values.iter()).collect();
        f.debug_map().entries(sorted).finish()
    }
}
