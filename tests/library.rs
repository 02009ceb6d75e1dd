//! The calls of `ebrust-project`, on models whose answers can be seen at a glance.

use std::fs;

use ebrust_project::markov::Query;
use ebrust_project::modelcheck::{self, Semantics, Verdict};
use ebrust_project::sweep::{self, Axis, Method};
use ebrust_project::{Config, Grade, Log, Project, Status, Workers, prove, review};
use tempfile::TempDir;

const COUNTER: &str = "
context c constants top axioms @a top ∈ 1‥9 end
machine m sees c variables x invariants @small x ∈ 0‥top events
  event INITIALISATION then @x x ≔ 0 end
  event up where @g x < top then @x x ≔ x + 1 end
  event reset then @x x ≔ 0 end
end";

const SETTINGS: &str = "
[scenarios.three]
constants.top = 3
[properties.returns]
ctl = 'AG EF {x = 0}'
";

fn open(model: &str, settings: &str) -> (TempDir, Project, Log) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("model.eventb"), model).unwrap();
    fs::write(folder.path().join("ebrust.toml"), settings).unwrap();
    let project = Project::open(folder.path());
    (folder, project, Log::default())
}

fn proving(folder: &TempDir) -> (Workers, prove::Options) {
    let mut options = prove::Options::default();
    options.cache = Some(folder.path().join("cache"));
    (Workers::of_ebrust(env!("CARGO_BIN_EXE_ebrust")), options)
}

#[test]
fn the_readme_shows_the_program_that_is_tested() {
    let block = format!("```rust\n{}```", include_str!("readme.rs"));
    assert!(include_str!("../README.md").contains(&block));
}

#[test]
fn a_proof_from_a_false_theorem_rests_on_it() {
    let model = "
context c constants k axioms @a k ∈ ℕ theorem @big k > 5 end
context d extends c axioms theorem @some k > 0 end";
    let (folder, project, mut log) = open(model, "");
    let (workers, options) = proving(&folder);
    let (proofs, review) =
        project.report(&workers, &options, &review::Options::default(), &mut log);
    assert_eq!(log.status(), Status::Refuted, "{log}");
    let grades = proofs.obligations().map(|own| (&*own.obligation.name, own.grade));
    assert_eq!(Vec::from_iter(grades), [("big/THM", Grade::Refuted), ("some/THM", Grade::Proved)]);
    let below = &proofs.components()[1];
    assert_eq!((below.name, &*below.rests_on[0].name), ("d", "big/THM"));
    assert_eq!(review.components, [("c".into(), Grade::Refuted), ("d".into(), Grade::Conditional)]);
}

#[test]
fn a_component_with_errors_keeps_a_project_from_being_proved() {
    let (folder, project, mut log) = open(&format!("{COUNTER} context d axioms @a y > 0 end"), "");
    let (workers, options) = proving(&folder);
    let proofs = project.prove(&workers, &options, &mut log);
    assert_eq!(proofs.components()[0].proved, 3, "{log}");
    assert_eq!(log.status(), Status::Errors);
}

#[test]
fn a_scenario_is_checked_with_its_properties_and_a_log_serves_one_call() {
    let (_folder, project, mut log) = open(COUNTER, SETTINGS);
    let mut options = modelcheck::Options::default();
    options.config = Config::scenario("thre");
    assert!(project.modelcheck(&options, &mut log).is_none());
    assert!(log.to_string().contains("`three`"), "{log}");

    options.config = Config::scenario("three");
    let checked = project.modelcheck(&options, &mut log).unwrap();
    assert_eq!((log.status(), checked.answer.covered.states), (Status::Holds, 4), "{log}");
    assert_eq!(checked.findings[0].name(), "returns");
}

#[test]
fn nothing_holds_while_settings_lie_unread() {
    let (folder, project, mut log) = open(COUNTER, "");
    fs::write(folder.path().join("ebrust.tml"), SETTINGS).unwrap();
    let checked = project.modelcheck(&modelcheck::Options::default(), &mut log).unwrap();
    assert!(matches!(checked.answer.verdict, Verdict::Incomplete(_)));
    assert_eq!(log.status(), Status::Undecided);
}

#[test]
fn a_property_that_would_be_ignored_is_refused() {
    let (_folder, project, mut log) = open(COUNTER, "");
    let mut options = modelcheck::Options::default();
    options.refines = Some(Semantics::Traces);
    options.properties.ltl.push("G {x = 0}".into());
    assert!(project.modelcheck(&options, &mut log).is_none());
    assert!(log.to_string().contains("does not go with properties"), "{log}");
}

#[test]
fn each_point_of_a_sweep_has_its_own_status() {
    let (_folder, project, _) = open(COUNTER, "");
    let (mut query, mut exact) =
        (Query::default(), ebrust_animator::probability::Options::default());
    query.reach = Some("x = top".into());
    exact.question = ebrust_animator::probability::Question::Within(2);
    let options =
        sweep::Options::new(query, vec![Axis::parse("top=2,0").unwrap()], Method::Exact(exact));
    let points = Vec::from_iter(project.sweep(&options, &|_| {}).map(|(point, ..)| point));
    // `up` twice, each time against `reset`. The axiom rules 0 out.
    assert!((points[0].probability.unwrap().value.unwrap() - 0.25).abs() < 1e-9);
    assert_eq!([points[0].status, points[1].status], [Status::Holds, Status::Errors]);
}
