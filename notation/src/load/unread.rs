//! The models below a path that are not read with it. Each gets a warning.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;

use super::content::Content;
use super::disk::{Disk, folder_of};
use super::file::Format;
use super::project::Tree;
use crate::codes;

/// The search of a disk ends after this many entries, or this many levels.
const MAX_ENTRIES: usize = 20_000;
const MAX_DEPTH: usize = 8;
/// How many files of other names are opened to see what they are.
const MAX_OPENED: usize = 2000;
const SETTINGS: &str = "ebrust.toml";
/// What Rodin generates, and the copies that editors keep.
const NO_SOURCES: [&str; 10] =
    [".dtf", ".bcc", ".bcm", ".bpo", ".bpr", ".bps", "_tmp", "~", ".bak", ".orig"];

/// What is below `root`, and in none of the `others`, which are projects that are read apart.
/// `home` is the project that is read now, if any.
pub(super) fn warnings(
    tree: &mut Tree,
    root: &Path,
    home: Option<&Path>,
    others: &[PathBuf],
) -> Vec<Diagnostic> {
    let others: BTreeSet<&Path> = others.iter().map(|other| &**other).collect();
    let mut found = tree.lost_entries();
    let mut files = match tree.is_zip() {
        true => tree.paths.clone(),
        false => on_disk(root, home, &others, &mut found),
    };
    files.retain(|file| !file.ancestors().any(|up| others.contains(up)));
    let is_inside = |path: &Path| home.is_some_and(|home| path.starts_with(home));
    let (models, mut rest): (Vec<_>, Vec<_>) = files.iter().partition(|f| Format::is_model(f));
    let mut folders: BTreeSet<&Path> = models.iter().map(|file| folder_of(file)).collect();
    folders.retain(|folder| Some(*folder) != home);
    let is_in_unread = |path: &Path| path.ancestors().skip(1).any(|up| folders.contains(up));
    // Settings of its own show that a folder inside a project is meant as another.
    let settled: BTreeSet<&Path> =
        rest.iter().filter(|file| file.ends_with(SETTINGS)).map(|file| folder_of(file)).collect();
    let is_apart = |folder: &Path| is_inside(folder) && settled.contains(folder);
    let outermost = folders.iter().filter(|folder| !is_in_unread(folder) && !is_apart(folder));
    found.extend(outermost.map(|folder| unread_folder(folder, is_inside(folder))));

    rest.retain(|file| !is_in_unread(file) && !is_no_source(file));
    // For each folder: the first such file, and how many follow.
    let mut unread = BTreeMap::<&Path, (&Path, usize)>::new();
    for file in rest.into_iter().take(MAX_OPENED) {
        let is_model = match tree.content(file) {
            Some(Content::Text | Content::Rodin(_)) => true,
            // A zip in a project is likely an export of it.
            Some(Content::Zip) => Format::of(file) == Some(Format::Zip) && !is_inside(file),
            _ => false,
        };
        if is_model {
            unread.entry(folder_of(file)).and_modify(|(_, more)| *more += 1).or_insert((file, 0));
        }
    }
    found.extend(unread.into_values().map(|(file, more)| unread_file(file, more)));
    found
}

/// Level by level, so that the nearest files are seen if there are too many.
fn on_disk(
    root: &Path,
    home: Option<&Path>,
    others: &BTreeSet<&Path>,
    found: &mut Vec<Diagnostic>,
) -> Vec<PathBuf> {
    // A link to a project that is read, or to a folder that has been seen, adds nothing.
    let read = others.iter().copied().chain(home).chain([root]);
    let mut seen: BTreeSet<PathBuf> = read.filter_map(|path| path.canonicalize().ok()).collect();
    let (mut files, mut queue, mut count) = (Vec::new(), VecDeque::from([(root.to_owned(), 0)]), 0);
    while let Some((folder, depth)) = queue.pop_front().filter(|_| count < MAX_ENTRIES) {
        let listed = Disk::default().list(&folder).unwrap_or_else(|error| {
            let help = "any model in it is not read";
            found.push(Diagnostic::warning(codes::NOT_READ, error.message).with_help(help));
            Vec::new()
        });
        count += listed.len();
        let (inner, own): (Vec<_>, Vec<_>) = listed.into_iter().partition(|path| path.is_dir());
        files.extend(own);
        let mut is_new = |path: &Path| {
            let leads_home = home.is_some_and(|home| home.starts_with(path));
            path.canonicalize().is_ok_and(|real| seen.insert(real)) || leads_home
        };
        let inner = inner.into_iter().filter(|path| depth < MAX_DEPTH && is_new(path));
        queue.extend(inner.map(|path| (path, depth + 1)));
    }
    files
}

fn is_no_source(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    NO_SOURCES.iter().any(|end| name.ends_with(end))
}

fn unread_folder(folder: &Path, is_inside: bool) -> Diagnostic {
    let (why, help) = match is_inside {
        true => (
            "is inside another project",
            "name it outright, or move the models beside it into a folder of their own",
        ),
        false => ("is too far down or behind a link", "name it outright"),
    };
    let message = format!("{} {why}, and is not read", folder.display());
    Diagnostic::warning(codes::INNER_PROJECT, message).with_help(help)
}

fn unread_file(file: &Path, more: usize) -> Diagnostic {
    let others = if more > 0 { format!("; nor are {more} more beside it") } else { String::new() };
    let message = format!("{} may hold a model, and is not read{others}", file.display());
    Diagnostic::warning(codes::NOT_READ, message)
        .with_help("name it outright; a folder's models end in .eventb, .bumx, .bucx, .bum or .buc")
}
