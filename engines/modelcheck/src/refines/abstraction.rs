//! The abstraction alone, stepped on demand by the evaluator.
//!
//! It is only asked to follow one concrete step at a time, which fixes the kept parameters and the
//! kept after-values. So it may have infinite choices, and no end of states.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use ebrust_kernel::model::{Event, Machine};
use ebrust_kernel::{Decl, Op, Term};
use ebrust_machine::step::{self, Coverage, Request};
use ebrust_machine::system::{Condition, Instruction, Rule};
use ebrust_machine::{Instance, Limits, Occurrence, State, Step, System};

use super::view::Kept;

pub(super) struct Abstraction<'a> {
    /// Its rules take the kept after-values as given.
    following: Instance,
    /// Its rules have only guards, and only the parameters that some concrete event keeps.
    offering: Instance,
    limits: &'a Limits,
}

/// The states or events that were found, each of which is certain, though some may be missing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Known<T> {
    pub members: Vec<T>,
    /// Why there may be more.
    pub doubt: Option<String>,
}

impl<'a> Abstraction<'a> {
    /// `bound` is on the variables of `above`.
    pub fn new(
        instance: &Instance,
        above: &Arc<Machine>,
        bound: Option<Term>,
        limits: &'a Limits,
    ) -> Abstraction<'a> {
        let machine = &instance.system.machine;
        let mut following = instance.clone();
        (following.system, following.bound) = (super::bare(above), bound);
        let mut offering = following.clone();
        for rule in &mut following.system.rules {
            take_as_given(rule, &machine.variables);
        }
        freeze_unread(&mut following.system, &machine.variables, offering.bound.as_ref());
        for rule in &mut offering.system.rules {
            keep_guards(rule, machine);
        }
        Abstraction { following, offering, limits }
    }

    /// Where one of the events `shown` leads, with these values for the kept variables.
    pub fn follow(&self, from: Option<&State>, shown: &[Occurrence], kept: &Kept) -> Known<State> {
        let mut after = Known { members: Vec::new(), doubt: from.and_then(|s| self.barred(s)) };
        if after.doubt.is_some() {
            return after;
        }
        for (at, rule) in self.following.system.rules.iter().enumerate() {
            let Some(own) = shown.iter().find(|own| own.event == *rule.event()) else { continue };
            let request = Request::of([&own.parameters[..], kept].concat());
            let is_sole = has_one_outcome(rule, &request);
            self.visit(&self.following, from, at, &request, &mut after.doubt, |step| {
                after.members.push(step.state);
                !is_sole
            });
        }
        after
    }

    /// The events that a state enables, in order.
    pub fn acceptance(&self, state: &State) -> Known<Occurrence> {
        let mut enabled = Known { members: Vec::new(), doubt: None };
        let all = &Request::default();
        for (at, rule) in self.offering.system.rules.iter().enumerate() {
            self.visit(&self.offering, Some(state), at, all, &mut enabled.doubt, |step| {
                enabled.members.push(rule.occurrence(&step.parameters[0]));
                true
            });
        }
        enabled.members.sort();
        enabled
    }

    /// False if the guards of all the events `shown` are known to be false.
    pub fn may_enable(&self, state: &State, shown: &[Occurrence]) -> bool {
        let (mut doubt, mut found) = (None, false);
        for (at, rule) in self.offering.system.rules.iter().enumerate() {
            let Some(own) = shown.iter().find(|own| own.event == *rule.event()) else { continue };
            let request = Request::of(own.parameters.clone());
            self.visit(&self.offering, Some(state), at, &request, &mut doubt, |_| {
                found = true;
                false
            });
        }
        found || doubt.is_some()
    }

    /// Why no event is tried in this state.
    fn barred(&self, state: &State) -> Option<String> {
        match step::within_bound(&self.following, state) {
            Ok(within) => (!within).then(|| "some runs of the abstraction leave the bound".into()),
            Err(reason) => Some(reason),
        }
    }

    /// Gives a rule's steps to `take` for as long as it wants more.
    fn visit(
        &self,
        instance: &Instance,
        from: Option<&State>,
        rule: usize,
        request: &Request,
        doubt: &mut Option<String>,
        mut take: impl FnMut(Step) -> bool,
    ) {
        let coverage = step::matching(instance, from, rule, request, |step| {
            if take(step) && self.limits.interruption().is_none() {
                Continue(())
            } else {
                Break(())
            }
        });
        let reason = match coverage {
            Ok(Coverage::Complete) => None,
            Ok(Coverage::Stopped) => self.limits.interruption().map(String::from),
            Ok(Coverage::Incomplete(reason)) => Some(reason),
            Err(violation) => Some(violation.message),
        };
        if let (None, Some(reason)) = (&doubt, reason) {
            *doubt =
                Some(format!("in the abstraction `{}`: {reason}", instance.system.machine.name));
        }
    }
}

/// Turns `x ≔ E` into the guard `x' = E` for each kept `x`, so that it narrows the choice of the
/// dropped parameters.
fn take_as_given(rule: &mut Rule, kept: &[Decl]) {
    let Some((Instruction::Choose { names, conditions, .. }, _)) = rule.instructions.split_first()
    else {
        return;
    };
    let (mut names, mut conditions) = (names.clone(), conditions.clone());
    rule.instructions.retain(|instruction| match instruction {
        Instruction::Define { name, value, source } if kept.iter().any(|x| x.primed() == *name) => {
            names.push(name.clone());
            let predicate = Term::binary(Op::Eq, &name.into(), value);
            conditions.push(Condition {
                predicate,
                source: source.clone(),
                ill_defined: None,
                limits: None,
            });
            false
        }
        _ => true,
    });
    rule.instructions[0] = Instruction::Choose { names, conditions, otherwise: None };
}

/// Leaves at their first values the dropped variables on which nothing visible depends, such as a
/// count of the events so far.
fn freeze_unread(system: &mut System, kept: &[Decl], bound: Option<&Term>) {
    let mut unread: Vec<&Decl> = system.variables.iter().filter(|x| !kept.contains(x)).collect();
    unread.retain(|x| !bound.is_some_and(|bound| bound.mentions(&x.name)));
    let is_idle = |instruction: &Instruction, unread: &[&Decl]| {
        let sets = |name: &Decl| unread.iter().any(|x| x.primed() == *name);
        matches!(instruction, Instruction::Define { name, .. } if sets(name))
    };
    let reads = |instruction: &Instruction, x: &Decl| match instruction {
        Instruction::Choose { conditions, .. } => {
            conditions.iter().any(|condition| condition.predicate.mentions(&x.name))
        }
        Instruction::Define { value, .. } => value.mentions(&x.name),
        Instruction::Check(check) => check.predicate.mentions(&x.name),
    };
    while let Some(at) = unread.iter().position(|x| {
        let mut all = system.rules.iter().flat_map(|rule| &rule.instructions);
        all.any(|instruction| reads(instruction, x) && !is_idle(instruction, &unread))
    }) {
        unread.remove(at);
    }
    for rule in system.rules.iter_mut().filter(|rule| !rule.is_initialisation()) {
        rule.instructions.retain(|instruction| !is_idle(instruction, &unread));
        let bound: Vec<&Decl> = rule.instructions.iter().flat_map(Instruction::binds).collect();
        rule.writes.retain(|(_, name)| bound.iter().any(|own| own.name == *name));
    }
}

/// Leaves only the guards, with `∃` for the parameters that no event of `machine` keeps.
fn keep_guards(rule: &mut Rule, machine: &Machine) {
    let refining: Vec<&Event> =
        machine.events.iter().filter(|event| event.refines.contains(rule.event())).collect();
    rule.instructions.truncate(1);
    rule.writes.clear();
    let Some(Instruction::Choose { names, conditions, .. }) = rule.instructions.first_mut() else {
        return;
    };
    let is_dropped = |name: &mut Decl| !refining.iter().any(|own| own.parameters.contains(name));
    let dropped: Vec<Decl> = names.extract_if(.., is_dropped).collect();
    rule.levels[0].parameters.clone_from(names);
    let reads = |guard: &Condition| dropped.iter().any(|p| guard.predicate.mentions(&p.name));
    if let Some(first) = conditions.iter().position(reads) {
        let rest = conditions.split_off(first);
        let body = Term::and(rest.iter().map(|guard| guard.predicate.clone()));
        let read = dropped.iter().filter(|parameter| body.mentions(&parameter.name));
        let whole = Term::exists(&read.map(Term::from).collect::<Vec<_>>(), body);
        let guard = |predicate| Condition { predicate, ill_defined: None, ..rest[0].clone() };
        // The guards on kept parameters are repeated, since the evaluator lists values from them.
        let free = rest.iter().filter(|own| !reads(own)).map(|own| own.predicate.clone());
        let safe = free.filter(|own| ebrust_kernel::wd::condition(own).is(Op::Truth));
        conditions.extend(safe.chain([whole]).map(guard));
    }
}

/// Whether the request leaves the after-state no freedom, whatever the other parameters are.
fn has_one_outcome(rule: &Rule, request: &Request) -> bool {
    let is_given = |decl: &Decl| request.values.iter().any(|(name, _)| *name == decl.name);
    let parameters = &rule.levels[0].parameters;
    rule.instructions.iter().skip(1).all(|instruction| match instruction {
        Instruction::Define { value, .. } => {
            parameters.iter().all(|own| is_given(own) || !value.mentions(&own.name))
        }
        other => other.binds().iter().all(is_given),
    })
}
