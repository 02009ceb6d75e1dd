//! Zips that are too large, that lie, or that point outside themselves.

use std::io::Cursor;

use rstest::rstest;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::{MIB, accepted, capped, declaring, padded, refused, write, zipped};
use crate::support::{Bench, COUNTER, files_under};

const CHECK: &[&str] = &["check", "a.zip"];

fn with_zip(zip: Vec<u8>) -> Bench {
    let bench = Bench::new("");
    write(&bench, "a.zip", zip);
    bench
}

/// A zip with a model, to which `more` adds.
fn beside_a_model(more: impl FnOnce(&mut ZipWriter<Cursor<Vec<u8>>>)) -> Bench {
    let mut zip = ZipWriter::new_append(Cursor::new(zipped([("m.eventb", COUNTER)]))).unwrap();
    more(&mut zip);
    with_zip(zip.finish().unwrap().into_inner())
}

fn empty_entries(names: impl Iterator<Item = String>) -> Bench {
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    beside_a_model(|zip| names.for_each(|name| zip.start_file(name, stored).unwrap()))
}

#[test]
fn an_entry_is_judged_by_what_it_unpacks_to() {
    let bomb = zipped([("m.eventb", &*padded(COUNTER, 32 * MIB + 1))]);
    refused(&with_zip(bomb.clone()), CHECK, &["E0004", "m.eventb", "limit of 32 MiB"]);
    refused(&with_zip(declaring(bomb, 200)), CHECK, &["m.eventb"]);
    // No room is set aside on the word of a header.
    let boast = with_zip(declaring(zipped([("m.eventb", COUNTER)]), u32::MAX - 1));
    assert!(matches!(capped(&boast, CHECK).status, 0 | 2));
}

/// Lists of theories count, and cost no time to parse.
#[test]
fn the_entries_of_a_project_are_summed() {
    let part = zipped([("part", &*padded("", 32 * MIB - COUNTER.len()))]);
    let mut part = ZipArchive::new(Cursor::new(part)).unwrap();
    let mut bomb = |parts, extension| {
        beside_a_model(|zip| {
            for n in 0..parts {
                let name = format!("{n}.{extension}");
                zip.raw_copy_file_rename(part.by_index_raw(0).unwrap(), name).unwrap();
            }
        })
    };
    accepted(&bomb(8, "tul"), CHECK);
    refused(&bomb(9, "eventb"), CHECK, &["E0004", "a.zip", "limit of 256 MiB"]);
    refused(&bomb(300, "eventb"), CHECK, &["E0004", "a.zip", "limit of 256 MiB"]);
    // Rodin's proofs are never unpacked.
    accepted(&bomb(300, "bpr"), CHECK);
}

#[test]
fn number_of_entries() {
    let bench = |count: usize| empty_entries((1..count).map(|n| n.to_string()));
    accepted(&bench(100_000), CHECK);
    refused(&bench(100_001), CHECK, &["E0004", "limit of 100000 entries"]);
}

#[test]
fn size_of_the_list_of_entries() {
    let names = (0..33 * MIB / 1000).map(|n| format!("{n:01000}"));
    refused(&empty_entries(names), CHECK, &["E0004", "limit of 32 MiB"]);
}

#[test]
fn number_of_projects() {
    let bench = |count| {
        let names: Vec<String> = (0..count).map(|n| format!("p{n}/c.eventb")).collect();
        with_zip(zipped(names.iter().map(|name| (&**name, "context c end"))))
    };
    accepted(&bench(1000), CHECK);
    refused(&bench(1001), CHECK, &["E0004", "1000 projects"]);
}

#[test]
fn length_of_a_path() {
    let bench = |length: usize| {
        let path = "d/".repeat(495) + &"m".repeat(length - 997) + ".eventb";
        with_zip(zipped([(&*path, COUNTER)]))
    };
    accepted(&bench(1000), CHECK);
    refused(&bench(1001), CHECK, &["E0004", "limit of 1000 characters"]);
}

/// A path through the bench's own folder, whose name starts with a dot, would be passed over.
fn elsewhere() -> tempfile::TempDir {
    tempfile::TempDir::with_prefix("elsewhere").unwrap()
}

/// Each entry points at `outside.eventb`, which must be neither read nor written.
#[rstest]
fn entries_do_not_leave_the_zip(
    #[values("up", "backslashes", "absolute", "link", "linked folder")] way: &str,
) {
    let (bench, options) = (Bench::new(""), SimpleFileOptions::default());
    let private = "context telltale axioms theorem @t 1 < 2 end";
    let elsewhere = elsewhere();
    let outside = elsewhere.path().join("outside.eventb").display().to_string();
    std::fs::write(&outside, private).unwrap();
    write(&bench, "outside.eventb", private);
    let name = match way {
        "up" => "p/../../outside.eventb",
        "backslashes" => r"..\outside.eventb",
        "absolute" => &outside,
        _ => "folder/outside.eventb",
    };
    let entries = [("m.eventb", COUNTER), (name, "context inside end")];
    let mut zip = ZipWriter::new_append(Cursor::new(zipped(entries))).unwrap();
    match way {
        "link" => zip.add_symlink("link.eventb", &outside, options).unwrap(),
        "linked folder" => zip.add_symlink("folder", bench.path("").display(), options).unwrap(),
        _ => {}
    }
    write(&bench, "a.zip", zip.finish().unwrap().into_inner());
    let before = files_under(&bench.path(""));
    let answer = capped(&bench, &["obligations", "a.zip"]);
    assert!(answer.out.contains("m/down/low/INV"), "{}", answer.err);
    assert!(!(answer.out + &answer.err).contains("telltale"));
    assert_eq!(files_under(&bench.path("")), before);
    assert_eq!(std::fs::read_to_string(outside).unwrap(), private);
}

#[test]
fn import_writes_only_below_its_folder() {
    let bench = Bench::new("");
    let context = r#"<org.eventb.core.contextFile version="3"/>"#;
    let elsewhere = elsewhere();
    let absolute = elsewhere.path().join("c.buc").display().to_string();
    let names = ["p/c.buc", "../up/c.buc", "q/../../up.buc", r"..\back\c.buc", &absolute];
    write(&bench, "a.zip", zipped(names.map(|name| (name, context))));
    let before = files_under(&bench.path(""));
    accepted(&bench, &["import", "a.zip", "-o", "model/out"]);
    let mut written = files_under(&bench.path(""));
    written.retain(|file| !before.contains(file));
    assert!(!written.is_empty() && files_under(elsewhere.path()).is_empty());
    assert!(written.iter().all(|file| file.starts_with(bench.path("model/out"))), "{written:?}");
}
