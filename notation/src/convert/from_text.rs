//! The formulas and comments of the components in a text, and which element a comment is about.

use std::ops::Range;

use ebrust_kernel::Span;
use ebrust_kernel::syntax::Component;

use super::element::{self, Element, Kind, remark};
use super::{dedented, formulas, trimmed};
use crate::lexer::{continues_word, is_space};
use crate::text::{self, Ending};

/// A component, and the place of one of its elements.
type Owner = (usize, usize);

/// The elements of each component in `text`.
pub(super) fn read(text: &str, source: usize) -> Vec<Vec<Element>> {
    let units = text::read(text, source, Ending::Expected).units;
    of(&Vec::from_iter(units.into_iter().map(|unit| unit.component)), text, source)
}

/// The elements of those of the `components` that were read from `text`.
pub(super) fn of(components: &[Component], text: &str, source: usize) -> Vec<Vec<Element>> {
    let own = components.iter().filter(|component| component.name().span.source == source);
    let mut own: Vec<&Component> = own.collect();
    own.sort_by_key(|component| component.name().span);
    let mut all: Vec<_> = own.into_iter().map(element::elements).collect();
    let comments = text::comments(text);
    let mut page = Page { text, code: blanked(text, &comments), places: Vec::new() };
    for (component, elements) in all.iter_mut().enumerate() {
        for (index, element) in
            elements.iter_mut().enumerate().filter(|(_, own)| own.ident.span.source == source)
        {
            let Span { start, end, .. } = element.ident.span;
            let formula = element.extent.map_or(start..end, |span| page.with_parentheses(span));
            if element.extent.is_some() {
                element.formula = formulas::plain(&without(text, formula.clone(), &comments));
            }
            // What a typed declaration stands for leaves its comment to the declared name.
            if let Some(whole) = text::spelt_out(&element.ident.name, &element.formula) {
                element.formula = whole;
                continue;
            }
            if element.kind == Kind::Event
                && element.is_initialisation()
                && &text[start..end] == "="
            {
                continue;
            }
            let place = start.min(formula.start)..end.max(formula.end);
            page.places.push((place, (component, index)));
        }
    }
    page.places.sort_by_key(|(place, _)| place.start);
    for (comment, (component, index)) in comments.iter().zip(page.owners(&comments, &all)) {
        remark(&mut all[component], index, &words(&text[comment.clone()]));
    }
    all.iter_mut().flatten().for_each(|element| element.comment = trimmed(&element.comment));
    all
}

struct Page<'a> {
    text: &'a str,
    /// The text with spaces for its comments.
    code: String,
    /// Where each element stands, in order. Of an event or a component, only the name counts.
    places: Vec<(Range<usize>, Owner)>,
}

impl Page<'_> {
    fn with_parentheses(&self, span: Span) -> Range<usize> {
        let (mut start, mut end) = (span.start, span.end);
        while let Some(before) = self.code[..start].trim_end_matches(is_space).strip_suffix('(')
            && let Some(after) = self.code[end..].trim_start_matches(is_space).strip_prefix(')')
        {
            (start, end) = (before.len(), self.code.len() - after.len());
        }
        start..end
    }

    /// The owner of each comment; none if the text has no component.
    fn owners(&self, comments: &[Range<usize>], all: &[Vec<Element>]) -> Vec<Owner> {
        let mut owners: Vec<Owner> = Vec::new();
        let (mut last, mut trails) = (0..0, false);
        for comment in comments.iter().filter(|_| !all.is_empty()) {
            let gap = &self.text[last.end..comment.start];
            let code = gap.trim_end_matches(is_space);
            let breaks = gap[code.len()..].matches('\n').count();
            // A comment at the end of a line may go on straight below itself.
            let is_below = || trails && self.column(last.start) == self.column(comment.start);
            let goes_on = code.is_empty() && (breaks == 0 || (breaks == 1 && is_below()));
            match owners.last() {
                Some(&owner) if goes_on => owners.push(owner),
                _ => {
                    trails = !code.is_empty() && breaks == 0 && !self.leads(comment);
                    owners.push(self.owner(comment.start, trails, all));
                }
            }
            last = comment.clone();
        }
        owners
    }

    /// Whether it is a string with an element after it on its line.
    fn leads(&self, comment: &Range<usize>) -> bool {
        let after = self.code[comment.end..].trim_start_matches([' ', '\t']);
        self.text[comment.start..].starts_with('"') && !after.is_empty() && !after.starts_with('\n')
    }

    /// The element that a comment at `at` is in, or whose line it `trails`, or else the next one.
    fn owner(&self, at: usize, trails: bool, all: &[Vec<Element>]) -> Owner {
        let (before, after) = self.places.split_at(self.places.partition_point(|p| p.0.start < at));
        let next = after.first().map_or((all.len() - 1, 0), |(_, owner)| *owner);
        let Some((place, (component, index))) = before.last().cloned() else { return next };
        if at < place.end || self.text[at..].starts_with('›') {
            return (component, index);
        }
        if !trails {
            return next;
        }
        let since = &self.code[place.end..at];
        let words = since.rsplit(|c| !continues_word(c)).filter(|word| !word.is_empty());
        let ends = words.take(2).take_while(|word| word.eq_ignore_ascii_case("end")).count();
        let Element { kind, parent, .. } = all[component][index];
        match ends {
            0 if since.contains('\n') => next,
            0 => (component, index),
            1 if kind == Kind::Event => (component, index),
            1 => (component, parent),
            _ => (component, 0),
        }
    }

    fn column(&self, at: usize) -> usize {
        self.text[..at].chars().rev().take_while(|&c| c != '\n').count()
    }
}

fn blanked(text: &str, comments: &[Range<usize>]) -> String {
    let mut code = String::with_capacity(text.len());
    for comment in comments {
        code.push_str(&text[code.len()..comment.start]);
        code.extend(std::iter::repeat_n(' ', comment.len()));
    }
    code.push_str(&text[code.len()..]);
    code
}

/// The `part` of `text`, with one space for each comment in it.
fn without(text: &str, part: Range<usize>, comments: &[Range<usize>]) -> String {
    let later = &comments[comments.partition_point(|comment| comment.start < part.start)..];
    let (mut result, mut done) = (String::new(), part.start);
    for comment in later.iter().take_while(|comment| comment.end <= part.end) {
        result.extend([&text[done..comment.start], " "]);
        done = comment.end;
    }
    result + &text[done..part.end]
}

/// What a comment says, without its marks.
fn words(comment: &str) -> String {
    if let Some(lines) = comment.strip_prefix('›') {
        return trimmed(&dedented(lines));
    }
    if let Some(string) = comment.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        return trimmed(&dedented(&string.replace("\\\"", "\"")));
    }
    match comment.strip_prefix("//") {
        Some(line) => line.strip_prefix(' ').unwrap_or(line).into(),
        None => trimmed(&dedented(&comment[2..comment.len() - 2])),
    }
}
