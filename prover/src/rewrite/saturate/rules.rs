//! The rules of saturation, as data.
//!
//! A rule reads `from => to`, then `if condition` any number of times. `a`, `b` and `c` stand for
//! sets, `p`, `q` and `r` for relations, `x`, `y` and `z` for members, `m` and `n` for integers,
//! and `P` and `Q` for predicates. `(∅ ?t)` matches an empty set of any type, and a bare `∅` makes
//! one of the type of `from`.

use std::sync::LazyLock;

use egg::{Pattern, PatternAst};

use super::graph::Node;

pub(in crate::rewrite) struct Rule {
    pub(in crate::rewrite) from: Pattern<Node>,
    pub(in crate::rewrite) to: PatternAst<Node>,
    pub(in crate::rewrite) conditions: Vec<PatternAst<Node>>,
    /// It adds next to nothing, so it is still applied when the graph is full.
    pub(super) shrinks: bool,
}

impl Rule {
    pub(in crate::rewrite) fn parse(text: &str) -> Rule {
        let pattern = |text: &str| -> PatternAst<Node> {
            text.parse().unwrap_or_else(|error| panic!("in the rule {text}: {error}"))
        };
        let (from, rest) = text.split_once(" => ").expect("a rule has an arrow");
        let mut parts = rest.split(" if ").map(pattern);
        let to = parts.next().expect("a rule has a result");
        let conditions: Vec<_> = parts.collect();
        let shrinks = to.len() == 1 && conditions.is_empty();
        Rule { from: Pattern::new(pattern(from)), to, conditions, shrinks }
    }
}

pub(in crate::rewrite) fn all() -> &'static [Rule] {
    static RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
        [LOGIC, PREDICATES, SETS, RELATIONS, COUNTING]
            .concat()
            .into_iter()
            .map(Rule::parse)
            .collect()
    });
    &RULES
}

const LOGIC: &[&str] = &[
    "(¬ ⊤) => ⊥",
    "(¬ ⊥) => ⊤",
    "(∧ ⊤ ?P) => ?P",
    "(∧ ?P ⊤) => ?P",
    "(∧ ⊥ ?P) => ⊥",
    "(∧ ?P ⊥) => ⊥",
    "(∨ ⊤ ?P) => ⊤",
    "(∨ ?P ⊤) => ⊤",
    "(∨ ⊥ ?P) => ?P",
    "(∨ ?P ⊥) => ?P",
    "(⇒ ?P ?Q) => (∨ (¬ ?P) ?Q)",
    "(⇔ ?P ?P) => ⊤",
    "(= ?x ?x) => ⊤",
    "(= ?x ?y) => (= ?y ?x)",
];

const PREDICATES: &[&str] = &[
    "(⊆ ?a ?a) => ⊤",
    "(⊆ (∅ ?t) ?a) => ⊤",
    "(⊆ (∪ ?a ?b) ?c) => (∧ (⊆ ?a ?c) (⊆ ?b ?c))",
    "(⊆ ?a (∩ ?b ?c)) => (∧ (⊆ ?a ?b) (⊆ ?a ?c))",
    "(⊆ (Enum ?x) ?a) => (∈ ?x ?a)",
    "(⊆ ?a (∪ ?b ?c)) => ⊤ if (⊆ ?a ?b)",
    "(⊆ (∩ ?a ?b) ?c) => ⊤ if (⊆ ?a ?c)",
    "(⊆ (∖ ?a ?b) ?c) => ⊤ if (⊆ ?a ?c)",
    "(⊆ (∖ ?a ?c) (∖ ?b ?c)) => ⊤ if (⊆ ?a ?b)",
    "(∈ ?x (∅ ?t)) => ⊥",
    "(∈ ?x (Enum ?y)) => (= ?x ?y)",
    "(∈ ?x (∪ ?a ?b)) => (∨ (∈ ?x ?a) (∈ ?x ?b))",
    "(∈ ?x (∩ ?a ?b)) => (∧ (∈ ?x ?a) (∈ ?x ?b))",
    "(∈ ?x (∖ ?a ?b)) => (∧ (∈ ?x ?a) (¬ (∈ ?x ?b)))",
];

const SETS: &[&str] = &[
    "(∪ ?a (∅ ?t)) => ?a",
    "(∩ ?a (∅ ?t)) => ∅",
    "(∖ ?a (∅ ?t)) => ?a",
    "(∖ (∅ ?t) ?a) => ∅",
    "(∪ ?a ?a) => ?a",
    "(∩ ?a ?a) => ?a",
    "(∖ ?a ?a) => ∅",
    "(∩ (∖ ?a ?b) ?b) => ∅",
    "(∪ ?a ?b) => (∪ ?b ?a)",
    "(∩ ?a ?b) => (∩ ?b ?a)",
    "(∪ ?a (Enum ?x)) => ?a if (∈ ?x ?a)",
    "(∩ ?a (Enum ?x)) => ∅ if (¬ (∈ ?x ?a))",
    "(∖ ?a (Enum ?x)) => ?a if (¬ (∈ ?x ?a))",
    "(∖ (Enum ?x) ?a) => (Enum ?x) if (¬ (∈ ?x ?a))",
    "(∖ (Enum ?x) ?a) => ∅ if (∈ ?x ?a)",
    "(∪ (∖ ?a ?b) ?b) => (∪ ?a ?b)",
    "(∖ (∪ ?a ?b) ?c) => (∪ (∖ ?a ?c) (∖ ?b ?c))",
    "(∖ ?a (∪ ?b ?c)) => (∖ (∖ ?a ?b) ?c)",
    "(∩ (∪ ?a ?b) ?c) => (∪ (∩ ?a ?c) (∩ ?b ?c))",
    "(∩ (∖ ?a ?b) ?c) => (∖ (∩ ?a ?c) ?b)",
    "(∪ (∪ ?a ?b) ?c) => (∪ ?a (∪ ?b ?c))",
    "(∩ (∩ ?a ?b) ?c) => (∩ ?a (∩ ?b ?c))",
];

const RELATIONS: &[&str] = &[
    "(dom (∅ ?t)) => ∅",
    "(ran (∅ ?t)) => ∅",
    "(dom (Enum (↦ ?x ?y))) => (Enum ?x)",
    "(ran (Enum (↦ ?x ?y))) => (Enum ?y)",
    "(dom (∪ ?p ?q)) => (∪ (dom ?p) (dom ?q))",
    "(ran (∪ ?p ?q)) => (∪ (ran ?p) (ran ?q))",
    "(dom (<+ ?p ?q)) => (∪ (dom ?p) (dom ?q))",
    "(dom (◁ ?a ?r)) => (∩ ?a (dom ?r))",
    "(dom (⩤ ?a ?r)) => (∖ (dom ?r) ?a)",
    "(ran (▷ ?r ?a)) => (∩ (ran ?r) ?a)",
    "(ran (⩥ ?r ?a)) => (∖ (ran ?r) ?a)",
    "(ran (◁ ?a ?r)) => (Image ?r ?a)",
    "(dom (▷ ?r ?a)) => (Image (∼ ?r) ?a)",
    "(dom (∼ ?r)) => (ran ?r)",
    "(ran (∼ ?r)) => (dom ?r)",
    "(ran (; ?p ?q)) => (Image ?q (ran ?p))",
    "(<+ ?p ?q) => (∪ (⩤ (dom ?q) ?p) ?q)",
    "(⩤ (Enum ?x) ?r) => ?r if (¬ (∈ ?x (dom ?r)))",
    "(⩥ ?r (Enum ?x)) => ?r if (¬ (∈ ?x (ran ?r)))",
    "(⩤ ?a (Enum (↦ ?x ?y))) => ∅ if (∈ ?x ?a)",
    "(⩤ ?a (Enum (↦ ?x ?y))) => (Enum (↦ ?x ?y)) if (¬ (∈ ?x ?a))",
    "(◁ ?a (Enum (↦ ?x ?y))) => ∅ if (¬ (∈ ?x ?a))",
    "(◁ ?a (Enum (↦ ?x ?y))) => (Enum (↦ ?x ?y)) if (∈ ?x ?a)",
    "(▷ (Enum (↦ ?x ?y)) ?a) => ∅ if (¬ (∈ ?y ?a))",
    "(▷ (Enum (↦ ?x ?y)) ?a) => (Enum (↦ ?x ?y)) if (∈ ?y ?a)",
    "(◁ ?a (∪ ?p ?q)) => (∪ (◁ ?a ?p) (◁ ?a ?q))",
    "(⩤ ?a (∪ ?p ?q)) => (∪ (⩤ ?a ?p) (⩤ ?a ?q))",
    "(▷ (∪ ?p ?q) ?a) => (∪ (▷ ?p ?a) (▷ ?q ?a))",
    "(⩥ (∪ ?p ?q) ?a) => (∪ (⩥ ?p ?a) (⩥ ?q ?a))",
    "(▷ (⩤ ?a ?r) ?b) => (⩤ ?a (▷ ?r ?b))",
    "(⩤ ?a (⩤ ?b ?r)) => (⩤ (∪ ?a ?b) ?r)",
    "(∼ (∼ ?r)) => ?r",
    "(∼ (Enum (↦ ?x ?y))) => (Enum (↦ ?y ?x))",
    "(∼ (∪ ?p ?q)) => (∪ (∼ ?p) (∼ ?q))",
    "(∼ (◁ ?a ?r)) => (▷ (∼ ?r) ?a)",
    "(∼ (⩤ ?a ?r)) => (⩥ (∼ ?r) ?a)",
    "(∼ (▷ ?r ?a)) => (◁ ?a (∼ ?r))",
    "(∼ (⩥ ?r ?a)) => (⩤ ?a (∼ ?r))",
    "(∼ (; ?p ?q)) => (; (∼ ?q) (∼ ?p))",
    "(Image ?r (∅ ?t)) => ∅",
    "(Image ?r (∪ ?a ?b)) => (∪ (Image ?r ?a) (Image ?r ?b))",
    "(Image (∪ ?p ?q) ?a) => (∪ (Image ?p ?a) (Image ?q ?a))",
    "(Image (Enum (↦ ?x ?y)) ?a) => (Enum ?y) if (∈ ?x ?a)",
    "(Image (Enum (↦ ?x ?y)) ?a) => ∅ if (¬ (∈ ?x ?a))",
    "(Image (◁ ?a ?r) ?b) => (Image ?r (∩ ?a ?b))",
    "(Image (⩤ ?a ?r) ?b) => (Image ?r (∖ ?b ?a))",
    "(Image (▷ ?r ?a) ?b) => (∩ (Image ?r ?b) ?a)",
    "(Image (⩥ ?r ?a) ?b) => (∖ (Image ?r ?b) ?a)",
    "(Image (; ?p ?q) ?a) => (Image ?q (Image ?p ?a))",
    "(; (; ?p ?q) ?r) => (; ?p (; ?q ?r))",
    "(; (∪ ?p ?q) ?r) => (∪ (; ?p ?r) (; ?q ?r))",
    "(; ?p (∪ ?q ?r)) => (∪ (; ?p ?q) (; ?p ?r))",
    "(; (⩤ ?a ?p) ?q) => (⩤ ?a (; ?p ?q))",
    // Both sides choose from the same image of `z`.
    "(Apply (<+ ?p ?q) ?z) => (Apply ?p ?z) if (¬ (∈ ?z (dom ?q)))",
    "(Apply (<+ ?p ?q) ?z) => (Apply ?q ?z) if (∈ ?z (dom ?q))",
    "(Apply (⩤ ?a ?r) ?z) => (Apply ?r ?z) if (¬ (∈ ?z ?a))",
    "(Apply (◁ ?a ?r) ?z) => (Apply ?r ?z) if (∈ ?z ?a)",
    "(Apply (Enum (↦ ?x ?y)) ?x) => ?y",
];

/// `card` has a rule only where its set is known to be finite.
const COUNTING: &[&str] = &[
    "(finite (∅ ?t)) => ⊤",
    "(finite (Enum ?x)) => ⊤",
    "(finite (∪ ?a ?b)) => (∧ (finite ?a) (finite ?b))",
    "(finite (∖ ?a ?b)) => ⊤ if (finite ?a)",
    "(finite (∩ ?a ?b)) => ⊤ if (finite ?a)",
    "(finite (dom ?r)) => ⊤ if (finite ?r)",
    "(finite (ran ?r)) => ⊤ if (finite ?r)",
    "(finite (Image ?r ?a)) => ⊤ if (finite ?r)",
    "(finite (⩤ ?a ?r)) => ⊤ if (finite ?r)",
    "(card (∪ ?a (Enum ?x))) => (+ (card ?a) 1) if (finite ?a) if (¬ (∈ ?x ?a))",
    "(card (∖ ?a (Enum ?x))) => (Sub (card ?a) 1) if (finite ?a) if (∈ ?x ?a)",
    "(+ ?m ?n) => (+ ?n ?m)",
    "(+ (Sub ?m 1) (+ ?n 1)) => (+ ?m ?n)",
    "(< (Sub ?n 1) ?n) => ⊤",
    "(≤ ?n ?n) => ⊤",
];
