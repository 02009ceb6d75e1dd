//! Models as people wrote them, against the faults in `faults.tsv`. `--nocapture` shows the counts.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use rstest::rstest;
use serde_json::Value;

/// By their names in the corpus's `sources.tsv`, and in a message.
const PLUG_INS: [(&str, &str); 4] = [
    ("theory", "theory"),
    ("decomposition", "Decomposition"),
    ("iUML-B", "iUML-B"),
    ("codegen", "Code Generation"),
];

#[rstest]
fn each_file_loads_or_has_its_known_faults(#[values("text", "camille", "odd")] part: &str) {
    let (mut counts, mut checked) = (BTreeMap::<_, usize>::new(), BTreeMap::new());
    for file in models(&corpus().join(part)) {
        // A folder of loose texts may hold several projects, and a `.txt` must be named.
        let path = if part == "text" { &file } else { file.parent().unwrap() };
        let loaded = checked.entry(path.to_owned()).or_insert_with(|| ebrust_notation::load(path));
        let name = file.display().to_string();
        let is_own = |span| loaded.sources.locate(span).file == name;
        let errors =
            loaded.diagnostics.iter().filter(|d| d.is_error() && d.span.is_none_or(is_own));
        let codes: BTreeSet<&str> = errors.clone().map(|error| error.code).collect();
        let said: String =
            errors.map(|error| format!("{} {:?}", error.message, error.help)).collect();
        let (expected, words) = fault(&name).unwrap_or_default();
        assert_eq!(Vec::from_iter(codes).join(" "), expected, "{name}: {said}");
        assert!(said.contains(words), "{name}: {said}");

        let mut own =
            loaded.written.iter().map(|c| c.name()).filter(|own| is_own(own.span)).peekable();
        assert!(own.peek().is_some(), "{name} gives no component");
        let project = &loaded.project;
        let passes = own.all(|own| {
            project.context(&own.name).is_some() || project.machine(&own.name).is_some()
        });
        assert!(passes == expected.is_empty() || (!passes && loaded.has_errors()), "{name}");
        let outcome = match (passes, expected) {
            (true, _) => "load",
            (false, "") => "depend on a file with errors",
            (false, _) => "have errors",
        };
        *counts.entry(outcome).or_default() += 1;
    }
    println!("{part}: {counts:?}");
    assert!(counts["load"] > 0 && counts["have errors"] > 0);
}

#[test]
fn plug_ins_are_named() {
    let (sources, mut named) = (fs::read_to_string(corpus().join("sources.tsv")).unwrap(), 0);
    for row in sources.lines().filter(|row| row.starts_with("odd/")) {
        let Some((_, used)) = row.split_once("\tplug-in: ") else { continue };
        let path = corpus().join(row.split('\t').next().unwrap());
        let said = format!("{:?}", ebrust_notation::load(&path).diagnostics);
        for (_, name) in PLUG_INS.iter().filter(|(noted, _)| used.contains(noted)) {
            assert!(said.contains(name), "{}: {name} is not named in {said}", path.display());
            named += 1;
        }
    }
    assert!(named > 0);
}

#[test]
fn what_is_sound_is_proved_and_nothing_else() {
    let mut counts = BTreeMap::<String, usize>::new();
    for path in ebrust_notation::projects(&corpus().join("odd")).unwrap() {
        let loaded = ebrust_pog::load(&path);
        if !loaded.has_errors() {
            continue;
        }
        let mut command = Command::new(env!("CARGO_BIN_EXE_ebrust"));
        command.args(["prove", "--json", "--no-cache", "--timeout", "1"]);
        let output = command.arg(&path).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{}", path.display());
        let object: Value = serde_json::from_slice(&output.stdout).unwrap();
        let attempts = object["obligations"].as_array().unwrap();
        assert_eq!(attempts.len(), ebrust_pog::obligations(&loaded.project).len());
        for attempt in attempts {
            assert_eq!(fault(attempt["file"].as_str().unwrap()), None, "{attempt}");
            *counts.entry(attempt["status"].as_str().unwrap().into()).or_default() += 1;
        }
    }
    println!("beside components with errors: {counts:?}");
    assert!(counts["proved"] > 0);
}

fn corpus() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus")
}

/// The codes of a file's errors, and words that they must have.
fn fault(file: &str) -> Option<(&'static str, &'static str)> {
    let rows = include_str!("faults.tsv").lines().map(|row| row.split('\t').collect::<Vec<_>>());
    rows.into_iter().find(|row| file.ends_with(row[0])).map(|row| (row[1], row[2]))
}

fn models(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .flat_map(|entry| models(&entry.unwrap().path()))
            .collect();
    }
    let is_generated = path.extension().is_some_and(|end| end == "bpo" || end == "bps");
    Vec::from_iter((!is_generated).then(|| path.into()))
}
