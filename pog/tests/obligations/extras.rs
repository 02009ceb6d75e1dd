//! Deadlock freedom, and the probes for vacuity.

use crate::{line, project};

const MODEL: &str = "
    context c constants k axioms @a k > 0 theorem @t k ≠ 0 end
    context d constants h axioms @a h > 0 end
    context empty extends c end
    machine m0 sees c variables x invariants @i x ≥ 0 events
      event INITIALISATION then @a x ≔ 0 end
      event up any p where @g p > x theorem @t p > 0 then @a x ≔ p end
      event down where @g x > k then @a x ≔ 0 end
    end
    machine m1 refines m0 sees c d variables x events
      event INITIALISATION extends INITIALISATION end
      event up extends up where @h p < h end
      event idle end
    end";

fn lines(obligations: &[ebrust_pog::Obligation]) -> Vec<String> {
    obligations.iter().map(|each| format!("{} {}", each.component, line(each))).collect()
}

#[test]
fn deadlock_freedom_is_relative_to_the_abstraction() {
    let expected = [
        "m0 DLF: k > 0, k ≠ 0, x ≥ 0 ⊢ (∃p·p > x) ∨ x > k",
        "m1 DLF: k > 0, k ≠ 0, h > 0, x ≥ 0, (∃p·p > x) ∨ x > k ⊢ (∃p·p > x ∧ p < h) ∨ ⊤",
    ];
    assert_eq!(lines(&ebrust_pog::deadlock_freedom(&project(MODEL))), expected);
}

#[test]
fn probes_assume_no_theorem() {
    let expected = [
        "c AXIOMS: k > 0 ⊢ ⊥",
        "d AXIOMS: h > 0 ⊢ ⊥",
        "m0 INVARIANTS: k > 0, x ≥ 0 ⊢ ⊥",
        "m0 up/GUARDS: k > 0, x ≥ 0, p > x ⊢ ⊥",
        "m0 down/GUARDS: k > 0, x ≥ 0, x > k ⊢ ⊥",
        "m1 AXIOMS: k > 0, h > 0 ⊢ ⊥",
        "m1 up/GUARDS: k > 0, h > 0, x ≥ 0, p > x, p < h ⊢ ⊥",
    ];
    assert_eq!(lines(&ebrust_pog::consistency(&project(MODEL))), expected);
}
