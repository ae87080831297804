//! `moonmill script`.

use std::path::PathBuf;

use super::output::{Result, note, say};
use super::setup::{Setup, lua_files};
use crate::exchange::write_atomically;

#[derive(clap::Args)]
pub struct WriteScript {
    /// A STEP file, which may be gzipped
    #[arg(value_name = "PART.step")]
    file: PathBuf,
    /// The name of a view, or a Lua file that returns one
    #[arg(long, value_name = "NAME", default_value = "design")]
    view: String,
    /// Write the script to this file, and not to standard output
    #[arg(short, long, value_name = "FILE.lua")]
    output: Option<PathBuf>,
}

impl WriteScript {
    pub fn run(&self, setup: &Setup) -> Result {
        let session = setup.quiet_session()?;
        let view = setup.view(&session, &self.view)?;
        let mut libraries = Vec::new();
        for path in &setup.libraries {
            libraries.extend(lua_files(path)?);
        }
        libraries.extend(Setup::view_file(&self.view).map(PathBuf::from));
        let script =
            setup.limited(|| session.script_of_file(&self.file, &view.name, &libraries))?;
        for warning in &script.warnings {
            note(format_args!("warning: {}: {warning}", self.file.display()));
        }
        match &self.output {
            Some(path) => write_atomically(path, script.text.as_bytes())
                .map_err(|error| format!("cannot write {}: {error}", path.display()).into()),
            None => say(script.text.trim_end()),
        }
    }
}
