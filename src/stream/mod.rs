//! Whole jobs over bytes that are pushed, with no I/O: decoding, surveying, transcoding and
//! splicing.
//!
//! [`EncodingChoice::decode`] is one step from bytes to text, with the BOM, `auto` and the errors.
//! Each job repeats that step over the pieces that it is pushed, and a file repeats it over the
//! bytes in its buffer, so they cannot disagree. A [`Window`] traces the text back to its bytes.

mod decoder;
mod encoding_choice;
mod fallback;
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
