//! The public handle. It holds the buffer and the text layer side by side, checks each call
//! against its mode, and sends it to one of the two.
//!
//! `file` has the type and the way of every call, and `layers` has the fast paths that bypass it.
//! The other modules each add one group of methods.

mod backward;
mod data;
mod file;
mod handle;
mod layers;
mod lines;
mod options;
mod origin;
mod plan;
mod position;
mod raw;
mod read;
mod reopen;
#[cfg(all(feature = "replace", any(unix, windows)))]
mod replacement;
mod settings;
mod standard;
mod utf8;
mod view;
mod whole;
mod write;

pub use backward::BackwardLines;
pub use data::{Data, DataRef};
pub use file::File;
pub use handle::{Handle, OnLoss};
pub use lines::{Lines, TextLines};
pub use options::{Options, open, pipe, tempfile};
pub(crate) use origin::Terms;
pub use raw::Raw;
#[cfg(all(feature = "replace", any(unix, windows)))]
pub use replacement::Replacement;
pub use standard::{c_stderr, c_stdin, c_stdout, stderr, stdin, stdout};
pub use utf8::Utf8;
pub(crate) use view::ViewLimits;
