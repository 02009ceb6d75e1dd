//! The names that a scenario defines with `let` or draws with `random`.

use std::collections::BTreeSet;
use std::fs;

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::{Bench, codes};

const SHELVES: &str = "\
context c sets S COLOUR constants red green height stock
axioms @colours partition(COLOUR, {red}, {green}) @odd height mod 2 = 1 @stock stock ∈ S ↔ ℕ end
machine m sees c variables x invariants @x x ∈ COLOUR
events event INITIALISATION then @x x ≔ red end event stay end end
";

/// The keys begin in line 3.
fn run(keys: &str, words: &[&str]) -> (i32, Value) {
    let bench = Bench::new(SHELVES);
    let settings = format!("default-scenario = 's'\n[scenarios.s]\n{keys}");
    fs::write(bench.path("model/ebrust.toml"), settings).unwrap();
    bench.json(&[&words[..1], &["model"], &words[1..]].concat())
}

#[test]
fn draws_differ_and_keep_the_axioms() {
    let height = |draw: u32| {
        let (_, object) =
            run("random.height = '0‥5'", &["modelcheck", "--draw", &draw.to_string()]);
        assert_eq!(object["draw"], draw);
        assert_eq!(object["drawn"]["height"], object["constants"]["height"]);
        object["drawn"]["height"].as_str().unwrap().to_string()
    };
    assert_eq!(
        (0..16).map(height).collect::<BTreeSet<_>>(),
        ["1", "3", "5"].map(String::from).into()
    );
}

/// One byte decides, which is the first of the BLAKE3 hash of draw, attempt and name.
#[test]
fn a_draw_is_the_same_everywhere() {
    let (_, object) = run("random.n = '0‥255'", &["modelcheck", "--draw", "7"]);
    assert_eq!(object["drawn"]["n"], "239");
}

#[test]
fn a_vast_set_is_drawn_from_and_constants_follow() {
    let keys = "sizes.S = 10\nlet.each = 3\nconstants.height = 9\n\
        random.places = 'S → {p ∣ p ⊆ 1‥height ∧ card(p) = each}'\n\
        constants.stock = '{s ↦ n ∣ s ∈ S ∧ n ∈ places(s)}'";
    let reach = "∀s·card(stock[{s}]) = 4 ∧ stock[{s}] = places(s) ∧ places(s) ⊆ 1‥9";
    let (status, object) = run(keys, &["probability", "--const", "each=4", "--reach", reach]);
    assert_eq!((status, &object["probability"]), (0, &json!(1.0)), "{object}");
    assert_eq!(object["let"], json!({"each": "4"}));
}

#[test]
fn a_flag_overrides_one_draw_and_leaves_the_others() {
    let keys = "random.height = '{1}'\nrandom.n = '1‥1000000'\nrandom.m = '1‥1000000'";
    let (_, free) = run(keys, &["modelcheck"]);
    let (_, fixed) = run(keys, &["modelcheck", "--const", "height=7", "--const", "n=0"]);
    assert_ne!(free["drawn"]["n"], free["drawn"]["m"]);
    assert_eq!(fixed["drawn"], json!({"m": free["drawn"]["m"]}));
    assert_eq!((&fixed["constants"]["height"], &fixed["let"]["n"]), (&json!("7"), &json!("0")));
}

#[test]
fn an_enumerated_element_can_be_drawn() {
    let keys = "random.c = 'COLOUR ∖ {red}'\nreach = 'c = green'";
    let (status, object) = run(keys, &["probability"]);
    assert_eq!((status, &object["probability"]), (0, &json!(1.0)), "{object}");
}

#[rstest]
#[case::never_allowed("random.height = '{0, 2}'", "E0504", "none of 1000 draws")]
#[case::empty("random.height = '1‥0'", "E0501", "is empty")]
#[case::infinite("random.height = 'ℕ'", "E0501", "infinite")]
#[case::no_size("random.stock = 'S ↔ {1}'", "E0501", "before `S` is given a size")]
#[case::no_set("random.height = 3", "E0703", "expected a set")]
#[case::other_type("random.height = 'BOOL'", "E0703", "has the type ℤ")]
#[case::misspelt("random.hieght = '{1}'", "E0705", "did you mean `height`")]
#[case::let_of_a_constant("let.height = 1", "E0703", "under `constants`")]
#[case::twice("let.n = 1\nrandom.n = '{1}'", "E0703", "twice")]
#[case::circle("let.a = 'b'\nlet.b = 'a + 1'", "E0703", "circle")]
#[case::only_the_first_cause("let.a = 'b'\nlet.b = 'heigth'", "E0201", "did you mean `height`")]
fn mistakes(#[case] keys: &str, #[case] code: &str, #[case] says: &str) {
    let (status, object) = run(keys, &["modelcheck"]);
    assert_eq!((status, codes(&object)), (2, vec![code.into()]), "{object}");
    assert_eq!(object["diagnostics"][0]["file"], "model/ebrust.toml");
    assert!(object["diagnostics"][0].to_string().contains(says), "{object}");
}

#[test]
fn a_draw_of_nothing_is_refused() {
    let (status, object) = run("constants.height = 1", &["modelcheck", "--draw", "1"]);
    assert_eq!((status, codes(&object)), (2, vec!["E0501".into()]), "{object}");
}
