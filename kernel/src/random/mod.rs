//! Seeded random formulas and values, for testing one part of the toolkit against another.
//!
//! ```
//! use ebrust_kernel::eval;
//! use ebrust_kernel::random::Generator;
//!
//! let mut generator = Generator::new(7);
//! let (predicate, env) = (generator.predicate(3), generator.env());
//! if let Ok(truth) = eval::holds(&predicate, &env) {
//!     assert_eq!(eval::holds(&!&predicate, &env), Ok(!truth));
//! }
//! ```

mod binders;
mod terms;
mod values;

use fastrand::Rng;

use crate::{Decl, Term, Type};

/// Makes well-typed terms over every operator and binder, and environments for them.
///
/// Most terms are well defined, and nearly all are small enough to evaluate at once.
pub struct Generator {
    rng: Rng,
    scope: Vec<Decl>,
    /// The variables of the binders under construction.
    bound: Vec<Term>,
    finite: bool,
}

impl Generator {
    /// A generator over the [default scope](Generator::default_scope).
    pub fn new(seed: u64) -> Generator {
        Generator::with_scope(seed, Generator::default_scope())
    }

    /// A generator whose free identifiers are those of `scope`, carrier sets included.
    pub fn with_scope(seed: u64, mut scope: Vec<Decl>) -> Generator {
        for decl in scope.clone() {
            decl.ty.each_given(&mut |name| {
                if !scope.iter().any(|other| other.name == *name) {
                    scope.push(Decl::carrier(name.clone()));
                }
            });
        }
        Generator { rng: Rng::with_seed(seed), scope, bound: Vec::new(), finite: false }
    }

    /// Leaves out infinite sets, and bounds every variable of an infinite type.
    pub fn finite(self) -> Generator {
        Generator { finite: true, ..self }
    }

    /// The carrier sets `S` and `T`, with elements, integers, booleans, sets and relations.
    pub fn default_scope() -> Vec<Decl> {
        let (s, t) = (Type::Given("S".into()), Type::Given("T".into()));
        let groups = [
            ("a b", s.clone()),
            ("c", t.clone()),
            ("m n", Type::Int),
            ("p", Type::Bool),
            ("A B", Type::set(s.clone())),
            ("C", Type::set(t.clone())),
            ("M N", Type::set(Type::Int)),
            ("f g", Type::relation(s.clone(), t)),
            ("r", Type::relation(s.clone(), s.clone())),
            ("h", Type::relation(s.clone(), Type::Int)),
            ("k", Type::relation(Type::Int, Type::Int)),
            ("F", Type::set(Type::set(s))),
        ];
        let others = groups
            .iter()
            .flat_map(|(names, ty)| names.split(' ').map(|x| Decl::new(x, ty.clone())));
        ["S", "T"].map(Decl::carrier).into_iter().chain(others).collect()
    }

    pub fn scope(&self) -> &[Decl] {
        &self.scope
    }

    /// A predicate whose operators nest about `depth` deep.
    pub fn predicate(&mut self, depth: usize) -> Term {
        self.term(&Type::Pred, depth)
    }

    /// The type of a small expression.
    pub fn ty(&mut self) -> Type {
        match self.rng.u8(..10) {
            0..6 => self.basic_type(),
            6 => Type::pair(self.basic_type(), self.basic_type()),
            _ => self.scope_type().unwrap_or_else(|| Type::set(self.basic_type())),
        }
    }

    fn basic_type(&mut self) -> Type {
        let carriers = self.scope.iter().filter(|decl| decl.is_carrier());
        let carriers: Vec<Type> = carriers.map(|decl| Type::Given(decl.name.clone())).collect();
        match self.rng.u8(..10) {
            0 => Type::Bool,
            1..5 => Type::Int,
            _ => self.rng.choice(carriers).unwrap_or(Type::Int),
        }
    }

    fn scope_type(&mut self) -> Option<Type> {
        self.rng.choice(&self.scope).map(|decl| decl.ty.clone())
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }
}
