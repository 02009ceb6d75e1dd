//! `ebrust animate`, driven by scripts.

use std::fs::{self, File};

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::{Answer, Bench, codes, column};

/// `up` can break `room`.
pub const STAIRS: &str = include_str!("fixtures/stairs.eventb");

const DIE: &str = "\
machine m variables die invariants @die die ∈ 1‥6
events
  event INITIALISATION then @a die :∈ 1‥6 end
  event roll then @a die :∈ ℕ end
  event win where @six die = 6 end
end
";

/// `n ≔ n − 3` does not refine `n ≔ n − 1`.
pub const HASTY: &str = "\
machine a variables n total invariants @n n ∈ ℤ @total total ∈ ℕ
events
  event INITIALISATION then @n n ≔ 9 @total total ≔ 0 end
  event dec then @n n ≔ n − 1 @total total ≔ total + 1 end
end
machine m refines a variables n
events
  event INITIALISATION then @n n ≔ 9 end
  event dec refines dec then @n n ≔ n − 3 end
end
";

pub fn script(bench: &Bench, flags: &[&str], lines: &str) -> Answer {
    fs::write(bench.path("script"), lines).unwrap();
    let mut command = bench.command(&[&["animate"], flags].concat());
    command.stdin(File::open(bench.path("script")).unwrap()).output().unwrap().into()
}

pub fn result(bench: &Bench, flags: &[&str], lines: &str) -> (i32, Value) {
    let answer = script(bench, &[&["model", "--json"], flags].concat(), lines);
    assert_eq!(answer.err, "");
    (answer.status, serde_json::from_str(&answer.out).unwrap())
}

fn stairs(lines: &str) -> (i32, Value) {
    result(&Bench::new(STAIRS), &["--const", "top=3", "--size", "P=2"], lines)
}

/// A machine with one variable, `n`, which begins at 0.
fn with_events(events: &str) -> Bench {
    Bench::new(&format!(
        "machine m variables n invariants @n n ∈ ℤ
         events event INITIALISATION then @a n ≔ 0 end {events} end"
    ))
}

#[test]
fn the_manual_s_transcript() {
    let manual = include_str!("../../docs/reference/animator.md");
    let transcript = manual.split("```console\n$ ebrust animate ").nth(1).unwrap();
    let (call, transcript) = transcript.split("```").next().unwrap().split_once('\n').unwrap();
    let (mut typed, mut shown) = (String::new(), String::new());
    for line in transcript.split_inclusive('\n') {
        match line.strip_prefix("m1:").and_then(|line| line.split_once("> ")) {
            Some((_, command)) => typed += command,
            None => shown += line,
        }
    }
    let (model, flags) = call.split_once(' ').unwrap();
    let model = format!("{}/{model}", env!("CARGO_MANIFEST_DIR"));
    let words: Vec<&str> = [&*model].into_iter().chain(flags.split(' ')).collect();
    let answer = script(&Bench::new(""), &words, &typed);
    assert_eq!((answer.status, &*answer.out, &*answer.err), (0, &*shown, ""));
}

#[rstest]
#[case::by_name("up", "1")]
#[case::by_number("2", "2")]
#[case::equation("fire up by = top - 1", "2")]
#[case::in_order("up(2)", "2")]
#[case::predicate("up where by > 1", "2")]
#[case::after_value("up where n' = 2", "2")]
#[case::init_first("init\nup", "1")]
#[case::initialisation_first("INITIALISATION\nup", "1")]
#[case::init_begins_anew("up\ninit", "0")]
#[case::undo("up 2\nup 1\nundo", "2")]
#[case::redo("up 2\nup 1\nundo 5\nredo", "2")]
#[case::a_step_ends_redo("up 2\nundo\nup 1\nredo", "1")]
#[case::reset("up\nup\nreset", "0")]
#[case::find("find n = top", "3")]
#[case::windows("\u{FEFF}up 2 # two\r\n\r\n// none\r\ndown", "1")]
#[case::quit("up\nquit\nup", "1")]
fn moving(#[case] lines: &str, #[case] n: &str) {
    let (status, object) = stairs(lines);
    assert_eq!((status, &object["state"]["n"]), (0, &json!(n)), "{object}");
}

#[test]
fn the_trace_has_the_contract_s_shape() {
    let (_, object) = stairs("meet p=P2, all={P2}\nmeet all=∅\neval P ∖ seen\neval #x.x:seen");
    let step = |event, parameters, seen| json!({"event": event, "parameters": parameters, "state": {"n": "0", "seen": seen}});
    let expected = [
        step("INITIALISATION", json!({}), "∅"),
        step("meet", json!({"p": "P2", "all": "{P2}"}), "{P2}"),
        step("meet", json!({"p": "P1", "all": "∅"}), "{P2}"),
    ];
    assert_eq!(object["trace"], json!(expected));
    assert_eq!(column(&object["commands"], "value")[2..], ["{P1}", "⊤"]);
}

#[rstest]
#[case("udno", "E0801", "did you mean `undo`?")]
#[case("dwon", "E0801", "did you mean `down`?")]
#[case("why mete", "E0801", "did you mean `meet`?")]
#[case("up bx=1", "E0801", "did you mean `by`?")]
#[case("down 1", "E0801", "it has no parameters")]
#[case("eval sean", "E0201", "did you mean `seen`?")]
#[case("n + 1", "E0801", "`eval FORMULA`")]
#[case("99", "E0801", "no number 99")]
#[case("up by=3", "E0802", "the guard `small`")]
#[case("eval 1 ÷ (n − 1)", "E0503", "ill defined")]
#[case("find n", "E0801", "expected a predicate")]
#[case("undo -1", "E0801", "a number of steps")]
#[case("random 3 x", "E0801", "random N SEED")]
#[case("load nothing.json", "E0803", "cannot read")]
fn a_mistake_keeps_the_state(#[case] line: &str, #[case] code: &str, #[case] text: &str) {
    let (status, object) = stairs(&format!("up\n{line}\nup"));
    assert_eq!((status, codes(&object)), (2, vec![code.to_string()]));
    let error = &object["diagnostics"][0];
    assert!(error.to_string().contains(text) && error["line"] == 2, "{error}");
    assert_eq!(column(&object["commands"], "status"), ["ok", "error", "ok"]);
    assert_eq!(object["state"]["n"], "2");
}

#[rstest]
#[case::invariant("up 2\nup 2")]
#[case::taken_back("up 2\nup 2\nundo")]
#[case::found("find n > top")]
fn a_broken_invariant_is_a_violation(#[case] lines: &str) {
    let (status, object) = stairs(lines);
    assert_eq!((status, &object["violation"]["label"]), (1, &json!("room")));
}

#[rstest]
#[case::deadlock("event e where @g n = 0 then @a n ≔ 1 end", "deadlock")]
#[case::guard("event e where @g 6 ÷ n = 1 end", "well-definedness")]
#[case::action("event e then @a n :∈ ∅ end", "feasibility")]
#[case::guard_theorem("event e where theorem @t n = 1 end", "theorem")]
fn other_violations(#[case] events: &str, #[case] kind: &str) {
    let (status, object) = result(&with_events(events), &[], "e");
    assert_eq!((status, &object["violation"]["kind"]), (1, &json!(kind)));
}

#[rstest]
#[case::fired("e\ne\ne")]
#[case::at_random("random 3")]
fn a_broken_variant_does_not_stop_the_machine(#[case] lines: &str) {
    let bench = Bench::new(
        "machine m variables n invariants @n n ∈ ℕ variant n events
         event INITIALISATION then @a n ≔ 0 end convergent event e then @a n ≔ n + 1 end end",
    );
    let (status, object) = result(&bench, &[], lines);
    assert_eq!((status, &object["violation"]["kind"]), (1, &json!("variant")));
    assert_eq!(object["state"]["n"], "3");
}

#[test]
fn a_deadlock_may_be_allowed() {
    let bench = with_events("event e where @g n < 2 then @a n ≔ n + 1 end");
    let (status, object) = result(&bench, &["--no-deadlock"], "random 9");
    let walk = &object["commands"][0];
    assert_eq!((status, &walk["steps"], &walk["deadlock"]), (0, &json!(2), &json!(true)));
}

#[rstest]
#[case::fired("dec\ndec")]
#[case::at_random("random 2")]
#[case::found("find n = 3")]
fn the_machine_goes_on_where_its_abstraction_cannot(#[case] lines: &str) {
    let (status, object) = result(&Bench::new(HASTY), &[], &format!("{lines}\nchart"));
    assert_eq!((status, &object["violation"]["kind"]), (1, &json!("refinement")));
    assert_eq!(object["state"], json!({"n": "3"}));
}

#[test]
fn undo_brings_the_abstraction_back() {
    let (_, object) = result(&Bench::new(HASTY), &[], "dec\nundo");
    assert_eq!(object["state"], json!({"n": "9", "total": "0"}));
}

#[rstest]
#[case::waits("events", None)]
#[case::init("init", Some("1"))]
#[case::number("3", Some("3"))]
#[case::chosen("init die=4", Some("4"))]
#[case::predicate("INITIALISATION where die > 4", Some("5"))]
#[case::straight_to_an_event("win", Some("6"))]
#[case::infinite_choice("roll die'=2", Some("2"))]
#[case::undone("init\nundo", None)]
fn a_choice_of_initial_states(#[case] lines: &str, #[case] die: Option<&str>) {
    let (status, object) = result(&Bench::new(DIE), &[], lines);
    assert_eq!((status, object["state"]["die"].as_str()), (0, die));
}

#[test]
fn the_printed_seed_repeats_a_walk() {
    let bench = Bench::new(DIE);
    let (_, first) = result(&bench, &[], "random 20");
    assert_eq!(first["trace"].as_array().unwrap().len(), 21);
    let seed = first["commands"][0]["seed"].to_string();
    assert_eq!(first["commands"][0]["output"][0], format!("Seed {seed}"));
    assert_eq!(result(&bench, &[], &format!("random 20 {seed}")).1["trace"], first["trace"]);
    assert_eq!(result(&bench, &["--seed", &seed], "random 20").1["trace"], first["trace"]);
    let walks = [1, 2].map(|seed| result(&bench, &[], &format!("random 20 {seed}")).1);
    assert_ne!(walks[0]["trace"], walks[1]["trace"]);
}

#[test]
fn a_search_tells_unreachable_from_undecided() {
    let (status, object) = stairs("find n = 7");
    assert_eq!((status, &object["commands"][0]["found"]), (0, &json!(false)));
    let endless = with_events("event e then @a n ≔ n + 1 end");
    assert_eq!(result(&endless, &["--timeout", "0.1"], "find n < 0").0, 3);
}

#[test]
fn any_name_of_an_event_can_be_typed_and_none_acts_on_the_terminal() {
    let names = ["se perdre", "send(a,b)", "reset", "back", "load truck", "x\u{9B}2J\u{202E}"];
    let event = |name: &str| {
        let action = r#"<~action ~label="a" ~assignment="n ≔ 0"/>"#;
        format!(r#"<~event ~convergence="0" ~label="{name}">{action}</~event>"#)
    };
    let events: String = ["INITIALISATION"].into_iter().chain(names).map(event).collect();
    let machine = format!(
        r#"<~machineFile version="5"><~variable ~identifier="n"/>
        <~invariant ~label="i" ~predicate="n ∈ ℕ"/>{events}</~machineFile>"#
    );
    let bench = Bench::new("");
    fs::remove_file(bench.path("model/m.eventb")).unwrap();
    fs::write(bench.path("model/m.bum"), machine.replace('~', "org.eventb.core.")).unwrap();
    let lines = "back\nreset\nse perdre\nsend(a,b)\nfire reset\nback\nload truck\n6\nchart\n";
    assert_eq!(column(&result(&bench, &[], lines).1["trace"], "event")[1..], names);
    let answer = script(&bench, &["model"], &format!("{lines}\u{1B}[2J"));
    assert!(!(answer.out + &answer.err).contains(['\u{1B}', '\u{9B}', '\u{202E}']));
}

#[test]
fn a_file_that_is_no_script_is_given_up() {
    let (status, object) = stairs(&"nonsense\n".repeat(5000));
    assert_eq!((status, codes(&object).len()), (2, 51));
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_ends_a_long_command_with_a_result() {
    let bench = with_events("event e then @a n ≔ n + 1 end");
    fs::write(bench.path("script"), "save started\nrandom 999999999\nsave finished").unwrap();
    let mut command = bench.command(&["animate", "model", "--json"]);
    command.stdin(File::open(bench.path("script")).unwrap());
    let mut child = command.stdout(File::create(bench.path("out")).unwrap()).spawn().unwrap();
    // Ctrl-C is signal 2, and is caught only during a command.
    crate::support::eventually("the walk begins", || {
        let started = bench.path("started").exists();
        std::thread::sleep(std::time::Duration::from_millis(100));
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:\t")).unwrap();
        (started && u64::from_str_radix(caught, 16).unwrap() & 2 != 0).then_some(())
    });
    let kill = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("/bin/sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(3));
    let object: Value = serde_json::from_slice(&fs::read(bench.path("out")).unwrap()).unwrap();
    assert!(object["trace"].is_array() && !bench.path("finished").exists());
}
