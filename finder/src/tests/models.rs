use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Type};
use rstest::rstest;

use super::predicates;
use crate::{Found, Options, find_model};

fn shown(found: &Found, name: &str) -> String {
    let Found::Model(env) = found else { panic!("{found:?}") };
    env.show(env.get(name).unwrap())
}

fn find(text: &str, given: &Env) -> Found {
    find_model(&[], &predicates(text), given, &Options::default())
}

#[rstest]
#[case::rare_value("n∈0‥2000 ;; n mod 1009 = 1008", "n", "1008")]
#[case::infinite_constant("k = ℕ×{9} ;; n = k(123456)", "n", "9")]
#[case::chain_of_definitions("c = b+1 ;; b = 2∗a ;; a = 20", "c", "41")]
#[case::enumeration("partition(S,{a},{b},{c}) ;; x∉{a,c}", "x", "b")]
#[case::enumeration_in_parts(
    "partition(S,A,B) ;; partition(A,{a},{b}) ;; partition(B,{c})",
    "S",
    "{a, b, c}"
)]
#[case::stated_size("card(S)=n ;; n=30 ;; A⊆S ;; S⊆A ;; m=card(A)", "m", "30")]
#[case::size_from_a_bijection("f∈1‥14⤖S ;; m=card(S)", "m", "14")]
#[case::recursion("f∈0‥10→ℕ ;; f(0)=1 ;; ∀i·i∈1‥10 ⇒ f(i)=2∗f(i−1) ;; n=f(10)", "n", "1024")]
#[case::instance_beyond_the_sample("n∈40‥41 ;; ∀x·x∈ℕ ∧ x≥41 ⇒ x>n", "n", "40")]
fn the_only_solution(#[case] text: &str, #[case] name: &str, #[case] value: &str) {
    assert_eq!(shown(&find(text, &Env::default()), name), value);
}

#[test]
fn eight_queens() {
    let rules = "q∈1‥8↣1‥8 ;; ∀i,j·i∈1‥8 ∧ j∈1‥8 ∧ i<j ⇒ q(i)+i≠q(j)+j ∧ q(i)−i≠q(j)−j";
    let Found::Model(env) = find(rules, &Env::default()) else { panic!("there are 92 solutions") };
    let number = |value: &Value| i64::try_from(value.as_int().unwrap()).unwrap();
    let queens = env.get("q").unwrap().members().unwrap().iter().map(|q| q.as_pair().unwrap());
    let queens: Vec<(i64, i64)> = queens.map(|(x, y)| (number(x), number(y))).collect();
    assert_eq!(queens.len(), 8);
    for (index, (x, y)) in queens.iter().enumerate() {
        assert!(queens[..index].iter().all(|(u, v)| y != v && (x - u).abs() != (y - v).abs()));
    }
}

#[test]
fn given_values_and_sizes_are_kept() {
    let mut given = Env::default();
    given.set_carrier("S", 3);
    given.set("A", Value::set([0, 1].map(|index| Value::element("S", index))));
    assert_eq!(shown(&find("A⊆S ;; x∉A", &given), "x"), "S3");
    assert_eq!(shown(&find("A⊆S ;; x∉A ;; x≠y", &given), "x"), "S3");
    assert!(matches!(find("card(S)=4", &given), Found::None { .. }));
    assert!(matches!(find("partition(S,{a},{b})", &given), Found::None { .. }));
}

#[rstest]
#[case::range("5000‥9000", "x∈k ;; x mod 4000 = 3999", "7999")]
#[case::ray("ℕ1", "x∈k ;; x<2", "1")]
#[case::lambda("λn·n∈ℕ ∣ n∗n", "x>k(70) ;; x<4902", "4901")]
fn a_given_set_may_be_too_large_to_list(#[case] set: &str, #[case] text: &str, #[case] x: &str) {
    let mut given = Env::default();
    given.set("k", eval::value(&ebrust_notation::term(set, &[]).unwrap(), &given).unwrap());
    let typed = format!("k={set} ;; {text}");
    let found = find_model(&[], &predicates(&typed)[1..], &given, &Options::default());
    assert_eq!(shown(&found, "x"), x);
}

#[test]
fn a_preferred_size_yields_to_the_predicates() {
    let options = Options { default_size: Some(4), ..Options::default() };
    let found = find_model(&[], &predicates("x∈S ;; card(T)<2"), &Env::default(), &options);
    assert_eq!([shown(&found, "S"), shown(&found, "T")], ["{S1, S2, S3, S4}", "{T1}"]);
}

#[test]
fn an_unknown_that_nothing_mentions_gets_a_value() {
    let unknown = Decl::new("x", Type::Given("U".into()));
    assert_eq!(
        shown(&find_model(&[unknown], &[], &Env::default(), &Options::default()), "x"),
        "U1"
    );
}

#[test]
fn a_seed_varies_the_model_and_repeats_it() {
    let model = |seed| {
        let options = Options { seed: Some(seed), ..Options::default() };
        shown(&find_model(&[], &predicates("A⊆1‥20 ;; A≠∅"), &Env::default(), &options), "A")
    };
    assert_eq!(model(1), model(1));
    assert!((2..6).any(|seed| model(seed) != model(1)));
}

#[test]
fn contradictory_axioms_have_no_model() {
    assert!(matches!(find("partition(S,{a},{b},{a,b})", &Env::default()), Found::None { .. }));
}

#[test]
fn an_obstacle_is_named() {
    let text = "n∈ℕ ;; f∈ℕ→ℕ ;; ∀x·x∈ℕ ⇒ f(x+1)>f(x)+n";
    let Found::Undecided(obstacle) = find(text, &Env::default()) else { panic!("f never repeats") };
    assert_eq!(obstacle.name.as_deref(), Some("f"));
}
