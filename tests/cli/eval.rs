//! `eval`.

use rstest::rstest;
use serde_json::json;

use crate::support::{Bench, codes};

#[rstest]
#[case::ascii("{x * x | x : 1..4}", "{1, 4, 9, 16}")]
#[case::leading_minus("-7 / 2", "−3")]
#[case::like_a_short_flag("-1", "−1")]
#[case::unbounded("18446744073709551616 − 1", "18446744073709551615")]
#[case::truth("{1, 2} ↣ {7} = ∅", "⊤")]
#[case::falsity("1 = 2", "⊥")]
#[case::boolean("bool(1 = 2)", "FALSE")]
fn a_formula_has_its_value(#[case] formula: &str, #[case] value: &str) {
    let bench = Bench::new("");
    let answer = bench.run(&["eval", formula]);
    assert_eq!((answer.status, answer.out, &*answer.err), (0, format!("{value}\n"), ""));
    let expected = json!({"format": 1, "diagnostics": [], "value": value});
    assert_eq!(bench.json(&["eval", formula]), (0, expected.clone()));
    assert_eq!(bench.run(&["eval", "--json", formula]).out.parse().ok(), Some(expected));
}

#[rstest]
#[case::ill_defined("1 ÷ 0", 2, "E0503")]
#[case::no_function("{1 ↦ 5, 1 ↦ 6, 2 ↦ 7}(2)", 2, "E0503")]
#[case::undeclared("x + 1", 2, "E0201")]
#[case::unfinished("1 +", 2, "E0102")]
#[case::empty("", 2, "E0102")]
#[case::undecided("∃x,y,z·x > 0 ∧ y > 0 ∧ x∗x∗x + y∗y∗y = z∗z∗z", 3, "W0505")]
fn a_formula_without_a_value_says_why(
    #[case] formula: &str,
    #[case] status: i32,
    #[case] code: &str,
) {
    let (found, object) = Bench::new("").json(&["eval", formula]);
    assert_eq!((found, codes(&object), object.get("value")), (status, vec![code.into()], None));
}

const SHOP: &str = "
context c sets COLOUR ITEM constants red green price limit
axioms
  @colours partition(COLOUR, {red}, {green})
  @price price = {red ↦ 3, green ↦ 5}
  @limit limit ∈ 10‥20
  @items finite(ITEM)
end";

#[rstest]
#[case::determined(&["price(red) + price(green)"], "8")]
#[case::elements_have_their_names(&["price∼(5)"], "green")]
#[case::any_instance(&["limit ∈ 10‥20"], "⊤")]
#[case::constant(&["limit", "--const", "limit=3*price(green)"], "15")]
#[case::size(&["card(ITEM)", "--size", "ITEM=4"], "4")]
fn a_model_gives_its_constants(#[case] words: &[&str], #[case] value: &str) {
    let (status, object) = Bench::new(SHOP).json(&[&["eval", "--in", "model"], words].concat());
    assert_eq!((status, &object["value"]), (0, &json!(value)), "{object}");
    assert_eq!(object["instance"]["COLOUR"], "{red, green}");
}

#[test]
fn a_chosen_value_is_said_to_be_one_of_several() {
    let answer = Bench::new(SHOP).run(&["eval", "limit", "--in", "model"]);
    let note = "For one instance of the axioms, which may allow others:";
    assert_eq!(answer.err, format!("{note}\n  limit = {}", answer.out));
}

#[test]
fn a_constant_may_be_infinite() {
    let bench = Bench::new("context c constants k axioms @k k = ℕ × {9} end");
    assert_eq!(bench.json(&["eval", "k(123456)", "--in", "model"]).1["value"], "9");
}

#[rstest]
#[case::constant_against_the_axioms(&["--const", "limit=21"], "E0504")]
#[case::size_against_the_axioms(&["--size", "COLOUR=3"], "E0504")]
#[case::flags_against_each_other(&["--const", "limit=11", "--const", "limit=12"], "E0504")]
#[case::ill_defined_value(&["--const", "limit=1/0"], "E0503")]
#[case::no_such_constant(&["--const", "limits=11"], "E0201")]
#[case::no_equation(&["--const", "limit>11"], "E0501")]
#[case::no_such_set(&["--size", "limit=3"], "E0501")]
#[case::empty_set(&["--size", "ITEM=0"], "E0501")]
#[case::no_such_component(&["--machine", "m"], "E0501")]
fn flags_are_checked(#[case] flags: &[&str], #[case] code: &str) {
    let (status, object) =
        Bench::new(SHOP).json(&[&["eval", "1", "--in", "model"], flags].concat());
    assert_eq!((status, codes(&object)), (2, vec![code.into()]), "{object}");
}

#[test]
fn axioms_without_a_model_are_an_error() {
    let bench =
        Bench::new("context c sets S constants a b axioms @p partition(S,{a},{b},{a,b}) end");
    let (status, object) = bench.json(&["eval", "a = b", "--in", "model"]);
    assert_eq!((status, codes(&object)), (2, vec!["E0504".into()]));
}

#[test]
fn rival_contexts_need_a_choice() {
    let rival = |name, k| format!("context {name} constants k axioms @k k = {k} end\n");
    let bench = Bench::new(&(rival("one", 1) + &rival("two", 2)));
    assert_eq!(codes(&bench.json(&["eval", "k", "--in", "model"]).1), ["E0501"]);
    assert_eq!(bench.json(&["eval", "k", "--in", "model", "--context", "two"]).1["value"], "2");
}
