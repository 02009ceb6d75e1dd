//! The line that shows a long search's progress, on a terminal alone.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use ebrust_machine::Progress;
use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressFinish, ProgressStyle};

/// A search that is shorter than this draws nothing.
const QUIET: Duration = Duration::from_millis(300);

pub struct Meter {
    /// `None` if standard error is no terminal.
    start: Option<Instant>,
    line: OnceLock<ProgressBar>,
}

impl Meter {
    pub fn new() -> Meter {
        Meter { start: io::stderr().is_terminal().then(Instant::now), line: OnceLock::new() }
    }

    pub fn show(&self, progress: Progress) {
        let depth = progress.depth;
        self.say(|seconds| match progress.states {
            0 => format!("depth {depth}"),
            states => format!(
                "{} states  {}/s  depth {depth}  {}",
                HumanCount(states),
                HumanCount((states as f64 / seconds) as u64),
                HumanBytes(progress.memory as u64),
            ),
        });
    }

    pub fn infer(&self, progress: ebrust_project::infer::Progress) {
        let (states, seen) = (HumanCount(progress.states as u64), progress.counterexamples);
        let (candidates, open) = (progress.candidates, progress.open);
        self.say(|_| {
            format!("{open} open  {candidates} candidates  {seen} counterexamples  {states} states")
        });
    }

    pub fn count(&self, done: u64, all: u64, what: &str) {
        self.say(|_| format!("{} of {} {what}", HumanCount(done), HumanCount(all)));
    }

    fn say(&self, message: impl FnOnce(f64) -> String) {
        let elapsed = self.start.map(|start| start.elapsed());
        let Some(elapsed) = elapsed.filter(|elapsed| *elapsed > QUIET) else { return };
        let line = self.line.get_or_init(|| {
            let style = ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
            ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear)
        });
        let seconds = elapsed.as_secs_f64();
        line.set_message(format!("{seconds:.0} s  {}", message(seconds)));
    }
}
