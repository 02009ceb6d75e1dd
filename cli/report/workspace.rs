//! One report for all the projects of a workspace or a zip.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::Path;

use ebrust_project::words::count;
use serde_json::{Value, json};

use super::{Report, Status};
use crate::terminal::Style;

impl Report {
    /// Does `job` for each project at `path`, and gives the status of each if there are several.
    ///
    /// Each of several has a report to itself, so that neither its errors nor its sources bear on
    /// another. Their lines and lists are joined, and the worst status counts.
    pub fn each_project(
        &mut self,
        path: &Path,
        mut job: impl FnMut(&Path, &mut Report),
    ) -> Vec<Status> {
        // What keeps the projects from being listed is reported when the job loads the path.
        let homes = ebrust_notation::projects(path).unwrap_or_default();
        if homes.len() < 2 {
            job(path, self);
            return Vec::new();
        }
        ebrust_notation::outside_projects(path).into_iter().for_each(|own| self.diagnose(own));
        let (mut statuses, mut listed, mut fields) = (Vec::new(), Vec::new(), BTreeMap::new());
        for home in &homes {
            let name = name_below(path, home);
            let mut part = Report::new(self.format);
            part.project = Some(name.clone());
            job(home, &mut part);
            let status = part.status();
            let path = home.display().to_string();
            listed.push(json!({"name": name, "path": path, "status": status as u8}));
            statuses.push(status);
            self.absorb(part, &mut fields);
        }
        fields.into_iter().for_each(|(name, value)| self.field(&name, value));
        self.field("projects", listed);
        statuses
    }

    /// A line of totals, which says whose they are if there are several projects.
    pub fn totals(&mut self, style: Style, line: impl Display) {
        let owner = self.project().map(|project| format!("{project}: ")).unwrap_or_default();
        self.styled_line(style, format_args!("{owner}{line}"));
    }

    /// The last line for several projects. `good` describes those that have status 0.
    pub fn tally(&mut self, statuses: &[Status], good: &str) {
        let kinds = [
            (Status::Holds, good, Style::Green),
            (Status::Undecided, "undecided", Style::Yellow),
            (Status::Refuted, "refuted", Style::Red),
            (Status::Errors, "with errors", Style::Red),
        ];
        let (mut parts, mut worst) = (Vec::new(), None);
        for (status, word, style) in kinds.into_iter().filter(|kind| statuses.contains(&kind.0)) {
            parts.push(format!("{} {word}", statuses.iter().filter(|own| **own == status).count()));
            worst = Some(style);
        }
        if let Some(style) = worst {
            let projects = count(statuses.len(), "project");
            self.styled_line(style, format_args!("{projects}: {}", parts.join(", ")));
        }
    }

    fn absorb(&mut self, part: Report, fields: &mut BTreeMap<String, Value>) {
        let owned = |mut object: Value| {
            if let Some(object) = object.as_object_mut() {
                object.insert("project".into(), json!(part.project));
            }
            object
        };
        self.log.absorb(&part);
        for (name, value) in &part.fields {
            let value = match serde_json::from_str(value.get()).expect("a field holds JSON") {
                Value::Array(list) => list.into_iter().map(owned).collect(),
                other => other,
            };
            join(fields.entry(name.clone()).or_default(), value);
        }
        self.text += &part.text;
    }
}

/// Lists are joined, and a flag is set if it is for any project.
fn join(all: &mut Value, more: Value) {
    match (all, more) {
        (Value::Array(all), Value::Array(more)) => all.extend(more),
        (Value::Bool(any), Value::Bool(more)) => *any |= more,
        (all, more) => *all = more,
    }
}

fn name_below(root: &Path, home: &Path) -> String {
    let parts = home.components().skip(root.components().count());
    parts.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}
