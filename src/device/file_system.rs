//! Opening files by path: the trait [`FileSystem`], the checks on the paths that a host's
//! implementation is given, and the [`Mode`] that a file is opened in.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Component, Path, PathBuf};

use super::device::Device;
use super::platform;
use crate::{Error, Result};

/// The longest path that a host's files are asked for, as on Linux. Names cost memory too.
const LONGEST_PATH: usize = 4096;

/// A function that replaces the contents of a file with the bytes that it is given.
/// [`FileSystem::replace`] returns one.
pub type Commit<'a> = Box<dyn FnOnce(&[u8]) -> io::Result<()> + 'a>;

/// The files that a host gives to scripts instead of the real file system, through
/// [`Policy::with_files`](crate::module::Policy::with_files). Only [`open`](Self::open) is
/// required.
///
/// The policy checks each path before it calls a method: the path is relative, is not empty, and
/// has no `.` or `..` in it. So an implementation need not look for those itself.
///
/// ```
/// use std::{io, path::Path};
/// use uncil_io::module::{FileSystem, Mode, Policy};
/// use uncil_io::{Device, Memory, Options};
///
/// struct Assets;
///
/// impl FileSystem for Assets {
///     fn open(&self, path: &Path, mode: Mode) -> io::Result<Box<dyn Device>> {
///         match path.to_str() {
///             _ if mode.write => Err(io::ErrorKind::PermissionDenied.into()),
///             Some("title.txt") => Ok(Box::new(Memory::from(&b"Dungeon"[..]))),
///             _ => Err(io::ErrorKind::NotFound.into()),
///         }
///     }
/// }
///
/// let mut file = Policy::new().with_files(Assets).open(&Options::new(), "maps/../title.txt")?;
/// assert_eq!(file.readline_str()?, Some("Dungeon"));
/// # Ok::<(), uncil_io::Error>(())
/// ```
pub trait FileSystem: Send + Sync {
    /// Opens the file, creating or emptying it if `mode` says so, and returns a device at offset 0.
    ///
    /// The device need not enforce the mode: the caller does that, and seeks to the end to append.
    /// Let the device read even in a write-only mode, so that the caller can see the file's BOM and
    /// append text in the same encoding.
    fn open(&self, path: &Path, mode: Mode) -> io::Result<Box<dyn Device>>;

    /// Creates a file that is removed when its device is closed. If `named` is set, this also
    /// returns a path by which the file can be opened until then. By default it fails with
    /// `PermissionDenied`.
    fn temporary(&self, named: bool, mode: Mode) -> io::Result<(Box<dyn Device>, Option<PathBuf>)> {
        let _ = (named, mode);
        Err(io::Error::new(ErrorKind::PermissionDenied, "the host allows no temporary files"))
    }

    /// Prepares to replace a file. [`save`](crate::module::Policy::save) calls this before it reads
    /// the old contents, and then calls the returned [`Commit`] if the new bytes differ. The commit
    /// must create the file if there is none.
    ///
    /// The default commit overwrites the file in place, and writes the old bytes back if that
    /// fails. Override this if a file can be replaced atomically.
    fn replace(&self, path: &Path) -> io::Result<Commit<'_>> {
        let path = path.to_owned();
        Ok(Box::new(move |bytes| overwrite(self, &path, bytes)))
    }

    /// Whether `path` is a folder. By default none is.
    fn is_folder(&self, path: &Path) -> bool {
        let _ = path;
        false
    }

    /// Whether `path` exists but is not a regular file, so that opening it might block or fail.
    /// [`File::reopen`](crate::File::reopen) skips such a path. By default only a folder is
    /// special.
    fn is_special(&self, path: &Path) -> bool {
        self.is_folder(path)
    }

    /// Makes a folder and its missing parents. The default does nothing, which suits a file system
    /// where a file can be created without its folder.
    fn create_folders(&self, path: &Path) -> io::Result<()> {
        let _ = path;
        Ok(())
    }
}

/// The default [`Commit`]: overwrites the file, and tries to restore the old bytes on failure.
fn overwrite(files: &(impl FileSystem + ?Sized), path: &Path, bytes: &[u8]) -> io::Result<()> {
    let open = |mode| files.open(path, Mode::parse(mode)?).map(AsIo);
    let write = |bytes| {
        let mut file = open("wb")?;
        file.write_all(bytes).and_then(|()| file.flush()).and(file.0.close())
    };
    let mut old = Vec::new();
    match open("rb").and_then(|mut file| file.read_to_end(&mut old).and(file.0.close())) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => write(bytes).inspect_err(|_| drop(write(&old))),
    }
}

/// A device as a reader and a writer, for `read_to_end` and `write_all`.
struct AsIo(Box<dyn Device>);

impl Read for AsIo {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Write for AsIo {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Wraps a host's [`FileSystem`], and makes the checks on paths that the trait promises it.
pub(crate) struct Checked<F>(pub(crate) F);

impl<F: FileSystem> FileSystem for Checked<F> {
    fn open(&self, path: &Path, mode: Mode) -> io::Result<Box<dyn Device>> {
        self.0.open(&file_below_top(path)?, mode)
    }

    fn replace(&self, path: &Path) -> io::Result<Commit<'_>> {
        self.0.replace(&file_below_top(path)?)
    }

    fn temporary(&self, named: bool, mode: Mode) -> io::Result<(Box<dyn Device>, Option<PathBuf>)> {
        self.0.temporary(named, mode)
    }

    fn is_folder(&self, path: &Path) -> bool {
        below_top(path).is_ok_and(|path| path.is_none_or(|path| self.0.is_folder(&path)))
    }

    fn is_special(&self, path: &Path) -> bool {
        below_top(path).is_ok_and(|path| path.is_none_or(|path| self.0.is_special(&path)))
    }

    fn create_folders(&self, path: &Path) -> io::Result<()> {
        below_top(path)?.map_or(Ok(()), |path| self.0.create_folders(&path))
    }
}

/// Refuses a path that is absolute or, on Windows, that names a drive, a share or a device.
pub(super) fn require_plain(path: &Path) -> io::Result<&Path> {
    let refusal = "a path in a root must be relative, and name no drive or device";
    let checked = platform::is_plain_path(path).then_some(path);
    checked.ok_or_else(|| io::Error::new(ErrorKind::PermissionDenied, refusal))
}

/// `path` without `.` and `..`, or `None` if it names the top folder itself.
fn below_top(path: &Path) -> io::Result<Option<PathBuf>> {
    if path.as_os_str().len() > LONGEST_PATH {
        return Err(io::Error::new(ErrorKind::InvalidFilename, "File name too long"));
    }
    let names = names_in(require_plain(path)?).ok_or_else(|| {
        io::Error::new(ErrorKind::PermissionDenied, "the path leads out of the host's files")
    })?;
    Ok(Some(names).filter(|names| !names.as_os_str().is_empty()))
}

/// Like [`below_top`], but the top folder is an error, since the path has to name a file.
fn file_below_top(path: &Path) -> io::Result<PathBuf> {
    let kind =
        if path.as_os_str().is_empty() { ErrorKind::NotFound } else { ErrorKind::IsADirectory };
    below_top(path)?.ok_or_else(|| like_the_system(kind))
}

/// Resolves the `.` and `..` in `path` without looking at any file. Returns `None` if a `..` leaves
/// the top folder.
pub(super) fn names_in(path: &Path) -> Option<PathBuf> {
    let mut names = Vec::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => names.push(name),
            Component::ParentDir => drop(names.pop()?),
            Component::CurDir | Component::RootDir | Component::Prefix(_) => {}
        }
    }
    Some(names.into_iter().collect())
}

/// A name for a temporary file.
pub(super) fn random_name() -> PathBuf {
    format!(".tmp{:016x}", RandomState::new().hash_one(())).into()
}

/// An error of this `kind` with the message that a real file system would give, so that scripts see
/// the same words for both.
pub(super) fn like_the_system(kind: ErrorKind) -> io::Error {
    let words = match kind {
        ErrorKind::NotFound => "No such file or directory",
        ErrorKind::AlreadyExists => "File exists",
        ErrorKind::IsADirectory => "Is a directory",
        ErrorKind::NotADirectory => "Not a directory",
        _ => return kind.into(),
    };
    io::Error::new(kind, words)
}

/// What a mode string such as `r+` or `wx` asks of a [`FileSystem`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mode {
    /// The file will be read.
    pub read: bool,
    /// The file will be written.
    pub write: bool,
    /// Every write goes to the end.
    pub append: bool,
    /// The file is to be created if it is missing.
    pub create: bool,
    /// The file is to be emptied.
    pub truncate: bool,
    /// It is an error if the file exists.
    pub exclusive: bool,
    /// The mode has a `b`, so the file is read and written as bytes and not as text.
    pub(crate) binary: bool,
}

impl Mode {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        Self::from_letters(text.as_bytes()).ok_or_else(|| {
            Error::value(format_args!(
                "invalid mode '{}': expected r, w or a, then any of +, b and (not after r) x",
                text.escape_debug()
            ))
        })
    }

    /// Returns `None` for a letter that is unknown, repeated or not allowed in the mode.
    fn from_letters(letters: &[u8]) -> Option<Self> {
        let (first, modifiers) = letters.split_first()?;
        let mut mode = match first {
            b'r' => Self { read: true, ..Self::default() },
            b'w' => Self { write: true, create: true, truncate: true, ..Self::default() },
            b'a' => Self { write: true, create: true, append: true, ..Self::default() },
            _ => return None,
        };
        for modifier in modifiers {
            let before = mode;
            match modifier {
                b'+' => (mode.read, mode.write) = (true, true),
                b'b' => mode.binary = true,
                b'x' if mode.create => mode.exclusive = true,
                _ => return None,
            }
            if mode == before {
                return None;
            }
        }
        Some(mode)
    }
}
