//! Files in memory, by path.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind, SeekFrom};
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::device::Device;
use super::file_system::{Commit, FileSystem, Mode, like_the_system, names_in, random_name};
use super::memory::Memory;

type Files = BTreeMap<PathBuf, Memory>;

/// A [`FileSystem`] in memory. Clones share their files.
///
/// Folders are implicit: one exists as long as there is a file in it. Only
/// [`max_written`](crate::module::Policy::max_written) limits the size of the files.
///
/// ```
/// use uncil_io::Options;
/// use uncil_io::module::{MemoryFiles, Policy};
///
/// let files = MemoryFiles::new();
/// files.insert("saves/1", "level 3");
/// let policy = Policy::new().with_files(files.clone());
/// policy.open(&Options::new().mode("a"), "saves/1")?.write(", 2 lives")?;
/// assert_eq!(files.get("saves/1").unwrap(), b"level 3, 2 lives");
/// # Ok::<(), uncil_io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles(Arc<Mutex<Files>>);

impl MemoryFiles {
    /// A file system with no files in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, or replaces the one at `path`. A script that has the old file open keeps the
    /// old contents.
    pub fn insert(&self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) {
        let (key, file) = (key(path.as_ref()), bytes.into().into());
        self.files().insert(key, file);
    }

    /// A copy of a file's bytes, as far as they have been flushed.
    pub fn get(&self, path: impl AsRef<Path>) -> Option<Vec<u8>> {
        let key = key(path.as_ref());
        self.files().get(&key).map(Memory::contents)
    }

    /// The paths of all the files, in order.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.files().keys().cloned().collect()
    }

    fn files(&self) -> MutexGuard<'_, Files> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The key of `path` in the map, with `.` and `..` resolved. A path that leaves the top folder is
/// kept as it is, so no script can reach that file.
fn key(path: &Path) -> PathBuf {
    names_in(path).unwrap_or_else(|| path.to_owned())
}

fn is_folder(files: &Files, path: &Path) -> bool {
    // Paths are ordered by their components, so those below a folder come straight after it.
    let mut later = files.range::<Path, _>((Bound::Excluded(path), Bound::Unbounded));
    later.next().is_some_and(|(file, _)| file.starts_with(path))
}

impl FileSystem for MemoryFiles {
    fn open(&self, path: &Path, mode: Mode) -> io::Result<Box<dyn Device>> {
        let (path, mut files) = (key(path), self.files());
        let found = match files.get(&path) {
            Some(_) if mode.exclusive => Err(ErrorKind::AlreadyExists),
            Some(file) => Ok(file.clone()),
            None if is_folder(&files, &path) => Err(ErrorKind::IsADirectory),
            None if path.ancestors().any(|above| files.contains_key(above)) => {
                Err(ErrorKind::NotADirectory)
            }
            None if mode.create => Ok(files.entry(path).or_default().clone()),
            None => Err(ErrorKind::NotFound),
        };
        let mut memory = found.map_err(like_the_system)?;
        if mode.truncate {
            memory.set_len(0)?;
        }
        Ok(Box::new(OpenFile { memory, appends: mode.append, temporary_name: None }))
    }

    fn temporary(&self, named: bool, mode: Mode) -> io::Result<(Box<dyn Device>, Option<PathBuf>)> {
        let (memory, name) = (Memory::new(), named.then(random_name));
        self.files().extend(name.clone().map(|name| (name, memory.clone())));
        let temporary_name = name.clone().map(|name| (self.clone(), name));
        Ok((Box::new(OpenFile { memory, appends: mode.append, temporary_name }), name))
    }

    fn replace(&self, path: &Path) -> io::Result<Commit<'_>> {
        let path = path.to_owned();
        Ok(Box::new(move |bytes| {
            self.insert(path, crate::storage::copy(bytes)?);
            Ok(())
        }))
    }

    fn is_folder(&self, path: &Path) -> bool {
        is_folder(&self.files(), &key(path))
    }
}

struct OpenFile {
    memory: Memory,
    appends: bool,
    /// For a named temporary file, the entry to remove when the file is closed.
    temporary_name: Option<(MemoryFiles, PathBuf)>,
}

impl Device for OpenFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.memory.read(buffer)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Another thread may have appended since the caller's seek to the end.
        if self.appends { self.memory.append(bytes) } else { self.memory.write(bytes) }
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.memory.seek(to)
    }

    fn identity(&self) -> Option<(u64, u64)> {
        self.memory.identity()
    }

    fn set_len(&mut self, len: u64) -> io::Result<()> {
        self.memory.set_len(len)
    }

    fn close(&mut self) -> io::Result<()> {
        if let Some((files, name)) = self.temporary_name.take() {
            files.files().remove(&name);
        }
        Ok(())
    }
}
