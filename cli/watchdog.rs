//! Ends a command whose search has not noticed its deadline.
//!
//! Every phase looks at the deadline, but one step can be long: a product of huge numbers, say.

use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use ebrust_kernel::Deadline;
use ebrust_project::Status;

use crate::chance;
use crate::report::{Format, Report};

const TICK: Duration = Duration::from_millis(20);
/// How long a search has to hand in what it has found. Unoptimised code is far slower at that.
const GRACE: Duration = Duration::from_millis(if cfg!(debug_assertions) { 8000 } else { 850 });

/// It is disarmed when it is dropped, which must be before any result is written.
pub struct Watchdog {
    is_armed: Arc<Mutex<bool>>,
}

impl Watchdog {
    pub fn start(deadline: Deadline, report: &Report) -> Watchdog {
        let format = if report.is_json() { Format::Json } else { Format::Text };
        let is_armed = Arc::new(Mutex::new(true));
        let own = Arc::downgrade(&is_armed);
        let watch = move || {
            let reason = loop {
                own.upgrade()?;
                match deadline.passed() {
                    Some(reason) => break reason,
                    None => thread::sleep(TICK),
                }
            };
            thread::sleep(GRACE);
            // The lock is held to the end, so that the command cannot begin to report too.
            let is_armed = own.upgrade()?;
            let _held = is_armed.lock().ok().filter(|is_armed| **is_armed)?;
            give_up(reason, format);
            Some(())
        };
        // Without the thread only the last resort is missing.
        let _ = thread::Builder::new().spawn(watch);
        Watchdog { is_armed }
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        self.is_armed.lock().into_iter().for_each(|mut is_armed| *is_armed = false);
    }
}

fn give_up(reason: &str, format: Format) {
    let mut report = Report::new(format);
    report.status = Status::Undecided;
    chance::incomplete(&format!("{reason}, in a step that could not be cut short"), &mut report);
    // SAFETY: `_exit` takes no pointer. Unlike `exit`, it runs no destructor under a busy thread.
    unsafe { libc::_exit(report.finish() as i32) }
}
