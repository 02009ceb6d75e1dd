//! The theories that come with ebrust. A project has one as soon as a component names it.

use std::path::Path;

use ebrust_kernel::Diagnostic;

use crate::Sources;
use crate::text::{self, Ending};
use crate::unit::Contents;

const THEORIES: [(&str, &str); 4] = [
    ("Closure", include_str!("../../library/Closure.eventb")),
    ("Sequences", include_str!("../../library/Sequences.eventb")),
    ("Sums", include_str!("../../library/Sums.eventb")),
    ("WellFounded", include_str!("../../library/WellFounded.eventb")),
];

/// A component of the project that has the same name comes first.
pub(super) fn supply(contents: &mut Contents, sources: &mut Sources) {
    loop {
        let is_named = |name: &str| {
            contents.units.iter().flat_map(|own| own.dependencies()).any(|own| *own.name == *name)
        };
        let Some((name, text)) =
            THEORIES.iter().find(|(name, _)| is_named(name) && !contents.has(name))
        else {
            return;
        };
        let source = sources.add(format!("<library>/{name}.eventb"), *text);
        contents.append(text::read(text, source, Ending::Expected));
    }
}

/// Says where a missing context, which may have been meant as a theory, was sought.
pub(super) fn suggest(diagnostics: &mut [Diagnostic], path: &Path) {
    for error in diagnostics.iter_mut().filter(|own| own.code == "E0302" && own.help.is_none()) {
        if error.message.starts_with("there is no context") {
            let (path, names) = (path.display(), THEORIES.map(|(name, _)| name).join(", "));
            error.help = Some(format!(
                "no context or theory of this name is with {path}, or in the library: {names}"
            ));
        }
    }
}
