//! A counterexample's values, sorted by the part that each plays in the model.

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::model::{Assignment, Event, Machine, Project};
use ebrust_kernel::{Decl, Name, Op, Term};
use ebrust_pog::{Family, Obligation};
use ebrust_prover::Counterexample;

use super::valuation::{identifiers, valuation};

/// In each list the values that the goal depends on come first.
#[derive(Default)]
pub struct State {
    /// With the carrier sets.
    pub constants: Vec<Binding>,
    pub before: Vec<Binding>,
    pub parameters: Vec<Binding>,
    pub after: Vec<Binding>,
    /// The variables of the goal's `∀`s, at the values for which it fails.
    pub quantified: Vec<Binding>,
    /// What the actions say of the after-values that could not be worked out.
    pub unevaluated: Vec<String>,
}

pub struct Binding {
    pub name: String,
    pub value: String,
}

impl State {
    pub fn new(project: &Project, obligation: &Obligation, example: &Counterexample) -> State {
        let machine = project.machine(&obligation.component);
        let event = machine.zip(obligation.event.as_ref()).and_then(|(m, name)| m.event(name));
        let (mut state, names) = (State::default(), identifiers(&obligation.sequent));
        for (name, value) in example.values.iter().cloned() {
            let list = match machine {
                _ if !names.iter().any(|decl| *decl.name == name) => &mut state.quantified,
                _ if name.ends_with('\'') => &mut state.after,
                Some(machine) if is_variable(machine, &name) => &mut state.before,
                Some(machine) if !is_constant(machine, &name) => &mut state.parameters,
                _ => &mut state.constants,
            };
            list.push(Binding { name, value });
        }
        // The other obligations are about the state before, in which the event may be disabled.
        let steps =
            matches!(obligation.kind, Family::Inv | Family::Sim | Family::Eql | Family::Var)
                || obligation.property.is_some();
        if let Some((machine, event)) = machine.zip(event).filter(|_| steps) {
            let mut env = valuation(&obligation.sequent, &names, &example.values);
            state.step(machine, event, &mut env);
            if let Some(broken) = machine.invariants.iter().find(|i| i.span == obligation.span) {
                let is_relevant = |name: &str| broken.formula.mentions(name.trim_end_matches('\''));
                state.after.sort_by_key(|binding| !is_relevant(&binding.name));
            }
        }
        state
    }

    /// A sequent has `E` in the place of an `x'` that `x ≔ E` or a witness defines.
    fn step(&mut self, machine: &Machine, event: &Event, env: &mut Env) {
        event.actions.iter().for_each(|action| self.act(&action.assignment, |_| true, env));
        for witness in &event.witnesses {
            match witness.formula.as_app() {
                Some((Op::Eq, [name, value])) if name.as_free() == Some(&witness.label) => {
                    self.define(&witness.label, value, env);
                }
                _ => {}
            }
        }
        let refined = event.refines.first().unwrap_or(&event.name);
        let refines = event.is_initialisation() || !event.refines.is_empty();
        let above = machine.abstraction.as_ref().and_then(|above| above.event(refined));
        for action in above.filter(|_| refines).iter().flat_map(|above| &above.actions) {
            self.act(&action.assignment, |variable| !machine.variables.contains(variable), env);
        }
    }

    fn act(&mut self, assignment: &Assignment, counts: impl Fn(&Decl) -> bool, env: &mut Env) {
        if let Assignment::Equal(targets, values) = assignment {
            for (target, value) in targets.iter().zip(values).filter(|(x, _)| counts(x)) {
                let name = target.primed().name;
                if !self.define(&name, value, env) {
                    self.unevaluated.push(format!("{name} = {value}"));
                }
            }
        } else if assignment.targets().iter().any(|x| counts(x) && !self.has(&x.primed().name)) {
            self.unevaluated.push(assignment.before_after().to_string());
        }
    }

    /// Whether `name` now has a value.
    fn define(&mut self, name: &Name, term: &Term, env: &mut Env) -> bool {
        if self.has(name) {
            return true;
        }
        let Ok(value) = eval::value(term, env) else { return false };
        let list = if name.ends_with('\'') { &mut self.after } else { &mut self.parameters };
        list.push(Binding { name: name.to_string(), value: env.show(&value) });
        env.set(name.clone(), value);
        true
    }

    fn has(&self, name: &str) -> bool {
        self.after.iter().chain(&self.parameters).any(|binding| binding.name == name)
    }
}

fn is_variable(machine: &Machine, name: &str) -> bool {
    let chain = std::iter::once(machine).chain(machine.abstractions());
    chain.flat_map(|machine| &machine.variables).any(|variable| *variable.name == *name)
}

fn is_constant(machine: &Machine, name: &str) -> bool {
    let mut all = machine.contexts.iter().flat_map(|c| c.sets.iter().chain(&c.constants));
    all.any(|constant| *constant.name == *name)
}
