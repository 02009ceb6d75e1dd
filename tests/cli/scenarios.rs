//! The scenarios of the example models end as their READMEs say.

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::{Bench, codes, column};

fn check(model: &str, flags: &[&str]) -> (i32, Value) {
    let path = format!("{}/models/{model}", env!("CARGO_MANIFEST_DIR"));
    let (status, object) = Bench::new("").json(&[&["modelcheck", &path], flags].concat());
    assert!(codes(&object).is_empty(), "{object}");
    (status, object)
}

#[rstest]
fn a_teaching_model_holds_and_fires_every_event(
    #[values("cash-machine", "platforms")] model: &str,
) {
    let (status, object) = check(model, &[]);
    assert_eq!((status, &object["never_fired"]), (0, &json!([])), "{object}");
}

/// The counts within the bound are those of tests/counts/reservation.py, a separate implementation.
#[rstest]
#[case::two_on_two(&[], 46_351)]
#[case::three_on_two(&["--scenario", "three-on-two"], 483_722)]
#[case::ring(&["--scenario", "ring"], 71_683)]
fn the_protocol_holds_and_fires_every_event(#[case] flags: &[&str], #[case] within: u64) {
    let (status, object) = check("reservation", flags);
    assert_eq!((status, &object["never_fired"]), (0, &json!([])), "{object}");
    assert_eq!(object["states"].as_u64().unwrap() - object["cut_off"].as_u64().unwrap(), within);
}

#[rstest]
fn greedy_agents_block_each_other(#[values("explicit", "bounded")] engine: &str) {
    let (status, object) = check("reservation-naive", &["--engine", engine]);
    assert_eq!((status, &object["violation"]["kind"]), (1, &json!("deadlock")), "{object}");
    // Two requests, four replies, two locks, and each resource serves its first slot.
    assert_eq!(column(&object["trace"], "event").len(), 1 + 10);
    let crossed =
        ["{AGENT1 ↦ RESOURCE1, AGENT2 ↦ RESOURCE2}", "{AGENT1 ↦ RESOURCE2, AGENT2 ↦ RESOURCE1}"];
    assert!(crossed.contains(&object["trace"][10]["state"]["use"].as_str().unwrap()));
}

#[rstest]
#[case("one-resource", &[])]
#[case("scenario-2", &["agent_form_lane"])]
#[case("aligned", &["agent_retry"])]
fn a_lane_needs_pointers_that_agree(#[case] scenario: &str, #[case] never: &[&str]) {
    let (status, object) = check("reservation-naive", &["--scenario", scenario]);
    assert_eq!((status, &object["never_fired"]), (0, &json!(never)), "{object}");
}
