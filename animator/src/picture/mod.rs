//! Pictures of a state, in the format of ProB's VisB. docs/reference/pictures.md says what is read.

mod evaluate;
mod file;
pub(crate) mod svg;
mod syntax;
#[cfg(test)]
mod tests;
mod values;

use std::collections::BTreeMap;
use std::path::PathBuf;

use ebrust_kernel::eval::Env;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Name};
use serde_json::json;

use evaluate::Scope;
use svg::Node;
use syntax::Formula;

pub struct Picture {
    /// The files that it has been read from.
    pub files: Vec<PathBuf>,
    decls: Vec<Decl>,
    drawing: Node,
    definitions: Vec<(Name, Formula)>,
    /// Each with the place where it stands.
    items: Vec<(String, Item)>,
    clicks: Vec<Click>,
    /// The element that is entered, the one that changes, the attribute, and its values inside and outside.
    hovers: Vec<[String; 5]>,
}

enum Item {
    /// Of the element with this id.
    Attribute(String, String, Formula),
    /// A record, or a set of them, with an `id` and attributes.
    Records(Formula),
}

pub(crate) struct Click {
    id: String,
    pub event: String,
    predicates: Vec<Formula>,
    /// If several steps fit, the user chooses.
    pub asks: bool,
}

/// The attributes of elements by their ids.
pub(crate) type Attributes = BTreeMap<String, BTreeMap<String, String>>;

impl Picture {
    /// What is the same in every state.
    pub(crate) fn fixed(&self) -> serde_json::Value {
        let mut clicks = BTreeMap::<&str, Vec<&str>>::new();
        self.clicks.iter().for_each(|own| clicks.entry(&own.id).or_default().push(&own.event));
        json!({"drawing": self.drawing, "clicks": clicks, "hovers": self.hovers})
    }

    /// With the first few items that have no value in this state.
    pub(crate) fn attributes(&self, env: Env) -> (Attributes, Vec<String>) {
        let (mut scope, mut all, mut problems) = (self.scope(env), Attributes::new(), Vec::new());
        for (place, item) in &self.items {
            let found = match item {
                Item::Records(formula) => records(&mut scope, formula),
                Item::Attribute(id, name, formula) => scope.value(formula).map(|own| {
                    vec![
                        [
                            ("id".into(), id.clone()),
                            (name.clone(), values::written(&own, &scope.env)),
                        ]
                        .into(),
                    ]
                }),
            };
            problems.extend(
                found
                    .as_ref()
                    .err()
                    .filter(|_| problems.len() < 5)
                    .map(|why| format!("{place}: {why}")),
            );
            for mut record in found.unwrap_or_default() {
                let own = all.entry(record.remove("id").unwrap_or_default()).or_default();
                own.extend(
                    record.into_iter().filter_map(|(name, value)| svg::attribute(&name, value)),
                );
            }
        }
        (all, problems)
    }

    fn scope(&self, env: Env) -> Scope<'_> {
        Scope::new(env, &self.decls, &self.definitions)
    }

    pub(crate) fn clicks<'a>(&'a self, id: &'a str) -> impl Iterator<Item = &'a Click> {
        self.clicks.iter().filter(move |own| own.id == id)
    }

    /// The values that a click's equations give to parameters, so that the others need not be listed.
    pub(crate) fn given(&self, click: &Click, parameters: &[Decl], env: Env) -> Vec<(Name, Value)> {
        let mut scope = self.scope(env);
        let value = |decl: &Decl| {
            click.predicates.iter().flat_map(evaluate::conjuncts).find_map(|own| match own {
                Formula::Apply("=", sides) if matches!(&sides[0], Formula::Name(name) if *name == decl.name) => {
                    let value = scope.value(&sides[1]).ok().filter(|own| evaluate::fits(own, &decl.ty))?;
                    Some((decl.name.clone(), value))
                }
                _ => None,
            })
        };
        parameters.iter().filter_map(value).collect()
    }

    /// `env` has the parameters, the variables after the step, and as `x$0` those before.
    pub(crate) fn allows(&self, click: &Click, env: Env) -> Result<bool, String> {
        let mut scope = self.scope(env);
        click.predicates.iter().try_fold(true, |all, own| Ok(all && scope.holds(own)?))
    }
}

fn records(scope: &mut Scope, formula: &Formula) -> Result<Vec<BTreeMap<String, String>>, String> {
    let value = scope.value(formula)?;
    let fields = |record: &Value| {
        let fields = values::pairs(record).map_err(|_| "expected records")?.into_iter();
        Ok(fields
            .map(|(name, own)| [name, own].map(|own| values::written(own, &scope.env)).into())
            .collect())
    };
    match values::members(&value)? {
        [first, ..] if first.as_pair().is_some() => Ok(vec![fields(&value)?]),
        all => all.iter().map(fields).collect(),
    }
}
