//! `uio-lua`: Lua 5.4 with the io library of `uncil-io-lua`, and the command line of `lua`.

mod command_line;
mod engine;
mod interpreter;
mod prompt;
#[cfg(unix)]
mod signals;

use std::process::ExitCode;

use command_line::CommandLine;
use interpreter::Interpreter;

fn main() -> ExitCode {
    #[cfg(unix)]
    signals::die_on_closed_pipe();
    let command_line = match CommandLine::read() {
        Ok(command_line) => command_line,
        Err(usage) => {
            let _ = usage.print();
            // `lua` has only the one status for failure.
            return if usage.use_stderr() { ExitCode::FAILURE } else { ExitCode::SUCCESS };
        }
    };
    let report = |Failure(message)| {
        complain(&[b"uio-lua: ", &message[..]].concat());
        ExitCode::FAILURE
    };
    // The state is closed, and its finalizers run, only after an error has been reported.
    match Interpreter::new(&command_line) {
        Ok(interpreter) => {
            interpreter.run(&command_line).map_or_else(report, |()| ExitCode::SUCCESS)
        }
        Err(failure) => report(failure),
    }
}

/// Why a script, or the attempt to start one, failed.
struct Failure(Vec<u8>);

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.to_string().into())
    }
}

/// Writes a line to standard error, after any output that waits.
fn complain(message: &[u8]) {
    let _ = uncil_io::stdout().lock().flush();
    let _ = std::io::Write::write_all(&mut std::io::stderr(), &[message, b"\n"].concat());
}
