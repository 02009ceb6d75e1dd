//! Which elements differ between two versions.

use std::collections::{HashMap, HashSet};

use ebrust_kernel::Name;
use ebrust_kernel::model::Project;

use super::elements::{Element, Key, elements};

/// An element that is not the same in both versions.
#[non_exhaustive]
pub enum Change {
    Added(Element),
    Removed(Element),
    Changed(Element, Element),
    /// The same clause under another label.
    Renamed(Element, Element),
}

/// The changes by component and event, in the order of the new version.
pub fn compare(old: &Project, new: &Project) -> Vec<Change> {
    let (old, new) = (elements(old), elements(new));
    let [before, after] = [&old, &new].map(|all| -> HashMap<&Key, &Element> {
        all.iter().map(|element| (&element.key, element)).collect()
    });
    let mut removed: Vec<&Element> = old.iter().filter(|e| !after.contains_key(&e.key)).collect();
    let mut changes = Vec::new();
    for element in &new {
        let earlier = before.get(&element.key).copied();
        let namesake = || removed.iter().position(|other| other.is_relabelled_as(element));
        match earlier {
            Some(earlier) if earlier.meaning == element.meaning => {}
            Some(earlier) => changes.push(Change::Changed(earlier.clone(), element.clone())),
            None => changes.push(match namesake() {
                Some(at) => Change::Renamed(removed.remove(at).clone(), element.clone()),
                None => Change::Added(element.clone()),
            }),
        }
    }
    changes.extend(removed.into_iter().cloned().map(Change::Removed));
    drop_parts_of_whole_components(&mut changes);
    group(&mut changes, new.iter().chain(&old));
    changes
}

/// To list all that a new component holds would only repeat its text.
fn drop_parts_of_whole_components(changes: &mut Vec<Change>) {
    let whole = changes.iter().filter(|change| !matches!(change, Change::Changed(..)));
    let keys = whole.map(|change| &change.latest().key).filter(|key| key.is_component());
    let names: HashSet<Name> = keys.map(|key| key.component.clone()).collect();
    changes.retain(|change| {
        let key = &change.latest().key;
        key.is_component() || !names.contains(&key.component)
    });
}

fn group<'a>(changes: &mut [Change], elements: impl Iterator<Item = &'a Element>) {
    let mut ranks: HashMap<(Name, Option<Name>), usize> = HashMap::new();
    for (rank, Element { key, .. }) in elements.enumerate() {
        ranks.entry((key.component.clone(), key.event.clone())).or_insert(rank);
    }
    changes.sort_by_cached_key(|change| {
        let Key { component, event, .. } = &change.latest().key;
        [None, event.clone()].map(|event| ranks[&(component.clone(), event)])
    });
}

impl Change {
    /// `added`, `removed`, `changed` or `renamed`.
    pub fn name(&self) -> &'static str {
        match self {
            Change::Added(_) => "added",
            Change::Removed(_) => "removed",
            Change::Changed(..) => "changed",
            Change::Renamed(..) => "renamed",
        }
    }

    /// The element in the old version and in the new.
    pub fn sides(&self) -> [Option<&Element>; 2] {
        match self {
            Change::Added(new) => [None, Some(new)],
            Change::Removed(old) => [Some(old), None],
            Change::Changed(old, new) | Change::Renamed(old, new) => [Some(old), Some(new)],
        }
    }

    /// The element in the last version that has it.
    pub fn latest(&self) -> &Element {
        match self {
            Change::Added(last) | Change::Removed(last) => last,
            Change::Changed(_, last) | Change::Renamed(_, last) => last,
        }
    }
}
