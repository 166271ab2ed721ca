//! Replacing a file in one step, so that it is always either the old one or the new one.
//!
//! [`Options::save`](crate::Options::save) and [`Options::replace`](crate::Options::replace) do
//! that for one file. This module has their parts, for a program that replaces many files, as
//! `uio convert` does. It needs the feature `replace`. Such a program:
//!
//! - takes a [`Stamp`] of each file before reading it, so that a change by another program is
//!   noticed and not overwritten;
//! - writes the new contents to a [`NewFile`], and *seals* it, which copies the old file's
//!   metadata;
//! - syncs many new files at once, so that a power cut cannot leave one of them empty;
//! - *commits* each, which renames it over the old file. Doing so through [`HardLinks`] keeps the
//!   names of one file linked to each other.

mod backup;
mod hard_links;
mod new_file;
#[doc(hidden)]
pub mod path_bytes;
mod platform;
mod stamp;
mod takeover;
pub(crate) mod target;
mod temporary;

pub use backup::Backups;
pub use hard_links::HardLinks;
pub use new_file::NewFile;
pub use stamp::Stamp;
pub(crate) use target::Target;
pub use temporary::{clear_leftover, is_temporary, remove_temporaries};
