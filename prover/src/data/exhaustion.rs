//! Sequents whose names have so few values that the finder can leave none out.
//!
//! It decides the steps of a machine that interprets tables, where the encoding has to reason about
//! sets of sets. No law explains such a proof, so its certificate leaves it all to a solver.

use ebrust_checker::proof::Proof;
use ebrust_finder::incremental::{Reply, Setting};
use ebrust_kernel::eval::Env;
use ebrust_kernel::{Deadline, Sequent, Term};

use crate::{Evidence, certify};

/// Z3's resource units.
const FUEL: u32 = 10_000_000;

pub(super) fn proof(sequent: &Sequent, deadline: &Deadline) -> Option<(Evidence, Proof)> {
    // Without a set, the search has put the same question to Z3 in the time that the user allows.
    sequent.goal.free_names().iter().find(|own| own.ty.member().is_some())?;
    let (hypotheses, mut given) =
        (Vec::<Term>::from_iter(sequent.assumptions().cloned()), Env::default());
    given.set_deadline(deadline.clone());
    let setting = Setting::new(&sequent.goal.free_names(), &hypotheses, &given);
    let mut session = setting.exhaustive()?;
    let goal = session.holds(&sequent.goal).ok().filter(|_| session.is_exhaustive())?;
    matches!(session.check(&[!goal], &mut FUEL.clone()), Reply::Impossible).then(|| {
        (Evidence { method: "exhaustion".into(), used: None }, certify::unconfirmed(sequent))
    })
}
