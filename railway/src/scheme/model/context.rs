//! The text of the context `scheme`.

use super::Names;
use super::facts::{Constant, Facts};
use crate::scheme::{Options, Scheme};

const WIDTH: usize = 100;
const HAZARDS: [&str; 5] = ["none", "collision", "run_through", "points_moved", "run_off"];

pub(super) fn text(scheme: &Scheme, names: &Names, trains: usize) -> String {
    let facts = Facts { scheme, names };
    let groups =
        [facts.lines(), facts.points(), facts.signals(), facts.requirements(), facts.effects()];
    let sets = carriers(names);
    let title = scheme.plan.name.replace(char::is_control, " ");
    let mut text = format!("// The track plan and the tables of \"{title}\".\n");
    text += "//\n// A name that would not do as an identifier has T_, P_, S_ or R_ before it.\n";
    text += "context scheme\nsets TRACK POINTS SIGNAL ROUTE HAZARD\nconstants\n";
    for (_, elements) in &sets {
        text += &filled(" ", elements.iter().cloned(), "  ");
    }
    for group in &groups {
        text += &filled(" ", group.iter().map(|own| own.name.into()), "  ");
    }
    let is_counted = trains != Options::ANY_NUMBER;
    text += if is_counted { "  most_trains " } else { "  " };
    text += "ahead_of_need watched\naxioms\n";
    for (set, elements) in &sets {
        let parts = elements.iter().map(|own| format!("{{{own}}}")).collect();
        text += &listed(&format!("  @{set} partition({set},"), parts, ["", ")"]);
    }
    text.extend(groups.iter().flatten().map(definition));
    if is_counted {
        // Each train needs a track of its own.
        let trains = trains.min(scheme.plan.tracks.len());
        text += &format!("\n  // At one time\n  @most_trains most_trains = {trains}\n");
    }
    text += "\n  // The routes that may be set with no train at their signal\n";
    text += "  @ahead_of_need ahead_of_need = ROUTE\n";
    text + "\n  // The accidents to look for\n  @watched watched = HAZARD ∖ {none}\nend\n"
}

/// A carrier set may not be empty, so one that would be has an element that nothing uses.
fn carriers(names: &Names) -> [(&'static str, Vec<String>); 5] {
    let sets = [
        ("TRACK", names.tracks.clone()),
        ("POINTS", names.points.clone()),
        ("SIGNAL", names.signals.clone()),
        ("ROUTE", names.routes.clone()),
        ("HAZARD", HAZARDS.map(String::from).into()),
    ];
    sets.map(|(set, own)| (set, if own.is_empty() { vec![format!("no_{set}")] } else { own }))
}

fn definition(constant: &Constant) -> String {
    let Constant { name, whole, meaning, members } = constant;
    let head = format!("  @{name} {name} =");
    let value = match members.is_empty() {
        true => format!("{head} ∅\n"),
        false => listed(&head, members.clone(), ["{", "}"]),
    };
    format!("\n  // {meaning}\n  @{name}_type {name} ⊆ {whole}\n{value}")
}

/// With commas between the items, and brackets around them.
fn listed(head: &str, items: Vec<String>, [open, close]: [&str; 2]) -> String {
    let count = items.len();
    let items = items.into_iter().enumerate().map(|(at, item)| {
        let before = if at == 0 { open } else { "" };
        format!("{before}{item}{}", if at + 1 == count { close } else { "," })
    });
    filled(head, items, "    ")
}

/// The words after the head, on as many lines as they need.
fn filled(head: &str, words: impl Iterator<Item = String>, indent: &str) -> String {
    let (mut text, mut column) = (head.to_owned(), head.chars().count());
    for word in words {
        let length = word.chars().count();
        if column + 1 + length > WIDTH {
            text.extend(["\n", indent]);
            column = indent.len() + length;
        } else {
            text.push(' ');
            column += 1 + length;
        }
        text += &word;
    }
    text + "\n"
}
