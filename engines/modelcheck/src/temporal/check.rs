//! Checking properties on one graph, and what the user is told.

use std::cell::OnceCell;

use ebrust_kernel::Term;
use ebrust_machine::system::Kind;
use ebrust_machine::{Answer, Instance, Limits, Progress, Verdict, Violation, updated};

use super::demands::Demands;
use super::product::{Link, Product, Walk};
use super::run::{Position, Run, Validator};
use super::table::{Atoms, Pattern, Table};
use super::{Events, Fairness, Formula, Property, ctl, ltl};
use crate::graph::{Edge, Graph, Node};

/// The graph is first built with about so many states, so that a counterexample is found even where
/// the states have no end.
const PREVIEW: u64 = 1 << 20;

/// What an engine makes of a graph.
pub(super) enum Finding {
    Holds,
    /// It depends on what follows an open state.
    Unknown,
    Refuted(Counterexample),
}

pub(super) struct Counterexample {
    first: Node,
    edges: Vec<Edge>,
    lasso: Option<usize>,
    /// Whether this run alone refutes the formula. In CTL it may take others too.
    is_linear: bool,
}

struct Checker<'a> {
    instance: &'a Instance,
    graph: &'a Graph,
    predicates: &'a [Term],
    limits: &'a Limits,
    /// Whether each label is on some edge.
    occurs: Vec<bool>,
    views: OnceCell<ctl::Views>,
}

/// An answer for each property. Invariants are not checked.
pub fn check(
    instance: &Instance,
    properties: &[Property],
    limits: &Limits,
    progress: &dyn Fn(Progress),
) -> Vec<Answer> {
    let instance = &instance.until(limits.until());
    let states = Some(limits.states.map_or(PREVIEW, |own| own.min(PREVIEW)));
    let mut answers = explore(instance, properties, &updated!(limits.clone(), states), progress);
    let is_settled = |answer: &Answer| match &answer.verdict {
        _ if states == limits.states || answer.covered.states <= PREVIEW => true,
        Verdict::Holds => true,
        // A longer trace may not be the shortest.
        Verdict::Violated(own) => own.lasso.is_some() || own.trace.len() < answer.covered.depth,
        Verdict::Incomplete(_) => answer.unconfirmed.is_some(),
    };
    let open: Vec<usize> = (0..answers.len()).filter(|&at| !is_settled(&answers[at])).collect();
    let rest: Vec<Property> = open.iter().map(|&at| properties[at].clone()).collect();
    for (at, answer) in open.into_iter().zip(explore(instance, &rest, limits, progress)) {
        match (&mut answers[at].verdict, &answer.verdict) {
            (Verdict::Violated(_), Verdict::Incomplete(_)) => {}
            (earlier, Verdict::Incomplete(_)) if answer.covered.states == 0 => {
                *earlier = answer.verdict;
            }
            _ => answers[at] = answer,
        }
    }
    answers
}

/// The answers from one exploration of the states.
fn explore(
    instance: &Instance,
    properties: &[Property],
    limits: &Limits,
    progress: &dyn Fn(Progress),
) -> Vec<Answer> {
    if properties.is_empty() {
        return Vec::new();
    }
    let mut predicates = Vec::new();
    let table = |property: &Property| match property {
        Property::Ltl { formula, .. } | Property::Ctl { formula, .. } => {
            Table::new(instance, formula, &mut predicates)
        }
        Property::Progress { events, .. } => {
            Table::new(instance, &recurrence(events), &mut predicates)
        }
    };
    let tables: Vec<_> = properties.iter().map(table).collect();
    let limits = &limits.with_default_memory();
    let graph = match Graph::explore(instance, &predicates, limits, progress) {
        Ok(graph) => graph,
        // One property's ill-defined predicate must not cost the others their answers.
        Err(_)
            if properties.len() > 1
                && !predicates.is_empty()
                && limits.interruption().is_none() =>
        {
            let halves = properties.chunks(properties.len().div_ceil(2));
            return halves.flat_map(|half| explore(instance, half, limits, progress)).collect();
        }
        Err(reason) => return vec![Answer::new(Verdict::Incomplete(reason)); properties.len()],
    };
    let mut occurs = vec![false; graph.labels.len()];
    graph.nodes().flat_map(|n| graph.edges(n)).for_each(|edge| occurs[edge.label as usize] = true);
    let used = graph.covered().memory;
    let limits =
        &updated!(limits.clone(), memory = limits.memory.map(|all| all.saturating_sub(used)));
    let views = OnceCell::new();
    let checker =
        Checker { instance, graph: &graph, predicates: &predicates, limits, occurs, views };
    let answer = |(property, table): (_, Result<Table, String>)| {
        let answer = table.and_then(|table| checker.answer(property, &table));
        answer.unwrap_or_else(|reason| graph.answer(instance, Verdict::Incomplete(reason)))
    };
    properties.iter().zip(tables).map(answer).collect()
}

/// `G F (deadlock or [e1] or [e2] …)`
fn recurrence(events: &[Events]) -> Formula {
    fn any(events: &[Events]) -> Formula {
        match events.split_at(events.len() / 2) {
            (_, []) => Formula::Constant(false),
            ([], [only]) => Formula::Occurs(only.clone()),
            (left, right) => Formula::Or(any(left).into(), any(right).into()),
        }
    }
    let never =
        |p: Formula| Formula::Not(Formula::Until(Formula::Constant(true).into(), p.into()).into());
    never(never(Formula::Or(Formula::Deadlock.into(), any(events).into())))
}

impl Checker<'_> {
    fn answer(&self, property: &Property, table: &Table) -> Result<Answer, String> {
        let Checker { instance, graph, limits, .. } = *self;
        let (Property::Ltl { fairness, .. }
        | Property::Ctl { fairness, .. }
        | Property::Progress { fairness, .. }) = property;
        let (atoms, demands) = (Atoms::new(table, graph), Demands::new(instance, graph, fairness)?);
        let finding = match property {
            Property::Ctl { .. } => {
                let views = self.views.get_or_init(|| ctl::Views::of(graph));
                ctl::check(&atoms, &demands, views, limits)?
            }
            _ => ltl::check(&atoms, &demands, limits)?,
        };
        let verdict = match finding {
            Finding::Refuted(found) => Verdict::Violated(self.confirm(
                property,
                &Validator { instance, table, fairness },
                &found,
            )?),
            Finding::Holds if !graph.has_more_initial => Verdict::Holds,
            _ => Verdict::Incomplete(graph.shortfall.clone().unwrap_or_default()),
        };
        let mut answer = graph.answer(instance, verdict);
        for pattern in table.patterns.iter().chain(&demands.patterns) {
            answer.notes.extend(self.absence(pattern).filter(|note| !answer.notes.contains(note)));
        }
        Ok(answer)
    }

    /// A note if the events never occur, which may make the property say less than was meant.
    fn absence(&self, pattern: &Pattern) -> Option<String> {
        let mut labels = self.graph.labels.iter().zip(&self.occurs);
        if labels.any(|(label, &occurs)| occurs && pattern.matches(label)) {
            return None;
        }
        let values: Vec<_> = pattern.arguments.iter().map(|(_, v)| self.instance.show(v)).collect();
        let with = if values.is_empty() { "" } else { " with " };
        Some(format!("no explored state enables `{}`{with}{}", pattern.event, values.join(", ")))
    }

    fn confirm(
        &self,
        property: &Property,
        validator: &Validator,
        found: &Counterexample,
    ) -> Result<Box<Violation>, String> {
        let Checker { instance, graph, predicates, limits, .. } = *self;
        let nodes = [found.first].into_iter().chain(found.edges.iter().map(|edge| edge.to));
        let mut positions = Vec::new();
        for (step, node) in graph.trace(instance, found.first, &found.edges)?.into_iter().zip(nodes)
        {
            limits.interruption().map_or(Ok(()), Err)?;
            positions.push(Position::new(instance, predicates, step, graph.is_open(node)));
        }
        let run = validator
            .shorten(Run { positions: positions.iter().collect(), lasso: found.lasso }, limits);
        let truth = validator.truth(&run);
        let is_confirmed = validator.is_fair(&run) && !truth.unwrap_or(found.is_linear);
        if !(is_confirmed && truth.is_some())
            && let Some(range) = instance.within().first()
        {
            return Err(format!(
                "a counterexample was found, but it may be due only to the range {range}"
            ));
        } else if !is_confirmed {
            return Err("the evaluator does not confirm the counterexample that was found".into());
        }
        let message = message(property, validator.fairness, &run, truth.is_some());
        let mut violation = Violation::new(Kind::Temporal, None, message);
        violation.trace = run.positions.iter().map(|position| position.step.clone()).collect();
        violation.lasso = run.lasso;
        Ok(violation)
    }
}

fn message(property: &Property, fairness: &Fairness, run: &Run, is_linear: bool) -> String {
    let fair = if *fairness == Fairness::And(Vec::new()) { "" } else { "fair " };
    let is_stuck = run.positions.last().is_some_and(|last| last.is_deadlock() == Some(true));
    match (property, run.lasso) {
        (Property::Progress { .. }, _) => format!("a {fair}run goes on for ever without progress"),
        _ if !is_linear && run.positions.len() == 1 => {
            "the property is false in this initial state; no single run shows why".into()
        }
        _ if !is_linear => {
            "the property is false, given this run and the others that branch off it".into()
        }
        (_, Some(_)) => format!("the property is false on a {fair}run that repeats for ever"),
        _ if is_stuck => "the property is false on a run that ends in a deadlock".into(),
        _ => "the property is false on every run that begins with these steps".into(),
    }
}

impl Finding {
    pub fn refuted(product: &Product, walk: &Walk, is_linear: bool) -> Finding {
        let edge = |link: &Link| Edge { label: link.label, to: product.nodes[link.to as usize] };
        let (first, edges) = (product.nodes[walk.first as usize], walk.links.iter().map(edge));
        Finding::Refuted(Counterexample {
            first,
            edges: edges.collect(),
            lasso: walk.lasso,
            is_linear,
        })
    }
}
