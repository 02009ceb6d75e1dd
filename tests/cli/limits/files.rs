//! Sizes of files, and files that are no files.

use std::ffi::CString;
use std::fs::{self, File};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::path::Path;

use rstest::rstest;

use super::{MIB, accepted, padded, refused, write};
use crate::support::{Bench, COUNTER};

/// A file of zeros that takes no room on disk.
fn sparse(bench: &Bench, name: &str, size: usize) {
    File::create(bench.path(name)).unwrap().set_len(size as u64).unwrap();
}

#[rstest]
#[case::text("model/n.eventb", "check")]
#[case::rodin("model/n.bum", "check")]
#[case::hints("model/a.hints", "prove")]
#[case::settings("model/ebrust.toml", "modelcheck")]
#[case::geographic("model/a.gdl", "railway")]
fn a_large_file_is_refused(
    #[case] name: &str,
    #[case] command: &str,
    #[values(32 * MIB + 1, 4096 * MIB)] size: usize,
) {
    let bench = Bench::new("machine m end");
    sparse(&bench, name, size);
    refused(&bench, &[command, "model"], &["E0004", name, "limit of 32 MiB"]);
}

#[test]
fn a_file_of_the_largest_size_is_read() {
    let bench = Bench::new(&padded(&format!("{COUNTER}//"), 32 * MIB));
    assert_eq!(accepted(&bench, &["obligations", "model"]).out.lines().count(), 2);
}

/// Lists of theories count, and cost no time to parse.
#[test]
fn the_files_of_a_folder_are_summed() {
    let bench = Bench::new(COUNTER);
    (0..7).for_each(|n| sparse(&bench, &format!("model/{n}.tul"), 32 * MIB));
    sparse(&bench, "model/7.tul", 32 * MIB - COUNTER.len());
    accepted(&bench, &["check", "model"]);
    write(&bench, "model/8.tul", " ");
    refused(&bench, &["check", "model"], &["E0004", "limit of 256 MiB"]);
}

#[test]
fn a_large_trace_is_refused() {
    let (bench, words) = (Bench::new(COUNTER), ["animate", "model", "--replay", "t.json"]);
    sparse(&bench, "t.json", 256 * MIB);
    refused(&bench, &words, &["it is not JSON"]);
    sparse(&bench, "t.json", 256 * MIB + 1);
    refused(&bench, &words, &["t.json", "limit of 256 MiB"]);
}

#[rstest]
#[case::trace("t.json", "", &["animate", "model", "--replay", "t.json"], "recursion limit")]
#[case::settings("model/ebrust.toml", "a = ", &["modelcheck", "model"], "recurs")]
fn deep_data_are_refused(
    #[case] name: &str,
    #[case] start: &str,
    #[case] words: &[&str],
    #[case] cause: &str,
) {
    let bench = Bench::new(COUNTER);
    write(&bench, name, format!("{start}{}{}", "[".repeat(100_000), "]".repeat(100_000)));
    refused(&bench, words, &[name, cause]);
}

fn pipe(path: &Path) {
    let path = CString::new(path.as_os_str().as_bytes()).unwrap();
    // SAFETY: the string ends in a zero byte, and outlives the call.
    assert_eq!(unsafe { libc::mkfifo(path.as_ptr(), 0o600) }, 0);
}

fn device(path: &Path) {
    symlink("/dev/zero", path).unwrap();
}

fn link_to_itself(path: &Path) {
    symlink(path, path).unwrap();
}

#[rstest]
#[case::text("model/n.eventb", &["check", "model"])]
#[case::named("n.eventb", &["check", "n.eventb"])]
#[case::rodin("model/n.bum", &["check", "model"])]
#[case::zip("n.zip", &["check", "n.zip"])]
#[case::hints("model/a.hints", &["prove", "model"])]
#[case::settings("model/ebrust.toml", &["modelcheck", "model"])]
#[case::geographic("model/a.gdl", &["railway", "model"])]
#[case::plan("model/a.plan", &["railway", "model"])]
fn what_is_no_regular_file_is_refused(
    #[case] name: &str,
    #[case] words: &[&str],
    #[values(pipe, device, link_to_itself)] make: fn(&Path),
) {
    let bench = Bench::new("machine m end");
    make(&bench.path(name));
    refused(&bench, words, &["cannot read", name]);
}

#[test]
fn links_to_folders_and_stray_pipes_are_passed_over() {
    let bench = Bench::new(COUNTER);
    fs::create_dir(bench.path("other")).unwrap();
    for n in 0..200 {
        symlink(bench.path(""), bench.path(&format!("other/up{n}"))).unwrap();
    }
    symlink(".", bench.path("model/here")).unwrap();
    pipe(&bench.path("model/notes"));
    assert_eq!(accepted(&bench, &["obligations", "."]).out.lines().count(), 2);
}
