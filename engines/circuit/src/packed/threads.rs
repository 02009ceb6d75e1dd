//! The threads that share the batches of one level of a search.

use std::sync::{Mutex, MutexGuard};

/// A thread is started only for this many batches, so that narrow levels pay for none.
const BATCHES_FOR_A_THREAD: usize = 8;

/// How many threads should work on so many batches.
pub fn count(batches: usize, jobs: usize) -> usize {
    (batches / BATCHES_FOR_A_THREAD).min(jobs).max(1)
}

/// Gives the first worker to `own` on this thread, and each other to `work` on a new one. If the
/// system refuses a thread, the others must take its batches.
pub fn run<W: Send>(workers: &mut [W], own: impl FnOnce(&mut W), work: impl Fn(&mut W) + Sync) {
    match workers {
        [] => {}
        [only] => own(only),
        [first, others @ ..] => std::thread::scope(|scope| {
            for worker in others {
                let _ = std::thread::Builder::new().spawn_scoped(scope, || work(worker));
            }
            own(first);
        }),
    }
}

/// A lock is poisoned only by a panic, which ends the search anyway.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("another thread of the search has panicked")
}
