//! `--refines`: a machine against its abstraction, with its new events hidden.

use ebrust_kernel::Diagnostic;
use ebrust_machine::trace::SavedOccurrence;
use ebrust_machine::{Answer, Instance, Limits, Occurrence, Progress, Violation};
use ebrust_modelcheck::refines::{self, Semantics};
use serde_json::{Value, json};

use crate::codes;
use crate::report::Report;
use crate::running::Setup;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Refines {
    /// The abstraction can do whatever the machine does
    Traces,
    /// It can also refuse whatever the machine refuses, and the machine does not diverge
    Failures,
}

impl Refines {
    pub fn refusal(self, setup: &Setup) -> Option<Diagnostic> {
        let machine = &setup.system.machine;
        machine.abstraction.is_none().then(|| {
            let message =
                format!("`--refines` needs an abstraction, but `{}` refines nothing", machine.name);
            Diagnostic::error(codes::CALL, message)
                .with_help("choose a machine that refines another with `--machine NAME`")
        })
    }

    /// The answer, and the machine alone, which its trace is of.
    pub fn check(
        self,
        instance: &Instance,
        limits: &Limits,
        progress: &dyn Fn(Progress),
    ) -> (Answer, Option<Instance>) {
        let (semantics, name) = match self {
            Refines::Traces => (Semantics::Traces, "traces"),
            Refines::Failures => (Semantics::Failures, "failures"),
        };
        let mut answer = refines::check(instance, semantics, limits, progress);
        answer.notes.extend(instance.system.machine.abstraction.iter().map(|above| {
            format!("the {name} were compared with `{}`; invariants were not checked", above.name)
        }));
        (answer, Some(instance.concrete(&[]).0))
    }

    pub fn write_json(
        self,
        setup: &Setup,
        violation: Option<(&Instance, &Violation)>,
        report: &mut Report,
    ) {
        let above = setup.system.machine.abstraction.as_ref();
        report.field("refines", json!(self));
        report.field("abstraction", json!(above.map(|above| &above.name)));
        let Some((instance, violation)) = violation else { return };
        let event = |own: &Occurrence| json!(SavedOccurrence::new(instance, own));
        let shown = refines::shown(instance, &violation.trace);
        report.field(
            "shown",
            shown.iter().map(|own| Value::from_iter(own.iter().map(event))).collect::<Value>(),
        );
    }
}
