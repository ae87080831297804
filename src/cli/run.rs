//! `moonmill run`, and the REPL.

use std::path::PathBuf;
use std::time::Duration;

use super::output::{Result, Stop, note, say};
use super::setup::Setup;
use super::watch::{Rerun, Watch};
use crate::script::Session;

/// The pause between looks for something to do: too short to notice, and long enough to cost nothing.
const IDLE_PAUSE: Duration = Duration::from_millis(25);

#[derive(clap::Args)]
pub struct RunScript {
    /// The script
    #[arg(value_name = "FILE.lua")]
    file: PathBuf,
    /// What the script finds in `arg`: everything from the first that is not an option of ours
    #[arg(allow_hyphen_values = true)]
    args: Vec<String>,
    /// Stay in the REPL afterwards, with the script's top-level locals in reach
    #[arg(short, long, conflicts_with = "watch")]
    interactive: bool,
    /// Start again whenever the script, or a file that it loads, changes
    #[arg(long)]
    watch: bool,
}

pub fn repl(session: &Session, setup: &Setup) -> Result {
    Stop::unless(crate::repl::run(session, &|work| setup.limited(work))?)
}

/// Gives a window its turn, if one is open. Says whether one is.
pub fn attend(session: &Session) -> bool {
    session.idle(&mut |text| _ = say(text))
}

impl RunScript {
    pub fn run(&self, setup: &Setup) -> Result {
        if self.watch {
            return self.run_on_changes(setup);
        }
        let session = setup.session()?;
        if self.interactive {
            // What a failed script has built is worth looking at.
            crate::repl::catch_interrupts();
            let result = setup.limited(|| session.run_file_openly(&self.file, &self.args));
            _ = result.as_ref().inspect_err(|error| note(error));
            return repl(&session, setup).and(Stop::unless(result.is_ok()));
        }
        setup.limited(|| session.run_file(&self.file, &self.args))?;
        while attend(&session) {}

        Ok(())
    }

    fn run_on_changes(&self, setup: &Setup) -> Result {
        let mut watch = Watch::new(&self.file)?;
        loop {
            let session = setup.bare_session()?;
            let outcome = watch.run(&session, || -> Result {
                setup.load_libraries(&session)?;
                Ok(setup.limited(|| session.run_file(&self.file, &self.args))?)
            })?;
            session.flush();
            let changed = match outcome {
                Rerun::Outdated(path) => path,
                Rerun::Finished(result) => {
                    _ = result.map_err(Stop::report);
                    await_change(&mut watch, &session)
                }
            };
            note(format_args!("\n{} changed", changed.display()));
        }
    }
}

pub fn await_change(watch: &mut Watch, session: &Session) -> PathBuf {
    note("watching for changes; Ctrl-C ends it");
    loop {
        match watch.changed() {
            Some(path) => return path,
            None if attend(session) => {}
            None => std::thread::sleep(IDLE_PAUSE),
        }
    }
}
