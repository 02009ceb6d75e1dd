//! The steps that combine what is known of several terms.

use ebrust_checker::proof::Step;
use ebrust_kernel::{Op, Term, Type};
use rustc_hash::FxHashMap;

use super::instances;
use super::unfolding::{APPLIED, definition, is_column_of_name};
use super::view::{Node, View};
use crate::certify::arithmetic::{self, is_comparison};
use crate::certify::matching::fact;
use crate::rewrite::forms::{is_function, maplet, negation, operands, singleton};

/// What inclusions, disjointness and functionality say of the members that are known.
pub(super) fn memberships(view: &View) -> Vec<Step> {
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
        if view.truth(&is_function(&Term::unary(Op::Converse, f))) == Some(true) {
            steps.push(fact("u ↦ x ∈ f∼ ⇔ x ↦ u ∈ f", &[u, x, f]));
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
pub(super) fn partitions(view: &View) -> Vec<Step> {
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
pub(super) fn contradiction(view: &View) -> Option<Step> {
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

/// The steps that bring in new terms or cases, for when nothing else is left.
pub(super) fn last_resorts(view: &View) -> Vec<Step> {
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
