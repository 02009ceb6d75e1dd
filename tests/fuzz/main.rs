//! Every parser on damaged copies of sound input. Each must answer, and never panic or hang.
//!
//! `EBRUST_FUZZ_ROUNDS` multiplies the number of cases, and `EBRUST_FUZZ_SEED` is the first seed.

mod animator;
mod binary;
mod mutation;
mod notation;
mod railway;

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, fs, panic, thread};

use ebrust_kernel::Diagnostic;
use ebrust_notation::Sources;
use fastrand::Rng;

/// As in the binary.
const STACK: usize = 256 << 20;
/// Far more than any case needs. It only keeps a failing test from hanging.
const PATIENCE: Duration = Duration::from_secs(120);
const MOST_FAILURES: usize = 5;

/// Gives `read` so many mutants of the `samples`, with the index of the sample that each is from.
/// It says whether it accepts the text, as it must each sample itself.
fn fuzz(
    name: &str,
    cases: u64,
    samples: Vec<String>,
    mut read: impl FnMut(usize, &str) -> bool + Send + 'static,
) {
    let (ask, asked) = mpsc::channel::<(usize, String)>();
    let (answer, answers) = mpsc::channel();
    let reader = move || {
        for (index, text) in asked {
            let outcome = panic::catch_unwind(panic::AssertUnwindSafe(|| read(index, &text)));
            let _ = answer.send(outcome.ok());
        }
    };
    thread::Builder::new().stack_size(STACK).spawn(reader).unwrap();
    let attempt = |index, text: &str| {
        ask.send((index, text.into())).unwrap();
        answers.recv_timeout(PATIENCE)
    };
    for (index, sample) in samples.iter().enumerate() {
        assert_eq!(attempt(index, sample), Ok(Some(true)), "this sample is not sound:\n{sample}");
    }
    let (first, cases) = (setting("SEED", 0), cases * setting("ROUNDS", 1));
    let (mut refused, mut failures) = (0, Vec::new());
    for seed in first..first + cases {
        let mut rng = Rng::with_seed(seed);
        let index = rng.usize(..samples.len());
        let text = mutation::mutated(&samples, index, &mut rng);
        match attempt(index, &text) {
            Ok(Some(accepted)) => refused += u64::from(!accepted),
            Ok(None) => failures.push(kept(name, seed, &text)),
            Err(RecvTimeoutError::Timeout) => panic!("no answer to {:?}", kept(name, seed, &text)),
            Err(RecvTimeoutError::Disconnected) => unreachable!("panics are caught"),
        }
        assert!(failures.len() < MOST_FAILURES, "these fail: {failures:#?}");
    }
    assert!(failures.is_empty(), "these fail: {failures:#?}");
    println!("{name}: {cases} cases, {refused} refused");
    assert!(refused > cases / 5, "the mutations are too mild to test anything");
}

fn setting(name: &str, default: u64) -> u64 {
    env::var(format!("EBRUST_FUZZ_{name}")).map_or(default, |value| value.parse().unwrap())
}

fn kept(name: &str, seed: u64, text: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-seed-{seed}"));
    fs::write(&path, text).unwrap();
    path
}

/// The text of some files below models/, one after the other.
fn shipped(paths: &[&str]) -> String {
    let models = Path::new(env!("CARGO_MANIFEST_DIR")).join("models");
    paths.iter().map(|path| fs::read_to_string(models.join(path)).unwrap()).collect()
}

fn lines(text: &str) -> Vec<String> {
    text.lines().map(|line| line.trim().into()).collect()
}

/// Whether none is an error. Each must have a place that exists, and must be shown.
fn sound(diagnostics: &[Diagnostic], sources: &Sources) -> bool {
    for (count, diagnostic) in diagnostics.iter().enumerate().take(50) {
        assert!(sources.render(diagnostic, count % 2 == 0).contains(diagnostic.code));
        assert!(diagnostic.span.is_none_or(|span| sources.locate(span).line > 0));
    }
    !diagnostics.iter().any(Diagnostic::is_error)
}

/// As [`sound`], for diagnostics whose spans count bytes of `text`.
fn sound_in(diagnostics: &[Diagnostic], text: &str) -> bool {
    for span in diagnostics.iter().filter_map(|diagnostic| diagnostic.span) {
        assert!(text.get(span.start..span.end).is_some(), "{span:?} is not in the text");
    }
    let mut sources = Sources::default();
    sources.add("text", text);
    sound(diagnostics, &sources)
}
