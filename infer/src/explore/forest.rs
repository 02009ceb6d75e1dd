//! The states that the runs of one instance have reached.

use ebrust_kernel::value::Value;
use ebrust_machine::State;
use ebrust_machine::interpreter::{Interpreter, Word};
use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

/// The runs of one instance, as a forest whose roots are initial states.
#[derive(Default)]
pub(super) struct Forest {
    pub states: Vec<(Vec<Word>, Option<usize>)>,
    pub numbers: FxHashMap<Vec<Word>, usize>,
    /// The states by their [`shape`]. A run goes on from one of a rare shape, since those are where
    /// a plausible clause turns out to be false.
    shapes: FxHashMap<Vec<usize>, usize>,
    /// For each shape, its states and how often a run has begun there.
    groups: Vec<(Vec<usize>, usize)>,
}

impl Forest {
    pub fn number(
        &mut self,
        state: Vec<Word>,
        parent: Option<usize>,
        interpreter: &Interpreter,
    ) -> usize {
        *self.numbers.entry(state).or_insert_with_key(|state| {
            let group =
                *self.shapes.entry(shape(&interpreter.decode(state))).or_insert(self.groups.len());
            self.groups.resize(self.groups.len().max(group + 1), Default::default());
            self.groups[group].0.push(self.states.len());
            self.states.push((state.clone(), parent));
            self.states.len() - 1
        })
    }

    pub fn rare(&mut self, rng: &mut Rng) -> usize {
        let some = (0..4).map(|_| rng.usize(..self.groups.len()));
        let group =
            some.min_by_key(|&at| self.groups[at].0.len() + self.groups[at].1).unwrap_or_default();
        let (states, visits) = &mut self.groups[group];
        *visits += 1;
        states[rng.usize(..states.len())]
    }

    /// The first few states of each shape, or of the others a share that makes about `count`.
    pub fn chosen(&self, count: usize) -> impl Iterator<Item = &[Word]> {
        let step = self.states.len().div_ceil(count).max(1);
        let each = self.groups.iter().flat_map(move |(own, _)| own.iter().step_by(step));
        each.map(|&at| &self.states[at].0[..])
    }
}

/// For each variable, how many members it has, and how many values in each of their columns.
fn shape(state: &State) -> Vec<usize> {
    fn columns(values: Vec<&Value>, counts: &mut Vec<usize>) {
        if values.first().is_some_and(|own| own.as_pair().is_some()) {
            let (left, right) = values.iter().filter_map(|own| own.as_pair()).unzip();
            columns(left, counts);
            return columns(right, counts);
        }
        counts.push(FxHashSet::from_iter(values).len().min(3));
    }
    let mut counts = Vec::new();
    for value in state.iter() {
        match value {
            Value::Bool(truth) => counts.push(usize::from(*truth)),
            Value::Element(element) => counts.push(element.index),
            _ => columns(value.members().unwrap_or_default().iter().collect(), &mut counts),
        }
    }
    counts
}
