//! Puts fields in a line so that those which one move touches are close together.

use rustc_hash::FxHashSet;

/// How many rounds of FORCE follow each first guess.
const ROUNDS: usize = 40;
/// A link of more fields than this says little about which are neighbours.
const LONG: usize = 64;
/// A field is global if it has this many times the links of the median field, and they lead to two
/// thirds of all fields. One that is merely busy belongs among its neighbours.
const GLOBAL: usize = 6;

/// The sets of fields that moves touch.
pub(super) struct Links {
    /// Without the global fields, which would draw everything to one spot.
    links: Vec<Vec<usize>>,
    is_global: Vec<bool>,
}

impl Links {
    pub fn new(fields: usize, supports: &[Vec<usize>]) -> Links {
        let mut degrees = vec![0; fields];
        supports.iter().flatten().for_each(|&field| degrees[field] += 1);
        let mut sorted: Vec<usize> = degrees.iter().copied().filter(|&own| own > 0).collect();
        sorted.sort_unstable();
        let median = sorted.get(sorted.len() / 2).copied().unwrap_or(0);
        let least = (GLOBAL * median).max(supports.len() / 8);
        let is_everywhere = |field: usize| {
            let neighbours = supports.iter().filter(|own| own.contains(&field)).flatten();
            3 * FxHashSet::from_iter(neighbours).len() >= 2 * sorted.len()
        };
        let is_global: Vec<bool> =
            (0..fields).map(|field| degrees[field] > least && is_everywhere(field)).collect();
        let local = |own: &Vec<usize>| own.iter().copied().filter(|&at| !is_global[at]).collect();
        let mut links: Vec<Vec<usize>> = supports.iter().map(local).collect();
        links.retain(|link| link.len() > 1);
        Links { links, is_global }
    }

    /// The best line that is found from this guess and from one that follows the links.
    ///
    /// Global fields go to the bottom. On top, they would put every move in one cluster.
    pub fn arrange(&self, guess: Vec<usize>) -> Vec<usize> {
        let (global, guess): (Vec<_>, Vec<_>) = guess.iter().partition(|&&at| self.is_global[at]);
        let mut best = (self.cost(&guess), guess.clone());
        for mut line in [guess.clone(), self.grown(&guess)] {
            for _ in 0..ROUNDS {
                let cost = self.cost(&line);
                if cost < best.0 {
                    best = (cost, line.clone());
                }
                if !self.pull(&mut line) {
                    break;
                }
            }
        }
        [best.1, global].concat()
    }

    fn positions(&self, line: &[usize]) -> Vec<f64> {
        let mut positions = vec![0.0; self.is_global.len()];
        line.iter().enumerate().for_each(|(at, &field)| positions[field] = at as f64);
        positions
    }

    /// The sum of the links' spans, by their weights.
    fn cost(&self, line: &[usize]) -> f64 {
        let positions = self.positions(line);
        let span = |link: &Vec<usize>| {
            let own = || link.iter().map(|&field| positions[field]);
            weight(link) * (own().fold(0.0, f64::max) - own().fold(f64::MAX, f64::min))
        };
        self.links.iter().map(span).sum()
    }

    /// A round of FORCE (Aloul, Markov and Sakallah, 2003): each field goes to the mean of its
    /// links' centres. Says whether any has moved.
    fn pull(&self, line: &mut [usize]) -> bool {
        let positions = self.positions(line);
        let mut pulls = vec![(0.0, 0.0); positions.len()];
        for link in &self.links {
            let centre = link.iter().map(|&at| positions[at]).sum::<f64>() / link.len() as f64;
            let weight = weight(link).powi(2);
            for &at in link {
                pulls[at] = (pulls[at].0 + weight * centre, pulls[at].1 + weight);
            }
        }
        let goal = |at: usize| match pulls[at] {
            (_, 0.0) => positions[at],
            (sum, weight) => sum / weight,
        };
        let has_moved = !line.is_sorted_by(|&a, &b| goal(a) <= goal(b));
        line.sort_by(|&a, &b| goal(a).total_cmp(&goal(b)));
        has_moved
    }

    /// A line that owes nothing to how the elements are numbered. It is grown twice, since the
    /// first ends at an edge of the model, which is the place to start from.
    fn grown(&self, guess: &[usize]) -> Vec<usize> {
        let mut line = self.grow(guess);
        line.reverse();
        self.grow(&line)
    }

    /// Takes next the field that has the greatest part of its links to those already taken.
    fn grow(&self, fields: &[usize]) -> Vec<usize> {
        let mut links_of = vec![Vec::new(); self.is_global.len()];
        for link in self.links.iter().filter(|link| link.len() <= LONG) {
            link.iter().for_each(|&field| links_of[field].push(link));
        }
        let totals: Vec<f64> = links_of.iter().map(|own| own.len() as f64).collect();
        let mut drawn = vec![0.0_f64; totals.len()];
        let (mut left, mut line) = (fields.to_vec(), Vec::new());
        while let Some(next) =
            (0..left.len()).rev().max_by(|&a, &b| drawn[left[a]].total_cmp(&drawn[left[b]]))
        {
            let field = left.remove(next);
            line.push(field);
            for link in &links_of[field] {
                link.iter().for_each(|&other| drawn[other] += weight(link) / totals[other]);
            }
        }
        line
    }
}

fn weight(link: &[usize]) -> f64 {
    1.0 / (link.len() - 1) as f64
}
