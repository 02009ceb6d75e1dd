//! What the invariants and the instance's bound say of each variable's values.

use ebrust_kernel::value::Value;
use ebrust_kernel::{Binder, Decl, Op, Term, Type};
use ebrust_machine::Instance;
use rustc_hash::FxHashMap;

use super::Bounds;
use crate::lower::constants::{Constants, is_listed, small};

/// How long a chain such as `r ⊆ s`, `s ⊆ t`, `t ⊆ C` is followed, whatever its order.
const ROUNDS: usize = 3;

/// The bounds of each variable, and the greatest integer that the instance's bound makes room for.
pub(super) fn bounds(instance: &Instance) -> (Vec<Bounds>, i128) {
    let variables = &instance.system.variables;
    let mut reader = Reader {
        variables,
        bounds: vec![Bounds::default(); variables.len()],
        constants: Constants::new(instance),
        folded: FxHashMap::default(),
        reach: 0,
    };
    for _ in 0..ROUNDS {
        let invariants = instance.system.invariants.iter();
        invariants.flat_map(|own| own.predicate.conjuncts()).for_each(|own| reader.read(&own));
    }
    instance.bound.iter().for_each(|bound| reader.read_bound(bound));
    (reader.bounds, reader.reach)
}

struct Reader<'a> {
    variables: &'a [Decl],
    bounds: Vec<Bounds>,
    constants: Constants,
    folded: FxHashMap<Term, Option<Value>>,
    reach: i128,
}

impl Reader<'_> {
    fn read(&mut self, predicate: &Term) {
        use Op::*;
        let (term, bounds) = match predicate.as_app() {
            Some((In, [x, set])) => (x, self.members(set)),
            Some((SubsetEq | Subset, [part, whole])) => {
                let mut bounds = Bounds::set(self.members(whole));
                bounds.functional =
                    self.variable(whole).is_some_and(|at| self.bounds[at].functional);
                (part, bounds)
            }
            Some((Eq, [a, b])) => {
                let left = self.side(a);
                self.narrow_side(b, &left);
                let right = self.side(b);
                return self.narrow_side(a, &right);
            }
            Some((Partition, [whole, parts @ ..])) => {
                let each = Bounds::set(self.members(whole));
                parts.iter().for_each(|part| self.narrow(part, &each));
                (whole, Bounds::set(self.union(parts)))
            }
            Some((op @ (Le | Lt), [a, b])) | Some((op @ (Ge | Gt), [b, a])) => {
                let gap = i128::from(matches!(op, Lt | Gt));
                let low = self.value(a).low.map(|low| low + gap);
                self.narrow(b, &Bounds::between(low, None));
                (a, Bounds::between(None, self.value(b).high.map(|high| high - gap)))
            }
            _ => return,
        };
        self.narrow(term, &bounds);
    }

    /// The values of one side of an equation. Arithmetic is followed, so that glued variables get
    /// their fields at once, and do not outgrow them one after another.
    fn side(&mut self, term: &Term) -> Bounds {
        let operator: fn(i128, i128) -> Option<i128> = match term.as_app() {
            _ if self.constant(term).is_some() => return self.value(term),
            Some((Op::Add, _)) => i128::checked_add,
            Some((Op::Sub, _)) => i128::checked_sub,
            Some((Op::Mul, _)) => i128::checked_mul,
            _ => return self.value(term),
        };
        let operands = term.as_app().into_iter().flat_map(|(_, operands)| operands);
        operands
            .map(|own| self.side(own))
            .reduce(|a, b| a.combined(&b, operator))
            .unwrap_or_default()
    }

    /// As [`Reader::narrow`], and through a constant that is added or taken away.
    fn narrow_side(&mut self, term: &Term, bounds: &Bounds) {
        match term.as_app() {
            Some((Op::Add, [x, k] | [k, x])) if self.constant(k).is_some() => {
                let rest = bounds.combined(&self.value(k), i128::checked_sub);
                self.narrow_side(x, &rest);
            }
            Some((Op::Sub, [x, k])) if self.constant(k).is_some() => {
                let rest = bounds.combined(&self.value(k), i128::checked_add);
                self.narrow_side(x, &rest);
            }
            _ => self.narrow(term, bounds),
        }
    }

    /// States just outside the bound are stored too, so an integer gets room for one more.
    fn read_bound(&mut self, bound: &Term) {
        use Op::*;
        let (term, high) = match bound.as_app() {
            None if bound.binder() == Some(Binder::Forall) => {
                return self.read_bound(&bound.open().1[0]);
            }
            Some((And, parts)) => return parts.iter().for_each(|part| self.read_bound(part)),
            Some((Implies, [_, claim])) => return self.read_bound(claim),
            Some((Le, [a, b]) | (Ge, [b, a])) => (a, self.value(b).high.map(|high| high + 1)),
            Some((Lt, [a, b]) | (Gt, [b, a])) => (a, self.value(b).high),
            Some((In, [x, set])) => (x, self.members(set).high.map(|high| high + 1)),
            _ => return,
        };
        self.reach = self.reach.max(high.unwrap_or(0));
        let bounds = Bounds::between(None, high);
        match term.as_app() {
            Some((Apply, [f, _])) => self.narrow(f, &Bounds::set(Bounds::on_side(1, bounds))),
            _ => self.narrow(term, &bounds),
        }
    }

    fn variable(&self, term: &Term) -> Option<usize> {
        let name = term.as_free()?;
        self.variables.iter().position(|variable| variable.name == *name)
    }

    /// Learns that the value of a term meets some bounds.
    fn narrow(&mut self, term: &Term, bounds: &Bounds) {
        match term.as_app() {
            Some((op @ (Op::Dom | Op::Ran), [relation])) => {
                let mut outer =
                    Bounds::set(Bounds::on_side(usize::from(op == Op::Ran), bounds.member()));
                if let (Op::Dom, Some([only])) = (op, bounds.listed.as_deref()) {
                    outer.domain = only.members().unwrap_or_default().to_vec();
                }
                self.narrow(relation, &outer);
            }
            Some((Op::Union, parts)) => {
                parts.iter().for_each(|part| self.narrow(part, &Bounds::set(bounds.member())));
            }
            _ if let Some(at) = self.variable(term) => {
                self.bounds[at] = self.bounds[at].meet(bounds)
            }
            _ => {}
        }
    }

    /// The value of a term that mentions no variable, if it is listed.
    fn constant(&mut self, term: &Term) -> Option<Value> {
        if let Some(known) = self.folded.get(term) {
            return known.clone();
        }
        let varies = term.any(&mut |inner| self.variable(inner).is_some());
        let value = if varies { None } else { self.constants.value(term, Vec::new()).ok() };
        self.folded.entry(term.clone()).or_insert(value.filter(is_listed)).clone()
    }

    fn value(&mut self, term: &Term) -> Bounds {
        if let Some(at) = self.variable(term) {
            return self.bounds[at].clone();
        }
        match term.ty() {
            _ if let Some(value) = self.constant(term) => Bounds::among([value]),
            Type::Set(_) => Bounds::set(self.members(term)),
            _ => Bounds::default(),
        }
    }

    fn union(&mut self, sets: &[Term]) -> Bounds {
        sets.iter().map(|set| self.members(set)).reduce(|a, b| a.join(&b)).unwrap_or_default()
    }

    fn members(&mut self, set: &Term) -> Bounds {
        use Op::*;
        if !self.constants.is_vast(set)
            && let Some(value) = self.constant(set)
        {
            return Bounds::among(value.members().unwrap_or_default().iter().cloned());
        }
        match set.as_app() {
            Some((Naturals, _)) => Bounds::between(Some(0), None),
            Some((Naturals1, _)) => Bounds::between(Some(1), None),
            Some((UpTo, [low, high])) => {
                Bounds::between(self.value(low).low, self.value(high).high)
            }
            Some((Pow | Pow1, [set])) => Bounds::set(self.members(set)),
            Some((Product, [a, b])) => Bounds::pair(self.members(a), self.members(b)),
            Some((Union | Override, sets)) => self.union(sets),
            Some((Inter, sets)) => {
                sets.iter().fold(Bounds::default(), |all, set| all.meet(&self.members(set)))
            }
            Some((Enum, members)) => {
                members.iter().map(|x| self.value(x)).reduce(|a, b| a.join(&b)).unwrap_or_default()
            }
            Some((Diff | RanSub, [whole, _]) | (DomSub, [_, whole])) => self.members(whole),
            Some((DomRes, [s, r])) => self.members(r).meet(&Bounds::on_side(0, self.members(s))),
            Some((RanRes, [r, s])) => self.members(r).meet(&Bounds::on_side(1, self.members(s))),
            Some((Dom, [r])) => self.members(r).part(0),
            Some((Ran | Image, [r, ..])) => self.members(r).part(1),
            Some((op, [a, b])) if let Some(arrow) = op.arrow() => {
                let mut bounds = Bounds::set(Bounds::pair(self.members(a), self.members(b)));
                bounds.functional = arrow.functional;
                let domain = if arrow.total { self.constant(a) } else { None };
                bounds.domain =
                    domain.iter().filter_map(Value::members).flatten().cloned().collect();
                bounds
            }
            _ if let Some(at) = self.variable(set) => self.bounds[at].member(),
            _ if let Some(definition) = self.constants.definition(set).cloned() => {
                self.members(&definition)
            }
            _ if *set.ty() == Type::set(Type::Int) => {
                let [low, high] =
                    [Min, Max].map(|end| small(&self.constant(&Term::unary(end, set))?));
                Bounds::between(low, high)
            }
            _ => Bounds::default(),
        }
    }
}
