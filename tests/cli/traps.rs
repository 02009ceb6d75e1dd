//! Ways in which other tools have misread Event-B.

use std::fs;

use rstest::rstest;
use serde_json::Value;

use crate::support::{Bench, codes, column};

/// What `eval` says beside a constant `n` and a constant `x`.
fn eval(formula: &str) -> (i32, Value) {
    let bench = Bench::new("context c constants n x été axioms @a n = 9 ∧ x = 3 ∧ été = 5 end");
    bench.json(&["eval", formula, "--in", "model"])
}

#[rstest]
#[case::division_groups_to_the_left("100÷10÷5", "2")]
#[case::mod_groups_with_products("2∗7 mod 4", "2")]
#[case::power_binds_tighter_than_a_sign("−x^2", "−9")]
#[case::integers_have_no_bound("18446744073709551616 − 1", "18446744073709551615")]
#[case::arrows_bind_tighter_than_a_maplet("(1 ↦ BOOL ↔ BOOL) = 1 ↦ (BOOL ↔ BOOL)", "⊤")]
#[case::a_comprehension_binds_a_constant_too("{2∗n ∣ n∈1‥2}", "{2, 4}")]
#[case::projection_is_generic("prj1(3↦TRUE)", "3")]
#[case::identity_is_generic("id(4)", "4")]
#[case::private_use_total_relations("card({1} \u{E100} BOOL)", "3")]
#[case::private_use_surjective_relations("card({1} \u{E101} BOOL)", "1")]
#[case::private_use_total_surjective_relations("card(BOOL \u{E102} BOOL)", "7")]
#[case::private_use_overriding("({1↦2} \u{E103} {1↦3})(1)", "3")]
#[case::no_break_space("7\u{A0}mod\u{A0}4", "3")]
#[case::accented_name("été + 1", "6")]
fn is_read_rightly(#[case] formula: &str, #[case] value: &str) {
    let (status, object) = eval(formula);
    assert_eq!((status, object["value"].as_str()), (0, Some(value)), "{object}");
}

#[rstest]
#[case::and_with_or("⊤ ∧ ⊥ ∨ ⊤", "E0104", "`(⊤ ∧ ⊥) ∨ ⊤` or `⊤ ∧ (⊥ ∨ ⊤)`")]
#[case::two_implications("⊤ ⇒ ⊥ ⇒ ⊤", "E0104", "`(⊤ ⇒ ⊥) ⇒ ⊤` or `⊤ ⇒ (⊥ ⇒ ⊤)`")]
#[case::union_with_intersection("ℕ ∪ ℤ ∩ ℕ", "E0104", "`(ℕ ∪ ℤ) ∩ ℕ` or `ℕ ∪ (ℤ ∩ ℕ)`")]
#[case::a_comprehension_that_binds_nothing("{7 ∣ ⊤}", "E0106", "x·P ∣ E")]
#[case::a_bound_name_takes_no_type_from_a_constant("∀x·x=x", "E0203", "`x`")]
#[case::thousands_of_parentheses(&format!("{}1{}", "(".repeat(5000), ")".repeat(5000)), "E0105", "limit of 200")]
fn is_refused(#[case] formula: &str, #[case] code: &str, #[case] says: &str) {
    let (status, object) = eval(formula);
    assert_eq!((status, codes(&object)), (2, vec![code.into()]));
    assert!(object["diagnostics"][0].to_string().contains(says), "{object}");
}

#[test]
fn two_variables_need_two_values() {
    let bench = Bench::new(
        "machine m variables x y invariants @i x ∈ ℕ ∧ y ∈ ℕ
         events event INITIALISATION then @a x,y ≔ 1 end end",
    );
    let (status, object) = bench.json(&["check", "model"]);
    assert_eq!((status, codes(&object)), (2, vec!["E0107".into()]));
}

#[rstest]
#[case::event_with_parentheses("send(a,b)", "i")]
#[case::event_with_a_space("se perdre", "i")]
#[case::label_with_a_space("e", "the bound")]
#[case::label_with_a_line_end("e", "the\nbound")]
fn rodin_names_survive_import_and_export(#[case] event: &str, #[case] label: &str) {
    let xml = format!(
        r#"<@machineFile version="5"><@variable @identifier="x"/>
        <@invariant @label="{}" @predicate="x ∈ ℕ"/>
        <@event @label="INITIALISATION" @convergence="0"><@action @label="a" @assignment="x ≔ 0"/></@event>
        <@event @label="{event}" @convergence="0"><@action @label="a" @assignment="x ≔ 1"/></@event>
        </@machineFile>"#,
        label.replace('\n', "&#10;"),
    );
    let bench = Bench::new("");
    fs::write(bench.path("m.bum"), xml.replace('@', "org.eventb.core.")).unwrap();
    let expected = ["INITIALISATION", event].map(|event| format!("{event}/{label}/INV"));
    let names = |path| column(&bench.json(&["obligations", path]).1["obligations"], "name");
    assert_eq!(bench.run(&["import", "m.bum", "-o", "text"]).status, 0);
    assert_eq!(bench.run(&["export", "text", "-o", "back.zip"]).status, 0);
    for path in ["m.bum", "text", "back.zip"] {
        assert_eq!(names(path), expected, "{path}");
    }
}
