//! What holds for the tidy form of every text.

use ebrust_kernel::Sequent;
use ebrust_notation::{Spelling, format, load_text};

/// Panics unless `text` formats in every spelling. Gives how many obligations were compared.
#[track_caller]
pub fn hold_for(text: &str) -> usize {
    let tidy = |text: &str, spelling| {
        format(text, spelling).unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"))
    };
    let before = meaning(text);
    for spelling in [None, Some(Spelling::Ascii), Some(Spelling::Unicode)] {
        let once = tidy(text, spelling);
        let twice = tidy(&once, spelling);
        assert!(once == twice, "not idempotent:\n{text}\n----\n{once}\n----\n{twice}");
        assert_eq!(comments(&once), comments(text));
        assert!(meaning(&once) == before, "another meaning:\n{text}\n----\n{once}");
    }
    let ascii = tidy(text, Some(Spelling::Ascii));
    let back = tidy(&tidy(&ascii, Some(Spelling::Unicode)), Some(Spelling::Ascii));
    assert!(ascii == back, "no way back:\n{text}\n----\n{ascii}\n----\n{back}");
    before.1.len()
}

/// The codes of the diagnostics, and the obligations.
fn meaning(text: &str) -> (Vec<&'static str>, Vec<(String, Sequent)>) {
    let loaded = load_text("m.eventb", text);
    let obligations = ebrust_pog::obligations(&loaded.project).into_iter();
    let named = obligations.map(|each| (format!("{}/{}", each.component, each.name), each.sequent));
    (loaded.diagnostics.iter().map(|found| found.code).collect(), named.collect())
}

/// Found without the reader's help, so this knows nothing of names in quotes.
fn comments(text: &str) -> Vec<&str> {
    let (mut all, mut rest) = (Vec::new(), text);
    while let Some(start) = rest.find(['/', '\\']) {
        rest = &rest[start..];
        let length = match rest.get(..2) {
            Some("//") => rest.find('\n').unwrap_or(rest.len()),
            Some("/*") => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
            Some("\\/" | "/\\") => 2,
            _ => 1,
        };
        if rest.starts_with("//") || rest.starts_with("/*") {
            all.push(rest[..length].trim_end());
        }
        rest = &rest[length..];
    }
    all
}
