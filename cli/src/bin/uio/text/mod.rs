//! Reading a file to learn what it is, and turning its text into another form. The rules for
//! encodings, line ends and binary data are the library's; these types only drive them.

mod diagnosis;
mod excerpt;
mod source;
mod survey;
mod transcoder;

pub(crate) use diagnosis::{Diagnosis, FromFlag};
pub(crate) use excerpt::side_by_side;
pub(crate) use source::{Source, SourceReader};
pub(crate) use survey::Survey;
pub(crate) use transcoder::{Stop, Transcoder};
