//! Where the rails lie. Plain line and normal legs make horizontal lines, and reverse legs slant
//! from one line to another.

use std::collections::BTreeMap;

use ebrust_svg::{Point, width};

use super::across::{self, Gap};
use super::joints::{Arm, Joint, Joints, joints};
use super::rows::{Leg, Stretch, rows};
use crate::scheme::{Plan, TrackId};

/// From one row to the next, and how far across a leg goes meanwhile.
const PITCH: f64 = 104.0;
const RUN: f64 = 72.0;
/// From the foot of a leg to the joint, which leaves room for a signal.
const FOOT: f64 = 30.0;

pub(super) struct Layout {
    pub middles: Vec<Point>,
    /// Half the length of each track, if it is not stretched.
    pub halves: Vec<f64>,
    /// From the middle of a track to its joint with another.
    pub arms: BTreeMap<(usize, usize), Vec<Point>>,
    pub cut: Vec<Arm>,
}

impl Layout {
    pub fn new(plan: &Plan) -> Layout {
        let Joints { mut drawn, cut } = joints(plan);
        // A crossover has no horizontal part to take up slack, so it is the first to be made tight.
        drawn.sort_by_key(|joint| joint.slants != [true, true]);
        let halves: Vec<f64> = (0..plan.tracks.len()).map(|track| half(plan, track)).collect();
        let mut layout = Layout { middles: Vec::new(), halves, arms: BTreeMap::new(), cut };
        let gaps: Vec<Gap> = drawn.iter().map(|joint| layout.gap(joint)).collect();
        let mut x = across::positions(plan.tracks.len(), &gaps);
        across::even_out(&mut x, &gaps, |track| plan.tracks[track].passages.len() == 1);
        layout.middles = x.iter().map(|&x| (x as f64, 0.0)).collect();
        layout.stack(plan, &drawn);
        drawn.iter().for_each(|joint| layout.join(joint));
        layout.cut.clone().iter().for_each(|arm| layout.leave_loose(arm));
        layout
    }

    pub fn arm(&self, track: TrackId, towards: TrackId) -> &[Point] {
        self.arms.get(&(track.0, towards.0)).map_or(&[], Vec::as_slice)
    }

    fn gap(&self, joint: &Joint) -> Gap {
        let [left, right] = joint.tracks;
        let reach = |end: usize| match joint.slants[end] {
            true => RUN + FOOT,
            false => self.halves[joint.tracks[end]],
        };
        let gap = if joint.slants == [true, true] { RUN } else { reach(0) + reach(1) };
        Gap { left, right, gap: gap as i64 }
    }

    /// Where the rails of a joint leave the row of the left track, and reach that of the right.
    fn slope(&self, joint: &Joint) -> (f64, f64) {
        let [left, right] = joint.tracks.map(|track| self.middles[track].0);
        match joint.slants {
            [true, false] => (left, left + RUN),
            [false, true] => (right - RUN, right),
            _ => (left, right),
        }
    }

    /// Gives each track the height of its line.
    fn stack(&mut self, plan: &Plan, joints: &[Joint]) {
        let line_of = lines(plan.tracks.len(), joints);
        let count = line_of.iter().max().map_or(0, |last| last + 1);
        let mut stretches: Vec<Stretch> = vec![(i64::MAX, i64::MIN); count];
        let mut cover = |track: usize, from: f64, to: f64| {
            let own = &mut stretches[line_of[track]];
            *own = (own.0.min(from as i64), own.1.max(to as i64));
        };
        for (track, ((x, _), half)) in self.middles.iter().zip(&self.halves).enumerate() {
            cover(track, x - half - FOOT, x + half + FOOT);
        }
        let is_diamond = |&track: &usize| plan.tracks[track].neighbours.len() == 4;
        let mut legs = Vec::new();
        for joint in joints.iter().filter(|joint| joint.slants.contains(&true)) {
            let (from, to) = self.slope(joint);
            cover(joint.tracks[0], from, from);
            cover(joint.tracks[1], to, to);
            let diamond = |end: usize| Some(joint.tracks[end]).filter(|_| joint.slants[end]);
            let diamonds = [0, 1].map(|end| diamond(end).filter(is_diamond));
            let lines = joint.tracks.map(|track| line_of[track]);
            let (stretch, is_crossover) = ((from as i64, to as i64), joint.slants == [true, true]);
            legs.push(Leg { lines, stretch, is_crossover, diamonds });
        }
        let rows = rows(&stretches, &legs);
        for (middle, line) in self.middles.iter_mut().zip(line_of) {
            middle.1 = rows[line] as f64 * PITCH;
        }
    }

    fn join(&mut self, joint: &Joint) {
        let [left, right] = joint.tracks;
        let (a, b, (from, to)) = (self.middles[left], self.middles[right], self.slope(joint));
        let (mut first, mut second) = (vec![a], vec![b]);
        let meeting = match joint.slants {
            // A leg that returns to its own line goes round the tracks between.
            [true, _] | [_, true] if a.1 == b.1 => {
                first.push((a.0 + RUN / 2.0, a.1 - PITCH / 2.0));
                second.push((b.0 - RUN / 2.0, a.1 - PITCH / 2.0));
                (a.0.midpoint(b.0), a.1 - PITCH / 2.0)
            }
            [true, true] => (a.0.midpoint(b.0), a.1.midpoint(b.1)),
            [true, false] => {
                first.push((to, b.1));
                (to + FOOT, b.1)
            }
            [false, true] => {
                second.push((from, a.1));
                (from - FOOT, a.1)
            }
            [false, false] => ((a.0 + self.halves[left]).midpoint(b.0 - self.halves[right]), a.1),
        };
        first.push(meeting);
        second.push(meeting);
        self.arms.extend([((left, right), first), ((right, left), second)]);
    }

    fn leave_loose(&mut self, arm: &Arm) {
        let ((x, y), sign) = (self.middles[arm.track], if arm.is_right { 1.0 } else { -1.0 });
        let end = match arm.slants {
            true => (x + sign * RUN / 2.0, y + PITCH / 2.0),
            false => (x + sign * self.halves[arm.track], y),
        };
        self.arms.insert((arm.track, arm.towards), vec![(x, y), end]);
    }
}

/// Long enough for its name, and for the name of its points or of a signal beside that.
fn half(plan: &Plan, track: usize) -> f64 {
    let signals = plan.signals.iter().filter(|signal| signal.berth.0 == track);
    let points = plan.points.iter().filter(|points| points.track.0 == track);
    let own = width(&plan.tracks[track].name) / 2.0;
    let signals = signals.map(|signal| (own + 40.0).max(width(&signal.name)));
    let points = points.map(|points| width(&points.name) / 2.0 + 24.0);
    signals.chain(points).fold((own + 14.0).max(44.0), f64::max).ceil()
}

/// Numbers the horizontal lines in the order of their first tracks, and gives each track's.
fn lines(tracks: usize, joints: &[Joint]) -> Vec<usize> {
    let mut level = vec![Vec::new(); tracks];
    for Joint { tracks: [a, b], .. } in joints.iter().filter(|own| own.slants == [false, false]) {
        level[*a].push(*b);
        level[*b].push(*a);
    }
    let (mut line_of, mut count) = (vec![None; tracks], 0);
    for start in 0..tracks {
        let (mut stack, is_new) = (vec![start], line_of[start].is_none());
        while let Some(track) = stack.pop() {
            if line_of[track].is_none() {
                line_of[track] = Some(count);
                stack.extend(&level[track]);
            }
        }
        count += usize::from(is_new);
    }
    line_of.into_iter().flatten().collect()
}
