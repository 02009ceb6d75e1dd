//! The reader, through its public interface.

mod camillex;
mod export;
mod files;
mod format;
mod formulas;
mod hints;
mod pasted;
mod prob;
mod quoted;
mod rendering;
mod rodin;
mod round_trip;
mod strict;
mod text;

use ebrust_notation::Loaded;

/// Each diagnostic as `code line:column`, or as its code alone if it has no place.
fn places(loaded: &Loaded) -> Vec<String> {
    let place = |span| {
        let at = loaded.sources.locate(span);
        format!(" {}:{}", at.line, at.column)
    };
    let all = loaded.diagnostics.iter();
    all.map(|found| format!("{}{}", found.code, found.span.map(place).unwrap_or_default()))
        .collect()
}

fn rendered(loaded: &Loaded) -> String {
    loaded.diagnostics.iter().map(|found| loaded.sources.render(found, false)).collect()
}

#[track_caller]
fn sound(loaded: Loaded) -> ebrust_kernel::model::Project {
    assert!(!loaded.has_errors(), "{}", rendered(&loaded));
    loaded.project
}

/// What `text` means, as the tidy text of Camille that comes back from Rodin's files.
#[track_caller]
fn meaning(file: &str, text: &str) -> String {
    let (from, to) = (files::folder(&[(file, text)]), files::folder(&[]));
    sound(ebrust_notation::load(&from.path().join(file)));
    for (name, xml) in ebrust_notation::export(&from.path().join(file)).files {
        std::fs::write(to.path().join(name), xml).unwrap();
    }
    sound(ebrust_notation::load(to.path()));
    let imported = ebrust_notation::import(to.path(), ebrust_notation::Spelling::Unicode);
    imported.files.into_iter().map(|(_, text)| text).collect()
}
