//! From the instructions of events to moves, and from checks to the suspect bit.

use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Term};
use ebrust_machine::Instance;
use ebrust_machine::system::{Check, Condition, Instruction, Kind, Rule, Source};

use super::edits::Edit;
use super::fields::Field;
use super::{Lowering, MAX_MEMBERS, Result, Sym};
use crate::gates::{Bit, Move, Program};

/// One rule on its way to its moves.
pub(super) struct Run<'a> {
    pub rule: usize,
    /// Whether each move is to have one value for each parameter.
    is_labelled: bool,
    variables: &'a [(Term, Field<'a>)],
    /// The bits of the state before.
    before: &'a [Bit],
    pub moves: Vec<Move>,
    /// Conditions under which the evaluator must look at the state.
    pub alarms: Vec<Bit>,
    /// What the instructions so far have done to single members of large sets.
    edits: Vec<Edit>,
}

impl<'a> Run<'a> {
    pub fn new(variables: &'a [(Term, Field)], before: &'a [Bit], is_labelled: bool) -> Run<'a> {
        Run {
            rule: 0,
            is_labelled,
            variables,
            before,
            moves: Vec::new(),
            alarms: Vec::new(),
            edits: Vec::new(),
        }
    }
}

fn at(source: &Source) -> impl Fn(String) -> String {
    move |reason| format!("{reason} ({source})")
}

impl Lowering {
    pub(super) fn program(
        mut self,
        instance: &Instance,
        variables: &[(Term, Field)],
        width: usize,
        predicates: Option<&[Term]>,
    ) -> Result<Program> {
        let mut suspect = match predicates {
            None => self.broken_invariants(instance)?,
            Some(_) => Vec::new(),
        };
        let mut observed = Vec::new();
        for predicate in predicates.unwrap_or_default() {
            let (holds, ill) = self.observe(predicate)?;
            observed.push(holds);
            suspect.push(ill);
        }
        let mut within_bound = Bit::TRUE;
        if let Some(bound) = &instance.bound {
            let lowered = self.watch(|this| this.holds(bound));
            let (holds, ill) = lowered.map_err(|reason| format!("{reason} (the bound)"))?;
            within_bound = holds;
            suspect.push(ill);
        }
        let before: Vec<Bit> = (0..width).map(|at| self.circuit.input(at)).collect();
        let mut run = Run::new(variables, &before, predicates.is_some());
        let rules: Vec<(usize, &Rule)> = instance.system.rules.iter().enumerate().collect();
        let events = rules.chunk_by(|a, b| a.1.event() == b.1.event());
        for rules in events.filter(|rules| !rules[0].1.is_initialisation()) {
            self.event(rules, &mut run)
                .map_err(|reason| format!("in event `{}`, {reason}", rules[0].1.event()))?;
        }
        let Run { mut moves, alarms, .. } = run;
        moves.sort_by_key(|own| own.rule);
        moves.iter_mut().for_each(|own| own.enabled = self.circuit.and(own.enabled, within_bound));
        moves.retain(|own| own.enabled != Bit::FALSE);
        let alarm = self.circuit.any(alarms);
        suspect.push(self.circuit.and(alarm, within_bound));
        let suspect = self.circuit.any(suspect);
        let may_stop = if predicates.is_none() { self.may_stop(instance) } else { Bit::FALSE };
        Ok(Program {
            circuit: self.circuit,
            width,
            moves,
            suspect,
            within_bound,
            may_stop,
            observed,
        })
    }

    /// Where a state is final, or an event is enabled just outside a range.
    fn may_stop(&mut self, instance: &Instance) -> Bit {
        let system = &instance.system;
        let cuts = system.cuts.iter().filter(|cut| !system.rules[cut.rule].is_initialisation());
        let mut cases = Vec::new();
        for predicate in instance.final_states.iter().chain(cuts.map(|cut| &cut.nearby)) {
            cases.extend(self.fails(predicate).map(|fails| !fails));
        }
        self.circuit.any(cases)
    }

    /// For each invariant, where it fails.
    pub(super) fn broken_invariants(&mut self, instance: &Instance) -> Result<Vec<Bit>> {
        let broken = |(place, own): (usize, &Check)| {
            if instance.is_known_to_follow(place) == Some(true) {
                return Ok(Bit::FALSE);
            }
            let is_proved = || own.kind == Kind::Theorem && instance.follows(place);
            let lowered = self.fails(&own.predicate).map_err(at(&own.source));
            lowered.or_else(|reason| if is_proved() { Ok(Bit::FALSE) } else { Err(reason) })
        };
        instance.system.invariants.iter().enumerate().map(broken).collect()
    }

    /// Where a predicate of the user's is true, and where it is ill defined.
    pub(super) fn observe(&mut self, predicate: &Term) -> Result<(Bit, Bit)> {
        let lowered = self.watch(|this| this.holds(predicate));
        lowered.map_err(|reason| format!("{reason} (`{predicate}`)"))
    }

    /// The rules of one event, which all begin with the same choice of its parameters.
    fn event(&mut self, rules: &[(usize, &Rule)], run: &mut Run) -> Result<()> {
        let Some(Instruction::Choose { names, conditions, .. }) = rules[0].1.instructions.first()
        else {
            return Err("the parameters are not chosen first".into());
        };
        let later = rules.iter().flat_map(|rule| &rule.1.instructions[1..]);
        let is_witnessed = later.flat_map(Instruction::binds).any(|own| !own.name.ends_with('\''));
        self.choose(names, conditions, Bit::TRUE, run, &|this, path, run| {
            let first = run.moves.len();
            for (at, rule) in rules {
                run.rule = *at;
                this.perform(&rule.instructions[1..], path, run)?;
            }
            if is_witnessed {
                this.drop_repeats(&mut run.moves[first..], run.before)?;
            }
            if run.is_labelled {
                let moves = run.moves.split_off(first);
                run.moves.extend(this.label(moves, names)?);
            } else {
                let fixed = |own: &Decl| match this.value(&own.into()) {
                    Ok(Sym::Known(value)) => Some((own.name.clone(), value)),
                    _ => None,
                };
                let fixed = Vec::from_iter(names.iter().filter_map(fixed));
                run.moves[first..].iter_mut().for_each(|own| own.fixed.clone_from(&fixed));
            }
            Ok(())
        })?;
        Ok(())
    }

    /// Splits moves by the values of their parameters, which may depend on the state.
    fn label(&mut self, mut moves: Vec<Move>, parameters: &[Decl]) -> Result<Vec<Move>> {
        for parameter in parameters {
            let value = self.value(&parameter.into())?;
            for own in std::mem::take(&mut moves) {
                for (value, enabled) in self.cases(&value, own.enabled)? {
                    self.spend(own.writes.len())?;
                    let parameters: Vec<Value> = [&own.parameters[..], &[value]].concat();
                    let writes = own.writes.clone();
                    moves.push(Move {
                        rule: own.rule,
                        parameters,
                        fixed: Vec::new(),
                        enabled,
                        writes,
                    });
                }
            }
        }
        Ok(moves)
    }

    /// Where a predicate is false or ill defined.
    fn fails(&mut self, predicate: &Term) -> Result<Bit> {
        let (holds, ill) = self.watch(|this| this.holds(predicate))?;
        Ok(self.circuit.or(!holds, ill))
    }

    /// Follows the instructions from the states where `path` is true.
    pub(super) fn perform(
        &mut self,
        instructions: &[Instruction],
        path: Bit,
        run: &mut Run,
    ) -> Result<()> {
        let (mut defined, edited) = (Vec::new(), run.edits.len());
        let mut rest = instructions.iter();
        loop {
            match rest.next() {
                None => break self.finish(path, run)?,
                Some(Instruction::Check(check)) => {
                    let fails = self.fails(&check.predicate).map_err(at(&check.source))?;
                    self.alarm(path, fails, run);
                }
                Some(Instruction::Define { name, value, .. })
                    if let Some((edit, ill)) =
                        self.edit(name, value, rest.as_slice(), run.variables) =>
                {
                    self.alarm(path, ill, run);
                    run.edits.push(edit);
                }
                Some(Instruction::Define { name, value, source }) => {
                    let (value, ill) = self.watch(|this| this.value(value)).map_err(at(source))?;
                    self.alarm(path, ill, run);
                    self.names.define(name, value);
                    defined.push(Term::from(name));
                }
                Some(Instruction::Choose { names, conditions, otherwise }) => {
                    let then = |this: &mut Self, path, run: &mut Run| {
                        this.perform(rest.as_slice(), path, run)
                    };
                    let possible = self.choose(names, conditions, path, run, &then)?;
                    if otherwise.is_some() {
                        self.alarm(path, !possible, run);
                    }
                    break;
                }
            }
        }
        run.edits.truncate(edited);
        for slot in self.names.slots_of(&defined) {
            self.names.replace(slot, None);
        }
        Ok(())
    }

    /// Goes on with each solution, and says where there is one.
    pub(super) fn choose(
        &mut self,
        names: &[Decl],
        conditions: &[Condition],
        path: Bit,
        run: &mut Run,
        then: &dyn Fn(&mut Self, Bit, &mut Run) -> Result<()>,
    ) -> Result<Bit> {
        let variables: Vec<Term> = names.iter().map(Term::from).collect();
        let all: Vec<Term> =
            conditions.iter().flat_map(|c| c.predicate.conjuncts_for(true)).collect();
        let (solutions, ill) = self.watch(|this| this.solutions(&variables, &all))?;
        self.alarm(path, ill, run);
        for solution in &solutions {
            let path = self.circuit.and(path, solution.holds);
            if path != Bit::FALSE {
                self.with(&solution.bindings, |this| then(this, path, run))?;
            }
        }
        Ok(self.circuit.any(solutions.iter().map(|solution| solution.holds)))
    }

    pub(super) fn alarm(&mut self, path: Bit, fault: Bit, run: &mut Run) {
        if fault != Bit::FALSE {
            // The guards often rule the fault out. If not, its first form is the better shared.
            let mut given = self.circuit.assume(path);
            let simpler = self.circuit.restrict(fault, &mut given);
            let fault = if simpler.is_constant() { simpler } else { fault };
            let alarm = self.circuit.and(path, fault);
            run.alarms.extend((alarm != Bit::FALSE).then_some(alarm));
        }
    }

    /// Stores the after-values that the instructions have bound.
    fn finish(&mut self, enabled: Bit, run: &mut Run) -> Result<()> {
        let (mut after, mut fits) = (run.before.to_vec(), Vec::new());
        self.spend(after.len() / 16)?;
        for (primed, field) in run.variables {
            let binding = self.names.slot(primed).and_then(|slot| self.names.get(slot));
            if let Some(value) = binding.map(|binding| binding.value.clone()) {
                let stored = self.store(field, vec![(value, Bit::TRUE)], &mut after);
                fits.push(stored.map_err(|reason| format!("{reason} (the value of `{primed}`)"))?);
            }
        }
        for edit in &run.edits {
            edit.writes.iter().for_each(|&(at, bit)| after[at] = bit);
            fits.push(edit.fits);
        }
        let (mut given, mut writes) = (self.circuit.assume(enabled), Vec::new());
        for (at, (&new, &old)) in after.iter().zip(run.before).enumerate() {
            if new != old {
                let [new, old] = [new, old].map(|bit| self.circuit.restrict(bit, &mut given));
                writes.extend((new != old).then_some((at, new)));
            }
        }
        let fits = self.circuit.all(fits);
        self.alarm(enabled, !fits, run);
        run.moves.push(Move {
            rule: run.rule,
            parameters: Vec::new(),
            fixed: Vec::new(),
            enabled,
            writes,
        });
        if run.moves.len() > MAX_MEMBERS {
            return Err(format!("the events have more than {MAX_MEMBERS} cases"));
        }
        Ok(())
    }

    /// Disables each move where an earlier one leads to the same state. They differ only in
    /// abstract parameters, and so are one transition.
    fn drop_repeats(&mut self, moves: &mut [Move], before: &[Bit]) -> Result<()> {
        let after = |own: &Move, at: usize| {
            own.writes.iter().find(|write| write.0 == at).map_or(before[at], |write| write.1)
        };
        for later in (1..moves.len()).rev() {
            let own = &moves[later];
            let earlier = moves[..later].iter().map(|other| (other, other.enabled));
            let repeats = self.some(earlier, |this, other| {
                if this.circuit.excludes(own.enabled, other.enabled) {
                    return Ok(Bit::FALSE);
                }
                this.spend(own.writes.len() + other.writes.len())?;
                let written = own.writes.iter().chain(&other.writes);
                let differs =
                    written.map(|&(at, _)| this.circuit.xor(after(own, at), after(other, at)));
                let differs: Vec<Bit> = differs.collect();
                Ok(!this.circuit.any(differs))
            })?;
            moves[later].enabled = self.circuit.and(moves[later].enabled, !repeats);
        }
        Ok(())
    }
}
