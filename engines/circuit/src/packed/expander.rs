//! The transitions from numbered states, found on all cores, for the searches that build a graph.
//!
//! A search takes one batch after another, and numbers the new successors itself. The threads only
//! work ahead of it: they run the circuit, and look up the successors that have numbers already.
//! So neither the numbers nor the batch at which a limit is met depend on how many there are.

use std::ops::Range;
use std::sync::Mutex;

use ebrust_machine::Limits;
use ebrust_machine::scc::Node;

use super::lanes::{BATCH, Lanes};
use super::memory::Exhausted;
use super::numbering::{Numbering, hash};
use super::stepper::{BATCHES_TO_INTERPRET, Batch, Findings, Stepper, fixed};
use super::threads::{self, lock};
use crate::gates::Program;

/// How many batches each thread works ahead, and how many bytes of results make it stop sooner.
const BATCHES_AHEAD: usize = 32;
const BYTES_AHEAD: usize = 2 << 20;
/// The index of no transition.
const NONE: u32 = u32::MAX;

pub struct Expander<'a> {
    stepper: Stepper,
    limits: &'a Limits,
    /// One for each thread.
    batches: Vec<Batch>,
    expansions: Vec<Expansion>,
    /// The expansions that the search has yet to take.
    ready: Range<usize>,
    /// How many more batches may be interpreted, until the compiler has been tried.
    patience: Option<usize>,
}

/// What the circuit says of a batch of states. Aligned so that no two share a cache line.
#[derive(Default)]
#[repr(align(128))]
pub struct Expansion {
    /// The numbers of the states, one for each lane.
    pub origins: Range<usize>,
    pub findings: Findings,
    /// The truth of each observed bit.
    pub observed: Vec<Lanes>,
    /// In the order of their moves. A suspect state has none.
    pub transitions: Vec<Transition>,
    /// For each lane, the index of its first transition.
    firsts: Vec<u32>,
    /// The state after each transition.
    successors: Vec<u64>,
    /// The hashes of the successors that were looked up in vain, whose slots the search will need.
    unnumbered: Vec<u32>,
    words: usize,
}

pub struct Transition {
    pub lane: u8,
    /// An index into [`Program::moves`].
    pub by: u32,
    /// Whether `key` is the successor's number. If not, it is its hash.
    is_numbered: bool,
    key: u32,
    /// The index of the next transition in the same lane.
    next: u32,
}

impl<'a> Expander<'a> {
    pub fn new(program: &Program, limits: &'a Limits) -> Expander<'a> {
        let (stepper, patience) = (Stepper::new(program, None), Some(BATCHES_TO_INTERPRET));
        let (batches, expansions) = (vec![stepper.batch()], vec![Expansion::default()]);
        Expander { stepper, limits, batches, expansions, ready: 0..0, patience }
    }

    /// The words in a state.
    pub fn words(&self) -> usize {
        self.stepper.words
    }

    /// Expands the first [`BATCH`] of the `next` states, or all if they are fewer. The following
    /// call must ask for those after them. Once transitions are not `wanted`, they may be left out
    /// from then on.
    pub fn expand(&mut self, states: &Numbering, next: Range<usize>, wanted: bool) -> &Expansion {
        if self.ready.is_empty() {
            self.ready = 0..self.work_ahead(states, next.clone(), wanted);
        }
        let expansion = &self.expansions[self.ready.next().expect("a batch was expanded")];
        assert_eq!(expansion.origins.start, next.start, "batches are taken in order");
        expansion.unnumbered.iter().for_each(|&hash| states.prefetch(hash));
        expansion
    }

    /// Fills the first so many expansions: one at least.
    fn work_ahead(&mut self, states: &Numbering, next: Range<usize>, wanted: bool) -> usize {
        // Only whole batches are shared, since the search may still add states to the last.
        let threads = threads::count(next.len() / BATCH, self.limits.jobs);
        let ahead =
            if threads == 1 { 1 } else { (next.len() / BATCH).min(threads * BATCHES_AHEAD) };
        self.compile_if_worthwhile(ahead);
        let Expander { stepper, limits, batches, expansions, .. } = self;
        let fill = match stepper.words {
            1 => Expansion::fill::<1>,
            2 => Expansion::fill::<2>,
            3 => Expansion::fill::<3>,
            _ => Expansion::fill::<0>,
        };
        batches.resize_with(batches.len().max(threads), || stepper.batch());
        expansions.resize_with(expansions.len().max(ahead), Expansion::default);
        let queue = Mutex::new(expansions[..ahead].iter_mut().zip(next.clone().step_by(BATCH)));
        let claim = || lock(&queue).next();
        let work = |batch: &mut Batch| {
            let mut bytes = 0;
            while let Some((expansion, first)) = claim() {
                expansion.origins = first..next.end.min(first + BATCH);
                fill(expansion, stepper, states, batch, wanted, threads > 1);
                bytes += size_of_val(&expansion.transitions[..]) + 8 * expansion.successors.len();
                if threads == 1 || bytes > BYTES_AHEAD || limits.interruption().is_some() {
                    break;
                }
            }
        };
        threads::run(&mut batches[..threads], work, work);
        ahead - lock(&queue).len()
    }

    fn compile_if_worthwhile(&mut self, batches: usize) {
        let Some(patience) = self.patience else { return };
        self.patience = patience.checked_sub(batches);
        if self.patience.is_none() {
            // The interpreter goes on if this fails.
            let _ = self.stepper.compile(&|| self.limits.interruption().is_some());
        }
    }
}

impl Expansion {
    /// The indices of the transitions from one state, in the order of their moves.
    #[inline(always)]
    pub fn in_lane(&self, lane: usize) -> impl Iterator<Item = usize> {
        let index = |at: u32| (at != NONE).then_some(at as usize);
        std::iter::successors(index(self.firsts[lane]), move |&at| index(self.transitions[at].next))
    }

    /// The number of the state after the transition with this index. A new state gets the next.
    #[inline(always)]
    pub fn target<const WORDS: usize>(
        &self,
        at: usize,
        states: &mut Numbering,
    ) -> Result<Node, Exhausted> {
        let (words, Transition { is_numbered, key, .. }) =
            (fixed::<WORDS>(self.words), &self.transitions[at]);
        match is_numbered {
            true => Ok(*key),
            false => states.number::<WORDS>(&self.successors[at * words..][..words], *key),
        }
    }

    /// A thread that works alone leaves all look-ups to the search, so that none is made twice.
    fn fill<const WORDS: usize>(
        &mut self,
        stepper: &Stepper,
        states: &Numbering,
        batch: &mut Batch,
        wanted: bool,
        looks_up: bool,
    ) {
        let Expansion { origins, observed, transitions, firsts, successors, unnumbered, .. } = self;
        transitions.clear();
        successors.clear();
        unnumbered.clear();
        firsts.clear();
        firsts.resize(origins.len(), NONE);
        let mut lasts = [NONE; BATCH];
        let origins = states.states(origins.start, origins.len());
        self.findings = stepper.transitions::<WORDS>(origins, wanted, batch, |lane, by, to| {
            let (at, key) = (transitions.len() as u32, hash(to));
            states.prefetch(key);
            match transitions.get_mut(std::mem::replace(&mut lasts[lane], at) as usize) {
                Some(last) => last.next = at,
                None => firsts[lane] = at,
            }
            let (lane, by) = (lane as u8, by as u32);
            transitions.push(Transition { lane, by, is_numbered: false, key, next: NONE });
            successors.extend_from_slice(to);
        });
        self.words = stepper.words;
        observed.clear();
        observed.extend(stepper.observed(batch));
        if looks_up {
            let successors = successors.chunks_exact(fixed::<WORDS>(stepper.words));
            for (transition, successor) in transitions.iter_mut().zip(successors) {
                match states.find::<WORDS>(successor, transition.key) {
                    Ok(node) => (transition.is_numbered, transition.key) = (true, node),
                    Err(_) => unnumbered.push(transition.key),
                }
            }
        }
    }
}
