//! The command line.
//!
//! Each command is a file with its arguments and a `run`. Results go to standard output, progress
//! and errors to standard error. The exit status is 0 when all is done, 1 when a script or an
//! input failed, and 2 for wrong usage.

mod batch;
mod check;
mod evaluate;
mod generate;
mod graphs;
mod inputs;
mod output;
mod random_features;
mod recognize;
mod render;
mod run;
mod script;
mod setup;
mod show;
mod solids;
mod stubs;
mod watch;
mod watchdog;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use output::{Result, Stop, note, say};
use setup::Setup;

/// A multiple-view feature modeller, scripted in Lua. With no command, it starts the REPL.
#[derive(Parser)]
#[command(name = "moonmill", version)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    setup: Setup,
}

#[derive(Subcommand)]
enum Command {
    /// Run a Lua script
    Run(run::RunScript),
    /// Find the features of STEP files
    #[command(alias = "recognise")]
    Recognize(recognize::Recognize),
    /// Write a Lua script that builds a STEP file's part from its features
    Script(script::WriteScript),
    /// Score a view against labelled parts
    Evaluate(evaluate::Evaluate),
    /// Make random labelled parts from a view's classes
    Generate(generate::Generate),
    /// Write STEP files as the graphs that AAGNet and UV-Net train on
    Graphs(graphs::Graphs),
    /// Draw a script's product, a saved product or a STEP file
    Render(render::Render),
    /// Try every class and view that a file defines
    Check(check::Check),
    /// Write annotations, so that an editor completes and checks scripts
    Stubs(stubs::Stubs),
    /// Print the Lua reference in Markdown
    Reference,
    /// Open the window on a script, a saved product or a STEP file
    Show(show::Show),
    /// Print a script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
}

fn execute(CommandLine { command, setup }: CommandLine) -> Result {
    if let Some(memory) = setup.memory_limit().filter(|_| setup.sandbox) {
        watchdog::start(memory);
    }
    match command {
        None => run::repl(&setup.session()?, &setup),
        Some(Command::Run(command)) => command.run(&setup),
        Some(Command::Recognize(command)) => command.run(&setup),
        Some(Command::Script(command)) => command.run(&setup),
        Some(Command::Render(command)) => command.run(&setup),
        Some(Command::Evaluate(command)) => command.run(&setup),
        Some(Command::Generate(command)) => command.run(&setup),
        Some(Command::Graphs(command)) => command.run(&setup),
        Some(Command::Check(command)) => command.run(&setup),
        Some(Command::Stubs(command)) => command.run(&setup),
        Some(Command::Reference) => say(setup.bare_session()?.reference()?),
        Some(Command::Show(command)) => command.run(&setup),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut CommandLine::command(), "moonmill", &mut script);
            say(String::from_utf8_lossy(&script).trim_end())
        }
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    // Lua writes through C and ignores failures, so only the signal can end `moonmill ... | head`.
    sigpipe::reset();
    std::panic::set_hook(Box::new(|panic| {
        let place = panic.location().map(|place| format!(" at {place}")).unwrap_or_default();
        let cause = panic.payload_as_str().unwrap_or("no cause given");
        note(format_args!("internal error{place}: {cause}\n  please report it, with the input"));
    }));
    let arguments = CommandLine::parse();
    let result = std::panic::catch_unwind(|| execute(arguments)).unwrap_or(Err(Stop::Reported));
    result.map_or_else(Stop::report, |()| ExitCode::SUCCESS)
}
