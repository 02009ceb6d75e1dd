//! Seeded pairs of transition tables, against the definitions applied to every short run.

use fastrand::Rng;

use super::*;

/// States are `0..STATES`. The lower bit is a variable of its own, which may be kept.
const STATES: u8 = 4;
const DEPTH: usize = 5;
/// Each abstract event with each value of its parameter.
const ALPHABET: [(usize, u8); 4] = [(0, 0), (0, 1), (1, 0), (1, 1)];

/// From a state, with a value of the parameter, to a state.
type Table = Vec<(u8, u8, u8)>;

struct Event {
    refines: Vec<usize>,
    keeps_parameter: bool,
    table: Table,
}

struct Pair {
    above: [Table; 2],
    below: Vec<Event>,
    keeps_variable: bool,
}

#[test]
fn verdicts_and_lengths_are_those_of_the_definitions() {
    let count = std::env::var("EBRUST_MACHINES").map_or(60, |count| count.parse().unwrap());
    let mut kinds = std::collections::BTreeMap::new();
    for seed in 0..count {
        let pair = Pair::new(&mut Rng::with_seed(seed));
        let (text, limits) = (pair.text(), Limits::default());
        let instance = instance(&text);
        for semantics in [Traces, Failures] {
            let answer = check(&instance, semantics, &limits, &|_| {});
            let shortest = pair.shortest(semantics, 0, &[0], 0);
            let context = format!("seed {seed}, {semantics:?}, {shortest:?}: {answer:?}\n{text}");
            let kind = match &answer.verdict {
                Verdict::Holds => {
                    let is_told = answer.notes.iter().any(|note| note.starts_with("divergence"));
                    assert_eq!((shortest, pair.diverges(0, 0)), (None, is_told), "{context}");
                    assert!(semantics == Traces || !is_told, "{context}");
                    "holds"
                }
                Verdict::Violated(found) if found.lasso.is_some() => {
                    assert!(semantics == Failures && pair.diverges(0, 0), "{context}");
                    assert!(shortest.is_none_or(|own| own >= found.trace.len()), "{context}");
                    "divergence"
                }
                Verdict::Violated(found) => {
                    let length = Some(found.trace.len() - 1).filter(|&length| length <= DEPTH);
                    assert_eq!(shortest, length, "{context}");
                    if found.refusal.is_empty() { "trace" } else { "refusal" }
                }
                Verdict::Incomplete(_) => panic!("{context}"),
            };
            *kinds.entry(kind).or_insert(0) += 1;
        }
    }
    println!("{kinds:?}");
    assert_eq!(kinds.len(), 4);
}

impl Pair {
    /// The refinement is a copy with a few changes, or else it would fail at once.
    fn new(rng: &mut Rng) -> Pair {
        let row = |rng: &mut Rng| (rng.u8(..STATES), rng.u8(..2), rng.u8(..STATES));
        let above = [(); 2].map(|()| (0..rng.usize(2..8)).map(|_| row(rng)).collect::<Table>());
        let shapes: &[&[usize]] = match rng.u8(..4) {
            0 => &[&[0, 1]],
            1 => &[&[0], &[0], &[1]],
            _ => &[&[0], &[1]],
        };
        let mut below = Vec::new();
        for &refines in shapes {
            let rows = refines.iter().flat_map(|&event| &above[event]).copied();
            let mut table: Table = rows.filter(|_| rng.u8(..6) > 0).collect();
            table.extend((rng.u8(..3) == 0).then(|| row(rng)));
            below.push(Event {
                refines: refines.to_vec(),
                keeps_parameter: rng.u8(..4) > 0,
                table,
            });
        }
        let table = (0..rng.usize(..3)).map(|_| row(rng)).collect();
        below.push(Event { refines: Vec::new(), keeps_parameter: false, table });
        Pair { above, below, keeps_variable: rng.bool() }
    }

    fn text(&self) -> String {
        let event = |head: String, [x, k, p, n]: [&str; 4], table: &Table| {
            let codes = table.iter().map(|(from, p, to)| format!(", {}", from * 8 + p * 4 + to));
            let codes: String = codes.collect();
            format!(
                "event {head} any {p} {n} where @p {p} ∈ 0‥1 @n {n} ∈ 0‥3
                 @row 16 ∗ {x} + 8 ∗ {k} + 4 ∗ {p} + {n} ∈ {{99{codes}}}
                 then @x {x} ≔ {n} ÷ 2 @k {k} ≔ {n} mod 2 end\n"
            )
        };
        let machine = |head: &str, [x, k]: [&str; 2], events: String| {
            format!(
                "machine {head} variables {x} {k} invariants @{x}1 {x} ∈ 0‥1 @{x}2 {k} ∈ 0‥1
                 events event INITIALISATION then @i {x}, {k} ≔ 0, 0 end {events} end\n"
            )
        };
        let k = if self.keeps_variable { "k" } else { "j" };
        let above = (0..2).map(|at| event(format!("e{at}"), ["x", "k", "p", "n"], &self.above[at]));
        let below = self.below.iter().enumerate().map(|(at, own)| {
            let names: String = own.refines.iter().map(|at| format!(" e{at}")).collect();
            let head = format!("c{at} {}{names}", if names.is_empty() { "" } else { "refines" });
            event(head, ["y", k, if own.keeps_parameter { "p" } else { "q" }, "m"], &own.table)
        });
        machine("spec", ["x", "k"], above.collect())
            + &machine("imp refines spec", ["y", k], below.collect())
    }

    fn steps(&self, from: u8) -> impl Iterator<Item = (&Event, u8, u8)> {
        self.below.iter().flat_map(move |event| {
            let rows = event.table.iter().filter(move |row| row.0 == from);
            rows.map(move |&(_, value, to)| (event, value, to))
        })
    }

    /// The length of the shortest wrong run that goes on from `state`. `ends` are those of the
    /// abstract runs that match it so far.
    fn shortest(
        &self,
        semantics: Semantics,
        state: u8,
        ends: &[u8],
        depth: usize,
    ) -> Option<usize> {
        if ends.is_empty() || semantics == Failures && self.has_new_failure(state, ends) {
            return Some(depth);
        }
        let lengths =
            self.steps(state).filter(|_| depth < DEPTH).filter_map(|(event, value, to)| {
                let leads = |from: u8, end: u8| match event.refines[..] {
                    [] => from == end,
                    _ => ALPHABET.iter().any(|&letter| {
                        event.shows(value, letter)
                            && self.above[letter.0].contains(&(from, letter.1, end))
                    }),
                };
                let ends = (0..STATES).filter(|&end| ends.iter().any(|&from| leads(from, end)));
                let ends: Vec<u8> =
                    ends.filter(|end| !self.keeps_variable || end % 2 == to % 2).collect();
                self.shortest(semantics, to, &ends, depth + 1)
            });
        lengths.min()
    }

    fn has_new_failure(&self, state: u8, ends: &[u8]) -> bool {
        let is_stable = self.steps(state).all(|(event, ..)| !event.refines.is_empty());
        let refuses =
            |letter| !self.steps(state).any(|(event, value, _)| event.shows(value, letter));
        let may_refuse = |end: u8, (event, value): (usize, u8)| {
            !self.above[event].iter().any(|row| (row.0, row.1) == (end, value))
        };
        let is_new = |set: u8| {
            let letters = || (0..4).filter(|at| set >> at & 1 == 1).map(|at| ALPHABET[at]);
            letters().all(refuses)
                && !ends.iter().any(|&end| letters().all(|letter| may_refuse(end, letter)))
        };
        is_stable && (0..16).any(is_new)
    }

    /// More hidden steps in a row than there are states must pass one twice.
    fn diverges(&self, state: u8, depth: u8) -> bool {
        self.can_hide(state, STATES)
            || depth < STATES && self.steps(state).any(|(.., to)| self.diverges(to, depth + 1))
    }

    fn can_hide(&self, state: u8, steps: u8) -> bool {
        let mut hidden = self.steps(state).filter(|(event, ..)| event.refines.is_empty());
        steps == 0 || hidden.any(|(.., to)| self.can_hide(to, steps - 1))
    }
}

impl Event {
    fn shows(&self, own: u8, (event, value): (usize, u8)) -> bool {
        self.refines.contains(&event) && (!self.keeps_parameter || own == value)
    }
}
