//! `ebrust railway` on scheme plans.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::{Bench, codes, column, files_under};

const LINE: &str = "\
plan Plain line
line In > A > B > Out
entry In
exit Out
signal S1 In > A
signal S2 A > B
route 1 S1 > S2
route 2 S2 > Out
";
const SAFE: &str = "Route,Normal,Reverse,Clear\n1,,,A\n2,,,B\n";
const UNSAFE: &str = "Route,Normal,Reverse,Clear\n1,,,B\n2,,,B\n";

/// The folder `site` has this plan, and this control table unless that is empty.
fn site(plan: &str, control: &str) -> Bench {
    let bench = Bench::new("");
    fs::create_dir(bench.path("site")).unwrap();
    fs::write(bench.path("site/site.plan"), plan).unwrap();
    if !control.is_empty() {
        fs::write(bench.path("site/control.csv"), control).unwrap();
    }
    bench
}

fn model(name: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("models").join(name).display().to_string()
}

fn texts(svg: &str) -> BTreeSet<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.filter_map(|node| node.text().map(String::from)).collect()
}

#[test]
fn the_double_junction_is_safe() {
    let (status, object) = Bench::new("").json(&["railway", &model("double-junction")]);
    assert_eq!((status, &object["verdict"], codes(&object)), (0, &json!("holds"), vec![]));
    let sizes = ["routes", "points", "signals", "trains"].map(|field| object[field].clone());
    assert_eq!(sizes, [10, 4, 9, 2]);
}

/// The hazards and the cells are those of section 6.1 of the paper.
#[rstest]
#[case("no-driving-rules", "collision", None)]
#[case("missing-clear-track", "collision", Some(("3A", "Clear")))]
#[case("wrong-point", "derailment", Some(("3A", "Reverse")))]
#[case("early-release", "derailment", Some(("16A", "P102")))]
fn a_fault_of_the_paper_is_found_and_blamed(
    #[case] fault: &str,
    #[case] hazard: &str,
    #[case] cell: Option<(&str, &str)>,
) {
    let path = model(&format!("double-junction/faults/{fault}"));
    let (status, object) = Bench::new("").json(&["railway", &path]);
    assert_eq!((status, &object["violation"]["hazard"]), (1, &json!(hazard)));
    assert_eq!(object["violation"]["kind"], "invariant");
    let steps = |field: &str| object[field].as_array().unwrap().len();
    assert_eq!(steps("trace"), steps("movements") + 1);
    let Some((route, title)) = cell else {
        assert_eq!(object["suspects"], json!([]));
        return assert!(object["plan_fault"].as_str().unwrap().contains("driving rules"));
    };
    let first = &object["suspects"][0];
    assert_eq!((&first["route"], &first["confirmed"]), (&json!(route), &json!(true)));
    assert!(first["heading"].as_str().unwrap().contains(title), "{first}");
    assert!(first["column"].is_u64(), "{first}");
    let table = fs::read_to_string(first["file"].as_str().unwrap()).unwrap();
    let row = table.lines().nth(first["line"].as_u64().unwrap() as usize - 1).unwrap();
    assert!(row.contains(route), "{row}");
}

#[test]
fn an_accident_is_told_in_railway_words() {
    let answer = site(LINE, UNSAFE).run(&["railway", "site"]);
    assert_eq!((answer.status, &*answer.err), (1, ""));
    for expected in [
        "up to 2 at once",
        "Route 1 is set; S1 shows proceed\n",
        "Train 1 enters at In\n",
        "6  Train 2 passes S1 and runs from In onto A\n",
        "violated: collision on A: train 2 runs into train 1\n",
        "route 1 does not require A clear\n  site/control.csv:2:5\n  │ 1,,,B\n  │     ^\n",
        "add A to Clear",
    ] {
        assert!(answer.out.contains(expected), "{expected} is not in\n{}", answer.out);
    }
    assert!(!answer.out.contains(['↦', '∈']) && !answer.out.contains("invariant"));
}

#[test]
fn one_train_cannot_collide_and_a_search_cut_short_says_so() {
    let bench = site(LINE, UNSAFE);
    assert_eq!(bench.json(&["railway", "site", "--trains", "1"]).0, 0);
    let (status, object) = bench.json(&["railway", "site", "--no-diagnosis"]);
    assert_eq!((status, &object["suspects"]), (1, &Value::Null));
    let large = model("stations/large");
    let (status, object) = bench.json(&["railway", &large, "--trains", "9", "--timeout", "0.001"]);
    assert_eq!((status, &object["verdict"]), (3, &json!("incomplete")));
    assert_eq!(files_under(&bench.path("site")).len(), 2);
}

#[rstest]
fn modelcheck_agrees_on_what_is_emitted(
    #[values(SAFE, UNSAFE)] control: &str,
    #[values("symbolic", "explicit")] engine: &str,
) {
    let bench = site(LINE, control);
    let (status, own) = bench.json(&["railway", "site", "--emit", "out", "--engine", engine]);
    let (other_status, other) = bench.json(&["modelcheck", "out", "--no-deadlock"]);
    assert_eq!([status, other_status], [i32::from(control == UNSAFE); 2]);
    assert_eq!(own["violation"]["label"], other["violation"]["label"]);
    if control == SAFE {
        assert_eq!(
            (&own["states"], &own["transitions"]),
            (&other["states"], &other["transitions"])
        );
    }
}

#[test]
fn derived_tables_are_safe_and_replace_others_only_by_force() {
    let (bench, call) = (site(LINE, UNSAFE), ["railway", "site", "--derive", "site"]);
    let (status, object) = bench.json(&call);
    assert_eq!((status, codes(&object)), (2, vec!["E0707".into()]));
    assert_eq!(fs::read_to_string(bench.path("site/control.csv")).unwrap(), UNSAFE);
    assert!(!bench.path("site/release.csv").exists());
    let (status, object) = bench.json(&[&call[..], &["--force"]].concat());
    assert_eq!((status, &object["written"]), (0, &json!(["site/control.csv", "site/release.csv"])));
    assert_eq!(bench.json(&["railway", "site"]).1["states"], object["states"]);
}

#[test]
fn a_generated_station_can_be_read() {
    let bench = Bench::new("");
    let (status, made) = bench.json(&["railway", "new", "--generate", "20"]);
    assert!(status == 0 && made["routes"].as_u64().unwrap() >= 20, "{made}");
    let (status, read) = bench.json(&["railway", "new", "--timeout", "0.001"]);
    assert_eq!((status, &read["routes"]), (3, &made["routes"]));
    assert_eq!(bench.json(&["railway", "new", "--generate", "20"]).0, 2);
}

#[rstest]
#[case::no_table(&["site"], "--derive")]
#[case::no_data(&["model"], "neither a track plan")]
#[case::no_path(&["nowhere"], "cannot read `nowhere`")]
#[case::both_kinds(&["both"], "name the one to check")]
#[case::flag_of_the_other_kind(&["both/a.gdl", "--trains", "3"], "needs a scheme plan")]
#[case::no_trains(&["site", "--trains", "0"], "--trains")]
#[case::no_folder(&["site", "--svg", "nowhere/a.svg"], "no folder `nowhere`")]
fn a_wrong_call_is_explained(#[case] words: &[&str], #[case] expected: &str) {
    let bench = site(LINE, "");
    fs::create_dir(bench.path("both")).unwrap();
    ["both/a.gdl", "both/a.plan"].iter().for_each(|name| fs::write(bench.path(name), "").unwrap());
    let (status, object) = bench.json(&[&["railway"], words].concat());
    assert_eq!((status, &object["verdict"]), (2, &Value::Null));
    assert!(object["diagnostics"].to_string().contains(expected), "{object}");
}

#[test]
fn the_picture_has_the_names_as_text_and_the_story() {
    let title = "<script>alert(1)</script> & ]]>";
    let bench = site(&LINE.replace("Plain line", title), UNSAFE);
    let (_, object) = bench.json(&["railway", "site", "--svg", "a.svg"]);
    let texts = texts(&fs::read_to_string(bench.path("a.svg")).unwrap());
    let story = column(&object["movements"], "sentence");
    let names = [title, "In", "A", "B", "Out", "S1", "S2", "collision"];
    for expected in story.iter().map(String::as_str).chain(names) {
        assert!(texts.contains(expected), "{expected} is not in {texts:?}");
    }
}

#[test]
fn the_picture_replaces_nothing_unasked() {
    let bench = site(LINE, SAFE);
    let draw = |file| bench.json(&["railway", "site", "--svg", file]).0;
    assert_eq!([draw("a.svg"), draw("a.svg"), draw("site/site.plan")], [0, 2, 2]);
    assert_eq!(bench.json(&["railway", "site", "--svg", "a.svg", "--force"]).0, 0);
    assert_eq!(fs::read_to_string(bench.path("site/site.plan")).unwrap(), LINE);
}

#[test]
fn an_accident_in_a_large_station_is_found_among_the_routes_that_trains_wait_for() {
    let bench = crate::models::copy_of("stations/large");
    let table = bench.path("stations/large/control.csv");
    let text = fs::read_to_string(&table).unwrap();
    fs::write(table, text.replacen("UC UD UM UE", "UC UD UE", 1)).unwrap();
    let (status, object) = bench.json(&["railway", "stations/large", "--no-diagnosis"]);
    assert_eq!((status, object["violation"]["hazard"].as_str()), (1, Some("collision")));
    assert_eq!(object["violation"]["track"], "UM");
}

#[test]
fn the_invariant_for_any_number_of_trains_is_checked_again_by_another_engine() {
    let bench = site(LINE, SAFE);
    let (status, answer) = bench.json(&["railway", "site", "--trains", "any", "--emit", "model"]);
    assert_eq!(
        (status, &answer["trains"], &answer["engine"]),
        (0, &json!("any"), &json!("inductive"))
    );
    // Nothing else keeps a second train out of A.
    let sentences = answer["invariant"].as_array().unwrap();
    let says = |own: &str| {
        own.contains("route 1 is set") && (own.contains("on A") || own.contains("A is occ"))
    };
    assert!(sentences.iter().any(|own| says(own.as_str().unwrap())), "{sentences:?}");
    let machine = fs::read_to_string(bench.path("model/interlocking.eventb")).unwrap();
    assert_eq!(machine.matches("@never").count(), sentences.len());
    assert_eq!(bench.json(&["modelcheck", "model"]).1["verdict"], "holds");

    let (status, _) =
        bench.json(&["modelcheck", "model", "--engine", "inductive", "--aiger", "c.aig"]);
    assert!(status == 0 && fs::read(bench.path("c.aig")).unwrap().starts_with(b"aig "));
}

#[rstest]
#[case(&[])]
#[case(&["--trains", "any"])]
fn every_independent_fault_is_reported(#[case] flags: &[&str]) {
    let second =
        "line In2 > C > Out2\nentry In2\nexit Out2\nsignal S3 In2 > C\nroute 3 S3 > Out2\n";
    let bench = site(&format!("{LINE}{second}"), &format!("{UNSAFE}3,,,\n"));
    let (status, answer) = bench.json(&[&["railway", "site"], flags].concat());
    let faults = [&answer].into_iter().chain(answer["further"].as_array().unwrap());
    let routes =
        BTreeSet::from_iter(faults.map(|own| own["suspects"][0]["route"].as_str().unwrap()));
    assert_eq!((status, routes), (1, BTreeSet::from(["1", "3"])));
}

#[rstest]
#[case(SAFE, 0, "any number")]
#[case(UNSAFE, 1, "does not require A clear")]
fn a_report_has_the_plan_the_tables_and_the_verdict(
    #[case] control: &str,
    #[case] status: i32,
    #[case] says: &str,
) {
    let bench = site(&LINE.replace("Plain line", "<b>Plain</b>"), control);
    assert_eq!(bench.json(&["report", "site", "--trains", "any", "-o", "site.html"]).0, status);
    let page = fs::read_to_string(bench.path("site.html")).unwrap();
    for part in ["<svg", "control.csv", "&lt;b&gt;Plain", says] {
        assert!(page.contains(part), "no {part} in {page}");
    }
    assert!(!page.contains("<b>Plain"));
}

#[test]
fn an_irregular_plan_is_safe_with_its_derived_tables() {
    let bench = Bench::new("");
    assert_eq!(bench.json(&["railway", "site", "--generate", "20", "--irregular", "3"]).0, 0);
    assert_eq!(bench.json(&["railway", "site", "--trains", "any"]).1["verdict"], "holds");
}
