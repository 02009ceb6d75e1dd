//! An accident in railway words.

use ebrust_kernel::Name;

use super::{Accident, Hazard, Movement, Plan, PointsId, RouteId, SignalId, TrackId};

impl Accident {
    /// A sentence for each movement.
    pub fn story(&self, plan: &Plan) -> Vec<String> {
        let last = self.movements.len().saturating_sub(1);
        let sentence = |(at, movement): (usize, &Movement)| movement.sentence(plan, at == last);
        self.movements.iter().enumerate().map(sentence).collect()
    }

    /// The most trains that are on the plan at one time.
    pub(super) fn most_trains(&self, plan: &Plan) -> usize {
        let mut present = 0;
        let counts = self.movements.iter().map(|movement| {
            match movement {
                Movement::Enter { .. } => present += 1,
                Movement::Move { to, .. } if plan.tracks[to.0].is_exit => present -= 1,
                _ => {}
            }
            present
        });
        counts.max().unwrap_or_default()
    }

    /// What happens, where and why: "collision on AD: train 2 runs into train 1".
    pub fn summary(&self, plan: &Plan) -> String {
        let (moving, standing) = (train_name(self.moving_train()), train_name(self.train_there()));
        let cause = match self.hazard {
            Hazard::Collision => format!("{moving} runs into {standing}"),
            Hazard::RunThrough(points) => {
                let lie = lie(self.lies_reverse(points));
                format!("{moving} runs through {} lying {lie}", plan.points[points.0].name)
            }
            Hazard::PointsMoved(points) => {
                format!("{} moves under {standing}", plan.points[points.0].name)
            }
            Hazard::RunOff => format!("{moving} is led where trains may not run that way"),
        };
        format!("{} on {}: {cause}", self.hazard.name(), track_name(plan, self.track))
    }

    fn moving_train(&self) -> Option<usize> {
        Some(self.movements.last()?.arrival()?.0)
    }

    /// The train that is on the track of the accident before the last movement.
    fn train_there(&self) -> Option<usize> {
        let (_, before) = self.movements.split_last()?;
        let mut arrivals = before.iter().rev().filter_map(Movement::arrival);
        arrivals.find(|own| own.1 == self.track).map(|own| own.0)
    }

    /// All points lie normal at first.
    fn lies_reverse(&self, points: PointsId) -> bool {
        let moves = self.movements.iter().flat_map(|movement| match movement {
            Movement::Set { moved, .. } | Movement::ByHand { moved } => &moved[..],
            _ => &[],
        });
        moves.rev().find(|(own, _)| *own == points).is_some_and(|(_, reverse)| *reverse)
    }
}

impl Hazard {
    /// "collision" or "derailment".
    pub fn name(self) -> &'static str {
        if self == Hazard::Collision { "collision" } else { "derailment" }
    }
}

impl Movement {
    /// The last movement is cut short by the accident, so no signal clears and no lock ends.
    fn sentence(&self, plan: &Plan, is_last: bool) -> String {
        let route_name = |route: &RouteId| &plan.routes[route.0].name;
        let signal_of = |route: &RouteId| &plan.signals[plan.routes[route.0].signal.0].name;
        let mut clauses = Vec::new();
        match self {
            Movement::Set { route, moved } => {
                clauses.push(format!("Route {} is set", route_name(route)));
                clauses.extend([false, true].iter().filter_map(|&to| moving(plan, moved, to)));
                clauses.extend((!is_last).then(|| format!("{} shows proceed", signal_of(route))));
            }
            Movement::Cancel { route } => {
                clauses.push(format!("Route {} is cancelled", route_name(route)));
                clauses.push(format!("{} returns to danger", signal_of(route)));
            }
            Movement::Enter { train, track } => {
                clauses.push(format!("Train {train} enters at {}", track_name(plan, *track)));
            }
            Movement::Move { train, from, to, passes, released } => {
                let passes = passes.map(|passes| passing(plan, passes)).unwrap_or_default();
                let verb = if plan.tracks[to.0].is_exit { "leaves" } else { "runs from" };
                let link = if plan.tracks[to.0].is_exit { "by" } else { "onto" };
                let (from, to) = (track_name(plan, *from), track_name(plan, *to));
                clauses.push(format!("Train {train} {passes}{verb} {from} {link} {to}"));
                clauses.extend(releasing(plan, released).filter(|_| !is_last));
            }
            Movement::Clear { train, track, released } => {
                clauses
                    .push(format!("The rear of train {train} clears {}", track_name(plan, *track)));
                clauses.extend(releasing(plan, released));
            }
            Movement::TurnBack { train, track } => {
                clauses.push(format!("Train {train} turns back on {}", track_name(plan, *track)));
            }
            Movement::ByHand { moved } => {
                let all = [false, true].into_iter().filter_map(|to| moving(plan, moved, to));
                clauses.extend(all.map(|own| format!("{own} by hand")));
            }
            Movement::Stop { train, track } => {
                let track = track_name(plan, *track);
                clauses.push(format!("Train {train} comes to a stand on {track}"));
            }
        }
        clauses.join("; ")
    }

    /// The train that it brings to a track, and that track.
    fn arrival(&self) -> Option<(usize, TrackId)> {
        match *self {
            Movement::Enter { train, track } | Movement::Move { train, to: track, .. } => {
                Some((train, track))
            }
            _ => None,
        }
    }
}

fn releasing(plan: &Plan, released: &[(RouteId, PointsId)]) -> impl Iterator<Item = String> {
    released.chunk_by(|a, b| a.0 == b.0).map(|locks| {
        let points = listed(plan, locks.iter().map(|(_, points)| *points));
        format!("route {} releases {points}", plan.routes[locks[0].0.0].name)
    })
}

fn passing(plan: &Plan, (signal, route): (SignalId, Option<RouteId>)) -> String {
    let aspect = if route.is_none() { " at danger" } else { "" };
    format!("passes {}{aspect} and ", plan.signals[signal.0].name)
}

fn moving(plan: &Plan, moved: &[(PointsId, bool)], reverse: bool) -> Option<String> {
    let points = || moved.iter().filter(|(_, to)| *to == reverse).map(|(points, _)| *points);
    let verb = if points().count().checked_sub(1)? == 0 { "moves" } else { "move" };
    Some(format!("{} {verb} to {}", listed(plan, points()), lie(reverse)))
}

/// "P1, P2 and P3".
fn listed(plan: &Plan, points: impl Iterator<Item = PointsId>) -> String {
    let names: Vec<&str> = points.map(|points| &*plan.points[points.0].name).collect();
    match names.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

fn lie(reverse: bool) -> &'static str {
    if reverse { "reverse" } else { "normal" }
}

fn track_name(plan: &Plan, track: TrackId) -> &Name {
    &plan.tracks[track.0].name
}

fn train_name(train: Option<usize>) -> String {
    train.map_or("a train".into(), |train| format!("train {train}"))
}
