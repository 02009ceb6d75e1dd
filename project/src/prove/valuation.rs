//! Reads a counterexample's values back from their text, so that actions can be evaluated on them.

use std::collections::BTreeSet;

use ebrust_kernel::eval::data::{self, Meaning, Premises};
use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::value::{Element, Value};
use ebrust_kernel::{Deadline, Decl, Sequent, Type};

/// Evaluation steps for each after-value. It is only displayed, so a costly one is left out.
const BUDGET: u64 = 100_000;
/// The left side of an equation that gives a value's text its type.
const SUBJECT: &str = "subject'";

/// The free identifiers of a sequent, and the carrier sets of its types.
pub fn identifiers(sequent: &Sequent) -> BTreeSet<Decl> {
    sequent.assumptions().chain([&sequent.goal]).flat_map(data::names).collect()
}

/// The values that can be read. Evaluating with any other is undecided.
pub fn valuation(sequent: &Sequent, names: &BTreeSet<Decl>, values: &[(String, String)]) -> Env {
    let text = |decl: &Decl| values.iter().find(|(name, _)| **name == *decl.name).map(|v| &v.1);

    let mut reader = Reader::default();
    if values.iter().any(|(_, text)| text.contains('…')) {
        reader.add_data(sequent);
    }
    reader.env.set_budget(BUDGET);
    for carrier in names.iter().filter(|decl| decl.is_carrier()) {
        if let Some(members) = text(carrier).filter(|_| !reader.carriers.contains(carrier)) {
            reader.add_carrier(carrier, members);
        }
    }
    // In the reader's own `env` the names of elements hide any identifier that is spelt alike.
    let mut env = reader.env.clone();
    for (decl, element) in reader.elements.clone() {
        reader.env.set(decl.name.clone(), Value::Element(element.clone()));
        // A constant that only names an element is not among the values.
        if names.contains(&decl) && text(&decl).is_none() {
            env.set(decl.name, Value::Element(element));
        }
    }
    for decl in names.iter().filter(|decl| !decl.is_carrier()) {
        if let Some(value) = text(decl).and_then(|text| reader.value(text, &decl.ty)) {
            env.set(decl.name.clone(), value);
        }
    }
    env
}

#[derive(Default)]
struct Reader {
    env: Env,
    carriers: Vec<Decl>,
    elements: Vec<(Decl, Element)>,
}

impl Reader {
    /// Long tables are abridged in the text, so they are worked out again.
    fn add_data(&mut self, sequent: &Sequent) {
        let (premises, deadline) = (Premises::of(sequent), Deadline::default());
        self.env = premises.values(Env::DEFAULT_BUDGET, &deadline).unwrap_or_default();
        self.env.set_deadline(deadline);
        for definition in &premises.definitions {
            if let Meaning::Elements(names) = &definition.meaning {
                self.add_elements(&definition.subject, names.iter().map(|name| &**name));
            }
        }
    }

    fn add_carrier(&mut self, carrier: &Decl, members: &str) {
        if let Some(members) = members.strip_prefix('{').and_then(|m| m.strip_suffix('}')) {
            self.add_elements(carrier, members.split(", "));
        }
    }

    fn add_elements<'a>(&mut self, carrier: &Decl, names: impl Iterator<Item = &'a str> + Clone) {
        let ty = Type::Given(carrier.name.clone());
        self.env.set_carrier(carrier.name.clone(), names.clone().count());
        self.carriers.push(carrier.clone());
        for (index, name) in names.enumerate() {
            let element = Element { index, carrier: carrier.name.clone() };
            self.env.name_element(element.clone(), name);
            self.elements.push((Decl::new(name, ty.clone()), element));
        }
    }

    fn value(&self, text: &str, ty: &Type) -> Option<Value> {
        let elements = self.elements.iter().map(|(decl, _)| decl);
        let mut scope: Vec<Decl> = self.carriers.iter().chain(elements).cloned().collect();
        scope.push(Decl::new(SUBJECT, ty.clone()));
        scope.sort();
        if scope.windows(2).any(|pair| pair[0].name == pair[1].name) {
            return None;
        }
        let equation = ebrust_notation::term(&format!("{SUBJECT} = ({text})"), &scope).ok()?;
        eval::value(equation.children().get(1)?, &self.env).ok()
    }
}
