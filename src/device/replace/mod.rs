//! Replacing a file in one step, so that it is always either the old one or the new one.
//!
//! [`Options::save`](crate::Options::save) and [`Options::replace`](crate::Options::replace) do that
//! for one file. These are their parts, for a program that replaces many, as `uio convert` does. It
//! takes a [`Stamp`] of each file before it reads it, writes a [`NewFile`], syncs many at once, and
//! commits each through [`HardLinks`]. Needs the feature `replace`.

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
