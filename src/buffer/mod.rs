//! One logical byte position over reads, writes and seeks.
//!
//! `position` has the [`Buffer`] and its seeks, `read` and `write` move its bytes, and `records`
//! finds lines in them.

mod buffering;
mod input;
mod position;
mod read;
pub(crate) mod records;
mod tracked;
mod write;

pub use buffering::Buffering;
pub(crate) use position::{Buffer, BufferOver, Sharing, offset_from};
