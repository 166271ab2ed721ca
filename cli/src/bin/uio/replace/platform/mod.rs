//! What replacing a file needs from the system. `unix` and `windows` offer the same functions.

#[cfg(unix)]
mod descriptor;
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
#[cfg(windows)]
mod windows_security;

#[cfg(unix)]
pub(crate) use descriptor::special;
#[cfg(target_os = "linux")]
pub(super) use linux::{link, sync_together};
#[cfg(not(target_os = "linux"))]
pub(super) use not_linux::{link, sync_together};
pub(crate) use types::Special;
pub(super) use types::{FileNumber, Identity};
#[cfg(unix)]
pub(crate) use unix::*;
#[cfg(unix)]
pub(super) use unix_metadata::copy_metadata;
#[cfg(windows)]
pub(crate) use windows::*;
