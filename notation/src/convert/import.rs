//! From a Rodin project to text.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;
use ebrust_kernel::syntax::Component;

use super::element::{Element, explicit, is_damaged};
use super::formulas::reserved_word;
use super::to_text::{self, Manner};
use super::{Converted, file_name, from_rodin, from_text};
use crate::format::{Spelling, format};
use crate::load::load_rodin;
use crate::quote::{printable, shortened};
use crate::{Loaded, codes, lexer};

/// How many files or plug-ins a warning names.
const MOST_NAMED: usize = 20;

/// Gives a tidy `.eventb` file for each component in the Rodin files of one project.
///
/// A component with errors is converted too. If its text would mean something else than its Rodin
/// file, the text has a line that is an error, so that nothing is proved of it.
pub fn import(path: &Path, spelling: Spelling) -> Converted {
    let (Loaded { written, mut diagnostics, sources, .. }, others) = load_rodin(path);
    let (mut files, mut foreign) = (BTreeMap::<String, String>::new(), BTreeSet::new());
    let mut found = Vec::new();
    for component in &written {
        if !sources.is_rodin(component.name().span.source) {
            continue;
        }
        let elements = from_rodin::read(component, &sources, &mut foreign);
        let text = text(&elements, gaps(component, &diagnostics), spelling, &mut found);
        match file_name(component.name(), "eventb") {
            // A context and a machine of one name share a file, and stay an error.
            Ok(name) => *files.entry(name).or_default() += &text,
            Err(error) => found.push(*error),
        }
    }
    diagnostics.append(&mut found);
    diagnostics.extend(left_behind(path, foreign, &others));
    Converted { files: files.into_iter().collect(), diagnostics, sources }
}

/// The reader's errors that the elements do not show, such as a plug-in's element.
fn gaps(component: &Component, diagnostics: &[Diagnostic]) -> Vec<String> {
    if !is_damaged(component) {
        return Vec::new();
    }
    let source = Some(component.name().span.source);
    let own = diagnostics.iter().filter(|d| d.is_error() && d.span.map(|s| s.source) == source);
    let of_file = own.filter(|error| error.code.starts_with("E00") || error.code == codes::NAME);
    let gaps: BTreeSet<String> = of_file.map(|error| one_line(&error.message)).collect();
    if gaps.is_empty() {
        vec!["the Rodin file was not read whole".into()]
    } else {
        Vec::from_iter(gaps)
    }
}

fn text(
    elements: &[Element],
    mut gaps: Vec<String>,
    spelling: Spelling,
    found: &mut Vec<Diagnostic>,
) -> String {
    let manner = |commas| Manner { spelling, commas };
    let mut fault = elements.iter().find_map(reserved_name);
    if fault.is_none() && gaps.is_empty() {
        for commas in [false, true] {
            let draft = to_text::write(elements, &[], manner(commas));
            let text = format(&draft, Some(spelling)).unwrap_or(draft);
            let Some(element) = first_misread(elements, &text) else { return text };
            let name = shortened(&element.ident.name);
            fault = Some((element, format!("text cannot hold `{name}` as Rodin has it")));
        }
    }
    if let Some((element, message)) = fault {
        let error = Diagnostic::error(codes::UNCONVERTIBLE, &message).at(element.ident.span);
        found.push(error.with_help("correct it in Rodin, or in the text at `unconverted`"));
        gaps.push(message);
    }
    to_text::write(elements, &gaps, manner(true))
}

fn reserved_name(element: &Element) -> Option<(&Element, String)> {
    let name = element.ident.name.trim();
    let declared = (element.kind.is_declaration() && lexer::is_ascii_word(name)).then_some(name);
    let word = declared.or_else(|| reserved_word(&element.formula))?;
    Some((element, format!("`{word}` is a name in Rodin, but a symbol in text")))
}

/// Reads the text back, which is the only sure way to know that it says what the elements say.
fn first_misread<'a>(elements: &'a [Element], text: &str) -> Option<&'a Element> {
    let components = from_text::read(text, 0);
    let mut read = components.iter().flat_map(|elements| explicit(elements));
    let unlike = explicit(elements).find(|ours| !read.next().is_some_and(|e| e.is_like(ours)));
    unlike.or_else(|| read.next().and(elements.first()))
}

fn left_behind(path: &Path, foreign: BTreeSet<String>, others: &[PathBuf]) -> Vec<Diagnostic> {
    let (mut proofs, mut rest) = (Vec::new(), Vec::new());
    for other in others {
        let name = other.file_name().unwrap_or_default().to_string_lossy().into_owned();
        match other.extension().and_then(|extension| extension.to_str()) {
            Some("bpr" | "bps") => proofs.push(name),
            // Rodin makes these afresh from the model.
            Some("bcc" | "bcm" | "bpo") => {}
            Some(extension) if extension.ends_with("_tmp") => {}
            _ => rest.push(name),
        }
    }
    let kinds = [
        ("the data of plug-ins", Vec::from_iter(foreign)),
        ("Rodin's stored proofs and their statuses", proofs),
        ("other files", rest),
    ];
    let warning = |(what, names): (&str, Vec<String>)| {
        let mut list = names[..names.len().min(MOST_NAMED)].join(", ");
        if names.len() > MOST_NAMED {
            list += &format!(" and {} more", names.len() - MOST_NAMED);
        }
        let message = format!("the text of {} is without {what}: {list}", path.display());
        Diagnostic::warning(codes::LEFT_BEHIND, one_line(&message))
            .with_help("keep the Rodin project if you need them")
    };
    kinds.into_iter().filter(|(_, names)| !names.is_empty()).map(warning).collect()
}

fn one_line(text: &str) -> String {
    text.replace(['\n', '\r'], " ").chars().map(printable).collect()
}
