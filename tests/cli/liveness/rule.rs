//! Each premise of the rule is needed, and each mistake in a statement is named.

use std::fs;

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::{Bench, codes, column};

/// A counter that is to reach 0, beside a flag.
fn counter(events: &str) -> String {
    format!(
        "machine m variables x f invariants @t x ∈ 0‥3 ∧ f ∈ BOOL events
           event INITIALISATION then @a x, f ≔ 3, TRUE end {events} end"
    )
}

const DOWN: &str = "event down where @g x > 0 then @a x ≔ x − 1 end";
const FLICKERING: &str = "event down where @g x > 0 ∧ f = TRUE then @a x ≔ x − 1 end
    event on then @a f ≔ TRUE end event off then @a f ≔ FALSE end";

/// `;` separates the clauses of a property, and `|` the parts of the block.
fn bench(model: &str, parts: &str) -> Bench {
    let (bench, parts) = (Bench::new(model), parts.replace("; ", "\n    ").replace("| ", "\n  "));
    fs::write(bench.path("model/m.liveness"), format!("liveness of m\n  {parts}\n")).unwrap();
    bench
}

fn failures(report: &Value) -> Vec<String> {
    let all = report["obligations"].as_array().unwrap().iter();
    let failed = all.filter(|own| own["status"] != "proved");
    failed.map(|own| own["name"].as_str().unwrap().into()).collect()
}

/// Each property is false, and all its obligations but one are true.
#[rstest]
#[case::pending_at_first("", "while x = 9; rank x", "p/PND")]
#[case::pending_until_the_goal("", "whenever x = 3; rank x", "down/p/PND")]
#[case::no_step_raises(
    "event up where @g x ∈ 1‥2 then @a x ≔ x + 1 end",
    "rank x",
    "up/p/rank1/RNK"
)]
#[case::a_later_rank_excuses_nothing(
    "event up where @g x ∈ 1‥2 then @a x ≔ x + 1 end",
    "rank f = TRUE; rank x",
    "up/p/rank2/RNK"
)]
fn a_premise_about_the_ranking(#[case] more: &str, #[case] argument: &str, #[case] failing: &str) {
    let down = if more.is_empty() { DOWN.replace("x > 0", "x > 1") } else { DOWN.into() };
    is_needed(
        &format!("{down} {more}"),
        &format!("weakly fair down| property p; eventually x = 0; {argument}"),
        failing,
    );
}

#[rstest]
#[case::a_run_that_stops_short(
    "event down where @g x > 1 then @a x ≔ x − 1 end",
    "weakly fair down| property p; eventually x = 0; rank x",
    "p/HLP"
)]
#[case::nothing_is_fair(&format!("{DOWN} event idle end"), "property p; eventually x = 0; rank x", "p/HLP")]
#[case::weak_fairness_needs_a_steady_guard(
    &FLICKERING.replace("event on", "event idle end event on"),
    "weakly fair down, on| property p; eventually x = 0; rank x; help down; help on when f = FALSE",
    "off/p/down/PER on/p/on/PRG")]
#[case::only_persistence(
    "event down any s where @g x > 0 ∧ s = f then @a x ≔ x − 1 end event flip then @a f ≔ bool(f = FALSE) end",
    "weakly fair down(s)| property p; eventually x = 0; rank x",
    "flip/p/down/PER"
)]
#[case::a_helper_may_stutter(
    "event down any k where @g x > 0 ∧ k ∈ 0‥1 then @a x ≔ x − k end",
    "weakly fair down| property p; eventually x = 0; rank x",
    "down/p/down/PRG"
)]
#[case::a_choice_may_stutter(
    "event down where @g x > 0 then @a x :∈ 0‥x end",
    "weakly fair down| property p; eventually x = 0; rank x",
    "down/p/down/PRG"
)]
#[case::strong_fairness_needs_the_guard_again(
    FLICKERING,
    "strongly fair down| lemma l; eventually ⊤| property p; eventually x = 0; rank x; help down via l",
    "p/down/ENB"
)]
#[case::a_lemma_must_be_true(
    &format!("{DOWN} event idle end"),
    "lemma l; eventually x = 0| property p; eventually x = 0; help l", "l/HLP")]
#[case::a_deadlock(DOWN, "property p; never deadlocks", "p/DLF")]
fn a_premise_about_the_helpers(#[case] events: &str, #[case] parts: &str, #[case] failing: &str) {
    is_needed(events, parts, failing);
}

fn is_needed(events: &str, parts: &str, failing: &str) {
    let bench = bench(&counter(events), parts);
    let (status, report) = bench.json(&["prove", "model"]);
    let mut failed = failures(&report);
    failed.sort();
    assert_eq!((status, failed.join(" ")), (1, failing.into()), "{report}");
    assert!(report["liveness"].as_array().unwrap().iter().all(|own| own["proved"] == false));
    let (status, report) = bench.json(&["modelcheck", "model", "--property", "p"]);
    assert_eq!((status, &report["violation"]["kind"]), (1, &json!("temporal")), "{report}");
}

/// These runs have no end of states, so no search could show them.
#[rstest]
#[case::an_integer("x ∈ ℤ", "x ≔ −1", "then @a x ≔ x − 1", "x = 0; rank x", "p/rank1/NAT")]
#[case::a_set(
    "x ⊆ ℕ",
    "x ≔ ℕ",
    "any k where @g k ∈ x then @a x ≔ x ∖ {k}",
    "x = ∅; rank x",
    "p/rank1/FIN"
)]
#[case::an_ill_defined_rank(
    "x ⊆ ℕ",
    "x ≔ ℕ",
    "any k where @g k ∈ x then @a x ≔ x ∖ {k}",
    "x = ∅; rank card(x)",
    "p/WD"
)]
fn a_rank_cannot_fall_for_ever(
    #[case] ty: &str,
    #[case] start: &str,
    #[case] step: &str,
    #[case] goal: &str,
    #[case] failing: &str,
) {
    let model = format!(
        "machine m variables x invariants @t {ty} events event INITIALISATION then @a {start} end event e {step} end end"
    );
    let (_, report) = bench(&model, &format!("weakly fair e| property p; eventually {goal}"))
        .json(&["prove", "model", "--only", "m/p/*", "--only", "m/e/p/*", "--timeout", "2"]);
    assert_eq!(failures(&report)[0], failing, "{report}");
}

#[test]
fn strong_fairness_gets_past_a_flickering_guard() {
    let parts = "strongly fair down| weakly fair on| lemma l; eventually f = TRUE; help on\
                 | property p; eventually x = 0; rank x; help down via l";
    let bench = bench(&counter(FLICKERING), parts);
    let (status, report) = bench.json(&["prove", "model"]);
    assert_eq!((status, column(&report["liveness"], "name")), (0, vec!["p".into()]), "{report}");
    let (status, report) = bench.json(&["modelcheck", "model"]);
    assert_eq!((status, column(&report["properties"], "name")), (0, vec!["p".into()]), "{report}");
}

#[test]
fn a_property_is_not_shown_while_an_invariant_is_open() {
    let model = counter(DOWN).replace("f ∈ BOOL", "f ∈ BOOL @wrong x = 3");
    let (_, report) = bench(&model, "weakly fair down| property p; eventually x = 0; rank x")
        .json(&["prove", "model"]);
    assert_eq!(report["liveness"][0]["open"], json!(["m/down/wrong/INV"]), "{report}");
}

fn refined(events: &str) -> Bench {
    let refinement = format!(
        "machine n refines m variables x f events event INITIALISATION extends INITIALISATION end {events} end"
    );
    bench(
        &format!("{} {refinement}", counter(DOWN)),
        "weakly fair down| carry to n| property p; eventually x = 0; rank x",
    )
}

#[rstest]
#[case::with_an_endless_new_event("event lower extends down end event idle end", &[], 0)]
#[case::with_a_stronger_guard("event lower extends down where @h x > 1 end", &["p/lower/ENB"], 1)]
fn a_refinement_keeps_a_property_if_it_keeps_the_fair_events_enabled(
    #[case] events: &str,
    #[case] failing: &[&str],
    #[case] status: i32,
) {
    let bench = refined(events);
    let (own, report) = bench.json(&["prove", "model"]);
    assert_eq!(
        (own, failures(&report)),
        (status, Vec::from_iter(failing.iter().map(|own| own.to_string())))
    );
    assert_eq!(report["liveness"][1]["proved"], status == 0);
    assert_eq!(report["liveness"][1]["fairness"][0]["event"], "lower");
    assert_eq!(bench.run(&["modelcheck", "model", "--property", "p"]).status, status);
}

#[rstest]
#[case("", "no event of `n` refines")]
#[case("event a extends down end event b extends down end", "splits")]
fn a_fair_event_needs_one_heir(#[case] events: &str, #[case] cause: &str) {
    let answer = refined(events).run(&["check", "model"]);
    assert!(answer.status == 2 && answer.err.contains(cause), "{}", answer.err);
}

#[rstest]
#[case::a_cycle(
    "property p; eventually x = 0; help q| property q; eventually x = 0; help p",
    "`q` is no event"
)]
#[case::itself("property p; eventually x = 0; help p", "`p` is no event")]
#[case::an_unfair_helper("property p; eventually x = 0; help down", "not assumed to be fair")]
#[case::a_lemma_that_assumes_more(
    "lemma l; strongly fair down; eventually x = 0| property p; weakly fair down; eventually x = 0; help l",
    "assumes `strongly fair down`"
)]
#[case::fairness_of_another_grain(
    "lemma l; weakly fair set(k); eventually x = 0| property p; weakly fair set; eventually x = 0; help l",
    "assumes `weakly fair set(k)`"
)]
#[case::via_with_weak_fairness(
    "weakly fair down| lemma l; eventually ⊤| property p; eventually x = 0; help down via l",
    "`via` needs"
)]
#[case::an_argument_that_changes(
    "weakly fair set(k)| property p; eventually x = 0; help set(x)",
    "`x` may change"
)]
#[case::a_definition_that_changes(
    "weakly fair set(k)| let y = x + 1| property p; eventually x = 0; help set(y)",
    "`y` may change"
)]
#[case::a_set_that_changes("property p; any k ∈ 0‥x; eventually x = 0", "mentions a variable")]
#[case::a_name_in_use("property p; any f ∈ BOOL; eventually x = 0", "already has a meaning")]
#[case::a_label_in_use("property t; eventually x = 0", "already has something called")]
#[case::no_goal("property p; whenever x = 0", "has `eventually`")]
#[case::two_goals("property p; eventually x = 0; eventually x = 1", "such a clause already")]
#[case::a_misspelt_event("weakly fair dwon", "did you mean `down`")]
#[case::a_misspelt_clause("property p; eventualy x = 0", "expected a clause")]
#[case::a_later_format("\nformat 2", "format 1 only")]
fn a_mistake_stops_every_verdict(#[case] parts: &str, #[case] message: &str) {
    let bench =
        bench(&counter(&format!("{DOWN} event set any k where @g k = 0 then @a x ≔ k end")), parts);
    for call in [&["prove", "model"][..], &["modelcheck", "model", "--machine", "m"]] {
        let answer = bench.run(call);
        assert!(
            answer.status == 2 && answer.err.contains(message) && answer.err.contains("m.liveness"),
            "{}",
            answer.err
        );
    }
}

#[test]
fn a_file_of_another_name_is_not_passed_over_in_silence() {
    let bench = bench(&counter(DOWN), "property p; eventually x = 0");
    fs::rename(bench.path("model/m.liveness"), bench.path("model/m.liveness.txt")).unwrap();
    assert_eq!(codes(&bench.json(&["prove", "model"]).1), ["W0520"]);
}

#[test]
fn certificates_cover_the_premises() {
    let bench = bench(&counter(DOWN), "weakly fair down| property p; eventually x = 0; rank x");
    assert_eq!(bench.run(&["prove", "model", "--certify", "proofs"]).status, 0);
    let (_, report) = bench.json(&["verify", "model", "proofs"]);
    assert!(column(&report["obligations"], "name").contains(&"down/p/down/PRG".into()));
    assert!(
        column(&report["obligations"], "evidence")
            .iter()
            .all(|own| own != "missing" && own != "rejected")
    );
}
