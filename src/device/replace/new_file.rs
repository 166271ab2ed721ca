//! A new file that is to take the place of another.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::platform;
use super::stamp::Stamp;
use super::takeover::take_over;
use super::temporary::{Temporary, folder_of};
use crate::device::disk::sync_all;

/// Syncing a whole file system also waits for other programs' data, so it pays only from here on.
const WORTH_ONE_SYNC: usize = 16;

/// Write to [`file`](Self::file), then [`seal`](Self::seal), [`sync`](Self::sync) and
/// [`commit`](Self::commit). Dropping it before that leaves no trace.
#[derive(Debug)]
pub struct NewFile {
    file: fs::File,
    /// Where the system allows it the file has no name, so that even a kill leaves no trace.
    name: Option<Temporary>,
    target: PathBuf,
    /// The file whose owner, permissions and attributes it takes, unless it is a new one.
    model: Option<PathBuf>,
}

impl NewFile {
    /// Starts a file for `target`, which need not exist, and is not a symbolic link.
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

    /// Gives the file the old one's metadata. It comes last, since a write clears some of that.
    ///
    /// An attribute that names an encoding, as `user.charset` does, is kept if that name `is_right`.
    pub fn seal(&self, is_right: impl Fn(&str) -> bool) -> io::Result<()> {
        let Some(model) = &self.model else { return Ok(()) };
        platform::copy_metadata(model, &self.file, self.name.as_deref(), &is_right)
    }

    /// Waits until the contents are on the disk, so that a power cut cannot leave an empty file.
    pub fn sync(&self) -> io::Result<()> {
        sync_all(&self.file)
    }

    /// Tries to do the work of [`sync`](Self::sync) for all at once, which is many times faster.
    pub fn try_sync_together(all: &[&Self]) -> bool {
        let files: Vec<_> = all.iter().map(|new| &new.file).collect();
        files.len() >= WORTH_ONE_SYNC && platform::sync_together(&files)
    }

    /// Gives it the name of the target. With `old`, this fails if the target has changed since
    /// it had that stamp.
    pub fn commit(self, old: Option<&Stamp>) -> io::Result<()> {
        let link = || Temporary::link_beside(&self.target, |name| platform::link(&self.file, name));
        let name = self.name.map_or_else(link, Ok)?;
        drop(self.file);
        take_over(name, &self.target, old)
    }

    /// Makes a commit to `target` survive a power cut, where the system can. The file is whole
    /// either way.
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
