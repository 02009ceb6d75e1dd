//! The one step that the checker leaves to the evaluator.

use ebrust_kernel::eval::data;
use ebrust_kernel::{Deadline, Hypothesis, Name, Sequent, Term};

use crate::{Checked, require};

/// The hypotheses with these origins.
pub(crate) fn cited<'a>(sequent: &'a Sequent, origins: &[Name]) -> Checked<Vec<&'a Hypothesis>> {
    let mut all = Vec::new();
    for origin in origins {
        let (before, own) = (all.len(), sequent.hypotheses.iter());
        all.extend(own.filter(|own| own.origin == *origin));
        require(all.len() > before, "the sequent has no hypothesis of that origin")?;
    }
    Ok(all)
}

/// Succeeds if the claim is true wherever it is well defined, and the premises are so and true.
pub(crate) fn confirm(
    cited: &[&Hypothesis],
    premises: &[Term],
    claim: &Term,
    steps: u64,
) -> Checked {
    match data::follows(cited, premises, claim, steps, &Deadline::default()) {
        Ok(follows) => require(follows, "the evaluator finds the claim false"),
        Err(stuck) => Err(format!("the evaluator does not decide the claim: {stuck}")),
    }
}
