//! Telling the user how the proofs are going, and how they went.

mod advice;
mod failure;
mod faults;
mod json;
mod junit;
mod liveness;
mod summary;

use std::fs;
use std::path::Path;
use std::time::Duration;

use ebrust_project::full_name;
use ebrust_project::prove::{Proofs, Round};
use indicatif::{ProgressBar, ProgressStyle};

use crate::output::{self, Existing};
use crate::report::Report;
use crate::terminal;

pub use failure::details;
pub use json::stream;
pub use junit::Suites;
pub use summary::unaccepted;

pub fn present(proofs: &Proofs, show: bool, report: &mut Report) {
    let rows = proofs.components();
    if report.is_json() {
        json::write(proofs, &rows, show, report);
        return liveness::write(proofs, report);
    }
    summary::table(&rows, report);
    let mut advice = advice::Advice::new(proofs.project);
    for attempt in proofs.attempts.iter().filter(|attempt| attempt.finished) {
        failure::write(proofs.project.model(), attempt, show, &mut advice, report);
    }
    liveness::write(proofs, report);
    summary::evidence(proofs, report);
    summary::last_line(proofs, report);
}

pub fn save_certificates(proofs: &Proofs, folder: &Path, existing: Existing, report: &mut Report) {
    if let Err(error) = fs::create_dir_all(folder) {
        return report.diagnose(output::failure(folder, &error));
    }
    proofs
        .certificates()
        .all(|(name, text)| output::save(&folder.join(name), text, existing, report));
}

/// Shows a bar for each round.
pub fn progress() -> impl FnMut(Round) {
    let mut bar = ProgressBar::hidden();
    move |round| match round {
        Round::Begun(length) => bar = progress_bar(length),
        Round::Decided(..) => {}
        Round::Tried(_) | Round::Recorded if bar.is_hidden() => {}
        Round::Tried(own) => {
            bar.set_message(own.map_or("hints".into(), |own| terminal::plain(full_name(own))));
            bar.inc(1);
        }
        Round::Recorded => {
            bar.set_message("certificates");
            bar.inc(1);
        }
        Round::Ended => bar.finish_and_clear(),
    }
}

/// It draws on standard error, and only if that is a terminal.
fn progress_bar(length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:24} {pos}/{len} {elapsed} {wide_msg}");
    let bar = ProgressBar::new(length as u64).with_style(style.expect("the template is valid"));
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}
