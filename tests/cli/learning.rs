//! `ebrust new` and `ebrust explain`.

use std::fs;
use std::path::Path;

use rstest::rstest;

use crate::support::{Bench, codes, column, files_under};

#[test]
fn a_new_project_proves_and_holds() {
    let bench = Bench::new("");
    assert_eq!(bench.run(&["new", "plans/gare é"]).status, 0);
    let (status, proof) = bench.json(&["prove", "plans/gare é"]);
    assert_eq!((status, codes(&proof)), (0, vec![]));
    assert!(column(&proof["obligations"], "kind").contains(&"GRD".into()));
    // Two platforms hold none, one or two of three trains: 1 + 3 + 3.
    let (status, search) = bench.json(&["modelcheck", "plans/gare é"]);
    assert_eq!((status, &search["states"]), (0, &7.into()));
}

#[rstest]
#[case::folder_with_a_model("model")]
#[case::file("model/m.eventb")]
fn new_leaves_what_is_there_alone(#[case] place: &str) {
    let bench = Bench::new("mine");
    let (status, answer) = bench.json(&["new", place]);
    assert_eq!((status, codes(&answer)), (2, vec!["E0707".into()]));
    assert_eq!(files_under(&bench.path("model")), [bench.path("model/m.eventb")]);
    assert_eq!(fs::read_to_string(bench.path("model/m.eventb")).unwrap(), "mine");
}

#[rstest]
#[case("E0201", "E0201", "not declared")]
#[case("[w0408]", "W0408", "witness is missing")]
#[case("grd", "GRD", "abstract guard")]
#[case("m1/lock/inv3/INV", "INV", "keeps an invariant")]
fn explain_finds_what_a_user_pastes(#[case] asked: &str, #[case] code: &str, #[case] words: &str) {
    let (status, answer) = Bench::new("").json(&["explain", asked]);
    assert_eq!((status, answer["code"].as_str()), (0, Some(code)));
    assert!(answer["meaning"].as_str().unwrap().contains(words), "{answer}");
    assert_ne!(answer["remedy"], "");
}

#[test]
fn explain_suggests_the_nearest_code() {
    let (status, answer) = Bench::new("").json(&["explain", "WFSI"]);
    assert_eq!(
        (status, answer["diagnostics"][0]["help"].as_str()),
        (2, Some("did you mean `WFIS`?"))
    );
}

#[test]
fn explain_knows_every_kind_of_obligation_and_exactly_the_codes_of_the_sources() {
    let mut expected: Vec<String> = "WD THM INV FIS DLF GRD SIM MRG EQL WWD WFIS VAR NAT FIN VWD"
        .split(' ')
        .map(String::from)
        .collect();
    let folders = [
        "cli",
        "kernel/src",
        "notation/src",
        "prover/src",
        "engines",
        "animator/src",
        "railway/src",
        "project/src",
        "lsp/src",
    ];
    for file in
        folders.iter().flat_map(|f| files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join(f)))
    {
        let is_code = |word: &&str| matches!(word.as_bytes(), [b'E' | b'W', digits @ ..] if digits.len() == 4 && digits.iter().all(u8::is_ascii_digit));
        let text = fs::read_to_string(file).unwrap();
        expected.extend(text.split('"').filter(is_code).map(String::from));
    }
    expected.sort();
    expected.dedup();
    let mut listed = column(&Bench::new("").json(&["explain"]).1["codes"], "code");
    listed.sort();
    assert_eq!(listed, expected);
}
