//! Text that was copied from Rodin's editor, or from its Pretty Print page.
//!
//! Both put each keyword and each element on a line of its own, and a colon after each label.
//!
//! ```text
//! ⚬ up: not extended convergent ›a comment     up ≙  // a comment
//!   WHERE                                        STATUS
//!   ⚬ grd1: n < 9 not theorem ›                    convergent
//!   END                                          WHEN
//!                                                  grd1 : n < 9
//!                                                END
//! ```

mod components;
mod elements;
mod lines;

use std::ops::Range;

use ebrust_kernel::syntax::Component;
use ebrust_kernel::{Diagnostic, Span};

use super::clauses::starts_with_label;
use super::comments::blanked;
use super::{Ending, read_noting};
use crate::unit::{Contents, Unit};
use lines::Line;

/// Stands after the name of an event on the Pretty Print page.
const DEFINES: char = '≙';

struct Reader<'a> {
    /// The text with spaces for its comments.
    code: &'a str,
    source: usize,
    /// Those that are still to be read.
    lines: &'a [Line],
    /// Where the last line that was read ends.
    behind: usize,
    diagnostics: Vec<Diagnostic>,
    /// The label of the component's first predicate that does not say whether it is a theorem.
    unmarked: Option<Span>,
}

/// The components and the comments of `text`, if it is such a copy. What is sound in Camille's
/// notation is never taken for one.
pub(super) fn read(text: &str, source: usize) -> Option<(Contents, Vec<Range<usize>>)> {
    let mut code = text.lines().map(str::trim_start).filter(|line| !line.starts_with("//"));
    let first = code.find(|line| !line.is_empty())?.trim_start_matches(crate::lexer::is_space);
    if !first.starts_with("MACHINE") && !first.starts_with("CONTEXT") {
        return None;
    }
    let (lines, comments) = lines::split(text);
    let texts = || lines.iter().map(|line| &text[line.bytes.clone()]);
    let has_bullets = lines.iter().any(|line| line.has_bullet);
    if !has_bullets && texts().any(|line| line.contains('@')) {
        return None;
    }
    let is_sure = has_bullets
        || lines.iter().any(|line| line.is_closed)
        || texts().any(|line| line.contains(DEFINES));
    let otherwise = faults(&read_noting(text, source, Ending::Optional, None));
    if otherwise == 0 || !(is_sure || texts().any(|line| lines::colon(line).is_some())) {
        return None;
    }
    let (code, diagnostics) = (&blanked(text, &comments), Vec::new());
    let reader = Reader { code, source, lines: &lines, behind: 0, diagnostics, unmarked: None };
    let contents = reader.contents();
    (is_sure || faults(&contents) <= otherwise).then_some((contents, comments))
}

/// The errors, and the labels that were taken for part of a formula.
fn faults(contents: &Contents) -> usize {
    let misread = |unit: &Unit| {
        let clauses = match &unit.component {
            Component::Context(context) => &context.axioms,
            Component::Machine(machine) => &machine.invariants,
        };
        clauses.iter().filter(|clause| starts_with_label(&clause.formula)).count()
    };
    let all = contents.units.iter().flat_map(|unit| &unit.diagnostics).chain(&contents.diagnostics);
    all.filter(|own| own.is_error()).count() + contents.units.iter().map(misread).sum::<usize>()
}

impl<'a> Reader<'a> {
    fn text(&self, bytes: &Range<usize>) -> &'a str {
        &self.code[bytes.clone()]
    }

    fn span(&self, bytes: &Range<usize>) -> Span {
        Span { source: self.source, start: bytes.start, end: bytes.end }
    }

    fn take(&mut self) -> Option<Line> {
        let line = self.lines.split_off_first()?.clone();
        self.behind = line.bytes.end;
        Some(line)
    }
}
