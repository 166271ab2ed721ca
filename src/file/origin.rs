//! What a file keeps of how it was opened: where its path leads, the host that it belongs to, and
//! that host's quotas.

use std::io::ErrorKind;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::view::View;
use crate::buffer::Quota;
use crate::device::{FileSystem, Mode, Owned};
use crate::{Error, Result};

/// What a policy lays on each file that it opens. Clones draw on the same quotas.
#[derive(Clone, Debug, Default)]
pub(crate) struct Terms {
    pub(crate) owner: Option<Arc<Owner>>,
    pub(crate) max_open: Option<Arc<Quota>>,
    pub(crate) max_written: Option<Arc<Quota>>,
    pub(crate) max_read: Option<usize>,
}

impl Terms {
    /// The same terms for a new owner, who has used nothing.
    pub(crate) fn for_new_owner(&self) -> Self {
        Self {
            owner: Some(Arc::default()),
            max_open: self.max_open.as_deref().map(Quota::renewed),
            max_written: self.max_written.as_deref().map(Quota::renewed),
            max_read: self.max_read,
        }
    }
}

/// A host, as its files know it.
#[derive(Debug, Default)]
pub(crate) struct Owner {
    first_loss: Mutex<Option<Error>>,
}

impl Owner {
    /// The first failure of a close that had nobody to tell.
    pub(super) fn first_loss(&self) -> MutexGuard<'_, Option<Error>> {
        self.first_loss.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub(super) struct Origin {
    pub(super) terms: Terms,
    /// What it was opened in, if that was by name.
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

    pub(super) fn max_read(&self) -> Option<usize> {
        self.view.as_ref().and_then(|view| view.max_read).or(self.terms.max_read)
    }
}

impl Drop for Origin {
    fn drop(&mut self) {
        self.release();
    }
}
