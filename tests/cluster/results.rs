//! A cluster's results are those of one machine.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::dask::{Dask, Process, python};
use crate::support::{Answer, Bench, COUNTER, codes};
use crate::{MODELS, SIMULATE, WALK, alone, timeless};

fn agrees(bench: &Bench, words: &[&str], cluster: &str, status: i32) {
    let shared = timeless(Process::ebrust(bench, words, cluster).answer());
    assert_eq!(shared.0, status, "{words:?}: {}", shared.1);
    assert_eq!(shared, alone(bench, words), "{words:?}");
}

/// And it is the workers who did the work.
fn agrees_on(dask: &Dask, bench: &Bench, words: &[&str], status: i32) {
    let jobs = || dask.jobs("one").len() + dask.jobs("two").len();
    let before = jobs();
    agrees(bench, words, &dask.address, status);
    assert!(jobs() > before, "{words:?}");
}

#[test]
fn proofs_and_simulations_are_the_same() {
    let (dask, bench) = (Dask::ready(), Bench::new(WALK));
    agrees_on(&dask, &bench, &SIMULATE, 0);
    assert!(!dask.jobs("one").is_empty() && !dask.jobs("two").is_empty());
    let lanes = format!("{MODELS}/lanes");
    agrees_on(&dask, &bench, &["simulate", &lanes, "--runs", "1500", "--seed", "3"], 0);
    agrees_on(&dask, &bench, &["prove", &format!("{MODELS}/cash-machine"), "--no-cache"], 0);

    bench.save(&WALK.replace("@range n ∈ 0‥20", "@range n ∈ 0‥19"));
    agrees_on(&dask, &bench, &[&["simulate", "model/m.eventb"], &SIMULATE[2..]].concat(), 1);
    agrees_on(&dask, &bench, &["prove", "model", "--no-cache"], 1);
}

#[test]
fn set_ups_are_the_same() {
    let model = "context c constants d axioms @d d ∈ 0‥40 end
        machine m sees c variables n invariants @n n ∈ 0‥d @claim n < 50 events
        event INITIALISATION then @n n ≔ 0 end event up then @n n ≔ (n + 1) mod (d + 1) end end";
    let (dask, bench) = (Dask::ready(), Bench::new(model));
    agrees_on(&dask, &bench, &["modelcheck", "model", "--setups", "all"], 0);
    bench.save(&model.replace("n < 50", "n = 19 ⇒ d > 19"));
    agrees_on(&dask, &bench, &["modelcheck", "model", "--setups", "all"], 1);
}

#[test]
fn railway_checks_are_the_same() {
    let (dask, bench) = (Dask::ready(), Bench::new(""));
    for model in ["open-alvey", "double-junction"] {
        let folder = format!("{MODELS}/{model}");
        agrees_on(&dask, &bench, &["railway", &folder], 0);
        let faults = fs::read_dir(format!("{folder}/faults")).unwrap();
        let faults = faults.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir());
        agrees_on(&dask, &bench, &["railway", faults.min().unwrap().to_str().unwrap()], 1);
    }
}

#[test]
fn a_local_cluster_needs_no_setting_up() {
    let bench = Bench::new(WALK);
    // It is the user's folder, and no place to import from.
    fs::write(bench.path("json.py"), "raise SystemExit(9)").unwrap();
    agrees(&bench, &SIMULATE, "local", 0);
}

#[test]
fn without_the_flag_no_python_runs() {
    let bench = Bench::new(COUNTER);
    let spy = bench.path("python3");
    fs::write(&spy, "#!/bin/sh\n: > ran\necho 'No module named pip' >&2\nexit 1\n").unwrap();
    fs::set_permissions(&spy, fs::Permissions::from_mode(0o755)).unwrap();
    let run = |flags: &[&str]| {
        let mut command = bench.command(&[&["prove", "model", "--no-cache"], flags].concat());
        command.env("PATH", bench.path("")).env_remove("EBRUST_PYTHON");
        Answer::from(command.output().unwrap())
    };
    assert_eq!((run(&[]).status, bench.path("ran").exists()), (0, false));
    let answer = run(&["--cluster", "local"]);
    assert_eq!((answer.status, bench.path("ran").exists()), (2, true));
    assert!(answer.err.contains("No module named pip"), "{}", answer.err);
}

#[test]
fn tls_settings_reach_dask() {
    const KEYS: &str = "from distributed import Security; keys = Security.temporary(); \
        open('cert.pem', 'w').write(keys.tls_ca_file); open('key.pem', 'w').write(keys.tls_client_key)";
    let bench = Bench::new(COUNTER);
    assert!(python().args(["-c", KEYS]).current_dir(bench.path("")).status().unwrap().success());
    let [cert, key] = ["cert.pem", "key.pem"].map(|name| bench.path(name).display().to_string());
    let tls = ["--tls-ca-file", &cert, "--tls-cert", &cert, "--tls-key", &key];
    let mut dask = Dask::without_workers(&[&tls[..], &["--protocol", "tls"]].concat());
    dask.add_sound("one");
    let prove = ["prove", "model", "--no-cache"];
    let (status, object) = Process::ebrust(&bench, &prove, &dask.address).answer();
    assert_eq!((status, codes(&object), dask.jobs("one")), (2, vec!["E0510".into()], vec![]));
    let with_keys = Process::ebrust(&bench, &[&prove[..], &tls].concat(), &dask.address);
    assert_eq!(timeless(with_keys.answer()), alone(&bench, &prove));
}
