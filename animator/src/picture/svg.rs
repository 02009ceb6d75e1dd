//! SVG as a tree that can do nothing but draw. The page builds its elements from it, and parses no markup.

use std::collections::BTreeMap;

use serde::Serialize;

const ELEMENTS: &str = "svg g defs symbol use path rect circle ellipse line polyline polygon text tspan \
                        textPath title desc image marker pattern clipPath mask linearGradient \
                        radialGradient stop style";
const XLINK: &str = "http://www.w3.org/1999/xlink";
const NODES: u32 = 100_000;
const DEEPEST: usize = 100;

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub(crate) enum Node {
    Text(String),
    Element { tag: String, attributes: BTreeMap<String, String>, children: Vec<Node> },
}

pub(crate) fn parse(text: &str) -> Result<Node, String> {
    // Browsers know this prefix in a page, so people leave its declaration out.
    let declaration = if text.contains("xmlns:xlink") {
        String::new()
    } else {
        format!(" xmlns:xlink='{XLINK}'")
    };
    let text =
        &text.replacen("<svg", &format!("<svg{declaration}"), usize::from(!text.contains("<svg:")));
    let options =
        roxmltree::ParsingOptions { allow_dtd: true, nodes_limit: NODES, ..Default::default() };
    let document =
        roxmltree::Document::parse_with_options(text, options).map_err(|why| why.to_string())?;
    let root = Some(document.root_element()).filter(|own| own.tag_name().name() == "svg");
    root.and_then(|own| convert(own, 0)).ok_or_else(|| "it is no SVG".into())
}

fn convert(node: roxmltree::Node, depth: usize) -> Option<Node> {
    if node.is_text() {
        return Some(Node::Text(node.text()?.into()));
    }
    let attributes = node.attributes().filter(|own| own.namespace().is_none_or(|own| own == XLINK));
    let attributes = attributes.map(|own| (own.name().into(), own.value().into()));
    let children =
        node.children().filter(|_| depth < DEEPEST).filter_map(|own| convert(own, depth + 1));
    element(node.tag_name().name(), attributes, children.collect())
}

/// `None` unless it only draws. What a link holds is kept.
pub(super) fn element(
    tag: &str,
    attributes: impl IntoIterator<Item = (String, String)>,
    children: Vec<Node>,
) -> Option<Node> {
    let tag = ELEMENTS.split(' ').find(|own| *own == tag).or((tag == "a").then_some("g"))?;
    let sheet = String::from_iter(children.iter().filter_map(|own| match own {
        Node::Text(text) => Some(&**text),
        Node::Element { .. } => None,
    }));
    let attributes =
        attributes.into_iter().filter_map(|(name, value)| attribute(&name, value)).collect();
    (tag != "style" || is_local(&sheet)).then(|| Node::Element {
        tag: tag.into(),
        attributes,
        children,
    })
}

/// `None` for a handler, or for what refers to anything outside the picture.
pub(super) fn attribute(name: &str, value: String) -> Option<(String, String)> {
    let name = name.strip_prefix("xlink:").unwrap_or(name);
    let is_plain = name.starts_with(|own: char| own.is_ascii_alphabetic())
        && name.bytes().all(|own| own.is_ascii_alphanumeric() || own == b'-');
    let is_harmless = match &*name.to_lowercase() {
        "text" | "title" | "id" => true,
        "href" => {
            ["#", "data:image/png;", "data:image/jpeg;"].iter().any(|own| value.starts_with(own))
        }
        other => !other.starts_with("on") && is_local(&value),
    };
    (is_plain && is_harmless).then(|| (name.into(), value))
}

fn is_local(style: &str) -> bool {
    let style = style.to_lowercase().replace(['"', '\''], "").replace("url(#", "");
    !["url(", "src(", "image-set(", "@import", "\\", ":host"].iter().any(|own| style.contains(own))
}
