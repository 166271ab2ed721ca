//! Reading a file to learn what it is, and turning its text into another form.

mod excerpt;
mod fault;
mod line_ends;
mod reading;
mod source;
mod spelling;
mod survey;
mod tally;
mod transcode;

pub(crate) use excerpt::side_by_side;
pub(crate) use line_ends::{LineEnd, LoneCr, Rewriter};
pub(crate) use reading::{Reading, Verdict};
pub(crate) use source::{Reader, Source};
pub(crate) use spelling::{AUTO, Spelling, UTF8};
pub(crate) use survey::{Survey, line_ends_of_plain_utf8};
pub(crate) use transcode::{Stop, Transcoder};
