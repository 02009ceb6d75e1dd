//! The header of a control table, which may take several rows.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use ebrust_kernel::Diagnostic;

use super::Report;
use super::names::{nearest, shortened};
use super::sheet::{Field, Sheet, field_at, squashed};
use crate::codes;
use crate::scheme::Column;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Route,
    Signal,
    /// With the signal it makes the route's name, as in `he2(1m)`.
    Number,
    Destination,
    Entries(Column),
    /// Known, but of no account to the check, for this reason.
    Unused(&'static str),
}

/// The ways to write each header, whole. The first is the one to suggest.
const TITLES: [(Role, &str); 16] = [
    (Role::Route, "Route|Route name|Route id"),
    (Role::Signal, "Signal|Entry signal|From signal|From|Route from"),
    (Role::Number, "Route Number|Route no"),
    (Role::Destination, "Route to|To|Exit signal|To signal|Destination"),
    (Role::Entries(Column::Normal), "Normal|Normal points"),
    (Role::Entries(Column::Reverse), "Reverse|Reverse points"),
    (Role::Entries(Column::Clear), "Clear|Clear tracks"),
    (Role::Entries(Column::Occupied), "Occupied|Occ|Occupied tracks"),
    (Role::Entries(Column::RoutesNormal), "Routes Normal|Opposing routes|Conflicting routes"),
    (Role::Entries(Column::RoutesReverse), "Routes Reverse"),
    (
        Role::Entries(Column::Holding),
        "Route Holding|Holding|Maintained by|Maintained by tracks occ|Route holding tracks occ",
    ),
    (Role::Entries(Column::Until), "Until|or Until|Until tracks occ|or Until tracks occ"),
    (Role::Entries(Column::Replaced), "Replaced by|Replaced|Replaced by tracks occ"),
    (
        Role::Unused("a time runs out once the train stands"),
        "for Time secs|for Time|Time|Time secs",
    ),
    (Role::Unused("signals show only proceed or danger"), "Route Indication|Indication|Aspect"),
    (Role::Unused("it is for people"), "Notes|Note|Remarks|Remark|Comments|Comment|Description"),
];

/// Words that may stand over or before a title without changing its meaning.
const GROUPS: [&str; 8] =
    ["requires", "pointslocked", "points", "routeholding", "routes", "oruntil", "tracks", "track"];

/// The lower halves of titles that are split over two rows.
const TAILS: [&str; 6] = ["number", "no", "to", "indication", "secs", "locked"];

pub(super) struct Header<'s> {
    pub roles: BTreeMap<usize, Role>,
    pub above: &'s [Vec<Field>],
    pub rows: &'s [Vec<Field>],
    pub below: &'s [Vec<Field>],
}

impl Header<'_> {
    pub(super) fn defines_routes(&self) -> bool {
        self.has(Role::Signal) && (self.has(Role::Number) || self.has(Role::Destination))
    }

    pub(super) fn field<'r>(&self, row: &'r [Field], role: Role) -> Option<&'r Field> {
        row.iter().find(|field| self.roles.get(&field.column) == Some(&role))
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.roles.values().any(|&known| known == role)
    }
}

pub(super) fn find<'s>(sheet: &'s Sheet, report: &mut Report) -> Option<Header<'s>> {
    let Some((top, bottom)) = extent(&sheet.rows) else {
        let message = format!("{} has no header with a `Route` or `Signal` column", sheet.name);
        let span = sheet.rows.first().map_or(sheet.span, |row| row[0].span);
        let error = Diagnostic::error(codes::HEADER, message).at(span);
        report.add(error.with_help("start with the row `Route,Normal,Reverse,Clear`"));
        return None;
    };
    let (above, rows, below) =
        (&sheet.rows[..top], &sheet.rows[top..bottom], &sheet.rows[bottom..]);
    let mut header = Header { roles: BTreeMap::new(), above, rows, below };
    let lowest: BTreeMap<_, _> = rows.iter().flatten().map(|field| (field.column, field)).collect();
    let filled: BTreeSet<_> = below.iter().flatten().map(|field| field.column).collect();
    for (column, field) in lowest {
        if report.is_full() {
            return None;
        }
        let title = title(rows, column);
        match role(&squashed(&title)) {
            Some(role) if !matches!(role, Role::Unused(_)) && header.has(role) => {
                report.add(field.error(codes::HEADER, format!("a second column is `{title}`")));
            }
            Some(role) => _ = header.roles.insert(column, role),
            None if !filled.contains(&column) => {}
            None => report.add(unknown(field, &title)),
        }
    }
    if !header.has(Role::Route) && !header.has(Role::Number) {
        let message = "the header has no `Route` or `Route Number` column";
        report.add(rows[0][0].error(codes::HEADER, message));
    } else if header.has(Role::Route) && header.has(Role::Number) {
        let message = "the header has both `Route` and `Route Number`, and each names the route";
        report.add(rows[0][0].error(codes::HEADER, message));
    }
    Some(header)
}

pub(super) fn is_in(sheet: &Sheet) -> bool {
    extent(&sheet.rows).is_some()
}

/// Whether it has a header with a column for the route and one for what the route requires.
pub(super) fn has_entries(sheet: &Sheet) -> bool {
    let Some((top, bottom)) = extent(&sheet.rows) else { return false };
    let labels = sheet.rows[top..bottom].iter().flatten();
    let roles: Vec<_> = labels.filter_map(|field| role(&squashed(&field.text))).collect();
    roles.iter().any(|role| matches!(role, Role::Entries(_)))
}

/// Why the check has no use for a column with this title, if that is so.
pub(super) fn unused(title: &str) -> Option<&'static str> {
    match role(&squashed(title))? {
        Role::Unused(reason) => Some(reason),
        _ => None,
    }
}

/// Whether squashed text belongs in a header.
pub(super) fn is_label(text: &str) -> bool {
    GROUPS.contains(&text) || TAILS.contains(&text) || role(text).is_some()
}

/// The first row of the header, and the first after it.
fn extent(rows: &[Vec<Field>]) -> Option<(usize, usize)> {
    let label = |field: &Field| is_label(&squashed(&field.text));
    let is_key = |field: &&Field| {
        matches!(role(&squashed(&field.text)), Some(Role::Route | Role::Signal | Role::Number))
    };
    let has_key = |row: &Vec<Field>| row.iter().any(|field| is_key(&field));
    // A title block may say `Route` too, but then beside no other label.
    let is_full = |row: &Vec<Field>| has_key(row) && row.iter().filter(|f| label(f)).count() > 1;
    let main = rows.iter().position(is_full).or_else(|| rows.iter().position(has_key))?;
    let keys: Vec<_> = rows[main].iter().filter(is_key).take(3).collect();

    // A lone label over the keys is a title.
    let groups = |row: &&Vec<Field>| row[0].column > keys[0].column && row.iter().any(label);
    let continues = |row: &&Vec<Field>| {
        let is_no_name = |key: &&Field| {
            field_at(row, key.column).is_none_or(|field| {
                let is_tail = TAILS.contains(&&*squashed(&field.text)) || field.text == key.text;
                is_tail && row.len() > 1 && row.iter().all(label)
            })
        };
        keys.iter().all(is_no_name) && row.iter().any(label)
    };
    let above = rows[..main].iter().rev().take(2).take_while(groups).count();
    let below = rows[main + 1..].iter().take(3).take_while(continues).count();
    Some((main - above, main + 1 + below))
}

/// The labels of a column from top to bottom. A merged label is saved in its first column only.
fn title(rows: &[Vec<Field>], column: usize) -> String {
    let mut labels: Vec<&str> = Vec::new();
    // No label reaches past the start of one above it.
    let mut edge = 0;
    for (level, row) in rows.iter().enumerate() {
        let is_over = |column| rows[level + 1..].iter().any(|row| field_at(row, column).is_some());
        let Some(field) = row[..row.partition_point(|field| field.column <= column)].last() else {
            continue;
        };
        let spans = field.column >= edge && is_over(column) && is_over(field.column);
        if field.column == column || spans {
            edge = field.column;
            labels.push(&field.text);
        }
    }
    labels.dedup();
    shortened(&labels.join(" ").split_whitespace().collect::<Vec<_>>().join(" "))
}

fn role(squashed: &str) -> Option<Role> {
    static ROLES: LazyLock<BTreeMap<String, Role>> = LazyLock::new(|| {
        let each = |(role, all): (Role, &'static str)| all.split('|').map(move |one| (one, role));
        TITLES.into_iter().flat_map(each).map(|(one, role)| (self::squashed(one), role)).collect()
    });
    if squashed.len() > 100 {
        return None;
    }
    let rest = || GROUPS.iter().find_map(|group| squashed.strip_prefix(group));
    ROLES.get(&squashed.replace("tracksoccupied", "tracksocc")).copied().or_else(|| role(rest()?))
}

fn unknown(field: &Field, title: &str) -> Diagnostic {
    let near =
        nearest(title, TITLES.iter().flat_map(|(_, all)| all.split('|'))).unwrap_or_default();
    let help = format!("did you mean `{near}`? A column called `Notes` is left out of the check");
    field.error(codes::HEADER, format!("unknown column `{title}`")).with_help(help)
}
