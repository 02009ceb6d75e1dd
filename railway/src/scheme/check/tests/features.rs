//! Each feature, safe and broken. The lengths are counted from the plans.

use rstest::rstest;

use super::*;
use crate::scheme::{Movement, SignalId};

const DIAMOND: &str = "
    line In1 > A > X > C > Out1 | line In2 > B > X > D > Out2 | crossing X joins A C and B D
    entry In1 In2 | exit Out1 Out2 | signal S1 In1 > A | signal S2 In2 > B
    1A: clear A X C; opposes 2A; holding 2A B
    2A: clear B X D A; opposes 1A";

/// 2A does not run over P, but keeps it from leading trains across its way.
const FLANK: &str = "
    line In1 > A > J > C > Out1 | line J > X > E > Out3 | line In2 > B > X > D > Out2
    points P on J toe A normal C reverse X | crossing X joins J E and B D
    entry In1 In2 | exit Out1 Out2 Out3 | signal S1 In1 > A | signal S2 In2 > B
    1A: normal P; clear A J C
    1B: reverse P; clear A J X E
    2A: normal P; clear B X D";

const BAY: &str = "line In > A > Bay | entry In | signal S1 In > A | 1A: clear A Bay";

#[rstest]
#[case::clear_track(LINE, "A B C\n", "A C\n", "collision in 8")]
#[case::driving_rules(LINE, "exit Out", "exit Out | driving-rules off", "collision in 4")]
#[case::replacement(LINE, "A B C\n", "A B C; replaced B\n", "collision in 5")]
#[case::overlap(&format!("{LINE} | overruns on"), "A B C\n", "A B\n", "collision in 10")]
#[case::overlap_held(OVERLAP, "; holding 1A A", "", "collision in 8")]
#[case::points_in_the_overlap(TRAILING, "1A: reverse P;", "1A:", "run-through in 4")]
#[case::sectional_release(JUNCTION, "release P C", "release P A", "run-through in 5")]
#[case::wrong_points(JUNCTION, "2A: reverse", "2A: normal", "run-through in 4")]
#[case::paired_points(CROSSOVER, "paired P1 P2", "", "run-through in 5")]
#[case::points_under_a_train(CROSSOVER, "A X Y D", "A Y D | 1A: release P1 X", "points moved in 5")]
#[case::flank_protection(FLANK, "2A: normal P;", "2A:", "collision in 9")]
#[case::diamond(DIAMOND, "; opposes 2A", "", "collision in 8")]
#[case::route_holding(DIAMOND, "; holding 2A B", "", "collision in 8")]
#[case::holding_that_ends_early(DIAMOND, "2A B\n", "2A B; until 2A B\n", "collision in 9")]
#[case::opposing_routes(TWO_WAY, "; opposes 2A", "", "collision in 8")]
#[case::one_way_track(CATCH, "1A: normal", "1A: reverse", "run-off in 5")]
#[case::buffer_stop(BAY, "clear A Bay", "clear A", "collision in 8")]
fn safe_until_edited(#[case] text: &str, #[case] old: &str, #[case] new: &str, #[case] then: &str) {
    assert_eq!(verdict(&scheme(text), 2), "safe");
    assert_eq!(verdict(&scheme(&text.replacen(old, new, 1)), 2), then);
}

/// 2A leads out of a bay, over points that it does not set.
const BAYS: &str = "
    line In <> J <> Bay1 | line J <> Bay2 | points P on J toe In normal Bay1 reverse Bay2
    entry In | exit In | signal S1 In > J | signal S2 Bay1 > J | signal S3 Bay2 > J
    1A: normal P; clear J Bay1; opposes 2A; release P Bay1
    1B: reverse P; clear J Bay2; opposes 2A; release P Bay2
    2A: clear J; opposes 1A 1B";

/// No route reverses P, and 1A does not lock it.
const SIDING: &str = "
    line In > A > J > C > Out | line B > J | entry In | exit Out
    points P on J toe C normal A reverse B | signal S1 In > A
    1A: clear A J C";

#[rstest]
#[case("long-trains", &format!("{CROSSOVER} | 1B: release P1 D"), "points moved in 10", "1A: clear Y")]
#[case("turning-back", BAYS, "run-through in 9", "2A: normal P")]
#[case("hand-points", SIDING, "run-through in 5", "1A: normal P")]
fn an_option_catches_a_table_that_passes_without_it(
    #[case] option: &str,
    #[case] text: &str,
    #[case] then: &str,
    #[case] repair: &str,
) {
    assert_eq!(verdict(&scheme(text), 2), "safe");
    assert_eq!(verdict(&scheme(&format!("{text} | {option} on")), 2), then);
    assert_eq!(verdict(&scheme(&format!("{text} | {option} on | {repair}")), 2), "safe");
}

#[test]
fn an_overlap_is_not_needed_without_overruns() {
    assert_eq!(verdict(&scheme(&LINE.replace("A B C\n", "A B\n")), 2), "safe");
}

#[test]
fn some_accidents_take_three_trains() {
    // One of them must wait in the yard for the faulty route to be set.
    let scheme = scheme(&(LINE.replace("A B C\n", "A; occupied Yard\n") + YARD));
    assert_eq!(
        [1, 2, 3, Options::ANY_NUMBER].map(|trains| verdict(&scheme, trains)),
        ["safe", "safe", "collision in 9", "collision in 9"]
    );
}

#[test]
fn a_collision_is_preferred_to_a_derailment_as_short() {
    let scheme = scheme(
        "line In > A > B > J > Out | line C > J | points P on J toe Out normal C reverse B
         entry In | exit Out | driving-rules off",
    );
    assert_eq!(
        [1, 2].map(|trains| verdict(&scheme, trains)),
        ["run-through in 4", "collision in 4"]
    );
}

#[test]
fn the_states_are_those_of_the_definition() {
    // The route set or not, with no train or one on the entry; or one train on A, or in the bay.
    let outcome =
        check(&scheme(BAY), &Options { trains: 1, ..Options::default() }, &Limits::default());
    assert_eq!(outcome.counts.states, (2u8 * 2 + 2).into());
}

#[test]
fn a_search_that_is_cut_short_decides_nothing() {
    let mut limits = Limits::default();
    limits.depth = Some(3);
    let verdict = check(&scheme(LINE), &Options::default(), &limits).verdict;
    assert_eq!(verdict, Safety::Undecided("there are states beyond depth 3".into()));
}

#[test]
fn a_broken_typing_invariant_is_no_accident() {
    let scheme = scheme(LINE);
    let extra = Some("@few present < 2\n");
    let search =
        super::super::Search::new(&scheme, &Options::default(), extra, &Limits::default()).unwrap();
    let verdict = summary(&search.verdict(&search.run(&Limits::default())));
    assert!(verdict.starts_with("undecided: the generated model is at fault"), "{verdict}");
}

#[test]
fn a_signal_that_no_train_comes_to_is_noted() {
    let text = "line In <> A <> Bay | entry In | exit In | signal S1 In > A | signal S2 Bay > A";
    let notes = check(&scheme(text), &Options::default(), &Limits::default()).notes;
    assert!(matches!(&notes[..], [note] if note.ends_with("their routes: S2")), "{notes:?}");
}

#[test]
fn an_accident_is_told_as_movements() {
    let scheme = scheme(&JUNCTION.replace("release P C", "release P A"));
    let Safety::Unsafe(accident) = check(&scheme, &Options::default(), &Limits::default()).verdict
    else {
        panic!("the points are released too early");
    };
    let [entry, a, j] = ["In1", "A", "J"].map(|name| track(&scheme.plan, name));
    let ([first, second], p) = (["1A", "2A"].map(|name| route(&scheme.plan, name)), PointsId(0));
    assert_eq!((accident.hazard, accident.track), (Hazard::RunThrough(p), j));
    let (start, rest) = accident.movements.split_at(2);
    assert!(start.contains(&Movement::Enter { train: 1, track: entry }));
    assert!(start.contains(&Movement::Set { route: first, moved: vec![] }));
    let passes = Some((SignalId(0), Some(first)));
    let expected = [
        Movement::Move { train: 1, from: entry, to: a, passes, released: vec![(first, p)] },
        Movement::Set { route: second, moved: vec![(p, true)] },
        Movement::Move { train: 1, from: a, to: j, passes: None, released: vec![] },
    ];
    assert_eq!(rest, expected);
}

#[rstest]
#[case("", "safe")]
#[case("faults/no-driving-rules", "collision")]
#[case("faults/missing-clear-track", "collision")]
#[case("faults/wrong-point", "run-through")]
#[case("faults/early-release", "run-through")]
fn the_double_junction_is_as_the_paper_says(#[case] folder: &str, #[case] expected: &str) {
    let path = format!("{}/../models/double-junction/{folder}", env!("CARGO_MANIFEST_DIR"));
    let scheme = scheme::load(path.as_ref(), &mut Sources::default()).0.unwrap();
    let verdict = summary(&check(&scheme, &Options::default(), &Limits::default()).verdict);
    assert!(verdict.starts_with(expected), "{verdict}");
}
