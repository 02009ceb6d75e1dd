//! Cutting a sequent that Z3 has proved down to what the proof needed.

use ebrust_kernel::{Op, Term};

use super::context::{Ident, names_in, subjects};
use super::instances::Instance;
use crate::certify::{Note, Solved};
use crate::encode::bounded_set;

/// The guesses are the last of the hypotheses. Z3's core has those that are `used`, if it gave one.
pub(super) fn solved(
    goal: &Term,
    hypotheses: &[Term],
    guesses: &[Instance],
    used: Option<Vec<usize>>,
    asserted: &[usize],
) -> Note {
    let stated = &hypotheses[..hypotheses.len() - guesses.len()];
    let mut used = used.unwrap_or_else(|| (0..hypotheses.len()).collect());
    let among =
        |used: &[usize]| Vec::from_iter(used.iter().filter_map(|&at| stated.get(at).cloned()));
    let core = among(&used);
    loop {
        let needed = Term::and(used.iter().map(|&at| &hypotheses[at]).chain([goal]).cloned());
        let (names, counts) = (names_in(&needed), needed.any(&mut is_about_size));
        let is_missing = |at: &usize| {
            !used.contains(at) && is_implicit(&stated[*at], asserted.contains(at), &names, counts)
        };
        let Some(more) = (0..stated.len()).find(is_missing) else { break };
        used.push(more);
    }
    used.sort_unstable();
    used.dedup();
    let (mut premises, mut instances) = (among(&used), Vec::new());
    for guess in used.iter().filter_map(|at| guesses.get(at.checked_sub(stated.len())?)) {
        premises.push(guess.source.clone());
        instances.push(guess.step.clone());
    }
    Note::Solved(Solved { core, premises, instances, all: stated.to_vec() })
}

fn is_about_size(term: &Term) -> bool {
    term.is(Op::Finite) || term.is(Op::Card) || (term.is_closed() && bounded_set(term).is_some())
}

/// Whether a proof may rest on a hypothesis that is not in its core. The encoder takes some in with
/// no assertion, and one that types a name shapes the encoding.
fn is_implicit(hypothesis: &Term, is_asserted: bool, names: &[Ident], counts: bool) -> bool {
    let typed = subjects(hypothesis);
    let types = typed.iter().any(|name| names.contains(name));
    match is_asserted {
        true => types && !hypothesis.is(Op::Eq) && (counts || !hypothesis.is(Op::Finite)),
        false => types || names_in(hypothesis).iter().any(|name| !name.1 && names.contains(name)),
    }
}
