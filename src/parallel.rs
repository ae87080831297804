//! Spreads the long loops of one part over the cores.
//!
//! The work on each item must depend on that item alone, so that a result is the same on any number
//! of cores.

use std::cell::Cell;
use std::ops::Range;

use rayon::prelude::*;

use crate::interrupt::inherited;

thread_local! {
    static IS_ALONE: Cell<bool> = const { Cell::new(false) };
}

/// Keeps this thread's work on this thread, as when a batch has given each core a part of its own.
pub fn keep_to_one_core() {
    IS_ALONE.set(true);
}

/// Runs `job` for each number below `count`. It is not generic, so rayon's code is compiled once.
fn run_all(count: usize, job: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().for_each(inherited(job));
}

/// What `work` gives for the numbers below `count`, in order. It is given at most `batch` of them at
/// a time, which should take about a millisecond: waking another core costs a tenth of that.
pub fn in_batches<T: Send>(
    count: usize,
    batch: usize,
    work: &(dyn Fn(Range<usize>) -> Vec<T> + Sync),
) -> Vec<T> {
    if count < 2 * batch || IS_ALONE.get() {
        return work(0..count);
    }
    let results =
        Vec::from_iter((0..count.div_ceil(batch)).map(|_| std::sync::Mutex::new(Vec::new())));
    run_all(results.len(), &|index| {
        let found = work(index * batch..count.min((index + 1) * batch));
        if let Ok(mut result) = results[index].lock() {
            *result = found;
        }
    });
    results.into_iter().flat_map(|result| result.into_inner().unwrap_or_default()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_item_is_done_once_and_comes_in_its_place() {
        let squares = |range: Range<usize>| range.map(|i| i * i).collect();
        assert_eq!(in_batches(1003, 10, &squares), squares(0..1003));
    }
}
