//! The attempts on one subgoal, cheapest first.

use std::fmt;
use std::time::Instant;

use ebrust_kernel::Term;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::split::Subgoal;
use super::{Method, Needs, Options, instances, relevance};
use crate::encode::{Query, Style};
use crate::rewrite::saturate;
use crate::smt::{self, Answer, Search, Tuning};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    Probe,
    Quick,
    Steady,
    Thorough,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Attempt {
    pub stage: Stage,
    /// How many of the most relevant premises it takes.
    pub breadth: usize,
    pub style: Style,
    pub search: Search,
    /// In thousands of Z3's units of work.
    pub budget: u32,
    /// Whether each conjunct of the encoded goal gets a query of its own.
    pub by_part: bool,
    /// Whether it adds guesses for quantified sets.
    pub guesses: bool,
}

const ALL: usize = usize::MAX;
const PARTS: usize = 12;
const EGG_BREADTH: usize = 8;

const LEAN: Style = Style {
    function_view: true,
    unfold: 40,
    domains: false,
    pairwise: false,
    counting: false,
    labels: true,
    seeds: false,
};
const RICH: Style = Style { domains: true, pairwise: true, counting: true, ..LEAN };
const RELATIONAL: Style = Style { function_view: false, unfold: 0, domains: true, ..LEAN };

const fn attempt(
    stage: Stage,
    breadth: usize,
    style: Style,
    search: Search,
    budget: u32,
) -> Attempt {
    Attempt { stage, breadth, style, search, budget, by_part: false, guesses: false }
}

const ATTEMPTS: &[Attempt] = {
    use Search::{Both, Matching, Models};
    use Stage::{Probe, Quick, Steady, Thorough};
    &[
        attempt(Probe, 40, LEAN, Both, 20),
        attempt(Quick, 12, LEAN, Both, 30),
        attempt(Quick, 60, LEAN, Matching, 100),
        attempt(Steady, 12, RICH, Both, 200),
        Attempt { guesses: true, ..attempt(Steady, 12, LEAN, Both, 200) },
        attempt(Steady, 30, LEAN, Models, 300),
        attempt(Steady, ALL, LEAN, Both, 500),
        Attempt { by_part: true, ..attempt(Thorough, 30, RICH, Both, 500) },
        attempt(Thorough, 30, RELATIONAL, Both, 500),
        Attempt { guesses: true, ..attempt(Thorough, 30, RICH, Both, 500) },
    ]
};

/// A subgoal, and how far the attempts on it have got.
pub(super) struct Trial {
    subgoal: Subgoal,
    ranking: Vec<usize>,
    attempts_made: usize,
    /// For each query that was put, its budget and its answer.
    answers: FxHashMap<(String, Search), (u32, Answer)>,
    last: Option<Answer>,
    /// What the budgets are multiplied by. More time than the default buys more work.
    scale: f64,
}

impl Trial {
    pub fn new(context: &Context, subgoal: Subgoal, options: &Options) -> Trial {
        let scale = options.timeout.div_duration_f64(Options::default().timeout).max(1.0);
        let ranking = relevance::ranking(context, &subgoal);
        Trial {
            subgoal,
            ranking,
            attempts_made: 0,
            answers: FxHashMap::default(),
            last: None,
            scale,
        }
    }

    /// Makes the attempts that are left, up to those of `stage`, until one proves the subgoal.
    pub fn run(
        &mut self,
        context: &mut Context,
        stage: Stage,
        until: Instant,
        needs: &mut Needs,
    ) -> bool {
        if self.attempts_made == 0 && stage != Stage::Probe && self.saturates(context, needs) {
            return true;
        }
        let due = |attempt: &&Attempt| match stage {
            Stage::Probe => attempt.stage == Stage::Probe,
            _ => attempt.stage != Stage::Probe && attempt.stage as u8 <= stage as u8,
        };
        for attempt in ATTEMPTS.iter().filter(due).skip(self.attempts_made) {
            self.attempts_made += 1;
            if Instant::now() < until && self.attempt(context, attempt, until, needs) {
                return true;
            }
        }
        false
    }

    fn saturates(&self, context: &Context, needs: &mut Needs) -> bool {
        let chosen = relevance::selection(context, &self.subgoal, &self.ranking, EGG_BREADTH);
        let proved = saturate::entails(&self.hypotheses(context, &chosen), &self.subgoal.goal);
        if proved {
            needs.add(Method::Egg, context.hypotheses_of(&chosen));
        }
        proved
    }

    fn hypotheses(&self, context: &Context, chosen: &[usize]) -> Vec<Term> {
        let premises = chosen.iter().map(|&at| &context.premises[at].predicate);
        premises.chain(&self.subgoal.assumptions).cloned().collect()
    }

    pub fn attempt(
        &mut self,
        context: &mut Context,
        attempt: &Attempt,
        until: Instant,
        needs: &mut Needs,
    ) -> bool {
        let chosen = relevance::selection(context, &self.subgoal, &self.ranking, attempt.breadth);
        let mut hypotheses = self.hypotheses(context, &chosen);
        if attempt.guesses {
            let ranked = self.ranking.iter().filter(|at| chosen.contains(at));
            let ranked: Vec<Term> =
                ranked.map(|&at| context.premises[at].predicate.clone()).collect();
            let guesses = instances::of_set_quantifiers(&ranked, &self.subgoal);
            hypotheses.extend(guesses.iter().map(|guess| context.simplifier.simplify(guess)));
        }
        let Some(mut query) = Query::new(&hypotheses, &self.subgoal.goal, attempt.style) else {
            self.last = Some(Answer::Failed("the goal is too large to encode".into()));
            return false;
        };
        let scripts = match attempt.by_part {
            _ if query.is_trivial() => Vec::new(),
            true => query.scripts_by_part(PARTS),
            false => vec![query.script()],
        };
        let method = if scripts.is_empty() { Method::Rewrite } else { Method::Z3 };
        let proved =
            scripts.into_iter().all(|script| self.is_unsatisfiable(script, attempt, until));
        if proved {
            needs.add(method, context.hypotheses_of(&chosen));
        }
        proved
    }

    fn is_unsatisfiable(&mut self, script: String, attempt: &Attempt, until: Instant) -> bool {
        let key = (script, attempt.search);
        let answer = match self.answers.get(&key) {
            Some((budget, answer))
                if *answer != Answer::OutOfBudget || *budget >= attempt.budget =>
            {
                answer.clone()
            }
            _ => {
                let budget = (f64::from(attempt.budget) * 1000.0 * self.scale) as u32;
                let tuning = Tuning { search: attempt.search, budget };
                let time = until.saturating_duration_since(Instant::now());
                let answer = smt::solve(&key.0, tuning, time);
                self.answers.insert(key, (attempt.budget, answer.clone()));
                answer
            }
        };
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

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, assumption) in self.subgoal.assumptions.iter().enumerate() {
            let last = at + 1 == self.subgoal.assumptions.len();
            write!(f, "{assumption}{}", if last { " ⊢ " } else { ", " })?;
        }
        write!(f, "{}", self.subgoal.goal)
    }
}

pub(super) fn whole_script(context: &mut Context, goal: &Term) -> Option<String> {
    let hypotheses: Vec<Term> = context.premises.iter().map(|p| p.predicate.clone()).collect();
    let goal = context.simplifier.simplify(goal);
    let script = Query::new(&hypotheses, &goal, RICH)?.script();
    Some(format!("(set-logic ALL)\n{script}(check-sat)\n"))
}
