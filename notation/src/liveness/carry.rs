//! A property of an abstraction, stated of a refinement with the fairness of its own events.

use std::sync::Arc;

use ebrust_kernel::Span;
use ebrust_kernel::model::{Event, Machine};

use super::{Argument, Claim, Demand, Property, mistake};
use crate::hints::rest::Parsed;

pub(super) fn to(target: &Machine, span: Span, property: &Arc<Property>) -> Parsed<Property> {
    let refuse = |cause: String| {
        let message =
            format!("`{}` does not carry over to `{}`: {cause}", property.name, target.name);
        vec![
            mistake(message, span)
                .with_help("state it for that machine, with an argument of its own"),
        ]
    };
    let (Claim::Response(predicates, _), Some(depth)) =
        (&property.claim, target.abstractions().position(|own| own.name == property.machine))
    else {
        return Err(refuse(format!("it does not refine `{}`", property.machine)));
    };
    let chain = Vec::from_iter([target].into_iter().chain(target.abstractions().take(depth)));
    let heir = |demand: &Demand| {
        chain.iter().rev().try_fold(Demand { span, ..demand.clone() }, |own, machine| {
            refined(own, machine).map_err(refuse)
        })
    };
    Ok(Property {
        span,
        machine: target.name.clone(),
        fairness: property.fairness.iter().map(heir).collect::<Parsed<_>>()?,
        claim: Claim::Response(predicates.clone(), Argument::Carried(property.clone())),
        ..Property::clone(property)
    })
}

/// The same demand of the one event whose steps are those of the abstract event, with the same values.
fn refined(demand: Demand, machine: &Machine) -> Result<Demand, String> {
    let heirs: Vec<&Event> =
        machine.events.iter().filter(|own| own.refines.contains(&demand.event)).collect();
    let (event, name) = (&demand.event, &machine.name);
    match heirs[..] {
        [] => Err(format!("no event of `{name}` refines the fair event `{event}`")),
        [heir] if heir.refines.len() > 1 => {
            Err(format!("`{name}` merges the fair event `{event}` with another"))
        }
        [heir] => match demand.each.iter().find(|own| !heir.parameters.contains(own)) {
            Some(lost) => Err(format!(
                "`{name}` drops the parameter `{}` of the fair event `{event}`",
                lost.name
            )),
            None => Ok(Demand { event: heir.name.clone(), ..demand }),
        },
        _ => Err(format!("`{name}` splits the fair event `{event}`")),
    }
}
