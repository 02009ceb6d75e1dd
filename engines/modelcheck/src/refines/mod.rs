//! Refinement by exploration: a machine against its abstraction, with its new events hidden.
//!
//! The two machines run apart, so no gluing invariant or witness is needed. What is seen of a step
//! is the abstract event, the parameters that are kept, and the variables that are kept.

mod abstraction;
mod confirm;
mod divergence;
mod normal;
mod search;
#[cfg(test)]
mod tests;
mod view;

use std::mem::take;
use std::sync::Arc;

use ebrust_kernel::Term;
use ebrust_kernel::model::Machine;
use ebrust_machine::system::Instruction;
use ebrust_machine::{
    Answer, Instance, Limits, Occurrence, Progress, Step, System, Verdict, updated,
};

use crate::graph::{Edge, Graph, Node};
use abstraction::Abstraction;
use confirm::Validator;
use normal::NormalForm;
use search::Search;
use view::View;

/// The graph is first built with at most so many states, so that a short counterexample is found
/// even where the states have no end.
const PREVIEWS: [u64; 2] = [1 << 10, 1 << 17];
/// So many states are searched beyond a choice that cannot be listed.
const SAMPLED: u64 = 2_000;

/// What the abstraction must allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Semantics {
    /// Each trace of the machine. Divergence is told in a note.
    Traces,
    /// Also each set of events that the machine refuses in a stable state. Divergence is a
    /// violation.
    Failures,
}

/// A run in the graph.
struct Path {
    first: Node,
    edges: Vec<Edge>,
    /// As in [`Violation::lasso`](ebrust_machine::Violation::lasso).
    lasso: Option<usize>,
}

/// Checks that the instance's machine refines its direct abstraction.
///
/// The counts and the trace are those of the machine alone, which is [`Instance::concrete`].
/// Invariants, theorems and variants are not checked. A machine that refines nothing gives
/// [`Verdict::Incomplete`].
pub fn check(
    instance: &Instance,
    semantics: Semantics,
    limits: &Limits,
    progress: &dyn Fn(Progress),
) -> Answer {
    let machine = &instance.system.machine;
    let Some(above) = &machine.abstraction else {
        return Answer::new(Verdict::Incomplete(format!("`{}` refines nothing", machine.name)));
    };
    let (instance, limits) = (&instance.until(limits.until()), &limits.with_default_memory());
    let ([own_bound, abstract_bound], unused) = share_bound(instance, above);
    let alone = updated!(instance.with_system(bare(machine)), bound = own_bound);
    let abstraction = &Abstraction::new(instance, above, abstract_bound, limits);
    let validator = Validator { view: &View::new(&alone, above), abstraction, semantics };
    let mut answer = explore(&validator, limits, progress);
    let unused = unused.iter().map(|part| format!("the bound `{part}` fits neither machine alone"));
    answer.notes.extend(unused);
    answer
}

/// For each step of a trace from [`check`], the abstract events that it shows, with the parameters
/// that are kept: none for a new event, and several for a merge.
#[doc(hidden)] // For the CLI.
pub fn shown(instance: &Instance, trace: &[Step]) -> Vec<Vec<Occurrence>> {
    let (alone, _) = instance.concrete(&[]);
    let view = alone.system.machine.abstraction.as_ref().map(|above| View::new(&alone, above));
    trace.iter().map(|step| view.iter().flat_map(|view| view.shown_by(step)).collect()).collect()
}

fn explore(validator: &Validator, limits: &Limits, progress: &dyn Fn(Progress)) -> Answer {
    let (alone, normal) = (validator.view.instance, &mut NormalForm::new(validator.abstraction));
    let previews = PREVIEWS.into_iter().filter(|&most| limits.states.is_none_or(|own| most < own));
    let mut answer = Answer::new(Verdict::Incomplete(String::new()));
    let mut may_sample = true;
    for preview in previews.map(Some).chain([None]) {
        let states = preview.or(limits.states);
        let graph = Graph::explore(alone, &[], &updated!(limits.clone(), states), progress);
        let graph = match graph {
            Ok(graph) => graph,
            Err(reason) => return updated!(answer, verdict = Verdict::Incomplete(reason)),
        };
        let covered = graph.covered();
        let is_cut = preview.is_some_and(|most| covered.states >= most);
        // Runs that are shorter than its depth are all in the graph, with what follows them.
        let depth = if is_cut { Some(covered.depth.saturating_sub(1)) } else { limits.depth };
        answer = compare(validator, &graph, normal, &updated!(limits.clone(), depth), progress);
        match &answer.verdict {
            Verdict::Violated(found) if found.trace.len() <= covered.depth => break,
            _ if answer.unconfirmed.is_some() => break,
            Verdict::Incomplete(_) if graph.has_unlisted_choice && take(&mut may_sample) => {
                if let Some(violated) = sample(validator, normal, limits, progress) {
                    return violated;
                }
            }
            _ => {}
        }
        if !is_cut {
            break;
        }
    }
    answer
}

/// Looks for a counterexample among the first values of the choices that cannot be listed.
fn sample(
    validator: &Validator,
    normal: &mut NormalForm,
    limits: &Limits,
    progress: &dyn Fn(Progress),
) -> Option<Answer> {
    let states = Some(limits.states.map_or(SAMPLED, |own| own.min(SAMPLED)));
    let limits = &updated!(limits.clone(), states);
    let graph = Graph::sample(validator.view.instance, limits, progress).ok()?;
    let answer = compare(validator, &graph, normal, limits, progress);
    matches!(answer.verdict, Verdict::Violated(_)).then_some(answer)
}

fn compare(
    validator: &Validator,
    graph: &Graph,
    normal: &mut NormalForm,
    limits: &Limits,
    progress: &dyn Fn(Progress),
) -> Answer {
    let (view, mut notes) = (validator.view, Vec::new());
    let mut search = Search::new(view, graph, normal, validator.semantics);
    let mut lasso = divergence::find(graph, &|edge| search.is_hidden(edge));
    if let Some(lasso) = lasso.take_if(|_| validator.semantics == Semantics::Traces) {
        notes.push(divergence::note(view, graph, &lasso));
    }
    // A finite counterexample is preferred to a lasso, unless it is longer.
    let depth = lasso.iter().map(|lasso| lasso.edges.len()).chain(limits.depth).min();
    let found = search.run(&updated!(limits.clone(), depth), graph.covered(), progress);
    let verdict = match (found.break_value().or(lasso), search.doubt) {
        (None, None) => Verdict::Holds,
        (None, Some((reason, _))) => Verdict::Incomplete(reason),
        (Some(path), doubt) => {
            if let Some((reason, _)) = doubt.filter(|(_, length)| *length < path.edges.len()) {
                notes.push(format!("a shorter counterexample has not been ruled out: {reason}"));
            }
            let trace = graph.trace(view.instance, path.first, &path.edges);
            match trace.and_then(|trace| validator.confirm(trace, path.lasso)) {
                Ok(violation) => Verdict::Violated(Box::new(violation)),
                Err(why) => Verdict::Incomplete(format!(
                    "the evaluator does not confirm a violation: {why}"
                )),
            }
        }
    };
    let mut answer = graph.answer(view.instance, verdict);
    answer.notes.extend(notes);
    answer
}

/// The machine alone, with no guard theorem or variant to stop a step.
fn bare(machine: &Arc<Machine>) -> System {
    let mut system = System::concrete(machine);
    for rule in &mut system.rules {
        rule.instructions.retain(|instruction| !matches!(instruction, Instruction::Check(_)));
    }
    system
}

/// The conjuncts of the bound for the machine and for its abstraction, and those that fit neither.
fn share_bound(instance: &Instance, above: &Machine) -> ([Option<Term>; 2], Vec<Term>) {
    let fits = |machine: &Machine, part: &Term| {
        let mut read = instance.system.variables.iter().filter(|x| part.mentions(&x.name));
        read.all(|variable| machine.variables.contains(variable))
    };
    let parts = instance.bound.iter().flat_map(Term::conjuncts);
    let (own, rest): (Vec<_>, Vec<_>) =
        parts.partition(|part| fits(&instance.system.machine, part));
    let (abstracted, unused) = rest.into_iter().partition(|part| fits(above, part));
    ([own, abstracted].map(|parts| (!parts.is_empty()).then(|| Term::and(parts))), unused)
}
