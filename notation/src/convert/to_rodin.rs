//! Writes elements as Rodin 3 does: one to a line, with the attributes in order of name.

use ebrust_kernel::model::INITIALISATION;
use ebrust_kernel::syntax::{Convergence, Ident};

use super::element::{Element, Kind, explicit};
use super::formulas;
use crate::rodin::CORE;
use crate::unit::VARIANT_LABEL;

pub(super) const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>"#;

/// The project's theory path brings in its `theories`, so no component names one.
pub(super) fn write(elements: &[Element], theories: &[&str]) -> String {
    let mut all: Vec<Element> = explicit(elements).cloned().collect();
    let is_link = |own: &Element| matches!(own.kind, Kind::ExtendsContext | Kind::SeesContext);
    all.retain(|own| !is_link(own) || !theories.contains(&&*own.ident.name));
    supply_initialisation(&mut all);
    let mut xml = format!("{DECLARATION}\n");
    write_tree(&mut xml, &all, 0, None);
    xml
}

/// Eclipse's description of a project, by which Rodin knows it as one of its own.
pub(super) fn description(project: &str) -> String {
    let name = escaped(project);
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<projectDescription>\n\t<name>{name}</name>\n\
         \t<comment></comment>\n\t<projects>\n\t</projects>\n\t<buildSpec>\n\t\t<buildCommand>\n\
         \t\t\t<name>org.rodinp.core.rodinbuilder</name>\n\t\t\t<arguments>\n\t\t\t</arguments>\n\
         \t\t</buildCommand>\n\t</buildSpec>\n\t<natures>\n\
         \t\t<nature>org.rodinp.core.rodinnature</nature>\n\t</natures>\n</projectDescription>\n"
    )
}

/// Whether XML has no way to write this character, not even by its number.
pub(super) fn is_forbidden(c: char) -> bool {
    (c < ' ' && !matches!(c, '\t' | '\n' | '\r')) || matches!(c, '\u{FFFE}' | '\u{FFFF}')
}

/// Rodin refuses a machine without one. An empty one means what its absence means in text.
fn supply_initialisation(all: &mut Vec<Element>) {
    let is_there = all.iter().any(|e| e.kind == Kind::Event && e.is_initialisation());
    if all[0].kind == Kind::Machine && !is_there {
        let ident = Ident { name: INITIALISATION.into(), span: all[0].ident.span };
        let event = Element { kind: Kind::Event, ident, comment: String::new(), ..all[0].clone() };
        all.insert(all.iter().take_while(|e| e.kind != Kind::Event).count(), event);
    }
}

/// `tree` is an element and then all that it holds. Its `number` counts its elder siblings.
fn write_tree(xml: &mut String, tree: &[Element], depth: usize, number: Option<usize>) {
    let (indent, tag) = ("    ".repeat(depth), tag(tree[0].kind));
    let mut attributes = attributes(&tree[0]);
    attributes.extend(number.map(|number| ("name".into(), internal_name(number))));
    attributes.sort();
    *xml += &format!("{indent}<{CORE}{tag}");
    attributes.iter().for_each(|(key, value)| *xml += &format!(" {key}=\"{}\"", escaped(value)));
    if tree.len() == 1 {
        return xml.push_str("/>\n");
    }
    xml.push_str(">\n");
    let children = tree[1..].chunk_by(|_, next| depth == 0 && next.kind.is_in_event());
    for (number, child) in children.enumerate() {
        write_tree(xml, child, depth + 1, Some(number));
    }
    *xml += &format!("{indent}</{CORE}{tag}>\n");
}

fn attributes(element: &Element) -> Vec<(String, String)> {
    let Element { kind, ident, formula, comment, .. } = element;
    let mut all = Vec::new();
    let mut add = |key: &str, value: &str| all.push((format!("{CORE}{key}"), value.to_string()));
    match kind {
        Kind::Context | Kind::Machine => add("configuration", "org.eventb.core.fwd"),
        Kind::Variant if *ident.name == *VARIANT_LABEL => {}
        _ if kind.is_reference() => add("target", &ident.name),
        _ if kind.is_declaration() => add("identifier", &ident.name),
        _ => add("label", &ident.name),
    }
    if *kind == Kind::Event {
        let convergence = match element.convergence {
            Convergence::Ordinary => "0",
            Convergence::Convergent => "1",
            Convergence::Anticipated => "2",
        };
        add("convergence", convergence);
        add("extended", &element.extended.to_string());
    }
    if let Some(key) = kind.formula_attribute() {
        add(key, &formulas::for_rodin(formula, *kind == Kind::Action));
    }
    if element.theorem {
        add("theorem", "true");
    }
    if !comment.is_empty() {
        add("comment", comment);
    }
    match kind {
        Kind::Context => all.push(("version".into(), "3".into())),
        Kind::Machine => all.push(("version".into(), "5".into())),
        _ => {}
    }
    all
}

/// Rodin names siblings by counting through the characters from `'` to `~`.
pub(super) fn internal_name(number: usize) -> String {
    const DIGITS: usize = (b'~' - b'\'' + 1) as usize;
    let mut name = (number / DIGITS).checked_sub(1).map(internal_name).unwrap_or_default();
    name.push(char::from(b'\'' + (number % DIGITS) as u8));
    name
}

/// A reader of XML turns a bare line end or tab in an attribute into a space.
pub(super) fn escaped(value: &str) -> String {
    let mut text = String::with_capacity(value.len());
    for c in value.chars() {
        match c {
            '&' => text += "&amp;",
            '<' => text += "&lt;",
            '>' => text += "&gt;",
            '"' => text += "&quot;",
            '\t' | '\n' | '\r' => text += &format!("&#{};", u32::from(c)),
            _ if is_forbidden(c) => text.push(char::REPLACEMENT_CHARACTER),
            _ => text.push(c),
        }
    }
    text
}

fn tag(kind: Kind) -> &'static str {
    match kind {
        Kind::Context => "contextFile",
        Kind::Machine => "machineFile",
        Kind::Theory | Kind::TypeParameter | Kind::Definition(_) => {
            unreachable!("a theory has its own writer")
        }
        Kind::ExtendsContext => "extendsContext",
        Kind::RefinesMachine => "refinesMachine",
        Kind::SeesContext => "seesContext",
        Kind::CarrierSet => "carrierSet",
        Kind::Constant => "constant",
        Kind::Variable => "variable",
        Kind::Axiom => "axiom",
        Kind::Invariant => "invariant",
        Kind::Variant => "variant",
        Kind::Event => "event",
        Kind::RefinesEvent => "refinesEvent",
        Kind::Parameter => "parameter",
        Kind::Guard => "guard",
        Kind::Witness => "witness",
        Kind::Action => "action",
    }
}
