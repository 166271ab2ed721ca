//! What replacing a file needs from the system. `unix` and `windows` offer the same functions.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(not(target_os = "linux"))]
mod not_linux;
mod types;
#[cfg(unix)]
mod unix;
#[cfg(unix)]
mod unix_metadata;
#[cfg(windows)]
mod windows;

#[cfg(target_os = "linux")]
pub(super) use linux::{can_rename_over, has_writer, let_writers_finish, link, sync_together};
#[cfg(not(target_os = "linux"))]
pub(super) use not_linux::{can_rename_over, has_writer, let_writers_finish, link, sync_together};
pub(super) use types::{FileNumber, Identity, cannot_keep};
#[cfg(unix)]
pub(super) use unix::*;
#[cfg(unix)]
pub(super) use unix_metadata::copy_metadata;
#[cfg(windows)]
pub(super) use windows::*;
