//! Which hypotheses are likely to matter, by the names that they share with the goal.

use super::context::{Context, Premise};
use super::split::Subgoal;

/// How much of its relevance a premise passes on to the names that it brings in.
const DECAY: f64 = 0.6;
/// The weight of a carrier set, which nearly every premise has in its types.
const CARRIER: f64 = 0.2;
/// The premises taken in the first pass. Each pass takes more.
const FIRST_PASS: usize = 4;

/// The premises that are linked to the subgoal, the most relevant first, and then the others.
pub(super) fn ranking(context: &Context, subgoal: &Subgoal) -> Vec<usize> {
    let premises = &context.premises;
    let mut occurrences = vec![0u32; context.name_count()];
    premises.iter().flat_map(|premise| &premise.names).for_each(|&name| occurrences[name] += 1);
    // A rare name says more about a premise than a common one.
    let weight = |name: usize| {
        let kind = if context.is_carrier(name) { CARRIER } else { 1.0 };
        kind / f64::from(occurrences[name] + 1).sqrt()
    };
    let weight: Vec<f64> = (0..context.name_count()).map(weight).collect();
    let mut relevance = vec![0.0f64; context.name_count()];
    let raise = |relevance: &mut [f64], names: &[usize], to: f64| {
        names.iter().for_each(|&name| relevance[name] = relevance[name].max(to));
    };
    raise(&mut relevance, &context.numbers_in(&subgoal.goal), 1.0);
    for assumption in &subgoal.assumptions {
        raise(&mut relevance, &context.numbers_in(assumption), 0.9);
    }
    for premise in premises.iter().filter(|premise| premise.of_event) {
        raise(&mut relevance, &premise.names, DECAY);
    }
    let mut order = Vec::new();
    let mut left: Vec<(f64, usize)> = (0..premises.len()).rev().map(|at| (0.0, at)).collect();
    while !left.is_empty() {
        for (score, at) in &mut left {
            let names = premises[*at].names.iter();
            let (shared, all) = names.fold((0.0, 0.0), |(shared, all), &name| {
                (shared + weight[name] * relevance[name], all + weight[name])
            });
            // A premise is mostly about its rarest name: a definition has few other occurrences.
            let own = premises[*at].names.iter().filter(|&&name| !context.is_carrier(name));
            *score = match own.min_by_key(|&&name| occurrences[name]) {
                Some(&rarest) => 0.6 * shared / all + 0.4 * relevance[rarest],
                None if all > 0.0 => DECAY * shared / all,
                None => DECAY * DECAY,
            };
        }
        left.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (score, at) in left.drain(..(FIRST_PASS + order.len() / 2).min(left.len())) {
            raise(&mut relevance, &premises[at].names, DECAY * score);
            order.push(at);
        }
    }
    order
}

/// The best `breadth` premises with what types and defines their names, in the sequent's order.
pub(super) fn selection(
    context: &Context,
    subgoal: &Subgoal,
    ranking: &[usize],
    breadth: usize,
) -> Vec<usize> {
    let premises = &context.premises;
    let (mut chosen, mut wanted) = (vec![false; premises.len()], vec![false; context.name_count()]);
    for term in subgoal.assumptions.iter().chain([&subgoal.goal]) {
        context.numbers_in(term).iter().for_each(|&name| wanted[name] = true);
    }
    let guards = ranking.iter().filter(|&&at| premises[at].of_event).take(breadth);
    // What only types a name comes with that name, and takes no place of its own.
    let mut places = breadth;
    let best = ranking.iter().take_while(|&&at| {
        let fits = places > 0;
        places -= usize::from(fits && premises[at].subjects.is_empty());
        fits
    });
    let mut next: Vec<usize> =
        best.take(breadth.saturating_mul(3)).chain(guards).copied().collect();
    for _ in 0..3 {
        for at in next {
            chosen[at] = true;
            premises[at].names.iter().for_each(|&name| wanted[name] = true);
        }
        let types = |&at: &usize| !chosen[at] && premises[at].subjects.iter().any(|&n| wanted[n]);
        next = (0..premises.len()).filter(types).collect();
    }
    (0..premises.len()).filter(|&at| chosen[at]).collect()
}

/// The premises without binders that type or define the subgoal's own names, or guard them.
pub(super) fn typing(context: &Context, subgoal: &Subgoal) -> Vec<usize> {
    let formulas = subgoal.assumptions.iter().chain([&subgoal.goal]);
    let names = Vec::from_iter(formulas.flat_map(|own| context.numbers_in(own)));
    let types = |own: &Premise| {
        (own.subjects.iter().any(|name| names.contains(name))
            || (own.of_event
                && own.names.iter().any(|name| names.contains(name) && !context.is_carrier(*name))))
            && !own.predicate.any(&mut |part| part.binder().is_some())
    };
    (0..context.premises.len()).filter(|&at| types(&context.premises[at])).collect()
}
