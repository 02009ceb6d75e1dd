//! The values of datatypes.
//!
//! Each is an element of the datatype's carrier set. A table numbers the values as they are first
//! built, and an element that is met before it has a value gets the next one that has no number.
//! So the numbering is always part of a bijection.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::interpretation::locked;
use super::{Env, Evaluator, Result, Stuck};
use crate::theory::{Symbol, shown};
use crate::value::{Element, Runs, Set, Value};
use crate::{Decl, IBig, Name, Type};

/// The place of a constructor, and the tuple of its fields if it has any.
type Built = (usize, Option<Value>);

pub(super) struct Table {
    constructors: Vec<Decl>,
    values: Vec<Built>,
    numbers: FxHashMap<Built, usize>,
    /// All that is built from the first so many values of each field has a number.
    breadth: usize,
}

impl Table {
    pub fn new(constructors: Vec<Decl>) -> Table {
        Table { constructors, values: Vec::new(), numbers: FxHashMap::default(), breadth: 0 }
    }

    fn number(&mut self, built: Built) -> usize {
        *self.numbers.entry(built).or_insert_with_key(|built| {
            self.values.push(built.clone());
            self.values.len() - 1
        })
    }
}

/// The types of a constructor's fields.
fn fields(constructor: &Decl) -> Vec<Type> {
    let arity = Symbol::of(&constructor.name).map_or(0, |symbol| symbol.arity);
    let tuple = constructor.ty.source_and_target().filter(|_| arity > 0);
    tuple.map_or(Vec::new(), |(tuple, _)| {
        untupled(tuple, arity, Type::sides).into_iter().cloned().collect()
    })
}

fn untupled<T>(mut tuple: &T, arity: usize, sides: fn(&T) -> Option<(&T, &T)>) -> Vec<&T> {
    let mut parts = Vec::new();
    while let Some((others, last)) = sides(tuple).filter(|_| parts.len() + 1 < arity) {
        parts.insert(0, last);
        tuple = others;
    }
    parts.insert(0, tuple);
    parts
}

impl Env {
    fn table(&self, datatype: &Name) -> Option<Arc<Mutex<Table>>> {
        Some(self.interpretation()?.table(datatype, |name| self.carrier(name).cloned()))
    }

    /// The name of the constructor of an element, and its fields, if it is of a datatype.
    pub(crate) fn constructed(&self, element: &Element) -> Option<(String, Vec<Value>)> {
        self.interpretation().filter(|_| Symbol::is_computed(&element.carrier))?;
        let (constructor, tuple) = Evaluator::new(self).ok()?.taken_apart(element).ok()?;
        let parts =
            tuple.iter().flat_map(|own| untupled(own, fields(&constructor).len(), Value::as_pair));
        Some((shown(&constructor.name).into(), parts.cloned().collect()))
    }
}

impl Evaluator<'_> {
    fn table(&mut self, datatype: &Name) -> Result<Arc<Mutex<Table>>> {
        if let Some(table) = self.computed.tables.get(datatype) {
            return Ok(table.clone());
        }
        let table = self.env.table(datatype).filter(|own| !locked(own).constructors.is_empty());
        let table = table
            .ok_or_else(|| Stuck::undecided(format!("`{}` is not defined", shown(datatype))))?;
        Ok(self.computed.tables.entry(datatype.clone()).or_insert(table).clone())
    }

    /// All the values of a datatype.
    pub fn datatype(&mut self, name: &Name) -> Result<Set> {
        let (table, own) = (self.table(name)?, Type::Given(name.clone()));
        let constructors = locked(&table).constructors.clone();
        let mut size = Some(IBig::ZERO);
        for constructor in &constructors {
            let mut count = Some(IBig::ONE);
            for field in fields(constructor) {
                let all = if field == own { None } else { Some(self.universe(&field)?) };
                let factor = all.map(|all| self.size(&all)).transpose()?.flatten();
                count = count.zip(factor).map(|(a, b)| a * b);
            }
            size = size.zip(count).map(|(a, b)| a + b);
        }
        Ok(Runs::between(Some(IBig::ZERO), size.map(|size| size - 1))
            .within(Some(name.clone()))
            .into())
    }

    pub fn construct(
        &mut self,
        constructor: &Name,
        datatype: &Name,
        tuple: Option<Value>,
    ) -> Result<Value> {
        let tuple = tuple.map(|own| self.settled(own)).transpose()?;
        if tuple.as_ref().is_some_and(|own| !own.is_canonical()) {
            return Err(Stuck::undecided("a field of a constructor cannot be listed"));
        }
        // A field gets its value first, so that no value comes to contain itself.
        let mut rest: Vec<&Value> = tuple.iter().collect();
        while let Some(part) = rest.pop() {
            match part {
                Value::Pair(pair) => rest.extend([&pair.0, &pair.1]),
                Value::Element(field) if field.carrier == *datatype => {
                    _ = self.taken_apart(field)?
                }
                _ => {}
            }
        }
        let table = self.table(datatype)?;
        let mut table = locked(&table);
        let place = table.constructors.iter().position(|own| own.name == *constructor);
        Ok(Value::element(
            datatype.clone(),
            table.number((place.ok_or_else(Stuck::mistyped)?, tuple)),
        ))
    }

    /// The constructor of an element, and the tuple of its fields.
    pub fn taken_apart(&mut self, element: &Element) -> Result<(Decl, Option<Value>)> {
        let table = self.table(&element.carrier)?;
        loop {
            let known = locked(&table);
            if let Some((place, tuple)) = known.values.get(element.index) {
                return Ok((known.constructors[*place].clone(), tuple.clone()));
            }
            let (constructors, count) = (known.constructors.clone(), known.values.len());
            let breadth = known.breadth + 1 + known.breadth / 4;
            drop(known);
            self.spend(breadth)?;
            for (place, constructor) in constructors.iter().enumerate() {
                for tuple in self.tuples(constructor, &element.carrier, count, breadth)? {
                    locked(&table).number((place, tuple));
                }
            }
            locked(&table).breadth = breadth;
        }
    }

    /// With up to `breadth` values for each field. `count` values of the datatype have numbers.
    fn tuples(
        &mut self,
        constructor: &Decl,
        datatype: &Name,
        count: usize,
        breadth: usize,
    ) -> Result<Vec<Option<Value>>> {
        let mut tuples = vec![None];
        for field in fields(constructor) {
            let values: Vec<Value> = if field == Type::Given(datatype.clone()) {
                (0..count.min(breadth))
                    .map(|index| Value::element(datatype.clone(), index))
                    .collect()
            } else {
                let all = self.universe(&field)?;
                let some = self.candidates(&all, breadth)?.values.take(breadth);
                some.map(|own| self.settled(own)).collect::<Result<_>>()?
            };
            self.spend(tuples.len().saturating_mul(4 * values.len()))?;
            let longer = |start: &Option<Value>, next: &Value| {
                Some(start.clone().map_or(next.clone(), |start| Value::pair(start, next.clone())))
            };
            let values = values.iter().filter(|own| own.is_canonical());
            tuples = tuples
                .iter()
                .flat_map(|start| values.clone().map(|next| longer(start, next)))
                .collect();
        }
        Ok(tuples)
    }
}
