//! Validating data with `prove`.

use serde_json::json;

use crate::support::{Bench, codes, column, files_under};

/// A ring of 2,000 tracks, of which the first `loops` lead to themselves.
fn ring(loops: usize, rest: &str) -> Bench {
    let list = |item: &dyn Fn(usize) -> String, gap| Vec::from_iter((0..2000).map(item)).join(gap);
    let next = |i: usize| format!("t{i} ↦ t{}", if i < loops { i } else { (i + 1) % 2000 });
    Bench::new(&format!(
        "context c sets T constants next {} axioms\n@all partition(T, {})\n@next next = {{{}}}\n{rest}",
        list(&|i| format!("t{i}"), " "),
        list(&|i| format!("{{t{i}}}"), ", "),
        list(&next, ", "),
    ))
}

const RULE: &str = "theorem @moves ∀a·a ∈ T ⇒ next(a) ≠ a\nend";

#[test]
fn evaluation_is_evidence_of_its_own_kind() {
    let bench = ring(0, RULE);
    let (status, object) = bench.json(&["prove", "model", "--certify", "proofs"]);
    assert_eq!(status, 0);
    assert_eq!(column(&object["obligations"], "method"), ["evaluation"; 2]);
    let answer = bench.run(&["verify", "model", "proofs"]);
    assert!(answer.status == 0 && answer.out.contains("0 checked, 2 evaluated"), "{}", answer.out);
    let files = files_under(&bench.path("proofs"));
    assert!(files.iter().all(|file| file.metadata().unwrap().len() < 2000));
}

#[test]
fn the_rows_at_fault_are_listed_and_the_table_is_not() {
    let bench = ring(25, RULE);
    let answer = bench.run(&["prove", "model"]);
    assert_eq!(answer.status, 1);
    for part in ["25 rows where a ∈ T ∧ next(a) = a", "a = t19\n", "and 5 more", "(2000 members)"]
    {
        assert!(answer.out.contains(part) && answer.out.len() < 3000, "{}", answer.out);
    }
    let (_, object) = bench.json(&["prove", "model"]);
    let fault = &object["obligations"][1]["faults"][0];
    assert_eq!((&fault["count"], &fault["complete"]), (&json!(25), &json!(true)));
    assert_eq!(fault["rows"][24], json!({"a": "t24"}));
}

#[test]
fn a_false_axiom_is_a_contradiction() {
    let warnings =
        |loops| codes(&ring(loops, "@onto next ∈ T ⤖ T\nend").json(&["prove", "model"]).1);
    assert_eq!((warnings(0), warnings(1)), (vec![], vec!["W0501".to_owned()]));
}

#[test]
fn an_after_value_is_worked_out_from_an_abridged_table() {
    let machine = "end\nmachine m sees c variables x invariants @type x ∈ T @away x ≠ t9\nevents\n\
        event INITIALISATION then @a x ≔ t0 end\nevent go then @a x ≔ next(x) end end";
    let (_, object) = ring(0, machine).json(&["prove", "model", "--only", "m/go/away/INV"]);
    assert_eq!(object["obligations"][0]["after"], json!({"x'": "t9"}));
}

#[test]
fn the_operators_of_theories_are_computed_on_tables() {
    let status = |last: &str, rule: &str| {
        let pairs = Vec::from_iter((0..30).map(|i| format!("{i} ↦ {}", i + 1))).join(", ");
        let bench = Bench::new(&format!(
            "theory Count operator half(n ∈ ℕ) ≔ n ÷ 2\n\
            datatype List case nil case cons(head ∈ ℤ, rest ∈ List)\n\
            operator size(l ∈ List) match l case nil ≔ 0 case cons(x, r) ≔ 1 + size(r) end\n\
            context c extends Closure Count constants next axioms\n\
            @next next = {{{pairs}, 30 ↦ {last}}}\ntheorem @rule {rule}\nend"
        ));
        let words = ["prove", "model", "--only", "c/rule/THM", "--certify", "proofs"];
        let found = &bench.json(&words).1["obligations"][0];
        (found["evidence"].clone(), found["faults"][0]["count"].clone())
    };
    for (rule, faults) in
        [("closure(next) ∩ id = ∅", 3), ("∀a,b·a↦b∈next ⇒ b = a + size(cons(half(b), nil))", 1)]
    {
        assert_eq!(status("31", rule), (json!("evaluated"), json!(null)), "{rule}");
        assert_eq!(status("28", rule), (json!(null), json!(faults)), "{rule}");
    }
}
