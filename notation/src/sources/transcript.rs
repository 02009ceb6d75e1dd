//! The attribute values of a Rodin file, written out as text with one entry for each element.

use std::ops::Range;

use ebrust_kernel::Name;

#[derive(Clone, Debug, Default)]
pub(crate) struct Transcript {
    text: String,
    /// Where each entry starts in `text`, and the element that it is for.
    entries: Vec<(usize, Owner)>,
    /// Where each value starts in `text`, and where it stands in the XML.
    values: Vec<(usize, Range<usize>)>,
}

/// An element, by the names that Rodin's user knows it by.
#[derive(Clone, Debug)]
pub(crate) struct Owner {
    pub component: Name,
    pub event: Option<Name>,
    pub label: Option<Name>,
}

impl Transcript {
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// Starts the entry of the element at offset `xml`.
    pub(crate) fn open(&mut self, owner: Owner, xml: usize) {
        self.text.push('\n');
        self.entries.push((self.text.len(), owner));
        self.values.push((self.text.len(), xml..xml));
    }

    /// Adds `value`, which is `xml` unescaped, after `prefix`. Gives its place in the text.
    pub(crate) fn push(&mut self, prefix: &str, value: &str, xml: Range<usize>) -> Range<usize> {
        self.text.push_str(prefix);
        let start = self.text.len();
        self.values.push((start, xml));
        self.text.push_str(value);
        start..self.text.len()
    }

    pub(super) fn entry_around(&self, offset: usize) -> Range<usize> {
        let next = self.entries.partition_point(|(start, _)| *start <= offset);
        let start = next.checked_sub(1).map_or(0, |at| self.entries[at].0);
        start..self.entries.get(next).map_or(self.text.len(), |(start, _)| start - 1)
    }

    /// The offset in `xml` of the character at `offset`, and the element that it belongs to.
    pub(super) fn origin(&self, offset: usize, xml: &str) -> Option<(usize, &Owner)> {
        let (_, owner) = self.entries[..self.entries.partition_point(|e| e.0 <= offset)].last()?;
        let (start, raw) = self.values[..self.values.partition_point(|v| v.0 <= offset)].last()?;
        let mut rest = xml.get(raw.clone())?;
        for _ in self.text.get(*start..offset)?.chars() {
            rest = &rest[escaped_length(rest)..];
        }
        Some((raw.end - rest.len(), owner))
    }
}

/// How many bytes of an attribute stand for the first character of its value.
fn escaped_length(raw: &str) -> usize {
    match raw.chars().next() {
        Some('&') => raw.find(';').map_or(1, |end| end + 1),
        Some('\r') if raw.starts_with("\r\n") => 2,
        first => first.map_or(0, char::len_utf8),
    }
}
