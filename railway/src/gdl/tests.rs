//! A junction where two routes diverge from one shared subroute, and a third comes the other way.

use ebrust_kernel::Diagnostic;
use ebrust_machine::Limits;
use ebrust_notation::Sources;
use rstest::rstest;

use super::*;

const LAYOUT: &str = "\
circuit TA TB
points P1 on TB
subroute UA_BA on TA
subroute UA_AB on TA
subroute UB_CA on TB P1 reverse
subroute UB_CB on TB P1 normal
subroute UB_BC on TB P1 normal
route R1A UA_BA UB_CA
route R1B UA_BA UB_CB
route R2 UB_BC UA_AB
";

const RULES: &str = "\
*P1N TB c, UB_CA f .
*P1R TB c, UB_CB f, UB_BC f .
*QR1A if P1 cfr, UA_AB f then R1A s, P1 cr, UA_BA l, UB_CA l .
*QR1B if P1 cfn, UA_AB f then R1B s, P1 cn, UA_BA l, UB_CB l .
*QR2 if P1 cfn, UB_CB f then R2 s, P1 cn, UB_BC l, UA_AB l .
UA_BA f if TA c, R1A xs, R1B xs .
UB_CA f if TB c, UA_BA f .
UB_CB f if TB c, UA_BA f .
UB_BC f if TB c, R2 xs .
UA_AB f if TA c, UB_BC f .
";

fn data(rules: &str) -> Data {
    let (data, diagnostics) = parse(LAYOUT, rules, &mut Sources::default());
    data.unwrap_or_else(|| panic!("{diagnostics:#?}"))
}

fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "{old}");
    text.replacen(old, new, 1)
}

fn checked(data: &Data, whole: bool, threads: usize) -> Outcome {
    let mut limits = Limits::default();
    limits.jobs = threads;
    check(data, &Options { whole }, &limits)
}

/// For each invariant, the length of a shortest trace that breaks it.
fn lengths(outcome: &Outcome) -> Vec<Option<usize>> {
    let length = |finding: &Finding| match &finding.verdict {
        Verdict::Holds => None,
        Verdict::Violated(breach) => Some(breach.story.len()),
        Verdict::Undecided(reason) => panic!("{reason}"),
    };
    outcome.findings.iter().map(length).collect()
}

#[test]
fn sound_data_hold_split_and_whole() {
    let (split, whole) = (checked(&data(RULES), false, 2), checked(&data(RULES), true, 1));
    assert_eq!((lengths(&split), lengths(&whole)), (vec![None; 5], vec![None; 5]));
    // 3 routes, 2 circuits, 3 subroutes over points, 1 circuit with points, 2 first subroutes.
    assert_eq!(Vec::from_iter(split.findings.iter().map(|own| own.jobs)), [3, 2, 3, 1, 2]);
    // Each route is set, unset with two locks or unset with one, and with no lock the points lie
    // either way. The two circuits are free to change.
    assert_eq!(whole.counts.states, ((3 * 3 + 2) * 4u32).into());
}

#[rstest]
#[case::lock_left_out("P1 cn, UB_BC l,", "P1 cn,", 1, 5, "does not command `UB_BC l`")]
#[case::route_not_awaited(", R1B xs", "", 1, 6, "does not test `R1B xs`")]
#[case::opposing_route("P1 cfn, UB_CB f", "P1 cfn", 2, 5, "does not test `UB_CB f`")]
#[case::stray_lock("UB_CB l", "UB_CB l, UB_BC l", 2, 4, "locks UB_BC, which is not on R1B")]
#[case::points_not_held("TB c, UB_CB f,", "TB c,", 2, 2, "does not test `UB_CB f`")]
#[case::points_not_called("P1 cr, ", "", 3, 3, "does not command `P1 cr`")]
#[case::free_under_a_train("*P1N TB c,", "*P1N", 4, 1, "does not test `TB c`")]
#[case::moved_without_asking("P1 cfr,", "UB_CB f,", 4, 3, "does not test `P1 cfr`")]
#[case::out_of_turn("TA c, UB_BC f", "TA c, R2 xs", 5, 10, "does not test `UB_BC f`")]
#[case::shared_subroute(
    "UB_CA f if TB c, UA_BA f",
    "UB_CA f if TB c, R1A xs",
    5,
    7,
    "does not test `UA_BA f`"
)]
fn a_fault_is_traced_to_its_rule(
    #[case] old: &str,
    #[case] new: &str,
    #[case] invariant: usize,
    #[case] line: usize,
    #[case] fault: &str,
) {
    let mut sources = Sources::default();
    let data = parse(LAYOUT, &edited(RULES, old, new), &mut sources).0.unwrap();
    let outcome = checked(&data, false, 1);
    let Verdict::Violated(breach) = &outcome.worst().verdict else { panic!("not caught") };
    assert_eq!(outcome.worst().invariant.number(), invariant);
    assert_eq!(sources.locate(breach.diagnostic.span.unwrap()).line, line);
    assert_eq!(breach.diagnostic.help, Some(format!("this rule {fault}")));
}

/// Each mutant has one test or command deleted, or replaced by one from anywhere in the data.
#[test]
fn the_split_agrees_with_the_whole_on_mutants() {
    let text = RULES.replace(',', "");
    let words: Vec<&str> = text.split(' ').collect();
    let is_item =
        |&at: &usize| !["if", "then"].contains(&words[at]) && syntax::is_reserved(words[at]);
    let items: Vec<usize> = (1..words.len()).filter(is_item).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mutants = std::iter::repeat_with(|| {
        let [at, from] = [(); 2].map(|()| *random.choice(&items).unwrap());
        let mut mutant = words.clone();
        let new = if random.bool() { &words[from - 1..=from] } else { &[] };
        mutant.splice(at - 1..=at, new.iter().copied());
        parse(LAYOUT, &mutant.join(" "), &mut Sources::default()).0
    });
    let mut broken = [false; 5];
    for mutant in mutants.flatten().take(24) {
        let split = lengths(&checked(&mutant, false, 1));
        assert_eq!(split, lengths(&checked(&mutant, true, 1)), "{}", components(&mutant)[0].1);
        broken.iter_mut().zip(split).for_each(|(broken, length)| *broken |= length.is_some());
    }
    assert_eq!(broken, [true; 5]);
}

#[test]
fn threads_do_not_change_the_answer() {
    let data = data(&edited(RULES, "*P1N TB c, UB_CA f", "*P1N TB c"));
    let told = |threads| {
        let Outcome { findings, counts, jobs, .. } = checked(&data, false, threads);
        format!("{findings:?} {counts:?} {jobs}")
    };
    assert!(told(1).contains("Violated"));
    assert_eq!(told(1), told(7));
}

#[rstest]
fn nothing_holds_after_the_deadline(#[values(false, true)] whole: bool) {
    let mut limits = Limits::default();
    limits.deadline = Some(std::time::Instant::now());
    let outcome = check(&data(RULES), &Options { whole }, &limits);
    assert!(outcome.findings.iter().all(|own| matches!(own.verdict, Verdict::Undecided(_))));
}

#[rstest]
#[case::no_commas(&[(",", "")])]
#[case::backslash(&[(" .", "\\")])]
#[case::no_closing_mark(&[(" .", "")])]
#[case::no_star(&[("*Q", ""), (" .", "")])]
#[case::no_head(&[("*QR1A", ""), ("*QR1B", ""), ("*QR2", ""), (" .", ""), (",", "")])]
#[case::wrapped(&[(", ", " / a comment\n"), (" then", "\nthen"), (" .", "")])]
#[case::one_line(&[("\n", " ")])]
fn spellings_mean_the_same(#[case] changes: &[(&str, &str)]) {
    let rules = changes.iter().fold(RULES.to_owned(), |text, (old, new)| text.replace(old, new));
    assert_eq!(components(&data(&rules)), components(&data(RULES)));
}

/// The code and the place of each diagnostic, with the first one.
fn diagnosed(layout: &str, rules: &str) -> (String, Diagnostic) {
    let mut sources = Sources::default();
    let (data, diagnostics) = parse(layout, rules, &mut sources);
    assert_eq!(data.is_none(), diagnostics.iter().any(Diagnostic::is_error));
    let place = |own: &Diagnostic| {
        let place = sources.locate(own.span.unwrap());
        format!("{} {}:{}", own.code, place.line, place.column)
    };
    (Vec::from_iter(diagnostics.iter().map(place)).join(", "), diagnostics[0].clone())
}

#[rstest]
#[case("UB_CA f .", "UB_CA .", "E1102 1:18", "expected a state")]
#[case("UB_CA f .", "UB_CA", "E1102 1:12", "after `UB_CA`")]
#[case("UB_CA f .", "UB_CA f; UB_CB f", "E1102 1:19", "found `;`")]
#[case("f then R1A", "f R1A", "E1102 3:57", "expected `then`")]
#[case("*QR1A if", "*QR1A", "E1102 3:23", "expected `if`")]
#[case("UB_CB f if", "UB_CB f", "E1102 8:1", "expected a rule")]
#[case("*P1N", "*P1", "E1102 1:2", "`N` or `R`")]
#[case("R2 xs", "TA xs", "E1103 9:18", "names a circuit, not a route")]
#[case("*P1R", "*P1N", "E1104 2:1", "second rule")]
#[case("R2 xs", "UA_BA l", "E1106 9:18", "only that a subroute is free")]
#[case("*P1N TB c", "*P1N P1 cfr", "E1106 1:6", "cannot rest on another")]
#[case("P1 cr,", "P1 cfr,", "E1106 3:38", "the commands are")]
#[case("P1 cr,", "P1 cr, P1 cn,", "E1106 3:38", "also commands")]
#[case("R1A s,", "R1A s, R2 s,", "E1106 3:38", "already sets R1A")]
#[case("*QR2 ", "*QR1A ", "E1106 5:2", "but it sets R2")]
#[case("R2 s, ", "", "E1107 5:1", "sets no route")]
#[case("*P1R", "/", "E1107 3:10", "`*P1R`")]
#[case("UB_BC f if", "#", "E1107 7:10", "no rule for releasing UB_BC")]
#[case("R2 xs", "UA_AB f", "W1101 9:1, W1101 10:1", "not released")]
#[case("TB c, R2", "R2", "W1102 9:1", "under a train")]
fn a_mistake_in_the_rules_has_its_place(
    #[case] old: &str,
    #[case] new: &str,
    #[case] places: &str,
    #[case] message: &str,
) {
    let (found, first) = diagnosed(LAYOUT, &edited(RULES, old, new));
    assert_eq!(found, places, "{}", first.message);
    assert!(first.message.contains(message), "{}", first.message);
}

#[rstest]
#[case("points P1", "point P1", "E1102 2:1", "found `point`")]
#[case("P1 on TB", "P1 TB", "E1102 2:8", "points NAME on CIRCUIT")]
#[case("P1 reverse", "P1 r", "E1102 5:25", "`normal` or `reverse`")]
#[case("TA TB", "TA TB 1C", "E1102 1:15", "cannot be a name")]
#[case("TA TB", "TA TB R2", "E1104 10:7", "declared twice")]
#[case(" P1 reverse", "", "E1105 5:10", "needs a lie")]
#[case("UA_AB on TA", "UA_AB on TA P1 normal", "E1105 4:22", "not on TA")]
#[case("UB_BC UA_AB", "UB_BC UB_CB", "E1105 10:16", "over TB twice")]
#[case(LAYOUT, "", "E1105 1:1", "no route")]
#[case("UB_BC UA_AB", "UB_BC", "W1103 4:10", "on no route")]
fn a_mistake_in_the_layout_has_its_place(
    #[case] old: &str,
    #[case] new: &str,
    #[case] places: &str,
    #[case] message: &str,
) {
    let (found, first) = diagnosed(&edited(LAYOUT, old, new), RULES);
    assert_eq!(found, places, "{}", first.message);
    assert!(first.message.contains(message), "{}", first.message);
}

#[test]
fn every_mistake_is_reported_and_a_slip_gets_the_nearest_name() {
    let rules = edited(&edited(RULES, "UB_CA f .", "UB_CAA f ."), "R2 xs", "R2 unset");
    let (found, first) = diagnosed(LAYOUT, &edited(&rules, "if TA c, UB_BC", "if TX c, UB_BC"));
    assert_eq!(found, "E1103 1:12, E1102 9:21, E1103 10:12");
    assert_eq!(first.help.unwrap(), "the nearest name is `UB_CA`");
}

#[test]
fn data_cut_short_anywhere_are_refused() {
    for end in 0..RULES.rfind("TA c").unwrap() {
        assert!(parse(LAYOUT, &RULES[..end], &mut Sources::default()).0.is_none(), "{end}");
    }
}
