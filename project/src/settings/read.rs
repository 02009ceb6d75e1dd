//! From the text of `ebrust.toml` to [`Settings`], with every mistake in its shape.

use std::ops::Range;

use ebrust_kernel::{Diagnostic, Name, Span};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Actor, Identity, Placed, Settings, unknown};
use crate::codes;

/// Raised only if an existing key changes its meaning. Every earlier format must still be read.
const FORMAT: i128 = 1;

pub(super) type Item<'a> = Spanned<DeValue<'a>>;

pub(super) fn settings(text: &str, source: usize) -> Result<Settings, Vec<Diagnostic>> {
    whole(text, source, |reader, file| reader.file(file))
}

pub(super) fn accepted(
    text: &str,
    source: usize,
) -> Result<Vec<(Placed, String)>, Vec<Diagnostic>> {
    whole(text, source, |reader, file| {
        let [_, unknown] = reader.fields(file, ["format", "unknown"]);
        let entries = reader.entries(unknown).into_iter();
        entries.filter_map(|(name, reason)| Some((name, reader.string(reason)?.text))).collect()
    })
}

fn whole<T: Default>(
    text: &str,
    source: usize,
    read: impl FnOnce(&mut Reader, &Item) -> T,
) -> Result<T, Vec<Diagnostic>> {
    let mut reader = Reader { text, source, errors: Vec::new() };
    let table = DeTable::parse(text).map_err(|error| vec![reader.malformed(&error)])?;
    let file = Spanned::new(table.span(), DeValue::Table(table.into_inner()));
    // The keys of a later format are not mistakes, so nothing is said of them.
    let is_known = file.get_ref().get("format").is_none_or(|own| reader.is_known_format(own));
    let content = if is_known { read(&mut reader, &file) } else { T::default() };
    reader.errors.sort_by_key(|error| error.span);
    if reader.errors.is_empty() { Ok(content) } else { Err(reader.errors) }
}

pub(super) struct Reader<'a> {
    text: &'a str,
    source: usize,
    pub errors: Vec<Diagnostic>,
}

impl Reader<'_> {
    fn file(&mut self, file: &Item) -> Settings {
        let mut settings = Settings::default();
        let [_, default, scenarios, properties, experiments, chart] = self.fields(
            file,
            ["format", "default-scenario", "scenarios", "properties", "experiments", "chart"],
        );
        settings.scenarios = self.scenarios(scenarios);
        for (name, item) in self.entries(properties) {
            settings.properties.extend(self.property(&name, item, &settings.scenarios));
        }
        for (name, item) in self.entries(experiments) {
            settings.experiments.push((name.text.into(), self.experiment(item)));
        }
        settings.default = default.and_then(|name| self.string(name));
        if let (Some(default), Err(error)) = (&settings.default, settings.scenario(None)) {
            self.errors.push(error.at(default.span));
        }
        if let Some(chart) = chart {
            let [actors, channels] = self.fields(chart, ["actors", "channels"]);
            settings.actors = one_or_many(actors).iter().filter_map(|a| self.actor(a)).collect();
            settings.channels = self.strings(channels);
        }
        settings
    }

    fn is_known_format(&mut self, format: &Item) -> bool {
        match integer(format) {
            Some(1..=FORMAT) => return true,
            Some(later) if later > FORMAT => {
                let message = format!("this file has format {later}, which needs a later ebrust");
                let error = Diagnostic::error(codes::LATER_FORMAT, message);
                self.errors.push(error.at(self.span(format.span())));
            }
            _ => self.expected("a format's number, such as 1", format),
        }
        false
    }

    fn actor(&mut self, item: &Item) -> Option<Actor> {
        let before = self.errors.len();
        let [events, parameter, name] = self.fields(item, ["events", "parameter", "name"]);
        let identity = match (events, parameter, name) {
            (Some(_), Some(parameter), None) => Identity::Parameter(self.string(parameter)?),
            (Some(_), None, Some(name)) => Identity::Name(self.string(name)?),
            _ if self.errors.len() > before => return None,
            _ => {
                let message = "an actor needs `events`, and either `parameter` or `name`";
                let error = Diagnostic::error(codes::SETTING_VALUE, message);
                self.errors.push(error.at(self.span(item.span())));
                return None;
            }
        };
        Some(Actor { events: self.strings(events), identity })
    }

    /// The values of a table that may have these keys and no other.
    pub fn fields<'a, 'b, const N: usize>(
        &mut self,
        table: &'a Item<'b>,
        keys: [&str; N],
    ) -> [Option<&'a Item<'b>>; N] {
        let mut values = [None; N];
        for (key, value) in self.entries(Some(table)) {
            match keys.iter().position(|known| *known == key.text) {
                Some(at) => values[at] = Some(value),
                None => {
                    let error =
                        unknown(codes::SETTING_KEY, "key", &key.text, &keys.map(Name::from));
                    self.errors.push(error.at(key.span));
                }
            }
        }
        values
    }

    /// In the order of the file.
    pub fn entries<'a, 'b>(&mut self, item: Option<&'a Item<'b>>) -> Vec<(Placed, &'a Item<'b>)> {
        let Some(item) = item else { return Vec::new() };
        let Some(table) = item.get_ref().as_table() else {
            self.expected("a table", item);
            return Vec::new();
        };
        let mut entries: Vec<_> = table
            .iter()
            .map(|(key, value)| (self.placed(key.get_ref(), key.span()), value))
            .collect();
        entries.sort_by_key(|(key, _)| key.span);
        entries
    }

    pub fn strings(&mut self, item: Option<&Item>) -> Vec<Placed> {
        one_or_many(item).iter().filter_map(|item| self.string(item)).collect()
    }

    pub fn string(&mut self, item: &Item) -> Option<Placed> {
        let text = item.get_ref().as_str().map(|text| self.placed(text, item.span()));
        self.or_expected(text, "text in quotes", item)
    }

    pub fn expression(&mut self, item: &Item) -> Option<Placed> {
        let text = match item.get_ref() {
            DeValue::String(text) => Some(text.to_string()),
            DeValue::Boolean(value) => Some(value.to_string().to_uppercase()),
            _ => integer(item).map(|number| number.to_string()),
        };
        let text = text.map(|text| self.placed(&text, item.span()));
        self.or_expected(text, "an expression in quotes, an integer, `true` or `false`", item)
    }

    pub fn size(&mut self, item: &Item) -> Option<usize> {
        let size = integer(item).and_then(|size| u32::try_from(size).ok()).filter(|size| *size > 0);
        self.or_expected(size.map(|size| size as usize), "a size from 1 to 4294967295", item)
    }

    pub fn switch(&mut self, item: &Item) -> Option<bool> {
        self.or_expected(item.get_ref().as_bool(), "`true` or `false`", item)
    }

    fn or_expected<T>(&mut self, value: Option<T>, what: &str, item: &Item) -> Option<T> {
        if value.is_none() {
            self.expected(what, item);
        }
        value
    }

    fn expected(&mut self, what: &str, item: &Item) {
        let error = Diagnostic::error(codes::SETTING_VALUE, format!("expected {what}"));
        self.errors.push(error.at(self.span(item.span())));
    }

    fn malformed(&self, error: &toml::de::Error) -> Diagnostic {
        let place = error.span().unwrap_or_default();
        let message = format!("this is not valid TOML: {}", error.message());
        let mut diagnostic = Diagnostic::error(codes::SETTING_SYNTAX, message);
        let (before, after) = self.text.split_at_checked(place.start).unwrap_or_default();
        if before.ends_with('\\') {
            diagnostic.help = Some("a formula with `\\` in it needs 'single quotes'".into());
        } else if after.lines().next().is_some_and(|line| line.contains('\u{A0}')) {
            diagnostic.help = Some("this line has a no-break space: use a plain one".into());
        }
        diagnostic.at(self.span(place))
    }

    /// Leaves the quotes out of the span, if what is between them is the text itself.
    fn placed(&self, text: &str, range: Range<usize>) -> Placed {
        let start = self.text[range.clone()].find(text).map(|offset| range.start + offset);
        let span = self.span(start.map_or(range, |start| start..start + text.len()));
        Placed { text: text.into(), span }
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        Span { source: self.source, start: range.start, end: range.end }
    }
}

/// A list of one member may be written without its brackets.
pub(super) fn one_or_many<'a, 'b>(item: Option<&'a Item<'b>>) -> &'a [Item<'b>] {
    match item.map(|item| (item, item.get_ref())) {
        Some((_, DeValue::Array(items))) => items,
        Some((item, _)) => std::slice::from_ref(item),
        None => &[],
    }
}

fn integer(item: &Item) -> Option<i128> {
    let integer = item.get_ref().as_integer()?;
    i128::from_str_radix(integer.as_str(), integer.radix()).ok()
}
