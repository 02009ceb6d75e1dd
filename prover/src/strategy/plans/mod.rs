//! Proofs that need an idea, for the subgoals on which every attempt has failed.
//!
//! A *plan* is a few [moves](moves::Move): an induction, a lemma, a witness, an instance of a law.
//! The subgoals that it leaves get brief attempts, and then plans of their own. The modules that
//! propose plans are not trusted, so a bad plan costs time and nothing else.

mod consequences;
mod counting;
mod definitions;
mod finiteness;
mod guesses;
mod induction;
mod moves;
mod reductions;
mod rules;
mod scene;
#[cfg(test)]
pub(super) mod tests;
mod witnesses;

use ebrust_kernel::{Binder, Op, Term};
use rustc_hash::FxHashMap;

use super::attempts::{Attempt, BRIEF, FURTHER, Stage};
use super::context::Context;
use super::portfolio::{Answers, Limits, Trial};
use super::split::Subgoal;
use super::{Needs, relevance};
use moves::{Draft, Move};
use scene::Scene;

/// The work for all plans on one subgoal, in Z3's units: before the thorough attempts, and after.
const FIRST_FUEL: f64 = 5e5;
const FUEL: f64 = 3.5e6;
/// A guess gets half of the fuel that is left and a reduction more, or this much if there is.
const SHARE: i64 = 400_000;
/// What making a move counts for.
const MOVE: i64 = 2_000;
/// How many guesses may nest, and how many plans of any kind.
const DEPTH: u8 = 2;
const NESTING: usize = 8;
/// How many premises plans are drawn from.
const BREADTH: usize = 24;
/// How often the consequences of facts are drawn in turn.
const ROUNDS: usize = 5;

#[derive(Clone)]
struct Plan {
    moves: Vec<Move>,
    /// Otherwise its lemmas are true if the goal is, and it does not count towards the depth.
    is_guess: bool,
    /// The attempts on the goal after the moves. Without them it gets plans again.
    end: Option<&'static [Attempt]>,
}

impl Plan {
    fn guess(moves: impl Into<Vec<Move>>) -> Plan {
        Plan { is_guess: true, ..Plan::reduction(moves) }
    }

    fn reduction(moves: impl Into<Vec<Move>>) -> Plan {
        Plan { moves: moves.into(), is_guess: false, end: Some(BRIEF) }
    }

    fn ending(self, end: Option<&'static [Attempt]>) -> Plan {
        Plan { end, ..self }
    }
}

/// What is kept between the searches on one subgoal.
#[derive(Default)]
pub(super) struct Memory {
    answers: Answers,
    /// For each claim that has failed, the greatest depth with which its plans have run to their end.
    failures: FxHashMap<Term, Option<u8>>,
}

struct Planner<'a> {
    context: &'a mut Context,
    memory: &'a mut Memory,
    limits: Limits<'a>,
    /// The goal of the whole sequent.
    goal: &'a Term,
    fuel: i64,
    /// What was spent on a lemma that plans have proved is given back from this.
    spare: i64,
    /// How often the fuel has run out.
    shortages: usize,
    /// The plans that lead to the subgoal in hand.
    path: Vec<Plan>,
    /// Whether the lemma in hand is a mere consequence, which is not worth plans.
    is_drawing: bool,
}

/// Whether some plan proves a subgoal of the sequent with this `goal`, after the stage's attempts.
pub(super) fn prove(
    context: &mut Context,
    memory: &mut Memory,
    (goal, subgoal): (&Term, &Subgoal),
    (stage, limits): (Stage, Limits),
    needs: &mut Needs,
) -> bool {
    let (fuel, depth) = match stage {
        Stage::Probe | Stage::Quick => return false,
        Stage::Steady => (FIRST_FUEL as i64, 1),
        Stage::Thorough => ((FUEL * limits.scale) as i64, DEPTH),
    };
    let (spare, (shortages, path, is_drawing)) = (2 * fuel, Default::default());
    let mut planner =
        Planner { context, memory, limits, goal, fuel, spare, shortages, path, is_drawing };
    (1..=depth).any(|depth| planner.by_plans(subgoal, depth, needs).is_some())
}

impl Planner<'_> {
    fn close(&mut self, subgoal: &Subgoal, depth: u8, needs: &mut Needs) -> Option<()> {
        let (claim, fuel, shortages) = (scene::closure(subgoal), self.fuel, self.shortages);
        match self.memory.failures.get(&claim).copied() {
            Some(tried) if tried >= Some(depth) => return None,
            Some(_) => {}
            None if !subgoal.goal.is(Op::Partition) && self.attempt(subgoal, BRIEF, needs)? => {
                return Some(());
            }
            None => {}
        }
        let found = self.by_plans(subgoal, depth, needs);
        if found.is_some() {
            let refund = (fuel - self.fuel).min(self.spare);
            (self.fuel, self.spare) = (self.fuel + refund, self.spare - refund);
        } else {
            let has_ended = shortages == self.shortages && !self.is_drawing;
            self.memory.failures.insert(claim, has_ended.then_some(depth));
        }
        found
    }

    /// `None` if there is no fuel for it.
    fn attempt(
        &mut self,
        subgoal: &Subgoal,
        attempts: &[Attempt],
        needs: &mut Needs,
    ) -> Option<bool> {
        self.spend(MOVE)?;
        // Each `∃` has been opened.
        let mut subgoal = subgoal.clone();
        subgoal.assumptions.retain(|own| own.binder() != Some(Binder::Exists));
        let mut trial = Trial::new(self.context, subgoal.clone(), self.limits);
        let (is_proved, work) =
            trial.run_briefly(self.context, attempts, &mut self.memory.answers, needs);
        self.fuel -= work;
        Some(is_proved)
    }

    fn spend(&mut self, work: i64) -> Option<()> {
        let has_fuel = self.fuel > 0 && self.limits.deadline.passed().is_none();
        self.shortages += usize::from(!has_fuel);
        has_fuel.then(|| self.fuel -= work)
    }

    fn by_plans(&mut self, subgoal: &Subgoal, depth: u8, needs: &mut Needs) -> Option<()> {
        (self.path.len() < NESTING && !self.is_drawing).then(|| self.spend(MOVE))??;
        let (stated, draft) = self.with_consequences(subgoal)?;
        let mut plans = self.looking(&stated, &draft.subgoal, |scene| proposals(scene, depth));
        if self.path.iter().all(|own| !own.is_guess) {
            let guesses = plans.iter().position(|own| own.is_guess).unwrap_or(plans.len());
            plans.insert(guesses.min(2), Plan::reduction([]).ending(Some(FURTHER)));
        }
        if draft.subgoal.assumptions != subgoal.assumptions || draft.subgoal.goal != subgoal.goal {
            plans.insert(0, Plan::reduction([]));
        }
        let is_new = |plan: &Plan| self.path.iter().all(|own| own.moves != plan.moves);
        plans.retain(|plan| plan.moves.is_empty() || is_new(plan));
        let last = plans.len().saturating_sub(1);
        let found = plans.into_iter().enumerate().find_map(|(at, plan)| {
            self.spend(0)?;
            let kept = self.fuel / if plan.is_guess { 2 } else { 3 };
            let reserve = if at < last { kept.min(self.fuel - SHARE).max(0) } else { 0 };
            self.fuel -= reserve;
            self.path.push(plan.clone());
            let found = self.follow(draft.clone(), &plan, depth - u8::from(plan.is_guess));
            self.path.pop();
            self.fuel += reserve;
            found
        })?;
        needs.add(found.method, found.hypotheses);
        subgoal.notes.set(found.notes).ok()
    }

    /// The subgoal as the last substitution has left it, and a draft with what follows from it.
    fn with_consequences(&mut self, subgoal: &Subgoal) -> Option<(Subgoal, Draft)> {
        let (mut stated, mut draft, mut drawn) = (subgoal.clone(), Draft::new(subgoal), Vec::new());
        if self.path.is_empty() {
            for own in self.looking(subgoal, subgoal, consequences::about_the_goal) {
                self.make(&mut draft, &own, 0)?;
            }
            stated = draft.subgoal.clone();
        }
        for _ in 0..ROUNDS {
            let mut moves = self.looking(&stated, &draft.subgoal, consequences::moves);
            moves.retain(|own| !drawn.contains(own));
            if moves.is_empty() {
                break;
            }
            for own in moves {
                self.spend(MOVE)?;
                self.is_drawing = true;
                self.make(&mut draft, &moves::tried(own.clone()), 0);
                self.is_drawing = false;
                if matches!(own, Move::Substitute { .. }) {
                    stated = draft.subgoal.clone();
                }
                drawn.push(own);
            }
        }
        Some((stated, draft))
    }

    fn follow(&mut self, mut draft: Draft, plan: &Plan, depth: u8) -> Option<Needs> {
        for own in &plan.moves {
            self.spend(MOVE)?;
            self.make(&mut draft, own, depth)?;
        }
        let Subgoal { goal, assumptions, .. } = &draft.subgoal;
        if assumptions.iter().any(|own| own == goal || own.is(Op::Falsity)) {
            return Some(draft.needs);
        }
        let goal = goal.clone();
        match plan.end.filter(|_| !plan.is_guess || depth == 0) {
            None => self.prove(&mut draft, &goal, depth)?,
            Some(end) => self.prove_by(&mut draft, &goal, |planner, part, needs| {
                planner.attempt(part, end, needs)?.then_some(())
            })?,
        }
        Some(draft.needs)
    }

    /// The assumptions, the latest first, and then the premises that are most relevant.
    fn facts(&self, subgoal: &Subgoal) -> Vec<Term> {
        let ranking = relevance::ranking(self.context, subgoal);
        let chosen = relevance::selection(self.context, subgoal, &ranking, BREADTH);
        let premises = ranking.iter().filter(|at| chosen.contains(at));
        let premises = premises.map(|&at| &self.context.premises[at].predicate);
        let premises = premises.filter(|own| !subgoal.assumptions.contains(own));
        subgoal.assumptions.iter().rev().chain(premises).cloned().collect()
    }

    fn looking<T>(&mut self, stated: &Subgoal, now: &Subgoal, look: impl Fn(&Scene) -> T) -> T {
        let (facts, count) = (self.facts(now), self.context.facts.len());
        now.assumptions.iter().for_each(|own| self.context.facts.add(own));
        let found = look(&Scene::new(
            stated,
            now,
            facts,
            self.context,
            self.path.is_empty().then_some(self.goal),
        ));
        self.context.facts.truncate(count);
        found
    }
}

/// The plans for a subgoal, those that fit the fewest subgoals first.
fn proposals(scene: &Scene, depth: u8) -> Vec<Plan> {
    let modules = [
        finiteness::plans,
        counting::plans,
        witnesses::plans,
        reductions::first,
        definitions::fixed_points,
        definitions::plans,
        guesses::plans,
        induction::plans,
        reductions::last,
        counting::remote,
    ];
    let all = modules.iter().flat_map(|propose| propose(scene));
    all.filter(|plan| depth > 0 || !plan.is_guess).collect()
}
