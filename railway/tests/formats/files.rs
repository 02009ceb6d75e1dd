use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use ebrust_notation::Sources;
use ebrust_railway::scheme::{Scheme, load};
use rstest::rstest;
use tempfile::TempDir;
use zip::write::SimpleFileOptions;

use crate::{FORK, entries, refused, set, told};

const CONTROL: &str = "Route,Reverse,Clear\n1A\n1B,P1,Süd";

pub fn folder(files: &[(&str, Vec<u8>)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("fork.plan"), FORK).unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

#[track_caller]
fn loaded(path: &Path) -> Scheme {
    let (scheme, diagnostics) = load(path, &mut Sources::default());
    assert_eq!(diagnostics, []);
    scheme.unwrap()
}

/// The XML of a sheet, from rows whose cells are separated by commas.
pub fn cells(table: &str) -> String {
    let rows = table.split('\n').zip(1..).map(|(line, row)| {
        let filled = line.split(',').zip('A'..).filter(|(text, _)| !text.is_empty());
        let cells = filled.map(|(text, column)| match text.parse::<u32>() {
            Ok(number) => format!(r#"<c r="{column}{row}"><v>{number}</v></c>"#),
            Err(_) => format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{text}</t></is></c>"#),
        });
        format!(r#"<row r="{row}">{}</row>"#, cells.collect::<String>())
    });
    format!("<sheetData>{}</sheetData>", rows.collect::<String>())
}

pub fn workbook(sheets: &[(&str, String)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, text: String| {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    };
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{kinds}/{kind}" Target="{target}"/>"#)
    };
    let (mut list, mut links) = (String::new(), String::new());
    for (n, (title, xml)) in sheets.iter().enumerate() {
        list += &format!(r#"<sheet name="{title}" sheetId="{n}" r:id="s{n}"/>"#);
        links += &link(&format!("s{n}"), "worksheet", &format!("worksheets/{n}.xml"));
        add(&format!("xl/worksheets/{n}.xml"), format!("<worksheet>{xml}</worksheet>"));
    }
    let root = link("w", "officeDocument", "xl/workbook.xml");
    add("_rels/.rels", format!("<Relationships>{root}</Relationships>"));
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
    add(
        "xl/workbook.xml",
        format!(r#"<workbook xmlns:r="{kinds}"><sheets>{list}</sheets></workbook>"#),
    );
    zip.finish().unwrap().into_inner()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[rstest]
#[case("control.csv", format!("\u{FEFF}{CONTROL}").into())]
#[case("Control.CSV", CONTROL.chars().map(|c| c as u8).collect())]
#[case("control.txt", utf16(&format!("\u{FEFF}{CONTROL}").replace(',', "\t"), u16::to_le_bytes))]
#[case("control.tsv", utf16(&CONTROL.replace(',', "\t"), u16::to_be_bytes))]
#[case("control.xlsx", workbook(&[("Sheet1", cells(CONTROL)), ("Sheet2", cells(""))]))]
fn encodings(#[case] name: &str, #[case] bytes: Vec<u8>) {
    let folder = folder(&[(name, bytes), ("~$control.xlsx", vec![0]), ("._fork.plan", vec![0])]);
    let expected = set(&["1B Reverse P1", "1B Clear Süd"]);
    assert_eq!(entries(&loaded(folder.path())), expected);
    assert_eq!(entries(&loaded(&folder.path().join("fork.plan"))), expected);
}

#[test]
fn a_workbook_holds_both_tables_with_numbers_and_merged_cells() {
    let control = "Fork\n\nSignal,Route,Route to,Reverse,Clear\nS1,1,East,,A&#10;B\n,2,Süd,P1";
    let merged = r#"<mergeCells><mergeCell ref="A4:A5"/><mergeCell ref="E4:E5"/></mergeCells>"#;
    let bytes = workbook(&[
        ("Cover", cells("Issue 2")),
        ("Release P1", cells("P1,Occupied\n2,Süd")),
        ("Control", cells(control) + merged),
    ]);
    let (folder, mut sources) = (folder(&[("control.xlsx", bytes)]), Sources::default());
    let (scheme, diagnostics) = load(folder.path(), &mut sources);
    let warnings: Vec<_> = diagnostics.iter().map(|warning| told(warning, &sources)).collect();
    assert!(matches!(&warnings[..], [one] if one.contains("`Cover` is not read")), "{warnings:?}");
    let expected = ["1 Clear A", "1 Clear B", "2 Clear A", "2 Clear B", "2 Reverse P1", "2 P1 Süd"];
    assert_eq!(entries(&scheme.unwrap()), set(&expected));
}

fn one_cell(xml: &str) -> Vec<u8> {
    workbook(&[("control", format!("<sheetData><row>{xml}</row></sheetData>"))])
}

#[rstest]
#[case::unknown(
    workbook(&[("Read me", cells("Issue 2")), ("Up", cells(&CONTROL.replace('ü', "u")))]),
    "E1003 [Sud]…(control.xlsx, sheet `Up`, row 3, column 3)…`Süd`?"
)]
#[case::text(CONTROL.into(), "E1001…not a sound xlsx")]
#[case::cut_short(one_cell("")[..200].to_vec(), "E1001…not a sound xlsx")]
#[case::far_cell(one_cell(r#"<c r="XFD1048576"><v>1</v></c>"#), "E1007…row 1048576")]
#[case::formula(one_cell(r#"<c r="B1"><f>A1</f></c>"#), "E1001…column 2 has no value")]
#[case::bomb(one_cell(&" ".repeat(33 << 20)), "E1007…unpacks")]
fn bad_workbooks(#[case] bytes: Vec<u8>, #[case] expected: &str) {
    refused(|sources| load(folder(&[("control.xlsx", bytes)]).path(), sources), expected);
}

#[rstest]
#[case(&[], "E1001…no control table")]
#[case(&["control.csv", "control.tsv"], "E1001…the same table")]
#[case(&["control.csv", "release.ods"], "E1001…release.ods")]
#[case(&["control.csv", "other.plan"], "E1001…several plans")]
fn bad_folders(#[case] names: &[&str], #[case] expected: &str) {
    let files: Vec<_> = names.iter().map(|name| (*name, CONTROL.into())).collect();
    refused(|sources| load(folder(&files).path(), sources), expected);
}

#[rstest]
#[case("no-driving-rules", &[])]
#[case("missing-clear-track", &["3A Clear AC"])]
#[case("wrong-point", &["3A Normal P101", "3A Reverse P101"])]
#[case("early-release", &["16A P102 BY", "16A P102 DR"])]
fn each_fault_of_the_double_junction_is_one_change(#[case] fault: &str, #[case] change: &[&str]) {
    let home = Path::new(env!("CARGO_MANIFEST_DIR")).join("../models/double-junction");
    let (sound, faulty) = (loaded(&home), loaded(&home.join("faults").join(fault)));
    assert_eq!(&entries(&sound) ^ &entries(&faulty), set(change));
    assert_eq!(faulty.plan.driving_rules, !change.is_empty());
    let plan = fs::read_to_string(home.join("faults").join(fault).join("junction.plan")).unwrap();
    assert!(plan.starts_with(crate::JUNCTION));
}
