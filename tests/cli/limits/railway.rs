//! Scheme plans and their tables. No table here is sound, so no run goes on to verify anything.

use rstest::rstest;

use super::{MIB, declaring, padded, refused, series, write, zipped};
use crate::support::Bench;

const RAILWAY: &[&str] = &["railway", "model"];
const PLAN: &str = "line W > A > E\nentry W\nexit E\nsignal S W > A\n";

fn with_plan(plan: &str) -> Bench {
    let bench = Bench::new("");
    write(&bench, "model/a.plan", plan);
    bench
}

/// Reading gets past the limit that says `cause`, to some other error.
#[track_caller]
fn within(bench: &Bench, cause: &str) {
    let answer = refused(bench, RAILWAY, &[]);
    assert!(!answer.err.contains(cause), "{}", super::shown(&answer));
}

fn bytes(size: usize) -> (String, String) {
    (padded(&format!("{PLAN}#"), size), String::new())
}

fn statements(count: usize) -> (String, String) {
    (PLAN.to_owned() + &"line W > A\n".repeat(count - 4), String::new())
}

fn tracks(count: usize) -> (String, String) {
    let line = series(count - 1, " > ", |n| format!("T{n}"));
    (format!("line W > {line}\nentry W\nexit T{}\nsignal S W > T0\n", count - 2), String::new())
}

fn routes(count: usize) -> (String, String) {
    let (plan, _) = tracks(count + 1);
    let signals = series(count - 1, "", |n| format!("signal S{} T{n} > T{}\n", n + 1, n + 1));
    (plan + &signals, "Route,Clear\nnone,none".into())
}

fn name(length: usize) -> (String, String) {
    (PLAN.replace('A', &"A".repeat(length)), String::new())
}

fn cells(count: usize) -> (String, String) {
    (PLAN.into(), "x\n".repeat(count))
}

fn errors(count: usize) -> (String, String) {
    (PLAN.to_owned() + &"nonsense\n".repeat(count), String::new())
}

#[rstest]
#[case::bytes(bytes, 8 * MIB, "limit of 8 MiB")]
#[case::statements(statements, 20_000, "at most 20000 statements")]
#[case::tracks(tracks, 10_000, "10000 tracks")]
#[case::routes(routes, 5000, "more than 5000 routes")]
#[case::name(name, 100, "at most 100 characters")]
#[case::cells(cells, 200_000, "at most 200000 filled cells")]
#[case::errors(errors, 99, "stops after 100 errors")]
fn size(#[case] files: fn(usize) -> (String, String), #[case] most: usize, #[case] cause: &str) {
    let [at, past] = [most, most + 1].map(files).map(|(plan, control)| {
        let bench = with_plan(&plan);
        write(&bench, "model/control.csv", control);
        bench
    });
    within(&at, cause);
    refused(&past, RAILWAY, &[cause]);
}

/// Each passing loop doubles the ways from the signal.
#[test]
fn the_search_for_routes_ends() {
    let passing = |n| {
        format!(
            "line T{n} > A{n} > M{n} > B{n} > T{next}\nline A{n} > L{n} > B{n}\n\
             points P{n} on A{n} toe T{n} normal M{n} reverse L{n}\n\
             points Q{n} on B{n} toe T{next} normal M{n} reverse L{n}\n",
            next = n + 1
        )
    };
    let ends = "line W > T0\nentry W\nexit T60\nsignal S W > T0\n";
    let bench = with_plan(&(series(60, "", passing) + ends));
    write(&bench, "model/control.csv", "Route,Clear\nnone,none");
    refused(&bench, RAILWAY, &["E1007"]);
}

fn workbook(strings: &str, row: usize) -> Vec<u8> {
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |kind, target| {
        let link = format!(r#"<Relationship Id="a" Type="{kinds}/{kind}" Target="{target}"/>"#);
        format!("<Relationships>{link}</Relationships>")
    };
    let sheets = r#"<sheets><sheet name="control" sheetId="1" r:id="a"/></sheets>"#;
    let cell = format!(r#"<row r="{row}"><c r="A{row}" t="s"><v>0</v></c></row>"#);
    zipped([
        ("xl/sharedStrings.xml", &*format!("<sst><si><t>x</t></si>{strings}</sst>")),
        ("xl/worksheets/a.xml", &format!("<worksheet><sheetData>{cell}</sheetData></worksheet>")),
        ("_rels/.rels", &link("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", &link("worksheet", "worksheets/a.xml")),
        ("xl/workbook.xml", &format!(r#"<workbook xmlns:r="{kinds}">{sheets}</workbook>"#)),
    ])
}

#[test]
fn workbooks() {
    let bench = with_plan(PLAN);
    let save = |bytes: Vec<u8>| write(&bench, "model/control.xlsx", bytes);
    save(workbook(&" ".repeat(31 * MIB), 100_000));
    within(&bench, "cannot read");
    save(workbook("", 100_001));
    refused(&bench, RAILWAY, &["E1007", "row 100001"]);
    let bomb = workbook(&" ".repeat(32 * MIB), 1);
    save(bomb.clone());
    refused(&bench, RAILWAY, &["E1007", "more than 32 MiB"]);
    save(declaring(bomb, 200));
    refused(&bench, RAILWAY, &["cannot read", "control.xlsx"]);
}
