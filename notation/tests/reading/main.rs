//! The reader, through its public interface.

mod export;
mod files;
mod format;
mod formulas;
mod hints;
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
