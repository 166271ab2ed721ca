//! The commands, and the command line that chooses one.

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
