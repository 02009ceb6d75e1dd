//! Files beside a model that look like its settings or its hints, and are not read.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use ebrust_kernel::{Diagnostic, Name, Span};
use ebrust_notation::Sources;
use ebrust_notation::hints::EXTENSION;

use crate::paths::{has_extension, is_hidden, is_zip};
use crate::settings;
use crate::{Log, codes};
use ebrust_notation::{hints, liveness};

/// How much of a file is looked at.
const BYTES: u64 = 1 << 16;

/// Warns of each file that looks like settings and is not the one that is `read`. It gives the
/// first that could turn a verdict: any if none is read, and else one with properties.
pub fn warn_of_settings(path: &Path, read: Option<&Path>, log: &mut Log) -> Option<PathBuf> {
    let mut decisive = None;
    for file in beside(path, &log.sources) {
        let (name, text) = (lower_name(&file), start(&file));
        if read.is_some_and(|read| is_same(read, &file)) {
            continue;
        }
        let has = |key: &str| text.lines().any(|line| line.trim_start().starts_with(key));
        let keys = ["[scenarios", "[properties", "[experiments", "[chart]", "default-scenario"];
        let is_prose = has_extension(&file, "md") || has_extension(&file, "html");
        let has_keys = !is_prose && keys.into_iter().any(has);
        if !has_keys && !name.contains(settings::FILE) && !is_near(&name, settings::FILE) {
            continue;
        }
        let help = format!("settings are read from one {}, in the model's folder", settings::FILE);
        log.diagnose(unread(&file, "settings").with_help(help));
        if has_keys && (read.is_none() || has("[properties")) {
            decisive.get_or_insert(file);
        }
    }
    decisive
}

/// Warns of each file that looks like hints or liveness properties and is none of those that are `read`. A proof can be
/// lost that way, but no verdict turned.
pub fn warn_of_hints(path: &Path, read: &[PathBuf], log: &mut Log) {
    for file in beside(path, &log.sources) {
        // Those of the other zips in the folder.
        let is_ours = [EXTENSION, liveness::EXTENSION].iter().any(|own| has_extension(&file, own));
        let is_anothers = is_ours && file.with_extension("zip").exists();
        if is_anothers || read.iter().any(|read| is_same(read, &file)) {
            continue;
        }
        let text = start(&file);
        if text.lines().any(|line| line.starts_with("liveness of ")) && !has_extension(&file, "md")
        {
            let help = format!("they are read from `*.{}`, beside the hints", liveness::EXTENSION);
            log.diagnose(unread(&file, "liveness properties").with_help(help));
        }
        let has_entry = text.lines().any(|line| line.starts_with("proof "));
        let is_named = lower_name(&file).contains("hint");
        if has_entry && (is_named || hints::parse(&text, 0).diagnostics.is_empty()) {
            let help = match is_zip(path) {
                true => {
                    format!("those of this zip are `{}`", path.with_extension(EXTENSION).display())
                }
                false => format!("hints are read from `*.{EXTENSION}`, in the model's folder"),
            };
            log.diagnose(unread(&file, "hints").with_help(help));
        }
    }
}

/// The files in the folder that is named, and in the one where the model was found.
fn beside(path: &Path, sources: &Sources) -> Vec<PathBuf> {
    let first = PathBuf::from(sources.locate(Span::default()).file);
    let named = if path.is_dir() { Some(path) } else { path.parent() };
    let mut files = Vec::new();
    for folder in first
        .parent()
        .filter(|_| !sources.locate(Span::default()).file.is_empty())
        .into_iter()
        .chain(named)
    {
        let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
        files.extend(entries.map(|entry| folder.join(entry.file_name())));
    }
    // Editors hide their own copies, but a user may hide the settings too.
    let is_users = |file: &PathBuf| !is_hidden(file) || has_extension(file, "toml");
    files.retain(|file| file.is_file() && is_users(file));
    files.sort();
    files.dedup();
    files
}

fn start(file: &Path) -> String {
    let mut bytes = Vec::new();
    let _ = File::open(file).and_then(|file| file.take(BYTES).read_to_end(&mut bytes));
    // The words that are looked for are ASCII, which this leaves of UTF-16 too.
    bytes.retain(|&byte| byte != 0);
    String::from_utf8_lossy(&bytes).trim_start_matches(['\u{FEFF}', '\u{FFFD}']).into()
}

fn lower_name(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn is_near(name: &str, wanted: &str) -> bool {
    let hint = Diagnostic::warning(codes::UNREAD, "").suggesting(name, &[Name::from(wanted)]);
    hint.help.is_some() && name.ends_with("ml") && !name.ends_with("html")
}

fn is_same(first: &Path, second: &Path) -> bool {
    first == second || first.canonicalize().is_ok_and(|own| second.canonicalize().ok() == Some(own))
}

fn unread(file: &Path, kind: &str) -> Diagnostic {
    let message = format!("`{}` looks like {kind}, and is not read", file.display());
    Diagnostic::warning(codes::UNREAD, message)
}
