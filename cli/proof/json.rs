//! The results of a run, for scripts.

use ebrust_kernel::model::Project;
use ebrust_project::full_name;
use ebrust_project::prove::{Attempt, Proofs, State, Summary};
use ebrust_prover::{Outcome, Verdict};
use serde_json::{Map, Value, json};

use crate::report::Report;
use crate::selection::describe;

pub fn write(results: &Proofs, rows: &[Summary], report: &mut Report) {
    let project = results.project.model();
    let all: Value = results.attempts.iter().map(|each| attempt(project, each, report)).collect();
    report.field("obligations", all);
    report.field("components", rows.iter().map(|row| component(row, report)).collect::<Value>());
    report.field("interrupted", results.interrupted);
}

fn attempt(project: &Project, attempt: &Attempt, report: &Report) -> Value {
    let Outcome { verdict, time, cached, .. } = &attempt.outcome;
    let mut object = describe(&attempt.obligation, report);
    object["seconds"] = json!(time.as_micros() as f64 / 1e6);
    object["cached"] = json!(cached);
    object["method"] = Value::Null;
    match verdict {
        Verdict::Proved(evidence) => {
            object["status"] = json!("proved");
            object["method"] = json!(evidence.method);
            if let Some((_, evidence)) = &attempt.certificate {
                object["evidence"] = json!(evidence.to_string());
            }
        }
        Verdict::Refuted(example) => {
            let state = State::new(project, &attempt.obligation, example);
            let values = example.values.iter().map(|(name, value)| (name.clone(), json!(value)));
            let relevant = example.values.iter().take(example.relevant).map(|(name, _)| &**name);
            let after = state.after.iter().map(|line| (line.name.clone(), json!(line.value)));
            object["status"] = json!("refuted");
            object["counterexample"] = values.collect::<Map<_, _>>().into();
            object["relevant"] = relevant.collect();
            object["after"] = after.collect::<Map<_, _>>().into();
            object["failing"] = json!(example.failing);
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
