//! Which variable a [search](super::search) gives a value next.

use super::enumerate::breadth;
use super::search::{Goal, NARROW, Variable};
use super::{Evaluator, Result, Stuck};
use crate::Op;
use crate::value::Set;

/// The variable to choose next, and a set that includes the values worth trying.
pub(super) struct Choice {
    pub variable: Variable,
    pub set: Set,
    pub breadth: u64,
}

impl Evaluator<'_> {
    /// The best choice by all means, those that pass the barrier included.
    pub fn choose_boldly(&mut self, variables: &[Variable], goals: &[&Goal]) -> Result<Choice> {
        let alone = self.choose(variables, goals, true)?;
        let together = (alone.breadth > NARROW).then(|| self.bounded(variables, goals)).flatten();
        Ok(match together {
            Some((variable, set)) if breadth(&set) < alone.breadth => {
                Choice { variable, breadth: breadth(&set), set }
            }
            _ => alone,
        })
    }

    pub fn choose(
        &mut self,
        variables: &[Variable],
        goals: &[&Goal],
        bold: bool,
    ) -> Result<Choice> {
        let mut best: Option<((bool, bool, u64), Choice)> = None;
        for variable in variables {
            self.spend(1 + goals.len() / 4)?;
            let parts = goals.iter().map(|goal| (&goal.term, goal.wanted));
            let set = match self.narrow_all(variable, parts, bold) {
                Some(set) => set,
                None => self.universe(&variable.ty)?,
            };
            let breadth = breadth(&set);
            // An equation will give such a variable its one value later.
            let waits = variables.len() > 1
                && breadth > 1
                && goals.iter().any(|goal| self.defines(goal, variable.slot));
            let rank = (breadth > NARROW * NARROW, waits, breadth);
            if best.as_ref().is_none_or(|(least, _)| rank < *least) {
                best = Some((rank, Choice { variable: variable.clone(), set, breadth }));
            }
            if breadth <= 1 {
                break;
            }
        }
        best.map(|(_, choice)| choice).ok_or_else(|| Stuck::undecided("a variable has no binder"))
    }

    fn defines(&self, goal: &Goal, slot: usize) -> bool {
        let equation = goal.term.is(if goal.wanted { Op::Eq } else { Op::Neq });
        equation && goal.term.children().iter().any(|side| self.slot_of(side) == Some(slot))
    }
}
