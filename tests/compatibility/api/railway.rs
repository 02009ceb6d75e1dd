//! What release 0.1.0 of `ebrust-railway` offered. No promise here is ever changed or removed.

use std::collections::BTreeSet;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::Path;

use ebrust_animator::{Counts, Instance, Limits, Step, Violation};
use ebrust_kernel::{Diagnostic, Name, Span};
use ebrust_notation::Sources;
use ebrust_railway::gdl::{self, Breach, Data, Finding, Invariant, Verdict};
use ebrust_railway::scheme::{
    self, Accident, Cell, Column, Confirmation, Engine, Entry, Hazard, Movement, Plan, Points,
    PointsId, Repair, Route, RouteId, Safety, Scheme, Signal, SignalId, Suspect, Tables, Track,
    TrackId,
};

use super::Auto;

items! {
    fn gdl::check(&Data, &gdl::Options, &Limits) -> gdl::Outcome;
    fn gdl::load(&Path, &mut Sources) -> (Option<Data>, Vec<Diagnostic>);
    fn gdl::parse(&str, &str, &mut Sources) -> (Option<Data>, Vec<Diagnostic>);
    fn gdl::components(&Data) -> Vec<(String, String)>;
    fn scheme::check(&Scheme, &scheme::Options, &Limits) -> scheme::Outcome;
    fn scheme::unsettable(&Scheme, &scheme::Options, &Limits) -> Vec<Diagnostic>;
    fn scheme::diagnose(&Scheme, &Accident, &scheme::Options, &Limits) -> Vec<Suspect>;
    fn scheme::plan_fault(&Scheme, &Accident) -> Option<String>;
    fn scheme::components(&Scheme, &scheme::Options) -> Vec<(String, String)>;
    fn scheme::load(&Path, &mut Sources) -> (Option<Scheme>, Vec<Diagnostic>);
    fn scheme::parse(&str, &str, &str, &mut Sources) -> (Option<Scheme>, Vec<Diagnostic>);
}

promise! { gdl::Options:
    some fields { whole: bool }
    impl Auto, Clone, Debug, Default;
}
promise! { Data: impl Auto, Clone, Debug, Default; }
promise! { Invariant:
    some variants { RouteLocked, OneSubroute, PointsAligned, PointsLocked, LockedAhead }
    impl Auto, Copy, Debug, Display, Ord;
    fn number(Self) -> usize;
}
promise! { Breach:
    some fields { label: String, diagnostic: Diagnostic, story: Vec<String>, trace: Vec<Step> }
    impl Auto, Clone, Debug;
}
promise! { Finding:
    some fields { invariant: Invariant, verdict: Verdict, jobs: usize }
    impl Auto, Clone, Debug;
}
promise! { gdl::Outcome:
    some fields { findings: Vec<Finding>, jobs: usize, counts: Counts, instance: Option<Instance> }
    impl Auto;
    fn worst(&Self) -> &Finding;
}
promise! { Verdict:
    all variants { Holds, Violated(Box<Breach>), Undecided(String) }
    impl Auto, Clone, Debug;
}
promise! { Accident:
    some fields { hazard: Hazard, track: TrackId, movements: Vec<Movement> }
    impl Auto, Clone, Debug, Eq;
    fn story(&Self, &Plan) -> Vec<String>;
    fn summary(&Self, &Plan) -> String;
}
promise! { Hazard:
    some variants { Collision, RunThrough(PointsId), PointsMoved(PointsId), RunOff }
    impl Auto, Copy, Debug, Eq;
    fn name(Self) -> &'static str;
}
promise! { Movement:
    some variants { Set { route: RouteId, moved: Vec<(PointsId, bool)> }, Cancel { route: RouteId },
        Enter { train: usize, track: TrackId }, Move { train: usize, from: TrackId, to: TrackId,
        passes: Option<(SignalId, Option<RouteId>)>, released: Vec<(RouteId, PointsId)> },
        Stop { train: usize, track: TrackId } }
    impl Auto, Clone, Debug, Eq;
}
promise! { Engine:
    some variants { Symbolic, Explicit }
    impl Auto, Copy, Debug, Eq;
}
promise! { scheme::Options:
    some fields { trains: usize, engine: Engine }
    impl Auto, Clone, Debug, Default;
}
promise! { scheme::Outcome:
    some fields { verdict: Safety, counts: Counts, violation: Option<(Instance, Violation)>,
        notes: Vec<String> }
    impl Auto, Clone;
}
promise! { Safety:
    all variants { Safe, Unsafe(Accident), Undecided(String) }
    impl Auto, Clone, Debug, Eq;
}
promise! { Confirmation:
    some variants { Safe, OtherAccident, Undecided, Unsettable }
    impl Auto, Copy, Debug, Ord;
}
promise! { Repair:
    some fields { route: RouteId, remove: Vec<Entry>, add: Vec<Entry> }
    impl Auto, Clone, Debug, Eq;
    fn describe(&Self, &Plan) -> String;
    fn applied_to(&Self, &Tables) -> Tables;
}
promise! { Suspect:
    some fields { route: RouteId, column: Column, span: Option<Span>, message: String,
        repair: Repair, confirmation: Confirmation }
    impl Auto, Clone, Debug;
}
promise! { Plan:
    some fields { name: String, tracks: Vec<Track>, points: Vec<Points>, signals: Vec<Signal>,
        routes: Vec<Route>, driving_rules: bool, overruns: bool }
    impl Auto, Clone, Debug;
}
promise! { Points:
    some fields { name: Name, span: Span, track: TrackId, toe: TrackId, normal: TrackId,
        reverse: TrackId, paired: Vec<PointsId> }
    impl Auto, Clone, Debug;
}
promise! { PointsId:
    all fields { 0: usize }
    impl Auto, Copy, Debug, Hash, Ord;
}
promise! { Route:
    some fields { name: Name, span: Span, signal: SignalId, path: Vec<TrackId>,
        end: Option<SignalId> }
    impl Auto, Clone, Debug;
}
promise! { RouteId:
    all fields { 0: usize }
    impl Auto, Copy, Debug, Hash, Ord;
}
promise! { Signal:
    some fields { name: Name, span: Span, berth: TrackId, beyond: TrackId }
    impl Auto, Clone, Debug;
}
promise! { SignalId:
    all fields { 0: usize }
    impl Auto, Copy, Debug, Hash, Ord;
}
promise! { Track:
    some fields { name: Name, span: Span, neighbours: Vec<TrackId>, leads_to: Vec<TrackId>,
        passages: Vec<[TrackId; 2]>, is_entry: bool, is_exit: bool }
    impl Auto, Clone, Debug;
}
promise! { TrackId:
    all fields { 0: usize }
    impl Auto, Copy, Debug, Hash, Ord;
}
promise! { Cell:
    some fields { route: RouteId, entry: Entry, span: Option<Span> }
    impl Auto, Clone, Debug, Eq;
}
promise! { Column:
    some variants { Normal, Reverse, Clear, Occupied, RoutesNormal, RoutesReverse, Holding, Until,
        Replaced, Release(PointsId) }
    impl Auto, Copy, Debug, Hash, Ord;
    fn title(Self, &Plan) -> String;
}
promise! { Entry:
    some variants { Points { points: PointsId, reverse: bool, flank: bool }, Clear(TrackId),
        Occupied(TrackId), Opposes(RouteId), Follows(RouteId), Holding { opposing: RouteId,
        track: TrackId }, Until { opposing: RouteId, track: TrackId }, Replaced(TrackId),
        Release { points: PointsId, track: TrackId } }
    impl Auto, Copy, Debug, Hash, Ord;
    fn column(Self) -> Column;
}
promise! { Tables:
    some fields { listed: BTreeSet<RouteId>, cells: Vec<Cell> }
    impl Auto, Clone, Debug, Default;
    generic fn of(it: &Tables, route: RouteId) -> impl Iterator<Item = Entry>;
}
promise! { Scheme:
    some fields { plan: Plan, tables: Tables }
    impl Auto, Clone, Debug;
}
