//! Several projects in one folder or one zip.

use std::fs;
use std::io::Write;

use rstest::rstest;
use serde_json::json;
use zip::write::SimpleFileOptions;

use crate::support::{Bench, codes, column, files_under};

const BRIDGE: &str = "context m0 axioms theorem @t 1 < 2 end";
const LIFT: &str = "context m0 axioms theorem @t 2 < 1 end";
const BROKEN: &str = "context m0 axioms @a 1 < < 2 end context c axioms theorem @u 3 < 4 end";
const TWO: &[(&str, &str)] = &[("Bridge/m0.eventb", BRIDGE), ("Le lift/m0.eventb", LIFT)];

/// The same files in the folder `all` and in `all.zip`.
fn workspace(files: &[(&str, &str)]) -> Bench {
    let bench = Bench::new("");
    let mut zip = zip::ZipWriter::new(fs::File::create(bench.path("all.zip")).unwrap());
    for (name, text) in files {
        let path = bench.path("all").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap();
    bench
}

#[rstest]
fn namesakes_are_told_apart(#[values("all", "all/", "all.zip")] path: &str) {
    let bench = workspace(TWO);
    assert_eq!(bench.run(&["obligations", path]).out, "Bridge/m0/t/THM\nLe lift/m0/t/THM\n");
    let (status, object) = bench.json(&["prove", path]);
    assert_eq!(column(&object["obligations"], "component"), ["Bridge/m0", "Le lift/m0"]);
    assert_eq!(column(&object["obligations"], "project"), ["Bridge", "Le lift"]);
    assert_eq!(column(&object["obligations"], "status"), ["proved", "refuted"]);
    assert_eq!((status, column(&object["projects"], "status")), (1, vec!["0".into(), "1".into()]));
    let text = bench.run(&["prove", path]).out;
    assert!(text.contains("refuted: Le lift/m0/t/THM\n"), "{text}");
    assert!(text.ends_with("2 projects: 1 proved, 1 refuted\n"), "{text}");
}

#[rstest]
fn an_error_stops_no_other_project(#[values("all", "all.zip")] path: &str) {
    let bench = workspace(&[("A/m0.eventb", BROKEN), ("Bridge/m0.eventb", BRIDGE)]);
    let (status, object) = bench.json(&["check", path]);
    assert_eq!((status, codes(&object)), (2, vec!["E0102".into()]));
    assert_eq!(object["diagnostics"][0]["file"], format!("{path}/A/m0.eventb"));
    assert_eq!(column(&object["components"], "name"), ["A/c", "Bridge/m0"]);
    let (status, object) = bench.json(&["prove", path]);
    assert_eq!(column(&object["obligations"], "status"), ["proved", "proved"]);
    assert_eq!((status, column(&object["projects"], "status")), (2, vec!["2".into(), "0".into()]));
}

#[test]
fn a_pattern_may_be_for_one_project() {
    let bench = workspace(TWO);
    let (status, object) = bench.json(&["prove", "all", "--only", "Bridge/*"]);
    assert_eq!(column(&object["obligations"], "component"), ["Bridge/m0"]);
    assert_eq!((status, codes(&object)), (0, vec![]));
    let (status, object) = bench.json(&["prove", "all", "--only", "m0/*"]);
    assert_eq!((status, codes(&object)), (2, vec!["E0502".into()]));
    assert!(object["diagnostics"][0]["help"].to_string().contains("`Bridge/m0/t/THM`"));
}

#[test]
fn a_project_that_is_left_out_is_not_called_proved() {
    let text = workspace(TWO).run(&["prove", "all", "--only", "Bridge/*"]).out;
    assert!(text.ends_with("2 projects: 2 without failures\n"), "{text}");
}

#[rstest]
fn a_stray_model_does_not_hide_a_project_in_silence(#[values("all", "all.zip")] path: &str) {
    let bench = workspace(&[("stray.eventb", BRIDGE), ("Lift/m0.bum", "")]);
    let (_, object) = bench.json(&["check", path]);
    assert_eq!(codes(&object), ["W0121"]);
    assert!(object["diagnostics"][0]["message"].to_string().contains(&format!("{path}/Lift ")));
}

#[test]
fn the_projects_of_a_zip_are_limited() {
    let names: Vec<String> = (0..=1000).map(|number| format!("p{number}/c.eventb")).collect();
    let bench = workspace(&Vec::from_iter(names.iter().map(|name| (&**name, BRIDGE))));
    let (status, object) = bench.json(&["check", "all.zip"]);
    assert_eq!((status, codes(&object)), (2, vec!["E0004".into()]));
    assert_eq!(bench.json(&["check", "all.zip/p1000"]).0, 0);
}

#[rstest]
fn an_accent_in_a_project_may_be_stored_apart(#[values("\u{C9}", "E\u{301}")] typed: &str) {
    let bench = workspace(&[("E\u{301}cluse/m0.eventb", BRIDGE), ("Lift/m0.eventb", LIFT)]);
    let answer = bench.run(&["obligations", &format!("all.zip/{typed}cluse")]);
    assert_eq!((answer.status, &*answer.out), (0, "m0/t/THM\n"));
}

#[test]
fn queries_do_not_overwrite_each_other() {
    let bench = workspace(TWO);
    bench.run(&["prove", "all.zip", "--smt", "out"]);
    let files = ["out/Bridge/m0-t-THM.smt2", "out/Le lift/m0-t-THM.smt2"];
    assert_eq!(files_under(&bench.path("out")), files.map(|name| bench.path(name)));
    let (status, object) = bench.json(&["prove", "all.zip", "--smt", "out"]);
    assert_eq!((status, codes(&object)), (2, vec!["E0707".into()]));
    assert!(object["obligations"].is_null(), "it is refused before any proof: {object}");
}

#[rstest]
fn hints_are_for_their_own_project(#[values("all", "all.zip")] path: &str) {
    let hints = ("A/own.hints", "proof m0/t/THM\n  time 5\n");
    let bench = workspace(&[("A/m0.eventb", BRIDGE), ("B/m0.eventb", BRIDGE), hints]);
    let (_, object) = bench.json(&["prove", path]);
    assert_eq!(codes(&object), ["W0603"]);
    assert_eq!(object["diagnostics"][0]["project"], "A");
}

#[rstest]
fn a_machine_is_run_in_one_project(#[values("all", "all.zip")] path: &str) {
    let model = "context c sets S end machine m sees c variables x invariants @i x ∈ S events
        event INITIALISATION then @a x :∈ S end event stay end end";
    let size = |n| format!("default-scenario = 's'\n[scenarios.s]\nsizes.S = {n}\n");
    let bench = workspace(&[
        ("A/m.eventb", model),
        ("A/ebrust.toml", &size(3)),
        ("B/m.eventb", model),
        ("B/ebrust.toml", &size(5)),
    ]);
    let (status, object) = bench.json(&["modelcheck", path]);
    assert_eq!((status, codes(&object)), (2, vec!["E0003".into()]));
    assert!(object["diagnostics"][0]["help"].to_string().contains(&format!("`{path}/A`")));
    for (project, size) in [("A", 3), ("B", 5)] {
        let (status, object) = bench.json(&["modelcheck", &format!("{path}/{project}")]);
        assert_eq!((status, &object["sizes"]), (0, &json!({"S": size})));
    }
}
