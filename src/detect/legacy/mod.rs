//! Ranks the encodings that came before Unicode by how much each reading looks like text.
//!
//! Most bytes are valid in most code pages, so validity cannot choose among them. Each reading gets
//! a cost in bits instead: `model` prices its words in each language, `signs` prices the rest, and
//! `cost` adds them up. `rank` finds the cheapest of the `candidates`. Even the cheapest may be
//! nonsense, so `fit` also compares it with noise.
//!
//! This folder only measures. How far to trust a ranking is decided in `guess`. Without the feature
//! `detect`, `no_legacy.rs` replaces the folder, so it must have every function that is exported
//! here.

mod candidates;
mod cost;
mod ebcdic;
mod fit;
mod language;
mod model;
mod rank;
mod signs;
mod symbol;

pub(super) use candidates::{able_to_write, candidates, is_rare, usual_for, usual_name};
pub(super) use cost::{lead, reads_well};
pub(super) use ebcdic::{ends_ebcdic_line, rank_ebcdic};
pub(super) use fit::is_noise;
pub(super) use rank::{rank, twins};
