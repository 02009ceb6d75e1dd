//! The Theory plug-in, which is not supported.
//!
//! Nothing in a component says that it uses a theory. One that does has errors of its own, since
//! the theory's operators are undeclared; one that does not means the same without it.

use std::path::Path;

use ebrust_kernel::Diagnostic;

use super::file::Format;
use crate::{Sources, codes};

const UNDECLARED: &str = "E0201";

/// A theory has obligations of its own, so a project with one is never wholly proved.
pub(super) fn not_read(path: &Path) -> Diagnostic {
    let message =
        format!("{} belongs to the Theory plug-in, which is not supported", path.display());
    if Format::of(path) == Some(Format::Theory) {
        return Diagnostic::error(codes::UNSUPPORTED, message)
            .with_help("the theory is neither checked nor proved, and nor is what uses it");
    }
    Diagnostic::warning(codes::THEORY, message)
        .with_help("each use of a theory's operators and datatypes is reported as an error")
}

/// A theory is seldom in the project that uses it, so an undeclared name that is applied to
/// something is the only sign of one.
pub(super) fn suspect(diagnostics: &mut [Diagnostic], sources: &Sources) {
    for error in diagnostics.iter_mut().filter(|error| error.code == UNDECLARED) {
        if error.span.is_some_and(|span| sources.after(span).starts_with('(')) {
            let cause = "it may be an operator from the Theory plug-in, which is not supported";
            let near = error.help.take();
            error.help = Some(near.map_or(cause.into(), |near| format!("{near} If not, {cause}")));
        }
    }
}
