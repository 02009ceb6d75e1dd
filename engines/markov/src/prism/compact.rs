//! The chain from its circuit: a Boolean variable for each bit, and a branch for each move.

use ebrust_circuit::gates::{Bit, Move};
use ebrust_circuit::lower::{Choice, Layout, Weighted};
use ebrust_circuit::packed::widening::{Attempt, pack, widening};
use ebrust_machine::{Limits, State};

use super::formulas::{Expression, Formulas};
use super::header::{comment, header, identifier};
use super::survey::{Survey, survey};
use super::{Export, Failure, Form};
use crate::Chain;

/// The operators and operands that a checker is left with when it has expanded the formulas.
const LARGEST_EXPANSION: u64 = 2_000_000;
const DEEPEST_EXPANSION: usize = 300;
/// What stands between the branches of a command.
const PLUS: &str = "\n    + ";

pub(super) fn export(chain: &Chain, initial: &[State], limits: &Limits) -> Result<Export, Failure> {
    widening(&chain.instance, initial, |layout| {
        let weighted = chain.lowered(layout)?;
        let notes = match survey(chain, initial, layout, &weighted.program, limits)? {
            Survey::Outgrown(misfits) => return Ok(Attempt::Outgrown(misfits)),
            Survey::Clean => Vec::new(),
            Survey::Partial(states) => vec![format!(
                "only {states} states were checked, so the answers count only if \
                 `P>0 [ F \"fault\" ]` is false"
            )],
        };
        let checked = notes.is_empty();
        let body = body(chain, layout, initial, weighted, checked)?;
        let text = header(chain, initial.len(), checked) + &body;
        Ok(Attempt::Answered(Export { text, form: Form::Compact, checked, notes }))
    })
}

fn body(
    chain: &Chain,
    layout: &Layout,
    initial: &[State],
    mut weighted: Weighted,
    checked: bool,
) -> Result<String, String> {
    if layout.width() == 0 {
        return Err("no variable has more than one value".into());
    }
    let conditions = Conditions::new(&mut weighted, initial.len() > 1, checked);
    let mut outputs = vec![Bit::TRUE, conditions.going, conditions.ended];
    outputs.extend(conditions.labels.iter().map(|label| &label.1).chain(&conditions.guards));
    for choice in &weighted.choices {
        outputs.extend([choice.taken].iter().chain(&choice.weight).chain(&choice.cost));
        for own in &weighted.program.moves[choice.moves.clone()] {
            outputs.extend(own.writes.iter().map(|write| write.1).chain([own.enabled]));
        }
    }
    let names = names(chain, layout);
    let formulas = Formulas::new(&mut weighted.program.circuit, &names, &outputs);
    let mut writer = Writer { formulas, names, text: String::new(), size: 0, depth: 0 };
    writer.variables(layout.width(), &pack(layout, initial)?);
    let (total, cost) = writer.averages(&weighted.choices);
    writer.events(chain, &weighted, &conditions, &total);
    writer.observations(&conditions, &cost);
    if writer.size > LARGEST_EXPANSION || writer.depth > DEEPEST_EXPANSION {
        let (size, depth) = (writer.size, writer.depth);
        return Err(format!("the formulas are too large to expand: {size} parts, {depth} deep"));
    }
    Ok(format!("\n{}\n{}", writer.formulas.definitions, writer.text))
}

/// The bits of a state, and then whether the initialisation has happened.
fn names(chain: &Chain, layout: &Layout) -> Vec<String> {
    let mut names = Vec::new();
    for ((at, shape), variable) in layout.fields().zip(&chain.instance.system.variables) {
        names.extend((at..at + shape.width()).map(|bit| identifier(bit, &variable.name)));
    }
    names.push("started".into());
    names
}

/// None holds before the initialisation. A fault is only labelled, and runs go on from it with no
/// meaning: to stop them, every guard would have to repeat all the invariants.
struct Conditions {
    /// Some event is taken.
    going: Bit,
    ended: Bit,
    /// Where each choice is taken, if all have the same constant weight. Otherwise none.
    guards: Vec<Bit>,
    labels: [(&'static str, Bit); 5],
}

impl Conditions {
    fn new(weighted: &mut Weighted, picks_start: bool, checked: bool) -> Conditions {
        let (program, choices) = (&mut weighted.program, &weighted.choices);
        let circuit = &mut program.circuit;
        let started = if picks_start { circuit.input(program.width) } else { Bit::TRUE };
        let suspect = if checked { Bit::FALSE } else { program.suspect };
        let moving = circuit.any(choices.iter().map(|choice| choice.taken));
        let (reach, avoid) = (program.observed[0], program.observed[1]);
        let stuck = !circuit.any([moving, reach, avoid, !program.within_bound]);
        let [going, reach, avoid, beyond, stuck, fault] =
            [moving, reach, avoid, !program.within_bound, stuck, suspect]
                .map(|bit| circuit.and(started, bit));
        let is_uniform = choices.iter().all(|choice| {
            choice.weight == choices[0].weight && choice.weight.iter().all(|bit| bit.is_constant())
        });
        let uniform = if is_uniform { &choices[..] } else { &[] };
        let guards = uniform.iter().map(|choice| circuit.and(started, choice.taken)).collect();
        let labels = [
            ("reach", reach),
            ("avoid", avoid),
            ("beyond_bound", beyond),
            ("stuck", stuck),
            ("fault", fault),
        ];
        Conditions { going, ended: circuit.and(started, !going), guards, labels }
    }
}

struct Writer {
    formulas: Formulas,
    names: Vec<String>,
    /// What follows the formulas.
    text: String,
    /// Of all the expressions in the text, once they are expanded.
    size: u64,
    depth: usize,
}

impl Writer {
    /// Declares them, with a command that picks the initial state if there are several.
    fn variables(&mut self, width: usize, initial: &[u64]) {
        let states: Vec<&[u64]> = initial.chunks(width.div_ceil(64)).collect();
        let is_set = |state: &[u64], at: usize| state[at / 64] >> (at % 64) & 1 == 1;
        self.text += "module machine\n";
        for (at, name) in self.names[..width].iter().enumerate() {
            self.text += &format!("  {name} : bool init {};\n", is_set(states[0], at));
        }
        if states.len() > 1 {
            let branch = |state: &&[u64]| {
                let changed = (0..width).filter(|&at| is_set(state, at) != is_set(states[0], at));
                let writes = changed.map(|at| (at, Bit::of(is_set(state, at))));
                let writes: Vec<_> = writes.chain([(width, Bit::TRUE)]).collect();
                format!("1.0/{}.0 : {}", states.len(), self.update(&writes))
            };
            let branches: Vec<String> = states.iter().map(branch).collect();
            self.text += "  started : bool init false;\n\n  // The initialisation.\n";
            self.text += &format!("  [] !started ->\n      {};\n", branches.join(PLUS));
        }
    }

    /// The total weight of the choices that can be taken, and what they cost on average.
    fn averages(&mut self, choices: &[Choice]) -> (Expression, Expression) {
        let (mut weights, mut costs) = (Vec::new(), Vec::new());
        for (at, choice) in choices.iter().enumerate() {
            let taken = self.formulas.bit(choice.taken);
            let weight = self.formulas.number(&choice.weight).only_if(&taken);
            let weight = self.formulas.define(&format!("weight{at}"), weight);
            costs.push(weight.with("*", &self.formulas.number(&choice.cost)));
            weights.push(weight);
        }
        // Any total but 0 will do where no event is taken.
        let total = self.formulas.define("total_weight", Expression::sum(&weights).at_least_1());
        let cost = Expression::sum(&costs).with("/", &total);
        (total, cost)
    }

    /// A checker picks uniformly among the enabled commands, so choices that differ in weight
    /// must share one. That is slower, since each branch then computes the total anew.
    fn events(
        &mut self,
        chain: &Chain,
        weighted: &Weighted,
        when: &Conditions,
        total: &Expression,
    ) {
        let mut shared = Vec::new();
        for (at, choice) in weighted.choices.iter().enumerate() {
            let moves = &weighted.program.moves[choice.moves.clone()];
            let event = comment(chain.instance.system.rules[moves[0].rule].event());
            let share = match when.guards.get(at) {
                Some(_) => Expression::real(1),
                None => self.formulas.number(&choice.weight).with("/", total),
            };
            let branches = format!("{event}\n      {}", self.branches(at, moves, share).join(PLUS));
            match when.guards.get(at) {
                Some(&guard) => self.command(guard, &branches),
                None => shared.push(branches),
            }
        }
        if !shared.is_empty() {
            self.command(when.going, &shared.join(PLUS));
        }
        self.command(when.ended, "// The run has ended.\n      true");
        self.text += "endmodule\n\n";
    }

    fn command(&mut self, guard: Bit, branches: &str) {
        let guard = self.bit(guard);
        self.text += &format!("\n  [] {guard} -> {branches};\n");
    }

    /// The after-states of a choice, which divide its share of the probability among them.
    fn branches(&mut self, at: usize, moves: &[Move], mut share: Expression) -> Vec<String> {
        if moves.len() > 1 {
            let one = |own: &Move| Expression::real(1).only_if(&self.formulas.bit(own.enabled));
            let count = Expression::sum(&Vec::from_iter(moves.iter().map(one))).at_least_1();
            share = share.with("/", &self.formulas.define(&format!("outcomes{at}"), count));
        }
        let branch = |own: &Move| {
            let probability = self.count(&share.only_if(&self.formulas.bit(own.enabled)));
            format!("{probability} : {}", self.update(&own.writes))
        };
        moves.iter().map(branch).collect()
    }

    fn observations(&mut self, conditions: &Conditions, cost: &Expression) {
        for (label, holds) in conditions.labels {
            let holds = self.bit(holds);
            self.text += &format!("label \"{label}\" = {holds};\n");
        }
        let (going, cost) = (self.bit(conditions.going), self.count(cost));
        self.text += &format!("\nrewards \"cost\"\n  {going} : {cost};\nendrewards\n");
    }

    fn update(&mut self, writes: &[(usize, Bit)]) -> String {
        let assignment = |&(at, value): &(usize, Bit)| {
            let value = self.bit(value);
            format!("({}'={value})", self.names[at])
        };
        let assignments: Vec<String> = writes.iter().map(assignment).collect();
        if assignments.is_empty() { "true".into() } else { assignments.join(" & ") }
    }

    fn bit(&mut self, bit: Bit) -> String {
        self.count(&self.formulas.bit(bit))
    }

    /// The text of an expression that is about to be written.
    fn count(&mut self, expression: &Expression) -> String {
        self.size = self.size.saturating_add(expression.size);
        self.depth = self.depth.max(expression.depth);
        expression.to_string()
    }
}
