//! From an instance to a Boolean circuit over packed states.
//!
//! A [`Layout`] says what each bit of a state means, and [`program`] says what the events do to
//! those bits. Every error is a reason, for the user, why the evaluator must be used instead.
//!
//! # Meaningless values
//!
//! A term that is ill defined in some state still has a value there, which may be anything, even
//! two values at once. `Lowering::ill` is true there, and nothing may rely on the value.

mod arithmetic;
mod binders;
mod candidates;
mod constants;
mod edits;
mod fields;
mod intervals;
mod layout;
mod lazy;
mod listing;
mod membership;
mod names;
mod operators;
mod rules;
mod signals;
mod symbolic;
mod terms;
#[cfg(test)]
mod tests;
mod weights;
mod word;

use ebrust_kernel::Term;
use ebrust_machine::Instance;
use rustc_hash::FxHashMap;

use crate::gates::{Bit, Circuit, Program};
use constants::Constants;
use names::Names;
use symbolic::Sym;

pub use layout::{Layout, Shape};
pub use signals::{Fact, with_signals};
pub use weights::{Choice, Weighted, weighted};

type Result<T> = std::result::Result<T, String>;

const MAX_GATES: usize = 1 << 20;
/// Counted in terms lowered and members handled.
const MAX_WORK: usize = 20_000_000;
/// What one of those costs of a [`Budget`](ebrust_kernel::Budget).
const COST_OF_WORK: u64 = 20;
const WORK_BETWEEN_CLOCKS: usize = 1 << 10;
/// The most members that a set is listed with, and the most values that a binder takes.
const MAX_MEMBERS: usize = 1 << 16;

/// The instance's behaviour on the states that fit the layout.
pub fn program(instance: &Instance, layout: &Layout) -> Result<Program> {
    let mut lowering = Lowering::new(instance);
    let fields = lowering.load(&instance.system.variables, layout)?;
    lowering.program(instance, &fields, layout.width(), None)
}

/// As [`program`], but with parameters on each move, and observing `predicates` in place of
/// checking the invariants.
pub fn labelled(instance: &Instance, layout: &Layout, predicates: &[Term]) -> Result<Program> {
    let mut lowering = Lowering::new(instance);
    let fields = lowering.load(&instance.system.variables, layout)?;
    lowering.program(instance, &fields, layout.width(), Some(predicates))
}

/// A circuit under construction, and what the names in scope stand for in it.
struct Lowering {
    circuit: Circuit,
    names: Names,
    constants: Constants,
    /// Where something that has been lowered is ill defined.
    ill: Bit,
    /// The value of a term and where it is ill defined, by the bindings of its names.
    lowered: FxHashMap<(Term, Vec<u32>), (Sym, Bit)>,
    work: usize,
    /// The work at which the deadline is next looked at.
    next_clock: usize,
    /// How many times the usual limits it allows.
    scale: usize,
}

impl Lowering {
    fn new(instance: &Instance) -> Lowering {
        Lowering {
            circuit: Circuit::default(),
            names: Names::new(instance),
            constants: Constants::new(instance),
            ill: Bit::FALSE,
            lowered: FxHashMap::default(),
            work: 0,
            next_clock: WORK_BETWEEN_CLOCKS,
            scale: 1,
        }
    }

    fn spend(&mut self, work: usize) -> Result<()> {
        self.work = self.work.saturating_add(work);
        self.constants.deadline().charge(COST_OF_WORK * work.min(MAX_WORK) as u64);
        if self.circuit.gates().len() > MAX_GATES * self.scale {
            return Err(format!(
                "the circuit would have more than {} gates",
                MAX_GATES * self.scale
            ));
        }
        if self.work >= self.next_clock {
            self.constants.deadline().passed().map_or(Ok(()), Err)?;
            self.next_clock = self.work.saturating_add(WORK_BETWEEN_CLOCKS);
        }
        if self.work > MAX_WORK * self.scale || self.constants.is_exhausted() {
            return Err("unrolling the formulas takes too long".into());
        }
        Ok(())
    }

    /// Runs `work`, and hands back where it is ill defined instead of recording that.
    fn watch<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<(T, Bit)> {
        let before = std::mem::replace(&mut self.ill, Bit::FALSE);
        let result = work(self);
        let ill = std::mem::replace(&mut self.ill, before);
        Ok((result?, ill))
    }

    /// Runs `work`, which need be well defined only where `guard` is true.
    fn guarded<T>(&mut self, guard: Bit, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (result, ill) = self.watch(work)?;
        let ill = self.circuit.and(guard, ill);
        self.demand(!ill);
        Ok(result)
    }

    /// Records a condition of well-definedness.
    fn demand(&mut self, condition: Bit) {
        self.ill = self.circuit.or(self.ill, !condition);
    }

    /// Whether `test` holds of one of the items that are present.
    fn some<T>(
        &mut self,
        items: impl IntoIterator<Item = (T, Bit)>,
        mut test: impl FnMut(&mut Self, T) -> Result<Bit>,
    ) -> Result<Bit> {
        let mut hits = Vec::new();
        for (item, present) in items {
            self.spend(1)?;
            let holds = test(self, item)?;
            hits.push(self.circuit.and(present, holds));
        }
        Ok(self.circuit.any(hits))
    }
}
