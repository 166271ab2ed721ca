//! Telling whether a file is still the one that was read.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::time::SystemTime;
use std::{fs, io};

use super::platform::{self, Identity};

/// The identity, size and times of a file at one moment. Comparing two stamps shows whether the
/// file has changed.
#[derive(Clone, Copy, Debug)]
pub struct Stamp {
    pub(super) identity: Identity,
    len: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    /// The stamp of an open file.
    pub fn of(file: &fs::File) -> io::Result<Self> {
        platform::inspect(file).map(Self::new)
    }

    /// The stamp of the file at `path`, which must not be a symbolic link.
    pub fn of_path(path: &Path) -> io::Result<Self> {
        platform::inspect_path(path).map(Self::new)
    }

    fn new((metadata, identity): (fs::Metadata, Identity)) -> Self {
        Self { identity, len: metadata.len(), modified: metadata.modified().ok() }
    }

    /// The size of the file, in bytes.
    pub fn size(&self) -> u64 {
        self.len
    }

    /// When the file was last written, if the system records that.
    pub fn modified(&self) -> Option<SystemTime> {
        self.modified
    }

    /// Whether both stamps are of the same file, even if it was reached by different names.
    pub fn is_same_file(&self, other: &Self) -> bool {
        self.identity.number == other.identity.number
    }

    /// Whether both stamps are of the same file, size and time of writing. No bytes are compared.
    pub(super) fn has_same_contents(&self, other: &Self) -> bool {
        self.is_same_file(other) && (self.len, self.modified) == (other.len, other.modified)
    }

    /// A hash of what [`Self::has_same_contents`] compares.
    pub(super) fn digest(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        (self.identity.number, self.len, self.modified).hash(&mut hasher);
        hasher.finish()
    }

    /// Opens the file at `path`, and keeps writers out where the system can. Fails if the file has
    /// changed since this stamp was taken, or has a writer, whose later writes would be lost.
    pub(super) fn hold_at_rest(&self, path: &Path) -> io::Result<fs::File> {
        let Some(file) = platform::open_without_writers(path)? else {
            return Err(io::Error::other("another program has it open for writing"));
        };
        let now = Self::of(&file)?;
        // Making a backup, or replacing another hard link, also updates the file's ctime. So the
        // ctime is ignored for a file that has several links.
        let has_links = self.identity.names > 1 || now.identity.names > 1;
        let is_untouched = has_links || self.identity.changed == now.identity.changed;
        if self.has_same_contents(&now) && is_untouched { Ok(file) } else { Err(changed()) }
    }
}

pub(super) fn changed() -> io::Error {
    io::Error::other("it changed while it was being rewritten")
}
