//! The control and release tables, as the names that stand in their cells.

use std::collections::BTreeSet;

use ebrust_kernel::Span;
use serde::{Deserialize, Serialize};

use super::{PointsId, RouteId, TrackId};

/// The control and release tables.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tables {
    /// The routes that have a row in the control table. No other can be set.
    pub listed: BTreeSet<RouteId>,
    pub cells: Vec<Cell>,
}

/// One name in a route's row.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cell {
    pub route: RouteId,
    pub entry: Entry,
    /// `None` if it was not read from a file.
    #[serde(skip)]
    pub span: Option<Span>,
}

/// What a name in a cell says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Entry {
    /// The route sets the points and locks them. `flank` is the mark `*`, which changes nothing.
    Points {
        points: PointsId,
        reverse: bool,
        flank: bool,
    },
    Clear(TrackId),
    Occupied(TrackId),
    /// The other route must not be set.
    Opposes(RouteId),
    /// The other route must be set.
    Follows(RouteId),
    /// A train that has passed the signal of the opposing route goes on holding off this route for
    /// as long as it stays on such tracks.
    Holding {
        opposing: RouteId,
        track: TrackId,
    },
    /// That holding ends when the train has come to a stand on this track.
    Until {
        opposing: RouteId,
        track: TrackId,
    },
    /// The signal returns to danger when a train enters the track. With no such entry, that is the
    /// route's first track.
    Replaced(TrackId),
    /// The route's lock on the points ends when a train enters the track. With no such entry, it
    /// ends when a train leaves the route's last track.
    Release {
        points: PointsId,
        track: TrackId,
    },
}

/// A column of the tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Column {
    Normal,
    Reverse,
    Clear,
    Occupied,
    RoutesNormal,
    RoutesReverse,
    Holding,
    Until,
    Replaced,
    /// The column of these points in the release table.
    Release(PointsId),
}

impl Tables {
    /// Whether a release table has given any entry.
    pub fn has_releases(&self) -> bool {
        self.cells.iter().any(|cell| matches!(cell.entry, Entry::Release { .. }))
    }

    pub fn of(&self, route: RouteId) -> impl Iterator<Item = Entry> {
        self.cells.iter().filter(move |cell| cell.route == route).map(|cell| cell.entry)
    }
}

impl Entry {
    pub fn column(self) -> Column {
        match self {
            Entry::Points { reverse: false, .. } => Column::Normal,
            Entry::Points { reverse: true, .. } => Column::Reverse,
            Entry::Clear(_) => Column::Clear,
            Entry::Occupied(_) => Column::Occupied,
            Entry::Opposes(_) => Column::RoutesNormal,
            Entry::Follows(_) => Column::RoutesReverse,
            Entry::Holding { .. } => Column::Holding,
            Entry::Until { .. } => Column::Until,
            Entry::Replaced(_) => Column::Replaced,
            Entry::Release { points, .. } => Column::Release(points),
        }
    }
}
