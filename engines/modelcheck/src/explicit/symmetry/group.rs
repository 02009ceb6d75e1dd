//! The renamings of elements that leave every constant as it is.
//!
//! A machine speaks of elements only through its constants. So such a renaming maps initial states
//! to initial states, transitions to transitions, and violations to violations of the same clause.

use std::collections::{BTreeMap, BTreeSet};

use ebrust_kernel::theory::Symbol;
use ebrust_kernel::value::{Element, Value};
use ebrust_kernel::{Name, Type};
use ebrust_machine::Instance;

/// Every permutation is tested if there are no more than this.
const MOST_TESTED: usize = 5040;
/// How many permutations are used besides exchanges. A group that is used whole reduces exactly.
const MOST_USED: usize = 120;
/// In a class up to this size every two elements are exchanged, and in a larger one neighbours.
const SMALL_CLASS: usize = 24;

/// A permutation of each carrier set, given by the elements that it moves.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Renaming(BTreeMap<Element, Element>);

impl Renaming {
    fn new(pairs: impl IntoIterator<Item = (Element, Element)>) -> Renaming {
        Renaming(pairs.into_iter().filter(|(from, to)| from != to).collect())
    }

    fn exchange(a: &Element, b: &Element) -> Renaming {
        Renaming::new([(a.clone(), b.clone()), (b.clone(), a.clone())])
    }

    /// This renaming, and then `next`.
    pub fn then(&self, next: &Renaming) -> Renaming {
        let moved = self.0.keys().chain(next.0.keys());
        Renaming::new(moved.map(|from| (from.clone(), next.image(self.image(from)).clone())))
    }

    fn image<'a>(&'a self, element: &'a Element) -> &'a Element {
        self.0.get(element).unwrap_or(element)
    }

    /// `None` if the value has a set that is not listed.
    pub fn apply(&self, value: &Value) -> Option<Value> {
        Some(match value {
            Value::Element(element) => Value::Element(self.image(element).clone()),
            Value::Pair(pair) => Value::pair(self.apply(&pair.0)?, self.apply(&pair.1)?),
            Value::Set(set) => {
                let members = set.members()?.iter().map(|member| self.apply(member));
                Value::set(members.collect::<Option<Vec<_>>>()?)
            }
            Value::Int(_) | Value::Bool(_) => value.clone(),
        })
    }

    fn preserves(&self, constant: &Constant) -> bool {
        let stays = |members: &[Value], member| {
            self.apply(member).is_some_and(|image| members.binary_search(&image).is_ok())
        };
        !self.0.keys().any(|element| constant.carriers.contains(&element.carrier))
            || match constant.value.members() {
                Some(members) => members.iter().all(|member| stays(members, member)),
                None => self.apply(constant.value).as_ref() == Some(constant.value),
            }
    }
}

struct Constant<'a> {
    value: &'a Value,
    /// Those in its type.
    carriers: BTreeSet<Name>,
}

/// Some of the instance's symmetries, none of them the identity.
pub(super) fn symmetries(instance: &Instance) -> Vec<Renaming> {
    let constants = constants(instance);
    let is_symmetry = |renaming: &Renaming| constants.iter().all(|own| renaming.preserves(own));
    let carriers = carriers_in(instance.system.variables.iter().map(|variable| &variable.ty));
    // A renaming would have to reach the elements inside a value of a datatype.
    let mut all = carriers.iter().chain(constants.iter().flat_map(|own| &own.carriers));
    if all.any(|name| Symbol::is_computed(name)) {
        return Vec::new();
    }
    let nameless: Vec<Vec<Element>> =
        carriers.iter().map(|carrier| nameless(instance, carrier, &constants)).collect();
    let classes = nameless.iter().flat_map(|elements| classes(elements, &is_symmetry));
    let mut found: Vec<Renaming> = classes.flat_map(|class| exchanges(&class)).collect();
    // These are for rings, and for sets whose elements go together, where no exchange will do.
    let others = permutations(&nameless).into_iter().filter(|renaming| renaming.0.len() > 2);
    found.extend(others.filter(is_symmetry).take(MOST_USED));
    found
}

/// What the machine and the user's predicates can name, apart from whole carrier sets.
fn constants(instance: &Instance) -> Vec<Constant<'_>> {
    let mentioned = instance.limits().mentioned();
    let names = instance.constants.iter().chain(&mentioned).filter(|decl| !decl.is_carrier());
    let values = names.filter_map(|decl| Some((instance.env.get(&decl.name)?, &decl.ty)));
    values.map(|(value, ty)| Constant { value, carriers: carriers_in([ty]) }).collect()
}

fn carriers_in<'a>(types: impl IntoIterator<Item = &'a Type>) -> BTreeSet<Name> {
    let mut carriers = BTreeSet::new();
    types.into_iter().for_each(|ty| ty.each_given(&mut |name| carriers.extend([name.clone()])));
    carriers
}

/// The elements of a listed carrier set that are no constant's value.
fn nameless(instance: &Instance, carrier: &Name, constants: &[Constant]) -> Vec<Element> {
    let members = instance.env.get(carrier).and_then(Value::members).unwrap_or_default();
    let element = |member: &Value| match member {
        Value::Element(element) if constants.iter().all(|own| own.value != member) => {
            Some(element.clone())
        }
        _ => None,
    };
    members.iter().filter_map(element).collect()
}

/// Groups elements that can be exchanged. That is an equivalence, so one test settles a class.
fn classes(elements: &[Element], is_symmetry: &dyn Fn(&Renaming) -> bool) -> Vec<Vec<Element>> {
    let mut classes: Vec<Vec<Element>> = Vec::new();
    for element in elements {
        match classes.iter_mut().find(|class| is_symmetry(&Renaming::exchange(&class[0], element)))
        {
            Some(class) => class.push(element.clone()),
            None => classes.push(vec![element.clone()]),
        }
    }
    classes
}

fn exchanges(class: &[Element]) -> Vec<Renaming> {
    let reach = if class.len() <= SMALL_CLASS { class.len() } else { 1 };
    let with_later = |at: usize| {
        class[at + 1..].iter().take(reach).map(move |later| Renaming::exchange(&class[at], later))
    };
    (0..class.len()).flat_map(with_later).collect()
}

/// All the ways to permute each of the sets, or none if there are too many.
fn permutations(sets: &[Vec<Element>]) -> Vec<Renaming> {
    let mut all = vec![Renaming::default()];
    for set in sets {
        // A permutation of one element more is an old one, and then one exchange with the new one.
        for (at, newest) in set.iter().enumerate() {
            if all.len() * (at + 1) > MOST_TESTED {
                return Vec::new();
            }
            let last = set[..=at].iter().map(|other| Renaming::exchange(other, newest));
            all = last.flat_map(|last| all.iter().map(move |old| old.then(&last))).collect();
        }
    }
    all
}
