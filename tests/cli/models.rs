//! The example models are proved, and their proofs fail when they should.

use std::fs;
use std::path::Path;

use rstest::rstest;

use crate::support::{Bench, codes, column, files_under};

#[rstest]
fn a_model_is_proved_with_no_warning(
    #[values(
        "reservation",
        "reservation-naive",
        "lanes",
        "cash-machine",
        "platforms",
        "ticket-lock",
        "alternating-bit"
    )]
    model: &str,
) {
    let (status, report) = copy_of(model).json(&["prove", model]);
    let obligations = report["obligations"].as_array().unwrap();
    let open: Vec<_> = obligations.iter().filter(|one| one["status"] != "proved").collect();
    assert!(open.is_empty(), "{open:#?}");
    assert!(!obligations.is_empty());
    assert_eq!((status, codes(&report)), (0, vec![]));
}

/// A requirement's own obligation fails in the machine that states it. Below that machine the
/// requirement rests on refinement, and the obligation of the abstract guard fails instead.
#[rstest]
#[case::saf1_grant_while_locked(
    "m1/resource_grant/saf1/INV",
    "@free r ∉ ran(holds)",
    "@free a ↦ r ∉ holds"
)]
#[case::saf1_grant_any_lock_message(
    "m2/resource_grant/free/GRD",
    "@free r ∉ ran(holds)",
    "@free a ↦ r ∉ holds"
)]
#[case::saf2_use_with_one_lock(
    "m1/agent_use/saf2/INV",
    "@all_held objective[{a}] ⊆ holds[{a}]",
    "@all_held a ∈ dom(holds)"
)]
#[case::saf2_unlock_during_use("m1/resource_unlock/saf2/INV", "@not_in_use a ∉ using", "")]
#[case::saf2_take_a_denial_for_a_grant(
    "m2/agent_use/all_held/GRD",
    "@all_granted {a} ◁ objective ⊆ granted",
    "@all_granted {a} ◁ objective ⊆ granted ∪ denied"
)]
#[case::saf3_write_the_highest_slot("m4/agent_form_lane/saf3/INV", "⇒ m = n", "⇒ m ≤ n")]
#[case::saf3_write_before_the_last_reply("m4/agent_form_lane/saf3/INV", LAST_REPLY, "")]
#[case::saf4_lane_at_the_highest_slot("m4/agent_form_lane/saf4/INV", "⇒ m = n", "⇒ m ≤ n")]
#[case::saf4_lane_before_the_last_reply("m4/agent_form_lane/saf4/INV", LAST_REPLY, "")]
#[case::saf4_promise_an_old_slot(
    "m4/resource_reply_general/promised_once/INV",
    "@slot n = ppt(r)",
    "@slot n ∈ 0‥ppt(r)"
)]
#[case::saf4_promise_the_slot_asked_for(
    "m4/resource_reply_special/promised_once/INV",
    "@slot n = max({ppt(r), srequest(a ↦ r)})",
    "@slot n ∈ {ppt(r), srequest(a ↦ r)}"
)]
fn a_weaker_guard_is_refuted(#[case] obligation: &str, #[case] old: &str, #[case] new: &str) {
    assert_refuted_after_edit("reservation", obligation, old, new);
}

const LAST_REPLY: &str = "@last ∀s·a ↦ s ∈ objective ∧ s ≠ r ⇒ a ↦ s ∈ dom(promised)";

/// The "Break it" tables of the teaching models' READMEs.
#[rstest]
#[case("cash-machine", "m1/count_note/safe_type/INV", "@enough ordered ≤ safe + tray", "")]
#[case("cash-machine", "m1/refill/glue/INV", "@idle ordered = 0", "")]
#[case("cash-machine", "m1/count_note/VAR", "variant ordered − tray", "variant tray")]
#[case("platforms", "station/admit/one_each/INV", "@empty p ∉ ran(at)", "")]
#[case("platforms", "station/admit/work_is_safe/INV", "@open p ∉ closed", "")]
#[case("platforms", "station/shunt/outside/INV", "@inside t ∈ dom(at)", "@inside t ∈ TRAIN")]
fn an_exercise_fails_as_promised(
    #[case] model: &str,
    #[case] obligation: &str,
    #[case] old: &str,
    #[case] new: &str,
) {
    assert_refuted_after_edit(model, obligation, old, new);
}

/// Edits the machine of `obligation`: in its event, or else in the clauses above the events.
fn assert_refuted_after_edit(model: &str, obligation: &str, old: &str, new: &str) {
    let bench = copy_of(model);
    let [machine, event, ..] = obligation.split('/').collect::<Vec<_>>()[..] else {
        panic!("{obligation} names no event");
    };
    let file = bench.path(&format!("{model}/{machine}.eventb"));
    let text = fs::read_to_string(&file).unwrap();
    let mut parts: Vec<String> = text.split_inclusive(" event ").map(String::from).collect();
    let named = parts.iter().position(|part| part.split_whitespace().next() == Some(event));
    let index = named.filter(|&index| parts[index].contains(old)).unwrap_or(0);
    assert_eq!(parts[index].matches(old).count(), 1, "the edit must apply, in one place");
    parts[index] = parts[index].replace(old, new);
    fs::write(&file, parts.concat()).unwrap();

    let (status, report) = bench.json(&["prove", model, "--only", obligation]);
    assert_eq!(column(&report["obligations"], "status"), ["refuted"], "{report:#}");
    assert_eq!(status, 1);
}

/// A scratch folder with a copy of the model under its own name.
pub fn copy_of(model: &str) -> Bench {
    let bench = Bench::new("");
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("models").join(model);
    for file in files_under(&source) {
        let target = bench.path(model).join(file.strip_prefix(&source).unwrap());
        fs::create_dir_all(target.parent().unwrap()).unwrap();
        fs::copy(file, target).unwrap();
    }
    bench
}
