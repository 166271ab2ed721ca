//! A new file that is to take the place of another.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::platform;
use super::stamp::Stamp;
use super::takeover::take_over;
use super::temporary::{Temporary, folder_of};
use crate::device::disk::sync_all;

/// The fewest files for which the whole file system is synced at once. That also waits for other
/// programs' data, so it does not pay for fewer.
const WORTH_ONE_SYNC: usize = 16;

/// A file that is being written to replace another.
///
/// Write to [`file`](Self::file), then [`seal`](Self::seal), [`sync`](Self::sync) and
/// [`commit`](Self::commit). Dropping it before the commit leaves no trace.
#[derive(Debug)]
pub struct NewFile {
    file: fs::File,
    /// The temporary name of the file. Where the system allows it there is none, so that even a
    /// killed process leaves no trace.
    name: Option<Temporary>,
    target: PathBuf,
    /// The file to copy the owner, permissions and attributes from. `None` if the target is new.
    model: Option<PathBuf>,
}

impl NewFile {
    /// Starts a file that is to replace `target`. The target need not exist, and must not be a
    /// symbolic link.
    pub fn begin(target: &Path) -> io::Result<Self> {
        Self::modelled_on(target.try_exists()?.then_some(target), target)
    }

    pub(super) fn modelled_on(model: Option<&Path>, target: &Path) -> io::Result<Self> {
        let (file, name) = platform::create(target, model)?;
        Ok(Self { file, name, target: target.into(), model: model.map(Path::to_owned) })
    }

    /// Where to write the contents.
    pub fn file(&self) -> &fs::File {
        &self.file
    }

    pub(super) fn target(&self) -> &Path {
        &self.target
    }

    /// Copies the old file's metadata to the new one. Call this after the last write, because a
    /// write clears some of that metadata.
    ///
    /// An extended attribute that names an encoding, as `user.charset` does, is kept only if
    /// `is_right` returns true for that name.
    pub fn seal(&self, is_right: impl Fn(&str) -> bool) -> io::Result<()> {
        let Some(model) = &self.model else { return Ok(()) };
        platform::copy_metadata(model, &self.file, self.name.as_deref(), &is_right)
    }

    /// Waits until the contents are on the disk, so that a power cut cannot leave an empty file.
    pub fn sync(&self) -> io::Result<()> {
        sync_all(&self.file)
    }

    /// Tries to [`sync`](Self::sync) all the files at once, which is many times faster. If this
    /// returns false, sync each of them separately.
    pub fn try_sync_together(all: &[&Self]) -> bool {
        let files: Vec<_> = all.iter().map(|new| &new.file).collect();
        files.len() >= WORTH_ONE_SYNC && platform::sync_together(&files)
    }

    /// Renames the new file to the target. If `old` is given, this fails if the target has changed
    /// since that stamp was taken.
    pub fn commit(self, old: Option<&Stamp>) -> io::Result<()> {
        let link = || Temporary::link_beside(&self.target, |name| platform::link(&self.file, name));
        let name = self.name.map_or_else(link, Ok)?;
        drop(self.file);
        take_over(name, &self.target, old)
    }

    /// Syncs the folder of `target`, so that a commit survives a power cut. Errors are ignored,
    /// because even without this the target is either the whole old file or the whole new one.
    pub fn sync_name(target: &Path) {
        let _ = fs::File::open(folder_of(target)).and_then(|folder| sync_all(&folder));
    }

    /// Like [`commit`](Self::commit), but fails if the target exists.
    pub(super) fn commit_as_new(self) -> io::Result<()> {
        // An empty file claims the name. Not every file system has a rename that can refuse.
        let (_, claim) = Temporary::at(&self.target, |name| fs::File::create_new(name).map(drop))?;
        self.commit(None).map(|()| claim.forget())
    }

    /// Puts the finished file `other` in the target's place, as a hard link.
    pub(super) fn link_instead(&self, other: &Path, old: &Stamp) -> io::Result<()> {
        let name = Temporary::link_beside(&self.target, |name| fs::hard_link(other, name));
        take_over(name.map_err(platform::cannot_keep("hard links"))?, &self.target, Some(old))
    }
}
