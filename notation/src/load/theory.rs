//! Finds the theories that a Rodin project uses, in it and in the other projects of its workspace.

use std::path::{Path, PathBuf};

use ebrust_kernel::syntax::Component;
use ebrust_kernel::{Diagnostic, check};

use super::disk::{Disk, folder_of};
use super::file::{File, Format, stem};
use crate::unit::{Contents, Handle, Unit, empty_theory};
use crate::{Sources, codes};

const UNDECLARED: &str = "E0201";

/// Adds to the `contents` of the project at `home`, which has these `files`, the theories of its
/// theory path and those that its theories import.
pub(super) fn complete(
    contents: &mut Contents,
    home: &Path,
    files: Vec<PathBuf>,
    sources: &mut Sources,
) {
    let with = |format| files.iter().filter(move |path| Format::of(path) == Some(format));
    let is_listed = with(Format::TheoryPath).chain(with(Format::Deployed)).next().is_some();
    if is_listed && needs_theories(contents) {
        let mut listed = Contents::default();
        with(Format::TheoryPath).for_each(|path| listed.append(open(path).parse(sources)));
        let mut names: Vec<_> = listed.handles.iter().map(|own| own.theory.clone()).collect();
        // With no path, a project has the theories that are deployed in it.
        for path in with(Format::Deployed).filter(|_| listed.units.is_empty()) {
            if !contents.has(&stem(path)) {
                contents.append(open(path).parse(sources));
            }
            let own = contents.units.iter().map(|unit| unit.component.name());
            names.extend(own.filter(|own| *own.name == *stem(path)).cloned());
        }
        for unit in contents.units.iter_mut().filter(|unit| !unit.component.is_theory()) {
            names.iter().for_each(|name| unit.see(name));
        }
        listed.diagnostics.extend(listed.units.drain(..).flat_map(|unit| unit.diagnostics));
        contents.append(listed);
    } else if let Some(path) = with(Format::TheoryPath).next() {
        let message =
            format!("nothing needs the theories of {}, so they are not read", path.display());
        contents.diagnostics.push(Diagnostic::warning(codes::THEORY, message));
    }
    while let Some(handle) = contents.handles.pop() {
        if !contents.has(&handle.theory.name) {
            contents.append(fetch(&handle, home, sources));
        }
    }
}

/// Nothing in a component says that it uses a theory. One that does has errors without it.
fn needs_theories(contents: &Contents) -> bool {
    let others = contents.units.iter().map(|unit| &unit.component).filter(|own| !own.is_theory());
    check::project(&Vec::from_iter(others.cloned())).1.iter().any(Diagnostic::is_error)
}

fn open(path: &Path) -> File {
    File { path: path.into(), bytes: super::bytes(path) }
}

/// The deployed form is what Rodin gives a project, so it comes before the source.
fn fetch(Handle { project, theory }: &Handle, home: &Path, sources: &mut Sources) -> Contents {
    let folders = folders(project, home);
    let in_folder =
        |folder: &PathBuf| ["dtf", "tuf"].map(|end| folder.join(format!("{}.{end}", theory.name)));
    let mut files = folders.iter().flat_map(in_folder).map(|path| open(&path));
    if let Some(file) = files.find(|file| file.bytes.is_ok() || file.path.exists()) {
        return file.parse(sources);
    }
    let places = Vec::from_iter(folders.iter().map(|own| own.display().to_string())).join(" or ");
    let name = &theory.name;
    let message = format!(
        "the theory `{name}` of the project `{project}` is missing: there is no {name}.dtf or {name}.tuf in {places}"
    );
    let error = Diagnostic::error(codes::MISSING_THEORY, message).at(theory.span);
    let error = error.with_help("put that project beside this one, as in Rodin's workspace");
    // Damaged, it keeps each use of its operators from being reported too.
    let unit = Unit::new(Component::Context(empty_theory(theory.clone())), vec![error]);
    Contents { units: vec![unit], ..Contents::default() }
}

/// Where the files of a project may be. Its name need not be that of its folder.
fn folders(project: &str, home: &Path) -> Vec<PathBuf> {
    let workspace = match home.file_name() {
        Some(_) => folder_of(home).to_owned(),
        None => home.join(".."),
    };
    let is_named = |folder: &PathBuf| {
        let description =
            super::bytes(&folder.join(".project")).ok().and_then(|own| String::from_utf8(own).ok());
        let document = description.as_deref().and_then(|own| roxmltree::Document::parse(own).ok());
        document.is_some_and(|own| {
            own.root_element()
                .children()
                .any(|node| node.has_tag_name("name") && node.text() == Some(project))
        })
    };
    let mut all = Disk::default().list(&workspace).unwrap_or_default();
    all.retain(is_named);
    if all.is_empty() {
        all.push(workspace.join(project));
    }
    all.push(if home.as_os_str().is_empty() { ".".into() } else { home.into() });
    all.dedup();
    all
}

/// An undeclared name that is applied to something is the only sign of a theory that is not listed.
pub(super) fn suspect(diagnostics: &mut [Diagnostic], sources: &Sources) {
    for error in diagnostics.iter_mut().filter(|error| error.code == UNDECLARED) {
        if error.span.is_some_and(|span| sources.after(span).starts_with('(')) {
            let cause = "it may be an operator of a theory that is not in scope";
            let near = error.help.take();
            error.help = Some(near.map_or(cause.into(), |near| format!("{near} If not, {cause}")));
        }
    }
}
