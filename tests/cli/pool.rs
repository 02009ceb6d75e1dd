//! The pool with real workers, and with workers that misbehave.

use std::fs;
use std::num::NonZero;
use std::process::Stdio;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use ebrust_kernel::Sequent;
use ebrust_prover::{Cache, Job, Options, Outcome, Pool, Verdict};
use rstest::rstest;
use serde_json::json;

use crate::support::{Answer, Bench, EBRUST, files_under, sequent};

/// A real worker behind a filter, which runs `trouble` on a request that names `poison`.
/// Descriptor 3 leads to the pool.
pub fn mock(trouble: &str) -> Pool {
    let script = format!(
        r#"exec 3>&1
        while read -r line; do
            case $line in *poison*) {trouble}; continue;; esac
            printf '%s\n' "$line"
        done | "$0" worker"#
    );
    let mut pool = Pool::new("/bin/sh", &["-c", &script, EBRUST]);
    pool.workers = NonZero::<usize>::MIN;
    pool
}

pub fn prove_with(
    pool: &Pool,
    sequents: &[Sequent],
    options: &Options,
    cache: Option<&mut Cache>,
) -> Vec<Outcome> {
    let jobs: Vec<Job> = sequents.iter().map(|sequent| Job { sequent, options }).collect();
    pool.prove(&jobs, cache, &AtomicBool::new(false), |_, _| {})
}

fn trivial(name: &str) -> Sequent {
    let predicate = format!("{name} > 0");
    sequent(&[&predicate, &predicate])
}

fn is_proved(outcome: &Outcome) -> bool {
    matches!(outcome.verdict, Verdict::Proved(_))
}

fn accident(outcome: &Outcome) -> &str {
    match &outcome.verdict {
        Verdict::Unknown(why) if why.transient => &why.reason,
        other => panic!("no accident: {other:?}"),
    }
}

#[rstest]
#[case::hang(":", "did not answer in time")]
#[case::crash("kill -SEGV $$; exit", "SIGSEGV")]
#[case::panic("echo 'it went wrong' >&2; exit", "it went wrong")]
#[case::no_memory("echo 'memory allocation of 9 bytes failed' >&2; exit", "ran out of memory")]
#[case::garbage("echo proved >&3", "cannot be read")]
#[case::half_a_line(r#"printf '{"id":1,' >&3; exit"#, "crashed")]
#[case::stale_answer(r#"printf '%s\n' "$line" | sed 's/"id":1/"id":0/'"#, "another question")]
fn a_failing_worker_costs_one_job_and_is_not_remembered(#[case] trouble: &str, #[case] why: &str) {
    let (bench, mut pool, mut options) = (Bench::new(""), mock(trouble), Options::default());
    (options.timeout, pool.grace) = (Duration::from_secs(2), Duration::from_secs(2));
    let sequents = ["before", "poison", "after"].map(trivial);
    let mut cache = Cache::new(bench.path("cache"));
    let outcomes = prove_with(&pool, &sequents, &options, Some(&mut cache));
    assert!(is_proved(&outcomes[0]) && is_proved(&outcomes[2]), "{outcomes:?}");
    assert!(accident(&outcomes[1]).contains(why), "{outcomes:?}");

    let again = prove_with(&Pool::new(EBRUST, &["worker"]), &sequents, &options, Some(&mut cache));
    assert!(again.iter().all(is_proved));
    assert_eq!(Vec::from_iter(again.iter().map(|outcome| outcome.cached)), [true, false, true]);
}

#[test]
fn a_job_is_not_blamed_for_a_crash_that_earlier_jobs_led_to() {
    let pool = mock(r#"case $line in *'"first":false'*) exit;; esac; printf '%s\n' "$line""#);
    let outcomes = prove_with(&pool, &["before", "poison"].map(trivial), &Options::default(), None);
    assert!(outcomes.iter().all(is_proved), "{outcomes:?}");
}

#[cfg(target_os = "linux")]
#[rstest]
#[case::within(2048, "room enough")]
#[case::beyond(512, "memory exhausted")]
fn a_worker_cannot_allocate_beyond_its_cap(#[case] mebibytes: u64, #[case] why: &str) {
    let mut pool = mock("LC_ALL=C dd bs=1G count=1 if=/dev/null >&2 && echo room enough >&2; exit");
    pool.memory = mebibytes << 20;
    let outcomes = prove_with(&pool, &[trivial("poison")], &Options::default(), None);
    assert!(accident(&outcomes[0]).contains(why), "{outcomes:?}");
}

#[rstest]
#[case::missing(Pool::new("/nonexistent/ebrust", &[]), "could not be started")]
#[case::another_version(
    Pool::new("/bin/sh", &["-c", r#"echo '{"protocol":1,"prover":"0.0.0"}'; cat"#]),
    "another version"
)]
fn without_a_worker_everything_is_unknown(#[case] pool: Pool, #[case] why: &str) {
    let outcomes = prove_with(&pool, &["a", "b", "c"].map(trivial), &Options::default(), None);
    assert_eq!(outcomes.iter().filter(|outcome| accident(outcome).contains(why)).count(), 3);
}

#[test]
fn stopping_ends_a_hung_worker_and_keeps_finished_work() {
    let (bench, options, stop) = (Bench::new(""), Options::default(), AtomicBool::new(false));
    let sequents = ["before", "poison", "after"].map(trivial);
    let jobs = sequents.each_ref().map(|sequent| Job { sequent, options: &options });
    let mut cache = Cache::new(bench.path("cache"));
    let halt = |_, _: &Outcome| stop.store(true, Ordering::Relaxed);
    let outcomes = mock(":").prove(&jobs, Some(&mut cache), &stop, halt);
    assert!(is_proved(&outcomes[0]));
    assert_eq!([accident(&outcomes[1]), accident(&outcomes[2])], ["the run was interrupted"; 2]);
    assert!(!files_under(&bench.path("cache")).is_empty());
}

/// More jobs than one batch holds.
#[rstest]
fn outcomes_are_in_the_order_of_the_jobs(#[values(1, 3)] workers: usize) {
    let is_true = |index: usize| index % 97 != 5;
    let claim =
        |index| if is_true(index) { trivial(&format!("x{index}")) } else { sequent(&["⊥"]) };
    let sequents: Vec<Sequent> = (0..600).map(claim).collect();
    let mut pool = Pool::new(EBRUST, &["worker"]);
    pool.workers = NonZero::new(workers).unwrap();
    let outcomes = prove_with(&pool, &sequents, &Options::default(), None);
    assert_eq!(
        Vec::from_iter(outcomes.iter().map(is_proved)),
        Vec::from_iter((0..600).map(is_true))
    );
}

#[rstest]
#[case::forward_reference(json!([{"SetType": 0}]), "row 0 is no type")]
#[case::ill_typed(json!([{"Int": "1"}, "PredType", {"App": ["Not", [0], 1]}]), "ill-typed")]
#[case::expression_for_a_goal(json!([{"Int": "1"}]), "no closed predicate")]
#[case::set_of_predicates(json!(["PredType", {"SetType": 0}]), "no type of values")]
#[case::name_of_a_fresh_variable(json!(["IntType", {"Free": ["x#1", 0]}]), "is no name")]
#[case::loose_variable(
    json!(["IntType", "PredType", {"Bound": [0, 0]}, {"App": ["Eq", [2, 2], 1]}]),
    "no closed predicate"
)]
fn a_worker_refuses_a_table_that_is_no_sequent(#[case] rows: serde_json::Value, #[case] why: &str) {
    let (bench, goal) = (Bench::new(""), rows.as_array().unwrap().len() - 1);
    let request = json!({
        "id": 0, "first": true, "rows": rows, "hypotheses": [], "goal": goal,
        "options": Options::default(),
    });
    fs::write(bench.path("request"), request.to_string()).unwrap();
    let input = Stdio::from(fs::File::open(bench.path("request")).unwrap());
    let answer = Answer::from(bench.command(&["worker"]).stdin(input).output().unwrap());
    assert_eq!((answer.status, answer.out.lines().count()), (2, 1), "only the greeting");
    assert!(answer.err.contains(why), "{}", answer.err);
}
