//! One logical byte position over reads, writes and seeks.
//!
//! `buffer` has the [`Buffer`] and its seeks, `read` and `write` move its bytes, and `records`
//! finds lines in them. `blocks` looks about in a file, and `changes` notices what others do to it.

mod blocks;
mod buffer;
mod buffering;
mod changes;
mod fingerprint;
mod input;
mod quota;
mod read;
pub(crate) mod records;
mod tracked_device;
mod write;

pub(crate) use buffer::{Buffer, BufferOver, Sharing, offset_from};
pub use buffering::Buffering;
pub(crate) use quota::Quota;
pub(crate) use write::{Ending, Pacing};
