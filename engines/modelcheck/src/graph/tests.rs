//! Both ways to build a graph, against figures that follow from the machines' text.

use ebrust_machine::testing::{WIDE_LEVELS, instance, predicate};
use ebrust_machine::updated;
use rstest::rstest;

use super::*;

const COUNTER: &str = "machine m variables n invariants @type n ∈ ℕ events
    event INITIALISATION then @n n ≔ 0 end
    event add any k next where @k k ∈ 0‥2 @next next = n + k @room next ≤ 40 then @n n ≔ next end
    end";

fn build(
    instance: &Instance,
    watched: &str,
    limits: &Limits,
    packed: bool,
) -> Result<Graph, String> {
    let start = Start::of(instance, limits).unwrap();
    let predicates = &[predicate(instance, watched)];
    let task =
        build::Task { instance, predicates, limits, progress: &|_| {}, start, samples: false };
    if packed { packed::explore(&task).unwrap() } else { plain::explore(&task) }
}

#[rstest]
fn edges_carry_their_parameters(#[values(true, false)] packed: bool) {
    let instance = instance(COUNTER);
    let graph = build(&instance, "n mod 2 = 0", &Limits::default(), packed).unwrap();
    assert_eq!((graph.len(), graph.edges.len(), &graph.shortfall), (41, 41 + 40 + 39, &None));
    assert_eq!(graph.covered.depth, 20);
    let number = |value: &ebrust_kernel::value::Value| instance.show(value).parse::<i32>().unwrap();
    for node in graph.nodes() {
        let n = number(&graph.state(node)[0]);
        assert_eq!(graph.truths(0)[node as usize], n % 2 == 0);
        for edge in graph.edges(node) {
            let parameters = &graph.labels[edge.label as usize].parameters;
            let (k, next) = (number(&parameters[0].1), number(&parameters[1].1));
            assert_eq!((n + k, number(&graph.state(edge.to)[0])), (next, next));
        }
    }
    let trace = graph.trace(&instance, 0, &graph.edges(0)[2..]).unwrap();
    assert_eq!(trace[1].state, graph.state(graph.edges(0)[2].to));
}

#[rstest]
fn a_state_beyond_the_bound_is_open(#[values(true, false)] packed: bool) {
    let mut instance = instance(COUNTER);
    instance.bound = Some(predicate(&instance, "n ≤ 3"));
    let graph = build(&instance, "n > 3", &Limits::default(), packed).unwrap();
    assert_eq!((graph.len(), graph.cut_off), (6, 2));
    assert_eq!(graph.open, graph.truths(0));
    assert!(graph.shortfall.is_some() && !graph.nodes().any(|node| graph.is_deadlock(node)));
}

#[rstest]
fn a_state_at_the_depth_limit_is_open(#[values(true, false)] packed: bool) {
    let limits = updated!(Limits::default(), depth = Some(2));
    let graph = build(&instance(COUNTER), "n > 2", &limits, packed).unwrap();
    assert_eq!((graph.len(), &graph.open[..]), (5, graph.truths(0)));
}

#[rstest]
fn a_state_where_an_event_is_ill_defined_is_open(#[values(true, false)] packed: bool) {
    let instance = instance(&COUNTER.replace("@room", "@odd 1 ÷ (n − 7) ≤ 1 @room"));
    let graph = build(&instance, "n = 7", &Limits::default(), packed).unwrap();
    assert_eq!((graph.len(), &graph.open[..]), (41, graph.truths(0)));
}

#[rstest]
fn an_ill_defined_predicate_gives_no_graph(#[values(true, false)] packed: bool) {
    let outcome = build(&instance(COUNTER), "1 ÷ (n − 7) = 0", &Limits::default(), packed);
    assert!(outcome.err().unwrap().contains("no truth value"));
}

#[rstest]
#[case::whole(Limits::default(), Some(1 << 14))]
#[case::depth(updated!(Limits::default(), depth = Some(1)), None)]
#[case::states(updated!(Limits::default(), states = Some(7000)), None)]
#[case::memory(updated!(Limits::default(), memory = Some(400_000)), None)]
fn the_graph_does_not_depend_on_the_jobs(#[case] limits: Limits, #[case] states: Option<usize>) {
    let instance = instance(WIDE_LEVELS);
    let [alone, shared] = [1, 3].map(|jobs| {
        let graph = build(&instance, "x < y", &updated!(limits.clone(), jobs), true).unwrap();
        assert_eq!(graph.shortfall.is_none().then_some(graph.len()), states);
        let states: Vec<State> = graph.nodes().map(|node| graph.state(node)).collect();
        (states, graph.ends, graph.edges, graph.open, graph.truths, graph.shortfall)
    });
    assert!(alone == shared);
}
