//! The operators of classical B on listed values. They check types as they go.

use ebrust_kernel::eval::Env;
use ebrust_kernel::value::{Element, Value};

/// A string is an element with this index, of a carrier set whose name is the string.
const STRING: usize = usize::MAX;
/// The most members of a set, and bytes of a string.
const LARGEST: usize = 1 << 20;

pub(super) fn text(string: &str) -> Value {
    Value::element(string, STRING)
}

pub(super) fn as_text(value: &Value) -> Option<&str> {
    match value {
        Value::Element(Element { index: STRING, carrier }) => Some(carrier),
        _ => None,
    }
}

/// As an attribute has it.
pub(super) fn written(value: &Value, env: &Env) -> String {
    match (as_text(value), value.as_pair(), value.members()) {
        (Some(string), ..) => string.into(),
        (_, Some((left, right)), _) => format!("({}↦{})", written(left, env), written(right, env)),
        (.., Some(members)) => {
            format!("{{{}}}", Vec::from_iter(members.iter().map(|own| written(own, env))).join(","))
        }
        _ => value.as_int().map_or_else(|| env.show(value), ToString::to_string),
    }
}

pub(super) fn int(value: &Value) -> Result<i64, String> {
    value
        .as_int()
        .and_then(|own| own.try_into().ok())
        .ok_or_else(|| "expected an integer of 64 bits".into())
}

pub(super) fn members(value: &Value) -> Result<&[Value], String> {
    value.members().ok_or_else(|| "expected a set that can be listed".into())
}

fn sides(value: &Value) -> Result<(&Value, &Value), String> {
    value.as_pair().ok_or_else(|| "expected a pair".into())
}

pub(super) fn pairs(value: &Value) -> Result<Vec<(&Value, &Value)>, String> {
    members(value)?.iter().map(sides).collect()
}

fn relation<'a>(pairs: impl IntoIterator<Item = (&'a Value, &'a Value)>) -> Value {
    Value::set(pairs.into_iter().map(|(left, right)| Value::pair(left.clone(), right.clone())))
}

fn sequence<'a>(items: impl IntoIterator<Item = &'a Value>) -> Value {
    Value::set((1..).zip(items).map(|(at, own): (i64, _)| Value::pair(Value::int(at), own.clone())))
}

fn joined(parts: &[&Value]) -> Result<Value, String> {
    if let Some(strings) = parts.iter().map(|own| as_text(own)).collect::<Option<Vec<_>>>() {
        within(strings.iter().map(|own| own.len()).sum())?;
        return Ok(text(&strings.concat()));
    }
    let parts = parts.iter().map(|own| pairs(own)).collect::<Result<Vec<_>, _>>();
    let items = parts.map_err(|_| "expected strings, or sequences")?.concat();
    within(items.len())?;
    Ok(sequence(items.into_iter().map(|own| own.1)))
}

fn within(size: usize) -> Result<(), String> {
    if size > LARGEST { Err("a value is too large".into()) } else { Ok(()) }
}

/// `None` if B has no function of this name, or it is not supported.
pub(super) fn function(name: &str, x: &Value, env: &Env) -> Option<Result<Value, String>> {
    let known: fn(&Value) -> Result<Value, String> = match name {
        "TO_STRING" | "INT_TO_STRING" => return Some(Ok(text(&written(x, env)))),
        "bool" => |x| x.as_bool().map(Value::Bool).ok_or_else(|| "expected a predicate".into()),
        "not" => |x| {
            x.as_bool().map(|own| Value::Bool(!own)).ok_or_else(|| "expected a predicate".into())
        },
        "card" | "size" => |x| Ok(Value::int(members(x)?.len())),
        "dom" => |x| Ok(Value::set(pairs(x)?.into_iter().map(|own| own.0.clone()))),
        "ran" => |x| Ok(Value::set(pairs(x)?.into_iter().map(|own| own.1.clone()))),
        "~" => |x| Ok(relation(pairs(x)?.into_iter().map(|own| (own.1, own.0)))),
        "prj1" => |x| Ok(sides(x)?.0.clone()),
        "prj2" => |x| Ok(sides(x)?.1.clone()),
        "min" | "CHOOSE" => {
            |x| members(x)?.first().cloned().ok_or_else(|| "the set is empty".into())
        }
        "max" => |x| members(x)?.last().cloned().ok_or_else(|| "the set is empty".into()),
        "MU" => |x| match members(x)? {
            [only] => Ok(only.clone()),
            _ => Err("the set has not exactly one member".into()),
        },
        "union" => |x| {
            Ok(Value::set(members(x)?.iter().map(members).collect::<Result<Vec<_>, _>>()?.concat()))
        },
        "conc" | "STRING_CONC" => {
            |x| joined(&Vec::from_iter(pairs(x)?.into_iter().map(|own| own.1)))
        }
        "SORT" => |x| Ok(sequence(members(x)?)),
        _ => return None,
    };
    Some(known(x).map_err(|why| format!("in `{name}`, {why}")))
}

pub(super) fn infix(sign: &str, x: &Value, y: &Value) -> Result<Value, String> {
    match sign {
        "|->" => Ok(Value::pair(x.clone(), y.clone())),
        "=" | "/=" | "<=>" if x.is_canonical() && y.is_canonical() => {
            Ok(Value::Bool((x == y) == (sign != "/=")))
        }
        "^" => joined(&[x, y]),
        _ if x.as_int().is_some() => arithmetic(sign, int(x)?, int(y)?),
        _ => on_sets(sign, x, y),
    }
}

fn arithmetic(sign: &str, x: i64, y: i64) -> Result<Value, String> {
    let result = match sign {
        "<" | "<=" | ">" | ">=" => {
            return Ok(Value::Bool(sign.contains(if x < y {
                '<'
            } else if x > y {
                '>'
            } else {
                '='
            })));
        }
        ".." => {
            within(y.saturating_sub(x).try_into().unwrap_or(0))?;
            return Ok(Value::set((x..=y).map(Value::int)));
        }
        "+" => x.checked_add(y),
        "-" => x.checked_sub(y),
        "*" => x.checked_mul(y),
        "/" => x.checked_div(y),
        "mod" => x.checked_rem(y),
        "**" => y.try_into().ok().and_then(|own| x.checked_pow(own)),
        _ => return Err("expected a set".into()),
    };
    result.map(Value::int).ok_or_else(|| "the result is undefined or too large".into())
}

fn on_sets(sign: &str, x: &Value, y: &Value) -> Result<Value, String> {
    let (left, right) = (members(x)?, members(y)?);
    let has = |set: &[Value], own: &Value| set.binary_search(own).is_ok();
    Ok(match sign {
        "<:" | "/<:" | "<<:" | "/<<:" => {
            let fits = left.iter().all(|own| has(right, own)) && !(sign.ends_with("<<:") && x == y);
            Value::Bool(fits != sign.starts_with('/'))
        }
        "\\/" => Value::set([left, right].concat()),
        "/\\" | "-" => {
            Value::set(left.iter().filter(|own| has(right, own) == (sign != "-")).cloned())
        }
        "*" => {
            within(left.len() * right.len())?;
            relation(left.iter().flat_map(|own| right.iter().map(move |other| (own, other))))
        }
        "<|" | "<<|" => {
            relation(pairs(y)?.into_iter().filter(|own| has(left, own.0) == (sign == "<|")))
        }
        "|>" | "|>>" => {
            relation(pairs(x)?.into_iter().filter(|own| has(right, own.1) == (sign == "|>")))
        }
        "[" => Value::set(
            pairs(x)?.into_iter().filter(|own| has(right, own.0)).map(|own| own.1.clone()),
        ),
        "<+" => {
            let new = pairs(y)?;
            let is_kept =
                |own: &(&Value, &Value)| new.binary_search_by_key(&own.0, |new| new.0).is_err();
            relation(pairs(x)?.into_iter().filter(is_kept).chain(new.clone()))
        }
        _ => return Err("expected integers".into()),
    })
}
