//! The shape of XML that is read at all.
//!
//! The parser's work grows with the square of an element's attributes, and of the namespaces in
//! scope. So a pass that keeps nothing counts them first.

use ebrust_kernel::{Diagnostic, Span};
use quick_xml::Reader;
use quick_xml::events::Event;

use crate::codes;

const MAX_DEPTH: usize = 100;
/// Of one element.
const MAX_ATTRIBUTES: usize = 100;
/// Of one file.
const MAX_NAMESPACES: usize = 100;

/// What is not well-formed passes, as the parser says better what is wrong with it.
pub(super) fn check(xml: &str, source: usize) -> Result<(), Box<Diagnostic>> {
    let (mut reader, mut depth, mut namespaces) = (Reader::from_str(xml), 0usize, 0);
    loop {
        let start = reader.buffer_position() as usize;
        let (element, stays_open) = match reader.read_event() {
            Ok(Event::Start(element)) => (element, true),
            Ok(Event::Empty(element)) => (element, false),
            Ok(Event::End(_)) => {
                depth = depth.saturating_sub(1);
                continue;
            }
            Ok(Event::Eof) | Err(_) => return Ok(()),
            Ok(_) => continue,
        };
        let mut attributes = 0;
        for attribute in element.attributes().with_checks(false).map_while(Result::ok) {
            attributes += 1;
            namespaces += usize::from(attribute.key.as_namespace_binding().is_some());
        }
        let message = if depth == MAX_DEPTH {
            format!("this element is nested deeper than the limit of {MAX_DEPTH} levels")
        } else if attributes > MAX_ATTRIBUTES {
            format!("this element has more than the limit of {MAX_ATTRIBUTES} attributes")
        } else if namespaces > MAX_NAMESPACES {
            format!("this file declares more than the limit of {MAX_NAMESPACES} namespaces")
        } else {
            depth += usize::from(stays_open);
            continue;
        };
        let span = Span { source, start, end: start };
        return Err(Diagnostic::error(codes::TOO_LARGE, message).at(span).into());
    }
}
