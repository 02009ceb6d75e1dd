//! Small schemes, each of which shows one rule of docs/reference/railway.md.

mod exploration;
mod features;
mod routes;
mod text;

use ebrust_kernel::Name;
use ebrust_machine::Limits;
use ebrust_notation::Sources;

use super::{Engine, Options, Safety, check};
use crate::scheme::{self, Cell, Entry, Hazard, Plan, PointsId, RouteId, Scheme, Tables, TrackId};

/// The statements of a plan, and then rows such as `1A: normal P; clear A B; holding 2A C D`.
/// A bar separates lines too.
fn scheme(text: &str) -> Scheme {
    let lines = text.split(['\n', '|']).map(str::trim);
    let (rows, plan): (Vec<_>, Vec<_>) = lines.partition(|line| line.contains(':'));
    let (plan, diagnostics) = scheme::parse_plan(&plan.join("\n"), &mut Sources::default());
    let plan = plan.unwrap_or_else(|| panic!("{diagnostics:#?}"));
    let mut tables = Tables::default();
    for (name, row) in rows.iter().filter_map(|row| row.split_once(':')) {
        let route = route(&plan, name);
        tables.listed.insert(route);
        let entries = row.split(';').flat_map(|cell| entries(&plan, cell));
        tables.cells.extend(entries.map(|entry| Cell { route, entry, span: None }));
    }
    Scheme { plan, tables, inputs: Default::default() }
}

fn entries(plan: &Plan, cell: &str) -> Vec<Entry> {
    let words: Vec<&str> = cell.split_whitespace().collect();
    let track = |name| track(plan, name);
    let points = |name| PointsId(index(plan.points.iter().map(|own| &own.name), name));
    let entry = |name| match words[0] {
        "normal" | "reverse" => {
            Entry::Points { points: points(name), reverse: words[0] == "reverse", flank: false }
        }
        "clear" => Entry::Clear(track(name)),
        "occupied" => Entry::Occupied(track(name)),
        "opposes" => Entry::Opposes(route(plan, name)),
        "follows" => Entry::Follows(route(plan, name)),
        "replaced" => Entry::Replaced(track(name)),
        "holding" => Entry::Holding { opposing: route(plan, words[1]), track: track(name) },
        "until" => Entry::Until { opposing: route(plan, words[1]), track: track(name) },
        "release" => Entry::Release { points: points(words[1]), track: track(name) },
        other => panic!("no column is called {other}"),
    };
    let has_subject = matches!(words.first(), Some(&("holding" | "until" | "release")));
    words.iter().copied().skip(1 + usize::from(has_subject)).map(entry).collect()
}

fn route(plan: &Plan, name: &str) -> RouteId {
    RouteId(index(plan.routes.iter().map(|own| &own.name), name))
}

fn track(plan: &Plan, name: &str) -> TrackId {
    TrackId(index(plan.tracks.iter().map(|own| &own.name), name))
}

fn index<'a>(mut names: impl Iterator<Item = &'a Name>, name: &str) -> usize {
    names.position(|own| **own == *name).unwrap_or_else(|| panic!("nothing is called {name}"))
}

/// What the engines say: `safe`, or the hazard and how many movements lead to it.
fn verdict(scheme: &Scheme, trains: usize) -> String {
    let [symbolic, explicit] = [Engine::Symbolic, Engine::Explicit].map(|engine| {
        let outcome = check(scheme, &Options { trains, engine }, &Limits::default());
        let counts = outcome.counts;
        let counts =
            (outcome.verdict == Safety::Safe).then_some((counts.states, counts.transitions));
        (summary(&outcome.verdict), counts)
    });
    assert_eq!(symbolic, explicit);
    let inductive = Options { trains, engine: Engine::Inductive };
    let inductive = summary(&check(scheme, &inductive, &Limits::default()).verdict);
    assert!(
        inductive == symbolic.0 || [&inductive, &symbolic.0].iter().all(|own| own.contains(" in "))
    );
    symbolic.0
}

fn summary(verdict: &Safety) -> String {
    let accident = match verdict {
        Safety::Safe => return "safe".into(),
        Safety::Undecided(reason) => return format!("undecided: {reason}"),
        Safety::Unsafe(accident) => accident,
    };
    let hazard = match accident.hazard {
        Hazard::Collision => "collision",
        Hazard::RunThrough(_) => "run-through",
        Hazard::PointsMoved(_) => "points moved",
        Hazard::RunOff => "run-off",
    };
    format!("{hazard} in {}", accident.movements.len())
}

const LINE: &str = "
    line In > A > B > C > D > Out | entry In | exit Out | signal S1 In > A | signal S2 B > C
    1A: clear A B C
    2A: clear C D";

const JUNCTION: &str = "
    line In1 > A > J > C > Out | line In2 > B > J | entry In1 In2 | exit Out
    points P on J toe C normal A reverse B | signal S1 In1 > A | signal S2 In2 > B
    1A: normal P; clear A J C; release P C
    2A: reverse P; clear B J C";

const CROSSOVER: &str = "
    line In1 > A > X > C > Out1 | line In2 > B > Y > D > Out2 | line X > Y
    entry In1 In2 | exit Out1 Out2 | signal S1 In1 > A | signal S2 In2 > B
    points P1 on X toe A normal C reverse Y | points P2 on Y toe D normal B reverse X
    paired P1 P2
    1A: normal P1; clear A X C; release P1 C
    1B: reverse P1; clear A X Y D
    2A: normal P2; clear B Y D";

const TWO_WAY: &str = "
    line West <> A <> B <> C <> East | entry West East | exit West East
    signal S1 West > A | signal S2 East > C
    1A: clear A B C; opposes 2A
    2A: clear A B C; opposes 1A";

/// The overlap of 1A is a diamond.
const OVERLAP: &str = "
    line In1 > A > X > C > Out1 | line In2 > B > X > D > Out2 | crossing X joins A C and B D
    entry In1 In2 | exit Out1 Out2 | signal S1 In1 > A | signal S2 In2 > B | signal S3 A > X
    overruns on
    1A: clear A X B; opposes 2A
    2A: clear B X D; opposes 1A 3A; holding 1A A; until 1A A
    3A: clear X C B; opposes 2A";

/// Trains may run only from the reverse leg, not to it.
const CATCH: &str = "
    line In > A > J > C > Out | line B > J | entry In | exit Out
    points P on J toe A normal C reverse B | signal S1 In > A
    1A: normal P; clear A J C";

/// The overlap of 1A has trailing points.
const TRAILING: &str = "
    line In > A > J > C > Out | line B > J | entry In | exit Out | overruns on
    points P on J toe C normal B reverse A | signal S1 In > A | signal S3 A > J
    1A: reverse P; clear A J
    3A: reverse P; clear J C";

/// A line of its own, whose route can be made to wait for anything.
const YARD: &str = "| line Yard > Z > Away | entry Yard | exit Away | signal S9 Yard > Z |";
