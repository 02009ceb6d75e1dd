//! Draws a directed graph in layers. layout-rs places it, and the [`Canvas`] writes it.

use ebrust_svg::{CHARACTER, Canvas, INK, width};
use layout::core::base::Orientation;
use layout::core::color::Color;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::LineEndKind::{Arrow as Head, None as Plain};
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::LINE;

const EDGE: &str = "#0b62a4";

pub(super) struct Node {
    /// It may have several lines.
    pub text: String,
    /// As `0xRRGGBBAA`.
    pub fill: u32,
}

/// Each edge is from a node to a node, with its label.
pub(super) fn draw(nodes: &[Node], edges: &[(usize, usize, String)], title: &str) -> String {
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    let mut look = StyleAttr::simple();
    // layout-rs takes a character to be as wide as the font's size.
    look.font_size = CHARACTER.ceil() as usize;
    look.fill_color = None;
    let handles: Vec<_> = (nodes.iter())
        .map(|node| graph.add_node(element(&node.text, Some(node.fill), &look)))
        .collect();
    let line = |start, end| Arrow { start, end, look: look.clone(), ..Arrow::simple("") };
    for (from, to, label) in edges {
        if from == to {
            let arrow = Arrow { look: look.clone(), ..Arrow::simple(label) };
            graph.add_edge(arrow, handles[*from], handles[*to]);
            continue;
        }
        // A label is a node on the way, since layout-rs lets its own drift from their edges.
        // Both halves lead down to the later node, whichever way the arrow points.
        let middle = graph.add_node(element(label, None, &look));
        let (upper, lower) = if from < to { (Plain, Head) } else { (Head, Plain) };
        graph.add_edge(line(upper, Plain), handles[*from.min(to)], middle);
        graph.add_edge(line(Plain, lower), middle, handles[*from.max(to)]);
    }
    let mut backend = Backend(Canvas::default());
    graph.do_it(false, false, false, &mut backend);
    backend.0.finish(title)
}

/// A box, or with no fill just words.
fn element(text: &str, fill: Option<u32>, look: &StyleAttr) -> Element {
    let widest = text.lines().map(width).fold(0.0, f64::max);
    let padding = if fill.is_some() { LINE } else { 2.0 };
    let size = Point::new(widest + padding, LINE * text.lines().count().max(1) as f64 + padding);
    let look = StyleAttr { fill_color: fill.map(Color::new), ..look.clone() };
    Element::create(ShapeKind::new_box(text), look, Orientation::LeftToRight, size)
}

struct Backend(Canvas);

impl RenderBackend for Backend {
    fn draw_rect(
        &mut self,
        corner: Point,
        size: Point,
        look: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
        if let Some(fill) = look.fill_color {
            self.0.rectangle((corner.x, corner.y), (size.x, size.y), &fill.to_web_color());
        }
    }

    fn draw_text(&mut self, centre: Point, text: &str, look: &StyleAttr) {
        let top = centre.y - LINE * (text.lines().count() as f64 - 1.0) / 2.0;
        for (at, line) in text.lines().enumerate() {
            let centre = (centre.x, top + LINE * at as f64);
            match look.fill_color.is_some() {
                true => self.0.text(centre, line, INK),
                false => self.0.label(centre, line, EDGE),
            }
        }
    }

    /// The path is a point and the control after it, and then a control before each further point.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        dashed: bool,
        (at_start, at_end): (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        label: &str,
    ) {
        let [(start, control), rest @ ..] = path else { return };
        let (mut points, mut leaving) = (vec![(start.x, start.y)], (control.x, control.y));
        for (control, point) in rest {
            points.extend([leaving, (control.x, control.y), (point.x, point.y)]);
            leaving = (2.0 * point.x - control.x, 2.0 * point.y - control.y);
        }
        let [.., control, end] = points[..] else { return };
        self.0.path(&points, EDGE, dashed);
        if at_start {
            self.0.head(points[1], points[0], EDGE);
        }
        if at_end {
            self.0.head(control, end, EDGE);
        }
        if !label.is_empty() {
            self.0.label(points[points.len() / 2], label, EDGE);
        }
    }

    // Boxes and arrows need none of these.
    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}
    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}
    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
