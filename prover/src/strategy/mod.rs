//! The order in which the means of proof are tried.

mod attempts;
mod context;
mod cores;
mod instances;
mod plans;
mod portfolio;
mod relevance;
#[cfg(test)]
mod soundness;
mod split;
mod sums;

use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::Duration;

use ebrust_checker::proof::Proof;
use ebrust_finder::worker::isolation;
use ebrust_finder::{OutOfTime, Pass, refute};
use ebrust_kernel::{Deadline, Sequent};
use serde::{Deserialize, Serialize};

use crate::certify::{self, Note};
use crate::pool::{Job, Worker};
use crate::{Evidence, GaveUp, Verdict, data};
use attempts::Stage;
use context::{Context, Premise};
pub(crate) use portfolio::is_proved_by_z3;
use portfolio::{Limits, Trial};
use split::Subgoal;

/// How long after its timeout the worker of [`Prover::establishes`] is taken to hang.
const GRACE: Duration = Duration::from_secs(1);

/// The limits of an attempt. Begin with the default, and set its fields.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// The time for one sequent.
    pub timeout: Duration,
    pub effort: Effort,
}

/// How hard to try.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Effort {
    /// Every means of proof, and the search for a counterexample.
    Full,
    /// For a sequent that is expected to be false, and matters only if it has a quick proof.
    Probe,
    /// Every means of proof, but no search for a counterexample.
    ProofOnly,
    /// The same, and then a proof for the checker, which has two thirds of the time.
    #[doc(hidden)]
    Certify,
}

impl Effort {
    fn stages(self) -> &'static [Stage] {
        match self {
            Effort::Full | Effort::ProofOnly | Effort::Certify => {
                &[Stage::Quick, Stage::Steady, Stage::Thorough]
            }
            Effort::Probe => &[Stage::Probe],
        }
    }
}

impl Default for Options {
    fn default() -> Options {
        Options { timeout: Duration::from_secs(10), effort: Effort::Full }
    }
}

/// The means of proof, weakest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Method {
    #[default]
    Rewrite,
    Egg,
    Z3,
}

/// What the parts of a goal that are closed so far have needed.
#[derive(Clone, Default)]
struct Needs {
    method: Method,
    hypotheses: BTreeSet<usize>,
    notes: Vec<Rc<Note>>,
}

impl Needs {
    fn add(&mut self, method: Method, hypotheses: impl IntoIterator<Item = usize>) {
        self.method = self.method.max(method);
        self.hypotheses.extend(hypotheses);
    }

    fn evidence(&self) -> Evidence {
        let method = match self.method {
            Method::Rewrite => "rewrite",
            Method::Egg => "egg",
            Method::Z3 => "z3",
        };
        Evidence { method: method.into(), used: Some(self.hypotheses.iter().copied().collect()) }
    }
}

/// Proves sequents in this process. What it keeps between them saves time and changes no verdict.
#[derive(Default)]
pub struct Prover {
    context: Context,
    /// For [`Prover::establishes`], if Z3 is kept out of this process.
    worker: Option<Worker>,
    tables: data::Tables,
}

impl Prover {
    /// Tries to prove the sequent, and to refute it. Its formulas are closed predicates, which are
    /// taken to be well defined as [`Sequent`] says.
    ///
    /// Z3 runs in this process, where nothing can stop it from overrunning the timeout or using up
    /// the memory, and deep formulas need a large stack. `ebrust prove` runs it in child processes.
    pub fn prove(&mut self, sequent: &Sequent, options: &Options) -> Verdict {
        self.prove_until(sequent, options, &Deadline::default())
    }

    fn prove_until(&mut self, sequent: &Sequent, options: &Options, end: &Deadline) -> Verdict {
        let has_tables = self.tables.are_in(sequent);
        let search = |own: &Sequent, options: &Options| match self.search(own, options, end) {
            Ok(needs) => (Verdict::Proved(needs.evidence()), None),
            Err(verdict) => (verdict, None),
        };
        data::decide(sequent, has_tables, options, end, search).0
    }

    /// Proves the sequent as [`Prover::prove`] does, and writes down a proof for the checker.
    ///
    /// The proof may be wrong, or leave queries that cvc5 does not confirm.
    #[doc(hidden)]
    pub fn certify(&mut self, sequent: &Sequent, options: &Options) -> (Verdict, Option<Proof>) {
        let has_tables = self.tables.are_in(sequent);
        let search = |own: &Sequent, options: &Options| self.record(own, options);
        let options = Options { effort: Effort::Certify, ..options.clone() };
        data::decide(sequent, has_tables, &options, &Deadline::default(), search)
    }

    fn record(&mut self, sequent: &Sequent, options: &Options) -> (Verdict, Option<Proof>) {
        let (whole, effort) = (Deadline::default().within(options.timeout), Effort::ProofOnly);
        self.context.records = true;
        let found = self.search(sequent, &Options { timeout: options.timeout / 3, effort }, &whole);
        self.context.records = false;
        match found {
            Ok(needs) => {
                let hypotheses = sequent.hypotheses.iter();
                let origin = |own: &Premise| {
                    (own.predicate.clone(), hypotheses.as_slice()[own.hypothesis].predicate.clone())
                };
                let premises = self
                    .context
                    .premises
                    .iter()
                    .filter(|own| needs.hypotheses.contains(&own.hypothesis));
                let origins = premises.map(origin).collect();
                let simplifier = &mut self.context.simplifier;
                let proof = certify::proof(sequent, &needs.notes, &origins, simplifier, &whole);
                (Verdict::Proved(needs.evidence()), Some(proof))
            }
            Err(verdict) => (verdict, None),
        }
    }

    /// What a proof has needed, or else the verdict.
    fn search(
        &mut self,
        sequent: &Sequent,
        options: &Options,
        end: &Deadline,
    ) -> Result<Needs, Verdict> {
        let deadline = &end.within(options.timeout);
        let scale = options.timeout.div_duration_f64(Options::default().timeout).max(1.0);
        let (subgoals, mut needs) = self.split(sequent);
        let limits = Limits { deadline, scale };
        let mut open: Vec<Trial> =
            subgoals.into_iter().map(|own| Trial::new(&self.context, own, limits)).collect();
        for &stage in options.effort.stages() {
            // One subgoal that resists is enough to move on, and the others keep their place.
            while let Some(trial) = open.first_mut() {
                let (context, needs) = (&mut self.context, &mut needs);
                let is_needless =
                    || stage == Stage::Thorough && data::is_contradictory(sequent, deadline);
                if !trial.run(context, stage, needs)
                    && (is_needless() || !trial.plan(context, &sequent.goal, stage, needs))
                {
                    break;
                }
                open.remove(0);
            }
            if open.is_empty() {
                return Ok(needs);
            }
            let pass = match stage {
                _ if options.effort != Effort::Full => continue,
                Stage::Quick => Pass::Quick,
                Stage::Thorough => Pass::Thorough,
                Stage::Steady | Stage::Probe => continue,
            };
            match refute(sequent, pass, deadline) {
                Ok(Some(counterexample)) => return Err(Verdict::Refuted(counterexample)),
                Ok(None) => {}
                Err(OutOfTime) => break,
            }
        }
        let transient = deadline.passed().is_some();
        let reason = match transient {
            true => format!("the time limit of {:?} ran out", options.timeout),
            false => open[0].obstacle(),
        };
        let subgoal = Some(open[0].subgoal.to_string());
        Err(Verdict::Unknown(GaveUp { reason, subgoal, transient }))
    }

    /// Whether a proof is found before the deadline. No counterexample is sought.
    #[doc(hidden)] // For the animator.
    pub fn establishes(&mut self, sequent: &Sequent, deadline: &Deadline) -> bool {
        let timeout = deadline.left().min(Options::default().timeout);
        let options = &Options { timeout, effort: Effort::ProofOnly };
        matches!(self.decide(sequent, options, deadline), Some(Verdict::Proved(_)))
    }

    /// As [`Prover::prove`], but in a worker if Z3 is kept out of this process. `None` if the
    /// deadline has passed or the worker is lost.
    #[doc(hidden)] // For inference.
    pub fn decide(
        &mut self,
        sequent: &Sequent,
        options: &Options,
        deadline: &Deadline,
    ) -> Option<Verdict> {
        let has_passed = &|| deadline.passed().is_some();
        match isolation() {
            _ if has_passed() => None,
            None => Some(self.prove_until(sequent, options, deadline)),
            Some(launch) => {
                let worker = self.worker.take().or_else(|| Worker::start(launch, has_passed).ok());
                worker.and_then(|mut worker| {
                    let outcome = worker.prove(0, Job { sequent, options }, GRACE, has_passed);
                    self.worker = outcome.is_ok().then_some(worker);
                    Some(outcome.ok()?.verdict)
                })
            }
        }
    }

    /// The whole sequent as an SMT-LIB script, on which `unsat` means that it is valid.
    ///
    /// `None` if the goal is too large to encode.
    pub fn smt_script(&mut self, sequent: &Sequent) -> Option<String> {
        self.context.assume(sequent);
        portfolio::whole_script(&mut self.context, &sequent.goal)
    }

    /// The parts of the goal that rewriting leaves open, and what it needed for the others.
    fn split(&mut self, sequent: &Sequent) -> (Vec<Subgoal>, Needs) {
        self.context.assume(sequent);
        let mut needs = Needs::default();
        let subgoals = split::open_subgoals(&mut self.context, &sequent.goal, &mut needs);
        (subgoals, needs)
    }
}
