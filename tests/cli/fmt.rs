//! `ebrust fmt`

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use rstest::rstest;
use serde_json::json;

use crate::support::{Answer, Bench, codes, column};

const UNTIDY: &str = "context c // größer\nconstants k\naxioms\n@a k∈NAT\nend\n";
const TIDY: &str = "context c  // größer\nconstants k\naxioms\n  @a k ∈ NAT\nend\n";
const MODEL: &str = "model/m.eventb";

fn text(bench: &Bench, name: &str) -> String {
    fs::read_to_string(bench.path(name)).unwrap()
}

/// Runs with the model's file as standard input.
fn piped(bench: &Bench, words: &[&str]) -> Answer {
    bench.command(words).stdin(File::open(bench.path(MODEL)).unwrap()).output().unwrap().into()
}

#[test]
fn only_files_that_change_are_written() {
    let bench = Bench::new(UNTIDY);
    fs::write(bench.path("model/tidy.eventb"), TIDY).unwrap();
    let inode = || fs::metadata(bench.path("model/tidy.eventb")).unwrap().ino();
    let before = inode();
    let answer = bench.run(&["fmt", "model", MODEL]);
    assert_eq!(
        (answer.status, &*answer.out),
        (0, "formatted model/m.eventb\n1 of 2 files changed\n")
    );
    assert_eq!((&*text(&bench, MODEL), inode()), (TIDY, before));
    assert_eq!(fs::read_dir(bench.path("model")).unwrap().count(), 2);
    assert_eq!(bench.run(&["fmt", "--check", "model"]).status, 0);
}

#[test]
fn check_shows_a_diff_and_writes_nothing() {
    let bench = Bench::new(UNTIDY);
    let diff = "\
--- model/m.eventb
+++ model/m.eventb
@@ -1,5 +1,5 @@
-context c // größer
+context c  // größer
 constants k
 axioms
-@a k∈NAT
+  @a k ∈ NAT
 end
";
    let answer = bench.run(&["fmt", "--check", "model"]);
    assert_eq!((answer.status, answer.out), (1, format!("{diff}1 of 1 file would change\n")));
    let (status, object) = bench.json(&["fmt", "--check", "model"]);
    let files = json!([{"file": MODEL, "changed": true, "diff": diff}]);
    assert_eq!((status, &object["files"]), (1, &files));
    assert_eq!(text(&bench, MODEL), UNTIDY);
}

#[rstest]
#[case("--ascii", "k : NAT")]
#[case("--unicode", "k ∈ ℕ")]
fn spelling(#[case] option: &str, #[case] formula: &str) {
    let bench = Bench::new(UNTIDY);
    assert_eq!(bench.run(&["fmt", option, MODEL]).status, 0);
    assert_eq!(text(&bench, MODEL), TIDY.replace("k ∈ NAT", formula));
}

#[rstest]
fn a_file_is_stored_as_it_was(
    #[values("UTF-8", "UTF-16LE", "UTF-16BE")] encoding: &str,
    #[values("", "\u{FEFF}")] mark: &str,
    #[values("\n", "\r\n", "\r")] line_end: &str,
) {
    let stored = |text: &str| {
        let text = format!("{mark}{}", text.replace('\n', line_end));
        match encoding {
            "UTF-16LE" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "UTF-16BE" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            _ => text.into_bytes(),
        }
    };
    let bench = Bench::new("");
    fs::write(bench.path(MODEL), stored(UNTIDY)).unwrap();
    assert_eq!(bench.run(&["fmt", "model"]).status, 0);
    assert_eq!(fs::read(bench.path(MODEL)).unwrap(), stored(TIDY));
}

#[test]
fn links_and_permissions_are_kept() {
    let bench = Bench::new(UNTIDY);
    fs::set_permissions(bench.path(MODEL), Permissions::from_mode(0o640)).unwrap();
    symlink(MODEL, bench.path("link é.eventb")).unwrap();
    assert_eq!(bench.run(&["fmt", "link é.eventb"]).status, 0);
    assert!(bench.path("link é.eventb").is_symlink());
    assert_eq!(text(&bench, MODEL), TIDY);
    assert_eq!(fs::metadata(bench.path(MODEL)).unwrap().mode() & 0o777, 0o640);
}

#[rstest]
#[case::syntax(b"context d\naxioms @a 1 = )\nend", "E0102")]
#[case::latin_1(b"context d // gr\xF6sser\n  end", "E0001")]
fn a_file_with_errors_is_left_alone(#[case] bytes: &[u8], #[case] code: &str) {
    let bench = Bench::new(UNTIDY);
    fs::write(bench.path("model/bad.eventb"), bytes).unwrap();
    let (status, object) = bench.json(&["fmt", "model"]);
    assert_eq!((status, codes(&object)), (2, vec![code.to_string()]));
    assert_eq!(fs::read(bench.path("model/bad.eventb")).unwrap(), bytes);
    assert_eq!(text(&bench, MODEL), TIDY);
}

#[test]
fn errors_name_their_own_files() {
    let bench = Bench::new("context c\n?\nend");
    fs::write(bench.path("model/n.eventb"), "context d\n\n?\nend").unwrap();
    let (_, object) = bench.json(&["fmt", "model"]);
    assert_eq!(column(&object["diagnostics"], "file"), [MODEL, "model/n.eventb"]);
    assert_eq!(column(&object["diagnostics"], "line"), ["2", "3"]);
}

#[test]
fn a_read_only_file_is_an_error() {
    let bench = Bench::new(UNTIDY);
    fs::set_permissions(bench.path(MODEL), Permissions::from_mode(0o444)).unwrap();
    let (status, object) = bench.json(&["fmt", "model"]);
    assert_eq!((status, codes(&object)), (2, vec!["E0707".to_string()]));
    assert_eq!(text(&bench, MODEL), UNTIDY);
}

#[test]
fn standard_input() {
    let bench = Bench::new(UNTIDY);
    let answer = piped(&bench, &["fmt", "-"]);
    assert_eq!((answer.status, &*answer.out), (0, TIDY));
    let object: serde_json::Value =
        serde_json::from_str(&piped(&bench, &["fmt", "-", "--json"]).out).unwrap();
    assert_eq!(object["files"][0]["text"], TIDY);
    assert_eq!(piped(&bench, &["fmt", "--check", "-"]).status, 1);
    assert_eq!(piped(&bench, &["fmt", "-", "model"]).status, 2);
    assert_eq!(text(&bench, MODEL), UNTIDY);

    bench.save("context c\n?\nend");
    let answer = piped(&bench, &["fmt", "-"]);
    assert_eq!((answer.status, &*answer.out), (2, ""));
    assert!(answer.err.contains("<stdin>:2:1"), "{}", answer.err);
}

#[rstest]
fn rodin_files_are_for_import(#[values("rodin", "rodin/m.bum", "rodin.zip")] path: &str) {
    let bench = Bench::new(TIDY);
    fs::create_dir(bench.path("rodin")).unwrap();
    fs::write(bench.path("rodin/m.bum"), "<org.eventb.core.machineFile/>").unwrap();
    let mut zip = zip::ZipWriter::new(File::create(bench.path("rodin.zip")).unwrap());
    zip.start_file("m.bum", zip::write::SimpleFileOptions::default()).unwrap();
    zip.finish().unwrap();
    let answer = bench.run(&["fmt", path]);
    assert_eq!(answer.status, 2);
    assert!(answer.err.contains("`ebrust import`"), "{}", answer.err);
}

#[test]
fn a_diff_keeps_its_tabs() {
    let answer =
        Bench::new("context c\naxioms\n\t@a 1 = 1\nend\n").run(&["fmt", "--check", "model"]);
    assert!(answer.out.contains("\n-\t@a 1 = 1\n"), "{}", answer.out);
}
