//! Certificates: the round that makes them, and verifying those in a folder.

use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::Instant;

use ebrust_certificate::digest::Digests;
use ebrust_certificate::{Stored, cvc5, file};
use ebrust_checker::proof::Proof;
use ebrust_kernel::{Diagnostic, Sequent};
use ebrust_pog::Obligation;
use ebrust_prover::{Effort, GaveUp, Job, Verdict, certify};

use super::{Attempt, Evidence, Options, Proofs, Round, Run, Verified};
use crate::hints::{Hint, Part};
use crate::words::count;
use crate::{Log, Obligations, Status, codes, full_name};

impl Run<'_, '_> {
    /// Proves each proved obligation again, taking notes, and verifies what comes of them.
    pub fn certify(
        &mut self,
        hints: &[Hint],
        results: &mut Proofs,
        progress: &mut dyn FnMut(Round),
        log: &mut Log,
    ) {
        let start = Instant::now();
        let proved: Vec<usize> =
            (0..results.attempts.len()).filter(|&at| results.attempts[at].is_proved()).collect();
        let plan = |at: usize| {
            let hint =
                hints.iter().find(|hint| Some(&hint.whole) == results.attempts[at].hints.last())?;
            hint.plans.iter().find(|(own, _)| *own == at).map(|(_, parts)| &parts[..])
        };
        let plans: Vec<(&Attempt, Option<&[Part]>)> =
            proved.iter().map(|&at| (&results.attempts[at], plan(at))).collect();
        let (proofs, mut digests) = (self.proofs(&plans, progress), Digests::default());
        let obligations: Vec<&Obligation> = plans.iter().map(|(own, _)| &own.obligation).collect();
        let text = |(own, proof): (&&Obligation, Stored)| {
            file::write(&full_name(own), digests.of_sequent(&own.sequent), &proof)
        };
        let texts: Vec<String> = obligations.iter().zip(proofs).map(text).collect();
        let text = &|at: usize| Ok(texts[at].clone().into_bytes());
        let verified =
            ebrust_verifier::verify_texts(&obligations, text, Some(self.pool.workers), self.stop);
        warn_without_cvc5(&verified, log);
        for ((at, text), Verified { evidence, .. }) in proved.into_iter().zip(texts).zip(verified) {
            match evidence {
                Evidence::Rejected(reason) => reject(&mut results.attempts[at], &reason, log),
                evidence => results.attempts[at].certificate = Some((text, evidence)),
            }
        }
        results.interrupted |= self.stop.load(Ordering::Relaxed);
        results.time += start.elapsed();
    }

    /// A proof for each obligation, which joins those of its hint's parts if it has them.
    fn proofs(
        &self,
        plans: &[(&Attempt, Option<&[Part]>)],
        progress: &mut dyn FnMut(Round),
    ) -> Vec<Stored> {
        let mut sequents = Vec::new();
        for (attempt, parts) in plans {
            match parts {
                Some(parts) => {
                    sequents.extend(parts.iter().map(|own| (&own.sequent, &own.options, None)))
                }
                None => sequents.push((&attempt.obligation.sequent, &self.options, used(attempt))),
            }
        }
        let mut found = self.record(sequents.iter().map(|own| (own.0, own.1)), progress);
        // The cache may have served a proof that was found among fewer hypotheses.
        let missed: Vec<usize> = (0..found.len()).filter(|&at| found[at].is_none()).collect();
        let fewer: Vec<Sequent> =
            missed.iter().map(|&at| narrowed(sequents[at].0, sequents[at].2)).collect();
        let again =
            self.record(fewer.iter().zip(missed.iter().map(|&at| sequents[at].1)), progress);
        for ((at, sequent), proof) in missed.into_iter().zip(&fewer).zip(again) {
            found[at] = Some(proof.unwrap_or_else(|| Stored::new(&certify::unconfirmed(sequent))));
        }
        let mut found = found.into_iter().flatten();
        let join = |(attempt, parts): &(&Attempt, Option<&[Part]>)| {
            let Some(parts) = parts else { return found.next() };
            let mut whole = Proof::default();
            for (part, own) in parts.iter().zip(found.by_ref()) {
                let lead = Proof { equations: Vec::new(), steps: part.lead.clone() };
                for own in [lead, own.proof().unwrap_or_default()] {
                    certify::append(&mut whole, &attempt.obligation.sequent, own);
                }
            }
            Some(Stored::new(&whole))
        };
        plans.iter().filter_map(join).collect()
    }

    /// The workers are local, and the cache is not asked.
    fn record<'a>(
        &self,
        sequents: impl Iterator<Item = (&'a Sequent, &'a ebrust_prover::Options)>,
        progress: &mut dyn FnMut(Round),
    ) -> Vec<Option<Stored>> {
        let certifying = |(sequent, options): (&'a Sequent, &ebrust_prover::Options)| {
            let mut own = options.clone();
            (own.effort, own.timeout) = (Effort::Certify, options.timeout.saturating_mul(3));
            (sequent, own)
        };
        let jobs: Vec<(&Sequent, ebrust_prover::Options)> = sequents.map(certifying).collect();
        let jobs: Vec<Job> =
            jobs.iter().map(|(sequent, options)| Job { sequent, options }).collect();
        progress(Round::Begun(jobs.len()));
        let outcomes = self.pool.prove(&jobs, None, self.stop, |_, _| progress(Round::Recorded));
        progress(Round::Ended);
        outcomes.into_iter().map(|outcome| outcome.proof.map(|proof| *proof)).collect()
    }
}

fn used(attempt: &Attempt) -> Option<&[usize]> {
    let Verdict::Proved(evidence) = &attempt.outcome.verdict else { return None };
    evidence.used.as_deref()
}

fn narrowed(sequent: &Sequent, used: Option<&[usize]>) -> Sequent {
    let (mut sequent, mut places) = (sequent.clone(), 0..);
    sequent
        .hypotheses
        .retain(|_| places.next().is_some_and(|at| used.is_none_or(|own| own.contains(&at))));
    sequent
}

/// The search has claimed a proof that is none.
fn reject(attempt: &mut Attempt, reason: &str, log: &mut Log) {
    let message =
        format!("the proof of `{}` does not stand, as {reason}", full_name(&attempt.obligation));
    let warning = Diagnostic::warning(codes::PROOF_REJECTED, message).at(attempt.obligation.span);
    log.diagnose(
        warning.with_help("this is a bug in ebrust, and no fault of the model; please report it"),
    );
    let reason = format!("a bug in ebrust: a proof was found, but {reason}");
    attempt.outcome.verdict = Verdict::Unknown(GaveUp::because(reason));
}

fn warn_without_cvc5(all: &[Verified], log: &mut Log) {
    let open = all.iter().filter(|own| matches!(own.evidence, Evidence::Solver(_))).count();
    if open > 0 && cvc5::version().is_none() {
        let message = format!(
            "cvc5 is not installed, so {} not confirmed",
            count(open, "proof") + if open == 1 { " is" } else { " are" }
        );
        let help = "install Debian's package `cvc5`, or set EBRUST_CVC5 to the program";
        log.diagnose(Diagnostic::warning(codes::NO_CVC5, message).with_help(help));
    }
}

/// [`Project::verify`](crate::Project::verify), for obligations that are generated already.
pub fn verify(
    Obligations { selected, skipped }: Obligations,
    folder: &Path,
    options: &Options,
    log: &mut Log,
) -> Vec<(Obligation, Verified)> {
    // A project of a workspace may have no certificate at all.
    if !folder.is_dir() && log.project().is_none() {
        let error = Diagnostic::error(codes::CALL, format!("`{}` is no folder", folder.display()));
        log.diagnose(error.with_help("`ebrust prove PATH --certify DIR` writes certificates"));
        return Vec::new();
    }
    let all = ebrust_verifier::verify(&selected, folder, options.jobs, &options.stop);
    warn_without_cvc5(&all, log);
    if let [first, others @ ..] =
        &ebrust_verifier::strays(selected.iter().chain(&skipped), folder)[..]
    {
        let rest =
            if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
        let message =
            format!("no obligation has the certificate `{first}`{rest}, so it is not read");
        let help = "it may be of an earlier model, or need `--deadlock-freedom`";
        log.diagnose(Diagnostic::warning(codes::STRAY_CERTIFICATE, message).with_help(help));
    }
    log.status = match ebrust_verifier::status(all.iter().map(|own| &own.evidence)) {
        0 => Status::Holds,
        1 => Status::Refuted,
        _ => Status::Undecided,
    };
    selected.into_iter().zip(all).collect()
}
