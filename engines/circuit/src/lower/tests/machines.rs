//! Whole machines, from their initial states.

use std::path::Path;

use ebrust_machine::instance::Theory;
use ebrust_machine::{Choices, Instance, System, updated};
use rstest::rstest;

use super::{Comparison, instance, instance_of};

fn project_file(path: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

fn benchmark(name: &str, size: Option<usize>) -> Instance {
    let path = project_file(&format!("bench/{name}/{name}.eventb"));
    let text = std::fs::read_to_string(path).unwrap();
    let resize = |line: &str| match size.filter(|_| line.contains("@size")) {
        Some(size) => format!("@size N = {size}\n"),
        None => format!("{line}\n"),
    };
    instance(&text.lines().map(resize).collect::<String>())
}

/// The counts are SPIN's and TLC's.
#[rstest]
#[case("scheduler", 648, 3645)]
#[case("interlocking", 901, 2190)]
fn benchmarks_have_their_counts(#[case] name: &str, #[case] states: usize, #[case] steps: usize) {
    let instance = benchmark(name, Some(5));
    let found = Comparison::explore(&instance, usize::MAX, name).unwrap();
    assert_eq!((found.states, found.transitions, found.widenings), (states, steps, 0));
}

#[rstest]
#[case::two_bits_for_each_of_four_states("twophase", 8 * 2 + 2 + 8 + 3 * 8)]
#[case::four_sets("scheduler", 4 * 12)]
#[case::six_routes_over_each_block("interlocking", 22 + 22 + 11 * 3 + 11)]
fn invariants_narrow_the_layout(#[case] name: &str, #[case] width: usize) {
    let instance = benchmark(name, None);
    assert_eq!(Comparison::explore(&instance, 20, name).unwrap().layout.width(), width);
}

pub(super) fn reservation(machine: &str, agents: usize, bound: &str) -> Instance {
    let project = ebrust_notation::load(&project_file("models/reservation")).project;
    let system = System::new(project.machine(machine).unwrap());
    let scope = [Theory::of(&system).scope(""), system.variables.clone()].concat();
    let term = |text| ebrust_notation::term(text, &scope).unwrap();
    let choices = updated!(
        Choices::default(),
        sizes = vec![("AGENT".into(), agents), ("RESOURCE".into(), 2)],
        constants = vec![
            ("objective".into(), term("AGENT × RESOURCE")),
            ("first_ppt".into(), term("RESOURCE × {0}")),
        ],
        bound = Some(term(bound))
    );
    Instance::new(system, &choices).unwrap()
}

#[test]
fn the_protocol_agrees_along_random_walks() {
    let instance = reservation("m5", 2, "∀r·ppt(r) ≤ 4");
    let mut comparison = Comparison::explore(&instance, 1, "m5").unwrap();
    let mut rng = fastrand::Rng::with_seed(0);
    for _ in 0..4 {
        let mut state =
            ebrust_machine::step::random(&instance, None, &mut rng).step.map(|step| step.state);
        for _ in 0..100 {
            state = state.and_then(|state| rng.choice(comparison.compare(&state).unwrap()));
        }
    }
    assert!(comparison.states > 100 && comparison.violations == 0);
}

fn counter(invariant: &str, event: &str) -> String {
    format!(
        "machine m variables n invariants @i {invariant} events
         event INITIALISATION then @a n ≔ 0 end event e {event} end end\n"
    )
}

#[rstest]
#[case::up("then @a n ≔ n + 97")]
#[case::down("then @a n ≔ n − 97")]
fn an_unbounded_integer_is_widened_seldom(#[case] event: &str) {
    let instance = instance(&counter("n ∈ ℤ", event));
    let found = Comparison::explore(&instance, 1000, event).unwrap();
    assert!(found.states == 1000 && found.widenings <= 3, "{} widenings", found.widenings);
}

#[test]
fn one_bad_parameter_among_thousands_is_found() {
    let text = counter("n ∈ 0‥1", "any p where @g p ∈ 1‥5000 then @a n ≔ 2 ∗ (p ÷ 5000)");
    let instance = instance(&text);
    let found = Comparison::explore(&instance, 9, &text).unwrap();
    assert_eq!((found.states, found.transitions, found.violations), (2, 5000, 1));
}

#[test]
fn a_state_outside_the_bound_has_no_move() {
    let loaded = ebrust_notation::load_text("m.eventb", &counter("n ∈ ℕ", "then @a n ≔ n + 1"));
    let bound = ebrust_notation::term("n ≤ 40", &loaded.project.machines[0].variables).ok();
    let instance = instance_of(&loaded.project, &updated!(Choices::default(), bound));
    let found = Comparison::explore(&instance, 99, "bound").unwrap();
    assert_eq!((found.states, found.transitions, found.widenings), (42, 41, 0));
}

const ABSTRACT: &str = "machine a variables n invariants @i n ∈ 0‥3 events
    event INITIALISATION then @a n ≔ 0 end
    event low any p where @g p ∈ 0‥2 then @a n ≔ p ÷ 2 end
    event high any p where @g p ∈ 3‥5 then @a n ≔ p ÷ 2 end end
    machine c refines a variables k invariants @k k ∈ 0‥1 events
    event INITIALISATION then @k k ≔ 0 end";

#[rstest]
#[case::witnesses_with_one_after_state("refines low with @p p ∈ 0‥1", (1, 1, 0))]
#[case::witnesses_with_two("refines low with @p p ∈ 0‥2", (2, 4, 0))]
#[case::no_witness("refines low", (2, 4, 0))]
#[case::merged("refines low high with @p p ∈ 2‥3", (2, 2, 0))]
#[case::abstract_guard_is_false("refines low with @p p = 3 + k", (1, 0, 1))]
#[case::infeasible_witness("refines low with @p p ∈ 1‥k", (1, 0, 1))]
fn refinements(#[case] event: &str, #[case] counts: (usize, usize, usize)) {
    let instance = instance(&format!("{ABSTRACT} event e {event} end end"));
    let found = Comparison::explore(&instance, 99, event).unwrap();
    assert_eq!((found.states, found.transitions, found.violations), counts);
}
