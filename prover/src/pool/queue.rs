//! Shares jobs among workers, keeping neighbours together because they share hypotheses.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// Each worker has a stretch of the jobs. One that runs out takes half of the longest that is left.
pub(super) struct Queue {
    stretches: Mutex<Vec<Range<usize>>>,
}

impl Queue {
    pub fn new(jobs: usize, workers: usize) -> Queue {
        let stretch = |worker| worker * jobs / workers..(worker + 1) * jobs / workers;
        Queue { stretches: Mutex::new((0..workers).map(stretch).collect()) }
    }

    pub fn next(&self, worker: usize) -> Option<usize> {
        let mut stretches = self.stretches.lock().unwrap_or_else(PoisonError::into_inner);
        if stretches[worker].is_empty() {
            let longest = stretches.iter_mut().max_by_key(|stretch| stretch.len())?;
            let middle = longest.start + longest.len() / 2;
            stretches[worker] = middle..std::mem::replace(&mut longest.end, middle);
        }
        stretches[worker].next()
    }
}

#[cfg(test)]
mod tests {
    use super::Queue;

    #[test]
    fn an_idle_worker_takes_over_all_that_a_busy_one_has_not_begun() {
        let queue = Queue::new(8, 2);
        assert_eq!(queue.next(0), Some(0));
        let rest: Vec<_> = std::iter::from_fn(|| queue.next(1)).collect();
        assert_eq!(rest, [4, 5, 6, 7, 2, 3, 1]);
        assert_eq!(queue.next(0), None);
    }
}
