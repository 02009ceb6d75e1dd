//! From set theory to first-order logic.
//!
//! A set expression is a way to test membership, so most operators vanish. Pairs are flattened.
//! A set that is named, quantified over or itself a member is a *handle*: a value of an
//! uninterpreted sort with a membership predicate.
//!
//! **The intended model.** Soundness rests on one interpretation, in which every assertion made
//! here is true whenever the hypotheses are true and the goal is false. In it the handles of a sort
//! are all the sets of a type. Applying a relation picks one image of the argument, and gives `∅`
//! outside the domain if the result is a set. `card`, `min`, `max` and `^` have some value where
//! they are undefined. The axioms describe this model only in part, so `unsat` is a proof and
//! `sat` means nothing.

mod counting;
mod definedness;
mod function;
mod knowledge;
mod labels;
pub(crate) mod lemmas;
mod member;
mod predicate;
mod reify;
mod sizes;
mod symbols;
mod theory;
mod value;

use std::collections::VecDeque;

use ebrust_kernel::{Name, Op, Term, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::smt::{Builtin, Id, Logic, Search};
pub(crate) use counting::bounded_set;
use knowledge::Traits;
use symbols::Symbols;
use theory::Pending;
use value::Val;

/// The work and the size allowed for one assertion. A larger hypothesis is left out.
const STEP_LIMIT: usize = 60_000;
const SIZE_LIMIT: usize = 200_000;

/// Choices among equally sound encodings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Style {
    /// Represent what is known to be a function by a domain and a solver function.
    pub function_view: bool,
    /// A set `c` with a hypothesis `c = E` is replaced by `E` up to this size.
    pub unfold: usize,
    /// State that each application is within its function's domain.
    pub domains: bool,
    /// Compare any two sets that are members or arguments, and any two that are counted.
    pub pairwise: bool,
    /// Give `finite` and `card` their whole theory, and not just what the goal's own terms need.
    pub counting: bool,
    /// Name the statements about quantified sets.
    pub labels: bool,
    /// Instantiate the hypotheses at the goal's terms beforehand.
    pub seeds: bool,
    /// The hypotheses relate the sets that are counted, so the encoding does not compare them.
    pub regions: bool,
}

/// Whether a formula helps by being true or by being false. It only selects among equivalents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Assumed,
    Sought,
    Either,
}

impl std::ops::Not for Role {
    type Output = Role;

    fn not(self) -> Role {
        match self {
            Role::Assumed => Role::Sought,
            Role::Sought => Role::Assumed,
            Role::Either => Role::Either,
        }
    }
}

pub(crate) struct Query {
    logic: Logic,
    assertions: Vec<Id>,
    /// The hypothesis of each of the first assertions, if it has one.
    origins: Vec<Option<usize>>,
    /// The assertions from this place on are instances of the others.
    seeds_from: usize,
    goal: Id,
}

impl Query {
    /// `None` if the goal is too large.
    pub fn new(hypotheses: &[Term], goal: &Term, style: Style) -> Option<Query> {
        let matters = |test: fn(&Term) -> bool| {
            let occurs = |term: &Term| term.any(&mut |inner| test(inner));
            occurs(goal) || (style.counting && hypotheses.iter().any(occurs))
        };
        let cardinals = style.counting && matters(|term| term.is(Op::Card));
        let counting =
            cardinals || matters(|t| t.is(Op::Finite) || counting::bounded_set(t).is_some());
        let mut encoder = Encoder { style, counting, cardinals, ..Encoder::default() };
        if style.labels {
            hypotheses.iter().chain([goal]).for_each(|formula| encoder.note_quantified(formula));
        }
        let remaining = encoder.learn(hypotheses);
        encoder.muted = !style.counting;
        let mut origins = vec![None; encoder.assertions.len()];
        for hypothesis in remaining {
            encoder.assert(|encoder| encoder.predicate(hypothesis, Role::Assumed));
            origins.resize(encoder.assertions.len(), hypotheses.element_offset(hypothesis));
        }
        encoder.muted = false;
        let mut goal = encoder.within_limits(|encoder| encoder.predicate(goal, Role::Sought))?;
        encoder.state_sizes();
        encoder.complete_theory();
        let Encoder { mut logic, mut assertions, .. } = encoder;
        let seeds_from = assertions.len();
        if style.seeds {
            goal = logic.without_universals(goal);
            let denial = logic.not(goal);
            let facts = [&logic.parts(Builtin::And, denial)[..], &assertions].concat();
            assertions.extend(logic.instances(&facts[..], goal));
        }
        Some(Query { logic, assertions, origins, seeds_from, goal })
    }

    /// The hypotheses that some assertions of a script come from. An instance may be of any.
    pub fn hypotheses_behind(&mut self, core: &[usize]) -> Vec<usize> {
        let falsity = self.logic.bool(false);
        let settles = |&at: &usize| [falsity, self.goal].contains(&self.assertions[at]);
        let core = core.iter().copied().chain((0..self.origins.len()).find(settles));
        let origin = |at: usize| match self.origins.get(at) {
            Some(origin) => Vec::from_iter(*origin),
            None if (self.seeds_from..self.assertions.len()).contains(&at) => self.asserted(),
            None => Vec::new(),
        };
        core.flat_map(origin).collect()
    }

    /// The hypotheses that have an assertion of their own.
    pub fn asserted(&self) -> Vec<usize> {
        self.origins.iter().flatten().copied().collect()
    }

    /// Whether building the formulas has settled the goal.
    pub fn is_trivial(&mut self) -> bool {
        let (truth, falsity) = (self.logic.bool(true), self.logic.bool(false));
        self.goal == truth || self.assertions.iter().any(|&a| a == falsity || a == self.goal)
    }

    /// A script that is unsatisfiable if the goal holds.
    pub fn script(&mut self, search: Search) -> String {
        self.denying(self.goal, search)
    }

    /// One script for each conjunct of the encoded goal.
    pub fn scripts_by_part(&mut self, at_most: usize, search: Search) -> Vec<String> {
        let literals = self.logic.parts(Builtin::Or, self.goal);
        let width = |&at: &usize| self.logic.parts(Builtin::And, literals[at]).len();
        let widest = (0..literals.len()).max_by_key(width).unwrap_or(0);
        let parts = self.logic.parts(Builtin::And, literals[widest]);
        if parts.len() > at_most {
            return vec![self.script(search)];
        }
        let mut script = |&part: &Id| {
            let mut clause = literals.to_vec();
            clause[widest] = part;
            let goal = self.logic.or(clause);
            self.denying(goal, search)
        };
        parts.iter().map(&mut script).collect()
    }

    fn denying(&mut self, goal: Id, search: Search) -> String {
        let denial = self.logic.not(goal);
        self.logic.script(&[&self.assertions[..], &[denial]].concat(), search)
    }
}

#[derive(Default)]
struct Encoder {
    logic: Logic,
    style: Style,
    /// Whether finiteness matters enough to state what follows for it.
    counting: bool,
    /// Whether cardinalities do too.
    cardinals: bool,
    symbols: Symbols,
    /// The values of bound variables, whose names are all fresh, and of enumerated constants.
    bindings: FxHashMap<Name, Val>,
    /// The sets that are replaced by their definitions.
    definitions: FxHashMap<Name, Term>,
    enumerated: FxHashSet<Type>,
    /// The relations that the hypotheses make functions.
    functions: Vec<(Id, Type)>,
    traits: FxHashMap<Id, Traits>,
    pending: VecDeque<Pending>,
    requested: FxHashSet<Pending>,
    /// Set while encoding a lemma whose own terms must not trigger it again.
    inert: bool,
    /// Set while encoding a hypothesis whose cardinalities are to trigger few lemmas.
    muted: bool,
    counted: Vec<sizes::Counted>,
    /// Set while making a handle that only needs to be recognised.
    undefined: bool,
    /// The types of the sets whose statements get labels.
    quantified: FxHashSet<Type>,
    assertions: Vec<Id>,
    steps: usize,
}

impl Encoder {
    fn assert(&mut self, build: impl FnOnce(&mut Encoder) -> Id) {
        if let Some(formula) = self.within_limits(build) {
            let truth = self.logic.bool(true);
            let conjuncts = self.logic.parts(Builtin::And, formula);
            self.assertions.extend(conjuncts.iter().filter(|&&conjunct| conjunct != truth));
        }
    }

    fn within_limits(&mut self, build: impl FnOnce(&mut Encoder) -> Id) -> Option<Id> {
        self.steps = 0;
        let formula = build(self);
        (self.steps <= STEP_LIMIT
            && self.logic.is_ground(formula)
            && self.logic.size(formula) <= SIZE_LIMIT)
            .then_some(formula)
    }

    /// Counts a step. Once it says no, callers return anything: the formula will be discarded.
    fn may_step(&mut self) -> bool {
        self.steps += 1;
        self.steps <= STEP_LIMIT
    }
}
