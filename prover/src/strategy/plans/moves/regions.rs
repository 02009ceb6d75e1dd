//! The size of a set as the sum over its regions in a Venn diagram.

use ebrust_checker::proof::Step;
use ebrust_kernel::{Op, Term};

use crate::rewrite::forms::universe;

/// `card(sets[at])` as a sum, given that this set is finite, and the steps that show it.
///
/// A region is the intersection of each set or its complement. The checker ignores the order of
/// those, so it sees that the sums for two sets share their terms.
pub(in crate::strategy) fn sum(sets: &[Term], at: usize) -> (Term, Vec<Step>) {
    let card = |set: &Term| Term::unary(Op::Card, set);
    let meet = |parts: &[Term]| Term::chain(Op::Inter, parts.to_vec()).expect("it has a part");
    let (mut regions, mut steps, mut halved) =
        (vec![vec![sets[at].clone()]], Vec::new(), Vec::new());
    for (place, other) in sets.iter().enumerate().filter(|(place, _)| *place != at) {
        let outside = Term::binary(Op::Diff, &universe(other).expect("it is a set"), other);
        for region in std::mem::take(&mut regions) {
            let whole = meet(&region);
            let halves = [other, &outside].map(|side| {
                let mut half = region.clone();
                half.insert(place.min(half.len()), side.clone());
                half
            });
            let sizes = halves.each_ref().map(|half| card(&meet(half)));
            halved.push(Term::binary(Op::Eq, &card(&whole), &Term::app(Op::Add, sizes)));
            steps.push(step("P5", [whole, other.clone()]));
            regions.extend(halves);
        }
    }
    let total = Term::chain(Op::Add, regions.iter().map(|own| card(&meet(own))));
    let (size, total) = (card(&sets[at]), total.expect("there is a region"));
    for (low, high, factor) in [(&size, &total, -1), (&total, &size, 1)] {
        let equations = halved.iter().map(|own| (own.clone(), Term::int(factor)));
        let less = (Term::binary(Op::Lt, low, high), Term::int(1));
        steps.push(Step::Linear(equations.chain([less]).collect()));
    }
    let equation = Term::binary(Op::Eq, &size, &total);
    steps.extend([step("B8", [size, total]), Step::Defined(equation.clone())]);
    (equation, steps)
}

fn step(name: &str, values: [Term; 2]) -> Step {
    Step::Law { name: name.into(), values: values.into(), any: Vec::new() }
}
