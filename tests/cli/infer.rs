//! `ebrust infer`, judged by `prove`.

use std::fs;

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::{Bench, codes, column};

/// A key is on the hook or with one person, and only those who have it go in.
const KEY: &str = "\
context c sets PERSON end
machine m sees c
variables hook holders inside
invariants
  @types hook ∈ BOOL ∧ holders ⊆ PERSON ∧ inside ⊆ PERSON
  @alone ∀p,q·p ∈ inside ∧ q ∈ inside ⇒ p = q // What matters
events
  event INITIALISATION then @a hook, holders, inside ≔ TRUE, ∅, ∅ end
  event take any p where @g p ∈ PERSON ∧ hook = TRUE then @a hook, holders ≔ FALSE, holders ∪ {p} end
  event enter any p where @g p ∈ holders then @a inside ≔ inside ∪ {p} end
  event leave any p where @g p ∈ inside then @a inside ≔ inside ∖ {p} end
  event hang any p where @g p ∈ holders ∖ inside then @a hook, holders ≔ TRUE, holders ∖ {p} end
end
";

const GLUE: &str = "\
machine a variables total invariants @t total ∈ ℕ events
  event INITIALISATION then @a total ≔ 0 end
  event add then @a total ≔ total + 1 end
  event remove where @some total > 0 then @a total ≔ total − 1 end
end
machine m refines a variables ins outs invariants @t ins ∈ ℕ ∧ outs ∈ ℕ events
  event INITIALISATION then @a ins, outs ≔ 0, 0 end
  event add refines add then @a ins ≔ ins + 1 end
  event remove refines remove where @some outs < ins then @a outs ≔ outs + 1 end
end
";

const PARTIAL: &str = "\
context c sets JOB end
machine m sees c variables cost ready sum
invariants @t cost ∈ JOB ⇸ ℕ ∧ ready ⊆ JOB ∧ sum ∈ ℤ events
  event INITIALISATION then @a cost, ready, sum ≔ ∅, ∅, 0 end
  event post any j n where @g j ∈ JOB ∧ n ∈ ℕ then @a cost(j) ≔ n @b ready ≔ ready ∪ {j} end
  event bill any j where @g j ∈ ready then @a sum ≔ sum + cost(j) end
end
";

const QUORUMS: &str = "\
context c sets JUDGE CASE constants Panels axioms
  @t Panels ⊆ ℙ(JUDGE)
  @meet ∀p,q·p ∈ Panels ∧ q ∈ Panels ⇒ p ∩ q ≠ ∅
end
machine m sees c variables backs won invariants
  @t backs ∈ JUDGE ⇸ CASE ∧ won ⊆ CASE
  @one ∀x,y·x ∈ won ∧ y ∈ won ⇒ x = y
events
  event INITIALISATION then @a backs, won ≔ ∅, ∅ end
  event back any j x where @g j ∉ dom(backs) ∧ x ∈ CASE then @a backs(j) ≔ x end
  event win any p x where @p p ∈ Panels @g ∀j·j ∈ p ⇒ j ↦ x ∈ backs then @a won ≔ won ∪ {x} end
end
";

/// Five lamps are lit one by one, but never the last.
const LAMPS: &str = "\
context c sets LAMP constants a b c d e axioms @l partition(LAMP, {a}, {b}, {c}, {d}, {e}) end
machine m sees c variables lit blown
invariants @t lit ⊆ LAMP ∧ blown ∈ BOOL @safe blown = FALSE events
  event INITIALISATION then @a lit, blown ≔ ∅, FALSE end
  event light any x y where @g x ∉ lit ∧ y ∉ lit ∧ x ≠ y then @a lit ≔ lit ∪ {x} end
  event blow where @g a ∈ lit ∧ b ∈ lit ∧ c ∈ lit ∧ d ∈ lit ∧ e ∈ lit then @a blown ≔ TRUE end
end
";

fn predicates(object: &Value) -> Vec<String> {
    column(&object["invariants"], "predicate")
}

fn saved(bench: &Bench) -> String {
    fs::read_to_string(bench.path("model/m.eventb")).unwrap()
}

#[rstest]
#[case::preservation(KEY, "enter/alone/INV", Some("inside ⊆ holders"))]
#[case::guard_strengthening(GLUE, "remove/some/GRD", None)]
#[case::well_definedness(PARTIAL, "bill/a/WD", Some("ready ⊆ dom(cost)"))]
#[case::few_values(LAMPS, "blow/safe/INV", None)]
#[case::a_witness(QUORUMS, "win/one/INV", None)]
fn prove_accepts_what_is_written_and_needs_all_of_it(
    #[case] model: &str,
    #[case] open: &str,
    #[case] expected: Option<&str>,
) {
    let bench = Bench::new(model);
    assert_eq!(bench.run(&["prove", "model"]).status, 1);
    let (status, object) = bench.json(&["infer", "model", "--write"]);
    assert_eq!(
        (status, &object["verdict"], &object["machine"]),
        (0, &json!("holds"), &json!("m")),
        "{object}"
    );
    assert!(expected.is_none_or(|own| predicates(&object).contains(&own.into())), "{object}");
    assert_eq!(object["invariants"][0]["mends"], json!([open]));
    assert_eq!(bench.run(&["prove", "model"]).status, 0);

    let whole = saved(&bench);
    for label in column(&object["invariants"], "label") {
        let rest = whole.lines().filter(|line| !line.contains(&format!("@{label} ")));
        bench.save(&Vec::from_iter(rest).join("\n"));
        assert_eq!(bench.run(&["prove", "model"]).status, 1, "{label} of {whole}");
    }
}

#[test]
fn a_proved_machine_needs_nothing() {
    let bench = Bench::new(&PARTIAL.replace("ready ⊆ JOB", "ready ⊆ dom(cost)"));
    let answer = bench.run(&["infer", "model", "--write"]);
    assert_eq!(answer.status, 0);
    assert!(answer.out.contains("is proved as it stands"), "{}", answer.out);
}

#[test]
fn a_false_property_gets_a_shortest_trace_that_replays() {
    let bench = Bench::new(&KEY.replace("p ∈ holders ∖ inside", "p ∈ holders"));
    let (status, object) = bench.json(&["infer", "model", "--write"]);
    assert_eq!(
        (status, &object["verdict"], &object["invariants"]),
        (1, &json!("violated"), &json!([]))
    );
    let events = ["INITIALISATION", "take", "enter", "hang", "take", "enter"];
    assert_eq!(column(&object["trace"], "event"), events);
    fs::write(bench.path("trace.json"), object.to_string()).unwrap();
    let replay = bench.run(&["animate", "model", "--replay", "trace.json"]);
    assert!(replay.status == 1 && replay.out.contains("alone"), "{}{}", replay.out, replay.err);
    assert!(bench.run(&["prove", "model"]).out.contains("A run breaks `alone` after 5 events"));
}

#[test]
fn a_fault_of_the_abstraction_is_not_the_machines() {
    let bench = Bench::new(&GLUE.replace("total ∈ ℕ", "total ∈ 0‥2"));
    let (status, object) = bench.json(&["infer", "model", "--machine", "m"]);
    assert_eq!((status, &object["open_elsewhere"]), (0, &Value::Null), "{object}");
    let (status, object) = bench.json(&["infer", "model"]);
    assert_eq!((status, &object["machine"]), (1, &json!("a")));
}

#[test]
fn what_no_later_invariant_can_mend_stays_open_beside_what_is_found() {
    let bench = Bench::new(
        &PARTIAL
            .replace(" events", " theorem @early ready ⊆ dom(cost) ∨ sum = 0 events")
            .replace("@t cost", "@u sum ∈ ℤ @t cost"),
    );
    let (status, object) = bench.json(&["infer", "model"]);
    assert_eq!(
        (status, &object["verdict"], &object["open"]),
        (3, &json!("incomplete"), &json!(["early/THM"]))
    );
    assert!(!predicates(&object).is_empty(), "{object}");
}

#[test]
fn a_violation_beyond_every_run_is_never_said_to_hold() {
    let model = "machine m variables n invariants @t n ∈ ℕ @far n ≠ 1000000007 events
        event INITIALISATION then @a n ≔ 0 end event up then @a n ≔ n + 1 end end";
    let (status, object) = Bench::new(model).json(&["infer", "model", "--timeout", "3"]);
    assert_eq!((status, &object["open"]), (3, &json!(["up/far/INV"])), "{object}");
}

#[rstest]
#[case::plain("", "\n")]
#[case::marked("\u{FEFF}", "\r\n")]
fn writing_adds_lines_and_changes_no_other_byte(#[case] mark: &str, #[case] end: &str) {
    let model = format!("{mark}{}", KEY.replace('\n', end));
    let bench = Bench::new(&model);
    assert_eq!(bench.run(&["infer", "model", "--write"]).status, 0);
    let whole = saved(&bench);
    assert!(whole.contains(&format!("// What matters{end}  @inferred1 ")), "{whole}");
    let rest = whole.split_inclusive(end).filter(|line| !line.starts_with("  @inferred"));
    assert_eq!(String::from_iter(rest), model);
}

#[test]
fn a_text_in_ascii_stays_in_ascii() {
    let bench = Bench::new(PARTIAL);
    assert_eq!(bench.run(&["fmt", "--ascii", "model"]).status, 0);
    assert_eq!(bench.run(&["infer", "model", "--write"]).status, 0);
    assert!(saved(&bench).is_ascii() && saved(&bench).contains("@inferred1 ready <: dom(cost)"));
}

#[test]
fn a_rodin_file_gains_one_element_and_a_zip_is_left_alone() {
    let bench = Bench::new(PARTIAL);
    assert_eq!(bench.run(&["export", "model", "-o", "model.zip"]).status, 0);
    let before = fs::read(bench.path("model.zip")).unwrap();
    let (status, object) = bench.json(&["infer", "model.zip", "--write"]);
    assert_eq!((status, codes(&object).len(), predicates(&object).len()), (2, 1, 1), "{object}");
    assert_eq!(fs::read(bench.path("model.zip")).unwrap(), before);

    zip::ZipArchive::new(std::io::Cursor::new(before))
        .unwrap()
        .extract(bench.path("rodin"))
        .unwrap();
    let file = bench.path("rodin/model/m.bum");
    let old = fs::read_to_string(&file).unwrap();
    assert_eq!(bench.run(&["infer", "rodin/model", "--write"]).status, 0);
    assert_eq!(bench.run(&["prove", "rodin/model"]).status, 0);
    let new = fs::read_to_string(&file).unwrap();
    assert_eq!(
        String::from_iter(new.split_inclusive('\n').filter(|line| !line.contains("inferred1"))),
        old
    );
}

#[test]
fn a_model_with_errors_or_an_unknown_machine_gets_no_verdict() {
    for (model, machine) in [(KEY.replace("hook = TRUE", "hook = 1"), "m"), (KEY.into(), "n")] {
        let (status, object) = Bench::new(&model).json(&["infer", "model", "--machine", machine]);
        assert_eq!((status, &object["verdict"]), (2, &Value::Null), "{object}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_gives_incomplete() {
    // The least sum of three cubes that is 33 has terms of 16 digits.
    let bench = Bench::new(
        "machine m variables x y z invariants @t x∗x∗x + y∗y∗y + z∗z∗z ≠ 33 events
           event INITIALISATION then @a x, y, z ≔ 0, 0, 0 end
           event step any a b c where @g a ∈ −1‥1 ∧ b ∈ −1‥1 ∧ c ∈ −1‥1
             then @a x, y, z ≔ x + a, y + b, z + c end
         end",
    );
    let answer = bench.interrupted(&["infer", "model", "--json"]);
    assert_eq!(answer.status, 3);
    assert!(answer.out.contains(r#""verdict":"incomplete""#), "{}", answer.out);
}
