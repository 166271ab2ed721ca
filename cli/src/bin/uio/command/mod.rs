//! The commands, and the command line that chooses one.

mod cat;
mod check;
mod convert;
mod detect;
mod edit;
mod flags;
mod input;
mod line;
mod manual;
mod output;
mod tail;

pub(crate) use line::Command;
