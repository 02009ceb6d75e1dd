//! How many nodes there is room for. oxidd reserves its addresses at once, and panics or aborts
//! if the system refuses them, so they are asked for here first.

use std::env;

use ebrust_machine::Limits;
use ebrust_machine::memory;

use super::diagrams::BYTES_FOR_A_NODE;

const MOST_NODES: usize = 1 << 30;
/// oxidd starts a worker, to which this engine gives no work. Only this variable sizes its stack.
const WORKER_STACK: &str = "OXIDD_STACK_SIZE";
const USUAL_WORKER_STACK: usize = 1 << 30;
/// For the least store, for oxidd's other thread, and for putting the answer together.
const RESERVE: usize = 32 << 20;

/// Spares every search 1 GiB of addresses, which matters under `ulimit -v`.
///
/// # Safety
///
/// It sets an environment variable, so no other thread may be running.
pub unsafe fn shrink_idle_stack() {
    // SAFETY: the caller has no other thread.
    unsafe { env::set_var(WORKER_STACK, (1_usize << 20).to_string()) };
}

/// `None` if the system has no room even for an empty store.
pub(super) fn nodes(limits: &Limits) -> Option<usize> {
    let stack = env::var(WORKER_STACK).ok().and_then(|bytes| bytes.parse().ok());
    let fixed = RESERVE.saturating_add(stack.unwrap_or(USUAL_WORKER_STACK));
    let mut bytes = limits.memory.unwrap_or(1 << 32);
    if let Some(left) = memory::addresses() {
        // A table that grows is there twice for a moment, and the allocator reserves ahead.
        bytes = bytes.min(left.checked_sub(fixed)? / 2);
    }
    let can_have = |bytes| Vec::<u8>::new().try_reserve_exact(bytes).is_ok();
    let mut nodes = (bytes / BYTES_FOR_A_NODE).min(MOST_NODES);
    while !can_have(nodes * BYTES_FOR_A_NODE) {
        nodes /= 2;
    }
    can_have(fixed).then_some(nodes)
}
