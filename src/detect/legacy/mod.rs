//! Guesses among the encodings that came before Unicode, by how much each reading looks like text.

mod candidates;
mod cost;
mod ebcdic;
mod language;
mod model;
mod pieces;
mod rank;
mod signs;
mod symbol;

pub(super) use cost::{lead, reads_badly, reads_well};
pub(super) use ebcdic::{ends_ebcdic_line, guess_ebcdic};
pub(super) use rank::{guess, twins};
