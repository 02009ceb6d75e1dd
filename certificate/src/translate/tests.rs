//! The definitions against the reference evaluator. The prover's tests put scripts to cvc5.

use std::collections::BTreeSet;

use ebrust_kernel::random::Generator;
use ebrust_kernel::{Op, Term, eval, ops, wd};

use super::{definitions, script};

#[test]
fn each_definition_agrees_with_the_evaluator() {
    let mut confirmed = BTreeSet::new();
    for seed in 0..2500 {
        let mut generator = Generator::new(seed).finite();
        let (predicate, env) = (generator.predicate(2), generator.env());
        let mut atoms = Vec::new();
        predicate.walk(&mut |own| match own.ty().member().filter(|_| own.is_closed()) {
            Some(ty) => atoms.push(Term::binary(Op::In, &generator.term(ty, 0), own)),
            None if own.is_closed() && matches!(own.as_app(), Some((ops!(atomic), _))) => {
                atoms.push(own.clone())
            }
            None => {}
        });
        for (atom, assumed) in atoms.iter().flat_map(|atom| [(atom, true), (atom, false)]) {
            let Some(definition) =
                definitions::of_atom(atom.as_app().unwrap().0, atom.children(), assumed)
            else {
                continue;
            };
            let same = Term::binary(Op::Iff, atom, &definition);
            // The evaluator has no value for an application outside the domain.
            if eval::holds(&wd::condition(&same), &env) == Ok(true)
                && let Ok(holds) = eval::holds(&same, &env)
            {
                assert!(holds, "{same} in {env:?}");
                let defined = if atom.is(Op::In) { &atom.children()[1] } else { atom };
                confirmed.extend(defined.as_app().map(|(op, _)| op));
            }
        }
    }
    let is_infinite = |op: Op| {
        matches!(
            op,
            Op::Integers
                | Op::Naturals
                | Op::Naturals1
                | Op::Succ
                | Op::Pred
                | Op::Id
                | Op::Prj1
                | Op::Prj2
        )
    };
    let is_missing =
        |op: &&Op| matches!(op, ops!(any_set)) && !is_infinite(**op) && !confirmed.contains(op);
    assert_eq!(Vec::from_iter(Op::ALL.iter().filter(is_missing)), [&Op::Not; 0]);
}

#[test]
fn a_script_has_no_name_of_the_model() {
    let name = Term::free("x) (assert false", ebrust_kernel::Type::Given("assert".into()));
    let script = script(&[Term::binary(Op::Eq, &name, &name)]).unwrap();
    assert_eq!(script.matches("assert").count(), 1, "{script}");
}

#[test]
fn a_script_that_would_be_huge_is_refused() {
    let atom = ebrust_notation::term("n = 1", &[]).unwrap();
    let nested = (0..40).fold(atom.clone(), |inner, _| Term::binary(Op::Iff, &inner, &atom));
    assert_eq!(script(&[nested]), None);
}
