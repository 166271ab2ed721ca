//! Replacing a file in one step, so that it is always either the old one or the new one.

mod backup;
mod hard_links;
mod platform;
mod replacement;
mod stamp;
mod takeover;
mod temporary;

pub(crate) use backup::Backups;
pub(crate) use hard_links::HardLinks;
pub(crate) use platform::{Special, most_open_files, special};
pub(crate) use replacement::{Replacement, sync};
pub(crate) use stamp::Stamp;
pub(crate) use temporary::{clear_leftover, is_temporary, remove_temporaries};
