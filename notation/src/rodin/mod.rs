//! Rodin's unchecked files: `.buc` for a context, `.bum` for a machine and `.tuf` for a theory.

mod attributes;
mod elements;
mod limits;
mod plugins;
mod strays;
mod theory;

use ebrust_kernel::syntax::{Component, Ident};
use ebrust_kernel::{Diagnostic, Name, Span};
use roxmltree::{Document, Node};

use crate::codes;
use crate::sources::{Owner, Sources, Transcript};
use crate::unit::{Contents, Handle, Unit, empty_context, empty_machine, empty_theory};
pub(crate) use attributes::attribute;

/// What the names of Rodin's own elements and attributes start with.
pub(crate) const CORE: &str = "org.eventb.core.";
/// The same for the Theory plug-in.
pub(crate) const THEORY: &str = "org.eventb.theory.core.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Root {
    Context,
    Machine,
    /// A theory's source, `.tuf`, or its deployed form, `.dtf`.
    Theory,
    /// A project's theory path, `.tul`, which is read as a theory that only extends others.
    Path,
}

/// Reads the XML of `source` as the component `name`. Even a file that is no XML gives a
/// component, a damaged one, so that those that depend on it are not told that it is missing.
pub(crate) fn read(sources: &mut Sources, source: usize, name: &str, root: Root) -> Contents {
    sources.mark_as_rodin(source);
    let xml = sources.text(source);
    let document = match parse(xml, source) {
        Ok(document) => document,
        Err(error) => {
            let span = error.span.unwrap_or_default();
            let unit = Unit::new(empty(root, Ident { name: name.into(), span }), vec![*error]);
            return Contents { units: vec![unit], ..Contents::default() };
        }
    };
    let mut reader = Reader {
        source,
        component: name.into(),
        event: None,
        named: Vec::new(),
        transcript: Transcript::default(),
        diagnostics: Vec::new(),
        handles: Vec::new(),
    };
    let component = reader.component(document.root_element(), root);
    sources.attach(source, reader.transcript);
    let units = vec![Unit::new(component, reader.diagnostics)];
    Contents { units, handles: reader.handles, ..Contents::default() }
}

fn parse(xml: &str, source: usize) -> Result<Document<'_>, Box<Diagnostic>> {
    limits::check(xml, source)?;
    Document::parse(xml)
        .map_err(|error| malformed(xml, &error).at(error_span(xml, source, &error)).into())
}

struct Reader {
    source: usize,
    component: Name,
    /// The event whose children are being read.
    event: Option<Name>,
    /// The warnings about plug-ins that have been given.
    named: Vec<&'static str>,
    transcript: Transcript,
    diagnostics: Vec<Diagnostic>,
    handles: Vec<Handle>,
}

impl Reader {
    fn component(&mut self, node: Node, root: Root) -> Component {
        let (noun, tag, version) = match root {
            Root::Context => ("context ", "contextFile", 3),
            Root::Machine => ("machine ", "machineFile", 5),
            Root::Theory | Root::Path => return Component::Context(self.theory(node)),
        };
        let name = self.component.clone();
        self.open(node, None);
        let name = Ident { span: self.made_up(node, noun, &name), name };
        if core_tag(node) != Some(tag) {
            let message = format!("this is no Rodin {noun}file: its root is not `{CORE}{tag}`");
            self.report(Diagnostic::error(codes::XML, message).at(name.span));
            return empty(root, name);
        }
        let written: Option<u32> = node.attribute("version").and_then(|v| v.parse().ok());
        if written.is_some_and(|written| written > version) {
            let message = "this file is in a later format than Rodin 3's, and is read as Rodin 3's";
            self.report(Diagnostic::warning(codes::ASSUMED, message).at(name.span));
        }
        if written.is_some_and(|written| written < version) {
            let message = "this file is from an early Rodin, and is read in today's language";
            let help = "`id`, `prj1` and `prj2` have changed; open it in Rodin 3 to upgrade it";
            self.report(Diagnostic::warning(codes::ASSUMED, message).at(name.span).with_help(help));
        }
        self.additions(node);
        self.strays(node);
        match root {
            Root::Context => Component::Context(self.context(node, name)),
            _ => Component::Machine(self.machine(node, name)),
        }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// Starts the transcript's entry for `node`.
    fn open(&mut self, node: Node, label: Option<Name>) {
        let owner = Owner { component: self.component.clone(), event: self.event.clone(), label };
        self.transcript.open(owner, node.range().start);
    }
}

/// `axiom` for `<org.eventb.core.axiom>`; nothing for a plug-in's element.
pub(crate) fn core_tag<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    node.tag_name().name().strip_prefix(CORE)
}

fn empty(root: Root, name: Ident) -> Component {
    match root {
        Root::Context => Component::Context(empty_context(name)),
        Root::Machine => Component::Machine(empty_machine(name)),
        Root::Theory | Root::Path => Component::Context(empty_theory(name)),
    }
}

fn malformed(xml: &str, error: &roxmltree::Error) -> Diagnostic {
    if matches!(error, roxmltree::Error::DtdDetected) {
        return Diagnostic::error(codes::XML, "this file has a `<!DOCTYPE`, which is not read")
            .with_help("Rodin writes none, and entities are never expanded; take it out");
    }
    let error = Diagnostic::error(codes::XML, format!("this file is not well-formed XML: {error}"));
    if xml.lines().any(|line| line.starts_with("<<<<<<<")) {
        return error.with_help("it holds the markers of a merge conflict; resolve that first");
    }
    error
}

fn error_span(xml: &str, source: usize, error: &roxmltree::Error) -> Span {
    use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
    let (row, column) = (error.pos().row as usize, error.pos().col as usize);
    let line: usize = xml.split_inclusive('\n').take(row.saturating_sub(1)).map(str::len).sum();
    let within: usize =
        xml[line..].chars().take(column.saturating_sub(1)).map(char::len_utf8).sum();
    let is_cut = matches!(error, UnclosedRootNode | UnexpectedEndOfStream);
    let start = if is_cut { xml.trim_end().len() } else { line + within };
    Span { source, start, end: start }
}
