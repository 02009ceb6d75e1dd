//! `ebrust.toml`: what it settles, what overrides it, and its mistakes.

use std::fs;

use rstest::rstest;
use serde_json::json;

use crate::modelcheck::check;
use crate::support::{Bench, codes};

/// Every subset of `open` is a state of m0, and m1 also counts for ever.
const DOORS: &str = "\
context c sets DOOR constants open limit axioms @a open ⊆ DOOR @b limit ∈ ℕ end
machine m0 sees c variables used invariants @type used ⊆ open
events
  event INITIALISATION then @a used ≔ ∅ end
  event enter any d where @g d ∈ open then @a used ≔ used ∪ {d} end
end
machine m1 refines m0 sees c variables used count invariants @count count ∈ ℕ
events
  event INITIALISATION extends INITIALISATION then @b count ≔ 0 end
  event enter extends enter end
  event tick then @b count ≔ count + 1 end
end
";

/// A file of format 1, as users have stored it. It must never be changed to suit a later release.
const STORED: &str = r#"format = 1
default-scenario = "counted"

[scenarios.counted]
description = "two doors of three"
machine = "m1"
sizes = { DOOR = 3 }
constants = { open = 'DOOR \ {DOOR2}', limit = 1 }
bound = "count < limit"

[scenarios.shut]
machine = "m0"
sizes.DOOR = 1
constants = { open = "∅", limit = 0 }
deadlock = false
concrete = true

[chart]
channels = ["used"]
actors = [{ events = ["enter"], parameter = "d" }, { events = "t*", name = "Clock" }]
"#;

fn with(settings: impl AsRef<[u8]>) -> Bench {
    let bench = Bench::new(DOORS);
    fs::write(bench.path("model/ebrust.toml"), settings).unwrap();
    bench
}

#[rstest]
#[case::default(&[], 8)]
#[case::named(&["--scenario", "shut"], 1)]
#[case::size(&["--size", "DOOR=4"], 16)]
#[case::constant(&["--const", "open={DOOR3}"], 4)]
#[case::bound(&["--bound", "count ≤ limit"], 12)]
#[case::none(&["--no-scenario", "--machine", "m0", "--size", "DOOR=1", "--const", "open=DOOR"], 2)]
fn flags_override_the_scenario(#[case] flags: &[&str], #[case] states: u64) {
    let (status, object) = check(&with(STORED), flags);
    assert_eq!((status, &object["states"]), (0, &json!(states)), "{object}");
    assert!(codes(&object).is_empty());
}

#[test]
fn another_machine_keeps_what_fits() {
    let (status, object) = check(&with(STORED), &["--machine", "m0"]);
    assert_eq!((status, codes(&object)), (0, vec!["W0701".into()]));
    assert_eq!((&object["states"], &object["bound"]), (&json!(4), &json!(null)));
}

#[rstest]
#[case::file("model/m.eventb")]
#[case::folder_above(".")]
fn the_settings_are_found_beside_the_model(#[case] path: &str) {
    let (status, object) = with(STORED).json(&["modelcheck", path]);
    assert_eq!((status, &object["scenario"]), (0, &json!("counted")));
}

#[test]
fn a_file_from_windows_is_the_same() {
    let text = format!("\u{FEFF}{}", STORED.replace('\n', "\r\n"));
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.into_bytes(), wide] {
        assert_eq!(check(&with(bytes), &[]).1["states"], 8);
    }
}

#[test]
fn eval_takes_a_scenario() {
    let (_, object) =
        with(STORED).json(&["eval", "open", "--in", "model", "--scenario", "counted"]);
    assert_eq!(object["value"], "{DOOR1, DOOR3}");
}

#[rstest]
#[case::top("default-senario = 's'", "default-scenario")]
#[case::underscore("default_scenario = 's'", "default-scenario")]
#[case::capitals("[SCENARIOS.s]", "scenarios")]
#[case::scenario("[scenarios.s]\nmachin = 'm0'", "machine")]
#[case::table_in_a_scenario("[scenarios.s.constans]", "constants")]
#[case::property("[properties.p]\nltl = 'G true'\nfairnes = []", "fairness")]
#[case::logic("[properties.p]\nLTL = 'G true'", "ltl")]
#[case::experiment("[experiments.e]\nmesure = 'cost'", "measure")]
#[case::table_in_an_experiment("[experiments.e.vari]", "vary")]
#[case::chart("[chart]\nchanels = []", "channels")]
#[case::actor("[[chart.actors]]\nevents = 'enter'\nparamter = 'd'", "parameter")]
fn a_misspelt_key_gets_a_suggestion(
    #[case] settings: &str,
    #[case] key: &str,
    #[values("check", "modelcheck")] command: &str,
) {
    let (status, object) = with(settings).json(&[command, "model"]);
    assert_eq!((status, codes(&object)), (2, vec!["E0702".into()]));
    assert_eq!(object["diagnostics"][0]["help"], format!("did you mean `{key}`?"));
}

#[rstest]
#[case::syntax("= 3 }", "= 3 3 }", "E0701", (7, 18), "TOML")]
#[case::backslash(r"'DOOR \ {DOOR2}'", r#""DOOR \ ∅""#, "E0701", (8, 29), "single quotes")]
#[case::no_break_space("bound =", "bound\u{A0}=", "E0701", (9, 6), "no-break space")]
#[case::key("bound =", "buond =", "E0702", (9, 1), "did you mean `bound`")]
#[case::table("[chart]", "[charts]", "E0702", (18, 2), "did you mean `chart`")]
#[case::key_elsewhere("deadlock", "deadlocks", "E0702", (15, 1), "did you mean `deadlock`")]
#[case::empty_set("DOOR = 3", "DOOR = 0", "E0703", (7, 18), "size from 1")]
#[case::fraction("limit = 1", "limit = 1.5", "E0703", (8, 48), "an integer")]
#[case::no_identity(r#", name = "Clock""#, "", "E0703", (20, 52), "`parameter` or `name`")]
#[case::scalar_channel(r#"["used"]"#, r#"["count"]"#, "E0703", (19, 14), "is a set")]
#[case::later("format = 1", "format = 2\nnew = 1", "E0704", (1, 10), "later")]
#[case::default(r#""counted""#, r#""countd""#, "E0705", (2, 21), "did you mean `counted`")]
#[case::machine(r#""m1""#, r#""M1""#, "E0705", (6, 12), "did you mean `m1`")]
#[case::set("{ DOOR = 3", "{ DOOR = 3, DORS = 3", "E0705", (7, 21), "`DOOR`")]
#[case::constant("limit = 1", "limt = 1", "E0705", (8, 40), "did you mean `limit`")]
#[case::event(r#"["enter"]"#, r#"["entre"]"#, "E0705", (20, 24), "did you mean `enter`")]
#[case::parameter(r#"= "d""#, r#"= "door""#, "E0705", (20, 46), "`d`")]
#[case::channel(r#"["used"]"#, r#"["use"]"#, "E0705", (19, 14), "did you mean `used`")]
#[case::name_in_formula("< limit", "< limt", "E0201", (9, 18), "did you mean `limit`")]
#[case::element("{DOOR2}", "{DOOR4}", "E0501", (8, 23), "DOOR4")]
#[case::ill_typed("limit = 1", "limit = '1 + TRUE'", "E0202", (8, 53), "BOOL")]
#[case::against_the_axioms("limit = 1", "limit = -1", "E0504", (8, 48), "axiom")]
fn a_mistake_has_its_place(
    #[case] old: &str,
    #[case] new: &str,
    #[case] code: &str,
    #[case] place: (u64, u64),
    #[case] says: &str,
) {
    let (status, object) = check(&with(STORED.replacen(old, new, 1)), &[]);
    assert_eq!((status, codes(&object)), (2, vec![code.into()]), "{object}");
    let error = &object["diagnostics"][0];
    assert_eq!(error["file"], "model/ebrust.toml");
    assert_eq!((&error["line"], &error["column"]), (&json!(place.0), &json!(place.1)));
    assert!(error.to_string().contains(says), "{error}");
}
