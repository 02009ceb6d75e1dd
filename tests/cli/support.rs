//! Running the binary on models in a scratch folder, with a scratch cache.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use ebrust_kernel::Sequent;
use serde_json::Value;
use tempfile::TempDir;

pub const EBRUST: &str = env!("CARGO_BIN_EXE_ebrust");

/// Two obligations, both true.
pub const COUNTER: &str = "\
machine m variables n
invariants
  @low n ≥ 0
events
  event INITIALISATION then @a n ≔ 0 end
  event down any step where @enough step ≤ n then @a n ≔ n − step end
end
";

pub struct Bench {
    root: TempDir,
}

pub struct Answer {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Bench {
    /// Runs the command, and presses Ctrl-C as soon as it listens for that.
    #[cfg(target_os = "linux")]
    pub fn interrupted(&self, arguments: &[&str]) -> Answer {
        let mut command = self.command(arguments);
        let child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
        eventually("a handler for SIGINT", || {
            let status = fs::read_to_string(format!("/proc/{}/status", child.id())).ok()?;
            let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:"))?;
            (u64::from_str_radix(caught.trim(), 16).ok()? & 2 != 0).then_some(())
        });
        let mut kill = std::process::Command::new("kill");
        assert!(kill.args(["-INT", &child.id().to_string()]).status().unwrap().success());
        Answer::from(child.wait_with_output().unwrap())
    }

    /// The working folder has `model/m.eventb` with this text.
    pub fn new(model: &str) -> Bench {
        let bench = Bench { root: tempfile::tempdir().unwrap() };
        fs::create_dir(bench.path("model")).unwrap();
        bench.save(model);
        bench
    }

    pub fn save(&self, model: &str) {
        fs::write(self.path("draft"), model).unwrap();
        fs::rename(self.path("draft"), self.path("model/m.eventb")).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    pub fn command(&self, words: &[&str]) -> Command {
        let mut command = Command::new(EBRUST);
        command.args(words).current_dir(self.root.path()).stdin(Stdio::null());
        command.env("EBRUST_CACHE_DIR", self.path("cache"));
        command
    }

    pub fn run(&self, words: &[&str]) -> Answer {
        self.command(words).output().unwrap().into()
    }

    /// The exit status and the one object on standard output.
    pub fn json(&self, words: &[&str]) -> (i32, Value) {
        let answer = self.run(&[words, &["--json"]].concat());
        assert_eq!(answer.err, "");
        let object: Value = serde_json::from_str(&answer.out).unwrap();
        assert_eq!(object["format"], 1);
        (answer.status, object)
    }
}

impl From<Output> for Answer {
    fn from(output: Output) -> Answer {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let status = output.status.code().expect("no signal ends ebrust");
        Answer { status, out: text(output.stdout), err: text(output.stderr) }
    }
}

/// One field of each member of a list, as text.
pub fn column(list: &Value, field: &str) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    list.as_array().unwrap().iter().map(|member| text(&member[field])).collect()
}

pub fn codes(object: &Value) -> Vec<String> {
    column(&object["diagnostics"], "code")
}

/// The last formula is the goal.
pub fn sequent(formulas: &[&str]) -> Sequent {
    let mut terms = ebrust_notation::terms(formulas, &[]).unwrap();
    let goal = terms.pop().unwrap();
    Sequent::new(terms, goal)
}

pub fn files_under(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(path) else {
        return Vec::from_iter(path.exists().then(|| path.to_owned()));
    };
    let mut files: Vec<_> = entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect();
    files.sort();
    files
}

/// The limit only keeps a failing test from hanging.
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "never happened: {what}");
        thread::sleep(Duration::from_millis(10));
    }
}
