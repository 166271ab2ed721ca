//! Line ends: finding, counting and translating them. There is no I/O here.
//!
//! A [`File`](crate::File) needs none of this from its user. The types are for a program that
//! handles bytes itself and wants the same rules, as `uio` does. They work on the bytes of any
//! encoding, in pieces that are cut anywhere.
//!
//! All of them look for line ends among the raw bytes, without decoding. So bad bytes are no error,
//! and a translation changes nothing but the line ends.

mod line_counter;
mod line_index;
mod line_translator;
mod newline;
mod scanner;

pub use line_counter::LineCounter;
pub(crate) use line_index::LineIndex;
pub use line_translator::{Breaks, LineTranslator};
pub use newline::{NEWLINE, Newline};
pub(crate) use scanner::Scanner;
