//! Ctrl-C: once stops the script, and three times quits.

use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::interrupt;

/// The status that shells give to a program that Ctrl-C ended.
pub const INTERRUPTED_STATUS: i32 = 130;

/// How often Ctrl-C has been pressed since the REPL last had control.
static PRESSES: AtomicUsize = AtomicUsize::new(0);

pub fn complain(text: impl std::fmt::Display) {
    _ = writeln!(std::io::stderr(), "{text}");
}

/// Makes Ctrl-C stop the running script, not the program.
pub fn catch_interrupts() {
    // This fails if the handler is there already, which is as good.
    _ = ctrlc::set_handler(|| {
        interrupt::request(true);
        match PRESSES.fetch_add(1, Ordering::Relaxed) {
            0 => {}
            1 => complain("\nstill stopping; another Ctrl-C quits, and loses what is not saved"),
            _ => std::process::exit(INTERRUPTED_STATUS),
        }
    });
}

/// Whether Ctrl-C came while input was awaited from a pipe.
pub fn is_cancelled() -> bool {
    PRESSES.load(Ordering::Relaxed) > 0 && !std::io::stdin().is_terminal()
}

pub fn resume() {
    interrupt::request(false);
    PRESSES.store(0, Ordering::Relaxed);
}
