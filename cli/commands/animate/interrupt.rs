//! Ctrl-C during a command.
//!
//! Only that signal is caught, and only for so long: the session must still end when it is killed,
//! when its terminal closes, or when it is interrupted while it waits for a script.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The flag that Ctrl-C sets.
pub fn flag() -> Arc<AtomicBool> {
    STOP.clone()
}

/// Runs `work`, and says whether Ctrl-C was pressed meanwhile.
pub fn catching<T>(work: impl FnOnce() -> T) -> (T, bool) {
    extern "C" fn note(_: libc::c_int) {
        STOP.store(true, Ordering::Relaxed);
    }
    STOP.store(false, Ordering::Relaxed);
    // SAFETY: `STOP` is initialised by now, so the handler does nothing but touch atomics.
    let earlier = unsafe { libc::signal(libc::SIGINT, note as *const () as libc::sighandler_t) };
    let result = work();
    // SAFETY: this puts back the disposition that the call above returned.
    unsafe { libc::signal(libc::SIGINT, earlier) };
    (result, STOP.load(Ordering::Relaxed))
}
