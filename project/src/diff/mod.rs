//! What has changed in meaning between two versions of a model, and which obligations with it.

mod changes;
mod elements;
mod flat;
mod obligations;

use std::collections::BTreeSet;

use ebrust_kernel::{Name, model};

use crate::{Log, Project, components};

pub use changes::Change;
pub use elements::{Element, Key};
pub use obligations::{Difference, ObligationChange};

/// The differences between two versions. Layout, comments and spelling make none.
#[non_exhaustive]
pub struct Diff {
    /// By component and event, in the order of the new version.
    pub changes: Vec<Change>,
    /// In the order of the new version, and then those that are gone.
    pub obligations: Vec<ObligationChange>,
    /// How many obligations are the same in both.
    pub unchanged: usize,
    /// The components that have errors in either version, or depend on one that has.
    pub not_compared: BTreeSet<Name>,
    /// Whether nothing differs, and neither version has an error.
    pub same: bool,
}

impl Project {
    /// Compares this version with a later one. `None` if either has no component that can be read.
    ///
    /// Each version has a log, whose sources the spans of its elements refer to.
    pub fn diff(&self, new: &Project, [old_log, new_log]: &mut [Log; 2]) -> Option<Diff> {
        self.begin(old_log);
        new.begin(new_log);
        if self.written.is_empty() || new.written.is_empty() {
            return None;
        }
        // A component with errors is missing from its model, and must not be shown as removed.
        let not_compared: BTreeSet<Name> = self.faulty().chain(new.faulty()).collect();
        let [before, after] = [self, new].map(|own| without(&own.model, &not_compared));
        let changes = changes::compare(&before, &after);
        let (obligations, unchanged) =
            obligations::compare(self.all_obligations(&before), new.all_obligations(&after));
        let has_errors = old_log.errors() + new_log.errors() > 0;
        let same = changes.is_empty() && obligations.is_empty() && !has_errors;
        Some(Diff { changes, obligations, unchanged, not_compared, same })
    }

    fn faulty(&self) -> impl Iterator<Item = Name> {
        let sound: BTreeSet<&str> = components(&self.model).into_iter().collect();
        let names = self.written.iter().map(|component| component.name().name.clone());
        names.filter(move |name| !sound.contains(&**name))
    }
}

fn without(project: &model::Project, names: &BTreeSet<Name>) -> model::Project {
    let mut rest = project.clone();
    rest.contexts.retain(|context| !names.contains(&context.name));
    rest.machines.retain(|machine| !names.contains(&machine.name));
    rest
}
