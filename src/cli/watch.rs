//! Notices when Lua files change. It compares their contents, which works on every file system
//! and with editors that replace a file to save it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::output::Result;
use crate::interrupt;
use crate::script::Session;

/// Between looks at the files: short enough that a save seems to act at once.
const INTERVAL: Duration = Duration::from_millis(100);

/// The contents of each file; `None` for one that cannot be read, which may yet appear.
#[derive(Default)]
struct Files(Mutex<BTreeMap<PathBuf, Option<Vec<u8>>>>);

impl Files {
    fn lock(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Option<Vec<u8>>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A file that is followed already keeps its state, so no change is missed.
    fn follow(&self, path: &Path) {
        self.lock().entry(path.into()).or_insert_with(|| std::fs::read(path).ok());
    }

    fn look(&self) -> Option<PathBuf> {
        let mut changed = None;
        for (path, known) in self.lock().iter_mut() {
            let now = std::fs::read(path).ok();
            if now != *known {
                *known = now;
                changed = Some(path.clone());
            }
        }
        changed
    }

    /// Waits for the rest of a change, since an editor may save in several steps.
    fn settle(&self) {
        std::thread::sleep(INTERVAL / 2);
        self.look();
    }
}

pub struct Watch {
    files: Arc<Files>,
    looked: Instant,
}

/// How work under a [`Watch`] ended.
pub enum Rerun<T> {
    Finished(T),
    /// This file changed, and the work was stopped.
    Outdated(PathBuf),
}

impl Watch {
    pub fn new(path: &Path) -> Result<Self> {
        std::fs::metadata(path)
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        let watch = Self { files: Arc::default(), looked: Instant::now() };
        watch.files.follow(path);
        Ok(watch)
    }

    /// Does `work`, and follows each file from the moment that `session` asks for it. A change
    /// stops the work as Ctrl-C would in the REPL.
    pub fn run<T>(&self, session: &Session, work: impl FnOnce() -> T) -> Result<Rerun<T>> {
        let files = self.files.clone();
        session.shared()?.on_source.replace(Some(Box::new(move |path| files.follow(path))));
        let files = &*self.files;
        std::thread::scope(|scope| {
            // Nothing is sent: the channel closes when the work ends, even by a panic.
            let (working, done) = mpsc::channel::<()>();
            let watcher = std::thread::Builder::new().spawn_scoped(scope, move || {
                while done.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    if let Some(path) = files.look() {
                        interrupt::request(true);
                        return Some(path);
                    }
                }
                None
            })?;
            let result = work();
            drop(working);
            let Ok(Some(path)) = watcher.join() else { return Ok(Rerun::Finished(result)) };
            interrupt::request(false);
            files.settle();
            Ok(Rerun::Outdated(path))
        })
    }

    /// A file that has changed since the last call. It is cheap enough to call in a loop.
    pub fn changed(&mut self) -> Option<PathBuf> {
        if self.looked.elapsed() < INTERVAL {
            return None;
        }
        self.looked = Instant::now();
        self.files.look().inspect(|_| self.files.settle())
    }
}
