//! The order of a state's bits in the diagrams, which decides their size.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use ebrust_circuit::gates::{Bit, Gate, Move, Program};
use ebrust_circuit::lower::{Layout, Shape};
use ebrust_finder::union_find::representatives;
use ebrust_kernel::value::Value;
use ebrust_machine::Instance;

use super::arrange::Links;
use super::{Order, Place};

/// Fields of more bits than this are interleaved if a move relates them: side by side, even
/// their equality has a node for each value.
const WIDE: usize = 8;

/// Bits that stay together: a variable, or what it says about one member or argument.
struct Field<'a> {
    variable: usize,
    key: Option<&'a Value>,
    bits: Range<usize>,
    is_number: bool,
}

/// The place of each bit.
pub(super) fn places(
    instance: &Instance,
    layout: &Layout,
    program: &Program,
    order: &Order,
) -> Vec<u32> {
    let fields = fields(layout);
    let supports = supports(program, &fields);
    let structural = || Links::new(fields.len(), &supports).arrange(by_element(&fields));
    let sequence = match order {
        Order::Declaration => (0..fields.len()).collect(),
        Order::Structure => structural(),
        Order::Given(given) => {
            let mut sequence = structural();
            let rank = ranking(instance, given);
            sequence.sort_by_cached_key(|&at| rank(&fields[at]));
            sequence
        }
    };
    let group = groups(program, &fields, &supports);
    let mut places = vec![0; layout.width()];
    for (place, bit) in bits(&fields, &sequence, &group).into_iter().enumerate() {
        places[bit] = place as u32;
    }
    places
}

fn fields(layout: &Layout) -> Vec<Field<'_>> {
    let mut fields = Vec::new();
    for (variable, (start, shape)) in layout.fields().enumerate() {
        let whole = |key, at: usize, shape: &Shape| {
            let is_number = holds_number(shape);
            Field { variable, key, bits: at..at + shape.width(), is_number }
        };
        match shape {
            Shape::Members(members) => {
                fields.extend(members.iter().zip(start..).map(|(member, at)| Field {
                    variable,
                    key: Some(member),
                    bits: at..at + 1,
                    is_number: false,
                }));
            }
            Shape::Function(entries) => {
                let parts = entries.iter().zip(shape.parts(start));
                fields.extend(parts.map(|(entry, (at, part))| whole(Some(&entry.0), at, part)));
            }
            _ => fields.push(whole(None, start, shape)),
        }
    }
    fields.retain(|field| !field.bits.is_empty());
    fields
}

fn holds_number(shape: &Shape) -> bool {
    match shape {
        Shape::Optional(inner) => holds_number(inner),
        shape => matches!(shape, Shape::Number { .. }),
    }
}

/// The different sets of fields that moves read or write. The bound, which all read, is left out.
fn supports(program: &Program, fields: &[Field]) -> Vec<Vec<usize>> {
    let moves = program.moves.iter().filter(|own| !own.writes.is_empty());
    let support = |own: &Move| touched(program, fields, &own.writes, Some(own.enabled));
    BTreeSet::from_iter(moves.map(support)).into_iter().collect()
}

/// The fields that some writes and a condition read or write.
fn touched(
    program: &Program,
    fields: &[Field],
    writes: &[(usize, Bit)],
    condition: Option<Bit>,
) -> Vec<usize> {
    let field_of = |bit: usize| fields.partition_point(|field| field.bits.end <= bit);
    let outputs = writes.iter().map(|write| write.1).chain(condition);
    let cone = program.circuit.cone(outputs, |gate| gate != program.within_bound.gate());
    let read = cone.into_iter().filter_map(|gate| match program.circuit.gates()[gate] {
        Gate::Input(bit) => Some(bit),
        _ => None,
    });
    let touched = read.chain(writes.iter().map(|write| write.0)).map(field_of);
    Vec::from_iter(BTreeSet::from_iter(touched))
}

/// The components of a tuple.
fn atoms(value: &Value) -> Vec<&Value> {
    value.as_pair().map_or(vec![value], |(left, right)| [atoms(left), atoms(right)].concat())
}

/// The fields, with all that are about one element together. A tuple is about the component that
/// takes most values in its variable: a message of three kinds to ten agents is about its agent.
fn by_element(fields: &[Field]) -> Vec<usize> {
    let mut subjects = Vec::new();
    for own in fields.chunk_by(|a, b| a.variable == b.variable) {
        let keys: Vec<_> =
            own.iter().map(|field| field.key.map(atoms).unwrap_or_default()).collect();
        let variety = |&at: &usize| BTreeSet::from_iter(keys.iter().map(|key| key[at])).len();
        let component = (0..keys[0].len()).rev().max_by_key(variety);
        subjects.extend(keys.iter().map(|key| component.map(|at| key[at])));
    }
    let mut sequence: Vec<usize> = (0..fields.len()).collect();
    sequence.sort_by_key(|&at| subjects[at]);
    sequence
}

/// The first of the given places that names a field. Those that none names come last.
fn ranking<'a>(instance: &'a Instance, given: &'a [Place]) -> impl Fn(&Field) -> usize {
    let mut ranks = BTreeMap::new();
    for (rank, place) in given.iter().enumerate() {
        ranks.entry((&place.variable, place.element.as_ref())).or_insert(rank);
    }
    move |field| {
        let variable = &instance.system.variables[field.variable].name;
        let elements = field.key.into_iter().flat_map(atoms).map(Some).chain([field.key]);
        let named = elements.filter_map(|element| ranks.get(&(variable, element))).min();
        named.or(ranks.get(&(variable, None))).copied().unwrap_or(usize::MAX)
    }
}

/// For each field, the one that stands for those with which it is interleaved.
///
/// Interleaved, a move that adds to n numbers has a node for each pattern of n carries, or takes
/// about n³ steps where invariants glue them. Side by side, numbers that change together have a
/// node for each value. So where that is less, only the numbers that one assignment or one guard
/// relates are joined.
fn groups(program: &Program, fields: &[Field], supports: &[Vec<usize>]) -> Vec<usize> {
    let is_wide = |&at: &usize| fields[at].is_number && fields[at].bits.len() > WIDE;
    let is_crowd = |support: &[usize]| {
        let widths = support.iter().filter(|at| is_wide(at)).map(|&at| fields[at].bits.len());
        let (count, narrowest) = (widths.clone().count(), widths.min().unwrap_or(0));
        count > narrowest && (count as f64).powi(3) > (narrowest as f64).exp2()
    };
    let (crowds, mut links): (Vec<_>, Vec<_>) =
        supports.iter().cloned().partition(|own| is_crowd(own));
    for own in program.moves.iter().filter(|_| !crowds.is_empty()) {
        if is_crowd(&touched(program, fields, &own.writes, Some(own.enabled))) {
            let guards = program.circuit.conjuncts(own.enabled).into_iter();
            links.extend(guards.map(|guard| touched(program, fields, &[], Some(guard))));
            links.extend(own.writes.chunks(1).map(|write| touched(program, fields, write, None)));
        }
    }
    let links = BTreeSet::from_iter(links).into_iter();
    representatives(fields.len(), links.map(|link| link.into_iter().filter(is_wide)))
}

/// The bits of the fields in this sequence, each field's highest first.
fn bits(fields: &[Field], sequence: &[usize], group: &[usize]) -> Vec<usize> {
    let (mut positions, mut bits) = (BTreeMap::new(), Vec::new());
    for (position, &at) in sequence.iter().enumerate() {
        let position = *positions.entry(group[at]).or_insert(position);
        let digits = fields[at].bits.clone().enumerate();
        bits.extend(digits.map(|(digit, bit)| (position, std::cmp::Reverse(digit), bit)));
    }
    bits.sort_unstable();
    bits.into_iter().map(|(.., bit)| bit).collect()
}
