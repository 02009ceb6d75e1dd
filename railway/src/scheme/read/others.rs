//! The files and sheets whose names do not make them tables, judged by what they hold.
//!
//! No fault in one of these is an error, as it may be no part of the scheme. But one that looks
//! like a table and is not used rules out "holds".

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;
use ebrust_notation::Sources;

use super::files::{self, SPREADSHEETS};
use super::names::{Names, is_of_name};
use super::sheet::{Field, Sheet, squashed};
use super::{Report, delimited, header, release, workbook};
use crate::codes;
use crate::scheme::{Cell, Entry, Plan, Tables};

const TABLES: [&str; 4] = ["csv", "tsv", "xlsx", "xlsm"];
/// Plans, and what ebrust itself writes about them.
const NO_TABLES: [&str; 3] = ["plan", "eventb", "svg"];

pub(super) struct Other {
    pub file: PathBuf,
    pub source: usize,
    /// `None` if the text cannot be split into cells.
    pub sheet: Option<Sheet>,
    /// Whether its name or its format suggests a table, so that to leave it out needs a word.
    pub is_likely: bool,
    /// Whether it is in the plan's own folder. No other is used.
    pub is_beside: bool,
}

/// The text or the sheets of a file, unless it is plainly no table.
pub(super) fn open(
    file: &Path,
    is_beside: bool,
    sources: &mut Sources,
    report: &mut Report,
) -> Vec<Other> {
    let (stem, extension) = files::parts(file);
    let is_table = TABLES.contains(&&*extension) || SPREADSHEETS.contains(&&*extension);
    let is_named = stem.contains("control") || stem.contains("release");
    let (is_likely, name) = (is_table || is_named, file.display().to_string());
    if NO_TABLES.contains(&&*extension) || !(is_beside || is_likely || extension == "txt") {
        return Vec::new();
    }
    let other = |source, sheet| Other { file: file.into(), source, sheet, is_likely, is_beside };
    let is_workbook = files::bytes(file).is_ok_and(|bytes| bytes.starts_with(b"PK\x03\x04"));
    let opened = if is_workbook {
        let sheets = workbook::read(file, sources).map(IntoIterator::into_iter);
        sheets.map(|all| all.map(|(_, sheet)| other(sheet.span.source, Some(sheet))).collect())
    } else {
        files::text(file).map(|text| {
            let source = sources.add(&name, text);
            let sheet = delimited::read(&files::name_of(file), sources.text(source), source);
            vec![other(source, sheet.ok())]
        })
    };
    opened.unwrap_or_else(|error| {
        // A stray NUL makes a file no text, and yet its rows can be told.
        let text = files::bytes(file).ok().and_then(|bytes| String::from_utf8(bytes).ok());
        if let Some(text) = text.filter(|_| !is_table) {
            return vec![other(sources.add(&name, files::plain(&text.replace('\0', ""))), None)];
        } else if is_table || error.code == codes::TOO_LARGE && extension == "txt" {
            let cause = match SPREADSHEETS.contains(&&*extension) {
                true => "its format cannot be read",
                false => &error.message,
            };
            let help = "save it as xlsx or CSV if it is one, and move this file away";
            report.leave_out(&name, format!("may be a table, and is not used: {cause}"), help);
        } else if is_named {
            report.add(no_table(&name));
        }
        Vec::new()
    })
}

/// Takes out the control table, if just one file or sheet beside the plan has its header.
pub(super) fn take_control(
    others: &mut Vec<Other>,
    sources: &Sources,
    report: &mut Report,
) -> Option<Sheet> {
    let mut found = (0..others.len()).filter(|&at| others[at].is_beside && others[at].is_control());
    let only = found.next().filter(|_| found.next().is_none())?;
    let other = others.remove(only);
    ebrust_notation::inputs::note(&other.file);
    report.used(other.source, sources);
    other.sheet
}

/// Adds the release tables among them to `tables`, and accounts for the rest.
pub(super) fn read(
    others: &[Other],
    (plan, names): (&Plan, &Names),
    tables: &mut Tables,
    sources: &Sources,
    report: &mut Report,
) {
    for other in others {
        let name = files::source_name(other.source, sources);
        let release =
            other.sheet.as_ref().filter(|own| release::is_in(own, names, other.is_likely));
        let why = if other.is_control() {
            "looks like a control table, and is not used: there is another".to_string()
        } else if let Some(sheet) = release.filter(|_| other.is_beside) {
            match with_release(sheet, plan, names, tables) {
                Ok((more, own)) => {
                    *tables = more;
                    own.diagnostics.into_iter().for_each(|warning| report.add(warning));
                    report.inputs.unread.extend(own.inputs.unread);
                    ebrust_notation::inputs::note(&other.file);
                    report.used(other.source, sources);
                    continue;
                }
                Err(cause) => format!("looks like a release table, and is not used: {cause}"),
            }
        } else if release.is_some() || sources.text(other.source).lines().any(|l| is_row(l, names))
        {
            "looks like a table, and is not used: it has no header that can be read".to_string()
        } else {
            if other.is_likely {
                report.add(no_table(
                    other
                        .sheet
                        .as_ref()
                        .filter(|_| other.is_beside)
                        .map_or(&*name, |sheet| &sheet.name),
                ));
            }
            continue;
        };
        let why = match other.is_beside {
            true => why,
            false => "looks like a table, and is not used: it is not beside the plan".into(),
        };
        let help = "put its rows into `control.csv` or `release.csv` beside the plan, \
            or move it out of the plan's folder";
        ebrust_notation::inputs::note(&other.file);
        report.leave_out(&name, why, help);
    }
}

impl Other {
    fn is_control(&self) -> bool {
        self.sheet.as_ref().is_some_and(header::has_entries)
    }
}

/// The tables with these releases too, and the warnings, or else why they cannot be added.
fn with_release(
    sheet: &Sheet,
    plan: &Plan,
    names: &Names,
    tables: &Tables,
) -> Result<(Tables, Report), String> {
    let (mut more, mut own) = (tables.clone(), Report::default());
    release::read(sheet, plan, names, true, &mut more, &mut own);
    if let Some(error) = own.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        return Err(error.message.clone());
    }
    let lock = |cell: &Cell| match cell.entry {
        Entry::Release { points, .. } => Some((cell.route, points)),
        _ => None,
    };
    // It may be an older version, and the two together would be tables that nobody has written.
    let released: HashSet<_> = tables.cells.iter().filter_map(lock).collect();
    let mut added = more.cells[tables.cells.len()..].iter().filter_map(lock);
    match added.find(|lock| released.contains(lock)) {
        Some((route, points)) => {
            let (route, points) = (&plan.routes[route.0].name, &plan.points[points.0].name);
            Err(format!("another table releases `{points}` for route `{route}` elsewhere"))
        }
        None => Ok((more, own)),
    }
}

/// A row with other delimiters than the rest of its file has one cell, as a title has.
pub(super) fn check_title(row: &[Field], names: &Names, report: &mut Report) {
    if let Some(field) = row.iter().find(|field| is_row(&field.text, names)) {
        let name = format!("row {} of {}", field.row + 1, field.sheet);
        let why = "looks like a row of a table, and is not used: it is above the header".into();
        report.leave_out(&name, why, "put it under a header, with the same delimiters");
    }
}

/// Whether a line has nothing but the names and titles that a row of a table has.
fn is_row(line: &str, names: &Names) -> bool {
    let words = line.split(|c| !is_of_name(c) || c == '|').filter(|word| !word.is_empty());
    let words: Vec<&str> = words.collect();
    let is_label = |word: &&str| header::is_label(&squashed(word));
    let is_route = |word: &&str| names.routes.loose(word).is_some();
    let is_header = |two: &[&str]| names.points.loose(two[0]).is_some() && is_label(&two[1]);
    let has_entry = words.iter().any(is_route) && !words.iter().all(is_route);
    words.iter().all(|word| names.kind_of(word).is_some() || is_label(word))
        && (words.windows(2).any(is_header) || (has_entry && !words.iter().any(is_label)))
}

fn no_table(name: &str) -> Diagnostic {
    let warning = Diagnostic::warning(codes::UNUSED, format!("{name} is not read"));
    warning.with_help("it has neither the header nor the rows of a control or release table")
}
