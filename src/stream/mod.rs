//! Whole jobs over bytes that the caller pushes in pieces: decoding, surveying and transcoding.
//! Splicing is here too, though it takes all its bytes at once.
//!
//! # Contract
//!
//! - There is no I/O, so the jobs work on bytes from any source.
//! - A result does not depend on where the pieces are cut. A job holds back the bytes whose meaning
//!   the next piece could change, so the caller must end with `finish`.
//! - All decoding goes through [`EncodingChoice::decode`], which is one step from bytes to text
//!   with the BOM, `auto` and the error policy. Each job repeats that step over its pieces, and a
//!   file repeats it over its buffer, so they cannot disagree.
//!
//! A job that needs byte offsets decodes into a [`Window`], which traces text back to its bytes.

mod decoder;
mod encoding_choice;
mod name_finder;
mod splice;
mod survey;
mod surveyor;
mod transcoder;
mod window;

pub use decoder::Decoder;
pub(crate) use decoder::by_hints;
pub(crate) use encoding_choice::{DecodeRules, EncodingChoice, Request};
pub use name_finder::{Name, NameSearch};
pub(crate) use splice::splice;
pub use survey::{Finding, Survey};
pub use surveyor::Surveyor;
pub use transcoder::Transcoder;
pub(crate) use window::Window;
