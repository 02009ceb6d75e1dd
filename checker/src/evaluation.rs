//! The one step that the checker leaves to the evaluator.

use ebrust_kernel::eval::data;
use ebrust_kernel::{Deadline, Name, Sequent, Term};

use crate::{Checked, require};

/// The hypotheses with these origins.
pub(crate) fn cited(sequent: &Sequent, origins: &[Name]) -> Checked<Vec<Term>> {
    let mut all = Vec::new();
    for origin in origins {
        let (before, own) = (all.len(), sequent.hypotheses.iter());
        all.extend(own.filter(|own| own.origin == *origin).map(|own| own.predicate.clone()));
        require(all.len() > before, "the sequent has no hypothesis of that origin")?;
    }
    Ok(all)
}

/// Succeeds if the claim is true wherever it is well defined, and the premises are so and true.
pub(crate) fn confirm(premises: &[Term], claim: &Term, steps: u64) -> Checked {
    match data::follows(premises, claim, steps, &Deadline::default()) {
        Ok(follows) => require(follows, "the evaluator finds the claim false"),
        Err(stuck) => Err(format!("the evaluator does not decide the claim: {stuck}")),
    }
}
