//! The values that the axioms state outright.

use std::collections::BTreeMap;

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Name, Op, Term, Type};

use rustc_hash::FxHashSet;

use crate::solve::{Fact, is_ready};

/// How many definitions deep an enumeration is looked for.
pub(super) const DEPTH: usize = 4;

/// Adds what follows from `c = E` and `card(S) = E`, which every model must agree with.
/// Gives the places of the facts that have defined a name, and so are true.
pub(super) fn define(facts: &[&Fact], env: &mut Env) -> Vec<usize> {
    let mut used = Vec::new();
    loop {
        let known = used.len();
        for (at, fact) in facts.iter().enumerate() {
            let is_open = fact.least.as_ref().is_some_and(|own| env.get(&own.name.name).is_none());
            if let Some((name, value)) = is_open.then(|| fact.definition(env)).flatten() {
                env.set(name.clone(), value);
                used.push(at);
            } else if let Some((Op::Eq, [a, b])) = fact.term.as_app() {
                used.extend((equate(a, b, env) || equate(b, a, env)).then_some(at));
            }
        }
        if used.len() == known {
            return used;
        }
    }
}

fn equate(open: &Term, known: &Term, env: &mut Env) -> bool {
    let counted = counted_carrier(open);
    let Some(name) = counted.or(open.as_free().filter(|_| !open.is_type())) else { return false };
    if env.get(name).is_some() || !is_ready(known, env) {
        return false;
    }
    let Ok(value) = eval::value(known, env) else { return false };
    match (counted, value.as_int().and_then(|size| usize::try_from(size).ok())) {
        (None, _) => env.set(name.clone(), value),
        (Some(_), Some(size @ 1..)) => env.set_carrier(name.clone(), size),
        _ => return false,
    }
    true
}

/// `S`, if this is `card(S)` for a carrier set.
pub(super) fn counted_carrier(term: &Term) -> Option<&Name> {
    match term.as_app()? {
        (Op::Card, [set]) if set.is_type() => set.as_free(),
        _ => None,
    }
}

/// Gives each enumerated carrier set one element for each of its constants.
pub(super) fn enumerate(decls: &[Decl], facts: &[&Fact], env: &mut Env) {
    for carrier in decls.iter().filter(|decl| decl.is_carrier()) {
        let (constants, complete) = members(&carrier.into(), facts, DEPTH);
        let name = &carrier.name;
        let sized = env.get(name).map(|set| size(name, set, env));
        if !complete || constants.is_empty() || sized.is_some_and(|n| n != Some(constants.len())) {
            continue;
        }
        env.set_carrier(name.clone(), constants.len());
        distinguish(&constants, name, constants.len(), env);
    }
}

/// Gives an element of its own to each constant of a long list that makes only a part of a carrier
/// set. To guess them one by one would take time cubic in their number.
pub(super) fn enumerate_parts(
    facts: &[&Fact],
    env: &mut Env,
    default_size: impl Fn(&Name) -> usize,
) {
    const LONG: usize = 64;
    let mut lists: BTreeMap<&Name, Vec<Name>> = BTreeMap::new();
    for fact in facts.iter().filter(|fact| fact.reads.len() > LONG) {
        if let Some((Op::Partition | Op::Eq, [whole, ..])) = fact.term.as_app()
            && let Some(Type::Given(carrier)) = whole.ty().member()
            && let (constants, _) = members(whole, &[fact], 1)
            && constants.len() > LONG
        {
            lists.entry(carrier).or_default().extend(constants);
        }
    }
    for (carrier, mut constants) in lists {
        if env.get(carrier).is_none() {
            env.set_carrier(carrier.clone(), default_size(carrier));
        }
        let mut seen = FxHashSet::default();
        constants.retain(|name| seen.insert(name.clone()));
        let size = env.get(carrier).and_then(|set| size(carrier, set, env));
        distinguish(&constants, carrier, size.unwrap_or(usize::MAX), env);
    }
}

/// Gives the constants that have no value the first elements that none of the others has.
fn distinguish(constants: &[Name], carrier: &Name, size: usize, env: &mut Env) {
    let used: FxHashSet<Value> = constants.iter().filter_map(|c| env.get(c).cloned()).collect();
    let elements = (0..size).map(|index| Value::element(carrier.clone(), index));
    let open: Vec<&Name> = constants.iter().filter(|c| env.get(c).is_none()).collect();
    for (constant, element) in open.into_iter().zip(elements.filter(|e| !used.contains(e))) {
        env.set(constant.clone(), element);
    }
}

/// The constants that enumerate a carrier set, wholly or in part.
pub(super) fn enumerating(facts: &[Fact]) -> Vec<Name> {
    let facts: Vec<&Fact> = facts.iter().collect();
    let mut carriers: Vec<&Decl> = facts.iter().flat_map(|fact| &fact.reads).collect();
    carriers.retain(|decl| decl.is_carrier());
    carriers.sort();
    carriers.dedup();
    carriers.into_iter().flat_map(|set| members(&set.into(), &facts, DEPTH).0).collect()
}

/// The constants that a set is said to be made of, and whether they are all of it.
pub(super) fn members(set: &Term, facts: &[&Fact], depth: usize) -> (Vec<Name>, bool) {
    let of_parts = |parts: &[Term], depth| {
        let (mut all, mut seen, mut complete) = (Vec::new(), FxHashSet::default(), true);
        for (names, whole) in parts.iter().map(|part| members(part, facts, depth)) {
            all.extend(names.into_iter().filter(|name| seen.insert(name.clone())));
            complete &= whole;
        }
        (all, complete)
    };
    match set.as_app() {
        Some((Op::Enum, listed)) => {
            let names: Vec<Name> = listed.iter().filter_map(Term::as_free).cloned().collect();
            let complete = names.len() == listed.len();
            (names, complete)
        }
        Some((Op::Union, parts)) => of_parts(parts, depth),
        None if depth > 0 => (facts.iter().filter_map(|fact| match fact.term.as_app()? {
            (Op::Partition | Op::Eq, [whole, parts @ ..]) if whole == set => Some(parts),
            (Op::Eq, [part, whole]) if whole == set && part.is(Op::Enum) => {
                Some(std::slice::from_ref(part))
            }
            _ => None,
        }))
        .map(|parts| of_parts(parts, depth - 1))
        .min_by_key(|(names, complete)| (!complete, usize::MAX - names.len()))
        .unwrap_or_default(),
        _ => (Vec::new(), false),
    }
}

/// The size of a carrier set whose value is `set`, if it is finite.
pub(super) fn size(name: &Name, set: &Value, env: &Env) -> Option<usize> {
    set.members().map(<[Value]>::len).or_else(|| eval::type_size(&Type::Given(name.clone()), env))
}
