//! The outcome of a search, for people: what was checked, what is wrong, and the verdict.

use ebrust_kernel::Name;
use ebrust_machine::Verdict;

use super::{Engine, Outcome, properties};
use crate::report::Report;
use crate::subject::{self, grouped, section};
use crate::terminal::Style;
use crate::violation::explain;

pub fn write(outcome: &Outcome, report: &mut Report) {
    subject::text(outcome.setup, outcome.instance.as_ref(), report);
    report.line("");
    // A property that holds does so beyond the bound too.
    let bound = outcome.setup.choices.bound.as_ref().filter(|_| !outcome.request.alone);
    let (style, verdict) = match (&outcome.answer.verdict, bound) {
        (Verdict::Holds, None) => (Style::Green, "holds".into()),
        (Verdict::Holds, Some(bound)) => (Style::Green, format!("holds within {bound}")),
        (Verdict::Incomplete(reason), _) => (Style::Yellow, format!("incomplete: {reason}")),
        (Verdict::Violated(_), _) => {
            let fault = outcome
                .violation()
                .map(|(instance, violation)| explain(outcome.setup, instance, violation, report));
            (Style::Red, format!("violated: {}", fault.unwrap_or_default()))
        }
    };
    properties::text(&outcome.findings, report);
    report.styled_line(style, verdict);
    section("covered", [coverage(outcome)], report);
    let idle = outcome.answer.never_fired.iter().map(Name::to_string);
    match outcome.answer.verdict {
        Verdict::Holds => section("never fired", idle, report),
        Verdict::Incomplete(_) => section("yet to fire", idle, report),
        // A search that ends at a violation has not given the events their chance.
        Verdict::Violated(_) => {}
    }
    section("notes", outcome.notes(), report);
}

fn coverage(Outcome { engine, answer, .. }: &Outcome) -> String {
    let counts = answer.counts();
    let depth = counts.depth.map(|depth| format!("depth {depth}"));
    if *engine == Engine::Bounded {
        let is_proved = matches!(answer.verdict, Verdict::Holds);
        return if is_proved { "every depth".into() } else { depth.unwrap_or_default() };
    }
    let count = |n, noun| match grouped(n) {
        one if one == "1" => format!("1 {noun}"),
        many => format!("{many} {noun}s"),
    };
    let mut states = count(&counts.states, "state");
    if !counts.cut_off.is_zero() {
        states += &format!(" ({} beyond the bound)", grouped(&counts.cut_off));
    }
    let depth = depth.unwrap_or("depth not measured".into());
    format!("{states}, {}, {depth}", count(&counts.transitions, "transition"))
}
