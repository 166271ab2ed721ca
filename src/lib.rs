#![doc = include_str!("../API.md")]

mod buffer;
mod detect;
mod device;
mod encoding;
mod error;
mod file;
mod kernel;
pub mod module;
mod storage;
mod text;

pub use buffer::Buffering;
pub use bytes::Bytes;
pub use detect::Certainty;
pub use device::{Backend, Borrowed, Device, Memory, NEWLINE, Owned};
pub use encoding::{Encoding, Errors};
pub use error::{Error, ErrorKind, Result};
pub use file::{Data, DataRef, File, Handle, Lines, Options, Raw, TextLines, Utf8};
pub use file::{c_stdin, c_stdout, open, pipe, stderr, stdin, stdout, tempfile};
#[doc(hidden)]
pub use kernel::kernel_level;
pub use text::{Format, Newline};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
