//! The public handle. It holds the buffer and the text layer side by side, checks each call
//! against its mode, and sends it to one of the two.
//!
//! `state` has the type and the way of every call, and `layers` has the fast paths that bypass it.
//! The other modules each add one group of methods.

mod data;
mod handle;
mod layers;
mod lines;
mod options;
mod plan;
mod position;
mod raw_view;
mod read;
mod settings;
mod standard;
mod state;
mod utf8_view;
mod write;

pub use data::{Data, DataRef};
pub use handle::{Handle, OnLoss};
pub use lines::{Lines, TextLines};
pub use options::{Options, open, pipe, tempfile};
pub use raw_view::Raw;
pub use standard::{c_stdin, c_stdout, stderr, stdin, stdout};
pub use state::File;
pub use utf8_view::Utf8;
