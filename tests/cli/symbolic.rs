//! What `--engine symbolic` adds to the report.

use std::fs;

use crate::modelcheck::check;
use crate::support::Bench;

const SWITCHES: &str = "\
context c sets SWITCH end
machine m sees c variables on invariants @on on ⊆ SWITCH
events
  event INITIALISATION then @a on ≔ ∅ end
  event raise any s where @g s ∉ on then @a on ≔ on ∪ {s} end
  event lower any s where @g s ∈ on then @a on ≔ on ∖ {s} end
end
";

#[test]
fn a_count_beyond_64_bits_is_exact() {
    let call = ["modelcheck", "model", "--engine", "symbolic", "--size", "SWITCH=70", "--json"];
    let answer = Bench::new(SWITCHES).run(&call);
    assert_eq!(answer.status, 0, "{}", answer.out);
    assert!(answer.out.contains(&format!("\"states\":{},", 1_u128 << 70)), "{}", answer.out);
}

#[test]
fn named_properties_are_still_checked() {
    let bench = Bench::new(SWITCHES);
    fs::write(bench.path("model/ebrust.toml"), "properties.dark.ltl = 'GF {on = ∅}'").unwrap();
    let (status, object) = check(&bench, &["--engine", "symbolic", "--size", "SWITCH=2"]);
    assert_eq!((status, object["violation"]["kind"].as_str()), (1, Some("temporal")));
}

/// The second limit leaves too little for a search beside the program's own stack.
#[cfg(target_os = "linux")]
#[rstest::rstest]
#[case(1_500_000, &["holds"])]
#[case(520_000, &["holds", "incomplete"])]
fn few_addresses_cause_no_panic(#[case] kib: u32, #[case] verdicts: &[&str]) {
    let call = "modelcheck model --engine symbolic --size SWITCH=9 --json";
    let (bench, mut shell) = (Bench::new(SWITCHES), std::process::Command::new("sh"));
    shell.args([
        "-c",
        &format!("ulimit -v {kib}; exec \"$0\" {call}"),
        env!("CARGO_BIN_EXE_ebrust"),
    ]);
    let output = shell.current_dir(bench.path("")).output().unwrap();
    let object: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(verdicts.iter().any(|verdict| object["verdict"] == *verdict), "{object}");
}
