//! What every event of a machine looks up, so that an event costs no more in a larger machine.

use ebrust_kernel::model::{Clause, Event, Machine};
use ebrust_kernel::{Decl, Name};
use rustc_hash::FxHashMap;

pub(crate) struct Index<'a> {
    pub machine: &'a Machine,
    variables: FxHashMap<&'a str, &'a Decl>,
    abstract_events: FxHashMap<&'a str, &'a Event>,
    /// The place of each among the abstraction's variables.
    abstract_variables: FxHashMap<&'a str, usize>,
    /// For each name, the places of the machine's own invariants that mention it.
    mentions: FxHashMap<Name, Vec<usize>>,
}

impl<'a> Index<'a> {
    pub fn new(machine: &'a Machine) -> Index<'a> {
        let above = || machine.abstraction.iter();
        let mut mentions: FxHashMap<Name, Vec<usize>> = FxHashMap::default();
        for (place, invariant) in machine.invariants.iter().enumerate() {
            for decl in invariant.formula.free_names() {
                mentions.entry(decl.name).or_default().push(place);
            }
        }
        Index {
            machine,
            variables: machine.variables.iter().map(|x| (&*x.name, x)).collect(),
            abstract_events: above().flat_map(|m| &m.events).map(|e| (&*e.name, e)).collect(),
            abstract_variables: (above().flat_map(|m| &m.variables).map(|x| &*x.name))
                .zip(0..)
                .collect(),
            mentions,
        }
    }

    pub fn variable(&self, name: &str) -> Option<&'a Decl> {
        self.variables.get(name).copied()
    }

    pub fn abstract_event(&self, name: &str) -> Option<&'a Event> {
        self.abstract_events.get(name).copied()
    }

    pub fn place_in_abstraction(&self, variable: &str) -> Option<usize> {
        self.abstract_variables.get(variable).copied()
    }

    /// The machine's own invariants that mention any of `names`, in their order.
    pub fn invariants_on<'n>(&self, names: impl Iterator<Item = &'n Name>) -> Vec<&'a Clause> {
        let mut places: Vec<usize> =
            names.filter_map(|name| self.mentions.get(name)).flatten().copied().collect();
        places.sort_unstable();
        places.dedup();
        places.into_iter().map(|place| &self.machine.invariants[place]).collect()
    }
}
