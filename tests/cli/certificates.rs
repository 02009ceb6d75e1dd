//! `prove --certify` and `verify`.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use rstest::rstest;
use serde_json::Value;

use crate::support::{Bench, COUNTER, codes, column, files_under};

/// The checker's own search does not multiply unknowns.
const SQUARE: &str = "context c axioms theorem @square ∀n·n ∗ n ≥ 0 end";

fn certified(model: &str) -> (Bench, Vec<PathBuf>) {
    let bench = Bench::new(model);
    let (status, object) = bench.json(&["prove", "model", "--certify", "proofs"]);
    assert_eq!(status, 0, "{object}");
    let mut files = files_under(&bench.path("proofs"));
    files.sort();
    (bench, files)
}

fn evidence(object: &Value) -> Vec<String> {
    column(&object["obligations"], "evidence")
}

fn verified(bench: &Bench) -> (i32, Vec<String>, String) {
    let (status, object) = bench.json(&["verify", "model", "proofs"]);
    (status, evidence(&object), object["obligations"].to_string())
}

fn without_cvc5(bench: &Bench, words: &[&str]) -> (i32, Value) {
    let output =
        bench.command(words).arg("--json").env("EBRUST_CVC5", bench.path("none")).output().unwrap();
    (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).unwrap())
}

#[test]
fn each_output_has_the_evidence() {
    let bench = Bench::new(COUNTER);
    let (_, plain) = bench.json(&["prove", "model"]);
    assert!(plain["obligations"][0].get("evidence").is_none());
    // These proofs come from the cache.
    let words = ["report", "model", "-o", "r.html", "--certify", "proofs", "--junit", "j.xml"];
    let (status, object) = bench.json(&words);
    assert_eq!((status, evidence(&object)), (0, vec!["checked".to_owned(); 2]));
    let read = |name| fs::read_to_string(bench.path(name)).unwrap();
    assert_eq!(read("j.xml").matches(r#"<property name="evidence" value="checked"/>"#).count(), 2);
    assert_eq!(read("r.html").matches(">checked</span>").count(), 2);
    let answer = bench.run(&["verify", "model", "proofs"]);
    assert_eq!(answer.status, 0);
    assert!(answer.out.starts_with("2 obligations: 2 checked ("), "{}", answer.out);
    assert_eq!(bench.run(&["prove", "model", "--certify", "proofs"]).status, 2);
    assert_eq!(bench.run(&["prove", "model", "--certify", "proofs", "--force"]).status, 0);
}

#[rstest]
#[case::missing(|files: &[PathBuf]| fs::remove_file(&files[1]).unwrap(), 3, "missing", "no certificate")]
#[case::empty(|files: &[PathBuf]| fs::write(&files[1], "").unwrap(), 1, "rejected", "damaged")]
#[case::swapped(|files: &[PathBuf]| drop(fs::copy(&files[0], &files[1])), 1, "rejected", "another obligation")]
#[case::later(|files: &[PathBuf]| fs::write(&files[1], r#"{"format": 2}"#).unwrap(), 1, "rejected", "format 2")]
#[case::folder(|files: &[PathBuf]| fs::remove_file(&files[1]).and(fs::create_dir(&files[1])).unwrap(), 1, "rejected", "no plain file")]
fn a_bad_certificate_is_named(
    #[case] spoil: fn(&[PathBuf]),
    #[case] status: i32,
    #[case] word: &str,
    #[case] reason: &str,
) {
    let (bench, files) = certified(COUNTER);
    spoil(&files);
    let (found, words, all) = verified(&bench);
    assert_eq!((found, words), (status, vec!["checked".into(), word.to_owned()]));
    assert!(all.contains(reason), "{all}");
    assert!(bench.run(&["verify", "model", "proofs"]).out.contains("m/down/low/INV: "));
}

#[test]
fn a_changed_model_needs_new_certificates_and_a_comment_does_not() {
    let (bench, _) = certified(COUNTER);
    bench.save(&format!("// A counter.\n{COUNTER}"));
    assert_eq!(verified(&bench).0, 0);
    bench.save(&COUNTER.replace("step ≤ n", "step ≤ n + 1"));
    let (status, words, all) = verified(&bench);
    assert_eq!((status, &*words[1]), (1, "rejected"));
    assert!(all.contains("another sequent"), "{all}");
    bench.save(&COUNTER.replace("down", "lower"));
    let (status, object) = bench.json(&["verify", "model", "proofs"]);
    assert_eq!((status, codes(&object)), (3, vec!["W0607".into()]));
    bench.save("machine m variables");
    assert_eq!(verified(&bench).0, 2);
    bench.save(COUNTER);
    assert_eq!(bench.run(&["verify", "model", "elsewhere"]).status, 2);
}

#[test]
fn without_cvc5_the_rest_is_done() {
    let bench = Bench::new(&format!("{SQUARE} {COUNTER}"));
    let (status, object) = without_cvc5(&bench, &["prove", "model", "--certify", "proofs"]);
    assert_eq!((status, codes(&object)), (0, vec!["W0605".into()]));
    assert_eq!(evidence(&object), ["solver", "checked", "checked"]);
    let (status, object) = without_cvc5(&bench, &["verify", "model", "proofs"]);
    assert_eq!((status, codes(&object)), (3, vec!["W0605".into()]));
}

#[test]
#[ignore = "it needs cvc5"]
fn cvc5_confirms_what_was_certified_without_it() {
    let bench = Bench::new(SQUARE);
    without_cvc5(&bench, &["prove", "model", "--certify", "proofs"]);
    assert_eq!(verified(&bench).1, ["confirmed"]);
}

#[test]
#[ignore = "it needs cvc5"]
fn the_flagship_is_checked_or_confirmed_by_cvc5() {
    let (bench, model) =
        (Bench::new(""), concat!(env!("CARGO_MANIFEST_DIR"), "/models/reservation"));
    assert_eq!(bench.run(&["prove", model, "--timeout", "60", "--certify", "proofs"]).status, 0);
    let answer = bench.run(&["verify", model, "proofs"]);
    assert_eq!(answer.status, 0, "{}", answer.out);
}

#[test]
#[ignore = "it needs cvc5"]
fn cvc5_confirms_a_count_that_grows_by_one() {
    let (bench, _) = certified(
        "context c sets S T constants f n axioms @f f ∈ S ⇸ T @s finite(S) @n ∀t·card(f ▷ {t}) ≤ n
         theorem @t ∀x,y,t·card(f ▷ {y}) < n ⇒ card((f <+ {x ↦ y}) ▷ {t}) ≤ n end",
    );
    let (status, _, all) = verified(&bench);
    assert_eq!(status, 0, "{all}");
}

/// The evidence from a hint with each kind of step, also under a cut and a case. Z3 finds no such
/// witness by itself.
fn hinted(before: &str) -> Vec<String> {
    let bench = Bench::new(&format!(
        "context c constants f axioms @f f ∈ ℤ → ℤ @grows ∀n·f(n + 1) > f(n)
         theorem @t ∀k·{before} (∃t·k ↦ f(k) ∈ t ∧ 7 ↦ 8 ∈ t ∧ 5 ↦ k ∈ t ∧
           (∀x,y·x ↦ y ∈ t ∧ x ≠ 5 ∧ x ≠ 7 ⇒ y < f(k + 1))) end"
    ));
    let hint = "proof c/t/THM\n  cut f(k + 1) > f(k)\n    instantiate @grows with n ≔ k\n  \
        witness t ≔ {k ↦ f(k), 7 ↦ 8, 5 ↦ k}\n  case k = 0\n    use only @f\n";
    fs::write(bench.path("model/m.hints"), hint).unwrap();
    let (_, object) = bench.json(&["prove", "model", "--only", "*THM", "--certify", "proofs"]);
    let method = object["obligations"][0]["method"].as_str();
    assert!(method.is_some_and(|own| own.starts_with("hints+")), "{object}");
    fs::remove_file(bench.path("model/m.hints")).unwrap();
    evidence(&bench.json(&["verify", "model", "proofs", "--only", "*THM"]).1)
}

#[test]
fn the_steps_of_a_hint_are_replayed() {
    assert_eq!(hinted(""), ["checked"]);
    assert_eq!(hinted("f(k) < f(k + 1) ∧"), ["checked"]);
}

#[test]
#[ignore = "it needs cvc5"]
fn cvc5_confirms_that_a_witness_among_conjuncts_is_well_defined() {
    assert_eq!(hinted("f(k) < f(k) + 1 ∧"), ["confirmed"]);
}

/// These files never change: each later release must accept them.
#[test]
fn format_1_is_read() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/fixtures/certified");
    let (status, object) = Bench::new("").json(&["verify", folder, &format!("{folder}/proofs")]);
    assert!(status == 0 && evidence(&object).len() > 5, "{object}");
}

#[test]
fn the_verifier_links_no_search() {
    let mut tree = Command::new(env!("CARGO"));
    tree.args(["tree", "--offline", "--prefix", "none", "-e", "normal", "-p", "ebrust-verifier"]);
    let output = tree.current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let crates = Vec::from_iter(text.lines().filter_map(|line| line.split(' ').next()));
    assert!(crates.contains(&"ebrust-checker"), "{text}");
    assert!(
        !["z3", "z3-sys", "egg", "ebrust-prover"].iter().any(|own| crates.contains(own)),
        "{text}"
    );
}
