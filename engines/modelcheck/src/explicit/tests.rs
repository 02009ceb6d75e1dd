//! The checker as a whole, against counts that are known and against the reference search.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use ebrust_kernel::Name;
use ebrust_machine::system::Kind;
use ebrust_machine::testing::{instance, predicate};
use ebrust_machine::{Violation, step, updated};
use rstest::rstest;

use super::*;

const TWOPHASE: &str = include_str!("../../../../bench/twophase/twophase.eventb");
const SCHEDULER: &str = include_str!("../../../../bench/scheduler/scheduler.eventb");
const INTERLOCKING: &str = include_str!("../../../../bench/interlocking/interlocking.eventb");

fn bounded(mut instance: Instance, bound: &str) -> Instance {
    instance.bound = Some(predicate(&instance, bound));
    instance
}

fn sized(model: &str, size: usize) -> String {
    let (before, after) = model.split_once("@size N = ").unwrap();
    format!("{before}@size N = {size}{}", after.trim_start_matches(char::is_numeric))
}

fn with_invariant(model: &str, invariant: &str) -> String {
    model.replace("\nevents", &format!("\n@extra {invariant}\nevents"))
}

/// A machine whose `x` goes up from 0 while the guard holds.
fn counter(invariant: &str, guard: &str) -> Instance {
    instance(&format!(
        "machine m variables x invariants @inv {invariant} events
         event INITIALISATION then @a x ≔ 0 end
         event up where @g {guard} then @a x ≔ x + 1 end
         event never where @g x < 0 then @a x ≔ 0 end end"
    ))
}

/// Any subset of `1‥size`, built one member at a time.
fn subsets(size: usize) -> Instance {
    instance(&format!(
        "machine m variables s invariants @inv s ⊆ 1‥{size} events
         event INITIALISATION then @a s ≔ ∅ end
         event add any n where @g n ∈ 1‥{size} then @a s ≔ s ∪ {{n}} end end"
    ))
}

/// The answer of the packed search itself, and not of its fallback.
#[track_caller]
fn packed(instance: &Instance, limits: &Limits) -> Answer {
    let answer =
        check(instance, limits, &Options { prefers_circuit: true, symmetry: false }, &|_| ());
    assert_eq!(answer.notes, [""; 0]);
    answer
}

#[track_caller]
fn reduced(instance: &Instance) -> Answer {
    let answer = check(
        instance,
        &no_deadlock(),
        &Options { prefers_circuit: true, symmetry: true },
        &|_| (),
    );
    assert!(answer.notes.iter().all(|note| !note.contains("interpreter")), "{:?}", answer.notes);
    answer
}

fn no_deadlock() -> Limits {
    updated!(Limits::default(), deadlock = false)
}

#[track_caller]
fn holds(answer: &Answer) -> (u64, u64) {
    assert!(matches!(answer.verdict, Verdict::Holds), "{:?}", answer.verdict);
    (answer.covered.states, answer.covered.transitions)
}

#[track_caller]
fn violated(answer: Answer) -> Violation {
    let Verdict::Violated(violation) = answer.verdict else { panic!("{:?}", answer.verdict) };
    *violation
}

#[track_caller]
fn incomplete(answer: &Answer) -> &str {
    let Verdict::Incomplete(reason) = &answer.verdict else { panic!("{:?}", answer.verdict) };
    reason
}

#[rstest]
#[case::twophase(TWOPHASE, (8_832, 58_145))]
#[case::scheduler(SCHEDULER, (648, 3_645))]
#[case::interlocking(INTERLOCKING, (901, 2_190))]
fn counts_are_those_of_spin_and_tlc(#[case] model: &str, #[case] counts: (u64, u64)) {
    assert_eq!(holds(&packed(&instance(&sized(model, 5)), &Limits::default())), counts);
}

#[rstest]
fn threads_find_each_state_once(#[values(1, 4)] jobs: usize) {
    let answer = packed(&subsets(15), &updated!(Limits::default(), jobs));
    assert_eq!((holds(&answer), answer.covered.depth), ((1 << 15, 15 << 15), 15));
}

#[rstest]
fn states_may_have_many_words(#[values(64, 65, 130, 200)] size: u64) {
    let ring = instance(&format!(
        "machine m variables s invariants @inv s ⊆ 0‥{size} − 1 events
         event INITIALISATION then @a s ≔ {{0}} end
         event pass any n where @g n ∈ 0‥{size} − 1 @h n ∈ s
         then @a s ≔ (s ∖ {{n}}) ∪ {{(n + 1) mod {size}}} end end"
    ));
    assert_eq!(holds(&packed(&ring, &Limits::default())), (size, size));
}

#[test]
fn a_counter_is_widened_and_goes_on_in_native_code() {
    let answer = packed(&counter("x ∈ ℕ", "x < 5000"), &no_deadlock());
    assert_eq!((holds(&answer), answer.covered.depth), ((5001, 5000), 5000));
    assert_eq!(answer.never_fired, [Name::from("never")]);
}

#[rstest]
#[case::outside_the_layout("x ∈ 0‥7", "x < 100", Kind::Invariant, 9)]
#[case::after_widening("x ∈ ℕ ∧ x ≠ 90", "x < 100", Kind::Invariant, 91)]
#[case::initially("x ∈ ℕ1", "x < 100", Kind::Invariant, 1)]
#[case::deadlock("x ∈ ℕ", "x < 4", Kind::Deadlock, 5)]
#[case::ill_defined_guard("x ∈ ℕ", "6 ÷ (3 − x) > 0", Kind::WellDefinedness, 4)]
fn a_violation_has_a_shortest_trace(
    #[case] invariant: &str,
    #[case] guard: &str,
    #[case] kind: Kind,
    #[case] steps: usize,
) {
    let violation = violated(packed(&counter(invariant, guard), &Limits::default()));
    assert_eq!((violation.kind, violation.trace.len()), (kind, steps));
}

#[test]
fn the_trace_and_the_counts_do_not_depend_on_the_threads() {
    let model = instance(&with_invariant(&sized(SCHEDULER, 9), "card(ready) < 5"));
    let [one, four] = [1, 4].map(|jobs| packed(&model, &updated!(Limits::default(), jobs)));
    let counts = |answer: &Answer| updated!(answer.covered, memory = 0);
    assert_eq!(counts(&one), counts(&four));
    let trace = violated(one).trace;
    assert_eq!((trace.len(), &trace), (11, &violated(four).trace));
}

#[test]
fn a_state_outside_the_bound_is_counted_and_is_no_deadlock() {
    let answer = packed(&bounded(counter("x ∈ ℕ", "x ≥ 0"), "x ≤ 9"), &Limits::default());
    assert_eq!((holds(&answer), answer.cut_off), ((11, 10), 1));
}

#[rstest]
#[case::too_shallow(Some(3), None, Some("there are states beyond depth 3"), 1 + 4 + 6 + 4)]
#[case::deep_enough(Some(4), None, None, 16)]
#[case::within_a_level(None, Some(7), Some("there are more than 7 states"), 7)]
#[case::one_short(None, Some(15), Some("there are more than 15 states"), 15)]
#[case::just_enough(None, Some(16), None, 16)]
fn limits_on_depth_and_states(
    #[case] depth: Option<usize>,
    #[case] states: Option<u64>,
    #[case] reason: Option<&str>,
    #[case] covered: u64,
) {
    let answer = packed(&subsets(4), &updated!(Limits::default(), depth, states));
    match reason {
        Some(reason) => assert_eq!((incomplete(&answer), answer.covered.states), (reason, covered)),
        None => assert_eq!(holds(&answer).0, covered),
    }
}

#[test]
fn the_last_state_that_a_limit_allows_is_checked() {
    let model = counter("x ∈ 0‥9 ∧ x ≠ 3", "x < 9");
    for (depth, states) in [(Some(3), None), (None, Some(4))] {
        let answer = packed(&model, &updated!(Limits::default(), depth, states));
        assert_eq!(violated(answer).trace.len(), 4);
    }
}

#[test]
fn a_limit_on_memory_is_kept() {
    let answer = packed(&subsets(40), &updated!(Limits::default(), memory = Some(1 << 20)));
    assert_eq!(incomplete(&answer), "the memory limit was reached");
    assert!(answer.covered.states > 10_000 && answer.covered.memory <= 1 << 20);
}

#[test]
fn a_deadline_ends_the_search() {
    let deadline = Some(Instant::now() + Duration::from_millis(300));
    let answer = packed(&subsets(40), &updated!(Limits::default(), deadline));
    assert_eq!(incomplete(&answer), "the time ran out");
}

#[test]
fn progress_is_reported_until_the_search_is_stopped() {
    let limits = updated!(Limits::default(), jobs = 2);
    let stop = |progress: Progress| limits.stop.store(progress.states > 1, Ordering::Relaxed);
    let answer =
        check(&subsets(40), &limits, &Options { prefers_circuit: true, symmetry: false }, &stop);
    assert_eq!(incomplete(&answer), "the search was interrupted");
}

#[test]
fn endless_initial_states_never_hold() {
    let model = instance(
        "machine m variables x invariants @inv x ∈ ℕ events
         event INITIALISATION then @a x :∈ ℕ end event idle end end",
    );
    assert!(incomplete(&packed(&model, &Limits::default())).contains("only some values"));
}

#[test]
fn what_cannot_be_lowered_runs_on_the_interpreter() {
    let model = instance(
        "machine m variables s invariants @inv s ⊆ ℕ events
         event INITIALISATION then @a s ≔ ℕ end event drop then @a s ≔ s ∖ {1} end end",
    );
    let answer = check(
        &model,
        &Limits::default(),
        &Options { prefers_circuit: true, symmetry: false },
        &|_| (),
    );
    assert_eq!(holds(&answer), (2, 2));
    assert!(answer.notes[0].starts_with("the search ran on the interpreter"));
}

/// A machine that can set `v` to anything in `range`, over a set `S` of four.
fn free(axiom: &str, range: &str, start: &str) -> Instance {
    instance(&format!(
        "context c sets S constants k axioms @f finite(S) @c card(S) = 4 @k {axiom} end
         machine m sees c variables v invariants @inv v ∈ {range} events
         event INITIALISATION then @a v {start} end event set then @a v :∈ {range} end end"
    ))
}

const RING: &str = "k ∈ S ⤖ S ∧ k ∩ id = ∅ ∧ (k ; k) ∩ id = ∅";

#[rstest]
#[case::subsets_by_size("k = 0", "ℙ(S)", "≔ ∅", 5)]
#[case::named_element("k ∈ S", "ℙ(S)", "≔ ∅", 2 * 4)]
#[case::two_classes("k ⊆ S ∧ card(k) = 2", "ℙ(S)", "≔ ∅", 3 * 3)]
#[case::necklaces(RING, "ℙ(S)", "≔ ∅", 6)]
#[case::equal_or_not("k = 0", "S × S", ":∈ S × S", 2)]
#[case::unlabelled_functional_graphs("k = 0", "S → S", "≔ id", 19)]
#[case::partitions_of_up_to_two("k = 0", "BOOL ⇸ S", "≔ ∅", 5)]
fn symmetry_leaves_one_state_of_each_orbit(
    #[case] axiom: &str,
    #[case] range: &str,
    #[case] start: &str,
    #[case] orbits: u64,
) {
    assert_eq!(holds(&reduced(&free(axiom, range, start))).0, orbits);
}

#[test]
fn a_bound_tells_elements_apart() {
    let model = bounded(free("k = 0", "ℙ(S)", "≔ ∅"), "S1 ∉ v");
    assert_eq!(holds(&reduced(&model)).0, 2 * 4);
}

#[test]
fn exchanges_sort_a_large_set() {
    // Multisets of 12 processes in three states, and of 11 beside one that is active.
    assert_eq!(holds(&reduced(&instance(SCHEDULER))).0, 91 + 78);
}

#[test]
fn a_trace_under_symmetry_is_a_real_one() {
    let model = instance(&with_invariant(SCHEDULER, "active = ∅ ∨ idle = ∅ ∨ card(ready) < 2"));
    let trace = violated(reduced(&model)).trace;
    assert_eq!(trace.len(), 1 + 3 + 1 + 2 * 2);
    step::replay(&model, &trace).unwrap();
}
