//! The cheapest cube that is true at a point and false in every row: a weighted hitting set.

use std::cmp::Reverse;

/// One bit for each literal.
pub(super) type Bits = Vec<u64>;

/// The most choices that are tried for one point, which bounds the time and not the result's truth.
const CHOICES: usize = 6_000;
/// The most literals in a cube.
const LENGTH: usize = 8;

/// The truth of the literals for one choice of the variables in one state.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Row {
    pub plain: Bits,
    /// The literals that say that there is no witness, of which a cube has one at most.
    pub absences: Bits,
}

/// Some literals, and perhaps an absence.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Choice {
    pub literals: Vec<usize>,
    pub absence: Option<usize>,
}

pub(super) struct Cover<'a> {
    weights: &'a [(u8, bool)],
    /// For each row, the literals that are true at the point and not there. The fewest come first.
    options: Vec<u64>,
    /// In the same order, with the absences that are true in each.
    rows: Vec<&'a Row>,
    point: &'a Row,
    /// The least weight of a literal that is true at the point.
    lightest: u8,
    choices: usize,
}

pub(super) fn has(bits: &[u64], at: usize) -> bool {
    bits[at / 64] >> (at % 64) & 1 == 1
}

pub(super) fn set(bits: &mut [u64], at: usize) {
    bits[at / 64] |= 1 << (at % 64);
}

pub(super) fn ones(bits: &[u64]) -> impl Iterator<Item = usize> {
    bits.iter().enumerate().flat_map(|(at, &word)| {
        let rest = std::iter::successors(Some(word), |own| Some(own & own.wrapping_sub(1)));
        rest.take_while(|own| *own != 0).map(move |own| 64 * at + own.trailing_zeros() as usize)
    })
}

fn without(bits: &[u64], others: &[u64]) -> Bits {
    bits.iter().zip(others).map(|(a, b)| a & !b).collect()
}

fn is_empty(bits: &[u64]) -> bool {
    bits.iter().all(|word| *word == 0)
}

impl<'a> Cover<'a> {
    /// `None` if no literal tells the point from some row. The weights must not decrease.
    pub fn new(
        point: &'a Row,
        rows: impl Iterator<Item = &'a Row>,
        weights: &'a [(u8, bool)],
    ) -> Option<Cover<'a>> {
        let mut all = Vec::with_capacity(rows.size_hint().0);
        for row in rows {
            let count: u32 =
                point.plain.iter().zip(&row.plain).map(|(a, b)| (a & !b).count_ones()).sum();
            if count == 0 && point.absences.iter().zip(&row.absences).all(|(a, b)| a & !b == 0) {
                return None;
            }
            all.push((count, all.len() as u32, row));
        }
        all.sort_unstable_by_key(|own| (own.0, own.1));
        let mut options = Vec::with_capacity(all.len() * point.plain.len());
        all.iter().for_each(|own| {
            options.extend(point.plain.iter().zip(&own.2.plain).map(|(a, b)| a & !b))
        });
        let lightest = ones(&point.plain).next().map_or(u8::MAX, |at| weights[at].0);
        Some(Cover {
            weights,
            options,
            rows: all.into_iter().map(|own| own.2).collect(),
            point,
            lightest,
            choices: CHOICES,
        })
    }

    fn options(&self, row: usize) -> &[u64] {
        &self.options[row * self.point.plain.len()..][..self.point.plain.len()]
    }

    /// A cube that costs `budget` at most, and has one of the `wanted` literals if they are given.
    pub fn find(&mut self, budget: u8, wanted: Option<&[u64]>) -> Option<Choice> {
        let (all, mut choice) = (Vec::from_iter(0..self.rows.len() as u32), Choice::default());
        let (mut allowed, absences) = (self.point.plain.clone(), &self.point.absences);
        let is_found = match wanted {
            None => self.extend(&all, &allowed, absences, budget, &mut choice),
            Some(wanted) => {
                let first: Bits = allowed.iter().zip(wanted).map(|(a, b)| a & b).collect();
                self.branch(&first, &all, &mut allowed, absences, budget, &mut choice)
            }
        };
        is_found.then(|| self.generalised(choice))
    }

    fn extend(
        &mut self,
        open: &[u32],
        allowed: &[u64],
        absences: &[u64],
        budget: u8,
        choice: &mut Choice,
    ) -> bool {
        let (mut absences, mut allowed) = (absences.to_vec(), allowed.to_vec());
        for (place, &row) in open.iter().enumerate() {
            let options: Bits =
                self.options(row as usize).iter().zip(&allowed).map(|(a, b)| a & b).collect();
            if self.branch(&options, &open[place + 1..], &mut allowed, &absences, budget, choice) {
                return true;
            }
            // No plain literal will do for this row, so the absence must.
            absences.iter_mut().zip(&self.rows[row as usize].absences).for_each(|(a, b)| *a &= !b);
            if is_empty(&absences) {
                return false;
            }
        }
        true
    }

    /// Tries each of the options, and leaves those that fail out of `allowed`.
    fn branch(
        &mut self,
        options: &[u64],
        open: &[u32],
        allowed: &mut [u64],
        absences: &[u64],
        budget: u8,
        choice: &mut Choice,
    ) -> bool {
        for literal in ones(if choice.literals.len() < LENGTH { options } else { &[] }) {
            let Some(left) = budget.checked_sub(self.weights[literal].0) else { break };
            allowed[literal / 64] &= !(1 << (literal % 64));
            let (all, width) = (&self.options, self.point.plain.len());
            let mut rest = open
                .iter()
                .copied()
                .filter(|&row| all[row as usize * width + literal / 64] >> (literal % 64) & 1 == 0);
            choice.literals.push(literal);
            let is_found = if left < self.lightest && absences.is_empty() {
                rest.next().is_none()
            } else if self.choices == 0 {
                false
            } else {
                self.choices -= 1;
                let rest: Vec<u32> = rest.collect();
                self.extend(&rest, allowed, absences, left, choice)
            };
            if is_found {
                return true;
            }
            choice.literals.pop();
        }
        false
    }

    /// Drops the literals that are not needed, and puts for each other the cheapest that will do
    /// and is true most often. Then it chooses the absence, if one is needed.
    fn generalised(&self, mut choice: Choice) -> Choice {
        let open = |literals: &[usize]| {
            let is_open = |row: &usize| !literals.iter().any(|&own| has(self.options(*row), own));
            Vec::from_iter((0..self.rows.len()).filter(is_open))
        };
        let rest = open(&choice.literals);
        if !rest.is_empty() {
            let fitting = rest.iter().fold(self.point.absences.clone(), |all, &row| {
                without(&all, &self.rows[row].absences)
            });
            let frequency =
                |at: usize| self.rows.iter().filter(|row| has(&row.absences, at)).count();
            choice.absence = ones(&fitting).take(400).min_by_key(|&at| Reverse(frequency(at)));
        }
        for place in (0..choice.literals.len()).rev() {
            choice.literals.remove(place);
            let is_left =
                |row: &usize| choice.absence.is_none_or(|at| has(&self.rows[*row].absences, at));
            let mut rest =
                open(&choice.literals).into_iter().filter(is_left).map(|row| self.options(row));
            let Some(first) = rest.next() else { continue };
            let fitting = rest
                .fold(first.to_vec(), |all, own| all.iter().zip(own).map(|(a, b)| a & b).collect());
            let rarity =
                |at: usize| (0..self.rows.len()).filter(|&row| has(self.options(row), at)).count();
            let best = ones(&fitting).take(64).min_by_key(|&at| (self.weights[at], rarity(at)));
            choice.literals.insert(place, best.expect("the literal itself will do"));
        }
        choice.literals.sort_unstable();
        choice
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cube_is_found_exactly_if_some_subset_is_one() {
        let (mut rng, weights) =
            (fastrand::Rng::with_seed(1), [1, 2, 2, 2, 2, 3, 3, 4].map(|own| (own, false)));
        let row = |bits: u64| Row { plain: vec![bits], absences: Vec::new() };
        for _ in 0..2000 {
            let (point, budget) = (row(rng.u64(..256) | rng.u64(..256)), rng.u8(..8));
            let rows: Vec<Row> = (0..rng.usize(..9)).map(|_| row(rng.u64(..256))).collect();
            let is_good = |cube: u64| {
                let cost: u8 = ones(&[cube]).map(|at| weights[at].0).sum();
                cost <= budget
                    && cube & !point.plain[0] == 0
                    && rows.iter().all(|own| cube & !own.plain[0] != 0)
            };
            let found = Cover::new(&point, rows.iter(), &weights)
                .and_then(|mut own| own.find(budget, None));
            assert_eq!(found.is_some(), (0..256).any(is_good));
            assert!(found.is_none_or(|own| is_good(own.literals.iter().map(|at| 1 << at).sum())));
        }
    }
}
