//! Seeded random formulas over few names, so that the same term often meets itself.
//!
//! `EBRUST_REWRITE_SEEDS` sets how many seeds each test tries.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use ebrust_kernel::{Binder, Op, Term, Type, eval};
use fastrand::Rng;

use super::oracle::{self, parse, scope};
use super::world::World;
use crate::rewrite::{Facts, Simplifier, saturate};

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("EBRUST_REWRITE_SEEDS").map_or(60, |count| count.parse().unwrap())
}

/// For each type, the operators that can make it, each with the types that its operands can have.
type Grammar = BTreeMap<Type, Vec<(Op, Vec<Vec<Type>>)>>;

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
    let samples = "⊤ x a f F w n s h u {a} {f} m↦n".split(' ');
    let types: Vec<Type> = samples.map(|text| parse(text).ty().clone()).collect();
    let mut tuples = vec![Vec::new()];
    for first in &types {
        tuples.extend([vec![first.clone()], vec![first.clone(); 3]]);
        tuples.extend(types.iter().map(|second| vec![first.clone(), second.clone()]));
    }
    let ways = |op: Op, ty: &Type| {
        let fits = |tuple: &&Vec<Type>| {
            let operands = tuple.iter().map(|ty| Term::bound(0, ty.clone())).collect();
            op.signature().accepts(tuple.len()) && Term::try_app(op, operands, Some(ty)).is_ok()
        };
        Some((op, tuples.iter().filter(fits).cloned().collect::<Vec<_>>()))
            .filter(|(_, tuples)| !tuples.is_empty())
    };
    let operators = |ty| Op::ALL.iter().filter_map(|op| ways(*op, ty)).collect();
    types.iter().map(|ty| (ty.clone(), operators(ty))).collect()
});

struct Formulas {
    rng: Rng,
    names: Vec<Term>,
}

impl Formulas {
    fn new(seed: u64) -> Formulas {
        Formulas { rng: Rng::with_seed(seed), names: scope().iter().map(Term::from).collect() }
    }

    fn term(&mut self, ty: &Type, depth: usize) -> Term {
        if (depth == 0 || self.rng.usize(..4) == 0)
            && let Some(leaf) = self.leaf(ty)
        {
            return leaf;
        }
        if depth > 0
            && self.rng.usize(..7) == 0
            && let Some(binder) = self.binder(ty, depth - 1)
        {
            return binder;
        }
        let (op, tuples) = self.rng.choice(&GRAMMAR[ty]).unwrap();
        let tuple = self.rng.choice(tuples).unwrap();
        // At the last level each operand must be a name, or the formula could grow without end.
        if depth == 0 && !tuple.iter().all(|ty| self.leaf(ty).is_some()) {
            return self.term(ty, 0);
        }
        let operands = tuple.iter().map(|ty| self.term(ty, depth.saturating_sub(1))).collect();
        Term::try_app(*op, operands, Some(ty)).unwrap()
    }

    fn leaf(&mut self, ty: &Type) -> Option<Term> {
        let mut leaves: Vec<Term> = self.names.iter().filter(|x| x.ty() == ty).cloned().collect();
        leaves.extend((*ty == Type::Int).then(|| Term::int(self.rng.i8(-1..3))));
        self.rng.choice(leaves)
    }

    /// Binds names that may also be free elsewhere, often with an equation for one of them.
    fn binder(&mut self, ty: &Type, depth: usize) -> Option<Term> {
        let variables: Vec<Term> =
            self.rng.choice(["x", "y", "x y", "a", "u", "w"])?.split(' ').map(parse).collect();
        let mut conjuncts: Vec<Term> =
            (0..self.rng.usize(..3)).map(|_| self.term(&Type::Pred, depth)).collect();
        if self.rng.bool() {
            let tree = Term::chain(Op::Maplet, variables.clone())?;
            let equation = Term::binary(Op::Eq, &tree, &self.term(tree.ty(), depth));
            conjuncts.insert(self.rng.usize(..=conjuncts.len()), equation);
        }
        let condition = Term::and(conjuncts);
        let (binder, bodies) = match (ty, self.rng.usize(..6)) {
            (Type::Pred, 0..3) => (Binder::Exists, vec![condition]),
            (Type::Pred, _) => {
                (Binder::Forall, vec![Term::binary(Op::Implies, &condition, &self.term(ty, depth))])
            }
            (Type::Set(_), 0) => (Binder::Union, vec![condition, self.term(ty, depth)]),
            (Type::Set(_), 1) => (Binder::Inter, vec![condition, self.term(ty, depth)]),
            (Type::Set(member), _) if GRAMMAR.contains_key(member) => {
                (Binder::Comprehension, vec![condition, self.term(member, depth.max(1))])
            }
            _ => return None,
        };
        Some(Term::bind(binder, &variables, &bodies))
    }
}

#[test]
fn simplifying_keeps_value_and_definedness() {
    let (mut shared, mut compared) = (Simplifier::default(), 0);
    for seed in seeds() {
        let mut formulas = Formulas::new(seed);
        for (ty, depth) in GRAMMAR.keys().flat_map(|ty| [(ty, 2), (ty, 3), (&Type::Pred, 3)]) {
            let before = formulas.term(ty, depth);
            let after = shared.simplify(&before);
            assert_eq!(Simplifier::default().simplify(&before), after);
            assert_eq!(Simplifier::default().simplify(&after), after);
            compared += oracle::refines(&before, &after, 6);
        }
    }
    assert!(compared > seeds().count());
}

/// In a random state, whatever follows from true predicates is true.
#[test]
fn nothing_false_follows_from_what_is_true() {
    let (mut simplifier, mut proved) = (Simplifier::default(), 0);
    for seed in seeds() {
        let (mut formulas, world) = (Formulas::new(seed), World::new(seed));
        let mut truths: Vec<Term> = Vec::new();
        for index in 0..80 {
            let predicate = formulas.term(&Type::Pred, 1 + index % 3);
            if let Ok(holds) = eval::holds(&predicate, &world.env) {
                truths.push(simplifier.simplify(&if holds { predicate } else { !&predicate }));
            }
        }
        let (hypotheses, others) = truths.split_at(truths.len() / 2);
        let mut facts = Facts::default();
        hypotheses.iter().for_each(|hypothesis| facts.add(hypothesis));
        for (index, truth) in others.iter().enumerate() {
            proved += usize::from(facts.entails(truth).is_some_and(|used| !used.is_empty()));
            let falsehood = simplifier.simplify(&!truth);
            if let Some(used) = facts.entails(&falsehood) {
                panic!(
                    "{:?} ⊢ {falsehood}",
                    used.iter().map(|&at| &hypotheses[at]).collect::<Vec<_>>()
                );
            }
            let saturated = index % 8 == 0 && saturate::entails(hypotheses, &falsehood);
            assert!(!saturated, "{hypotheses:?} ⊢ {falsehood}");
        }
    }
    assert!(proved > 0);
}
