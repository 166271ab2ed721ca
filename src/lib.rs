#![doc = include_str!("../API.md")]

mod buffer;
mod char_boundary;
mod decode;
mod detect;
mod device;
mod encoding;
mod error;
mod file;
mod kernel;
pub mod lines;
pub mod module;
mod names;
mod storage;
mod text;

pub use buffer::Buffering;
pub use bytes::Bytes;
pub use decode::Decoder;
pub use detect::{Certainty, Detection, Detector, detect};
pub use device::{Backend, Borrowed, Device, Memory, Owned};
pub use encoding::{Encoder, Encoding, Errors};
pub use error::{Error, ErrorKind, Result};
pub use file::{Data, DataRef, File, Handle, Lines, OnLoss, Options, Raw, TextLines, Utf8};
pub use file::{c_stdin, c_stdout, open, pipe, stderr, stdin, stdout, tempfile};
#[doc(hidden)]
pub use kernel::kernel_level;
#[doc(inline)]
pub use lines::{NEWLINE, Newline};
pub use text::Format;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
