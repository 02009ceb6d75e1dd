//! What a command gives back.

use ebrust_kernel::Diagnostic;
use serde_json::{Map, Value};

/// The codes of a session's diagnostics. docs/reference/diagnostics.md explains each.
pub(super) mod codes {
    pub const ILL_DEFINED: &str = "E0503";
    pub const COMMAND: &str = "E0801";
    pub const DISABLED: &str = "E0802";
    pub const FILE: &str = "E0803";
    pub const DIVERGES: &str = "E0804";
}

/// What a command has to say.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Reply {
    /// They hold users' text as it is, control codes included.
    pub lines: Vec<(Tone, String)>,
    /// Their spans count bytes of the command's line, and name no source.
    pub errors: Vec<Diagnostic>,
    /// The result as data.
    #[doc(hidden)]
    pub fields: Map<String, Value>,
    /// The command has shown a violation.
    pub violated: bool,
    /// The command has left something open.
    pub undecided: bool,
    pub quit: bool,
    /// The caller is to read the model again, and [resume](super::Session::resume) with it.
    #[doc(hidden)]
    pub reloads: bool,
}

/// How a line may be styled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tone {
    Plain,
    Heading,
    Good,
    Bad,
    Doubt,
}

/// Why a command was not carried out.
pub(super) struct Refusal(pub Vec<Diagnostic>);

pub(super) type Done = Result<(), Refusal>;

impl Refusal {
    pub fn new(code: &'static str, message: impl Into<String>) -> Refusal {
        Refusal(vec![Diagnostic::error(code, message)])
    }

    pub fn wrong(message: impl Into<String>) -> Refusal {
        Refusal::new(codes::COMMAND, message)
    }

    pub fn help(mut self, help: impl Into<String>) -> Refusal {
        self.0[0].help = Some(help.into());
        self
    }

    /// Offers a near name, or else `otherwise`.
    pub fn near(self, name: Option<&str>, otherwise: impl Into<String>) -> Refusal {
        self.help(name.map_or_else(|| otherwise.into(), |name| format!("did you mean `{name}`?")))
    }
}

impl Reply {
    pub(super) fn say(&mut self, text: impl Into<String>) {
        self.tell(Tone::Plain, text);
    }

    pub(super) fn tell(&mut self, tone: Tone, text: impl Into<String>) {
        self.lines.push((tone, text.into()));
    }

    /// Says what is left open.
    pub(super) fn doubt(&mut self, text: impl Into<String>) {
        self.undecided = true;
        self.tell(Tone::Doubt, text);
    }

    pub(super) fn field(&mut self, name: &str, value: impl serde::Serialize) {
        self.fields.insert(name.into(), serde_json::json!(value));
    }

    /// Adds to a field that is a list.
    pub(super) fn append(&mut self, name: &str, value: impl serde::Serialize) {
        let list = self.fields.entry(name).or_insert_with(|| Value::Array(Vec::new()));
        list.as_array_mut().expect("the field is a list").push(serde_json::json!(value));
    }
}
