//! Decides sequents: quickly for small values, and then for all.

use std::time::Duration;

use ebrust_finder::incremental::{Extent, Flag, Reply, Session, Setting};
use ebrust_finder::{Pass, countermodel};
use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::{Deadline, Hypothesis, Sequent, Term, wd};
use ebrust_prover::{Effort, Options, Prover, Verdict};
use rustc_hash::FxHashMap;

use crate::task::Task;

/// Z3's resource units for one question about small values.
const FUEL: u32 = 10_000_000;

/// The most sessions that are kept.
const SESSIONS: usize = 40;

/// A candidate's number, and its predicate.
pub(crate) type Assumed<'a> = [(usize, &'a Term)];

pub(crate) enum Answer {
    /// With the candidates that are enough for it.
    Valid(Vec<usize>),
    /// Values that make the hypotheses true and the goal false.
    Counterexample(Env),
    Unknown,
}

/// What the sessions borrow: one setting for each of the task's premises.
pub(crate) struct Settings<'a>(Vec<Setting<'a>>, &'a Env);

pub(crate) struct Oracle<'a> {
    task: &'a Task,
    settings: &'a Settings<'a>,
    /// By extent and premises. `None` if those cannot be grounded.
    sessions: FxHashMap<(Extent, usize), Option<Grounding<'a>>>,
    prover: Prover,
    /// The sequents that were neither proved nor refuted, with the time that they had.
    hard: FxHashMap<Sequent, Duration>,
    /// Whether the invariants and some premises imply a condition of well-definedness.
    implied: FxHashMap<Term, bool>,
    /// The time for a proof.
    pub patience: Duration,
    /// Whether sequents are decided by going through all values.
    pub is_exhaustive: bool,
}

struct Grounding<'a> {
    session: Session<'a>,
    flags: FxHashMap<Term, Option<Flag>>,
}

impl<'a> Settings<'a> {
    pub fn given(deadline: &Deadline) -> Env {
        let mut given = Env::default();
        given.set_deadline(deadline.clone());
        given.set_budget(200_000);
        given
    }

    pub fn new(task: &'a Task, given: &'a Env) -> Settings<'a> {
        let all = task.premises.iter().map(|own| Setting::new(&own.names, &own.predicates, given));
        Settings(all.collect(), given)
    }
}

impl<'a> Oracle<'a> {
    pub fn new(task: &'a Task, settings: &'a Settings<'a>) -> Oracle<'a> {
        let (sessions, prover, hard, implied, patience) = Default::default();
        Oracle { task, settings, sessions, prover, hard, implied, patience, is_exhaustive: false }
    }

    /// Looks for a counterexample with small sets.
    pub fn bounded(
        &mut self,
        extent: Extent,
        premises: usize,
        assumed: &Assumed,
        goal: &Term,
    ) -> Answer {
        // Each has a process of its own.
        if self.sessions.len() >= SESSIONS && !self.sessions.contains_key(&(extent, premises)) {
            self.sessions.clear();
        }
        let settings = self.settings;
        let grounding = self.sessions.entry((extent, premises)).or_insert_with(|| {
            let session = match extent {
                Extent::All => settings.0[premises].exhaustive()?,
                _ => settings.0[premises].session(extent).ok()?,
            };
            Some(Grounding { session, flags: FxHashMap::default() })
        });
        let Some(grounding) = grounding else { return Answer::Unknown };
        match grounding.answer(assumed, goal) {
            Some(Answer::Valid(_))
                if extent == Extent::All && !grounding.session.is_exhaustive() =>
            {
                Answer::Unknown
            }
            answer => answer.unwrap_or(Answer::Unknown),
        }
    }

    fn sequent(&self, premises: usize, assumed: &Assumed, goal: &Term) -> Sequent {
        let mut hypotheses = self.task.premises[premises].hypotheses.clone();
        hypotheses.extend(
            assumed
                .iter()
                .map(|&(_, own)| Hypothesis { origin: "".into(), predicate: own.clone() }),
        );
        Sequent { hypotheses, goal: goal.clone() }
    }

    /// The candidates that a proof needs, if one is found.
    pub fn prove(
        &mut self,
        effort: Effort,
        premises: usize,
        assumed: &Assumed,
        goal: &Term,
        deadline: &Deadline,
    ) -> Option<Vec<usize>> {
        let sequent = self.sequent(premises, assumed, goal);
        let used = proof(&mut self.prover, &sequent, effort, self.patience, deadline)?;
        Some(candidates(&sequent, assumed, used))
    }

    /// Tries a proof for all sizes. Unless a counterexample `is_likely`, a proof is tried first.
    pub fn general(
        &mut self,
        is_likely: bool,
        premises: usize,
        assumed: &Assumed,
        goal: &Term,
        deadline: &Deadline,
    ) -> Answer {
        let (sequent, premises) =
            (self.sequent(premises, assumed, goal), &self.task.premises[premises]);
        if self.hard.get(&sequent).is_some_and(|time| *time >= self.patience) {
            return Answer::Unknown;
        }
        let within = deadline.within(self.patience);
        let refute = |pass: Pass| {
            let within = deadline.within(within.left().max(Duration::from_secs(1)));
            countermodel(&sequent, &premises.names, pass, &within).map(Answer::Counterexample)
        };
        let patience = self.patience;
        let mut prove = |effort: Effort| {
            let used = proof(&mut self.prover, &sequent, effort, patience, deadline)?;
            Some(Answer::Valid(candidates(&sequent, assumed, used)))
        };
        let answer = match is_likely {
            true => (refute(Pass::Quick).or_else(|| prove(Effort::Probe)))
                .or_else(|| refute(Pass::Thorough))
                .or_else(|| prove(Effort::ProofOnly)),
            false => prove(Effort::ProofOnly).or_else(|| refute(Pass::Thorough)),
        };
        if answer.is_none() && deadline.passed().is_none() {
            self.hard.insert(sequent, patience);
        }
        answer.unwrap_or(Answer::Unknown)
    }

    /// Whether the invariants and the `premises` imply the `condition`, by a quick proof.
    pub fn implies(&mut self, premises: &[Term], condition: &Term) -> bool {
        let goal =
            Term::binary(ebrust_kernel::Op::Implies, &Term::and(premises.to_vec()), condition);
        *self.implied.entry(goal).or_insert_with_key(|goal| {
            let sequent = Sequent { hypotheses: self.task.invariants.clone(), goal: goal.clone() };
            let (time, deadline) = (Duration::from_millis(500), self.settings.1.deadline());
            proof(&mut self.prover, &sequent, Effort::Probe, time, deadline).is_some()
        })
    }
}

/// Those among the `used` hypotheses, of which they are the last.
fn candidates(sequent: &Sequent, assumed: &Assumed, used: Vec<usize>) -> Vec<usize> {
    let first = sequent.hypotheses.len() - assumed.len();
    used.into_iter().filter_map(|at| Some(assumed[at.checked_sub(first)?].0)).collect()
}

/// The hypotheses that a proof has used.
fn proof(
    prover: &mut Prover,
    sequent: &Sequent,
    effort: Effort,
    time: Duration,
    deadline: &Deadline,
) -> Option<Vec<usize>> {
    let mut options = Options::default();
    (options.effort, options.timeout) = (effort, time);
    let Verdict::Proved(evidence) = prover.decide(sequent, &options, deadline)? else {
        return None;
    };
    Some(evidence.used.unwrap_or_else(|| (0..sequent.hypotheses.len()).collect()))
}

impl Grounding<'_> {
    fn flag(&mut self, predicate: &Term) -> Option<Flag> {
        let session = &mut self.session;
        *self.flags.entry(predicate.clone()).or_insert_with(|| session.holds(predicate).ok())
    }

    fn answer(&mut self, assumed: &Assumed, goal: &Term) -> Option<Answer> {
        let mut flags = vec![!self.flag(goal)?];
        flags.extend(self.flag(&wd::condition(goal)));
        let own: Vec<(usize, Flag)> =
            assumed.iter().filter_map(|(number, own)| Some((*number, self.flag(own)?))).collect();
        flags.extend(own.iter().map(|(_, flag)| *flag).filter(|flag| *flag != Flag::TRUE));
        match self.session.check_with_core(&flags, &mut FUEL.clone()) {
            (Reply::Proposal(proposal), _) => {
                let env = self.session.instance(&proposal)?;
                let is_assumed = assumed.iter().all(|(_, own)| eval::holds(own, &env) == Ok(true));
                let is_real = is_assumed && eval::holds(goal, &env) == Ok(false);
                is_real.then_some(Answer::Counterexample(env))
            }
            (Reply::Impossible, core) => {
                let used = own.into_iter().filter(|(_, flag)| core.contains(flag));
                Some(Answer::Valid(used.map(|(number, _)| number).collect()))
            }
            (Reply::Unknown, _) => None,
        }
    }
}
