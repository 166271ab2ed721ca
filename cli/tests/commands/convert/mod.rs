//! `uio convert`.

mod declarations;
mod encodings;
mod line_ends;
mod report;
mod safety;
