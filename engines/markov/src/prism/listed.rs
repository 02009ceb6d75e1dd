//! The chain state by state, from the reference evaluator.

use ebrust_machine::{Limits, State};
use rustc_hash::FxHashMap;

use super::header::{comment, header};
use super::{Export, Form, traced};
use crate::chain::{Behaviour, Branch};
use crate::{Chain, Halt};

/// A checker tries every command in every state, so its time grows with the square of this.
const MOST_STATES: u64 = 100_000;
/// The values of `s` at which runs end, by their labels. The other states follow.
const ENDS: [&str; 4] = ["reach", "avoid", "beyond_bound", "stuck"];

/// The reachable states in the order in which they were found.
#[derive(Default)]
struct Listing {
    states: Vec<State>,
    parents: Vec<Option<usize>>,
    places: FxHashMap<State, usize>,
    /// The value of `s` for each state whose behaviour is known.
    numbers: Vec<usize>,
    rows: Vec<Row>,
}

/// A state from which runs go on.
struct Row {
    comment: String,
    /// A probability and the place of the successor.
    moves: Vec<(String, usize)>,
    /// What the next event costs on average.
    cost: String,
}

pub(super) fn export(chain: &Chain, initial: &[State], limits: &Limits) -> Result<Export, Halt> {
    let listing = explore(chain, initial, limits)?;
    let text = header(chain, initial.len(), true) + &listing.text(initial.len());
    Ok(Export { text, form: Form::Listed, checked: true, notes: Vec::new() })
}

fn explore(chain: &Chain, initial: &[State], limits: &Limits) -> Result<Listing, Halt> {
    let (mut listing, most) = (Listing::default(), limits.states.unwrap_or(MOST_STATES));
    for state in initial {
        listing.place(state, None);
    }
    let mut bytes = 0;
    while let Some(state) = listing.states.get(listing.numbers.len()).cloned() {
        if let Some(reason) = limits.interruption() {
            return Err(Halt::Undecided(reason.into()));
        } else if listing.states.len() as u64 > most {
            return Err(Halt::Undecided(format!("there are more than {most} states to list")));
        } else if limits.memory.is_some_and(|memory| bytes > memory) {
            return Err(Halt::Undecided("the list of states does not fit in memory".into()));
        }
        let at = listing.numbers.len();
        let behaviour = chain.behaviour(&state, limits).map_err(|halt| {
            traced(halt, chain, at, &listing.parents, |at| listing.states[at].clone())
        })?;
        let number = match behaviour {
            Behaviour::Reached => 0,
            Behaviour::Avoided => 1,
            Behaviour::BeyondBound => 2,
            Behaviour::Deadlock => 3,
            Behaviour::Branches(branches) => {
                let row = listing.row(chain, at, &branches);
                // Once as a row and once as text.
                bytes += 2 * (row.comment.len() + size_of_val(&row.moves[..]));
                listing.rows.push(row);
                ENDS.len() + listing.rows.len() - 1
            }
        };
        listing.numbers.push(number);
    }
    Ok(listing)
}

impl Listing {
    fn place(&mut self, state: &State, parent: Option<usize>) -> usize {
        *self.places.entry(state.clone()).or_insert_with(|| {
            self.states.push(state.clone());
            self.parents.push(parent);
            self.states.len() - 1
        })
    }

    fn row(&mut self, chain: &Chain, at: usize, branches: &[Branch]) -> Row {
        let total: u128 = branches.iter().map(|branch| u128::from(branch.weight)).sum();
        let mut moves = Vec::new();
        for branch in branches {
            let share = fraction(branch.weight.into(), total * branch.steps.len() as u128);
            let places = branch.steps.iter().map(|step| self.place(&step.state, Some(at)));
            moves.extend(places.map(|place| (share.clone(), place)));
        }
        let spent = |branch: &Branch| dashu_int::UBig::from(branch.weight) * branch.cost;
        let cost = format!("{}.0/{total}.0", branches.iter().map(spent).sum::<dashu_int::UBig>());
        let values = chain.instance.system.variables.iter().zip(self.states[at].iter());
        let values: Vec<String> = values
            .map(|(x, value)| format!("{} = {}", x.name, chain.instance.show(value)))
            .collect();
        Row { comment: comment(&values.join(", ")), moves, cost }
    }

    /// The initial states are the first that were found.
    fn text(&self, initial_states: usize) -> String {
        let (first, after) = (ENDS.len(), ENDS.len() + self.rows.len());
        let start = if initial_states == 1 { self.numbers[0] } else { after };
        let mut text = format!("\nmodule machine\n  s : [0..{after}] init {start};\n\n");
        text += &format!("  // The run has ended.\n  [] s<{first} -> true;\n");
        if initial_states > 1 {
            let share = fraction(1, initial_states as u128);
            let moves: Vec<_> = (0..initial_states).map(|at| (share.clone(), at)).collect();
            text += &format!("  // The initialisation.\n{}", self.command(after, &moves));
        }
        let mut rewards = String::new();
        for (row, number) in self.rows.iter().zip(first..) {
            text += &format!("  {}\n{}", row.comment, self.command(number, &row.moves));
            rewards += &format!("  s={number} : {};\n", row.cost);
        }
        text += "endmodule\n\n";
        for (number, label) in ENDS.iter().enumerate() {
            text += &format!("label \"{label}\" = s={number};\n");
        }
        text += "label \"fault\" = false;\n";
        text + &format!("\nrewards \"cost\"\n  s<{first} : 0;\n{rewards}endrewards\n")
    }

    fn command(&self, number: usize, moves: &[(String, usize)]) -> String {
        let update =
            |(share, to): &(String, usize)| format!("{share} : (s'={})", self.numbers[*to]);
        let updates: Vec<String> = moves.iter().map(update).collect();
        format!("  [] s={number} -> {};\n", updates.join(" + "))
    }
}

/// With decimal points, since PRISM's integers have 32 bits.
fn fraction(numerator: u128, denominator: u128) -> String {
    format!("{numerator}.0/{denominator}.0")
}
