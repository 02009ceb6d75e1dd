use ebrust_circuit::lower::Layout;
use ebrust_machine::{Choices, Instance, Limits, Start, System, Verdict};
use rstest::rstest;

use super::net::Net;
use super::sat::{Proof, certify};
use super::{Checker, check};

fn instance(text: &str) -> Instance {
    let loaded = ebrust_notation::load_text("m.eventb", text);
    assert!(!loaded.diagnostics.iter().any(|own| own.is_error()), "{:?}", loaded.diagnostics);
    Instance::new(System::new(&loaded.project.machines[0]), &Choices::default()).unwrap()
}

/// `b` follows `a`, which nothing sets, and `c` is free.
const CHAIN: &str = "machine m variables a b c
    invariants @types a ∈ BOOL ∧ b ∈ BOOL ∧ c ∈ BOOL @safe b = TRUE ⇒ a = TRUE ∧ c = TRUE
    events event INITIALISATION then @all a, b, c ≔ FALSE, FALSE, FALSE end
    event copy then @b b ≔ a end event drop then @a a ≔ bool(a = TRUE ∧ c = TRUE) end
    event flip then @c c ≔ bool(c = FALSE) end end";

/// The literal that says that the variable is `TRUE`.
fn literal(net: &Net, name: char) -> u32 {
    let says = |own: &u32| {
        net.meaning(&[*own]).is_some_and(|own| {
            let (fact, truth) = &own[0];
            fact.term.to_string() == name.to_string()
                && (fact.value.to_string() == "TRUE") == *truth
        })
    };
    (0..2 * net.signals.len() as u32).find(says).unwrap()
}

#[rstest]
#[case::inductive("a b", true)]
#[case::not_preserved("b", false)]
#[case::too_weak("a", false)]
#[case::false_later("a b c", false)]
#[case::false_at_the_start("a b c C", false)]
fn only_an_inductive_invariant_passes_the_check(#[case] cubes: &str, #[case] passes: bool) {
    let (instance, limits) = (&instance(CHAIN), &Limits::default());
    let start = &Start::of(instance, limits).unwrap();
    let layout = Layout::unary(instance, &start.states).unwrap();
    let net = Checker { instance, limits, start }.net(&layout).unwrap();
    let signed =
        |own: char| literal(&net, own.to_ascii_lowercase()) ^ u32::from(own.is_uppercase());
    let cubes = Vec::from_iter(cubes.split(' ').map(|own| own.chars().map(signed).collect()));
    let premises = vec![Vec::from_iter(0..cubes.len() as u32); net.program.moves.len() + 1];
    assert_eq!(certify(&net, &Proof { cubes, premises }, limits).is_ok(), passes);
}

/// Random runs fall back to 0 long before they climb to the top.
#[rstest]
#[case(39, None)]
#[case(40, Some(41))]
fn a_violation_beyond_the_simulation_is_found(#[case] top: u32, #[case] steps: Option<usize>) {
    let falls = String::from_iter((0..8).map(|at| format!("event fall{at} then @n n ≔ 0 end ")));
    let text = format!(
        "machine m variables n invariants @type n ∈ 0‥40 @safe n ≠ 40
         events event INITIALISATION then @n n ≔ 0 end {falls}
         event climb where @below n < {top} then @n n ≔ n + 1 end end"
    );
    match (check(&instance(&text), &Limits::default()).0.verdict, steps) {
        (Verdict::Holds, None) => {}
        (Verdict::Violated(own), Some(steps)) => assert!(own.trace.len() >= steps),
        (other, _) => panic!("{other:?}"),
    }
}
