//! What release 0.1.0 of `ebrust-notation` offered. No promise here is ever changed or removed.

use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};

use ebrust_kernel::model::Project;
use ebrust_kernel::{Decl, Diagnostic, Name, Span, Term};
use ebrust_notation::{Loaded, Location, Sources};

use super::Auto;

items! {
    fn ebrust_notation::load(&Path) -> Loaded;
    fn ebrust_notation::load_text(&str, &str) -> Loaded;
    fn ebrust_notation::projects(&Path) -> Result<Vec<PathBuf>, Box<Diagnostic>>;
    fn ebrust_notation::term(&str, &[Decl]) -> Result<Term, Vec<Diagnostic>>;
    fn ebrust_notation::terms(&[&str], &[Decl]) -> Result<Vec<Term>, Vec<Diagnostic>>;
}

promise! { Loaded:
    some fields { project: Project, diagnostics: Vec<Diagnostic>, sources: Sources }
    impl Auto, Debug;
    fn has_errors(&Self) -> bool;
}
promise! { Location:
    some fields { file: String, line: usize, column: usize, component: Option<Name>,
        event: Option<Name>, label: Option<Name> }
    impl Auto, Clone, Debug, Default, Display, Eq;
}
promise! { Sources:
    impl Auto, Clone, Debug, Default;
    fn render(&Self, &Diagnostic, bool) -> String;
    generic fn add(it: &mut Sources, name: impl Into<String>, text: impl Into<String>) -> usize;
    fn locate(&Self, Span) -> Location;
    fn excerpt(&Self, Span) -> &str;
}
