//! From a path to a checked project.

mod archive;
mod beside;
mod content;
mod disk;
pub(crate) mod encoding;
pub(crate) mod file;
mod inherited;
mod library;
mod listing;
mod project;
mod rodin_only;
mod theory;
mod unread;

use std::path::{Path, PathBuf};

use ebrust_kernel::model::Project;
use ebrust_kernel::syntax::Component;
use ebrust_kernel::{Diagnostic, check};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::unit::Contents;
use crate::{Sources, codes, prob};
use archive::Archive;
pub use archive::is_zip;
use content::Content;
use disk::Disk;
use file::{File, Format};
use project::Tree;
pub(crate) use rodin_only::load_rodin;

type Found<T> = Result<T, Box<Diagnostic>>;

/// A project, as far as it is free of errors, with all that is wrong with it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Loaded {
    pub project: Project,
    /// Every component as it was written, with or without errors, in the order of its files.
    #[doc(hidden)] // For the editor and the reports.
    pub written: Vec<Component>,
    /// In order of place, after those that have none.
    pub diagnostics: Vec<Diagnostic>,
    /// What the spans of the project and of the diagnostics refer to.
    pub sources: Sources,
}

impl Loaded {
    /// Whether any diagnostic is an error, so that the project may lack components.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Reads and checks a folder, a Rodin zip, a folder in a zip such as `all.zip/Bridge`, or one file
/// with what it depends on from beside it.
/// Every failure, that of reading a file too, is one of the diagnostics.
pub fn load(path: &Path) -> Loaded {
    load_edited(path, &[])
}

/// As [`load`], with each of the `unsaved` texts in place of what its file holds on disk.
/// Such a file need not exist yet, but its folder must.
pub fn load_edited(path: &Path, unsaved: &[(PathBuf, String)]) -> Loaded {
    let mut sources = Sources::default();
    let contents = read(path, Disk { unsaved }, &mut sources);
    checked(path, contents.unwrap_or_else(|error| Contents::failure(*error)), sources)
}

/// A path for each project at `path`, which [`load`] accepts. It is `path` itself if that is a
/// file or holds one project.
pub fn projects(path: &Path) -> Result<Vec<PathBuf>, Box<Diagnostic>> {
    let homes = match Tree::at(path, Disk::default())? {
        Some(tree) => tree.homes(path)?,
        None => model_file(path, Disk::default()).and(file::open(path)).map(|_| Vec::new())?,
    };
    Ok(if homes.len() > 1 { homes } else { vec![path.into()] })
}

/// Warnings for the models at `path` that are in none of its several [`projects`].
pub fn outside_projects(path: &Path) -> Vec<Diagnostic> {
    let Ok(Some(mut tree)) = Tree::at(path, Disk::default()) else { return Vec::new() };
    let homes = tree.homes(path).unwrap_or_default();
    unread::warnings(&mut tree, path, None, &homes)
}

/// The files of text that `path` stands for: itself, or those of all the projects in it.
/// Rodin's files and ProB's exports are none of them, and nor is what a zip holds.
pub fn text_files(path: &Path) -> Result<Vec<PathBuf>, Box<Diagnostic>> {
    let Some(tree) = Tree::at(path, Disk::default())? else {
        model_file(path, Disk::default()).and(file::open(path))?;
        if Content::of_file(path) == Some(Content::ProB) {
            return Err(prob::not_text(path).into());
        }
        return Ok(Vec::from_iter(is_text(path).then(|| path.into())));
    };
    let homes = tree.homes(path)?;
    let paths = homes.iter().flat_map(|home| tree.paths_in(home)).filter(|_| !tree.is_zip());
    let texts = paths.filter(|path| Format::of(path) == Some(Format::Text) && is_text(path));
    Ok(texts.cloned().collect())
}

/// Whether a model on disk is read as text.
fn is_text(path: &Path) -> bool {
    let is_xml = Format::is_rodin(path) || Format::of(path) == Some(Format::Deployed);
    Content::of_file(path).map_or(!is_xml, |content| content == Content::Text)
}

/// The files in the folder of the one project that `path`, a zip or a folder in one, holds.
/// [`Sources::read`] accepts them. Nothing if `path` leads into no zip.
pub fn zipped_files(path: &Path) -> Option<Vec<PathBuf>> {
    Archive::around(path)?;
    let tree = Tree::at(path, Disk::default()).ok()??;
    Some(match tree.homes(path).as_deref() {
        Ok([home]) => tree.paths_in(home).cloned().collect(),
        _ => Vec::new(),
    })
}

/// The bytes of a file on disk or in a zip.
pub(crate) fn bytes(path: &Path) -> Found<Vec<u8>> {
    if let Some(zip) = Archive::around(path).filter(|zip| *zip != path) {
        let mut archive = Archive::open(zip)?;
        if archive.paths().any(|entry| entry == path) {
            return archive.read(path)?.bytes;
        }
    }
    File::open(path).bytes
}

fn read(path: &Path, disk: Disk, sources: &mut Sources) -> Found<Contents> {
    let Some(mut tree) = Tree::at(path, disk)? else {
        return model_file(path, disk).map(|()| beside::read(path, disk, sources));
    };
    match &tree.homes(path)?[..] {
        [home] => {
            let mut contents = parse_all(tree.files(home)?, sources);
            theory::complete(
                &mut contents,
                home,
                Vec::from_iter(tree.paths_in(home).cloned()),
                sources,
            );
            contents.diagnostics.extend(unread::warnings(&mut tree, path, Some(home), &[]));
            Ok(contents)
        }
        homes => Err(project::several(path, homes).into()),
    }
}

/// Refuses a file that is a model neither by its name nor by its content.
fn model_file(path: &Path, disk: Disk) -> Found<()> {
    match Format::of(path) {
        Some(Format::Text | Format::PlainText | Format::Rodin(_) | Format::Deployed) => Ok(()),
        _ if Content::of(&encoding::decode(&disk.open(path).bytes?).0).is_some() => Ok(()),
        _ => Err(project::no_model(path).into()),
    }
}

/// As [`load`] for one text, with no file read. It may be the XML of a Rodin file.
///
/// ```
/// let text = "context c constants k axioms @a k = 1 end";
/// let loaded = ebrust_notation::load_text("c.eventb", text);
/// assert!(!loaded.has_errors());
/// assert_eq!(&*loaded.project.contexts[0].constants[0].name, "k");
/// ```
pub fn load_text(file_name: &str, text: &str) -> Loaded {
    let mut sources = Sources::default();
    let contents = File { path: file_name.into(), bytes: Ok(text.into()) }.parse(&mut sources);
    checked(Path::new(file_name), contents, sources)
}

/// A component that is there as text and as a Rodin file is read from the text, from which
/// editors generate the other.
fn parse_all(mut files: Vec<File>, sources: &mut Sources) -> Contents {
    // A theory path is read once it is known to be needed.
    files.retain(|file| Format::is_model(&file.path));
    files.sort_by_key(|file| Format::is_rodin(&file.path));
    let (mut all, mut in_text) = (Contents::default(), FxHashMap::default());
    for file in files {
        let (is_rodin, stem) = (Format::is_rodin(&file.path), file::stem(&file.path));
        let twin = in_text.get(&*stem).filter(|_| is_rodin);
        if let Some(&span) = twin {
            let message = format!("this text is read, and {} is not", file.path.display());
            let warning = Diagnostic::warning(codes::SHADOWED_FILE, message).at(span);
            all.diagnostics.push(warning.with_help("to read the Rodin file, name it outright"));
        } else {
            let contents = file.parse(sources);
            let names = contents.units.iter().map(|unit| unit.component.name());
            in_text.extend(names.filter(|_| !is_rodin).map(|name| (name.name.clone(), name.span)));
            all.append(contents);
        }
    }
    all
}

fn checked(path: &Path, mut contents: Contents, mut sources: Sources) -> Loaded {
    prob::expand(&mut contents, &mut sources);
    library::supply(&mut contents, &mut sources);
    let Contents { mut units, mut diagnostics, .. } = contents;
    inherited::leave_out(&mut units);
    if units.is_empty() && !diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.push(project::no_model(path));
    }
    let mut components = Vec::new();
    for unit in units {
        components.push(unit.component);
        diagnostics.extend(unit.diagnostics);
    }
    let (project, found) = check::project(&components);
    diagnostics.extend(found);
    theory::suspect(&mut diagnostics, &sources);
    library::suggest(&mut diagnostics, path);
    // A plug-in that is passed over is named once, however many files it has marked.
    let mut named = FxHashSet::default();
    diagnostics.retain(|own| own.code != codes::PASSED_OVER || named.insert(own.message.clone()));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.map(|span| (span.source, span.start)));
    Loaded { project, written: components, diagnostics, sources }
}
