//! Causes of a difference. Each is checked on the formulas; none knows a project or a name.

use ebrust_kernel::{Op, Term};

use crate::compare::{Difference, Pair};
use crate::normal::implies;

pub fn cause(pair: &Pair<'_>, difference: &Difference) -> Option<&'static str> {
    match difference {
        Difference::MissingHypothesis(assumed) if denies_a_tie(assumed, pair) => {
            Some("an older Rodin assumes that an anticipated event changes the variant")
        }
        Difference::Goal { ours, rodin } if agrees_but_for_built_ins(ours, rodin) => {
            Some("an older Rodin asks that id, prj1, prj2, pred and succ be total functions")
        }
        _ => None,
    }
}

/// `¬(a = b)` adds nothing to a proof of `a ≤ b` or `a ⊆ b`.
fn denies_a_tie(assumed: &Term, pair: &Pair<'_>) -> bool {
    let goal = pair.ours.map(|ours| crate::normal::normal(&ours.sequent.goal));
    match goal.as_ref().and_then(Term::as_app) {
        Some((Op::Le | Op::SubsetEq, [a, b])) => *assumed == !&Term::binary(Op::Eq, a, b),
        _ => false,
    }
}

fn agrees_but_for_built_ins(ours: &Term, rodin: &Term) -> bool {
    let rodin = without_built_in_demands(rodin);
    implies(ours, &rodin) && implies(&rodin, ours)
}

/// With `⊤` for `x ∈ dom(f)` and for `f ∈ S ⇸ T` over types, where `f` is total by definition.
fn without_built_in_demands(term: &Term) -> Term {
    let built_in = |f: &Term| [Op::Id, Op::Prj1, Op::Prj2, Op::Pred, Op::Succ].map(|op| f.is(op));
    let total = |f: &Term| built_in(f).contains(&true);
    let holds = match term.as_app() {
        Some((Op::In, [member, set])) => match set.as_app() {
            Some((Op::Dom, [function])) => total(function),
            Some((Op::PartialFun, sides)) => total(member) && sides.iter().all(Term::is_type),
            _ => false,
        },
        _ => false,
    };
    if holds { Term::truth(true) } else { term.map_children(without_built_in_demands) }
}
