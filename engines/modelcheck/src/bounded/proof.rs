//! Unrolling for the prover, whose proofs hold for carrier sets of every size.
//!
//! The last step of a run is taken apart by event and by claim, as proof obligations are. The
//! steps before it are hypotheses. A claim is proved on the assumption that those before it hold,
//! which is so where the first violation of a shortest trace is.

use ebrust_kernel::{Decl, Hypothesis, Op, Sequent, Term};
use ebrust_prover::Prover;
use rustc_hash::FxHashMap;

use super::Task;
use super::claims::{Claim, Frame, Line, Script};

pub(super) struct Proofs<'a> {
    task: &'a Task<'a>,
    prover: Prover,
    /// Which sequents were proved. Those about the last state alone recur at every length.
    known: FxHashMap<Sequent, bool>,
    /// Runs of fewer steps than this are proved to have no violation.
    pub covered: usize,
}

/// What could not be proved.
type Proved = Result<(), String>;

/// What is known of a run, beyond the axioms and that its last state is sound.
type History<'h> = &'h [Hypothesis];

impl<'a> Proofs<'a> {
    pub fn new(task: &'a Task<'a>) -> Proofs<'a> {
        Proofs { task, prover: Prover::default(), known: FxHashMap::default(), covered: 0 }
    }

    /// Covers runs of one more step.
    pub fn advance(&mut self) -> Proved {
        match self.covered {
            0 => self.events(true, &[])?,
            1 => self.after_states(true, &[])?,
            steps => self.after_states(false, &self.history(steps - 2, true))?,
        }
        if let Some(depth) = self.covered.checked_sub(1) {
            self.events(false, &self.history(depth, true))?;
        }
        self.covered += 1;
        Ok(())
    }

    /// Proves that `k` states in a row that satisfy the invariants give no other violation in the
    /// last of them, and lead only to states that satisfy the invariants.
    pub fn induction_step(&mut self, k: usize) -> Proved {
        let history = self.history(k - 1, false);
        self.events(false, &history)?;
        self.after_states(false, &history)
    }

    /// A run of `depth` events without a violation. Its last state has the variables' own names.
    fn history(&self, depth: usize, initialised: bool) -> Vec<Hypothesis> {
        let claims = self.task.claims;
        let state = |at: usize| match at == depth {
            true => Frame::default(),
            false => Frame::of(&claims.variables, &at.to_string()),
        };
        let mut history = Vec::new();
        if initialised {
            history.push(of_event(self.transition(None, &state(0), "start")));
        }
        for at in 0..depth {
            let before = state(at);
            let sound = claims.state.iter().map(|claim| &claim.predicate).chain([&claims.bound]);
            history.extend(sound.map(|predicate| of_state(before.apply(predicate))));
            history.push(of_event(self.transition(Some(&before), &state(at + 1), &at.to_string())));
        }
        history
    }

    fn transition(&self, before: Option<&Frame>, after: &Frame, tag: &str) -> Term {
        let claims = self.task.claims;
        let case = |(rule, script): (usize, &Script)| {
            let (mut frame, mut facts) = (before.cloned().unwrap_or_default(), Vec::new());
            for (at, line) in script.lines.iter().enumerate() {
                facts.extend(follow(line, &mut frame, &format!("{tag}.{rule}.{at}")));
            }
            for variable in &claims.variables {
                let old = before.map(|before| before.apply(&variable.into()));
                let new = after.apply(&variable.into());
                let value = frame.get(&variable.primed()).or(old.as_ref());
                facts.extend(value.map(|value| Term::binary(Op::Eq, &new, value)));
            }
            Term::and(facts)
        };
        Term::or(claims.scripts(before.is_none()).map(case))
    }

    /// The claims of the events that are tried in the last state.
    fn events(&mut self, initial: bool, history: History) -> Proved {
        let claims = self.task.claims;
        // Deadlock comes first, since it is the likeliest to have no proof.
        if let (false, Some(claim)) = (initial, &claims.progress) {
            self.prove(self.premises(false), history, &Frame::default(), claim)?;
        }
        for (_, script) in claims.scripts(initial) {
            let (mut frame, mut premises) = (Frame::default(), self.premises(initial));
            for (at, line) in script.lines.iter().enumerate() {
                if let Line::Claim(claim) = line {
                    self.prove(premises.clone(), history, &frame, claim)?;
                }
                premises.extend(assume(line, &mut frame, at));
            }
        }
        Ok(())
    }

    /// The claims on the states that one more step leads to.
    fn after_states(&mut self, initial: bool, history: History) -> Proved {
        let claims = self.task.claims;
        let follows: Vec<bool> = (0..claims.state.len()).map(|at| self.follows(at)).collect();
        for (_, script) in claims.scripts(initial) {
            let (mut frame, mut premises) = (Frame::default(), self.premises(initial));
            for (at, line) in script.lines.iter().enumerate() {
                premises.extend(assume(line, &mut frame, at));
            }
            let mut after = Frame::default();
            let changed = |variable: &&Decl| frame.get(&variable.primed()).is_some();
            for variable in claims.variables.iter().filter(changed) {
                after.set(variable, frame.apply(&(&variable.primed()).into()));
            }
            for (at, claim) in claims.state.iter().enumerate().filter(|&(at, _)| !follows[at]) {
                if !initial && after.apply(&claim.predicate) == claim.predicate {
                    continue;
                }
                let earlier = claims.state[..at].iter().filter(|_| claim.derived);
                let earlier = earlier.map(|claim| of_state(after.apply(&claim.predicate)));
                let premises = premises.iter().cloned().chain(earlier).collect();
                self.prove(premises, history, &after, claim)?;
            }
        }
        Ok(())
    }

    /// Whether a claim on states follows from those before it.
    fn follows(&mut self, at: usize) -> bool {
        let state = &self.task.claims.state;
        let mut hypotheses = self.premises(true);
        hypotheses.extend(state[..at].iter().map(|claim| of_state(claim.predicate.clone())));
        let hypotheses = hypotheses.into_iter().collect();
        state[at].derived
            && self.is_valid(Sequent { hypotheses, goal: state[at].predicate.clone() })
    }

    /// The axioms and, after the initialisation, that the state is sound and within the bound.
    fn premises(&self, initial: bool) -> Vec<Hypothesis> {
        let Task { instances, claims, .. } = *self.task;
        let sound = claims.state.iter().map(|claim| &claim.predicate).chain([&claims.bound]);
        let all = instances.sizes.iter().chain(&instances.axioms).chain(sound.filter(|_| !initial));
        all.cloned().map(of_state).collect()
    }

    fn prove(
        &mut self,
        hypotheses: Vec<Hypothesis>,
        history: History,
        frame: &Frame,
        claim: &Claim,
    ) -> Proved {
        let hypotheses = hypotheses.into_iter().collect();
        let mut sequent = Sequent { hypotheses, goal: frame.apply(&claim.predicate) };
        if self.is_valid(sequent.clone()) || self.is_valid(self.without_choices(&sequent)) {
            return Ok(());
        }
        sequent.hypotheses.extend(history.iter().cloned());
        if self.is_valid(sequent) { Ok(()) } else { Err(claim.subject.clone()) }
    }

    /// The user's sizes and constants can lead the prover astray where it has no need of them.
    fn without_choices(&self, sequent: &Sequent) -> Sequent {
        let instances = self.task.instances;
        let mut hypotheses: Vec<Hypothesis> = sequent.hypotheses.iter().cloned().collect();
        let start = instances.sizes.len();
        let end = start + instances.axioms.len();
        hypotheses.drain(end - self.task.choices.constants.len()..end);
        hypotheses.drain(..start);
        Sequent { hypotheses: hypotheses.into_iter().collect(), goal: sequent.goal.clone() }
    }

    fn is_valid(&mut self, sequent: Sequent) -> bool {
        let deadline = &self.task.choices.deadline;
        let prove = |sequent: &Sequent| self.prover.establishes(sequent, deadline);
        *self.known.entry(sequent).or_insert_with_key(prove)
    }
}

/// Carries out a line, and gives the condition of a choice.
fn follow(line: &Line, frame: &mut Frame, tag: &str) -> Option<Term> {
    match line {
        Line::Choose(names, condition) => {
            frame.copy(names, tag);
            return Some(frame.apply(condition));
        }
        Line::Define(name, value) => frame.set(name, frame.apply(value)),
        Line::Claim(_) => {}
    }
    None
}

/// Carries out a line of the last step, and gives what the lines after it may assume.
fn assume(line: &Line, frame: &mut Frame, at: usize) -> Option<Hypothesis> {
    match line {
        Line::Claim(claim) if !claim.derived => Some(of_event(frame.apply(&claim.predicate))),
        _ => follow(line, frame, &format!("last.{at}")).map(of_event),
    }
}

fn of_state(predicate: Term) -> Hypothesis {
    Hypothesis { origin: "".into(), predicate }
}

/// The prover turns first to the hypotheses whose origin has the form of an event's.
fn of_event(predicate: Term) -> Hypothesis {
    Hypothesis { origin: "run/step/condition".into(), predicate }
}
