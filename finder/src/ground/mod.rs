//! Turns predicates into a circuit, for carrier sets and finite sets of bounded size.
//!
//! The result is exact wherever every set that has to be listed can be. Elsewhere it works from
//! samples, so a choice that satisfies the circuit is only a candidate for the evaluator.

mod binders;
mod concrete;
mod formula;
mod fresh;
mod infinite;
mod measures;
mod members;
mod membership;
mod relations;
mod sources;
mod stepwise;
mod symbolic;
mod unknowns;

use std::rc::Rc;

use ebrust_kernel::{Name, Term, Type};
use rustc_hash::FxHashMap;

use super::circuit::{Bit, Circuit};
use super::problem::Problem;
use binders::Plan;
use members::Reach;
use symbolic::{Members, Scope, Set, Shape, Side, Sym, Table};
use unknowns::Unknown;

/// How large the values of one round may be.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sizes {
    /// The elements of a carrier set of which nothing is known.
    pub elements: usize,
    /// Whether a carrier set has room for all identifiers of its elements to differ.
    pub distinct: bool,
    /// The members of an unknown set that cannot have an entry for each candidate.
    pub slots: usize,
    /// The most candidates for which an unknown set or function has an entry each.
    pub entries: usize,
    /// One less than the length of a range with unknown ends.
    pub window: usize,
    /// The length of a range with known ends.
    pub range: usize,
    /// Whether an unknown over a range with unknown ends is shaped as if the range were long.
    pub long_ranges: bool,
    /// The members of a set that the predicates count, if that is more than the sizes above.
    pub counted: usize,
    /// Whether carrier sets and unknown sets may be infinite.
    pub infinite: bool,
}

/// What the grounding does where it cannot list a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Approximation {
    /// It works from samples.
    Sampling,
    /// A quantifier gets a [witness](Ground::witness_source) in place of a sample.
    Witnessing,
    /// Besides, no range is assumed to be short. So unless the circuit is `limited` or `sampled`,
    /// every model of the predicates satisfies it.
    Covering,
}

/// Why there is no circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    /// A set is infinite or too large to list. Another way round may be open.
    Unlisted,
    /// The steps or the time are used up.
    Exhausted,
}

pub(super) type Grounded<T> = Result<T, Halt>;

pub(super) struct Ground<'a> {
    pub circuit: Circuit,
    /// Soft constraints under which the circuit is exact. Those in an unsatisfiable core are dropped.
    pub soft_constraints: Vec<Bit>,
    /// Whether larger sizes would give another circuit.
    pub limited: bool,
    /// Whether a sample has stood for a set, so that the circuit may differ from the predicates.
    pub sampled: bool,
    pub approximation: Approximation,
    /// Whether the solver chooses some quantifier's witness, and so may choose a wrong one.
    pub witnessed: bool,
    /// How many more steps it may take.
    pub steps: usize,
    /// Each unknown comes after those that its definition mentions.
    pub unknowns: Vec<Unknown>,
    /// For each carrier set, whether each element exists. Those that do come first.
    pub carriers: Vec<(Name, Rc<[Bit]>)>,
    problem: &'a Problem<'a>,
    sizes: Sizes,
    /// The types of which this round has [`Sizes::counted`] values.
    counted: Vec<Type>,
    /// An identifier has no value while its hints are being followed.
    names: FxHashMap<Name, Option<Sym>>,
    depth: usize,
    /// For each carrier set, how many identifiers stand for one of its elements so far.
    scalars: FxHashMap<Name, usize>,
    pairs: Table<(Sym, Sym)>,
    elements: Table<Rc<[(usize, Bit)]>>,
    sets: Table<(Shape, Type)>,
    memo: Memo,
}

#[derive(Default)]
struct Memo {
    closed: FxHashMap<Term, Sym>,
    wholes: FxHashMap<Type, Set>,
    loose: FxHashMap<Term, Rc<[usize]>>,
    plans: FxHashMap<Term, Rc<Plan>>,
    quantifiers: FxHashMap<(Term, Scope), Bit>,
    members: FxHashMap<(Set, Reach), Option<Members>>,
    contains: FxHashMap<(Set, Sym), Bit>,
    subset: FxHashMap<(Set, Set), Bit>,
    partners: FxHashMap<(Set, Side, Sym), Set>,
    single_valued: FxHashMap<(Set, Side), Bit>,
}

impl<'a> Ground<'a> {
    pub fn new(problem: &'a Problem, sizes: Sizes, steps: usize) -> Ground<'a> {
        Ground {
            circuit: Circuit::new(),
            soft_constraints: Vec::new(),
            limited: false,
            sampled: false,
            approximation: Approximation::Sampling,
            witnessed: false,
            steps,
            unknowns: Vec::new(),
            carriers: Vec::new(),
            problem,
            sizes,
            counted: if sizes.counted > 0 { problem.counted_types() } else { Vec::new() },
            names: FxHashMap::default(),
            depth: 0,
            scalars: FxHashMap::default(),
            pairs: Table::default(),
            elements: Table::default(),
            sets: Table::default(),
            memo: Memo::default(),
        }
    }

    /// The condition on which a closed predicate holds.
    pub fn predicate(&mut self, predicate: &Term) -> Grounded<Bit> {
        self.holds(predicate, &mut Scope::new())
    }

    fn spend(&mut self, steps: usize) -> Grounded<()> {
        const BETWEEN_CLOCKS: usize = 1 << 13;
        let left = self.steps.saturating_sub(steps);
        let late = left / BETWEEN_CLOCKS != self.steps / BETWEEN_CLOCKS
            && self.problem.given.deadline().passed().is_some();
        self.steps = if late { 0 } else { left };
        if self.steps == 0 { Err(Halt::Exhausted) } else { Ok(()) }
    }

    fn assume_softly(&mut self, condition: Bit) {
        self.limited |= condition != Bit::TRUE;
        if condition != Bit::TRUE
            && condition != Bit::FALSE
            && !self.soft_constraints.contains(&condition)
        {
            self.soft_constraints.push(condition);
        }
    }

    /// A conjunction whose second half is built only if it matters.
    fn and_then(&mut self, a: Bit, b: impl FnOnce(&mut Self) -> Grounded<Bit>) -> Grounded<Bit> {
        if a == Bit::FALSE {
            return Ok(a);
        }
        let b = b(self)?;
        Ok(self.circuit.and(a, b))
    }

    fn every<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut test: impl FnMut(&mut Self, T) -> Grounded<Bit>,
    ) -> Grounded<Bit> {
        let mut bits = Vec::new();
        for item in items {
            match test(self, item)? {
                Bit::FALSE => return Ok(Bit::FALSE),
                Bit::TRUE => {}
                bit => bits.push(bit),
            }
        }
        Ok(self.circuit.all(bits))
    }

    /// Whether the test holds of some item whose guard holds.
    fn some<T: Copy>(
        &mut self,
        items: &[(Bit, T)],
        mut test: impl FnMut(&mut Self, T) -> Grounded<Bit>,
    ) -> Grounded<Bit> {
        let fails = |ground: &mut Self, &(guard, item): &(Bit, T)| {
            Ok(!ground.and_then(guard, |ground| test(ground, item))?)
        };
        Ok(!self.every(items, fails)?)
    }
}

/// Gives `None` for a set that cannot be listed, so that the caller can try another way.
fn listable<T>(result: Grounded<T>) -> Grounded<Option<T>> {
    match result {
        Err(Halt::Unlisted) => Ok(None),
        other => other.map(Some),
    }
}
