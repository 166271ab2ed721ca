//! Guesses among the encodings that came before Unicode, by how much each reading looks like text.

mod candidates;
mod cost;
mod drawing;
mod ebcdic;
mod fit;
mod language;
mod model;
mod pieces;
mod rank;
mod signs;
mod symbol;

pub(super) use candidates::{able_to_write, candidates, is_rare, usual_for, usual_name};
pub(super) use cost::{lead, reads_well};
pub(super) use ebcdic::{ends_ebcdic_line, rank_ebcdic};
pub(super) use fit::is_noise;
pub(super) use rank::{rank, twins};
