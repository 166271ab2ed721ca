//! What needs the Windows API or the C runtime. It has the same items as `unix`.

mod c_stdio;
mod c_stream;
mod console;
mod handle;
mod locale;
mod path;
mod process;
mod standard_stream;
mod transport;

pub(crate) use c_stdio::{c_output, c_stdin};
pub(crate) use handle::{appends, close, is_readable, open, pipe, seek, set_len, sync};
pub(crate) use locale::{ansi_and_oem, locale_encoding};
pub(crate) use path::{is_pipe_path, is_plain_path};
pub(crate) use process::{at_exit, fail_at_exit, fork_depth};
pub(crate) use standard_stream::StandardStream;
pub(crate) use transport::Transport;
