//! A shape for each variable: within its bounds as far as the values seen keep to them.

use std::collections::BTreeSet;

use ebrust_kernel::Type;
use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::value::Value;

use super::{Bounds, MAX_WIDTH, Shape};
use crate::lower::Result;
use crate::lower::constants::small;
use crate::lower::symbolic::FEW;

/// With more possible members than this, a set gets bits only for those that have been seen.
const MAX_CANDIDATES: usize = 4096;
/// A set of integers from a longer range gets bits for a guessed part of it.
const LONG_RANGE: i128 = 256;

pub(super) struct Planner<'a> {
    env: &'a Env,
    /// How far an unbounded integer is expected to go. Small numbers tend to pass from one variable
    /// to another, and each that outgrew its field alone would restart the search.
    reach: i128,
    is_unary: bool,
}

/// The least of 3, 7, 15 and so on that is `count` or more. It leaves a code for "undefined".
fn rounded(count: i128) -> i128 {
    (count.max(3) as u128 + 1).next_power_of_two() as i128 - 1
}

fn greatest_small(value: &Value) -> i128 {
    match value {
        Value::Pair(pair) => greatest_small(&pair.0).max(greatest_small(&pair.1)),
        Value::Set(set) => {
            set.members().into_iter().flatten().map(greatest_small).max().unwrap_or(0)
        }
        _ => small(value).filter(|&number| number < FEW as i128 - 1).unwrap_or(0),
    }
}

fn halves<'a>(pairs: &[&'a Value], side: usize) -> Vec<&'a Value> {
    let halves = pairs.iter().filter_map(|pair| pair.as_pair()).map(|pair| [pair.0, pair.1][side]);
    BTreeSet::from_iter(halves).into_iter().collect()
}

fn members<'a>(sets: &[&'a Value]) -> Vec<&'a Value> {
    BTreeSet::from_iter(sets.iter().filter_map(|set| set.members()).flatten()).into_iter().collect()
}

/// The listed values, if those that were seen are among them.
fn listed<'a>(bounds: &'a Bounds, seen: &[&Value]) -> Option<&'a Vec<Value>> {
    let covers = |all: &&Vec<Value>| seen.iter().all(|value| all.binary_search(value).is_ok());
    bounds.listed.as_ref().filter(covers)
}

impl<'a> Planner<'a> {
    pub fn new(env: &'a Env, reach: i128, seen: &[BTreeSet<Value>], is_unary: bool) -> Planner<'a> {
        let seen = seen.iter().flatten().map(greatest_small);
        Planner { env, reach: seen.fold(reach.min(FEW as i128 - 2), i128::max), is_unary }
    }

    /// The error continues a sentence that begins with the variable's name.
    pub fn shape(&self, ty: &Type, bounds: &Bounds, seen: &[&Value]) -> Result<Shape> {
        let code = |values| Ok(Shape::Code { values, vacancy: false });
        let listed = listed(bounds, seen).filter(|values| !values.is_empty());
        match ty {
            Type::Int if let Some(values) = listed.filter(|all| all.len() <= FEW) => {
                code(values.clone())
            }
            Type::Int => match self.range(bounds, seen, false)? {
                (low, high) if high - low < FEW as i128 => {
                    code((low..=high).map(Value::int).collect())
                }
                (low, high) => Ok(Shape::Number { low, high }),
            },
            Type::Pair(left, right) if listed.is_none() => {
                let left = self.shape(left, &bounds.part(0), &halves(seen, 0))?;
                Ok(Shape::Pair(Box::new([
                    left,
                    self.shape(right, &bounds.part(1), &halves(seen, 1))?,
                ])))
            }
            Type::Set(member) if listed.is_none_or(|all| all.len() > 1) => {
                self.set_shape(member, bounds, seen)
            }
            _ => code(self.candidates(ty, bounds, seen)?),
        }
    }

    fn set_shape(&self, member: &Type, bounds: &Bounds, seen: &[&Value]) -> Result<Shape> {
        let (pairs, members) = (bounds.member(), members(seen));
        if let Some(all) = listed(&pairs, &members).filter(|_| self.is_unary) {
            return Ok(Shape::Members(all.clone()));
        }
        let domain = |set: &'_ Value| -> Vec<Value> {
            let pairs = set.members().into_iter().flatten().filter_map(Value::as_pair);
            pairs.map(|pair| pair.0.clone()).collect()
        };
        let domains: Vec<Vec<Value>> = seen.iter().map(|set| domain(set)).collect();
        let functional = domains.iter().all(|own| own.array_windows().all(|[a, b]| a != b));
        let Some((source, target)) = member.sides().filter(|_| bounds.functional && functional)
        else {
            return Ok(Shape::Members(self.candidates(member, &pairs, &members)?));
        };
        // Where the pairs are listed each argument has its own images, and else all have the same.
        let own_images = listed(&pairs, &members).is_some();
        let common = self.shape(target, &pairs.part(1), &halves(&members, 1))?;
        let (mut entries, mut width) = (Vec::new(), 0);
        for argument in self.candidates(source, &pairs.part(0), &halves(&members, 0))? {
            let shape = match pairs.image(&argument).listed.filter(|_| own_images) {
                Some(values) if values.is_empty() => continue,
                Some(values) => Shape::Code { values, vacancy: false },
                None => common.clone(),
            };
            width += shape.width();
            if width > MAX_WIDTH {
                return Err(format!("needs more than {MAX_WIDTH} bits"));
            }
            let mut expected = domains.iter().chain([&bounds.domain]);
            let total = expected.all(|own| own.binary_search(&argument).is_ok());
            entries.push((argument, if total { shape } else { shape.optional() }));
        }
        Ok(Shape::Function(entries))
    }

    /// Ascending values that include those seen.
    fn candidates(&self, ty: &Type, bounds: &Bounds, seen: &[&Value]) -> Result<Vec<Value>> {
        if let Some(values) = listed(bounds, seen).filter(|all| all.len() <= MAX_CANDIDATES) {
            return Ok(values.clone());
        }
        let all = match ty {
            Type::Int => {
                let (low, high) = self.range(bounds, seen, true)?;
                let is_short = high - low < MAX_CANDIDATES as i128;
                is_short.then(|| (low..=high).map(Value::int).collect())
            }
            Type::Given(name) => {
                let index = |x: &&Value| if let Value::Element(x) = x { x.index } else { 0 };
                let guess = rounded(seen.iter().map(index).max().unwrap_or(0) as i128 + 1) as usize;
                let size = self.env.get(name).and_then(Value::members).map(<[Value]>::len);
                let size = size.or_else(|| eval::type_size(ty, self.env)).unwrap_or(guess);
                let elements = (0..size).map(|index| Value::element(name.clone(), index));
                (size <= MAX_CANDIDATES).then(|| elements.collect())
            }
            Type::Pair(left, right) => {
                let lefts = self.candidates(left, &bounds.part(0), &halves(seen, 0))?;
                let rights = self.candidates(right, &bounds.part(1), &halves(seen, 1))?;
                let pairs = lefts
                    .iter()
                    .flat_map(|x| rights.iter().map(|y| Value::pair(x.clone(), y.clone())));
                (lefts.len() * rights.len() <= MAX_CANDIDATES).then(|| pairs.collect())
            }
            Type::Set(member) => {
                let members = self.candidates(member, &bounds.member(), &members(seen))?;
                (members.len() <= 8).then(|| subsets(&members))
            }
            Type::Bool | Type::Pred => Some([false, true].map(Value::Bool).to_vec()),
        };
        Ok(all.unwrap_or_else(|| seen.iter().map(|&value| value.clone()).collect()))
    }

    /// An interval around the integers seen. If they are `listed`, each costs a bit or a field.
    fn range(&self, bounds: &Bounds, seen: &[&Value], listed: bool) -> Result<(i128, i128)> {
        let numbers = seen.iter().map(|value| small(value).filter(|n| n.unsigned_abs() < 1 << 100));
        let numbers = numbers.collect::<Option<Vec<i128>>>().ok_or("needs more than 100 bits")?;
        let start = bounds.low.unwrap_or(0).max(0).min(bounds.high.unwrap_or(i128::MAX));
        let least = numbers.iter().copied().min().unwrap_or(start);
        let greatest = numbers.iter().copied().max().unwrap_or(start);
        let (low, high) =
            (bounds.low.filter(|&low| low <= least), bounds.high.filter(|&high| greatest <= high));
        if let Some((low, high)) =
            low.zip(high).filter(|(low, high)| !listed || high - low < LONG_RANGE)
        {
            return Ok((low, high));
        }
        // A wide number costs only a bit more for each doubling, so it grows in longer strides.
        let room = |count: i128| match rounded(count) {
            count if listed || count < FEW as i128 => count,
            count => rounded(count * 16),
        };
        let guess = if least < 0 { -room(-least) } else { 0 };
        let low = match low.unwrap_or(guess) {
            low if listed && least - low > LONG_RANGE => least - least.rem_euclid(FEW as i128),
            low => low,
        };
        let base = if greatest < 0 { low } else { low.max(0) };
        let guess = base + room(greatest.max(self.reach) - base + 1) - 1;
        Ok((low, high.map_or(guess, |high| if listed { high.min(guess) } else { high })))
    }
}

fn subsets(members: &[Value]) -> Vec<Value> {
    let subset = |mask: usize| {
        let chosen = members.iter().enumerate().filter(|(at, _)| mask >> at & 1 == 1);
        Value::set(chosen.map(|(_, member)| member.clone()))
    };
    BTreeSet::from_iter((0..1 << members.len()).map(subset)).into_iter().collect()
}
