//! Finds the encoding of some bytes, or that they are binary data.
//!
//! # Contract
//!
//! - There is no I/O. Slices go in and verdicts come out, so a file, a decoder and the public
//!   [`Detector`] can all use the same [`Examiner`].
//! - A verdict depends on the bytes, the [`Hints`] and the [`InputKind`], and not on where the
//!   bytes were cut into pieces. Otherwise one input could read differently from run to run. The
//!   one exception is a file that is still being written, which is judged by what it holds so far.
//! - Once the head has shown a text to be narrow, nothing is decided while it is plain ASCII, since
//!   that reads the same whatever is chosen later. The head itself can decide on ASCII alone, as it
//!   does for a PDF signature, HZ or declared UTF-7.
//! - A guess says that it is one, and lists its alternatives, so that a caller can refuse to write
//!   in an encoding that may be wrong.
//!
//! # Steps
//!
//! 1. `head` judges the start of the text. It may be binary, wide, EBCDIC or narrow.
//! 2. In narrow text, `plain` lets ASCII pass, and `sample` gathers the bytes after it.
//! 3. `narrow` judges that sample. If it is not UTF-8, `legacy` ranks the readings of its `digest`,
//!    and `guess` weighs that ranking against the hints and the text's `claim`.
//! 4. `change_watcher` searches the rest for an encoding change. On a stream, `sample` also keeps a
//!    shortlist of encodings, and guesses again when a byte tells them apart.
//!
//! Any code that must tell a line of UTF-8 from one of legacy text asks `utf8_line`.
//!
//! # Terms
//!
//! | term | meaning |
//! |---|---|
//! | `auto` | the encoding that a caller names to have this module find the real one |
//! | head | the start of a text, up to [`HEAD_SAMPLE`] bytes |
//! | sample | the bytes that a verdict is based on; in narrow text they follow the plain ASCII |
//! | digest | the non-ASCII parts of a text and the words near them, kept in bounded memory |
//! | narrow | in an encoding in which ASCII is ASCII, such as UTF-8 or Shift_JIS |
//! | wide | in UTF-16 or UTF-32 |
//! | legacy | in an encoding from before Unicode |
//! | plain | ASCII with no escape sequence of ISO 2022, and so the same in every narrow encoding |
//! | sound, stray | a valid non-ASCII character of UTF-8, and an invalid sequence |
//! | odd control | a byte below 0x20 that ordinary text lacks: any but 0x07 to 0x0D, SUB and ESC |
//! | sign | any character that is not a letter; but a "sign of" something is evidence for it |
//! | reading | the text that some bytes give in one encoding |
//! | language model | the part of `legacy` that gives each reading its cost |
//! | noise | a reading that random bytes explain better than any language does |
//! | cost | how unlikely a reading is, in bits: one more bit means half as likely |
//! | lead | how many bits less one reading costs than another |
//! | fit | how good a reading is in itself, compared with random bytes |
//! | claim | an encoding that a text names, in a declaration or a mere mention |
//! | encoding change | the place where a second encoding starts in one input |

mod binary;
mod bytes;
mod change_watcher;
mod claim;
pub mod declaration;
mod detector;
mod digest;
mod examiner;
mod guess;
mod head;
#[cfg_attr(not(feature = "detect"), path = "no_legacy.rs")]
mod legacy;
mod narrow;
mod neighbours;
mod plain;
mod sample;
mod utf8;
mod utf8_line;
mod verdict;
mod wide;

pub use detector::{Detection, Detector, detect};
pub(crate) use examiner::{Examiner, Watch, obvious_utf8};
pub(crate) use head::HEAD_SAMPLE;
pub(crate) use narrow::may_be_legacy;
pub use neighbours::Neighbours;
pub(crate) use plain::{declared_in, plain_len};
pub(crate) use utf8_line::{Presumed, is_utf8_line};
pub use verdict::Certainty;
pub(crate) use verdict::{Hints, InputKind};
