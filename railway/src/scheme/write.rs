//! The tables as CSV, in a form that reads back the same.

use std::collections::{BTreeMap, BTreeSet};

use super::{Column, Entry, Plan, PointsId, RouteId, Tables};

/// A spreadsheet takes a cell that starts with one of these for a formula, unless an apostrophe
/// comes first. The apostrophe is among them so that reading can always take one off.
pub(super) const GUARDED: [char; 5] = ['=', '+', '-', '@', '\''];

impl Column {
    /// Its header. For a column of the release table that is the name of the points.
    pub fn title(self, plan: &Plan) -> String {
        let title = match self {
            Column::Normal => "Normal",
            Column::Reverse => "Reverse",
            Column::Clear => "Clear",
            Column::Occupied => "Occupied",
            Column::RoutesNormal => "Routes Normal",
            Column::RoutesReverse => "Routes Reverse",
            Column::Holding => "Route Holding",
            Column::Until => "Until",
            Column::Replaced => "Replaced by",
            Column::Release(points) => &plan.points[points.0].name,
        };
        title.to_string()
    }
}

/// The names in one row, by column.
type Line = BTreeMap<Column, Vec<String>>;

impl Tables {
    /// The control table: `Normal`, `Reverse`, `Clear`, and the other columns that are in use.
    /// Holding stands beside its opposing route, so it cannot be written without that route.
    #[doc(hidden)] // For the CLI.
    pub fn control_csv(&self, plan: &Plan) -> String {
        let mut columns = BTreeSet::from([Column::Normal, Column::Reverse, Column::Clear]);
        let lines: Vec<_> = self.listed.iter().map(|&r| (r, self.lines(r, plan))).collect();
        columns.extend(lines.iter().flat_map(|(_, lines)| lines).flat_map(Line::keys));
        // The plan's text does not know the routes that a table has defined.
        let source = plan.tracks.first().map(|track| track.span.source);
        let defines = plan.routes.iter().any(|route| Some(route.span.source) != source);
        let keys = &["Route", "Signal", "Route to"][..if defines { 3 } else { 1 }];

        let titles = columns.iter().map(|column| column.title(plan));
        let mut rows = vec![keys.iter().map(|key| key.to_string()).chain(titles).collect()];
        for (route, lines) in lines {
            let mut key = definition(route, plan)[..keys.len()].to_vec();
            for line in lines {
                let cells = columns.iter().map(|c| line.get(c).map(|names| names.join(" ")));
                let key = key.iter_mut().map(std::mem::take);
                rows.push(key.chain(cells.map(Option::unwrap_or_default)).collect());
            }
        }
        csv_of(rows)
    }

    /// The release tables, side by side. It is empty if nothing is released early.
    #[doc(hidden)] // For the CLI.
    pub fn release_csv(&self, plan: &Plan) -> String {
        let mut tables: BTreeMap<PointsId, BTreeMap<RouteId, Vec<String>>> = BTreeMap::new();
        for cell in &self.cells {
            if let Entry::Release { points, .. } = cell.entry {
                let tracks = tables.entry(points).or_default().entry(cell.route).or_default();
                tracks.push(word(cell.entry, plan));
            }
        }
        let height = tables.values().map(|table| table.len() + 1).max().unwrap_or(0);
        let mut rows = vec![Vec::new(); height];
        for (points, table) in tables {
            rows[0].extend([guarded(&plan.points[points.0].name), "Occupied".to_string()]);
            let mut pairs = (table.into_iter())
                .map(|(route, tracks)| [guarded(&plan.routes[route.0].name), tracks.join(" ")]);
            rows[1..].iter_mut().for_each(|row| row.extend(pairs.next().unwrap_or_default()));
        }
        csv_of(rows)
    }

    /// A route's row, and one more for each further group of opposing routes that hold alike.
    fn lines(&self, route: RouteId, plan: &Plan) -> Vec<Line> {
        let mut first = Line::new();
        let mut opposed: BTreeMap<RouteId, Line> = BTreeMap::new();
        for entry in self.of(route) {
            let line = match entry {
                Entry::Release { .. } => continue,
                Entry::Opposes(opposing) => {
                    opposed.entry(opposing).or_default();
                    continue;
                }
                Entry::Holding { opposing, .. } | Entry::Until { opposing, .. } => {
                    opposed.entry(opposing).or_default()
                }
                _ => &mut first,
            };
            line.entry(entry.column()).or_default().push(word(entry, plan));
        }
        let mut groups: BTreeMap<Line, Vec<String>> = BTreeMap::new();
        for (opposing, holding) in opposed {
            groups.entry(holding).or_default().push(word(Entry::Opposes(opposing), plan));
        }
        let mut rest = groups.into_iter().map(|(mut line, routes)| {
            line.insert(Column::RoutesNormal, routes);
            line
        });
        first.extend(rest.next().unwrap_or_default());
        std::iter::once(first).chain(rest).collect()
    }
}

/// The route's name, its signal and its end.
fn definition(route: RouteId, plan: &Plan) -> [String; 3] {
    let route = &plan.routes[route.0];
    let end = match route.end {
        Some(signal) => &plan.signals[signal.0].name,
        None => route.path.last().map_or("", |track| &plan.tracks[track.0].name),
    };
    [&route.name, &plan.signals[route.signal.0].name, end].map(guarded)
}

fn word(entry: Entry, plan: &Plan) -> String {
    match entry {
        Entry::Points { points, flank, .. } => {
            guarded(&plan.points[points.0].name) + if flank { "*" } else { "" }
        }
        Entry::Opposes(route) | Entry::Follows(route) => guarded(&plan.routes[route.0].name),
        Entry::Clear(track)
        | Entry::Occupied(track)
        | Entry::Replaced(track)
        | Entry::Holding { track, .. }
        | Entry::Until { track, .. }
        | Entry::Release { track, .. } => guarded(&plan.tracks[track.0].name),
    }
}

fn guarded(name: &str) -> String {
    if name.starts_with(GUARDED) { format!("'{name}") } else { name.to_string() }
}

/// No name holds a comma, a quote or a line end, so no cell needs quotes.
fn csv_of(rows: Vec<Vec<String>>) -> String {
    rows.iter().map(|row| row.join(",") + "\n").collect()
}
