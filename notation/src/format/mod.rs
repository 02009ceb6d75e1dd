//! The tidy layout of a text.
//!
//! [`items`] divides the text, [`layout`] decides where lines start, [`spacing`] and [`tables`]
//! what stands between the tokens of a formula, and [`page`] holds the lines.

mod file;
mod items;
mod layout;
mod page;
mod spacing;
mod spelling;
mod tables;

use ebrust_kernel::{Diagnostic, Span};

use crate::{codes, text};
pub use file::TextFile;
use items::Document;
pub(crate) use spelling::respell;
pub use spelling::{Spelling, symbols};

/// Lays out the contexts and machines in `text`. Without a `spelling`, symbols stay as written.
///
/// The result has the same tokens and comments in the same order, and formats to itself. It keeps
/// a byte order mark, and ends every line as the first line of `text` ends.
///
/// A copy of Rodin's screen keeps Rodin's layout and symbols.
///
/// A text with syntax errors is refused. Their spans count bytes of `text`, and name source 0.
///
/// ```
/// use ebrust_notation::{Spelling, format};
///
/// let tidy = format("CONTEXT c CONSTANTS k AXIOMS @a k:NAT END", Some(Spelling::Unicode));
/// assert_eq!(tidy.unwrap(), "context c\nconstants k\naxioms\n  @a k ∈ ℕ\nend\n");
/// ```
pub fn format(text: &str, spelling: Option<Spelling>) -> Result<String, Vec<Diagnostic>> {
    let plain = without_lone_returns(text);
    if let Some(read) = text::as_pasted(&plain) {
        return read.and(spelling.map_or_else(|| Ok(text.into()), |_| Err(vec![pasted()])));
    }
    let before = Document::read(&plain)?;
    let tidy = layout::lay_out(&before, spelling);
    verify(&before, &tidy).map_err(|span| vec![misread(span)])?;
    let mark = if text.starts_with('\u{FEFF}') { "\u{FEFF}" } else { "" };
    Ok(format!("{mark}{}", tidy.replace('\n', line_end(text))))
}

/// Fails if `tidy` is read differently, with the place in `before` from which it is, if known.
fn verify(before: &Document, tidy: &str) -> Result<(), Option<Span>> {
    let after = Document::read(tidy).map_err(|_| None)?;
    let same = before.items.iter().zip(&after.items).take_while(|(old, new)| old.means(new));
    let same = same.count();
    if same == before.items.len() && same == after.items.len() {
        return Ok(());
    }
    Err(before.items.get(same).map(|item| item.span))
}

fn misread(span: Option<Span>) -> Diagnostic {
    let message = "this text would be read differently in a tidy layout, so it is left as it is";
    let help = "look for a name that resembles a keyword, or a formula without a label";
    // A place, if only the start, tells the user which file is meant.
    Diagnostic::error(codes::LAYOUT, message).at(span.unwrap_or_default()).with_help(help)
}

fn pasted() -> Diagnostic {
    let message = "this text was copied from Rodin, and keeps Rodin's symbols";
    let help = "`ebrust export` and then `ebrust import` make ordinary text of it";
    Diagnostic::error(codes::LAYOUT, message).at(Span::default()).with_help(help)
}

/// A lone carriage return ends a line, and so a comment. The offsets stay as they are.
fn without_lone_returns(text: &str) -> String {
    let lines: Vec<String> = text.split("\r\n").map(|line| line.replace('\r', "\n")).collect();
    lines.join("\r\n")
}

fn line_end(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case::token("context c axioms @a x = −1 /* why */ @b y > 0 end", None)]
    #[case::spelling("CONTEXT c axioms @a x = -1 /* why */\n@b y>0 end", None)]
    #[case::other_name("context c axioms @a x = −1 /* why */ @b z > 0 end", Some("y"))]
    #[case::other_operator("context c axioms @a x = −1 /* why */ @b y ≥ 0 end", Some(">"))]
    #[case::no_literal("context c axioms @a x = − 1 /* why */ @b y > 0 end", Some("1"))]
    #[case::lost_comment("context c axioms @a x = −1 @b y > 0 end", Some("/* why */"))]
    #[case::moved_comment("context c axioms @a x = −1 @b /* why */ y > 0 end", Some("/* why */"))]
    #[case::more("context c axioms @a x = −1 /* why */ @b y > 0 end // more", Some(""))]
    #[case::broken("context c axioms @a x = −1 /* why */ @b y > 0", Some(""))]
    fn the_guard_finds_a_change(#[case] tidy: &str, #[case] place: Option<&str>) {
        let text = "context c axioms @a x = −1 /* why */ @b y > 0 end";
        let found =
            verify(&Document::read(text).unwrap(), tidy).err().map(Option::unwrap_or_default);
        assert_eq!(found.map(|span| &text[span.start..span.end]), place);
    }
}
