//! The state graph of a small instance.

use std::collections::BTreeMap;

use ebrust_machine::reference::{self, Edge, Graph};
use ebrust_machine::step::{self, Problem};
use ebrust_machine::{Instance, Limits, State, updated};

use super::event_label;
use super::layered::{self, Node};

/// Beyond these nobody can read the picture, and laying it out takes long.
const MOST_STATES: u64 = 100;
const MOST_ARROWS: usize = 300;
/// The characters of a line that are shown.
const LONGEST: usize = 60;

const PLAIN: u32 = 0xf3f6faff;
const BEYOND_BOUND: u32 = 0xd0d4d9ff;
const BROKEN: u32 = 0xffc9c4ff;

/// The states and transitions as an SVG document. A state that breaks an invariant is red, and one
/// beyond the bound is grey. It goes on past violations, as deep as the limits allow.
///
/// # Errors
/// A sentence that says why the graph cannot be drawn.
pub fn state_graph(instance: &Instance, limits: &Limits) -> Result<String, String> {
    let limits = updated!(limits.clone(), states = Some(MOST_STATES + 1));
    let instance = &instance.until(limits.until());
    let Graph { states, edges, incomplete } = reference::graph(instance, &limits);
    let arrows = arrows(instance, &edges);
    if states.len() as u64 > MOST_STATES || arrows.len() > MOST_ARROWS {
        return Err(format!(
            "the graph has more than {MOST_STATES} states or {MOST_ARROWS} arrows; make it smaller \
             with `--size`, `--const`, `--bound` or `--depth`"
        ));
    }
    let mut heading = instance.system.machine.name.to_string();
    heading.extend(incomplete.map(|why| format!("\n{}", shortened(&format!("in part: {why}")))));
    heading.extend(instance.assumed.iter().map(|axiom| format!("\nassumed: {}", axiom.source)));
    let mut nodes = vec![Node { text: heading, fill: 0xdde7f3ff }];
    nodes.extend(states.iter().map(|state| node(instance, state)));
    Ok(layered::draw(&nodes, &arrows, "State graph"))
}

/// One arrow for all the transitions between two states. Node 0 is before the initialisation.
fn arrows(instance: &Instance, edges: &[Edge]) -> Vec<(usize, usize, String)> {
    let mut labels: BTreeMap<(usize, usize), Vec<String>> = BTreeMap::new();
    for Edge { from, to, step } in edges {
        let ends = (from.map_or(0, |from| from + 1), to + 1);
        labels.entry(ends).or_default().push(event_label(instance, step, None));
    }
    labels.into_iter().map(|((from, to), all)| (from, to, shortened(&all.join(", ")))).collect()
}

fn node(instance: &Instance, state: &State) -> Node {
    let variables = instance.system.variables.iter().zip(state.iter());
    let lines = variables.map(|(x, value)| format!("{} = {}", x.name, instance.show(value)));
    let lines: Vec<String> = lines.map(|line| shortened(&line)).collect();
    let fill = match step::check_state(instance, state) {
        Err(Problem::Violated(_)) => BROKEN,
        _ if step::within_bound(instance, state) == Ok(false) => BEYOND_BOUND,
        _ => PLAIN,
    };
    Node { text: lines.join("\n"), fill }
}

fn shortened(text: &str) -> String {
    let line = text.replace('\n', " ");
    match line.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}
