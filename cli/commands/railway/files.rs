//! The files that were read, and the folders that `--emit`, `--derive` and `--generate` fill.

use std::path::{Path, PathBuf};

use ebrust_railway::Inputs;

use super::Args;
use crate::output::{self, Existing};
use crate::report::Report;
use crate::subject::section;

/// As text and as JSON.
pub fn list(inputs: &Inputs, report: &mut Report) {
    report.field("read", inputs.read.clone());
    report.field("unread", inputs.unread.clone());
    section("read", inputs.read.clone(), report);
    section("not used", inputs.unread.clone(), report);
}

impl Args {
    /// Writes each name's text into `folder`, and gives the paths. `None` if the report says why not.
    pub(super) fn write(
        &self,
        folder: &Path,
        files: &[(String, String)],
        report: &mut Report,
    ) -> Option<Vec<PathBuf>> {
        let files =
            Vec::from_iter(files.iter().map(|(name, text)| (folder.join(name), text.clone())));
        let written = output::write_all(&files, Existing::given(self.force));
        written.map_err(|errors| report.diagnose_all(errors)).ok()?;
        Some(files.into_iter().map(|(path, _)| path).collect())
    }
}
