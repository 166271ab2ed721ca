//! Where bytes come from and go to. All platform code is in this folder.

mod adapters;
mod backend;
mod disk;
mod folder;
mod interface;
mod memory;
mod mode;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
pub(crate) mod platform;
#[cfg(feature = "sandbox")]
mod root;
mod system_file;

pub(crate) use adapters::{ReadDevice, ReadSeekDevice, WriteDevice};
pub(crate) use backend::Io;
pub use backend::{Backend, Borrowed, Owned};
pub(crate) use folder::{Ambient, FileType, Folder};
pub use interface::Device;
pub(crate) use interface::Standard;
pub use memory::Memory;
pub(crate) use mode::Mode;
#[cfg(feature = "sandbox")]
pub(crate) use root::Root;
pub(crate) use system_file::SystemFile;
