//! The thread that reads lines, from a terminal with editing and history, or from a pipe.

use std::cell::RefCell;
use std::io::{BufRead, Write};
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor, ExternalPrinter};

use crate::exchange::text;
use crate::script::Session;

const HISTORY_LINES: usize = 2000;

pub enum Prompt {
    /// Holds the earlier lines of the statement.
    Code(String),
    Question(String),
}

/// What the reading thread is asked to do.
enum ReaderOrder {
    Read(Prompt),
    /// Adds a whole statement to the history, however many lines it has.
    Remember(String),
}

pub enum Input {
    Line(String),
    Cancelled,
    End,
}

/// The length of the word that is being typed, and what it may become.
type Completions = (usize, Vec<String>);

enum Event {
    Input(Input),
    Complete(String, Sender<Completions>),
}

pub struct Reader {
    orders: Sender<ReaderOrder>,
    events: Receiver<Event>,
    printer: RefCell<Option<Box<dyn ExternalPrinter>>>,
}

struct Completer {
    events: Sender<Event>,
    earlier: String,
}

impl rustyline::completion::Completer for Completer {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<Completions> {
        let (reply, answer) = channel();
        _ = self
            .events
            .send(Event::Complete(format!("{}{}", self.earlier, &line[..cursor]), reply));
        let (typed, words) = answer.recv().unwrap_or_default();
        Ok((cursor.saturating_sub(typed), words))
    }
}

impl rustyline::hint::Hinter for Completer {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Completer {}
impl rustyline::validate::Validator for Completer {}
impl rustyline::Helper for Completer {}

/// `MOONMILL_HISTORY`, which may be empty for none, or a file in the home folder.
fn history_file() -> Option<PathBuf> {
    match std::env::var_os("MOONMILL_HISTORY") {
        Some(path) => (!path.is_empty()).then(|| path.into()),
        None => Some(std::env::home_dir()?.join(".moonmill_history")),
    }
}

fn edit(editor: &mut Editor<Completer, DefaultHistory>, prompt: &Prompt) -> Input {
    let (shown, earlier) = match prompt {
        Prompt::Code(earlier) => (if earlier.is_empty() { "> " } else { ">> " }, &earlier[..]),
        Prompt::Question(question) => (&question[..], ""),
    };
    editor.helper_mut().into_iter().for_each(|completer| completer.earlier = earlier.into());
    match editor.readline(shown) {
        Ok(line) => Input::Line(line),
        Err(ReadlineError::Interrupted) => Input::Cancelled,
        // Bytes that are not UTF-8 are no reason to lose the model.
        Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
            Input::Cancelled
        }
        Err(_) => Input::End,
    }
}

fn remember(editor: &mut Editor<Completer, DefaultHistory>, statement: &str) {
    if editor.add_history_entry(statement.trim_end()).unwrap_or(false) {
        // History is a convenience: a home that cannot be written does without.
        _ = history_file().map(|file| editor.append_history(&file));
    }
}

fn piped() -> Input {
    let mut bytes = Vec::new();
    match std::io::stdin().lock().read_until(b'\n', &mut bytes) {
        Ok(1..) => Input::Line(text::decode(&bytes).trim_end_matches('\n').into()),
        _ => Input::End,
    }
}

impl Reader {
    pub fn start(terminal: bool) -> rustyline::Result<Self> {
        let (orders, asked) = channel();
        let (sender, events) = channel();
        let mut editor = None;
        let mut printer = None;
        if terminal {
            let config = Config::builder().completion_type(CompletionType::List);
            let editor = editor
                .insert(Editor::with_config(config.max_history_size(HISTORY_LINES)?.build())?);
            editor.set_helper(Some(Completer { events: sender.clone(), earlier: String::new() }));
            _ = history_file().map(|file| editor.load_history(&file));
            printer = editor.create_external_printer().ok().map(|printer| Box::new(printer) as _);
        }
        std::thread::Builder::new().spawn(move || {
            asked.iter().try_for_each(|order| match order {
                ReaderOrder::Read(prompt) => {
                    let input = editor.as_mut().map_or_else(piped, |editor| edit(editor, &prompt));
                    sender.send(Event::Input(input)).ok()
                }
                ReaderOrder::Remember(statement) => {
                    editor.iter_mut().for_each(|editor| remember(editor, &statement));
                    Some(())
                }
            })
        })?;
        Ok(Self { orders, events, printer: printer.into() })
    }

    pub fn remember(&self, statement: &str) {
        _ = self.orders.send(ReaderOrder::Remember(statement.into()));
    }

    /// Prints above the prompt.
    fn print(&self, text: &str) {
        match &mut *self.printer.borrow_mut() {
            Some(printer) => _ = printer.print(format!("{text}\n")),
            None => _ = writeln!(std::io::stdout(), "{text}"),
        }
    }

    /// Waits for a line. Meanwhile `session` completes words and has its idle turns.
    pub fn read(&self, prompt: Prompt, session: Option<&Session>) -> Input {
        _ = self.orders.send(ReaderOrder::Read(prompt));
        let mut busy = true;
        loop {
            match self.events.recv_timeout(Duration::from_millis(if busy { 1 } else { 100 })) {
                Ok(Event::Input(input)) => return input,
                Ok(Event::Complete(text, reply)) => {
                    _ = reply.send(session.map(|s| s.complete(&text)).unwrap_or_default());
                }
                Err(RecvTimeoutError::Disconnected) => return Input::End,
                // A terminal reports Ctrl-C itself, as an input.
                Err(_) if super::ctrl_c::is_cancelled() => {
                    return Input::Cancelled;
                }
                Err(_) => busy = session.is_some_and(|s| s.idle(&mut |text| self.print(text))),
            }
        }
    }
}
