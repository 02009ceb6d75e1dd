//! The checker and the second chain against the reference evaluator.

use std::time::Duration;

use ebrust_certificate::cvc5::{self, Answer};
use ebrust_certificate::digest::Digests;
use ebrust_certificate::{Evidence, Stored, Verifier, file};
use ebrust_checker::proof::{Proof, Step};
use ebrust_checker::{Replayed, check};
use ebrust_kernel::{Sequent, Term};
use fastrand::Rng;
use rstest::rstest;
use serde_json::Value;

use super::cases::Case;
use super::seeds;
use crate::{Options, Prover};

fn certify(sequent: &Sequent, seconds: u64) -> Option<Proof> {
    let options = Options { timeout: Duration::from_secs(seconds), ..Options::default() };
    Prover::default().certify(sequent, &options).1
}

/// Reads `hypothesis,, hypothesis ⊢ goal`.
fn sequent(text: &str) -> Sequent {
    let scope = ["S", "T"].map(ebrust_kernel::Decl::carrier);
    let mut terms = ebrust_notation::terms(
        &Vec::from_iter(text.split('⊢').flat_map(|own| own.split(",,"))),
        &scope,
    )
    .unwrap();
    let goal = terms.pop().unwrap();
    Sequent::new(terms, goal)
}

/// True sequents that need each part of the search, with a false one that differs little.
const PAIRS: [(&str, &str, &str); 10] = [
    ("a ⊆ S,, f ∈ a → ℕ,, x ∈ a", "f <+ {x ↦ f(x) + 1} ∈ a → ℕ", "f <+ {x ↦ f(x) − 1} ∈ a → ℕ"),
    ("a ⊆ S", "∀x·x ∈ a ⇒ (a × {0})(x) = 0", "∀x·x ∈ a ⇒ (a × {0})(x) = 1"),
    ("a ⊆ S,, x ∉ a", "(a ∪ {x}) ∖ {x} = a", "(a ∖ {x}) ∪ {x} = a"),
    ("partition(S, {p}, {q}, {r}),, x ≠ p,, x ≠ q", "x = r", "x ≠ r"),
    ("m ∈ 0‥9,, n = 2 ∗ m", "n < 19", "n < 18"),
    ("a ⊆ S,, finite(a),, x ∈ a", "card(a ∖ {x}) < card(a)", "card(a ∪ {x}) < card(a)"),
    ("a ⊆ S,, b ⊆ T,, x ∈ a,, y ∈ b", "∃u,v·u ∈ a ∧ v ∈ b", "∃u,v·u ∉ a ∧ v ∈ b"),
    ("f ∈ S → T,, ∀u,v·f(u) = f(v) ⇒ u = v", "f∼ ∈ T ⇸ S", "f∼ ∈ T → S"),
    ("a ⊆ S,, ∀s·s ⊆ a ⇒ s ⊆ b", "a ⊆ b", "b ⊆ a"),
    (
        "a ⊆ S,, b ⊆ a,, c ⊆ T,, finite(a),, finite(c)",
        "card(b) + card(c ∩ d) ≤ card(a) + card(c)",
        "card(b) + card(c ∩ d) < card(a) + card(c)",
    ),
];

fn pairs() -> impl Iterator<Item = (Sequent, Sequent, Proof)> {
    PAIRS.iter().map(|(given, right, wrong)| {
        let [right, wrong] = [right, wrong].map(|goal| sequent(&format!("{given} ⊢ {goal}")));
        let proof = certify(&right, 60).unwrap_or_else(|| panic!("not proved: {right}"));
        (right, wrong, proof)
    })
}

fn is_theorem(sequent: &Sequent, proof: &Proof) -> bool {
    matches!(check(sequent, proof), Ok(Replayed::Theorem(_)))
}

#[test]
fn each_part_of_the_search_records_steps_that_prove_its_sequent_alone() {
    for (right, wrong, proof) in pairs() {
        assert!(is_theorem(&right, &proof), "{right}\n{:?}", check(&right, &proof));
        assert!(!is_theorem(&wrong, &proof), "{wrong}");
    }
}

/// Each proof is of the negation of a false goal, and is also offered for that goal.
#[test]
fn most_random_proofs_are_checked_and_none_is_rejected() {
    let (mut proved, mut checked) = (0, 0);
    for (seed, case) in seeds(90).map(|seed| (seed, Case::new(seed))).filter(|(_, own)| own.pinned)
    {
        let [right, wrong] =
            [!&case.goal, case.goal].map(|goal| Sequent::new(case.hypotheses.clone(), goal));
        let Some(proof) = certify(&right, 2) else { continue };
        let replayed =
            check(&right, &proof).unwrap_or_else(|why| panic!("seed {seed}: {why}\n{right}"));
        assert!(!is_theorem(&wrong, &proof), "seed {seed}");
        (proved, checked) =
            (proved + 1, checked + usize::from(matches!(replayed, Replayed::Theorem(_))));
    }
    println!("{checked} of {proved} checked");
    assert!(proved < 20 || 3 * checked > proved);
}

/// Changes one number, word or list somewhere in a JSON value.
fn mutate(value: &mut Value, rng: &mut Rng) {
    const WORDS: [&str; 12] = [
        "In", "Eq", "Union", "Inter", "Le", "Lt", "Forall", "Exists", "x", "D5", "R27", "conclude",
    ];
    match value {
        Value::Object(fields) => {
            let at = rng.usize(..fields.len());
            fields.values_mut().skip(at).take(1).for_each(|own| mutate(own, rng));
        }
        Value::Array(items) if !items.is_empty() => {
            let (at, other) = (rng.usize(..items.len()), rng.usize(..items.len()));
            match rng.u8(..12) {
                0 => drop(items.remove(at)),
                1 => items.swap(at, other),
                2 => items.insert(other, items[at].clone()),
                _ => mutate(&mut items[at], rng),
            }
        }
        Value::Number(old) => {
            *value = [old.as_u64().unwrap().saturating_add(1), rng.u64(..40), u64::MAX]
                [rng.usize(..3)]
            .into()
        }
        _ => *value = WORDS[rng.usize(..WORDS.len())].into(),
    }
}

/// The checksum is made anew, so each mutant reaches the reader of terms and the checker.
#[test]
fn no_mutant_of_a_proof_proves_a_false_sequent() {
    let (mut rng, mut replayed) = (Rng::with_seed(1), 0);
    for (right, wrong, proof) in pairs() {
        // With the false goal in place of the true one, most of the steps still apply.
        let swap = |own: &mut Term| {
            *own = own.replace(&|part| (*part == right.goal).then(|| wrong.goal.clone()))
        };
        let mut adapted = proof.clone();
        adapted.steps.iter_mut().for_each(|step| {
            if let Step::Deny(own) | Step::Witness { quantifier: own, .. } = step {
                swap(own)
            }
        });
        let originals =
            [&proof, &adapted].map(|own| serde_json::to_value(Stored::new(own)).unwrap());
        for round in seeds(300) {
            let mut mutant = originals[round as usize % 2].clone();
            (0..=round % 3).for_each(|_| mutate(&mut mutant, &mut rng));
            let Ok(Ok(mutant)) = serde_json::from_value::<Stored>(mutant).map(|own| own.proof())
            else {
                continue;
            };
            assert!(!is_theorem(&wrong, &mutant), "{wrong}\n{mutant:?}");
            replayed += usize::from(check(&right, &mutant).is_err());
        }
    }
    assert!(replayed > 200, "only {replayed} mutants were rejected by the checker itself");
}

#[test]
fn a_file_with_any_damage_is_rejected() {
    let (mut rng, mut verifier) = (Rng::with_seed(2), Verifier::default());
    for (right, wrong, proof) in pairs().take(4) {
        let text = file::write("m/o", Digests::default().of_sequent(&right), &Stored::new(&proof));
        let mut verify = |name, sequent, text: &[u8]| verifier.verify(name, sequent, text);
        let text = text.trim_end().as_bytes();
        assert!(matches!(verify("m/o", &right, text), Evidence::Checked(_)));
        assert!(verify("m/o", &wrong, text).reason().unwrap().contains("another sequent"));
        assert!(verify("m/p", &right, text).reason().unwrap().contains("another obligation"));
        for _ in seeds(400) {
            let (mut damaged, at) = (text.to_vec(), rng.usize(..text.len()));
            match rng.u8(..4) {
                0 => damaged.truncate(at),
                1 => drop(damaged.remove(at)),
                2 => damaged.insert(at, b"[{\"0,\xFF"[rng.usize(..6)]),
                _ => damaged[at] ^= 1 << rng.u8(..8),
            }
            let evidence = verify("m/o", &right, &damaged);
            assert!(
                matches!(evidence, Evidence::Rejected(_)),
                "{}",
                String::from_utf8_lossy(&damaged)
            );
        }
    }
}

#[rstest]
#[case::deep(|at| format!(r#"{{"SetType":{at}}}"#), 3000)]
#[case::wide(|at| format!(r#"{{"PairType":[{at},{at}]}}"#), 60)]
fn a_few_rows_cannot_stand_for_a_huge_term(#[case] row: fn(usize) -> String, #[case] count: usize) {
    let rows = Vec::from_iter((0..count).map(row)).join(",");
    let stored: Stored = serde_json::from_str(&format!(
        r#"{{"rows":["IntType",{rows}],"equations":[],"steps":[]}}"#
    ))
    .unwrap();
    assert!(stored.proof().unwrap_err().contains("beyond the limits"));
}

/// One pinned case in two is also asked with its goal negated, which shows that the test is sharp.
#[test]
#[ignore = "it needs cvc5"]
fn cvc5_confirms_no_false_sequent() {
    let (mut controls, mut confirmed) = (0, 0);
    for seed in seeds(200) {
        let case = Case::new(seed);
        let ask = |denial: Term| {
            let premises = [&case.hypotheses[..], &[denial]].concat();
            cvc5::ask(&premises, 1 + (seed % 3) as u8, Duration::from_millis(150))
        };
        let Answer::Unconfirmed(reason) = ask(!&case.goal) else {
            panic!("seed {seed} is confirmed")
        };
        assert!(
            !reason.contains("error") && !reason.contains("installed"),
            "seed {seed}: {reason}"
        );
        if case.pinned && seed % 2 == 0 {
            controls += 1;
            confirmed += usize::from(ask(case.goal.clone()) == Answer::Unsatisfiable);
        }
    }
    println!("{confirmed} of {controls} true ones confirmed");
    assert!(controls < 20 || 2 * confirmed > controls);
}
