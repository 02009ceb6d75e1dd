//! Storm loads what `ebrust prism` writes, and gets both the known answer and ebrust's own.

mod peer;

use std::fs;
use std::process::Command;

use rstest::rstest;
use serde_json::Value;
use tempfile::TempDir;

const REACH: &str = r#"P=? [ F "reach" ]"#;
const COST: &str = r#"R{"cost"}=? [ F "reach" ]"#;
const FAULT: &str = r#"P=? [ F "fault" ]"#;

const FORK: &str = "
machine m variables x invariants @x x ∈ 0‥9 events
  event INITIALISATION then @x x ≔ 0 end
  event pick any n where @g x = 0 ∧ n ∈ 1‥2 then @x x ≔ n end
  event toss where @g x = 0 then @x x :∈ 3‥5 end
  event hurry where @g x = 1 then @x x ≔ 6 end
  event dawdle where @g x ∈ 1‥2 then @x x ≔ 7 end
end";

/// The gambler's ruin, from a random stake.
const WALK: &str = "
machine m variables x invariants @x x ∈ 0‥4 events
  event INITIALISATION then @x x :∈ 1‥3 end
  event up where @g x ∈ 1‥3 then @x x ≔ x + 1 end
  event down where @g x ∈ 1‥3 then @x x ≔ x − 1 end
end";

/// Its names are keywords of PRISM, or have letters that PRISM lacks.
const LEAPS: &str = "
machine dtmc variables module größe invariants @m module ∈ 0‥4 @g größe ∈ BOOL events
  event INITIALISATION then @m module ≔ 0 @g größe ≔ FALSE end
  event endmodule where @g module < 4 then @m module :∈ module + 1‥4 @size größe :∈ BOOL end
end";

/// No invariant says how many bits `x` needs.
const COUNTER: &str = "
machine m variables x invariants @x x ∈ ℕ events
  event INITIALISATION then @x x ≔ 0 end
  event up where @g x < 600 then @x x ≔ x + 1 end
  event stay where @g x < 600 end
end";

#[rstest]
#[case::by_parameter(FORK, "weights.pick = '3 ∗ n'", "x ∈ {2, 3}", 6. / 10. + 1. / 30.)]
#[case::weight_0(FORK, "weights.pick = 'n − 1'", "x = 7", 1. / 2.)]
#[case::vast(FORK, "weights = { pick = '2 ^ 52', toss = '2 ^ 51' }", "x = 2", 2. / 5.)]
#[case::not_immediate(FORK, "", "x = 6", 1. / 6.)]
#[case::immediate(FORK, "immediate = ['hurry']", "x = 6", 1. / 3.)]
#[case::idle_immediate(FORK, "immediate = ['hurry']\nweights.hurry = 0", "x = 7", 2. / 3.)]
#[case::at_once(FORK, "", "x = 0", 1.)]
#[case::ruin(WALK, "weights.up = 2", "x = 4", (8. + 12. + 14.) / 15. / 3.)]
#[case::avoiding(WALK, "weights.up = 2\navoid = 'x = 1'", "x = 4", (4. + 6.) / 7. / 3.)]
#[case::by_state(WALK, "weights.up = 'x'", "x = 4", (6. + 12. + 15.) / 16. / 3.)]
#[case::varying_outcomes(LEAPS, "", "module = 3", 1. / 2.)]
fn probability(
    #[case] machine: &str,
    #[case] scenario: &str,
    #[case] reach: &str,
    #[case] known: f64,
) {
    let model = Model::new(machine, scenario, reach);
    model.assert_in_both_forms(REACH, known);
    assert_close(model.own(&[], "probability"), known);
}

#[rstest]
#[case::one_initial_state(FORK, "x = 7", 2, 1. / 6. + 1. / 3.)]
#[case::one_more_step_for_several(WALK, "x = 4", 3, (1. / 2. + 1. / 4.) / 3.)]
fn within_2_events(
    #[case] machine: &str,
    #[case] reach: &str,
    #[case] steps: usize,
    #[case] known: f64,
) {
    let model = Model::new(machine, "", reach);
    model.assert_in_both_forms(&format!(r#"P=? [ F<={steps} "reach" ]"#), known);
    assert_close(model.own(&["--within", "2"], "probability"), known);
}

#[rstest]
#[case::fair_walk(WALK, "costs = { up = 3, down = 1 }", "x ∈ {0, 4}", 2. * (3. + 4. + 3.) / 3.)]
#[case::by_parameter(FORK, "weights.pick = 'n'\ncosts.pick = '5 ∗ n'", "x > 0", 25. / 4.)]
#[case::harmonic(LEAPS, "", "module = 4", 25. / 12.)]
#[case::outgrown_layout(COUNTER, "", "x = 600", 1200.)]
fn expected_cost(
    #[case] machine: &str,
    #[case] scenario: &str,
    #[case] reach: &str,
    #[case] known: f64,
) {
    let model = Model::new(machine, scenario, reach);
    model.assert_in_both_forms(COST, known);
    assert_close(model.own(&["--cost"], "cost"), known);
}

#[rstest]
fn every_end_has_its_label(#[values("compact", "listed")] form: &str) {
    let model = Model::new(FORK, "avoid = 'x ∈ 2‥3'\nbound = 'x ∉ 3‥5'", "x = 2");
    let labels = ["reach", "avoid", "beyond_bound", "stuck", "fault"];
    let properties = labels.map(|label| format!(r#"P=? [ F "{label}" ]"#));
    let found = model.storm(form, &[], &properties.each_ref().map(String::as_str));
    for (found, known) in found.into_iter().zip([1. / 3., 1. / 9., 2. / 9., 1. / 3., 0.]) {
        assert_close(found, known);
    }
}

#[rstest]
#[case::false_invariant("x ∈ 0‥700 ∧ x ≠ 500", 1.)]
#[case::true_invariant("x ∈ 0‥700", 0.)]
fn storm_finds_the_faults_beyond_the_check(#[case] invariant: &str, #[case] fault: f64) {
    let model = Model::new(&COUNTER.replace("x ∈ ℕ", invariant), "", "x = 600");
    assert_eq!(model.storm("compact", &["--max-states", "5"], &[FAULT]), [fault]);
}

/// Storm gives this for a model of the protocol that was written directly in the PRISM language.
#[test]
fn lanes() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/models/lanes");
    let flags = ["--size", "AGENT=2", "--const", "offset=0", "--const", "limit=3"];
    let words = [&[path, "--reach", "AGENT1 ∈ formed"][..], &flags].concat();
    let model = Model { folder: tempfile::tempdir().unwrap(), words };
    model.assert_in_both_forms(REACH, 0.825745885);
    assert_close(model.own(&[], "probability"), 0.825745885);
}

struct Model<'a> {
    folder: TempDir,
    /// What every call says.
    words: Vec<&'a str>,
}

impl<'a> Model<'a> {
    fn new(machine: &str, scenario: &str, reach: &'a str) -> Model<'a> {
        let folder = tempfile::tempdir().unwrap();
        let settings = format!("format = 1\ndefault-scenario = 's'\n[scenarios.s]\n{scenario}\n");
        fs::write(folder.path().join("m.eventb"), machine).unwrap();
        fs::write(folder.path().join("ebrust.toml"), settings).unwrap();
        Model { folder, words: vec![".", "--reach", reach] }
    }

    fn assert_in_both_forms(&self, property: &str, known: f64) {
        for form in ["compact", "listed"] {
            assert_close(self.storm(form, &[], &[property])[0], known);
        }
    }

    fn storm(&self, form: &str, flags: &[&str], properties: &[&str]) -> Vec<f64> {
        let listed: &[&str] = if form == "listed" { &["--listed"] } else { &[] };
        let object = self.ebrust("prism", &[&["-o", form], listed, flags].concat());
        assert_eq!(object["form"], form, "{object}");
        peer::ask(&self.folder.path().join(form), properties)
    }

    fn own(&self, flags: &[&str], field: &str) -> f64 {
        let object = self.ebrust("probability", flags);
        object[field].as_f64().unwrap_or_else(|| panic!("{object}"))
    }

    fn ebrust(&self, command: &str, flags: &[&str]) -> Value {
        let mut ebrust = Command::new(env!("CARGO_BIN_EXE_ebrust"));
        ebrust.args([command, "--json"]).args(&self.words).args(flags);
        let output = ebrust.current_dir(&self.folder).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
        serde_json::from_slice(&output.stdout).unwrap()
    }
}

#[track_caller]
fn assert_close(found: f64, known: f64) {
    assert!((found - known).abs() <= 1e-8 * known.max(1.), "{found} is not {known}");
}
