//! Reading a file to learn what it is, and turning its text into another form. The rules for
//! encodings, line ends and binary data are the library's; these types only drive them.

mod diagnosis;
mod excerpt;
mod hints;
mod line_kind;
mod names;
mod repair;
mod source;
mod survey;
mod transcoder;

pub(crate) use diagnosis::{Diagnosis, FromFlag, Inquiry};
pub(crate) use excerpt::{reads_alike, side_by_side};
pub(crate) use hints::{Hints, ensure_supported, unsupported};
pub(crate) use names::{MOST_NAMES, Name, Search};
pub(crate) use repair::{
    Repairer, fallback_advice, in_neither, is_at_utf8_line, is_fallback, is_legacy,
};
pub(crate) use source::{Source, SourceReader};
pub(crate) use survey::{Fault, Method, Survey};
pub(crate) use transcoder::{Edit, Stop, Transcoder};
