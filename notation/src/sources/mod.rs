//! The texts that spans refer to.
//!
//! The spans of a Rodin file do not count bytes of its XML, where formulas are escaped. They count
//! bytes of a [`Transcript`], which holds the attributes' values and knows where each came from.

mod render;
mod transcript;

use std::fmt;
use std::ops::Range;
use std::path::Path;

use ebrust_kernel::{Diagnostic, Name, Span};

use crate::load::{self, encoding};
pub(crate) use transcript::{Owner, Transcript};

/// The files of a project, and any formulas given apart from it.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    text: String,
    /// Where each line of `text` starts.
    lines: Vec<usize>,
    /// How many characters start before each multiple of [`STRIDE`], as a line may be very long.
    characters: Vec<usize>,
    transcript: Option<Transcript>,
    origin: Origin,
    is_rodin: bool,
}

/// What a text was made from.
#[derive(Clone, Debug)]
enum Origin {
    NoFile,
    /// A file with the very same bytes.
    Verbatim,
    Decoded(Vec<u8>),
    /// What stands at this place of another text, which is where all its spans are located.
    Derived(Span),
}

const STRIDE: usize = 1024;

fn characters_in(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

/// Where a span starts. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    pub file: String,
    pub line: usize,
    pub column: usize,
    /// Given for Rodin files, whose users never see lines. So are `event` and `label`.
    pub component: Option<Name>,
    pub event: Option<Name>,
    pub label: Option<Name>,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl Sources {
    /// Adds a text, and gives the number by which spans name it.
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> usize {
        let text = text.into();
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let lines = std::iter::once(0).chain(breaks).collect();
        let mut characters = vec![0];
        for stride in text.as_bytes().chunks(STRIDE) {
            characters.push(characters[characters.len() - 1] + characters_in(stride));
        }
        let (name, origin) = (name.into(), Origin::NoFile);
        self.files.push(File {
            name,
            text,
            lines,
            characters,
            transcript: None,
            origin,
            is_rodin: false,
        });
        self.files.len() - 1
    }

    /// Adds the text that the bytes of a file were decoded to.
    pub(crate) fn add_file(&mut self, path: &Path, text: String, bytes: Vec<u8>) -> usize {
        crate::inputs::note(path);
        let origin =
            if text.as_bytes() == bytes { Origin::Verbatim } else { Origin::Decoded(bytes) };
        let source = self.add(path.display().to_string(), text);
        self.files[source].origin = origin;
        source
    }

    /// Adds a text that says the same as what stands at `place`.
    pub(crate) fn add_derived(&mut self, place: Span, text: String) -> usize {
        let source = self.add(self.files[place.source].name.clone(), text);
        self.files[source].origin = Origin::Derived(place);
        source
    }

    /// The name of each file that was read, and its bytes as they were then.
    #[doc(hidden)] // For the reports, which record what was read.
    pub fn files(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.files.iter().filter_map(|file| match &file.origin {
            Origin::NoFile | Origin::Derived(_) => None,
            Origin::Verbatim => Some((&*file.name, file.text.as_bytes())),
            Origin::Decoded(bytes) => Some((&*file.name, &bytes[..])),
        })
    }

    /// Adds a file, decoded as models are: with no byte order mark, and `\n` for every line end.
    #[doc(hidden)] // For readers of other formats.
    pub fn read(&mut self, path: &Path) -> Result<usize, Box<Diagnostic>> {
        let bytes = load::bytes(path)?;
        Ok(self.add_file(path, encoding::decode(&bytes).0, bytes))
    }

    /// The text that [`Sources::add`] or [`Sources::read`] gave this number.
    #[doc(hidden)] // For the editor, and for readers of other formats.
    pub fn text(&self, source: usize) -> &str {
        &self.files[source].text
    }

    pub(crate) fn mark_as_rodin(&mut self, source: usize) {
        self.files[source].is_rodin = true;
    }

    /// Whether the text was read as Rodin's XML, well-formed or not.
    pub(crate) fn is_rodin(&self, source: usize) -> bool {
        self.files.get(source).is_some_and(|file| file.is_rodin)
    }

    pub(crate) fn attach(&mut self, source: usize, transcript: Transcript) {
        self.files[source].transcript = Some(transcript);
    }

    /// Where in the XML of a Rodin file a span starts. Nothing for a text, or for what is no XML.
    pub(crate) fn xml_offset(&self, span: Span) -> Option<usize> {
        let file = self.files.get(span.source)?;
        Some(file.transcript.as_ref()?.origin(span.start, &file.text)?.0)
    }

    /// A span of no known source gets an empty file name, and line and column 0.
    pub fn locate(&self, span: Span) -> Location {
        let Some(file) = self.files.get(span.source) else { return Location::default() };
        let origin = file.transcript.as_ref().and_then(|t| t.origin(span.start, &file.text));
        let offset = file.text.floor_char_boundary(origin.map_or(span.start, |(at, _)| at));
        let line = file.line_of(offset);
        let owner = origin.map(|(_, owner)| owner);
        let column = file.characters_before(offset) - file.characters_before(file.lines[line]) + 1;
        let place = match file.origin {
            Origin::Derived(place) => self.locate(place),
            _ => {
                Location { file: file.name.clone(), line: line + 1, column, ..Location::default() }
            }
        };
        Location {
            component: owner.map(|owner| owner.component.clone()),
            event: owner.and_then(|owner| owner.event.clone()),
            label: owner.and_then(|owner| owner.label.clone()),
            ..place
        }
    }

    pub(crate) fn spelling(&self, span: Span) -> &str {
        let file = self.files.get(span.source);
        file.and_then(|file| file.spanned_text().get(span.start..span.end)).unwrap_or_default()
    }

    /// The text that follows a span.
    pub(crate) fn after(&self, span: Span) -> &str {
        let file = self.files.get(span.source);
        file.and_then(|file| file.spanned_text().get(span.end..)).unwrap_or_default()
    }

    /// The whole lines that a span touches, without the last line end.
    /// For a Rodin file it is the label and the formula, as in `@inv1 x ∈ ℕ`.
    pub fn excerpt(&self, span: Span) -> &str {
        let Some(file) = self.files.get(span.source) else { return "" };
        file.spanned_text()[file.surroundings(span)].trim_end_matches('\r')
    }
}

impl File {
    /// The text whose bytes the spans count.
    fn spanned_text(&self) -> &str {
        self.transcript.as_ref().map_or(&self.text, Transcript::text)
    }

    fn characters_before(&self, offset: usize) -> usize {
        let stride = offset / STRIDE;
        self.characters[stride] + characters_in(&self.text.as_bytes()[stride * STRIDE..offset])
    }

    fn line_of(&self, offset: usize) -> usize {
        self.lines.partition_point(|&start| start <= offset) - 1
    }

    /// The part of the spanned text that shows `span` in its setting.
    fn surroundings(&self, span: Span) -> Range<usize> {
        if let Some(transcript) = &self.transcript {
            return transcript.entry_around(span.start);
        }
        let last = self.line_of(span.end.saturating_sub(1).max(span.start));
        let end = self.lines.get(last + 1).map_or(self.text.len(), |next| next - 1);
        self.lines[self.line_of(span.start)]..end
    }
}
