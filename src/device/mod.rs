//! Where bytes come from and go to. All platform code is in this folder.
//!
//! There are three traits:
//!
//! - A [`Device`] is an open source or sink of raw bytes. The layers above do the buffering and the
//!   decoding, so they work the same on a disk, a pipe or memory.
//! - A [`Backend`] is how a `File` holds its bytes: as a device that it owns, or a borrowed stream.
//! - A [`FileSystem`] opens devices by path. [`Ambient`] is the real one, `Root` is confined to a
//!   folder, and [`MemoryFiles`] is in memory.
//!
//! `platform` is `unix`, `windows` or `fallback`. All three export the same items, so their callers
//! need no `cfg`. `replace` replaces files atomically.

mod backend;
mod device;
mod disk;
mod file_system;
mod inbox;
mod memory;
mod memory_files;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
#[cfg_attr(not(any(unix, windows)), path = "fallback.rs")]
pub(crate) mod platform;
#[cfg(all(feature = "replace", any(unix, windows)))]
pub mod replace;
#[cfg(all(feature = "sandbox", any(unix, windows)))]
mod root;
mod system_file;

pub(crate) use backend::Io;
pub use backend::{Backend, Borrowed, Owned};
pub use device::Device;
pub(crate) use device::{ReadDevice, ReadSeekDevice, Standard, WriteDevice};
pub(crate) use file_system::Checked;
pub use file_system::{Commit, FileSystem, Mode};
pub use inbox::Inbox;
pub use memory::Memory;
pub use memory_files::MemoryFiles;
#[cfg(all(feature = "sandbox", any(unix, windows)))]
pub(crate) use root::Root;
pub(crate) use system_file::{Ambient, SystemFile};
