//! Reads a counterexample's values back from their text, so that actions can be evaluated on them.

use std::collections::BTreeSet;

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::value::{Element, Value};
use ebrust_kernel::{Decl, Kind, Sequent, Type};

/// Evaluation steps for each after-value. It is only displayed, so a costly one is left out.
const BUDGET: u64 = 100_000;
/// The left side of an equation that gives a value's text its type.
const SUBJECT: &str = "subject'";

/// The free identifiers of a sequent, and the carrier sets of its types.
pub fn identifiers(sequent: &Sequent) -> BTreeSet<Decl> {
    let (mut names, mut carriers) = (BTreeSet::new(), BTreeSet::new());
    for formula in sequent.assumptions().chain([&sequent.goal]) {
        names.extend(formula.free_names());
        formula.walk(&mut |part| {
            let mut note = |ty: &Type| ty.each_given(&mut |name| carriers.extend([name.clone()]));
            match part.kind() {
                Kind::Bind(_, decls, _) => decls.iter().for_each(|decl| note(&decl.ty)),
                _ if part.children().is_empty() => note(part.ty()),
                _ => {}
            }
        });
    }
    names.extend(carriers.into_iter().map(Decl::carrier));
    names
}

/// The values that can be read. Evaluating with any other is undecided.
pub fn valuation(names: &BTreeSet<Decl>, values: &[(String, String)]) -> Env {
    let text = |decl: &Decl| values.iter().find(|(name, _)| **name == *decl.name).map(|v| &v.1);

    let mut reader = Reader::default();
    reader.env.set_budget(BUDGET);
    for carrier in names.iter().filter(|decl| decl.is_carrier()) {
        if let Some(members) = text(carrier) {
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
    fn add_carrier(&mut self, carrier: &Decl, members: &str) {
        let Some(members) = members.strip_prefix('{').and_then(|m| m.strip_suffix('}')) else {
            return;
        };
        let (names, ty) = (members.split(", "), Type::Given(carrier.name.clone()));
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
