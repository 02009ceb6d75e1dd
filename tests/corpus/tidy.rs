//! The formatter on the public models in text.

#[path = "../tidy/laws.rs"]
mod laws;

use std::fs;
use std::path::Path;

use ebrust_notation::{TextFile, format, load_text};
use rstest::rstest;

#[derive(Debug, Default)]
struct Totals {
    formatted: usize,
    with_syntax_errors: usize,
    obligations: usize,
}

/// The texts of a folder are taken together, so that each has what it sees and refines.
fn visit(folder: &Path, totals: &mut Totals) {
    let mut whole = String::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            visit(&path, totals);
            continue;
        }
        let file = TextFile::open(&path).unwrap();
        match format(file.text(), None) {
            Ok(_) => {
                whole.extend([file.text(), "\n"]);
                totals.formatted += 1;
            }
            Err(errors) => {
                // Only what `check` reports as well is a reason to refuse.
                let known = load_text("m.eventb", file.text()).diagnostics;
                assert!(errors.iter().all(|error| known.contains(error)), "{}", path.display());
                totals.with_syntax_errors += 1;
            }
        }
    }
    totals.obligations += laws::hold_for(&whole);
}

#[rstest]
fn every_text_is_lawful_or_has_syntax_errors(#[values("text", "camille")] part: &str) {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    let mut totals = Totals::default();
    visit(&corpus.join(part), &mut totals);
    println!("{part}: {totals:?}");
    assert!(totals.formatted > 0 && totals.obligations > 0, "{totals:?}");
}
