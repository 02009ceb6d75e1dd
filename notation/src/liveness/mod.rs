//! Files of liveness properties, checked against their machines. docs/reference/liveness.md
//! describes the format.

mod carry;
mod clauses;
mod helpers;
mod read;

use std::path::Path;
use std::sync::Arc;

use ebrust_kernel::{Decl, Diagnostic, Name, Span, Term};

use crate::{Loaded, hints};

/// The extension of a file of liveness properties.
pub const EXTENSION: &str = "liveness";

/// A claim about the fair runs of one machine, with the argument for it.
#[derive(Clone, Debug)]
pub struct Property {
    pub name: Name,
    pub span: Span,
    pub machine: Name,
    /// It serves other properties, so it is neither carried nor searched unasked.
    pub is_lemma: bool,
    /// The claim is made for each member of these sets, which no event changes.
    pub parameters: Vec<(Decl, Term)>,
    pub fairness: Vec<Demand>,
    pub claim: Claim,
}

#[derive(Clone, Debug)]
pub enum Claim {
    /// Whenever the first predicate holds, the second holds then or later.
    Response([Term; 2], Argument),
    /// No run ends. A run that did would satisfy these properties.
    NoDeadlock(Vec<Arc<Property>>),
}

#[derive(Clone, Debug)]
pub enum Argument {
    Ranking(Ranking),
    /// It holds of an abstraction.
    Carried(Arc<Property>),
}

#[derive(Clone, Debug, Default)]
pub struct Ranking {
    /// What holds from the trigger until the goal, if that is more than the trigger.
    pub pending: Option<Clause>,
    /// Integers, sets and predicates, in lexicographic order.
    pub ranks: Vec<Clause>,
    pub helpers: Vec<Helper>,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub label: Name,
    pub span: Span,
    pub formula: Term,
}

/// That an event is fair, apart for each value of some of its parameters.
#[derive(Clone, Debug)]
pub struct Demand {
    pub event: Name,
    pub each: Vec<Decl>,
    pub is_strong: bool,
    pub span: Span,
}

/// Something that is bound to happen, and that lowers the ranking when it does.
#[derive(Clone, Debug)]
pub struct Helper {
    pub label: Name,
    pub span: Span,
    /// It stands for one helper for each value of these.
    pub variables: Vec<Term>,
    pub means: Means,
    /// What else must hold for it to be relied on.
    pub condition: Term,
}

#[derive(Clone, Debug)]
pub enum Means {
    /// With a value for each of the demand's parameters, and a lemma that enables it again and again.
    Event {
        demand: Demand,
        arguments: Vec<Term>,
        via: Option<Use>,
    },
    Lemma(Use),
}

/// A property with a value for each of its parameters.
#[derive(Clone, Debug)]
pub struct Use {
    pub lemma: Arc<Property>,
    pub arguments: Vec<Term>,
}

/// The properties that are free of errors, each after those that it uses, and what is wrong with
/// the others.
#[derive(Clone, Debug, Default)]
pub struct Properties {
    pub all: Vec<Arc<Property>>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Reads the files beside the model at `path`, which become some of its sources.
pub fn load(path: &Path, loaded: &mut Loaded) -> Properties {
    let mut properties = Properties::default();
    // One file brings in only some of the machines that the properties in its folder are for.
    let is_whole = !path.is_file() || crate::is_zip(path);
    for file in hints::files(path, &loaded.sources, EXTENSION) {
        match loaded.sources.read(&file) {
            Ok(source) => {
                read::file(loaded, (loaded.sources.text(source), source), is_whole, &mut properties)
            }
            Err(error) => properties.diagnostics.push(*error),
        }
    }
    properties
}

/// As [`load`] for one text, whose spans name `source`.
pub fn parse(loaded: &Loaded, text: &str, source: usize) -> Properties {
    let mut properties = Properties::default();
    read::file(loaded, (text, source), true, &mut properties);
    properties
}

impl Property {
    /// The properties that its argument relies on directly.
    pub fn premises(&self) -> Vec<&Arc<Property>> {
        match &self.claim {
            Claim::NoDeadlock(lemmas) => lemmas.iter().collect(),
            Claim::Response(_, Argument::Carried(above)) => vec![above],
            Claim::Response(_, Argument::Ranking(ranking)) => {
                let uses = ranking.helpers.iter().filter_map(|own| match &own.means {
                    Means::Event { via, .. } => via.as_ref(),
                    Means::Lemma(own) => Some(own),
                });
                uses.map(|own| &own.lemma).collect()
            }
        }
    }
}

impl Demand {
    /// Whether every run that meets this demand meets the other.
    fn implies(&self, other: &Demand) -> bool {
        let has_same = self.each.len() == other.each.len()
            && self.each.iter().all(|own| other.each.contains(own));
        self.event == other.event && has_same && self.is_strong >= other.is_strong
    }
}

impl std::fmt::Display for Demand {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let each = Vec::from_iter(self.each.iter().map(|own| &*own.name)).join(", ");
        if each.is_empty() { f.write_str(&self.event) } else { write!(f, "{}({each})", self.event) }
    }
}

fn mistake(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::error(crate::codes::LIVENESS, message).at(span)
}
