//! What only the binary reads: `ebrust.toml`, and the requests to a worker.

use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::sync::atomic::AtomicBool;

use ebrust_kernel::Sequent;
use ebrust_prover::{Job, Options, Pool, Verdict};

use crate::animator::STAIRS;
use crate::fuzz;

const EBRUST: &str = env!("CARGO_BIN_EXE_ebrust");

const SETTINGS: &str = r#"format = 1
default-scenario = "b"
[scenarios.a]
description = "low\u0021"
machine = "m"
sizes = { P = 2 }
let.height = 3
constants.top = "height + 1"
bound = 'n ≤ 2'
deadlock = false
[scenarios.b]
extends = "a"
concrete = true
reach = """n = 2"""
weights."*" = "1 + n"
weights.down = 2
[properties.p]
each.x = "P"
ltl = "G([meet(x, _)] => F {n ≥ 0})"
fairness = ["SF(up(*))", "WF(down)"]
scenarios = ["a", "b"]
[properties.q]
progress = ["up", "down", "meet"]
[chart]
channels = ["seen"]
actors = [{ events = "m*", parameter = "p" }, { events = ["up", "down"], name = "stairs" }]
"#;

/// Whether the run ends in no error. It must not end in a panic or by a signal.
fn passes(command: &mut Command) -> bool {
    let output = command.output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(matches!(output.status.code(), Some(0..=3)) && !said.contains("panicked"), "{said}");
    output.status.code() != Some(2)
}

#[test]
fn settings() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("m.eventb"), STAIRS).unwrap();
    fuzz("settings", 30, vec![SETTINGS.into()], move |_, text| {
        fs::write(folder.path().join("ebrust.toml"), text).unwrap();
        let words = ["modelcheck", ".", "--max-states", "50", "--timeout", "2"];
        passes(Command::new(EBRUST).args(words).current_dir(&folder).stdin(Stdio::null()))
    });
}

/// What a pool says to a worker about two sequents.
fn requests() -> String {
    let formulas = ["f ∈ BOOL × ℤ → ℙ(ℤ)", "∀x·x ∈ dom(f) ⇒ 3 ∈ f(x)", "f ≠ ∅ ⇒ 1 < 2"];
    let terms = ebrust_notation::terms(&formulas, &[]).unwrap();
    let sequents = [1, 2].map(|goal| Sequent::new(terms[..2].to_vec(), terms[goal].clone()));
    let (heard, mut options) = (tempfile::NamedTempFile::new().unwrap(), Options::default());
    options.timeout = std::time::Duration::from_secs(2);
    // Each line is written down before the worker gets it.
    let script = r#"while read -r line; do printf '%s\n' "$line" >>"$1"
        printf '%s\n' "$line"; done | "$0" worker"#;
    let mut pool = Pool::new("sh", &["-c", script, EBRUST, heard.path().to_str().unwrap()]);
    pool.workers = std::num::NonZero::<usize>::MIN;
    let jobs = sequents.each_ref().map(|sequent| Job { sequent, options: &options });
    let outcomes = pool.prove(&jobs, None, &AtomicBool::new(false), |_, _| {});
    assert!(outcomes.iter().all(|outcome| matches!(outcome.verdict, Verdict::Proved(_))));
    fs::read_to_string(heard).unwrap()
}

#[test]
fn requests_to_a_worker() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fuzz("wire", 30, vec![requests()], move |_, text| {
        fs::write(&file, text).unwrap();
        passes(Command::new(EBRUST).arg("worker").stdin(File::open(&file).unwrap()))
    });
}
