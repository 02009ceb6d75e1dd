//! Liveness properties, and that of the reservation protocols as their READMEs state it.

mod random;
mod rule;

use std::fs;

use rstest::rstest;
use serde_json::Value;

use crate::models::copy_of;
use crate::support::{Bench, codes, column};

fn check(bench: &Bench, model: &str, scenario: &str, flags: &[&str]) -> Value {
    let (_, report) = bench.json(&[&["modelcheck", model, "--scenario", scenario], flags].concat());
    assert!(codes(&report).is_empty(), "{report}");
    report
}

/// Two slots are the fewest with which agents compete.
fn protocol(bench: &Bench, flags: &[&str]) -> Value {
    check(bench, "reservation", "two-on-two-live", &[&["--const", "slots=2"], flags].concat())
}

#[test]
fn an_agent_with_a_lane_is_served() {
    let flags = ["--property", "liv1", "--property", "liv2", "--property", "no-livelock"];
    let report = protocol(&copy_of("reservation"), &flags);
    assert_eq!(report["verdict"], "holds", "{report}");
}

#[test]
fn without_fairness_a_delay_can_last_for_ever() {
    let served = "G ({AGENT1 ∈ dom(lane)} => F {AGENT1 ∈ using})";
    let report = protocol(&copy_of("reservation"), &["--ltl", served]);
    assert_eq!(report["verdict"], "violated", "{report}");
    assert_eq!(column(&report["trace"], "event").last().unwrap(), "delay");
}

#[test]
fn one_offer_at_a_time_blocks_agents() {
    let bench = copy_of("reservation");
    let file = bench.path("reservation/m3.eventb");
    let text = fs::read_to_string(&file).unwrap();
    let guard = "@not_offered a ↦ r ∉ offered";
    fs::write(file, text.replace(guard, "@not_offered r ∉ ran(offered)")).unwrap();
    for property in ["liv1", "liv2"] {
        assert_eq!(protocol(&bench, &["--property", property])["verdict"], "violated");
    }
    let (status, report) =
        bench.json(&["prove", "reservation", "--only", "m4/first_is_served/HLP"]);
    assert_eq!(status, 1, "{report}");
}

#[rstest]
#[case("scenario-2-alone", "violated")]
#[case("scenario-2-rivals", "holds")]
fn only_a_rival_makes_a_lane_possible(#[case] scenario: &str, #[case] verdict: &str) {
    let model = "reservation-naive";
    let report = check(&copy_of(model), model, scenario, &["--property", "lane-possible"]);
    assert_eq!(report["verdict"], verdict, "{report}");
}

#[rstest]
#[case("scenario-2-alone")]
#[case("scenario-2-rivals")]
fn a_fair_order_of_delivery_defeats_liv3(#[case] scenario: &str) {
    let model = "reservation-naive";
    let report = check(&copy_of(model), model, scenario, &["--property", "liv3"]);
    assert_eq!(report["verdict"], "violated", "{report}");
    let events = column(&report["trace"], "event");
    assert!(events.contains(&"agent_retry".into()) && !events.contains(&"agent_form_lane".into()));
}
