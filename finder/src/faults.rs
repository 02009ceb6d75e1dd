//! The rows of the data that break a goal.

use std::ops::ControlFlow;

use ebrust_kernel::eval::data::Case;
use ebrust_kernel::eval::{Coverage, Env};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Arrow, Name, Op, Term, Type};
use serde::{Deserialize, Serialize};

/// The most rows that are listed for one fault, and counted.
const LISTED: usize = 1000;
const COUNTED: usize = 1_000_000;
/// A longer text is cut to the second length.
const LONG: (usize, usize) = (1000, 60);

/// The values that break a goal in one way.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fault {
    /// What holds of each row, and should not.
    pub condition: String,
    /// The variables of the condition.
    pub columns: Vec<String>,
    /// Their values as text, in ascending order, for the first 1,000 rows.
    pub rows: Vec<Vec<String>>,
    /// How many rows were found.
    pub count: usize,
    /// Whether there are no more than `count`.
    pub complete: bool,
}

/// For a goal that is well defined and false: its first false part, values for the variables of
/// the `∀`s around that, and all faults.
pub(super) fn of(goal: &Term, env: &Env) -> (String, Vec<(String, String)>, Vec<Fault>) {
    let (mut first, mut faults) = (None, Vec::new());
    for part in Case::of(goal).parts() {
        let part = named(part, env);
        let Some(fault) = fault(&part, env) else { continue };
        let values = fault.columns.iter().cloned().zip(fault.rows[0].iter().cloned());
        first.get_or_insert((text(&part.claim), values.collect()));
        match part.variables.is_empty() {
            true => faults
                .extend(by_row(&part.claim).filter_map(|own| self::fault(&named(own, env), env))),
            false => faults.push(fault),
        }
    }
    let (failing, values) = first.unwrap_or_else(|| (text(goal), Vec::new()));
    (failing, values, faults)
}

fn fault(case: &Case, env: &Env) -> Option<Fault> {
    let mut rows: Vec<Vec<Value>> = Vec::new();
    let coverage = case.breaches(env, |row| {
        rows.push(row.to_vec());
        if rows.len() < COUNTED { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    rows.sort();
    let show = |value: &Value| abridged(env.show(value), value.members().map(<[Value]>::len));
    (!rows.is_empty()).then(|| Fault {
        condition: text(&case.breach()),
        columns: case.variables.iter().map(Term::to_string).collect(),
        rows: rows.iter().take(LISTED).map(|row| row.iter().map(show).collect()).collect(),
        count: rows.len(),
        complete: coverage == Ok(Coverage::Complete),
    })
}

/// The case with the variables' own names, numbered where those are in use.
fn named(case: Case, env: &Env) -> Case {
    let mut variables: Vec<Term> = Vec::new();
    for variable in &case.variables {
        let stem = variable.as_free().and_then(|name| name.split('#').next()).unwrap_or("x");
        let is_free = |name: &Name| {
            env.get(name).is_none() && variables.iter().all(|own| own.as_free() != Some(name))
        };
        let numbered = (0..).map(|number| Name::from(format!("{stem}{number}")));
        let name = [stem.into()].into_iter().chain(numbered).find(is_free);
        variables.extend(name.map(|name| Term::free(name, variable.ty().clone())));
    }
    let new = |old: &Term| Some(variables[case.variables.iter().position(|x| x == old)?].clone());
    let conditions = case.conditions.iter().map(|term| term.replace(&new)).collect();
    Case { claim: case.claim.replace(&new), conditions, variables }
}

/// What a claim about whole sets says of their members.
fn by_row(claim: &Term) -> impl Iterator<Item = Case> {
    let rules = match claim.as_app() {
        Some((Op::SubsetEq | Op::Subset, [a, b])) => vec![within(a, b)],
        Some((Op::Eq, [a, b])) if a.ty().member().is_some() => vec![within(a, b), within(b, a)],
        Some((Op::Partition, [whole, parts @ ..])) => partition(whole, parts),
        Some((Op::In, [a, set])) => match set.as_app() {
            Some((Op::Pow | Op::Pow1, [b])) => vec![within(a, b)],
            Some((op, [from, to])) if let Some(arrow) = op.arrow() => relation(a, arrow, from, to),
            _ => Vec::new(),
        },
        _ => Vec::new(),
    };
    rules.into_iter()
}

fn rule(variables: &[&Term], conditions: Vec<Term>, claim: Term) -> Case {
    Case { variables: variables.iter().copied().cloned().collect(), conditions, claim }
}

fn member(name: &str, set: &Term) -> Term {
    Term::fresh(name, set.ty().member().unwrap_or(&Type::Int).clone())
}

fn is_in(member: &Term, set: &Term) -> Term {
    Term::binary(Op::In, member, set)
}

fn within(a: &Term, b: &Term) -> Case {
    let x = member("x", a);
    rule(&[&x], vec![is_in(&x, a)], if b.is(Op::Empty) { Term::truth(false) } else { is_in(&x, b) })
}

fn partition(whole: &Term, parts: &[Term]) -> Vec<Case> {
    /// With more parts, only the cover is looked at.
    const MOST_PARTS: usize = 32;
    let union = Term::chain(Op::Union, parts.to_vec());
    let mut rules =
        Vec::from_iter(union.iter().flat_map(|all| [within(whole, all), within(all, whole)]));
    for (at, a) in parts.iter().enumerate().filter(|_| parts.len() <= MOST_PARTS) {
        let (x, never) = (member("x", a), Term::truth(false));
        let apart = |b| rule(&[&x], vec![is_in(&x, b), is_in(&x, a)], never.clone());
        rules.extend(parts[..at].iter().map(apart));
    }
    rules
}

fn relation(relation: &Term, arrow: Arrow, from: &Term, to: &Term) -> Vec<Case> {
    let (x, y) = (member("x", from), member("y", to));
    let has = |x: &Term, y: &Term| is_in(&Term::binary(Op::Maplet, x, y), relation);
    let mut rules = Vec::new();
    let sides = [
        (&x, from, Op::Dom, arrow.total, arrow.injective),
        (&y, to, Op::Ran, arrow.surjective, arrow.functional),
    ];
    for (own, set, side, is_covered, is_unique) in sides {
        rules.push(rule(&[&x, &y], vec![has(&x, &y)], is_in(own, set)));
        let other = member("z", set);
        let twin = if side == Op::Dom { has(&other, &y) } else { has(&x, &other) };
        let alone = Term::and([twin, Term::binary(Op::Neq, &other, own)]);
        rules.extend(
            is_unique.then(|| rule(&[&x, &y], vec![has(&x, &y)], !&Term::exists(&[other], alone))),
        );
        let covered = is_in(own, &Term::unary(side, relation));
        rules.extend(is_covered.then(|| rule(&[own], vec![is_in(own, set)], covered)));
    }
    rules
}

fn text(term: &Term) -> String {
    abridged(term.to_string(), None)
}

/// The beginning of a long text, with the number of `members` if it is that of a set.
pub fn abridged(text: String, members: Option<usize>) -> String {
    let place = |count| text.char_indices().nth(count).map(|(at, _)| at);
    let (Some(_), Some(end)) = (place(LONG.0), place(LONG.1)) else { return text };
    let start = &text[..text[..end].rfind(", ").map_or(end, |at| at + 2)];
    match members {
        Some(count) => format!("{start}…}} ({count} members)"),
        None if text.starts_with('{') && text.ends_with('}') => format!("{start}…}}"),
        None => format!("{start}…"),
    }
}
