//! A text with the way in which it was stored, so that another can be stored in the same way.

use std::io::Read;
use std::path::Path;

use ebrust_kernel::Diagnostic;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::line_end;
use crate::codes;
use crate::load::encoding::{decode, guess_encoding};
use crate::load::file;

/// A file of text that is to be rewritten.
#[derive(Debug)]
pub struct TextFile {
    text: String,
    encoding: &'static Encoding,
    has_mark: bool,
    line_end: &'static str,
}

impl TextFile {
    /// Reads a regular file. Bytes that are no character are an error, as they would be lost.
    pub fn open(path: &Path) -> Result<TextFile, Box<Diagnostic>> {
        TextFile::read(path, file::open(path)?)
    }

    /// As [`TextFile::open`] for a stream, which errors call `name`.
    pub fn read(name: &Path, stream: impl Read) -> Result<TextFile, Box<Diagnostic>> {
        let bytes = file::read_all(name, stream)?;
        let (stored, encoding, had_faults) = guess_encoding(&bytes).decode(&bytes);
        if had_faults {
            let message = format!("{} has bytes that are neither UTF-8 nor UTF-16", name.display());
            let error = Diagnostic::error(codes::UNREADABLE, message);
            return Err(error.with_help("they would be lost, so save it as UTF-8 first").into());
        }
        let has_mark = Encoding::for_bom(&bytes).is_some();
        let text = decode(&bytes).0;
        Ok(TextFile { text, encoding, has_mark, line_end: line_end(&stored) })
    }

    /// It has no byte order mark, and `\n` for every line end.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The bytes of `text` with this file's encoding, byte order mark and first line end.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let mark = if self.has_mark { "\u{FEFF}" } else { "" };
        let text = format!("{mark}{}", text.replace('\n', self.line_end));
        if self.encoding == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            text.into_bytes()
        }
    }
}
