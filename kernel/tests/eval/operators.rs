//! Each operator on finite values.

use ebrust_kernel::eval;
use ebrust_kernel::value::{Element, Value};
use rstest::rstest;

use crate::{check, env, parse};

#[test]
fn arithmetic() {
    check(
        "(−7)÷2 ⟶ −3
        (−7)÷(−2) ⟶ 3
        7÷(−2) ⟶ −3
        100÷10÷5 ⟶ 2
        2∗7 mod 4 ⟶ 2
        −3^2 ⟶ −9
        0^0 ⟶ 1
        1^(10^30) ⟶ 1
        2^64 ⟶ 18446744073709551616
        18446744073709551616 − 1 ⟶ 18446744073709551615
        succ(1) + pred(5) + 1 ⟶ 7
        min({3, −1}) ↦ max({3, −1}) ⟶ −1 ↦ 3
        card({1, 1, 2}) ⟶ 2
        2^(10^12) ⟶ undecided",
    );
}

#[test]
fn predicates() {
    check(
        "⊤ ∧ ¬⊥ ⟶ TRUE
        ⊥ ∨ 1 > 1 ⟶ FALSE
        ⊥ ⇒ ⊥ ⟶ TRUE
        1 ≥ 1 ⇔ 1 < 1 ⟶ FALSE
        bool(a ≠ b) ⟶ TRUE
        {a} ⊂ {a} ⟶ FALSE
        {a} ⊄ S ⟶ FALSE
        {a} ⊆ {a} ∧ S ⊈ {a} ∧ b ∉ {a} ⟶ TRUE
        S ∩ S = ∅ ⟶ FALSE
        finite(S) ⟶ TRUE
        partition(S, {a}, S ∖ {a}) ⟶ TRUE
        partition(S, {a}, {b}) ⟶ FALSE
        partition({a, b}, {a}, {b}, {a, b}) ⟶ FALSE
        partition(1‥0) ⟶ TRUE",
    );
}

#[test]
fn sets() {
    check(
        "BOOL ⟶ {FALSE, TRUE}
        S ⟶ {S1, S2, S3}
        3‥1 ⟶ ∅
        {2, 1} ∪ {3} ∪ {1} ⟶ {1, 2, 3}
        (1‥3) ∩ (2‥5) ⟶ {2, 3}
        {1, 2} × {TRUE} ⟶ {1 ↦ TRUE, 2 ↦ TRUE}
        1 ↦ (2 ↦ 3) ⟶ 1 ↦ (2 ↦ 3)
        ℙ({1, 2}) ⟶ {∅, {1}, {1, 2}, {2}}
        ℙ1({1}) ⟶ {{1}}
        union({{1}, {2}}) ⟶ {1, 2}
        inter({{1, 2}, {2}}) ⟶ {2}
        {2∗n ∣ n∈1‥2} ⟶ {2, 4}
        λx·x∈1‥2 ∣ x∗x ⟶ {1 ↦ 1, 2 ↦ 4}
        ⋃x·x∈1‥2 ∣ {x, −x} ⟶ {−2, −1, 1, 2}
        ⋂x·x∈1‥2 ∣ x‥3 ⟶ {2, 3}
        card({1‥100, (1‥50) ∪ (51‥100), {x·x∈1‥100 ∣ x}}) ⟶ 1
        card({ℙ({1}), {∅, {1}}}) ⟶ 1
        card(ℙ(1‥100)) ⟶ 1267650600228229401496703205376
        {1,2} ↣ {7} = ∅ ⟶ TRUE",
    );
}

#[test]
fn relations() {
    check(
        "dom({1↦2, 3↦4}) ↦ ran({1↦2, 3↦4}) ⟶ {1, 3} ↦ {2, 4}
        {1↦2, 3↦0}∼ ⟶ {0 ↦ 3, 2 ↦ 1}
        {1↦2, 1↦3, 4↦5}[{1}] ⟶ {2, 3}
        {1↦2, 4↦5}(4) ⟶ 5
        {1} ◁ {1↦2, 3↦4} ⟶ {1 ↦ 2}
        {1} ⩤ {1↦2, 3↦4} ⟶ {3 ↦ 4}
        {1↦2, 3↦4} ▷ {4} ⟶ {3 ↦ 4}
        {1↦2, 3↦4} ⩥ {4} ⟶ {1 ↦ 2}
        {1↦2, 1↦3, 4↦5} <+ {1↦0} ⟶ {1 ↦ 0, 4 ↦ 5}
        {1↦2} ; {2↦3, 0↦1} ⟶ {1 ↦ 3}
        {1↦2} ∘ {2↦3, 0↦1} ⟶ {0 ↦ 2}
        {1↦2, 5↦6} ⊗ {1↦3} ⟶ {1 ↦ (2 ↦ 3)}
        {1↦2} ∥ {3↦4} ⟶ {1 ↦ 3 ↦ (2 ↦ 4)}
        prj1(3↦TRUE) ↦ prj2(3↦TRUE) ↦ id(4) ⟶ 3 ↦ TRUE ↦ 4
        {a} ◁ id ⟶ {S1 ↦ S1}
        {1↦2} ◁ prj2 ⟶ {1 ↦ 2 ↦ 2}",
    );
}

/// The numbers of relations from three values to two, and from two to three.
#[rstest]
#[case("<->", 64, 64)]
#[case("<<->", 27, 49)]
#[case("<->>", 49, 27)]
#[case("<<->>", 25, 25)]
#[case("⇸", 27, 16)]
#[case("→", 8, 9)]
#[case("⤔", 13, 13)]
#[case("↣", 0, 6)]
#[case("⤀", 12, 0)]
#[case("↠", 6, 0)]
#[case("⤖", 0, 0)]
fn arrows(#[case] arrow: &str, #[case] down: u32, #[case] up: u32) {
    for (set, count) in [(format!("S {arrow} BOOL"), down), (format!("BOOL {arrow} S"), up)] {
        check(&format!(
            "card({set}) ⟶ {count}
            card({{r·r ∈ {set} ∧ ⊤ ∣ r}}) ⟶ {count}
            card({{r·bool(r ∈ {set}) = TRUE ∣ r}}) ⟶ {count}"
        ));
    }
}

#[test]
fn elements_print_by_their_given_names() {
    let mut env = env();
    env.name_element(Element { index: 1, carrier: "S".into() }, "green");
    assert_eq!(env.show(&eval::value(&parse("S"), &env).unwrap()), "{S1, green, S3}");
}

#[test]
fn a_bad_environment_leaves_a_formula_undecided() {
    let reason = |env: &eval::Env| eval::holds(&parse("a ∈ S"), env).unwrap_err().to_string();
    assert_eq!(reason(&eval::Env::default()), "`a` has no value");
    let mut env = env();
    env.set("a", Value::int(0));
    assert_eq!(reason(&env), "a value does not have the type of its identifier");
    env.set_carrier("S", 0);
    assert_eq!(reason(&env), "the carrier set `S` cannot be empty");
}
