//! Spreads work over the cores, and gives the results in order.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use indicatif::{ProgressBar, ProgressStyle};

use super::output::{Result, Stop};
use crate::interrupt::STACK;

#[derive(clap::Args)]
pub struct Jobs {
    /// How many parts to work on at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

/// Drawn only on a terminal, and only for more than one item.
fn progress(count: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len}  {elapsed}, {eta} to go");
    let bar = if count > 1 { ProgressBar::new(count as u64) } else { ProgressBar::hidden() };
    bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(indicatif::ProgressFinish::AndClear)
}

impl Jobs {
    /// Gives `take` the result of `work` for each number below `count`, in order. An interpreter
    /// stays on one thread, so each makes its own `worker`; `first` serves if one is enough.
    pub fn run<W, T: Send>(
        &self,
        count: usize,
        first: &W,
        worker: impl Fn() -> Result<W> + Sync,
        work: impl Fn(&W, usize) -> T + Sync,
        mut take: impl FnMut(usize, T) -> Result,
    ) -> Result {
        let jobs = self.jobs.or_else(|| std::thread::available_parallelism().ok());
        if self.jobs.is_some_and(|jobs| jobs.get() == 1) {
            crate::parallel::keep_to_one_core();
        }
        let jobs = jobs.map_or(1, usize::from).min(count);
        let bar = progress(count);
        let mut take = |index, result| bar.suspend(|| take(index, result));
        if jobs <= 1 {
            return (0..count).try_for_each(|i| take(i, work(first, i)).map(|()| bar.inc(1)));
        }
        let next = AtomicUsize::new(0);
        let serve = |results: mpsc::Sender<Result<(usize, T)>>| match worker() {
            Ok(worker) => std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                .take_while(|&index| index < count)
                .all(|index| results.send(Ok((index, work(&worker, index)))).is_ok()),
            Err(stop) => results.send(Err(stop)).is_ok(),
        };
        std::thread::scope(|scope| {
            let (sender, results) = mpsc::channel();
            for sender in std::iter::repeat_n(sender, jobs) {
                std::thread::Builder::new()
                    .stack_size(STACK)
                    .spawn_scoped(scope, || {
                        crate::parallel::keep_to_one_core();
                        serve(sender)
                    })
                    .map_err(|error| format!("cannot start {jobs} threads: {error}"))?;
            }
            let mut waiting = BTreeMap::new();
            let mut due = 0;
            for result in results {
                waiting.extend([result?]);
                bar.inc(1);
                while let Some(result) = waiting.remove(&due) {
                    take(due, result)?;
                    due += 1;
                }
            }
            Stop::unless(due == count)
        })
    }
}
