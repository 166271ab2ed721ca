//! What needs the C library, on Unix.

#[cfg_attr(all(target_os = "linux", target_env = "gnu"), path = "c_buffer_glibc.rs")]
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), path = "c_buffer_opaque.rs")]
mod c_buffer;
mod c_stdio;
mod c_stream;
mod descriptor;
mod process;
mod standard_stream;

pub(crate) use c_stdio::{CStdin, CStdout};
pub(crate) use descriptor::{appends, close, is_readable, pipe, seek};
pub(crate) use process::{at_exit, fork_depth};
pub(crate) use standard_stream::StandardStream;
