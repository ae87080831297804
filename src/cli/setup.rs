//! The options that every command takes, and the interpreter that they describe.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use super::output::{Result, Stop};
use super::watchdog;
use crate::product::ViewSpec;
use crate::script::Session;

/// The limits in the sandbox unless others are given: ample for honest work on one part.
const SANDBOX_TIME: Duration = Duration::from_secs(60);
const SANDBOX_MEBIBYTES: u32 = 1024;

#[derive(clap::Args)]
#[command(next_help_heading = "Interpreter")]
pub struct Setup {
    /// Load a Lua file of classes and views first, or every one in a folder; may be repeated
    #[arg(long = "lib", value_name = "PATH", global = true)]
    pub libraries: Vec<PathBuf>,
    /// Run Lua without files, processes or bytecode, and under both limits
    #[arg(long, global = true)]
    pub sandbox: bool,
    /// Stop a script, a line of the REPL or a part after this time [in the sandbox: 60]
    #[arg(long, value_name = "SECONDS", global = true, value_parser = seconds)]
    time_limit: Option<Duration>,
    /// The most memory that an interpreter may take [in the sandbox: 1024]
    #[arg(long, value_name = "MIB", global = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    memory_limit: Option<u32>,
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("give a positive number of seconds")
}

/// A file, or the Lua files of a folder in the order of their names.
pub fn lua_files(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let mut files = super::inputs::entries(path)?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "lua"));
    if files.is_empty() {
        return Err(format!("{} holds no .lua file", path.display()).into());
    }
    Ok(files)
}

impl Setup {
    pub fn time_limit(&self) -> Option<Duration> {
        self.time_limit.or(self.sandbox.then_some(SANDBOX_TIME))
    }

    /// In bytes.
    pub fn memory_limit(&self) -> Option<usize> {
        let limit = self.memory_limit.or(self.sandbox.then_some(SANDBOX_MEBIBYTES))?;
        Some((limit as usize).saturating_mul(1 << 20))
    }

    /// Does one piece of work under the time limit.
    pub fn limited<T>(&self, work: impl FnOnce() -> T) -> T {
        let _watched = watchdog::Watched::new(self.time_limit());
        work()
    }

    /// An interpreter with no library in it yet.
    pub fn bare_session(&self) -> Result<Session> {
        let session = Session::new()?;
        #[cfg(feature = "viewer")]
        session.attach(&crate::viewer::Viewer)?;
        if self.sandbox {
            session.confine()?;
        }
        self.memory_limit().map(|bytes| session.limit_memory(bytes)).transpose()?;
        Ok(session)
    }

    /// Runs a file, or a folder's files.
    pub fn load(&self, session: &Session, path: &Path) -> Result {
        let files = lua_files(path)?;
        files.iter().try_for_each(|file| Ok(self.limited(|| session.load_library(file))?))
    }

    pub fn load_libraries(&self, session: &Session) -> Result {
        self.libraries.iter().try_for_each(|path| self.load(session, path))
    }

    /// An interpreter with the user's libraries in it.
    pub fn session(&self) -> Result<Session> {
        let session = self.bare_session()?;
        self.load_libraries(&session)?;
        Ok(session)
    }

    /// The same for a command whose results are its own: what Lua prints goes to standard error.
    pub fn quiet_session(&self) -> Result<Session> {
        let session = self.bare_session()?;
        session.divert_output()?;
        self.load_libraries(&session)?;
        Ok(session)
    }

    /// What `--view` gives, if that is a path.
    pub fn view_file(given: &str) -> Option<&Path> {
        given.contains(['.', '/', '\\']).then(|| Path::new(given))
    }

    /// The view that `--view` gives: a name, or the path of a Lua file.
    pub fn view(&self, session: &Session, given: &str) -> Result<Rc<ViewSpec>> {
        if let Some(path) = Self::view_file(given) {
            return Ok(self.limited(|| session.view_of_file(path))?);
        }
        session.view(given).map_err(|error| Stop::Usage(error.to_string()))
    }
}
