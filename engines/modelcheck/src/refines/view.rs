//! What the abstraction sees of a machine's events and states.

use ebrust_kernel::model::{Event, Machine};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Name};
use ebrust_machine::{Instance, Occurrence, State, Step};

/// The abstract events that a concrete one stands for, each with the parameters that are kept.
///
/// There are none for a new event, and several for a merge.
pub(super) type Shown = Vec<Occurrence>;

/// The after-values of the variables that both machines have, by their primed names.
pub(super) type Kept = Vec<(Name, Value)>;

pub(super) struct View<'a> {
    /// The machine alone.
    pub instance: &'a Instance,
    pub above: &'a Machine,
    /// Each kept variable's place in a concrete state, and its primed name.
    kept: Vec<(usize, Name)>,
}

impl<'a> View<'a> {
    pub fn new(instance: &'a Instance, above: &'a Machine) -> View<'a> {
        let variables = instance.system.machine.variables.iter().enumerate();
        let kept = variables.filter(|(_, variable)| above.variables.contains(variable));
        View { instance, above, kept: kept.map(|(at, x)| (at, x.primed().name)).collect() }
    }

    pub fn shown(&self, occurrence: &Occurrence) -> Shown {
        let Some(own) = self.instance.system.machine.event(&occurrence.event) else {
            return Vec::new();
        };
        let value = |parameter: &Decl| {
            let at = own.parameters.iter().position(|own| own == parameter)?;
            occurrence.parameters.get(at).cloned()
        };
        let seen = |event: &Event| {
            Occurrence::new(event.name.clone(), event.parameters.iter().filter_map(value).collect())
        };
        let is_refined = |event: &&Event| {
            own.refines.contains(&event.name)
                || own.is_initialisation() && event.is_initialisation()
        };
        self.above.events.iter().filter(is_refined).map(seen).collect()
    }

    pub fn occurrence(&self, step: &Step) -> Occurrence {
        self.instance.system.rules[step.rule].occurrence(&step.parameters[0])
    }

    pub fn shown_by(&self, step: &Step) -> Shown {
        self.shown(&self.occurrence(step))
    }

    pub fn kept(&self, state: &State) -> Kept {
        self.kept.iter().map(|(at, name)| (name.clone(), state[*at].clone())).collect()
    }

    /// As in `lock(a = A1) or steal(a = A1)`.
    pub fn spelt(&self, alternatives: &[Occurrence]) -> String {
        let spelt = |Occurrence { event, parameters, .. }: &Occurrence| match &parameters[..] {
            [] => event.to_string(),
            _ => format!("{event}({})", self.equations(parameters)),
        };
        alternatives.iter().map(spelt).collect::<Vec<_>>().join(" or ")
    }

    pub fn equations(&self, values: &[(Name, Value)]) -> String {
        let equation = |(name, value): &(Name, Value)| {
            format!("{} = {}", name.trim_end_matches('\''), self.instance.show(value))
        };
        values.iter().map(equation).collect::<Vec<_>>().join(", ")
    }
}

/// Whether to offer `offer` is to accept `wanted`: they agree on the parameters that are kept.
pub(super) fn covers(offer: &Occurrence, wanted: &Occurrence) -> bool {
    offer.event == wanted.event && offer.parameters.iter().all(|p| wanted.parameters.contains(p))
}
