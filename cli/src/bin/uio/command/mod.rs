//! The commands, and the command line that chooses one.
//!
//! Each command has a `run` that takes its parsed arguments. Results go to standard output, and
//! notices to standard error. A command that takes a tree reports a bad file, goes on to the next,
//! and returns `Failure::Reported` at the end, so that one file cannot hide the state of the rest.

mod cat;
mod check;
mod convert;
mod detect;
mod edit;
mod flags;
mod line;
mod output;
mod tail;

pub(crate) use line::Command;
