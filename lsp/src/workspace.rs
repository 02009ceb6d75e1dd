//! The open documents, and the projects that they belong to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ebrust_project::paths::{self, has_extension};
use lsp_types::{TextDocumentItem, Uri};

use super::project::Project;
use super::prover::Launcher;
use super::uri;

pub type Documents = BTreeMap<PathBuf, Document>;

pub struct Document {
    pub uri: Uri,
    pub text: String,
    pub home: Home,
}

/// What is read together with a document.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Home {
    /// The path to give `check` and `prove`.
    Disk(PathBuf),
    /// A text that those commands would not read. It stands alone, and is not proved.
    Buffer(PathBuf),
}

impl Home {
    fn of(path: &Path) -> Home {
        let is_hidden = paths::is_hidden(path);
        match path.parent().filter(|folder| folder.is_absolute() && folder.is_dir()) {
            Some(_) if has_extension(path, "txt") => Home::Disk(path.into()),
            Some(folder) if paths::is_model(path) && !is_hidden => Home::Disk(folder.into()),
            _ => Home::Buffer(path.into()),
        }
    }
}

#[derive(Default)]
pub struct Workspace {
    pub documents: Documents,
    /// Those that have an open document, as of the last [`Workspace::update`].
    pub projects: BTreeMap<Home, Project>,
    /// Whether a document has changed since then.
    edited: bool,
}

impl Workspace {
    pub fn open(&mut self, TextDocumentItem { uri, text, .. }: TextDocumentItem) {
        let path = uri::to_path(&uri);
        let home = Home::of(&path);
        self.documents.insert(path, Document { uri, text, home });
        self.edited = true;
    }

    pub fn change(&mut self, uri: &Uri, text: String) {
        if let Some(document) = self.documents.get_mut(&uri::to_path(uri)) {
            document.text = text;
            self.edited = true;
        }
    }

    pub fn save(&mut self, uri: &Uri) {
        let path = uri::to_path(uri);
        let Some(document) = self.documents.get_mut(&path) else { return };
        // Saving may have made the folder.
        document.home = Home::of(&path);
        if let Some(project) = self.projects.get_mut(&document.home) {
            project.forget_disk();
        }
        self.edited = true;
    }

    pub fn close(&mut self, uri: &Uri) {
        self.documents.remove(&uri::to_path(uri));
        self.edited = true;
    }

    /// Catches up with the documents, the disk and the provers. Says whether anything was new.
    pub fn update(&mut self, launcher: &Launcher) -> bool {
        let (documents, edited) = (&self.documents, std::mem::take(&mut self.edited));
        self.projects.retain(|home, _| documents.values().any(|open| open.home == *home));
        let mut changed = edited;
        for project in self.projects.values_mut() {
            changed |= project.update(documents, edited, launcher);
        }
        for Document { home, .. } in documents.values() {
            let new = || Project::new(home.clone(), documents, launcher);
            self.projects.entry(home.clone()).or_insert_with(new);
        }
        changed
    }
}
