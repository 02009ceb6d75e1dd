//! Workers and schedulers that die, are missing or are wrong, and Ctrl-C.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::dask::{Dask, Process};
use crate::support::{Bench, COUNTER, codes, column, eventually};
use crate::{SIMULATE, WALK, alone, theorems, timeless};

const OTHER_VERSION: &str = "#!/bin/sh\necho 'ebrust 0.0.1'\n";
const KILLED: &str = "#!/bin/sh\nkill -9 $$\n";

fn messages(object: &Value) -> String {
    column(&object["diagnostics"], "message").join("\n")
}

#[test]
fn a_killed_worker_loses_no_run_and_counts_none_twice() {
    let (mut dask, bench) = (Dask::ready(), Bench::new(WALK));
    dask.hold_after(1);
    let run = Process::ebrust(&bench, &SIMULATE, &dask.address);
    dask.await_jobs("one", 2);
    dask.workers[0].kill();
    dask.release();
    assert_eq!(timeless(run.answer()), alone(&bench, &SIMULATE));
}

#[test]
fn a_worker_that_comes_later_takes_over_from_those_that_died() {
    let (mut dask, bench) = (Dask::without_workers(&[]), Bench::new(&theorems(12)));
    dask.add_sound("one");
    dask.hold_after(1);
    let words = ["prove", "model", "--no-cache"];
    let patient = [&words[..], &["--cluster-wait", "120"]].concat();
    let run = Process::ebrust(&bench, &patient, &dask.address);
    dask.await_jobs("one", 2);
    dask.workers[0].kill();
    dask.release();
    dask.add_sound("two");
    assert_eq!(timeless(run.answer()), alone(&bench, &words));
}

#[test]
fn a_lost_scheduler_is_an_error_and_finished_proofs_are_kept() {
    let (mut dask, bench) = (Dask::without_workers(&[]), Bench::new(&theorems(40)));
    dask.add_sound("one");
    dask.hold_after(2);
    let run = Process::ebrust(&bench, &["prove", "model"], &dask.address);
    dask.await_jobs("one", 3);
    dask.scheduler.kill();
    let (status, object) = run.answer();
    assert_eq!((status, codes(&object)), (2, vec!["E0510".into()]));
    assert!(messages(&object).contains("is lost"), "{object}");
    let proved = column(&object["obligations"], "status").into_iter().map(|own| own == "proved");
    let proved: Vec<String> = proved.map(|own| own.to_string()).collect();
    assert!(proved.contains(&"true".into()) && proved.contains(&"false".into()), "{object}");
    assert_eq!(column(&bench.json(&["prove", "model"]).1["obligations"], "cached"), proved);

    let (status, object) = Process::ebrust(&Bench::new(WALK), &SIMULATE, &dask.address).answer();
    assert_eq!((status, &object["probability"]), (2, &Value::Null));
    let said = messages(&object);
    assert!(said.contains("cannot be reached") && !said.contains("object at"), "{said}");
}

#[test]
fn workers_that_are_missing_or_wrong_are_named() {
    let (mut dask, bench) = (Dask::without_workers(&[]), Bench::new(COUNTER));
    let prove = |dask: &Dask, wait| {
        let words = ["prove", "model", "--no-cache", "--cluster-wait", wait];
        Process::ebrust(&bench, &words, &dask.address).answer()
    };
    let (status, object) = prove(&dask, "0.5");
    assert_eq!((status, &*messages(&object)), (2, "the cluster has had no worker for 0.5 s"));

    dask.add(&[("old", Some(OTHER_VERSION)), ("bare", None), ("frail", Some(KILLED))]);
    let (status, object) = prove(&dask, "600");
    assert_eq!(status, 2);
    assert_eq!(codes(&object), ["W0510", "W0510", "W0510", "E0510"]);
    let said = messages(&object);
    let about = |name| said.lines().find(|line| line.contains(name)).unwrap();
    assert!(about("`old`").contains("another version: it says `ebrust 0.0.1`"), "{said}");
    assert!(about("`bare`").contains("cannot run"), "{said}");
    assert!(about("`frail`").contains("ended with status -9"), "{said}");
    assert_eq!(column(&object["obligations"], "status"), ["unknown"; 2]);

    dask.add_sound("one");
    let (status, object) = prove(&dask, "600");
    assert_eq!((status, column(&object["obligations"], "status")), (0, vec!["proved".into(); 2]));
}

#[test]
fn ctrl_c_cancels_the_jobs() {
    let (mut dask, bench) = (Dask::without_workers(&[]), Bench::new(&theorems(40)));
    dask.add_sound("one");
    dask.hold_after(0);
    let run = Process::ebrust(&bench, &["prove", "model"], &dask.address);
    dask.await_jobs("one", 1);
    let kill = format!("kill -INT {}", run.0.id());
    assert!(Command::new("/bin/sh").args(["-c", &kill]).status().unwrap().success());
    let (status, object) = run.answer();
    assert_eq!((status, codes(&object)), (3, vec![]));
    let job = Path::new("/proc").join(&dask.jobs("one")[0]);
    eventually("the job is ended", || (!job.exists()).then_some(()));

    // The job that was queued is gone too, so the worker's second is this one.
    dask.release();
    bench.save(&theorems(1));
    assert_eq!(Process::ebrust(&bench, &["prove", "model"], &dask.address).answer().0, 0);
    assert_eq!(dask.jobs("one").len(), 2);
}
