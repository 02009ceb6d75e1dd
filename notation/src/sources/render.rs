//! Diagnostics as text for a terminal.

use std::ops::Range;

use ariadne::{Color, Config, FnCache, Label, Report, ReportKind, Source};
use ebrust_kernel::{Diagnostic, Span};

use super::Sources;
use crate::quote::printable;

/// The characters of a line that is shown whole.
const WIDEST: usize = 120;
/// The characters of a longer line that are shown on each side of a span, and of the span.
const MARGIN: usize = 30;
const WIDEST_MARKED: usize = 40;
/// How many bytes of a long span are shown.
const MAX_MARKED: usize = 600;
/// Ariadne's work grows with the line's number, so a later place is named and not shown.
const LAST_SHOWN_LINE: usize = 100_000;

/// Stands on each side of an excerpt's number, where ariadne would write a place of its own
/// reckoning. No text that is shown can hold it, since it is not [`printable`].
const PLACEHOLDER: char = '\u{1}';

/// Some text to show, cut out of a source.
struct Excerpt {
    source: usize,
    range: Range<usize>,
    text: String,
    heading: String,
}

impl Sources {
    /// The message, the marked source and the fix, ending in a line end.
    pub fn render(&self, diagnostic: &Diagnostic, colour: bool) -> String {
        let (kind, tint) = match diagnostic.is_error() {
            true => (ReportKind::Error, Color::Red),
            false => (ReportKind::Warning, Color::Yellow),
        };
        let mut excerpts = Vec::new();
        let main = diagnostic.span.map(|span| (span, "here", tint));
        let related = diagnostic.related.iter().map(|(span, note)| (*span, &**note, Color::Blue));
        let marks: Vec<_> = (main.into_iter().chain(related))
            .filter_map(|(span, note, tint)| Some((self.mark(span, &mut excerpts)?, note, tint)))
            .collect();
        if let Some(span) = diagnostic.span.filter(|span| self.is_late(*span)) {
            return format!("{}  At: {}\n", without_source(diagnostic), self.heading(span));
        }
        let Some((anchor, ..)) = marks.first() else { return without_source(diagnostic) };

        let mut report = Report::build(kind, anchor.clone())
            .with_config(Config::new().with_color(colour))
            .with_code(diagnostic.code)
            .with_message(clean(&diagnostic.message));
        for (order, (place, note, tint)) in (0..).zip(marks) {
            let label = Label::new(place).with_message(clean(note)).with_color(tint);
            report.add_label(label.with_order(order));
        }
        report.with_helps(diagnostic.help.as_deref().map(clean));
        let cache = FnCache::new(|_: &String| Err::<String, _>("every excerpt is given"));
        let texts = excerpts.iter().map(|excerpt: &Excerpt| Source::from(excerpt.text.clone()));
        let sources = (0..).map(id).zip(texts);
        let mut bytes = Vec::new();
        match report.finish().write(cache.with_sources(sources.collect()), &mut bytes) {
            Ok(()) => with_headings(&String::from_utf8_lossy(&bytes), &excerpts),
            Err(_) => without_source(diagnostic),
        }
    }

    fn is_late(&self, span: Span) -> bool {
        let file = self.files.get(span.source).filter(|file| file.transcript.is_none());
        file.is_some_and(|file| file.line_of(span.start) >= LAST_SHOWN_LINE)
    }

    /// The excerpt that shows `span`, which is added if need be, and the characters to mark in it.
    fn mark(&self, span: Span, excerpts: &mut Vec<Excerpt>) -> Option<(String, Range<usize>)> {
        let file = self.files.get(span.source).filter(|_| !self.is_late(span))?;
        let text = file.spanned_text();
        let around = file.surroundings(span);
        let inside =
            |offset: usize| text.floor_char_boundary(offset.clamp(around.start, around.end));
        let start = inside(span.start);
        let end = inside(span.end.clamp(start, start + MAX_MARKED));
        let (range, end) = clipped(text, around.clone(), start..end);
        let is_cut = |beyond: Option<char>| beyond.is_some_and(|c| c != '\n');
        let dots = |beyond| if is_cut(beyond) { "…" } else { "" };
        let lead = dots(text[around.start..range.start].chars().next_back());
        let trail = dots(text[range.end..around.end].chars().next());

        // Ariadne numbers lines by counting them, so empty ones stand in for those left out.
        let skipped = if file.transcript.is_some() { 0 } else { file.line_of(range.start) };
        let before = skipped + lead.chars().chain(text[range.start..start].chars()).count();
        let marked = before..before + text[start..end].chars().count().max(1);
        let shown = excerpts.iter().position(|e| e.source == span.source && e.range == range);
        let index = shown.unwrap_or_else(|| {
            excerpts.push(Excerpt {
                source: span.source,
                // The space gives an empty span at the end something to mark.
                text: "\n".repeat(skipped) + lead + &clean(&text[range.clone()]) + trail + " ",
                heading: self.heading(span),
                range,
            });
            excerpts.len() - 1
        });
        Some((id(index), marked))
    }

    fn heading(&self, span: Span) -> String {
        let place = self.locate(span);
        let names =
            [("component", &place.component), ("event", &place.event), ("label", &place.label)];
        let names =
            names.iter().filter_map(|(noun, name)| Some(format!(", {noun} {}", name.as_ref()?)));
        clean(&format!("{place}{}", names.collect::<String>())).replace('\n', " ")
    }
}

/// What to show of the lines `around` a span, and where its mark ends. If one of the lines is long,
/// only the span's start is shown, with a margin.
fn clipped(text: &str, around: Range<usize>, span: Range<usize>) -> (Range<usize>, usize) {
    let bytes = |c: char| (c != '\n').then(|| c.len_utf8());
    let back = |count| {
        let before = text[around.start..span.start].chars().rev().take(count);
        span.start - before.map_while(bytes).sum::<usize>()
    };
    let on = |from: usize, count| {
        from + text[from..around.end].chars().take(count).map_while(bytes).sum::<usize>()
    };
    let whole = back(WIDEST + 1)..on(span.end, WIDEST + 1);
    if text[whole.clone()].lines().all(|line| line.chars().count() <= WIDEST) {
        return (whole, span.end);
    }
    let end = on(span.start, WIDEST_MARKED).min(span.end);
    (back(MARGIN)..on(end, MARGIN), end)
}

fn id(index: usize) -> String {
    format!("{PLACEHOLDER}{index}{PLACEHOLDER}")
}

/// Puts each excerpt's heading in the place of its id, and of the `:line:column` after that.
fn with_headings(report: &str, excerpts: &[Excerpt]) -> String {
    let mut pieces = report.split(PLACEHOLDER);
    let mut text = pieces.next().unwrap_or_default().to_string();
    while let (Some(index), Some(rest)) = (pieces.next(), pieces.next()) {
        let excerpt = index.parse().ok().and_then(|index: usize| excerpts.get(index));
        text.push_str(excerpt.map_or("", |excerpt| &excerpt.heading));
        text.push_str(rest.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit()));
    }
    text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

fn without_source(diagnostic: &Diagnostic) -> String {
    let kind = if diagnostic.is_error() { "Error" } else { "Warning" };
    let help = diagnostic.help.as_ref().map(|help| format!("  Help: {help}\n")).unwrap_or_default();
    clean(&format!("[{}] {kind}: {}\n{help}", diagnostic.code, diagnostic.message))
}

/// As many characters as `text`, none of which acts on a terminal or is a line end but `\n`.
fn clean(text: &str) -> String {
    let plain = |c| if matches!(c, '\r' | '\u{2028}' | '\u{2029}') { ' ' } else { printable(c) };
    text.chars().map(plain).collect()
}
