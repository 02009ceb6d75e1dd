//! How steps, changes and violations read.

use ebrust_kernel::eval::Stuck;
use ebrust_kernel::model::Assignment;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Term};
use ebrust_machine::step::{self, Problem};
use ebrust_machine::system::{Check, Kind, Level};
use ebrust_machine::trace::{self, SavedViolation};
use ebrust_machine::{Instance, Violation};

use super::{Frame, Reply, Session, Tone};

/// How many characters of a value are shown where the user has not asked for it.
const WIDTH: usize = 120;
/// A set whose old and new text are longer than this together is shown by its difference.
const BOTH: usize = 60;

/// An invariant that does not simply hold.
pub(super) struct Flaw {
    pub check: Check,
    pub problem: Problem,
}

impl Session {
    /// The step as one would type it.
    pub(super) fn label(&self, frame: &Frame) -> String {
        let (instance, step) = (self.instance_of(frame), &frame.step);
        let level = &instance.system.rules[step.rule].levels[0];
        let mut label = occurrence(instance, level, &step.parameters[0]);
        let actions = self.machine().event(&level.event).into_iter().flat_map(|e| &e.actions);
        let free = actions.filter(|action| !matches!(action.assignment, Assignment::Equal(..)));
        let chosen: Vec<&Decl> = free.flat_map(|action| action.assignment.targets()).collect();
        let state = instance.system.variables.iter().zip(step.state.iter());
        for (variable, value) in state.filter(|(variable, _)| chosen.contains(variable)) {
            label += &format!(" {}'={}", variable.name, clipped(&instance.show(value)));
        }
        label
    }

    pub(super) fn heading(&self, at: usize) -> String {
        format!("Step {at}: {}", self.label(&self.frames[at]))
    }

    /// What each abstract machine does in the step. Neighbours that do the same share an entry.
    pub(super) fn abstract_steps(&self, frame: &Frame) -> Vec<String> {
        let instance = self.instance_of(frame);
        let rule = &instance.system.rules[frame.step.rule];
        if frame.alone || self.concrete.is_none() || rule.is_initialisation() {
            return Vec::new();
        }
        let mut levels = rule.levels.iter().zip(&frame.step.parameters).skip(1);
        let mut entries: Vec<(Vec<&str>, String)> = Vec::new();
        for machine in self.machine().abstractions() {
            let text = levels.next().map(|(level, values)| occurrence(instance, level, values));
            let text = text.unwrap_or_else(|| "skip".into());
            match entries.last_mut() {
                Some((machines, last)) if *last == text => machines.push(&machine.name),
                _ => entries.push((vec![&machine.name], text)),
            }
        }
        entries.iter().map(|(machines, text)| format!("{}: {text}", machines.join(", "))).collect()
    }

    /// The variables whose values differ from `before`, or all if there is no state before.
    pub(super) fn show_changes(&self, before: Option<&Frame>, reply: &mut Reply) {
        let (instance, Some(state)) = (self.current(), self.state()) else { return };
        let lines = reply.lines.len();
        for (at, (variable, new)) in instance.system.variables.iter().zip(state.iter()).enumerate()
        {
            let text = match before.and_then(|frame| frame.step.state.get(at)) {
                Some(old) if old == new => continue,
                Some(old) => change(instance, old, new),
                None => format!("= {}", clipped(&instance.show(new))),
            };
            reply.say(format!("  {} {text}", self.qualified(variable)));
        }
        if reply.lines.len() == lines && before.is_some() {
            reply.say("  no variable changes");
        }
    }

    /// The variable's name, with its machine if refinement has dropped it.
    pub(super) fn qualified(&self, variable: &Decl) -> String {
        let mut above = self.machine().abstractions();
        match above.find(|machine| machine.variables.contains(variable)) {
            Some(machine) if !self.machine().variables.contains(variable) => {
                format!("{}: {}", machine.name, variable.name)
            }
            _ => variable.name.to_string(),
        }
    }

    /// The invariants that do not hold now, or may not.
    pub(super) fn flaws(&self) -> Vec<Flaw> {
        let (instance, Some(state)) = (self.current(), self.state()) else { return Vec::new() };
        let flaw = |(check, truth): (&Check, Result<bool, Stuck>)| {
            let (source, noun) = (&check.source, trace::kind_name(check.kind));
            let broken = |kind, text| Problem::Violated(Violation::new(kind, Some(source), text));
            let problem = match truth {
                Ok(true) => return None,
                Ok(false) => broken(check.kind, format!("the {noun} {source} is false")),
                Err(Stuck::IllDefined(fault)) => {
                    broken(Kind::WellDefinedness, format!("in the {noun} {source}, {fault}"))
                }
                Err(Stuck::Undecided(why)) => {
                    Problem::Undecided(format!("the {noun} {source} is undecided: {why}"))
                }
            };
            Some(Flaw { check: check.clone(), problem })
        };
        let truths = step::invariants(instance, state);
        instance.system.invariants.iter().zip(truths).filter_map(flaw).collect()
    }

    /// One line if all invariants hold, and otherwise each that does not.
    pub(super) fn show_flaws(&mut self, reply: &mut Reply) {
        let (flaws, all) = (self.flaws(), self.current().system.invariants.len());
        flaws.iter().for_each(|flaw| self.show_flaw(flaw, reply));
        let text = match (all - flaws.len(), flaws.is_empty()) {
            _ if self.frames.is_empty() => return,
            (0, _) => return,
            (1, true) => "The invariant holds.".into(),
            (1, false) => "The other invariant holds.".into(),
            (holding, true) => format!("All {holding} invariants hold."),
            (holding, false) => format!("The other {holding} invariants hold."),
        };
        reply.tell(if flaws.is_empty() { Tone::Good } else { Tone::Plain }, text);
    }

    pub(super) fn show_flaw(&mut self, flaw: &Flaw, reply: &mut Reply) {
        self.show_problem(&flaw.problem, reply);
        if matches!(flaw.problem, Problem::Violated(_)) {
            reply.say(format!("  {}", flaw.check.predicate));
            self.show_reads(&flaw.check.predicate, reply);
        }
    }

    /// The values of the variables and constants in a formula.
    pub(super) fn show_reads(&self, formula: &Term, reply: &mut Reply) {
        let env = self.env();
        for name in formula.free_names().into_iter().filter(|decl| !decl.is_carrier()) {
            let value = env.get(&name.name).map(|value| env.show(value));
            if let Some(value) = value.filter(|value| *value != *name.name) {
                reply.say(format!("    {} = {}", name.name, clipped(&value)));
            }
        }
    }

    /// Says why the abstractions stay behind, if they do so at the latest step.
    pub(super) fn show_parting(&mut self, reply: &mut Reply) {
        let Some(problem) = self.frames.last().and_then(|frame| frame.parting.clone()) else {
            return;
        };
        match problem {
            // Its rule is one of the instance with the abstractions.
            Problem::Violated(violation) => {
                let worded = SavedViolation::new(&self.instance, &violation);
                self.show_violation("", worded, reply);
            }
            undecided => self.show_problem(&undecided, reply),
        }
        let name = &self.machine().name;
        reply.say(format!(
            "From here `{name}` runs without its abstractions; `undo` brings them back."
        ));
    }

    pub(super) fn show_problem(&mut self, problem: &Problem, reply: &mut Reply) {
        match problem {
            Problem::Violated(violation) => self.violated("", violation, reply),
            undecided => reply.doubt(format!("Undecided: {undecided}")),
        }
    }

    pub(super) fn violated(&mut self, indent: &str, violation: &Violation, reply: &mut Reply) {
        self.show_violation(indent, self.worded(violation), reply);
    }

    /// A violation under the listed step that commits it.
    pub(super) fn annotate(&mut self, violation: &Violation, reply: &mut Reply) {
        let worded = self.worded(violation);
        reply.tell(Tone::Bad, format!("     Violation ({}): {}", worded.kind, worded.message));
        self.record(worded, reply);
    }

    fn show_violation(&mut self, indent: &str, worded: SavedViolation, reply: &mut Reply) {
        let values =
            worded.parameters.iter().map(|(name, value)| format!(" {name}={}", clipped(value)));
        let values: String = values.collect();
        let by = worded.event.as_ref().map(|event| format!(" by `{event}{values}`"));
        let (kind, by, message) = (&worded.kind, by.unwrap_or_default(), &worded.message);
        reply.tell(Tone::Bad, format!("{indent}Violation ({kind}){by}: {message}"));
        self.record(worded, reply);
    }

    pub(super) fn worded(&self, violation: &Violation) -> SavedViolation {
        SavedViolation::new(self.current(), violation)
    }

    pub(super) fn record(&mut self, violation: SavedViolation, reply: &mut Reply) {
        reply.violated = true;
        reply.append("violations", &violation);
        self.first_violation.get_or_insert_with(|| violation.clone());
        if let Some(frame) = self.frames.last_mut() {
            frame.violation.get_or_insert(violation);
        }
    }
}

fn occurrence(instance: &Instance, level: &Level, values: &[Value]) -> String {
    let given = level.parameters.iter().zip(values).map(|(parameter, value)| {
        format!(" {}={}", trace::declared(&parameter.name), clipped(&instance.show(value)))
    });
    format!("{}{}", level.event, given.collect::<String>())
}

fn change(instance: &Instance, old: &Value, new: &Value) -> String {
    let [was, is] = [old, new].map(|value| instance.show(value));
    let long = was.chars().count() + is.chars().count() > BOTH;
    let sets = old.members().zip(new.members());
    let Some((old, new)) = sets.filter(|(old, new)| long && !old.is_empty() && !new.is_empty())
    else {
        return format!("= {}  (was {})", clipped(&is), clipped(&was));
    };
    let difference = |(verb, own, other): (&str, &[Value], &[Value])| {
        let only = own.iter().filter(|member| other.binary_search(member).is_err());
        let only: Vec<Value> = only.cloned().collect();
        (!only.is_empty()).then(|| format!("{verb} {}", clipped(&instance.show(&Value::set(only)))))
    };
    let parts = [("gains", new, old), ("loses", old, new)].into_iter().filter_map(difference);
    parts.collect::<Vec<_>>().join(" and ")
}

/// Of an invariant with this flaw.
pub(super) fn status(flaw: Option<&Problem>) -> (Tone, &'static str) {
    match flaw {
        None => (Tone::Plain, "holds"),
        Some(Problem::Violated(own)) if own.kind == Kind::WellDefinedness => {
            (Tone::Bad, "ill-defined")
        }
        Some(Problem::Violated(_)) => (Tone::Bad, "false"),
        Some(_) => (Tone::Doubt, "undecided"),
    }
}

pub(super) fn clipped(text: &str) -> String {
    clipped_at(text, WIDTH)
}

pub(super) fn clipped_at(text: &str, width: usize) -> String {
    match text.char_indices().nth(width) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

/// "1 step", "2 steps".
pub(super) fn steps(count: usize) -> String {
    format!("{count} step{}", if count == 1 { "" } else { "s" })
}
