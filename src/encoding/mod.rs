//! What bytes mean. Slices go in and slices come out; there is no I/O here.
//!
//! [`catalogue`] leads from a name to an [`Encoding`], which says what a [`Bom`] means in it and
//! which [`codec`] it has. A codec converts a little at a time between its bytes and UTF-8.
//! [`decode`] and [`ClusterEncoder`] are the only two loops over a codec, and all else drives them.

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
