//! From Rodin's files to text, and back. docs/reference/files.md says what is kept.
//!
//! Both ways go through a list of [`element::Element`]s, which one form is read into and the other
//! is written from.

mod element;
mod export;
mod formulas;
mod from_rodin;
mod from_text;
mod import;
mod refused;
mod theory;
mod to_rodin;
mod to_text;

use ebrust_kernel::Diagnostic;
use ebrust_kernel::syntax::Ident;

use crate::quote::shortened;
use crate::{Sources, codes};
pub use export::{export, export_as, rodin_zip};
pub use from_rodin::RodinComments;
pub use import::import;

/// One project in its other form, with what is wrong with it and what was left behind.
#[derive(Debug)]
#[non_exhaustive]
pub struct Converted {
    /// The name and the text of each file. No name has a folder in it.
    pub files: Vec<(String, String)>,
    pub diagnostics: Vec<Diagnostic>,
    pub sources: Sources,
}

/// The name of a component's file, if that is a visible file in the folder that it is put into.
fn file_name(component: &Ident, extension: &str) -> Result<String, Box<Diagnostic>> {
    let name = &component.name;
    if name.starts_with('.') || name.contains(|c: char| matches!(c, '/' | '\\') || c.is_control()) {
        let message = format!("no file can be named after the component `{}`", shortened(name));
        let help = "give it a name that has no slash and does not start with a dot";
        let error = Diagnostic::error(codes::UNCONVERTIBLE, message);
        return Err(error.at(component.span).with_help(help).into());
    }
    Ok(format!("{name}.{extension}"))
}

/// `text` without white space at its ends or at those of its lines.
fn trimmed(text: &str) -> String {
    let text = text.trim().replace("\r\n", "\n");
    text.split(['\n', '\r']).map(str::trim_end).collect::<Vec<_>>().join("\n")
}

/// `text` without the indent that all its lines after the first share.
fn dedented(text: &str) -> String {
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let later = || text.split('\n').skip(1);
    let shared = later().filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    let rest = later().map(|line| &line[shared.min(indent(line))..]);
    text.split('\n').take(1).chain(rest).collect::<Vec<_>>().join("\n")
}
