//! Which files make up a scheme, and their way from bytes to text.

use std::fmt::Display;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use ebrust_kernel::{Diagnostic, Span};
use ebrust_notation::Sources;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::others::{self, Other};
use super::sheet::Sheet;
use super::{Fallible, Report, delimited, header, workbook};
use crate::{codes, inputs};

const MAX_FILE_MIB: u64 = 8;
/// The formats that cannot be read.
pub(super) const SPREADSHEETS: [&str; 5] = ["xls", "xlsb", "ods", "fods", "numbers"];

#[derive(Default)]
pub(super) struct Sheets {
    pub control: Vec<Sheet>,
    pub release: Vec<Sheet>,
    pub others: Vec<Other>,
}

pub(super) fn plan_in(path: &Path) -> Fallible<PathBuf> {
    if ["csv", "tsv", "xlsx"].contains(&&*parts(path).1) && path.is_file() {
        let error = error(format!("{} is a table, not a plan", path.display()));
        return Err(error.with_help("name its folder, or the `.plan` file beside it").into());
    }
    if !path.is_dir() {
        return Ok(path.to_path_buf());
    }
    let plans: Vec<_> = list(path)?.into_iter().filter(|file| parts(file).1 == "plan").collect();
    match &plans[..] {
        [plan] => Ok(plan.clone()),
        [] => Err(error(format!("{} has no `.plan` file", path.display())).into()),
        [one, other, ..] => {
            let (folder, one, other) = (path.display(), name_of(one), name_of(other));
            let error = error(format!("{folder} has several plans, such as {one} and {other}"));
            Err(error.with_help("name the one to read").into())
        }
    }
}

pub(super) fn tables_beside(plan: &Path, sources: &mut Sources, report: &mut Report) -> Sheets {
    let folder = plan.parent().unwrap_or(Path::new(""));
    let (mut sheets, mut read) = (Sheets::default(), Vec::<PathBuf>::new());
    for file in report.take(list(folder)).unwrap_or_default() {
        let (stem, extension) = parts(&file);
        let is_control = stem == "control";
        let is_table = is_control || stem.starts_with("release");
        match &*extension {
            "csv" | "tsv" | "xlsx" if is_table => {}
            "txt" if is_control || stem == "release" => {}
            "xls" | "xlsm" | "xlsb" | "ods" | "numbers" if is_table => {
                let error = error(format!("cannot read the format of {}", file.display()));
                report.add(error.with_help("save it as xlsx or CSV, and move this file away"));
                continue;
            }
            _ => continue,
        }
        if let Some(same) = read.iter().find(|other| parts(other).0 == stem) {
            let message = format!("{} and {} are the same table", same.display(), file.display());
            report.add(error(message).with_help("keep one of them in this folder"));
            continue;
        }
        let added = sheets.add(&file, is_control, sources, report);
        report.take(added);
        read.push(file);
    }
    if report.passed().is_some() {
        read.push(plan.into());
        sheets.add_others(folder, &read, sources, report);
    }
    if sheets.control.is_empty() && report.passed().is_some() {
        let error = error(format!("there is no control table beside {}", plan.display()));
        let help = "call it control.csv, control.tsv or control.xlsx, unless it is the only file \
            with such a header; `--derive DIR` writes a first one from the plan";
        report.add(error.with_help(help));
    }
    sheets
}

impl Sheets {
    fn add_others(
        &mut self,
        folder: &Path,
        read: &[PathBuf],
        sources: &mut Sources,
        report: &mut Report,
    ) {
        let mut beside = inputs::entries(folder);
        beside.retain(|file| !file.is_dir() && !read.contains(file));
        for (files, is_beside) in [(beside, true), (inputs::below(folder, "plan"), false)] {
            let opened =
                files.iter().flat_map(|file| others::open(file, is_beside, sources, report));
            self.others.extend(opened);
        }
        if self.control.is_empty() {
            self.control.extend(others::take_control(&mut self.others, sources, report));
        }
    }

    fn add(
        &mut self,
        file: &Path,
        is_control: bool,
        sources: &mut Sources,
        report: &mut Report,
    ) -> Fallible<()> {
        if parts(file).1 != "xlsx" {
            let source = add_text(file, sources)?;
            let sheet = delimited::read(&name_of(file), sources.text(source), source)?;
            report.used(source, sources);
            if is_control { &mut self.control } else { &mut self.release }.push(sheet);
            return Ok(());
        }
        ebrust_notation::inputs::note(file);
        let sheets = workbook::read(file, sources)?;
        let has = |title: &str, word| title.to_lowercase().contains(word);
        let is_release = |title: &str| has(title, "release") && !has(title, "control");
        // With no sheet that says so, the control table is the first that looks like one.
        let rank = |(title, sheet): &(String, Sheet)| {
            (!has(title, "control"), is_release(title), !header::is_in(sheet))
        };
        let best = (0..sheets.len()).min_by_key(|&at| rank(&sheets[at]));
        for (at, (title, sheet)) in sheets.into_iter().enumerate() {
            let source = sheet.span.source;
            if !is_control || is_release(&title) {
                self.release.push(sheet);
            } else if has(&title, "control") || best == Some(at) {
                self.control.push(sheet);
            } else {
                let (file, sheet) = (file.into(), Some(sheet));
                self.others.push(Other { file, source, sheet, is_likely: true, is_beside: true });
                continue;
            }
            report.used(source, sources);
        }
        Ok(())
    }
}

pub(super) fn add_text(path: &Path, sources: &mut Sources) -> Fallible<usize> {
    ebrust_notation::inputs::note(path);
    Ok(sources.add(path.display().to_string(), text(path)?))
}

pub(super) fn source_name(source: usize, sources: &Sources) -> String {
    sources.locate(Span { source, start: 0, end: 0 }).file
}

pub(crate) fn text(path: &Path) -> Fallible<String> {
    let bytes = bytes(path)?;
    // Without a mark, UTF-16 shows in the zero byte of the first character, which is ASCII.
    let guess: &Encoding = match bytes[..] {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ if std::str::from_utf8(&bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let text = guess.decode(&bytes).0;
    if text.contains('\0') {
        let is_zip = bytes.starts_with(b"PK");
        let cause = if is_zip { "it looks like xlsx, not text" } else { "it is not text" };
        return Err(unreadable(path, &cause));
    }
    Ok(plain(&text))
}

/// With no byte order mark, no end-of-file mark, and `\n` for every line end.
pub(super) fn plain(text: &str) -> String {
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

pub(super) fn bytes(path: &Path) -> Fallible<Vec<u8>> {
    let fail = |cause: std::io::Error| unreadable(path, &cause);
    // A pipe or a device might never end.
    if !fs::metadata(path).map_err(fail)?.is_file() {
        return Err(unreadable(path, &"it is not a regular file"));
    }
    let (mut bytes, limit) = (Vec::new(), MAX_FILE_MIB << 20);
    fs::File::open(path).map_err(fail)?.take(limit + 1).read_to_end(&mut bytes).map_err(fail)?;
    if bytes.len() as u64 > limit {
        let message = format!("{} holds more than the limit of {MAX_FILE_MIB} MiB", path.display());
        return Err(Diagnostic::error(codes::TOO_LARGE, message).into());
    }
    Ok(bytes)
}

pub(super) fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Without folders, and without the files that editors and spreadsheets keep for themselves.
fn list(folder: &Path) -> Fallible<Vec<PathBuf>> {
    let named = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let entries = fs::read_dir(named).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let entries = entries.map_err(|cause| unreadable(named, &cause))?;
    let files = entries.iter().map(|entry| folder.join(entry.file_name()));
    let is_users = |file: &PathBuf| !file.is_dir() && !name_of(file).starts_with(['.', '~']);
    let mut files: Vec<_> = files.filter(is_users).collect();
    files.sort();
    Ok(files)
}

/// The stem and the extension, in lower case.
pub(super) fn parts(path: &Path) -> (String, String) {
    let parts = [path.file_stem(), path.extension()];
    parts.map(|part| part.unwrap_or_default().to_string_lossy().to_lowercase()).into()
}

fn error(message: String) -> Diagnostic {
    Diagnostic::error(codes::FILE, message)
}

fn unreadable(path: &Path, cause: &dyn Display) -> Box<Diagnostic> {
    error(format!("cannot read {}: {cause}", path.display())).into()
}
