//! What the movements of an accident show of the interlocking's decisions.

use std::collections::{BTreeMap, BTreeSet};

use crate::scheme::{Accident, Hazard, Movement, Plan, PointsId, RouteId, SignalId, TrackId};

#[derive(Default)]
pub(super) struct History {
    /// Each time that a route was set, in order.
    pub settings: Vec<Setting>,
    /// The locks that trains released.
    pub released: BTreeSet<(RouteId, PointsId)>,
    /// Where trains came to a stand.
    pub stops: BTreeSet<TrackId>,
    /// The routes whose signals trains passed, once for each train.
    pub taken: Vec<RouteId>,
    /// The points that derailed a train, or led one off its route.
    pub misplaced: BTreeSet<PointsId>,
    pub passed_at_danger: Option<SignalId>,
    /// Where a train in the accident entered, if it has moved and has met no signal.
    pub unsignalled_entry: Option<TrackId>,
}

/// The railway just before a route was set.
pub(super) struct Setting {
    pub route: RouteId,
    pub moved: Vec<PointsId>,
    pub proceed: BTreeSet<RouteId>,
    pub trains: Vec<Train>,
}

#[derive(Clone, Copy)]
pub(super) struct Train {
    pub track: TrackId,
    /// The last that it was given.
    pub route: Option<RouteId>,
    /// Its entry, until it meets a signal.
    unsignalled_since: Option<TrackId>,
}

impl History {
    pub fn of(plan: &Plan, accident: &Accident) -> History {
        let mut history = History::default();
        let mut proceed = BTreeSet::new();
        let mut trains: BTreeMap<usize, Train> = BTreeMap::new();
        let mut tails: BTreeSet<TrackId> = BTreeSet::new();
        let tail = |&track: &TrackId| Train { track, route: None, unsignalled_since: None };
        for movement in &accident.movements {
            match movement {
                Movement::Set { route, moved } => {
                    history.settings.push(Setting {
                        route: *route,
                        moved: moved.iter().map(|&(points, _)| points).collect(),
                        proceed: proceed.clone(),
                        trains: trains.values().copied().chain(tails.iter().map(tail)).collect(),
                    });
                    proceed.insert(*route);
                }
                Movement::Cancel { route } => _ = proceed.remove(route),
                &Movement::Enter { train, track } => {
                    let unsignalled_since = Some(track);
                    trains.insert(train, Train { track, route: None, unsignalled_since });
                }
                Movement::Move { train: number, from, to, passes, released } => {
                    tails.extend(plan.long_trains.then_some(*from));
                    history.released.extend(released);
                    if let Some((_, Some(route))) = passes {
                        proceed.remove(route);
                    }
                    if let Some(train) = trains.get_mut(number) {
                        history.follow(plan, train, *to, *passes);
                    }
                    if plan.tracks[to.0].is_exit {
                        trains.remove(number);
                    }
                }
                Movement::Stop { track, .. } => _ = history.stops.insert(*track),
                Movement::Clear { track, released, .. } => {
                    tails.remove(track);
                    history.released.extend(released);
                }
                Movement::TurnBack { train, .. } => {
                    trains.entry(*train).and_modify(|own| own.route = None);
                }
                Movement::ByHand { moved } => {
                    let since = history.settings.last_mut().map(|own| &mut own.moved);
                    since.into_iter().for_each(|own| own.extend(moved.iter().map(|own| own.0)));
                }
            }
        }
        if let Hazard::RunThrough(points) | Hazard::PointsMoved(points) = accident.hazard {
            history.misplaced.insert(points);
        }
        let involved = trains.values().filter(|train| train.track == accident.track);
        history.unsignalled_entry =
            involved.filter_map(|train| train.unsignalled_since).find(|&t| t != accident.track);
        history
    }

    fn follow(
        &mut self,
        plan: &Plan,
        train: &mut Train,
        to: TrackId,
        passes: Option<(SignalId, Option<RouteId>)>,
    ) {
        match passes {
            Some((_, Some(route))) => {
                self.taken.push(route);
                train.route = Some(route);
            }
            Some((signal, None)) => self.passed_at_danger = Some(signal),
            None => {}
        }
        if let Some(route) = train.route.map(|route| &plan.routes[route.0]) {
            let at_its_end = route.end.is_some_and(|end| plan.signals[end.0].beyond == to);
            if route.path.contains(&train.track) && !route.path.contains(&to) && !at_its_end {
                self.misplaced.extend(plan.points_on(train.track));
            }
        }
        train.unsignalled_since = train.unsignalled_since.filter(|_| passes.is_none());
        train.track = to;
    }

    pub fn settings_of(&self, route: RouteId) -> impl Iterator<Item = &Setting> {
        self.settings.iter().filter(move |setting| setting.route == route)
    }
}
