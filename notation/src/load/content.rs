//! What a file is, going by how it starts.

use std::io::Read;
use std::path::Path;

use super::encoding::decode;
use super::file;
use crate::rodin::{CORE, Root};
use crate::text;

/// Enough for a licence in a comment before the model.
const HEAD: u64 = 16 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Text,
    Rodin(Root),
    /// The Prolog term that ProB saves a component as.
    ProB,
    Zip,
}

impl Content {
    pub(super) fn of_file(path: &Path) -> Option<Content> {
        Content::of_stream(file::open(path).ok()?)
    }

    pub(super) fn of_stream(stream: impl Read) -> Option<Content> {
        let mut head = Vec::new();
        stream.take(HEAD).read_to_end(&mut head).ok()?;
        if head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06") {
            return Some(Content::Zip);
        }
        Content::of(&decode(&head).0)
    }

    pub(super) fn of(text: &str) -> Option<Content> {
        let head = text[..text.floor_char_boundary(HEAD as usize)].trim_start();
        if head.starts_with('<') {
            return root(head).map(Content::Rodin);
        }
        let is_aside = |line: &str| line.starts_with('%') || line.starts_with("stored_preference(");
        let mut clauses = head.lines().map(str::trim_start).filter(|line| !is_aside(line));
        let term = clauses.find(|line| !line.trim().is_empty()).unwrap_or_default();
        if term.starts_with("package(") && head.contains("load_event_b_project") {
            return Some(Content::ProB);
        }
        text::starts_component(text).then_some(Content::Text)
    }
}

fn root(xml: &str) -> Option<Root> {
    let mut reader = quick_xml::Reader::from_str(xml);
    loop {
        use quick_xml::events::Event::{Empty, Eof, Start};
        let start = reader.buffer_position() as usize;
        // The first tag may be cut short: Camille keeps the whole text in one of its attributes.
        if matches!(reader.read_event(), Ok(Start(_) | Empty(_) | Eof) | Err(_)) {
            let tag = xml.get(start..)?.strip_prefix('<')?.strip_prefix(CORE)?;
            let roots = [("contextFile", Root::Context), ("machineFile", Root::Machine)];
            return roots.into_iter().find(|(name, _)| tag.starts_with(name)).map(|(_, root)| root);
        }
    }
}
