//! Finds the cheapest clause that is false in one state and true in all those that must be allowed.
//!
//! A clause is the negation of a cube: some quantifiers over ranges, and some literals. Each frame
//! keeps only the rows that have refuted its earlier guesses, so most frames never see most states.

mod atoms;
mod cover;
mod frame;

use ebrust_kernel::eval::Env;
use ebrust_kernel::{Deadline, Term};
use rustc_hash::FxHashMap;

use crate::language::{Language, Sample};
use cover::{Choice, Cover, Row};
use frame::{Frame, Prefix, Witness};

/// For clauses with one, two, three and four quantifiers: how many of the ranges they may use.
const RANGES: [usize; 4] = [200, 48, 20, 11];
/// The most variables in a clause.
const VARIABLES: usize = 9;
/// The most rows of the state that is to be excluded, and of one that has refuted a guess.
const POINTS: usize = 48;
const LESSON: usize = 12;

pub(crate) struct Learner {
    pub language: Language,
    /// The states that must be allowed, and whether each is only assumed to be reachable. Those that
    /// have refuted a guess lately come first.
    samples: Vec<(Sample, bool)>,
    /// The lightest come first.
    prefixes: Vec<Prefix>,
    frames: FxHashMap<usize, Frame>,
    /// The variables that the open obligations read.
    relevant: u128,
}

/// A state that is to be excluded.
pub(crate) struct Negative {
    sample: Sample,
    /// The variables that a cube for it may read.
    scope: u128,
    /// Its rows in each frame. Those that equal a row that must be allowed are dropped.
    points: FxHashMap<usize, Vec<Row>>,
    /// For each frame, a cost within which it has no cube for the state.
    failed: FxHashMap<usize, u8>,
}

#[derive(Clone)]
pub(crate) struct Cube {
    frame: usize,
    choice: Choice,
    pub cost: u8,
}

impl Learner {
    pub fn new(language: Language, relevant: u128) -> Learner {
        let prefixes = prefixes(&language, relevant);
        Learner { language, samples: Vec::new(), prefixes, frames: FxHashMap::default(), relevant }
    }

    pub fn allow(&mut self, state: Env, is_assumed: bool) {
        self.samples.insert(0, (Sample::new(&self.language, state), is_assumed));
    }

    pub fn states(&self) -> impl Iterator<Item = &Env> {
        self.samples.iter().map(|(own, _)| &own.env)
    }

    /// Forgets the states that were only assumed to be reachable, and the bans.
    pub fn forget_assumed(&mut self) {
        self.samples.retain(|(_, is_assumed)| !is_assumed);
        self.frames.values_mut().for_each(Frame::forget_assumed);
    }

    pub fn ban(&mut self, cube: &Cube) {
        self.frames.get_mut(&cube.frame).expect("it is from this frame").ban(&cube.choice);
    }

    pub fn negative(&self, state: Env, scope: u128) -> Negative {
        Negative {
            sample: Sample::new(&self.language, state),
            scope,
            points: FxHashMap::default(),
            failed: FxHashMap::default(),
        }
    }

    /// The bound variables of a cube, and its literals.
    pub fn literals(&self, cube: &Cube) -> (Vec<Term>, Vec<Term>) {
        self.frames[&cube.frame].cube(&cube.choice, &self.language)
    }

    /// The cheapest cube, up to a cost, that is true in the state and in no sample. One that reads
    /// none of the variables in `focus` counts as dearer.
    pub fn separate(
        &mut self,
        state: &mut Negative,
        focus: u128,
        most: u8,
        deadline: &Deadline,
    ) -> Option<Cube> {
        let bounds = (2..most).step_by(2).chain([most]);
        let focused = bounds.clone().map(|bound| (2 * bound, bound, focus));
        let others =
            bounds.filter(|_| focus != u128::MAX).map(|bound| (2 * bound + 5, bound, u128::MAX));
        let mut passes = Vec::from_iter(focused.chain(others));
        passes.sort_by_key(|pass| pass.0);
        passes.into_iter().find_map(|(_, mut bound, focus)| {
            let mut best = None;
            for frame in 0..self.prefixes.len() {
                while self.prefixes[frame].weight <= bound && deadline.passed().is_none() {
                    let Some(cube) = self.within(frame, state, focus, bound) else { break };
                    let Some(less) = cube.cost.checked_sub(1) else { return Some(cube) };
                    (bound, best) = (less, Some(cube));
                }
            }
            best
        })
    }

    fn within(
        &mut self,
        place: usize,
        state: &mut Negative,
        focus: u128,
        bound: u8,
    ) -> Option<Cube> {
        let (language, prefix) = (&self.language, &self.prefixes[place]);
        let is_focused = focus == u128::MAX
            || prefix.ranges.iter().any(|&own| language.ranges[own].reads & focus != 0);
        if state.failed.get(&place).is_some_and(|own| *own >= bound) {
            return None;
        }
        let is_usable = |range: &usize| {
            language.ranges[*range].reads & !state.scope == 0
                && state.sample.listing(language, *range).is_some_and(|own| !own.is_empty())
        };
        prefix.ranges.iter().all(is_usable).then_some(())?;
        let frame =
            self.frames.entry(place).or_insert_with(|| Frame::new(prefix, language, self.relevant));
        let points = state.points.entry(place).or_insert_with(|| {
            let scope = frame.scope(state.scope);
            frame.rows_of(language, &mut state.sample, POINTS, scope.as_ref())
        });
        let (wanted, mut at) = (frame.reading(language, focus), 0);
        while let Some(point) = points.get(at) {
            let Some(mut cover) =
                Cover::new(point, frame.rows.iter().map(|own| &own.0), &frame.weights)
            else {
                points.swap_remove(at);
                continue;
            };
            let Some(choice) = cover.find(bound - prefix.weight, wanted.as_deref()) else {
                at += 1;
                continue;
            };
            let samples = self.samples.iter_mut().map(|own| &mut own.0);
            let Some((sample, row)) = frame.first_match(&choice, language, samples) else {
                return Some(Cube { frame: place, cost: frame.cost(&choice), choice });
            };
            self.samples[..=sample].rotate_right(1);
            let (sample, is_assumed) = &mut self.samples[0];
            let others = frame.rows_of(language, sample, LESSON, None);
            [row].into_iter().chain(others).for_each(|row| frame.remember(row, *is_assumed));
        }
        state.failed.extend((is_focused || wanted.is_none()).then_some((place, bound)));
        None
    }
}

/// Every choice of quantifiers that is tried, the lightest first.
fn prefixes(language: &Language, relevant: u128) -> Vec<Prefix> {
    let weight = |range: usize| language.ranges[range].weight.unwrap_or_default();
    let mut ranges = Vec::from_iter((0..language.ranges.len()).filter(|&own| weight(own) > 0));
    ranges.sort_by_key(|&own| {
        let reads = language.ranges[own].reads;
        (weight(own) > 2, reads != 0 && reads & relevant == 0, weight(own))
    });
    let mut all = vec![Prefix { ranges: Vec::new(), witness: None, weight: 0 }];
    let mut last: Vec<Vec<usize>> = vec![Vec::new()];
    for most in RANGES.map(|most| most.min(ranges.len())) {
        let longer = last.iter().flat_map(|own| {
            (own.last().map_or(0, |at| *at)..most).map(move |at| [&own[..], &[at]].concat())
        });
        last = longer.collect();
        for places in &last {
            let ranges = Vec::from_iter(places.iter().map(|&at| ranges[at]));
            // Beside others, a variable that ranges over a whole type is seldom meant.
            let is_loose = |own: usize| ranges.len() > 1 && language.ranges[own].set.is_type();
            let is_mixed = ranges.iter().any(|&own| !is_loose(own));
            let weight =
                ranges.iter().map(|&own| weight(own) + u8::from(is_mixed && is_loose(own))).sum();
            all.push(Prefix { ranges, witness: None, weight });
        }
    }
    all.retain(|own| own.types(language).len() <= VARIABLES);
    let carriers = Vec::from_iter(
        ranges.iter().filter(|&&own| weight(own) == 1 && language.ranges[own].set.is_type()),
    );
    for prefix in all.clone() {
        let types = prefix.types(language);
        let is_quorum = |at: &usize| types[*at].member().is_some_and(|own| own.sides().is_none());
        let members = (0..types.len()).filter(is_quorum).take(1).map(|at| (Witness::Member(at), 3));
        let others = carriers
            .iter()
            .filter(|_| prefix.ranges.len() <= 2)
            .map(|&&own| (Witness::Range(own), 7));
        for (witness, more) in members.chain(others) {
            all.push(Prefix {
                witness: Some(witness),
                weight: (prefix.weight + more).max(7),
                ..prefix.clone()
            });
        }
    }
    all.sort_by_key(|own| own.weight);
    all
}
