//! Small random values for the names of the tests.

use ebrust_kernel::eval::Env;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Term, Type};
use fastrand::Rng;

use super::oracle::scope;

pub(super) struct World {
    pub(super) env: Env,
    rng: Rng,
    /// The size of the carrier set `S`.
    size: usize,
}

impl World {
    pub(super) fn new(seed: u64) -> World {
        let mut rng = Rng::with_seed(seed);
        let size = [1, 2, 2, 3, 3][rng.usize(..5)];
        let mut world = World { env: Env::default(), rng, size };
        world.env.set_budget(3000);
        world.env.set_carrier("S", size);
        scope().iter().for_each(|name| world.draw(name));
        world
    }

    /// Draws new values for some of the names in `term`.
    pub(super) fn change(&mut self, term: &Term) {
        for name in term.free_names() {
            if self.rng.bool() {
                self.draw(&name);
            }
        }
    }

    fn draw(&mut self, name: &Decl) {
        if !name.is_carrier() {
            let value = self.value(&name.ty);
            self.env.set(name.name.clone(), value);
        }
    }

    fn value(&mut self, ty: &Type) -> Value {
        match ty {
            Type::Int => Value::int([-2, -1, 0, 0, 1, 1, 2, 3][self.rng.usize(..8)]),
            Type::Given(name) => Value::element(name.clone(), self.rng.usize(..self.size)),
            Type::Pair(left, right) => Value::pair(self.value(left), self.value(right)),
            Type::Set(member) => Value::set((0..self.rng.usize(..5)).map(|_| self.value(member))),
            Type::Bool | Type::Pred => Value::Bool(self.rng.bool()),
        }
    }
}
