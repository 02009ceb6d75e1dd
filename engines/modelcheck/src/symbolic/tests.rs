//! In these tests saturation starts at once, garbage is collected all the time, and few gates get
//! diagrams of their own, so that small machines take the paths of large ones.

use std::sync::atomic::Ordering::Relaxed;

use dashu_int::UBig;
use ebrust_machine::step;
use ebrust_machine::testing::{instance, machines, predicate};
use ebrust_machine::updated;
use rstest::rstest;

use super::*;
use crate::explicit;

const SCHEDULER: &str = include_str!("../../../../bench/scheduler/scheduler.eventb");
const TWO_PHASE: &str = include_str!("../../../../bench/twophase/twophase.eventb");
const INTERLOCKING: &str = include_str!("../../../../bench/interlocking/interlocking.eventb");

fn sized(model: &str, size: usize) -> Instance {
    let axiom = model.lines().find(|line| line.contains("@size")).unwrap();
    instance(&model.replace(axiom, &format!("@size N = {size}")))
}

/// Two counters that events step apart, and whatever else is given.
fn counters(invariant: &str, events: &str) -> Instance {
    instance(&format!(
        "machine m variables x y invariants @x x ∈ ℕ @y y ∈ ℕ @i {invariant} events
         event INITIALISATION then @x x ≔ 0 @y y ≔ 0 end
         event right then @x x ≔ x + 1 end
         event up then @y y ≔ y + 1 end
         {events} end"
    ))
}

fn limited(instance: &Instance, limits: Limits) -> Answer {
    check(instance, &limits, &Options::default(), &|_| {})
}

fn run(instance: &Instance) -> Answer {
    limited(instance, Limits::default())
}

fn reason(answer: &Answer) -> &str {
    let Verdict::Incomplete(reason) = &answer.verdict else { panic!("{answer:?}") };
    reason
}

fn agrees(instance: &Instance, options: &Options) {
    let limits = Limits::default();
    let expected = explicit::check(instance, &limits, &explicit::Options::default(), &|_| {});
    let found = check(instance, &limits, options, &|_| {});
    match (&found.verdict, &expected.verdict) {
        (Verdict::Holds, Verdict::Holds) => {
            let mut counts = found.counts();
            counts.depth.get_or_insert(expected.covered.depth);
            assert_eq!((counts, &found.never_fired), (expected.counts(), &expected.never_fired));
        }
        (Verdict::Violated(found), Verdict::Violated(expected)) => {
            assert_eq!(found.trace.len(), expected.trace.len());
            step::replay(instance, &found.trace).unwrap();
        }
        (Verdict::Incomplete(_), _) if !expected.notes.is_empty() => {}
        verdicts => panic!("{verdicts:?}"),
    }
}

fn power(base: u8, exponent: usize) -> UBig {
    UBig::from(base).pow(exponent)
}

/// A process is absent, idle or ready, but for at most one that is active.
#[rstest]
fn the_scheduler_has_the_counts_of_its_closed_form(#[values(1, 4, 40)] n: usize) {
    let answer = run(&sized(SCHEDULER, n));
    assert!(matches!(answer.verdict, Verdict::Holds), "{answer:?}");
    assert_eq!(answer.counts().states, (n + 3) * power(3, n - 1));
    assert_eq!(answer.counts().transitions, n * (n + 4) * power(3, n - 1));
}

/// A resource manager has four states before the decision, six after an abort and two after a
/// commit.
#[rstest]
fn two_phase_commit_has_the_counts_of_its_closed_form(#[values(1, 3, 9)] n: usize) {
    let answer = run(&sized(TWO_PHASE, n));
    assert!(matches!(answer.verdict, Verdict::Holds), "{answer:?}");
    assert_eq!(answer.counts().states, power(4, n) + power(6, n) + power(2, n));
    let transitions = (n + 1) * power(4, n) + 1_u8 + 8 * n * power(6, n - 1) + n * power(2, n);
    assert_eq!(answer.counts().transitions, transitions);
}

#[rstest]
#[case::structure(Order::Structure)]
#[case::declaration(Order::Declaration)]
#[case::given(Order::Given(vec![
    Place::element("owner".into(), Value::int(2)),
    Place::variable("occ".into()),
]))]
fn no_order_changes_the_answer(#[case] order: Order) {
    agrees(&sized(INTERLOCKING, 5), &Options { order, events: vec!["leave".into()] });
}

#[test]
fn the_places_that_are_given_come_first() {
    let instance = sized(INTERLOCKING, 5);
    let start = Start::of(&instance, &Limits::default()).unwrap();
    let layout = Layout::new(&instance, &start.states).unwrap();
    let program = lower::program(&instance, &layout).unwrap();
    let given = vec![Place::variable("occ".into()), Place::element("occ".into(), Value::int(3))];
    let places = order::places(&instance, &layout, &program, &Order::Given(given));
    let occ = instance.system.variables.iter().position(|own| &*own.name == "occ").unwrap();
    let (first, _) = layout.fields().nth(occ).unwrap();
    assert_eq!(places[first + 3], 4);
    assert!(places[first..first + 5].iter().all(|&place| place < 5));
}

/// Each block's owner is touched by many moves, but only by those of the routes nearby.
#[test]
fn a_busy_field_stays_among_its_neighbours() {
    let limits = Limits::default();
    let instance = sized(INTERLOCKING, 9);
    let start = Start::of(&instance, &limits).unwrap();
    let layout = Layout::new(&instance, &start.states).unwrap();
    let program = lower::program(&instance, &layout).unwrap();
    let places = order::places(&instance, &layout, &program, &Order::Structure);
    let owner = instance.system.variables.iter().position(|own| &*own.name == "owner").unwrap();
    let (first, shape) = layout.fields().nth(owner).unwrap();
    let topmost = places[first..first + shape.width()].iter().min().unwrap();
    assert!((*topmost as usize) < places.len() / 3, "{places:?}");
}

#[test]
fn an_order_of_unknown_names_is_refused() {
    let order = Order::Given(vec![Place::variable("z".into())]);
    let options = Options { order, ..Options::default() };
    let answer = check(&counters("⊤", ""), &Limits::default(), &options, &|_| {});
    assert_eq!(reason(&answer), "the order names `z`, which is no variable of the machine");
}

#[test]
fn random_machines_get_the_answers_of_the_explicit_engine() {
    let count = std::env::var("EBRUST_MACHINES").map_or(40, |count| count.parse().unwrap());
    for seed in 0..count {
        println!("seed {seed}");
        agrees(&instance(&machines::model(seed)), &Options::default());
    }
}

#[rstest]
#[case::unbounded("x + y < 20", 21)]
#[case::vast("x ≤ 1000000000000 ∧ y ≤ 1000000000000 ∧ x ≠ 5", 6)]
fn a_counter_hides_no_shallow_violation(#[case] invariant: &str, #[case] steps: usize) {
    let answer = run(&counters(invariant, ""));
    let Verdict::Violated(violation) = answer.verdict else { panic!("{answer:?}") };
    assert_eq!(violation.trace.len(), steps);
}

#[test]
fn states_beyond_the_bound_are_counted_and_not_left() {
    let mut instance = counters("⊤", "event never where @g x > 9 then @x x ≔ 0 end");
    instance.bound = Some(predicate(&instance, "x + y ≤ 3"));
    let answer = run(&instance);
    assert!(matches!(answer.verdict, Verdict::Holds), "{answer:?}");
    assert_eq!((answer.covered.states, answer.cut_off, answer.covered.transitions), (15, 5, 20));
    assert_eq!(answer.never_fired, ["never".into()]);
}

#[test]
fn a_depth_limit_covers_the_states_up_to_it() {
    let answer = limited(&counters("x < 5", ""), updated!(Limits::default(), depth = Some(4)));
    assert_eq!(reason(&answer), "there are states beyond depth 4");
    assert_eq!((answer.covered.states, answer.counts().depth), (15, Some(4)));
}

#[rstest]
fn running_out_of_nodes_is_incomplete(#[values(1, 1 << 10, 1 << 17)] bytes: usize) {
    let limits = updated!(Limits::default(), memory = Some(bytes));
    assert_eq!(reason(&limited(&sized(INTERLOCKING, 7), limits)), "the memory limit was reached");
}

#[test]
fn an_endless_search_can_be_interrupted() {
    let limits = Limits::default();
    let stop = |_| limits.stop.store(true, Relaxed);
    let answer = check(&counters("⊤", ""), &limits, &Options::default(), &stop);
    assert_eq!(Some(reason(&answer)), limits.interruption());
}

/// Numbers that start at `start(i)` and step together by `stride(i)`, nine times at most.
fn chain(length: u32, glue: &str, start: fn(u32) -> u64, stride: fn(u32) -> u64) -> Instance {
    let each = |from, text: &dyn Fn(u32) -> String| String::from_iter((from..length).map(text));
    let glued =
        |i: u32| glue.replace("NEW", &format!("x{i}")).replace("OLD", &format!("x{}", i - 1));
    instance(&format!(
        "machine m variables {} invariants @x x0 ∈ 0‥9 {} events
         event INITIALISATION then {} end
         event up where @g x0 < 9 then {} end
         event down where @g x0 > 0 then {} end end",
        each(0, &|i| format!("x{i} ")),
        each(1, &|i| format!("@g{i} {} ", glued(i))),
        each(0, &|i| format!("@a{i} x{i} ≔ {} ", start(i))),
        each(0, &|i| format!("@a{i} x{i} ≔ x{i} + {} ", stride(i))),
        each(0, &|i| format!("@a{i} x{i} ≔ x{i} − {} ", stride(i))),
    ))
}

/// The memory is too little for a node for each pattern of carries.
#[rstest]
#[case::successor(chain(50, "NEW = OLD + 1", u64::from, |_| 1))]
#[case::predecessor(chain(50, "OLD = NEW − 1", u64::from, |_| 1))]
#[case::double(chain(22, "NEW = 2 ∗ OLD", |_| 0, |i| 1 << i))]
#[case::unbounded(chain(16, "NEW > OLD", |i| 1000 * u64::from(i), |_| 1))]
fn a_glued_chain_needs_few_nodes(#[case] instance: Instance) {
    let answer = limited(&instance, updated!(Limits::default(), memory = Some(32 << 20)));
    assert!(matches!(answer.verdict, Verdict::Holds), "{answer:?}");
    assert_eq!((answer.covered.states, answer.covered.transitions), (10, 18));
}

/// No order gives a product a small diagram, so the search must do without one.
#[rstest]
#[case::holds("⊤")]
#[case::violated("x ≠ 81")]
fn a_vast_move_does_not_hold_up_a_small_search(#[case] claim: &str) {
    let instance = instance(&format!(
        "machine m variables x y invariants @x x ∈ 0‥99999999 @y y ∈ 0‥99999999 @c {claim} events
         event INITIALISATION then @x x ≔ 1 @y y ≔ 3 end
         event times where @g x ∗ y < 1000 then @x x ≔ x ∗ y end
         event again then @x x ≔ 1 end end"
    ));
    agrees(&instance, &Options::default());
}
