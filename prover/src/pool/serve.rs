//! The worker's end of the conversation.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::os::fd::AsFd;
use std::os::unix::process::parent_id;
use std::thread;
use std::time::{Duration, Instant};

use ebrust_certificate::Stored;
use ebrust_finder::worker::{CIRCUITS, line};

use super::wire::{Decoder, Reply, Request, greeting};
use crate::{Effort, Prover};

/// Makes this process a worker: it answers the requests on standard input until that ends.
///
/// The process exits, whatever it is doing, when its parent has gone. Call this on a thread with a
/// large stack, because the prover recurses over formulas.
pub fn serve() -> io::Result<()> {
    answer(BufReader::new(io::stdin()), become_worker()?)
}

/// Makes this process end with its parent, and returns its standard output, free of Z3's messages.
pub fn become_worker() -> io::Result<File> {
    follow_parent()?;
    claim_standard_output()
}

pub(super) fn answer(
    requests: impl BufRead + Send + Sync,
    mut replies: impl Write + Send + Sync,
) -> io::Result<()> {
    replies.write_all(&line(&greeting())?)?;
    let (mut decoder, mut prover) = (Decoder::default(), Prover::default());
    let mut requests = requests.lines();
    while let Some(request) = requests.next().transpose()? {
        if request.trim_matches('"') == CIRCUITS {
            return ebrust_finder::serve_circuits(requests, replies);
        }
        let request: Request = serde_json::from_str(&request)?;
        if request.first {
            (decoder, prover) = Default::default();
        }
        let sequent = decoder.sequent(&request).map_err(io::Error::other)?;
        let start = Instant::now();
        let (verdict, proof) = match request.options.effort {
            Effort::Certify => prover.certify(&sequent, &request.options),
            _ => (prover.prove(&sequent, &request.options), None),
        };
        let proof = proof.map(|proof| Box::new(Stored::new(&proof)));
        replies.write_all(&line(&Reply {
            id: request.id,
            verdict,
            time: start.elapsed(),
            proof,
        })?)?;
    }
    Ok(())
}

/// A parent that is killed cannot stop its workers, and a busy worker does not see its input end.
fn follow_parent() -> io::Result<()> {
    let parent = parent_id();
    let watch = move || {
        while parent_id() == parent {
            thread::sleep(Duration::from_millis(100));
        }
        // SAFETY: `_exit` takes no pointer. Unlike `exit`, it runs no destructor under a busy Z3.
        unsafe { libc::_exit(1) }
    };
    thread::Builder::new().spawn(watch).map(drop)
}

/// Takes standard output for the replies, and sends what Z3 prints there to standard error.
fn claim_standard_output() -> io::Result<File> {
    let replies = io::stdout().as_fd().try_clone_to_owned()?;
    // SAFETY: both descriptors stay open, and `Stdout` does not mind what its own refers to.
    if unsafe { libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO) } < 0 {
        return Err(io::Error::last_os_error());
    }
    Ok(replies.into())
}
