//! The REPL.
//!
//! Lua stays on the main thread, and so does a window. Lines are read on another, which asks the
//! main one for completions; while it waits for a line, the main thread gives `Shared::idle` its
//! turns. What a line means is the business of `script::console`.
//!
//! After `for i = 1, 3 do`, the parser reports an incomplete statement, so the line is kept. When `end`
//! arrives, all the kept lines run as one chunk.

mod ctrl_c;
mod reader;

use std::io::{IsTerminal, Write};
use std::rc::Rc;

pub use ctrl_c::catch_interrupts;
use ctrl_c::{INTERRUPTED_STATUS, complain, resume};
use reader::{Input, Prompt, Reader};

use crate::script::console::Parsed;
use crate::script::{Failure, Session};

/// Runs one piece of work under the user's limits.
pub type Limited<'a> = &'a dyn Fn(&mut dyn FnMut());

struct Repl<'a> {
    session: &'a Session,
    limited: Limited<'a>,
    reader: &'a Reader,
    /// The start of a statement that is not complete yet.
    pending: String,
    /// How many lines of piped input came before it. A terminal's lines have no numbers.
    lines_before: Option<usize>,
    failed: bool,
}

impl Repl<'_> {
    /// Whether a line asks to leave. A variable of the user's with that name comes first.
    fn is_farewell(&self, line: &str) -> bool {
        let word = line.trim().trim_end_matches("()");
        let is_unused = || !self.session.has_global(word);
        self.pending.is_empty() && ["exit", "quit"].contains(&word) && is_unused()
    }

    /// Takes a line, or several that were pasted. Says whether all went well.
    fn feed(&mut self, text: &str) -> bool {
        let source = format!("{}{text}\n", self.pending);
        let result = match self.session.parse(&source, self.lines_before.unwrap_or(0)) {
            Parsed::Incomplete(_) => {
                self.pending = source;
                return true;
            }
            // Expressions among the lines make them no chunk, though each is good alone.
            Parsed::Wrong(_) if text.contains('\n') => return text.lines().all(|l| self.feed(l)),
            Parsed::Wrong(failure) => {
                self.reader.remember(&source);
                Err(failure)
            }
            Parsed::Ready(chunk) => {
                self.reader.remember(&source);
                let mut result = Ok(None);
                (self.limited)(&mut || result = self.session.evaluate(&chunk));
                result
            }
        };
        self.pending.clear();
        self.lines_before = self.lines_before.map(|count| count + source.lines().count());
        self.session.flush();
        let shown = |text: Option<String>| text.map(|text| writeln!(std::io::stdout(), "{text}"));
        let succeeded = result.map(shown).inspect_err(|failure| complain(failure)).is_ok();
        self.failed |= !succeeded;
        succeeded
    }
}

fn ask(reader: &Reader, question: &str) -> bool {
    loop {
        match reader.read(Prompt::Question(format!("{question} [y/N] ")), None) {
            Input::Line(answer) => match answer.trim().to_lowercase().as_str() {
                "y" | "yes" => return true,
                "" | "n" | "no" => return false,
                _ => {}
            },
            Input::Cancelled | Input::End => return false,
        }
    }
}

/// Reads and runs lines until the input ends. Gives false if the input was piped and a line failed.
pub fn run(session: &Session, limited: Limited) -> Result<bool, Failure> {
    let terminal = std::io::stdin().is_terminal();
    catch_interrupts();
    let reader = Rc::new(Reader::start(terminal).map_err(Failure::new)?);
    if terminal {
        let version = env!("CARGO_PKG_VERSION");
        let asker = reader.clone();
        complain(format_args!("moonmill {version}. help() explains, Tab completes, exit leaves."));
        session.shared()?.ask.replace(Some(Rc::new(move |refusal, question| {
            refusal.into_iter().for_each(complain);
            ask(&asker, question)
        })));
    }
    let lines_before = (!terminal).then_some(0);
    let mut repl = Repl {
        session,
        limited,
        reader: &reader,
        pending: String::new(),
        lines_before,
        failed: false,
    };
    session.flush();
    loop {
        resume();
        match reader.read(Prompt::Code(repl.pending.clone()), Some(session)) {
            Input::Line(line) if repl.is_farewell(&line) => break,
            Input::Line(line) => _ = repl.feed(&line),
            Input::Cancelled if terminal => reader.remember(&std::mem::take(&mut repl.pending)),
            Input::Cancelled => std::process::exit(INTERRUPTED_STATUS),
            Input::End => break,
        }
    }
    if let Parsed::Incomplete(failure) =
        session.parse(&repl.pending, repl.lines_before.unwrap_or(0))
    {
        complain(failure);
        repl.failed = true;
    }
    Ok(terminal || !repl.failed)
}
