//! The track plan: what lies where. It says nothing of how the railway is controlled.

use ebrust_kernel::{Name, Span};
use serde::{Deserialize, Serialize};

/// An index into [`Plan::tracks`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct TrackId(pub usize);

/// An index into [`Plan::points`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct PointsId(pub usize);

/// An index into [`Plan::signals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct SignalId(pub usize);

/// An index into [`Plan::routes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct RouteId(pub usize);

/// What lies where, and the routes that follow from the signals.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    pub name: String,
    pub tracks: Vec<Track>,
    pub points: Vec<Points>,
    pub signals: Vec<Signal>,
    pub routes: Vec<Route>,
    /// Whether drivers stop at a signal that shows danger.
    pub driving_rules: bool,
    /// Whether a train that arrives at a signal at danger may run one track beyond it.
    pub overruns: bool,
    /// Whether a train may cover any number of tracks.
    pub long_trains: bool,
    /// Whether a train may turn back at a buffer stop, or where signals face both ways.
    pub turning_back: bool,
    /// Whether points that are free may be moved without a route.
    pub hand_points: bool,
}

/// A track circuit.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Track {
    pub name: Name,
    #[serde(skip)]
    pub span: Span,
    /// The tracks that it joins, whichever way trains may run.
    pub neighbours: Vec<TrackId>,
    /// Those of them that a train on this track may run to.
    pub leads_to: Vec<TrackId>,
    /// The pairs of neighbours that rails connect across it, each pair once. Plain line has one,
    /// points and a diamond crossing have two, and an entry, an exit or a buffer stop has none.
    pub passages: Vec<[TrackId; 2]>,
    /// Trains appear here.
    pub is_entry: bool,
    /// A train that runs onto it has left the plan. An entry of two-way track is an exit too.
    pub is_exit: bool,
}

/// One set of points. A track has one at most.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Points {
    pub name: Name,
    #[serde(skip)]
    pub span: Span,
    pub track: TrackId,
    pub toe: TrackId,
    pub normal: TrackId,
    pub reverse: TrackId,
    /// All the points that move together with these, which are among them.
    pub paired: Vec<PointsId>,
}

/// It stands at the end of `berth`, and faces trains that run from there to `beyond`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Signal {
    pub name: Name,
    #[serde(skip)]
    pub span: Span,
    pub berth: TrackId,
    pub beyond: TrackId,
}

/// A way for a train from one signal.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Route {
    pub name: Name,
    #[serde(skip)]
    pub span: Span,
    pub signal: SignalId,
    /// From the track beyond its signal to the berth of the next signal, to a buffer stop, or to
    /// an exit, which is then the last.
    pub path: Vec<TrackId>,
    /// The next signal, if the route ends at one.
    pub end: Option<SignalId>,
}

impl Plan {
    /// The tracks that rails lead to from `track` for a train that came from `behind`, whether or
    /// not trains may run there. A train that has appeared on an entry came from that entry.
    pub(crate) fn ahead(&self, track: TrackId, behind: TrackId) -> Vec<TrackId> {
        let own = &self.tracks[track.0];
        if track == behind {
            return own.leads_to.clone();
        }
        let passages = own.passages.iter().flat_map(|&[a, b]| [(a, b), (b, a)]);
        passages.filter(|&(from, _)| from == behind).map(|(_, to)| to).collect()
    }

    /// If such a train may turn back on `track`: where it is then taken to have come from.
    pub(crate) fn turn(&self, track: TrackId, behind: TrackId) -> Option<TrackId> {
        let is_possible = self.turning_back && self.tracks[track.0].leads_to.contains(&behind);
        let has_signal = |next| self.signal_between(track, next).is_some();
        match self.ahead(track, behind)[..] {
            _ if !is_possible => None,
            [] => Some(track),
            [next] => (has_signal(next) && has_signal(behind)).then_some(next),
            _ => None,
        }
    }

    pub(crate) fn points_on(&self, track: TrackId) -> Option<PointsId> {
        self.points.iter().position(|points| points.track == track).map(PointsId)
    }

    pub(crate) fn signal_between(&self, berth: TrackId, beyond: TrackId) -> Option<SignalId> {
        let is_there = |signal: &Signal| (signal.berth, signal.beyond) == (berth, beyond);
        self.signals.iter().position(is_there).map(SignalId)
    }
}
