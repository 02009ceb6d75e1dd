use std::sync::atomic::Ordering;
use std::time::Instant;

use ebrust_kernel::model::Project;
use ebrust_kernel::{Decl, infer};
use ebrust_machine::instance::Theory;
use ebrust_machine::step;
use ebrust_machine::system::Kind;
use ebrust_machine::updated;
use rstest::rstest;

use super::*;

struct Case {
    system: System,
    choices: Choices,
    limits: Limits,
}

impl Case {
    /// The last machine of a text.
    fn new(text: &str) -> Case {
        let loaded = ebrust_notation::load_text("model.eventb", text);
        assert!(!loaded.diagnostics.iter().any(|d| d.is_error()), "{:#?}", loaded.diagnostics);
        Case::of(&loaded.project)
    }

    fn of(project: &Project) -> Case {
        let system = System::new(project.machines.last().unwrap());
        let limits = updated!(Limits::default(), depth = Some(12));
        Case { system, choices: Choices::default(), limits }
    }

    /// A machine whose `n` starts at 0.
    fn counter(invariant: &str, event: &str) -> Case {
        Case::new(&format!(
            "machine m variables n invariants @type n ∈ ℤ {invariant} events
             event INITIALISATION then @n n ≔ 0 end {event} end end"
        ))
    }

    fn formula(&self, text: &str) -> ebrust_kernel::Term {
        let scope: Vec<Decl> =
            [Theory::of(&self.system).scope(text), self.system.variables.clone()].concat();
        let source = self.system.machine.span.source;
        infer::closed(&ebrust_notation::parse_formula_in(text, source, &scope).unwrap(), &scope)
            .unwrap()
    }

    fn size(mut self, set: &str, size: usize) -> Case {
        self.choices.sizes.push((set.into(), size));
        self
    }

    fn constant(mut self, name: &str, value: &str) -> Case {
        self.choices.constants.push((name.into(), self.formula(value)));
        self
    }

    fn without_deadlock(mut self) -> Case {
        self.limits.deadlock = false;
        self
    }

    fn run(&self) -> (Answer, Option<Instance>) {
        check(&self.system, &self.choices, &self.limits, &|_| {})
    }

    /// The kind and the depth of the violation, which must replay, with the notes.
    #[track_caller]
    fn violation(&self) -> (Kind, usize, Vec<String>) {
        let (answer, instance) = self.run();
        let Verdict::Violated(violation) = answer.verdict else { panic!("{answer:#?}") };
        step::replay(&instance.unwrap(), &violation.trace).unwrap();
        (violation.kind, violation.trace.len() - 1, answer.notes)
    }

    #[track_caller]
    fn holds(&self) -> String {
        let (answer, _) = self.run();
        assert!(matches!(answer.verdict, Verdict::Holds), "{answer:#?}");
        answer.notes.join("\n")
    }

    #[track_caller]
    fn incomplete(&self) -> (String, usize) {
        let (answer, _) = self.run();
        let Verdict::Incomplete(reason) = answer.verdict else { panic!("{answer:#?}") };
        (reason, answer.covered.depth)
    }
}

#[rstest]
#[case::invariant("@i n < 5", "event up then @n n ≔ n + 1", Kind::Invariant, 5)]
#[case::theorem("theorem @t n ≠ 4", "event up then @n n ≔ n + 2", Kind::Theorem, 2)]
#[case::deadlock("", "event up where @g n < 7 then @n n ≔ n + 1", Kind::Deadlock, 7)]
#[case::guard_theorem("", "event up where theorem @t n < 2 then @n n ≔ n + 1", Kind::Theorem, 2)]
#[case::action("", "event up then @n n ≔ n + 1 + 0 ∗ (6 ÷ (3 − n))", Kind::WellDefinedness, 3)]
#[case::guard("", "event e any q where @a q = 6 ÷ n @b n ≠ 0", Kind::WellDefinedness, 0)]
#[case::guard_in_order("", "event e any q where @b n ≠ 0 @a q = 6 ÷ n", Kind::Deadlock, 0)]
#[case::empty_choice("", "event up then @n n :∈ n + 1‥1", Kind::Feasibility, 1)]
#[case::variant("variant 2 − n", "convergent event up then @n n ≔ n + 1", Kind::Variant, 3)]
#[case::big_jump(
    "@i n ≠ 1000000000000",
    "event up any p where @g p ∈ ℕ ∧ 3 ∗ p < 1000000000000 then @n n ≔ n + p",
    Kind::Invariant,
    4
)]
#[case::big_divisor(
    "",
    "event e any p where @g p ∈ ℕ then @n n ≔ 1 ÷ (p − 1000000000000)",
    Kind::WellDefinedness,
    0
)]
#[case::one_of_many(
    "@i n ≠ 4321",
    "event e any p where @g p ∈ 1‥5000 then @n n ≔ p",
    Kind::Invariant,
    1
)]
fn finds_the_shortest_trace(
    #[case] invariant: &str,
    #[case] event: &str,
    #[case] kind: Kind,
    #[case] depth: usize,
) {
    assert_eq!(Case::counter(invariant, event).violation(), (kind, depth, Vec::new()));
}

#[rstest]
#[case::unbounded("@i n ≥ 0", "event up any p where @g p > 0 then @n n ≔ n + p", 1)]
#[case::rare_parameter("", "event e any p where @g p ∈ ℕ ∧ p mod 1009 = 1008", 1)]
#[case::maximum("@i n ≥ 0", "event up then @n n ≔ max({n, 3}) + 1", 1)]
#[case::two_states("@i n ≠ 1", "event flip then @n n ≔ 4 − n", 2)]
fn proves_by_induction(#[case] invariant: &str, #[case] event: &str, #[case] k: usize) {
    let notes = Case::counter(invariant, event).holds();
    assert!(notes.contains(&format!("proved by {k}-induction")), "{notes}");
}

#[test]
fn a_violation_beyond_the_depth_leaves_the_check_incomplete() {
    let (reason, depth) = Case::counter("@i n < 14", "event up then @n n ≔ n + 1").incomplete();
    assert!(reason.starts_with("there is no violation up to depth 12"), "{reason}");
    assert_eq!(depth, 12);
}

#[test]
fn induction_needs_its_base() {
    let case = Case::counter("@i n > 0", "event up then @n n ≔ n + 1");
    assert_eq!(case.violation(), (Kind::Invariant, 0, Vec::new()));
}

#[test]
fn a_state_outside_the_bound_is_checked_but_not_left() {
    let mut case = Case::counter("@i n < 5", "event up where @g n ≠ 4 then @n n ≔ n + 2");
    case.choices.bound = Some(case.formula("n < 4"));
    case.holds();
    case = Case::counter("@i n < 5", "event up then @n n ≔ n + 2");
    case.choices.bound = Some(case.formula("n ≤ 4"));
    assert_eq!(case.violation(), (Kind::Invariant, 3, Vec::new()));
}

#[test]
fn a_relation_that_stops_being_a_function_is_a_new_state() {
    let case = Case::new(
        "machine m variables f invariants @f f ∈ 0‥1 → 0‥1 events
         event INITIALISATION then @f f ≔ {0 ↦ 0, 1 ↦ 0} end
         event first then @f f(0) ≔ 1 end
         event second where @g f(0) = 1 then @f f(1) ≔ 1 end
         event spoil where @g f(1) = 1 then @f f ≔ f ∪ {0 ↦ 0} end end",
    );
    assert_eq!(case.violation(), (Kind::Invariant, 3, Vec::new()));
}

#[test]
fn a_step_that_the_abstraction_does_not_allow_is_found() {
    let case = Case::new(
        "machine a variables n invariants @n n ∈ ℤ events
         event INITIALISATION then @n n ≔ 0 end event down then @n n :∈ {n − 1, n − 3} end end
         machine b refines a variables n events event INITIALISATION then @n n ≔ 0 end
         event down refines down then @n n ≔ 2 ∗ n − 1 end end",
    );
    assert_eq!(case.violation(), (Kind::Refinement, 1, Vec::new()));
}

fn collector(axioms: &str, invariant: &str) -> Case {
    Case::new(&format!(
        "context c sets S constants k axioms @k k ∈ ℕ @finite finite(S) {axioms} end
         machine m sees c variables s invariants @s s ⊆ S @i {invariant} events
         event INITIALISATION then @s s ≔ ∅ end
         event add any x where @g x ∉ s then @s s ≔ s ∪ {{x}} end
         event clear then @s s ≔ ∅ end end"
    ))
}

#[test]
fn a_carrier_set_grows_as_far_as_the_violation_needs() {
    let case = collector("", "card(s) < 5");
    let (answer, instance) = case.run();
    let Verdict::Violated(violation) = answer.verdict else { panic!("{answer:#?}") };
    assert_eq!(violation.trace.len(), 6);
    let instance = instance.unwrap();
    assert_eq!(instance.show(&violation.trace[5].state[0]).matches('S').count(), 5);
}

#[test]
fn what_holds_at_small_sizes_is_not_said_to_hold() {
    collector("", "card(s) < 9").incomplete();
}

#[test]
fn chosen_sizes_and_constants_are_kept() {
    let case = |k| collector("", "card(s) ≤ k").size("S", 4).constant("k", k);
    assert!(!case("4").holds().contains("for all sizes"));
    assert_eq!(case("3").violation(), (Kind::Invariant, 4, Vec::new()));
}

#[test]
fn free_sizes_and_constants_are_named() {
    let notes = collector("@large k ≥ card(S)", "card(s) ≤ k").holds();
    assert!(notes.ends_with("the axioms allow: S, k"), "{notes}");
}

#[test]
fn nothing_holds_of_axioms_without_a_model() {
    collector("@none k < 0", "s = ∅").incomplete();
}

#[test]
fn a_false_theorem_of_a_context_is_not_assumed() {
    let case = collector("theorem @t k ≠ 77", "k ≠ 77");
    assert_eq!(case.violation(), (Kind::Theorem, 0, Vec::new()));
}

#[test]
fn the_stop_flag_and_the_deadline_end_the_check() {
    let mut case = Case::counter("@i n < 900", "event up then @n n ≔ n + 1");
    case.limits.depth = Some(usize::MAX);
    let stop = |at: Progress| case.limits.stop.store(at.depth == 3, Ordering::Relaxed);
    let (answer, _) = check(&case.system, &case.choices, &case.limits, &stop);
    let Verdict::Incomplete(reason) = answer.verdict else { panic!("{answer:#?}") };
    assert_eq!(reason, "the search was interrupted; there is no violation up to depth 3");
    case.limits = updated!(Limits::default(), deadline = Some(Instant::now()));
    assert!(case.incomplete().0.starts_with("the time ran out; no depth"));
}

fn example(name: &str) -> Case {
    let folder = format!("{}/../../models/{name}", env!("CARGO_MANIFEST_DIR"));
    Case::of(&ebrust_notation::load(folder.as_ref()).project)
}

#[test]
fn the_station_is_safe_at_every_size() {
    assert!(example("platforms").without_deadlock().holds().contains("TRAIN, PLATFORM"));
}

#[test]
fn a_refinement_chain_is_safe_at_every_size() {
    assert!(example("cash-machine").without_deadlock().holds().contains("1-induction"));
}

#[test]
fn two_greedy_agents_block_each_other() {
    let folder = format!("{}/../../models/reservation-naive", env!("CARGO_MANIFEST_DIR"));
    let project = ebrust_notation::load(folder.as_ref()).project;
    let case =
        Case { system: System::new(project.machine("greedy").unwrap()), ..Case::of(&project) };
    let case = case.size("AGENT", 2).size("RESOURCE", 2).constant("objective", "AGENT × RESOURCE");
    // Each agent requests, gets two replies, locks, and is served by one resource.
    let depth = 2 * (1 + 2 + 1 + 1);
    let found = case.constant("first_ppt", "RESOURCE × {0}").violation();
    assert_eq!(found, (Kind::Deadlock, depth, Vec::new()));
}
