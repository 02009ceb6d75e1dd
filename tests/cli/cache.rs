//! The cache saves time, and changes nothing else.

use std::fs;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

use ebrust_kernel::Sequent;
use ebrust_prover::{Cache, Effort, Options, Outcome, Pool};
use rstest::rstest;
use serde_json::{Value, json};

use crate::pool::prove_with;
use crate::support::{Bench, COUNTER, EBRUST, codes, column, files_under, sequent};

/// A worker that gives one verdict, whatever it is asked. It is good for one job.
fn parrot(verdict: &Value) -> Pool {
    let reply = json!({"id": 0, "verdict": verdict, "time": Duration::ZERO}).to_string();
    let script = r#""$0" worker </dev/null; read -r line; printf '%s\n' "$1""#;
    Pool::new("/bin/sh", &["-c", script, EBRUST, &reply])
}

fn proved(used: Option<&[usize]>) -> Value {
    json!({"Proved": {"method": "z3", "used": used}})
}

fn store(bench: &Bench, sequent: Sequent, options: &Options, verdict: &Value) {
    let mut cache = Cache::new(bench.path("cache"));
    let outcomes = prove_with(&parrot(verdict), &[sequent], options, Some(&mut cache));
    assert_eq!(json!(outcomes[0].verdict), *verdict);
}

/// No worker can be started, so an answer comes from the cache or not at all.
fn recall(bench: &Bench, sequent: Sequent, options: &Options) -> Option<Outcome> {
    let (pool, mut cache) = (Pool::new("/nonexistent", &[]), Cache::new(bench.path("cache")));
    prove_with(&pool, &[sequent], options, Some(&mut cache)).pop().filter(|outcome| outcome.cached)
}

#[rstest]
#[case::same(None, &["x > 1", "y > 1", "x > 0"], true)]
#[case::more_hypotheses(None, &["z > 1", "y > 1", "x > 1", "x > 0"], true)]
#[case::fewer_hypotheses(None, &["x > 1", "x > 0"], false)]
#[case::without_an_unused_one(Some(&[0][..]), &["x > 1", "x > 0"], true)]
#[case::without_a_used_one(Some(&[0][..]), &["y > 1", "x > 0"], false)]
#[case::index_out_of_range(Some(&[2][..]), &["x > 0"], false)]
#[case::other_goal(None, &["x > 1", "y > 1", "x > 5"], false)]
#[case::goal_and_hypothesis_swapped(None, &["x > 0", "y > 1", "x > 1"], false)]
fn a_proof_serves_sequents_that_have_all_it_needed(
    #[case] used: Option<&[usize]>,
    #[case] later: &[&str],
    #[case] serves: bool,
) {
    let (bench, options) = (Bench::new(""), Options::default());
    store(&bench, sequent(&["x > 1", "y > 1", "x > 0"]), &options, &proved(used));
    assert_eq!(recall(&bench, sequent(later), &options).is_some(), serves);
}

#[rstest]
#[case::free("finite(s ⦂ ℙ(BOOL))", "finite(s ⦂ ℙ(ℤ))")]
#[case::bound("∃x ⦂ ℤ, y, z·x ≠ y ∧ y ≠ z ∧ z ≠ x", "∃x ⦂ BOOL, y, z·x ≠ y ∧ y ≠ z ∧ z ≠ x")]
#[case::generic("finite(id ⦂ BOOL ↔ BOOL)", "finite(id ⦂ ℤ ↔ ℤ)")]
fn types_are_part_of_the_key(#[case] truth: &str, #[case] falsehood: &str) {
    let (bench, options) = (Bench::new(""), Options::default());
    store(&bench, sequent(&[truth]), &options, &proved(None));
    assert!(recall(&bench, sequent(&[truth]), &options).is_some());
    assert_eq!(recall(&bench, sequent(&[falsehood]), &options), None);
}

#[test]
fn a_counterexample_does_not_outlive_a_new_hypothesis() {
    let (bench, options) = (Bench::new(""), Options::default());
    let refuted = json!({"Refuted": {"values": [["x", "0"]], "relevant": 1, "failing": "x > 0"}});
    store(&bench, sequent(&["x > 0"]), &options, &refuted);
    assert_eq!(json!(recall(&bench, sequent(&["x > 0"]), &options).unwrap().verdict), refuted);
    assert_eq!(recall(&bench, sequent(&["x > 1", "x > 0"]), &options), None);
}

#[rstest]
#[case::lasting(false, Effort::Full, true)]
#[case::transient(true, Effort::Full, false)]
#[case::probe(true, Effort::Probe, true)]
fn an_unknown_is_kept_for_its_own_timeout_at_most(
    #[case] transient: bool,
    #[case] effort: Effort,
    #[case] kept: bool,
) {
    let (bench, mut options) = (Bench::new(""), Options::default());
    options.effort = effort;
    let unknown = json!({"Unknown": {"reason": "hard", "subgoal": null, "transient": transient}});
    store(&bench, sequent(&["x > 0"]), &options, &unknown);
    assert_eq!(recall(&bench, sequent(&["x > 0"]), &options).is_some(), kept);
    options.timeout *= 2;
    assert_eq!(recall(&bench, sequent(&["x > 0"]), &options), None);
}

#[test]
fn an_unknown_is_tried_again_with_more_memory() {
    let (bench, options) = (Bench::new(""), Options::default());
    let unknown = json!({"Unknown": {"reason": "hard", "subgoal": null, "transient": false}});
    store(&bench, sequent(&["x > 0"]), &options, &unknown);
    let (mut pool, mut cache) = (parrot(&proved(None)), Cache::new(bench.path("cache")));
    pool.memory *= 2;
    let outcomes = prove_with(&pool, &[sequent(&["x > 0"])], &options, Some(&mut cache));
    assert_eq!(json!(outcomes[0].verdict), proved(None));
}

#[test]
fn the_cache_keeps_to_its_room_and_to_its_own_files() {
    let (bench, room) = (Bench::new(""), 16 * 2 * 4096);
    let foreign = bench.path("cache/proofs/0/notes.txt");
    fs::create_dir_all(foreign.parent().unwrap()).unwrap();
    fs::write(&foreign, "mine").unwrap();
    let sequents = Vec::from_iter((0..100).map(|n| sequent(&[&*format!("x > {n}"); 2])));
    let mut cache = Cache::new(bench.path("cache")).with_room(room);
    prove_with(&Pool::new(EBRUST, &["worker"]), &sequents, &Options::default(), Some(&mut cache));
    assert!((20..=33).contains(&files_under(&bench.path("cache")).len()));
    assert!(foreign.exists());
}

/// The statuses, and which of them came from the cache.
fn prove(bench: &Bench, flags: &[&str]) -> [Vec<String>; 2] {
    let (_, object) = bench.json(&[&["prove", "model"], flags].concat());
    ["status", "cached"].map(|field| column(&object["obligations"], field))
}

#[test]
fn an_edit_proves_again_only_what_it_touches() {
    let bench = Bench::new(COUNTER);
    assert_eq!(prove(&bench, &[]), [["proved"; 2], ["false"; 2]]);
    bench.save(&format!("// A comment moves every line.\n{COUNTER}"));
    assert_eq!(prove(&bench, &["--timeout", "7"]), [["proved"; 2], ["true"; 2]]);
    bench.save(&COUNTER.replace("n ≔ 0", "n ≔ 1"));
    assert_eq!(prove(&bench, &[])[1], ["false", "true"]);
    bench.save(&COUNTER.replace("@low n ≥ 0", "@low n ≥ 0 @added n > −9"));
    assert_eq!(prove(&bench, &[])[1], ["true", "false", "true", "false"]);
}

#[test]
fn a_stale_proof_is_not_used() {
    let total = "context c sets A B constants f axioms @f f ∈ A → B theorem @t dom(f) = A end";
    let bench = Bench::new(total);
    assert_eq!(prove(&bench, &[]), [["proved"], ["false"]]);
    bench.save(&total.replace('→', "⇸"));
    assert_eq!(prove(&bench, &[]), [["refuted"], ["false"]]);
}

#[test]
fn no_cache_neither_reads_nor_writes() {
    let bench = Bench::new(COUNTER);
    prove(&bench, &["--no-cache"]);
    assert!(!bench.path("cache").exists());
    prove(&bench, &[]);
    assert_eq!(prove(&bench, &["--no-cache"])[1], ["false"; 2]);
    assert_eq!(files_under(&bench.path("model")), [bench.path("model/m.eventb")]);
}

fn half_wrong() -> Bench {
    Bench::new(&COUNTER.replace("step ≤ n", "step ≤ n + 1"))
}

#[rstest]
#[case::emptied(|files: &mut [Vec<u8>]| files.iter_mut().for_each(Vec::clear))]
#[case::cut_short(|files: &mut [Vec<u8>]| files.iter_mut().for_each(|file| file.truncate(20)))]
#[case::under_other_names(|files: &mut [Vec<u8>]| files.rotate_left(1))]
#[case::edited(|files: &mut [Vec<u8>]| for file in files {
    file.truncate(16);
    file.extend(json!({"verdict": proved(None), "time": Duration::ZERO}).to_string().bytes());
})]
fn damage_changes_no_verdict_and_is_mended(#[case] damage: fn(&mut [Vec<u8>])) {
    let bench = half_wrong();
    prove(&bench, &[]);
    let paths: Vec<PathBuf> = files_under(&bench.path("cache"));
    let mut contents = Vec::from_iter(paths.iter().map(|path| fs::read(path).unwrap()));
    damage(&mut contents);
    paths.iter().zip(contents).for_each(|(path, content)| fs::write(path, content).unwrap());
    assert_eq!(prove(&bench, &[]), [["proved", "refuted"], ["false"; 2]]);
    assert_eq!(prove(&bench, &[]), [["proved", "refuted"], ["true"; 2]]);
}

/// A file where the folder should be stops the superuser too, which permissions would not.
#[test]
fn a_cache_that_cannot_be_written_is_a_warning() {
    let bench = half_wrong();
    fs::write(bench.path("cache"), "mine").unwrap();
    let (status, object) = bench.json(&["prove", "model"]);
    assert_eq!((status, codes(&object)), (1, vec!["W0504".into()]));
    assert_eq!(column(&object["obligations"], "status"), ["proved", "refuted"]);
    assert_eq!(fs::read(bench.path("cache")).unwrap(), b"mine");
}

#[test]
fn runs_may_share_a_cache() {
    let bench = half_wrong();
    let start = |_| bench.command(&["prove", "model", "--json"]).stdout(Stdio::piped()).spawn();
    for run in [0; 4].map(start) {
        let output = run.unwrap().wait_with_output().unwrap();
        let object: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(column(&object["obligations"], "status"), ["proved", "refuted"]);
        assert_eq!(object["diagnostics"], json!([]));
    }
    assert_eq!(prove(&bench, &[]), [["proved", "refuted"], ["true"; 2]]);
}
