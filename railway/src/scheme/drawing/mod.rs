//! A track plan as SVG, laid out from its graph alone, with an accident drawn on it.

mod across;
mod equipment;
mod joints;
mod layout;
mod movements;
mod picture;
mod rows;
#[cfg(test)]
mod tests;

use ebrust_svg::{Canvas, INK, LINE, Point};

use super::{Accident, Plan};
use layout::Layout;
pub use picture::picture;

struct Drawing<'a> {
    plan: &'a Plan,
    layout: Layout,
    canvas: Canvas,
}

/// The plan as an SVG document. An accident is shown as the ways of its trains and routes, with its
/// story beneath.
pub fn draw(plan: &Plan, accident: Option<&Accident>) -> String {
    let mut drawing = Drawing { plan, layout: Layout::new(plan), canvas: Canvas::default() };
    // What has a fixed place comes first, and the words then find room around it.
    drawing.rails();
    drawing.signals(accident);
    accident.inspect(|accident| drawing.ways(accident));
    drawing.names();
    accident.inspect(|accident| drawing.steps(accident));
    let ((left, top), (_, bottom)) = drawing.canvas.extent();
    drawing.canvas.sentence((left, top - 2.0 * LINE), &plan.name, INK, true);
    accident.inspect(|accident| drawing.story(accident, (left, bottom + 2.5 * LINE)));
    drawing.canvas.finish(&plan.name)
}

/// The end of a line of at least two points, and the direction in which it arrives there.
fn heading(line: &[Point]) -> (Point, Point) {
    let pair = &line[line.len() - 2..];
    let length = ebrust_svg::length(pair).max(f64::EPSILON);
    (pair[1], ((pair[1].0 - pair[0].0) / length, (pair[1].1 - pair[0].1) / length))
}

/// The point so far ahead of a heading, and so far to its left.
fn offset(((x, y), (dx, dy)): (Point, Point), ahead: f64, left: f64) -> Point {
    (x + ahead * dx + left * dy, y + ahead * dy - left * dx)
}
