//! Import and then export, against the files that Rodin wrote. `--nocapture` shows the counts.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::Read;
use std::path::Path;
use std::process::Command;

use ebrust_kernel::{Hypothesis, Name, Term};
use roxmltree::{Document, Node};
use rstest::rstest;

const CORE: &str = "org.eventb.core.";

type Counts = BTreeMap<&'static str, usize>;

#[rstest]
#[case::unicode(&[])]
#[case::ascii(&["--ascii"])]
fn every_obligation_and_comment_comes_back(#[case] flags: &[&str]) {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/rodin");
    let mut counts = Counts::new();
    for project in ebrust_notation::projects(&corpus).unwrap() {
        let scratch = tempfile::tempdir().unwrap();
        let (text, zip) = (scratch.path().join("p"), scratch.path().join("p.zip"));
        convert(&[&["import"], flags].concat(), &project, &text);
        convert(&["export"], &text, &zip);
        for file in ebrust_notation::text_files(&text).unwrap() {
            let written = fs::read_to_string(file).unwrap();
            assert_eq!(ebrust_notation::format(&written, None).as_ref(), Ok(&written));
        }
        let (before, after) = (obligations(&project), obligations(&zip));
        assert!(before == after, "the obligations of {} differ", project.display());
        *counts.entry("obligations").or_default() += before.len();
        *counts.entry("projects").or_default() += 1;
        compare_files(&project, &zip, &mut counts);
    }
    println!("{flags:?}: {counts:#?}");
    assert!(counts["comments"] > 0 && counts["tags that are Rodin's byte for byte"] > 0);
}

/// The strict reader judges our exports, so it must take what Rodin's users have written.
#[test]
fn the_strict_reader_accepts_the_formulas_of_sound_projects() {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/rodin");
    let (mut count, mut refused) = (0, Vec::new());
    for project in ebrust_notation::projects(&corpus).unwrap() {
        let copied = ebrust_notation::export(&project);
        let warnings = copied.diagnostics.iter().filter(|found| found.code == "W0119");
        refused.extend(warnings.map(|found| copied.sources.render(found, false)));
        for (name, xml) in &copied.files {
            for formula in crate::strict::formulas(xml) {
                count += 1;
                let error = crate::strict::read_with(&formula, true).err();
                refused.extend(error.map(|why| format!("{name}: {formula}: {why}")));
            }
        }
    }
    println!("{count} formulas");
    assert!(count > 0 && refused.is_empty(), "{}", refused.join("\n"));
}

fn convert(words: &[&str], from: &Path, to: &Path) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ebrust"));
    let output = command.args(words).arg(from).arg("-o").arg(to).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

fn obligations(path: &Path) -> Vec<(Name, String, Vec<Hypothesis>, Term)> {
    let loaded = ebrust_pog::load(path);
    assert!(!loaded.has_errors(), "{}", path.display());
    let mut all = ebrust_pog::obligations(&loaded.project);
    all.sort_by_key(|obligation| obligation.component.clone());
    let parts = |o: ebrust_pog::Obligation| {
        (o.component, o.name, o.sequent.hypotheses.iter().cloned().collect(), o.sequent.goal)
    };
    all.into_iter().map(parts).collect()
}

fn compare_files(project: &Path, zip: &Path, counts: &mut Counts) {
    let mut zip = zip::ZipArchive::new(fs::File::open(zip).unwrap()).unwrap();
    for path in fs::read_dir(project).unwrap().map(|entry| entry.unwrap().path()) {
        if !path.extension().is_some_and(|extension| extension == "buc" || extension == "bum") {
            continue;
        }
        let (theirs, mut ours) = (fs::read_to_string(&path).unwrap(), String::new());
        let name = format!("p/{}", path.file_name().unwrap().display());
        zip.by_name(&name).unwrap().read_to_string(&mut ours).unwrap();
        *counts.entry("components").or_default() += 1;
        *counts.entry("components with the same XML declaration").or_default() +=
            usize::from(theirs.lines().next() == ours.lines().next());
        let (theirs, ours) = (Document::parse(&theirs).unwrap(), Document::parse(&ours).unwrap());
        compare(theirs.root_element(), ours.root_element(), &path, counts);
    }
}

fn compare(theirs: Node, ours: Node, file: &Path, counts: &mut Counts) {
    let place = format!("{} at {}", file.display(), theirs.range().start);
    assert_eq!(theirs.tag_name(), ours.tag_name(), "{place}");
    assert_eq!(meaning(theirs), meaning(ours), "{place}");
    compare_formulas(theirs, ours, &place, counts);
    assert_eq!(comment(theirs), value(ours, "comment"), "{place}");
    *counts.entry("comments").or_default() += usize::from(!comment(theirs).is_empty());
    *counts.entry("elements").or_default() += 1;
    // The few files with another declaration have another order of attributes too.
    if declaration(theirs) == declaration(ours) && attributes(theirs) == attributes(ours) {
        assert_eq!(start_tag(theirs), start_tag(ours), "{place}");
        *counts.entry("tags that are Rodin's byte for byte").or_default() += 1;
    }
    let names: BTreeSet<_> = ours.children().filter_map(|child| child.attribute("name")).collect();
    assert_eq!(names.len(), ours.children().filter(Node::is_element).count(), "{place}");
    assert_eq!(children(theirs).len(), names.len(), "{place}");
    for (theirs, ours) in children(theirs).into_iter().zip(children(ours)) {
        compare(theirs, ours, file, counts);
    }
}

/// Rodin's own, by kind and then in their order. An `INITIALISATION` refines its namesake anyway.
fn children<'a, 'i>(node: Node<'a, 'i>) -> Vec<Node<'a, 'i>> {
    let is_implied = |child: &Node| {
        value(node, "label") == "INITIALISATION" && value(*child, "target") == "INITIALISATION"
    };
    let own = node.children().filter(|child| child.tag_name().name().starts_with(CORE));
    let mut own: Vec<Node> = own.filter(|child| !is_implied(child)).collect();
    own.sort_by_key(|child| child.tag_name().name());
    own
}

fn value<'a>(node: Node<'a, '_>, name: &str) -> &'a str {
    node.attribute(&*format!("{CORE}{name}")).unwrap_or("")
}

fn comment(node: Node) -> String {
    let lines: Vec<&str> = value(node, "comment").trim().lines().map(str::trim_end).collect();
    lines.join("\n")
}

/// The same text but for white space, unless Rodin's table asks for more parentheses.
fn compare_formulas(theirs: Node, ours: Node, place: &str, counts: &mut Counts) {
    let [theirs, ours] = [theirs, ours]
        .map(|node| ["predicate", "expression", "assignment"].map(|key| value(node, key)).concat());
    if theirs.is_empty() || crate::strict::read(&theirs).is_ok() {
        let squeezed = |text: &str| text.split_whitespace().collect::<String>();
        assert_eq!(squeezed(&theirs), squeezed(&ours), "{place}");
    } else {
        let read = crate::strict::read(&ours).expect(place);
        assert_eq!(crate::strict::read_with(&theirs, true), Ok(read), "{place}");
        *counts.entry("formulas that get parentheses").or_default() += 1;
    }
}

/// All that Rodin's checker reads of an element, but for its formula.
fn meaning(node: Node) -> Vec<String> {
    let exact = ["label", "identifier", "target", "convergence", "extended"];
    let mut all = exact.map(|name| value(node, name).to_string()).to_vec();
    all.push((value(node, "theorem") == "true").to_string());
    all.push(node.attribute("version").unwrap_or("").into());
    all.extend(value(node, "configuration").split(';').next().map(String::from));
    all
}

fn declaration<'i>(node: Node<'_, 'i>) -> Option<&'i str> {
    node.document().input_text().lines().next()
}

fn attributes<'a>(node: Node<'a, '_>) -> BTreeMap<&'a str, &'a str> {
    node.attributes().filter(|a| a.name() != "name").map(|a| (a.name(), a.value())).collect()
}

/// The attributes as they stand in the file, with no value for the internal name.
fn start_tag<'a>(node: Node<'a, '_>) -> Vec<&'a str> {
    let xml = node.document().input_text();
    node.attributes().map(|a| if a.name() == "name" { "name" } else { &xml[a.range()] }).collect()
}
