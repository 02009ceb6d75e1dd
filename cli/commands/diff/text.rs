//! The differences as text for a reviewer.

use ebrust_kernel::Name;
use ebrust_project::diff::{Change, Diff, Difference};
use ebrust_project::full_name;
use ebrust_project::words::count;

use crate::report::Report;
use crate::terminal::Style;

/// How many hypotheses are named beside an obligation.
const MOST_NAMED: usize = 3;

pub fn write(diff: &Diff, report: &mut Report) {
    let Diff { changes, not_compared: left_out, .. } = diff;
    for change in changes {
        element(change, report);
    }
    if !changes.is_empty() {
        report.line("");
    }
    let counts = ["new", "changed", "gone"].map(|name| obligations(name, diff, report));
    if !left_out.is_empty() {
        let names: Vec<&str> = left_out.iter().map(|name| &**name).collect();
        let line = format!("not compared, because of errors: {}", names.join(", "));
        report.styled_line(Style::Red, line);
    }
    let ([new, changed, gone], unchanged) = (counts, diff.unchanged);
    if diff.same {
        let line = format!("no difference in meaning; {} the same", count(unchanged, "obligation"));
        return report.styled_line(Style::Green, line);
    }
    let tally = format!("{new} new, {changed} changed, {gone} gone, {unchanged} the same");
    let line = format!("{}; obligations: {tally}", count(changes.len(), "change"));
    report.styled_line(Style::Bold, line);
}

fn element(change: &Change, report: &mut Report) {
    let key = &change.latest().key;
    let name = match &key.event {
        _ if key.is_component() => key.label.to_string(),
        Some(event) if key.kind != "event" => format!("{}/{event}/{}", key.component, key.label),
        _ => format!("{}/{}", key.component, key.label),
    };
    let heading = format!("{} {} {name}", change.name(), key.kind);
    match (change, change.sides().map(|side| side.map(|element| element.text()))) {
        (Change::Renamed(old, _), _) => {
            report.styled_line(Style::Bold, format_args!("{heading}, which was {}", old.key.label));
        }
        (_, [Some(old), Some(new)]) if old == new => {
            report.styled_line(Style::Bold, format_args!("{heading}, in its types alone"));
        }
        (_, [old, new]) => {
            report.styled_line(Style::Bold, heading);
            old.inspect(|text| report.styled_line(Style::Red, format_args!("  - {text}")));
            new.inspect(|text| report.styled_line(Style::Green, format_args!("  + {text}")));
        }
    }
}

/// Lists the obligations that have changed in this way, and gives their number.
fn obligations(how: &str, diff: &Diff, report: &mut Report) -> usize {
    let changes: Vec<_> =
        diff.obligations.iter().filter(|change| change.how.name() == how).collect();
    if changes.is_empty() {
        return 0;
    }
    report.styled_line(Style::Bold, format_args!("{how} obligations"));
    for change in &changes {
        report.line(format_args!("  {}{}", full_name(&change.obligation), cause(&change.how)));
    }
    report.line("");
    changes.len()
}

fn cause(how: &Difference) -> String {
    let Difference::Changed { old_goal, lost, gained, .. } = how else { return String::new() };
    let (edited, lost): (Vec<&Name>, Vec<&Name>) = lost.iter().partition(|n| gained.contains(n));
    let gained: Vec<&Name> = gained.iter().filter(|name| !edited.contains(name)).collect();
    let mut parts = Vec::from_iter(old_goal.as_ref().map(|_| "another goal".to_string()));
    for (words, names) in [("another", edited), ("without", lost), ("with", gained)] {
        let named: Vec<&str> = names.iter().take(MOST_NAMED).map(|name| &***name).collect();
        match names.len() - named.len() {
            _ if names.is_empty() => {}
            0 => parts.push(format!("{words} {}", named.join(", "))),
            more => parts.push(format!("{words} {} and {more} more", named.join(", "))),
        }
    }
    format!(": {}", parts.join("; "))
}
