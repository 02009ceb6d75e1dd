//! Sorts the rows of a control table by route, and accounts for every other row.

use std::collections::{HashMap, HashSet};

use ebrust_kernel::Diagnostic;

use super::header::{Header, Role};
use super::names::{Names, shortened};
use super::router::Router;
use super::routes::Finder;
use super::sheet::{Field, is_footnote, is_title, squashed};
use super::{Report, others};
use crate::codes;
use crate::scheme::{Column, Plan, RouteId};

/// The filled fields of one row.
pub(super) type Line<'s> = Vec<(Column, &'s Field)>;

/// A route's row and those that continue it.
pub(super) struct Block<'s> {
    pub name: &'s Field,
    pub signal: Option<&'s Field>,
    pub destination: Option<&'s Field>,
    pub lines: Vec<Line<'s>>,
}

pub(super) fn read<'s>(
    headers: &[Header<'s>],
    plan: &mut Plan,
    names: &mut Names,
    report: &mut Report,
) -> Vec<(RouteId, Vec<Line<'s>>)> {
    let defines = plan.routes.is_empty() && headers.iter().any(Header::defines_routes);
    let mut router = Router { finder: Finder::new(plan), defines, plan, names };
    let (mut rows, mut seen) = (Vec::new(), HashMap::new());
    for header in headers {
        check_titles(header, router.names, report);
        for block in blocks(header, router.names, report) {
            if report.is_full() {
                break;
            }
            let Some(route) = report.take(router.route(&block, header)) else { continue };
            match seen.insert(route, block.name.span) {
                None => rows.push((route, block.lines)),
                Some(before) => {
                    let name = &router.plan.routes[route.0].name;
                    let message = format!("route `{name}` has a second row");
                    let error = block.name.error(codes::DUPLICATE, message);
                    let help = "a row that continues the one above leaves the route's name out";
                    report.add(error.with_related(before, "also here").with_help(help));
                }
            }
        }
    }
    // With a route missing, each mention of it would be one more error.
    if defines && report.passed().is_none() {
        rows.clear();
    } else if defines {
        warn_of_idle_signals(plan, report);
    }
    rows
}

fn check_titles(header: &Header, names: &Names, report: &mut Report) {
    let corner = &header.rows[0][0];
    for row in header.above {
        if !is_title(row, names) {
            report.add(row[0].error(codes::ROW, "a row of the table stands above the header"));
            continue;
        }
        others::check_title(row, names, report);
        if row[0].row + 1 == corner.row && row[0].column > corner.column {
            // It may be a label that changes the meaning of the columns under it.
            let message = "this is taken for a title, not for a part of the header";
            report.add(row[0].placed(Diagnostic::warning(codes::UNUSED, message)));
        }
    }
}

fn warn_of_idle_signals(plan: &Plan, report: &mut Report) {
    let used: HashSet<_> = plan.routes.iter().map(|route| route.signal.0).collect();
    for (_, signal) in plan.signals.iter().enumerate().filter(|(id, _)| !used.contains(id)) {
        let message = format!("signal `{}` has no row, so it never shows proceed", signal.name);
        report.add(Diagnostic::warning(codes::NO_ROW, message).at(signal.span));
    }
}

fn blocks<'s>(header: &Header<'s>, names: &Names, report: &mut Report) -> Vec<Block<'s>> {
    let (mut blocks, mut warned) = (Vec::<Block>::new(), HashSet::new());
    let mut merged = Line::new();
    for row in header.below.iter().filter(|row| !is_aside(row, header, names)) {
        let mut line = line(row, header, names, &mut warned, report);
        // A cell that is merged over several rows holds for each.
        merged.retain(|(_, field)| field.last_row >= row[0].row);
        line.append(&mut merged);
        merged.clone_from(&line);
        let field = |role| header.field(row, role).filter(|field| !field.is_void(names));
        let (signal, destination) = (field(Role::Signal), field(Role::Destination));
        match (field(Role::Route).or(field(Role::Number)), signal.or(destination)) {
            (Some(name), _) => {
                // The routes of one signal may share its cell.
                let above = blocks.last().filter(|_| header.defines_routes());
                let signal = signal.or(above.and_then(|block| block.signal));
                blocks.push(Block { name, signal, destination, lines: vec![line] });
            }
            (None, Some(field)) => report.add(field.error(codes::ROW, "the row names no route")),
            (None, None) => match (blocks.last_mut(), line.first()) {
                (Some(block), _) => block.lines.push(line),
                (None, Some((_, field))) => {
                    report.add(field.error(codes::ROW, "the first row names no route"));
                }
                (None, None) => {}
            },
        }
    }
    blocks
}

/// The footnote, or the header again as on a new page.
fn is_aside(row: &[Field], header: &Header, names: &Names) -> bool {
    let same =
        |a: &Field, b: &Field| a.column == b.column && squashed(&a.text) == squashed(&b.text);
    let repeats = |labels: &Vec<Field>| {
        labels.len() == row.len() && labels.iter().zip(row).all(|(a, b)| same(a, b))
    };
    let is_name = row[0].words().next().is_some_and(|word| names.kind_of(word.text).is_some());
    !is_name && (is_footnote(row) || header.rows.iter().any(repeats))
}

fn line<'s>(
    row: &'s [Field],
    header: &Header,
    names: &Names,
    warned: &mut HashSet<usize>,
    report: &mut Report,
) -> Line<'s> {
    let mut line = Line::new();
    for field in row.iter().filter(|field| !field.is_void(names)) {
        match header.roles.get(&field.column) {
            Some(&Role::Entries(column)) => line.push((column, field)),
            Some(Role::Unused(reason)) if warned.insert(field.column) => {
                report.add(field.unused(reason));
            }
            Some(_) => {}
            None => {
                let message = format!("`{}` stands under no header", shortened(&field.text));
                let help = "in CSV, a cell that holds commas needs quotes around it";
                report.add(field.error(codes::ROW, message).with_help(help));
                break;
            }
        }
    }
    line
}
