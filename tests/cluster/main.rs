//! `--cluster`, with a real scheduler and real workers. The first run has pip install Dask.
#![cfg(target_os = "linux")]

mod accidents;
mod dask;
mod results;
#[allow(dead_code, reason = "the tests of the commands use the rest")]
#[path = "../cli/support.rs"]
mod support;

use serde_json::Value;

use support::Bench;

const MODELS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/models");

/// A walk that ends at 0 or at 20, so that runs differ in their lengths.
const WALK: &str = "\
machine m variables n
invariants @range n ∈ 0‥20
events
  event INITIALISATION then @a n ≔ 7 end
  event step where @inside n ∈ 1‥19 then @a n :∈ {n − 1, n + 1} end
end
";
const SIMULATE: [&str; 8] =
    ["simulate", "model", "--reach", "n = 20", "--runs", "30000", "--seed", "5"];

/// A context with this many true theorems.
fn theorems(count: usize) -> String {
    let theorem = |n| format!("  theorem @t{n} k + {n} > {n}\n");
    let theorems: String = (0..count).map(theorem).collect();
    format!("context c constants k axioms\n  @positive k > 0\n{theorems}end\n")
}

/// What the same call gives on one machine.
fn alone(bench: &Bench, words: &[&str]) -> (i32, Value) {
    timeless(bench.json(words))
}

fn timeless((status, mut object): (i32, Value)) -> (i32, Value) {
    fn strip(value: &mut Value) {
        match value {
            Value::Object(fields) => {
                fields.remove("seconds");
                fields.values_mut().for_each(strip);
            }
            Value::Array(members) => members.iter_mut().for_each(strip),
            _ => {}
        }
    }
    strip(&mut object);
    (status, object)
}
