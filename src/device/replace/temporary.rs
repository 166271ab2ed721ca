//! The names that a new file has before it takes the place of the old one.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};
use std::{fs, io};

use tempfile::Builder;

const PREFIX: &str = ".uio-";
const SUFFIX: &str = ".tmp";
const UNIQUE_LEN: usize = 16;

/// On FAT with the option `showexec`, only a file that is made with one of these is executable.
const EXECUTABLE_SUFFIXES: [&str; 3] = [".bat", ".com", ".exe"];

/// The name of every [`Temporary`].
static NAMES: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Read-locked from the creation of a file until its name is in [`NAMES`]. [`remove_temporaries`]
/// takes the write lock, so that it cannot miss a file in between.
static MAKING: RwLock<()> = RwLock::new(());

/// A name that is removed when this is dropped, or when a signal ends the process.
#[derive(Debug)]
pub(super) struct Temporary {
    path: PathBuf,
    /// Whether dropping this removes the file.
    is_ours: bool,
}

impl Temporary {
    /// Calls `make` to create a file at `path`. `make` must fail if the file exists.
    pub(super) fn at<T>(
        path: &Path,
        make: impl FnOnce(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        let _making = MAKING.read();
        let made = make(path)?;
        names().insert(path.into());
        Ok((made, Self { path: path.into(), is_ours: true }))
    }

    /// Has `make` create a file beside `other`, under a random name.
    pub(super) fn beside<T>(
        other: &Path,
        make: impl Fn(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        let mut builder = Builder::new();
        builder.prefix(PREFIX).suffix(suffix_for(other)).rand_bytes(UNIQUE_LEN);
        builder.disable_cleanup(true);
        Ok(builder.make_in(folder_of(other), |path| Self::at(path, &make))?.into_file())
    }

    /// Has `link` give a finished file a name beside `target`, for the moment of the replacement.
    ///
    /// The name follows from that of `target`, so that the next run can clear it away after a kill.
    pub(super) fn link_beside(
        target: &Path,
        link: impl Fn(&Path) -> io::Result<()>,
    ) -> io::Result<Self> {
        let made = match Self::at(&link_name(target), &link) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                clear_leftover(target);
                // Use a random name now. If the process that made the leftover is still alive, it
                // would otherwise rename our file in place of its own.
                Self::beside(target, link)
            }
            made => made,
        };
        Ok(made?.1)
    }

    /// Gives up the name without removing it. After a rename, any file with this name is not ours.
    pub(super) fn forget(mut self) {
        self.is_ours = false;
    }
}

impl Deref for Temporary {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.path
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if self.is_ours {
            let _ = fs::remove_file(&self.path);
        }
        names().remove(&self.path);
    }
}

fn names() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary files of all threads. Call this before a signal ends the process. No
/// thread can make another until the returned guard is dropped.
pub fn remove_temporaries() -> impl Sized {
    let (making, names) = (MAKING.write(), names());
    names.iter().for_each(|name| drop(fs::remove_file(name)));
    (making, names)
}

/// Removes what a run that was killed while it replaced `target` may have left beside it.
pub fn clear_leftover(target: &Path) {
    let _ = fs::remove_file(link_name(target));
}

/// Whether `name` has the form of the temporary name of a [`NewFile`](super::NewFile). Such a file
/// belongs to a program that is still running, or was left by one that was killed.
pub fn is_temporary(name: &OsStr) -> bool {
    let rest = name.to_str().and_then(|name| name.strip_prefix(PREFIX)?.get(UNIQUE_LEN..));
    rest.is_some_and(|rest| rest == SUFFIX || EXECUTABLE_SUFFIXES.contains(&rest))
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(".".as_ref())
}

/// The temporary name that [`Temporary::link_beside`] tries first. It depends only on `target`.
fn link_name(target: &Path) -> PathBuf {
    let mut hasher = DefaultHasher::new();
    target.file_name().hash(&mut hasher);
    target.with_file_name(format!("{PREFIX}{:0UNIQUE_LEN$x}{SUFFIX}", hasher.finish()))
}

fn suffix_for(path: &Path) -> &'static str {
    let extension = path.extension().unwrap_or_default();
    let is_same = |suffix: &&str| extension.eq_ignore_ascii_case(&suffix[1..]);
    EXECUTABLE_SUFFIXES.into_iter().find(is_same).unwrap_or(SUFFIX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_has_the_extension_that_makes_its_model_executable_on_fat() {
        let folder = tempfile::tempdir().unwrap();
        for (model, extension) in [("RUN.BAT", "bat"), ("a.txt", "tmp"), ("bat", "tmp")] {
            let make = |path: &Path| fs::File::create_new(path);
            let (_, name) = Temporary::beside(&folder.path().join(model), make).unwrap();
            assert_eq!(name.extension().unwrap(), extension);
            assert!(is_temporary(name.file_name().unwrap()));
        }
    }
}
