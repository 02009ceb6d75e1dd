//! The cubes that are assumed to be unreachable, and what they imply of a partial state.

use super::net::{Literal, Net};

/// The choices that something depends on, one bit for each.
pub(super) type Levels = u64;

/// Why a signal has its value.
#[derive(Clone, Copy)]
enum Reason {
    Goal(Levels),
    Cube(u32),
}

pub(super) struct Lemmas {
    /// The first two literals of each are watched. One that has been withdrawn is empty.
    pub cubes: Vec<Vec<Literal>>,
    /// How many of the first cubes only define derived signals, and so are true of no state.
    pub definitions: usize,
    /// For each literal, the cubes that must be looked at when it becomes true.
    watches: Vec<Vec<u32>>,
    /// For each literal, those that it implies by a definition.
    pub implied: Vec<Vec<Literal>>,
    is_true: Vec<bool>,
    reasons: Vec<Reason>,
    trail: Vec<Literal>,
    propagated: usize,
    /// The cubes behind the conflicts since it was last cleared.
    pub used: Vec<u32>,
}

impl Lemmas {
    pub fn new(net: &Net) -> Lemmas {
        let count = net.signals.len();
        let mut this = Lemmas {
            cubes: Vec::new(),
            definitions: 0,
            watches: vec![Vec::new(); 2 * count],
            implied: vec![Vec::new(); 2 * count],
            is_true: vec![false; 2 * count],
            reasons: vec![Reason::Goal(0); count],
            trail: Vec::new(),
            propagated: 0,
            used: Vec::new(),
        };
        for (signal, &bit) in (0..).step_by(2).zip(&net.signals) {
            let Some(parts) = net.conjuncts(bit) else { continue };
            for &part in &parts {
                this.add(vec![signal, part ^ 1]);
                this.implied[signal as usize].push(part);
                this.implied[part as usize ^ 1].push(signal ^ 1);
            }
            this.add([&[signal ^ 1], &parts[..]].concat());
        }
        this.definitions = this.cubes.len();
        this
    }

    /// Nothing may be assigned. Propagation is quicker if the rarest literals come first.
    pub fn add(&mut self, cube: Vec<Literal>) -> u32 {
        let number = self.cubes.len() as u32;
        cube.iter().take(2).for_each(|&own| self.watches[own as usize].push(number));
        self.cubes.push(cube);
        number
    }

    pub fn value(&self, literal: Literal) -> Option<bool> {
        let [is_true, is_false] = [literal, literal ^ 1].map(|own| self.is_true[own as usize]);
        (is_true || is_false).then_some(is_true)
    }

    /// The error is what the conflict depends on.
    pub fn assume(&mut self, literal: Literal, levels: Levels) -> Result<(), Levels> {
        match self.value(literal) {
            Some(false) => return Err(levels | self.explain(vec![literal ^ 1])),
            Some(true) => {}
            None => self.assign(literal, Reason::Goal(levels)),
        }
        Ok(())
    }

    fn assign(&mut self, literal: Literal, reason: Reason) {
        (self.is_true[literal as usize], self.reasons[literal as usize / 2]) = (true, reason);
        self.trail.push(literal);
    }

    pub fn assigned(&self) -> &[Literal] {
        &self.trail
    }

    /// Keeps only so many of the first literals that were assigned.
    pub fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|own| self.is_true[own as usize] = false);
        self.propagated = self.propagated.min(mark);
    }

    pub fn propagate(&mut self) -> Result<(), Levels> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut at = 0;
            while let Some(&number) = self.watches[literal as usize].get(at) {
                let cube = &mut self.cubes[number as usize];
                if cube.len() > 1 && cube[0] == literal {
                    cube.swap(0, 1);
                }
                if cube.first().is_some_and(|other| self.is_true[*other as usize ^ 1]) {
                    at += 1;
                    continue;
                }
                let free = (2..cube.len()).find(|&own| !self.is_true[cube[own] as usize]);
                if let Some(free) = free {
                    cube.swap(1, free);
                    self.watches[cube[1] as usize].push(number);
                }
                if free.is_some() || cube.is_empty() {
                    self.watches[literal as usize].swap_remove(at);
                } else if self.is_true[cube[0] as usize] {
                    let conflict = cube.clone();
                    self.used.push(number);
                    return Err(self.explain(conflict));
                } else {
                    let last = cube[0];
                    self.assign(last ^ 1, Reason::Cube(number));
                    at += 1;
                }
            }
        }
        Ok(())
    }

    /// The choices that have made these literals true.
    fn explain(&mut self, mut literals: Vec<Literal>) -> Levels {
        let (mut levels, mut at) = (0, 0);
        while let Some(&literal) = literals.get(at) {
            match self.reasons[literal as usize / 2] {
                Reason::Goal(own) => levels |= own,
                Reason::Cube(number) => {
                    self.used.push(number);
                    for &other in &self.cubes[number as usize] {
                        if other != literal ^ 1 && !literals.contains(&other) {
                            literals.push(other);
                        }
                    }
                }
            }
            at += 1;
        }
        levels
    }
}
