//! Properties, the animator's commands and saved traces.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::Duration;
use std::{fs, thread};

use ebrust_animator::repl::{Options, Reply, Session};
use ebrust_machine::{Choices, Instance, System, trace};
use ebrust_modelcheck::temporal::parse::{Logic, Scope};

use crate::{fuzz, lines, sound_in};

/// The machine of the saved trace among the fixtures.
pub const STAIRS: &str = include_str!("../cli/fixtures/stairs.eventb");

const PROPERTIES: [(Logic, &str); 6] = [
    (Logic::Ltl, "G([up(by = 1), m*] => F {n > 0 ∧ P1 ∈ seen}) & not (e(down) U X deadlock)"),
    (Logic::Ltl, "WF(up(*)) & (SF(meet(P1, _)) or WEF) => □◇[\"down\"] <=> (true W Y O false)"),
    (Logic::Ltl, "controller(up, down) R (deterministic(*) S H {seen = {}}) T deadlock(up(_))"),
    (Logic::Ctl, "AG(EX[up(2)] {n ≥ 2} ⇒ E[e(down) U AF {n = 0}]) ∨ A(⊤ W EG ⊥)"),
    (Logic::Ctl, "SEF => E {n < top} U AX e(meet(p = P2))"),
    (Logic::Progress, "up(1), d*, meet(_, {P1})"),
];

const FAIRNESS: &str = "\
    WF(up, d*) & SF(meet(*, _)) or (wf(up(by = *)) & SEF)
    sf(\"meet\"(P1, {P1})) ∧ WEF";

/// None writes a file, as a damaged path could lead anywhere.
const COMMANDS: &str = "\
    up by=1 // a comment
    fire meet p=P1, all={P1}
    up where by > 1 ∧ n + by < 9
    events meet\n1
    up 1\nundo 1\nredo 1\nreset
    why down
    eval {x ∣ x ∈ 0‥n} ∪ {card(seen) ^ 2}
    random 5 7\ntrace\nstate
    find n = 2 ∧ seen ≠ ∅
    init\ninvariants\nconstants
    help random";

fn instance() -> Instance {
    let loaded = ebrust_notation::load_text("m.eventb", STAIRS);
    Instance::new(System::new(&loaded.project.machines[0]), &Choices::default()).unwrap()
}

#[test]
fn properties() {
    let (instance, samples) = (instance(), PROPERTIES.map(|(_, text)| text.into()));
    fuzz("property", 600, samples.into(), move |index, text| {
        let parsed = Scope::new(&instance).property(PROPERTIES[index].0, text);
        sound_in(&parsed.map_or_else(|errors| errors, |parsed| parsed.warnings), text)
    });
}

#[test]
fn fairness() {
    let instance = instance();
    fuzz("fairness", 300, lines(FAIRNESS), move |_, text| {
        let parsed = Scope::new(&instance).fairness(text);
        sound_in(&parsed.map_or_else(|errors| errors, |parsed| parsed.warnings), text)
    });
}

/// A command may rightly ask for endless work, so it is interrupted as a user would.
fn execute(session: &mut Session, stop: &AtomicBool, line: &str) -> Reply {
    let (done, waiting) = mpsc::channel::<()>();
    stop.store(false, Ordering::Relaxed);
    thread::scope(|scope| {
        scope.spawn(move || {
            let _ = waiting.recv_timeout(Duration::from_secs(1));
            stop.store(true, Ordering::Relaxed);
        });
        let reply = session.execute(line);
        drop(done);
        reply
    })
}

#[test]
fn commands() {
    let samples = COMMANDS.split("\n    ").map(String::from).collect();
    let instance = instance();
    fuzz("commands", 200, samples, move |_, script| {
        let (mut options, stop) = (Options::default(), Arc::new(AtomicBool::new(false)));
        (options.seed, options.stop) = (Some(1), stop.clone());
        let mut session = Session::new(instance.clone(), options);
        session.start(None);
        script.lines().take(8).all(|line| {
            session.vocabulary().complete(line);
            sound_in(&execute(&mut session, &stop, line).errors, line)
        })
    });
}

#[test]
fn traces() {
    let (folder, system) = (tempfile::tempdir().unwrap(), instance());
    let sample = include_str!("../cli/fixtures/trace-format-1.json");
    fuzz("trace", 200, vec![sample.into()], move |_, text| {
        let path = folder.path().join("t.json");
        fs::write(&path, text).unwrap();
        let mut session = Session::new(system.clone(), Options::default());
        trace::load(&path).is_ok()
            && session.execute(&format!("load \"{}\"", path.display())).errors.is_empty()
    });
}
