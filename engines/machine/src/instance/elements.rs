//! Names for the elements of carrier sets, by which printed values read back.

use ebrust_kernel::eval::Env;
use ebrust_kernel::value::{Element, Value};
use ebrust_kernel::{Decl, Name, Type};
use rustc_hash::FxHashSet;

/// The elements of a larger carrier set are not all given a name in advance.
const MOST_NAMED: usize = 4096;

/// For each carrier set, what comes before an element's number.
#[derive(Clone, Debug)]
pub(super) struct Spelling(Vec<(Name, String)>);

impl Spelling {
    /// The elements of `S` are `S1`, `S2`, or `S_1`, `S_2` if the model has such a name itself.
    pub fn new<'a>(carriers: impl Iterator<Item = &'a Name>, taken: &[Name]) -> Spelling {
        let mut prefixes: Vec<(Name, String)> = Vec::new();
        for carrier in carriers {
            let mut prefix = carrier.to_string();
            while taken.iter().any(|name| number(name, &prefix).is_some())
                || prefixes.iter().any(|(_, other)| *other == prefix)
            {
                prefix.push('_');
            }
            prefixes.push((carrier.clone(), prefix));
        }
        Spelling(prefixes)
    }

    pub fn element(&self, word: &str) -> Option<Element> {
        self.0.iter().find_map(|(carrier, prefix)| {
            Some(Element { index: number(word, prefix)? - 1, carrier: carrier.clone() })
        })
    }

    /// The word that [`Spelling::element`] reads as this element.
    pub fn word(&self, element: &Element) -> Option<String> {
        let (_, prefix) = self.0.iter().find(|(carrier, _)| *carrier == element.carrier)?;
        Some(format!("{prefix}{}", element.index + 1))
    }

    /// Shows every element of a finite set by its number, even one that a constant enumerates.
    pub fn numbering(&self, values: &Env) -> Env {
        let mut env = Env::default();
        for (carrier, prefix) in self.0.iter().filter(|(carrier, prefix)| **carrier != **prefix) {
            let size = values.get(carrier).and_then(|s| super::derive::size(carrier, s, values));
            for index in 0..size.unwrap_or(MOST_NAMED).min(MOST_NAMED) {
                let element = Element { index, carrier: carrier.clone() };
                env.name_element(element, format!("{prefix}{}", index + 1));
            }
        }
        env
    }

    /// The elements that a text may be naming.
    pub fn in_text(&self, text: &str) -> Vec<Decl> {
        let mut words: Vec<&str> = text.split(|c| !ebrust_notation::continues_word(c)).collect();
        words.sort_unstable();
        words.dedup();
        let decl = |word: &str| Some(Decl::new(word, Type::Given(self.element(word)?.carrier)));
        words.into_iter().filter_map(decl).collect()
    }

    /// Has each element print as the first of `constants` that it is, or else by its number.
    /// Returns the names that are new.
    pub fn name_all(&self, constants: &[Name], env: &mut Env) -> Vec<Decl> {
        let mut named = FxHashSet::default();
        for constant in constants {
            if let Some(Value::Element(element)) = env.get(constant).cloned()
                && named.insert(element.clone())
            {
                env.name_element(element, constant.clone());
            }
        }
        let mut decls = Vec::new();
        for (carrier, prefix) in &self.0 {
            let Some(set) = env.get(carrier) else { continue };
            let size = super::derive::size(carrier, set, env).unwrap_or(64).min(MOST_NAMED);
            for index in 0..size {
                let element = Element { index, carrier: carrier.clone() };
                if !named.contains(&element) {
                    let name = Name::from(format!("{prefix}{}", index + 1));
                    env.name_element(element.clone(), name.clone());
                    env.set(name.clone(), Value::Element(element));
                    decls.push(Decl::new(name, Type::Given(carrier.clone())));
                }
            }
        }
        decls
    }
}

fn number(word: &str, prefix: &str) -> Option<usize> {
    let digits = word.strip_prefix(prefix)?;
    digits.starts_with(|c| matches!(c, '1'..='9')).then(|| digits.parse().ok())?
}
