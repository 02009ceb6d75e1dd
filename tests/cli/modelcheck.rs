//! `ebrust modelcheck`: verdicts, limits and files. The counts follow from the models' texts.

use std::fs;

use rstest::rstest;
use serde_json::json;

use crate::support::{Bench, codes, column};

/// `top + 1` states in a row, and a way back from the last.
pub const LIFT: &str = "\
context c constants top axioms @top top ∈ ℕ1 end
machine m sees c variables n
invariants
  @room n ∈ 0‥4
events
  event INITIALISATION then @a n ≔ 0 end
  event up where @below n < top then @a n ≔ n + 1 end
  event drop where @at_top n = top then @a n ≔ 0 end
  event repair where @broken n < 0 then @a n ≔ 0 end
end
";

const ENDLESS: &str = "\
machine m variables n invariants @type n ∈ ℕ
events
  event INITIALISATION then @a n ≔ 0 end
  event up then @a n ≔ n + 1 end
end
";

const ONCE: &str = "\
machine m variables done invariants @type done ∈ BOOL
events
  event INITIALISATION then @a done ≔ FALSE end
  event finish where @not_yet done = FALSE then @a done ≔ TRUE end
end
";

/// The gluing invariant is false after the first step.
const REFINED: &str = "\
machine m0 variables x invariants @type x ∈ 0‥1
events event INITIALISATION then @a x ≔ 0 end event flip then @a x ≔ 1 − x end end
machine m1 refines m0 variables y invariants @own y ∈ {0, 2} @glue y = x
events event INITIALISATION then @a y ≔ 0 end event flip refines flip then @a y ≔ 2 − y end end
";

pub fn check(bench: &Bench, flags: &[&str]) -> (i32, serde_json::Value) {
    bench.json(&[&["modelcheck", "model"], flags].concat())
}

#[test]
fn holds_is_for_a_named_instance() {
    let bench = Bench::new(LIFT);
    let (status, object) = check(&bench, &["--const", "top=3"]);
    assert_eq!((status, &object["verdict"]), (0, &json!("holds")));
    assert_eq!((&object["states"], &object["transitions"]), (&json!(4), &json!(4)));
    assert_eq!(object["constants"], json!({"top": "3"}));
    assert_eq!(object["never_fired"], json!(["repair"]));
    assert!(object.get("trace").is_none() && object.get("reason").is_none());
    let text = bench.run(&["modelcheck", "model", "--const", "top=3"]).out;
    for part in ["top = 3", "\nholds\n", "4 states, 4 transitions", "never fired  repair"] {
        assert!(text.contains(part), "{part}: {text}");
    }
}

#[rstest]
fn a_violation_has_a_shortest_trace(#[values("explicit", "symbolic", "bounded")] engine: &str) {
    let (status, object) = check(&Bench::new(LIFT), &["--const", "top=9", "--engine", engine]);
    assert_eq!((status, &object["verdict"]), (1, &json!("violated")));
    let violation = &object["violation"];
    assert_eq!((&violation["kind"], &violation["label"]), (&json!("invariant"), &json!("room")));
    assert_eq!(violation["line"], 4);
    assert_eq!(column(&object["trace"], "event"), ["INITIALISATION", "up", "up", "up", "up", "up"]);
    assert_eq!(object["trace"][5], json!({"event": "up", "parameters": {}, "state": {"n": "5"}}));
}

#[test]
fn the_text_shows_the_line_and_what_changed() {
    let model = LIFT.replace("variables n", "variables n k").replace("0‥4", "0‥1 ∧ k ∈ ℕ");
    let model = model.replacen("@a n ≔ 0", "@a n, k ≔ 0, 7", 1);
    let text = Bench::new(&model).run(&["modelcheck", "model", "--const", "top=2"]).out;
    let expected = "  model/m.eventb:4:3
  │ @room n ∈ 0‥1 ∧ k ∈ ℕ

  0  INITIALISATION
       n = 0
       k = 7
  1  up
       n = 1
  2  up
       n = 2

violated: invariant m/room
";
    assert!(text.contains(expected), "{text}");
}

#[test]
fn a_deadlock_is_a_violation_unless_it_is_allowed() {
    let bench = Bench::new(ONCE);
    let (status, object) = check(&bench, &[]);
    assert_eq!((status, &object["violation"]["kind"]), (1, &json!("deadlock")));
    let (status, object) = check(&bench, &["--no-deadlock"]);
    assert_eq!((status, &object["states"], &object["deadlock"]), (0, &json!(2), &json!(false)));
}

#[test]
fn a_state_beyond_the_bound_is_checked_but_is_no_deadlock() {
    let bench = Bench::new(ENDLESS);
    let (status, object) = check(&bench, &["--bound", "n <= 3"]);
    assert_eq!((status, &object["states"], &object["cut_off"]), (0, &json!(5), &json!(1)));
    assert_eq!(object["bound"], "n ≤ 3");
    let text = bench.run(&["modelcheck", "model", "--bound", "n <= 3"]).out;
    assert!(text.contains("holds within n ≤ 3"), "{text}");
    assert_eq!(check(&Bench::new(LIFT), &["--const", "top=9", "--bound", "n ≤ 4"]).0, 1);
}

#[rstest]
#[case(&["--depth", "7"])]
#[case(&["--max-states", "100"])]
#[case(&["--timeout", "0.05"])]
#[case(&["--memory", "1"])]
fn a_limit_gives_incomplete(#[case] flags: &[&str]) {
    let (status, object) = check(&Bench::new(ENDLESS), flags);
    assert_eq!((status, &object["verdict"]), (3, &json!("incomplete")), "{object}");
    assert!(object["reason"].is_string() && object["states"].is_u64());
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_gives_incomplete() {
    let bench = Bench::new(ENDLESS);
    let answer = bench.interrupted(&["modelcheck", "model", "--json"]);
    assert_eq!(answer.status, 3);
    assert!(answer.out.contains(r#""verdict":"incomplete""#), "{}", answer.out);
}

#[test]
fn an_axiom_that_is_not_confirmed_never_gives_holds() {
    // It is false, but only for numbers far too large to come upon.
    let axiom = "@cubes ∀x,y,z·x∗x∗x + y∗y∗y + z∗z∗z ≠ 33";
    let bench = Bench::new(&LIFT.replace("@top top ∈ ℕ1", &format!("@top top = 3 {axiom}")));
    let (status, object) = check(&bench, &[]);
    assert_eq!((status, &object["verdict"]), (3, &json!("incomplete")), "{object}");
}

#[test]
fn the_concrete_machine_alone_says_what_it_leaves_out() {
    let bench = Bench::new(REFINED);
    let (status, object) = check(&bench, &[]);
    assert_eq!((status, &object["violation"]["label"]), (1, &json!("glue")));
    let (status, object) = check(&bench, &["--concrete"]);
    assert_eq!((status, &object["unchecked"]), (0, &json!(["m0/type", "m1/glue"])));
    let text = bench.run(&["modelcheck", "model", "--concrete"]).out;
    assert!(text.contains("not checked: m0/type, m1/glue"), "{text}");
}

#[rstest]
#[case::symbolic(&["--engine", "symbolic", "--symmetry"], "E0501", "the symbolic one lists no")]
#[case::order(&["--order", "declaration"], "E0501", "needs the symbolic engine")]
#[case::no_states(&["--engine", "bounded", "--symmetry"], "E0501", "explicit engine")]
#[case::machine(&["--machine", "mm"], "E0501", "did you mean `m`")]
#[case::set(&["--size", "S=2"], "E0501", "no carrier set called `S`")]
#[case::twice(&["--const", "top=1", "--const", "top=2"], "E0504", "`top`")]
#[case::against_the_axioms(&["--const", "top=0"], "E0504", "axiom")]
#[case::no_instance(&["--const", "top=0", "--engine", "bounded"], "E0504", "axiom")]
#[case::bound(&["--bound", "n + 1"], "E0501", "predicate")]
#[case::scenario(&["--scenario", "big"], "E0705", "ebrust.toml")]
#[case::no_actors(&["--chart", "c.svg"], "E0501", "actor")]
#[case::no_folder(&["--save-trace", "nowhere/t.json"], "E0707", "nowhere")]
fn a_wrong_call_has_no_verdict(#[case] flags: &[&str], #[case] code: &str, #[case] cause: &str) {
    let (status, object) = check(&Bench::new(LIFT), flags);
    assert_eq!((status, codes(&object)), (2, vec![code.into()]));
    assert!(object["diagnostics"].to_string().contains(cause), "{object}");
    assert!(object.get("verdict").is_none());
}

#[test]
fn several_candidates_are_listed() {
    let bench = Bench::new(&(REFINED.to_owned() + ONCE));
    let (status, object) = check(&bench, &[]);
    assert_eq!((status, codes(&object)), (2, vec!["E0706".into()]));
    let message = &column(&object["diagnostics"], "message")[0];
    assert!(message.contains("`m1`") && message.contains("`m`") && !message.contains("`m0`"));
    assert_eq!(check(&bench, &["--machine", "m0"]).0, 0);
}

#[test]
fn errors_matter_where_the_machine_needs_them() {
    let bench = Bench::new(&REFINED.replace("y = x", "y = TRUE"));
    for flags in [&[][..], &["--machine", "m1"]] {
        let (status, object) = check(&bench, flags);
        assert_eq!((status, object.get("verdict")), (2, None));
    }
    let (status, object) = check(&bench, &["--machine", "m0"]);
    assert_eq!((status, codes(&object)), (0, vec!["W0702".into()]));
}

#[test]
fn a_saved_trace_and_the_json_agree() {
    let bench = Bench::new(LIFT);
    let (_, object) = check(&bench, &["--const", "top=9", "--save-trace", "saved.json"]);
    fs::write(bench.path("printed.json"), object.to_string()).unwrap();
    let [saved, printed] = ["saved.json", "printed.json"]
        .map(|name| ebrust_machine::trace::load(&bench.path(name)).unwrap());
    assert_eq!((saved.trace.len(), &saved), (6, &printed));
    let (status, object) = check(&bench, &["--const", "top=3", "--save-trace", "none.json"]);
    assert_eq!((status, codes(&object)), (0, vec!["W0703".into()]));
    assert!(!bench.path("none.json").exists());
}

#[test]
fn the_animator_replays_the_json() {
    let bench = Bench::new(LIFT);
    let printed = bench.run(&["modelcheck", "model", "--const", "top=9", "--json"]).out;
    fs::write(bench.path("printed.json"), printed).unwrap();
    let answer = bench.run(&["animate", "model", "--replay", "printed.json"]);
    assert_eq!(answer.status, 1, "{}{}", answer.out, answer.err);
    assert!(answer.out.contains("room"), "{}", answer.out);
}

/// Of the 2³ sets of lit lamps, only the sizes 0 to 3 differ by more than a renaming.
#[rstest]
#[case(&[], 8)]
#[case(&["--symmetry"], 4)]
fn symmetry_is_used_only_when_asked_for(#[case] flags: &[&str], #[case] states: u64) {
    let model = "context c sets LAMP end
        machine m sees c variables lit invariants @type lit ⊆ LAMP events
        event INITIALISATION then @a lit ≔ ∅ end
        event light any x where @g x ∈ LAMP then @a lit ≔ lit ∪ {x} end end";
    let (status, object) = check(&Bench::new(model), &[&["--size", "LAMP=3"], flags].concat());
    assert_eq!((status, &object["states"]), (0, &json!(states)), "{object}");
}

#[rstest]
fn no_output_replaces_a_model(#[values("--save-trace", "--graph")] flag: &str) {
    let bench = Bench::new(ONCE);
    let (status, object) = check(&bench, &[flag, "model/m.eventb"]);
    assert_eq!((status, codes(&object)), (2, vec!["E0707".into()]));
    assert_eq!(fs::read_to_string(bench.path("model/m.eventb")).unwrap(), ONCE);
}

#[test]
fn the_graph_has_each_state_and_transition_or_is_refused() {
    let bench = Bench::new(LIFT);
    assert_eq!(check(&bench, &["--const", "top=2", "--graph", "g.svg"]).0, 0);
    let mut words = words_of(&bench, "g.svg");
    words.sort();
    assert_eq!(words, ["INITIALISATION", "drop", "m", "n = 0", "n = 1", "n = 2", "up", "up"]);

    let bench = Bench::new(ENDLESS);
    let (status, object) = check(&bench, &["--bound", "n < 500", "--graph", "g.svg"]);
    assert_eq!((status, codes(&object)), (2, vec!["E0707".into()]));
    assert!(object["verdict"] == "holds" && !bench.path("g.svg").exists());
}

/// Two letters are posted. The second arrives first, and a third never does.
const POST: &str = "\
machine m variables mail turn invariants @type mail ⊆ ℕ ∧ turn ∈ ℕ
events
  event INITIALISATION then @a mail, turn ≔ ∅, 0 end
  event post where @g turn < 2 then @a mail, turn ≔ mail ∪ {turn + 1}, turn + 1 end
  event read where @g turn = 2 then @a mail, turn ≔ mail ∖ {2}, 3 end
  event answer where @g turn = 3 then @a mail, turn ≔ {9}, 4 end
end
";

fn post_office(reader: &str) -> Bench {
    let bench = Bench::new(POST);
    let actors = format!("[{{events = 'post', name = 'Ann'}}, {{events = '*', name = {reader}}}]");
    let settings = format!("[chart]\nchannels = ['mail']\nactors = {actors}");
    fs::write(bench.path("model/ebrust.toml"), settings).unwrap();
    bench
}

#[test]
fn a_chart_shows_a_message_that_is_overtaken() {
    let text = post_office("'Bob'").run(&["modelcheck", "model"]).out;
    let expected = "
     Ann     Bob
  0   ┊       ┊      INITIALISATION
  1   ●       ┊      post
      ├──╮    ┊        mail(1) → Bob
  2   ●  │    ┊      post
      ├──│─╮  ┊        mail(2) → Bob
  3   ┊  │ ╰─▶●      read  ← mail(2) of step 2
  4   ┊  ╰───▶●      answer  ← mail(1) of step 1
      ┊       ├──╮     mail(9)
                 ▽   still in transit
";
    assert!(text.contains(expected), "{text}");
}

#[test]
fn names_stay_text_in_a_chart() {
    let bench = post_office(r#""</text><script>&\u001b""#);
    assert_eq!(check(&bench, &["--chart", "c.svg"]).0, 1);
    let words = words_of(&bench, "c.svg");
    for word in ["</text><script>&\u{FFFD}", "Ann", "answer", "mail(1)", "mail(2)", "mail(9)"] {
        assert!(words.iter().any(|own| own == word), "{word}: {words:?}");
    }
    assert!(!bench.run(&["modelcheck", "model"]).out.contains('\x1b'));
}

#[test]
fn names_stay_text_in_a_graph() {
    let bench = Bench::new("");
    let machine = r#"<org.eventb.core.machineFile version="5">
        <org.eventb.core.event name="a" org.eventb.core.label="INITIALISATION"/>
        <org.eventb.core.event name="b" org.eventb.core.label="&lt;b&gt;&amp;"/>
        </org.eventb.core.machineFile>"#;
    fs::write(bench.path("m.bum"), machine).unwrap();
    assert_eq!(bench.json(&["modelcheck", "m.bum", "--graph", "g.svg"]).0, 0);
    assert!(words_of(&bench, "g.svg").contains(&"<b>&".to_string()));
}

fn words_of(bench: &Bench, picture: &str) -> Vec<String> {
    let text = fs::read_to_string(bench.path(picture)).unwrap();
    let document = roxmltree::Document::parse(&text).unwrap();
    let words = document.descendants().filter(|node| node.has_tag_name("text"));
    words.map(|node| node.text().unwrap().into()).collect()
}

#[rstest]
fn a_bound_that_admits_no_state_checks_nothing(#[values("explicit", "symbolic")] engine: &str) {
    let flags = ["--const", "top=9", "--bound", "n > 3", "--engine", engine];
    let (status, object) = check(&Bench::new(LIFT), &flags);
    assert_eq!((status, &object["verdict"]), (3, &json!("incomplete")), "{object}");
}

#[test]
fn the_files_that_are_written_are_listed() {
    let flags = ["--const", "top=9", "--save-trace", "t.json", "--graph", "g.svg"];
    assert_eq!(check(&Bench::new(LIFT), &flags).1["written"], json!(["t.json", "g.svg"]));
}
