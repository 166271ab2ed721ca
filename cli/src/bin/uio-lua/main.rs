//! `uio-lua`: Lua 5.4 with the io library of `uncil-io-lua`, and the command line of `lua`.

mod command_line;
mod engine;
mod interpreter;
mod memory;
mod script_error;
mod signals;
mod state;

use std::process::ExitCode;

use command_line::CommandLine;
use interpreter::Interpreter;
use script_error::ScriptError;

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
    let report = |failure: ScriptError| {
        failure.report("uio-lua: ");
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
