//! The verdicts on liveness properties.

use ebrust_kernel::Deadline;
use ebrust_project::full_name;
use ebrust_project::prove::{Liveness, Proofs};
use serde_json::{Value, json};

use crate::process;
use crate::report::Report;
use crate::terminal::Style;

/// Further properties get no proposal, so that a project with many faults is reported promptly.
const PROPOSALS: usize = 4;

pub fn write(proofs: &Proofs, report: &mut Report) {
    let (all, deadline) = (proofs.liveness(), Deadline::new(None, process::stop().clone()));
    let mut failing = 0;
    let proposals = Vec::from_iter(all.iter().map(|own| {
        failing += usize::from(!own.open.is_empty());
        (failing <= PROPOSALS).then(|| proofs.proposal(own.property, &deadline))?
    }));
    if all.is_empty() {
        return;
    } else if report.is_json() {
        let objects = Value::from_iter(
            all.iter().zip(proposals).map(|(own, lines)| object(own, lines, report)),
        );
        return report.field("liveness", objects);
    }
    let name = |own: &Liveness, report: &Report| {
        report.qualified(format!("{}/{}", own.property.machine, own.property.name))
    };
    let mut holding: Vec<(String, Vec<String>)> = Vec::new();
    for (own, proposal) in all.iter().zip(proposals) {
        let (name, assumed) = (name(own, report), own.assumptions());
        if let Some(first) = own.open.first() {
            let more = if own.open.len() > 1 {
                format!(" and {} more", own.open.len() - 1)
            } else {
                String::new()
            };
            let first = report.qualified(full_name(first));
            report.styled_line(
                Style::Yellow,
                format_args!("{name} is not shown: it rests on {first}{more}."),
            );
        } else if let Some((_, names)) = holding.iter_mut().find(|other| other.0 == assumed) {
            names.push(name);
        } else {
            holding.push((assumed, vec![name]));
        }
        if let Some(lines) = proposal {
            report.line("  These lines under it would prove its own obligations:");
            lines.iter().for_each(|line| report.line(format_args!("    {line}")));
        }
    }
    for (assumed, names) in holding {
        report.line(format_args!("Proved: {}", names.join(", ")));
        report.line(format_args!("  assuming {assumed}"));
    }
    report.line("");
}

fn object(
    Liveness { property, open }: &Liveness,
    proposal: Option<Vec<String>>,
    report: &Report,
) -> Value {
    let fairness = property.fairness.iter().map(|own| {
        json!({"event": &*own.event, "each": Value::from_iter(own.each.iter().map(|own| &*own.name)), "strong": own.is_strong})
    });
    json!({
        "name": &*property.name, "component": report.qualified(&*property.machine), "proved": open.is_empty(),
        "fairness": Value::from_iter(fairness), "proposal": proposal,
        "open": Value::from_iter(open.iter().map(|own| report.qualified(full_name(own)))),
    })
}
