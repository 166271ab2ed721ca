//! A new file that is to take the place of another.

use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::TempPath;

use super::{platform, temporary};

/// Syncing a whole file system also waits for other programs' data, so it pays only from here on.
const WORTH_ONE_SYNC: usize = 16;

/// Write to [`file`](Self::file), then [`seal`](Self::seal), [`sync`](Self::sync) and
/// [`commit`](Self::commit). Dropping it before that leaves no trace.
pub(crate) struct Replacement {
    file: fs::File,
    /// Where the system allows it the file has no name, so that even a kill leaves no trace.
    name: Option<TempPath>,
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
    pub(crate) fn seal(&self) -> io::Result<()> {
        let Some(model) = &self.model else { return Ok(()) };
        platform::copy_metadata(model, &self.file, self.name.as_deref())
    }

    /// Waits until the contents are on the disk, so that a power cut cannot leave an empty file.
    pub(crate) fn sync(&self) -> io::Result<()> {
        self.file.sync_all()
    }

    /// Tries to do the work of [`sync`](Self::sync) for all at once, which is many times faster.
    pub(crate) fn try_sync_together(all: &[&Self]) -> bool {
        let files: Vec<_> = all.iter().map(|replacement| &replacement.file).collect();
        files.len() >= WORTH_ONE_SYNC && platform::sync_together(&files)
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        let (name, target) = self.into_named()?;
        rename(name, &target)
    }

    /// Like [`commit`](Self::commit), but fails if the target exists.
    pub(super) fn commit_as_new(self) -> io::Result<()> {
        let (name, target) = self.into_named()?;
        Ok(name.persist_noclobber(target)?)
    }

    /// Puts the finished file `other` in the target's place, as a hard link.
    pub(super) fn link_instead(&self, other: &Path) -> io::Result<()> {
        let name = temporary::link_beside(&self.target, |name| fs::hard_link(other, name))?;
        rename(name, &self.target)
    }

    fn into_named(self) -> io::Result<(TempPath, PathBuf)> {
        let link = || temporary::link_beside(&self.target, |name| platform::link(&self.file, name));
        Ok((self.name.map_or_else(link, Ok)?, self.target))
    }
}

fn rename(mut name: TempPath, target: &Path) -> io::Result<()> {
    platform::rename(&name, target)?;
    name.disable_cleanup(true);
    Ok(())
}
