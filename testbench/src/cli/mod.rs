//! The command line: one module a command, each with its `Args` and its `run`.

mod args;
mod bench;
mod compare;
mod completions;
mod cosim;
mod decode;
mod init;
mod interrupt;
mod policies;
mod progress;
mod reproduce;
mod shell;
mod sim;
mod soak;
mod sweep;
mod synth;
mod tolerance;
mod verilog;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::system::{Error, Result, cleanup, output};

/// A channel access module that lets many FPGAs share one wire, and the testbench that proves it
#[derive(Parser)]
#[command(name = "csma", version)]
#[command(after_help = "Exit status: 0 done, 1 a check failed or a tool is missing, 2 bad input.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// Declares the commands in the order of `--help`. The doc comment of a module's `Args` is its help text.
macro_rules! commands {
    ($($name:ident => $module:ident,)*) => {
        #[derive(Subcommand)]
        enum Command {
            $($name(Box<$module::Args>),)*
        }

        impl Command {
            fn run(self) -> Result<()> {
                match self {
                    $(Self::$name(args) => $module::run(*args),)*
                }
            }
        }
    };
}

commands! {
    Sim => sim,
    Compare => compare,
    Cosim => cosim,
    Decode => decode,
    Verilog => verilog,
    Synth => synth,
    Sweep => sweep,
    Reproduce => reproduce,
    Soak => soak,
    Policies => policies,
    Bench => bench,
    Tolerance => tolerance,
    Init => init,
    Completions => completions,
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    interrupt::install();
    let result = command.run();
    // A kernel may still be compiling in the background.
    cleanup::remove_all();
    match result {
        Ok(()) | Err(Error::Tool(_)) if interrupt::was_requested() => ExitCode::from(interrupt::INTERRUPTED),
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            if error != Error::Closed {
                output::note(format_args!("error: {error}"));
            }
            ExitCode::from(error.exit_status())
        }
    }
}
