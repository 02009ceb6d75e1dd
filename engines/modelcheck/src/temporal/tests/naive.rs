//! The semantics, straight from the definitions, for a machine that is a list of transitions.

use ebrust_kernel::Term;

use crate::temporal::{Events, Fairness, Formula};

pub const STATES: usize = 4;
pub const EVENTS: [&str; 2] = ["a", "b"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Transition {
    pub from: usize,
    pub event: usize,
    /// 0 or 1.
    pub parameter: usize,
    pub to: usize,
}

pub struct Machine {
    pub initial: usize,
    pub transitions: Vec<Transition>,
    /// Each with a bit for each state in which it is true.
    pub predicates: Vec<(Term, usize)>,
}

/// It ends in a deadlock, or repeats its steps from `lasso` on.
#[derive(Debug)]
pub struct Run {
    pub first: usize,
    pub steps: Vec<Transition>,
    pub lasso: Option<usize>,
}

impl Transition {
    fn is(&self, events: &Events) -> bool {
        let has = |(_, value): &(usize, Term)| value.to_string() == self.parameter.to_string();
        *events.event == *EVENTS[self.event] && events.arguments.iter().all(has)
    }
}

impl Run {
    fn step(&self, at: usize) -> Option<&Transition> {
        let wrap = |start: usize| start + (at - start) % (self.steps.len() - start);
        self.steps.get(self.lasso.filter(|&start| at > start).map_or(at, wrap))
    }

    pub fn state(&self, at: usize) -> usize {
        if at == 0 { self.first } else { self.step(at - 1).unwrap().to }
    }
}

impl Machine {
    pub fn leaving(&self, state: usize) -> impl Iterator<Item = &Transition> {
        self.transitions.iter().filter(move |own| own.from == state)
    }

    /// The fair runs that begin with these steps and have at most so many more.
    pub fn runs(&self, first: usize, steps: &[Transition], more: usize, f: &Fairness) -> Vec<Run> {
        let last = steps.last().map_or(first, |step| step.to);
        let starts = (0..steps.len()).filter(|&i| steps[i].from == last);
        let mut ends: Vec<_> = starts.filter(|&i| self.is_fair(f, &steps[i..])).map(Some).collect();
        ends.extend(self.leaving(last).next().is_none().then_some(None));
        let run = |lasso| Run { first, steps: steps.to_vec(), lasso };
        let mut runs: Vec<Run> = ends.into_iter().map(run).collect();
        for &next in self.leaving(last).filter(|_| more > 0) {
            runs.extend(self.runs(first, &[steps, &[next]].concat(), more - 1, f));
        }
        runs
    }

    /// Of a run that takes just these transitions again and again.
    pub fn is_fair(&self, fairness: &Fairness, cycle: &[Transition]) -> bool {
        match fairness {
            Fairness::And(parts) => parts.iter().all(|part| self.is_fair(part, cycle)),
            Fairness::Or(parts) => parts.iter().any(|part| self.is_fair(part, cycle)),
            Fairness::Weak(group) | Fairness::Strong(group) => (0..2).all(|value| {
                let counts = |own: &Transition| {
                    own.is(&group.events) && (group.each.is_empty() || own.parameter == value)
                };
                let mut enabled = cycle.iter().map(|own| self.leaving(own.from).any(counts));
                let is_weak = matches!(fairness, Fairness::Weak(_));
                let is_due = if is_weak { enabled.all(|is| is) } else { enabled.any(|is| is) };
                !is_due || cycle.iter().any(counts)
            }),
        }
    }

    /// For formulas whose past operators are nested at most three deep.
    pub fn ltl(&self, formula: &Formula, run: &Run, at: usize) -> bool {
        let holds = |formula, at| self.ltl(formula, run, at);
        match formula {
            Formula::Occurs(events) => run.step(at).is_some_and(|step| step.is(events)),
            Formula::Not(p) => !holds(p, at),
            Formula::And(p, q) => holds(p, at) && holds(q, at),
            Formula::Or(p, q) => holds(p, at) || holds(q, at),
            Formula::Next(p) => run.step(at).is_some() && holds(p, at + 1),
            Formula::Until(p, q) => {
                let rounds = run.lasso.map_or(0, |start| 4 * (run.steps.len() - start));
                let mut later = at..=at.max(run.steps.len()) + rounds;
                later.find(|&i| holds(q, i) || !holds(p, i)).is_some_and(|i| holds(q, i))
            }
            Formula::Yesterday(p) => at > 0 && holds(p, at - 1),
            Formula::Since(p, q) => {
                (0..=at).rfind(|&i| holds(q, i) || !holds(p, i)).is_some_and(|i| holds(q, i))
            }
            atom => self.atom(atom, run.state(at)),
        }
    }

    fn atom(&self, atom: &Formula, state: usize) -> bool {
        match atom {
            Formula::Constant(truth) => *truth,
            Formula::Holds(term) => {
                self.predicates.iter().any(|(own, bits)| own == term && bits >> state & 1 == 1)
            }
            Formula::Enabled(events) => self.leaving(state).any(|own| own.is(events)),
            Formula::Deadlock => self.leaving(state).next().is_none(),
            _ => unreachable!("{atom:?}"),
        }
    }

    pub fn ctl(&self, formula: &Formula, fairness: &Fairness) -> [bool; STATES] {
        let truths = |formula| self.ctl(formula, fairness);
        let both = |p, q, join: fn(bool, bool) -> bool| {
            let (p, q) = (truths(p), truths(q));
            std::array::from_fn(|state| join(p[state], q[state]))
        };
        let step = |events: Option<&Events>, p: [bool; STATES]| {
            let fits = |own: &Transition| p[own.to] && events.is_none_or(|events| own.is(events));
            std::array::from_fn(|state| self.leaving(state).any(fits))
        };
        match formula {
            Formula::Not(p) => truths(p).map(|truth| !truth),
            Formula::And(p, q) => both(p, q, |p, q| p && q),
            Formula::Or(p, q) => both(p, q, |p, q| p || q),
            Formula::Exists(path) => match &**path {
                Formula::Next(p) => step(None, truths(p)),
                Formula::And(first, then) => match (&**first, &**then) {
                    (Formula::Occurs(events), Formula::Next(p)) => step(Some(events), truths(p)),
                    _ => unreachable!(),
                },
                Formula::Until(p, q) => reaching(&self.transitions, truths(p), truths(q)),
                Formula::Not(until) => {
                    let Formula::Until(p, q) = &**until else { unreachable!() };
                    let (p, stay) = (truths(p), truths(q).map(|truth| !truth));
                    let goal = |s: usize| {
                        let is_last = self.leaving(s).next().is_none();
                        stay[s] && (!p[s] || is_last || self.is_on_cycle(s, stay, fairness))
                    };
                    reaching(&self.transitions, stay, std::array::from_fn(goal))
                }
                _ => unreachable!(),
            },
            atom => std::array::from_fn(|state| self.atom(atom, state)),
        }
    }

    /// Tries every set of transitions.
    fn is_on_cycle(&self, state: usize, stay: [bool; STATES], fairness: &Fairness) -> bool {
        let usable = self.transitions.iter().filter(|own| stay[own.from] && stay[own.to]);
        let only = |one: usize| std::array::from_fn(|other| other == one);
        (1..1usize << usable.clone().count()).any(|bits| {
            let chosen = usable.clone().enumerate().filter(|(at, _)| bits >> at & 1 == 1);
            let set: Vec<Transition> = chosen.map(|(_, own)| *own).collect();
            let leads = |from: usize, to| reaching(&set, stay, only(to))[from];
            set.iter().all(|own| leads(state, own.from) && leads(own.to, state))
                && self.is_fair(fairness, &set)
        })
    }
}

fn reaching(all: &[Transition], stay: [bool; STATES], mut goal: [bool; STATES]) -> [bool; STATES] {
    for _ in 0..STATES {
        all.iter().for_each(|own| goal[own.from] |= stay[own.from] && goal[own.to]);
    }
    goal
}
