//! The evaluator against the definition of the language, and against a naive evaluator.

mod cross_check;
mod definedness;
mod infinite;
mod naive;
mod operators;
mod solving;

use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Term, Type};

/// A formula over the carrier sets `S` and `U`, with `a`, `b` in `S` and `u` in `U`.
fn parse(text: &str) -> Term {
    let element = |name: &str, carrier: &str| Decl::new(name, Type::Given(carrier.into()));
    let scope = [
        Decl::carrier("S"),
        Decl::carrier("U"),
        element("a", "S"),
        element("b", "S"),
        element("u", "U"),
    ];
    ebrust_notation::term(text, &scope).unwrap_or_else(|errors| panic!("{text}: {errors:?}"))
}

/// `S` has three elements, of which `a` and `b` are the first two, and `U` is infinite.
fn env() -> Env {
    let mut env = Env::default();
    env.set_budget(200_000);
    env.set_carrier("S", 3);
    env.set_infinite_carrier("U");
    env.set("a", Value::element("S", 0));
    env.set("b", Value::element("S", 1));
    env.set("u", Value::element("U", 4));
    env
}

/// The value as text, or `ill defined`, or `undecided`.
fn answer(text: &str) -> String {
    match eval::value(&parse(text), &env()) {
        Ok(value) => value.to_string(),
        Err(Stuck::IllDefined(_)) => "ill defined".into(),
        Err(Stuck::Undecided(_)) => "undecided".into(),
    }
}

/// Checks a table with one `formula ⟶ answer` on each line, and reports every wrong row.
#[track_caller]
fn check(table: &str) {
    let rows = table.lines().map(str::trim).filter(|row| !row.is_empty());
    let wrong: Vec<String> = rows
        .filter_map(|row| {
            let (formula, expected) = row.split_once(" ⟶ ").expect("a row has an answer");
            let actual = answer(formula);
            (actual != expected).then(|| format!("{row}, not {actual}"))
        })
        .collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}
