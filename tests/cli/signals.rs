//! Runs that end from outside: Ctrl-C, a kill, and `--watch`.
#![cfg(target_os = "linux")]

use std::fs::{self, File};
use std::process::{Child, Command};

use rstest::rstest;
use serde_json::Value;

use crate::support::{Bench, COUNTER, column, eventually, files_under};

/// A run in the background, which does not outlive a failing test.
struct Running<'a> {
    bench: &'a Bench,
    child: Child,
}

impl<'a> Running<'a> {
    fn start(bench: &'a Bench, flags: &[&str]) -> Running<'a> {
        Running::command(bench, "prove", flags)
    }

    fn command(bench: &'a Bench, name: &str, flags: &[&str]) -> Running<'a> {
        let mut command = bench.command(&[&[name, "model", "--json"], flags].concat());
        let child = command.stdout(File::create(bench.path("out")).unwrap()).spawn().unwrap();
        Running { bench, child }
    }

    fn signal(&mut self, name: &str) -> Option<i32> {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("/bin/sh").args(["-c", &kill]).status().unwrap().success());
        eventually("the run ends", || self.child.try_wait().unwrap()).code()
    }

    fn workers(&self) -> Vec<u32> {
        children_of(self.child.id())
    }

    fn report(&self, index: usize) -> Value {
        eventually("a report", || {
            let text = fs::read_to_string(self.bench.path("out")).ok()?;
            serde_json::from_str(text.lines().nth(index)?).ok()
        })
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

pub fn children_of(parent: u32) -> Vec<u32> {
    let entries = fs::read_dir("/proc").unwrap().flatten();
    let ids = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    ids.filter(|&id| parent_of(id) == Some(parent)).collect()
}

/// `None` once the process has ended, even if nobody has waited for it.
pub fn parent_of(id: u32) -> Option<u32> {
    let stat = fs::read_to_string(format!("/proc/{id}/stat")).ok()?;
    let mut fields = stat.rsplit_once(") ")?.1.split(' ');
    fields.next().filter(|state| *state != "Z").and_then(|_| fields.next()?.parse().ok())
}

/// An easy theorem, and then many that no prover settles: cases of Fermat's last theorem.
pub fn endless() -> Bench {
    let power = |x: &str, n| vec![x; n].join(" ∗ ");
    let hard = (3..60).map(|n| {
        let [x, y, z] = ["x", "y", "z"].map(|base| power(base, n));
        format!("context f{n} axioms theorem @t ∀x,y,z·x>0 ∧ y>0 ∧ z>0 ⇒ {x} + {y} ≠ {z} end\n")
    });
    Bench::new(&format!("context easy axioms theorem @t 1 < 2 end\n{}", String::from_iter(hard)))
}

#[rstest]
#[case::ctrl_c("INT", Some(3))]
#[case::terminated("TERM", Some(3))]
#[case::killed("KILL", None)]
fn finished_work_is_kept_and_no_worker_is_left(#[case] signal: &str, #[case] status: Option<i32>) {
    let bench = endless();
    let mut run = Running::start(&bench, &["--jobs", "1", "--timeout", "1000"]);
    let is_stored = |file: &&std::path::PathBuf| file.extension().is_some();
    let stored = || files_under(&bench.path("cache")).iter().filter(is_stored).count();
    eventually("the first proof is stored", || (stored() >= 2).then_some(()));
    let worker = eventually("a worker", || run.workers().pop());
    assert_eq!(run.signal(signal), status);
    if status.is_some() {
        assert_eq!(parent_of(worker), None);
        let report = run.report(0);
        assert_eq!(report["interrupted"], true);
        assert_eq!(report["obligations"][0]["status"], "proved");
        assert_eq!(report["obligations"][57]["reason"], "the run was interrupted");
    }
    eventually("the worker ends", || parent_of(worker).is_none().then_some(()));
    let (_, again) = bench.json(&["prove", "model", "--only", "easy/*"]);
    assert_eq!(column(&again["obligations"], "cached"), ["true"]);
}

#[test]
fn watching_proves_again_on_save_and_survives_a_broken_edit() {
    let bench = Bench::new(COUNTER);
    let mut run = Running::start(&bench, &["--watch"]);
    assert_eq!(column(&run.report(0)["obligations"], "status"), ["proved"; 2]);
    bench.save(&COUNTER.replace("n ≥ 0", "n ≥"));
    assert_eq!(run.report(1)["diagnostics"][0]["severity"], "error");
    bench.save(&COUNTER.replace("step ≤ n", "step ≤ n + 1"));
    let obligations = &run.report(2)["obligations"];
    assert_eq!(column(obligations, "status"), ["proved", "refuted"]);
    assert_eq!(column(obligations, "cached"), ["true", "false"]);
    assert_eq!(run.signal("INT"), Some(3));
}

#[test]
fn a_watched_report_follows_the_settings_and_the_model() {
    let bench = Bench::new(
        "machine m variables b invariants @t b ∈ BOOL events event INITIALISATION then @a b ≔ TRUE end end",
    );
    let run = Running::command(&bench, "report", &["--watch", "-o", "r.html"]);
    let page = || fs::read_to_string(bench.path("r.html")).unwrap();
    assert_eq!(run.report(0)["runs"], serde_json::json!([]));
    fs::write(bench.path("draft"), "format = 1\n[scenarios.stuck]").unwrap();
    fs::rename(bench.path("draft"), bench.path("model/ebrust.toml")).unwrap();
    assert_eq!(column(&run.report(1)["runs"], "verdict"), ["violated"]);
    assert!(page().contains("scenario stuck"));
    bench.save("machine");
    assert_eq!(run.report(2)["verdict"], "errors");
    assert!(page().contains("there are errors"));
}

#[test]
fn a_save_cuts_short_the_proofs_of_the_old_text() {
    let bench = endless();
    let run = Running::start(&bench, &["--watch", "--jobs", "1", "--timeout", "1000"]);
    eventually("a worker", || run.workers().pop());
    bench.save(COUNTER);
    assert_eq!(column(&run.report(0)["obligations"], "component"), ["m"; 2]);
}

/// More pigeons than holes, for which Z3 needs very long.
fn pigeons() -> Bench {
    Bench::new(
        "machine m variables f invariants @f f ∈ 1‥14 ⇸ 1‥13 @crowded f ∉ 1‥14 ↣ 1‥13 events
           event INITIALISATION then @f f :∈ 1‥14 → 1‥13 end
         end",
    )
}

#[rstest]
#[case::hangs("STOP")]
#[case::crashes("SEGV")]
fn z3_can_neither_hang_nor_end_a_search(#[case] accident: &str) {
    let bench = pigeons();
    let mut run = Running::command(&bench, "modelcheck", &["--engine", "bounded", "--no-deadlock"]);
    let solver = eventually("a solver", || run.workers().pop());
    let kill = format!("kill -{accident} {solver}");
    assert!(Command::new("/bin/sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(run.signal("INT"), Some(3));
    assert_eq!(run.report(0)["engine"], "bounded");
    eventually("the solver ends", || parent_of(solver).is_none().then_some(()));
}
