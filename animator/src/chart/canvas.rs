//! The SVG that both pictures are made of. All text passes through here, and is escaped.

use std::fmt::Write;

use super::markup::{coordinates, escaped};

/// The advance of a character in the usual monospaced fonts, at the size that is used.
pub(super) const CHARACTER: f64 = 7.3;
pub(super) const LINE: f64 = 16.0;
pub(super) const INK: &str = "#24292f";
const MARGIN: f64 = 12.0;

pub(super) type Point = (f64, f64);

/// It grows to hold whatever is drawn.
#[derive(Default)]
pub(super) struct Canvas {
    shapes: String,
    /// Drawn over all shapes, so that no line hides a word.
    words: String,
    extent: Option<(Point, Point)>,
}

impl Canvas {
    pub fn rectangle(&mut self, (x, y): Point, (width, height): Point, fill: &str) {
        self.include((x, y));
        self.include((x + width, y + height));
        let _ = writeln!(
            self.shapes,
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" \
             rx=\"4\" fill=\"{fill}\" stroke=\"{INK}\"/>"
        );
    }

    /// A straight line through two points, or a cubic curve through each further three.
    pub fn path(&mut self, points: &[Point], colour: &str, dashed: bool) {
        points.iter().for_each(|point| self.include(*point));
        let verb = if points.len() == 2 { 'L' } else { 'C' };
        let (start, rest) = (coordinates(&points[..1]), coordinates(&points[1..]));
        let dashes = if dashed { r#" stroke-dasharray="4 3""# } else { "" };
        let _ = writeln!(
            self.shapes,
            "<path d=\"M {start} {verb} {rest}\" fill=\"none\" stroke=\"{colour}\" \
             stroke-width=\"1.3\"{dashes}/>"
        );
    }

    /// The head of an arrow that comes from the direction of `from`.
    pub fn head(&mut self, from: Point, tip: Point, colour: &str) {
        let angle = (from.1 - tip.1).atan2(from.0 - tip.0);
        let barb =
            |turn: f64| (tip.0 + 10.0 * (angle + turn).cos(), tip.1 + 10.0 * (angle + turn).sin());
        let points = coordinates(&[tip, barb(0.35), barb(-0.35)]);
        let _ = writeln!(self.shapes, r#"<polygon points="{points}" fill="{colour}"/>"#);
    }

    /// One line of text around a centre.
    pub fn text(&mut self, (x, y): Point, text: &str, colour: &str) {
        self.include((x - width(text) / 2.0, y - LINE / 2.0));
        self.include((x + width(text) / 2.0, y + LINE / 2.0));
        let (baseline, text) = (y + 4.0, escaped(text));
        let _ = writeln!(
            self.words,
            r#"<text x="{x:.1}" y="{baseline:.1}" fill="{colour}">{text}</text>"#
        );
    }

    /// As [`Canvas::text`], on a ground that fades the lines behind it.
    pub fn label(&mut self, centre: Point, text: &str, colour: &str) {
        let (x, y, width) = (centre.0 - width(text) / 2.0, centre.1 - 7.0, width(text));
        let _ = writeln!(
            self.words,
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"14\" \
             fill=\"white\" opacity=\"0.85\"/>"
        );
        self.text(centre, text, colour);
    }

    pub fn finish(self, title: &str) -> String {
        let (low, high) = self.extent.unwrap_or_default();
        let (x, y) = (low.0 - MARGIN, low.1 - MARGIN);
        let (width, height) = (high.0 + MARGIN - x, high.1 + MARGIN - y);
        let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
        let (title, Canvas { shapes, words, .. }) = (escaped(title), self);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{x:.0} {y:.0} {width:.0} {height:.0}"
 font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="12" text-anchor="middle">
<title>{title}</title>
<rect x="{x:.0}" y="{y:.0}" {size} fill="white"/>
{shapes}{words}</svg>
"#
        )
    }

    fn include(&mut self, (x, y): Point) {
        let (low, high) = self.extent.unwrap_or(((x, y), (x, y)));
        self.extent = Some(((low.0.min(x), low.1.min(y)), (high.0.max(x), high.1.max(y))));
    }
}

pub(super) fn width(text: &str) -> f64 {
    text.chars().count() as f64 * CHARACTER
}
