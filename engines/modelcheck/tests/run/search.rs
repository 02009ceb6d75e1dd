//! Breadth-first search: counts, limits, bounds and graphs.

use std::sync::atomic::Ordering;
use std::time::Instant;

use ebrust_machine::reference::{self, Sought};
use ebrust_machine::{Limits, step};
use rstest::rstest;

use crate::{counter, instance, limits, start, summary, term};

const UP: &str = "event up then @a x ≔ x + 1 end";
const RING: &str = "event turn then @a x ≔ (x + 1) mod 4 end
                    event jump where @g x = 0 then @a x ≔ 2 end
                    event never where @g x = 9 end";

/// The counts are those of SPIN and TLC for the same models.
#[rstest]
#[case::twophase(include_str!("../../../../bench/twophase/twophase.eventb"), "holds 8832/58145")]
#[case::scheduler(include_str!("../../../../bench/scheduler/scheduler.eventb"), "holds 648/3645")]
#[case::interlocking(
    include_str!("../../../../bench/interlocking/interlocking.eventb"),
    "holds 901/2190"
)]
fn benchmark_of_size_five(#[case] model: &str, #[case] expected: &str) {
    let size = model.lines().find(|line| line.contains("@size")).unwrap();
    let instance = instance(&model.replace(size, "@size N = 5"));
    assert_eq!(summary(&instance, &Limits::default()), expected);
}

#[rstest]
#[case::depth(|l: &mut Limits| l.depth = Some(3), "there are states beyond depth 3")]
#[case::states(|l: &mut Limits| l.states = Some(5), "there are more than 5 states")]
#[case::memory(|l: &mut Limits| l.memory = Some(9000), "the memory limit was reached")]
#[case::time(|l: &mut Limits| l.deadline = Some(Instant::now()), "the time ran out")]
#[case::stop(|l: &mut Limits| l.stop.store(true, Ordering::Relaxed), "the search was interrupted")]
fn a_limit_leaves_a_search_incomplete(#[case] limit: fn(&mut Limits), #[case] reason: &str) {
    assert_eq!(
        summary(&instance(&counter("", UP)), &limits(limit)),
        format!("incomplete: {reason}")
    );
}

#[test]
fn limits_that_are_just_met_cut_nothing() {
    let limits = limits(|limits| (limits.depth, limits.states) = (Some(2), Some(4)));
    assert_eq!(summary(&instance(&counter("", RING)), &limits), "holds 4/5");
}

#[test]
fn the_states_at_the_depth_limit_are_checked() {
    let limits = limits(|limits| limits.depth = Some(3));
    assert_eq!(summary(&instance(&counter("@i x < 3", UP)), &limits), "Invariant m/i after 4");
}

#[test]
fn the_nearest_violation_is_the_one_found() {
    let events = "event far where @g x = 0 then @a x ≔ 1 end
                  event near where @g x = 0 then @a x ≔ 5 end
                  event on where @g x = 1 then @a x ≔ 2 end";
    let instance = instance(&counter("@i x ≠ 2", events));
    assert_eq!(summary(&instance, &Limits::default()), "Deadlock after 2");
}

#[test]
fn a_state_outside_the_bound_is_checked_but_is_no_deadlock() {
    let bounded = |invariant| {
        let mut instance = instance(&counter(invariant, UP));
        instance.bound = Some(term(&instance, "x < 3"));
        instance
    };
    assert_eq!(summary(&bounded(""), &Limits::default()), "holds 4/3");
    assert_eq!(reference::check(&bounded(""), &Limits::default(), &|_| {}).cut_off, 1);
    assert_eq!(summary(&bounded("@i x < 3"), &Limits::default()), "Invariant m/i after 4");
}

#[test]
fn events_that_never_fire_are_named() {
    let answer = reference::check(&instance(&counter("", RING)), &Limits::default(), &|_| {});
    assert_eq!(answer.never_fired, ["never".into()]);
}

#[test]
fn the_graph_has_every_transition() {
    let graph = reference::graph(&instance(&counter("", RING)), &Limits::default());
    let edges: Vec<_> = graph.edges.iter().map(|edge| (edge.from, edge.to)).collect();
    assert_eq!(format!("{:?}", graph.states), "[[0], [1], [2], [3]]");
    let later = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 0)].map(|(from, to)| (Some(from), to));
    assert_eq!((edges[0], &edges[1..], graph.incomplete), ((None, 0), &later[..], None));
}

#[rstest]
#[case::here(RING, "x = 0", "0 steps")]
#[case::by_the_shortest_way(RING, "x = 3", "2 steps")]
#[case::nowhere(RING, "x = 4", "none of 4")]
#[case::too_far(UP, "x = 99", "there are more than 9 states")]
fn finding_a_state(#[case] events: &str, #[case] goal: &str, #[case] expected: &str) {
    let instance = instance(&counter("", events));
    let (goal, limits) = (term(&instance, goal), limits(|limits| limits.states = Some(9)));
    let found = match reference::find(&instance, Some(&start(&instance)), &goal, &limits) {
        Sought::Found(steps) => format!("{} steps", steps.len()),
        Sought::Unreachable(states) => format!("none of {states}"),
        Sought::Incomplete(reason) => reason,
    };
    assert_eq!(found, expected);
}

#[test]
fn a_trace_that_the_machine_cannot_take_is_refused() {
    let instance = instance(&counter("", RING));
    let goal = term(&instance, "x = 3");
    let Sought::Found(mut trace) = reference::find(&instance, None, &goal, &Limits::default())
    else {
        panic!("3 can be reached")
    };
    step::replay(&instance, &trace).unwrap();
    trace.remove(1);
    assert_eq!(step::replay(&instance, &trace).unwrap_err().step, 1);
    assert_eq!(step::replay(&instance, &trace[1..]).unwrap_err().step, 0);
    assert_eq!(step::connect(&instance, &[trace[0].state.clone(), trace[1].state.clone()]), None);
}
