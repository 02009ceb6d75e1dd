//! Release tables: two columns for each set of points, side by side or one under another.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use ebrust_kernel::{Diagnostic, Span};

use super::control::{MAX_ENTRIES, too_many};
use super::names::{Names, Word, shortened};
use super::sheet::{Field, Sheet, field_at, is_footnote, is_title, squashed};
use super::{Report, header, others};
use crate::codes;
use crate::scheme::{Cell, Entry, Plan, PointsId, RouteId, Tables, TrackId};

/// Takes the release tables from under a control table, if they stand there.
pub(super) fn split_off(sheet: &mut Sheet, names: &Names) -> Option<Sheet> {
    let starts = |row: &Vec<Field>| match &row[..] {
        [points, next, ..] => {
            names.points.loose(&points.text).is_some()
                && is_header(points, next, names)
                && names.kind_of(&next.text).is_none()
        }
        _ => false,
    };
    let header = sheet.rows.iter().position(starts)?;
    let is_heading =
        |row: &&Vec<Field>| is_caption(row) && row[0].column == sheet.rows[header][0].column;
    let titles = sheet.rows[..header].iter().rev().take_while(is_heading).count();
    let rows = sheet.rows.split_off(header - titles);
    Some(Sheet { name: sheet.name.clone(), span: sheet.span, rows })
}

/// `locks_known` is whether `tables` holds all the points of the control table.
pub(super) fn read(
    sheet: &Sheet,
    plan: &Plan,
    names: &Names,
    locks_known: bool,
    tables: &mut Tables,
    report: &mut Report,
) {
    let locks = tables.cells.iter().filter_map(|cell| match cell.entry {
        Entry::Points { points, .. } => Some((cell.route, points)),
        _ => None,
    });
    let locks = locks_known.then(|| locks.collect());
    let seen = tables.cells.iter().map(|cell| (cell.route, cell.entry)).collect();
    let mut reader = Reader {
        plan,
        names,
        locks,
        seen,
        tables,
        report,
        open: BTreeMap::new(),
        notes: BTreeMap::new(),
    };
    let has_header =
        |row: &Vec<Field>| row.windows(2).any(|two| is_header(&two[0], &two[1], names));
    let Some(first) = sheet.rows.iter().position(has_header) else {
        let Some(row) = sheet.rows.first() else { return };
        let error = row[0].error(codes::HEADER, "the release table has no header");
        return report
            .add(error.with_help("start with the points and `Occupied`: `P101,Occupied`"));
    };
    for (at, row) in sheet.rows.iter().enumerate() {
        let is_over_header =
            at < first || (is_caption(row) && sheet.rows.get(at + 1).is_some_and(has_header));
        let is_aside = (is_over_header && is_title(row, names))
            || (is_footnote(row) && !row[0].is_data(names));
        match is_aside {
            true => others::check_title(row, names, reader.report),
            false => reader.row(row),
        }
    }
    std::mem::take(&mut reader.open).into_values().for_each(|table| reader.close(table));
}

/// Whether it has the header of a release table. Its points need not exist if a table `is_likely`.
pub(super) fn is_in(sheet: &Sheet, names: &Names, is_likely: bool) -> bool {
    sheet.rows.iter().flat_map(|row| row.windows(2)).any(|two| {
        is_header(&two[0], &two[1], names)
            && (is_likely || two[0].starts_with_one_of(&names.points))
    })
}

/// Between tables, a row may as well be a slip, so a title must say what it is.
fn is_caption(row: &[Field]) -> bool {
    let is_telling = |word: Word| ["release", "points"].contains(&&*word.text.to_lowercase());
    row.len() == 1 && row[0].words().count() > 1 && row[0].words().any(is_telling)
}

fn is_header(first: &Field, second: &Field, names: &Names) -> bool {
    let titles = ["occupied", "occ", "trackoccupied", "tracksoccupied", "tracksocc", "trackocc"];
    // A track may be called `Occupied` too.
    let is_entry =
        || first.starts_with_one_of(&names.routes) && second.starts_with_one_of(&names.tracks);
    second.column == first.column + 1 && titles.contains(&&*squashed(&second.text)) && !is_entry()
}

/// One release table, as far as it has been read.
struct Table<'s> {
    points: BTreeSet<usize>,
    /// The last cell of routes, those of them that are known, and whether a track has followed.
    last: Option<(&'s Field, BTreeSet<usize>, bool)>,
}

struct Reader<'a, 's> {
    plan: &'a Plan,
    names: &'a Names,
    locks: Option<HashSet<(RouteId, PointsId)>>,
    seen: HashSet<(RouteId, Entry)>,
    tables: &'a mut Tables,
    report: &'a mut Report,
    /// By the column of their routes.
    open: BTreeMap<usize, Table<'s>>,
    /// The columns that are not checked, with the reason until it has been given.
    notes: BTreeMap<usize, Option<&'static str>>,
}

impl<'s> Reader<'_, 's> {
    fn row(&mut self, row: &'s [Field]) {
        let mut fields = row.iter().filter(|field| !field.is_void(self.names));
        while let Some(field) = fields.next().filter(|_| !self.report.is_full()) {
            let column = field.column;
            if field_at(row, column + 1).is_some_and(|next| is_header(field, next, self.names)) {
                fields.next();
                self.start(field);
            } else if self.open.contains_key(&column) {
                self.routes(field);
            } else if column > 0 && self.open.contains_key(&(column - 1)) {
                self.tracks(field);
            } else if let Some(reason) = header::unused(&field.text) {
                self.notes.entry(column).or_insert(Some(reason));
            } else if let Some(reason) = self.notes.get_mut(&column) {
                reason.take().into_iter().for_each(|reason| self.report.add(field.unused(reason)));
            } else {
                let message = format!("`{}` stands under no header", shortened(&field.text));
                let help = "a release table starts with the points and `Occupied`";
                self.report.add(field.error(codes::ROW, message).with_help(help));
            }
        }
    }

    fn start(&mut self, field: &Field) {
        for column in field.column.saturating_sub(1)..=field.column + 1 {
            self.open.remove(&column).into_iter().for_each(|table| self.close(table));
        }
        self.notes.retain(|column, _| !(field.column..=field.column + 1).contains(column));
        if field.words().next().is_none() {
            self.report.add(field.error(codes::HEADER, "the release table names no points"));
        }
        let points = field.resolve(&self.names.points, self.names, self.report);
        let points = points.into_iter().map(|(id, ..)| id).collect();
        self.open.insert(field.column, Table { points, last: None });
    }

    fn routes(&mut self, field: &'s Field) {
        let Some(table) = self.open.remove(&field.column) else { return };
        let (points, mut routes) = (table.points.clone(), BTreeSet::new());
        self.close(table);
        if field.words().next().is_none() {
            self.report.add(field.error(codes::ROW, "the release names no route"));
        }
        for (route, span, _) in field.resolve(&self.names.routes, self.names, self.report) {
            if routes.insert(route) {
                points
                    .iter()
                    .for_each(|&p| self.check_lock(RouteId(route), PointsId(p), span, field));
            }
        }
        self.open.insert(field.column, Table { points, last: Some((field, routes, false)) });
    }

    fn tracks(&mut self, field: &Field) {
        let tracks = field.resolve(&self.names.tracks, self.names, self.report);
        let table = self.open.get_mut(&(field.column - 1));
        let Some(Table { points, last: Some((_, routes, has_track)) }) = table else {
            return self.report.add(field.error(codes::ROW, "the release names no route"));
        };
        *has_track |= field.words().next().is_some();
        if self.tables.cells.len() + tracks.len() * routes.len() * points.len() > MAX_ENTRIES {
            return self.report.add(too_many(field));
        }
        for (track, span, _) in tracks {
            for (&route, &points) in routes.iter().flat_map(|r| points.iter().map(move |p| (r, p)))
            {
                let entry = Entry::Release { points: PointsId(points), track: TrackId(track) };
                if self.seen.insert((RouteId(route), entry)) {
                    self.tables.cells.push(Cell { route: RouteId(route), entry, span: Some(span) });
                }
            }
        }
    }

    fn close(&mut self, table: Table) {
        if let Some((field, _, false)) = table.last {
            self.report.add(field.error(codes::ROW, "the release names no track"));
        }
    }

    fn check_lock(&mut self, route: RouteId, points: PointsId, span: Span, field: &Field) {
        let is_locked = self.locks.as_ref().is_none_or(|locks| locks.contains(&(route, points)));
        if is_locked || self.report.is_full() {
            return;
        }
        let (name, points) = (&self.plan.routes[route.0].name, &self.plan.points[points.0].name);
        let message = format!("route `{name}` releases points `{points}`, which it does not lock");
        let help = match self.tables.listed.contains(&route) {
            true => format!("its row has `{points}` under neither `Normal` nor `Reverse`"),
            false => "it has no row in the control table".to_string(),
        };
        let error = Diagnostic::error(codes::CONTRADICTION, message).at(span).with_help(help);
        self.report.add(field.placed(error));
    }
}
