//! Theories, through every command.

use std::fs;

use rstest::rstest;
use serde_json::Value;

use crate::support::{Bench, codes, column};

const LISTS: &str = include_str!("fixtures/lists.eventb");
const LIBRARY: &str = "context c extends Closure Sequences Sums WellFounded end";

fn obligations(bench: &Bench, path: &str) -> Vec<(String, String)> {
    let (status, all) = bench.json(&["obligations", path]);
    assert_eq!(status, 0, "{all}");
    let mut all = Vec::from_iter(
        column(&all["obligations"], "name").into_iter().zip(column(&all["obligations"], "goal")),
    );
    all.sort();
    all
}

fn proved(bench: &Bench, only: &str) -> Value {
    bench.json(&["prove", "model", "--only", only]).1["obligations"][0].clone()
}

#[rstest]
#[case("push(cons(1, nil), 2)", "cons(1, cons(2, nil))")]
#[case("size(push(push(nil, red), green))", "2")]
#[case("rest(cons({1}, cons(∅, nil)))", "cons(∅, nil)")]
#[case("card(Option(Colour × BOOL))", "5")]
#[case("card(Option(1‥3))", "4")]
#[case("finite(List(BOOL))", "⊥")]
#[case("cons(1, nil) ∈ List(ℕ) ∧ cons(−1, nil) ∉ List(ℕ)", "⊤")]
#[case("∃l·l ∈ List(BOOL) ∧ size(l) = 3", "⊤")]
#[case("{some(c) ∣ go(c)}", "{some(green)}")]
#[case("1 ⊕ 2 ⊕ half(6)", "6")]
#[case("safe(6, 0) ↦ safe(6, 2)", "0 ↦ 3")]
#[case("fact(10)", "3628800")]
#[case("majority({red}) ∨ ¬majority({red, green})", "⊥")]
fn operators_are_computed(#[case] formula: &str, #[case] value: &str) {
    let (_, answer) = Bench::new(LISTS).json(&["eval", formula, "--in", "model"]);
    assert_eq!(answer["value"], value, "{answer}");
}

#[rstest]
#[case("card(closure(λn·n ∈ 1‥39 ∣ n + 1))", "780")]
#[case("wellFounded(λn·n ∈ 1‥39 ∣ n + 1)", "⊤")]
#[case("wellFounded(λn·n ∈ 0‥39 ∣ (n + 1) mod 40)", "⊥")]
#[case("sum(λn·n ∈ 1‥1000 ∣ n)", "500500")]
#[case("tail(append(append(∅, 7), 8))", "{1 ↦ 8}")]
#[case("{2 ↦ 1} ∈ seq(ℤ) ∨ {1 ↦ −1} ∈ seq(ℕ)", "⊥")]
fn the_library_is_computed(#[case] formula: &str, #[case] value: &str) {
    let (_, answer) = Bench::new(LIBRARY).json(&["eval", formula, "--in", "model"]);
    assert_eq!(answer["value"], value, "{answer}");
}

#[rstest]
#[case("half(3)")]
#[case("head(nil ⦂ List(ℤ))")]
#[case("fact(−1)")]
fn a_use_outside_its_condition_is_ill_defined(#[case] formula: &str) {
    let (status, answer) = Bench::new(LISTS).json(&["eval", formula, "--in", "model"]);
    assert_eq!((status, codes(&answer)), (2, vec!["E0503".into()]), "{answer}");
}

#[test]
fn the_library_is_proved() {
    let answer = Bench::new(LIBRARY).run(&["prove", "model"]);
    assert_eq!(answer.status, 0, "{}", answer.out);
}

#[test]
fn obligations_have_rodins_names_and_show_operators_by_name() {
    let all = obligations(&Bench::new(LISTS), "model");
    let names = Vec::from_iter(all.iter().map(|(name, _)| &**name));
    let expected = "base/WD-AXM filled/S-INF half/Op-WD longer/S-THM majority/Op-WD twice/C twice/S/other ⊕/Op-ASSOC ⊕/Op-COMMUT";
    assert!(expected.split(' ').all(|name| names.contains(&name)), "{names:?}");
    let goal = |name: &str| &*all.iter().find(|(own, _)| own == name).unwrap().1;
    assert_eq!(goal("put/room/INV"), "size(push(q, j)) ≤ 2");
    assert_eq!(goal("⊕/Op-COMMUT"), "∀x,y·x ⊕ y = y ⊕ x");
    assert_eq!(goal("take/remove/WD"), "∃head,rest·q = cons(head, rest)");
}

#[test]
fn a_theory_and_its_user_are_proved_and_the_proofs_are_checked() {
    let bench = Bench::new(LISTS);
    let (status, all) = bench.json(&["prove", "model", "--certify", "proofs"]);
    assert_eq!(status, 0, "{all}");
    let evidence = column(&bench.json(&["verify", "model", "proofs"]).1["obligations"], "evidence");
    assert!(evidence.iter().all(|own| own != "rejected" && own != "missing"), "{evidence:?}");
}

/// Lists over any finite carrier set that stood for them would be short.
#[rstest]
#[case::long("∀l·l ∈ List(BOOL) ⇒ size(l) < 3", "refuted")]
#[case::infinite("finite(List(BOOL))", "refuted")]
#[case::never_its_own_rest("∀l,x·x ∈ T ⇒ cons(x, l) ≠ l ∨ size(l) < 0", "proved")]
#[case::by_axioms("fact(3) = 7", "refuted")]
fn counterexamples_have_real_lists(#[case] claim: &str, #[case] status: &str) {
    let bench =
        Bench::new(&LISTS.replace(
            "  theorem @natural",
            &format!("  theorem @claim {claim}\n  theorem @natural"),
        ));
    assert_eq!(proved(&bench, "Lists/claim/S-THM")["status"], status);
}

#[test]
fn a_false_theorem_fails_the_run_and_its_users_rest_on_it() {
    let theory = "theory t operator f(n ∈ ℤ) ≔ n + 1 theorem @wrong ∀n·f(n) = n end";
    let answer =
        Bench::new(&format!("{theory}\ncontext c extends t axioms theorem @use f(1) = 1 end"))
            .run(&["prove", "model"]);
    assert!(
        answer.status == 1 && answer.out.contains("c's proofs rest on t/wrong/S-THM"),
        "{}",
        answer.out
    );
}

#[test]
fn hints_use_a_theorys_operators_and_facts() {
    let bench = Bench::new(LISTS);
    let hint = "proof Lists/longer/S-THM\n  induct l\nproof Lists/filled/S-INF\n  cut size(nil ⦂ List(T)) = 0\n    apply @Lists/size\n";
    fs::write(bench.path("model/m.hints"), hint).unwrap();
    let (status, answer) = bench.json(&["prove", "model", "--only", "Lists/*/S-*"]);
    assert!(status == 0 && !codes(&answer).contains(&"W0602".into()), "{answer}");
}

#[test]
fn contradictory_axioms_of_a_theory_are_reported() {
    let (_, answer) = Bench::new("theory t operator k ⦂ ℤ axioms @a k > 0 @b k < 0 end")
        .json(&["prove", "model"]);
    assert!(
        answer["diagnostics"][0]["message"].as_str().unwrap().contains("contradict"),
        "{answer}"
    );
}

#[test]
fn a_context_is_not_taken_for_a_theorem_by_its_name() {
    let bench = Bench::new(
        "context \"theorem x\" constants k axioms @a k = 1 theorem @t k ∗ k ∗ k = 1 end",
    );
    assert_eq!(bench.run(&["prove", "model"]).status, 0);
}

/// 1 + 2 + 4 queues, each with `none` or one of two jobs.
#[rstest]
fn every_state_is_counted(
    #[values(&[][..], &["--engine", "explicit", "--jobs", "2"][..])] more: &[&str],
) {
    let (status, answer) =
        Bench::new(LISTS).json(&[&["modelcheck", "model", "--size", "JOB=2"], more].concat());
    assert_eq!((status, &answer["states"]), (0, &21.into()), "{answer}");
}

#[rstest]
fn an_engine_that_cannot_encode_a_datatype_says_so(#[values("bounded", "symbolic")] engine: &str) {
    let (status, answer) =
        Bench::new(LISTS).json(&["modelcheck", "model", "--size", "JOB=2", "--engine", engine]);
    assert!(
        status == 3 && answer["reason"].as_str().unwrap().contains("explicit engine"),
        "{answer}"
    );
}

#[rstest]
fn every_engine_checks_direct_definitions_and_their_conditions(
    #[values("explicit", "bounded", "symbolic")] engine: &str,
) {
    let bench = Bench::new(
        "theory t datatype Light case on case off operator half(n ∈ ℤ) where n ≠ 3 ≔ n ÷ 2 end
         machine m sees t variables n l invariants @a n ∈ 0‥5 ∧ l ∈ Light @b half(n) < 9
         events event INITIALISATION then @a n, l ≔ 0, on end event e where @g n < 5 then @a n, l ≔ n + 1, off end end",
    );
    let (_, answer) = bench.json(&["modelcheck", "model", "--engine", engine]);
    assert_eq!(answer["violation"]["kind"], "well-definedness", "{answer}");
    assert_eq!(answer["trace"][3]["state"]["l"], "off");
}

#[test]
fn a_trace_with_lists_is_saved_and_replayed() {
    let bench = Bench::new(&LISTS.replace("size(q) < 2", "size(q) < 3"));
    let (status, answer) =
        bench.json(&["modelcheck", "model", "--size", "JOB=1", "--save-trace", "t.json"]);
    assert_eq!(
        (status, &answer["trace"][3]["state"]["q"]),
        (1, &"cons(JOB1, cons(JOB1, cons(JOB1, nil)))".into())
    );
    let replay = bench.run(&["animate", "model", "--replay", "t.json"]);
    assert!(replay.status == 1 && replay.out.contains("room"), "{}{}", replay.out, replay.err);
}

#[test]
fn the_way_to_rodin_and_back_keeps_obligations_and_comments() {
    let bench = Bench::new(LISTS);
    assert_eq!(bench.run(&["fmt", "model", "--check"]).status, 0);
    assert_eq!(bench.run(&["export", "model", "-o", "a.zip"]).status, 0);
    let imported = bench.run(&["import", "a.zip", "-o", "back"]);
    assert_eq!(imported.status, 0, "{}", imported.err);
    let expected = obligations(&bench, "model");
    assert_eq!(obligations(&bench, "a.zip"), expected);
    assert_eq!(obligations(&bench, "back"), expected);
    assert!(
        fs::read_to_string(bench.path("back/Lists.eventb")).unwrap().contains("// How long it is.")
    );
}

#[test]
fn diff_names_a_changed_definition_and_the_report_shows_axioms() {
    let bench = Bench::new(LISTS);
    fs::write(bench.path("new.eventb"), LISTS.replace("≔ 1 + size(r)", "≔ 2 + size(r)")).unwrap();
    let changes = bench.run(&["diff", "model", "new.eventb"]).out;
    assert!(
        changes.contains("definition Lists/size") && changes.contains("2 + size(r)"),
        "{changes}"
    );
    bench.save("context c extends Sums end");
    bench.run(&["report", "model", "-o", "r.html"]);
    assert!(fs::read_to_string(bench.path("r.html")).unwrap().contains("Three axioms define it"));
}

/// A project that uses `double` from the theory `Maths` of the project `Basics`.
fn workspace() -> Bench {
    let bench = Bench::new("context c axioms theorem @a double(2) = 4 ∧ 1 plus 1 = 2 end");
    let handle = "/Basics/Maths.dtf|org.eventb.theory.core.deployedTheoryRoot#Maths";
    let path = format!(
        r#"<T.theoryLanguageRoot><T.availableTheoryProject><T.availableTheory T.availableTheory="{handle}"/></T.availableTheoryProject></T.theoryLanguageRoot>"#
    );
    fs::write(bench.path("model/Path.tul"), path.replace("T.", "org.eventb.theory.core.")).unwrap();
    bench
}

#[test]
fn a_missing_theory_is_one_error_that_says_where_it_was_sought() {
    let (_, answer) = workspace().json(&["check", "model"]);
    assert_eq!(codes(&answer), ["E0010"]);
    assert!(
        answer["diagnostics"][0]["message"]
            .as_str()
            .unwrap()
            .contains("Maths.dtf or Maths.tuf in Basics")
    );
    let (_, answer) = Bench::new("context c extends Maths axioms @a p(1, 2) ∧ q(1) end")
        .json(&["check", "model"]);
    assert_eq!(codes(&answer), ["E0302"]);
}

#[test]
fn a_deployed_theory_is_found_by_the_name_of_its_project() {
    let bench = workspace();
    let operator = |name: &str, notation: &str, arguments: &[&str], body: &str| {
        let arguments: String = arguments
            .iter()
            .map(|x| format!(r#"<T.scOperatorArgument name="{x}" C.type="ℤ"/>"#))
            .collect();
        format!(
            r#"<T.scNewOperatorDefinition C.label="{name}" T.formulaType="true" T.notationType="{notation}">{arguments}<T.scDirectOperatorDefinition T.formula="{body}"/></T.scNewOperatorDefinition>"#
        )
    };
    let all = operator("double", "PREFIX", &["n"], "n plus n")
        + &operator("plus", "INFIX", &["a", "b"], "a+b");
    let xml = format!("<T.deployedTheoryRoot>{all}</T.deployedTheoryRoot>");
    fs::create_dir(bench.path("elsewhere")).unwrap();
    fs::write(
        bench.path("elsewhere/.project"),
        "<projectDescription><name>Basics</name></projectDescription>",
    )
    .unwrap();
    fs::write(bench.path("elsewhere/Maths.tuf"), "not what is deployed").unwrap();
    fs::write(
        bench.path("elsewhere/Maths.dtf"),
        xml.replace("T.", "org.eventb.theory.core.").replace("C.", "org.eventb.core."),
    )
    .unwrap();
    assert_eq!(proved(&bench, "c/a/THM")["status"], "proved");
}

#[rstest]
#[case::no_value("datatype D case c(x ∈ D)", "E0314")]
#[case::set_of_itself("datatype D case a case c(x ∈ ℙ(D))", "E0314")]
#[case::set_of_itself_inside(
    "datatype B(T) case b(y ∈ ℙ(T)) datatype D case a case c(x ∈ B(D))",
    "E0314"
)]
#[case::mutual_datatypes("datatype D case a case c(x ∈ ℙ(E)) datatype E case e(y ∈ D)", "E0314")]
#[case::other_instance("datatype D(T) case a case c(x ∈ D(ℙ(T)))", "E0314")]
#[case::stray_field("datatype D case c(x ∈ T)", "E0313")]
#[case::direct_recursion("operator f(n ∈ ℤ) ≔ f(n) + 1", "E0314")]
#[case::mutual_operators("operator f(n ∈ ℤ) ≔ g(n) + 1 operator g(n ∈ ℤ) ≔ f(n)", "E0314")]
#[case::same_argument("operator f(n ∈ N) match n case z ≔ 0 case s(m) ≔ f(n) + 1", "E0314")]
#[case::larger_argument("operator f(n ∈ N) match n case z ≔ 0 case s(m) ≔ f(s(m)) + 1", "E0314")]
#[case::field_is_hidden(
    "operator f(n ∈ N) match n case z ≔ 0 case s(m) ≔ max({m·m ∈ N ∣ f(m)}) + 1",
    "E0314"
)]
#[case::other_types("operator f(n ∈ N, x ∈ T) match n case z ≔ 0 case s(m) ≔ f(m, {x})", "E0314")]
#[case::case_twice("operator f(n ∈ N) match n case z ≔ 0 case z ≔ 1 case s(m) ≔ 0", "E0313")]
#[case::case_missing("operator f(n ∈ N) match n case z ≔ 0", "E0313")]
#[case::pattern_names_an_argument(
    "operator f(n ∈ N, k ∈ N) match n case z ≔ 0 case s(k) ≔ 0",
    "E0306"
)]
#[case::stray_parameter("operator f(n ∈ ℤ) ≔ card(T) + n", "E0313")]
#[case::no_definition("operator f(n ∈ ℤ)", "E0313")]
#[case::name_taken("operator z ≔ 1", "E0306")]
#[case::arity("axioms @a s(z, z) = z", "E0209")]
#[case::no_operator("axioms @a ∀f·f ∈ ℤ × ℤ → ℤ ⇒ f(1, 2) = 0", "E0209")]
#[case::misplaced("operator f(n ∈ ℤ) ≔ 1 where n > 0", "E0109")]
#[case::explosion(&format!("operator d(n ∈ ℤ) ≔ n + n axioms @a {}1{} > 0", "d(".repeat(40), ")".repeat(40)), "E0208")]
fn a_faulty_definition_is_one_error(#[case] text: &str, #[case] code: &str) {
    let (_, answer) =
        Bench::new(&format!("theory t parameters T datatype N case z case s(p ∈ N) {text} end"))
            .json(&["check", "model"]);
    assert_eq!(codes(&answer), [code], "{answer}");
}

#[test]
fn the_words_of_theories_are_names_elsewhere() {
    let text = "context c constants theory operator datatype parameters axioms\n@a theory = 1 @b operator = theory\n@c datatype = operator ∧ parameters = 1 end";
    assert_eq!(Bench::new(text).run(&["check", "model"]).status, 0);
}
