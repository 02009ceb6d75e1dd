//! The HTML. All text goes through maud, which escapes it; only the style, the script and the
//! sequence charts, which escape their own text, are put in as they are.

mod basis;
mod chain;
mod model;
mod obligations;
pub mod railway;
mod runs;
mod summary;

use std::path::Path;

use ebrust_project::Grade;
use ebrust_project::review::{Assessment, Review};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::report::Report;
use crate::terminal;

pub use runs::fields;

const STYLE: &str = include_str!("style.css");
const SCRIPT: &str = include_str!("filter.js");

pub struct Page<'a> {
    pub path: &'a Path,
    pub assessment: &'a Assessment<'a>,
    pub review: &'a Review,
    /// For each run, as `modelcheck --json` has them. A replay has some of them.
    pub fields: &'a [Value],
    /// The options of the run, each under its name.
    pub conditions: &'a [(&'static str, String)],
    pub report: &'a Report,
}

impl Page<'_> {
    pub fn html(&self) -> String {
        let real = self.path.canonicalize().unwrap_or_else(|_| self.path.into());
        let name = real.file_name().unwrap_or(real.as_os_str()).to_string_lossy();
        let sections = [
            ("summary", "Summary", self.summary()),
            ("findings", "Open obligations", self.findings()),
            ("diagnostics", "Diagnostics", self.diagnostics()),
            ("runs", "Model checking and traces", self.runs()),
            ("model", "Model", self.model()),
            ("basis", "Basis", self.basis()),
        ];
        document("Event-B", &name, self.verdict(), &sections)
    }
}

/// A section has its id, its title and its body.
fn document(kind: &str, name: &str, verdict: Markup, sections: &[(&str, &str, Markup)]) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(policy());
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (name) ": verification report" }
                style { (PreEscaped(STYLE)) }
            }
            body {
                header { p { (kind) " verification report" } h1 { (name) } (verdict) }
                nav {
                    div.links {
                        @for (id, title, _) in sections { a href={ "#" (id) } { (title) } }
                    }
                    (filter())
                }
                main {
                    @for (id, title, body) in sections {
                        section id=(id) { h2 { (title) } (body) }
                    }
                }
                script { (PreEscaped(SCRIPT)) }
            }
        }
    };
    // A control code or a change of direction could make a formula look like another.
    let page = terminal::plain_lines(&page.into_string().replace('\t', "    "));
    terminal::legible(page, |symbol| html! { (symbol) }.into_string())
}

/// It is hidden until the script shows it, since it does nothing without.
fn filter() -> Markup {
    html! {
        div #filter hidden {
            input #text type="search" placeholder="Filter by text" aria-label="Filter by text";
            select #status aria-label="Filter by status" {
                option value="" { "any status" }
                option value="error bad open" { "needs attention" }
                option value="bad" { "refuted or violated" }
                option value="open" { "undecided or left out" }
                option value="error" { "errors" }
                option value="good" { "proved or holds" }
                option value="none" { "no obligations" }
            }
        }
        output #hiding {}
    }
}

fn badge(grade: Grade) -> Markup {
    worded(grade, grade.word())
}

fn worded(grade: Grade, word: &str) -> Markup {
    html! { span.badge.(grade.tone()) { span aria-hidden="true" { (grade.sign()) " " } (word) } }
}

/// Lines under a title, for a `dl`. Nothing if there are none.
fn fact(title: &str, lines: impl IntoIterator<Item = String>) -> Markup {
    let lines = Vec::from_iter(lines);
    html! { @if !lines.is_empty() { dt { (title) } dd { @for line in lines { div { (line) } } } } }
}

/// No request of any kind, and no script or style but the page's own.
fn policy() -> String {
    let [style, script] = [STYLE, SCRIPT].map(|text| base64(&Sha256::digest(text)));
    format!(
        "default-src 'none'; base-uri 'none'; form-action 'none'; \
         style-src 'sha256-{style}'; script-src 'sha256-{script}'"
    )
}

fn base64(bytes: &[u8]) -> String {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let group = |chunk: &[u8]| {
        let bits = (0..3).fold(0, |bits, at| bits << 8 | usize::from(*chunk.get(at).unwrap_or(&0)));
        let digit = |at| char::from(DIGITS[bits >> (18 - 6 * at) & 63]);
        [0, 1, 2, 3].map(|at: usize| if at > chunk.len() { '=' } else { digit(at) })
    };
    bytes.chunks(3).flat_map(group).collect()
}

#[test]
fn base64_gives_the_examples_of_rfc_4648() {
    let encoded = ["fo", "foo", "foob", "foobar"].map(|text| base64(text.as_bytes()));
    assert_eq!(encoded, ["Zm8=", "Zm9v", "Zm9vYg==", "Zm9vYmFy"]);
}
