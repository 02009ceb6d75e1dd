//! Doing a job again whenever a model's files change.

use std::io::{self, IsTerminal};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use crate::paths::{entries, has_extension};
use crate::report::{Report, Status};
use crate::terminal;

const TICK: Duration = Duration::from_millis(100);
/// Not every file: editors keep their own beside a model, and the output may be sent there.
const EXTENSIONS: [&str; 6] = ["eventb", "bum", "buc", "bumx", "bucx", "hints"];
/// How far below a folder the reader looks for a project.
const DEPTH: usize = 3;

/// Runs `job` until `interrupted` is set or nobody reads the reports.
///
/// The job is to end soon after the flag that it is given is set: its work is then out of date.
/// A change to one of the `others` counts like one to the model.
pub fn watch(
    path: &Path,
    others: &[PathBuf],
    interrupted: &AtomicBool,
    job: impl Fn(&AtomicBool) -> Report,
) -> Status {
    let stamps = || [files(path), others.iter().cloned().map(stamp).collect()].concat();
    while !interrupted.load(Relaxed) {
        let (before, over) = (settled(stamps, interrupted), AtomicBool::new(false));
        let reader_has_left = thread::scope(|scope| {
            scope.spawn(|| {
                while !over.load(Relaxed) && !interrupted.load(Relaxed) && stamps() == before {
                    thread::sleep(TICK);
                }
                over.store(true, Relaxed);
            });
            let mut finish = SetOnDrop(Some(&over));
            let report = job(&over);
            if over.load(Relaxed) && !interrupted.load(Relaxed) {
                return None;
            }
            let (status, is_read) = report.deliver();
            if !is_read {
                return Some(status);
            }
            finish.0 = None;
            if io::stderr().is_terminal() && !interrupted.load(Relaxed) {
                terminal::warn("\nWaiting for a change; Ctrl-C ends.\n\n");
            }
            None
        });
        if let Some(status) = reader_has_left {
            return status;
        }
    }
    Status::Undecided
}

/// Ends the watching thread when the job returns early or panics, or the scope would wait for it.
struct SetOnDrop<'a>(Option<&'a AtomicBool>);

impl Drop for SetOnDrop<'_> {
    fn drop(&mut self) {
        if let Some(flag) = self.0 {
            flag.store(true, Relaxed);
        }
    }
}

/// The time of the last change to the inode tells of an edit that keeps the size and the date.
pub type Stamp = (PathBuf, Option<(SystemTime, u64, [i64; 2])>);

/// The files once they stand still. An editor may save in several steps.
fn settled(stamps: impl Fn() -> Vec<Stamp>, interrupted: &AtomicBool) -> Vec<Stamp> {
    loop {
        let before = stamps();
        thread::sleep(TICK / 2);
        if stamps() == before || interrupted.load(Relaxed) {
            return before;
        }
    }
}

pub fn files(path: &Path) -> Vec<Stamp> {
    // A folder in a zip changes with the zip.
    let path = path.ancestors().find(|zip| zip.is_file()).unwrap_or(path);
    let mut paths = match path.parent() {
        Some(parent) if !path.is_dir() => {
            let extension = |file: &Path| file.extension().map(|own| own.to_ascii_lowercase());
            let mut beside = entries(&Path::new(".").join(parent));
            beside.retain(|file| {
                is_model(file) || (extension(file) == extension(path) && file.is_file())
            });
            beside.into_iter().chain([path.to_owned()]).collect()
        }
        _ => models(path, DEPTH),
    };
    paths.sort();
    paths.into_iter().map(stamp).collect()
}

fn stamp(path: PathBuf) -> Stamp {
    let marks = |file: fs::Metadata| {
        Some((file.modified().ok()?, file.len(), [file.ctime(), file.ctime_nsec()]))
    };
    let marks = fs::metadata(&path).ok().and_then(marks);
    (path, marks)
}

/// Like the reader, this looks further down only when a folder has no model of its own.
fn models(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let (own, others): (Vec<_>, Vec<_>) = entries(folder).into_iter().partition(|f| is_model(f));
    let is_hints = |file: &PathBuf| has_extension(file, "hints");
    if !own.iter().all(is_hints) || depth == 0 {
        return own;
    }
    others.iter().flat_map(|inner| models(inner, depth - 1)).chain(own).collect()
}

pub fn is_model(file: &Path) -> bool {
    EXTENSIONS.iter().any(|known| has_extension(file, known))
}
