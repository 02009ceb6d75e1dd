//! The JSON form of a report.

use std::collections::BTreeMap;
use std::fmt::Display;

use serde::Serialize;
use serde_json::Value;
use serde_json::value::{RawValue, to_raw_value};

use super::Report;
use crate::terminal;

/// Each is already written as JSON, since a [`Value`] cannot hold a number of any size.
pub(super) type Fields = BTreeMap<String, Box<RawValue>>;

impl Report {
    /// Adds to the JSON form.
    pub fn field(&mut self, name: &str, value: impl Into<Value>) {
        let value = to_raw_value(&value.into()).expect("JSON values can be written");
        self.fields.insert(name.into(), value);
    }

    /// Adds a member to a list of the JSON form, which is begun if need be.
    pub fn append(&mut self, name: &str, member: impl Into<Value>) {
        let read = |list: &RawValue| serde_json::from_str(list.get()).expect("the field is a list");
        let mut list: Vec<Value> = self.fields.get(name).map(|list| read(list)).unwrap_or_default();
        list.push(member.into());
        self.field(name, list);
    }

    /// Adds an integer of any size to the JSON form.
    pub fn count(&mut self, name: &str, count: &impl Display) {
        let count = RawValue::from_string(count.to_string()).expect("an integer is JSON");
        self.fields.insert(name.into(), count);
    }

    /// The fields of the JSON form, for a command that builds on another.
    pub fn fields(&self) -> Value {
        serde_json::to_value(&self.fields).expect("the fields are JSON")
    }

    pub(super) fn json(&mut self) -> String {
        #[derive(Serialize)]
        struct Object {
            format: u32,
            diagnostics: Vec<Value>,
            #[serde(flatten)]
            fields: Fields,
        }
        let diagnostics = self.diagnostics_json();
        let object = Object { format: 1, diagnostics, fields: std::mem::take(&mut self.fields) };
        let text = serde_json::to_string(&object).expect("JSON values can be written");
        terminal::plain_json(text) + "\n"
    }
}
