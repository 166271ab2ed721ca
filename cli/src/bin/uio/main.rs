//! `uio`: converts text files between encodings, and tells which encoding they are in.

mod cat;
mod detect;
mod failure;
mod input;
mod output;
mod progress;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;
use failure::Failure;
use uncil_io::Encoding;

/// Convert text files between encodings, and tell which encoding they are in
#[derive(Parser)]
#[command(name = "uio", version)]
enum Command {
    /// Join files and convert their encoding and newlines
    Cat(cat::Arguments),
    /// Print the encoding of each file
    Detect {
        /// The files; - is standard input
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// List the encodings and their other names
    Encodings,
    /// Print a completion script for a shell
    Completions { shell: Shell },
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Cat(arguments) => cat::run(&arguments),
        Command::Detect { files } => detect::run(&files),
        Command::Encodings => Encoding::all().try_for_each(print_names),
        Command::Completions { shell } => print_completions(shell),
    };
    let closed = uncil_io::stdout().lock().close().map_err(Failure::from);
    match result.and(closed) {
        Ok(()) | Err(Failure::NobodyIsReading) => ExitCode::SUCCESS,
        Err(failure) => {
            failure.report();
            ExitCode::FAILURE
        }
    }
}

fn print_names(encoding: Encoding) -> Result<(), Failure> {
    let aliases: Vec<_> = encoding.aliases().collect();
    print_line(format!("{encoding:16}{}", aliases.join(" ")).trim_end())
}

fn print_completions(shell: Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "uio", &mut script);
    print_line(String::from_utf8_lossy(&script).trim_end())
}

fn print_line(line: &str) -> Result<(), Failure> {
    Ok(uncil_io::stdout().lock().writeline(line).map(drop)?)
}

/// Writes to standard error. If that fails, there is nobody left to tell.
fn notify(message: &str) {
    let _ = uncil_io::stderr().lock().writeline(&format!("uio: {message}"));
}
