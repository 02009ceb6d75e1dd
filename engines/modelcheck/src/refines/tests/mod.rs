//! Small refinements whose verdicts follow from the definitions of traces and failures.

mod random;

use ebrust_machine::testing::{instance, predicate};
use ebrust_machine::updated;
use rstest::rstest;

use super::Semantics::{Failures, Traces};
use super::*;

/// A machine with one integer variable, and a refinement with another, or with the same.
fn pair([x, y]: [&str; 2], above: &str, below: &str) -> String {
    let typing = if x == y { String::new() } else { format!("invariants @{y} {y} ∈ ℤ") };
    format!(
        "machine spec variables {x} invariants @{x} {x} ∈ ℤ
         events event INITIALISATION then @i {x} ≔ 0 end {above} end
         machine imp refines spec variables {y} {typing}
         events event INITIALISATION then @i {y} ≔ 0 end {below} end"
    )
}

fn summary(instance: &Instance, semantics: Semantics, limits: &Limits) -> String {
    match check(instance, semantics, limits, &|_| {}).verdict {
        Verdict::Holds => "holds".into(),
        Verdict::Incomplete(reason) => format!("incomplete: {reason}"),
        Verdict::Violated(found) => format!("{}: {}", found.trace.len() - 1, found.message),
    }
}

#[track_caller]
fn expect(model: &str, traces: &str, failures: &str) {
    let instance = instance(model);
    assert_eq!(summary(&instance, Traces, &Limits::default()), traces);
    assert_eq!(summary(&instance, Failures, &Limits::default()), failures);
}

/// `go`, and then `a` or `b`. With `:∈ {1, 2}` the machine chooses which, and with `≔ 3` its user.
fn choice(x: &str, action: &str, is_refinement: bool) -> String {
    let event = |name, guard, action| {
        let refines = if is_refinement { format!("refines {name}") } else { String::new() };
        format!("event {name} {refines} where @g {x} ∈ {guard} then @a {x} {action} end ")
    };
    event("go", "{0}", action) + &event("a", "{1, 3}", "≔ 0") + &event("b", "{2, 3}", "≔ 0")
}

#[rstest]
#[case::external_for_internal(":∈ {1, 2}", "≔ 3", "holds")]
#[case::one_branch_for_internal(":∈ {1, 2}", "≔ 1", "holds")]
#[case::internal_for_external(
    "≔ 3",
    ":∈ {1, 2}",
    "1: after ⟨go⟩, `imp` can refuse {b}, and `spec` cannot"
)]
#[case::stop_for_internal(
    ":∈ {1, 2}",
    "≔ 4",
    "1: after ⟨go⟩, `imp` can refuse {a, b}, and `spec` cannot"
)]
#[case::stop_where_it_may_stop(":∈ {3, 4}", "≔ 4", "holds")]
fn only_failures_tell_choices_apart(#[case] above: &str, #[case] own: &str, #[case] found: &str) {
    let model = pair(["x", "y"], &choice("x", above, false), &choice("y", own, true));
    expect(&model, "holds", found);
}

const UP: &str = "event up where @g x < 3 then @a x ≔ x + 1 end";

#[rstest]
#[case::weaker_guard(
    "y",
    "event rise refines up where @g y < 9 then @a y ≔ y + 1 end",
    "4: after ⟨up, up, up⟩, `spec` cannot do up"
)]
#[case::wrong_update(
    "x",
    "event up refines up where @g x < 3 then @a x ≔ x + 2 end",
    "1: after ⟨⟩, `spec` cannot do up and reach x = 2"
)]
#[case::new_event_writes(
    "x",
    "event up extends up end event reset where @g x = 1 then @a x ≔ 0 end",
    "2: after ⟨up⟩, the new event `reset` changes what `spec` can see: x = 0"
)]
#[case::machine_without_end(
    "y",
    "event up refines up then @a y ≔ y + 1 end",
    "4: after ⟨up, up, up⟩, `spec` cannot do up"
)]
#[case::choice_without_end(
    "y",
    "event up refines up any n where @n n ∈ ℕ then @a y ≔ n end",
    "4: after ⟨up, up, up⟩, `spec` cannot do up"
)]
#[case::sound("y", "event up refines up where @g y > −3 then @a y ≔ y − 1 end", "holds")]
fn a_trace_needs_no_gluing_invariant(#[case] y: &str, #[case] events: &str, #[case] found: &str) {
    expect(&pair(["x", y], UP, events), found, found);
}

#[test]
fn the_initialisation_is_compared() {
    let model = pair(["x", "x"], UP, "event up extends up end").replacen("x ≔ 0", "x ≔ 1", 1);
    let found = "0: `spec` cannot begin with x = 0";
    expect(&model, found, found);
}

#[test]
fn a_stronger_guard_deadlocks() {
    let model = pair(["x", "x"], UP, "event up extends up where @more x < 2 end");
    expect(&model, "holds", "2: after ⟨up, up⟩, `imp` can refuse {up}, and `spec` cannot");
}

#[test]
fn an_unstable_state_refuses_nothing() {
    let below = "event prepare where @g y = 0 then @a y ≔ 1 end
                 event tick refines tick where @g y = 1 then @a y ≔ 0 end";
    expect(&pair(["x", "y"], "event tick end", below), "holds", "holds");
}

#[test]
fn divergence_is_a_lasso_even_where_a_variant_denies_it() {
    let below = "event tick refines tick where @g y = 0 then @a y ≔ 1 end
                 convergent event spin where @g y > 0 then @a y ≔ 3 − y end";
    let model = pair(["x", "y"], "event tick end", below).replace("y ∈ ℤ", "y ∈ ℤ variant y");
    let found = "3: divergence: after ⟨tick⟩, the new events ⟨spin, spin⟩ can repeat for ever";
    expect(&model, "holds", found);
    let notes = check(&instance(&model), Traces, &Limits::default(), &|_| {}).notes;
    assert!(notes[0].starts_with(&found[3..]), "{notes:?}");
}

#[rstest]
#[case::kept_parameter(
    "event set any n where @n n ∈ ℕ then @a x ≔ n end",
    "event set refines set any n where @n n ∈ 0‥1 then @a x ≔ n end",
    "0: after ⟨⟩, `imp` can refuse {set(n = 2)}, and `spec` cannot"
)]
#[case::dropped_parameter(
    "event set any n where @n n ∈ ℕ then @a x ≔ n end",
    "event set refines set then @a x ≔ 5000 − x end",
    "holds"
)]
#[case::kept_parameter_from_a_dropped_one(
    "event set any m n where @m m ∈ 0‥2 @n n = 2 ∗ m then @a x ≔ n end",
    "event set refines set any n where @n n ∈ {0, 2} then @a x ≔ n end",
    "0: after ⟨⟩, `imp` can refuse {set(n = 4)}, and `spec` cannot"
)]
#[case::after_value(
    "event set then @a x :∈ ℕ end",
    "event set refines set then @a x ≔ 777 end",
    "holds"
)]
fn the_abstraction_may_choose_without_end(
    #[case] above: &str,
    #[case] below: &str,
    #[case] failures: &str,
) {
    expect(&pair(["x", "x"], above, below), "holds", failures);
}

#[rstest]
fn a_sample_of_a_choice_proves_nothing(#[values(Traces, Failures)] semantics: Semantics) {
    let below = "event set refines set any n where @n n ∈ ℕ end";
    let model = pair(["x", "y"], "event set any n where @n n ∈ ℕ ∖ {123456} end", below);
    let found = summary(&instance(&model), semantics, &Limits::default());
    assert!(found.starts_with("incomplete: in `set`, only some values"), "{found}");
}

#[test]
fn a_counter_that_nothing_reads_is_left_out() {
    let above = "event tick then @a x ≔ x + 1 end";
    expect(&pair(["x", "y"], above, "event tick refines tick end"), "holds", "holds");
}

#[rstest]
#[case::bound_on_the_machine("y < 2", None, "some runs leave the bound")]
#[case::bound_on_the_abstraction("x < 2", None, "some runs of the abstraction leave the bound")]
#[case::depth("⊤", Some(2), "there may be states beyond depth 2")]
fn what_lies_beyond_a_limit_is_unknown(
    #[case] bound: &str,
    #[case] depth: Option<usize>,
    #[case] reason: &str,
    #[values(Traces, Failures)] semantics: Semantics,
    #[values(3, 4)] steps: u32,
) {
    let below = format!("event up refines up where @g y < {steps} then @a y ≔ y + 1 end");
    let mut instance = instance(&pair(["x", "y"], UP, &below));
    instance.bound = Some(predicate(&instance, bound));
    let limits = updated!(Limits::default(), depth);
    assert_eq!(summary(&instance, semantics, &limits), format!("incomplete: {reason}"));
}

#[rstest]
#[case::sampled_choice("event go then @a x :∈ ℕ end event up where @g x = 123456 end")]
#[case::ill_defined("event go then @a x ≔ 1 ÷ x end event up where @g x = 1 end")]
#[case::no_end_of_states("event go then @a x ≔ x + 1 end event up where @g x ≥ 0 end")]
fn a_doubt_about_the_abstraction_is_no_verdict(#[case] above: &str) {
    let below = "event go refines go where @g y = 0 then @a y ≔ 1 end
                 event up refines up where @g y = 1 then @a y ≔ 0 end";
    let limits = updated!(Limits::default(), states = Some(50));
    let found = summary(&instance(&pair(["x", "y"], above, below)), Traces, &limits);
    assert!(found.starts_with("incomplete: ") && !found.contains("confirm"), "{found}");
}
