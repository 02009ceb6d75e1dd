//! The results of a run as JUnit XML, which CI systems show as tests.
//!
//! They paint a skipped test green, so whatever makes `prove` fail is a failure or an error here.

use std::io;

use ebrust_project::prove::{Entry, Proofs};
use ebrust_project::{Grade, codes};
use ebrust_prover::Verdict;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use serde_json::Value;

use super::failure;
use crate::report::Report;
use crate::terminal;

/// The suite of what is wrong with the run as a whole.
const RUN: &str = "(ebrust)";
const VACUITY: [&str; 3] =
    [codes::AXIOMS_CONTRADICT, codes::INVARIANTS_CONTRADICT, codes::NEVER_ENABLED];
const UNSOUND: &str = "it has errors, or depends on a component that has: nothing is proved";

#[derive(Default)]
pub struct Suites {
    all: Vec<Suite>,
    interrupted: bool,
}

struct Suite {
    name: String,
    cases: Vec<Case>,
}

#[derive(Default)]
struct Case {
    name: String,
    seconds: f64,
    /// The file and the line.
    place: Option<(String, usize)>,
    fault: Option<Fault>,
}

struct Fault {
    /// `failure`, `error` or `skipped`.
    element: &'static str,
    kind: &'static str,
    message: String,
    lines: Vec<String>,
}

impl Suites {
    /// Adds the components of one project.
    pub fn add(&mut self, proofs: &Proofs, report: &Report) {
        let entries = proofs.entries();
        for component in proofs.written() {
            let name = &*component.name().name;
            let own = entries.get(name).into_iter().flatten();
            let cases = match proofs.is_sound(component) {
                true => own.map(|entry| obligation(entry, proofs, report)).collect(),
                false => vec![error("(static checks)".into(), "model", UNSOUND.into(), Vec::new())],
            };
            self.all.push(Suite { name: report.qualified(name), cases });
        }
        self.interrupted |= proofs.interrupted;
    }

    /// `report` is that of the whole run.
    pub fn xml(mut self, report: &Report) -> String {
        let mut cases: Vec<Case> =
            report.diagnostics_json().iter().filter_map(diagnostic).collect();
        if self.interrupted {
            let message = "the run was interrupted".into();
            cases.push(error("(whole run)".into(), "interrupted", message, Vec::new()));
        }
        self.all.extend((!cases.is_empty()).then(|| Suite { name: RUN.into(), cases }));
        let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
        write(&self.all, &mut writer).expect("it goes to memory");
        String::from_utf8(writer.into_inner()).expect("it is made of text") + "\n"
    }
}

fn obligation(entry: &Entry, proofs: &Proofs, report: &Report) -> Case {
    let Entry { obligation, outcome, .. } = entry;
    let place = report.sources.locate(obligation.span);
    let verdict = entry.verdict();
    let (element, kind, message) = match (verdict, entry.grade) {
        (Some(Verdict::Proved(_)), _) => ("", "", None),
        (Some(Verdict::Refuted(example)), _) => {
            ("failure", "refuted", Some(format!("refuted: {} is false", example.failing)))
        }
        (Some(Verdict::Unknown(why)), _) => {
            ("error", "unknown", Some(format!("unknown: {}", why.reason)))
        }
        (None, Grade::LeftOut) => ("skipped", "left out", Some("left out by `--only`".into())),
        (None, _) => ("error", "not reached", Some("the run was interrupted first".into())),
    };
    let fault = message.map(|message| {
        let details =
            verdict.map(|verdict| failure::details(proofs.project.model(), obligation, verdict));
        let mut lines = vec![place.to_string()];
        lines.extend(failure::lines(&details.unwrap_or_default()));
        Fault { element, kind, message, lines }
    });
    let seconds = outcome.map_or(0.0, |outcome| outcome.time.as_secs_f64());
    Case { name: obligation.name.clone(), seconds, place: Some((place.file, place.line)), fault }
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
    Some(Case { name, seconds: 0.0, place, fault: Some(fault) })
}

fn error(name: String, kind: &'static str, message: String, lines: Vec<String>) -> Case {
    Case { name, fault: Some(Fault { element: "error", kind, message, lines }), ..Case::default() }
}

fn write(suites: &[Suite], writer: &mut Writer<Vec<u8>>) -> io::Result<()> {
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let all = totals("ebrust prove", suites.iter().flat_map(|suite| &suite.cases));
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
