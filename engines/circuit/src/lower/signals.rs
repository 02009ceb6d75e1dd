//! The gates that say something simple of a state, from which an invariant can be put together.

use ebrust_kernel::value::Value;
use ebrust_kernel::{Term, Type};
use ebrust_machine::Instance;

use super::{Layout, Lowering, Result, Sym};
use crate::gates::{Bit, Program};

/// That a term over the variables has a member, or if it is no set, a value.
#[derive(Clone, Debug)]
pub struct Fact {
    pub term: Term,
    pub value: Value,
}

/// As [`program`](super::program), with the bit for each fact about a variable, and about a set that
/// an event derives from the variables alone, such as `dom(f)`.
pub fn with_signals(instance: &Instance, layout: &Layout) -> Result<(Program, Vec<(Bit, Fact)>)> {
    let mut lowering = Lowering::new(instance);
    let fields = lowering.load(&instance.system.variables, layout)?;
    let mut terms = Vec::from_iter(instance.system.variables.iter().map(Term::from));
    let events = instance.system.machine.events.iter();
    for guard in events.flat_map(|own| &own.guards) {
        guard.formula.walk(&mut |part| {
            let is_derived = matches!(part.ty(), Type::Set(_)) && part.is_closed();
            if is_derived && lowering.names.is_ready(part) && !terms.contains(part) {
                terms.extend((!lowering.names.facts(part).slots.is_empty()).then(|| part.clone()));
            }
        });
    }
    let mut signals = Vec::new();
    for term in terms {
        let cases = match lowering.watch(|this| this.value(&term)) {
            Ok((Sym::Set(listing), Bit::FALSE)) => listing.plain.clone(),
            Ok((Sym::Cases(cases), Bit::FALSE)) if term.ty().member().is_none() => cases.to_vec(),
            Ok((Sym::Truth(bit), Bit::FALSE)) => vec![(Value::Bool(true), bit)],
            _ => continue,
        };
        signals.extend(
            cases.into_iter().map(|(value, bit)| (bit, Fact { term: term.clone(), value })),
        );
    }
    Ok((lowering.program(instance, &fields, layout.width(), None)?, signals))
}
