//! Reads the obligations that Rodin stored in a `.bpo` file.

use std::collections::HashMap;
use std::error::Error;
use std::path::Path;
use std::rc::Rc;

use ebrust_kernel::{Decl, Term};
use roxmltree::{Document, Node};

use crate::normal::normal;

pub type Fallible<T> = Result<T, Box<dyn Error>>;

/// One of Rodin's obligations, in [normal] form.
pub struct Stored {
    pub name: String,
    pub hypotheses: Vec<Term>,
    pub goal: Term,
}

/// The identifiers and predicates of a `poPredicateSet` and of its parents.
#[derive(Clone, Default)]
struct Assumed {
    scope: Vec<Decl>,
    predicates: Vec<Term>,
}

struct Reader<'a> {
    sets: HashMap<&'a str, Node<'a, 'a>>,
    read: HashMap<&'a str, Rc<Assumed>>,
}

pub fn read(path: &Path) -> Fallible<Vec<Stored>> {
    let text = std::fs::read_to_string(path)?;
    let document = Document::parse(&text)?;
    let root = document.root_element();
    let sets =
        children(root, "poPredicateSet").filter_map(|set| Some((set.attribute("name")?, set)));
    let mut reader = Reader { sets: sets.collect(), read: HashMap::new() };
    children(root, "poSequent").map(|sequent| reader.sequent(sequent)).collect()
}

impl<'a> Reader<'a> {
    fn sequent(&mut self, sequent: Node<'a, 'a>) -> Fallible<Stored> {
        let assumed =
            self.set(children(sequent, "poPredicateSet").next().ok_or("no hypotheses")?)?;
        let goal = children(sequent, "poPredicate").next().ok_or("no goal")?;
        Ok(Stored {
            name: sequent.attribute("name").ok_or("no name")?.to_string(),
            goal: formula(attribute(goal, "predicate")?, &assumed.scope)?,
            hypotheses: assumed.predicates,
        })
    }

    fn set(&mut self, set: Node<'a, 'a>) -> Fallible<Assumed> {
        let mut assumed = match attribute(set, "parentSet") {
            Ok(handle) => Assumed::clone(&*self.parent(handle)?),
            Err(_) => Assumed::default(),
        };
        for identifier in children(set, "poIdentifier") {
            let name = identifier.attribute("name").ok_or("no name")?;
            assumed.scope.push(declaration(name, attribute(identifier, "type")?)?);
        }
        for predicate in children(set, "poPredicate") {
            assumed.predicates.push(formula(attribute(predicate, "predicate")?, &assumed.scope)?);
        }
        Ok(assumed)
    }

    fn parent(&mut self, handle: &str) -> Fallible<Rc<Assumed>> {
        let (_, escaped) = handle.rsplit_once("poPredicateSet#").ok_or("no predicate set")?;
        let (&name, &set) = self.sets.get_key_value(&*unescaped(escaped)).ok_or("no parent set")?;
        if !self.read.contains_key(name) {
            let assumed = Rc::new(self.set(set)?);
            self.read.insert(name, assumed);
        }
        Ok(self.read[name].clone())
    }
}

fn declaration(name: &str, ty: &str) -> Fallible<Decl> {
    // Every name in a type is a carrier set.
    let words = ty.split(|c: char| "ℙℤ()×↔ ".contains(c));
    let sets: Vec<Decl> = words.filter(|w| !["", "BOOL"].contains(w)).map(Decl::carrier).collect();
    let all = formula(ty, &sets)?;
    Ok(Decl::new(name, all.ty().member().ok_or("no type")?.clone()))
}

fn formula(text: &str, scope: &[Decl]) -> Fallible<Term> {
    match ebrust_notation::term(text, scope) {
        Ok(term) => Ok(normal(&term)),
        Err(errors) => Err(format!("{} in {text}", errors[0].message).into()),
    }
}

/// A name in one of Rodin's handles, where `\` protects the next character.
fn unescaped(name: &str) -> String {
    let mut characters = name.chars();
    std::iter::from_fn(|| match characters.next()? {
        '\\' => characters.next(),
        plain => Some(plain),
    })
    .collect()
}

fn children<'a>(parent: Node<'a, 'a>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    parent.children().filter(move |child| child.tag_name().name().strip_prefix(CORE) == Some(tag))
}

fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> Fallible<&'a str> {
    Ok(node.attribute(&*format!("{CORE}{name}")).ok_or_else(|| format!("no attribute {name}"))?)
}

const CORE: &str = "org.eventb.core.";
