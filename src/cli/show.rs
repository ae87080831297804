//! `moonmill show`.

use std::io::IsTerminal;
use std::path::PathBuf;

use super::output::{Result, Stop, note};
use super::run::{attend, repl};
use super::setup::Setup;
use super::watch::{Rerun, Watch};
use crate::script::Session;
use crate::script::api::window::Exhibit;

#[derive(clap::Args)]
pub struct Show {
    /// A Lua script, a saved product or a STEP file
    file: PathBuf,
    /// A view to open as well: a name, or a Lua file; may be repeated
    #[arg(long = "view", value_name = "NAME")]
    views: Vec<String>,
    /// Follow the file and the libraries that it loads, in place of the REPL
    #[arg(long)]
    watch: bool,
}

impl Show {
    /// Reads the file into an interpreter, and opens the views that are asked for.
    fn load(&self, setup: &Setup, session: &Session) -> Result<Exhibit> {
        setup.load_libraries(session)?;
        let exhibit = setup.limited(|| session.exhibit(&self.file))?;
        if exhibit.assembly.is_some() && !self.views.is_empty() {
            let file = self.file.display();
            return Err(Stop::Usage(format!("--view is for a part, and {file} holds an assembly")));
        }
        for view in &self.views {
            let view = setup.view(session, view)?;
            setup.limited(|| exhibit.product.open(view))?;
        }
        Ok(exhibit)
    }

    pub fn run(&self, setup: &Setup) -> Result {
        let session = setup.bare_session()?;
        session.screen()?;
        if self.watch {
            return self.follow(setup, session);
        }
        session.show(&self.load(setup, &session)?)?;
        let result = repl(&session, setup);
        // Ctrl-D at a terminal means to leave; the end of a pipe does not.
        while !std::io::stdin().is_terminal()
            && crate::interrupt::check().is_ok()
            && attend(&session)
        {}
        result
    }

    fn follow(&self, setup: &Setup, mut session: Session) -> Result {
        let mut watch = Watch::new(&self.file)?;
        let mut good = None;
        let screen = session.screen()?;
        loop {
            let outcome = watch.run(&session, || self.load(setup, &session))?;
            session.flush();
            let Rerun::Finished(loaded) = outcome else {
                session = setup.bare_session()?;
                continue;
            };
            match loaded {
                Ok(exhibit) => {
                    session.show(&exhibit)?;
                    good = Some((session, exhibit));
                }
                Err(Stop::Failed(error) | Stop::Usage(error)) => {
                    note(&error);
                    // The script may have shown something of its own before it failed.
                    match &good {
                        Some((session, exhibit)) => session.show(exhibit)?,
                        None => session.show(&Exhibit::default())?,
                    }
                    screen.complain(error);
                }
                Err(stop) => return Err(stop),
            }
            while watch.changed().is_none() {
                if !screen.is_open() {
                    return Ok(());
                }
                screen.turn(&mut |line| _ = super::say(line));
            }
            session = setup.bare_session()?;
        }
    }
}
