//! Chains from text, for the crate's tests.

use ebrust_machine::testing::{instance, predicate};
use ebrust_machine::weights::{Goal, Weighting};

use crate::Chain;

/// Weights are written `event: weight, cost; …`, with `!` after an immediate event's name. The
/// cost may be left out.
pub fn chain(model: &str, weights: &str, reach: &str) -> Chain {
    let instance = instance(model);
    let weighting = |text: &str| {
        let (event, terms) = text.trim().split_once(':').unwrap();
        let (weight, cost) = terms.rsplit_once(',').unwrap_or((terms, "1"));
        let (immediate, event) = (event.ends_with('!'), event.trim_end_matches('!'));
        let parameters = instance.system.machine.event(event).unwrap().parameters.clone();
        let scope = [instance.scope(), parameters].concat();
        let [weight, cost] =
            [weight, cost].map(|text| ebrust_notation::term(text, &scope).unwrap());
        let mut own = Weighting::default();
        (own.weight, own.cost, own.immediate) = (weight, cost, immediate);
        (event.into(), own)
    };
    let weightings: Vec<_> = weights.split_terminator(';').map(weighting).collect();
    Chain::new(&instance, &weightings, Goal::reaching(predicate(&instance, reach))).unwrap()
}
