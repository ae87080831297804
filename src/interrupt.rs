//! Stops long work from outside: Ctrl-C for the whole process, a time limit for one thread.
//!
//! Long loops call [`check`]. A time limit belongs to a thread, because a batch gives each of its
//! parts the same time, so work that moves to rayon's threads takes it along with [`inherited`].
//! Some steps cannot check at all, such as a sort or another crate's triangulation; work that has
//! them runs in [`stoppable`], which stops waiting for it.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

/// The stack of a thread that does the main thread's work: as much as a main thread has.
pub const STACK: usize = 8 << 20;

/// How often a thread that waits for work looks whether it should stop.
const POLL: Duration = Duration::from_millis(20);

static REQUESTED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static LIMITS: RefCell<Limits> = const { RefCell::new(Limits { deadline: None, abandoned: None }) };
}

/// What stops one thread's work, besides a request.
#[derive(Clone)]
struct Limits {
    deadline: Option<Instant>,
    /// Set when nobody waits for the result any more. Unlike a request, it is never withdrawn.
    abandoned: Option<Arc<AtomicBool>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Interrupted {
    #[error("interrupted")]
    Requested,
    #[error("the time limit was reached")]
    TimeLimit,
}

impl From<Interrupted> for std::io::Error {
    /// Not of the kind `Interrupted`, which readers and writers answer by trying again.
    fn from(reason: Interrupted) -> Self {
        Self::other(reason)
    }
}

/// Asks all work to stop, or withdraws that. Gives whether it had been asked before.
pub fn request(stop: bool) -> bool {
    REQUESTED.swap(stop, Ordering::Relaxed)
}

/// Limits this thread's work from now on, or lifts the limit.
pub fn limit(time: Option<Duration>) {
    let deadline = time.and_then(|time| Instant::now().checked_add(time));
    LIMITS.with_borrow_mut(|limits| limits.deadline = deadline);
}

/// Long loops call this. It goes on failing until the request or the limit is lifted.
pub fn check() -> Result<(), Interrupted> {
    if REQUESTED.load(Ordering::Relaxed) {
        return Err(Interrupted::Requested);
    }
    LIMITS.with_borrow(|limits| {
        if limits.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            return Err(Interrupted::TimeLimit);
        }
        match &limits.abandoned {
            Some(abandoned) if abandoned.load(Ordering::Relaxed) => Err(Interrupted::Requested),
            _ => Ok(()),
        }
    })
}

/// Gives a thread its own limits back, also after a panic.
struct Restore(Limits);

impl Drop for Restore {
    fn drop(&mut self) {
        LIMITS.with_borrow_mut(|limits| std::mem::swap(limits, &mut self.0));
    }
}

/// Makes `work` run under this thread's limits on whichever thread calls it:
/// `items.par_iter().map(inherited(|item| ...))`.
pub fn inherited<T, R>(work: impl Fn(T) -> R) -> impl Fn(T) -> R {
    let limits = LIMITS.with_borrow(Limits::clone);
    move |item| {
        let _own = Restore(LIMITS.replace(limits.clone()));
        work(item)
    }
}

/// Does `work` on a thread of its own, and comes back at once if it is told to stop. The thread
/// then ends at its next [`check`] and its result is dropped, so `work` must change nothing else.
pub fn stoppable<T, E>(work: impl FnOnce() -> Result<T, E> + Send + 'static) -> Result<T, E>
where
    T: Send + 'static,
    E: From<Interrupted> + Send + 'static,
{
    check()?;
    let abandoned = Arc::new(AtomicBool::new(false));
    let limits = Limits { abandoned: Some(abandoned.clone()), ..LIMITS.with_borrow(Limits::clone) };
    let (give_work, take_work) = mpsc::channel();
    let (give_result, take_result) = mpsc::channel();
    _ = std::thread::Builder::new().stack_size(STACK).spawn(move || {
        LIMITS.set(limits);
        if let Ok(work) = take_work.recv() {
            _ = give_result.send(catch_unwind(AssertUnwindSafe(work)));
        }
    });
    // If the system has no thread to spare, the work comes back and its own checks must do.
    if let Err(mpsc::SendError(work)) = give_work.send(work) {
        return work();
    }
    loop {
        let result = take_result.recv_timeout(POLL);
        // Work that was cut short may have ended with half an answer, or with another error.
        if let Err(reason) = check() {
            abandoned.store(true, Ordering::Relaxed);
            return Err(reason.into());
        }
        if let Ok(result) = result {
            return result.unwrap_or_else(|panic| resume_unwind(panic));
        }
    }
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    fn endless() -> Result<(), Interrupted> {
        loop {
            check()?;
        }
    }

    #[test]
    fn a_time_limit_reaches_rayons_threads_and_does_not_stay_there() {
        limit(Some(Duration::from_millis(10)));
        let results: Vec<_> = (0..8).into_par_iter().map(inherited(|_| endless())).collect();
        assert_eq!(results, [Err(Interrupted::TimeLimit); 8]);
        assert!(rayon::broadcast(|_| check()).iter().all(Result::is_ok));
    }

    #[test]
    fn work_that_never_checks_is_not_waited_for() {
        let (_never_sends, receiver) = mpsc::channel::<()>();
        limit(Some(Duration::from_millis(10)));
        assert_eq!(stoppable(move || Ok(receiver.recv())), Err(Interrupted::TimeLimit));
        limit(None);
        assert_eq!(stoppable(|| Ok::<_, Interrupted>(7)), Ok(7));
    }
}
