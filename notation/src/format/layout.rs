//! Which items start a line, and how far it is indented.

use ebrust_kernel::Op;

use super::Spelling;
use super::items::{Document, Item, Word};
use super::page::Page;
use super::{spacing, tables};
use crate::lexer::Kind;
use crate::text::Keyword::{self, *};
use crate::text::Role;

const STEP: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Break {
    Always,
    AsWritten,
    /// Only where a comment stands in the way.
    Avoided,
}

#[derive(Default)]
struct Layout {
    page: Page,
    spelling: Option<Spelling>,
    in_event: bool,
    last: Option<Role>,
    /// The keyword that starts this line.
    head: Option<Keyword>,
    /// The indent of the line that the clause or the labelled formula starts on.
    anchor: usize,
    blank_due: bool,
}

pub(super) fn lay_out(document: &Document, spelling: Option<Spelling>) -> String {
    let (words, rest) = document.words();
    let mut layout = Layout { spelling, ..Layout::default() };
    for group in words.chunk_by(|_, next| matches!(next.role, Role::Token { first: false, .. })) {
        match group[0].role {
            Role::Keyword(keyword) => layout.keyword(group[0], keyword),
            Role::Event => layout.keyword(group[0], Event),
            Role::Token { .. } => layout.formula(group),
            _ => layout.name(group[0]),
        }
    }
    layout.blank_due = false;
    layout.comments(rest, |_| 0);
    layout.page.finish()
}

impl Layout {
    fn keyword(&mut self, word: Word, keyword: Keyword) {
        let opens_event = !self.in_event && (keyword == Event || keyword.is_status());
        let rule = if opens_event { Break::Always } else { self.break_before(keyword) };
        self.in_event |= opens_event;
        self.blank_due |= keyword.starts_component() && self.last.is_some();
        self.blank_due &= opens_event || keyword.starts_component();
        let in_formula = self.follows_label();
        let indent = match keyword {
            Theorem if in_formula => self.anchor + STEP,
            Theorem => self.margin() + STEP,
            _ => self.margin(),
        };
        let breaks = self.breaks(word, rule);
        self.put(word, breaks.then_some(indent), 1);
        if breaks && !in_formula {
            (self.head, self.anchor) = (Some(keyword), indent);
        }
        if keyword == End {
            // Events of one line may stand together.
            (self.in_event, self.blank_due, self.head) = (false, breaks, None);
        }
    }

    fn break_before(&self, keyword: Keyword) -> Break {
        let on_title = |head: Keyword| head.starts_component() || head == Event || head.is_status();
        let may_stay = match keyword {
            Event => return Break::Avoided,
            Theorem => self.follows_label(),
            Where => self.head == Some(Any),
            End => self.in_event && self.head.is_some_and(on_title),
            Refines | Sees | Extends | Extended | Status | Ordinary | Convergent | Anticipated => {
                let links = |head| matches!(head, Refines | Sees | Extends | Extended | Status);
                self.head.is_some_and(|head| on_title(head) || links(head))
            }
            _ => false,
        };
        if may_stay { Break::AsWritten } else { Break::Always }
    }

    /// A name or a label, or the punctuation after one.
    fn name(&mut self, word: Word) {
        let rule = match (self.last, word.role) {
            (Some(Role::Keyword(Context | Machine | Theory | Event | Theorem)), _) => {
                Break::Avoided
            }
            (_, Role::Label) => Break::Always,
            (_, Role::Colon) => Break::Avoided,
            _ => Break::AsWritten,
        };
        let (breaks, indent) = (self.breaks(word, rule), self.margin() + STEP);
        let spaces = usize::from(matches!(word.role, Role::Name | Role::Label));
        self.put(word, breaks.then_some(indent), spaces);
        match word.role {
            Role::Label => self.anchor = indent,
            Role::Name if breaks => self.page.mark_list(),
            _ => {}
        }
    }

    /// The author's line breaks are kept, and so is the indent of each line against the others.
    fn formula(&mut self, words: &[Word]) {
        let first = words[0];
        let is_led = self.follows_label() || matches!(self.last, Some(Role::Keyword(Theorem | Variant | Definition)))
            // The value of a declared name.
            || first.item.kind() == Some(Kind::Op(Op::Eq));
        let breaks = self.breaks(first, if is_led { Break::AsWritten } else { Break::Always });
        let heads = breaks && !self.follows_label();
        let later = words[usize::from(heads)..].iter().filter(|word| word.item.starts_line);
        let leftmost = later.map(|word| word.item.column).min().unwrap_or(0);
        if heads {
            self.anchor = self.margin() + STEP;
        }
        let mut edge = self.anchor + STEP;
        let indent =
            if heads { self.anchor } else { edge + first.item.column.saturating_sub(leftmost) };
        let start = self.put(first, breaks.then_some(indent), 1);
        if let Some(hang) = leftmost.checked_sub(first.item.column).filter(|_| !breaks) {
            // The later lines hang under the first one's formula.
            edge = edge.max(start + hang);
        }
        let tokens: Vec<&Item> = words.iter().map(|word| word.item).collect();
        let spaces = spacing::spaces(&tokens, self.spelling);
        let padding = tables::padding(words, &spaces, heads, self.spelling);
        for (at, &word) in words.iter().enumerate().skip(1) {
            let indent = word.item.starts_line.then(|| edge + word.item.column - leftmost);
            self.put(word, indent, usize::from(spaces[at]) + padding[at]);
        }
    }

    fn margin(&self) -> usize {
        if self.in_event { STEP } else { 0 }
    }

    fn follows_label(&self) -> bool {
        matches!(self.last, Some(Role::Label | Role::Colon))
    }

    fn breaks(&self, word: Word, rule: Break) -> bool {
        match rule {
            Break::Always => true,
            Break::AsWritten => word.item.starts_line,
            Break::Avoided => word.item.starts_line && !word.comments.is_empty(),
        }
    }

    /// Writes a word, on a new line if it has an `indent`, and gives its column.
    fn put(&mut self, word: Word, indent: Option<usize>, spaces: usize) -> usize {
        // A comment that its author set deeper than a keyword belongs to the clause above it.
        let closes = matches!(word.role, Role::Keyword(End | Where | With | Then));
        self.comments(word.comments, |comment| {
            let deeper = closes && comment.column > word.item.column;
            indent.unwrap_or(0) + if deeper { STEP } else { 0 }
        });
        if let Some(indent) = indent {
            let blank = word.item.breaks > 1 && word.role != Role::Keyword(End);
            self.start_line(indent, blank);
            self.head = None;
        }
        self.last = Some(word.role);
        self.page.code(&word.item.text(self.spelling), spaces)
    }

    fn comments(&mut self, comments: &[Item], indent: impl Fn(&Item) -> usize) {
        for (at, comment) in comments.iter().enumerate() {
            let text = comment.text(None);
            let is_under_last = at > 0 && comments[at - 1].column == comment.column;
            let is_alone = comments.get(at + 1).is_none_or(|next| next.breaks > 0);
            if comment.breaks == 1 && is_under_last && is_alone && self.page.has_remark() {
                self.page.continue_remark(&text);
                continue;
            }
            if comment.breaks > 0 || (at == 0 && self.last.is_none()) {
                self.start_line(indent(comment), comment.breaks > 1);
            }
            self.page.comment(&text);
        }
    }

    fn start_line(&mut self, indent: usize, after_blank: bool) {
        self.page.start_line(indent, std::mem::take(&mut self.blank_due) || after_blank);
    }
}
