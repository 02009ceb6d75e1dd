//! One worker process, as the pool sees it.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;

use super::wire::{Encoder, Greeting, Reply, line};
use super::{Job, Pool};

/// How often a waiting thread looks at the clock and the stop flag.
const TICK: Duration = Duration::from_millis(50);
/// Ending a batch frees the worker's table and all that its prover remembers.
const LONGEST_BATCH: usize = 512;
const LONGEST_LINE: usize = 64 << 20;
const TIME_TO_START: Duration = Duration::from_secs(30);

/// Why a worker is of no more use.
pub(super) enum Fault {
    Stopped,
    Hung,
    /// It ended, or said something that makes no sense. The text completes "the prover …".
    Broken(String),
}

pub(super) struct Process<'a> {
    child: Child,
    /// The worker's standard input and output: a socket, because a pipe cannot time out.
    socket: UnixStream,
    /// Its standard error, which says why it crashed.
    log: Option<File>,
    received: Vec<u8>,
    encoder: Encoder,
    stop: &'a AtomicBool,
}

impl<'a> Process<'a> {
    pub fn start(pool: &Pool, stop: &'a AtomicBool) -> Result<Process<'a>, Fault> {
        let mut process = Process::spawn(pool, stop).map_err(|error| {
            Fault::Broken(format!("could not be started ({}: {error})", pool.program.display()))
        })?;
        let greeting: Greeting = process.receive(Deadline::after(TIME_TO_START))?;
        if greeting != Greeting::own() {
            return Err(Fault::Broken(format!("is of another version ({})", greeting.prover)));
        }
        Ok(process)
    }

    fn spawn(pool: &Pool, stop: &'a AtomicBool) -> io::Result<Process<'a>> {
        let (socket, theirs) = UnixStream::pair()?;
        socket.set_read_timeout(Some(TICK))?;
        socket.set_write_timeout(Some(TICK))?;
        let log = if pool.verbose { None } else { tempfile::tempfile().ok() };
        let mut command = Command::new(&pool.program);
        command.args(&pool.arguments);
        command.stdin(OwnedFd::from(theirs.try_clone()?)).stdout(OwnedFd::from(theirs));
        command.stderr(match &log {
            Some(log) => log.try_clone()?.into(),
            None if pool.verbose => Stdio::inherit(),
            None => Stdio::null(),
        });
        if !pool.verbose {
            // A backtrace would push the cause out of the worker's last words.
            command.env("RUST_BACKTRACE", "0");
        }
        // Ctrl-C is for the pool to act on: Z3 would take it for a reason to answer "unknown".
        command.process_group(0);
        let memory = pool.memory;
        // SAFETY: `limit` only makes system calls and allocates nothing, as `fork` requires.
        unsafe { command.pre_exec(move || limit(memory)) };
        let child = command.spawn()?;
        Ok(Process { child, socket, log, received: Vec::new(), encoder: Encoder::default(), stop })
    }

    pub fn ask(&mut self, id: usize, job: Job, grace: Duration) -> Result<Reply, Fault> {
        // A new batch takes in all the hypotheses again, so with more of them it must last longer.
        if self.encoder.requests() >= LONGEST_BATCH.max(job.sequent.hypotheses.len()) {
            self.encoder = Encoder::default();
        }
        let request = line(&self.encoder.request(id, job))
            .map_err(|error| Fault::Broken(format!("could not be asked ({error})")))?;
        let deadline = Deadline::after(job.options.timeout.saturating_add(grace));
        self.send(&request, deadline)?;
        let reply: Reply = self.receive(deadline)?;
        if reply.id != id {
            return Err(Fault::Broken("answered another question".into()));
        }
        Ok(reply)
    }

    fn send(&mut self, mut bytes: &[u8], deadline: Deadline) -> Result<(), Fault> {
        while !bytes.is_empty() {
            let written = self.socket.write(bytes);
            bytes = &bytes[self.progress(written)?..];
            if !bytes.is_empty() {
                self.may_wait(deadline)?;
            }
        }
        Ok(())
    }

    fn receive<T: DeserializeOwned>(&mut self, deadline: Deadline) -> Result<T, Fault> {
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
            let before = self.may_wait(deadline);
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

    fn may_wait(&self, deadline: Deadline) -> Result<(), Fault> {
        if self.stop.load(Ordering::Relaxed) {
            return Err(Fault::Stopped);
        }
        if deadline.has_passed() { Err(Fault::Hung) } else { Ok(()) }
    }

    fn cause_of_death(&mut self) -> String {
        // The socket closes a moment before the status is there to be read.
        let patience = Deadline::after(4 * TICK);
        while matches!(self.child.try_wait(), Ok(None)) && !patience.has_passed() {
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

impl Drop for Process<'_> {
    fn drop(&mut self) {
        // Both fail only if the worker has already ended and been waited for.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[derive(Clone, Copy)]
struct Deadline {
    start: Instant,
    allowed: Duration,
}

impl Deadline {
    fn after(allowed: Duration) -> Deadline {
        Deadline { start: Instant::now(), allowed }
    }

    fn has_passed(self) -> bool {
        self.start.elapsed() > self.allowed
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
