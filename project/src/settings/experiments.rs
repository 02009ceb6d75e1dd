//! The tables under `[experiments]`, each of which holds flags for `sweep`.

use ebrust_kernel::{Diagnostic, Name, Span};
use toml::de::DeValue;

use super::read::{Item, Reader, one_or_many};
use super::{FILE, Settings, unknown};
use crate::codes;

/// The keys that are tables, with the flag that each entry stands for.
const TABLES: [(&str, &str); 3] = [("vary", "vary"), ("sizes", "size"), ("constants", "const")];
const SWITCHES: [&str; 2] = ["simulate", "log"];
#[rustfmt::skip]
const VALUES: [&str; 17] = [
    "title", "measure", "scenario", "machine", "draw", "bound", "reach", "avoid", "timeout",
    "within", "precision", "max-states", "memory", "runs", "steps", "confidence", "seed",
];

pub struct Flag {
    pub name: &'static str,
    pub value: Option<String>,
    pub span: Span,
}

impl Settings {
    pub fn experiment(&self, name: &str) -> Result<&[Flag], Box<Diagnostic>> {
        if let Some((_, flags)) = self.experiments.iter().find(|(own, _)| **own == *name) {
            return Ok(flags);
        }
        let names: Vec<Name> = self.experiments.iter().map(|(own, _)| own.clone()).collect();
        let error = unknown(codes::UNKNOWN_NAME, "experiment", name, &names);
        Err(Box::new(match names.is_empty() {
            true => error.with_help(format!("experiments are in {FILE}, in the model's folder")),
            false => error,
        }))
    }
}

impl Reader<'_> {
    pub(super) fn experiment(&mut self, table: &Item) -> Vec<Flag> {
        let mut flags = Vec::new();
        for (key, item) in self.entries(Some(table)) {
            let span = self.span(item.span());
            if let Some((_, name)) = TABLES.into_iter().find(|(own, _)| *own == key.text) {
                flags.extend(self.equations(name, item));
            } else if let Some(name) = SWITCHES.into_iter().find(|own| *own == key.text) {
                let is_on = self.switch(item) == Some(true);
                flags.extend(is_on.then_some(Flag { name, value: None, span }));
            } else if let Some(name) = VALUES.into_iter().find(|own| *own == key.text) {
                let value = match item.get_ref() {
                    DeValue::Float(number) => Some(number.as_str().into()),
                    _ => self.expression(item).map(|value| value.text),
                };
                flags.push(Flag { name, value, span });
            } else {
                let known = TABLES.iter().map(|(key, _)| key).chain(&SWITCHES).chain(&VALUES);
                let known: Vec<Name> = known.map(|key| Name::from(*key)).collect();
                self.errors
                    .push(unknown(codes::SETTING_KEY, "key", &key.text, &known).at(key.span));
            }
        }
        flags
    }

    fn equations(&mut self, name: &'static str, table: &Item) -> Vec<Flag> {
        let entries = self.entries(Some(table)).into_iter();
        let flags = entries.map(|(key, item)| {
            let items =
                if name == "vary" { one_or_many(Some(item)) } else { std::slice::from_ref(item) };
            let values: Vec<_> =
                items.iter().filter_map(|v| Some(self.expression(v)?.text)).collect();
            let value = Some(format!("{}={}", key.text, values.join(",")));
            Flag { name, value, span: self.span(item.span()) }
        });
        flags.collect()
    }
}
