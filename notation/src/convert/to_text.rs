//! Writes elements as text, with each comment where it is read back as the same element's.

use ebrust_kernel::model::INITIALISATION;

use super::element::{Element, Kind};
use super::formulas::reserved_word;
use crate::format::{Spelling, respell};
use crate::formula::definition_keyword;
use crate::lexer;
use crate::text::{Keyword, UNCONVERTED, written_label, written_name};
use crate::unit::VARIANT_LABEL;

/// A comment or a list of names that would make a line longer goes on lines of its own.
const WIDTH: usize = 100;

#[derive(Clone, Copy)]
pub(super) struct Manner {
    pub spelling: Spelling,
    /// Whether a comma marks each declared name that is also a keyword. Few texts need it.
    pub commas: bool,
}

/// Each of the `gaps` becomes a line that the reader refuses.
pub(super) fn write(elements: &[Element], gaps: &[String], manner: Manner) -> String {
    let mut writer = Writer { text: String::new(), manner };
    let Some((component, rest)) = elements.split_first() else { return writer.text };
    writer.comment(0, &component.comment);
    let name = written_name(&component.ident.name);
    writer.line(0, &format!("{} {name}", keyword(component.kind)));
    gaps.iter().for_each(|gap| writer.line(0, &format!("{UNCONVERTED}  // {gap}")));
    let (own, events) = rest.split_at(rest.iter().take_while(|e| e.kind != Kind::Event).count());
    writer.clauses(0, own);
    for (number, event) in events.chunk_by(|_, next| next.kind.is_in_event()).enumerate() {
        writer.line(0, if number == 0 { "events" } else { "" });
        writer.event(&event[0], &event[1..]);
    }
    writer.line(0, "end");
    writer.text
}

struct Writer {
    text: String,
    manner: Manner,
}

impl Writer {
    fn event(&mut self, event: &Element, parts: &[Element]) {
        let (targets, parts) = parts.split_at(parts.partition_point(|e| e.kind.is_reference()));
        let status = event.convergence.prefix();
        let link = match (event.extended, targets) {
            (true, []) if event.is_initialisation() => format!(" extends {INITIALISATION}"),
            (true, _) => format!(" extends{}", references(targets)),
            (false, []) => String::new(),
            (false, _) => format!(" refines{}", references(targets)),
        };
        self.comment(2, &event.comment);
        self.line(2, &format!("{status}event {}{link}", written_name(&event.ident.name)));
        self.clauses(2, parts);
        self.line(2, "end");
    }

    fn clauses(&mut self, indent: usize, elements: &[Element]) {
        for clause in elements.chunk_by(|a, b| a.kind == b.kind) {
            let kind = clause[0].kind;
            match clause {
                _ if kind.is_reference() => {
                    self.line(indent, &format!("{}{}", keyword(kind), references(clause)));
                }
                _ if kind.is_declaration() => self.declarations(indent, clause),
                _ if matches!(kind, Kind::Definition(_)) => {
                    clause
                        .iter()
                        .for_each(|own| self.formula(indent, &format!("{} ", keyword(kind)), own));
                }
                [variant] if kind == Kind::Variant && needs_no_label(variant) => {
                    self.formula(indent, "variant ", variant);
                }
                _ => {
                    self.line(indent, keyword(kind));
                    clause.iter().for_each(|element| self.labelled(indent + 2, element));
                }
            }
        }
    }

    fn declarations(&mut self, indent: usize, elements: &[Element]) {
        let name = |element: &Element| {
            let marked = self.manner.commas && starts_with_keyword(&element.ident.name);
            format!("{}{}", if marked { ", " } else { "" }, element.ident.name)
        };
        let names: Vec<String> = elements.iter().map(name).collect();
        let heading = keyword(elements[0].kind);
        let whole = format!("{heading} {}", names.join(" "));
        if fits(indent, &whole) && elements.iter().all(|element| element.comment.is_empty()) {
            return self.line(indent, &whole);
        }
        self.line(indent, heading);
        for (name, element) in names.iter().zip(elements) {
            self.commented(indent + 2, name, &element.comment);
        }
    }

    fn labelled(&mut self, indent: usize, element: &Element) {
        let theorem = if element.theorem { "theorem " } else { "" };
        let head = format!("{theorem}@{} ", written_label(&element.ident.name));
        self.formula(indent, &head, element);
    }

    fn formula(&mut self, indent: usize, head: &str, element: &Element) {
        // What cannot be read is left as its author wrote it.
        let formula = match element.broken || reserved_word(&element.formula).is_some() {
            true => element.formula.clone(),
            false => respell(&element.formula, self.manner.spelling),
        };
        let hang = format!("\n{}", " ".repeat((indent + head.chars().count()).min(WIDTH / 2)));
        let mut code = head.to_string();
        for (number, line) in formula.split('\n').enumerate() {
            // At the start of a line, a name such as `end` would be taken for the keyword.
            match (number, starts_with_keyword(line.trim_start())) {
                (0, _) => code += line,
                (_, true) => code.extend([" ", line.trim_start()]),
                (_, false) => code.extend([&*hang, line]),
            }
        }
        self.commented(indent, &code, &element.comment);
    }

    fn commented(&mut self, indent: usize, code: &str, comment: &str) {
        let joined = format!("{code}  // {comment}");
        if !comment.is_empty() && fits(indent, &joined) {
            return self.line(indent, &joined);
        }
        self.comment(indent, comment);
        self.line(indent, code);
    }

    /// Only `//` is used, since a comment may hold `*/`.
    fn comment(&mut self, indent: usize, comment: &str) {
        comment.lines().for_each(|line| self.line(indent, &format!("// {line}")));
    }

    fn line(&mut self, indent: usize, line: &str) {
        self.text.extend([&*" ".repeat(indent), line.trim_end(), "\n"]);
    }
}

fn fits(indent: usize, line: &str) -> bool {
    !line.contains('\n') && indent + line.chars().count() <= WIDTH
}

fn references(elements: &[Element]) -> String {
    elements.iter().flat_map(|element| [" ".into(), written_name(&element.ident.name)]).collect()
}

fn needs_no_label(variant: &Element) -> bool {
    *variant.ident.name == *VARIANT_LABEL
        && !variant.broken
        && !variant.formula.starts_with(['−', '-'])
        && !starts_with_keyword(&variant.formula)
}

fn starts_with_keyword(text: &str) -> bool {
    lexer::word(text).is_ok_and(|(_, word)| Keyword::of(word).is_some())
}

fn keyword(kind: Kind) -> &'static str {
    match kind {
        Kind::Context => "context",
        Kind::Machine => "machine",
        Kind::Theory => "theory",
        Kind::TypeParameter => "parameters",
        Kind::Definition(kind) => definition_keyword(kind),
        Kind::ExtendsContext => "extends",
        Kind::RefinesMachine | Kind::RefinesEvent => "refines",
        Kind::SeesContext => "sees",
        Kind::CarrierSet => "sets",
        Kind::Constant => "constants",
        Kind::Variable => "variables",
        Kind::Axiom => "axioms",
        Kind::Invariant => "invariants",
        Kind::Variant => "variant",
        Kind::Event => "event",
        Kind::Parameter => "any",
        Kind::Guard => "where",
        Kind::Witness => "with",
        Kind::Action => "then",
    }
}
