//! A sequence chart as SVG. A message is named where it leaves and where it arrives, and has the
//! colour of its channel.

use ebrust_svg::{Canvas, INK, Point, width};

use super::routes::{self, Row, Track};
use super::{Chart, LINE};

/// One for each channel, in turn.
const COLOURS: [&str; 10] = [
    "#0b62a4", "#c24e00", "#00795a", "#a23b86", "#7a6200", "#5a4fcf", "#b3261e", "#00707f",
    "#4d6b00", "#6b4a3a",
];
const GREY: &str = "#8c959f";
const BOX: f64 = 22.0;
/// Between two tracks, and the radius of a bend.
const PITCH: f64 = 9.0;

struct Picture<'a> {
    chart: &'a Chart,
    canvas: Canvas,
    /// How far across each lifeline is, and each message's track.
    lifelines: Vec<f64>,
    tracks: Vec<f64>,
}

pub(super) fn draw(chart: &Chart, footnotes: impl Iterator<Item = String>) -> String {
    let (lifelines, tracks, right) = across(chart, &routes::tracks(chart));
    let mut picture = Picture { chart, canvas: Canvas::default(), lifelines, tracks };
    // How far down each step is, and where each message leaves and arrives.
    let (mut steps, mut spans) = (Vec::new(), vec![(0.0, None); chart.messages.len()]);
    let (mut y, mut edges) = (BOX / 2.0, Vec::new());
    for row in routes::rows(chart) {
        if let Row::Receive(message) | Row::Event(_, Some(message)) = row {
            y += LINE + 4.0;
            spans[message].1 = Some(y);
        }
        match row {
            Row::Event(..) => {
                steps.push(y + 7.0 + BOX / 2.0);
                y += 7.0 + BOX;
            }
            Row::Send(message) => {
                y += LINE + 2.0;
                spans[message].0 = y;
            }
            Row::LoopStart => {
                edges.push(y + LINE);
                y += LINE + BOX;
            }
            Row::LoopEnd => {
                y += LINE;
                edges.push(y);
            }
            Row::Receive(_) => {}
        }
    }
    if let ([top, bottom], Some(title)) = (&edges[..], chart.repetition()) {
        picture.frame(*top, *bottom, right, &format!("loop: {title}"));
    }
    picture.lifelines(y + 2.0 * BOX);
    for (message, (leaves, arrives)) in spans.into_iter().enumerate() {
        picture.message(message, leaves, arrives, y + BOX);
    }
    steps.into_iter().enumerate().for_each(|(step, y)| picture.event(step, y));
    for (note, line) in footnotes.zip(1..) {
        picture.canvas.text((right / 2.0, y + 2.0 * BOX + f64::from(line) * LINE), &note, INK);
    }
    picture.canvas.finish("Message sequence chart")
}

/// Each lifeline has a column that holds its boxes and labels, and tracks run between columns.
/// The last result is the width of the whole.
fn across(chart: &Chart, tracks: &[Track]) -> (Vec<f64>, Vec<f64>, f64) {
    let (mut lifelines, mut gaps, mut x) = (Vec::new(), Vec::new(), 0.0);
    for at in 0..=chart.lifelines.len() {
        gaps.push(x + PITCH);
        x += PITCH * (routes::slots(tracks, at) + 1) as f64;
        let Some(name) = chart.lifelines.get(at) else { break };
        let own = chart.events.iter().filter(|event| event.lifeline == Some(at));
        let boxes = own.map(|event| &event.label).chain([name]).map(|text| box_width(text) / 2.0);
        let passing = chart.messages.iter().filter(|m| chart.ends(m).contains(&Some(at)));
        let half = boxes.chain(passing.map(|m| width(&m.label) + LINE)).fold(0.0, f64::max);
        lifelines.push(x + half);
        x += 2.0 * half;
    }
    let tracks = tracks.iter().map(|track| gaps[track.gap] + PITCH * track.slot as f64);
    (lifelines, tracks.collect(), x)
}

impl Picture<'_> {
    /// A tinted box behind the steps that repeat, as wide as the chart and its numbers.
    fn frame(&mut self, top: f64, bottom: f64, right: f64, title: &str) {
        let left = -2.0 * LINE;
        let size = ((right - left).max(box_width(title)), bottom - top);
        self.canvas.rectangle((left, top), size, "#fff8e1");
        self.canvas.label((left + box_width(title) / 2.0, top + BOX / 2.0), title, INK);
    }

    fn lifelines(&mut self, end: f64) {
        for (name, &x) in self.chart.lifelines.iter().zip(&self.lifelines) {
            self.canvas.path(&[(x, 0.0), (x, end)], GREY, false);
            // A long chart is read from its end too.
            for y in [0.0, end] {
                boxed(&mut self.canvas, (x, y), name, "#dde7f3");
            }
        }
    }

    fn event(&mut self, step: usize, y: f64) {
        let event = &self.chart.events[step];
        self.canvas.text((-LINE, y), &step.to_string(), GREY);
        match event.lifeline {
            Some(own) => boxed(&mut self.canvas, (self.lifelines[own], y), &event.label, "white"),
            None => self.canvas.label((width(&event.label) / 2.0, y), &event.label, GREY),
        }
    }

    /// One that never arrives is dashed, and runs down to `end`.
    fn message(&mut self, index: usize, leaves: f64, arrives: Option<f64>, end: f64) {
        let (message, track) = (&self.chart.messages[index], self.tracks[index]);
        let colour = COLOURS[message.channel % COLOURS.len()];
        let [from, to] = self.chart.ends(message).map(|end| Some(self.lifelines[end?]));
        let (tail, tip) = (from.map(|x| (x, leaves)), to.zip(arrives));
        let mut corners = Vec::from_iter(tail);
        corners.extend([(track, leaves), (track, arrives.unwrap_or(end))].into_iter().chain(tip));
        self.canvas.path(&rounded(&corners), colour, tip.is_none());
        self.canvas.head(corners[corners.len() - 2], corners[corners.len() - 1], colour);
        let start = tail.or(tip.is_none().then_some((track, leaves)));
        for (x, y) in start.into_iter().chain(tip) {
            let away = (track - x).signum() * (width(&message.label) / 2.0 + 12.0);
            self.canvas.label((x + away, y - 8.5), &message.label, colour);
        }
    }
}

/// A curve along these corners that cuts each one short.
fn rounded(corners: &[Point]) -> Vec<Point> {
    let near = |corner: Point, other: Point| {
        let (dx, dy) = (other.0 - corner.0, other.1 - corner.1);
        let share = (PITCH / dx.hypot(dy)).min(0.5);
        (corner.0 + dx * share, corner.1 + dy * share)
    };
    let mut points = vec![corners[0]];
    for bend in corners.windows(3) {
        let (into, out) = (near(bend[1], bend[0]), near(bend[1], bend[2]));
        points.extend([into, into, into, bend[1], bend[1], out]);
    }
    points.extend([corners[corners.len() - 1]; 3]);
    points
}

fn boxed(canvas: &mut Canvas, (x, y): Point, text: &str, fill: &str) {
    canvas.rectangle((x - box_width(text) / 2.0, y - BOX / 2.0), (box_width(text), BOX), fill);
    canvas.text((x, y), text, INK);
}

fn box_width(text: &str) -> f64 {
    width(text) + 14.0
}
