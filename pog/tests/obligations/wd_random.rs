//! Conditions of generated predicates, against a direct reading of left-to-right definedness.
//!
//! Pruning a condition is pure logic, so it must be right when variables range over `VALUES` alone.

use ebrust_kernel::{Binder, Kind, Op, Term, Type, wd};
use fastrand::Rng;

const VALUES: [i32; 2] = [0, 1];

#[test]
fn a_condition_is_defined_and_holds_exactly_where_its_formula_is_defined() {
    let names = ["a", "b"].map(|name| Term::free(name, Type::Int));
    let mut rng = Rng::with_seed(1);
    let mut seen = [0, 0];
    for _ in 0..3000 {
        let formula = predicate(&mut rng, &names, 4);
        let condition = wd::condition(&formula);
        for (a, b) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let value =
                |name: &ebrust_kernel::Name| Some(Term::int(if **name == *"a" { a } else { b }));
            let defined = holds(&formula.substitute(&value)).is_some();
            let found = holds(&condition.substitute(&value));
            assert_eq!(found, Some(defined), "{formula}\nhas {condition}\nat a = {a}, b = {b}");
            seen[usize::from(defined)] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 1000), "{seen:?}");
}

/// The atoms are few, so that guards and demands often coincide.
fn predicate(rng: &mut Rng, names: &[Term], depth: usize) -> Term {
    let name = &names[rng.usize(..names.len())];
    let inner = |rng: &mut Rng| predicate(rng, names, depth - 1);
    match rng.usize(..if depth == 0 { 2 } else { 10 }) {
        0 => Term::binary(Op::Neq, name, &Term::int(0)),
        1 => Term::binary(Op::Neq, &Term::binary(Op::Div, &names[0], name), &Term::int(0)),
        2 => !&inner(rng),
        3 | 4 => {
            let variable = [Term::fresh("x", Type::Int)];
            let body = predicate(rng, &[names, &variable].concat(), depth - 1);
            Term::bind(
                if rng.usize(..4) == 0 { Binder::Exists } else { Binder::Forall },
                &variable,
                &[body],
            )
        }
        pick => {
            let op = [Op::And, Op::Implies, Op::Implies, Op::Iff, Op::Or][pick - 5];
            Term::app(op, [inner(rng), inner(rng)])
        }
    }
}

/// None where the predicate is ill defined.
fn holds(predicate: &Term) -> Option<bool> {
    if let Some(binder) = predicate.binder() {
        let all: Vec<bool> = instances(predicate).iter().map(holds).collect::<Option<_>>()?;
        return Some(if binder == Binder::Forall {
            !all.contains(&false)
        } else {
            all.contains(&true)
        });
    }
    Some(match predicate.as_app().unwrap() {
        (Op::Truth, []) => true,
        (Op::Not, [p]) => !holds(p)?,
        (Op::And, all) => all.iter().try_fold(true, |so_far, p| Some(so_far && holds(p)?))?,
        (Op::Or, all) => all.iter().try_fold(false, |so_far, p| Some(so_far || holds(p)?))?,
        (Op::Implies, [p, q]) => !holds(p)? || holds(q)?,
        (Op::Iff, [p, q]) => holds(p)? == holds(q)?,
        (Op::Neq, [a, b]) => number(a)? != number(b)?,
        _ => panic!("{predicate} is outside the fragment"),
    })
}

fn instances(quantifier: &Term) -> Vec<Term> {
    let values = |choice: usize| -> Vec<Term> {
        (0..quantifier.binds()).map(|bit| Term::int(VALUES[(choice >> bit) & 1])).collect()
    };
    (0..1 << quantifier.binds())
        .flat_map(|choice| quantifier.instantiate(&values(choice)))
        .collect()
}

fn number(term: &Term) -> Option<i32> {
    match term.kind() {
        Kind::Int(value) => Some(i32::try_from(value).unwrap()),
        Kind::App(Op::Div, operands) => number(&operands[0])?.checked_div(number(&operands[1])?),
        _ => panic!("{term} is outside the fragment"),
    }
}
