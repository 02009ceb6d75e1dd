//! Which hypotheses are likely to matter, by the names that they share with the goal.

use super::context::Context;
use super::split::Subgoal;

/// How much of its relevance a premise passes on to the names that it brings in.
const DECAY: f64 = 0.6;
/// The premises taken in the first pass. Each pass takes more.
const FIRST_PASS: usize = 4;

/// The premises that are linked to the subgoal, the most relevant first, and then the others.
pub(super) fn ranking(context: &Context, subgoal: &Subgoal) -> Vec<usize> {
    let premises = &context.premises;
    let mut occurrences = vec![0u32; context.name_count()];
    premises.iter().flat_map(|premise| &premise.names).for_each(|&name| occurrences[name] += 1);
    // A rare name says more about a premise than a common one.
    let weight: Vec<f64> = occurrences.iter().map(|&n| 1.0 / f64::from(n + 1).sqrt()).collect();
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
            let rarest = premises[*at].names.iter().min_by_key(|&&name| occurrences[name]);
            let topic = rarest.map_or(1.0, |&name| relevance[name]);
            *score = if all > 0.0 { 0.5 * (shared / all + topic) } else { 1.0 };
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
    let mut next: Vec<usize> = ranking.iter().take(breadth).chain(guards).copied().collect();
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
