//! No output replaces an input, and no input is passed over in silence.

use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::path::Path;

use rstest::rstest;
use serde_json::json;

use crate::support::{Answer, Bench, codes, files_under};

const CONTEXT: &str = "context c constants top axioms @top top = 2 end\n";
const MACHINE: &str = "\
machine m sees c variables n invariants @n n ∈ 0‥top
events
  event INITIALISATION then @a n ≔ 0 end
  event up where @g n < top then @a n ≔ n + 1 end
  event back where @g n = top then @a n ≔ 0 end
end
";
const SETTINGS: &str = "[properties.low]\nltl = 'G {n < 2}'\n";
const HINTS: &str = "proof m/up/n/INV\n  case n = 0\n";
const TRACE: &str = r#"{"format": 1, "trace": [{"event": "INITIALISATION"}]}"#;

fn bench(files: &[(&str, &str)]) -> Bench {
    let bench = Bench::new(MACHINE);
    for (name, text) in [&[("model/c.eventb", CONTEXT)], files].concat() {
        fs::write(bench.path(name), text).unwrap();
    }
    bench
}

/// The example's own files, in a folder of that name.
fn copy(bench: &Bench, example: &str) {
    fs::create_dir(bench.path(example)).unwrap();
    let home = Path::new(env!("CARGO_MANIFEST_DIR")).join("models").join(example);
    for file in fs::read_dir(home).unwrap().flatten().filter(|file| file.path().is_file()) {
        fs::copy(file.path(), bench.path(example).join(file.file_name())).unwrap();
    }
}

fn contents(bench: &Bench) -> Vec<Vec<u8>> {
    files_under(&bench.path("")).iter().map(|file| fs::read(file).unwrap()).collect()
}

#[rstest]
#[case("report model -o model/m.eventb")]
#[case("report model/m.eventb -o model/../model/c.eventb")]
#[case("report model --trace t.json -o t.json")]
#[case("report model -o model/ebrust.toml")]
#[case("prove model --junit model/m.hints")]
#[case("prove model --junit soft")]
#[case("prove model --junit hard")]
#[case("prove m.zip --junit m.zip")]
#[case("export model -o model/c.eventb")]
#[case("export m.zip -o m.zip")]
#[case("modelcheck model --save-trace model/ebrust.toml")]
#[case("modelcheck model --graph soft")]
#[case("probability model --reach n=2 --save-trace hard")]
#[case("simulate model --reach n=2 --save-trace hard")]
#[case("prism model --reach n=2 -o model/m.eventb")]
#[case("sweep model --reach n=2 --vary top=2 --csv model/m.eventb")]
#[case("import m.zip -o linked")]
#[case("railway double-junction --svg double-junction/release.csv")]
#[case("railway double-junction --svg double-junction/junction.plan")]
#[case("railway double-junction --derive linked")]
fn an_output_that_is_an_input_is_refused_before_any_work(#[case] call: &str) {
    let bench =
        bench(&[("model/ebrust.toml", SETTINGS), ("model/m.hints", HINTS), ("t.json", TRACE)]);
    copy(&bench, "double-junction");
    assert_eq!(bench.run(&["export", "model", "-o", "m.zip"]).status, 0);
    fs::hard_link(bench.path("model/m.eventb"), bench.path("hard")).unwrap();
    fs::create_dir(bench.path("linked")).unwrap();
    let links = [
        ("model/m.eventb", "soft"),
        ("m.zip", "linked/m.eventb"),
        ("double-junction/junction.plan", "linked/control.csv"),
    ];
    links.iter().for_each(|(file, link)| symlink(bench.path(file), bench.path(link)).unwrap());
    let before = contents(&bench);
    let (status, object) = bench.json(&Vec::from_iter(call.split(' ').chain(["--force"])));
    assert_eq!((status, codes(&object)), (2, vec!["E0707".into()]), "{object}");
    assert!(object.to_string().contains("an input of this run"), "{object}");
    assert!(object["verdict"].is_null() && object["obligations"].is_null(), "{object}");
    assert!(before == contents(&bench));
}

#[rstest]
fn the_animator_saves_over_no_input(
    #[values("save", "chart")] command: &str,
    #[values("model/c.eventb", "t.json", "script")] file: &str,
) {
    let bench = bench(&[("t.json", TRACE), ("script", &format!("{command} --force {file}\n"))]);
    let (before, mut call) =
        (contents(&bench), bench.command(&["animate", "model", "--replay", "t.json"]));
    let answer =
        Answer::from(call.stdin(File::open(bench.path("script")).unwrap()).output().unwrap());
    assert_eq!(answer.status, 2);
    assert!((answer.out + &answer.err).contains("an input of this run"));
    assert!(before == contents(&bench));
}

#[test]
fn what_a_run_has_only_looked_at_can_be_replaced() {
    let bench = bench(&[]);
    copy(&bench, "double-junction");
    for _ in 0..2 {
        let call = ["railway", "double-junction", "--svg", "double-junction/picture", "--force"];
        assert_eq!(bench.run(&call).status, 0);
    }
}

#[rstest]
#[case("ebrust.toml", 1, &[])]
#[case("ebrust.toml.txt", 3, &["W0520"])]
#[case("settings.toml", 3, &["W0520"])]
#[case(".ebrust.toml", 3, &["W0520"])]
#[case("README.md", 0, &[])]
fn misnamed_settings_rule_out_holds(
    #[case] name: &str,
    #[case] status: i32,
    #[case] told: &[&str],
) {
    let (found, object) =
        bench(&[(&format!("model/{name}"), SETTINGS)]).json(&["modelcheck", "model"]);
    assert_eq!(found, status, "{object}");
    assert_eq!(codes(&object), told);
}

#[rstest]
#[case("m.hint", HINTS, &["W0520"])]
#[case("proofs.txt", HINTS, &["W0520"])]
#[case("notes.txt", "proof of safety is for later.\nAsk the assessor.", &[])]
#[case("ebrust.tml", "", &["W0520"])]
#[case("Cargo.toml", "[package]", &[])]
fn stray_files_are_named(#[case] name: &str, #[case] text: &str, #[case] told: &[&str]) {
    let (status, object) = bench(&[(&format!("model/{name}"), text)]).json(&["check", "model"]);
    assert_eq!(status, 0);
    assert_eq!(codes(&object), told);
}

#[rstest]
#[case("stat", 3)]
#[case("comment", 0)]
fn an_unknown_key_of_a_trace_is_named(#[case] key: &str, #[case] status: i32) {
    let trace = TRACE.replace("}]", &format!(r#", "{key}": {{"n": "1"}}}}]"#));
    let answer = bench(&[("t.json", &trace)]).run(&["animate", "model", "--replay", "t.json"]);
    assert_eq!(answer.status, status);
    assert!(answer.out.contains(&format!("key `{key}` is unknown")), "{}", answer.out);
}

#[test]
fn a_railway_lists_what_it_has_read() {
    let bench = bench(&[]);
    copy(&bench, "double-junction");
    let rename = |name| fs::rename(bench.path("double-junction/release.csv"), bench.path(name));
    rename("double-junction/north.dat").unwrap();
    let (status, object) = bench.json(&["railway", "double-junction"]);
    assert_eq!(
        (status, &object["release_table"], &object["unread"]),
        (0, &json!(true), &json!([]))
    );
    let read = ["junction.plan", "control.csv", "north.dat"];
    assert_eq!(object["read"], json!(read.map(|name| format!("double-junction/{name}"))));
    fs::remove_file(bench.path("double-junction").join(read[2])).unwrap();
    let text = bench.run(&["railway", "double-junction"]).out;
    assert!(text.contains("double-junction/control.csv") && text.contains("no release table"));
}

#[rstest]
#[case("north.txt", "circuit TZ\nsubroute UZ on TZ\nroute RZ UZ\n", 3)]
#[case("more.gdl.txt", "/ North\nUZ f if TZ c\n", 3)]
#[case("north/north.gdl.bak", "*RZ if UZ f\nthen RZ s, UZ l\n", 3)]
#[case("notes.txt", "The rule\nUZ f if TZ c\nwas agreed\non Monday.\n", 0)]
fn geographic_data_that_are_not_used_rule_out_holds(
    #[case] name: &str,
    #[case] text: &str,
    #[case] status: i32,
) {
    let bench = bench(&[]);
    copy(&bench, "open-alvey");
    fs::create_dir(bench.path("open-alvey/north")).unwrap();
    fs::write(bench.path("open-alvey").join(name), text).unwrap();
    let (found, object) = bench.json(&["railway", "open-alvey"]);
    assert_eq!(found, status, "{object}");
    assert_eq!(
        object["read"],
        json!(["open-alvey/open-alvey.layout", "open-alvey/open-alvey.gdl"])
    );
    assert_eq!(object["reason"].to_string().contains(name), status == 3);
}
