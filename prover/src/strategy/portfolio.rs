//! The attempts on one subgoal.

use std::rc::Rc;

use ebrust_kernel::{Deadline, Sequent, Term};
use rustc_hash::FxHashMap;

use super::attempts::{ATTEMPTS, Attempt, RICH, Stage, Tactic};
use super::context::Context;
use super::cores::solved;
use super::instances::{self, Instance};
use super::plans::Memory;
use super::split::Subgoal;
use super::sums::Summand;
use super::{Method, Needs, plans, relevance, sums};
use crate::certify::Note;
use crate::encode::Query;
use crate::rewrite::saturate;
use crate::smt::{self, Answer, Search, Tuning};

/// An encoded goal with more conjuncts than this is not split.
const PARTS: usize = 12;
const EGG_BREADTH: usize = 8;
/// The work of starting Z3, in its own units.
const QUERY: i64 = 10_000;
/// A longer script would use up a brief budget before the search begins.
const BRIEF_SCRIPT: usize = 150_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits<'a> {
    pub deadline: &'a Deadline,
    /// What the budgets are multiplied by. More time than the default buys more work.
    pub scale: f64,
}

/// Two attempts may come to the same query.
pub(super) type Answers = FxHashMap<(String, Tuning), Answer>;

/// A subgoal, and how far the attempts on it have got.
pub(super) struct Trial<'a> {
    pub subgoal: Subgoal,
    limits: Limits<'a>,
    ranking: Vec<usize>,
    attempts_made: usize,
    answers: Answers,
    /// In Z3's units, as far as it can be told from the answers.
    work: i64,
    /// Whether it is a subgoal of a plan.
    is_brief: bool,
    plans: Memory,
    last: Option<Answer>,
}

impl<'a> Trial<'a> {
    pub fn new(context: &Context, subgoal: Subgoal, limits: Limits<'a>) -> Trial<'a> {
        let (ranking, answers) = (relevance::ranking(context, &subgoal), FxHashMap::default());
        Trial {
            subgoal,
            limits,
            ranking,
            attempts_made: 0,
            answers,
            work: 0,
            is_brief: false,
            plans: Memory::default(),
            last: None,
        }
    }

    /// Makes the attempts that are left, up to those of `stage`, until one proves the subgoal.
    pub fn run(&mut self, context: &mut Context, stage: Stage, needs: &mut Needs) -> bool {
        let probing = stage == Stage::Probe;
        let first = self.attempts_made == 0 && !probing;
        if first && (self.saturates(context, needs) || self.by_summand(context, None, needs)) {
            return true;
        }
        let due = |a: &&Attempt| a.stage <= stage && (a.stage == Stage::Probe) == probing;
        for attempt in ATTEMPTS.iter().filter(due).skip(self.attempts_made) {
            self.attempts_made += 1;
            if self.limits.deadline.passed().is_none() && self.attempt(context, attempt, needs) {
                return true;
            }
        }
        false
    }

    /// Tries the plans that follow the attempts of `stage`. `whole` is the goal of the sequent.
    pub fn plan(
        &mut self,
        context: &mut Context,
        whole: &Term,
        stage: Stage,
        needs: &mut Needs,
    ) -> bool {
        (stage == Stage::Steady && self.by_summand(context, Some(whole), needs))
            || plans::prove(
                context,
                &mut self.plans,
                (whole, &self.subgoal),
                (stage, self.limits),
                needs,
            )
    }

    /// Makes the attempts for a subgoal of a plan. Gives whether one proves it, and their work.
    pub fn run_briefly(
        &mut self,
        context: &mut Context,
        attempts: &[Attempt],
        answers: &mut Answers,
        needs: &mut Needs,
    ) -> (bool, i64) {
        self.answers = std::mem::take(answers);
        (self.limits.scale, self.is_brief) = (1.0, true);
        let is_proved = attempts.iter().any(|own| self.attempt(context, own, needs));
        *answers = std::mem::take(&mut self.answers);
        (is_proved, self.work)
    }

    fn saturates(&self, context: &Context, needs: &mut Needs) -> bool {
        let chosen = relevance::selection(context, &self.subgoal, &self.ranking, EGG_BREADTH);
        let hypotheses = self.hypotheses(context, &chosen);
        let notes = saturate::entails(&hypotheses, &self.subgoal.goal, context.records);
        let Some(notes) = notes else { return false };
        needs.add(Method::Egg, context.hypotheses_of(&chosen));
        self.subgoal.notes.set(notes).is_ok()
    }

    /// With the goal of the whole sequent, each summand gets plans too.
    fn by_summand(&self, context: &mut Context, whole: Option<&Term>, needs: &mut Needs) -> bool {
        let Some(termwise) = sums::termwise(&self.subgoal.goal) else { return false };
        let mut notes = Vec::new();
        let mut proves = |Summand { goal, gives }: &Summand, stage: Stage| {
            let (simplified, own) = (context.simplifier.simplify(goal), Rc::default());
            let later = Note::claim(simplified.clone(), [Note::Later(Rc::clone(&own)).into()]);
            let subgoal = Subgoal { goal: simplified, notes: own, ..self.subgoal.clone() };
            let mut trial = Trial::new(context, subgoal, self.limits);
            let proved = match whole {
                None => trial.run(context, stage, needs),
                Some(_) if trial.run(context, Stage::Quick, needs) => true,
                Some(whole) => trial.plan(context, whole, Stage::Steady, needs),
            };
            if proved && context.records {
                let own = Note::claim(goal.clone(), [Note::Simplified(goal.clone()).into(), later]);
                notes.push(Note::claim(gives.clone(), [&notes[..], &[own]].concat()));
            }
            proved
        };
        termwise.at_most.iter().all(|own| proves(own, Stage::Steady))
            && termwise.less.is_none_or(|less| less.iter().any(|own| proves(own, Stage::Quick)))
            && self.subgoal.notes.set(notes).is_ok()
    }

    fn hypotheses(&self, context: &Context, chosen: &[usize]) -> Vec<Term> {
        let premises = chosen.iter().map(|&at| &context.premises[at].predicate);
        premises.chain(&self.subgoal.assumptions).cloned().collect()
    }

    fn attempt(&mut self, context: &mut Context, attempt: &Attempt, needs: &mut Needs) -> bool {
        let chosen = match attempt.tactic {
            Tactic::Local => relevance::typing(context, &self.subgoal),
            _ => relevance::selection(context, &self.subgoal, &self.ranking, attempt.breadth),
        };
        let mut hypotheses = self.hypotheses(context, &chosen);
        let mut guesses = Vec::new();
        match attempt.tactic {
            Tactic::Ground => hypotheses.retain(|h| !h.any(&mut |term| term.binder().is_some())),
            Tactic::InstantiateSets => guesses = self.guesses(context, &chosen),
            Tactic::None | Tactic::Local | Tactic::SplitGoal => {}
        }
        hypotheses.extend(guesses.iter().map(|guess| context.simplifier.simplify(&guess.fact)));
        let Some(mut query) = Query::new(&hypotheses, &self.subgoal.goal, attempt.style) else {
            self.last = Some(Answer::Failed("the goal is too large to encode".into()));
            return false;
        };
        let scripts = match attempt.tactic {
            _ if query.is_trivial() => Vec::new(),
            Tactic::SplitGoal => query.scripts_by_part(PARTS, attempt.tuning.search),
            _ => vec![query.script(attempt.tuning.search)],
        };
        let method = if scripts.is_empty() { Method::Rewrite } else { Method::Z3 };
        if self.is_brief
            && scripts
                .iter()
                .any(|own| own.len() > BRIEF_SCRIPT.max(3 * attempt.tuning.budget as usize))
        {
            self.work += BRIEF_SCRIPT as i64 / 2;
            return false;
        }
        let recorded = context.records.then(|| scripts.clone());
        if !scripts.into_iter().all(|script| self.is_unsatisfiable(script, attempt.tuning)) {
            return false;
        }
        needs.add(method, context.hypotheses_of(&chosen));
        if let Some(scripts) = recorded {
            // Tracking the assertions slows Z3 down.
            let tuning = Tuning { budget: attempt.tuning.budget * 3, ..attempt.tuning };
            let core = |script: &String| smt::core(script, tuning, self.limits.deadline.left());
            let cores: Option<Vec<Vec<usize>>> = scripts.iter().map(core).collect();
            let used = cores.map(|cores| query.hypotheses_behind(&cores.concat()));
            let note = solved(&self.subgoal.goal, &hypotheses, &guesses, used, &query.asserted());
            let _ = self.subgoal.notes.set(vec![note.into()]);
        }
        true
    }

    fn guesses(&self, context: &Context, chosen: &[usize]) -> Vec<Instance> {
        let ranked = self.ranking.iter().filter(|at| chosen.contains(at));
        let ranked: Vec<Term> = ranked.map(|&at| context.premises[at].predicate.clone()).collect();
        instances::of_set_quantifiers(&ranked, &self.subgoal)
    }

    fn is_unsatisfiable(&mut self, script: String, mut tuning: Tuning) -> bool {
        tuning.budget = (f64::from(tuning.budget) * self.limits.scale) as u32;
        let time = self.limits.deadline.left();
        self.work += script.len() as i64 / 2;
        let entry = self.answers.entry((script, tuning));
        let solve = |(script, _): &(String, Tuning)| {
            let answer = smt::solve(script, tuning, time);
            let search = if answer == Answer::OutOfBudget { tuning.budget } else { 0 };
            self.work += i64::from(search) + QUERY + script.len() as i64 / 2;
            answer
        };
        let answer = entry.or_insert_with_key(solve).clone();
        *self.last.insert(answer) == Answer::Unsatisfiable
    }

    /// Why the last attempt failed.
    pub fn obstacle(&self) -> String {
        match &self.last {
            Some(Answer::Failed(reason)) => reason.clone(),
            Some(Answer::Satisfiable | Answer::Saturated) => {
                "Z3 ran out of facts to try, and no counterexample could be confirmed".into()
            }
            _ => "Z3 used up its budget of work, and no counterexample was found".into(),
        }
    }
}

pub(super) fn whole_script(context: &mut Context, goal: &Term) -> Option<String> {
    let hypotheses: Vec<Term> = context.premises.iter().map(|p| p.predicate.clone()).collect();
    let goal = context.simplifier.simplify(goal);
    let script = Query::new(&hypotheses, &goal, RICH)?.script(Search::Both);
    Some(format!("(set-logic ALL)\n{script}(check-sat)\n"))
}

/// Whether Z3 proves the sequent as it stands, with no rewriting.
pub(crate) fn is_proved_by_z3(sequent: &Sequent, deadline: &Deadline) -> bool {
    let hypotheses: Vec<Term> = sequent.assumptions().flat_map(Term::conjuncts).collect();
    ATTEMPTS.iter().any(|Attempt { style, tuning, .. }| {
        let script =
            Query::new(&hypotheses, &sequent.goal, *style).map(|mut own| own.script(tuning.search));
        script
            .is_some_and(|own| smt::solve(&own, *tuning, deadline.left()) == Answer::Unsatisfiable)
    })
}
