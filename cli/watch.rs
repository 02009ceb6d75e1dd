//! Doing a job again whenever a model's files change.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use crate::report::{Report, Status};
use crate::terminal;

const TICK: Duration = Duration::from_millis(100);
/// Not every file: editors keep their own beside a model, and the output may be sent there.
const EXTENSIONS: [&str; 5] = ["eventb", "bum", "buc", "bumx", "bucx"];

/// Runs `job` until `interrupted` is set or nobody reads the reports.
///
/// The job is to end soon after the flag that it is given is set: its work is then out of date.
pub fn watch(path: &Path, interrupted: &AtomicBool, job: impl Fn(&AtomicBool) -> Report) -> Status {
    while !interrupted.load(Relaxed) {
        let (before, over) = (settled(path, interrupted), AtomicBool::new(false));
        let reader_has_left = thread::scope(|scope| {
            scope.spawn(|| {
                while !over.load(Relaxed) && !interrupted.load(Relaxed) && files(path) == before {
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

type Stamp = (PathBuf, Option<(SystemTime, u64)>);

/// The files once they stand still. An editor may save in several steps.
fn settled(path: &Path, interrupted: &AtomicBool) -> Vec<Stamp> {
    loop {
        let before = files(path);
        thread::sleep(TICK / 2);
        if files(path) == before || interrupted.load(Relaxed) {
            return before;
        }
    }
}

fn files(path: &Path) -> Vec<Stamp> {
    let (folder, mut paths) = match path.parent() {
        Some(parent) if !path.is_dir() => (Path::new(".").join(parent), vec![path.to_owned()]),
        _ => (path.to_owned(), Vec::new()),
    };
    let is_model = |file: &PathBuf| {
        let extension = file.extension().unwrap_or_default();
        EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
            || (extension == "txt" && path.extension() == Some(extension))
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    paths.extend(entries.map(|entry| entry.path()).filter(is_model));
    paths.sort();
    let stamp =
        |path: &Path| fs::metadata(path).and_then(|file| Ok((file.modified()?, file.len())));
    paths.into_iter().map(|path| (path.clone(), stamp(&path).ok())).collect()
}
