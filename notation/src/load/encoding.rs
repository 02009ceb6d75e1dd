//! From a file's bytes to the one text that all the ways of saving it stand for.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// An XML declaration is no longer than this.
const DECLARATION: usize = 200;

/// The text, with no byte order mark, `\n` for each line end and accents composed. With it comes
/// the offset of the first character that was not valid in the file's encoding.
pub(crate) fn decode(bytes: &[u8]) -> (String, Option<usize>) {
    let encoding = declared(bytes).unwrap_or_else(|| guess_encoding(bytes));
    let (mut text, encoding, had_faults) = encoding.decode(bytes);
    // An old Windows editor's file has no character beyond ASCII that is valid as UTF-8.
    let is_lost = |c: char| c == char::REPLACEMENT_CHARACTER;
    let is_legacy =
        had_faults && encoding == UTF_8 && text.chars().all(|c| c.is_ascii() || is_lost(c));
    if is_legacy {
        text = WINDOWS_1252.decode(bytes).0;
    }
    // A lone carriage return ends a line, and so a comment.
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    let text = composed(text).into_owned();
    let is_fault = |c: char| is_lost(c) || (is_legacy && !c.is_ascii());
    let fault = had_faults.then(|| text.find(is_fault)).flatten();
    (text, fault)
}

/// In normal form C. macOS and some editors store `é` as `e` and an accent, and `≠` likewise.
pub(crate) fn composed<'a>(text: impl Into<Cow<'a, str>>) -> Cow<'a, str> {
    let text = text.into();
    if is_nfc(&text) { text } else { text.nfc().collect::<String>().into() }
}

/// Without a mark, UTF-16 shows in the zero byte of the first character, which is ASCII.
pub(crate) fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ => UTF_8,
    }
}

/// What an XML declaration in ASCII names. An editor that converts a file to Unicode leaves the
/// declaration as it was, so bytes that are valid UTF-8 are taken for that.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let rest = bytes.strip_prefix(b"<?xml").filter(|_| str::from_utf8(bytes).is_err())?;
    let head = String::from_utf8_lossy(&rest[..rest.len().min(DECLARATION)]);
    let (_, value) = head.split_once("?>")?.0.split_once("encoding")?;
    let label = value.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}
