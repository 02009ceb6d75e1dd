//! The lines that have been laid out, and the comments at their ends.

use super::items::advance;

/// Between a line and the comment at its end.
const GAP: usize = 2;
/// A longer line does not push its neighbours' comments to the right.
const WIDEST_ALIGNED: usize = 60;

#[derive(Default)]
pub(super) struct Page {
    lines: Vec<Line>,
}

#[derive(Default)]
struct Line {
    text: String,
    /// The column at which `text` ends.
    width: usize,
    /// The comment at its end. Without any `text`, it goes on from that of the line above.
    remark: Option<String>,
    has_code: bool,
    in_list: bool,
}

impl Page {
    pub(super) fn start_line(&mut self, indent: usize, after_blank: bool) {
        if after_blank && !self.lines.is_empty() {
            self.lines.push(Line::default());
        }
        self.lines.push(Line { text: " ".repeat(indent), width: indent, ..Line::default() });
    }

    /// Says that this line is part of a list of names, all of whose comments are aligned.
    pub(super) fn mark_list(&mut self) {
        self.line().in_list = true;
    }

    /// Adds to the line, and gives the column at which `code` starts.
    pub(super) fn code(&mut self, code: &str, spaces: usize) -> usize {
        let line = self.line();
        let after_comment = line.settle();
        line.has_code = true;
        line.push(code, spaces.max(usize::from(after_comment)))
    }

    pub(super) fn comment(&mut self, comment: &str) {
        let line = self.line();
        line.settle();
        if line.has_code {
            line.remark = Some(comment.into());
        } else {
            line.push(comment, 1);
        }
    }

    /// Whether the line is code with a comment after it, or more of such a comment.
    pub(super) fn has_remark(&self) -> bool {
        self.lines.last().is_some_and(|line| line.remark.is_some())
    }

    pub(super) fn continue_remark(&mut self, comment: &str) {
        self.lines.push(Line { remark: Some(comment.into()), ..Line::default() });
    }

    fn line(&mut self) -> &mut Line {
        self.lines.last_mut().expect("the first item starts a line")
    }

    pub(super) fn finish(self) -> String {
        let (mut text, mut column) = (String::new(), 0);
        for (line, shared) in self.lines.iter().zip(self.shared_widths()) {
            text += &line.text;
            if let Some(remark) = &line.remark {
                column = if line.has_code { shared.max(line.width) + GAP } else { column };
                text.extend([&*" ".repeat(column - line.width), remark]);
            }
            text.push('\n');
        }
        text
    }

    /// For each line, the width after which its comment and those of its neighbours start.
    fn shared_widths(&self) -> Vec<usize> {
        let mut widths = vec![0; self.lines.len()];
        let code: Vec<_> = self.lines.iter().enumerate().filter(|(_, l)| l.has_code).collect();
        let together = |&(above, a): &(usize, &Line), &(below, b): &(usize, &Line)| {
            let apart = self.lines[above..below].iter().any(Line::is_blank);
            (a.in_list && b.in_list) || (a.remark.is_some() && b.remark.is_some() && !apart)
        };
        for group in code.chunk_by(together) {
            let remarked = group.iter().filter(|(_, line)| line.remark.is_some());
            let fitting = remarked.map(|(_, line)| line.width).filter(|&w| w <= WIDEST_ALIGNED);
            let widest = fitting.max().unwrap_or(0);
            group.iter().for_each(|&(at, _)| widths[at] = widest);
        }
        widths
    }
}

impl Line {
    fn is_blank(&self) -> bool {
        self.text.is_empty() && self.remark.is_none()
    }

    /// Something follows the comment, which is therefore in the line and not at its end.
    fn settle(&mut self) -> bool {
        self.remark.take().map(|comment| self.push(&comment, 1)).is_some()
    }

    fn push(&mut self, text: &str, spaces: usize) -> usize {
        if !self.text.is_empty() && !self.text.ends_with(' ') {
            self.text += &" ".repeat(spaces);
            self.width += spaces;
        }
        let start = self.width;
        self.text += text;
        self.width = advance(start, text);
        start
    }
}
