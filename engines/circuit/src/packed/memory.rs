//! Memory for states: how much may be used, and large blocks of it.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

pub(super) use block::{Block, zeroed};

/// The limit on memory was reached, or the system had no more to give.
#[derive(Debug)]
pub struct Exhausted;

impl Exhausted {
    /// What the user is told where no limit was the cause.
    pub const REASON: &str = "the system has no more memory";
}

/// Counts the words that are held for states.
pub struct Budget {
    limit: usize,
    used: AtomicUsize,
}

impl Budget {
    /// The limit is in bytes.
    pub fn new(limit: Option<usize>) -> Budget {
        Budget { limit: limit.unwrap_or(usize::MAX), used: AtomicUsize::new(0) }
    }

    pub fn take(&self, words: usize) -> Result<(), Exhausted> {
        let grown = |used: usize| used.checked_add(8 * words).filter(|&sum| sum <= self.limit);
        self.used.fetch_update(Relaxed, Relaxed, grown).map(drop).map_err(|_| Exhausted)
    }

    pub fn give_back(&self, words: usize) {
        self.used.fetch_sub(8 * words, Relaxed);
    }

    /// Appends to a list whose length is what counts: pages that are never touched cost nothing.
    pub fn append(&self, list: &mut Vec<u64>, words: &[u64]) -> Result<(), Exhausted> {
        self.take(words.len())?;
        list.try_reserve(words.len()).map_err(|_| Exhausted)?;
        list.extend_from_slice(words);
        Ok(())
    }

    /// In bytes.
    pub fn used(&self) -> usize {
        self.used.load(Relaxed)
    }
}

/// For memory that has not been touched yet, and will be read at random.
pub fn prefer_huge_pages<T>(memory: &mut [T]) {
    #[cfg(target_os = "linux")]
    {
        let start = memory.as_mut_ptr().cast::<u8>();
        let skipped = start.align_offset(HUGE_PAGE);
        if let Some(bytes) = size_of_val(memory).checked_sub(skipped) {
            let (start, bytes) = (start.wrapping_add(skipped), bytes - bytes % HUGE_PAGE);
            // SAFETY: the range lies in the slice, and this advice does not change what it holds.
            unsafe { libc::madvise(start.cast(), bytes, libc::MADV_HUGEPAGE) };
        }
    }
    let _ = memory;
}

#[cfg(target_os = "linux")]
const HUGE_PAGE: usize = 2 << 20;

/// Asks for a word that will soon be read.
#[inline(always)]
pub fn prefetch(word: &u64) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it changes nothing.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(word).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    std::hint::black_box(*word);
}

#[cfg(target_os = "linux")]
mod block {
    use super::{Exhausted, HUGE_PAGE};

    /// Words that start as zero, straight from the system. Random probes need huge pages to be
    /// fast, and a table that was outgrown must not linger in the allocator.
    pub struct Block {
        mapping: *mut libc::c_void,
        bytes: usize,
        start: *mut u64,
        words: usize,
    }

    // SAFETY: a block owns its mapping, as a `Vec` owns its buffer.
    unsafe impl Send for Block {}
    // SAFETY: a shared reference to a block only reads it.
    unsafe impl Sync for Block {}

    pub fn zeroed(words: usize) -> Result<Block, Exhausted> {
        let bytes = words.checked_mul(8).and_then(|bytes| bytes.checked_add(HUGE_PAGE));
        let bytes = bytes.ok_or(Exhausted)?;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: a new anonymous mapping, at an address that the system chooses.
        let mapping = unsafe { libc::mmap(std::ptr::null_mut(), bytes, access, kind, -1, 0) };
        if mapping == libc::MAP_FAILED {
            return Err(Exhausted);
        }
        let start = mapping.map_addr(|address| address.next_multiple_of(HUGE_PAGE));
        let mut block = Block { mapping, bytes, start: start.cast(), words };
        super::prefer_huge_pages(&mut block);
        Ok(block)
    }

    impl std::ops::Deref for Block {
        type Target = [u64];

        #[inline(always)]
        fn deref(&self) -> &[u64] {
            // SAFETY: the words are aligned, initialised, in the mapping, and not being written.
            unsafe { std::slice::from_raw_parts(self.start, self.words) }
        }
    }

    impl std::ops::DerefMut for Block {
        #[inline(always)]
        fn deref_mut(&mut self) -> &mut [u64] {
            // SAFETY: the words are aligned, initialised, in the mapping, and only ours.
            unsafe { std::slice::from_raw_parts_mut(self.start, self.words) }
        }
    }

    impl Drop for Block {
        fn drop(&mut self) {
            // SAFETY: this is what `zeroed` mapped, and no borrow of it is left.
            unsafe { libc::munmap(self.mapping, self.bytes) };
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod block {
    use super::Exhausted;

    pub type Block = Vec<u64>;

    pub fn zeroed(words: usize) -> Result<Block, Exhausted> {
        let mut block = Vec::new();
        block.try_reserve_exact(words).map_err(|_| Exhausted)?;
        block.resize(words, 0);
        Ok(block)
    }
}
