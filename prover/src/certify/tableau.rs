//! A tableau, for claims that need cases or instances. Many that Z3 has proved are that easy.
//!
//! It unfolds each atom that has a truth value, and splits the oldest junction that is still open.

use std::sync::LazyLock;

use ebrust_checker::laws::{self, Law};
use ebrust_checker::proof::Step;
use ebrust_checker::{decisive, is_total};
use ebrust_kernel::{Binder, Op, Term, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::arithmetic::{self, is_comparison};
use super::builder::Builder;
use super::matching::{Binding, fact, group, may_match};
use super::{instances, lemmas};
use crate::rewrite::forms::{is_function, maplet, negation, operands, singleton};

/// The limits are counts, so that load changes no evidence: of nodes in all states that are looked
/// at, of steps, and of rounds of instances on one branch.
const WORK: usize = 60_000;
const STEPS: usize = 1_200;
const ROUNDS: usize = 4;

/// What the checker knows of a term.
pub(super) struct Node {
    pub term: Term,
    pub class: usize,
    pub truth: Option<bool>,
    is_marked: bool,
}

pub(super) struct View {
    pub nodes: Vec<Node>,
    places: FxHashMap<Term, usize>,
}

impl View {
    pub fn get(&self, term: &Term) -> Option<&Node> {
        Some(&self.nodes[*self.places.get(term)?])
    }

    pub fn same(&self, a: &Term, b: &Term) -> bool {
        a == b || self.get(a).zip(self.get(b)).is_some_and(|(a, b)| a.class == b.class)
    }

    fn truth(&self, predicate: &Term) -> Option<bool> {
        self.get(predicate)?.truth
    }

    /// The operands of each node of this operator, with its truth value.
    pub fn all(&self, op: Op) -> impl Iterator<Item = (&[Term], Option<bool>)> {
        self.nodes.iter().filter_map(move |node| Some((operands(&node.term, op)?, node.truth)))
    }
}

/// Whether the facts were brought to a conflict. If not, no step was taken.
/// `patience` multiplies the limits.
pub(super) fn refutes(builder: &mut Builder, patience: usize) -> bool {
    let start = builder.checkpoint();
    let (unfolded, taken) = Default::default();
    let mut tableau = Tableau { builder, unfolded, taken, patience, work: 0, steps: 0 };
    let is_refuted = tableau.refutes(0);
    if !is_refuted {
        builder.go_back(start);
    }
    is_refuted
}

struct Tableau<'a, 'b> {
    builder: &'a mut Builder<'b>,
    /// On this branch.
    unfolded: FxHashSet<Term>,
    taken: FxHashSet<Step>,
    patience: usize,
    work: usize,
    steps: usize,
}

impl Tableau<'_, '_> {
    fn refutes(&mut self, mut rounds: usize) -> bool {
        while !self.builder.conflicts() {
            let view = self.view();
            self.work += view.nodes.len();
            if self.work > WORK * self.patience
                || self.steps > STEPS * self.patience
                || self.builder.deadline.passed().is_some()
            {
                return false;
            }
            let unfoldings = Vec::from_iter(view.nodes.iter().flat_map(|node| self.unfold(node)));
            if self.take([unfoldings, memberships(&view), partitions(&view)].concat())
                || self.take(Vec::from_iter(contradiction(&view)))
            {
                continue;
            }
            let case = open_case(&view);
            if rounds == 0 || case.is_none() {
                let eager = if rounds < ROUNDS {
                    instances::of_quantifiers(&view, false)
                } else {
                    Vec::new()
                };
                if self.take(eager) {
                    rounds += 1;
                    continue;
                }
            }
            match &case {
                Some(case) if self.splits(case.clone(), rounds) => {}
                None if rounds < ROUNDS && self.take(last_resorts(&view)) => rounds += 1,
                _ => return false,
            }
        }
        true
    }

    /// Refutes the case in which the predicate is false.
    fn splits(&mut self, predicate: Term, rounds: usize) -> bool {
        let before = (self.unfolded.clone(), self.taken.clone());
        let start = self.builder.checkpoint();
        self.builder.take(Step::Deny(predicate));
        if !self.refutes(rounds) {
            return false;
        }
        self.builder.conclude(start);
        (self.unfolded, self.taken) = before;
        true
    }

    /// Whether any of the steps is new.
    fn take(&mut self, steps: Vec<Step>) -> bool {
        let before = self.steps;
        for step in steps {
            if self.taken.insert(step.clone()) {
                self.builder.take(step);
                self.steps += 1;
            }
        }
        self.steps > before
    }

    fn view(&mut self) -> View {
        let facts = &mut self.builder.replay.facts;
        let terms: Vec<(Term, bool)> =
            facts.terms().map(|(term, mark)| (term.clone(), mark)).collect();
        let places = terms.iter().map(|(term, _)| term.clone()).zip(0..).collect();
        let node = |(id, (term, is_marked)): (usize, (Term, bool))| Node {
            term,
            class: facts.class(id),
            truth: facts.truth(id),
            is_marked,
        };
        View { nodes: terms.into_iter().enumerate().map(node).collect(), places }
    }

    /// The steps that say what a node means, the first time that they may matter.
    fn unfold(&mut self, Node { term, truth, is_marked, .. }: &Node) -> Vec<Step> {
        let is_atom = *term.ty() == Type::Pred && super::is_literal(term) && !term.is(Op::Not);
        let is_due = match (term.binder(), truth) {
            (Some(binder), Some(truth)) => *truth == (binder == Binder::Exists),
            (None, None) if is_atom => {
                is_total(term)
                    && self.builder.rewrites.simplifier.simplify(term).children().is_empty()
            }
            (None, _) => is_atom || term.is(Op::BoolOf) || (term.is_partial() && *is_marked),
            _ => false,
        };
        if !is_due || !self.unfolded.insert(term.clone()) {
            return Vec::new();
        }
        match term.as_app() {
            None => vec![Step::Witness { quantifier: term.clone(), names: term.open().0 }],
            Some((Op::BoolOf, [p])) => {
                vec![fact("bool(P) = TRUE ⇔ P", &[p]), fact("I = TRUE ∨ I = FALSE", &[term])]
            }
            Some((Op::Apply, [f, x])) => {
                let steps = [Step::Defined(term.clone()), fact(APPLIED, &[x, f])];
                steps.into_iter().chain(lemmas::update(term, &[])).collect()
            }
            Some(_) if !is_atom => {
                [vec![Step::Defined(term.clone())], lemmas::for_tableau(term)].concat()
            }
            Some((Op::Le | Op::Lt, [m, n])) if m.is(Op::Card) && n.is(Op::Card) => {
                compared(m, n, term.is(Op::Lt), *truth)
            }
            Some(_) => Vec::from_iter(self.unfold_atom(term, *truth, *is_marked)),
        }
    }

    fn unfold_atom(&mut self, atom: &Term, truth: Option<bool>, is_marked: bool) -> Option<Step> {
        let rewrites = &mut self.builder.rewrites;
        let simplified = rewrites.simplifier.simplify(atom);
        if is_marked
            && !rewrites.shapes.same(atom, &simplified)
            && let Some(equation) = rewrites.explain(atom)
        {
            return equation.map(Step::Rewrite);
        }
        match (atom.as_app()?, truth?) {
            ((Op::Partition, _), false) => Some(Step::Rewrite(rewrites.unfold(atom)?.0)),
            // These would only restate what `memberships` draws from them.
            ((Op::In, [f, _]), true) if is_functionality(atom, f) => None,
            ((Op::SubsetEq, _), true) => definition(atom, "D"),
            ((Op::In, [_, set]), _) if is_column_of_name(set) => None,
            ((Op::In, [f, _]), false) if is_functionality(atom, f) => definition(atom, "T"),
            ((Op::Eq, [a, b]), true)
                if a.as_free().or(b.as_free()).is_some()
                    && a.children().len() + b.children().len() == 0
                    && !a.is(Op::Empty)
                    && !b.is(Op::Empty)
                    && !a.is_type()
                    && !b.is_type() =>
            {
                None
            }
            _ => definition(atom, "D").or_else(|| definition(atom, "T")),
        }
    }
}

const APPLIED: &str = "x ∈ dom(f) ⇔ x ↦ f(x) ∈ f";

/// The law by which an inclusion would contradict what is known of two cardinalities.
fn compared(m: &Term, n: &Term, is_strict: bool, truth: Option<bool>) -> Vec<Step> {
    let (a, b) = (&m.children()[0], &n.children()[0]);
    let laws =
        ["finite(b) ∧ a ⊆ b ⇒ card(a) ≤ card(b)", "finite(b) ∧ a ⊆ b ∧ b ⊈ a ⇒ card(a) < card(b)"];
    match truth.filter(|_| a.ty() == b.ty()) {
        Some(true) => vec![fact(laws[usize::from(!is_strict)], &[a, b])],
        Some(false) => vec![fact(laws[usize::from(is_strict)], &[b, a])],
        None => Vec::new(),
    }
}

fn is_functionality(atom: &Term, f: &Term) -> bool {
    f.ty().source_and_target().is_some() && *atom == is_function(f)
}

fn is_column_of_name(set: &Term) -> bool {
    matches!(set.as_app(), Some((Op::Dom | Op::Ran, [r])) if r.as_free().is_some() || r.is(Op::Apply))
}

/// The first equivalence of the group whose left side is the atom.
fn definition(atom: &Term, letter: &str) -> Option<Step> {
    static LEFT_SIDES: LazyLock<Vec<(&Law, &Term)>> = LazyLock::new(|| {
        group("DT")
            .filter(|law| law.formula().is(Op::Iff))
            .filter_map(|law| Some((law, laws::sides(law.formula())?.1)))
            .collect()
    });
    let mut fitting = LEFT_SIDES
        .iter()
        .filter(|(law, left)| law.name.starts_with(letter) && may_match(left, atom));
    fitting.find_map(|(law, left)| Binding::default().matches(left, atom).first()?.step(law))
}

/// What inclusions, disjointness and functionality say of the members that are known.
fn memberships(view: &View) -> Vec<Step> {
    let mut members: FxHashMap<usize, Vec<(&Term, Option<bool>)>> = FxHashMap::default();
    let mut steps = Vec::new();
    for (sides, truth) in view.all(Op::In) {
        members
            .entry(view.get(&sides[1]).map_or(0, |own| own.class))
            .or_default()
            .push((&sides[0], truth));
        let (Some((x, u)), f, Some(true)) = (maplet(&sides[0]), &sides[1], truth) else { continue };
        let is_value = operands(u, Op::Apply)
            .is_some_and(|own| view.same(&own[0], f) && view.same(&own[1], x));
        if !is_value && view.truth(&is_function(f)) == Some(true) {
            steps.push(fact("f ∈ A ⇸ B ∧ x ↦ u ∈ f ⇒ f(x) = u", &[f, x, u]));
        }
        if [Op::Dom, Op::Ran]
            .into_iter()
            .any(|op| view.all(op).any(|(own, _)| view.same(&own[0], f)))
        {
            steps.push(fact("x ↦ u ∈ f ⇒ x ∈ dom(f) ∧ u ∈ ran(f)", &[x, u, f]));
        }
    }
    let of = |set: &Term| {
        view.get(set).and_then(|own| members.get(&own.class)).map_or(&[][..], Vec::as_slice)
    };
    for (sides, _) in
        view.all(Op::SubsetEq).filter(|(own, truth)| *truth == Some(true) && !own[1].is_type())
    {
        let (a, b) = (&sides[0], &sides[1]);
        let inside = of(a).iter().filter(|(_, truth)| *truth == Some(true));
        let outside = of(b)
            .iter()
            .filter(|(_, truth)| *truth == Some(false) || (truth.is_none() && a.is_type()));
        for (x, _) in inside.chain(outside) {
            let is_settled =
                |set: &Term, truth: bool| view.truth(&Term::binary(Op::In, x, set)) == Some(truth);
            if !is_settled(b, true) && !is_settled(a, false) {
                steps.push(fact("x ∈ a ∧ a ⊆ b ⇒ x ∈ b", &[x, a, b]));
            }
        }
    }
    for (sides, _) in
        view.all(Op::Eq).filter(|(own, truth)| *truth == Some(true) && own[1].is(Op::Empty))
    {
        let Some([a, b]) = operands(&sides[0], Op::Inter) else { continue };
        for (a, b) in [(a, b), (b, a)] {
            let inside = of(b).iter().filter(|(_, truth)| *truth == Some(true));
            steps.extend(inside.map(|(x, _)| fact("x ∈ b ∧ a ∩ b = ∅a ⇒ x ∉ a", &[x, b, a])));
        }
    }
    steps
}

/// What each true partition says of the parts that have a member in common, or any known member.
fn partitions(view: &View) -> Vec<Step> {
    let mut steps = Vec::new();
    for node in
        view.nodes.iter().filter(|own| own.truth == Some(true) && own.term.is(Op::Partition))
    {
        let (whole, parts) = (&node.term.children()[0], &node.term.children()[1..]);
        let mut first_part: FxHashMap<usize, usize> = FxHashMap::default();
        for (j, part) in parts.iter().enumerate() {
            let stated = view
                .all(Op::In)
                .filter(|(own, truth)| *truth == Some(true) && view.same(&own[1], part));
            let listed = operands(part, Op::Enum).unwrap_or_default();
            let members: Vec<&Term> = if listed.is_empty() {
                stated.map(|(own, _)| &own[0]).collect()
            } else {
                listed.iter().collect()
            };
            for member in members.iter().filter_map(|own| view.get(own)) {
                let i = *first_part.entry(member.class).or_insert(j);
                if i != j || (!whole.is_type() && parts.len() <= FEW_PARTS) {
                    steps.push(Step::Parts(node.term.clone(), i, j));
                }
                if let (true, Some((x, y))) = (i != j, singleton(&parts[i]).zip(singleton(part))) {
                    steps.push(fact("{x} ∩ {y} = ∅a ⇒ x ≠ y", &[x, y]));
                }
            }
        }
    }
    steps
}

/// With more parts, their union is too large to be mentioned without need.
const FEW_PARTS: usize = 12;

/// The comparisons that are known contradict each other.
fn contradiction(view: &View) -> Option<Step> {
    let (mut known, mut firsts) = (Vec::new(), FxHashMap::<usize, &Term>::default());
    for Node { term, class, truth, .. } in &view.nodes {
        match truth {
            Some(true) if is_comparison(term) && !term.is(Op::Eq) => known.push(term.clone()),
            Some(false) if is_comparison(term) && !term.is(Op::Eq) => known.push(negation(term)),
            None if *term.ty() == Type::Int => {
                let first = *firsts.entry(*class).or_insert(term);
                known.extend((first != term).then(|| Term::binary(Op::Eq, first, term)));
            }
            _ => {}
        }
    }
    Some(arithmetic::contradiction(&known)?.0)
}

/// An operand of the oldest junction whose truth value its operands do not yet account for.
fn open_case(view: &View) -> Option<Term> {
    view.nodes.iter().find_map(|node| {
        let (op @ (Op::And | Op::Or | Op::Implies | Op::Iff), parts) = node.term.as_app()? else {
            return None;
        };
        let open = parts.iter().enumerate().find(|(_, part)| view.truth(part).is_none());
        let decides = |(at, part): (usize, &Term)| view.truth(part) == Some(decisive(op, at));
        let is_open = match op {
            // A law or a rewrite relates two atoms, of which neither may matter.
            Op::Iff => node.truth.is_some() && node.is_marked && !parts.iter().any(is_restated),
            _ => node.truth == Some(op != Op::And) && !parts.iter().enumerate().any(decides),
        };
        let (at, part) = open.filter(|_| is_open)?;
        // First the case that settles the junction.
        Some(if decisive(op, at) { !part } else { part.clone() })
    })
}

fn is_restated(side: &Term) -> bool {
    side.is(Op::In) && maplet(&side.children()[0]).is_some_and(|(_, value)| value.is(Op::Apply))
}

/// The steps that bring in new terms or cases, for when nothing else is left.
fn last_resorts(view: &View) -> Vec<Step> {
    let mut steps = instances::of_quantifiers(view, true);
    for Node { term, truth, .. } in &view.nodes {
        match (term.as_app(), truth) {
            (Some((Op::Eq, [m, n])), Some(false)) if *m.ty() == Type::Int => {
                steps.push(fact("m = n ∨ m < n ∨ n < m", &[m, n]));
            }
            (Some((Op::Eq, [a, b])), Some(false)) if *a.ty() == Type::Bool => {
                steps.extend([a, b].map(|own| fact("I = TRUE ∨ I = FALSE", &[own])));
            }
            (Some((Op::In, [x, set])), Some(true)) if is_column_of_name(set) => {
                let r = &set.children()[0];
                steps.extend(if set.is(Op::Dom) {
                    Some(fact(APPLIED, &[x, r]))
                } else {
                    definition(term, "T")
                });
            }
            (Some((Op::Apply, [f, x])), _) => steps.push(fact(APPLIED, &[x, f])),
            (Some((Op::Partition, [_, _, ..])), Some(true)) => {
                steps.push(Step::Parts(term.clone(), 0, 0))
            }
            (Some((Op::SubsetEq, [a, b])), Some(true)) if a.is_type() && !b.is_type() => {
                let members = instances::elements(view, a.ty().member().unwrap_or(&Type::Pred));
                steps.extend(members.iter().map(|x| fact("x ∈ a ∧ a ⊆ b ⇒ x ∈ b", &[x, a, b])));
            }
            _ => {}
        }
    }
    steps
}
