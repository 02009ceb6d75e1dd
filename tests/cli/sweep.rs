//! `ebrust sweep`: its table, its plot, and stored experiments.

use std::fs;

use rstest::rstest;
use serde_json::json;

use crate::support::{Bench, codes, column};
use crate::weights::{assert_near, fork};

/// The probability is k ÷ (k + 2 ∗ card(S)), and k = 7 breaks an invariant.
const KEYS: &str = "sizes.S = 1\nweights.go_right = 'k'\nweights.go_left = 'card(S)'
[experiments.e]
title = 'stored'
vary.k = '1..2'
vary.S = [1, 3]
precision = 1e-11
";

fn sweep(bench: &Bench, flags: &str) -> (i32, serde_json::Value) {
    bench.json(&[vec!["sweep", "model"], flags.split(' ').collect()].concat())
}

fn read(bench: &Bench, file: &str) -> String {
    fs::read_to_string(bench.path(file)).unwrap()
}

#[rstest]
#[case::flags("--vary k=1,2 --vary S=1,3", &[(1, 1), (2, 1), (1, 3), (2, 3)])]
#[case::experiment("--experiment e", &[(1, 1), (2, 1), (1, 3), (2, 3)])]
#[case::own_axis_keeps_its_place("--experiment e --vary k=4‥5", &[(4, 1), (5, 1), (4, 3), (5, 3)])]
#[case::fixed_by_the_call("--experiment e --size S=2", &[(1, 2), (2, 2)])]
fn points_come_series_by_series(#[case] flags: &str, #[case] expected: &[(u8, u8)]) {
    let (status, object) = sweep(&fork(KEYS), flags);
    let points = object["points"].as_array().unwrap();
    assert_eq!((status, points.len()), (0, expected.len()), "{object}");
    for (point, &(k, size)) in points.iter().zip(expected) {
        assert_eq!(point["values"]["k"], k.to_string());
        assert_near(&point["value"], f64::from(k) / f64::from(k + 2 * size));
    }
}

#[rstest]
#[case::exact("")]
#[case::simulated(" --simulate --runs 50")]
fn the_cost_is_that_of_the_runs_that_succeed(#[case] flags: &str) {
    let (status, object) = sweep(&fork(KEYS), &format!("--vary k=2,0 --measure cost{flags}"));
    assert_near(&object["points"][0]["value"], 2.0);
    assert_eq!((status, &object["points"][1]["value"]), (0, &json!(null)));
}

#[rstest]
#[case::violated("k=1,7", 1, &["complete", "violated"])]
#[case::error("k=-1,7,1", 2, &["error", "violated", "complete"])]
#[case::bad_size("S=0,1", 2, &["error", "complete"])]
#[case::bad_scenario("scenario=base,t", 2, &["complete", "error"])]
#[case::incomplete("k=0,1 --bound k=0", 3, &["complete", "incomplete"])]
#[case::cut_off("k=1 --simulate --runs 9 --steps 1", 3, &["incomplete"])]
fn a_failed_point_is_kept(#[case] flags: &str, #[case] status: i32, #[case] words: &[&str]) {
    let bench = fork(KEYS);
    let (found, object) = sweep(&bench, &format!("--csv t.csv --svg t.svg --vary {flags}"));
    assert_eq!(column(&object["points"], "status"), words);
    assert_eq!((found, &object["written"]), (status, &json!(["t.svg", "t.csv"])));
    let table = read(&bench, "t.csv");
    let rows = csv::Reader::from_reader(table.as_bytes()).into_records().map(Result::unwrap);
    let rows: Vec<_> = rows.map(|row| (row[4].to_string(), row[1].is_empty())).collect();
    assert_eq!(rows, Vec::from_iter(words.iter().map(|w| (w.to_string(), *w != "complete"))));
    let (svg, complete) =
        (read(&bench, "t.svg"), words.iter().filter(|w| **w == "complete").count());
    assert_eq!(svg.matches("<circle").count(), complete);
    assert_eq!(svg.matches('×').count(), words.len() - complete);
}

#[rstest]
#[case::linear("", |p| p)]
#[case::log(" --log", f64::ln)]
fn markers_are_to_scale_and_on_the_line(#[case] flag: &str, #[case] scale: fn(f64) -> f64) {
    let bench = fork(KEYS);
    sweep(&bench, &format!("--vary k=1,2,18 --svg t.svg{flag}"));
    let svg = read(&bench, "t.svg");
    let picture = roxmltree::Document::parse(&svg).unwrap();
    let circles = picture.descendants().filter(|node| node.has_tag_name("circle"));
    let at: Vec<[f64; 2]> = circles
        .map(|own| ["cx", "cy"].map(|c| own.attribute(c).unwrap().parse().unwrap()))
        .collect();
    assert!(svg.contains(&at.iter().map(|[x, y]| format!("{x},{y} ")).collect::<String>()));
    let share = |[a, b, c]: [f64; 3]| (b - a) / (c - a);
    for (axis, values) in
        [[1.0, 2.0, 18.0], [1.0 / 3.0, 0.5, 0.9].map(scale)].into_iter().enumerate()
    {
        assert!((share([0, 1, 2].map(|n| at[n][axis])) - share(values)).abs() < 0.01);
    }
}

#[test]
fn names_stay_text() {
    let bench = fork("[scenarios.'=1+<b>']\nextends = 's'");
    let run = |more: &[&str]| bench.run(&[&["sweep", "model", "--vary", "k=1"], more].concat());
    let title = "</text><script>&\u{1}";
    let answer = run(&["--vary", "scenario=s,=1+<b>", "--svg", "t.svg", "--title", title]);
    assert!(answer.out.lines().nth(2).unwrap().starts_with("1,'=1+<b>,"), "{}", answer.out);
    let svg = read(&bench, "t.svg");
    let picture = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<_> =
        picture.descendants().filter_map(|node| Some(node.text()?.trim())).collect();
    assert!(texts.contains(&"</text><script>&\\u{1}") && texts.contains(&"scenario = =1+<b>"));
}

#[test]
fn no_formula_hides_behind_a_semicolon() {
    let bench = fork("[scenarios.'a;=1']\nextends = 's'");
    let answer = bench.run(&["sweep", "model", "--vary", "k=1", "--vary", "scenario=a;=1"]);
    assert!(answer.out.lines().nth(1).unwrap().starts_with("1,a;'=1,"), "{}", answer.out);
}

#[rstest]
#[case::nothing("--simulate", "E0501", "nothing is varied")]
#[case::empty_range("--vary k=2..1", "E0501", "is empty")]
#[case::vast("--vary k=1..200 --vary S=1..200", "E0501", "at most")]
#[case::twice("--vary k=1 --vary k=2", "E0501", "twice")]
#[case::also_fixed("--vary k=1 --const k=2", "E0501", "both")]
#[case::runs_alone("--vary k=1 --runs 5", "E0501", "`--runs` needs `--simulate`")]
#[case::seed_alone("--vary k=1 --seed 0", "E0501", "`--seed` needs `--simulate`")]
#[case::precision("--vary k=1 --simulate --precision 1e-10", "E0501", "`--precision` does not")]
#[case::states("--experiment e --simulate --max-states 5", "E0501", "`--max-states` does not")]
#[case::memory("--vary k=1 --simulate --memory 5", "E0501", "`--memory` does not")]
#[case::no_plot("--vary k=1 --log", "E0501", "need `--svg`")]
#[case::one_file_for_two("--vary k=1 --csv t --svg t --force", "E0707", "two different")]
#[case::within("--vary k=1 --simulate --within 5", "E0501", "--within")]
#[case::experiment("--experiment f", "E0705", "`e`")]
#[case::no_folder("--vary k=1 --svg a/b.svg", "E0707", "no folder")]
#[case::a_model_for_a_table("--vary k=1 --csv model/m.eventb", "E0707", "left alone")]
fn wrong_calls(#[case] flags: &str, #[case] code: &str, #[case] says: &str) {
    let (status, object) = sweep(&fork(KEYS), flags);
    assert_eq!((status, codes(&object)), (2, vec![code.into()]), "{object}");
    assert!(object["diagnostics"][0].to_string().contains(says), "{object}");
}

#[rstest]
#[case::key("messure = 'cost'", "E0702", 1)]
#[case::value("measure = 'time'", "E0703", 11)]
#[case::range("vary.draw = '3..1'", "E0703", 13)]
fn a_mistake_in_an_experiment_has_its_place(#[case] key: &str, #[case] code: &str, #[case] at: u8) {
    let (status, object) = sweep(&fork(&format!("{KEYS}{key}")), "--experiment e");
    assert_eq!((status, codes(&object)), (2, vec![code.into()]), "{object}");
    let error = &object["diagnostics"][0];
    assert_eq!((&error["line"], &error["column"]), (&json!(15), &json!(at)));
}

#[test]
fn every_key_of_an_experiment_is_a_flag() {
    let keys = "[experiments.e]\nvary.k = 2\nsizes.S = 1\nconstants.w = 1\ntitle = '-t'\nlog = true
        measure = 'probability'\nscenario = 's'\nmachine = 'm'\ndraw = 1\nbound = 'x < 9'
        reach = 'x = w'\navoid = 'x = 2'\ntimeout = 600\nseed = 1
        simulate = true\nruns = 5\nsteps = 9\nconfidence = 0.5
        [experiments.f]\nvary.k = 2\nwithin = 1\nmax-states = 99\nmemory = 99";
    let bench = fork(&format!("let.w = 9\nrandom.r = '1‥9'\n{keys}"));
    let (status, object) = sweep(&bench, "--experiment e");
    assert_eq!((status, &object["method"]), (0, &json!("simulation")), "{object}");
    assert_eq!(object["points"][0]["value"], 1.0);
    assert_eq!(sweep(&bench, "--experiment f").1["points"][0]["value"], 0.0);
    assert_near(&sweep(&bench, "--experiment f --within 2").1["points"][0]["value"], 1.0 / 3.0);
}

#[test]
fn a_mistyped_name_replaces_no_file() {
    let bench = fork(KEYS);
    fs::write(bench.path("t.csv"), "earlier").unwrap();
    let (status, object) = sweep(&bench, "--vary kk=1 --csv t.csv --force");
    assert_eq!((status, codes(&object).len(), &*read(&bench, "t.csv")), (2, 1, "earlier"));
}

#[rstest]
fn an_earlier_result_is_replaced_only_when_asked(#[values("csv", "svg")] kind: &str) {
    let (bench, flags) = (fork(KEYS), format!("--{kind} t.{kind} --vary k="));
    assert_eq!(sweep(&bench, &format!("{flags}1")).0, 0);
    let earlier = read(&bench, &format!("t.{kind}"));
    assert_eq!(codes(&sweep(&bench, &format!("{flags}2")).1), ["E0707"]);
    assert_eq!(read(&bench, &format!("t.{kind}")), earlier);
    assert_eq!(sweep(&bench, &format!("{flags}2 --force")).0, 0);
    assert_ne!(read(&bench, &format!("t.{kind}")), earlier);
}

#[test]
fn an_exact_experiment_can_be_simulated() {
    let (status, object) = sweep(&fork(KEYS), "--experiment e --simulate --runs 9");
    assert_eq!((status, &object["method"]), (0, &json!("simulation")), "{object}");
}

#[rstest]
#[case::no_fault("k=1,2", &["W0703"])]
#[case::a_fault("k=1,7,2", &[])]
fn a_trace_is_saved_or_missed(#[case] values: &str, #[case] expected: &[&str]) {
    let bench = fork(KEYS);
    let (_, object) = sweep(&bench, &format!("--vary {values} --save-trace t"));
    assert_eq!(codes(&object), expected);
    assert_eq!(object["written"] == json!(["t"]), expected.is_empty());
    assert_eq!(bench.path("t").exists(), expected.is_empty());
}
