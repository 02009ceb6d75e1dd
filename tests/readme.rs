use ebrust_project::{Config, Log, Project, Status, Workers, modelcheck, prove};

fn main() {
    let workers = Workers::of_this_program(); // Z3 runs in copies of this program.
    let (project, mut log) = (Project::open("models/platforms"), Log::default());
    let mut options = prove::Options::default();
    options.cache = Some("target/proofs".into());
    for own in project.prove(&workers, &options, &mut log).components() {
        println!("{}: {} proved, resting on {} open", own.name, own.proved, own.rests_on.len());
    }
    assert_eq!(log.status(), Status::Holds, "{log}");

    let mut options = modelcheck::Options::default();
    options.config = Config::scenario("small-station");
    let checked = project.modelcheck(&options, &mut log).unwrap_or_else(|| panic!("{log}"));
    assert!(matches!(checked.answer.verdict, modelcheck::Verdict::Holds));
}
