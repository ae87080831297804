//! `moonmill stubs`.

use std::path::PathBuf;

use super::output::{Result, say};
use super::setup::Setup;
use crate::exchange::write_atomically;

#[derive(clap::Args)]
pub struct Stubs {
    /// The project, which gets the file types/moonmill.lua
    #[arg(default_value = ".")]
    folder: PathBuf,
}

impl Stubs {
    pub fn run(&self, setup: &Setup) -> Result {
        let session = setup.quiet_session()?;
        let text = setup.limited(|| session.annotations())?;
        let folder = self.folder.join("types");
        let path = folder.join("moonmill.lua");
        std::fs::create_dir_all(&folder)
            .and_then(|()| write_atomically(&path, text.as_bytes()))
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        say(path.display())
    }
}
