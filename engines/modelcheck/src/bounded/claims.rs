//! A system as claims: predicates that are true unless there is a violation.
//!
//! Each formula follows the claim that it is well defined. So the first claim that fails is always
//! well defined and false, and neither Z3 nor the prover has to know of partial operators.

use ebrust_kernel::{Binder, Decl, Name, Op, Term, wd};
use ebrust_machine::System;
use ebrust_machine::system::{Instruction, Kind, Rule, Source};
use rustc_hash::FxHashMap;

pub(super) struct Claims {
    pub variables: Vec<Decl>,
    /// What is claimed of every state.
    pub state: Vec<Claim>,
    /// Where this is false, no event is tried.
    pub bound: Term,
    /// In the order of [`System::rules`].
    pub scripts: Vec<Script>,
    /// That some event is enabled, unless deadlock is allowed.
    pub progress: Option<Claim>,
}

#[derive(Clone)]
pub(super) struct Claim {
    pub predicate: Term,
    /// Whether it should follow from the claims before it, whatever the events do.
    pub derived: bool,
    /// What it says, for the user.
    pub subject: String,
}

pub(super) struct Script {
    pub initial: bool,
    pub lines: Vec<Line>,
}

pub(super) enum Line {
    Choose(Vec<Decl>, Term),
    Define(Decl, Term),
    Claim(Claim),
}

/// The terms that stand for a model's names at one point of a run.
#[derive(Clone, Default)]
pub(super) struct Frame(FxHashMap<Name, Term>);

impl Claims {
    pub fn new(system: &System, choices: &ebrust_machine::Choices, deadlock: bool) -> Claims {
        let mut state = Vec::new();
        for check in system.context_theorems.iter().chain(&system.invariants) {
            state.extend(defined(&check.predicate, &check.source.to_string()));
            let (predicate, derived) = (check.predicate.clone(), check.kind == Kind::Theorem);
            state.push(Claim { predicate, derived, subject: check.source.to_string() });
        }
        let bound = choices.bound.clone().unwrap_or_else(|| Term::truth(true));
        state.extend(defined(&bound, "the bound"));
        let is_final =
            choices.final_states.iter().map(|own| Term::and([wd::condition(own), own.clone()]));
        let mut guards: Vec<Term> = is_final.collect();
        for rule in system.rules.iter().filter(|rule| !rule.is_initialisation()) {
            if let Some(Instruction::Choose { names, conditions, .. }) = rule.instructions.first() {
                let guard =
                    exists(names, Term::and(conditions.iter().map(|c| c.predicate.clone())));
                guards.extend((!guards.contains(&guard)).then_some(guard));
            }
        }
        let progress = deadlock.then(|| claim(Term::or(guards), "freedom from deadlock".into()));
        let scripts = system.rules.iter().map(script).collect();
        Claims { variables: system.variables.clone(), state, bound, scripts, progress }
    }

    /// The scripts of the initialisation, or those of the other events, with their numbers.
    pub fn scripts(&self, initial: bool) -> impl Iterator<Item = (usize, &Script)> {
        self.scripts.iter().enumerate().filter(move |(_, script)| script.initial == initial)
    }

    /// Whether an invariant says outright that the variable is a function.
    pub fn is_function(&self, variable: &Decl) -> bool {
        let mut conjuncts = self.state.iter().flat_map(|claim| claim.predicate.conjuncts());
        conjuncts.any(|conjunct| match conjunct.as_app() {
            Some((Op::In, [f, set])) if f.as_free() == Some(&variable.name) => {
                set.as_app().and_then(|(op, _)| op.arrow()).is_some_and(|arrow| arrow.functional)
            }
            _ => false,
        })
    }
}

impl Frame {
    /// A copy of each variable. No name in a model can be one of these.
    pub fn of(variables: &[Decl], tag: &str) -> Frame {
        let mut frame = Frame::default();
        frame.copy(variables, tag);
        frame
    }

    /// Lets the names stand for copies of themselves, and gives those.
    pub fn copy(&mut self, names: &[Decl], tag: &str) -> Vec<Decl> {
        let copy = |decl: &Decl| {
            let copy = Decl::new(format!("{tag}@{}", decl.name), decl.ty.clone());
            self.set(decl, (&copy).into());
            copy
        };
        names.iter().map(copy).collect()
    }

    pub fn set(&mut self, name: &Decl, value: Term) {
        self.0.insert(name.name.clone(), value);
    }

    pub fn get(&self, name: &Decl) -> Option<&Term> {
        self.0.get(&name.name)
    }

    pub fn apply(&self, term: &Term) -> Term {
        term.substitute(&|name| self.0.get(name).cloned())
    }
}

fn script(rule: &Rule) -> Script {
    let mut lines = Vec::new();
    let subject = |source: &Source| format!("{source} in `{}`", rule.event());
    for instruction in &rule.instructions {
        match instruction {
            Instruction::Choose { names, conditions, otherwise } => {
                let condition = Term::and(conditions.iter().map(|c| c.predicate.clone()));
                let choice = exists(names, condition.clone());
                let subject = match conditions.first() {
                    Some(first) if otherwise.is_some() => subject(&first.source),
                    _ => format!("the guards of `{}`", rule.event()),
                };
                lines.extend(defined(&choice, &subject).map(Line::Claim));
                let feasible = claim(choice, format!("the feasibility of {subject}"));
                lines.extend(otherwise.map(|_| Line::Claim(feasible)));
                lines.push(Line::Choose(names.clone(), condition));
            }
            Instruction::Define { name, value, source } => {
                lines.extend(defined(value, &subject(source)).map(Line::Claim));
                lines.push(Line::Define(name.clone(), value.clone()));
            }
            Instruction::Check(check) => {
                let subject = subject(&check.source);
                lines.extend(defined(&check.predicate, &subject).map(Line::Claim));
                lines.push(Line::Claim(claim(check.predicate.clone(), subject)));
            }
        }
    }
    Script { initial: rule.is_initialisation(), lines }
}

fn claim(predicate: Term, subject: String) -> Claim {
    Claim { predicate, derived: false, subject }
}

fn defined(formula: &Term, subject: &str) -> Option<Claim> {
    let predicate = eased(&wd::condition(formula));
    let subject = format!("the well-definedness of {subject}");
    (!predicate.is(Op::Truth)).then_some(Claim { predicate, derived: true, subject })
}

/// Adds to each `∃b·∀x·x ∈ S ⇒ b ≤ x` that a finite `S` will do, which needs no search for `b`.
fn eased(condition: &Term) -> Term {
    let Some(binder) = condition.binder() else {
        return condition.map_children(eased);
    };
    let (variables, bodies) = condition.open();
    if let (Binder::Exists, [end], Some(Binder::Forall)) =
        (binder, &variables[..], bodies[0].binder())
        && let (members, inner) = bodies[0].open()
        && let ([member], Some((Op::Implies, [inside, beyond]))) = (&members[..], inner[0].as_app())
        && let Some((Op::In, [x, set])) = inside.as_app()
        && let Some((Op::Le | Op::Ge, [b, y])) = beyond.as_app()
        && [x, y, b] == [member, member, end]
        && !set.any(&mut |part| part == member || part == end)
    {
        return Term::or([Term::unary(Op::Finite, set), condition.clone()]);
    }
    Term::bind(binder, &variables, &bodies.iter().map(eased).collect::<Vec<_>>())
}

fn exists(names: &[Decl], condition: Term) -> Term {
    Term::exists(&names.iter().map(Term::from).collect::<Vec<_>>(), condition)
}
