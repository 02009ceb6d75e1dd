//! The names that the tests share, and checks by the reference evaluator.

use std::sync::LazyLock;

use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::{Binder, Decl, Kind, Op, Term, Type, wd};

use super::world::World;

pub(super) fn scope() -> Vec<Decl> {
    let member = Type::Given("S".into());
    let relation = Type::relation(member.clone(), member.clone());
    let groups = [
        ("x y z", member.clone()),
        ("a b c", Type::set(member.clone())),
        ("f g r", relation.clone()),
        ("F", Type::relation(member.clone(), relation)),
        ("w", Type::pair(member.clone(), member)),
        ("m n", Type::Int),
        ("s t", Type::set(Type::Int)),
        ("h", Type::relation(Type::Int, Type::Int)),
        ("u", Type::Bool),
    ];
    let names =
        groups.iter().flat_map(|(names, ty)| names.split(' ').map(|n| Decl::new(n, ty.clone())));
    names.chain([Decl::carrier("S")]).collect()
}

pub(super) fn parse(text: &str) -> Term {
    ebrust_notation::term(text, &scope()).unwrap_or_else(|errors| panic!("{text}: {errors:?}"))
}

/// Reads `hypothesis,, hypothesis ⊢ goal`.
pub(super) fn sequent(text: &str) -> (Vec<Term>, Term) {
    let (hypotheses, goal) = text.split_once('⊢').unwrap();
    (hypotheses.split(",,").map(parse).collect(), parse(goal))
}

/// The terms that differ from this one in one operator, name, number or order of operands.
pub(super) fn mutants(term: &Term) -> Vec<Term> {
    let mut found: Vec<Term> = Vec::new();
    if let Some((op, operands)) = term.as_app() {
        let applied = |op, operands| Term::try_app(op, operands, Some(term.ty())).ok();
        found.extend(Op::ALL.iter().filter_map(|&other| applied(other, operands.to_vec())));
        found.extend(applied(op, operands.iter().rev().cloned().collect()));
    } else if let Some(number) = term.as_int() {
        found.extend([Term::int(number + 1), Term::int(number - 1)]);
    } else if let Kind::Bind(binder, decls, bodies) = term.kind() {
        let dual = if *binder == Binder::Forall { Binder::Exists } else { Binder::Forall };
        found.extend(Term::try_binder(dual, decls.clone(), bodies.clone()));
    } else {
        found.extend(scope().iter().filter(|decl| decl.ty == *term.ty()).map(Term::from));
        found.extend(Term::try_app(Op::Empty, Vec::new(), Some(term.ty())));
    }
    found.retain(|mutant| mutant != term);
    for (place, child) in term.children().iter().enumerate() {
        found.extend(mutants(child).into_iter().map(|mutant| {
            let mut places = 0..;
            term.map_children(|old| {
                if places.next() == Some(place) { &mutant } else { old }.clone()
            })
        }));
    }
    found
}

/// The prover proves the sequent, and neither it nor any mutant that it proves is ever false.
pub(super) fn proves(text: &str, prover: impl Fn(&[Term], &Term) -> bool) {
    let (hypotheses, goal) = sequent(text);
    assert!(prover(&hypotheses, &goal), "not proved");
    let contradictory = prover(&hypotheses, &Term::truth(false));
    assert!(confirm(&hypotheses, &goal) > 0 || contradictory, "never evaluated");
    let formulas = [hypotheses, vec![goal]].concat();
    for (place, formula) in formulas.iter().enumerate() {
        for mutant in mutants(formula).into_iter().chain([Term::truth(true)]) {
            let mut formulas = formulas.clone();
            formulas[place] = mutant;
            let (goal, hypotheses) = formulas.split_last().unwrap();
            if prover(hypotheses, goal) {
                walk(hypotheses, goal, 90);
            }
        }
    }
}

/// Looks for states that satisfy the hypotheses, checks the goal in each, and counts them.
pub(super) fn confirm(hypotheses: &[Term], goal: &Term) -> usize {
    walk(hypotheses, goal, 900)
}

/// Draws new values for the names of a hypothesis that fails, or for all once none does.
fn walk(hypotheses: &[Term], goal: &Term, steps: usize) -> usize {
    let (mut world, mut confirmed) = (World::new(0), 0);
    for step in 0..steps {
        let failing = hypotheses.iter().find(|p| eval::holds(p, &world.env) != Ok(true));
        if failing.is_none() {
            let holds = eval::holds(goal, &world.env);
            assert_ne!(holds, Ok(false), "{hypotheses:?} ⊢ {goal} is false in {:?}", world.env);
            confirmed += usize::from(holds.is_ok());
        }
        match step % 30 {
            29 => world = World::new(step as u64),
            _ => world.change(failing.unwrap_or(goal)),
        }
    }
    confirmed
}

/// Checks the contract of a rewrite in some states, and counts those in which both have a value.
pub(super) fn refines(before: &Term, after: &Term, states: usize) -> usize {
    let same =
        Term::binary(if *before.ty() == Type::Pred { Op::Iff } else { Op::Eq }, before, after);
    let agrees = |env: &&Env| {
        eval::value(before, env).is_ok() && {
            let holds = eval::holds(&same, env);
            let fine = matches!(holds, Ok(true) | Err(Stuck::Undecided(_)));
            // The evaluator may give a value to a binder that is ill defined where it did not look.
            let ill_defined = || eval::holds(&wd::condition(before), env) == Ok(false);
            assert!(fine || ill_defined(), "{before} became {after}: {holds:?} in {env:?}");
            holds.is_ok()
        }
    };
    static STATES: LazyLock<Vec<Env>> =
        LazyLock::new(|| (0..200).map(|seed| World::new(seed).env).collect());
    if before == after { 0 } else { STATES.iter().take(states).filter(agrees).count() }
}
