//! The other instances that the choices allow: small ones first, and one of each class under
//! renaming.
//!
//! Sizes and then constants get values one after another. The tree of these decisions is searched
//! best first. A decision costs the logarithm of its place among the values, so no size and no
//! constant with endless values keeps the others waiting.

mod values;

use std::collections::{BTreeMap, BTreeSet};

use ebrust_kernel::eval::{Env, Stuck};
use ebrust_kernel::value::{Element, Value};
use ebrust_kernel::{Deadline, Decl, Name, Op, Term, Type};
use rustc_hash::FxHashSet;

use super::{Choices, Instance, Theory, Valuation, derive, renaming};
use crate::solve::sources::{self, Problem};
use crate::solve::{self, Fact};
use values::Values;

/// The evaluator's steps for one axiom, or for listing the values of one name.
const STEPS: u64 = 200_000;
/// What a decision and a part of a value cost of a budget, besides the evaluator's steps.
const WORK_OF_FACT: u64 = 400;
const WORK_OF_PART: u64 = 10;

/// An iterator over instances in which every axiom is confirmed. It ends when its deadline passes.
pub struct Setups<'a> {
    first: &'a Instance,
    choices: Choices,
    theory: Theory,
    facts: Vec<Fact>,
    /// The elements that the user names, or that stand for a constant in every instance.
    pinned: BTreeSet<Element>,
    /// The names that are the same in every instance have their values here.
    root: Env,
    /// By their cost, and then by their age.
    decisions: BTreeMap<(u64, usize), Decision>,
    made: usize,
    seen: FxHashSet<Vec<Value>>,
    /// Whether no value has been passed over so far.
    is_exhaustive: bool,
}

/// The values that are yet to be tried for one name.
struct Decision {
    env: Env,
    values: Values,
    /// The cost of the decisions before it.
    base: f64,
    /// How many values have led somewhere new. The others count for a little.
    place: f64,
}

impl<'a> Setups<'a> {
    /// `first` is an instance for the same choices, and is left out.
    pub fn new(first: &'a Instance, choices: &Choices) -> Setups<'a> {
        let theory = Theory::of(&first.system);
        let (facts, pinned, root, decisions, made, seen) = Default::default();
        let (choices, is_exhaustive) = (choices.clone(), true);
        let mut this = Setups {
            first,
            choices,
            theory,
            facts,
            pinned,
            root,
            decisions,
            made,
            seen,
            is_exhaustive,
        };
        this.is_exhaustive &= this.begin().is_some();
        this
    }

    /// Whether the first instance and those given so far are all.
    pub fn is_complete(&self) -> bool {
        self.is_exhaustive && self.decisions.is_empty()
    }

    /// Whether there may be another to give.
    pub fn is_open(&self) -> bool {
        !self.decisions.is_empty()
    }

    pub fn set_deadline(&mut self, deadline: Deadline) {
        self.choices.deadline = deadline;
    }

    fn begin(&mut self) -> Option<()> {
        let search = self.theory.search(&self.choices).ok()?;
        self.pinned.extend(search.mentioned.iter().map(|(_, element, _)| element.clone()));
        let (facts, mut env) = (search.facts, search.env);
        let all: Vec<&Fact> = facts.iter().collect();
        derive::define(&all, &mut env);
        let is_forced = |set: &&Decl| set.is_carrier() && is_enumerated(set, &all);
        derive::enumerate(
            &Vec::from_iter(self.theory.decls.iter().filter(is_forced).cloned()),
            &all,
            &mut env,
        );
        derive::define(&all, &mut env);
        self.keep_unused(&all, &mut env);
        for decl in &self.theory.decls {
            if let Some(Value::Element(element)) = env.get(&decl.name) {
                self.pinned.insert(element.clone());
            }
        }
        (self.facts, self.root) = (facts, env.clone());
        if !self.open(&env).is_empty() {
            self.first
                .assumed
                .is_empty()
                .then_some(())
                .or_else(|| self.confirms(&Env::default(), &env).then_some(()))?;
            let class = self.class(&self.first.env);
            self.seen.insert(class);
            self.decide(env, 0.0);
        }
        Some(())
    }

    /// Constants that nothing checked depends on keep the values that they have in the first.
    fn keep_unused(&self, facts: &[&Fact], env: &mut Env) {
        let system = &self.first.system;
        let theorems = system.context_theorems.iter().map(|check| &check.predicate);
        let mut used: FxHashSet<Name> = FxHashSet::default();
        let names = system
            .variables
            .iter()
            .cloned()
            .chain(self.choices.mentioned())
            .chain(self.choices.wanted.clone());
        for term in system
            .formulas()
            .into_iter()
            .chain(theorems)
            .cloned()
            .chain(names.map(|own| Term::from(&own)))
        {
            used.extend(solve::reads(&term).into_iter().map(|own| own.name));
        }
        for (names, _) in solve::groups(&self.open(env), facts) {
            let values: Option<Vec<&Value>> =
                names.iter().map(|own| self.first.env.get(&own.name)).collect();
            let is_idle = names.iter().all(|own| !used.contains(&own.name));
            for (decl, value) in names.iter().zip(values.filter(|_| is_idle).unwrap_or_default()) {
                env.set(decl.name.clone(), value.clone());
            }
        }
    }

    fn open(&self, env: &Env) -> Vec<Decl> {
        self.theory.decls.iter().filter(|decl| env.get(&decl.name).is_none()).cloned().collect()
    }

    /// What is the same for all the valuations of one class.
    fn class(&self, env: &Env) -> Vec<Value> {
        let value = |decl: &Decl| match env.get(&decl.name) {
            Some(set) if decl.is_carrier() => Some(Value::int(derive::size(&decl.name, set, env)?)),
            // What the others define adds nothing, and a renaming would not reach into it.
            value => value
                .filter(|own| own.is_canonical() || self.root.get(&decl.name).is_none())
                .cloned(),
        };
        let values = self.theory.decls.iter().map(|decl| Value::set(value(decl)));
        let (class, work) = renaming::canonical(&Vec::from_iter(values), &self.pinned);
        self.choices.deadline.charge(WORK_OF_PART * work as u64);
        class
    }

    /// Whether the facts that `env` makes ready, and `before` did not, are all true.
    fn confirms(&mut self, before: &Env, env: &Env) -> bool {
        let mut env = env.clone();
        env.set_budget(STEPS);
        let mut new =
            self.facts.iter().filter(|fact| fact.is_ready(&env) && !fact.is_ready(before));
        let failure = new.find_map(|fact| Some(fact.holds(&env)).filter(|own| *own != Ok(true)));
        self.is_exhaustive &= !matches!(failure, Some(Err(Stuck::Undecided(_))));
        failure.is_none()
    }

    /// Queues the decision that comes next: a size, or else the constant with the fewest values.
    fn decide(&mut self, env: Env, base: f64) {
        let open = self.open(&env);
        let pending = self.facts.iter().filter(|fact| !fact.is_ready(&env));
        self.choices.deadline.charge(WORK_OF_FACT * pending.clone().count() as u64);
        let name = open.iter().find(|decl| decl.is_carrier()).cloned().unwrap_or_else(|| {
            let conjuncts: Vec<Term> =
                pending.flat_map(|fact| sources::split(&fact.term, true)).collect();
            let open: Vec<Term> = open.iter().map(Term::from).collect();
            let problem = Problem { open: &open, conjuncts: &conjuncts, env: &env };
            let pattern = problem.best(conjuncts.len()).map(|source| source.pattern);
            let leaf = pattern.iter().flat_map(Term::leaves).find(|leaf| open.contains(leaf));
            leaf.unwrap_or(problem.freest()).free_names().remove(0)
        });
        let least = self
            .pinned
            .iter()
            .filter(|own| own.carrier == name.name)
            .map(|own| own.index + 1)
            .max();
        let values = Values::new(name, least.unwrap_or(1), &self.facts, &env, &self.choices.ranges);
        self.queue(Decision { env, values, base, place: 0.0 });
    }

    fn queue(&mut self, decision: Decision) {
        self.made += 1;
        self.decisions.insert(((decision.cost() * 64.0) as u64, self.made), decision);
    }

    /// Tries the next value of the cheapest decision. Gives the values of all names, if it has them.
    fn advance(&mut self, mut decision: Decision) -> Option<Env> {
        decision.env.set_deadline(self.choices.deadline.clone());
        let Some(value) = decision.values.next(&decision.env) else {
            self.is_exhaustive &= decision.values.were_all();
            return None;
        };
        let (mut env, Decl { name, .. }) = (decision.env.clone(), &decision.values.name);
        match value.as_int().and_then(|size| usize::try_from(size).ok()) {
            Some(size) if decision.values.name.is_carrier() => env.set_carrier(name.clone(), size),
            _ => env.set(name.clone(), value),
        }
        self.choices.deadline.charge(WORK_OF_FACT + 10 * self.facts.len() as u64);
        env.set_budget(STEPS);
        derive::define(&Vec::from_iter(&self.facts), &mut env);
        let is_new = self.confirms(&decision.env, &env) && {
            let class = self.class(&env);
            self.seen.insert(class)
        };
        let cost = decision.cost();
        decision.place += if is_new { 1.0 } else { 0.125 };
        self.queue(decision);
        if is_new && !self.open(&env).is_empty() {
            self.decide(env, cost);
            return None;
        }
        is_new.then_some(env)
    }
}

impl Iterator for Setups<'_> {
    type Item = Instance;

    fn next(&mut self) -> Option<Instance> {
        let mut env = loop {
            self.choices.deadline.passed().is_none().then_some(())?;
            let (_, decision) = self.decisions.pop_first()?;
            if let Some(env) = self.advance(decision) {
                break env;
            }
        };
        let elements = self.theory.spelling.name_all(&derive::enumerating(&self.facts), &mut env);
        let valuation =
            Valuation { env, assumed: Vec::new(), constants: self.theory.decls.clone(), elements };
        let instance = Instance::of(self.first.system.clone(), valuation, &self.choices);
        Some(Instance { proofs: self.first.proofs.clone(), ..instance })
    }
}

impl Decision {
    /// A larger size or number makes for a longer search, where another set seldom does.
    fn cost(&self) -> f64 {
        let weight = match &self.values.name {
            name if name.is_carrier() => 3.0,
            name if name.ty == Type::Int => 2.0,
            _ => 1.0,
        };
        self.base + weight * (1.0 + self.place).log2()
    }
}

/// Whether the facts make a carrier set consist of constants that all differ.
fn is_enumerated(set: &Decl, facts: &[&Fact]) -> bool {
    let (constants, is_whole) = derive::members(&set.into(), facts, derive::DEPTH);
    let mut different: FxHashSet<(&Name, &Name)> = FxHashSet::default();
    for fact in facts.iter().filter(|_| is_whole) {
        let only = |part: &'_ Term| part.is(Op::Enum) && part.children().len() == 1;
        match fact.term.as_app() {
            Some((Op::Partition, [whole, parts @ ..]))
                if *whole == set.into() && parts.iter().all(only) =>
            {
                return parts.len() == constants.len();
            }
            Some((Op::Eq, [count, size]))
                if derive::counted_carrier(count) == Some(&set.name)
                    && size.as_int() == Some(&constants.len().into()) =>
            {
                return true;
            }
            Some((Op::Neq, [a, b])) => different.extend(a.as_free().zip(b.as_free())),
            Some((Op::Not, [p])) if p.is(Op::Eq) => {
                different.extend(p.children()[0].as_free().zip(p.children()[1].as_free()));
            }
            _ => {}
        }
    }
    let differs = |a, b| different.contains(&(a, b)) || different.contains(&(b, a));
    is_whole
        && constants.iter().enumerate().all(|(at, a)| constants[..at].iter().all(|b| differs(a, b)))
}
