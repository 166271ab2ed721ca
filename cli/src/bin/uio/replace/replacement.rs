//! A new file that is to take the place of another.

use std::path::{Path, PathBuf};
use std::{fs, io};

use uncil_io::{Encoding, Options};

use super::platform;
use super::stamp::Stamp;
use super::takeover::take_over;
use super::temporary::Temporary;

/// Syncing a whole file system also waits for other programs' data, so it pays only from here on.
const WORTH_ONE_SYNC: usize = 16;

/// Write to [`file`](Self::file), then [`seal`](Self::seal), [`sync`](Self::sync) and
/// [`commit`](Self::commit). Dropping it before that leaves no trace.
pub(crate) struct Replacement {
    file: fs::File,
    /// Where the system allows it the file has no name, so that even a kill leaves no trace.
    name: Option<Temporary>,
    target: PathBuf,
    /// The file whose owner, permissions and attributes it takes, unless it is a new one.
    model: Option<PathBuf>,
}

impl Replacement {
    /// Starts a file for `target`, which need not exist, and is not a symbolic link.
    pub(crate) fn begin(target: &Path) -> io::Result<Self> {
        Self::modelled_on(target.try_exists()?.then_some(target), target)
    }

    pub(super) fn modelled_on(model: Option<&Path>, target: &Path) -> io::Result<Self> {
        let (file, name) = platform::create(target, model)?;
        Ok(Self { file, name, target: target.into(), model: model.map(Path::to_owned) })
    }

    pub(crate) fn file(&self) -> &fs::File {
        &self.file
    }

    pub(super) fn target(&self) -> &Path {
        &self.target
    }

    /// Gives the file the old one's metadata. It comes last, since a write clears some of that.
    /// `encoding` is that of the new contents, unless they are in the same as the old.
    pub(crate) fn seal(&self, encoding: Option<Encoding>) -> io::Result<()> {
        let Some(model) = &self.model else { return Ok(()) };
        platform::copy_metadata(model, &self.file, self.name.as_deref(), encoding)
    }

    /// Waits until the contents are on the disk, so that a power cut cannot leave an empty file.
    pub(crate) fn sync(&self) -> io::Result<()> {
        sync(self.file.try_clone()?)
    }

    /// Tries to do the work of [`sync`](Self::sync) for all at once, which is many times faster.
    pub(crate) fn try_sync_together(all: &[&Self]) -> bool {
        let files: Vec<_> = all.iter().map(|replacement| &replacement.file).collect();
        files.len() >= WORTH_ONE_SYNC && platform::sync_together(&files)
    }

    /// With `old`, this fails if the target has changed since it had that stamp.
    pub(crate) fn commit(self, old: Option<&Stamp>) -> io::Result<()> {
        let link = || Temporary::link_beside(&self.target, |name| platform::link(&self.file, name));
        let name = self.name.map_or_else(link, Ok)?;
        drop(self.file);
        take_over(name, &self.target, old)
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

/// Waits until `file` is on the disk, in the best way that its file system has.
pub(crate) fn sync(file: fs::File) -> io::Result<()> {
    // Only a writer is synced. Wrapping a file empties nothing.
    Ok(Options::new().mode("wb").wrap_file(file)?.sync()?)
}
