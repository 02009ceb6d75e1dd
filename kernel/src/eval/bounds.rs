//! Interval reasoning over several integer variables at once.
//!
//! Like bold [narrowing](super::narrow), it keeps every solution of a well-defined predicate, and
//! may skip values for which the predicate is ill defined.

use std::collections::BTreeMap;

use super::Evaluator;
use super::expression::as_set;
use super::linear::Linear;
use super::narrow::negated;
use super::search::{Goal, Variable};
use crate::value::{Ends, Filter, Region, Runs, Set, Side};
use crate::{IBig, Op, Term, Type};

/// Bounds on the variables in some slots.
type Bounds = BTreeMap<usize, Ends>;

/// How many inequalities a bound is passed along. A cycle such as `x<y ∧ y<x` would never end.
const PASSES: usize = 4;

impl Evaluator<'_> {
    /// The integer variable with the shortest range that `goals` leave it, if one is finite.
    /// The range is empty if the goals cannot all be met.
    pub fn bounded(&mut self, open: &[Variable], goals: &[&Goal]) -> Option<(Variable, Set)> {
        let mut bounds = Bounds::new();
        for variable in open.iter().filter(|variable| variable.ty == Type::Int) {
            let set = self.narrow_all(variable, goals.iter().map(|g| (&g.term, g.wanted)), true);
            bounds.insert(variable.slot, set.and_then(|set| self.hull(&set)).unwrap_or_default());
        }
        let forms: Vec<Linear> = goals.iter().flat_map(|goal| self.inequalities(goal)).collect();
        for form in forms.iter().cycle().take(PASSES * forms.len()) {
            self.spend(4 * form.coefficients.len().pow(2)).ok()?;
            tighten(&mut bounds, form);
        }
        if goals.iter().any(|goal| self.is_impossible(goal, &bounds) == Some(true)) {
            return Some((open.first()?.clone(), Set::empty()));
        }
        let ranges = open.iter().filter_map(|variable| {
            let (low, high) = bounds.get(&variable.slot)?.clone();
            let range = Runs::between(low, high);
            Some((range.size()?, variable, range))
        });
        let (_, variable, range) = ranges.min_by(|a, b| a.0.cmp(&b.0))?;
        Some((variable.clone(), range.into()))
    }

    fn hull(&mut self, set: &Set) -> Option<Ends> {
        let Region::Runs(runs) = &*self.region(set).ok()? else { return None };
        let intervals = runs.intervals();
        Some((intervals.first()?.0.clone(), intervals.last()?.1.clone()))
    }

    /// Linear expressions that are not negative wherever the goal is met.
    fn inequalities(&mut self, goal: &Goal) -> Vec<Linear> {
        let mut forms = Vec::new();
        for (high, low, gap) in comparisons(goal) {
            forms.extend(
                self.difference(high, low)
                    .map(|form| Linear { constant: form.constant - gap, ..form }),
            );
        }
        forms
    }

    fn is_impossible(&mut self, goal: &Goal, bounds: &Bounds) -> Option<bool> {
        for (high, low, gap) in comparisons(goal) {
            if let (Some(high), Some(low)) = (self.range(high, bounds).1, self.range(low, bounds).0)
                && high - low < gap.into()
            {
                return Some(true);
            }
        }
        let (op, [member, set]) = atom(goal)? else { return None };
        let ty = match op {
            Op::In | Op::NotIn => member.ty(),
            Op::NotSubsetEq => member.ty().member()?,
            _ => return None,
        };
        let set = as_set(&self.known(set)?).ok()?.clone();
        if *member.ty() != Type::Int {
            return Some(op != Op::In && self.universe(ty).ok()? == set);
        }
        let (low, high) = self.range(member, bounds);
        let filter = Filter { side: Side::Whole, set, inside: op == Op::In };
        Some(self.filter(&Runs::between(low, high).into(), &filter).ok()?.is_plainly_empty())
    }

    /// Bounds on an integer expression, wherever it is well defined.
    fn range(&mut self, term: &Term, bounds: &Bounds) -> Ends {
        self.known_range(term, bounds).unwrap_or_default()
    }

    fn known_range(&mut self, term: &Term, bounds: &Bounds) -> Option<Ends> {
        self.spend(4).ok()?;
        if self.is_ready(term) {
            let value = self.int(term).ok()?;
            return Some((Some(value.clone()), Some(value)));
        }
        if let Some(slot) = self.slot_of(term) {
            return bounds.get(&slot).cloned();
        }
        let zero = Some(IBig::ZERO);
        match term.as_app()? {
            (Op::Add, operands) => operands.iter().map(|x| self.range(x, bounds)).reduce(sum),
            (Op::Mul, operands) => operands.iter().map(|x| self.range(x, bounds)).reduce(product),
            (Op::Sub, [a, b]) => Some(sum(self.range(a, bounds), opposite(self.range(b, bounds)))),
            (Op::Neg, [a]) => Some(opposite(self.range(a, bounds))),
            (Op::Mod, [_, b]) => Some((zero, self.range(b, bounds).1.map(|high| high - 1))),
            (Op::Card | Op::Power, _) => Some((zero, None)),
            (Op::Div, [a, b]) => {
                let ((low, high), divisor) = (self.range(a, bounds), self.range(b, bounds));
                (low >= zero && divisor.0 >= zero).then_some((zero, high))
            }
            (Op::Apply, [function, _]) => {
                let function = self.known(function)?;
                let function = as_set(&function).ok().filter(|set| set.is_normal())?;
                let values = self.project(function, Side::Right).ok()?;
                self.hull(&values)
            }
            _ => None,
        }
    }
}

/// The operator that must hold for the goal to be met, and its operands.
fn atom(goal: &Goal) -> Option<(Op, &[Term])> {
    let (op, operands) = goal.term.as_app()?;
    Some((if goal.wanted { op } else { negated(op)? }, operands))
}

/// What the goal implies, each as `high − low ≥ gap`.
fn comparisons(goal: &Goal) -> Vec<(&Term, &Term, u8)> {
    match atom(goal) {
        Some((Op::Le, [low, high]) | (Op::Ge, [high, low])) => vec![(high, low, 0)],
        Some((Op::Lt, [low, high]) | (Op::Gt, [high, low])) => vec![(high, low, 1)],
        Some((Op::Eq, [a, b])) if *a.ty() == Type::Int => vec![(a, b, 0), (b, a, 0)],
        Some((Op::In, [x, set])) if let Some((Op::UpTo, [low, high])) = set.as_app() => {
            vec![(x, low, 0), (high, x, 0)]
        }
        _ => Vec::new(),
    }
}

/// Bounds each variable of `form ≥ 0` by the most that the others can add.
fn tighten(bounds: &mut Bounds, form: &Linear) {
    for (&slot, factor) in &form.coefficients {
        let most = |(other, factor): (&usize, &IBig)| {
            let (low, high) = bounds.get(other)?;
            Some(factor * if *factor > IBig::ZERO { high } else { low }.as_ref()?)
        };
        let rest = form.coefficients.iter().filter(|(other, _)| **other != slot);
        let Some(rest) = rest.map(most).sum::<Option<IBig>>() else { continue };
        let alone = Linear {
            coefficients: [(slot, factor.clone())].into(),
            constant: rest + &form.constant,
        };
        let allowed =
            alone.solve(slot, Some(IBig::ZERO), None).and_then(|runs| runs.intervals().pop());
        if let (Some((low, high)), Some(own)) = (allowed, bounds.get_mut(&slot)) {
            *own = (low.max(own.0.take()), high.into_iter().chain(own.1.take()).min());
        }
    }
}

fn sum(a: Ends, b: Ends) -> Ends {
    (a.0.zip(b.0).map(|(a, b)| a + b), a.1.zip(b.1).map(|(a, b)| a + b))
}

fn opposite((low, high): Ends) -> Ends {
    (high.map(|n| -n), low.map(|n| -n))
}

/// Bounds on a product of numbers that are not negative; none on other products.
fn product(a: Ends, b: Ends) -> Ends {
    if a.0 < Some(IBig::ZERO) || b.0 < Some(IBig::ZERO) {
        return (None, None);
    }
    (a.0.zip(b.0).map(|(a, b)| a * b), a.1.zip(b.1).map(|(a, b)| a * b))
}
