//! From the bytes of an input to its text, with no I/O: the BOM, `auto`, and the errors.
//!
//! [`EncodingChoice::decode`] is one step of that. A [`Decoder`] repeats it over the pieces that it
//! is pushed, and a file over the bytes in its buffer, so the two cannot disagree.

mod decoder;
mod encoding_choice;

pub use decoder::Decoder;
pub(crate) use decoder::by_hints;
pub(crate) use encoding_choice::{DecodeRules, EncodingChoice, Request};
