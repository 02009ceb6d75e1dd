//! The refinement chain as a picture: machines on the left, contexts on the right.

use std::collections::HashMap;

use ebrust_kernel::syntax::{Component, Ident};
use ebrust_project::Grade;
use ebrust_project::review::{Part, graded};
use maud::{Markup, html};

pub const LEGEND: &str = "A solid arrow leads to the machine that is refined or the context that \
                          is extended, and a dashed one to a context that is seen.";

const WIDTH: usize = 168;
const HEIGHT: usize = 40;
/// From the top of one row to the top of the next.
const PITCH: usize = 58;
const GAP: usize = 72;
/// The room on each side for the arrows that pass a row by.
const MARGIN: usize = 28;
/// The characters of a name that fit a box.
const LONGEST: usize = 20;

pub fn picture(parts: &[Part]) -> Markup {
    let corners = corners(parts);
    let by_name: HashMap<&str, Corner> =
        parts.iter().map(Part::name).zip(corners.clone()).collect();
    let targets = |names: &[Ident]| -> Vec<Corner> {
        names.iter().filter_map(|own| by_name.get(&*own.name).copied()).collect()
    };
    let width = corners.iter().map(|(x, _)| x + WIDTH + MARGIN).max().unwrap_or(1);
    let height = corners.iter().map(|(_, y)| y + HEIGHT + 2).max().unwrap_or(1);
    html! {
        svg #chain width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) }
            aria-label="The refinement chain" {
            marker #head viewBox="0 0 8 8" refX="8" refY="4"
                markerWidth="6" markerHeight="6" orient="auto" {
                path d="M0 0L8 4L0 8z" {}
            }
            @for (part, &from) in parts.iter().zip(&corners) {
                @let (above, seen) = links(part.written);
                @for to in targets(seen) { path.sees d=(across(from, to)) {} }
                @for to in targets(above) { path.refines d=(along(from, to)) {} }
            }
            @for (at, (part, &corner)) in parts.iter().zip(&corners).enumerate() {
                a href={ "#c" (at) } { (node(part, corner)) }
            }
        }
    }
}

/// The top left of a box.
type Corner = (usize, usize);

/// Each box has a row of its column to itself. A context is level with the first machine that sees
/// it, if that row is free.
fn corners(parts: &[Part]) -> Vec<Corner> {
    let is_machine = |part: &&Part| matches!(part.written, Component::Machine(_));
    let machines: Vec<&Part> = parts.iter().filter(is_machine).collect();
    let right = if machines.is_empty() { MARGIN } else { MARGIN + WIDTH + GAP };
    let (mut machine_row, mut context_row) = (0, 0);
    let corner = |part: &Part| {
        if is_machine(&part) {
            machine_row += 1;
            return (MARGIN, (machine_row - 1) * PITCH + 2);
        }
        let sees = |m: &&Part| links(m.written).1.iter().any(|own| *own.name == *part.name());
        context_row = context_row.max(machines.iter().position(sees).unwrap_or(0)) + 1;
        (right, (context_row - 1) * PITCH + 2)
    };
    parts.iter().map(corner).collect()
}

/// What it refines or extends, and what it sees.
fn links(component: &Component) -> (&[Ident], &[Ident]) {
    match component {
        Component::Context(context) => (&context.extends, &[]),
        Component::Machine(machine) => (&machine.refines, &machine.sees),
    }
}

fn across((x, y): Corner, (to_x, to_y): Corner) -> String {
    format!("M{} {}L{to_x} {}", x + WIDTH, y + HEIGHT / 2, to_y + HEIGHT / 2)
}

/// Straight up to a neighbour, and round the outside to any other.
fn along((x, y): Corner, (to_x, to_y): Corner) -> String {
    if to_y + PITCH == y {
        return format!("M{} {y}L{} {}", x + WIDTH / 2, to_x + WIDTH / 2, to_y + HEIGHT);
    }
    let (side, bend) = if x == MARGIN { (x, 0) } else { (x + WIDTH, x + WIDTH + MARGIN) };
    let (y, to_y) = (y + HEIGHT / 3, to_y + 2 * HEIGHT / 3);
    format!("M{side} {y}C{bend} {y} {bend} {to_y} {side} {to_y}")
}

fn node(part: &Part, (x, y): Corner) -> Markup {
    let name = match part.name().char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &part.name()[..end]),
        None => part.name().into(),
    };
    let (proved, total) = (graded(&part.entries, Grade::Proved), part.entries.len());
    let radius = if part.kind() == "context" { HEIGHT / 2 } else { 3 };
    html! {
        g.(part.grade.tone()) {
            title { (part.kind()) " " (part.name()) ": " (proved) " of " (total) " proved" }
            rect x=(x) y=(y) width=(WIDTH) height=(HEIGHT) rx=(radius) {}
            text.name x=(x + WIDTH / 2) y=(y + 17) { (name) }
            text x=(x + WIDTH / 2) y=(y + 32) { (part.grade.sign()) " " (part.grade.word()) }
        }
    }
}
