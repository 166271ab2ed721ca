//! One logical byte position over reads, writes and seeks.
//!
//! `buffer` has the [`Buffer`] and its seeks, `read` and `write` move its bytes, and `records`
//! finds lines in them. `changes` notices what other programs do to the file.
//!
//! # Contract
//!
//! - Reads, writes and seeks may be mixed in any order, with no flush between them. The buffer
//!   tracks the device's offset, and seeks only when that is not where the next transfer belongs.
//! - Filling the input consumes nothing. A caller consumes bytes once nothing more can fail, so a
//!   failed read can be repeated. A skip is the exception: it consumes as it goes, to bound its
//!   memory, so its caller has to rewind.
//! - A write is accepted whole or not at all, so after an error the caller knows whether to repeat
//!   it. The one exception is when there is no memory to keep the rest.
//!
//! # Terms
//!
//! - The *input* is the bytes that have been read from the device. Those after the position are
//!   *unread*. A *pin* keeps consumed bytes too, so that even a pipe can be rewound.
//! - The *output* is the bytes that have been *accepted* from the caller but not yet given to the
//!   device. To *drain* is to give them to it. A flush also flushes the device itself.
//! - The *device* is the source or destination of the bytes, such as a file or a pipe. A *stream*
//!   is a device that cannot seek.
//! - A *fast path* takes a byte from the input or appends to the output with one comparison,
//!   because the layer above has made the other checks in advance.
//! - A *follower* reads a file that may still grow, as `tail -f` does.
//! - `auto` is the encoding that is detected from the file's contents.
//! - A file is *cut* when it is truncated or rewritten in place. Its *head* is its first bytes,
//!   which are kept in a *fingerprint* to detect that.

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
