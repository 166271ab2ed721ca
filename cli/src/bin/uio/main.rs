//! `uio`: converts and checks text files, and tells which encoding they are in.
//!
//! The library decides what a file is in, and converts it. This program chooses the files (`tree`,
//! `project`), runs a command on them (`command`), and words the results (`wording`, `console`). A
//! command returns a [`Failure`] instead of exiting, so that its temporary files are removed and
//! standard output is flushed first.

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
