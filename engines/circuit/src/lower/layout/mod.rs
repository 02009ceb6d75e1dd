//! What the bits of a packed state mean.
//!
//! A layout is a guess, from the invariants and from sample states. Nothing relies on its being
//! right: a successor that does not fit makes its state suspect, and the layout is then widened.

mod bounds;
mod invariants;
mod plan;
mod shape;

use std::collections::BTreeSet;

use ebrust_kernel::value::Value;
use ebrust_machine::{Instance, State};

use super::Result;
use super::constants::is_listed;
use bounds::Bounds;

pub use shape::Shape;

const MAX_WIDTH: usize = 1 << 14;
const MAX_WIDENINGS: usize = 40;

#[derive(Clone)]
pub struct Layout {
    /// For each variable, its first bit and its shape.
    fields: Vec<(usize, Shape)>,
    width: usize,
    bounds: Vec<Bounds>,
    /// The greatest integer that the instance's bound makes room for.
    reach: i128,
    /// For each variable, the values that must fit.
    seen: Vec<BTreeSet<Value>>,
    widenings: usize,
    /// See [`Layout::unary`].
    pub(super) is_unary: bool,
}

impl Layout {
    /// A layout that the samples fit. There must be one at least.
    pub fn new(instance: &Instance, samples: &[State]) -> Result<Layout> {
        Layout::first(instance, samples, false)
    }

    /// The same for an engine that stores few states and reasons about their bits. A function whose
    /// pairs are known gets a bit for each, and states and circuits may be far larger.
    pub fn unary(instance: &Instance, samples: &[State]) -> Result<Layout> {
        Layout::first(instance, samples, true)
    }

    fn first(instance: &Instance, samples: &[State], is_unary: bool) -> Result<Layout> {
        instance.system.refuse_computed()?;
        let (bounds, reach) = invariants::bounds(instance);
        let seen = vec![BTreeSet::new(); bounds.len()];
        Layout { fields: Vec::new(), width: 0, bounds, reach, seen, widenings: 0, is_unary }
            .with(instance, samples)
    }

    /// How many times the usual limits on size and work it allows.
    pub(super) fn scale(&self) -> usize {
        if self.is_unary { 16 } else { 1 }
    }

    /// A layout that the misfits fit too, with room to spare where no bound is known.
    pub fn widened(&self, instance: &Instance, misfits: &[State]) -> Result<Layout> {
        if self.widenings == MAX_WIDENINGS {
            return Err("the values of the variables keep outgrowing their fields".into());
        }
        Layout { widenings: self.widenings + 1, ..self.clone() }.with(instance, misfits)
    }

    fn with(mut self, instance: &Instance, states: &[State]) -> Result<Layout> {
        for state in states {
            for (seen, value) in self.seen.iter_mut().zip(state.iter()) {
                seen.insert(value.clone());
            }
        }
        let planner = plan::Planner::new(&instance.env, self.reach, &self.seen, self.is_unary);
        let most = MAX_WIDTH * self.scale();
        (self.fields, self.width) = (Vec::new(), 0);
        for (at, variable) in instance.system.variables.iter().enumerate() {
            let (name, seen) = (&variable.name, Vec::from_iter(&self.seen[at]));
            if !seen.iter().all(|value| is_listed(value)) {
                return Err(format!("`{name}` holds a set that is infinite or too large to list"));
            }
            let shape = planner.shape(&variable.ty, &self.bounds[at], &seen);
            let shape = shape.map_err(|reason| format!("`{name}` {reason}"))?;
            let start = self.width;
            self.width += shape.width();
            self.fields.push((start, shape));
            if self.width > most {
                return Err(format!("with `{name}`, a state needs more than {most} bits"));
            }
        }
        match states.iter().all(|state| self.encode(state).is_some()) {
            true => Ok(self),
            false => Err("a reachable state fits no layout".into()),
        }
    }

    /// How many bits a state has.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The first bit and the shape of each variable.
    pub fn fields(&self) -> impl Iterator<Item = (usize, &Shape)> {
        self.fields.iter().map(|(at, shape)| (*at, shape))
    }

    /// The state's words, of which there is one at least, if it fits.
    pub fn encode(&self, state: &State) -> Option<Vec<u64>> {
        let mut words = vec![0; self.width.div_ceil(64).max(1)];
        for ((at, shape), value) in self.fields().zip(state.iter()) {
            shape.encode(Some(value), at, &mut words)?;
        }
        Some(words)
    }

    /// The state that was encoded as these words.
    pub fn decode(&self, words: &[u64]) -> State {
        let value = |(at, shape): (usize, &Shape)| shape.decode(at, words);
        self.fields().map(value).collect::<Option<_>>().expect("the words encode a state")
    }
}
