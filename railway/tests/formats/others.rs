//! Files and sheets that are not named as tables.

use ebrust_machine::Limits;
use ebrust_notation::Sources;
use ebrust_railway::scheme::{self, Options, Safety, Scheme};
use rstest::rstest;

use crate::files::{cells, folder, workbook};
use crate::{entries, refused};

const CONTROL: &str = "Route,Normal,Reverse,Clear\n1A,P1,,A B C\n1B,,P1,A B Süd";
const RELEASE: &str = "P1,Occupied\n1A,C";

/// The scheme, and the codes of its warnings.
fn load(files: &[(&str, Vec<u8>)]) -> (Scheme, Vec<&'static str>) {
    let (scheme, diagnostics) = scheme::load(folder(files).path(), &mut Sources::default());
    let codes = diagnostics.iter().map(|diagnostic| diagnostic.code).collect();
    (scheme.unwrap_or_else(|| panic!("{diagnostics:#?}")), codes)
}

fn verdict(scheme: &Scheme) -> Safety {
    scheme::check(scheme, &Options::default(), &Limits::default()).verdict
}

#[rstest]
#[case("release-north.txt", RELEASE.into())]
#[case("north.csv", format!("North end\n\n{}", RELEASE.replace(',', ";")).into())]
#[case("north", RELEASE.replace(',', "\t").into())]
#[case("north.xlsx", workbook(&[("Sheet1", cells(RELEASE))]))]
#[case("north.xlsm", workbook(&[("Sheet1", cells(RELEASE))]))]
fn a_release_table_is_known_by_its_header(#[case] name: &str, #[case] bytes: Vec<u8>) {
    let (scheme, codes) = load(&[("control.csv", CONTROL.into()), (name, bytes)]);
    assert!(entries(&scheme).contains("1A P1 C") && codes.is_empty(), "{codes:?}");
    assert!(scheme.inputs.read[2].contains(name));
    assert_eq!(verdict(&scheme), Safety::Safe);
}

#[rstest]
fn so_are_the_sheets_of_a_workbook(#[values("control.xlsx", "tables.xlsx")] name: &str) {
    let (scheme, codes) =
        load(&[(name, workbook(&[("A", cells(RELEASE)), ("B", cells(CONTROL))]))]);
    assert!(entries(&scheme).contains("1A P1 C") && codes.is_empty(), "{codes:?}");
    assert_eq!(scheme.inputs.read.len(), 3);
}

#[test]
fn of_two_control_tables_neither_is_guessed() {
    let folder = folder(&[("new.csv", CONTROL.into()), ("old.csv", CONTROL.into())]);
    refused(|sources| scheme::load(folder.path(), sources), "E1001…no control table");
}

#[rstest]
#[case::second_control_table("control-old.csv", CONTROL)]
#[case::another_version("old.csv", "P1,Occupied\n1A,A")]
#[case::unknown_name("north.csv", "P9,Occupied\n1B,Süd")]
#[case::misspelt_header("north.csv", "P1,Ocupied\n1B,Süd")]
#[case::aligned("north.txt", "P1   Occupied\n1B   Süd")]
#[case::ruled("north.md", "| P1 | Occupied |\n|---|---|\n| 1B | Süd |")]
#[case::open_quote("north.csv", "P1,Occupied\n1B,\"Süd")]
#[case::stray_nul("north.txt", "P1,Occupied\n1B,Süd\0")]
#[case::other_format("north.ods", "\0")]
#[case::subfolder("tables/release.csv", "P1,Occupied\n1B,Süd")]
#[case::taken_for_titles("release-2.csv", "1B Süd\nP1,Occupied\n1B,Süd")]
fn a_table_that_is_not_used_rules_out_holds(#[case] name: &str, #[case] text: &str) {
    let named = [("control.csv", CONTROL), ("release.csv", RELEASE), (name, text)];
    let (scheme, codes) = load(&named.map(|(name, text)| (name, text.into())));
    assert_eq!(codes, ["W1004"]);
    assert!(matches!(verdict(&scheme), Safety::Undecided(reason) if reason.contains(name)));
}

#[test]
fn it_does_not_hide_an_accident() {
    let (scheme, _) =
        load(&[("control.csv", CONTROL.replace("A B C", "A").into()), ("old.csv", CONTROL.into())]);
    assert!(matches!(verdict(&scheme), Safety::Unsafe(_)));
}

#[rstest]
#[case("release-notes.txt", "Route 1A now needs C clear.", &["W1001"])]
#[case("lengths.csv", "Track,Metres\nA,120\nB,80", &["W1001"])]
#[case("README.md", "P1 is occupied when a train is on B.", &[])]
#[case("photo.png", "\0\0\0", &[])]
fn other_files_change_nothing(#[case] name: &str, #[case] text: &str, #[case] told: &[&str]) {
    let (scheme, codes) = load(&[("control.csv", CONTROL.into()), (name, text.into())]);
    assert_eq!(codes, told);
    let outcome = scheme::check(&scheme, &Options::default(), &Limits::default());
    assert_eq!(outcome.verdict, Safety::Safe);
    assert!(outcome.notes.iter().any(|note| note.contains("no release table")));
}
