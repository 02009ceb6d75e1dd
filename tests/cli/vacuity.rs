//! Warnings about assumptions that contradict each other.

use rstest::rstest;

use crate::support::{Bench, codes, column};

fn model(axiom: &str, invariant: &str, guard: &str) -> Bench {
    Bench::new(&format!(
        "context c0 constants k axioms @a k ≥ 0 @b {axiom} end
         context c1 extends c0 axioms @c k < 9 end
         machine m0 sees c1 variables n invariants @i n ≥ 0 @j {invariant} events
           event INITIALISATION then @a n ≔ 0 end
           event reset where @g {guard} then @a n ≔ 0 end
         end
         machine m1 refines m0 sees c1 variables n invariants @k n < 20 events
           event INITIALISATION extends INITIALISATION end
           event reset extends reset where @h n < 7 end
         end"
    ))
}

#[rstest]
#[case::consistent("k < 5", "n ≤ k", "n > 0", &[])]
#[case::axioms("k < 0", "n ≤ k", "n > 0", &[("W0501", "1")])]
#[case::axioms_of_an_extension("k > 9", "n ≤ k", "n > 0", &[("W0501", "2")])]
#[case::invariants("k < 5", "n < 0", "n > 0", &[("W0502", "3")])]
#[case::guards("k < 5", "n ≤ k", "n > k", &[("W0503", "5")])]
#[case::guards_of_a_refinement("k < 9", "n ≤ k", "n > 7", &[("W0503", "9")])]
fn only_the_outermost_cause_is_reported(
    #[case] axiom: &str,
    #[case] invariant: &str,
    #[case] guard: &str,
    #[case] expected: &[(&str, &str)],
) {
    let bench = model(axiom, invariant, guard);
    for run in ["cold", "cached"] {
        let (_, object) = bench.json(&["prove", "model"]);
        let (codes, lines) = (codes(&object), column(&object["diagnostics"], "line"));
        let found = codes.iter().zip(&lines).map(|(code, line)| (&**code, &**line));
        assert_eq!(Vec::from_iter(found), expected, "{run}");
    }
}

#[test]
fn a_selection_is_not_probed() {
    let (status, object) = model("k < 0", "n ≤ k", "n > 0").json(&["prove", "model", "--only=*"]);
    assert_eq!((status, codes(&object)), (0, vec![]));
}

#[test]
fn an_ill_defined_axiom_is_not_called_contradictory() {
    let bench = Bench::new(
        "context c constants k z axioms @z z = 0 @bad k = {1 ↦ 2}(z) ∧ k = 3 ∧ k ≠ 3 end",
    );
    let (status, object) = bench.json(&["prove", "model"]);
    let message = "a formula that `c` assumes is ill defined: `c/bad/WD` is refuted";
    assert_eq!((status, column(&object["diagnostics"], "message")), (1, vec![message.into()]));
}
