//! The answer for a scheme plan, for scripts.

use ebrust_machine::trace::Saved;
use ebrust_railway::scheme::{Accident, Engine, Hazard, Movement, Plan, Safety};
use ebrust_railway::scheme::{PointsId, RouteId, TrackId};
use serde_json::{Value, json};

use super::scheme::Findings;
use crate::report::Report;

pub fn write(findings: &Findings, report: &mut Report) {
    let Findings { scheme, options, outcome, .. } = findings;
    plan(&scheme.plan, report);
    super::files::list(&scheme.inputs, report);
    report.field("release_table", scheme.tables.has_releases());
    report.field("trains", options.trains);
    report
        .field("engine", if options.engine == Engine::Explicit { "explicit" } else { "symbolic" });
    let counts = &outcome.counts;
    report.count("states", &counts.states);
    report.count("transitions", &counts.transitions);
    report.field("notes", outcome.notes.clone());
    match &outcome.verdict {
        Safety::Safe => report.field("verdict", "holds"),
        Safety::Undecided(reason) => {
            report.field("verdict", "incomplete");
            report.field("reason", reason.as_str());
        }
        Safety::Unsafe(accident) => {
            report.field("verdict", "violated");
            violation(findings, accident, report);
            let story = accident.movements.iter().zip(accident.story(&scheme.plan));
            let told = story.map(|(own, sentence)| movement(&scheme.plan, own, sentence));
            report.field("movements", told.collect::<Value>());
            findings.diagnosis.iter().for_each(|diagnosis| diagnosis.json(&scheme.plan, report));
        }
    }
}

pub fn plan(plan: &Plan, report: &mut Report) {
    report.field("plan", plan.name.as_str());
    report.field("routes", plan.routes.len());
    report.field("points", plan.points.len());
    report.field("signals", plan.signals.len());
    report.field("tracks", plan.tracks.len());
}

/// The broken invariant and the trace of the Event-B machine, with the accident added.
fn violation(
    Findings { scheme, outcome, .. }: &Findings,
    accident: &Accident,
    report: &mut Report,
) {
    let (plan, mut object) = (&scheme.plan, json!({}));
    if let Some((instance, own)) = &outcome.violation {
        let mut fields = Saved::new(instance, &own.trace, Some(own)).fields();
        object["kind"] = json!(own.kind);
        object["label"] = json!(own.source.as_ref().map(|source| &source.label));
        report.field("trace", fields.remove("trace"));
    }
    let (cause, points) = match accident.hazard {
        Hazard::Collision => ("track-occupied", None),
        Hazard::RunThrough(points) => ("run-through", Some(points)),
        Hazard::PointsMoved(points) => ("points-moved", Some(points)),
        _ => ("run-off", None),
    };
    object["hazard"] = json!(accident.hazard.name());
    object["cause"] = json!(cause);
    object["track"] = json!(plan.tracks[accident.track.0].name);
    object["points"] = json!(points.map(|points| &plan.points[points.0].name));
    object["message"] = json!(accident.summary(plan));
    report.field("violation", object);
}

fn movement(plan: &Plan, movement: &Movement, sentence: String) -> Value {
    let route = |route: &RouteId| &plan.routes[route.0].name;
    let track = |track: &TrackId| &plan.tracks[track.0].name;
    let points = |points: &PointsId| &plan.points[points.0].name;
    let mut object = match movement {
        Movement::Set { route: own, moved } => {
            let lie = |reverse: bool| if reverse { "reverse" } else { "normal" };
            let moved =
                moved.iter().map(|(own, to)| json!({"points": points(own), "to": lie(*to)}));
            json!({"kind": "set", "route": route(own), "moved": moved.collect::<Value>()})
        }
        Movement::Cancel { route: own } => json!({"kind": "cancel", "route": route(own)}),
        Movement::Enter { train, track: own } => {
            json!({"kind": "enter", "train": train, "track": track(own)})
        }
        Movement::Move { train, from, to, passes, released } => {
            let lock = |(own, locked): &(RouteId, PointsId)| json!({"route": route(own), "points": points(locked)});
            json!({
                "kind": "move", "train": train, "from": track(from), "to": track(to),
                "signal": passes.map(|(signal, _)| &plan.signals[signal.0].name),
                "route": passes.and_then(|(_, own)| own).as_ref().map(route),
                "released": released.iter().map(lock).collect::<Value>(),
            })
        }
        Movement::Stop { train, track: own } => {
            json!({"kind": "stop", "train": train, "track": track(own)})
        }
        _ => json!({"kind": "other"}),
    };
    object["sentence"] = json!(sentence);
    object
}
