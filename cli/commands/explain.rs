//! `ebrust explain`, which reads the manual's own tables so that the two cannot differ.

use ebrust_kernel::{Diagnostic, Name};
use ebrust_project::codes;
use serde_json::json;

use crate::report::Report;
use crate::terminal::Style;

const DIAGNOSTICS: &str = include_str!("../../docs/reference/diagnostics.md");
const OBLIGATIONS: &str = include_str!("../../docs/reference/obligations.md");
const WIDTH: usize = 78;

#[derive(clap::Args)]
pub struct Args {
    /// A code such as E0203, a kind of obligation such as INV, or a name such as m1/lock/inv3/INV
    /// [default: list them all]
    code: Option<String>,
}

struct Entry {
    code: Name,
    /// The heading that it stands under.
    topic: &'static str,
    meaning: String,
    remedy: String,
}

pub fn run(args: &Args, report: &mut Report) {
    let entries: Vec<Entry> = [OBLIGATIONS, DIAGNOSTICS].into_iter().flat_map(entries).collect();
    let Some(asked) = &args.code else { return list(&entries, report) };
    let code = asked.rsplit('/').next().unwrap_or_default().trim_matches([' ', '[', ']']);
    let Some(entry) = entries.iter().find(|entry| entry.code.eq_ignore_ascii_case(code)) else {
        let message = format!("`{asked}` is neither a code nor a kind of obligation");
        let error = Diagnostic::error(codes::CALL, message)
            .with_help("`ebrust explain` alone lists them all");
        return report.diagnose(error.suggesting(code, entries.iter().map(|entry| &entry.code)));
    };
    report.styled_line(Style::Bold, format_args!("{} ({})", entry.code, entry.topic));
    for paragraph in [&entry.meaning, &entry.remedy] {
        report.line("");
        wrapped(paragraph).into_iter().for_each(|line| report.line(line));
    }
    report.field("code", &*entry.code);
    report.field("topic", entry.topic);
    report.field("meaning", entry.meaning.as_str());
    report.field("remedy", entry.remedy.as_str());
}

fn list(entries: &[Entry], report: &mut Report) {
    for Entry { code, meaning, .. } in entries {
        let first = meaning.split_inclusive(". ").next().unwrap_or_default().trim_end();
        report.line(format_args!("{code:<6} {first}"));
    }
    let object = |entry: &Entry| json!({"code": entry.code, "meaning": entry.meaning});
    report.field("codes", entries.iter().map(object).collect::<Vec<_>>());
}

/// The rows of a page that start with a code.
fn entries(page: &'static str) -> Vec<Entry> {
    let is_code = |cell: &str| cell.bytes().all(|b| b.is_ascii_uppercase() || b.is_ascii_digit());
    let (mut topic, mut entries) = ("", Vec::new());
    for line in page.lines() {
        topic = line.strip_prefix("## ").unwrap_or(topic);
        let row = line.strip_prefix("| ").and_then(|row| row.strip_suffix(" |"));
        if let [code, meaning, remedy] =
            row.unwrap_or_default().split(" | ").collect::<Vec<_>>()[..]
            && is_code(code)
        {
            entries.push(Entry {
                code: code.into(),
                topic,
                meaning: plain(meaning),
                remedy: plain(remedy),
            });
        }
    }
    entries
}

/// A cell without Markdown's escapes, and with each link as its text and its page.
fn plain(cell: &str) -> String {
    let (mut text, mut rest) = (String::new(), cell);
    while let Some((before, after)) = rest.split_once("](")
        && let Some((start, words)) = before.rsplit_once('[')
        && let Some((target, end)) = after.split_once(')')
    {
        text += &match target.split('#').next().unwrap_or_default() {
            "" => format!("{start}{words}"),
            page => format!("{start}{words} (docs/reference/{page})"),
        };
        rest = end;
    }
    (text + rest).replace("\\|", "|")
}

fn wrapped(paragraph: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < WIDTH => {
                *line += &format!(" {word}");
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}
