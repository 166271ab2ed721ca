//! What a file keeps of how it was opened: where its path leads, the host that it belongs to, and
//! that host's quotas.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::view::View;
use crate::buffer::Quota;
use crate::device::{Device, FileSystem, Mode, Owned};
use crate::{Error, Result};

/// The owner and the quotas that a host's policy gives to each file that it opens. Clones share the
/// same quotas.
#[derive(Clone, Debug, Default)]
pub(crate) struct Terms {
    pub(crate) owner: Option<Arc<Owner>>,
    pub(crate) max_open: Option<Arc<Quota>>,
    pub(crate) max_written: Option<Arc<Quota>>,
    pub(crate) max_created: Option<Arc<Quota>>,
    pub(crate) max_read: Option<usize>,
}

impl Terms {
    /// The same limits for a new owner, with none of the quotas used.
    pub(crate) fn for_new_owner(&self) -> Self {
        Self {
            owner: Some(Arc::default()),
            max_open: self.max_open.as_deref().map(Quota::renewed),
            max_written: self.max_written.as_deref().map(Quota::renewed),
            max_created: self.max_created.as_deref().map(Quota::renewed),
            max_read: self.max_read,
        }
    }

    /// Opens a file, and counts it against `max_created` if it is new.
    pub(super) fn open(
        &self,
        files: &dyn FileSystem,
        path: &Path,
        mode: Mode,
    ) -> Result<Box<dyn Device>> {
        let Some(quota) = self.max_created.as_deref().filter(|_| mode.create) else {
            return Ok(files.open(path, mode)?);
        };
        // Try to open it without creating it. If this only asked whether the file exists, one that
        // is removed just after the check would be created without being counted.
        if !mode.exclusive {
            match files.open(path, Mode { create: false, ..mode }) {
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                opened => return Ok(opened?),
            }
        }
        Quota::spend(Some(quota), 1, || files.open(path, mode))
    }

    /// Makes a folder and its missing parents, and counts each against `max_created`.
    pub(crate) fn create_folders(&self, files: &dyn FileSystem, path: &Path) -> Result<()> {
        let Some(quota) = self.max_created.as_deref() else {
            return Ok(files.create_folders(path)?);
        };
        // One at a time, so that a failure halfway leaves none that has not been counted.
        let mut folder = PathBuf::new();
        for component in path.components() {
            folder.push(component);
            if !files.is_folder(&folder) {
                Quota::spend(Some(quota), 1, || files.create_folders(&folder))?;
            }
        }
        Ok(())
    }
}

/// The identity of a host, which all its files share so that they can be closed together.
#[derive(Debug, Default)]
pub(crate) struct Owner {
    first_loss: Mutex<Option<Error>>,
}

impl Owner {
    /// The first failure to close one of the host's files when there was no caller to tell.
    pub(super) fn first_loss(&self) -> MutexGuard<'_, Option<Error>> {
        self.first_loss.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// How a file was opened. It counts the file against `max_open` for as long as that is open.
#[derive(Default)]
pub(super) struct Origin {
    pub(super) terms: Terms,
    /// The file system that the file was opened in, if it was opened by name.
    pub(super) files: Option<Arc<dyn FileSystem>>,
    /// The view whose settings the file has at present, in place of its own.
    pub(super) view: Option<Arc<View>>,
}

impl Origin {
    /// Counts one more open file, until the result is released or dropped.
    pub(super) fn claim(terms: &Terms) -> Result<Self> {
        terms.max_open.as_ref().map_or(Ok(()), |quota| quota.take(1))?;
        Ok(Self { terms: terms.clone(), files: None, view: None })
    }

    /// Stops counting the file as open.
    pub(super) fn release(&mut self) {
        if let Some(quota) = self.terms.max_open.take() {
            quota.give_back(1);
        }
    }

    /// The ordinary file that `path` names now, if there is one. This creates and empties nothing,
    /// and does not count as another open file.
    pub(super) fn open_again(&self, path: &Path, mode: Mode) -> Result<Option<Owned>> {
        let Some(files) = self.files.as_ref().filter(|files| !files.is_special(path)) else {
            return Ok(None);
        };
        match files.open(path, Mode { create: false, truncate: false, exclusive: false, ..mode }) {
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                Ok(None)
            }
            device => Ok(Some(Owned::from_box(device?))),
        }
    }

    /// Whether a confined script is using the file, through a view.
    pub(super) fn has_confined_user(&self) -> bool {
        self.view.as_ref().is_some_and(|view| view.limits.is_confined)
    }

    pub(super) fn max_read(&self) -> Option<usize> {
        self.view.as_ref().and_then(|view| view.limits.max_read).or(self.terms.max_read)
    }
}

impl Drop for Origin {
    fn drop(&mut self) {
        self.release();
    }
}
