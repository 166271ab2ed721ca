//! Converting between UTF-8 and the bytes of an encoding. Nothing here does I/O, so files and
//! in-memory conversions share the same code.
//!
//! [`catalogue`] maps a name to an [`Encoding`], which says how a [`Bom`] is treated and which
//! [`codec`] to use. A codec only converts valid input, and stops at anything else. [`decode`] and
//! [`ClusterEncoder`] are the two loops that call it again and apply the [`Errors`] policy, so no
//! codec has to know the policies.
//!
//! Words used in this folder:
//!
//! - *Text* is UTF-8, and *raw* bytes are in the encoding of the file.
//! - A *code* is the byte sequence of one character. Its first byte is the *lead*.
//! - A *fault* is one malformed byte sequence. A *damaged stretch* mixes faults with characters.
//! - A character is *cut* if the input ends in the middle of it.
//! - A *shift* is the state of a stateful encoding, such as the character set in force in
//!   ISO-2022-JP.
//! - A *run* is a piece of decoded text, with the count of the bytes that it came from.
//! - A *cluster* is a base character with the combining marks that follow it.
//! - A *stand-in* is what is read or written in place of something that cannot be converted.

mod bom;
mod catalogue;
mod cluster;
mod cluster_encoder;
mod codec;
mod decoding;
mod encoder;
mod errors;
mod raw_input;
mod spelling_cache;
mod text_buffer;
mod translit;

pub(crate) use bom::{Bom, Sniff};
pub use catalogue::Encoding;
pub(crate) use catalogue::Meaning;
pub(crate) use cluster::is_mark;
pub(crate) use cluster_encoder::{ClusterEncoder, EncodeError, EncoderState};
pub(crate) use codec::{LONGEST_ESCAPE, Shift, Step, count_chars};
pub(crate) use decoding::{
    LONGEST_RUN, Run, Sink, StringSink, decode, decode_one_step, decode_plain, lossy,
};
pub use encoder::Encoder;
pub use errors::Errors;
pub(crate) use raw_input::{Backlog, RawInput};
pub(crate) use text_buffer::{TextBuffer, str_from_ascii, string_from_utf8};

pub(crate) use crate::kernel::Endian;
