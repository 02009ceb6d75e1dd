//! A copy of Rodin's screen as lines, without bullets and comments.

use std::ops::Range;

use crate::lexer::{self, is_space};
use crate::text::Keyword;

/// Before each element in the editor.
const BULLET: char = '⚬';
/// After each, and before its comment.
const COMMENT: char = '›';
const TAB: usize = 4;

#[derive(Clone)]
pub(super) struct Line {
    /// What it says. It is empty only after a bullet or before a `›`.
    pub bytes: Range<usize>,
    pub has_bullet: bool,
    /// Whether a `›` shows that its element ends here.
    pub is_closed: bool,
}

/// The lines that are not blank, and the comments.
pub(super) fn split(text: &str) -> (Vec<Line>, Vec<Range<usize>>) {
    let (mut lines, mut comments) = (Vec::<Line>::new(), Vec::<Range<usize>>::new());
    // The column of the last element, and that of its `›` while its comment may go on.
    let (mut start, mut column, mut comment_column) = (0, 0, None);
    for whole in text.split('\n') {
        let (offset, end) = (start, start + whole.trim_end_matches(is_space).len());
        start += whole.len() + 1;
        let unindented = whole.trim_start_matches(is_space);
        let has_bullet = unindented.starts_with(BULLET);
        let rest = unindented.trim_start_matches(BULLET).trim_start_matches(is_space);
        let (from, indent) = (start - 1 - rest.len(), width(&whole[..whole.len() - rest.len()]));
        if rest.is_empty() && !has_bullet {
            continue;
        }
        if let (Some(last), Some(under), false) = (comments.last_mut(), comment_column, has_bullet)
            && indent > column
            && continues_comment(rest, indent + 2 * TAB >= under, &text[last.clone()])
        {
            last.end = end;
            continue;
        }
        let mark = [rest.find(COMMENT), rest.find("//")].into_iter().flatten().min();
        let (code, comment) = rest.split_at(mark.unwrap_or(rest.len()));
        comments.extend(mark.map(|mark| from + mark..end));
        let is_closed = comment.starts_with(COMMENT);
        comment_column = is_closed.then(|| width(&whole[..from - offset + code.len()]));
        let bytes = from..from + code.trim_end_matches(is_space).len();
        let is_open = |last: &Line| !last.is_closed && heading(&text[last.bytes.clone()]).is_none();
        if has_bullet || !lines.last().is_some_and(is_open) {
            column = indent;
        }
        if has_bullet || is_closed || !bytes.is_empty() {
            lines.push(Line { bytes, has_bullet, is_closed });
        }
    }
    comments.retain(|comment| text[comment.clone()].strip_prefix(COMMENT) != Some(""));
    (lines, comments)
}

/// The editor sets the later lines of a comment under its first, with no mark. A line that could
/// be an element is one of them only if it `is_aligned`.
fn continues_comment(line: &str, is_aligned: bool, comment: &str) -> bool {
    let is_prose = colon(line).is_none() && comment.len() > COMMENT.len_utf8();
    !line.contains(COMMENT) && heading(line).is_none() && (is_aligned || is_prose)
}

/// The keyword that is all of a line. Rodin writes them in capitals.
pub(super) fn heading(line: &str) -> Option<Keyword> {
    let (rest, word) = lexer::word(line).ok()?;
    let is_all = rest.chars().all(is_space) && word.starts_with(char::is_uppercase);
    Keyword::of(word).or((word == "WITNESSES").then_some(Keyword::With)).filter(|_| is_all)
}

/// Where the colon after a label is. A label may have one too, but Rodin puts a tab after its own,
/// or several spaces before.
pub(super) fn colon(line: &str) -> Option<usize> {
    let is_alone = |&at: &usize| {
        !line[..at].ends_with(['<', '/', ':'])
            && !line[at + 1..].starts_with(['∈', '=', '∣', '|', ':'])
    };
    let mut all = line.match_indices(':').map(|(at, _)| at).filter(is_alone);
    let is_wide = |&at: &usize| {
        line[at + 1..].starts_with('\t') || line[..at].chars().rev().take(3).all(is_space)
    };
    all.clone().find(is_wide).or(all.next()).filter(|&at| at > 0)
}

fn width(lead: &str) -> usize {
    lead.chars().fold(0, |at, c| if c == '\t' { (at / TAB + 1) * TAB } else { at + 1 })
}
