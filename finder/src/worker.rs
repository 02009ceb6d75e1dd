//! Child processes that run Z3, where it may hang or crash without harm.
//!
//! A worker greets, and then answers each request on its standard input: one JSON value a line.

use std::ffi::OsString;
use std::fmt;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::OnceLock;
use std::thread;
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// How often a waiting thread looks at the clock and the stop flag.
const TICK: Duration = Duration::from_millis(50);
const LONGEST_LINE: usize = 64 << 20;
const TIME_TO_START: Duration = Duration::from_secs(30);

/// After this message a worker [solves circuits](crate::serve_circuits), and does nothing else.
pub const CIRCUITS: &str = "circuits";

static ISOLATION: OnceLock<Launch> = OnceLock::new();

/// How to start a worker.
#[derive(Clone, Debug)]
pub struct Launch {
    pub program: PathBuf,
    pub arguments: Vec<OsString>,
    /// The bytes that it may allocate, its stacks included.
    pub memory: u64,
    /// Whether it writes to this process's standard error.
    pub verbose: bool,
    /// What it must say first.
    pub greeting: Greeting,
}

/// A worker's first line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Greeting {
    pub protocol: u32,
    pub prover: String,
}

/// From now on this process keeps Z3 in such workers. Only the first call counts.
pub fn isolate(launch: Launch) {
    let _ = ISOLATION.set(launch);
}

/// How to start a worker for Z3, unless this process runs it itself.
pub fn isolation() -> Option<&'static Launch> {
    ISOLATION.get()
}

/// A message with its line end.
pub fn line(message: &impl Serialize) -> io::Result<Vec<u8>> {
    let mut bytes = serde_json::to_vec(message)?;
    bytes.push(b'\n');
    Ok(bytes)
}

/// Why a worker is of no more use.
pub enum Fault {
    Stopped,
    Hung,
    /// It ended, or said something that makes no sense. The text completes "the prover …".
    Broken(String),
}

pub struct Process {
    child: Child,
    /// The worker's standard input and output: a socket, because a pipe cannot time out.
    socket: UnixStream,
    /// Its standard error, which says why it crashed.
    log: Option<File>,
    received: Vec<u8>,
}

impl Process {
    pub fn start(launch: &Launch, wait: Wait) -> Result<Process, Fault> {
        let mut process = Process::spawn(launch).map_err(|error| {
            Fault::Broken(format!("could not be started ({}: {error})", launch.program.display()))
        })?;
        let greeting: Greeting = process.receive(Wait::new(TIME_TO_START, wait.is_stopped))?;
        if greeting != launch.greeting {
            return Err(Fault::Broken(format!("is of another version ({})", greeting.prover)));
        }
        Ok(process)
    }

    fn spawn(launch: &Launch) -> io::Result<Process> {
        let (socket, theirs) = UnixStream::pair()?;
        socket.set_read_timeout(Some(TICK))?;
        socket.set_write_timeout(Some(TICK))?;
        let log = if launch.verbose { None } else { tempfile::tempfile().ok() };
        let mut command = Command::new(&launch.program);
        command.args(&launch.arguments);
        command.stdin(OwnedFd::from(theirs.try_clone()?)).stdout(OwnedFd::from(theirs));
        command.stderr(match &log {
            Some(log) => log.try_clone()?.into(),
            None if launch.verbose => Stdio::inherit(),
            None => Stdio::null(),
        });
        if !launch.verbose {
            // A backtrace would push the cause out of the worker's last words.
            command.env("RUST_BACKTRACE", "0");
        }
        // Ctrl-C is for the pool to act on: Z3 would take it for a reason to answer "unknown".
        command.process_group(0);
        let memory = launch.memory;
        // SAFETY: `limit` only makes system calls and allocates nothing, as `fork` requires.
        unsafe { command.pre_exec(move || limit(memory)) };
        let child = command.spawn()?;
        Ok(Process { child, socket, log, received: Vec::new() })
    }

    pub fn ask<T: DeserializeOwned>(
        &mut self,
        request: &impl Serialize,
        wait: Wait,
    ) -> Result<T, Fault> {
        self.send(request, wait)?;
        self.receive(wait)
    }

    pub fn send(&mut self, message: &impl Serialize, wait: Wait) -> Result<(), Fault> {
        let message = line(message)
            .map_err(|error| Fault::Broken(format!("could not be asked ({error})")))?;
        let mut bytes = &message[..];
        while !bytes.is_empty() {
            let written = self.socket.write(bytes);
            bytes = &bytes[self.progress(written)?..];
            if !bytes.is_empty() {
                wait.may_go_on()?;
            }
        }
        Ok(())
    }

    fn receive<T: DeserializeOwned>(&mut self, wait: Wait) -> Result<T, Fault> {
        let nonsense = || Fault::Broken("gave an answer that cannot be read".into());
        let (mut buffer, mut searched, mut patience) = ([0; 8192], 0, Ok(()));
        loop {
            if let Some(end) = self.received[searched..].iter().position(|&byte| byte == b'\n') {
                let line: Vec<u8> = self.received.drain(..=searched + end).collect();
                return serde_json::from_slice(&line).map_err(|_| nonsense());
            }
            searched = self.received.len();
            if searched > LONGEST_LINE {
                return Err(nonsense());
            }
            patience?;
            // The clock is read first: an answer may have come while this process was suspended.
            let before = wait.may_go_on();
            let read = self.socket.read(&mut buffer);
            let count = self.progress(read)?;
            patience = if count == buffer.len() { Ok(()) } else { before };
            self.received.extend_from_slice(&buffer[..count]);
        }
    }

    /// How many bytes went through: none if the time of a tick was not enough.
    fn progress(&mut self, transfer: io::Result<usize>) -> Result<usize, Fault> {
        use ErrorKind::{Interrupted, TimedOut, WouldBlock};
        match transfer {
            Ok(count @ 1..) => Ok(count),
            Err(error) if matches!(error.kind(), WouldBlock | TimedOut | Interrupted) => Ok(0),
            _ => Err(Fault::Broken(self.cause_of_death())),
        }
    }

    fn cause_of_death(&mut self) -> String {
        // The socket closes a moment before the status is there to be read.
        let start = Instant::now();
        while matches!(self.child.try_wait(), Ok(None)) && start.elapsed() < 4 * TICK {
            thread::sleep(Duration::from_millis(1));
        }
        let status = match self.child.try_wait() {
            Ok(Some(status)) => status.to_string(),
            _ => "it closed its output".into(),
        };
        let words = self.last_words().unwrap_or_default();
        let signs = ["memory allocation of", "out of memory", "bad_alloc"];
        if signs.iter().any(|sign| words.contains(sign)) {
            "ran out of memory".into()
        } else if words.is_empty() {
            format!("crashed ({status})")
        } else {
            format!("crashed ({status}): {words}")
        }
    }

    fn last_words(&self) -> Option<String> {
        let (log, mut buffer) = (self.log.as_ref()?, [0; 1024]);
        let start = log.metadata().ok()?.len().saturating_sub(buffer.len() as u64);
        let count = log.read_at(&mut buffer, start).ok()?;
        let text = String::from_utf8_lossy(&buffer[..count]);
        let lines = text.lines().filter(|line| !line.starts_with("note: "));
        Some(lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" "))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if the worker has already ended and been waited for.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// How long to wait for a worker.
#[derive(Clone, Copy)]
pub struct Wait<'a> {
    start: Instant,
    allowed: Duration,
    is_stopped: &'a dyn Fn() -> bool,
}

impl<'a> Wait<'a> {
    pub fn new(allowed: Duration, is_stopped: &'a dyn Fn() -> bool) -> Wait<'a> {
        Wait { start: Instant::now(), allowed, is_stopped }
    }

    fn may_go_on(self) -> Result<(), Fault> {
        if (self.is_stopped)() {
            return Err(Fault::Stopped);
        }
        if self.start.elapsed() > self.allowed { Err(Fault::Hung) } else { Ok(()) }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::Stopped | Fault::Hung => f.write_str("did not answer in time, and was stopped"),
            Fault::Broken(what) => f.write_str(what),
        }
    }
}

/// Caps the calling process's memory, and keeps it from leaving a core file in a model's folder.
fn limit(memory: u64) -> io::Result<()> {
    // Unlike `RLIMIT_AS`, this does not count address space that malloc reserves and never uses.
    for (resource, most) in [(libc::RLIMIT_DATA, memory), (libc::RLIMIT_CORE, 0)] {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: each call is given a valid `rlimit` that outlives it.
        unsafe {
            if libc::getrlimit(resource, &mut limit) == 0 {
                limit.rlim_cur = limit.rlim_cur.min(most);
                // macOS refuses some caps. A worker without one is better than none.
                libc::setrlimit(resource, &limit);
            }
        }
    }
    Ok(())
}
