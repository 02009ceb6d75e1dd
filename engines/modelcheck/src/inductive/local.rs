//! Looks for a cube that makes some bits true and that no lemma plainly excludes.
//!
//! Nearly all of the search's questions are about a few gates, and a SAT solver would give a value
//! to every signal for each. This assigns only what the bits need, and gives up on a hard question.

use ebrust_circuit::gates::{Bit, Gate};

use super::lemmas::{Lemmas, Levels};
use super::net::{Literal, Net};

/// The gates that one question may visit.
const STEPS: usize = 30_000;

pub(super) enum Reply {
    /// Every state in it makes the bits true. With it comes what the lemmas imply of such states.
    Cube(Vec<Literal>, Vec<Literal>),
    /// [`Lemmas::used`] has the lemmas that exclude all such states.
    Impossible,
    TooHard,
}

enum Failure {
    Conflict(Levels),
    TooHard,
}

type Goal = (Bit, Levels);

struct Question<'a> {
    net: &'a Net,
    lemmas: &'a mut Lemmas,
    needed: Vec<Literal>,
    steps: usize,
}

pub(super) fn solve(net: &Net, lemmas: &mut Lemmas, bits: &[Bit]) -> Reply {
    lemmas.used.clear();
    let mut question = Question { net, lemmas, needed: Vec::new(), steps: 0 };
    let result = question.satisfy(bits.iter().map(|&bit| (bit, 0)).collect(), Vec::new(), 0);
    let reply = match result {
        Ok(()) => Reply::Cube(question.needed, question.lemmas.assigned().to_vec()),
        Err(Failure::Conflict(_)) => Reply::Impossible,
        Err(Failure::TooHard) => Reply::TooHard,
    };
    lemmas.undo(0);
    reply
}

/// The two ways to make true a gate that is no conjunction.
pub(super) fn ways(net: &Net, bit: Bit) -> [[Bit; 2]; 2] {
    match net.gate(bit) {
        Gate::And(a, b) => [[!a, Bit::TRUE], [!b, Bit::TRUE]],
        Gate::Xor(a, b) => {
            [[a, !b.negated_if(bit.is_negated())], [!a, b.negated_if(bit.is_negated())]]
        }
        Gate::False | Gate::Input(_) => unreachable!("these are constants or signals"),
    }
}

impl Question<'_> {
    /// `open` has the goals that need a choice.
    fn satisfy(
        &mut self,
        mut goals: Vec<Goal>,
        mut open: Vec<Goal>,
        level: u32,
    ) -> Result<(), Failure> {
        loop {
            self.expand(&mut goals, &mut open)?;
            self.lemmas.propagate().map_err(Failure::Conflict)?;
            let Some((at, [first, second], is_true)) = self.choose(&open) else { return Ok(()) };
            let (_, levels) = open.swap_remove(at);
            if is_true {
                goals.extend(first.map(|bit| (bit, levels)));
                continue;
            }
            let own = Levels::checked_shl(1, level).ok_or(Failure::TooHard)?;
            let (mark, needed) = (self.lemmas.assigned().len(), self.needed.len());
            match self.satisfy(first.map(|bit| (bit, levels | own)).into(), open.clone(), level + 1)
            {
                Err(Failure::Conflict(blamed)) if blamed & own != 0 => {
                    self.lemmas.undo(mark);
                    self.needed.truncate(needed);
                    goals.extend(second.map(|bit| (bit, levels | blamed & !own)));
                }
                other => return other,
            }
        }
    }

    fn expand(&mut self, goals: &mut Vec<Goal>, open: &mut Vec<Goal>) -> Result<(), Failure> {
        while let Some((bit, levels)) = goals.pop() {
            self.steps += 1;
            match (self.net.literal(bit), self.net.gate(bit)) {
                _ if self.steps > STEPS => return Err(Failure::TooHard),
                _ if bit == Bit::TRUE => {}
                _ if bit == Bit::FALSE => return Err(Failure::Conflict(levels)),
                (Some(literal), _) => {
                    self.lemmas.assume(literal, levels).map_err(Failure::Conflict)?;
                    self.needed.push(literal);
                    // Each case of a disjunction may have a short lemma where the whole has none.
                    let is_defined = !self.lemmas.implied[literal as usize ^ 1].is_empty();
                    if is_defined && bit.is_negated() && matches!(self.net.gate(bit), Gate::And(..))
                    {
                        open.push((bit, levels));
                    }
                }
                (_, Gate::And(a, b)) if !bit.is_negated() => {
                    goals.extend([(a, levels), (b, levels)])
                }
                _ => open.push((bit, levels)),
            }
        }
        Ok(())
    }

    /// A goal with its ways, and whether the first is true already. If one way is false, that is the first.
    fn choose(&mut self, open: &[Goal]) -> Option<(usize, [[Bit; 2]; 2], bool)> {
        for (at, &(bit, _)) in open.iter().enumerate() {
            let [first, second] = ways(self.net, bit);
            match [first, second].map(|[a, b]| self.both(a, b)) {
                [Some(true), _] => return Some((at, [first, second], true)),
                [_, Some(true)] => return Some((at, [second, first], true)),
                [Some(false), _] => return Some((at, [first, second], false)),
                [_, Some(false)] => return Some((at, [second, first], false)),
                [None, None] => {}
            }
        }
        open.first().map(|own| (0, ways(self.net, own.0), false))
    }

    fn both(&mut self, a: Bit, b: Bit) -> Option<bool> {
        match self.value(a) {
            Some(false) => Some(false),
            Some(true) => self.value(b),
            None => self.value(b).filter(|own| !own),
        }
    }

    fn value(&mut self, bit: Bit) -> Option<bool> {
        self.steps += 1;
        let output = match (self.net.literal(bit), self.net.gate(bit)) {
            (Some(literal), _) => return self.lemmas.value(literal),
            (_, Gate::False) => false,
            _ if self.steps > STEPS => return None,
            (_, Gate::And(a, b)) => self.both(a, b)?,
            (_, Gate::Xor(a, b)) => self.value(a)? != self.value(b)?,
            (_, Gate::Input(_)) => unreachable!("it is a signal"),
        };
        Some(output != bit.is_negated())
    }
}
