//! Doing a job again whenever a model's files change.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::Duration;

use ebrust_project::Status;
use ebrust_project::paths::{self, Stamp};

use crate::report::Report;
use crate::terminal;

const TICK: Duration = Duration::from_millis(100);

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
    let stamps =
        || [paths::stamps(path), others.iter().cloned().map(paths::stamp).collect()].concat();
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
