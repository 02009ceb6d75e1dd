//! Formulas, names, chains of components, hints and diagnostics.

use rstest::rstest;

use super::{accepted, capped, refused, series, shown, write};
use crate::support::{Bench, codes};

const CHECK: &[&str] = &["check", "model"];

fn theorem(predicate: &str) -> String {
    format!("context c constants k f axioms @k k ∈ ℕ @f f ∈ ℤ → ℤ theorem @t {predicate} end")
}

/// Each shape with the most repeats that keep its tree, and its brackets, within 200 levels.
#[rstest]
#[case::brackets("", "(", "⊤", ")", "", 199)]
#[case::negations("", "¬", "⊤", "", "", 199)]
#[case::quantifiers("", "∀x⦂ℤ·", "⊤", "", "", 199)]
#[case::implications("", "k > 0 ⇒ (", "⊤", ")", "", 99)]
#[case::applications("", "f(", "k", ")", " ∈ ℤ", 198)]
#[case::differences("", "", "k", " − k", " ∈ ℤ", 198)]
#[case::inverses("finite(", "", "f", "∼", ")", 198)]
#[case::sets("finite(", "{", "k", "}", ")", 198)]
#[case::pairs("finite({", "", "k", " ↦ k", "})", 197)]
fn depth(
    #[case] start: &str,
    #[case] open: &str,
    #[case] core: &str,
    #[case] close: &str,
    #[case] end: &str,
    #[case] most: usize,
) {
    let nest = |n| theorem(&format!("{start}{}{core}{}{end}", open.repeat(n), close.repeat(n)));
    let bench = Bench::new(&nest(most));
    accepted(&bench, &["obligations", "model", "--show"]);
    let answer = capped(&bench, &["prove", "model", "--timeout", "0.2", "--memory", "512"]);
    assert!(answer.status != 2 && !answer.out.contains("the prover crashed"), "{}", shown(&answer));
    for repeats in [most + 1, 20_000] {
        bench.save(&nest(repeats));
        refused(&bench, CHECK, &["E0105", "200"]);
    }
}

/// `k ∈ {k, …, k}`, with a minus sign if the count is odd.
fn symbols(count: usize) -> String {
    theorem(&format!("k:{{{}{}k}}", "-".repeat(1 - count % 2), "k,".repeat((count - 5) / 2)))
}

fn variables(count: usize) -> String {
    theorem(&format!("∀{}·⊤", series(count, ",", |n| format!("x{n}⦂ℤ"))))
}

fn digits(count: usize) -> String {
    theorem(&format!("k < {}", "9".repeat(count)))
}

fn name(length: usize) -> String {
    format!("context c sets {} end", "é".repeat(length))
}

fn label(length: usize) -> String {
    format!("context c axioms @{} ⊤ end", "é".repeat(length))
}

/// The type of `c8` has 511 parts, and that of `cN` has `2ᴺ⁺¹ − 1`. A pair adds one, as does a set.
fn type_parts(count: usize) -> String {
    let doubled = series(8, " ", |n| format!("@a{n} c{} = c{n} ↦ c{n}", n + 1));
    let (names, sets) = (series(9, " ", |n| format!("c{n}")), count - (511 + 255 + 127 + 63 + 3));
    let value = format!("{}c8 ↦ c7 ↦ c6 ↦ c5{}", "{".repeat(sets), "}".repeat(sets));
    format!("context c constants {names} d axioms @z c0 = 0 {doubled} @d d = {value} end")
}

fn refinements(count: usize) -> String {
    let link = |n| format!("machine m{} refines m{n} end", n + 1);
    format!("machine m0 end {}", series(count - 1, "\n", link))
}

fn extensions(count: usize) -> String {
    let link = |n| format!("context c{} extends c{n} end", n + 1);
    format!("context c0 end {}", series(count - 1, "\n", link))
}

#[rstest]
#[case::symbols(symbols, 1_000_000, "E0105")]
#[case::variables(variables, 1000, "E0105")]
#[case::digits(digits, 10_000, "E0105")]
#[case::name(name, 1000, "E0312")]
#[case::label(label, 1000, "E0312")]
#[case::type_parts(type_parts, 1000, "E02")]
#[case::refinements(refinements, 500, "E0312")]
#[case::extensions(extensions, 500, "E0312")]
fn size(#[case] model: fn(usize) -> String, #[case] most: usize, #[case] code: &str) {
    let bench = Bench::new(&model(most));
    accepted(&bench, &["obligations", "model"]);
    bench.save(&model(most + 1));
    refused(&bench, CHECK, &[code, &format!(" {most} ")]);
}

#[rstest]
fn a_chain_far_past_the_limit_is_refused(
    #[values(refinements, extensions)] chain: fn(usize) -> String,
) {
    refused(&Bench::new(&chain(20_000)), CHECK, &["E0312", "limit of 500"]);
}

#[test]
fn inheritance_is_summed_over_the_project() {
    let model = |heirs| {
        let heirs = series(heirs, "\n", |n| format!("context d{n} extends c end"));
        format!("context c sets {} end {heirs}", series(5000, " ", |n| format!("S{n}")))
    };
    let bench = Bench::new(&model(990));
    accepted(&bench, CHECK);
    bench.save(&model(1010));
    refused(&bench, CHECK, &["E0312", "limit of 5000000"]);
}

#[rstest]
fn a_cycle_is_reported(
    #[values(("machine", "refines"), ("context", "extends"))] kind: (&str, &str),
    #[values(1, 2, 5000)] length: usize,
    #[values("model", "model/m.eventb")] path: &str,
) {
    let link = |n| format!("{} c{n} {} c{} end", kind.0, kind.1, (n + 1) % length);
    refused(
        &Bench::new(&series(length, "\n", link)),
        &["obligations", path],
        &["E0304", "depends on itself"],
    );
}

#[test]
fn nested_hints() {
    let (bench, words) = (Bench::new(&theorem("k ≥ 0")), ["prove", "model", "--memory", "512"]);
    let hints = |depth: usize| {
        let steps = series(depth + 1, "\n", |n| format!("{} case k > {n}", " ".repeat(n)));
        write(&bench, "model/a.hints", format!("proof c/t/THM\n{steps}"));
    };
    hints(50);
    accepted(&bench, &words);
    hints(51);
    refused(&bench, &words, &["at most 50 deep"]);
}

#[test]
fn errors_past_a_thousand_are_counted() {
    for (errors, expected) in [(1000, 0), (1001, 1), (20_000, 1)] {
        let axioms = series(errors, "\n", |n| format!("@a{n} 1 = TRUE"));
        let bench = Bench::new(&format!("context c axioms {axioms} end"));
        let answer = capped(&bench, &["check", "model", "--json"]);
        let codes = codes(&serde_json::from_str(&answer.out).unwrap());
        let count = |start| codes.iter().filter(|code| code.starts_with(start)).count();
        assert_eq!((answer.status, count("E"), count("W0590")), (2, 1000, expected));
    }
}

#[test]
fn a_far_line_is_named_and_not_quoted() {
    for (line, is_quoted) in [(100_000, true), (100_001, false)] {
        let bench =
            Bench::new(&("\n".repeat(line - 1) + "context c axioms @telltale 1 = TRUE end"));
        let answer = refused(&bench, CHECK, &[&format!("m.eventb:{line}:")]);
        assert_eq!(answer.err.contains("axioms @telltale"), is_quoted, "{}", answer.err);
    }
}

#[rstest]
#[case::flag("⊤", &["--size", "S=4000000000"], "{S1, …, S4000000000}")]
#[case::axiom("card(S) = 500001", &[], "{S1, …, S500001}")]
#[case::listed("card(S) = 500000", &[], "{S1, S2, S3, ")]
fn a_huge_carrier_set_is_abridged(#[case] axiom: &str, #[case] flags: &[&str], #[case] end: &str) {
    let model = format!(
        "context c sets S axioms @f finite(S) @a {axiom} end machine m sees c events event e end end"
    );
    let bench = Bench::new(&model);
    let answer = accepted(&bench, &[&["animate", "model"], flags].concat());
    assert!(answer.out.contains(end), "{}", shown(&answer));
}
