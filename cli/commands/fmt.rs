//! `ebrust fmt`

use std::collections::HashSet;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use ebrust_kernel::Diagnostic;
use ebrust_notation::{Spelling, TextFile};
use ebrust_project::words::count;
use ebrust_project::{Status, codes};
use serde_json::{Value, json};
use similar::TextDiff;

use crate::output::{self, Existing};
use crate::report::Report;
use crate::terminal::{self, Style};

const INPUT: &str = "-";
/// After this a diff is still right, but may be longer than it need be.
const DIFF_TIME: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
pub struct Args {
    /// Folders or files of text, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Write nothing: show what would change, and exit with 1 if anything would
    #[arg(long)]
    check: bool,
    /// Spell the symbols of formulas in ASCII
    #[arg(long, conflicts_with = "unicode")]
    ascii: bool,
    /// Spell the symbols of formulas in Unicode
    #[arg(long)]
    unicode: bool,
}

/// A file, and what the formatter makes of it.
struct Tidied<'a> {
    path: &'a Path,
    old: TextFile,
    new: String,
}

pub fn run(args: &Args, report: &mut Report) {
    if args.paths.iter().any(|path| path == Path::new(INPUT)) {
        return filter(args, report);
    }
    let mut files = Vec::new();
    for path in text_files(&args.paths, report) {
        let Some(file) = tidy(&path, TextFile::open(&path), args, report) else { continue };
        files.extend(if args.check { Some(file.check(report)) } else { file.rewrite(report) });
    }
    let changed = files.iter().filter(|file| file["changed"] == true).count();
    if !files.is_empty() {
        let verb = if args.check { "would change" } else { "changed" };
        report.line(format!("{changed} of {} {verb}", count(files.len(), "file")));
    }
    report.field("files", files);
}

/// From standard input to standard output.
fn filter(args: &Args, report: &mut Report) {
    if args.paths.len() > 1 {
        let message = "`-` stands for standard input, and cannot be given with another path";
        return report.diagnose(Diagnostic::error(codes::CALL, message));
    }
    let name = Path::new("<stdin>");
    let input = TextFile::read(name, io::stdin().lock());
    let entry = tidy(name, input, args, report)
        .map(|file| if args.check { file.check(report) } else { file.print(report) });
    report.field("files", Vec::from_iter(entry));
}

/// Each file once, by however many paths and links it is reached.
fn text_files(paths: &[PathBuf], report: &mut Report) -> Vec<PathBuf> {
    let mut all = Vec::new();
    for path in paths {
        match ebrust_notation::text_files(path) {
            Ok(files) if files.is_empty() => report.diagnose(no_text(path)),
            Ok(files) => all.extend(files),
            Err(error) => report.diagnose(*error),
        }
    }
    let mut seen = HashSet::new();
    all.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
    all
}

fn no_text(path: &Path) -> Diagnostic {
    let message = format!("`fmt` lays out files of text, and `{}` has none", path.display());
    let help = "`ebrust import` turns Rodin's files and zips into tidy text";
    Diagnostic::error(codes::CALL, message).with_help(help)
}

/// `None` if the file has errors, which become part of the report.
fn tidy<'a>(
    path: &'a Path,
    file: Result<TextFile, Box<Diagnostic>>,
    args: &Args,
    report: &mut Report,
) -> Option<Tidied<'a>> {
    let old = file.map_err(|error| report.diagnose(*error)).ok()?;
    let spelling = args.ascii.then_some(Spelling::Ascii);
    let spelling = spelling.or(args.unicode.then_some(Spelling::Unicode));
    let errors = match ebrust_notation::format(old.text(), spelling) {
        Ok(new) => return Some(Tidied { path, old, new }),
        Err(errors) => errors,
    };
    let source = report.sources.add(path.display().to_string(), old.text());
    for mut error in errors {
        let related = error.related.iter_mut().map(|(span, _)| span);
        error.span.iter_mut().chain(related).for_each(|span| span.source = source);
        report.diagnose(error);
    }
    None
}

/// Each of the three outcomes gives the file's entry in the JSON.
impl Tidied<'_> {
    fn rewrite(&self, report: &mut Report) -> Option<Value> {
        if self.changes() {
            let written = output::write(self.path, &self.old.encode(&self.new), Existing::Rewrite);
            written.map_err(|error| report.diagnose(*error)).ok()?;
            report.line(format!("formatted {}", self.path.display()));
        }
        Some(self.entry())
    }

    fn check(&self, report: &mut Report) -> Value {
        let mut entry = self.entry();
        if self.changes() {
            let name = terminal::plain(self.path.display());
            let diff =
                TextDiff::configure().timeout(DIFF_TIME).diff_lines(self.old.text(), &*self.new);
            let diff = diff.unified_diff().header(&name, &name).to_string();
            for line in diff.lines() {
                let style = match line.chars().next() {
                    Some('-') => Some(Style::Red),
                    Some('+') => Some(Style::Green),
                    _ => None,
                };
                report.quoted_line(style, line);
            }
            report.status = Status::Refuted;
            entry["diff"] = json!(diff);
        }
        entry
    }

    fn print(&self, report: &mut Report) -> Value {
        let (mut entry, mut out) = (self.entry(), io::stdout().lock());
        if report.is_json() {
            entry["text"] = json!(self.new);
        } else if out.is_terminal() {
            self.new.lines().for_each(|line| report.quoted_line(None, line));
        } else if let Err(error) = out.write_all(&self.old.encode(&self.new)).and(out.flush())
            && error.kind() != ErrorKind::BrokenPipe
        {
            let message = format!("cannot write to standard output: {error}");
            report.diagnose(Diagnostic::error(codes::OUTPUT, message));
        }
        entry
    }

    fn changes(&self) -> bool {
        self.old.text() != self.new
    }

    fn entry(&self) -> Value {
        json!({"file": self.path.display().to_string(), "changed": self.changes()})
    }
}
