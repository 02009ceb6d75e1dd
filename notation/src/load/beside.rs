//! One file, with what it extends, sees and refines from the files beside it.

use std::path::{Path, PathBuf};

use ebrust_kernel::{Diagnostic, Name};
use rustc_hash::FxHashSet;

use super::disk::{Disk, folder_of};
use super::file::{Format, stem};
use crate::unit::{Contents, Unit};
use crate::{Sources, codes};

pub(super) fn read(path: &Path, disk: Disk, sources: &mut Sources) -> Contents {
    let mut contents = disk.open(path).parse(sources);
    let mut neighbours = neighbours(path, disk);
    let names = contents.units.iter().map(|unit| unit.component.name().name.clone());
    let mut sought: FxHashSet<Name> = names.collect();
    let (own, from_rodin) = (contents.units.len(), sources.is_rodin(0));
    let mut next = 0;
    while let Some(unit) = contents.units.get(next) {
        let names = unit.dependencies().map(|ident| ident.name.clone());
        for name in names.filter(|name| sought.insert(name.clone())).collect::<Vec<_>>() {
            fetch(&name, from_rodin, disk, &mut neighbours, sources, &mut contents);
        }
        next += 1;
    }
    let twins = twins(&contents.units[own..], neighbours, disk, sources);
    contents.diagnostics.extend(twins);
    super::theory::complete(
        &mut contents,
        folder_of(path),
        disk.list(folder_of(path)).unwrap_or_default(),
        sources,
    );
    contents
}

/// A warning for each text that has one of the `fetched` components too, and gave way to another.
fn twins(
    fetched: &[Unit],
    neighbours: Vec<Neighbour>,
    disk: Disk,
    sources: &Sources,
) -> Vec<Diagnostic> {
    let names = fetched.iter().map(|unit| unit.component.name());
    let in_text: Vec<_> = names.filter(|name| !sources.is_rodin(name.span.source)).collect();
    let mut found = Vec::new();
    for Neighbour { path, contents } in neighbours {
        if in_text.is_empty() || Format::is_rodin(&path) {
            continue;
        }
        let contents = contents.unwrap_or_else(|| disk.open(&path).parse(&mut Sources::default()));
        let has = |name: &Name| contents.units.iter().any(|own| own.component.name().name == *name);
        for name in in_text.iter().filter(|name| has(&name.name)) {
            let message = format!("this is read, and its namesake in {} is not", path.display());
            let warning = Diagnostic::warning(codes::NOT_READ, message).at(name.span);
            found.push(warning.with_help("delete or rename one of the two"));
        }
    }
    found
}

/// A file that is read when it is first needed, and then gives up its components one by one.
struct Neighbour {
    path: PathBuf,
    contents: Option<Contents>,
}

fn neighbours(path: &Path, disk: Disk) -> Vec<Neighbour> {
    let paths = disk.list(folder_of(path)).unwrap_or_default();
    let extension = |path: &Path| path.extension().map(|own| own.to_ascii_lowercase());
    let is_candidate =
        |other: &PathBuf| Format::is_model(other) || extension(other) == extension(path);
    let others = paths.into_iter().filter(|other| other != path && is_candidate(other));
    others.filter(|other| !other.is_dir()).map(|path| Neighbour { path, contents: None }).collect()
}

/// Moves the component `name` into `found`. If no file has it, the static checks will say so.
fn fetch(
    name: &str,
    from_rodin: bool,
    disk: Disk,
    neighbours: &mut [Neighbour],
    sources: &mut Sources,
    found: &mut Contents,
) {
    let is_namesake = |path: &Path| stem(path) == name;
    // Files of the same kind as the one named come first, and of those the namesake.
    neighbours.sort_by_key(|Neighbour { path, .. }| {
        (Format::is_rodin(path) != from_rodin, !is_namesake(path))
    });
    for Neighbour { path, contents } in neighbours {
        if Format::is_rodin(path) && !is_namesake(path) {
            continue;
        }
        let contents = contents.get_or_insert_with(|| disk.open(path).parse(sources));
        let is_sought = |unit: &Unit| *unit.component.name().name == *name;
        let units: Vec<Unit> = contents.units.extract_if(.., |unit| is_sought(unit)).collect();
        if !units.is_empty() || is_namesake(path) {
            found.diagnostics.append(&mut contents.diagnostics);
        }
        if !units.is_empty() {
            found.handles.append(&mut contents.handles);
            return found.units.extend(units);
        }
    }
}
