//! A short search backwards from a cube to a sample, likeliest cubes first, with no guessing.

use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::lemmas::Lemmas;
use super::local::{self, Reply};
use super::net::{Literal, Net};
use super::samples::Samples;

/// How many cubes are expanded, each by the moves that produce so many of its rarest literals.
const EXPANDED: usize = 16;
const RAREST: usize = 2;

/// A sample, and the moves that lead from it into the cube, which must be [sorted](Samples::sort).
pub(super) fn run(
    net: &Net,
    lemmas: &mut Lemmas,
    samples: &Samples,
    cube: &[Literal],
) -> Option<(usize, Vec<u32>)> {
    let mut seen = FxHashSet::from_iter([cube.to_vec()]);
    let mut heap = BinaryHeap::from([(0, cube.to_vec(), Vec::new())]);
    for _ in 0..EXPANDED {
        let (_, cube, steps) = heap.pop()?;
        for step in net.entries(&cube[..cube.len().min(RAREST)]) {
            let Reply::Cube(mut earlier, _) = local::solve(net, lemmas, &net.before(step, &cube))
            else {
                continue;
            };
            samples.sort(&mut earlier);
            if cube.iter().all(|own| earlier.contains(own)) || !seen.insert(earlier.clone()) {
                continue;
            }
            let steps = [&[step], &steps[..]].concat();
            if let Some(sample) = samples.find(&earlier) {
                return Some((sample, steps));
            }
            // The bits of positive numbers are in the order of the numbers.
            heap.push((samples.likelihood(&earlier).to_bits(), earlier, steps));
        }
    }
    None
}
