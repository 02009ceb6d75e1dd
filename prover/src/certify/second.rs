//! The query for cvc5: the hypotheses that a proof has needed, with instances of laws.

use std::time::Duration;

use ebrust_certificate::cvc5::{self, Answer, UNTRIED};
use ebrust_checker::laws;
use ebrust_checker::proof::Step;
use ebrust_kernel::{Binder, Op, Term, wd};

use super::Solved;
use super::builder::Builder;
use super::lemmas::{self, Reach};

/// Which of [`Solved`]'s choices of hypotheses an attempt takes.
#[derive(Clone, Copy)]
enum Breadth {
    Core,
    Typed,
    All,
}

struct Attempt {
    breadth: Breadth,
    reach: Reach,
    /// Whether the hypotheses come with their conditions of well-definedness, as the goal does.
    definedness: bool,
    tactic: u8,
    milliseconds: u64,
}

const fn attempt(
    breadth: Breadth,
    reach: Reach,
    definedness: bool,
    tactic: u8,
    milliseconds: u64,
) -> Attempt {
    Attempt { breadth, reach, definedness, tactic, milliseconds }
}

const ATTEMPTS: [Attempt; 7] = [
    attempt(Breadth::Typed, Reach::Counted, false, 1, 250),
    attempt(Breadth::Core, Reach::Related, true, 1, 250),
    attempt(Breadth::Typed, Reach::Related, true, 2, 500),
    attempt(Breadth::Core, Reach::Differences, false, 3, 500),
    attempt(Breadth::Typed, Reach::Differences, true, 1, 1000),
    attempt(Breadth::All, Reach::Related, true, 1, 1000),
    attempt(Breadth::Typed, Reach::Counted, false, 1, 4000),
];

/// After so many attempts the tableau tries again, with limits that are so many times as high.
const QUICK: usize = 2;
const PATIENCE: usize = 10;

/// Leaves the denied claim to a solver, whether or not cvc5 confirms it.
pub(super) fn leave(builder: &mut Builder, claim: &Term, solved: &Solved) {
    if !confirm(builder, claim, solved) {
        let premises = premises(builder, claim, solved, &ATTEMPTS[0]);
        builder.take(Step::Solver { premises, tactic: UNTRIED });
    }
}

/// Leaves the denied claim to cvc5, if that confirms it.
pub(super) fn confirm(builder: &mut Builder, claim: &Term, solved: &Solved) -> bool {
    let mut asked = Vec::new();
    for attempt in &ATTEMPTS {
        let start = builder.checkpoint();
        let query = (premises(builder, claim, solved, attempt), attempt.tactic);
        let time = Duration::from_millis(attempt.milliseconds).min(builder.deadline.left() / 2);
        let is_asked = |(own, given): &(_, u64)| *own == query && *given >= attempt.milliseconds;
        let answer = (!asked.iter().any(is_asked)).then(|| cvc5::ask(&query.0, query.1, time));
        if answer == Some(Answer::Unsatisfiable) {
            builder.take(Step::Solver { premises: query.0, tactic: query.1 });
            return true;
        }
        asked.push((query, attempt.milliseconds));
        builder.go_back(start);
        if asked.len() == QUICK && builder.replays(solved, PATIENCE) {
            return true;
        }
    }
    false
}

/// Takes the steps that make the premises of an attempt facts.
fn premises(builder: &mut Builder, claim: &Term, solved: &Solved, attempt: &Attempt) -> Vec<Term> {
    let hypotheses = match attempt.breadth {
        Breadth::Core => &solved.core,
        Breadth::Typed => &solved.premises,
        Breadth::All => &solved.all,
    };
    let mut premises = vec![!claim];
    for own in hypotheses {
        premises.extend((!premises.contains(own) && builder.import(own)).then(|| own.clone()));
    }
    let stated = if attempt.definedness { premises.clone() } else { vec![claim.clone()] };
    let defined =
        stated.into_iter().filter(|own| !wd::condition(own).is(Op::Truth)).map(Step::Defined);
    let add = |builder: &mut Builder, premises: &mut Vec<Term>, step: Step| {
        let fact = fact_of(&step);
        builder.take(step);
        premises.extend(fact.filter(|own| builder.holds(own)));
    };
    defined.chain(solved.instances.clone()).for_each(|step| add(builder, &mut premises, step));
    for step in lemmas::of(&premises, attempt.reach) {
        premises.extend(fact_of(&step));
        builder.take(step);
    }
    premises
}

/// The fact that a step adds.
fn fact_of(step: &Step) -> Option<Term> {
    match step {
        Step::Defined(term) => Some(wd::condition(term)),
        Step::Law { name, values, any } => {
            Some(Term::forall(any, laws::named(name)?.instance(values).ok()?))
        }
        Step::Instance { quantifier, values, any } => {
            let instance = Term::bind(quantifier.binder()?, any, &quantifier.instantiate(values));
            Some(match quantifier.binder()? {
                Binder::Forall => Term::binary(Op::Implies, quantifier, &instance),
                _ => Term::binary(Op::Implies, &instance, quantifier),
            })
        }
        _ => None,
    }
}
