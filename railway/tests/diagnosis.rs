//! What is said of an accident's cause. tests/mutation.rs measures how often it is right.

use std::path::Path;

use ebrust_machine::Limits;
use ebrust_notation::Sources;
use ebrust_railway::scheme::{self, Accident, Confirmation, Options, Safety, Scheme, Suspect};
use rstest::rstest;

const JUNCTION: &str = "plan Junction
    line In > A > B > C > Out
    line B > D > Away
    entry In
    exit Out Away
    points P1 on B toe A normal C reverse D
    signal S1 In > A
";
const ROW_1B: &str = "1B,,P1,A B D";

fn parse(plan: &str, control: &str, release: &str) -> Scheme {
    let (scheme, diagnostics) = scheme::parse(plan, control, release, &mut Sources::default());
    scheme.unwrap_or_else(|| panic!("{diagnostics:?}"))
}

fn accident(scheme: &Scheme) -> Accident {
    match scheme::check(scheme, &Options::default(), &Limits::default()).verdict {
        Safety::Unsafe(accident) => accident,
        other => panic!("{other:?}"),
    }
}

fn suspects(scheme: &Scheme) -> Vec<Suspect> {
    scheme::diagnose(scheme, &accident(scheme), &Options::default(), &Limits::default())
}

#[rstest]
#[case("1A,P1,,A B", "route 1A does not require C clear", "add C to Clear")]
#[case(
    "1A,,P1,A B C",
    "route 1A sets P1 reverse, but its way needs it normal",
    "move P1 from Reverse to Normal"
)]
#[case("1A,,,A B C", "route 1A does not lock P1, which its way needs normal", "add P1 to Normal")]
fn a_wrong_cell_is_named(#[case] row: &str, #[case] message: &str, #[case] repair: &str) {
    let scheme = parse(JUNCTION, &format!("Route,Normal,Reverse,Clear\n{row}\n{ROW_1B}\n"), "");
    let first = &suspects(&scheme)[0];
    assert_eq!((&*first.message, &*first.repair.describe(&scheme.plan)), (message, repair));
    assert_eq!(first.confirmation, Confirmation::Safe);
}

#[test]
fn an_early_release_is_shown_where_it_is_written() {
    let folder = "../models/double-junction/faults/early-release";
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let scheme = scheme::load(&folder, &mut Sources::default()).0.unwrap();
    let first = &suspects(&scheme)[0];
    assert_eq!(first.message, "route 16A releases P102 at DR, before the train has left BX");
    let release = std::fs::read_to_string(folder.join("release.csv")).unwrap();
    let span = first.span.unwrap();
    assert_eq!(&release[span.start..span.end], "DR");
}

#[test]
fn one_of_two_faults_is_not_called_a_cure() {
    let scheme = parse(JUNCTION, "Route,Normal,Reverse,Clear\n1A,P1,,B C\n1B,,P1,A B\n", "");
    let first = &suspects(&scheme)[0];
    assert_eq!(first.message, "route 1A does not require A clear");
    assert_eq!(first.confirmation, Confirmation::OtherAccident);
}

/// Route 3A waits for trains on both A and B, which only the faulty route 1A lets happen.
#[test]
fn a_repair_that_leaves_a_route_unsettable_is_marked() {
    let plan = "plan Lines\nline In > A > B > Out\nline In2 > C > Out2\nentry In In2\nexit Out Out2
        signal S1 In > A\nsignal S3 In2 > C";
    let scheme = parse(plan, "Route,Clear,Occupied\n1A,A,\n3A,C,A B\n", "");
    let suspects = suspects(&scheme);
    let clear = suspects.iter().find(|s| s.message == "route 1A does not require B clear");
    assert_eq!(clear.unwrap().confirmation, Confirmation::Unsettable);
}

#[rstest]
#[case(
    "signal S1 In > A\ndriving-rules off",
    "the driving rules are off, so a train passes S1 at danger"
)]
#[case("signal S1 A > B", "a signal is missing: none stands between In and A")]
fn no_cell_is_blamed_for_the_plan(#[case] signalling: &str, #[case] fault: &str) {
    let plan = format!("plan Line\nline In > A > B > Out\nentry In\nexit Out\n{signalling}");
    let scheme = parse(&plan, "Route,Clear\n1A,A B\n", "");
    assert_eq!(scheme::plan_fault(&scheme, &accident(&scheme)).as_deref(), Some(fault));
    assert!(suspects(&scheme).is_empty());
}
