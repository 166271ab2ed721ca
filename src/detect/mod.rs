//! From bytes to their encoding, or to "binary". Slices go in and verdicts come out; there is no
//! I/O.
//!
//! The [`Examiner`] is pushed the bytes, by a file, a decoder or the public [`Detector`]. It has
//! `head` judge the start of the text. If that is narrow, `plain` lets ASCII pass, and `sample`
//! gathers the bytes after it for `narrow` to judge. If they are not UTF-8, `guess` chooses by a
//! `digest` of them. `seam_watch` then looks out for a seam, and `rivals` for a reason to choose
//! again. Whoever must tell a line of UTF-8 from one of legacy text asks `utf8_line`.
//!
//! | word | means |
//! |---|---|
//! | narrow | in an encoding in which ASCII is ASCII, such as UTF-8 or Shift_JIS |
//! | wide | in UTF-16 or UTF-32 |
//! | plain | ASCII with no escape sequence of ISO-2022-JP, and so the same in every narrow encoding |
//! | seam | the place where a second encoding starts in one input |

mod binary;
mod bytes;
mod claim;
pub mod declaration;
mod detector;
mod digest;
mod examiner;
mod guess;
mod head;
mod hints;
#[cfg_attr(not(feature = "detect"), path = "no_legacy.rs")]
mod legacy;
mod narrow;
mod neighbours;
mod plain;
mod rivals;
mod sample;
mod seam_watch;
mod utf8;
mod utf8_line;
mod verdict;
mod votes;
mod wide;

pub use detector::{Detection, Detector, detect};
pub(crate) use examiner::{Examiner, Watch, obvious_utf8};
pub(crate) use head::HEAD_SAMPLE;
pub(crate) use hints::Hints;
pub(crate) use narrow::may_be_legacy;
pub use neighbours::Neighbours;
pub(crate) use plain::{declared_in, plain_len};
pub(crate) use utf8_line::{Presumed, is_utf8_line};
pub use verdict::Certainty;
pub(crate) use verdict::Pace;
