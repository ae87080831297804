//! The folder that `--hints` names.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::cli::inputs::part_name;
use crate::cli::output::note;
use crate::exchange::labels::{self, Hints};
use crate::product::ViewSpec;
use crate::script::table::counted;

/// What has happened to the hints so far, over all threads.
#[derive(Default)]
struct HintUsage {
    /// The parts that the folder has nothing for.
    missing: BTreeSet<String>,
    labels: BTreeSet<String>,
    were_read: bool,
}

pub struct HintFolder {
    path: PathBuf,
    usage: Mutex<HintUsage>,
}

impl HintFolder {
    pub fn new(path: PathBuf) -> Self {
        Self { path, usage: Mutex::default() }
    }

    fn usage(&self) -> MutexGuard<'_, HintUsage> {
        self.usage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The hints for a STEP file with these faces.
    pub fn read(&self, part: &Path, faces: &[u64]) -> Result<Hints, String> {
        let name = part_name(part);
        let hints = labels::read_hints(&self.path, &name, faces)?;
        let mut usage = self.usage();
        usage.missing.extend(hints.is_none().then_some(name));
        let hints = hints.unwrap_or_default();
        usage.labels.extend(hints.values().flat_map(|own| own.keys().cloned()));
        Ok(hints)
    }

    pub fn note_that_a_strategy_read_them(&self) {
        self.usage().were_read = true;
    }

    /// Says why hints have been of no use, since that shows otherwise only as a lower score.
    pub fn warn(&self, view: &ViewSpec) {
        let mut usage = self.usage();
        if let Some(first) = usage.missing.first() {
            let parts = counted(usage.missing.len(), "part");
            note(format_args!(
                "warning: {} has no hints for {parts}, such as {first}",
                self.path.display()
            ));
        }
        if !usage.were_read && !usage.labels.is_empty() {
            return note(format_args!(
                "warning: the strategy of view {} reads no hints",
                view.name
            ));
        }
        for class in &view.library {
            usage.labels.retain(|label| label != class && label != view.label(class));
        }
        if !usage.labels.is_empty() {
            let labels = Vec::from_iter(usage.labels.iter().cloned()).join(", ");
            note(format_args!(
                "warning: view {} has no class for these hints: {labels}",
                view.name
            ));
        }
    }
}
