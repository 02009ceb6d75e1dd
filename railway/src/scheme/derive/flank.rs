//! Flank protection: points beside a route, set so as to lead a runaway elsewhere.

use super::way::{Lock, Way, is_overrun, passages};
use crate::scheme::{Plan, PointsId, TrackId};

/// Adds the protection that costs no parallel move.
pub(super) fn protect(plan: &Plan, ways: &mut [Way]) {
    let candidates: Vec<Vec<Lock>> = ways.iter().map(|way| candidates(plan, way)).collect();
    let is_free = |way: &Way, candidate: &Lock| {
        ways.iter().zip(&candidates).all(|(other, theirs)| {
            let objects =
                other.locks.iter().chain(theirs).any(|lock| lock.contradicts(plan, candidate));
            !objects || (other.id != way.id && are_in_conflict(plan, way, other))
        })
    };
    let granted: Vec<Vec<Lock>> = (ways.iter().zip(&candidates))
        .map(|(way, own)| own.iter().copied().filter(|candidate| is_free(way, candidate)).collect())
        .collect();
    for (way, granted) in ways.iter_mut().zip(granted) {
        for lock in granted {
            match way.locks.iter_mut().find(|held| held.points == lock.points) {
                Some(held) => held.release = held.release.max(lock.release),
                None => way.locks.push(lock),
            }
        }
    }
}

fn are_in_conflict(plan: &Plan, way: &Way, other: &Way) -> bool {
    way.excludes(plan, other) || way.last_shared(plan, other).is_some()
}

/// For each line that joins or crosses the route, the points that could close it.
fn candidates(plan: &Plan, way: &Way) -> Vec<Lock> {
    let mut candidates = Vec::new();
    for (place, [behind, track, ahead]) in passages(plan, way.route).into_iter().enumerate() {
        let own = way.locks.iter().find(|lock| plan.points[lock.points.0].track == track);
        let release = own.map_or(place + 1, |lock| lock.release);
        let sides = plan.tracks[track.0].neighbours.iter().filter(|t| ![behind, ahead].contains(t));
        for (points, reverse) in sides.filter_map(|&side| protector(plan, track, side)) {
            let is_in_route = way.route.path.contains(&plan.points[points.0].track);
            if !is_in_route && !may_be_stood_on(plan, points) {
                candidates.push(Lock { points, reverse, flank: true, release });
            }
        }
    }
    candidates
}

/// Follows plain line away from the route, as far as a signal that guards it or the first points.
fn protector(plan: &Plan, mut behind: TrackId, mut track: TrackId) -> Option<(PointsId, bool)> {
    for _ in &plan.tracks {
        if plan.signal_between(track, behind).is_some() {
            return None;
        }
        if let Some(id) = plan.points_on(track) {
            let points = &plan.points[id.0];
            return (behind != points.toe).then_some((id, behind == points.normal));
        }
        (behind, track) = (track, *plan.ahead(track, behind).first()?);
    }
    None
}

/// A train that stands on points would keep the route waiting, or have them moved under it.
fn may_be_stood_on(plan: &Plan, points: PointsId) -> bool {
    let mut tracks = plan.points[points.0].paired.iter().map(|end| plan.points[end.0].track);
    tracks.any(|t| is_overrun(plan, t) || plan.signals.iter().any(|signal| signal.berth == t))
}
