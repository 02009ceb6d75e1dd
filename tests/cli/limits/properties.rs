//! Temporal formulas.

use rstest::rstest;

use super::{accepted, refused};
use crate::support::Bench;

fn brackets(depth: usize) -> String {
    format!("{}true{}", "(".repeat(depth - 1), ")".repeat(depth - 1))
}

fn parts(count: usize) -> String {
    vec!["true"; count].join(" & ")
}

#[rstest]
#[case::depth(brackets, 64, "more than 64 deep")]
#[case::parts(parts, 500, "more than 500 parts")]
fn size(
    #[case] formula: fn(usize) -> String,
    #[case] most: usize,
    #[case] cause: &str,
    #[values("--ltl", "--ctl")] flag: &str,
) {
    let bench = Bench::new("machine m events event INITIALISATION end event tick end end");
    accepted(&bench, &["modelcheck", "model", flag, &formula(most)]);
    for size in [most + 1, 10_000] {
        refused(&bench, &["modelcheck", "model", flag, &formula(size)], &["E0905", cause]);
    }
}
