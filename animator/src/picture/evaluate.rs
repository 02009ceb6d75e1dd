//! The value of a formula of classical B in a state.

use std::collections::BTreeMap;

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Name, Op, Term};

use super::syntax::Formula;
use super::values::{self, int, members};

/// The operations that one picture may take.
const STEPS: u64 = 50_000_000;

type Visit<'a, 's> = &'a mut dyn FnMut(&mut Scope<'s>) -> Result<(), String>;

pub(super) struct Scope<'a> {
    pub env: Env,
    /// The types of the model's names.
    decls: &'a [Decl],
    /// One that has no value matters only where it is used.
    definitions: BTreeMap<Name, Result<Value, String>>,
    /// Bound names, innermost last, with their values once they have any.
    locals: Vec<(Name, Option<Value>)>,
    steps: u64,
}

impl<'a> Scope<'a> {
    pub fn new(env: Env, decls: &'a [Decl], definitions: &[(Name, Formula)]) -> Scope<'a> {
        let mut scope =
            Scope { env, decls, definitions: BTreeMap::new(), locals: Vec::new(), steps: 0 };
        for (name, formula) in definitions {
            let value = scope.value(formula).map_err(|why| format!("in `{name}`, {why}"));
            scope.definitions.insert(name.clone(), value);
        }
        scope
    }

    pub fn holds(&mut self, formula: &Formula) -> Result<bool, String> {
        self.value(formula)?.as_bool().ok_or_else(|| "expected a predicate".into())
    }

    pub fn value(&mut self, formula: &Formula) -> Result<Value, String> {
        self.spend(1)?;
        let (sign, operands) = match formula {
            Formula::Value(value) => return Ok(value.clone()),
            Formula::Name(name) => return self.named(name),
            Formula::Bind(sign, names, bodies) => return self.bind(sign, names, bodies),
            Formula::Apply(sign, operands) => (*sign, &operands[..]),
        };
        let value = match (sign, operands) {
            ("{", all) => {
                Value::set(all.iter().map(|own| self.value(own)).collect::<Result<Vec<_>, _>>()?)
            }
            ("IF", [test, then, otherwise]) => {
                let chosen = if self.holds(test)? { then } else { otherwise };
                return self.value(chosen);
            }
            ("&", [x, y]) => Value::Bool(self.holds(x)? && self.holds(y)?),
            ("or", [x, y]) => Value::Bool(self.holds(x)? || self.holds(y)?),
            ("=>", [x, y]) => Value::Bool(!self.holds(x)? || self.holds(y)?),
            (":" | "/:", [x, set]) => {
                let x = self.value(x)?;
                Value::Bool(self.has(set, &x)? == (sign == ":"))
            }
            ("(", [function, x]) => self.call(function, x)?,
            (_, [x]) => {
                values::function(sign, &self.value(x)?, &self.env).expect("`~` is known")?
            }
            (_, [x, y]) => values::infix(sign, &self.value(x)?, &self.value(y)?)
                .map_err(|why| format!("at `{sign}`, {why}"))?,
            _ => unreachable!("no other operator is read"),
        };
        self.spend(value.members().map_or(0, <[Value]>::len) as u64)?;
        Ok(value)
    }

    fn spend(&mut self, steps: u64) -> Result<(), String> {
        self.steps += steps;
        if self.steps > STEPS { Err("the picture takes too many steps".into()) } else { Ok(()) }
    }

    fn named(&self, name: &Name) -> Result<Value, String> {
        if let Some((_, value)) = self.locals.iter().rfind(|own| own.0 == *name) {
            return value
                .clone()
                .ok_or_else(|| format!("`{name}` needs a range first, as in `{name} : 1..9`"));
        }
        match (self.definitions.get(name), self.env.get(name), &**name) {
            (Some(value), ..) => value.clone(),
            (_, Some(value), _) => Ok(value.clone()),
            (.., "TRUE" | "btrue" | "FALSE" | "bfalse") => {
                Ok(Value::Bool(name.ends_with("TRUE") || &**name == "btrue"))
            }
            (.., "BOOL") => Ok(Value::set([false, true].map(Value::Bool))),
            _ => Err(format!("`{name}` is not of this machine, or not supported")),
        }
    }

    fn call(&mut self, function: &Formula, x: &Formula) -> Result<Value, String> {
        let x = self.value(x)?;
        if let Formula::Name(name) = function
            && self.env.get(name).is_none()
            && let Some(result) = values::function(name, &x, &self.env)
        {
            return result;
        }
        match &self.image(function, &x)?[..] {
            [only] => Ok(only.clone()),
            _ => Err(format!(
                "a function has not exactly one value at {}",
                values::written(&x, &self.env)
            )),
        }
    }

    /// What a relation takes `x` to. An override or a product may be too large to be listed.
    fn image(&mut self, relation: &Formula, x: &Value) -> Result<Vec<Value>, String> {
        match relation {
            Formula::Apply("<+", sides) => {
                let new = self.image(&sides[1], x)?;
                return if new.is_empty() { self.image(&sides[0], x) } else { Ok(new) };
            }
            Formula::Apply("*", sides) if !self.has(&sides[0], x)? => return Ok(Vec::new()),
            Formula::Apply("*", sides) => return Ok(members(&self.value(&sides[1])?)?.to_vec()),
            _ => {}
        }
        let value = self.value(relation)?;
        let Some(all) = value.members() else {
            let image = self.unlisted(relation, x, |set| {
                let x = Term::free("$", set.ty().source_and_target()?.0.clone());
                Some(Term::binary(Op::Image, set, &Term::unary(Op::Enum, &x)))
            })?;
            return Ok(members(&image)?.to_vec());
        };
        let first = all.partition_point(|own| own.as_pair().is_some_and(|own| own.0 < x));
        let pairs = all[first..].iter().map_while(Value::as_pair).take_while(|own| own.0 == x);
        Ok(pairs.map(|own| own.1.clone()).collect())
    }

    fn has(&mut self, set: &Formula, x: &Value) -> Result<bool, String> {
        if let Some(all) = self.value(set)?.members() {
            return Ok(all.binary_search(x).is_ok());
        }
        let test = |set: &Term| {
            Some(Term::binary(Op::In, &Term::free("$", set.ty().member()?.clone()), set))
        };
        Ok(self.unlisted(set, x, test)? == Value::Bool(true))
    }

    /// Asks the model's evaluator about one of its sets that is not listed, and `x`, which is called `$`.
    fn unlisted(
        &mut self,
        set: &Formula,
        x: &Value,
        ask: impl Fn(&Term) -> Option<Term>,
    ) -> Result<Value, String> {
        let decl =
            self.decls.iter().find(|own| matches!(set, Formula::Name(name) if *name == own.name));
        let term =
            decl.and_then(|own| ask(&own.into())).ok_or("expected a set that can be listed")?;
        let is_typed = |own: &Decl| &*own.name != "$" || fits(x, &own.ty);
        term.free_names().iter().all(is_typed).then_some(()).ok_or("a value has the wrong type")?;
        self.spend(100)?;
        self.env.set("$", x.clone());
        eval::value(&term, &self.env).map_err(|why| why.to_string())
    }

    fn bind(
        &mut self,
        sign: &str,
        names: &[Name],
        [predicate, body]: &[Formula; 2],
    ) -> Result<Value, String> {
        let (outer, mut all) = (self.locals.len(), Vec::new());
        self.locals.extend(names.iter().map(|own| (own.clone(), None)));
        let done = self
            .solve(&conjuncts(predicate), &mut |scope| scope.value(body).map(|own| all.push(own)));
        self.locals.truncate(outer);
        done?;
        match sign {
            "#" => Ok(Value::Bool(!all.is_empty())),
            "!" => Ok(Value::Bool(all.iter().all(|own| *own == Value::Bool(true)))),
            "LET" => all.pop().ok_or_else(|| "the equations of `LET` are false".into()),
            "SIGMA" => all.iter().try_fold(Value::int(0), |sum, own| values::infix("+", &sum, own)),
            "UNION" => values::function("union", &Value::set(all), &self.env).expect("it is known"),
            _ => Ok(Value::set(all)),
        }
    }

    /// Visits the solutions. A conjunct `x : S` or `x = E` gives values to the names that have none yet.
    fn solve(&mut self, conjuncts: &[&Formula], visit: Visit<'_, 'a>) -> Result<(), String> {
        let Some((first, rest)) = conjuncts.split_first() else { return visit(self) };
        match first {
            Formula::Apply(sign @ (":" | "="), sides) if self.is_open(&sides[0]) => {
                let (right, before) = (self.value(&sides[1])?, self.locals.clone());
                for value in
                    if *sign == ":" { members(&right)? } else { std::slice::from_ref(&right) }
                {
                    self.spend(1)?;
                    if self.matches(&sides[0], value)? {
                        self.solve(rest, visit)?;
                    }
                    self.locals.clone_from(&before);
                }
                Ok(())
            }
            _ if self.holds(first)? => self.solve(rest, visit),
            _ => Ok(()),
        }
    }

    fn is_open(&self, pattern: &Formula) -> bool {
        match pattern {
            Formula::Name(name) => {
                self.locals.iter().rfind(|own| own.0 == *name).is_some_and(|own| own.1.is_none())
            }
            Formula::Apply("|->", sides) => sides.iter().any(|own| self.is_open(own)),
            _ => false,
        }
    }

    fn matches(&mut self, pattern: &Formula, value: &Value) -> Result<bool, String> {
        match (pattern, value.as_pair()) {
            (Formula::Apply("|->", sides), Some((left, right))) => {
                Ok(self.matches(&sides[0], left)? && self.matches(&sides[1], right)?)
            }
            (Formula::Name(name), _) if self.is_open(pattern) => {
                let local = self.locals.iter_mut().rfind(|own| own.0 == *name);
                local.expect("it is open").1 = Some(value.clone());
                Ok(true)
            }
            _ => Ok(self.value(pattern)? == *value),
        }
    }

    pub fn int(&mut self, formula: &Formula) -> Result<i64, String> {
        int(&self.value(formula)?)
    }
}

pub(super) fn conjuncts(predicate: &Formula) -> Vec<&Formula> {
    match predicate {
        Formula::Apply("&", sides) => sides.iter().flat_map(conjuncts).collect(),
        _ => vec![predicate],
    }
}

/// The model's evaluator takes the types of values for granted.
pub(super) fn fits(value: &Value, ty: &ebrust_kernel::Type) -> bool {
    use ebrust_kernel::Type;
    match (value, ty) {
        (Value::Int(_), Type::Int) | (Value::Bool(_), Type::Bool) => true,
        (Value::Element(own), Type::Given(name)) => {
            own.carrier == *name && values::as_text(value).is_none()
        }
        (Value::Pair(own), Type::Pair(left, right)) => fits(&own.0, left) && fits(&own.1, right),
        (_, Type::Set(member)) => {
            value.members().is_some_and(|all| all.iter().all(|own| fits(own, member)))
        }
        _ => false,
    }
}
