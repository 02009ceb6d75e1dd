//! Between bytes and the protocol's positions, whose columns count UTF-16 code units.

use lsp_types::Position;

pub const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// A text as the reader has it: with `\n` for every line end, and no byte order mark.
pub struct Lines {
    text: String,
    starts: Vec<usize>,
    /// Whether the editor counts a byte order mark before the first line.
    marked: bool,
}

impl Lines {
    pub fn new(text: &str) -> Lines {
        let marked = text.starts_with(BYTE_ORDER_MARK);
        let text = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        Lines { starts: std::iter::once(0).chain(breaks).collect(), text, marked }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    fn line(&self, index: usize) -> &str {
        let Some(&start) = self.starts.get(index) else { return "" };
        &self.text[start..self.starts.get(index + 1).map_or(self.text.len(), |next| next - 1)]
    }

    fn indent(&self, line: usize) -> usize {
        usize::from(self.marked && line == 0)
    }

    /// A position past the end of its line, or of the text, stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let index = position.line as usize;
        let Some(start) = self.starts.get(index) else { return self.text.len() };
        let mut units = self.indent(index);
        let before = self.line(index).chars().take_while(|c| {
            units += c.len_utf16();
            units <= position.character as usize
        });
        start + before.map(char::len_utf8).sum::<usize>()
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        self.at(line, self.text[self.starts[line]..offset].chars().count())
    }

    /// The position after so many characters of a line, which counts from 0.
    pub fn at(&self, line: usize, characters: usize) -> Position {
        let units: usize = self.line(line).chars().take(characters).map(char::len_utf16).sum();
        Position::new(line as u32, (self.indent(line) + units) as u32)
    }
}
