//! Geographic data: read, checked, and the answer for people or for scripts.

use ebrust_machine::trace::Saved;
use ebrust_project::Status;
use ebrust_project::words::{count, grouped};
use ebrust_railway::gdl::{self, Breach, Data, Finding, Options, Outcome, Verdict};
use serde_json::{Value, json};

use super::Args;
use crate::report::Report;
use crate::subject::section;
use crate::terminal::Style;
use crate::watchdog::Watchdog;

pub fn run(args: &Args, report: &mut Report) {
    let limits = args.limits();
    let (data, diagnostics) = gdl::load(&args.path, &mut report.sources);
    report.diagnose_all(diagnostics);
    let Some(data) = data else { return };
    let emit = |folder| args.write(folder, &gdl::components(&data), report);
    let Some(paths) = args.emit.as_deref().map_or(Some(Vec::new()), emit) else { return };
    let written: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
    let mut options = Options::default();
    options.whole = args.whole;
    let mut cluster = args.cluster.cluster(args.jobs);
    let watchdog = cluster.is_none().then(|| Watchdog::start(limits.until(), report));
    let outcome = match &mut cluster {
        Some(cluster) => gdl::check_on(cluster, &data, &limits),
        None => gdl::check(&data, &options, &limits),
    };
    drop(watchdog);
    cluster.into_iter().for_each(|mut cluster| cluster.tell(report));
    report.status = match outcome.worst().verdict {
        Verdict::Holds => Status::Holds,
        Verdict::Violated(_) => Status::Refuted,
        Verdict::Undecided(_) => Status::Undecided,
    };
    if report.is_json() {
        report.field("whole", args.whole);
        report.field("written", written);
        write_json(&data, &outcome, report);
    } else {
        write_text(&data, &outcome, report);
        section("wrote", written, report);
    }
}

fn write_text(data: &Data, outcome: &Outcome, report: &mut Report) {
    let [circuits, points, routes, subroutes] = data.size();
    let sizes = [
        count(circuits, "circuit"),
        count(points, "set") + " of points",
        count(routes, "route"),
        count(subroutes, "subroute"),
    ];
    report.styled_line(Style::Bold, "geographic data");
    section("size", [sizes.join(", ")], report);
    super::files::list(data.inputs(), report);
    report.line("");
    for Finding { invariant, verdict, .. } in &outcome.findings {
        report.line(format_args!("  {}  {:10}  {invariant}", invariant.number(), word(verdict)));
    }
    report.line("");
    let worst = outcome.worst();
    let (style, summary) = match &worst.verdict {
        Verdict::Holds => (Style::Green, "all five invariants".into()),
        Verdict::Undecided(reason) => (Style::Yellow, reason.clone()),
        Verdict::Violated(breach) => {
            tell(breach, report);
            (Style::Red, format!("invariant {}", worst.invariant.number()))
        }
    };
    report.styled_line(style, format_args!("{}: {summary}", word(&worst.verdict)));
    if let Verdict::Violated(breach) = &worst.verdict {
        let place = breach.diagnostic.span.map(|span| report.sources.locate(span).to_string());
        section("rule", place.into_iter().chain(breach.diagnostic.help.clone()), report);
    }
    let (states, jobs) = (&outcome.counts.states, count(outcome.jobs, "job"));
    let noun = if states.is_one() { "state" } else { "states" };
    section("covered", [format!("{} {noun} in {jobs}", grouped(states))], report);
}

/// The diagnostic is only displayed, since an error in the report would mean exit status 2.
fn tell(breach: &Breach, report: &mut Report) {
    report.display(&breach.diagnostic);
    let digits = breach.story.len().to_string().len();
    for (at, sentence) in breach.story.iter().enumerate() {
        report.line(format_args!("  {:digits$}  {sentence}", at + 1));
    }
    let message = &breach.diagnostic.message;
    report.styled_line(Style::Red, format_args!("  {:>digits$}  {message}", "✗"));
    report.line("");
}

fn write_json(data: &Data, outcome: &Outcome, report: &mut Report) {
    for (name, size) in ["circuits", "points", "routes", "subroutes"].into_iter().zip(data.size()) {
        report.field(name, size);
    }
    super::files::list(data.inputs(), report);
    report.field("jobs", outcome.jobs);
    report.count("states", &outcome.counts.states);
    report.count("transitions", &outcome.counts.transitions);
    let results: Value = outcome.findings.iter().map(|finding| result(finding, report)).collect();
    report.field("invariants", results);
    let worst = outcome.worst();
    report.field("verdict", word(&worst.verdict));
    match &worst.verdict {
        Verdict::Holds => {}
        Verdict::Undecided(reason) => report.field("reason", reason.as_str()),
        Verdict::Violated(breach) => {
            report.field("violation", violation(worst, breach, report));
            let saved = outcome.instance.as_ref().map(|own| Saved::new(own, &breach.trace, None));
            report.field("trace", saved.and_then(|saved| saved.fields().remove("trace")));
        }
    }
}

fn result(finding: &Finding, report: &Report) -> Value {
    let Finding { invariant, verdict, jobs, .. } = finding;
    let mut object = json!({
        "invariant": invariant.number(), "statement": invariant.to_string(),
        "verdict": word(verdict), "jobs": jobs,
    });
    match verdict {
        Verdict::Holds => {}
        Verdict::Undecided(reason) => object["reason"] = json!(reason),
        Verdict::Violated(breach) => object["violation"] = violation(finding, breach, report),
    }
    object
}

fn violation(finding: &Finding, breach: &Breach, report: &Report) -> Value {
    let Breach { label, diagnostic, story, .. } = breach;
    let object = json!({
        "kind": "invariant", "invariant": finding.invariant.number(), "label": label,
        "message": diagnostic.message, "help": diagnostic.help, "story": story,
    });
    report.placed(object, diagnostic.span)
}

fn word(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Holds => "holds",
        Verdict::Violated(_) => "violated",
        Verdict::Undecided(_) => "incomplete",
    }
}
