//! A first control and release table from the track plan alone.
//! docs/reference/railway.md gives the rules.

mod flank;
mod way;

use way::Way;
pub(super) use way::{needed_points, trailed_points};

use super::{Cell, Entry, Plan, RouteId, Tables};

/// Tables with a row for each route of the plan. They are a proposal, to be checked like any other.
pub fn derive(plan: &Plan) -> Tables {
    let mut ways: Vec<Way> = (0..plan.routes.len()).map(|at| Way::of(plan, RouteId(at))).collect();
    flank::protect(plan, &mut ways);
    let mut tables = Tables::default();
    for way in &ways {
        let mut row = own_entries(plan, way);
        for other in ways.iter().filter(|other| other.id != way.id) {
            row.extend(opposition(plan, way, other));
        }
        tables.listed.insert(way.id);
        tables.cells.extend(row.into_iter().map(|entry| Cell { route: way.id, entry, span: None }));
    }
    tables
}

fn own_entries(plan: &Plan, way: &Way) -> Vec<Entry> {
    let mut row = Vec::new();
    for lock in &way.locks {
        row.push(Entry::Points { points: lock.points, reverse: lock.reverse, flank: lock.flank });
    }
    row.extend(way.clear.iter().map(|&track| Entry::Clear(track)));
    for lock in &way.locks {
        // A train from another line would release the points by running onto a shared exit.
        let next = way.route.path.get(lock.release).filter(|next| {
            let next = &plan.tracks[next.0];
            !next.is_exit || next.neighbours.len() == 1
        });
        row.extend(next.map(|&track| Entry::Release { points: lock.points, track }));
    }
    row
}

/// Routes from one signal, and routes that want points in different positions, exclude each other
/// without being named. But a table has no place for holding except beside a name.
fn opposition(plan: &Plan, way: &Way, other: &Way) -> Vec<Entry> {
    let Some(shared) = other.last_shared(plan, way) else { return Vec::new() };
    let mut entries = holding(plan, way, other, shared);
    if !other.excludes(plan, way) || !entries.is_empty() {
        entries.insert(0, Entry::Opposes(other.id));
    }
    entries
}

/// Keeps `way` from being set in front of a train on `other`, for as long as nothing else does.
fn holding(plan: &Plan, way: &Way, other: &Way, shared: usize) -> Vec<Entry> {
    let path = &other.route.path;
    let is_unseen = |&at: &usize| !way.clear.contains(&path[at]) && !other.locks_out(plan, way, at);
    let Some(last) = (0..shared).rfind(is_unseen) else { return Vec::new() };
    let opposing = other.id;
    let mut entries: Vec<Entry> =
        path[..=last].iter().map(|&track| Entry::Holding { opposing, track }).collect();
    if last + 1 == path.len() {
        entries.push(Entry::Until { opposing, track: path[last] });
    }
    entries
}
