//! One form for all the valuations that differ by a renaming of the elements of carrier sets.
//!
//! Equal forms always come from such valuations. The converse can fail for those that are very
//! large or very regular, which are then searched more than once.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;

use ebrust_kernel::theory::Symbol;
use ebrust_kernel::value::{Element, Value};
use rustc_hash::FxBuildHasher;

/// The most renamings that are compared, and the most elements that are renamed.
const MOST_RENAMINGS: usize = 120;
const MOST_ELEMENTS: usize = 24;

type Renaming = BTreeMap<Element, Element>;

/// The least renaming of `values` that leaves the `pinned` elements alone, and the work it took.
pub(super) fn canonical(values: &[Value], pinned: &BTreeSet<Element>) -> (Vec<Value>, usize) {
    let (mut free, mut parts) = (BTreeSet::new(), 0);
    values.iter().for_each(|value| gather(value, &mut free, &mut parts));
    // A renaming would have to reach the elements inside a value of a datatype.
    let has_data = free.iter().any(|element| Symbol::is_computed(&element.carrier));
    free.retain(|element| !pinned.contains(element));
    if has_data || free.is_empty() || free.len() > MOST_ELEMENTS {
        return (values.to_vec(), parts);
    }
    let mut colours: BTreeMap<Element, u64> = free.iter().map(|own| (own.clone(), 0)).collect();
    for _ in 0..2 {
        let seen_from = |own: &Element| {
            FxBuildHasher
                .hash_one(Vec::from_iter(values.iter().map(|value| colour(value, own, &colours))))
        };
        colours = free.iter().map(|own| (own.clone(), seen_from(own))).collect();
    }
    let mut order: Vec<Element> = free.into_iter().collect();
    order.sort_by_key(|own| (own.carrier.clone(), colours[own]));
    let mut targets: Vec<Element> = Vec::new();
    for Element { carrier, .. } in &order {
        let unused = (0..).map(|index| Element { index, carrier: carrier.clone() });
        let next = unused.into_iter().find(|own| !pinned.contains(own) && !targets.contains(own));
        targets.extend(next);
    }
    let apply =
        |renaming: &Renaming| Vec::from_iter(values.iter().map(|own| renamed(own, renaming)));
    let mut orders: Vec<Vec<Element>> = vec![Vec::new()];
    for tie in order.chunk_by(|a, b| a.carrier == b.carrier && colours[a] == colours[b]) {
        let is_twin = |other: &Element| {
            apply(&Renaming::from([
                (tie[0].clone(), other.clone()),
                (other.clone(), tie[0].clone()),
            ])) == values
        };
        let count = (1..=tie.len()).fold(orders.len(), usize::saturating_mul);
        let is_settled = count > MOST_RENAMINGS || tie[1..].iter().all(is_twin);
        let ways = if is_settled { vec![tie.to_vec()] } else { permutations(tie) };
        orders = orders
            .iter()
            .flat_map(|own| ways.iter().map(move |way| [&own[..], way].concat()))
            .collect();
    }
    let work = parts * (3 * order.len() + orders.len());
    let forms =
        orders.into_iter().map(|own| apply(&own.into_iter().zip(targets.clone()).collect()));
    (forms.min().expect("there is an order"), work)
}

fn gather(value: &Value, elements: &mut BTreeSet<Element>, parts: &mut usize) {
    *parts += 1;
    match value {
        Value::Element(element) => _ = elements.insert(element.clone()),
        Value::Pair(pair) => {
            [&pair.0, &pair.1].into_iter().for_each(|own| gather(own, elements, parts))
        }
        _ => value.members().into_iter().flatten().for_each(|own| gather(own, elements, parts)),
    }
}

/// A hash of a value that knows `marked` and the pinned elements, and of the rest only the colours.
fn colour(value: &Value, marked: &Element, colours: &BTreeMap<Element, u64>) -> u64 {
    let of = |part: &Value| colour(part, marked, colours);
    match (value, value.members()) {
        (Value::Element(own), _) if let Some(colour) = colours.get(own) => {
            FxBuildHasher.hash_one((1, own == marked, colour))
        }
        (Value::Pair(pair), _) => {
            FxBuildHasher.hash_one((of(&pair.0).rotate_left(29), of(&pair.1)))
        }
        (_, Some(members)) => {
            let mixed = members
                .iter()
                .map(of)
                .map(|hash| (hash ^ hash >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15));
            mixed.fold(0, u64::wrapping_add)
        }
        _ => FxBuildHasher.hash_one(value),
    }
}

fn renamed(value: &Value, renaming: &Renaming) -> Value {
    match (value, value.members()) {
        (Value::Element(own), _) => Value::Element(renaming.get(own).unwrap_or(own).clone()),
        (Value::Pair(pair), _) => {
            Value::pair(renamed(&pair.0, renaming), renamed(&pair.1, renaming))
        }
        (_, Some(members)) => Value::set(members.iter().map(|own| renamed(own, renaming))),
        _ => value.clone(),
    }
}

fn permutations(all: &[Element]) -> Vec<Vec<Element>> {
    let Some((last, rest)) = all.split_last() else { return vec![Vec::new()] };
    let inserted = |own: Vec<Element>| {
        (0..all.len()).map(move |at| [&own[..at], std::slice::from_ref(last), &own[at..]].concat())
    };
    permutations(rest).into_iter().flat_map(inserted).collect()
}
