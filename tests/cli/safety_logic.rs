//! The safety logic has its properties, and loses each to a fault in its tables.

use std::fs;

use rstest::rstest;
use serde_json::{Value, json};

use crate::models::copy_of;
use crate::support::{Bench, codes, column};

const MODEL: &str = "safety-logic";

fn check_two_processes(bench: &Bench, flags: &[&str]) -> (i32, Value) {
    let call = [&["modelcheck", MODEL, "--scenario", "two-processes"], flags].concat();
    let (status, object) = bench.json(&call);
    assert!(codes(&object).is_empty(), "{object}");
    (status, object)
}

/// A copy of the model with replacements in one context.
fn seeded(context: &str, edits: &[(&str, &str)]) -> Bench {
    let bench = copy_of(MODEL);
    let file = bench.path(&format!("{MODEL}/{context}.eventb"));
    let mut text = fs::read_to_string(&file).unwrap();
    for (old, new) in edits {
        assert_eq!(text.matches(old).count(), 1, "the edit must apply, in one place");
        text = text.replace(old, new);
    }
    fs::write(file, text).unwrap();
    bench
}

/// The counts are those of tests/counts/safety_logic.py, a separate implementation.
#[test]
fn two_processes_hold_and_fire_every_event() {
    let (status, object) = check_two_processes(&copy_of(MODEL), &[]);
    assert_eq!((status, &object["never_fired"]), (0, &json!([])), "{object}");
    assert_eq!((&object["states"], &object["transitions"]), (&json!(22_668), &json!(30_090)));
}

#[rstest]
#[case::signal_without_looking(
    "shunting_process",
    ("signal_free_way ↦ 2 ↦ {position ↦ closed},", ""),
    "free_way_only_if_closed"
)]
#[case::close_in_the_cycle_that_opened(
    "level_crossing",
    ("request_closing        ↦ waits", "request_closing ↦ continues"),
    "no_contradictory_controls"
)]
#[case::signal_before_the_crossing_is_told(
    "shunting_process",
    ("prepare_route   ↦ waits", "prepare_route ↦ continues"),
    "not_opening_under_free_way"
)]
fn a_fault_breaks_an_invariant(
    #[case] context: &str,
    #[case] edit: (&str, &str),
    #[case] label: &str,
) {
    let (status, object) = check_two_processes(&seeded(context, &[edit]), &[]);
    assert_eq!((status, &object["violation"]["label"]), (1, &json!(label)), "{object}");
}

#[rstest]
#[case::restore_opens(
    "level_crossing",
    &[
        ("{command_state ↦ reclosed},", "{crossing_state ↦ requested_opening},"),
        ("restore_automatic_mode ↦ terminates", "restore_automatic_mode ↦ waits"),
    ],
    "stays-closed"
)]
#[case::keep_control_for_ever(
    "shunting_process",
    &[("hold_stop       ↦ waits", "hold_stop ↦ continues")],
    "cycle-ends"
)]
fn a_fault_breaks_a_temporal_property(
    #[case] context: &str,
    #[case] edits: &[(&str, &str)],
    #[case] property: &str,
) {
    let (status, object) = check_two_processes(&seeded(context, edits), &["--property", property]);
    assert_eq!((status, &object["violation"]["kind"]), (1, &json!("temporal")), "{object}");
}

/// The counts pin ebrust's own shortest trace. The explicit and symbolic engines agree on them.
#[test]
fn the_prototype_resumes_a_resting_liberation() {
    let bench = copy_of(MODEL);
    let folder = format!("{MODEL}/faults/resting");
    let (status, object) = bench.json(&["modelcheck", &folder, "--chart", "chart.svg"]);
    let label = &object["violation"]["label"];
    assert_eq!((status, label), (1, &json!("resumed_with_an_operation")), "{object}");

    let last = &object["trace"].as_array().unwrap().last().unwrap()["state"];
    assert_eq!(last["activation"], "{liberation1 ↦ resume}");
    assert!(last["value"].as_str().unwrap().contains("liberation1_state ↦ resting"));
    let events = column(&object["trace"], "event");
    assert_eq!(events.len(), 1 + 64);
    let count = |name| events.iter().filter(|event| *event == name).count();
    assert_eq!((count("operator_commands"), count("begin_cycle")), (2, 7));

    let chart = fs::read_to_string(bench.path("chart.svg")).unwrap();
    assert!(chart.contains("activation(liberation1, resume)"));
}

#[test]
fn the_scheduler_is_proved_for_every_configuration() {
    let call = ["prove", MODEL, "--only", "architecture/*", "--only", "scheduler/*"];
    let (status, object) = copy_of(MODEL).json(&call);
    assert_eq!((status, codes(&object)), (0, vec![]), "{object}");
}
