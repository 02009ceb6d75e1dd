//! From files to a [`Scheme`]. docs/reference/railway.md describes the formats.

mod control;
mod delimited;
mod files;
mod header;
mod layout;
mod names;
mod others;
mod release;
mod router;
mod routes;
mod rows;
mod sheet;
mod statement;
mod workbook;

use std::path::Path;

use ebrust_kernel::Diagnostic;
use ebrust_notation::Sources;

use super::{Plan, Scheme};
use crate::{Inputs, codes};
use files::Sheets;
pub(crate) use files::text as text_of;
use names::Names;

/// More errors than this tell nothing new, and each may cost a search for the nearest name.
const MAX_ERRORS: usize = 100;

/// Reads a folder with one `*.plan` file, or that file, and the tables beside it.
/// There is a scheme unless one of the diagnostics is an error. [`Scheme::inputs`] says what was
/// read, and what looks like a table and was not.
pub fn load(path: &Path, sources: &mut Sources) -> (Option<Scheme>, Vec<Diagnostic>) {
    Report::on(|report| {
        let file = report.take(files::plan_in(path))?;
        let source = report.take(files::add_text(&file, sources))?;
        let layout = layout::read(sources.text(source), source, report)?;
        report.used(source, sources);
        let sheets = files::tables_beside(&file, sources, report);
        scheme(layout, sheets, sources, report)
    })
}

/// As [`load`], but leaves the tables alone.
pub fn load_plan(path: &Path, sources: &mut Sources) -> (Option<Plan>, Vec<Diagnostic>) {
    Report::on(|report| {
        let file = report.take(files::plan_in(path))?;
        let source = report.take(files::add_text(&file, sources))?;
        plan(sources.text(source), source, report)
    })
}

/// As [`load`], from the text of a plan and of its tables as CSV. `release` may be empty.
pub fn parse(
    plan: &str,
    control: &str,
    release: &str,
    sources: &mut Sources,
) -> (Option<Scheme>, Vec<Diagnostic>) {
    Report::on(|report| {
        let source = sources.add("scheme.plan", files::plain(plan));
        let layout = layout::read(sources.text(source), source, report)?;
        let mut sheet = |name: &str, text| {
            let source = sources.add(name, files::plain(text));
            Vec::from_iter(report.take(delimited::read(name, sources.text(source), source)))
        };
        let control = sheet("control.csv", control);
        let release = if release.is_empty() { Vec::new() } else { sheet("release.csv", release) };
        scheme(layout, Sheets { control, release, others: Vec::new() }, sources, report)
    })
}

/// As [`load_plan`], from text.
pub fn parse_plan(text: &str, sources: &mut Sources) -> (Option<Plan>, Vec<Diagnostic>) {
    let source = sources.add("scheme.plan", files::plain(text));
    Report::on(|report| plan(sources.text(source), source, report))
}

fn plan(text: &str, source: usize, report: &mut Report) -> Option<Plan> {
    let (mut plan, mut names) = layout::read(text, source, report)?;
    if plan.routes.is_empty() {
        routes::add_all(&mut plan, &mut names, report);
    }
    Some(plan)
}

/// Each stage runs only if those before it found no error, which it would only echo.
fn scheme(
    layout: (Plan, Names),
    sheets: Sheets,
    sources: &Sources,
    report: &mut Report,
) -> Option<Scheme> {
    let (mut plan, mut names) = layout;
    let Sheets { mut control, mut release, others } = sheets;
    release.extend(control.iter_mut().filter_map(|sheet| release::split_off(sheet, &names)));
    let headers: Vec<_> = control.iter().filter_map(|sheet| header::find(sheet, report)).collect();
    report.passed()?;
    if plan.routes.is_empty() && !headers.iter().any(header::Header::defines_routes) {
        routes::add_all(&mut plan, &mut names, report);
        report.passed()?;
    }
    let rows = rows::read(&headers, &mut plan, &mut names, report);
    let all_routes_known = report.passed();
    let mut tables = control::read(&rows, &plan, &names, report);
    let locks_known = report.passed().is_some();
    all_routes_known?;
    for sheet in &release {
        let before = tables.cells.len();
        release::read(sheet, &plan, &names, locks_known, &mut tables, report);
        if tables.cells.len() == before && report.passed().is_some() {
            let message = format!("{} adds no release", sheet.name);
            report.add(Diagnostic::warning(codes::NO_ROW, message).at(sheet.span));
        }
    }
    if report.passed().is_some() {
        others::read(&others, (&plan, &names), &mut tables, sources, report);
    }
    control::warn_of_missing_rows(&plan, &tables, report);
    Some(Scheme { plan, tables, inputs: std::mem::take(&mut report.inputs) })
}

type Fallible<T> = Result<T, Box<Diagnostic>>;

#[derive(Default)]
struct Report {
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    inputs: Inputs,
}

impl Report {
    fn on<T>(read: impl FnOnce(&mut Report) -> Option<T>) -> (Option<T>, Vec<Diagnostic>) {
        let mut report = Report::default();
        let result = read(&mut report);
        (report.passed().and(result), report.diagnostics)
    }

    fn add(&mut self, diagnostic: Diagnostic) {
        if self.is_full() {
            return;
        }
        self.errors += usize::from(diagnostic.is_error());
        self.diagnostics.push(diagnostic);
        if self.is_full() {
            let message = format!("reading stops after {MAX_ERRORS} errors");
            self.diagnostics.push(Diagnostic::error(codes::TOO_LARGE, message));
        }
    }

    fn used(&mut self, source: usize, sources: &Sources) {
        self.inputs.read.push(files::source_name(source, sources));
    }

    /// Warns of something that looks like a table, and so rules out "holds".
    fn leave_out(&mut self, name: &str, why: String, help: &str) {
        self.add(Diagnostic::warning(codes::UNREAD, format!("{name} {why}")).with_help(help));
        self.inputs.unread.push(name.into());
    }

    fn take<T>(&mut self, result: Fallible<T>) -> Option<T> {
        result.map_err(|error| self.add(*error)).ok()
    }

    fn is_full(&self) -> bool {
        self.errors >= MAX_ERRORS
    }

    fn passed(&self) -> Option<()> {
        (self.errors == 0).then_some(())
    }
}
