//! Runs of a system as a circuit in one solver, which grows by a step at a time.
//!
//! Only the choices are unknowns: the event, its parameters and what it chooses. A state is an
//! expression in these, so a variable needs no bound, not even a set of integers.

use ebrust_finder::Obstacle;
use ebrust_finder::incremental::{Flag, Proposal, Session};
use ebrust_kernel::eval::Env;
use ebrust_kernel::{Decl, Term};
use ebrust_machine::step::Request;
use ebrust_machine::{State, Step, System};

use super::claims::{Claim, Claims, Frame, Line};

pub(super) struct Unrolling<'a> {
    pub session: Session<'a>,
    claims: &'a Claims,
    layers: Vec<Layer<'a>>,
}

/// A state, or the moment before the initialisation, with the events that are tried in it.
struct Layer<'a> {
    /// The variables, as the claims on the state see them.
    state: Option<Frame>,
    /// The names for the variables, and then for those of them that are functions.
    names: Vec<Decl>,
    /// The variables as the events see them, which is the same unless an invariant is false.
    frame: Frame,
    /// That the state is within the bound.
    within: Flag,
    attempts: Vec<Attempt>,
    faults: Vec<Fault<'a>>,
}

struct Attempt {
    rule: usize,
    frame: Frame,
    /// The names that it has bound, in order.
    names: Vec<Decl>,
    possible: Flag,
    taken: Flag,
}

#[derive(Clone, Copy)]
pub(super) struct Fault<'a> {
    /// That the claim is reached and false.
    pub flag: Flag,
    pub claim: &'a Claim,
    /// The rule whose claim it is, and the line of its script.
    pub place: Option<(usize, usize)>,
}

type Built<T> = Result<T, Obstacle>;

impl<'a> Unrolling<'a> {
    /// Begins before the initialisation.
    pub fn from_start(session: Session<'a>, claims: &'a Claims) -> Built<Unrolling<'a>> {
        let mut unrolling = Unrolling { session, claims, layers: Vec::new() };
        unrolling.add_layer(None, Vec::new())?;
        Ok(unrolling)
    }

    /// Begins in any state. Those that break an invariant may be left out.
    pub fn from_anywhere(mut session: Session<'a>, claims: &'a Claims) -> Built<Unrolling<'a>> {
        let mut state = Frame::default();
        let names = state.copy(&claims.variables, "0");
        let invariants = claims.state.iter().map(|claim| state.apply(&claim.predicate));
        session.leave_open(&names, &Term::and(invariants))?;
        let mut unrolling = Unrolling { session, claims, layers: Vec::new() };
        unrolling.add_layer(Some(state), names)?;
        Ok(unrolling)
    }

    pub fn steps(&self) -> usize {
        self.layers.len() - 1
    }

    /// What can go wrong at the end of the run.
    pub fn faults(&self) -> &[Fault<'a>] {
        &self.layers[self.steps()].faults
    }

    /// That the last state is within the bound.
    pub fn is_within(&self) -> Flag {
        self.layers[self.steps()].within
    }

    /// For each event that can be the run's last, that it is. One of them is required to be.
    pub fn last_events(&self) -> Vec<Flag> {
        self.layers[self.steps() - 1].attempts.iter().map(|attempt| attempt.taken).collect()
    }

    /// Requires that nothing goes wrong at the end of the run, and takes one more step from there.
    pub fn extend(&mut self) -> Built<()> {
        let (tag, session) = (self.layers.len().to_string(), &mut self.session);
        let last = self.layers.last_mut().expect("there is a first layer");
        last.faults.iter().for_each(|fault| session.require(!fault.flag));
        let selectors = session.at_most_one(last.attempts.len());
        for (attempt, &selector) in last.attempts.iter_mut().zip(&selectors) {
            let allowed = session.any([!selector, attempt.possible]);
            session.require(allowed);
            attempt.taken = selector;
        }
        let some = session.any(selectors);
        session.require(some);
        let mut state = Frame::default();
        let names = state.copy(&self.claims.variables, &tag);
        for (variable, name) in self.claims.variables.iter().zip(&names) {
            let after = |a: &Attempt| Some((a.taken, a.frame.get(&variable.primed())?.clone()));
            let mut cases: Vec<(Flag, Term)> = last.attempts.iter().filter_map(after).collect();
            let before = last.frame.get(variable).cloned();
            match before.or_else(|| Some(cases.pop()?.1)) {
                Some(otherwise) => {
                    let function = self.claims.is_function(variable);
                    session.select(&name.name, &cases, &otherwise, function)?;
                }
                None => session.leave_open(std::slice::from_ref(name), &Term::truth(true))?,
            }
        }
        self.add_layer(Some(state), names)
    }

    /// That the last state differs from each before it, as far as that is easy to say.
    pub fn is_new(&mut self) -> Built<Flag> {
        // The last state may break an invariant, so it is not taken as the events see it.
        let mut states = self.layers.iter().rev().filter(|layer| layer.state.is_some());
        let Some(last) = states.next().and_then(|layer| layer.state.as_ref()) else {
            return Ok(Flag::TRUE);
        };
        let mut all = Vec::new();
        for earlier in states {
            let mut differences = Vec::new();
            for variable in self.claims.variables.iter().map(Term::from) {
                let (a, b) = (earlier.frame.apply(&variable), last.apply(&variable));
                differences.push(self.session.may_differ(&a, &b)?);
            }
            all.push(self.session.any(differences));
        }
        Ok(self.session.all(all))
    }

    fn add_layer(&mut self, state: Option<Frame>, mut names: Vec<Decl>) -> Built<()> {
        let (claims, tag) = (self.claims, self.layers.len());
        let (mut frame, mut faults) = (state.clone().unwrap_or_default(), Vec::new());
        let mut within = Flag::TRUE;
        if let Some(state) = &state {
            for claim in &claims.state {
                faults.push(self.fault(Flag::TRUE, claim, state, None)?);
            }
            for variable in claims.variables.iter().filter(|v| claims.is_function(v)) {
                let copy = frame.copy(std::slice::from_ref(variable), &format!("{tag}f")).remove(0);
                self.session.define_function(&copy.name, &state.apply(&variable.into()))?;
                names.push(copy);
            }
            within = self.session.holds(&frame.apply(&claims.bound))?;
        }
        let mut attempts = Vec::new();
        for (rule, _) in claims.scripts(state.is_none()) {
            attempts.extend(self.attempt(rule, within, frame.clone(), &mut faults)?);
        }
        if let (Some(_), Some(claim)) = (&state, &claims.progress) {
            faults.push(self.fault(within, claim, &frame, None)?);
        }
        faults.retain(|fault| fault.flag != Flag::FALSE);
        self.layers.push(Layer { state, names, frame, within, attempts, faults });
        Ok(())
    }

    fn attempt(
        &mut self,
        rule: usize,
        mut reached: Flag,
        mut frame: Frame,
        faults: &mut Vec<Fault<'a>>,
    ) -> Built<Option<Attempt>> {
        let (mut names, earlier) = (Vec::new(), faults.len());
        for (at, line) in self.claims.scripts[rule].lines.iter().enumerate() {
            if reached == Flag::FALSE {
                break;
            }
            let tag = format!("{}.{rule}.{at}", self.layers.len());
            match line {
                Line::Claim(claim) => {
                    faults.push(self.fault(reached, claim, &frame, Some((rule, at)))?)
                }
                Line::Define(name, value) => {
                    let value = frame.apply(value);
                    names.extend(frame.copy(std::slice::from_ref(name), &tag));
                    self.session.define(&names[names.len() - 1].name, &value)?;
                }
                Line::Choose(chosen, condition) => {
                    let copies = frame.copy(chosen, &tag);
                    let condition = frame.apply(condition);
                    self.session.leave_open(&copies, &condition)?;
                    let holds = self.session.holds(&condition)?;
                    reached = self.session.all([reached, holds]);
                    names.extend(copies);
                }
            }
        }
        let matters = reached != Flag::FALSE || faults.len() > earlier;
        Ok(matters.then_some(Attempt { rule, frame, names, possible: reached, taken: Flag::FALSE }))
    }

    fn fault(
        &mut self,
        reached: Flag,
        claim: &'a Claim,
        frame: &Frame,
        place: Option<(usize, usize)>,
    ) -> Built<Fault<'a>> {
        let holds = self.session.holds(&frame.apply(&claim.predicate))?;
        Ok(Fault { flag: self.session.all([reached, !holds]), claim, place })
    }

    /// That the run takes the same events as in the proposal.
    pub fn same_events(&mut self, proposal: &Proposal) -> Flag {
        let attempts = self.layers.iter().flat_map(|layer| &layer.attempts);
        self.session.all(attempts.map(|a| a.taken).filter(|&taken| proposal.raises(taken)))
    }

    /// The proposed run on the instance `env`, and what is chosen on the way to a fault's place.
    pub fn run(
        &self,
        system: &System,
        proposal: &Proposal,
        mut env: Env,
        place: Option<(usize, usize)>,
    ) -> Option<(Vec<Step>, Request)> {
        let read = |names: &[Decl], env: &mut Env| {
            names.iter().for_each(|name| self.session.read(proposal, name, env));
        };
        let value =
            |frame: &Frame, name: &Decl, env: &Env| env.get(frame.get(name)?.as_free()?).cloned();
        let mut steps = Vec::new();
        for (layer, next) in self.layers.iter().zip(&self.layers[1..]) {
            let attempt = layer.attempts.iter().find(|attempt| proposal.raises(attempt.taken))?;
            read(&attempt.names, &mut env);
            read(&next.names, &mut env);
            let values = |frame: &Frame, names: &[Decl]| -> Option<Vec<_>> {
                names.iter().map(|name| value(frame, name, &env)).collect()
            };
            let levels = system.rules[attempt.rule].levels.iter();
            let parameters = levels.map(|level| values(&attempt.frame, &level.parameters));
            let parameters = parameters.collect::<Option<_>>()?;
            let state: State = values(next.state.as_ref()?, &system.variables)?.into();
            steps.push(Step::new(attempt.rule, parameters, state));
        }
        let mut chosen = Request::default();
        if let Some((rule, at)) = place {
            let attempt = self.layers.last()?.attempts.iter().find(|a| a.rule == rule)?;
            read(&attempt.names, &mut env);
            for line in &self.claims.scripts[rule].lines[..at] {
                let Line::Choose(names, _) = line else { continue };
                let own =
                    |name: &Decl| Some((name.name.clone(), value(&attempt.frame, name, &env)?));
                chosen.values.extend(names.iter().filter_map(own));
            }
        }
        Some((steps, chosen))
    }
}
