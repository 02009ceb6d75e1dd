//! The results of a run, for scripts.

use std::io::{self, Write};

use ebrust_kernel::model::Project;
use ebrust_pog::Obligation;
use ebrust_project::full_name;
use ebrust_project::prove::{Attempt, Proofs, Round, State, Subgoal, Summary, is_assumed};
use ebrust_prover::{Outcome, Verdict};
use serde_json::{Map, Value, json};

use crate::report::Report;
use crate::selection::describe;

pub fn write(results: &Proofs, rows: &[Summary], show: bool, report: &mut Report) {
    let project = results.project.model();
    let all: Value =
        results.attempts.iter().map(|own| attempt(project, own, show, report)).collect();
    report.field("obligations", all);
    report.field("components", rows.iter().map(|row| component(row, report)).collect::<Value>());
    report.field("interrupted", results.interrupted);
}

/// Writes a line that lists the obligations as pending, and then a line for each verdict.
pub fn stream<'a>(
    project: &'a ebrust_project::Project,
    obligations: &[Obligation],
    report: &Report,
) -> impl FnMut(Round) + use<'a> {
    // A reader that has gone is noticed when the report is written.
    let send = |line: Value| drop(writeln!(io::stdout(), "{line}"));
    let pending = |obligation: &Obligation| {
        let mut object = describe(obligation, report);
        (object["status"], object["lemma"]) = (json!("pending"), json!(is_assumed(obligation)));
        object
    };
    send(json!({"pending": Value::from_iter(obligations.iter().map(pending))}));
    move |round| {
        if let Round::Decided(index, obligation, outcome) = round {
            send(
                json!({"decided": [index, verdict(project.model(), obligation, outcome, json!({}))]}),
            );
        }
    }
}

fn attempt(project: &Project, attempt: &Attempt, show: bool, report: &Report) -> Value {
    let Attempt { obligation, outcome, certificate, open, accepted, .. } = attempt;
    let mut object = verdict(project, obligation, outcome, describe(obligation, report));
    if let Some((_, evidence)) = certificate {
        object["evidence"] = json!(evidence.to_string());
    }
    if matches!(outcome.verdict, Verdict::Unknown(_)) {
        object["contradict"] = json!(attempt.to_contradict());
        object["accepted"] = json!(accepted);
        if show {
            object["subgoals"] = open.iter().map(|own| subgoal(own, report)).collect();
        }
    }
    object
}

fn subgoal(own: &Subgoal, report: &Report) -> Value {
    let hypothesis =
        |(label, predicate)| json!({"label": label, "predicate": format!("{predicate}")});
    let (what, span) = own.step.unzip();
    let object = json!({
        "what": what, "hypotheses": Value::from_iter(own.branch.added().map(hypothesis)),
        "goal": own.branch.goal().to_string(), "reason": format!("it {}", own.failure),
        "subgoal": own.left, "contradict": own.to_contradict(),
    });
    report.placed(object, span)
}

/// Adds the fields of an outcome to `object`.
fn verdict(
    project: &Project,
    obligation: &Obligation,
    outcome: &Outcome,
    mut object: Value,
) -> Value {
    let Outcome { verdict, time, cached, .. } = outcome;
    object["seconds"] = json!(time.as_micros() as f64 / 1e6);
    object["cached"] = json!(cached);
    object["method"] = Value::Null;
    match verdict {
        Verdict::Proved(evidence) => {
            object["status"] = json!("proved");
            object["method"] = json!(evidence.method);
        }
        Verdict::Refuted(example) => {
            let state = State::new(project, obligation, example);
            let values = example.values.iter().map(|(name, value)| (name.clone(), json!(value)));
            let relevant = example.values.iter().take(example.relevant).map(|(name, _)| &**name);
            let after = state.after.iter().map(|line| (line.name.clone(), json!(line.value)));
            object["status"] = json!("refuted");
            object["counterexample"] = values.collect::<Map<_, _>>().into();
            object["relevant"] = relevant.collect();
            object["after"] = after.collect::<Map<_, _>>().into();
            object["failing"] = json!(example.failing);
            object["faults"] = super::faults::json(&example.faults);
        }
        Verdict::Unknown(why) => {
            object["status"] = json!("unknown");
            object["reason"] = json!(why.reason);
            object["subgoal"] = json!(why.subgoal);
            object["transient"] = json!(why.transient);
        }
    }
    object
}

fn component(
    Summary { name, proved, refuted, unknown, rests_on, .. }: &Summary,
    report: &Report,
) -> Value {
    let rests_on: Value = rests_on.iter().map(|lemma| report.qualified(full_name(lemma))).collect();
    let name = report.qualified(name);
    json!({
        "name": name, "proved": proved, "refuted": refuted, "unknown": unknown,
        "rests_on": rests_on,
    })
}
