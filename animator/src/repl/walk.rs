//! Many steps at once: at random, or towards a predicate.

use std::time::Instant;

use ebrust_kernel::Term;
use ebrust_machine::reference::{self, Sought};
use ebrust_machine::step::{self, Problem, Request};
use ebrust_machine::system::{Kind, Source};
use ebrust_machine::{Limits, updated};
use fastrand::Rng;

use super::arguments::Line;
use super::offers::{Wish, is_claim};
use super::reply::{Done, Refusal};
use super::{Frame, Reply, Session, Tone, moves, show};

/// Of a longer walk, only the steps with something wrong are shown.
const SHOWN: usize = 100;
/// Where `find` gives up, so that it cannot fill the memory.
const MOST_STATES: u64 = 1_000_000;

/// A series of steps, in which each problem is shown once.
pub(super) struct Walk {
    before: Option<Frame>,
    verbose: bool,
    /// The clause of each violation, and the text of each doubt.
    violations: Vec<(Kind, Option<Source>)>,
    doubts: Vec<String>,
    /// The step at which the first violation was found.
    first: Option<usize>,
}

impl Walk {
    pub fn new(session: &Session, length: usize) -> Walk {
        Walk {
            before: session.frames.last().cloned(),
            verbose: length <= SHOWN,
            violations: Vec::new(),
            doubts: Vec::new(),
            first: None,
        }
    }

    fn is_new(&mut self, problem: &Problem, session: &Session) -> bool {
        fn add<T: PartialEq>(known: &mut Vec<T>, item: T) -> bool {
            let new = !known.contains(&item);
            known.extend(new.then_some(item));
            new
        }
        match problem {
            Problem::Violated(violation) => {
                self.first = self.first.or(session.frames.len().checked_sub(1));
                add(&mut self.violations, (violation.kind, violation.source.clone()))
            }
            undecided => add(&mut self.doubts, undecided.to_string()),
        }
    }

    pub fn take(&mut self, session: &mut Session, frame: Frame, reply: &mut Reply) {
        let parting = frame.parting.clone();
        let breach = frame.breach.clone().map(Problem::Violated);
        session.push(frame);
        let breach = breach.filter(|problem| self.is_new(problem, session));
        let mut flaws = session.flaws();
        flaws.retain(|flaw| self.is_new(&flaw.problem, session));
        let parts = parting.is_some_and(|problem| self.is_new(&problem, session));
        if self.verbose || parts || breach.is_some() || !flaws.is_empty() {
            reply.say(session.summary(session.frames.len() - 1));
        }
        breach.iter().for_each(|problem| session.show_problem(problem, reply));
        session.show_parting(reply);
        flaws.iter().for_each(|flaw| session.show_flaw(flaw, reply));
    }

    /// Shows where the walk has led, but not what is enabled there.
    pub fn end(self, session: &mut Session, title: String, reply: &mut Reply) {
        reply.tell(Tone::Heading, title);
        if let Some(first) = self.first.filter(|first| first + 1 < session.frames.len()) {
            let back = session.frames.len() - 1 - first;
            let text = format!("The first violation is at step {first}: `undo {back}` goes there.");
            reply.tell(Tone::Bad, text);
        }
        session.show_changes(self.before.as_ref(), reply);
        session.show_flaws(reply);
    }
}

impl Session {
    pub(super) fn random(&mut self, argument: &str, reply: &mut Reply) -> Done {
        let words =
            argument.split([' ', '\t', '=']).filter(|w| !matches!(*w, "" | "seed" | "--seed"));
        let words: Vec<&str> = words.collect();
        let count = moves::count(words.first().unwrap_or(&""))?;
        let seed = match words.get(1..).unwrap_or_default() {
            [] => self.options.seed.unwrap_or_else(|| fastrand::u64(..1_000_000)),
            [seed] if let Ok(seed) = seed.parse() => seed,
            _ => return Err(Refusal::wrong("expected `random N SEED`, with two natural numbers")),
        };
        reply.say(format!("Seed {seed}"));
        reply.field("seed", seed);
        // Later walks are repeatable too, and differ from this one.
        self.options.seed = Some(Rng::with_seed(seed).fork().u64(..1_000_000));
        let (mut rng, mut walk) = (Rng::with_seed(seed), Walk::new(self, count));
        // The initialisation is not one of the steps that were asked for.
        let start = self.frames.len().max(1);
        let mut stuck = false;
        while self.frames.len() < start.saturating_add(count) && !self.is_interrupted() {
            let (frame, problems) = self.draw(&mut rng);
            stuck = frame.is_none() && problems.is_empty();
            // Doubt about an event that was passed over matters only if no other is enabled.
            let matters =
                |problem: &&Problem| frame.is_none() || matches!(problem, Problem::Violated(_));
            for problem in problems.iter().filter(matters) {
                if walk.is_new(problem, self) {
                    self.show_problem(problem, reply);
                }
            }
            let Some(frame) = frame else { break };
            walk.take(self, frame, reply);
        }
        let taken = self.frames.len().saturating_sub(start);
        reply.field("steps", taken);
        let how = if self.is_interrupted() { "Interrupted after" } else { "After" };
        walk.end(self, format!("{how} {}:", show::steps(taken)), reply);
        if stuck {
            self.deadlock(reply)
        } else {
            self.survey(reply)
        }
        Ok(())
    }

    /// A random step, without the abstractions if they can follow none.
    fn draw(&self, rng: &mut Rng) -> (Option<Frame>, Vec<Problem>) {
        let draw = step::random(self.current(), self.state(), rng);
        if let Some(frame) = draw.problems.iter().find_map(|problem| self.breaking(problem)) {
            return (Some(frame), Vec::new());
        }
        let is_blocked = draw.step.is_none() && !draw.problems.is_empty();
        if let Some((concrete, state)) = self.apart().filter(|_| is_blocked) {
            let own = step::random(concrete, state.as_ref(), rng);
            if own.step.is_some() || own.problems.is_empty() {
                return (own.step.map(|step| self.lift(concrete, step)), Vec::new());
            }
        }
        (draw.step.map(|step| Frame::new(step, self.is_alone())), draw.problems)
    }

    /// The step that breaks a variant or a guard theorem, which can be taken nonetheless.
    fn breaking(&self, problem: &Problem) -> Option<Frame> {
        let Problem::Violated(violation) = problem else { return None };
        let (rule, values) = violation.attempt.as_ref().filter(|_| is_claim(violation.kind))?;
        let level = &self.current().system.rules[*rule].levels[0];
        let names = level.parameters.iter().map(|parameter| parameter.name.clone());
        let request = Request::of(names.zip(values.clone()).collect());
        self.offer(Wish { event: &level.event, request: &request, limit: 1 }).frames.pop()
    }

    /// Searches again without the abstractions if they may have been in the way, and says so.
    fn seek(&self, goal: &Term, limits: &Limits) -> (Sought, bool) {
        let sought = reference::find(self.current(), self.state(), goal, limits);
        if let (Sought::Incomplete(_), Some((concrete, state))) = (&sought, self.apart()) {
            let dropped = &self.instance.system.variables[concrete.system.variables.len()..];
            if dropped.iter().all(|variable| !goal.mentions(&variable.name))
                && let own @ Sought::Found(_) =
                    reference::find(concrete, state.as_ref(), goal, limits)
            {
                return (own, true);
            }
        }
        (sought, false)
    }

    pub(super) fn find(&mut self, line: Line, reply: &mut Reply) -> Done {
        let goal = self.predicate(line, &[])?;
        let limits = updated!(
            Limits::default(),
            states = Some(MOST_STATES),
            deadline = Instant::now().checked_add(self.options.search_time),
            stop = self.options.stop.clone()
        );
        let (sought, apart) = self.seek(&goal, &limits);
        reply.field("found", matches!(sought, Sought::Found(_)));
        match sought {
            Sought::Found(steps) if steps.is_empty() => reply.say("It holds in this state."),
            Sought::Found(steps) => {
                let mut walk = Walk::new(self, steps.len());
                let count = steps.len() - usize::from(self.frames.is_empty());
                for step in steps {
                    let frame = match self.apart().filter(|_| apart) {
                        Some((concrete, _)) => self.lift(concrete, step),
                        None => Frame::new(step, self.is_alone()),
                    };
                    walk.take(self, frame, reply);
                }
                reply.field("steps", count);
                walk.end(self, format!("Found after {}:", show::steps(count)), reply);
                self.survey(reply);
            }
            Sought::Unreachable(states) => {
                reply.say(format!(
                    "It holds in no state that can be reached from here, of {states}."
                ));
            }
            Sought::Incomplete(reason) => reply.doubt(format!("Not found so far: {reason}")),
        }
        Ok(())
    }
}
