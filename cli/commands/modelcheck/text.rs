//! The outcome of a search, for people: what was checked, what is wrong, and the verdict.

use ebrust_kernel::Name;
use ebrust_machine::Verdict;
use ebrust_project::modelcheck::{Checked, Covered, Engine};
use ebrust_project::words::grouped;

use super::properties;
use crate::report::Report;
use crate::subject::{self, section};
use crate::terminal::Style;
use crate::violation::explain;

pub fn write(checked: &Checked, report: &mut Report) {
    subject::text(&checked.setup, checked.instance.as_ref(), report);
    report.line("");
    let (style, verdict) = match (&checked.answer.verdict, checked.within().join(" ∧ ")) {
        (Verdict::Holds, within) if within.is_empty() => (Style::Green, "holds".into()),
        (Verdict::Holds, within) => (Style::Green, format!("holds within {within}")),
        (Verdict::Incomplete(reason), _) => (Style::Yellow, format!("incomplete: {reason}")),
        (Verdict::Violated(_), _) => {
            let fault = checked
                .violation()
                .map(|(instance, violation)| explain(&checked.setup, instance, violation, report));
            (Style::Red, format!("violated: {}", fault.unwrap_or_default()))
        }
    };
    properties::text(&checked.findings, report);
    report.styled_line(style, verdict);
    section("covered", [coverage(checked)], report);
    section("set-ups", setups(checked), report);
    let idle = checked.answer.never_fired.iter().map(Name::to_string);
    match checked.answer.verdict {
        Verdict::Holds => section("never fired", idle, report),
        Verdict::Incomplete(_) => section("yet to fire", idle, report),
        // A search that ends at a violation has not given the events their chance.
        Verdict::Violated(_) => {}
    }
    section("notes", checked.notes(), report);
}

/// Nothing where there was only the one to search.
pub fn setups(Checked { setups, answer, .. }: &Checked) -> Option<String> {
    let Covered { checked, complete, .. } = (*setups)?;
    let count = grouped(&checked);
    Some(match (&answer.verdict, checked, complete) {
        (Verdict::Violated(_), 0 | 1, _) | (Verdict::Incomplete(_), 0, _) | (_, 1, true) => {
            return None;
        }
        (Verdict::Violated(_), ..) => format!("{count}, of which this is the last"),
        (Verdict::Incomplete(_), ..) => format!("no violation in {count}"),
        (Verdict::Holds, 1, false) => "only this one; there may be others".into(),
        (Verdict::Holds, _, true) => format!("all {count}; the figures are of this one"),
        (Verdict::Holds, ..) => {
            format!("{count}, and there may be others; the figures are of this one")
        }
    })
}

pub fn coverage(Checked { engine, answer, .. }: &Checked) -> String {
    let counts = answer.counts();
    let depth = counts.depth.map(|depth| format!("depth {depth}"));
    if *engine == Engine::Bounded {
        let is_proved = matches!(answer.verdict, Verdict::Holds);
        return if is_proved { "every depth".into() } else { depth.unwrap_or_default() };
    }
    if *engine == Engine::Inductive {
        let is_proved = matches!(answer.verdict, Verdict::Holds);
        return if is_proved { "every reachable state, uncounted" } else { "no count of states" }
            .into();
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
