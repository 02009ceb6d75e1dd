//! A real Dask scheduler and its workers, on loopback alone.

use std::fs::{self, File};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Answer, Bench, COUNTER, EBRUST, eventually};

const LOOPBACK: [&str; 5] =
    ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"];

/// Stands before ebrust on a worker. It notes each job with its own process id, and holds up all
/// but the first few while the file `hold` says how few.
const GATE: &str = r#"#!/bin/sh
job=$(cat)
if [ -n "$job" ]; then
  echo $$ >> jobs
  while [ -e ../hold ] && [ "$(wc -l < jobs)" -gt "$(cat ../hold)" ]; do sleep 0.05; done
fi
printf %s "$job" | "$EBRUST" "$@"
"#;

/// The folder with Dask, which ebrust has installed as it does for a user.
static PACKAGES: LazyLock<PathBuf> = LazyLock::new(|| {
    let bench = Bench::new(COUNTER);
    let answer = Answer::from(client(&bench, &["prove", "model"], "local").output().unwrap());
    assert_eq!(answer.status, 0, "{}", answer.err);
    let tag = "import sys; print(sys.implementation.cache_tag, end='')";
    let tag = Answer::from(Command::new("python3").args(["-c", tag]).output().unwrap()).out;
    let folders = fs::read_dir(data_home().join("ebrust")).unwrap().map(|own| own.unwrap().path());
    folders.filter(|folder| folder.to_str().unwrap().ends_with(&tag)).max().unwrap()
});

fn data_home() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("data")
}

fn client(bench: &Bench, words: &[&str], cluster: &str) -> Command {
    let mut command = bench.command(&[words, &["--json", "--cluster", cluster]].concat());
    command.env("XDG_DATA_HOME", data_home()).env_remove("EBRUST_PYTHON");
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// A process that does not outlive a failing test.
pub struct Process(pub Child);

impl Process {
    /// ebrust, with `--json` and `--cluster`.
    pub fn ebrust(bench: &Bench, words: &[&str], cluster: &str) -> Process {
        LazyLock::force(&PACKAGES);
        Process(client(bench, words, cluster).spawn().unwrap())
    }

    /// Its exit status and its JSON.
    pub fn answer(mut self) -> (i32, Value) {
        let object = serde_json::from_reader(self.0.stdout.take().unwrap()).unwrap();
        (self.0.wait().unwrap().code().unwrap(), object)
    }

    pub fn kill(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

pub fn python() -> Command {
    let mut python = Command::new("python3");
    python.env("PYTHONPATH", &*PACKAGES).stdin(Stdio::null());
    python
}

pub struct Dask {
    pub address: String,
    pub scheduler: Process,
    pub workers: Vec<Process>,
    flags: Vec<String>,
    root: TempDir,
}

impl Dask {
    /// With two workers, `one` and `two`.
    pub fn ready() -> Dask {
        let mut dask = Dask::without_workers(&[]);
        dask.add(&[("one", Some(GATE)), ("two", Some(GATE))]);
        dask
    }

    /// The scheduler and each worker get `flags`.
    pub fn without_workers(flags: &[&str]) -> Dask {
        let root = tempfile::tempdir().unwrap();
        let mut command = Dask::command("dask_scheduler", root.path());
        command.args(flags).args(["--port", "0", "--scheduler-file", "scheduler.json"]);
        let scheduler = Process(command.spawn().unwrap());
        let address = eventually("the scheduler listens", || {
            let text = fs::read(root.path().join("scheduler.json")).ok()?;
            Some(serde_json::from_slice::<Value>(&text).ok()?["address"].as_str()?.to_owned())
        });
        let flags = flags.iter().map(|&flag| flag.into()).collect();
        Dask { address, scheduler, workers: Vec::new(), flags, root }
    }

    pub fn add_sound(&mut self, name: &str) {
        self.add(&[(name, Some(GATE))]);
    }

    /// Each has a folder of its own, and this script for its ebrust, or none.
    pub fn add(&mut self, workers: &[(&str, Option<&str>)]) {
        for (name, script) in workers {
            let folder = self.root.path().join(name);
            fs::create_dir(&folder).unwrap();
            let program = folder.join("ebrust");
            if let Some(script) = script {
                fs::write(&program, script).unwrap();
                fs::set_permissions(&program, fs::Permissions::from_mode(0o755)).unwrap();
            }
            let mut command = Dask::command("dask_worker", &folder);
            command.arg(&self.address).args(&self.flags).args(["--name", name, "--no-nanny"]);
            command.args(["--nthreads", "1", "--local-directory", "."]);
            command.env("EBRUST_WORKER", program).env("EBRUST", EBRUST);
            self.workers.push(Process(command.spawn().unwrap()));
        }
        for (name, _) in workers {
            let log = self.root.path().join(name).join("log");
            let has_joined = || fs::read_to_string(&log).ok()?.find("Registered to");
            eventually("the worker joins", has_joined);
        }
    }

    fn command(program: &str, folder: &Path) -> Command {
        let mut command = python();
        command.args(["-m", &format!("distributed.cli.{program}")]).args(LOOPBACK);
        command.current_dir(folder).stderr(File::create(folder.join("log")).unwrap());
        command
    }

    /// From now on each worker stalls in its job after this many.
    pub fn hold_after(&self, jobs: usize) {
        fs::write(self.root.path().join("hold"), jobs.to_string()).unwrap();
    }

    pub fn release(&self) {
        fs::remove_file(self.root.path().join("hold")).unwrap();
    }

    /// The process ids of the jobs that the worker has begun.
    pub fn jobs(&self, worker: &str) -> Vec<String> {
        let jobs = fs::read_to_string(self.root.path().join(worker).join("jobs"));
        jobs.unwrap_or_default().lines().map(String::from).collect()
    }

    pub fn await_jobs(&self, worker: &str, count: usize) {
        eventually("a job begins", || (self.jobs(worker).len() >= count).then_some(()));
    }
}
