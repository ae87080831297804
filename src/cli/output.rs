//! What a command writes, and how it ends.

use std::io::Write;
use std::process::ExitCode;

/// Why a command did not end with status 0.
pub enum Stop {
    Usage(String),
    Failed(String),
    /// Something failed, and has been reported.
    Reported,
}

pub type Result<T = ()> = std::result::Result<T, Stop>;

impl<E: std::fmt::Display> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Failed(error.to_string())
    }
}

impl Stop {
    /// Success, or a failure that needs no more words.
    pub fn unless(succeeded: bool) -> Result {
        if succeeded { Ok(()) } else { Err(Self::Reported) }
    }

    pub fn report(self) -> ExitCode {
        match &self {
            Self::Usage(message) => note(format_args!("error: {message}")),
            Self::Failed(message) => note(message),
            Self::Reported => {}
        }
        ExitCode::from(if matches!(self, Self::Usage(_)) { 2 } else { 1 })
    }
}

/// Writes a line of results.
pub fn say(text: impl std::fmt::Display) -> Result {
    writeln!(std::io::stdout(), "{text}")
        .map_err(|error| format!("cannot write to standard output: {error}").into())
}

/// Writes a line on standard error. If that fails, there is nowhere left to say so.
pub fn note(text: impl std::fmt::Display) {
    _ = writeln!(std::io::stderr(), "{text}");
}
