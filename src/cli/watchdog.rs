//! Enforces limits. Work checks the time itself; in the sandbox, a thread also ends the process
//! when something overruns where no check can run, as in a pattern match.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::ThreadId;
use std::time::{Duration, Instant};

use super::output::note;
use crate::interrupt;

/// How long work may take to notice that its time is up.
const GRACE: Duration = Duration::from_secs(5);
/// What the program needs besides its interpreters.
const OWN_MEMORY: usize = 256 << 20;

/// Short enough that a runaway allocation gets little further.
const POLL: Duration = Duration::from_millis(50);

type Deadlines = Vec<(ThreadId, Option<Instant>)>;

/// One entry for each thread that has worked.
fn deadlines() -> MutexGuard<'static, Deadlines> {
    static DEADLINES: Mutex<Deadlines> = Mutex::new(Vec::new());
    DEADLINES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn limit(time: Option<Duration>) {
    interrupt::limit(time);
    let thread = std::thread::current().id();
    let mut deadlines = deadlines();
    deadlines.retain(|entry| entry.0 != thread);
    let deadline = time.and_then(|time| Instant::now().checked_add(time.saturating_add(GRACE)));
    deadlines.push((thread, deadline));
}

/// This thread is under a time limit while the value lives.
pub struct Watched(());

impl Watched {
    pub fn new(time: Option<Duration>) -> Self {
        limit(time);
        Self(())
    }
}

impl Drop for Watched {
    fn drop(&mut self) {
        limit(None);
    }
}

/// The process's memory in bytes, where the system tells. Geometry lies outside Lua's own count.
fn resident() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let size = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(size.split_whitespace().next()?.parse::<usize>().ok()? << 10)
}

fn overrun(memory: usize) -> Option<&'static str> {
    let deadlines = deadlines();
    if deadlines.iter().filter_map(|entry| entry.1).any(|deadline| deadline < Instant::now()) {
        return Some("time");
    }
    let allowed = memory.saturating_mul(deadlines.len().max(1)).saturating_add(OWN_MEMORY);
    (resident()? > allowed).then_some("memory")
}

/// Starts the thread. Each interpreter may take `memory` bytes.
pub fn start(memory: usize) {
    std::thread::spawn(move || {
        loop {
            std::thread::sleep(POLL);
            if let Some(limit) = overrun(memory) {
                note(format_args!("the {limit} limit was reached; raise it with --{limit}-limit"));
                std::process::exit(1);
            }
        }
    });
}
