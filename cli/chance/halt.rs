//! Why a chain has no answer, for people and for scripts.

use ebrust_kernel::{Diagnostic, Span};
use ebrust_machine::trace::Saved;
use ebrust_machine::{Instance, Step, Violation};
use ebrust_markov::{Chain, Halt, Misweight};

use super::{Args, odds};
use crate::report::{Report, Status};
use crate::running::Setup;
use crate::terminal::Style;
use crate::{codes, output, subject, violation};

impl Args {
    /// Sets the status too. It comes after [`super::subject()`].
    pub fn halt(&self, halt: Halt, setup: &Setup, chain: &Chain, report: &mut Report) {
        let instance = chain.instance();
        match halt {
            Halt::Violated(violation) => self.violated(&violation, setup, instance, report),
            Halt::Misweighted(fault) => self.misweighted(&fault, setup, chain, report),
            other => incomplete(&other.to_string(), report),
        }
    }

    fn violated(&self, found: &Violation, setup: &Setup, instance: &Instance, report: &mut Report) {
        report.status = Status::Refuted;
        report.field("verdict", "violated");
        subject::violation_json(instance, found, report);
        let name = violation::explain(setup, instance, found, report);
        report.styled_line(Style::Red, format_args!("violated: {name}"));
        self.save(&Saved::new(instance, &found.trace, Some(found)), report);
    }

    fn misweighted(&self, fault: &Misweight, setup: &Setup, chain: &Chain, report: &mut Report) {
        let instance = chain.instance();
        let mut error = Diagnostic::error(codes::WEIGHT, fault.message.clone());
        error.span = self.place(fault, setup, chain);
        error.help = fault.trace.last().map(|last| {
            format!("the state after {} events is {}", fault.trace.len() - 1, state(instance, last))
        });
        report.diagnose(error);
        let saved = Saved::new(instance, &fault.trace, None);
        report.field("trace", serde_json::json!(saved.trace));
        self.save(&saved, report);
    }

    /// Where the scenario has the formula that is at fault.
    fn place(&self, fault: &Misweight, setup: &Setup, chain: &Chain) -> Option<Span> {
        let odds = &setup.odds;
        if fault.events.is_empty() {
            let is_reach = fault.message.contains(&format!("`{}`", chain.goal().reach));
            let (flag, own) =
                if is_reach { (&self.reach, &odds.reach) } else { (&self.avoid, &odds.avoid) };
            return own.as_ref().filter(|_| flag.is_none()).map(|text| text.span);
        }
        let is_cost = fault.message.trim_start_matches("in ").starts_with("the cost");
        let table = if is_cost { &odds.costs } else { &odds.weights };
        let mut events = fault.events.iter().filter_map(|name| setup.system.machine.event(name));
        events.find_map(|event| odds::entry(table, event)).map(|text| text.span)
    }

    fn save(&self, saved: &Saved, report: &mut Report) {
        if let Some(path) = &self.save_trace {
            output::deliver(path, &saved.json(), self.existing(), report);
        }
    }
}

pub fn incomplete(reason: &str, report: &mut Report) {
    report.status = Status::Undecided;
    report.field("verdict", "incomplete");
    report.field("reason", reason);
    report.styled_line(Style::Yellow, format_args!("incomplete: {reason}"));
}

fn state(instance: &Instance, step: &Step) -> String {
    let values = instance.system.variables.iter().zip(step.state.iter());
    let shown = values
        .map(|(x, value)| format!("{} = {}", x.name, subject::shortened(instance.show(value))));
    shown.collect::<Vec<_>>().join(", ")
}
