//! What release 0.1.0 of `ebrust-animator` offered. No promise here is ever changed or removed.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use dashu_int::UBig;
use ebrust_animator::instance::{Assumption, Cause, Theory};
use ebrust_animator::markov::{Chain, Goal, Halt, Misweight, Weighting};
use ebrust_animator::probability::{self, Interval, Question, Solution};
use ebrust_animator::refines::{self, Semantics};
use ebrust_animator::simulation::{self, Bin, Costs, Estimate, Tally};
use ebrust_animator::step::{self, Mismatch, Problem};
use ebrust_animator::symbolic::{self, Order};
use ebrust_animator::system::{Check, Kind, Level, Rule, Source};
use ebrust_animator::temporal::parse::{Logic, Parsed, Scope};
use ebrust_animator::temporal::{self, Fairness, Property};
use ebrust_animator::trace::{
    self, AbstractStep, Saved, SavedOccurrence, SavedStep, SavedViolation, Valuation,
};
use ebrust_animator::{
    Answer, Choices, Counts, Instance, Limits, Occurrence, Progress, State, Step, System,
    Unsettled, Verdict, Violation, bounded, explicit,
};
use ebrust_kernel::eval::{Coverage, Env};
use ebrust_kernel::model::Machine;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Diagnostic, Name, Span, Term};

use super::Auto;

items! {
    type ebrust_animator::instance::Instance = Instance;
    type ebrust_animator::instance::Choices = Choices;
    type ebrust_animator::instance::Unsettled = Unsettled;
    type ebrust_animator::system::System = System;
    type Valuation = BTreeMap<String, String>;
    type State = Arc<[Value]>;
    type ebrust_animator::step::Coverage = Coverage;
    fn bounded::check(&System, &Choices, &Limits, &dyn Fn(Progress)) -> (Answer, Option<Instance>);
    fn explicit::check(&Instance, &Limits, &explicit::Options, &dyn Fn(Progress)) -> Answer;
    fn probability::solve(&Chain, &probability::Options, &Limits, &dyn Fn(Progress))
        -> Result<Solution, Halt>;
    fn refines::check(&Instance, Semantics, &Limits, &dyn Fn(Progress)) -> Answer;
    fn simulation::run(&Chain, &simulation::Options, &Limits, &(dyn Fn(u64) + Sync))
        -> Result<Estimate, Halt>;
    fn step::replay(&Instance, &[Step]) -> Result<(), Mismatch>;
    generic fn step::successors(instance: &Instance, state: Option<&State>, rule: usize,
        visit: impl FnMut(Step) -> ControlFlow<()>) -> Result<Coverage, Box<Violation>>;
    fn step::check_state(&Instance, &State) -> Result<(), Problem>;
    fn symbolic::check(&Instance, &Limits, &symbolic::Options, &dyn Fn(Progress)) -> Answer;
    fn temporal::check(&Instance, &[Property], &Limits, &dyn Fn(Progress)) -> Vec<Answer>;
    fn trace::load(&Path) -> Result<Saved, String>;
}

promise! { explicit::Options:
    some fields { symmetry: bool }
    impl Auto, Clone, Debug, Default;
}
promise! { Theory:
    impl Auto, Clone, Debug;
    fn draw(&Self, &Choices, &[(Decl, Term)], u64) -> Result<Vec<Term>, Box<Unsettled>>;
    fn with_drawn(&Self, &Choices, &[(Decl, Term)], &[Term]) -> Choices;
    fn of(&System) -> Theory;
    fn scope(&Self, &str) -> Vec<Decl>;
}
promise! { Assumption:
    some fields { source: Source, reason: String }
    impl Auto, Clone, Debug, Display;
}
promise! { Cause:
    some variants { BadChoice, Contradiction, NotFound }
    impl Auto, Copy, Debug, Eq;
}
promise! { Chain:
    impl Auto, Clone;
    fn new(&Instance, &[(Name, Weighting)], Goal) -> Result<Chain, String>;
    fn instance(&Self) -> &Instance;
    fn goal(&Self) -> &Goal;
}
promise! { Weighting:
    some fields { weight: Term, cost: Term, immediate: bool }
    impl Auto, Clone, Debug, Default;
}
promise! { Goal:
    some fields { reach: Term, avoid: Term }
    impl Auto, Clone, Debug;
    fn reaching(Term) -> Goal;
}
promise! { Halt:
    some variants { Violated(Box<Violation>), Misweighted(Box<Misweight>), Undecided(String) }
    impl Auto, Clone, Error;
}
promise! { Misweight:
    some fields { events: Vec<Name>, message: String, trace: Vec<Step> }
    impl Auto, Clone, Debug;
}
promise! { Interval:
    some fields { low: f64, high: f64 }
    impl Auto, Copy, Debug, PartialEq;
    fn value(Self, f64) -> Option<f64>;
    fn is_exact(Self) -> bool;
}
promise! { probability::Options:
    some fields { question: Question, precision: f64 }
    impl Auto, Clone, Debug, Default;
}
promise! { Question:
    some variants { Eventually, Within(usize), Cost }
    impl Auto, Copy, Debug, Eq;
}
promise! { Solution:
    some fields { probability: Interval, cost: Option<Interval>, cost_if_reached: Option<Interval>,
        shortfall: Option<String>, covered: Progress, notes: Vec<String> }
    impl Auto, Clone, Debug;
}
promise! { Semantics:
    some variants { Traces, Failures }
    impl Auto, Copy, Debug, Eq;
}
promise! { Bin:
    some fields { low: u128, high: u128, runs: u64 }
    impl Auto, Clone, Debug, Eq;
}
promise! { Costs:
    some fields { mean: f64, interval: Option<[f64; 2]>, minimum: u128, maximum: u128,
        quantiles: Vec<(u8, u128)>, histogram: Vec<Bin> }
    impl Auto, Clone, Debug, PartialEq;
}
promise! { Estimate:
    some fields { probability: f64, interval: [f64; 2], costs: Option<Costs>, tally: Tally }
    impl Auto, Clone, Debug, PartialEq;
}
promise! { Tally:
    some fields { reached: u64, avoided: u64, deadlocked: u64, out_of_steps: u64, beyond_bound: u64,
        unfinished: u64, steps: u64, costs: BTreeMap<u128, u64>, notes: BTreeSet<String> }
    impl Auto, Clone, Debug, Default, Eq;
    fn runs(&Self) -> u64;
    fn cut_off(&Self) -> u64;
}
promise! { simulation::Options:
    some fields { runs: u64, steps: u64, seed: u64, confidence: f64 }
    impl Auto, Clone, Debug, Default;
}
promise! { Mismatch:
    some fields { step: usize, reason: String }
    impl Auto, Clone, Error;
}
promise! { Problem:
    some variants { Violated(Box<Violation>), Undecided(String) }
    impl Auto, Clone, Debug, Display;
}
promise! { symbolic::Options:
    some fields { order: Order }
    impl Auto, Clone, Debug, Default;
}
promise! { Order:
    some variants { Structure, Declaration }
    impl Auto, Clone, Debug, Default;
}
promise! { Rule:
    some fields { levels: Vec<Level> }
    impl Auto, Clone, Debug;
    fn event(&Self) -> &Name;
    fn occurrence(&Self, &[Value]) -> Occurrence;
    fn is_initialisation(&Self) -> bool;
}
promise! { Level:
    some fields { machine: Name, event: Name, parameters: Vec<Decl> }
    impl Auto, Clone, Debug;
}
promise! { Check:
    some fields { predicate: Term, kind: Kind, source: Source }
    impl Auto, Clone, Debug;
}
promise! { Source:
    some fields { component: Name, label: Name, span: Span }
    impl Auto, Clone, Debug, Display, Eq;
}
promise! { Kind:
    some variants { Invariant, Theorem, Deadlock, WellDefinedness, Feasibility, Variant, Refinement,
        Temporal }
    impl Auto, Copy, Debug, Eq;
}
promise! { Logic:
    some variants { Ltl, Ctl, Progress }
    impl Auto, Copy, Debug, Eq;
}
promise! { Scope<'a>:
    impl Auto, Clone;
    fn new(&'a Instance) -> Scope<'a>;
    fn property(&Self, Logic, &str) -> Result<Parsed<Property>, Vec<Diagnostic>>;
    fn fairness(&Self, &str) -> Result<Parsed<Fairness>, Vec<Diagnostic>>;
    fn each(&Self, &str, &str) -> Result<Vec<Scope<'a>>, Vec<Diagnostic>>;
    fn bindings(&Self) -> &[(Name, Term)];
}
promise! { Parsed<u8>:
    some fields { value: u8, warnings: Vec<Diagnostic> }
    impl Auto, Clone, Debug;
}
promise! { Fairness:
    some variants {  }
    impl Auto, Clone, Debug, Eq;
}
promise! { Property:
    some variants {  }
    impl Auto, Clone, Debug, Eq;
    fn assuming(Self, Fairness) -> Property;
}
promise! { Saved:
    some fields { machine: Option<String>, concrete: bool, sizes: BTreeMap<String, Option<usize>>,
        constants: Valuation, trace: Vec<SavedStep>, violation: Option<SavedViolation> }
    impl Auto, Clone, Debug, Eq;
    fn instance(&Self, System, Option<Term>) -> Result<Instance, String>;
    fn new(&Instance, &[Step], Option<&Violation>) -> Saved;
    fn json(&Self) -> String;
}
promise! { SavedStep:
    some fields { event: String, parameters: Valuation, state: Valuation,
        refines: Vec<AbstractStep> }
    impl Auto, Clone, Debug, Eq;
}
promise! { AbstractStep:
    some fields { machine: String, event: String, parameters: Valuation }
    impl Auto, Clone, Debug, Eq;
}
promise! { SavedViolation:
    some fields { kind: String, label: Option<String>, component: Option<String>, message: String,
        event: Option<String>, parameters: Valuation, lasso: Option<usize>,
        refusal: Vec<SavedOccurrence> }
    impl Auto, Clone, Debug, Eq;
}
promise! { SavedOccurrence:
    some fields { event: String, parameters: Valuation }
    impl Auto, Clone, Debug, Eq;
}
promise! { Answer:
    some fields { verdict: Verdict, covered: Progress, cut_off: u64, never_fired: Vec<Name>,
        notes: Vec<String> }
    impl Auto, Clone, Debug;
    fn counts(&Self) -> Counts;
}
promise! { Counts:
    some fields { states: UBig, transitions: UBig, cut_off: UBig, depth: Option<usize> }
    impl Auto, Clone, Debug, Default, Eq;
}
promise! { Occurrence:
    some fields { event: Name, parameters: Vec<(Name, Value)> }
    impl Auto, Clone, Debug, Hash, Ord;
}
promise! { Progress:
    some fields { states: u64, transitions: u64, depth: usize, memory: usize }
    impl Auto, Copy, Debug, Default, Eq;
}
promise! { Step:
    some fields { rule: usize, parameters: Vec<Vec<Value>>, state: State }
    impl Auto, Clone, Debug, Eq;
}
promise! { Verdict:
    all variants { Holds, Violated(Box<Violation>), Incomplete(String) }
    impl Auto, Clone, Debug;
}
promise! { Violation:
    some fields { kind: Kind, source: Option<Source>, message: String, attempt: Option<(usize,
        Vec<Value>)>, trace: Vec<Step>, lasso: Option<usize>, refusal: Vec<Occurrence> }
    impl Auto, Clone, Debug;
}
promise! { Choices:
    some fields { sizes: Vec<(Name, usize)>, constants: Vec<(Name, Term)>, bound: Option<Term>,
        seed: u64 }
    impl Auto, Clone, Debug, Default;
}
promise! { Instance:
    some fields { system: System, env: Env, bound: Option<Term>, assumed: Vec<Assumption> }
    impl Auto, Clone;
    fn new(System, &Choices) -> Result<Instance, Box<Unsettled>>;
    fn scope(&Self) -> Vec<Decl>;
    fn show(&Self, &Value) -> String;
    fn concrete(&Self, &[Step]) -> (Instance, Vec<Step>);
}
promise! { Unsettled:
    some fields { cause: Cause, message: String, source: Option<Source>, choice: Option<Name>,
        help: Option<String> }
    impl Auto, Clone, Error;
}
promise! { Limits:
    some fields { deadlock: bool, jobs: usize, depth: Option<usize>, states: Option<u64>,
        memory: Option<usize>, deadline: Option<Instant>, stop: Arc<AtomicBool> }
    impl Auto, Clone, Debug, Default;
    fn interruption(&Self) -> Option<&'static str>;
}
promise! { System:
    some fields { machine: Arc<Machine>, variables: Vec<Decl>, invariants: Vec<Check>,
        rules: Vec<Rule> }
    impl Auto, Clone, Debug;
    fn new(&Arc<Machine>) -> System;
    fn concrete(&Arc<Machine>) -> System;
}
