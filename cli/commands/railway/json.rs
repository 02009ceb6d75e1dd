//! The answer for a scheme plan, for scripts.

use ebrust_machine::trace::Saved;
use ebrust_railway::scheme::{Accident, Hazard, Movement, Options, Plan, Safety};
use ebrust_railway::scheme::{PointsId, RouteId, TrackId};
use serde_json::{Value, json};

use super::scheme::Findings;
use crate::report::Report;

pub fn write(findings: &Findings, report: &mut Report) {
    let Findings { scheme, options, outcome, .. } = findings;
    plan(&scheme.plan, report);
    super::files::list(&scheme.inputs, report);
    report.field("release_table", scheme.tables.has_releases());
    // An accident is within the number that was asked for, and safety may have been shown for more.
    let trains =
        if outcome.verdict == Safety::Safe { outcome.options.trains } else { options.trains };
    report.field("any_trains", trains == Options::ANY_NUMBER);
    report.field(
        "trains",
        if options.trains == Options::ANY_NUMBER { json!("any") } else { json!(options.trains) },
    );
    report.field("engine", outcome.options.engine.name());
    outcome.invariant.iter().for_each(|own| report.field("invariant", own.sentences.clone()));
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
            report.field("movements", movements(&scheme.plan, accident));
            let Some(diagnosis) = &findings.diagnosis else { return };
            diagnosis
                .json(&scheme.plan, report)
                .into_iter()
                .for_each(|(name, own)| report.field(name, own));
            let further = findings.further.iter().map(|(accident, diagnosis)| {
                let mut object = described(&scheme.plan, accident);
                object["movements"] = movements(&scheme.plan, accident);
                diagnosis
                    .json(&scheme.plan, report)
                    .into_iter()
                    .for_each(|(name, own)| object[name] = own);
                object
            });
            report.field("further", Value::from_iter(further));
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
    let mut object = described(&scheme.plan, accident);
    if let Some((instance, own)) = &outcome.violation {
        let mut fields = Saved::new(instance, &own.trace, Some(own)).fields();
        object["kind"] = json!(own.kind);
        object["label"] = json!(own.source.as_ref().map(|source| &source.label));
        report.field("trace", fields.remove("trace"));
    }
    report.field("violation", object);
}

fn described(plan: &Plan, accident: &Accident) -> Value {
    let (cause, points) = match accident.hazard {
        Hazard::Collision => ("track-occupied", None),
        Hazard::RunThrough(points) => ("run-through", Some(points)),
        Hazard::PointsMoved(points) => ("points-moved", Some(points)),
        _ => ("run-off", None),
    };
    json!({
        "hazard": accident.hazard.name(), "cause": cause, "track": plan.tracks[accident.track.0].name,
        "points": points.map(|points| &plan.points[points.0].name), "message": accident.summary(plan),
    })
}

fn movements(plan: &Plan, accident: &Accident) -> Value {
    let story = accident.movements.iter().zip(accident.story(plan));
    story.map(|(own, sentence)| movement(plan, own, sentence)).collect()
}

fn movement(plan: &Plan, movement: &Movement, sentence: String) -> Value {
    let route = |route: &RouteId| &plan.routes[route.0].name;
    let track = |track: &TrackId| &plan.tracks[track.0].name;
    let points = |points: &PointsId| &plan.points[points.0].name;
    let lock = |(own, locked): &(RouteId, PointsId)| json!({"route": route(own), "points": points(locked)});
    let lie = |(own, to): &(PointsId, bool)| json!({"points": points(own), "to": if *to { "reverse" } else { "normal" }});
    let mut object = match movement {
        Movement::Set { route: own, moved } => {
            json!({"kind": "set", "route": route(own), "moved": Value::from_iter(moved.iter().map(lie))})
        }
        Movement::ByHand { moved, .. } => {
            json!({"kind": "by-hand", "moved": Value::from_iter(moved.iter().map(lie))})
        }
        Movement::TurnBack { train, track: own, .. } => {
            json!({"kind": "turn-back", "train": train, "track": track(own)})
        }
        Movement::Clear { train, track: own, released, .. } => {
            let released = Value::from_iter(released.iter().map(lock));
            json!({"kind": "clear", "train": train, "track": track(own), "released": released})
        }
        Movement::Cancel { route: own } => json!({"kind": "cancel", "route": route(own)}),
        Movement::Enter { train, track: own } => {
            json!({"kind": "enter", "train": train, "track": track(own)})
        }
        Movement::Move { train, from, to, passes, released } => {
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
