//! A sequence chart as SVG. Time runs downwards, so the later a message is, the steeper its arrow.

use super::canvas::{Canvas, INK, LINE, Point, width};
use super::{Chart, Message};

/// One for each channel, in turn. They stay apart for most kinds of colour blindness.
const COLOURS: [&str; 7] =
    ["#0b62a4", "#c24e00", "#00795a", "#a23b86", "#7a6200", "#5a4fcf", "#b3261e"];
const GREY: &str = "#8c959f";
const ROW: f64 = 40.0;
const BOX: f64 = 22.0;
/// The length of the arrow of a message that has only one end on a lifeline.
const STUB: f64 = 26.0;

struct Picture<'a> {
    chart: &'a Chart,
    canvas: Canvas,
    /// The centre of each lifeline, and that of each step.
    across: Vec<f64>,
    down: Vec<f64>,
}

pub(super) fn draw(chart: &Chart) -> String {
    let (across, down) = (across(chart), down(chart));
    let mut picture = Picture { chart, canvas: Canvas::default(), across, down };
    picture.lifelines();
    (0..chart.messages.len()).for_each(|message| picture.message(message));
    picture.events();
    picture.canvas.finish("Message sequence chart")
}

/// Neighbouring lifelines leave room for a message's label between their widest events.
fn across(chart: &Chart) -> Vec<f64> {
    let labels = chart.messages.iter().map(|message| width(&message.label));
    let gap = labels.fold(0.0, f64::max) + STUB + 10.0;
    let (mut centres, mut edge) = (Vec::new(), 0.0);
    for (at, name) in chart.lifelines.iter().enumerate() {
        let own = chart.events.iter().filter(|event| event.lifeline == Some(at));
        let widest = own.map(|event| box_width(&event.label)).fold(box_width(name), f64::max);
        centres.push(edge + gap + widest / 2.0);
        edge += gap + widest;
    }
    centres
}

/// A step leaves room above for the labels of what it receives, and below for what never arrives.
fn down(chart: &Chart) -> Vec<f64> {
    let (mut centres, mut y) = (Vec::new(), 0.0);
    for step in 0..chart.events.len() {
        let taken = chart.messages.iter().filter(|m| m.received == Some(step)).count();
        let lost = chart.messages.iter().filter(|m| m.sent == step && m.received.is_none()).count();
        y += ROW + LINE * taken.saturating_sub(1) as f64;
        centres.push(y);
        y += LINE * lost as f64;
    }
    centres.push(y + ROW);
    centres
}

impl Picture<'_> {
    fn lifelines(&mut self) {
        let end = self.down[self.chart.events.len()];
        for (name, &x) in self.chart.lifelines.iter().zip(&self.across) {
            self.canvas.path(&[(x, 0.0), (x, end)], GREY, false);
            // A long chart is read from its end too.
            for y in [0.0, end] {
                boxed(&mut self.canvas, (x, y), name, "#dde7f3");
            }
        }
    }

    fn events(&mut self) {
        for (step, event) in self.chart.events.iter().enumerate() {
            let y = self.down[step];
            self.canvas.text((-LINE, y), &step.to_string(), GREY);
            match event.lifeline {
                Some(own) => boxed(&mut self.canvas, (self.across[own], y), &event.label, "white"),
                None => self.canvas.text((width(&event.label) / 2.0, y), &event.label, GREY),
            }
        }
    }

    fn message(&mut self, index: usize) {
        let message = &self.chart.messages[index];
        let colour = COLOURS[message.channel % COLOURS.len()];
        let before = &self.chart.messages[..index];
        let [from, to] = self.chart.ends(message);
        let Some((received, to)) = message.received.zip(to) else {
            let above = before.iter().filter(|m| m.sent == message.sent && m.received.is_none());
            return self.in_transit(message, above.count(), colour);
        };
        let side = if from.is_some_and(|from| from >= to) { 1.0 } else { -1.0 };
        let tip = self.edge(received, side, -4.0);
        let points = match from {
            Some(from) if from == to => {
                let tail = self.edge(message.sent, side, 4.0);
                let bulge = tail.0.max(tip.0) + 2.0 * STUB;
                vec![tail, (bulge, tail.1), (bulge, tip.1), tip]
            }
            Some(_) => vec![self.edge(message.sent, -side, 4.0), tip],
            None => vec![(tip.0 - STUB, self.down[0] + BOX / 2.0), tip],
        };
        self.canvas.path(&points, colour, false);
        self.canvas.head(points[points.len() - 2], tip, colour);
        // Labels sit at the heads, under the arrows. Each step has a row, so they cannot collide.
        let above = before.iter().filter(|other| other.received == message.received).count();
        let x = tip.0 + side * (width(&message.label) / 2.0 + 8.0);
        self.canvas.label((x, tip.1 + 12.0 - LINE * above as f64), &message.label, colour);
    }

    fn in_transit(&mut self, message: &Message, above: usize, colour: &str) {
        let tail = self.edge(message.sent, 1.0, 4.0);
        let tip = (tail.0 + STUB, tail.1 + LINE * (above as f64 + 0.5));
        self.canvas.path(&[tail, tip], colour, true);
        self.canvas.head(tail, tip, colour);
        let x = tip.0 + 4.0 + width(&message.label) / 2.0;
        self.canvas.label((x, tip.1), &message.label, colour);
    }

    /// A point on the left (−1) or right (1) side of a step's box.
    fn edge(&self, step: usize, side: f64, lower: f64) -> Point {
        let event = &self.chart.events[step];
        let x = event.lifeline.map_or(width(&event.label) / 2.0, |own| self.across[own]);
        (x + side * box_width(&event.label) / 2.0, self.down[step] + lower)
    }
}

fn boxed(canvas: &mut Canvas, (x, y): Point, text: &str, fill: &str) {
    canvas.rectangle((x - box_width(text) / 2.0, y - BOX / 2.0), (box_width(text), BOX), fill);
    canvas.text((x, y), text, INK);
}

fn box_width(text: &str) -> f64 {
    width(text) + 14.0
}
