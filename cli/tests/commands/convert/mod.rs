//! `uio convert`.

mod encodings;
mod line_ends;
mod safety;
