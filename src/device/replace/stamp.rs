//! Telling whether a file is still the one that was read.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::time::SystemTime;
use std::{fs, io};

use super::platform::{self, Identity};

/// The state of a file at one moment.
#[derive(Clone, Copy, Debug)]
pub struct Stamp {
    pub(super) identity: Identity,
    len: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    /// That of an open file.
    pub fn of(file: &fs::File) -> io::Result<Self> {
        platform::inspect(file).map(Self::new)
    }

    /// That of the file at `path`, which is not a symbolic link.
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

    /// When it was last written, if the system keeps that.
    pub fn modified(&self) -> Option<SystemTime> {
        self.modified
    }

    /// Whether the two are of one file, by whatever names.
    pub fn is_same_file(&self, other: &Self) -> bool {
        self.identity.number == other.identity.number
    }

    pub(super) fn has_same_contents(&self, other: &Self) -> bool {
        self.is_same_file(other) && (self.len, self.modified) == (other.len, other.modified)
    }

    /// A number that differs between stamps unless they [have the same
    /// contents](Self::has_same_contents).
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
        // Making a backup, or replacing another name of the file, moves its time of change too.
        let has_links = self.identity.names > 1 || now.identity.names > 1;
        let is_untouched = has_links || self.identity.changed == now.identity.changed;
        if self.has_same_contents(&now) && is_untouched { Ok(file) } else { Err(changed()) }
    }
}

pub(super) fn changed() -> io::Error {
    io::Error::other("it changed while it was being rewritten")
}
