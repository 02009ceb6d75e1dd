//! The search of [`check`], run on another machine. It is one search, and so one job.

use ebrust_machine::Limits;

use super::{Options, Outcome, Safety, check};
use crate::farm::{self, Checks, End, Farm, Summary};
use crate::scheme::Scheme;

/// The outcome is that of [`check`], unless time or memory runs out.
pub fn check_on(
    farm: &mut dyn Farm,
    scheme: &Scheme,
    options: &Options,
    limits: &Limits,
) -> Outcome {
    let job = |_| Checks::Scheme(scheme.clone(), options.clone());
    let Summary { end, counts, notes, options: used } =
        farm::searches(farm, 1, &job, limits).remove(0);
    let verdict = match end {
        End::Holds => Safety::Safe,
        End::Undecided(reason) => Safety::Undecided(reason),
        End::Violated { .. } => {
            let again = check(scheme, options, &limits.without_deadline());
            return match again.verdict {
                Safety::Safe => Outcome::undecided(farm::UNCONFIRMED.into(), options),
                _ => again,
            };
        }
    };
    Outcome {
        verdict,
        counts,
        violation: None,
        notes,
        options: used.unwrap_or_else(|| options.settled(&scheme.plan)),
        invariant: None,
    }
}

/// The worker's side.
pub(crate) fn summary(scheme: &Scheme, options: &Options, limits: &Limits) -> Summary {
    let Outcome { verdict, counts, notes, options, .. } = check(scheme, options, limits);
    let end = match verdict {
        Safety::Safe => End::Holds,
        Safety::Unsafe(accident) => End::Violated { steps: accident.movements.len() },
        Safety::Undecided(reason) => End::Undecided(reason),
    };
    Summary { end, counts, notes, options: Some(options) }
}
