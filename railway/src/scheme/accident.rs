//! A counterexample, as movements of trains and routes.

use super::{PointsId, RouteId, SignalId, TrackId};

/// A counterexample, as movements of trains and routes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Accident {
    pub hazard: Hazard,
    /// Where it happens.
    pub track: TrackId,
    /// The last is the one that causes it.
    pub movements: Vec<Movement>,
}

/// All but the first derail a train.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hazard {
    Collision,
    /// A train enters points from the leg for which they do not lie.
    RunThrough(PointsId),
    /// Points move under a train.
    PointsMoved(PointsId),
    /// A train is led onto rails that trains may not run on in that direction.
    RunOff,
}

/// Trains are numbered from 1, in the order in which they enter.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Movement {
    /// With the points that it moves, and whether to reverse.
    Set {
        route: RouteId,
        moved: Vec<(PointsId, bool)>,
    },
    Cancel {
        route: RouteId,
    },
    Enter {
        train: usize,
        track: TrackId,
    },
    Move {
        train: usize,
        from: TrackId,
        to: TrackId,
        /// The signal that it passes, and the route for which that shows proceed, if any.
        passes: Option<(SignalId, Option<RouteId>)>,
        released: Vec<(RouteId, PointsId)>,
    },
    /// It comes to a stand at a signal.
    Stop {
        train: usize,
        track: TrackId,
    },
    /// The rear of a long train leaves the track.
    #[non_exhaustive]
    Clear {
        train: usize,
        track: TrackId,
        released: Vec<(RouteId, PointsId)>,
    },
    #[non_exhaustive]
    TurnBack {
        train: usize,
        track: TrackId,
    },
    /// The points that are moved, and whether to reverse.
    #[non_exhaustive]
    ByHand {
        moved: Vec<(PointsId, bool)>,
    },
}
