//! A workspace that uses the Theory plug-in, against the obligations that Rodin has listed for it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

fn projects() -> Vec<PathBuf> {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/theory");
    ebrust_notation::projects(&corpus).unwrap()
}

#[test]
fn every_obligation_that_rodin_lists_is_generated() {
    let mut listed = 0;
    for project in projects() {
        let loaded = ebrust_pog::load(&project);
        assert!(!loaded.has_errors(), "{}: {:?}", project.display(), loaded.diagnostics);
        let ours = ebrust_pog::obligations(&loaded.project);
        let ours = BTreeSet::from_iter(ours.iter().map(|own| (&*own.component, &*own.name)));
        let files = fs::read_dir(&project).unwrap().map(|entry| entry.unwrap().path());
        for file in files.filter(|file| file.extension().is_some_and(|end| end == "bps")) {
            let (text, component) = (fs::read_to_string(&file).unwrap(), file.file_stem().unwrap());
            let statuses = roxmltree::Document::parse(&text).unwrap();
            for name in statuses.root_element().children().filter_map(|own| own.attribute("name")) {
                assert!(
                    ours.contains(&(component.to_str().unwrap(), name)),
                    "{}: {name}",
                    file.display()
                );
                listed += 1;
            }
        }
    }
    assert_eq!(listed, 636);
}
