//! What needs the C library, on Unix. It has the same items as `windows`.

#[cfg_attr(all(target_os = "linux", target_env = "gnu"), path = "c_buffer_glibc.rs")]
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), path = "c_buffer_opaque.rs")]
mod c_buffer;
mod c_stdio;
mod c_stream;
mod descriptor;
mod locale;
mod process;
mod standard_stream;

pub(crate) use c_stdio::{c_output, c_stdin};
pub(crate) use descriptor::Transport;
pub(crate) use descriptor::{appends, close, is_readable, open, pipe, seek, set_len, sync};
pub(crate) use descriptor::{is_pipe_path, is_plain_path};
pub(crate) use locale::{ansi_and_oem, locale_encoding};
pub(crate) use process::{at_exit, fail_at_exit, fork_depth};
pub(crate) use standard_stream::StandardStream;
