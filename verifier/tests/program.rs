//! The program `ebrust-verify`.

use std::process::Command;

const MODEL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/cli/fixtures/certified");

fn run(words: &[&str]) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ebrust-verify"));
    let output = command.args(words).current_dir(MODEL).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn it_lists_each_obligation_with_its_evidence() {
    let (status, out) = run(&[".", "proofs"]);
    assert!(status == 0 && out.contains("checked    yard/enter/alone/INV\n"), "{out}");
    let (status, out) = run(&["--deadlock-freedom", ".", "proofs"]);
    assert!(status == 3 && out.contains("missing    yard/DLF: "), "{out}");
}

#[test]
fn a_wrong_call_is_an_error() {
    for words in [&["."][..], &["nowhere", "proofs"], &[".", "nowhere"], &["--fast", ".", "proofs"]]
    {
        assert_eq!(run(words).0, 2, "{words:?}");
    }
}
