//! The files beside geographic data that are not read, judged by what they hold.

use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;

use super::codes;
use super::syntax::{self, File};
use crate::inputs::{self, Inputs, has_extension};
use crate::scheme::text_of;

/// Warns of those that look like a layout or like rules.
pub(super) fn survey(folder: &Path, read: &[PathBuf]) -> (Inputs, Vec<Diagnostic>) {
    let names = read.iter().map(|file| file.display().to_string());
    let (mut found, mut warnings) = (Inputs { read: names.collect(), unread: Vec::new() }, vec![]);
    let is_unread = |file: &PathBuf| read.iter().all(|own| own.file_name() != file.file_name());
    let beside = inputs::entries(folder).into_iter().filter(is_unread).map(|file| (file, true));
    let below = inputs::below(folder, "gdl").into_iter().map(|file| (file, false));
    for (file, is_beside) in beside.chain(below) {
        let name = file.display().to_string();
        let is_named = has_extension(&file, "gdl") || has_extension(&file, "layout");
        let warning = |why| Diagnostic::warning(codes::UNREAD, format!("{name} {why}"));
        if is_beside && is_named {
            // The call has chosen among versions: every route already has its one rule.
            warnings.push(warning("is not read, as another file is named"));
        } else if is_named || text_of(&file).is_ok_and(|text| is_data(&text)) {
            let help = "put it beside the others as `*.layout` or `*.gdl`, or move it away";
            warnings.push(warning("looks like geographic data, and is not used").with_help(help));
            found.unread.push(name);
        }
    }
    (found, warnings)
}

/// Whether at least half of it reads as a layout or as rules. Notes that quote a rule do not.
fn is_data(text: &str) -> bool {
    let file = File { source: 0, text };
    let declares = |line| match syntax::words(file, line).as_deref() {
        Ok([]) => None,
        Ok(["circuit" | "route", _, ..] | ["points" | "subroute", _, "on", ..]) => Some(true),
        _ => Some(false),
    };
    let lines: Vec<bool> = text.lines().filter_map(declares).collect();
    let declarations = lines.iter().filter(|&&declares| declares).count();
    let rules = syntax::statements(file, &mut Vec::new());
    let rules: usize =
        rules.iter().map(|(_, span)| text[span.start..span.end].lines().count()).sum();
    !lines.is_empty() && 2 * (declarations + rules) >= lines.len()
}
