//! What can be told from the text alone. tests/storm asks Storm what it means.

use ebrust_circuit::gates::{Bit, Circuit, Gate};
use ebrust_machine::updated;
use rstest::rstest;

use super::header::{comment, identifier};
use super::shrink::shrink;
use super::*;
use crate::testing::chain;

/// Counts from 0 while the guard holds.
fn counter(invariant: &str, guard: &str) -> String {
    format!(
        "machine m variables x invariants @x {invariant} events
           event INITIALISATION then @x x ≔ 0 end
           event up where @g {guard} then @x x ≔ x + 1 end
         end"
    )
}

fn few_states() -> Limits {
    updated!(Limits::default(), states = Some(50))
}

#[test]
fn a_listed_state_has_its_probabilities_and_its_average_cost() {
    let model = "machine m variables x invariants @x x ∈ 0‥9 events
        event INITIALISATION then @x x ≔ 0 end
        event pick where @g x = 0 then @x x ≔ 1 end
        event toss where @g x = 0 then @x x :∈ {0, 2} end
      end";
    let chain = chain(model, "pick: 3, 5; toss: 4, 2", "x = 1");
    let text = export(&chain, Form::Listed, &Limits::default()).unwrap().text;
    let command = "[] s=4 -> 3.0/7.0 : (s'=0) + 4.0/14.0 : (s'=4) + 4.0/14.0 : (s'=3);";
    assert!(text.contains(&format!("// x = 0\n  {command}")), "{text}");
    assert!(text.contains("s=4 : 23.0/7.0;"), "{text}");
}

#[test]
fn the_compact_form_follows_the_machine_and_not_its_states() {
    let chain = chain(&counter("x ∈ 0‥5000", "x < 5000"), "", "x = 5000");
    let export = export(&chain, Form::Compact, &Limits::default()).unwrap();
    assert_eq!((export.form, export.checked), (Form::Compact, true));
    assert_eq!(export.text.matches(": bool").count(), 13);
    assert!(export.text.len() < 10_000, "{}", export.text);
}

#[test]
fn states_that_were_not_checked_may_be_faults() {
    let export = export(&chain(&counter("x ∈ ℕ", "⊤"), "", "⊥"), Form::Compact, &few_states());
    let Export { text, checked, notes, .. } = export.unwrap();
    assert!(!checked && notes[0].contains("only 50 states were checked"), "{notes:?}");
    assert!(text.contains(r#"P>0 [ F "fault" ]"#) && !text.contains(r#""fault" = false"#));
}

#[test]
fn a_list_is_whole_or_there_is_none() {
    let export = export(&chain(&counter("x ∈ ℕ", "⊤"), "", "⊥"), Form::Listed, &few_states());
    assert_eq!(export.unwrap_err().to_string(), "there are more than 50 states to list");
}

#[rstest]
fn a_false_invariant_comes_with_its_trace(#[values(Form::Compact, Form::Listed)] form: Form) {
    let export = export(&chain(&counter("x ∈ 0‥3", "⊤"), "", "⊥"), form, &few_states());
    let Err(Halt::Violated(violation)) = export else { panic!("{export:?}") };
    assert_eq!(violation.trace.len(), 5);
}

#[rstest]
fn a_negative_weight_comes_with_its_trace(#[values(Form::Compact, Form::Listed)] form: Form) {
    let chain = chain(&counter("x ∈ 0‥9", "x < 9"), "up: 3 − 2 ∗ x", "⊥");
    let Err(Halt::Misweighted(fault)) = export(&chain, form, &few_states()) else { panic!() };
    assert_eq!((&*fault.events[0], fault.trace.len()), ("up", 3));
}

#[test]
fn formulas_that_would_expand_too_far_give_way_to_the_list() {
    let model = "machine m variables x invariants @x x ∈ 0‥100000 events
        event INITIALISATION then @x x ≔ 10 end
        event square then @x x ≔ (x ∗ x) mod 99999 end
      end";
    let export = export(&chain(model, "", "x = 0"), Form::Compact, &few_states()).unwrap();
    assert_eq!(export.form, Form::Listed);
    assert!(export.notes[0].contains("too large to expand"), "{:?}", export.notes);
}

#[test]
fn shrinking_keeps_the_truth_table() {
    fn value(circuit: &Circuit, bit: Bit, row: usize) -> bool {
        let of = |bit| value(circuit, bit, row);
        let output = match circuit.gates()[bit.gate()] {
            Gate::False => false,
            Gate::Input(at) => row >> at & 1 == 1,
            Gate::And(a, b) => of(a) && of(b),
            Gate::Xor(a, b) => of(a) != of(b),
        };
        output != bit.is_negated()
    }
    // Whether the low four bits are at most the high four, case by case.
    let mut circuit = Circuit::default();
    let mut cases = Vec::new();
    for row in (0..256).filter(|row| row % 16 <= row / 16) {
        let bits =
            Vec::from_iter((0..8).map(|at| circuit.input(at).negated_if(row >> at & 1 == 0)));
        cases.push(circuit.all(bits));
    }
    let before = circuit.any(cases);
    let after = shrink(&mut circuit, &[before])[&before.gate()].negated_if(before.is_negated());
    assert!(circuit.cone([after], |_| true).len() < circuit.cone([before], |_| true).len() / 2);
    assert!((0..256).all(|row| value(&circuit, after, row) == (row % 16 <= row / 16)));
}

#[test]
fn names_cannot_leave_their_place() {
    assert_eq!(comment("a\nendmodule\r\u{2028}b"), "// a endmodule  b");
    assert_eq!(identifier(7, "größe'"), "b7_gr__e_");
}
