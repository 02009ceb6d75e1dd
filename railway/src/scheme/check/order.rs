//! The geographic order of the variables, after Winter (section 4.1).

use ebrust_kernel::value::Value;
use ebrust_modelcheck::symbolic::{Options, Order, Place};

use super::elements::Elements;
use crate::scheme::{Plan, Route, TrackId};

/// A layout is compact if a few routes, end to end, are as long as it is.
const FEW_ROUTES: usize = 4;

pub(super) fn options(plan: &Plan, elements: &Elements, is_counted: bool) -> Options {
    let line = left_to_right(plan);
    let mut places = geographic(plan, elements, &line);
    places.extend(is_counted.then(|| Place::variable("present".into())));
    // Every event reads `accident`. On top, it makes the engine apply them all in turn to the whole
    // set of states. At the bottom, the engine closes each stretch of line by itself, which pays
    // only if most events leave most of the layout alone.
    let at = if is_compact(plan, &line) { 0 } else { places.len() };
    places.insert(at, Place::variable("accident".into()));
    let mut options = Options::default();
    options.order = Order::Given(places);
    options
}

/// Track by track, each with its points and the routes whose middle it is.
fn geographic(plan: &Plan, elements: &Elements, line: &[TrackId]) -> Vec<Place> {
    let middle = |route: &Route| route.path.get(route.path.len().saturating_sub(1) / 2).copied();
    let mut places = Vec::new();
    let mut add = |variables: &[&str], element: &Value| {
        places.extend(variables.iter().map(|&own| Place::element(own.into(), element.clone())));
    };
    for &track in line {
        if let Some(points) = plan.points_on(track) {
            add(&["reverse"], &elements.points[points.0]);
        }
        for (route, element) in plan.routes.iter().zip(&elements.routes) {
            if middle(route) == Some(track) {
                add(&["proceed", "locks"], element);
            }
        }
        add(&["train", "rolling", "halted", "holding"], &elements.tracks[track.0]);
        if plan.long_trains {
            add(&["tail"], &elements.tracks[track.0]);
        }
    }
    places
}

fn is_compact(plan: &Plan, line: &[TrackId]) -> bool {
    let mut rank = vec![0; line.len()];
    line.iter().enumerate().for_each(|(at, track)| rank[track.0] = at);
    let span = |route: &Route| {
        let berth = rank[plan.signals[route.signal.0].berth.0];
        route.path.iter().map(|track| rank[track.0].abs_diff(berth)).max()
    };
    line.len() <= FEW_ROUTES * plan.routes.iter().filter_map(span).max().unwrap_or(0)
}

/// The tracks from one end of the layout to the other, one connected part after another.
fn left_to_right(plan: &Plan) -> Vec<TrackId> {
    let mut line = Vec::new();
    for track in (0..plan.tracks.len()).map(TrackId) {
        if !line.contains(&track) {
            // What is farthest from any track lies at an end.
            let end = outwards(plan, track).pop().unwrap_or(track);
            let end = outwards(plan, end).pop().unwrap_or(track);
            line.extend(straightened(plan, outwards(plan, end)));
        }
    }
    line
}

/// The tracks that are connected to `start`, the nearest first.
fn outwards(plan: &Plan, start: TrackId) -> Vec<TrackId> {
    let (mut found, mut is_found) = (vec![start], vec![false; plan.tracks.len()]);
    is_found[start.0] = true;
    let mut at = 0;
    while let Some(&track) = found.get(at) {
        let neighbours = plan.tracks[track.0].neighbours.iter();
        found.extend(neighbours.filter(|next| !std::mem::replace(&mut is_found[next.0], true)));
        at += 1;
    }
    found
}

/// Moves each track towards its neighbours, round after round, so that parallel lines come level.
fn straightened(plan: &Plan, mut line: Vec<TrackId>) -> Vec<TrackId> {
    let mut x = vec![0.0; plan.tracks.len()];
    line.iter().enumerate().for_each(|(at, track)| x[track.0] = at as f64);
    for _ in 0..line.len().min(100) {
        let before = x.clone();
        for track in &line {
            let neighbours = &plan.tracks[track.0].neighbours;
            let sum: f64 = neighbours.iter().map(|next| before[next.0]).sum();
            x[track.0] = (before[track.0] + sum) / (neighbours.len() + 1) as f64;
        }
    }
    line.sort_by(|a, b| x[a.0].total_cmp(&x[b.0]));
    line
}
