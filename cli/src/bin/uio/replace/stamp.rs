//! Telling whether a file is still the one that was read.

use std::path::Path;
use std::time::SystemTime;
use std::{fs, io};

use super::platform::{self, Identity};

/// The state of a file at one moment.
#[derive(Clone, Copy)]
pub(crate) struct Stamp {
    pub(super) identity: Identity,
    pub(crate) len: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    pub(crate) fn of(file: &fs::File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        Ok(Self {
            identity: platform::identity(file, &metadata)?,
            len: metadata.len(),
            modified: metadata.modified().ok(),
        })
    }

    pub(crate) fn of_path(path: &Path) -> io::Result<Self> {
        Self::of(&platform::open_to_inspect(path)?)
    }

    pub(crate) fn is_same_file(&self, other: &Self) -> bool {
        self.identity.number == other.identity.number
    }

    pub(super) fn has_same_contents(&self, other: &Self) -> bool {
        self.is_same_file(other) && (self.len, self.modified) == (other.len, other.modified)
    }

    /// Fails if the file at `path` has changed since this stamp was taken.
    pub(crate) fn ensure_unchanged(&self, path: &Path) -> io::Result<()> {
        self.compare(&platform::open_to_inspect(path)?)
    }

    /// Also fails if a program is writing to the file: what it wrote later would be lost.
    pub(crate) fn ensure_at_rest(&self, path: &Path) -> io::Result<()> {
        let file = platform::open_to_inspect(path)?;
        if platform::has_writer(&file, path) {
            return Err(io::Error::other("another program has it open for writing"));
        }
        self.compare(&file)
    }

    fn compare(&self, file: &fs::File) -> io::Result<()> {
        let now = Self::of(file)?;
        // Replacing another name of the same file moves its time of change too.
        let is_untouched = self.identity.names > 1 || self.identity.changed == now.identity.changed;
        if self.has_same_contents(&now) && is_untouched {
            return Ok(());
        }
        Err(io::Error::other("it changed while it was being converted"))
    }
}
