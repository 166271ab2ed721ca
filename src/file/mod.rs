//! The public handle. It holds the buffer and the text layer side by side, checks each call
//! against its mode, and sends it to one of the two.
//!
//! `file` has the type, and `File::call`, which a call goes through unless one of the fast paths in
//! `layers` serves it. Most other modules each add one group of methods.
//!
//! # Contract
//!
//! - A file has one position, in bytes, for text and binary calls alike. So the mode and the
//!   encoding can change between any two calls.
//! - A call that fails leaves the position where it was, so it can be repeated. The exception is a
//!   write that the device took in part; see [`Error::accepted`](crate::Error::accepted).
//! - Only `Layers` gives mutable access to the buffer and the text layer, and it closes the fast
//!   paths when it does. So no fast path can act on a check that is out of date.
//!
//! # Terms
//!
//! - A *host* is a program that embeds a scripting language. Its `Terms` are the quotas that its
//!   policy puts on the files that its scripts open.
//! - A `View` is one host's settings for a stream that it shares with others. The `raw` and `utf8`
//!   views are something else: adapters to the traits of `std::io`.
//! - A *successor* is the new file at the path of a log that has been rotated.
//! - A *loss* is a failure to write a file's last bytes when there is no caller to tell.

mod data;
mod file;
mod handle;
mod layers;
mod lines;
mod options;
mod origin;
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

pub use data::{Data, DataRef};
pub use file::File;
pub use handle::{Handle, OnLoss};
pub use lines::{BackwardLines, Lines, TextLines};
pub use options::{Options, open, pipe, tempfile};
pub(crate) use origin::Terms;
pub use raw::Raw;
#[cfg(all(feature = "replace", any(unix, windows)))]
pub use replacement::Replacement;
pub use standard::{c_stderr, c_stdin, c_stdout, stderr, stdin, stdout};
pub use utf8::Utf8;
pub(crate) use view::ViewLimits;
