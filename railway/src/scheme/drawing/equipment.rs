//! Rails, their ends and their signals, and the names of all these.

use ebrust_svg::{INK, LINE, Layer, Point, near, width};

use super::movements::DANGER;
use super::{Drawing, heading, offset};
use crate::scheme::{Accident, Movement, Signal, SignalId, Track, TrackId};

const RAIL: f64 = 2.5;
const GREY: &str = "#57606a";
const POINTS: &str = "#7a5200";
/// From the rails to the middle of a signal or of a name beside them.
pub const BESIDE: f64 = 21.0;

impl Drawing<'_> {
    pub fn rails(&mut self) {
        for arm in self.layout.arms.values() {
            self.canvas.line(Layer::Lines, arm, INK, RAIL);
        }
        let arms = &self.layout.arms;
        let is_drawn = |a, b, arm: &[Point]| b < a && arms[&(b, a)].last() == arm.last();
        for (_, arm) in arms.iter().filter(|((a, b), arm)| !is_drawn(*a, *b, arm)) {
            let tick = [6.0, -6.0].map(|side| offset(heading(arm), 0.0, side));
            self.canvas.line(Layer::Lines, &tick, INK, 1.5);
        }
        let ends = self.plan.tracks.iter().enumerate().filter(|(_, own)| own.passages.is_empty());
        ends.for_each(|(id, track)| self.end(id, track));
    }

    /// An arrow for an entry and one for an exit, or a buffer stop.
    fn end(&mut self, id: usize, track: &Track) {
        let middle = self.layout.middles[id];
        let inner = track.neighbours.first().and_then(|own| self.layout.arms.get(&(id, own.0)));
        let outwards = if inner.is_some_and(|arm| arm[1].0 < middle.0) { 1.0 } else { -1.0 };
        let end = (middle.0 + outwards * (self.layout.halves[id] - 4.0), middle.1);
        let at = |ahead, left| offset((end, (outwards, 0.0)), ahead, left);
        self.canvas.line(Layer::Lines, &[middle, end], INK, RAIL);
        if track.is_entry {
            self.canvas.polygon(&[at(-14.0, 0.0), at(-3.0, 6.0), at(-3.0, -6.0)], INK);
        }
        if track.is_exit {
            self.canvas.polygon(&[at(11.0, 0.0), at(0.0, 6.0), at(0.0, -6.0)], INK);
        }
        if !track.is_entry && !track.is_exit {
            let stop = [at(6.0, 8.0), at(0.0, 8.0), at(0.0, -8.0), at(6.0, -8.0)];
            self.canvas.line(Layer::Lines, &stop, INK, RAIL);
        }
    }

    /// A signal stands on the left of its trains, and is drawn as if it had fallen away from them.
    pub fn signals(&mut self, accident: Option<&Accident>) {
        let movements = || accident.iter().flat_map(|accident| &accident.movements);
        for (id, signal) in self.plan.signals.iter().enumerate() {
            let at_danger = Some((SignalId(id), None));
            let is_overrun = movements()
                .any(|own| matches!(own, Movement::Move { passes, .. } if *passes == at_danger));
            let joint = self.approach(signal);
            let post = [(-25.0, 0.0), (-25.0, BESIDE), (-13.0, BESIDE)];
            let post = post.map(|(ahead, left)| offset(joint, ahead, left));
            self.canvas.line(Layer::Lines, &post, INK, 1.5);
            self.canvas
                .lamp(offset(joint, -8.0, BESIDE), if is_overrun { DANGER } else { "white" });
        }
    }

    pub fn names(&mut self) {
        let plan = self.plan;
        for signal in &plan.signals {
            let wanted = offset(self.approach(signal), -14.0, BESIDE + LINE + 2.0);
            self.name(&[wanted], &signal.name, INK);
        }
        for arm in self.layout.cut.clone() {
            let end = heading(self.layout.arm(TrackId(arm.track), TrackId(arm.towards)));
            let text = format!("to {}", plan.tracks[arm.towards].name);
            self.name(&[offset(end, width(&text) / 2.0 + 8.0, 0.0)], &text, GREY);
        }
        for points in &plan.points {
            let (x, y) = self.layout.middles[points.track.0];
            let leg = self.layout.arm(points.track, points.reverse)[1];
            // The track's name takes the side that has no leg.
            let beside = y + BESIDE.copysign(leg.1 - y);
            let behind = x - (width(&points.name) / 2.0).copysign(leg.0 - x);
            self.name(
                &[(behind, beside), (x, y - (BESIDE + LINE).copysign(leg.1 - y))],
                &points.name,
                POINTS,
            );
        }
        for (id, track) in plan.tracks.iter().enumerate() {
            let (x, y) = self.layout.middles[id];
            let points = plan.points_on(TrackId(id)).map(|points| plan.points[points.0].reverse);
            let leg = points.map(|reverse| self.layout.arm(TrackId(id), reverse)[1]);
            let side = leg.map_or(-1.0, |leg| (y - leg.1).signum()) * BESIDE;
            self.name(&[(x, y + side), (x, y - side)], &track.name, GREY);
        }
    }

    /// Writes at the first of the places that is free, or else near the first.
    fn name(&mut self, wanted: &[Point], text: &str, colour: &str) {
        let centres = [wanted, &near(wanted[0])].concat();
        let centre = self.canvas.room(&centres, (width(text), LINE), false);
        self.canvas.text(centre, text, colour);
    }

    /// The joint at which a signal stands, and the direction of its trains.
    pub fn approach(&self, signal: &Signal) -> (Point, Point) {
        heading(self.layout.arm(signal.berth, signal.beyond))
    }
}
