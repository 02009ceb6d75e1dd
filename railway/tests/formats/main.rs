//! Scheme plans and their tables, from text and files to data and back.

mod files;
mod others;
mod plans;
mod tables;

use std::collections::BTreeSet;

use ebrust_kernel::Diagnostic;
use ebrust_notation::Sources;
use ebrust_railway::scheme::{self, Entry, Scheme};

const JUNCTION: &str = include_str!("../../../models/double-junction/junction.plan");
const CONTROL: &str = include_str!("../../../models/double-junction/control.csv");
const RELEASE: &str = include_str!("../../../models/double-junction/release.csv");

/// Routes 1A to East and 1B to Süd.
const FORK: &str = "line West > A > B > C > East\nline B > Süd\nentry West\nexit East\n\
    points P1 on B toe A normal C reverse Süd\nsignal S1 West > A\n";

#[track_caller]
fn read(plan: &str, control: &str, release: &str) -> Scheme {
    let (scheme, diagnostics) = scheme::parse(plan, control, release, &mut Sources::default());
    scheme.unwrap_or_else(|| panic!("{diagnostics:#?}"))
}

/// Every entry, as `route column name`.
fn entries(Scheme { plan, tables, .. }: &Scheme) -> BTreeSet<String> {
    let route = |id: scheme::RouteId| &plan.routes[id.0].name;
    let cells = tables.cells.iter().map(|cell| {
        let what = match cell.entry {
            Entry::Points { points, flank, .. } => {
                format!("{}{}", plan.points[points.0].name, if flank { "*" } else { "" })
            }
            Entry::Opposes(other) | Entry::Follows(other) => route(other).to_string(),
            Entry::Holding { opposing, track } | Entry::Until { opposing, track } => {
                format!("{} on {}", route(opposing), plan.tracks[track.0].name)
            }
            Entry::Clear(track)
            | Entry::Occupied(track)
            | Entry::Replaced(track)
            | Entry::Release { track, .. } => plan.tracks[track.0].name.to_string(),
            other => panic!("{other:?}"),
        };
        format!("{} {} {what}", route(cell.route), cell.entry.column().title(plan))
    });
    cells.collect()
}

fn set(entries: &[&str]) -> BTreeSet<String> {
    entries.iter().map(|entry| entry.to_string()).collect()
}

/// As `code [marked text] message; help`.
fn told(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let marked = diagnostic.span.map_or("", |s| &sources.text(s.source)[s.start..s.end]);
    let help = diagnostic.help.as_deref().unwrap_or_default();
    format!("{} [{marked}] {}; {help}", diagnostic.code, diagnostic.message)
}

/// There is no result, and one error, which holds each part of `expected` between `…`.
#[track_caller]
fn refused<T>(read: impl FnOnce(&mut Sources) -> (Option<T>, Vec<Diagnostic>), expected: &str) {
    let mut sources = Sources::default();
    let (result, diagnostics) = read(&mut sources);
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    let errors: Vec<_> = errors.map(|error| told(error, &sources)).collect();
    assert!(result.is_none() && errors.len() == 1, "{errors:#?}");
    assert!(expected.split('…').all(|part| errors[0].contains(part)), "{}", errors[0]);
}
