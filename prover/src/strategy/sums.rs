//! Comparing two sums term by term, as a variant that adds up several counts asks for.

use ebrust_kernel::{Op, Term};

/// Goals that together give `a₁ + … + aₙ ≤ b₁ + … + bₙ`, or the same with `<`.
pub(super) struct Termwise {
    /// All of these are needed.
    pub at_most: Vec<Summand>,
    /// For `<`, one of these is needed too.
    pub less: Option<Vec<Summand>>,
}

pub(super) struct Summand {
    pub goal: Term,
    /// The comparison of two summands that follows from it, and from the goals before it.
    pub gives: Term,
}

pub(super) fn termwise(goal: &Term) -> Option<Termwise> {
    let (op @ (Op::Lt | Op::Le), [left, right]) = goal.as_app()? else { return None };
    let ((Op::Add, left), (Op::Add, right)) = (left.as_app()?, right.as_app()?) else {
        return None;
    };
    if left.len() != right.len() || !left.iter().any(|term| term.is(Op::Card)) {
        return None;
    }
    let (mut at_most, mut less) = (Vec::new(), Vec::new());
    for (a, b) in left.iter().zip(right).filter(|(a, b)| a != b) {
        let (weak, strict) = (Term::binary(Op::Le, a, b), Term::binary(Op::Lt, a, b));
        let goals = match (a.as_app(), b.as_app()) {
            // Both sets are finite, because the goal is well defined.
            (Some((Op::Card, [s])), Some((Op::Card, [t]))) if s.ty() == t.ty() => {
                (Term::binary(Op::SubsetEq, s, t), !&Term::binary(Op::SubsetEq, t, s))
            }
            _ => (weak.clone(), strict.clone()),
        };
        at_most.push(Summand { goal: goals.0, gives: weak });
        less.push(Summand { goal: goals.1, gives: strict });
    }
    Some(Termwise { at_most, less: (op == Op::Lt).then_some(less) })
}
