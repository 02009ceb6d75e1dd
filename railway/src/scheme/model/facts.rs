//! The constants that describe a scheme: its layout, and a constant for each column of its tables.

use std::collections::BTreeSet;

use super::Names;
use crate::scheme::{Entry, Plan, PointsId, RouteId, Scheme, TrackId};

pub(super) struct Constant {
    pub name: &'static str,
    /// The set that it is a subset of.
    pub whole: &'static str,
    pub meaning: &'static str,
    pub members: Vec<String>,
}

fn constant(
    name: &'static str,
    whole: &'static str,
    meaning: &'static str,
    members: impl IntoIterator<Item = String>,
) -> Constant {
    let mut seen = BTreeSet::new();
    let members = members.into_iter().filter(|own| seen.insert(own.clone())).collect();
    Constant { name, whole, meaning, members }
}

/// Each track that a train can be on whatever the signals show, with the track that it came from.
pub(in crate::scheme) fn places(plan: &Plan) -> BTreeSet<(TrackId, TrackId)> {
    let entries = tracks(plan).filter(|track| plan.tracks[track.0].is_entry);
    let mut waiting: Vec<_> = entries.map(|track| (track, track)).collect();
    let mut places = BTreeSet::from_iter(waiting.iter().copied());
    while let Some((track, behind)) = waiting.pop() {
        let turned = plan.turn(track, behind).map(|other| (track, other));
        waiting.extend(turned.filter(|&own| places.insert(own)));
        for next in plan.ahead(track, behind) {
            let stays =
                plan.tracks[track.0].leads_to.contains(&next) && !plan.tracks[next.0].is_exit;
            if stays && places.insert((next, track)) {
                waiting.push((next, track));
            }
        }
    }
    places
}

fn tracks(plan: &Plan) -> impl Iterator<Item = TrackId> {
    (0..plan.tracks.len()).map(TrackId)
}

pub(super) struct Facts<'a> {
    pub scheme: &'a Scheme,
    pub names: &'a Names,
}

impl Facts<'_> {
    pub fn lines(&self) -> Vec<Constant> {
        let plan = &self.scheme.plan;
        let places = places(plan);
        let ways = places
            .iter()
            .flat_map(|&(t, u)| plan.ahead(t, u).into_iter().map(move |v| self.tracks(&[t, u, v])));
        let runs = tracks(plan)
            .flat_map(|t| plan.tracks[t.0].leads_to.iter().map(move |&v| self.tracks(&[t, v])));
        let entries = tracks(plan).filter(|t| plan.tracks[t.0].is_entry).map(|t| self.tracks(&[t]));
        let exits = tracks(plan).filter(|t| plan.tracks[t.0].is_exit).map(|t| self.tracks(&[t]));
        let turns =
            places.iter().filter_map(|&(t, u)| Some(self.tracks(&[t, u, plan.turn(t, u)?])));
        let meaning = "t ↦ u ↦ v: that train may turn back, and is then as if it had come from v";
        let turns =
            plan.turning_back.then(|| constant("turns", "TRACK × TRACK × TRACK", meaning, turns));
        let places = places.iter().map(|&(t, u)| self.tracks(&[t, u]));
        let always = [
            constant("entries", "TRACK", "Trains appear on these tracks", entries),
            constant("exits", "TRACK", "A train that runs onto one of these has left", exits),
            constant("runs", "TRACK × TRACK", "t ↦ v: trains may run from t to v", runs),
            constant("places", "TRACK × TRACK", "t ↦ u: a train may come to t from u", places),
            constant(
                "way",
                "TRACK × TRACK × TRACK",
                "t ↦ u ↦ v: rails lead that train on to v. At a buffer stop, none do",
                ways,
            ),
        ];
        always.into_iter().chain(turns).collect()
    }

    pub fn points(&self) -> Vec<Constant> {
        let all = || self.scheme.plan.points.iter().zip(&self.names.points);
        let tracks = all().map(|(own, p)| format!("{p} ↦ {}", self.tracks(&[own.track])));
        let paired = all().flat_map(|(own, p)| {
            let others = own.paired.iter().map(|other| &self.names.points[other.0]);
            [p].into_iter().chain(others).map(move |other| format!("{p} ↦ {other}"))
        });
        let leg = |track, leg, p| format!("{} ↦ {p}", self.tracks(&[track, leg]));
        let normal = all().map(|(own, p)| leg(own.track, own.normal, p));
        let reverse = all().map(|(own, p)| leg(own.track, own.reverse, p));
        let legs = "TRACK × TRACK × POINTS";
        vec![
            constant("track_of", "POINTS × TRACK", "p ↦ t: points p lie on track t", tracks),
            constant("paired", "POINTS × POINTS", "p ↦ q: these move together", paired),
            constant("normal_leg", legs, "t ↦ v ↦ p: p, on t, lead to v when normal", normal),
            constant("reverse_leg", legs, "t ↦ v ↦ p: p, on t, lead to v when reverse", reverse),
        ]
    }

    pub fn signals(&self) -> Vec<Constant> {
        let (plan, names) = (&self.scheme.plan, self.names);
        let signals = plan.signals.iter().zip(&names.signals);
        let sites =
            signals.map(|(own, s)| format!("{} ↦ {s}", self.tracks(&[own.berth, own.beyond])));
        let routes = plan.routes.iter().zip(&names.routes);
        let routes = routes.map(|(own, r)| format!("{r} ↦ {}", names.signals[own.signal.0]));
        let obeyed = names.signals.iter().filter(|_| plan.driving_rules).cloned();
        let arrivals = places(plan).into_iter().filter(|&(t, u)| {
            let has_signal = |v| plan.signal_between(t, v).is_some();
            plan.overruns
                && plan.driving_rules
                && t != u
                && plan.ahead(t, u).into_iter().any(has_signal)
        });
        vec![
            constant(
                "signal_at",
                "TRACK × TRACK × SIGNAL",
                "t ↦ v ↦ s: signal s faces trains that run from t to v",
                sites,
            ),
            constant("signal_of", "ROUTE × SIGNAL", "r ↦ s: route r begins at signal s", routes),
            constant("obeyed", "SIGNAL", "Drivers stop at these signals", obeyed),
            constant(
                "may_overrun",
                "TRACK × TRACK",
                "t ↦ u: a train that comes to t from u may overrun the signal ahead",
                arrivals.map(|(t, u)| self.tracks(&[t, u])),
            ),
        ]
    }

    /// The columns that say what a route requires.
    pub fn requirements(&self) -> Vec<Constant> {
        let names = self.names;
        let column = |name, whole, meaning, member: &dyn Fn(Entry) -> Option<String>| {
            let pairs = self.scheme.tables.cells.iter().filter_map(|cell| {
                Some(format!("{} ↦ {}", names.routes[cell.route.0], member(cell.entry)?))
            });
            constant(name, whole, meaning, pairs)
        };
        let lying = |wanted, entry| match entry {
            Entry::Points { points, reverse, .. } if reverse == wanted => {
                Some(names.points[points.0].clone())
            }
            _ => None,
        };
        let listed = self.scheme.tables.listed.iter().map(|route| names.routes[route.0].clone());
        vec![
            constant("listed", "ROUTE", "The routes that have a row in the control table", listed),
            column("needs_normal", "ROUTE × POINTS", "Points normal", &|own| lying(false, own)),
            column("needs_reverse", "ROUTE × POINTS", "Points reverse", &|own| lying(true, own)),
            column("needs_clear", "ROUTE × TRACK", "Tracks clear", &|own| match own {
                Entry::Clear(track) => Some(self.tracks(&[track])),
                _ => None,
            }),
            column("needs_occupied", "ROUTE × TRACK", "Tracks occupied", &|own| match own {
                Entry::Occupied(track) => Some(self.tracks(&[track])),
                _ => None,
            }),
            column("opposes", "ROUTE × ROUTE", "Routes normal: not set", &|own| match own {
                Entry::Opposes(route) => Some(names.routes[route.0].clone()),
                _ => None,
            }),
            column("follows", "ROUTE × ROUTE", "Routes reverse: set", &|own| match own {
                Entry::Follows(route) => Some(names.routes[route.0].clone()),
                _ => None,
            }),
        ]
    }

    /// The columns that say what a train does to the interlocking.
    pub fn effects(&self) -> Vec<Constant> {
        let Names { tracks, routes, .. } = self.names;
        let [mut maintains, mut times_out, mut replaces, mut releases] = [const { Vec::new() }; 4];
        for cell in &self.scheme.tables.cells {
            let r = &routes[cell.route.0];
            let hold =
                |t: TrackId, o: RouteId| format!("{} ↦ ({} ↦ {r})", tracks[t.0], routes[o.0]);
            match cell.entry {
                Entry::Holding { opposing, track } => maintains.push(hold(track, opposing)),
                Entry::Until { opposing, track } => times_out.push(hold(track, opposing)),
                Entry::Replaced(track) => replaces.push(format!("{} ↦ {r}", tracks[track.0])),
                Entry::Release { points, track } => {
                    releases.push(self.release(track, cell.route, points));
                }
                _ => {}
            }
        }
        replaces.extend(self.replaced_by_default());
        let (holds, locks) = ("TRACK × (ROUTE × ROUTE)", "TRACK × (ROUTE × POINTS)");
        vec![
            constant(
                "maintains",
                holds,
                "Route holding. t ↦ (o ↦ r): a train that took o holds r off while it is on t",
                maintains,
            ),
            constant("times_out", holds, "Or until it has come to a stand on t", times_out),
            constant(
                "replaces",
                "TRACK × ROUTE",
                "t ↦ r: the signal of r returns to danger when a train enters t",
                replaces,
            ),
            constant(
                "releases",
                locks,
                "The release tables. t ↦ (r ↦ p): r unlocks p when a train enters t",
                releases,
            ),
            constant(
                "releases_behind",
                locks,
                "The locks that they leave out end when a train leaves t, the route's last track",
                self.released_by_default(),
            ),
        ]
    }

    fn replaced_by_default(&self) -> impl Iterator<Item = String> {
        let Scheme { plan, tables, .. } = self.scheme;
        let is_silent =
            |route: &&RouteId| !tables.of(**route).any(|e| matches!(e, Entry::Replaced(_)));
        tables.listed.iter().filter(is_silent).map(|route| {
            let first = plan.signals[plan.routes[route.0].signal.0].beyond;
            format!("{} ↦ {}", self.tracks(&[first]), self.names.routes[route.0])
        })
    }

    fn released_by_default(&self) -> impl Iterator<Item = String> {
        let Scheme { plan, tables, .. } = self.scheme;
        tables.cells.iter().filter_map(|cell| {
            let Entry::Points { points, .. } = cell.entry else { return None };
            let releases =
                |entry| matches!(entry, Entry::Release { points: own, .. } if own == points);
            let last = *plan.routes[cell.route.0].path.last()?;
            (!tables.of(cell.route).any(releases)).then(|| self.release(last, cell.route, points))
        })
    }

    fn release(&self, track: TrackId, route: RouteId, points: PointsId) -> String {
        let names = self.names;
        format!(
            "{} ↦ ({} ↦ {})",
            names.tracks[track.0], names.routes[route.0], names.points[points.0]
        )
    }

    fn tracks(&self, tracks: &[TrackId]) -> String {
        let names: Vec<&str> = tracks.iter().map(|track| &*self.names.tracks[track.0]).collect();
        names.join(" ↦ ")
    }
}
