use std::fs;
use std::io::Write;
use std::path::PathBuf;

use ebrust_kernel::model::Project;
use ebrust_notation::{load, load_edited, projects, text_files};
use rstest::rstest;
use tempfile::TempDir;
use zip::write::SimpleFileOptions;

use crate::rodin::machine;
use crate::{places, rendered, sound};

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn zipped(files: &[(&str, &str)]) -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("project.zip");
    let mut zip = zip::ZipWriter::new(fs::File::create(&path).unwrap());
    for (name, text) in files {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap();
    (folder, path)
}

fn names(project: &Project) -> Vec<&str> {
    let contexts = project.contexts.iter().map(|context| &*context.name);
    contexts.chain(project.machines.iter().map(|machine| &*machine.name)).collect()
}

#[rstest]
fn only_models_are_read(#[values("", "deep/down/")] prefix: &str) {
    let xml = machine(r#"<~seesContext ~target="c"/>"#);
    let mut files = vec![("m.bum", &*xml), ("c.bucx", "context c end")];
    let junk = [".m.bum", "m.bum_tmp", "m.bpo", "notes.txt", "__MACOSX/m.bum", ".git/m.bum"];
    files.extend(junk.map(|name| (name, "junk")));
    let paths: Vec<String> = files.iter().map(|(name, _)| format!("{prefix}{name}")).collect();
    let files: Vec<_> = paths.iter().zip(&files).map(|(path, file)| (&**path, file.1)).collect();
    assert_eq!(names(&sound(load(folder(&files).path()))), ["c", "m"]);
    assert_eq!(names(&sound(load(&zipped(&files).1))), ["c", "m"]);
}

#[test]
fn several_projects_are_named() {
    let files = [("one/c.eventb", "context c end"), ("two/d.eventb", "context d end")];
    for loaded in [load(folder(&files).path()), load(&zipped(&files).1)] {
        assert_eq!(places(&loaded), ["E0003"]);
        assert!(rendered(&loaded).contains("several projects: one, two"));
    }
}

#[test]
fn one_file_brings_what_it_needs_and_no_more() {
    let folder = folder(&[
        ("top.txt", "context top extends middle end"),
        ("all.eventb", "context middle extends base end context other axioms @a ( end"),
        ("base.buc", r#"<org.eventb.core.contextFile version="3"/>"#),
        ("broken.eventb", "junk"),
    ]);
    let loaded = load(&folder.path().join("top.txt"));
    assert_eq!(places(&loaded), [""; 0]);
    assert_eq!(names(&loaded.project), ["base", "middle", "top"]);
}

#[test]
fn text_is_preferred_to_its_rodin_twin_with_a_warning() {
    let folder = folder(&[("c.buc", "junk"), ("c.bucx", "context c end")]);
    let loaded = load(folder.path());
    assert_eq!(places(&loaded), ["W0102 1:9"]);
    assert_eq!(names(&loaded.project), ["c"]);
}

#[test]
fn a_theory_is_named() {
    let folder = folder(&[("TheoryPath.tul", ""), ("c.eventb", "context c end")]);
    assert_eq!(places(&load(folder.path())), ["W0106"]);
}

#[test]
fn a_theory_is_an_error_and_only_its_users_are_withheld() {
    let user = "context d constants s axioms @a s ∈ seq(ℤ) end";
    let files = [("p/T.tuf", ""), ("p/c.eventb", "context c end"), ("p/d.eventb", user)];
    let folder = folder(&[&files[..], &[("q/Seq.tuf", "")]].concat());
    let [p, q] = &projects(folder.path()).unwrap()[..] else { panic!("two projects") };
    let loaded = load(p);
    assert_eq!(places(&loaded), ["E0007", "E0201 1:37"]);
    assert!(loaded.diagnostics[1].help.as_ref().unwrap().contains("Theory plug-in"));
    assert_eq!(names(&loaded.project), ["c"]);
    assert_eq!(places(&load(q)), ["E0007"]);
}

#[rstest]
#[case("", "E0002")]
#[case("missing", "E0001")]
#[case("missing.eventb", "E0001")]
#[case("notes.md", "E0002")]
#[case("bad.zip", "E0001")]
fn paths_without_a_model(#[case] name: &str, #[case] code: &str) {
    let folder = folder(&[("notes.md", "context c end"), ("bad.zip", "no zip")]);
    let path = folder.path().join(name);
    let loaded = load(&path);
    assert_eq!(places(&loaded), [code]);
    assert!(loaded.has_errors() && rendered(&loaded).contains(path.to_str().unwrap()));
}

#[test]
fn a_zip_cannot_unpack_without_bound() {
    let (_folder, path) = zipped(&[("c.eventb", &" ".repeat((32 << 20) + 1))]);
    assert_eq!(places(&load(&path)), ["E0004"]);
}

#[rstest]
fn utf16(#[values("", "\u{FEFF}")] mark: &str, #[values(true, false)] big_endian: bool) {
    let text = format!("{mark}context é axioms @a 1 ∈ ℕ end");
    let bytes = |unit: u16| if big_endian { unit.to_be_bytes() } else { unit.to_le_bytes() };
    let folder = folder(&[]);
    let bytes: Vec<u8> = text.encode_utf16().flat_map(bytes).collect();
    fs::write(folder.path().join("c.eventb"), bytes).unwrap();
    assert_eq!(names(&sound(load(folder.path()))), ["é"]);
}

#[test]
fn stray_bytes_in_a_comment_are_a_warning() {
    let folder = folder(&[]);
    fs::write(folder.path().join("c.eventb"), b"context c // caf\xE9\nend").unwrap();
    assert_eq!(places(&load(folder.path())), ["W0103 1:17"]);
}

#[rstest]
fn unsaved_texts_stand_for_their_files(#[values("", "m.eventb")] named: &str) {
    let folder = folder(&[("m.eventb", "junk")]);
    let unsaved = [
        (folder.path().join("m.eventb"), "machine m sees c end".into()),
        (folder.path().join("./c.eventb"), "context c end".into()),
    ];
    assert_eq!(names(&sound(load_edited(&folder.path().join(named), &unsaved))), ["c", "m"]);
}

#[test]
fn each_project_has_a_path_of_its_own() {
    let files = [
        ("one/c.eventb", "context c end"),
        ("one/old/c.eventb", "junk"),
        ("two/d.bucx", "context d end"),
        (".metadata/e.eventb", "junk"),
    ];
    let (folder, (_kept, zip)) = (folder(&files), zipped(&files));
    for root in [folder.path(), &zip] {
        let paths = projects(root).unwrap();
        assert_eq!(paths, [root.join("one"), root.join("two")]);
        assert_eq!(projects(&paths[0]).unwrap(), paths[..1]);
        assert_eq!(names(&sound(load(&paths[1]))), ["d"]);
        assert_eq!(places(&load(&root.join("three"))), ["E0001"]);
    }
    let texts = ["one/c.eventb", "two/d.bucx"].map(|name| folder.path().join(name));
    assert_eq!(text_files(folder.path()).unwrap(), texts);
    assert!(text_files(&zip).unwrap().is_empty());
}
