//! Random values and environments.

use super::Generator;
use crate::Type;
use crate::eval::Env;
use crate::value::Value;

/// Enough for the formulas that can be decided quickly, and little lost on the others.
const BUDGET: u64 = 50_000;

impl Generator {
    /// Carrier sets of one to three elements, a value for the rest of the scope, and a small
    /// budget.
    pub fn env(&mut self) -> Env {
        let mut env = Env::default();
        env.set_budget(BUDGET);
        let (carriers, others): (Vec<_>, Vec<_>) =
            self.scope.iter().cloned().partition(|decl| decl.is_carrier());
        for carrier in carriers {
            env.set_carrier(carrier.name, [1, 2, 2, 3, 3][self.rng.usize(..5)]);
        }
        for decl in others {
            env.set(decl.name, self.value(&decl.ty, &env));
        }
        env
    }

    /// A small, finite value of the type `ty`. Relations are often functions, and sets often empty.
    pub fn value(&mut self, ty: &Type, env: &Env) -> Value {
        match ty {
            Type::Int if self.chance(8) => Value::int(self.rng.i8(-9..10)),
            Type::Int => Value::int(self.rng.i8(-1..4)),
            Type::Bool | Type::Pred => Value::Bool(self.rng.bool()),
            Type::Given(name) => {
                let size = env.get(name).and_then(Value::members).map_or(3, <[Value]>::len);
                Value::element(name.clone(), self.rng.usize(..size.max(1)))
            }
            Type::Pair(left, right) => Value::pair(self.value(left, env), self.value(right, env)),
            Type::Set(member) => {
                let count = [0, 1, 1, 2, 2, 3, 4, 8][self.rng.usize(..8)];
                let mut members: Vec<Value> = (0..count).map(|_| self.value(member, env)).collect();
                if member.sides().is_some() && self.chance(70) {
                    let source = |pair: &Value| pair.as_pair().map(|(left, _)| left.clone());
                    members.sort_by_key(source);
                    members.dedup_by_key(|pair| source(pair));
                }
                Value::set(members)
            }
        }
    }
}
