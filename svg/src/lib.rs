//! The canvas that sequence charts, state graphs and track plans are drawn on, as SVG.
//!
//! All text passes through here, and is escaped. The canvas grows to hold what is drawn, and
//! remembers what lies where, so that a label can be put where it hides nothing.
//!
//! It is one of ebrust's inner crates, whose interfaces may change in any release.

use std::fmt::Write;

/// The advance of a character in the usual monospaced fonts, at the size that is used.
pub const CHARACTER: f64 = 7.3;
pub const LINE: f64 = 14.0;
pub const INK: &str = "#24292f";
const MARGIN: f64 = 16.0;

pub type Point = (f64, f64);

/// From the bottom to the top.
#[derive(Clone, Copy)]
pub enum Layer {
    Ground,
    Lines,
    Marks,
}

/// A rectangle.
#[derive(Clone, Copy)]
struct Area {
    low: Point,
    high: Point,
}

#[derive(Default)]
pub struct Canvas {
    layers: [String; 3],
    /// Short pieces of the lines.
    lines: Vec<Area>,
    /// Words and symbols.
    marks: Vec<Area>,
}

impl Canvas {
    pub fn line(&mut self, layer: Layer, points: &[Point], colour: &str, thickness: f64) {
        for pair in points.windows(2) {
            let pieces = (length(pair) / 6.0).ceil().max(1.0);
            let middles = (0..=pieces as usize).map(|n| between(pair, n as f64 / pieces));
            self.lines.extend(middles.map(|middle| Area::around(middle, (thickness, thickness))));
        }
        let points = coordinates(points);
        let style = format!(r#"fill="none" stroke="{colour}" stroke-width="{thickness}""#);
        self.add(layer, format!(r#"<polyline points="{points}" {style}/>"#));
    }

    /// A straight line through two points, or a cubic curve through each further three.
    pub fn path(&mut self, points: &[Point], colour: &str, dashed: bool) {
        self.lines.extend(Area::holding(points.iter().copied()));
        let verb = if points.len() == 2 { 'L' } else { 'C' };
        let (start, rest) = (coordinates(&points[..1]), coordinates(&points[1..]));
        let dashes = if dashed { r#" stroke-dasharray="4 3""# } else { "" };
        let style = format!(r#"fill="none" stroke="{colour}" stroke-width="1.3"{dashes}"#);
        self.add(Layer::Lines, format!(r#"<path d="M {start} {verb} {rest}" {style}/>"#));
    }

    /// The head of an arrow that comes from the direction of `from`.
    pub fn head(&mut self, from: Point, tip: Point, colour: &str) {
        let angle = (from.1 - tip.1).atan2(from.0 - tip.0);
        let barb =
            |turn: f64| (tip.0 + 10.0 * (angle + turn).cos(), tip.1 + 10.0 * (angle + turn).sin());
        self.polygon(&[tip, barb(0.35), barb(-0.35)], colour);
    }

    /// A box from its top left corner, which later lines are drawn over.
    pub fn rectangle(&mut self, (x, y): Point, (width, height): Point, fill: &str) {
        let area = Area { low: (x, y), high: (x + width, y + height) };
        self.fill(Layer::Lines, area, &format!(r#"rx="4" fill="{fill}" stroke="{INK}""#));
    }

    /// As [`Canvas::text`], on a ground that fades the lines behind it.
    pub fn label(&mut self, centre: Point, text: &str, colour: &str) {
        let area = Area::around(centre, (width(text), LINE));
        self.fill(Layer::Marks, area, r#"fill="white" opacity="0.85""#);
        self.text(centre, text, colour);
    }

    pub fn polygon(&mut self, points: &[Point], colour: &str) {
        self.marks.extend(Area::holding(points.iter().copied()));
        self.add(
            Layer::Marks,
            format!(r#"<polygon points="{}" fill="{colour}"/>"#, coordinates(points)),
        );
    }

    pub fn lamp(&mut self, (x, y): Point, fill: &str) {
        self.marks.push(Area::around((x, y), (13.0, 13.0)));
        let style = format!(r#"fill="{fill}" stroke="{INK}" stroke-width="1.5""#);
        self.add(Layer::Marks, format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="5.5" {style}/>"#));
    }

    /// One line of text around a centre.
    pub fn text(&mut self, centre: Point, text: &str, colour: &str) {
        self.marks.push(Area::around(centre, (width(text), LINE)));
        self.write(centre, text, &format!(r#"fill="{colour}" text-anchor="middle""#));
    }

    /// One line of text from its left end.
    pub fn sentence(&mut self, (x, y): Point, text: &str, colour: &str, is_bold: bool) {
        self.marks.push(Area::around((x + width(text) / 2.0, y), (width(text), LINE)));
        let weight = if is_bold { r#" font-weight="bold""# } else { "" };
        self.write((x, y), text, &format!(r#"fill="{colour}"{weight}"#));
    }

    /// White text on a coloured ground.
    pub fn badge(&mut self, centre: Point, text: &str, colour: &str) {
        let area = Area::around(centre, badge_size(text));
        self.fill(Layer::Marks, area, &format!(r#"rx="9" fill="{colour}" stroke="white""#));
        self.write(centre, text, r#"fill="white" text-anchor="middle" font-weight="bold""#);
    }

    /// The first of the centres at which something of this size hides least. There is at least one.
    pub fn room(&self, centres: &[Point], size: Point, may_hide_lines: bool) -> Point {
        let lines = if may_hide_lines { &[] } else { &self.lines[..] };
        let mut best = (f64::INFINITY, centres[0]);
        for &centre in centres {
            let area = Area::around(centre, (size.0 + 4.0, size.1 + 1.0));
            let hidden: f64 = self.marks.iter().chain(lines).map(|own| own.overlap(area)).sum();
            if hidden == 0.0 {
                return centre;
            }
            if hidden < best.0 {
                best = (hidden, centre);
            }
        }
        best.1
    }

    /// The top left and the bottom right corner of what has been drawn.
    pub fn extent(&self) -> (Point, Point) {
        let corners = self.lines.iter().chain(&self.marks).flat_map(|area| [area.low, area.high]);
        Area::holding(corners).map(|area| (area.low, area.high)).unwrap_or_default()
    }

    pub fn finish(self, title: &str) -> String {
        let (low, high) = self.extent();
        let (x, y) = (low.0 - MARGIN, low.1 - MARGIN);
        let (width, height) = (high.0 + MARGIN - x, high.1 + MARGIN - y);
        let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
        let (title, layers) = (escaped(title), self.layers.concat());
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{x:.0} {y:.0} {width:.0} {height:.0}"
 font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="12" stroke-linejoin="round">
<title>{title}</title>
<rect x="{x:.0}" y="{y:.0}" {size} fill="white"/>
{layers}</svg>
"#
        )
    }

    fn fill(&mut self, layer: Layer, area: Area, style: &str) {
        let ((x, y), (right, bottom)) = (area.low, area.high);
        let size = format!(r#"width="{:.1}" height="{:.1}""#, right - x, bottom - y);
        self.marks.push(area);
        self.add(layer, format!(r#"<rect x="{x:.1}" y="{y:.1}" {size} {style}/>"#));
    }

    fn write(&mut self, (x, y): Point, text: &str, style: &str) {
        let (baseline, text) = (y + 4.2, escaped(text));
        self.add(
            Layer::Marks,
            format!(r#"<text x="{x:.1}" y="{baseline:.1}" {style}>{text}</text>"#),
        );
    }

    fn add(&mut self, layer: Layer, element: String) {
        let _ = writeln!(self.layers[layer as usize], "{element}");
    }
}

impl Area {
    fn around((x, y): Point, (width, height): Point) -> Area {
        Area { low: (x - width / 2.0, y - height / 2.0), high: (x + width / 2.0, y + height / 2.0) }
    }

    fn holding(points: impl Iterator<Item = Point>) -> Option<Area> {
        points.map(|point| Area { low: point, high: point }).reduce(|a, b| Area {
            low: (a.low.0.min(b.low.0), a.low.1.min(b.low.1)),
            high: (a.high.0.max(b.high.0), a.high.1.max(b.high.1)),
        })
    }

    fn overlap(self, other: Area) -> f64 {
        let across = self.high.0.min(other.high.0) - self.low.0.max(other.low.0);
        let down = self.high.1.min(other.high.1) - self.low.1.max(other.low.1);
        across.max(0.0) * down.max(0.0)
    }
}

/// The scripts of East Asia, which come late in Unicode, take two columns.
pub fn width(text: &str) -> f64 {
    text.chars().map(|c| if c < '\u{2E80}' { CHARACTER } else { 2.0 * CHARACTER }).sum()
}

pub fn badge_size(text: &str) -> Point {
    ((width(text) + 8.0).max(18.0), 18.0)
}

pub fn length(pair: &[Point]) -> f64 {
    (pair[1].0 - pair[0].0).hypot(pair[1].1 - pair[0].1)
}

/// The point at a share of the way from the first point to the second.
pub fn between(pair: &[Point], share: f64) -> Point {
    (pair[0].0 + share * (pair[1].0 - pair[0].0), pair[0].1 + share * (pair[1].1 - pair[0].1))
}

/// Centres around `wanted`, nearest first. A step across counts for less than one up or down.
pub fn near(wanted: Point) -> Vec<Point> {
    let mut steps: Vec<(i32, i32)> =
        (-14..=14).flat_map(|x| (-10..=10).map(move |y| (x, y))).collect();
    steps.sort_by_key(|(x, y)| x * x + 2 * y * y);
    steps
        .iter()
        .map(|&(x, y)| (wanted.0 + 5.0 * f64::from(x), wanted.1 + 5.0 * f64::from(y)))
        .collect()
}

/// The value of a `points` attribute, or a part of a path.
fn coordinates(points: &[(f64, f64)]) -> String {
    points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

/// Any text as the content of an element. It is not fit for an attribute.
fn escaped(text: &str) -> String {
    // XML has no way to write most control characters.
    let forbidden = |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    let reorders = |c: char| matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let text = text.replace(|c| forbidden(c) || reorders(c), "\u{FFFD}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
