//! A project as it was read at one moment, and the places of its spans.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use ebrust_kernel::syntax::Component;
use ebrust_kernel::{Name, Span};
use ebrust_notation::Loaded;
use ebrust_project::paths::{self};
use ebrust_project::{components, foundations};
use lsp_types::{Location, Range};
use sha2::{Digest, Sha256};

use super::lines::Lines;
use super::uri;
use super::workspace::{Documents, Home};

/// For each component without errors, a hash of every text that its proofs rest on.
pub type Bases = HashMap<Name, [u8; 32]>;

pub struct Analysis {
    pub loaded: Loaded,
    /// By the number that spans give them. The files of hints come last.
    pub files: Vec<File>,
    pub bases: Bases,
    by_name: HashMap<Name, usize>,
}

pub struct File {
    pub path: PathBuf,
    pub lines: Lines,
    uri: Option<lsp_types::Uri>,
}

impl Analysis {
    /// Reads the project with the texts of `documents` in place of their files.
    pub fn new(home: &Home, documents: &Documents) -> Analysis {
        let loaded = load(home, documents);
        let mut files = Vec::new();
        for source in 0.. {
            let place = loaded.sources.locate(Span { source, start: 0, end: 0 });
            if place.line == 0 {
                break;
            }
            let path = PathBuf::from(place.file);
            let open = documents.get(&path);
            let lines = Lines::new(open.map_or(loaded.sources.text(source), |open| &open.text));
            let uri = open.map(|open| open.uri.clone()).or_else(|| uri::of_path(&path));
            files.push(File { path, lines, uri });
        }
        let names = loaded.written.iter().map(|component| component.name().name.clone());
        let by_name = names.enumerate().rev().map(|(index, name)| (name, index)).collect();
        let mut analysis = Analysis { loaded, files, bases: Bases::new(), by_name };
        analysis.bases = analysis.hash();
        analysis
    }

    fn hash(&self) -> Bases {
        let hash = |file: &File| {
            let named = Sha256::new().chain_update(file.path.as_os_str().as_encoded_bytes());
            named.chain_update([0]).chain_update(file.lines.text()).finalize()
        };
        let hashes: Vec<_> = self.files.iter().map(hash).collect();
        let hints = (0..self.files.len()).filter(|&at| paths::is_for_proofs(&self.files[at].path));
        let (project, hints) = (&self.loaded.project, hints.collect::<Vec<_>>());
        let basis = |name: &str| {
            let below = foundations(project, name).into_iter().filter_map(|n| self.component(n));
            let sources = below.map(|each| each.name().span.source).chain(hints.iter().copied());
            let all = sources.fold(Sha256::new(), |all, source| all.chain_update(hashes[source]));
            (name.into(), all.finalize().into())
        };
        components(project).into_iter().map(basis).collect()
    }

    pub fn component(&self, name: &str) -> Option<&Component> {
        self.by_name.get(name).map(|&index| &self.loaded.written[index])
    }

    pub fn components_in(&self, source: usize) -> impl Iterator<Item = &Component> {
        self.loaded.written.iter().filter(move |each| each.name().span.source == source)
    }

    pub fn source(&self, path: &Path) -> Option<usize> {
        self.files.iter().position(|file| file.path == path)
    }

    /// It goes by lines and columns, because the spans of a Rodin file do not count its bytes.
    pub fn range(&self, span: Span) -> Range {
        let position = |start| {
            let place = self.loaded.sources.locate(Span { start, ..span });
            self.files[span.source].lines.at(place.line - 1, place.column - 1)
        };
        let start = position(span.start);
        Range::new(start, position(span.end).max(start))
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        Some(Location::new(self.files.get(span.source)?.uri.clone()?, self.range(span)))
    }

    /// The word at a place in a report of `prove`, where lines and columns count from 1.
    pub fn word_at(&self, file: &Path, line: usize, column: usize) -> Option<Location> {
        let File { lines, uri, .. } = &self.files[self.source(file)?];
        let start = lines.at(line.checked_sub(1)?, column.checked_sub(1)?);
        let offset = lines.offset(start);
        let word = lines.text()[offset..].split(char::is_whitespace).next().unwrap_or_default();
        Some(Location::new(uri.clone()?, Range::new(start, lines.position(offset + word.len()))))
    }
}

fn load(home: &Home, documents: &Documents) -> Loaded {
    let root = match home {
        Home::Disk(root) => root,
        Home::Buffer(name) => {
            let text = documents.get(name).map_or("", |document| &document.text);
            return ebrust_notation::load_text(&name.to_string_lossy(), text);
        }
    };
    let on_disk = documents.iter().filter(|(path, _)| path.is_absolute());
    let unsaved: Vec<_> = on_disk.map(|(path, open)| (path.clone(), open.text.clone())).collect();
    let mut loaded = ebrust_notation::load_edited(root, &unsaved);
    for (path, _) in paths::stamps(root).iter().filter(|(path, _)| paths::is_for_proofs(path)) {
        // `prove` reports a file of hints that cannot be read.
        let _ = loaded.sources.read(path);
    }
    loaded
}
