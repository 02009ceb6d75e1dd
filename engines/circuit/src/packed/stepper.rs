//! The successors of a batch of packed states.

use super::gates::{Gates, Wire};
use super::lanes::{self, BATCH, Lanes};
use super::native::Native;
use crate::gates::{Bit, Move, Program};

/// Compiling a gate takes about as long as interpreting it for this many batches.
pub const BATCHES_TO_INTERPRET: usize = 2000;

/// A program in the form that runs.
pub struct Stepper {
    /// The words in a state: at least one.
    pub words: usize,
    gates: Gates,
    native: Option<Native>,
    effects: Vec<Effect>,
    suspect: Wire,
    within_bound: Wire,
    may_stop: Wire,
    observed: Vec<Wire>,
    rules: usize,
    /// Its one move takes a state towards the representative of its orbit.
    descent: Option<Box<Stepper>>,
}

/// What a move does to a state.
struct Effect {
    rule: usize,
    enabled: Wire,
    /// For each word, the bits that are not given a constant, and those that are given 1.
    masks: Vec<(u64, u64)>,
    constants: Vec<(usize, bool)>,
    computed: Vec<(usize, Wire)>,
}

/// One thread's buffers for evaluating a batch.
pub struct Batch {
    slots: Vec<Lanes>,
    successors: Vec<u64>,
    /// Whether each rule was ever enabled.
    pub fired: Vec<bool>,
    descent: Option<Box<Batch>>,
}

/// What was found out about the states of a batch.
#[derive(Default)]
pub struct Findings {
    pub transitions: u64,
    pub suspect: Lanes,
    pub cut_off: Lanes,
    /// Within the bound, with no move enabled.
    pub stuck: Lanes,
}

/// The words in a state, as a constant where the caller was specialised for it. 0 stands for any.
#[inline(always)]
pub const fn fixed<const WORDS: usize>(words: usize) -> usize {
    if WORDS == 0 { words } else { WORDS }
}

impl Stepper {
    pub fn new(program: &Program, descent: Option<&Program>) -> Stepper {
        let words = program.width.div_ceil(64).max(1);
        let moves = || program.moves.iter();
        let mut outputs = vec![program.suspect, program.within_bound, program.may_stop];
        outputs.extend(&program.observed);
        outputs.extend(moves().map(|choice| choice.enabled));
        outputs.extend(moves().flat_map(|choice| &choice.writes).map(|write| write.1));
        let gates = Gates::new(&program.circuit, 64 * words, &outputs);
        Stepper {
            words,
            native: None,
            effects: moves().map(|choice| Effect::new(choice, &gates, words)).collect(),
            suspect: gates.wire(program.suspect),
            within_bound: gates.wire(program.within_bound),
            may_stop: gates.wire(program.may_stop),
            observed: program.observed.iter().map(|&bit| gates.wire(bit)).collect(),
            rules: moves().map(|choice| choice.rule + 1).max().unwrap_or(0),
            descent: descent.map(|round| Box::new(Stepper::new(round, None))),
            gates,
        }
    }

    /// Replaces the interpreter by machine code, or says why it cannot.
    pub fn compile(&mut self, interrupted: &dyn Fn() -> bool) -> Result<(), String> {
        self.native = Some(Native::compile(&self.gates, interrupted)?);
        self.descent.as_mut().map_or(Ok(()), |descent| descent.compile(interrupted))
    }

    pub fn batch(&self) -> Batch {
        Batch {
            slots: vec![0; self.gates.slots()],
            successors: vec![0; BATCH * self.words],
            fired: vec![false; self.rules],
            descent: self.descent.as_ref().map(|descent| Box::new(descent.batch())),
        }
    }

    /// Visits the successors of up to [`BATCH`] states, each with the number of its origin. A move
    /// that changes nothing is counted, but not visited. Under symmetry it visits representatives.
    #[inline(always)]
    pub fn expand<const WORDS: usize>(
        &self,
        states: &[u64],
        batch: &mut Batch,
        mut visit: impl FnMut(usize, &[u64]),
    ) -> Findings {
        if self.descent.is_none() {
            return self.step::<WORDS>(states, batch, visit);
        }
        let (mut origins, mut successors) = (Vec::new(), Vec::new());
        let findings = self.step::<0>(states, batch, |origin, successor| {
            origins.push(origin);
            successors.extend_from_slice(successor);
        });
        self.reduce(&mut successors, batch);
        let successors = origins.into_iter().zip(successors.chunks_exact(self.words));
        successors.for_each(|(origin, successor)| visit(origin, successor));
        findings
    }

    /// Visits every transition from those of up to [`BATCH`] states that are not suspect, if any
    /// is `wanted`, as the number of its origin, the number of its move, and the successor.
    #[inline(always)]
    pub(super) fn transitions<const WORDS: usize>(
        &self,
        states: &[u64],
        wanted: bool,
        batch: &mut Batch,
        mut visit: impl FnMut(usize, usize, &[u64]),
    ) -> Findings {
        let words = fixed::<WORDS>(self.words);
        let used = lanes::first(states.len() / words);
        self.evaluate(states, &mut batch.slots);
        let wanted = if wanted { used & !self.suspect.read(&batch.slots) } else { 0 };
        let (mut moving, mut transitions) = (0, 0);
        for (at, effect) in self.effects.iter().enumerate() {
            let enabled = effect.enabled.read(&batch.slots) & wanted;
            if enabled != 0 {
                moving |= enabled;
                transitions += u64::from(enabled.count_ones());
                effect.apply::<WORDS>(enabled, states, batch);
                let successors = &batch.successors;
                lanes::each(enabled, |lane| visit(lane, at, &successors[lane * words..][..words]));
            }
        }
        self.findings(used, moving, transitions, batch)
    }

    /// The truth of each observed predicate in the states of the last batch.
    pub(super) fn observed(&self, batch: &Batch) -> impl Iterator<Item = Lanes> {
        self.observed.iter().map(|wire| wire.read(&batch.slots))
    }

    /// Replaces each state by its representative.
    pub fn reduce(&self, states: &mut [u64], batch: &mut Batch) {
        let (Some(descent), Some(batch)) = (&self.descent, &mut batch.descent) else { return };
        let mut before = Vec::new();
        for states in states.chunks_mut(BATCH * self.words) {
            before.clear();
            while before != *states {
                states.clone_into(&mut before);
                descent.step::<0>(&before, batch, |lane, lower| {
                    states[lane * self.words..][..self.words].copy_from_slice(lower);
                });
            }
        }
    }

    #[inline(always)]
    fn step<const WORDS: usize>(
        &self,
        states: &[u64],
        batch: &mut Batch,
        mut visit: impl FnMut(usize, &[u64]),
    ) -> Findings {
        let words = fixed::<WORDS>(self.words);
        let used = lanes::first(states.len() / words);
        self.evaluate(states, &mut batch.slots);
        let (mut moving, mut transitions) = (0, 0);
        for effect in &self.effects {
            let enabled = effect.enabled.read(&batch.slots) & used;
            if enabled == 0 {
                continue;
            }
            moving |= enabled;
            transitions += u64::from(enabled.count_ones());
            batch.fired[effect.rule] = true;
            let changed = effect.apply::<WORDS>(enabled, states, batch);
            lanes::each(changed, |lane| visit(lane, &batch.successors[lane * words..][..words]));
        }
        self.findings(used, moving, transitions, batch)
    }

    #[inline(always)]
    fn findings(&self, used: Lanes, moving: Lanes, transitions: u64, batch: &Batch) -> Findings {
        let within = self.within_bound.read(&batch.slots);
        let suspect = self.suspect.read(&batch.slots) & used;
        let stuck = used & within & !moving & !self.may_stop.read(&batch.slots);
        Findings { transitions, suspect, cut_off: used & !within, stuck }
    }

    fn evaluate(&self, states: &[u64], slots: &mut [Lanes]) {
        lanes::slice(states, self.words, &mut slots[..64 * self.words]);
        match &self.native {
            Some(native) => native.run(slots),
            None => self.gates.interpret(slots),
        }
    }
}

impl Effect {
    fn new(choice: &Move, gates: &Gates, words: usize) -> Effect {
        let mut effect = Effect {
            rule: choice.rule,
            enabled: gates.wire(choice.enabled),
            masks: vec![(u64::MAX, 0); words],
            constants: Vec::new(),
            computed: Vec::new(),
        };
        for &(bit, value) in &choice.writes {
            if value == Bit::TRUE || value == Bit::FALSE {
                let (keep, set) = &mut effect.masks[bit / 64];
                *keep &= !(1 << (bit % 64));
                *set |= u64::from(value == Bit::TRUE) << (bit % 64);
                effect.constants.push((bit, value == Bit::TRUE));
            } else {
                effect.computed.push((bit, gates.wire(value)));
            }
        }
        effect
    }

    /// Writes the successors in the enabled lanes, and says which differ from their origins.
    ///
    /// Of the many bits that a move may change it mostly changes few. So computed bits are flipped
    /// one by one where they differ, and the slices are never transposed back.
    #[inline(always)]
    fn apply<const WORDS: usize>(
        &self,
        enabled: Lanes,
        states: &[u64],
        batch: &mut Batch,
    ) -> Lanes {
        let words = fixed::<WORDS>(self.masks.len());
        let (slots, successors) = (&batch.slots[..], &mut batch.successors[..]);
        let masks = &self.masks[..words];
        lanes::each(enabled, |lane| {
            let state = &states[lane * words..][..words];
            let successor = &mut successors[lane * words..][..words];
            for word in 0..words {
                successor[word] = state[word] & masks[word].0 | masks[word].1;
            }
        });
        let mut changed = 0;
        for &(bit, value) in &self.constants {
            changed |= slots[bit] ^ Lanes::from(value).wrapping_neg();
        }
        for &(bit, value) in &self.computed {
            let flipped = (slots[bit] ^ value.read(slots)) & enabled;
            lanes::each(flipped, |lane| successors[lane * words + bit / 64] ^= 1 << (bit % 64));
            changed |= flipped;
        }
        changed & enabled
    }
}
