//! Unknowns that a list accepts, so that only a new one fails a run.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use ebrust_kernel::Diagnostic;

use super::Proofs;
use crate::paths::is_one_file;
use crate::{Log, Status, codes, components, full_name, settings};

impl Proofs<'_> {
    /// Marks the unknowns that the file lists. If no other is left, the status is that of success.
    #[doc(hidden)]
    pub fn accept(&mut self, file: &Path, log: &mut Log) {
        let is_sound = log.errors() == 0;
        let Some(list) = settings::accepted(file, log) else { return };
        let names = self.attempts.iter().map(|own| log.qualified(full_name(&own.obligation)));
        let places: HashMap<String, usize> = names.zip(0..).collect();
        let optional = ebrust_pog::deadlock_freedom(&self.project.model);
        let others = self.skipped.iter().chain(&optional).map(|own| log.qualified(full_name(own)));
        let others: HashSet<String> = others.collect();
        for (name, reason) in list {
            let stale = match places.get(&name.text) {
                Some(&at) if self.attempts[at].is_proved() => "it is proved",
                Some(&at) => {
                    self.attempts[at].accepted = self.attempts[at].is_unknown().then_some(reason);
                    continue;
                }
                None if is_sound
                    && !others.contains(&name.text)
                    && self.covers(&name.text, log) =>
                {
                    "there is no such obligation"
                }
                None => continue,
            };
            let message = format!("`{}` is accepted as unknown, but {stale}", name.text);
            let warning = Diagnostic::warning(codes::STALE_ACCEPTANCE, message).at(name.span);
            log.diagnose(warning.with_help("delete the line, or give the obligation's exact name"));
        }
        if !self.interrupted && self.attempts.iter().all(|a| a.is_proved() || a.accepted.is_some())
        {
            log.status = Status::Holds;
        }
    }

    /// One list may serve several projects, or more components than one file brings in.
    fn covers(&self, name: &str, log: &Log) -> bool {
        let Some(name) = name.strip_prefix(&log.qualified("")) else { return false };
        let component = name.split('/').next().unwrap_or_default();
        !is_one_file(&self.project.path) || components(&self.project.model).contains(&component)
    }
}
