use std::fs;
use std::io::Write;
use std::path::PathBuf;

use ebrust_kernel::model::Project;
use ebrust_notation::{load, load_edited, outside_projects, projects, text_files};
use rstest::rstest;
use tempfile::TempDir;
use zip::write::SimpleFileOptions;

use crate::rodin::machine;
use crate::{places, rendered, sound};

pub fn folder(files: &[(&str, &str)]) -> TempDir {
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
fn a_theory_path_that_nothing_needs_is_named() {
    let folder = folder(&[("TheoryPath.tul", ""), ("c.eventb", "context c end")]);
    assert_eq!(places(&load(folder.path())), ["W0106"]);
}

#[test]
fn a_damaged_theory_is_an_error_and_only_its_users_are_withheld() {
    let user = "context d constants s axioms @a s ∈ seq(ℤ) end";
    let files = [("p/T.tuf", ""), ("p/c.eventb", "context c end"), ("p/d.eventb", user)];
    let folder = folder(&[&files[..], &[("q/Seq.tuf", "")]].concat());
    let [p, q] = &projects(folder.path()).unwrap()[..] else { panic!("two projects") };
    let loaded = load(p);
    assert_eq!(places(&loaded), ["E0201 1:37", "E0005 1:1"]);
    assert!(loaded.diagnostics[0].help.as_ref().unwrap().contains("operator of a theory"));
    assert_eq!(names(&loaded.project), ["c"]);
    assert_eq!(places(&load(q)), ["E0005 1:1"]);
}

#[rstest]
#[case("", "E0002")]
#[case("missing", "E0001")]
#[case("missing.eventb", "E0001")]
#[case("notes.md", "E0002")]
#[case("bad.zip", "E0001")]
fn paths_without_a_model(#[case] name: &str, #[case] code: &str) {
    let folder = folder(&[("notes.md", "context is all that matters"), ("bad.zip", "no zip")]);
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

const EXPORT: &str = "package(load_event_b_project([event_b_model(none,'M\\xE9\\',[])],\
                      [event_b_context(rodinpos(c,[],'a,b'),c,[])],[exporter_version(3)],_Error)).";

#[test]
fn an_export_of_prob_is_passed_over_only_beside_all_its_sources() {
    let files = [("m_mch.eventb", EXPORT), ("Mé.bum", &machine("")), ("c.bucx", "context c end")];
    let whole = folder(&files);
    for loaded in [load(whole.path()), load(&zipped(&files).1)] {
        assert_eq!(names(&sound(loaded)), ["c", "Mé"]);
    }
    assert_eq!(text_files(whole.path()).unwrap(), [whole.path().join("c.bucx")]);
    let export = whole.path().join("m_mch.eventb");
    assert_eq!(text_files(&export).unwrap_err().code, "E0008");
    let loaded = load(folder(&files[..2]).path());
    let errors: Vec<_> = loaded.diagnostics.iter().filter(|own| own.is_error()).collect();
    assert!(matches!(errors[..], [only] if only.code == "E0008" && only.message.contains("`c`")));
}

#[rstest]
fn a_named_file_is_read_by_its_content(
    #[values("m", "m.bm", "m.txt", "m.eventb", "m.bum", "m.zip", "m.bum.xml")] name: &str,
    #[values("text", "xml", "zip")] kind: &str,
) {
    let (text, xml) =
        ("/* A model */ machine m sees c end", machine(r#"<~seesContext ~target="c"/>"#));
    let context = ("c.eventb", "context c end");
    let folder = folder(&[(name, if kind == "xml" { &xml } else { text }), context]);
    let path = folder.path().join(name);
    if kind == "zip" {
        fs::copy(&zipped(&[("m.bum", &xml), context]).1, &path).unwrap();
    }
    assert_eq!(names(&sound(load(&path))), ["c", "m"]);
    assert_eq!(text_files(&path).unwrap().len(), usize::from(kind == "text"));
    assert_eq!(ebrust_notation::export(&path).files.len(), 2);
}

#[rstest]
#[case::other_extension("p/d.txt", "context d end", "W0122")]
#[case::renamed_xml("p/m.xml", "<org.eventb.core.machineFile/>", "W0122")]
#[case::beside_the_project("q/d.txt", "context d end", "W0122")]
#[case::subfolder("p/more/d.eventb", "context d end", "W0121")]
#[case::far_down("p/a/b/c/m.BUM", "", "W0121")]
#[case::prose("p/notes.txt", "machine learning is not used here", "")]
#[case::backup("p/c.eventb~", "context c end", "")]
fn a_model_that_is_not_read_is_named(#[case] name: &str, #[case] text: &str, #[case] code: &str) {
    let files = [("p/c.eventb", "context c end"), (name, text)];
    for loaded in [load(folder(&files).path()), load(&zipped(&files).1)] {
        assert_eq!(places(&loaded).concat(), code);
        assert_eq!(names(&loaded.project), ["c"]);
    }
}

#[test]
fn a_model_in_none_of_several_projects_is_named() {
    let names = ["p/c.eventb", "q/c.eventb", "q/old/c.eventb", "a/b/c/d/c.eventb", "r/c.txt"];
    let folder = folder(&names.map(|name| (name, "context c end")));
    let codes: Vec<_> = outside_projects(folder.path()).iter().map(|own| own.code).collect();
    assert_eq!(codes, ["W0121", "W0122"]);
}

#[test]
fn a_second_entry_or_namesake_is_named() {
    let (_kept, zip) = zipped(&[("p/c.eventb", "context c end"), ("p\\c.eventb", "context d end")]);
    assert_eq!(places(&load(&zip)), ["W0122"]);
    let twins = [("c.eventb", "context c end"), ("old.eventb", "context c sets S end")];
    let folder = folder(&[twins[0], twins[1], ("d.eventb", "context d extends c end")]);
    assert_eq!(places(&load(&folder.path().join("d.eventb"))), ["W0122 1:9"]);
}

#[rstest]
#[case::misspelt(r#"<~axiom ~label="a" ~predicate="1=1" ~theorm="true"/>"#)]
#[case::no_prefix(r#"<~axiom ~label="a" ~predicate="1=1" theorem="true"/>"#)]
#[case::misplaced(r#"<~carrierSet ~identifier="S" ~predicate="finite(S)"/>"#)]
#[case::text(r#"<~axiom ~label="a" ~predicate="1=1">2=3</~axiom>"#)]
fn what_rodin_would_not_write_is_named(#[case] element: &str) {
    let xml = format!(r#"<~contextFile version="3">{element}</~contextFile>"#);
    let loaded = ebrust_notation::load_text("c.buc", &xml.replace('~', "org.eventb.core."));
    assert_eq!(places(&loaded), ["W0122 1:42"]);
}

#[test]
fn a_folder_with_settings_is_a_project_apart() {
    let model = "context c end";
    let files = [("c.eventb", model), ("other/c.eventb", model), ("other/ebrust.toml", "")];
    assert_eq!(places(&load(folder(&files).path())), [""; 0]);
}

#[rstest]
#[case("p.b", "")]
#[case("q.b", "E0302 1:19")]
fn camillex_may_name_its_own_project(#[case] name: &str, #[case] place: &str) {
    let text = format!("context c extends {name}");
    let folder = folder(&[("p/b.bucx", "context b"), ("p/c.bucx", &text)]);
    assert_eq!(places(&load(&folder.path().join("p/c.bucx"))).concat(), place);
}
