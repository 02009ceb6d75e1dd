//! Variants, and the claims of termination that survive the checks.

use ebrust_kernel::model::Convergence::{self, Anticipated, Convergent, Ordinary};
use rstest::rstest;

use crate::{check, event};

#[test]
fn convergent_without_a_variant_claims_nothing() {
    let project = check(
        "
        machine m events
          event INITIALISATION end
          convergent event e end
          //               ^ W0404: `e` cannot be convergent: the machine has no variant
          anticipated event later end
        end",
    );
    assert_eq!(event(&project, "m", "e").convergence, Ordinary);
    assert_eq!(event(&project, "m", "later").convergence, Anticipated);
}

#[rstest]
#[case::proved_above("", "convergent event e refines c", Convergent, &[])]
#[case::proved_here("variant 1", "convergent event e refines a", Convergent, &[])]
#[case::put_off_again("", "anticipated event e refines a", Anticipated, &[])]
#[case::proved_nowhere("", "convergent event e refines a", Ordinary, &["W0404"])]
#[case::ordinary_above("variant 1", "convergent event e refines o", Ordinary, &["W0405"])]
#[case::anticipated_too_late("", "anticipated event e refines o", Ordinary, &["W0405"])]
#[case::half_proved("", "convergent event e refines c a", Ordinary, &["W0406", "W0404"])]
#[case::half_ordinary("", "convergent event e refines c o", Ordinary, &["W0406", "W0405"])]
#[case::unused_variant("variant 1", "event e refines c", Ordinary, &["W0303"])]
fn refining(
    #[case] variant: &str,
    #[case] heading: &str,
    #[case] expected: Convergence,
    #[case] warnings: &[&str],
) {
    let text = format!(
        "machine m variant 1 events
          event INITIALISATION end event o end convergent event c end anticipated event a end
        end
        machine n refines m {variant} events event INITIALISATION end {heading} end end"
    );
    let loaded = ebrust_notation::load_text("test.eventb", &text);
    let codes = loaded.diagnostics.iter().map(|diagnostic| diagnostic.code);
    assert_eq!(codes.filter(|&code| code != "W0401").collect::<Vec<_>>(), warnings);
    assert_eq!(event(&loaded.project, "n", "e").convergence, expected);
}

#[test]
fn initialisation_is_ordinary() {
    let project = check(
        "
        machine m events
          anticipated event INITIALISATION end
          //                ^^^^^^^^^^^^^^ W0405
        end",
    );
    assert_eq!(event(&project, "m", "INITIALISATION").convergence, Ordinary);
}

#[test]
fn a_variant_is_an_integer_or_a_set() {
    check(
        "
        machine m
        variant @count 1 @set BOOL @pair 1 ↦ 2
        //                               ^^^^^ E0311: a variant must be an integer or a set
        events event INITIALISATION end convergent event e end end",
    );
}
