//! Eliminating an integer variable that is only compared, as in `a‥b ∩ c‥d = ∅`.

use super::{Builtin, Id, Logic, Node, Sort};

impl Logic {
    /// Whether `variable` is an integer that occurs in `formula` only as a whole side of `≤`.
    pub(super) fn is_only_compared(&self, variable: Id, formula: Id) -> bool {
        match self.node(formula) {
            _ if self.sort(variable) != Sort::Int => false,
            _ if !self.mentions(formula, variable) => true,
            Node::Builtin(Builtin::And | Builtin::Or | Builtin::Not, parts) => {
                parts.iter().all(|&part| self.is_only_compared(variable, part))
            }
            Node::Builtin(Builtin::Le, sides) => {
                sides.iter().all(|&side| side == variable || !self.mentions(side, variable))
            }
            _ => false,
        }
    }

    /// `∀variable` of a clause in which it [is only compared](Self::is_only_compared), as a clause
    /// without it. `None` if a conjunction mentions it.
    pub(super) fn eliminate(&mut self, variable: Id, literals: &[Id]) -> Option<Id> {
        let (mut clause, mut lows, mut highs) = (Vec::new(), Vec::new(), Vec::new());
        for &literal in literals {
            if !self.mentions(literal, variable) {
                clause.push(literal);
                continue;
            }
            // The bounds are those that make the literal false.
            let atom = self.parts(Builtin::Not, literal)[0];
            let &[left, right] = &self.parts(Builtin::Le, atom)[..] else { return None };
            let one = self.int(1);
            match (atom == literal, left == variable) {
                (false, true) => highs.push(right),
                (false, false) => lows.push(left),
                (true, true) => lows.push(self.apply(Builtin::Add, &[right, one])),
                (true, false) => highs.push(self.apply(Builtin::Sub, &[left, one])),
            }
        }
        for &low in &lows {
            clause.extend(highs.iter().map(|&high| self.lt(high, low)));
        }
        Some(self.or(clause))
    }
}
