//! `uio convert`.

mod declarations;
mod encodings;
mod formats;
mod line_ends;
mod neighbours;
mod report;
mod safety;
