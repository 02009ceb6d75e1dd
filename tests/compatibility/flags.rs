//! Each command and flag of release 0.1.0 is still accepted, with a value if it took one.
//!
//! `flags.txt` has a call on each line. `--help` at its end stops ebrust once the rest is parsed,
//! and before flags that exclude each other are refused.

use std::process::{Command, Output};

fn parse(call: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ebrust"));
    command.args(call.split(' ')).arg("--help").output().unwrap()
}

#[test]
fn every_flag_is_accepted() {
    for call in include_str!("flags.txt").lines() {
        let output = parse(call);
        assert!(output.status.success(), "{call}\n{}", String::from_utf8_lossy(&output.stderr));
    }
}

#[test]
fn help_hides_no_wrong_call() {
    for call in [
        "no-such-command",
        "check model --no-such-flag",
        "modelcheck model --engine no-such-engine",
        "modelcheck model --depth",
        "modelcheck model --symmetry 1",
    ] {
        assert_eq!(parse(call).status.code(), Some(2), "{call}");
    }
}
