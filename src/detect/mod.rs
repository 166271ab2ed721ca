//! From bytes that have no BOM to their encoding, or to "binary". Slices in, verdicts out; no I/O.
//!
//! `head` judges the start of a text. If that is narrow, `plain` lets ASCII pass, and `sample`
//! gathers the bytes that follow it for `narrow` to judge. `seam` then watches for a second
//! encoding.

mod binary;
mod bytes;
mod cause;
mod decoding;
mod head;
#[cfg_attr(not(feature = "detect"), path = "no_legacy.rs")]
mod legacy;
mod narrow;
mod plain;
mod sample;
mod seam;
mod utf8;
mod verdict;
mod wide;

pub(crate) use cause::cause_of_invalid_utf8;
pub(crate) use head::{HEAD_SAMPLE, Opening, StreamHead, opening};
pub(crate) use plain::{Context, plain};
pub(crate) use sample::{Rivals, Sample};
pub(crate) use seam::{LOOKAHEAD, Outlook, Watch};
pub use verdict::Certainty;
pub(crate) use verdict::Verdict;
