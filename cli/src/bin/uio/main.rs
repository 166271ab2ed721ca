//! `uio`: converts and checks text files, and tells which encoding they are in.

mod census;
mod command;
mod console;
mod failure;
mod hints;
mod interrupt;
mod project;
mod source;
mod system;
mod tree;
mod wording;

use std::process::ExitCode;

use command::Command;
use failure::Failure;

fn main() -> ExitCode {
    let result = Command::from_arguments().run();
    let closed = uncil_io::stdout().lock().close().map_err(Failure::from);
    interrupt::deliver();
    match result.and(closed) {
        Ok(()) | Err(Failure::NobodyIsReading) => ExitCode::SUCCESS,
        Err(failure) => {
            failure.report();
            ExitCode::FAILURE
        }
    }
}
