//! The Python process that talks to Dask, as ebrust sees it. Its program is driver.py.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use ebrust_project::paths;
use serde::Deserialize;
use serde_json::{Map, Value, json};
use tempfile::TempDir;

use super::{Args, job, python};

const PROGRAM: &str = include_str!("driver.py");
const LOG: &str = "log";
/// How often a waiting thread looks at the clock and the stop flag.
const TICK: Duration = Duration::from_millis(50);
/// The driver reports on the workers several times a second, or says why it cannot.
const LONGEST_SILENCE: Duration = Duration::from_secs(50);
const TIME_TO_END: Duration = Duration::from_secs(1);

#[derive(Deserialize)]
#[serde(tag = "event", rename_all = "lowercase")]
pub enum Event {
    /// How many jobs the admitted workers can run at once, and how many workers await admission.
    Workers {
        slots: u64,
        pending: u64,
    },
    Refused {
        reason: String,
    },
    Done {
        number: u64,
        reply: String,
    },
    /// A job has failed on each of its tries.
    Failed {
        reason: String,
    },
    Unreachable {
        reason: String,
    },
    Lost {
        reason: String,
    },
}

pub struct Driver {
    child: Child,
    /// Dropping it ends the driver's input, which cancels the jobs.
    jobs: Option<Sender<Vec<u8>>>,
    events: Receiver<Event>,
    heard: Instant,
    folder: TempDir,
}

impl Driver {
    /// `workers` is the size of a local cluster.
    pub fn start(args: &Args, workers: usize) -> Result<Driver, String> {
        let python = python::with_dask(args.address().is_none())?;
        let name = python.get_program().display().to_string();
        Driver::spawn(python, args, workers)
            .map_err(|error| format!("`{name}` cannot be started: {error}"))
    }

    fn spawn(mut python: Command, args: &Args, workers: usize) -> io::Result<Driver> {
        // Python imports from its program's folder, so that is an empty one and not the user's.
        let folder = tempfile::tempdir()?;
        let program = folder.path().join("ebrust_driver.py");
        fs::write(&program, PROGRAM)?;
        let tls = args.tls().map(|(name, file)| (name.into(), json!(file.to_string_lossy())));
        let settings = json!({
            "address": args.address(), "workers": workers, "build": job::build(),
            "folder": folder.path().to_string_lossy(), "tls": Map::<String, Value>::from_iter(tls),
        });
        python.arg(program).arg(settings.to_string()).env("EBRUST_WORKER", paths::own_program());
        python.stdin(Stdio::piped()).stdout(Stdio::piped());
        // Ctrl-C is for ebrust to act on.
        let mut child =
            python.stderr(File::create(folder.path().join(LOG))?).process_group(0).spawn()?;
        let (mut input, output) =
            child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        let ((jobs, queued), (heard, events)) = (mpsc::channel::<Vec<u8>>(), mpsc::channel());
        thread::Builder::new()
            .spawn(move || queued.iter().try_for_each(|job| input.write_all(&job)))?;
        thread::Builder::new().spawn(move || {
            let lines = BufReader::new(output).lines().map_while(Result::ok);
            // Whatever else Python prints is no event.
            let mut events = lines.filter_map(|line| serde_json::from_str(&line).ok());
            events.try_for_each(|event| heard.send(event)).is_ok()
        })?;
        Ok(Driver { child, jobs: Some(jobs), events, heard: Instant::now(), folder })
    }

    pub fn send(&self, number: u64, job: &str) {
        // If the driver has gone, the next call of `hear` says why.
        let _ = self.jobs.as_ref().map(|jobs| jobs.send(format!("{number} {job}\n").into_bytes()));
    }

    /// The next event, if one comes within a tick.
    pub fn hear(&mut self) -> Result<Option<Event>, String> {
        match self.events.recv_timeout(TICK) {
            Ok(event) => {
                self.heard = Instant::now();
                Ok(Some(event))
            }
            Err(RecvTimeoutError::Timeout) if self.heard.elapsed() < LONGEST_SILENCE => Ok(None),
            Err(RecvTimeoutError::Timeout) => Err("Dask's client has stopped answering".into()),
            Err(RecvTimeoutError::Disconnected) => {
                let log = fs::read(self.folder.path().join(LOG)).unwrap_or_default();
                Err(format!("Dask's client has failed: {}", python::last_line(&log)))
            }
        }
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        self.jobs = None;
        let start = Instant::now();
        while matches!(self.child.try_wait(), Ok(None)) && start.elapsed() < TIME_TO_END {
            thread::sleep(Duration::from_millis(2));
        }
        // Both fail only if the driver has already ended and been waited for.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
