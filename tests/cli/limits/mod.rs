//! Each limit of docs/reference/limits.md from both sides, with the binary under a cap on memory
//! and time.

mod files;
mod models;
mod properties;
mod railway;
mod xml;
mod zips;

use std::io::{self, Cursor, Write};
use std::os::unix::process::CommandExt;

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::support::{Answer, Bench};

const MIB: usize = 1 << 20;
/// With the 256 MiB that the binary sets aside for its stack.
const MEMORY: libc::rlim_t = 1 << 30;
const CPU_SECONDS: libc::rlim_t = 100;
/// A process that waits for a pipe spends no CPU time.
const WALL_SECONDS: u32 = 600;

/// A run that passes a cap is ended by a signal, which fails the test.
fn capped(bench: &Bench, words: &[&str]) -> Answer {
    let cap = || {
        for (resource, most) in [(libc::RLIMIT_DATA, MEMORY), (libc::RLIMIT_CPU, CPU_SECONDS)] {
            // SAFETY: the pointer is to a value that outlives the call.
            if unsafe {
                libc::setrlimit(resource, &libc::rlimit { rlim_cur: most, rlim_max: most })
            } < 0
            {
                return Err(io::Error::last_os_error());
            }
        }
        // SAFETY: `alarm` takes no pointer. Its timer outlives `exec`.
        unsafe { libc::alarm(WALL_SECONDS) };
        Ok(())
    };
    let mut command = bench.command(words);
    // SAFETY: `cap` only makes system calls and allocates nothing, as `fork` requires.
    unsafe { command.pre_exec(cap) };
    let answer: Answer = command.output().unwrap().into();
    assert!(!answer.err.contains("panicked"), "{}", shown(&answer));
    answer
}

fn shown(answer: &Answer) -> String {
    answer.err.chars().take(1500).chain(answer.out.chars().take(1500)).collect()
}

#[track_caller]
fn accepted(bench: &Bench, words: &[&str]) -> Answer {
    let answer = capped(bench, words);
    assert_eq!(answer.status, 0, "{}", shown(&answer));
    answer
}

/// The error must hold each of `parts`.
#[track_caller]
fn refused(bench: &Bench, words: &[&str], parts: &[&str]) -> Answer {
    let answer = capped(bench, words);
    let is_told = parts.iter().all(|part| answer.err.contains(part));
    assert!(answer.status == 2 && is_told, "status {}: {}", answer.status, shown(&answer));
    answer
}

fn write(bench: &Bench, name: &str, bytes: impl AsRef<[u8]>) {
    std::fs::write(bench.path(name), bytes).unwrap();
}

/// `text`, and spaces up to `size` bytes.
fn padded(text: &str, size: usize) -> String {
    text.to_owned() + &" ".repeat(size - text.len())
}

/// `part` of each number from 0 to below `count`, with `glue` between them.
fn series(count: usize, glue: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(glue)
}

fn zipped<'a>(entries: impl IntoIterator<Item = (&'a str, &'a str)>) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in entries {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Both headers of the zip's first entry come to say that it unpacks to `size` bytes.
fn declaring(mut zip: Vec<u8>, size: u32) -> Vec<u8> {
    let directory = zip[zip.len() - 6..][..4].try_into().map(u32::from_le_bytes).unwrap() as usize;
    for at in [22, directory + 24] {
        zip[at..at + 4].copy_from_slice(&size.to_le_bytes());
    }
    zip
}
