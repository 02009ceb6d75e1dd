//! From a Markov chain to a program whose moves come in weighted choices.

use std::cell::RefCell;
use std::ops::Range;

use ebrust_kernel::Term;
use ebrust_machine::Instance;
use ebrust_machine::system::Instruction;
use ebrust_machine::weights::{AMOUNT_BITS, Goal, Weighting};

use super::rules::Run;
use super::{Layout, Lowering, Result};
use crate::gates::{Bit, Program};

/// In a state that is not suspect, the taken choices are the branches of the chain.
pub struct Weighted {
    /// It observes that a run has reached its goal, and then that it has met what it must avoid
    /// instead. A move is enabled only where its choice is taken.
    pub program: Program,
    pub choices: Vec<Choice>,
}

/// An event with values for its parameters, which may depend on the state.
pub struct Choice {
    /// Where it has a probability above 0.
    pub taken: Bit,
    /// From the lowest bit up. These two mean something only where it is taken.
    pub weight: Vec<Bit>,
    pub cost: Vec<Bit>,
    /// Those of [`Program::moves`] that are enabled are equally likely.
    pub moves: Range<usize>,
}

/// The chain's behaviour on the states that fit the layout.
pub fn weighted(
    instance: &Instance,
    weightings: &[Weighting],
    goal: &Goal,
    layout: &Layout,
) -> Result<Weighted> {
    let mut this = Lowering::new(instance);
    let fields = this.load(&instance.system.variables, layout)?;
    let mut suspect = this.broken_invariants(instance)?;
    let mut going = Bit::TRUE;
    // Each of the three need be well defined only where those before it let the run go on.
    let mut ends = |predicate: &Term| {
        let (holds, ill) = this.observe(predicate)?;
        suspect.push(this.circuit.and(going, ill));
        let ends = this.circuit.and(going, holds);
        going = this.circuit.and(going, !holds);
        Ok::<Bit, String>(ends)
    };
    let observed = vec![ends(&goal.reach)?, ends(&goal.avoid)?];
    let within_bound = !ends(&instance.bound.as_ref().map_or(Term::truth(false), |own| !own))?;
    let width = layout.width();
    let before: Vec<Bit> = (0..width).map(|at| this.circuit.input(at)).collect();
    let mut run = Run::new(&fields, &before, false);
    let mut choices = Vec::new();
    for (at, rule) in instance.system.rules.iter().enumerate() {
        if !rule.is_initialisation() {
            run.rule = at;
            let own = this.choices(instance, weightings, &mut run);
            choices.extend(own.map_err(|why| format!("in event `{}`, {why}", rule.event()))?);
        }
    }
    let Run { mut moves, mut alarms, .. } = run;
    let is_immediate = |choice: &Choice| weightings[moves[choice.moves.start].rule].immediate;
    let immediate: Vec<bool> = choices.iter().map(is_immediate).collect();
    alarms.push(this.compete(&mut choices, &immediate, going));
    for choice in &choices {
        for own in &mut moves[choice.moves.clone()] {
            own.enabled = this.circuit.and(own.enabled, choice.taken);
        }
    }
    let alarm = this.circuit.any(alarms);
    suspect.push(this.circuit.and(alarm, going));
    let (suspect, circuit) = (this.circuit.any(suspect), this.circuit);
    let program =
        Program { circuit, width, moves, suspect, within_bound, may_stop: Bit::FALSE, observed };
    Ok(Weighted { program, choices })
}

impl Lowering {
    /// The choices of the rule that is being run, as yet taken wherever they are enabled.
    fn choices(
        &mut self,
        instance: &Instance,
        weightings: &[Weighting],
        run: &mut Run,
    ) -> Result<Vec<Choice>> {
        let (rule, weighting) = (&instance.system.rules[run.rule], &weightings[run.rule]);
        let [Instruction::Choose { names, conditions, .. }, rest @ ..] = &rule.instructions[..]
        else {
            return Err("the parameters are not chosen first".into());
        };
        let choices = RefCell::new(Vec::new());
        self.choose(names, conditions, Bit::TRUE, run, &|this, taken, run| {
            let weight = this.amount(&weighting.weight, taken, run)?;
            let cost = this.amount(&weighting.cost, taken, run)?;
            let first = run.moves.len();
            this.perform(rest, taken, run)?;
            // With no move, its actions are infeasible, which has raised an alarm.
            if first < run.moves.len() {
                let moves = first..run.moves.len();
                choices.borrow_mut().push(Choice { taken, weight, cost, moves });
            }
            Ok(())
        })?;
        Ok(choices.into_inner())
    }

    /// The bits of a weight or a cost, with an alarm where it is out of range.
    fn amount(&mut self, term: &Term, path: Bit, run: &mut Run) -> Result<Vec<Bit>> {
        let lowered = self.watch(|this| {
            let value = this.value(term)?;
            this.word(&value)
        });
        let (word, ill) = lowered.map_err(|reason| format!("{reason} (`{term}`)"))?;
        let fits = word.is_within(0, (1 << AMOUNT_BITS) - 1, &mut self.circuit);
        let fault = self.circuit.or(ill, !fits);
        self.alarm(path, fault, run);
        let digits = 128 - word.high.max(0).leading_zeros() as usize;
        Ok((0..digits.min(AMOUNT_BITS)).map(|at| word.bit(at)).collect())
    }

    /// Narrows each choice to where it can be taken, and says where the total weight is 0.
    fn compete(&mut self, choices: &mut [Choice], immediate: &[bool], going: Bit) -> Bit {
        let circuit = &mut self.circuit;
        let enabled = circuit.any(choices.iter().map(|choice| choice.taken));
        for choice in choices.iter_mut() {
            let is_positive = circuit.any(choice.weight.iter().copied());
            choice.taken = circuit.and(choice.taken, is_positive);
        }
        let possible = circuit.any(choices.iter().map(|choice| choice.taken));
        let urgent = choices.iter().zip(immediate).filter(|(_, immediate)| **immediate);
        let urgent = circuit.any(urgent.map(|(choice, _)| choice.taken));
        let at_leisure = circuit.and(going, !urgent);
        for (choice, &immediate) in choices.iter_mut().zip(immediate) {
            choice.taken = circuit.and(choice.taken, if immediate { going } else { at_leisure });
        }
        circuit.and(enabled, !possible)
    }
}
