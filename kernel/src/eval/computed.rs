//! The values of a theory's operators, from the equations that it has for them.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::datatypes::Table;
use super::interpretation::Equation;
use super::{Evaluator, Result, Stuck};
use crate::theory::{Role, Symbol};
use crate::value::{Side, Value};
use crate::{Kind, Name, Op, Term, Type};

/// How deeply calls may nest. Each takes several frames of the stack.
const DEEPEST: usize = 300;

/// What one evaluation has worked out.
#[derive(Default)]
pub(super) struct Computed {
    pub tables: FxHashMap<Name, Arc<Mutex<Table>>>,
    /// A call that has not returned has no value yet.
    calls: FxHashMap<(Name, Value), Option<Value>>,
    depth: usize,
}

impl Evaluator<'_> {
    /// Whether `term` is a datatype or an operator that is computed here.
    pub fn computes(&self, term: &Term) -> bool {
        self.env.interpretation().is_some()
            && term.as_free().is_some_and(|name| Symbol::is_computed(name))
    }

    /// The value of a datatype, or of a constructor that has no field.
    pub fn computed_constant(&mut self, term: &Term) -> Result<Value> {
        match (term.as_free(), term.ty()) {
            (Some(name), _) if term.is_type() => self.datatype(name).map(Value::Set),
            (Some(name), Type::Given(datatype)) => self.construct(name, datatype, None),
            _ => Err(Stuck::undecided(format!("`{term}` has no value but for given arguments"))),
        }
    }

    /// `operator(argument)`, which is the expression `call`.
    pub fn computed_call(
        &mut self,
        call: &Term,
        operator: &Term,
        argument: Value,
    ) -> Result<Value> {
        let name = operator.as_free().ok_or_else(Stuck::mistyped)?;
        if let (true, Type::Given(datatype)) = (is_constructor(operator), call.ty()) {
            return self.construct(name, datatype, Some(argument));
        }
        let key = (name.clone(), self.settled(argument)?);
        match self.computed.calls.get(&key) {
            Some(Some(value)) => return Ok(value.clone()),
            Some(None) => {
                return Err(Stuck::undecided(format!(
                    "the axioms of `{operator}` go round in a circle"
                )));
            }
            None if self.computed.depth == DEEPEST => {
                return Err(Stuck::undecided(format!(
                    "`{operator}` recurs more than {DEEPEST} times"
                )));
            }
            None => self.computed.calls.insert(key.clone(), None),
        };
        self.computed.depth += 1;
        let value = self.by_equations(call, operator, &key.1);
        self.computed.depth -= 1;
        match &value {
            Ok(value) => self.computed.calls.insert(key, Some(value.clone())),
            Err(_) => self.computed.calls.remove(&key),
        };
        value
    }

    /// For `∃x, y·E = c(x, y)` with a constructor `c`, whose fields may have endless values.
    pub fn is_built(&mut self, term: &Term) -> Result<Option<bool>> {
        let Some((Op::Eq, [known, built])) = term.children()[0].as_app() else { return Ok(None) };
        let (constructor, fields) = match built.as_app() {
            Some((Op::Apply, [own, fields])) if is_constructor(own) && self.computes(own) => {
                (own, fields.leaves())
            }
            _ => return Ok(None),
        };
        let is_field =
            |index| fields.iter().any(|own| matches!(own.kind(), Kind::Bound(at) if *at == index));
        if fields.len() != term.binds() || !(0..term.binds()).all(is_field) {
            return Ok(None);
        }
        self.under(std::iter::repeat_n(None, term.binds()), |this| {
            match this.is_ready(known).then(|| this.value(known)).transpose()? {
                Some(Value::Element(own)) => {
                    Ok(Some(constructor.as_free() == Some(&this.taken_apart(&own)?.0.name)))
                }
                _ => Ok(None),
            }
        })
    }

    fn by_equations(&mut self, call: &Term, operator: &Term, argument: &Value) -> Result<Value> {
        let equations =
            self.env.interpretation().map(|own| own.equations(operator)).unwrap_or_default();
        let mut doubt = None;
        for equation in equations.iter() {
            self.spend(4)?;
            let unset = std::iter::repeat_n(None, equation.variables);
            match self.under(unset, |this| this.by_equation(equation, argument)) {
                Ok(Some(value)) => return Ok(value),
                Ok(None) => {}
                Err(stuck) => doubt = doubt.or(Some(stuck)),
            }
        }
        Err(doubt.unwrap_or_else(|| {
            match equations.iter().any(|own| own.role == Role::Definition) {
                true => self.ill_defined(call, "the operator is not defined for this argument"),
                false => Stuck::undecided(format!(
                    "no axiom gives `{operator}` a value at {}",
                    self.env.show(argument)
                )),
            }
        }))
    }

    fn by_equation(&mut self, equation: &Equation, argument: &Value) -> Result<Option<Value>> {
        if !self.matches(&equation.pattern, argument)? {
            return Ok(None);
        }
        self.holds(&equation.condition)?.then(|| self.value(&equation.value)).transpose()
    }

    /// Gives the variables of `pattern` values for which it is `value`, if it finds any.
    fn matches(&mut self, pattern: &Term, value: &Value) -> Result<bool> {
        if self.is_ready(pattern) {
            let own = self.value(pattern)?;
            return self.equal(&own, value);
        } else if let Some(slot) = self.slot_of(pattern) {
            self.stack[slot] = Some(value.clone());
            return Ok(true);
        }
        match (pattern.as_app(), value) {
            (Some((Op::Maplet, [left, right])), _) => Ok(self
                .matches(left, Side::Left.of(value))?
                && self.matches(right, Side::Right.of(value))?),
            (Some((Op::Apply, [constructor, fields])), Value::Element(element))
                if is_constructor(constructor) =>
            {
                match self.taken_apart(element)? {
                    (own, Some(tuple)) if constructor.as_free() == Some(&own.name) => {
                        self.matches(fields, &tuple)
                    }
                    _ => Ok(false),
                }
            }
            (Some((Op::Add, [known, rest] | [rest, known])), Value::Int(sum))
                if self.is_ready(known) =>
            {
                let difference = sum - self.int(known)?;
                self.matches(rest, &Value::Int(difference))
            }
            (Some((Op::Enum, [member])), _) if let Some([only]) = value.members() => {
                self.matches(member, only)
            }
            // By halves where either side may be any set, which keeps the recursion shallow.
            (Some((Op::Union, [left, right])), _) if let Some(all @ [_, ..]) = value.members() => {
                let cut = match (left.is(Op::Enum), right.is(Op::Enum)) {
                    (true, _) => 1,
                    (_, true) => all.len() - 1,
                    _ => all.len() / 2,
                };
                self.spend(all.len())?;
                let [first, second] =
                    [&all[..cut], &all[cut..]].map(|own| Value::set(own.to_vec()));
                Ok(self.matches(left, &first)? && self.matches(right, &second)?)
            }
            _ => Ok(false),
        }
    }
}

fn is_constructor(term: &Term) -> bool {
    term.as_free().and_then(|name| Symbol::of(name)).is_some_and(|symbol| symbol.constructor)
}
