//! The comments of a Rodin file, which mean nothing to the checks but much to an assessor.

use std::collections::HashMap;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

/// By the event, if any, and then the element's tag and name. Those of the component are empty.
#[derive(Default)]
pub struct Comments(HashMap<[String; 3], String>);

impl Comments {
    /// What is wrong with the XML has been reported by the reader of models.
    pub fn read(xml: &str) -> Comments {
        let (mut all, mut reader) = (HashMap::new(), Reader::from_str(xml));
        let mut event = String::new();
        loop {
            let (element, is_open) = match reader.read_event() {
                Ok(Event::Start(element)) => (element, true),
                Ok(Event::Empty(element)) => (element, false),
                Ok(Event::End(end)) if tag(end.name().as_ref()) == "event" => {
                    event.clear();
                    continue;
                }
                Ok(Event::Eof) | Err(_) => return Comments(all),
                Ok(_) => continue,
            };
            let name = attribute(&element, "label").or_else(|| attribute(&element, "identifier"));
            let (tag, name) = (tag(element.name().as_ref()).to_owned(), name.unwrap_or_default());
            let opens_event = is_open && tag == "event";
            if let Some(comment) = attribute(&element, "comment") {
                all.entry([event.clone(), tag, name.clone()]).or_insert(comment);
            }
            if opens_event {
                event = name;
            }
        }
    }

    pub fn of(&self, event: &str, tag: &str, name: &str) -> &str {
        self.0.get(&[event, tag, name].map(String::from)).map_or("", |comment| comment.trim())
    }
}

fn tag(name: &str) -> &str {
    name.strip_prefix("org.eventb.core.").unwrap_or_default()
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found = element.try_get_attribute(&format!("org.eventb.core.{name}")).ok()??;
    Some(found.normalized_value(XmlVersion::Explicit1_0).ok()?.into_owned())
}
