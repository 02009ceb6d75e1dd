//! Reading VisB's JSON.

use std::collections::BTreeMap;
use std::path::Path;

use ebrust_machine::Instance;
use serde_json::{Map, Value};

use super::evaluate::Scope;
use super::svg::{self, Node};
use super::syntax::{Formula, parse};
use super::{Click, Item, Picture, records, values};

type Object = Map<String, Value>;

const LARGEST: u64 = 16 << 20;
/// The most entries that the loops of one list may make.
const MOST: usize = 200_000;
const SECTIONS: &str = "svg svg_box definitions items events svg_objects comment model-name";
/// The attributes of `svg_objects` that may be formulas.
const NUMBERS: &str = "x y x1 y1 x2 y2 cx cy r rx ry width height";

impl Picture {
    /// The error names the file, the entry and the cause.
    pub fn load(path: &Path, instance: &Instance) -> Result<Picture, String> {
        let failed = |why: String| format!("`{}`: {why}", path.display());
        let mut file: Object = serde_json::from_str(&read(path).map_err(failed)?)
            .map_err(|why| failed(why.to_string()))?;
        let svg = file
            .remove("svg")
            .and_then(|own| Some(path.with_file_name(own.as_str().filter(|own| !own.is_empty())?)));
        let drawing = match &svg {
            Some(own) => read(own)
                .and_then(|text| svg::parse(&text))
                .map_err(|why| format!("`{}`: {why}", own.display()))?,
            None => svg::element("svg", [], Vec::new()).expect("it is allowed"),
        };
        let picture = Picture::new(&file, drawing, instance).map_err(failed)?;
        Ok(Picture { files: [path.into()].into_iter().chain(svg).collect(), ..picture })
    }

    pub(super) fn new(
        file: &Object,
        mut drawing: Node,
        instance: &Instance,
    ) -> Result<Picture, String> {
        if let Some(key) = file.keys().find(|key| !SECTIONS.split(' ').any(|own| own == *key)) {
            return Err(format!("the key `{key}` is not supported"));
        }
        let (decls, mut definitions, mut special) = (instance.scope(), Vec::new(), Vec::new());
        each(
            file,
            "definitions",
            &mut Scope::new(instance.env.clone(), &decls, &[]),
            |_, _, entry| {
                let (name, formula) = (field(entry, "name")?, formula(&field(entry, "value")?)?);
                if name.starts_with("VISB_") {
                    special.push((name, formula))
                } else {
                    definitions.push((name.into(), formula))
                }
                Ok(())
            },
        )?;
        let scope = &mut Scope::new(instance.env.clone(), &decls, &definitions);
        let (mut items, mut clicks, mut hovers, mut objects) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut size = file.get("svg_box").and_then(Value::as_object).map(|own| plain(own, scope));
        each(file, "svg_objects", scope, |scope, _, entry| {
            objects.push(plain(entry, scope));
            read_hovers(entry, &mut hovers)
        })?;
        for (name, formula) in special {
            let mut fixed = || records(scope, &formula).map_err(|why| format!("`{name}`: {why}"));
            match name {
                _ if name.starts_with("VISB_SVG_OBJECTS") => objects.extend(fixed()?),
                _ if name == "VISB_SVG_BOX" => size = fixed()?.pop(),
                _ if name.starts_with("VISB_SVG_UPDATES") => {
                    items.push((format!("`{name}`"), Item::Records(formula)))
                }
                _ => return Err(format!("the definition `{name}` is not supported")),
            }
        }
        each(file, "items", scope, |_, place, entry| {
            let item = Item::Attribute(
                field(entry, "id")?,
                field(entry, "attr")?,
                formula(&field(entry, "value")?)?,
            );
            items.push((place.into(), item));
            Ok(())
        })?;
        each(file, "events", scope, |_, _, entry| {
            clicks.extend(click(entry)?);
            read_hovers(entry, &mut hovers)
        })?;
        if let Node::Element { attributes, children, .. } = &mut drawing {
            attributes.extend(
                size.into_iter().flatten().filter_map(|(name, own)| svg::attribute(&name, own)),
            );
            children.extend(objects.into_iter().map(object).collect::<Result<Vec<_>, _>>()?);
        }
        Ok(Picture {
            files: Vec::new(),
            decls: decls.clone(),
            drawing,
            definitions,
            items,
            clicks,
            hovers,
        })
    }
}

fn read(path: &Path) -> Result<String, String> {
    let metadata = path.metadata().map_err(|why| format!("it cannot be read: {why}"))?;
    if !metadata.is_file() || metadata.len() > LARGEST {
        return Err(format!("expected a file of at most {} MiB", LARGEST >> 20));
    }
    ebrust_notation::inputs::note(path);
    let bytes = std::fs::read(path).map_err(|why| format!("it cannot be read: {why}"))?;
    Ok(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').into())
}

fn formula(text: &str) -> Result<Formula, String> {
    parse(text).map_err(|why| format!("{why}, in `{}`", String::from_iter(text.chars().take(120))))
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

fn field(entry: &Object, name: &str) -> Result<String, String> {
    entry.get(name).map(text).ok_or_else(|| format!("it has no `{name}`"))
}

/// One value stands for a list of one.
fn list<'a>(entry: &'a Object, name: &str) -> &'a [Value] {
    entry
        .get(name)
        .map_or(&[], |own| own.as_array().map_or(std::slice::from_ref(own), Vec::as_slice))
}

/// Visits the entries of a section, with their loops unrolled, and their places.
fn each<'a>(
    file: &Object,
    section: &str,
    scope: &mut Scope<'a>,
    mut visit: impl FnMut(&mut Scope<'a>, &str, &Object) -> Result<(), String>,
) -> Result<(), String> {
    let mut room = MOST;
    for (entry, number) in list(file, section).iter().zip(1..) {
        let place = format!("entry {number} of `{section}`");
        let mut unroll = || {
            let entry = entry.as_object().ok_or("expected an object")?;
            let is_ignored = entry.get("ignore").is_some_and(|own| text(own) == "true");
            for row in if is_ignored { Vec::new() } else { rows(entry, scope, room)? } {
                room = room.saturating_sub(1);
                visit(scope, &place, &filled(entry, &row))?;
            }
            Ok(())
        };
        unroll().map_err(|why: String| format!("{place}: {why}"))?;
    }
    Ok(())
}

/// The values of `%0`, `%1` and so on: first those of `for`, and then those of `repeat`.
fn rows(entry: &Object, scope: &mut Scope, room: usize) -> Result<Vec<Vec<String>>, String> {
    let mut loops = Vec::new();
    for own in list(entry, "for") {
        let mut bound = |name| scope.int(&formula(&own.get(name).map_or("1".into(), text))?);
        let (from, to, step) = (bound("from")?, bound("to")?, bound("step")?);
        let step = usize::try_from(step)
            .ok()
            .filter(|own| *own > 0)
            .ok_or("expected a positive `step`")?;
        loops.push(Vec::from_iter(
            (from..=to).step_by(step).take(MOST + 1).map(|own| vec![own.to_string()]),
        ));
    }
    if entry.contains_key("repeat") {
        let row = |own: &Value| {
            own.as_array().map_or(vec![text(own)], |own| own.iter().map(text).collect())
        };
        loops.push(list(entry, "repeat").iter().map(row).collect());
    }
    loops.into_iter().try_fold(vec![Vec::new()], |rows, inner| {
        match rows.len() * inner.len() > room {
            true => Err(format!("the loops make more than {MOST} entries")),
            false => Ok(rows
                .iter()
                .flat_map(|row| inner.iter().map(move |own| [&row[..], own].concat()))
                .collect()),
        }
    })
}

fn filled(entry: &Object, row: &[String]) -> Object {
    fn fill(value: &Value, row: &[String]) -> Value {
        match value {
            Value::String(own) => {
                let places = row.iter().enumerate().rev();
                places
                    .fold(own.clone(), |all, (at, own)| all.replace(&format!("%{at}"), own))
                    .into()
            }
            Value::Array(all) => all.iter().map(|own| fill(own, row)).collect(),
            Value::Object(own) => filled(own, row).into(),
            _ => value.clone(),
        }
    }
    let own = entry.iter().filter(|(key, _)| !["for", "repeat", "comment"].contains(&key.as_str()));
    own.map(|(key, value)| (key.clone(), fill(value, row))).collect()
}

fn plain(entry: &Object, scope: &mut Scope) -> BTreeMap<String, String> {
    let own = entry.iter().filter(|own| own.0 != "hovers").map(|(name, value)| {
        let formula =
            parse(&text(value)).ok().filter(|_| NUMBERS.split(' ').any(|own| own == name));
        let computed = formula.and_then(|own| scope.value(&own).ok());
        (
            name.clone(),
            computed.map_or_else(|| text(value), |own| values::written(&own, &scope.env)),
        )
    });
    own.collect()
}

fn object(mut fields: BTreeMap<String, String>) -> Result<Node, String> {
    let tag = fields.remove("svg_class").ok_or("an SVG object has no `svg_class`")?;
    let children = Vec::from_iter(fields.remove("text").map(Node::Text));
    svg::element(&tag, fields, children)
        .ok_or_else(|| format!("the `svg_class` `{tag}` is not supported"))
}

/// An entry with no event only has hovers.
fn click(entry: &Object) -> Result<Option<Click>, String> {
    let Some(event) = field(entry, "event").ok().filter(|own| !own.is_empty()) else {
        return Ok(None);
    };
    let predicates = list(entry, "predicates")
        .iter()
        .map(|own| formula(&text(own)))
        .collect::<Result<_, _>>()?;
    Ok(Some(Click {
        id: field(entry, "id")?,
        event,
        predicates,
        asks: entry.get("ask") == Some(&Value::Bool(true)),
    }))
}

fn read_hovers(entry: &Object, hovers: &mut Vec<[String; 5]>) -> Result<(), String> {
    for hover in list(entry, "hovers") {
        let (hover, source) =
            (hover.as_object().ok_or("expected an object as a hover")?, field(entry, "id")?);
        let value =
            |name| Ok::<_, String>(svg::attribute(&field(hover, "attr")?, field(hover, name)?));
        if let (Some((name, enter)), Some((_, leave))) = (value("enter")?, value("leave")?) {
            hovers.push([source.clone(), field(hover, "id").unwrap_or(source), name, enter, leave]);
        }
    }
    Ok(())
}
