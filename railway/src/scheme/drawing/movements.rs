//! An accident on the plan: the ways of its trains and routes, its steps and its story.

use std::f64::consts::PI;

use ebrust_svg::{INK, Layer, Point, badge_size, between, length, near, width};

use super::{Drawing, heading, offset};
use crate::scheme::{Accident, Movement, RouteId, TrackId};

pub(super) const DANGER: &str = "#cf222e";
const ROUTE: &str = "#1a7f37";
const ROUTE_GROUND: &str = "#bfeccb";
/// One for each train, in turn.
const TRAINS: [&str; 5] = ["#0b62c4", "#c25e00", "#a23b96", "#00707f", "#6b4a3a"];
/// From one line of the story to the next.
const LEADING: f64 = 22.0;

impl Drawing<'_> {
    pub fn ways(&mut self, accident: &Accident) {
        for movement in &accident.movements {
            match *movement {
                Movement::Set { route, .. } => self.route(route),
                Movement::Move { train, from, to, .. } => {
                    // Each train keeps to its own side of the rails, whichever way it runs.
                    let side = if train % 2 == 1 { -4.0 } else { 4.0 };
                    for line in self.passage(from, to) {
                        let line = shifted(&line, side);
                        self.canvas.line(Layer::Lines, &line, colour(movement), 3.0);
                    }
                }
                _ => {}
            }
        }
        let (x, y) = self.layout.middles[accident.track.0];
        let corner = |n: u8| {
            let (radius, angle) =
                (if n.is_multiple_of(2) { 13.0 } else { 7.0 }, f64::from(n) * PI / 9.0);
            (x + radius * angle.cos(), y + radius * angle.sin())
        };
        self.canvas.polygon(&(0..18).map(corner).collect::<Vec<_>>(), DANGER);
    }

    fn route(&mut self, route: RouteId) {
        let route = &self.plan.routes[route.0];
        let mut behind = self.plan.signals[route.signal.0].berth;
        let mut arms = Vec::new();
        for (at, &track) in route.path.iter().enumerate() {
            arms.extend((at > 0).then_some((behind, track)));
            arms.push((track, behind));
            behind = track;
        }
        arms.extend(route.end.map(|end| (behind, self.plan.signals[end.0].beyond)));
        for (track, towards) in arms {
            self.canvas.line(Layer::Ground, self.layout.arm(track, towards), ROUTE_GROUND, 17.0);
        }
    }

    /// The number of each step, where it takes place.
    pub fn steps(&mut self, accident: &Accident) {
        for (at, movement) in accident.movements.iter().enumerate() {
            let mut text = (at + 1).to_string();
            let (centres, is_on_rails) = match *movement {
                Movement::Set { route, .. } | Movement::Cancel { route } => {
                    let route = &self.plan.routes[route.0];
                    let is_set = matches!(movement, Movement::Set { .. });
                    text += &format!(" {} {}", if is_set { "set" } else { "cancel" }, route.name);
                    let joint = self.approach(&self.plan.signals[route.signal.0]);
                    (near(offset(joint, -14.0, 55.0)), false)
                }
                Movement::Move { from, to, .. } => {
                    let mut centres = self.along(to, from);
                    centres.extend(near(centres[0]));
                    (centres, true)
                }
                Movement::Enter { track, .. }
                | Movement::Stop { track, .. }
                | Movement::Clear { track, .. }
                | Movement::TurnBack { track, .. } => (near(self.layout.middles[track.0]), true),
                Movement::ByHand { ref moved } => {
                    let Some((points, _)) = moved.first() else { continue };
                    (near(self.layout.middles[self.plan.points[points.0].track.0]), true)
                }
            };
            let centre = self.canvas.room(&centres, badge_size(&text), is_on_rails);
            self.canvas.badge(centre, &text, colour(movement));
        }
        let ((x, y), word) = (self.layout.middles[accident.track.0], accident.hazard.name());
        let centre = self.canvas.room(&near((x, y)), badge_size(word), false);
        self.canvas.badge(centre, word, DANGER);
    }

    pub fn story(&mut self, accident: &Accident, (left, top): Point) {
        let indent = width(&accident.movements.len().to_string()) + 18.0;
        let mut y = top;
        for (at, sentence) in accident.story(self.plan).iter().enumerate() {
            let centre = (left + indent / 2.0 - 3.0, y);
            self.canvas.badge(centre, &(at + 1).to_string(), colour(&accident.movements[at]));
            self.canvas.sentence((left + indent, y), sentence, INK, false);
            y += LEADING;
        }
        self.canvas.sentence((left + indent, y), &accident.summary(self.plan), DANGER, true);
    }

    /// The rails from the middle of a track to the middle of the next. A cut joint parts them.
    fn passage(&self, from: TrackId, to: TrackId) -> Vec<Vec<Point>> {
        let (first, second) = (self.layout.arm(from, to), self.layout.arm(to, from));
        let second: Vec<Point> = second.iter().rev().copied().collect();
        if first.last() == second.first() {
            return vec![[first, &second[1..]].concat()];
        }
        vec![first.to_vec(), second]
    }

    /// Places on the rails from the middle of a track back towards the one behind.
    fn along(&self, track: TrackId, behind: TrackId) -> Vec<Point> {
        let places = |pair: &[Point]| {
            let count = (length(pair) / 4.0).ceil().max(1.0);
            (0..count as usize).map(|n| between(pair, n as f64 / count)).collect::<Vec<_>>()
        };
        self.passage(track, behind)[0].windows(2).flat_map(places).collect()
    }
}

fn colour(movement: &Movement) -> &'static str {
    match movement {
        Movement::Set { .. } | Movement::Cancel { .. } | Movement::ByHand { .. } => ROUTE,
        Movement::Enter { train, .. }
        | Movement::Move { train, .. }
        | Movement::Clear { train, .. }
        | Movement::TurnBack { train, .. }
        | Movement::Stop { train, .. } => TRAINS[train.saturating_sub(1) % TRAINS.len()],
    }
}

/// A line that runs parallel to this one, so far beneath it.
fn shifted(line: &[Point], down: f64) -> Vec<Point> {
    let piece = |pair: &[Point]| {
        let (_, direction) = heading(pair);
        let left = -down * direction.0.signum();
        [pair[0], pair[1]].map(|end| offset((end, direction), 0.0, left))
    };
    line.windows(2).flat_map(piece).collect()
}
