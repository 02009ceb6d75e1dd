//! When a sequent is decided by evaluation, and when by the search.
//!
//! The search comes first, since its proofs trust less, unless the goal is about a table.

mod ambiguity;
mod exhaustion;
mod selection;
#[cfg(test)]
mod tests;

use std::time::Duration;

use ebrust_checker::proof::Proof;
use ebrust_finder::{Fault, Unrefuted, abridged, refute_data, rows_at_fault};
use ebrust_kernel::eval::Stuck;
use ebrust_kernel::eval::data::Premises;
use ebrust_kernel::{Deadline, Hypotheses, Hypothesis, Op, Sequent, Term};

use crate::{Effort, Evidence, GaveUp, Options, Verdict, shared};
use selection::Selection;

/// A list of so many members is a table.
const TABLE: usize = 24;
/// A hypothesis with more nodes is kept from the search if it is about data alone, and is not
/// repeated in a certificate.
const LARGE: usize = 4000;
/// The evaluator's steps for a rule about tables alone.
const MANY_STEPS: u64 = 100_000_000;
/// Its steps for any other goal, and those that each node of the data adds.
const FEW_STEPS: u64 = 500_000;
const STEPS_OF_NODE: u64 = 100;

/// A backstop for the attempts that follow the search, whose steps take far less.
const BRIEF: Duration = Duration::from_secs(2);

/// How the reason begins for a goal that only a false hypothesis could prove.
const FALSE_OF_DATA: &str = "it is false of the data";

type Answer = (Verdict, Option<Proof>);

/// Knows whether a sequent has a table, at a cost that depends only on its new hypotheses.
#[derive(Default)]
pub(crate) struct Tables {
    hypotheses: Hypotheses,
    first: Option<usize>,
}

impl Tables {
    pub fn are_in(&mut self, sequent: &Sequent) -> bool {
        let same = shared::beginning(&self.hypotheses, &sequent.hypotheses);
        self.hypotheses = sequent.hypotheses.clone();
        self.first = self.first.filter(|&at| at < same).or_else(|| {
            let mut new = shared::after(&sequent.hypotheses, same);
            new.position(|own| has_table(&own.predicate)).map(|at| same + at)
        });
        self.first.is_some() || has_table(&sequent.goal)
    }
}

fn steps_for(nodes: usize) -> u64 {
    FEW_STEPS + STEPS_OF_NODE * nodes as u64
}

fn has_table(term: &Term) -> bool {
    term.size() > TABLE
        && (term.is(Op::Enum) && term.children().len() >= TABLE
            || term.children().iter().any(has_table))
}

/// The verdict of `search` or of an evaluation, with the proof of that.
pub(crate) fn decide(
    sequent: &Sequent,
    has_tables: bool,
    options: &Options,
    end: &Deadline,
    search: impl FnOnce(&Sequent, &Options) -> Answer,
) -> Answer {
    let whole = end.within(options.timeout);
    let answer = match has_tables {
        true => Attempt::new(sequent, options, whole.clone()).with_tables(search),
        false => search(sequent, options),
    };
    // The search may have used up the time, so each of the short attempts has its own.
    let brief = || Attempt::new(sequent, options, end.within(BRIEF));
    match answer.0 {
        Verdict::Refuted(mut found) if !has_tables => {
            found.faults = brief().faults();
            (Verdict::Refuted(found), None)
        }
        Verdict::Unknown(mut why) => {
            if !has_tables && options.effort != Effort::Probe {
                let attempt = brief();
                if let Some(answer) = attempt.without_tables() {
                    return answer;
                }
                why.transient |= attempt.deadline.passed().is_some();
            }
            let deadline = end.within(BRIEF);
            let found = ambiguity::contradiction(sequent, &deadline);
            why.transient |= deadline.passed().is_some();
            let deadline = end.within(whole.left().max(BRIEF.min(options.timeout)));
            let is_last = found.is_none()
                && options.effort != Effort::Probe
                && !why.reason.starts_with(FALSE_OF_DATA);
            let found = if is_last { exhaustion::proof(sequent, &deadline) } else { found };
            why.transient |= deadline.passed().is_some();
            found.map_or((Verdict::Unknown(why), None), |(evidence, proof)| {
                (Verdict::Proved(evidence), Some(proof))
            })
        }
        _ => answer,
    }
}

/// Whether [`decide`] will find the hypotheses contradictory if the search fails.
pub(crate) fn is_contradictory(sequent: &Sequent, end: &Deadline) -> bool {
    ambiguity::contradiction(sequent, &end.within(BRIEF)).is_some()
}

struct Attempt<'a> {
    sequent: &'a Sequent,
    premises: Premises,
    options: &'a Options,
    deadline: Deadline,
}

impl<'a> Attempt<'a> {
    fn new(sequent: &'a Sequent, options: &'a Options, deadline: Deadline) -> Attempt<'a> {
        Attempt { sequent, premises: Premises::of(sequent), options, deadline }
    }

    /// The finder has had its turn, so values are sought only for a goal about data alone.
    fn without_tables(&self) -> Option<Answer> {
        let selection = Selection::new(self.sequent, &self.premises);
        let steps = steps_for(selection.size());
        match selection.prove(steps, &self.deadline).ok()? {
            Some(proof) => Some(proved(&selection, proof)),
            None => selection.is_closed.then(|| self.refute(steps, false).ok())?,
        }
    }

    /// The rows that break a refuted goal, if it is about data alone.
    fn faults(&self) -> Vec<Fault> {
        let selection = Selection::new(self.sequent, &self.premises);
        let (goal, steps) = (&self.sequent.goal, steps_for(selection.size()));
        let find = || rows_at_fault(goal, &selection.premises(), steps, &self.deadline);
        selection.is_closed.then(find).unwrap_or_default()
    }

    fn with_tables(&self, search: impl FnOnce(&Sequent, &Options) -> Answer) -> Answer {
        let selection = Selection::new(self.sequent, &self.premises);
        let steps = match selection.is_closed {
            true => self.many_steps(),
            false => steps_for(selection.size()),
        };
        // What such a goal says of the table may not depend on its sets.
        if selection.has_table
            && selection.has_set
            && let Ok(Some(proof)) = selection.prove(steps / 5, &self.deadline)
        {
            return proved(&selection, proof);
        }
        let is_first = selection.has_table && !selection.has_set;
        let first = is_first.then(|| self.evaluate(&selection, steps));
        let obstacle = match first {
            Some(Ok(answer)) => return answer,
            Some(Err(Stuck::IllDefined(fault))) if selection.is_closed && self.is_large() => {
                return self.unknown(abridged(fault.to_string(), None));
            }
            Some(Err(stuck)) => Some(abridged(stuck.to_string(), None)),
            None => None,
        };
        let mut answer = match self.without_data() {
            Some(lighter) => search(&lighter, &self.for_lighter()),
            None => search(self.sequent, &Options { timeout: self.time(), ..self.options.clone() }),
        };
        let Verdict::Unknown(why) = &mut answer.0 else { return answer };
        if self.options.effort == Effort::Probe {
            return answer;
        }
        let last = match is_first {
            true => self.refute(self.many_steps(), true),
            false => self
                .evaluate(&selection, steps_for(selection.size()))
                .or_else(|_| self.refute(self.many_steps(), true)),
        };
        why.subgoal = why.subgoal.take().map(|text| abridged(text, None));
        why.transient |= self.deadline.passed().is_some();
        if why.transient {
            why.reason = format!("the time limit of {:?} ran out", self.options.timeout);
        }
        if let Some(obstacle) = obstacle {
            why.reason += &format!("; evaluating the data did not decide it, as {obstacle}");
        }
        last.unwrap_or(answer)
    }

    /// What is left of the timeout. The search takes its budgets from it, so it is the whole
    /// unless much has passed.
    fn time(&self) -> Duration {
        let left = self.deadline.left();
        if self.options.timeout - left < Duration::from_secs(1) {
            self.options.timeout
        } else {
            left
        }
    }

    /// A counterexample to the lighter sequent would be none, and one to the whole needs time too.
    fn for_lighter(&self) -> Options {
        let effort = self.options.effort;
        match effort {
            Effort::Full => Options { timeout: self.time() / 2, effort: Effort::ProofOnly },
            _ => Options { timeout: self.time(), effort },
        }
    }

    /// More time than the default buys more work.
    fn many_steps(&self) -> u64 {
        let scale = self.options.timeout.div_duration_f64(Options::default().timeout);
        (MANY_STEPS as f64 * scale.clamp(1.0, 60.0)) as u64
    }

    fn evaluate(&self, selection: &Selection, steps: u64) -> Result<Answer, Stuck> {
        match selection.prove(steps, &self.deadline)? {
            Some(proof) => Ok(proved(selection, proof)),
            None => self.refute(self.many_steps(), true),
        }
    }

    fn refute(&self, steps: u64, grounds: bool) -> Result<Answer, Stuck> {
        if self.options.effort != Effort::Full {
            return Err(Stuck::Undecided("the goal may be false".into()));
        }
        match refute_data(self.sequent, &self.premises, steps, grounds, &self.deadline) {
            Ok(counterexample) => Ok((Verdict::Refuted(counterexample), None)),
            Err(Unrefuted::Undecided(reason)) => Err(Stuck::Undecided(reason)),
            // It may follow from that hypothesis, but "proved" would hide a fault in the data.
            Err(Unrefuted::Hypothesis { place, reason, faults }) => {
                let origin = &self.sequent.hypotheses[place].origin;
                let but = match reason {
                    None => format!("so is its hypothesis `{origin}`: mend that first"),
                    Some(reason) => format!("its hypothesis `{origin}` is not confirmed: {reason}"),
                };
                let row = faults.first().map(sample).unwrap_or_default();
                Ok(self.unknown(format!("{FALSE_OF_DATA}{row}, but {but}")))
            }
        }
    }

    fn unknown(&self, reason: String) -> Answer {
        let subgoal = Some(abridged(self.sequent.goal.to_string(), None));
        let transient = self.deadline.passed().is_some();
        (Verdict::Unknown(GaveUp { reason, subgoal, transient }), None)
    }

    fn is_large(&self) -> bool {
        self.sequent.assumptions().any(|own| own.size() > LARGE)
    }

    /// The sequent with `⊤` for each hypothesis that has a large definition, if it has one.
    fn without_data(&self) -> Option<Sequent> {
        let large = self.premises.conjuncts.iter().filter(|own| own.is_spent);
        let large: Vec<&Term> =
            large.map(|own| &own.term).filter(|own| own.size() > LARGE).collect();
        let lighter = |own: &Hypothesis| match own
            .predicate
            .conjuncts()
            .iter()
            .any(|part| large.contains(&part))
        {
            true => Hypothesis { origin: own.origin.clone(), predicate: Term::truth(true) },
            false => own.clone(),
        };
        let hypotheses =
            (!large.is_empty()).then(|| self.sequent.hypotheses.iter().map(lighter))?;
        Some(Sequent { hypotheses: hypotheses.collect(), goal: self.sequent.goal.clone() })
    }
}

fn proved(selection: &Selection, proof: Proof) -> Answer {
    let evidence = Evidence { method: "evaluation".into(), used: Some(selection.used()) };
    (Verdict::Proved(evidence), Some(proof))
}

fn sample(Fault { columns, rows, .. }: &Fault) -> String {
    let cells = columns.iter().zip(&rows[0]).map(|(name, value)| format!("{name} = {value}"));
    format!(" for {}", Vec::from_iter(cells).join(", "))
}
