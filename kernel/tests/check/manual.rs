//! docs/reference/diagnostics.md against the codes in the source.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

/// The words of the form `E0123` or `W0123` that stand between two `quote`s.
fn codes(text: &str, quote: char) -> impl Iterator<Item = String> {
    let is_code = |word: &&str| {
        word.strip_prefix(['E', 'W'])
            .is_some_and(|digits| digits.len() == 4 && digits.bytes().all(|b| b.is_ascii_digit()))
    };
    text.split(quote).filter(is_code).map(String::from)
}

fn codes_under(path: &Path) -> BTreeSet<String> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| codes_under(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|extension| extension == "rs") => {
            codes(&fs::read_to_string(path).unwrap(), '"').collect()
        }
        Err(_) => BTreeSet::new(),
    }
}

#[test]
fn every_code_is_listed() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let page = fs::read_to_string(root.join("docs/reference/diagnostics.md")).unwrap();
    let listed: BTreeSet<String> = codes(&page.replace([' ', '`'], ""), '|').collect();
    let used = &codes_under(&root.join("kernel/src")) | &codes_under(&root.join("notation/src"));
    assert!(used.contains("E0201"), "the source was not found");
    assert_eq!(&used - &listed, BTreeSet::new(), "missing from docs/reference/diagnostics.md");
}
