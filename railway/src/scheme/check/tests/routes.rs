//! Routes that can never be set. They also show that the model forbids no more than it must.

use rstest::rstest;

use super::*;
use crate::scheme::unsettable;

fn warnings(text: &str, trains: usize, limits: &Limits) -> Vec<String> {
    let warnings = unsettable(&scheme(text), &Options { trains, ..Options::default() }, limits);
    warnings.into_iter().map(|warning| warning.message).collect()
}

#[rstest]
#[case::nothing_required(LINE, "", 1, true)]
#[case::occupied(LINE, "occupied C", 1, true)]
#[case::too_few_trains(LINE, "occupied A D", 1, false)]
#[case::enough_trains(LINE, "occupied A D", 2, true)]
#[case::both_clear_and_occupied(LINE, "clear A; occupied A", 2, false)]
#[case::after_another(LINE, "follows 1A 2A", 1, true)]
#[case::after_routes_that_exclude_each_other(JUNCTION, "follows 1A 2A", 1, false)]
#[case::held(LINE, "occupied B; holding 1A A B", 1, false)]
#[case::held_past_the_next_signal(LINE, "occupied C; holding 1A A B C", 1, false)]
#[case::holding_ends(LINE, "occupied C; holding 1A A B", 1, true)]
#[case::holding_does_not_begin_again(LINE, "occupied C; holding 1A A C", 1, true)]
#[case::holding_times_out(LINE, "occupied B; holding 1A A B; until 1A B", 1, true)]
#[case::but_only_there(LINE, "occupied A; holding 1A A B; until 1A B", 1, false)]
#[case::a_train_of_another_route_holds_nothing(JUNCTION, "occupied J; holding 1A A J", 1, true)]
#[case::each_train_holds_for_itself(LINE, "occupied A D; holding 1A A B C D; until 1A D", 2, false)]
fn settable(#[case] base: &str, #[case] row: &str, #[case] trains: usize, #[case] can: bool) {
    let found = warnings(&format!("{base}{YARD}9A: {row}"), trains, &Limits::default());
    assert_eq!(found.len(), usize::from(!can), "{found:?}");
    assert!(found.iter().all(|own| own.starts_with("route 9A can never be set: with")));
}

#[test]
fn some_reasons_need_no_search() {
    let text = format!("{CROSSOVER}; reverse P1 | 1A: reverse P1");
    let expected = [
        "route 1A can never be set: it requires P1 both normal and reverse",
        "route 2A can never be set: it requires P2 normal and P1 reverse, but they are paired",
    ];
    assert_eq!(warnings(&text, 2, &Limits::default()), expected);
}

#[test]
fn each_route_is_judged_alone() {
    let text = format!("{LINE}; occupied B{YARD}9A: follows 9A");
    let found = warnings(&text, 1, &Limits::default());
    assert!(matches!(&found[..], [own] if own.starts_with("route 9A can never")), "{found:?}");
}

#[test]
fn a_search_that_is_cut_short_says_so() {
    let mut limits = Limits::default();
    limits.depth = Some(1);
    let found = warnings(&format!("{LINE}; occupied B"), 1, &limits);
    assert_eq!(
        found,
        ["it is not known whether route 2A can be set: there are states beyond depth 1"]
    );
}
