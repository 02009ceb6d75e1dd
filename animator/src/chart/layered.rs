//! Draws a directed graph in layers. layout-rs places it, and the [`Canvas`] writes it.

use layout::core::base::Orientation;
use layout::core::color::Color;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::canvas::{CHARACTER, Canvas, INK, LINE, width};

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
    let mut add = |Node { text, fill }: &Node| {
        let widest = text.lines().map(width).fold(0.0, f64::max);
        let size = Point::new(widest + LINE, LINE * (text.lines().count() as f64 + 0.75));
        let look = StyleAttr { fill_color: Some(Color::new(*fill)), ..look.clone() };
        let shape = ShapeKind::new_box(text);
        graph.add_node(Element::create(shape, look, Orientation::LeftToRight, size))
    };
    let handles: Vec<_> = nodes.iter().map(&mut add).collect();
    for (from, to, label) in edges {
        let arrow = Arrow { look: look.clone(), ..Arrow::simple(label) };
        graph.add_edge(arrow, handles[*from], handles[*to]);
    }
    let mut backend = Backend(Canvas::default());
    graph.do_it(false, false, false, &mut backend);
    backend.0.finish(title)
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
        let fill = look.fill_color.map_or("none".into(), |colour| colour.to_web_color());
        self.0.rectangle((corner.x, corner.y), (size.x, size.y), &fill);
    }

    fn draw_text(&mut self, centre: Point, text: &str, look: &StyleAttr) {
        let top = centre.y - LINE * (text.lines().count() as f64 - 1.0) / 2.0;
        let is_node = look.fill_color.map(|fill| fill.to_web_color())
            != StyleAttr::simple().fill_color.map(|fill| fill.to_web_color());
        for (at, line) in text.lines().enumerate() {
            let centre = (centre.x, top + LINE * at as f64);
            match is_node {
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
