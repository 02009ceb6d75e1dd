//! Symmetry reduction: each state is replaced by a representative of its orbit.
//!
//! # Descent
//!
//! The representative is found by trying the symmetries in turn, and taking each that makes the
//! packed state smaller, until none does. States are ordered like text, with bit 0 first. Any state
//! of the orbit would be sound. This one is the same for the whole orbit if all of the group is
//! tried, or if no variable relates interchangeable elements to each other: exchanges then sort
//! the elements by what the state says of them.

mod group;

use std::ops::ControlFlow::{Break, Continue};

use ebrust_circuit::gates::{Bit, Circuit, Move, Program};
use ebrust_circuit::lower::{Layout, Shape};
use ebrust_kernel::value::Value;
use ebrust_machine::{Instance, State, step};

use group::Renaming;

/// No more symmetries are used once a round of the descent has this many gates.
const MOST_GATES: usize = 200_000;

pub(super) struct Symmetry<'a> {
    layout: &'a Layout,
    renamings: Vec<Renaming>,
}

/// A shape with its first bit.
type Field<'a> = (usize, &'a Shape);

impl<'a> Symmetry<'a> {
    /// Also gives a program whose one move is a round of the descent. `None` if nothing is gained.
    pub fn new(instance: &Instance, layout: &'a Layout) -> Option<(Symmetry<'a>, Program)> {
        let mut circuit = Circuit::default();
        let inputs: Vec<Bit> = (0..layout.width()).map(|at| circuit.input(at)).collect();
        let (mut bits, mut renamings) = (inputs.clone(), Vec::new());
        for renaming in group::symmetries(instance) {
            if circuit.gates().len() > MOST_GATES {
                break;
            }
            let mut renamer = Renamer {
                circuit: &mut circuit,
                renaming: &renaming,
                old: &bits,
                new: bits.clone(),
            };
            // A layout that was guessed from samples need not be symmetric.
            if layout.fields().all(|field| renamer.field(field, field).is_some()) {
                let renamed = renamer.new;
                bits = least(&mut circuit, &bits, &renamed);
                renamings.push(renaming);
            }
        }
        let writes: Vec<_> = bits.into_iter().enumerate().filter(|w| w.1 != inputs[w.0]).collect();
        if writes.is_empty() {
            return None;
        }
        let moves = vec![Move {
            fixed: Vec::new(),
            rule: 0,
            parameters: Vec::new(),
            enabled: Bit::TRUE,
            writes,
        }];
        let (width, suspect, within_bound) = (layout.width(), Bit::FALSE, Bit::TRUE);
        let (may_stop, observed) = (Bit::FALSE, Vec::new());
        let round = Program { circuit, width, moves, suspect, within_bound, may_stop, observed };
        Some((Symmetry { layout, renamings }, round))
    }

    /// Renames a path of representatives, all but the last, so that the machine can take it.
    pub fn realise(&self, instance: &Instance, path: &[State]) -> Option<Vec<State>> {
        let (mut real, mut renaming) = (vec![path.last()?.clone()], Renaming::default());
        for [before, after] in path.array_windows().rev() {
            renaming = self.link(instance, before, after)?.then(&renaming);
            real.push(rename(&renaming, before)?);
        }
        real.reverse();
        Some(real)
    }

    /// The renaming that takes some successor of `before` to `after`.
    fn link(&self, instance: &Instance, before: &State, after: &State) -> Option<Renaming> {
        (0..instance.system.rules.len()).find_map(|rule| {
            let mut link = None;
            let outcome = step::successors(instance, Some(before), rule, |step| {
                link = self.descend(step.state).filter(|(end, _)| end == after);
                if link.is_some() { Break(()) } else { Continue(()) }
            });
            outcome.ok().and(link).map(|(_, renaming)| renaming)
        })
    }

    /// The descent on values, which also tells how it went.
    fn descend(&self, mut state: State) -> Option<(State, Renaming)> {
        let key = |state: &State| -> Option<Vec<u64>> {
            Some(self.layout.encode(state)?.into_iter().map(u64::reverse_bits).collect())
        };
        let (mut least, mut whole) = (key(&state)?, Renaming::default());
        loop {
            let before = least.clone();
            for renaming in &self.renamings {
                let renamed = rename(renaming, &state)?;
                if let Some(key) = Some(key(&renamed)?).filter(|key| *key < least) {
                    (state, least, whole) = (renamed, key, whole.then(renaming));
                }
            }
            if least == before {
                return Some((state, whole));
            }
        }
    }
}

fn rename(renaming: &Renaming, state: &State) -> Option<State> {
    state.iter().map(|value| renaming.apply(value)).collect()
}

/// The lesser of two states.
fn least(circuit: &mut Circuit, a: &[Bit], b: &[Bit]) -> Vec<Bit> {
    let differences: Vec<Bit> = a.iter().zip(b).map(|(&a, &b)| circuit.xor(a, b)).collect();
    let mut take_b = Bit::FALSE;
    for (&a, &differs) in a.iter().zip(&differences).rev() {
        let (here, later) = (circuit.and(differs, a), circuit.and(!differs, take_b));
        take_b = circuit.or(here, later);
    }
    let choose = |(&a, &differs): (&Bit, &Bit)| {
        let flip = circuit.and(take_b, differs);
        circuit.xor(a, flip)
    };
    a.iter().zip(&differences).map(choose).collect()
}

/// Works out the bits of a renamed state.
struct Renamer<'a> {
    circuit: &'a mut Circuit,
    renaming: &'a Renaming,
    old: &'a [Bit],
    new: Vec<Bit>,
}

impl Renamer<'_> {
    /// Puts the renamed value of one field into another. `None` if some value would not fit.
    fn field(&mut self, (from, source): Field, (to, target): Field) -> Option<()> {
        let (sources, targets) = (source.parts(from), target.parts(to));
        let width = Some(source.width()).filter(|&width| width == target.width())?;
        match (source, target) {
            (Shape::Code { values, vacancy }, Shape::Code { values: images, vacancy: same })
                if vacancy == same =>
            {
                let first = usize::from(*vacancy);
                let places = self.places(values.iter(), images.iter())?;
                let codes = places.iter().enumerate().map(|(old, new)| (old + first, new + first));
                self.recode(from, to, width, codes);
            }
            (Shape::Number { .. }, _) if source == target => {
                self.new[to..][..width].copy_from_slice(&self.old[from..][..width]);
            }
            (Shape::Members(members), Shape::Members(images)) => {
                for (old, new) in self.places(members.iter(), images.iter())?.iter().enumerate() {
                    self.new[to + new] = self.old[from + old];
                }
            }
            (Shape::Function(entries), Shape::Function(images)) => {
                let places = self.places(entries.iter().map(|e| &e.0), images.iter().map(|e| &e.0));
                for (&source, new) in sources.iter().zip(places?) {
                    self.field(source, targets[new])?;
                }
            }
            (Shape::Pair(_), Shape::Pair(_)) => {
                self.field(sources[0], targets[0])?;
                self.field(sources[1], targets[1])?;
            }
            (Shape::Optional(_), Shape::Optional(_)) => {
                self.field(sources[0], targets[0])?;
                self.new[to] = self.old[from];
                // A vacant field stays all zeros.
                for at in to + 1..to + width {
                    self.new[at] = self.circuit.and(self.new[at], self.old[from]);
                }
            }
            _ => return None,
        }
        Some(())
    }

    /// Where each value is among the images, once renamed, if they are all the images.
    fn places<'v>(
        &self,
        values: impl Iterator<Item = &'v Value>,
        images: impl Iterator<Item = &'v Value>,
    ) -> Option<Vec<usize>> {
        let images: Vec<&Value> = images.collect();
        let places = values.map(|value| images.binary_search(&&self.renaming.apply(value)?).ok());
        places.collect::<Option<Vec<_>>>().filter(|places| places.len() == images.len())
    }

    /// Copies a number, with each old code replaced by its new one.
    fn recode(
        &mut self,
        from: usize,
        to: usize,
        width: usize,
        codes: impl Iterator<Item = (usize, usize)>,
    ) {
        let digits = &self.old[from..][..width];
        self.new[to..][..width].copy_from_slice(digits);
        for (old, new) in codes.filter(|(old, new)| old != new) {
            let mut is_old = Bit::TRUE;
            for (shift, digit) in digits.iter().enumerate() {
                is_old = self.circuit.and(is_old, digit.negated_if(old >> shift & 1 == 0));
            }
            for shift in (0..width).filter(|shift| (old ^ new) >> shift & 1 == 1) {
                self.new[to + shift] = self.circuit.xor(self.new[to + shift], is_old);
            }
        }
    }
}
