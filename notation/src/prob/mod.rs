//! The Prolog terms that ProB exports from Rodin, as `m_mch.eventb` and `c_ctx.eventb`.
//!
//! An export holds a component and all that this depends on. Each is turned back into Rodin's XML,
//! so that the reader of those files and `import` serve exports too.

mod component;
mod formula;
mod prolog;

use std::path::{Path, PathBuf};

use ebrust_kernel::{Diagnostic, Span};

use crate::load::encoding::composed;
use crate::quote::shortened;
use crate::rodin::{self, Root};
use crate::unit::{Contents, Unit};
use crate::{Sources, codes};
use prolog::{Clauses, Fault};

pub(crate) struct Export {
    path: PathBuf,
    text: String,
    bytes: Vec<u8>,
    components: Result<Vec<Component>, Fault>,
}

struct Component {
    name: String,
    root: Root,
    /// Where its term starts.
    offset: usize,
    xml: Result<String, Fault>,
}

impl Export {
    pub(crate) fn new(path: &Path, text: String, bytes: Vec<u8>) -> Export {
        Export { path: path.into(), components: components(&text), text, bytes }
    }

    /// Nothing if `units` has the source of each of its components.
    fn refusal(&self, units: &[Unit]) -> Option<Diagnostic> {
        let is_there = |name: &str| units.iter().any(|unit| *unit.component.name().name == *name);
        let cause = match &self.components {
            Ok(all) => {
                let missing = all.iter().find(|own| !is_there(&own.name))?;
                format!("has `{}`, whose source is not beside it", shortened(&missing.name))
            }
            Err(_) => "is damaged".into(),
        };
        let message = format!("{} is an export of ProB that {cause}", self.path.display());
        let help = "name the file outright to read it alone, or move it away";
        Some(Diagnostic::error(codes::PROB_EXPORT, message).with_help(help))
    }
}

/// Reads the exports among `contents`, unless the project has sources, which they then repeat.
pub(crate) fn expand(contents: &mut Contents, sources: &mut Sources) {
    let exports = std::mem::take(&mut contents.exports);
    if !contents.units.is_empty() {
        let refusals = exports.iter().filter_map(|export| export.refusal(&contents.units));
        return contents.diagnostics.extend(refusals);
    }
    let mut read: Vec<(String, String)> = Vec::new();
    for Export { path, text, bytes, components } in exports {
        let source = sources.add_file(&path, text, bytes);
        let at = |start: usize| Span { source, start, end: start };
        let error = |(offset, why): Fault| {
            let message = format!("this export of ProB cannot be read: {why}");
            Diagnostic::error(codes::PROB_EXPORT, message).at(at(offset))
        };
        let components = components.map_err(|fault| contents.diagnostics.push(error(fault)));
        for Component { name, root, offset, xml } in components.unwrap_or_default() {
            match (xml, read.iter().find(|(other, _)| *other == name)) {
                (Err(fault), _) => contents.diagnostics.push(error(fault)),
                (Ok(xml), Some((_, known))) if xml == *known => {}
                (Ok(_), Some(_)) => {
                    let why = format!("another export has a different `{}`", shortened(&name));
                    contents.diagnostics.push(error((offset, why)).with_help("name one file"));
                }
                (Ok(xml), None) => {
                    let own = sources.add_derived(at(offset), xml.clone());
                    contents.append(rodin::read(sources, own, &name, root));
                    read.push((name, xml));
                }
            }
        }
    }
}

pub(crate) fn not_text(path: &Path) -> Diagnostic {
    let message = format!("{} is an export of ProB, and has no text to tidy", path.display());
    Diagnostic::error(codes::PROB_EXPORT, message).with_help("`ebrust import` makes text of it")
}

/// Those of `package(load_event_b_project(Machines, Contexts, …))`, each after what it depends on.
fn components(text: &str) -> Result<Vec<Component>, Fault> {
    let clauses = Clauses::parse(text)?;
    let mut packages = clauses.roots().filter(|clause| clause.functor() == "package");
    let project = packages.next().and_then(|package| package.arguments().pop());
    let project = project.ok_or((0, "it has no package".into()))?;
    let [machines, contexts, ..] = project.arguments()[..] else {
        return Err(project.unexpected());
    };
    let contexts = contexts.arguments().into_iter().map(|term| (term, Root::Context));
    let machines = machines.arguments().into_iter().rev().map(|term| (term, Root::Machine));
    let component = |(term, root): (prolog::Term, Root)| {
        let name = term.arguments().get(1).ok_or_else(|| term.unexpected())?.functor();
        let (name, xml) = (composed(name).into_owned(), component::xml(term, root));
        Ok(Component { name, root, offset: term.offset(), xml })
    };
    let all = contexts.chain(machines).map(component).collect::<Result<Vec<_>, Fault>>()?;
    if all.is_empty() { Err((project.offset(), "it has no component".into())) } else { Ok(all) }
}
