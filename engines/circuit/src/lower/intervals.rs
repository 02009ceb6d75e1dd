//! The bounds that comparisons put on the integer variables of a binder.

use ebrust_kernel::{Op, Term, Type};
use rustc_hash::FxHashMap;

use super::Lowering;
use super::names::Slot;

/// The least and the greatest value, where they are known.
type Interval = (Option<i128>, Option<i128>);
type Intervals = FxHashMap<Slot, Interval>;

fn sum(a: Interval, b: Interval) -> Interval {
    let add = |a: Option<i128>, b: Option<i128>| a?.checked_add(b?).filter(is_moderate);
    (add(a.0, b.0), add(a.1, b.1))
}

fn is_moderate(number: &i128) -> bool {
    number.unsigned_abs() < 1 << 120
}

fn negated((low, high): Interval) -> Interval {
    (high.map(|high| -high), low.map(|low| -low))
}

impl Lowering {
    pub(super) fn intervals(&mut self, open: &[(Slot, &Term)], conjuncts: &[Term]) -> Intervals {
        let integers = open.iter().filter(|variable| *variable.1.ty() == Type::Int);
        let mut known: Intervals = integers.map(|variable| (variable.0, (None, None))).collect();
        // Each round carries a bound across at least one more comparison of two variables.
        for _ in 0..known.len() {
            conjuncts.iter().for_each(|conjunct| self.learn(conjunct, &mut known));
        }
        known
    }

    fn learn(&mut self, conjunct: &Term, known: &mut Intervals) {
        let Some((op, [a, b])) = conjunct.as_app() else { return };
        match (op, b.as_app()) {
            _ if *a.ty() != Type::Int => {}
            (Op::Le | Op::Lt, _) => self.order(a, b, i128::from(op == Op::Lt), known),
            (Op::Ge | Op::Gt, _) => self.order(b, a, i128::from(op == Op::Gt), known),
            (Op::Eq, _) => {
                self.order(a, b, 0, known);
                self.order(b, a, 0, known);
            }
            (Op::In, Some((Op::Naturals, _))) => self.confine(a, (Some(0), None), known),
            (Op::In, Some((Op::Naturals1, _))) => self.confine(a, (Some(1), None), known),
            (Op::In, Some((Op::UpTo, [low, high]))) => {
                self.order(low, a, 0, known);
                self.order(a, high, 0, known);
            }
            (Op::In, None) if let Some(set) = self.constants.definition(b) => {
                self.learn(&Term::binary(Op::In, a, set), known);
            }
            _ => {}
        }
    }

    /// Learns from `a + gap ≤ b`.
    fn order(&mut self, a: &Term, b: &Term, gap: i128, known: &mut Intervals) {
        let (low, high) = (self.interval(a, known).0, self.interval(b, known).1);
        self.confine(a, (None, high.map(|high| high - gap)), known);
        self.confine(b, (low.map(|low| low + gap), None), known);
    }

    fn interval(&mut self, term: &Term, known: &Intervals) -> Interval {
        if self.names.is_ready(term) {
            let value = self.watch(|this| this.value(term)).ok();
            return value.and_then(|value| value.0.interval()).unzip();
        }
        match term.as_app() {
            Some((Op::Add, operands)) => self.interval_of_sum(operands.iter(), known),
            Some((Op::Sub, [a, b])) => {
                sum(self.interval(a, known), negated(self.interval(b, known)))
            }
            Some((Op::Neg, [a])) => negated(self.interval(a, known)),
            _ => {
                self.names.slot(term).and_then(|slot| known.get(&slot).copied()).unwrap_or_default()
            }
        }
    }

    fn interval_of_sum<'t>(
        &mut self,
        terms: impl Iterator<Item = &'t Term>,
        known: &Intervals,
    ) -> Interval {
        terms.fold((Some(0), Some(0)), |total, term| sum(total, self.interval(term, known)))
    }

    /// Learns that a term lies within an interval.
    fn confine(&mut self, term: &Term, to: Interval, known: &mut Intervals) {
        if self.names.is_ready(term) || self.spend(1).is_err() {
            return;
        }
        match term.as_app() {
            Some((Op::Add, operands)) => {
                for (at, operand) in operands.iter().enumerate() {
                    let others = operands[..at].iter().chain(&operands[at + 1..]);
                    let others = self.interval_of_sum(others, known);
                    self.confine(operand, sum(to, negated(others)), known);
                }
            }
            Some((Op::Sub, [a, b])) => {
                let (left, right) = (self.interval(a, known), self.interval(b, known));
                self.confine(a, sum(to, right), known);
                self.confine(b, sum(left, negated(to)), known);
            }
            Some((Op::Neg, [a])) => self.confine(a, negated(to), known),
            Some((Op::Mul, [a, b])) => {
                for (factor, other) in [(a, b), (b, a)] {
                    // A positive factor takes a number away from zero.
                    if self.interval(factor, known).0.is_some_and(|low| low > 0) {
                        let around_zero =
                            (to.0.map(|low| low.min(0)), to.1.map(|high| high.max(0)));
                        self.confine(other, around_zero, known);
                    }
                }
            }
            _ => {
                if let Some(own) = self.names.slot(term).and_then(|slot| known.get_mut(&slot)) {
                    *own = (own.0.max(to.0), own.1.into_iter().chain(to.1).min());
                }
            }
        }
    }
}
