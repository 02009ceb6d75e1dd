//! Running `ebrust prove --json`, and reading its verdicts as they arrive.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use ebrust_kernel::Severity;
use serde::Deserialize;

use super::Event;

pub struct Launcher {
    pub program: PathBuf,
    pub timeout: Option<Duration>,
    pub events: Sender<Event>,
}

/// To drop it is to end the process, whose workers then end by themselves.
pub struct Run {
    child: Child,
    news: Receiver<News>,
}

/// A line of the prover's output.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum News {
    /// All the obligations, before any has a verdict.
    Pending(Vec<Attempt>),
    /// The verdict on one of those, by its index.
    Decided(usize, Verdict),
    /// The last line, or why there is none.
    #[serde(skip)]
    Report(Result<Proofs, String>),
}

impl Launcher {
    /// The program, which reads nothing and ends with the server.
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.stdin(Stdio::null());
        #[cfg(target_os = "linux")]
        end_with_parent(&mut command);
        command
    }

    pub fn start(&self, root: &Path) -> io::Result<Run> {
        // One core is left to the editor.
        let jobs = thread::available_parallelism().map_or(1, |cores| (cores.get() - 1).max(1));
        let mut command = self.command();
        command.arg("prove").arg(root).args(["--json", "--stream", "--jobs", &jobs.to_string()]);
        command.args(self.timeout.map(|time| format!("--timeout={}", time.as_secs_f64())));
        let mut child = command.stdout(Stdio::piped()).spawn()?;
        let output = BufReader::new(child.stdout.take().expect("it is piped"));
        let ((sender, news), events) = (crossbeam_channel::unbounded(), self.events.clone());
        let run = Run { child, news };
        thread::Builder::new().spawn(move || {
            let mut report = None;
            // These wake nobody. They wait for the server's next look, and are shown together.
            for line in output.lines().map_while(Result::ok) {
                match serde_json::from_str(&line) {
                    Ok(news) => drop(sender.send(news)),
                    Err(_) => report = serde_json::from_str(&line).ok(),
                }
            }
            if sender.send(News::Report(report.ok_or("it ended without a report".into()))).is_ok() {
                let _ = events.send(Event::Proved);
            }
        })?;
        Ok(run)
    }
}

/// For a server that is killed outright.
#[cfg(target_os = "linux")]
fn end_with_parent(command: &mut Command) {
    use std::os::unix::process::CommandExt;
    // SAFETY: between `fork` and `exec` the closure makes one system call, which takes no pointer.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
            Ok(())
        });
    }
}

impl Run {
    /// What has arrived since the last call.
    pub fn news(&self) -> Vec<News> {
        self.news.try_iter().collect()
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[derive(Default, Deserialize)]
pub struct Proofs {
    pub obligations: Vec<Attempt>,
    pub components: Vec<Row>,
    pub diagnostics: Vec<Remark>,
}

#[derive(Deserialize)]
pub struct Attempt {
    pub component: String,
    pub event: Option<String>,
    pub name: String,
    pub goal: String,
    /// Whether other proofs assume it. Only the list of pending obligations says so.
    #[serde(default)]
    pub lemma: bool,
    #[serde(flatten)]
    pub place: Place,
    #[serde(flatten)]
    pub verdict: Verdict,
}

#[derive(Deserialize, PartialEq, Eq, Hash)]
pub struct Place {
    pub file: PathBuf,
    pub line: usize,
    pub column: usize,
}

#[derive(Deserialize)]
#[serde(tag = "status", rename_all = "lowercase")]
pub enum Verdict {
    Pending,
    Proved,
    Refuted {
        counterexample: BTreeMap<String, String>,
        relevant: Vec<String>,
        after: BTreeMap<String, String>,
        failing: String,
    },
    Unknown {
        reason: String,
        subgoal: Option<String>,
        contradict: Option<String>,
    },
}

#[derive(Deserialize)]
pub struct Row {
    pub name: String,
    pub rests_on: Vec<String>,
}

#[derive(Deserialize)]
pub struct Remark {
    pub severity: Severity,
    pub code: String,
    pub message: String,
    pub help: Option<String>,
    #[serde(flatten)]
    pub place: Option<Place>,
}
