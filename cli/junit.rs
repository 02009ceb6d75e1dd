//! Results as JUnit XML, which CI systems show as tests.
//!
//! They paint a skipped test green, so whatever makes a command fail is a failure or an error here.

use std::io;

use ebrust_project::codes;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use serde_json::Value;

use crate::report::Report;
use crate::terminal;

/// The suite of what is wrong with the run as a whole.
const RUN: &str = "(ebrust)";
const VACUITY: [&str; 3] =
    [codes::AXIOMS_CONTRADICT, codes::INVARIANTS_CONTRADICT, codes::NEVER_ENABLED];

pub struct Suite {
    pub name: String,
    pub cases: Vec<Case>,
}

#[derive(Default)]
pub struct Case {
    pub name: String,
    pub seconds: f64,
    /// The file and the line.
    pub place: Option<(String, usize)>,
    pub fault: Option<Fault>,
    /// What stands behind a proof that has a certificate.
    pub evidence: Option<String>,
}

pub struct Fault {
    /// `failure`, `error` or `skipped`.
    pub element: &'static str,
    pub kind: &'static str,
    pub message: String,
    pub lines: Vec<String>,
}

/// The suites, and one for the errors in `report` and for the `general` cases, if there are any.
pub fn xml(title: &str, mut suites: Vec<Suite>, general: Option<Case>, report: &Report) -> String {
    let diagnostics = report.diagnostics_json();
    let cases: Vec<Case> = diagnostics.iter().filter_map(diagnostic).chain(general).collect();
    suites.extend((!cases.is_empty()).then(|| Suite { name: RUN.into(), cases }));
    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
    write(title, &suites, &mut writer).expect("it goes to memory");
    String::from_utf8(writer.into_inner()).expect("it is made of text") + "\n"
}

/// The case for an error or a warning of vacuity, which is given as `--json` has it.
fn diagnostic(own: &Value) -> Option<Case> {
    let (element, kind) = match own["severity"] == "error" {
        true => ("error", "model"),
        false if VACUITY.iter().any(|code| own["code"] == *code) => ("skipped", "vacuous"),
        false => return None,
    };
    let text = |field: &str| own[field].as_str().map(String::from);
    let place = text("file").zip(own["line"].as_u64().map(|line| line as usize));
    let at = place.iter().map(|(file, line)| format!(" at {file}:{line}:{}", own["column"]));
    let name = text("code").into_iter().chain(at).collect();
    let lines = text("message").into_iter().chain(text("help")).collect();
    let fault = Fault { element, kind, message: text("message").unwrap_or_default(), lines };
    Some(Case { name, place, fault: Some(fault), ..Case::default() })
}

pub fn error(name: String, kind: &'static str, message: String, lines: Vec<String>) -> Case {
    Case { name, fault: Some(Fault { element: "error", kind, message, lines }), ..Case::default() }
}

fn write(title: &str, suites: &[Suite], writer: &mut Writer<Vec<u8>>) -> io::Result<()> {
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let all = totals(title, suites.iter().flat_map(|suite| &suite.cases));
    let root = writer.create_element("testsuites").with_attributes(borrowed(&all));
    root.write_inner_content(|writer| {
        for Suite { name, cases } in suites {
            let own = totals(name, cases.iter());
            let suite = writer.create_element("testsuite").with_attributes(borrowed(&own));
            suite.write_inner_content(|writer| {
                cases.iter().try_for_each(|case| write_case(name, case, writer))
            })?;
        }
        Ok(())
    })?;
    Ok(())
}

fn write_case(suite: &str, case: &Case, writer: &mut Writer<Vec<u8>>) -> io::Result<()> {
    let time = format!("{:.3}", case.seconds);
    let mut own = vec![("classname", text(suite)), ("name", text(&case.name)), ("time", time)];
    if let Some((file, line)) = &case.place {
        own.extend([("file", text(file)), ("line", line.to_string())]);
    }
    let element = writer.create_element("testcase").with_attributes(borrowed(&own));
    if let Some(evidence) = &case.evidence {
        let property = [("name", "evidence"), ("value", evidence)];
        let write = |writer: &mut Writer<Vec<u8>>| {
            writer.create_element("property").with_attributes(property).write_empty().map(drop)
        };
        return element
            .write_inner_content(|writer| {
                writer.create_element("properties").write_inner_content(write).map(drop)
            })
            .map(drop);
    }
    let Some(fault) = &case.fault else { return element.write_empty().map(drop) };
    let mut own = vec![("message", text(&fault.message))];
    own.extend((fault.element != "skipped").then(|| ("type", fault.kind.into())));
    let lines: Vec<String> = fault.lines.iter().map(|line| text(line)).collect();
    element.write_inner_content(|writer| {
        let element = writer.create_element(fault.element).with_attributes(borrowed(&own));
        element.write_text_content(BytesText::new(&lines.join("\n"))).map(drop)
    })?;
    Ok(())
}

type Attributes = Vec<(&'static str, String)>;

fn totals<'a>(name: &str, cases: impl Iterator<Item = &'a Case> + Clone) -> Attributes {
    let faults = cases.clone().filter_map(|case| case.fault.as_ref());
    let count = |element| faults.clone().filter(|own| own.element == element).count().to_string();
    let seconds = cases.clone().fold(0.0, |sum, case| sum + case.seconds);
    vec![
        ("name", text(name)),
        ("tests", cases.count().to_string()),
        ("failures", count("failure")),
        ("errors", count("error")),
        ("skipped", count("skipped")),
        ("time", format!("{seconds:.3}")),
    ]
}

fn borrowed(attributes: &Attributes) -> impl Iterator<Item = (&str, &str)> {
    attributes.iter().map(|(name, value)| (*name, value.as_str()))
}

/// XML has no escape for most control codes, nor for the two last code points of the first plane.
fn text(line: &str) -> String {
    terminal::legible(terminal::plain(line), str::to_owned)
        .replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
