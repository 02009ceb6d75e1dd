//! Random machines, properties and bounds against the naive semantics.
//!
//! `EBRUST_MACHINES` is how many machines are tried.

use std::collections::BTreeMap;

use ebrust_machine::testing::{instance, predicate};
use ebrust_machine::{Instance, Limits, Verdict, Violation, updated};
use fastrand::Rng;

use super::naive::{EVENTS, Machine, Run, STATES, Transition};
use crate::temporal::{Events, Fairness, Formula, Group, Property, check};

/// How many steps the runs have that are tried.
const LENGTH: usize = 5;

struct Case {
    rng: Rng,
    machine: Machine,
    instance: Instance,
}

#[test]
fn verdicts_follow_the_definitions() {
    let count = std::env::var("EBRUST_MACHINES").map_or(40, |n| n.parse().unwrap());
    let mut tally = BTreeMap::<_, usize>::new();
    for seed in 0..count {
        let mut case = Case::new(seed);
        let properties: Vec<_> = (0..30).map(|_| case.property()).collect();
        let whole = check(&case.instance, &properties, &Limits::default(), &|_| {});
        let bound = format!("n ≠ {}", case.rng.usize(..STATES));
        case.instance.bound = Some(predicate(&case.instance, &bound));
        let limits = updated!(Limits::default(), depth = case.rng.bool().then_some(2));
        let part = check(&case.instance, &properties, &limits, &|_| {});
        for (property, (whole, part)) in properties.iter().zip(whole.iter().zip(&part)) {
            let kinds = [kind(&whole.verdict), kind(&part.verdict)];
            let is_right = case.agrees(property, &whole.verdict)
                && match &part.verdict {
                    Verdict::Incomplete(why) => why.contains("bound") || why.contains("depth"),
                    verdict => kinds[0] == kinds[1] && case.agrees(property, verdict),
                };
            assert!(is_right, "seed {seed}: {property:?}\n{whole:?}\n{part:?}");
            *tally.entry(kinds).or_default() += 1;
        }
    }
    assert_eq!(tally.len(), 4, "{tally:?}");
    println!("{tally:?}");
}

fn kind(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Holds => "holds",
        Verdict::Violated(_) => "violated",
        Verdict::Incomplete(_) => "incomplete",
    }
}

impl Case {
    fn new(seed: u64) -> Case {
        let mut rng = Rng::with_seed(seed);
        let (count, initial) = (rng.usize(4..=8), rng.usize(1..=2));
        let transition = |at: usize| {
            let (event, parameter) = (if at < 2 { at } else { rng.usize(..2) }, rng.usize(..2));
            Transition {
                from: at % (3 + seed as usize % 2),
                event,
                parameter,
                to: rng.usize(..STATES),
            }
        };
        let transitions: Vec<_> = (0..count).map(transition).collect();
        let mut text = format!(
            "machine m variables n invariants @type n ∈ 0‥3 events
            event INITIALISATION then @n n :∈ 0‥{} end\n",
            initial - 1
        );
        for (event, name) in EVENTS.iter().enumerate() {
            let own = transitions.iter().filter(|own| own.event == event);
            let own: Vec<_> =
                own.map(|t| format!("{} ↦ {} ↦ {}", t.from, t.parameter, t.to)).collect();
            let table = format!("{{{}}}", own.join(", "));
            text += &format!(
                "event {name} any k where @k k ∈ 0‥1 @on n ↦ k ∈ dom({table})
                then @n n :∈ {table}[{{n ↦ k}}] end\n"
            );
        }
        let instance = instance(&(text + "end"));
        let predicates = [("n = 0", 1), ("n = 3", 8), ("n < 2", 3), ("n mod 2 = 1", 10)];
        let predicates = predicates.map(|(text, bits)| (predicate(&instance, text), bits)).into();
        Case { rng, machine: Machine { initial, transitions, predicates }, instance }
    }

    fn property(&mut self) -> Property {
        let fairness = Fairness::And((0..self.rng.usize(..4)).map(|_| self.fairness(2)).collect());
        match self.rng.usize(..8) {
            0 => Property::Progress { fairness, events: vec![self.events()] },
            1..=3 => Property::Ctl { fairness, formula: self.formula(3, true) },
            4 => {
                let (once, again) = (finally(self.formula(1, false)), self.rng.bool());
                let formula = if again { not(finally(not(once))) } else { once };
                Property::Ltl { fairness, formula }
            }
            _ => Property::Ltl { fairness, formula: self.formula(3, false) },
        }
    }

    fn events(&mut self) -> Events {
        let value = (self.rng.usize(..3) == 0).then(|| self.rng.usize(..2).to_string());
        let arguments = value.map(|text| (0, predicate(&self.instance, &text)));
        Events { event: EVENTS[self.rng.usize(..2)].into(), arguments: Vec::from_iter(arguments) }
    }

    fn fairness(&mut self, depth: usize) -> Fairness {
        let group = Group { events: self.events(), each: vec![0; self.rng.usize(..2)] };
        match self.rng.usize(..if depth == 0 { 4 } else { 6 }) {
            0 | 1 => Fairness::Weak(group),
            2 | 3 => Fairness::Strong(group),
            4 => Fairness::Or(vec![self.fairness(depth - 1), self.fairness(depth - 1)]),
            _ => Fairness::And(vec![self.fairness(depth - 1), self.fairness(depth - 1)]),
        }
    }

    fn formula(&mut self, depth: usize, is_ctl: bool) -> Formula {
        let formula = if depth == 0 {
            match self.rng.usize(..9) {
                0 => Formula::Deadlock,
                1 | 2 => Formula::Enabled(self.events()),
                3 | 4 if !is_ctl => Formula::Occurs(self.events()),
                _ => Formula::Holds(self.machine.predicates[self.rng.usize(..4)].0.clone()),
            }
        } else {
            let (p, lower) = (Box::new(self.formula(depth - 1, is_ctl)), self.rng.usize(..depth));
            let q = Box::new(self.formula(lower, is_ctl));
            let (p, q) = if self.rng.bool() { (p, q) } else { (q, p) };
            let path = |path: Formula| if is_ctl { Formula::Exists(path.into()) } else { path };
            match self.rng.usize(..9) {
                0 => Formula::And(p, q),
                1 => Formula::Or(p, q),
                2 => path(Formula::Next(p)),
                3 => path(Formula::Until(p, q)),
                4 => path(not(Formula::Until(p, q))),
                5 => path(finally(*p)),
                6 => path(not(finally(*p))),
                7 if !is_ctl => Formula::Yesterday(p),
                8 if !is_ctl => Formula::Since(p, q),
                _ => path(Formula::And(
                    Formula::Occurs(self.events()).into(),
                    Formula::Next(p).into(),
                )),
            }
        };
        if self.rng.bool() { not(formula) } else { formula }
    }

    fn agrees(&self, property: &Property, verdict: &Verdict) -> bool {
        let machine = &self.machine;
        let (fairness, formula) = match property {
            Property::Ctl { fairness, formula } => {
                let truths = machine.ctl(formula, fairness);
                return match verdict {
                    Verdict::Holds => truths[..machine.initial].iter().all(|&truth| truth),
                    Verdict::Violated(violation) => !truths[self.run(violation, fairness).first],
                    Verdict::Incomplete(_) => false,
                };
            }
            Property::Ltl { fairness, formula } => (fairness, formula.clone()),
            Property::Progress { fairness, events } => {
                let again = not(finally(not(finally(Formula::Occurs(events[0].clone())))));
                (fairness, Formula::Or(finally(Formula::Deadlock).into(), again.into()))
            }
        };
        let (runs, truth) = match verdict {
            Verdict::Holds => {
                let runs =
                    (0..machine.initial).flat_map(|s| machine.runs(s, &[], LENGTH, fairness));
                (runs.collect(), true)
            }
            Verdict::Violated(violation) => match self.run(violation, fairness) {
                Run { first, steps, lasso: None } => {
                    (machine.runs(first, &steps, 3, fairness), false)
                }
                lasso => (vec![lasso], false),
            },
            Verdict::Incomplete(_) => return false,
        };
        runs.iter().all(|run| machine.ltl(&formula, run, 0) == truth)
    }

    /// Also checks that the machine has this run, and that it is fair.
    fn run(&self, violation: &Violation, fairness: &Fairness) -> Run {
        let number = |value| self.instance.show(value).parse().unwrap();
        let (trace, rules) = (&violation.trace, &self.instance.system.rules);
        let steps = trace.iter().zip(&trace[1..]).map(|(before, step)| Transition {
            from: number(&before.state[0]),
            event: usize::from(**rules[step.rule].event() == *EVENTS[1]),
            parameter: number(&step.parameters[0][0]),
            to: number(&step.state[0]),
        });
        let run = Run {
            first: number(&trace[0].state[0]),
            steps: steps.collect(),
            lasso: violation.lasso,
        };
        assert!(run.first < self.machine.initial);
        assert!(run.steps.iter().all(|step| self.machine.transitions.contains(step)));
        if let Some(start) = run.lasso {
            assert_eq!(run.state(start), run.state(run.steps.len()));
            assert!(self.machine.is_fair(fairness, &run.steps[start..]));
        }
        run
    }
}

fn not(formula: Formula) -> Formula {
    Formula::Not(formula.into())
}

fn finally(formula: Formula) -> Formula {
    Formula::Until(Formula::Constant(true).into(), formula.into())
}
