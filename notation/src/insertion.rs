//! Where and how further invariants are written into a machine's file.

use ebrust_kernel::syntax::Machine;

use crate::{Sources, Spelling, format};

const INVARIANT: &str = "org.eventb.core.invariant";

/// The place in the machine's text or XML, and what to put there, so that it has these labelled
/// predicates after its own invariants. They are indented and spelt as the file is.
pub fn insertion(
    sources: &Sources,
    machine: &Machine,
    invariants: &[(&str, &str)],
) -> (usize, String) {
    let text = sources.text(machine.name.span.source);
    let document =
        sources.is_rodin(machine.name.span.source).then(|| roxmltree::Document::parse(text).ok());
    match document.flatten() {
        Some(document) => into_xml(text, &document, invariants),
        None => into_text(text, machine, invariants),
    }
}

fn into_text(text: &str, machine: &Machine, invariants: &[(&str, &str)]) -> (usize, String) {
    let names = machine.refines.iter().chain(&machine.sees).chain(&machine.variables);
    let ends = names.chain([&machine.name]).map(|own| own.span.end);
    let end = ends
        .chain(machine.invariants.iter().map(|own| own.formula.span.end))
        .max()
        .unwrap_or_default();
    // A comment at the end of the line stays with what it is about.
    let end = end + text[end..].len() - text[end..].trim_start_matches([')', ' ', '\t']).len();
    let rest = text[end..].lines().next().unwrap_or_default();
    let is_last = rest.is_empty()
        || rest.starts_with("//")
        || (rest.starts_with("/*") && rest.trim_end().ends_with("*/"));
    let last = machine.invariants.last().map(|own| indentation(text, own.label.span.start));
    let mut added = String::from(if last.is_none() { "\ninvariants" } else { "" });
    let indent = last.filter(|own| !own.is_empty()).unwrap_or("  ");
    let is_ascii = machine
        .invariants
        .iter()
        .all(|own| text[own.formula.span.start..own.formula.span.end].is_ascii());
    let is_ascii = is_ascii && !text.contains(['≔', '∈', '⊆']);
    for &(label, predicate) in invariants {
        let spelt = is_ascii.then(|| in_ascii(predicate)).flatten();
        added += &format!("\n{indent}@{label} {}", spelt.as_deref().unwrap_or(predicate));
    }
    if is_last { (end + rest.len(), added) } else { (end, added + "\n") }
}

fn in_ascii(predicate: &str) -> Option<String> {
    let tidy =
        format(&format!("context c axioms @a {predicate} end"), Some(Spelling::Ascii)).ok()?;
    let words = tidy.split_once("@a")?.1.trim_end().strip_suffix("end")?.split_whitespace();
    Some(Vec::from_iter(words).join(" "))
}

fn into_xml(
    text: &str,
    document: &roxmltree::Document,
    invariants: &[(&str, &str)],
) -> (usize, String) {
    let elements = || document.root_element().children().filter(roxmltree::Node::is_element);
    let last = elements()
        .rfind(|own| own.tag_name().name() == INVARIANT)
        .or_else(|| elements().next_back());
    let Some(last) = last.map(|own| own.range()) else { return (text.len(), String::new()) };
    let is_free = |name: &String| elements().all(|own| own.attribute("name") != Some(name));
    let names = (1..).map(|number| format!("inferred{number}")).filter(is_free);
    // A file with no other characters may declare any encoding.
    let escaped = |value: &str| -> String {
        let is_plain = |c: char| !"<>&\"".contains(c) && (c.is_ascii() || !text.is_ascii());
        value
            .chars()
            .map(|c| if is_plain(c) { c.into() } else { format!("&#{};", u32::from(c)) })
            .collect()
    };
    let element = |((label, predicate), name): (&(&str, &str), String)| {
        let (indent, label, predicate) =
            (indentation(text, last.start), escaped(label), escaped(predicate));
        let attributes =
            format!("org.eventb.core.label=\"{label}\" org.eventb.core.predicate=\"{predicate}\"");
        format!("\n{indent}<{INVARIANT} name=\"{name}\" {attributes}/>")
    };
    (last.end, invariants.iter().zip(names).map(element).collect())
}

/// The white space with which the line of this place begins.
fn indentation(text: &str, at: usize) -> &str {
    let line = &text[text[..at].rfind('\n').map_or(0, |own| own + 1)..at];
    &line[..line.len() - line.trim_start().len()]
}
